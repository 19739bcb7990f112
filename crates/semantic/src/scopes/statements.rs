//! Branches and loops.

use pwsh_syntax::ast::{Assignment, Convert, ForEach, If, ScriptBody, Switch, Using, Variable, View};
use pwsh_syntax::{Node, NodeKind};

use super::builder::Builder;
use super::flow::Outcome;
use super::values::Origin;
use super::{Access, Form, Reach};
use crate::name::Name;
use crate::summary::{FrameKind, LoadKind, Mode};

impl<'t> Builder<'t> {
    /// Gives whether it has visited the node's children.
    pub(super) fn statement(&mut self, node: Node<'t>) -> bool {
        match node.kind() {
            NodeKind::If => If::cast(node).into_iter().for_each(|it| self.if_statement(it)),
            NodeKind::Switch => Switch::cast(node).into_iter().for_each(|it| self.switch(it)),
            NodeKind::ForEach => ForEach::cast(node).into_iter().for_each(|it| self.foreach(it)),
            NodeKind::For => self.for_loop(node),
            NodeKind::While => self.repeated(|it| {
                it.walk_all(node.first_child());
                it.branch(|it| it.walk_all(node.children().skip(1)));
            }),
            NodeKind::DoWhile | NodeKind::DoUntil => {
                self.repeated(|it| it.at_least_once(|it| it.walk_all(node.children())))
            }
            NodeKind::PipelineChain => {
                self.walk_all(node.first_child());
                self.branch(|it| it.walk_all(node.children().skip(1)));
            }
            NodeKind::Try => self.try_statement(node),
            NodeKind::Trap => {
                let frame = self.written_frame(FrameKind::Block, node, Some(Mode::Child), true);
                self.in_frame(frame, |it| it.walk_all(node.children()));
            }
            NodeKind::Data => {
                self.walk_all(node.children());
                if let Some(name) = node.child(NodeKind::Name) {
                    self.record(Name::new(name.text()), name, name.range(), Access::Write, Reach::Plain, Form::Key);
                }
            }
            NodeKind::Return | NodeKind::Throw | NodeKind::Exit | NodeKind::Break | NodeKind::Continue => {
                self.walk_all(node.children());
                self.flow.has_left = true;
                self.flow.exits += u32::from(node.kind() != NodeKind::Throw);
                self.flow.jumps += u32::from(matches!(node.kind(), NodeKind::Break | NodeKind::Continue));
            }
            NodeKind::Using => {
                let module = Using::cast(node).filter(|it| it.keyword().is_some_and(|it| it.is("module")));
                module.and_then(Using::target).into_iter().for_each(|it| _ = self.load(LoadKind::Import, it));
            }
            _ => return false,
        }
        true
    }

    /// The parameters and statements of a file, function or block. Named blocks run in a fixed order.
    pub(super) fn body(&mut self, node: Node<'t>) {
        let Some(body) = ScriptBody::cast(node) else { return };
        self.walk_all(node.children().take_while(|it| it.kind() == NodeKind::Using));
        self.parameters(body);
        self.walk_all(body.statements());
        if body.statements().next().is_some() {
            return;
        }
        for keyword in ["dynamicparam", "begin", "process", "end", "clean"] {
            for (_, block) in body.named_blocks().filter(|(own_keyword, _)| own_keyword.is(keyword)) {
                if keyword == "process" { self.any_number_of_times(|it| it.walk(block)) } else { self.walk(block) }
            }
        }
    }

    pub(super) fn branch(&mut self, visit: impl FnOnce(&mut Self)) -> Outcome {
        let branch = self.flow.enter_branch();
        visit(self);
        self.flow.leave_branch(branch, &mut self.out)
    }

    /// Code that surely starts, and that an exit may leave early.
    pub(super) fn at_least_once(&mut self, visit: impl FnOnce(&mut Self)) {
        let exits = self.flow.exits;
        let outcome = self.branch(visit);
        if self.flow.exits == exits {
            self.flow.merge(vec![outcome]);
        }
    }

    fn repeated(&mut self, visit: impl FnOnce(&mut Self)) {
        let number = self.flow.reserve_loop(&mut self.out);
        self.repeated_as(number, visit);
    }

    fn repeated_as(&mut self, number: u32, visit: impl FnOnce(&mut Self)) {
        let jumps = self.flow.jumps;
        self.flow.enter_loop(number, &mut self.out);
        visit(self);
        self.flow.jumps = jumps;
        self.flow.leave_loop(&mut self.out);
    }

    pub(super) fn any_number_of_times(&mut self, visit: impl FnOnce(&mut Self)) {
        self.repeated(|it| drop(it.branch(visit)));
    }

    fn if_statement(&mut self, statement: If<'t>) {
        let mut outcomes = Vec::new();
        let mut later_conditions = None;
        let mut has_else = false;
        for (index, (condition, block)) in statement.clauses().enumerate() {
            // Only the first condition is sure to run.
            if index == 1 && condition.is_some() {
                later_conditions = Some(self.flow.enter_branch());
            }
            self.walk_all(condition);
            outcomes.push(self.branch(|it| it.walk(block)));
            has_else = condition.is_none();
        }
        if let Some(branch) = later_conditions {
            self.flow.leave_branch(branch, &mut self.out);
        }
        if has_else {
            self.flow.merge(outcomes);
        }
    }

    fn switch(&mut self, statement: Switch<'t>) {
        self.walk_all(statement.subject());
        let (mut outcomes, jumps) = (Vec::new(), self.flow.jumps);
        self.repeated(|it| {
            for (condition, block) in statement.clauses() {
                it.walk_all(condition);
                outcomes.push(it.branch(|it| {
                    // A `break` that ends a clause leads to the end of the `switch`, like the clause's own end.
                    let statements = block.into_iter().flat_map(Node::children);
                    it.walk_all(statements.take_while(|it| !matches!(it.kind(), NodeKind::Break | NodeKind::Continue)));
                    let rest = block.into_iter().flat_map(Node::children);
                    it.walk_all(
                        rest.skip_while(|it| !matches!(it.kind(), NodeKind::Break | NodeKind::Continue)).skip(1),
                    );
                }));
            }
            // Any other `break` may get there before its clause has assigned anything.
            outcomes.extend((it.flow.jumps != jumps).then(|| Some(Vec::new())));
        });
        if statement.clauses().any(|(condition, _)| condition.is_none()) && outcomes.iter().any(Option::is_some) {
            self.flow.merge(outcomes);
        }
    }

    fn try_statement(&mut self, node: Node<'t>) {
        let (finally, others): (Vec<_>, Vec<_>) = node.children().partition(|it| it.kind() == NodeKind::Finally);
        let outcomes = others.into_iter().map(|part| self.branch(|it| it.walk(part))).collect();
        self.walk_all(finally);
        self.flow.merge(outcomes);
    }

    fn foreach(&mut self, statement: ForEach<'t>) {
        self.walk_all(statement.children().take(statement.children().count().saturating_sub(3)));
        self.walk_all(statement.items());
        let number = self.flow.reserve_loop(&mut self.out);
        self.with_loop_variables(number, statement.variable(), |it| {
            it.repeated_as(number, |it| {
                it.branch(|it| {
                    if let Some(variable) = statement.variable() {
                        it.assign(variable.node(), Access::Write, statement.items().map(Origin::Element));
                    }
                    it.walk_all(statement.block());
                });
            });
        });
    }

    fn for_loop(&mut self, node: Node<'t>) {
        let part = |index| node.children().nth(index);
        let first = part(0).into_iter().flat_map(Node::descendants).take(64);
        let targets = first.filter_map(Assignment::cast).filter(|it| !it.is_compound()).filter_map(Assignment::target);
        let number = self.flow.reserve_loop(&mut self.out);
        self.with_loop_variables(number, targets.map(Convert::strip).filter_map(Variable::cast), |it| {
            it.walk_all(part(0));
            it.repeated_as(number, |it| {
                it.walk_all(part(1));
                it.branch(|it| it.walk_all(part(3).into_iter().chain(part(2))));
            });
        });
    }

    fn with_loop_variables(
        &mut self,
        number: u32,
        variables: impl IntoIterator<Item = Variable<'t>>,
        visit: impl FnOnce(&mut Self),
    ) {
        let (before, frame) = (self.flow.loop_variables.len(), self.frame());
        let plain = variables.into_iter().filter(|it| it.qualifier().is_none());
        self.flow.loop_variables.extend(plain.map(|it| (frame, Name::new(&it.name()), number)));
        visit(self);
        self.flow.loop_variables.truncate(before);
    }
}
