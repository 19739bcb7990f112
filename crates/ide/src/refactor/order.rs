//! Whether code may run earlier or later than it did.

use pwsh_semantic::Footprint;
use pwsh_syntax::ast::{Assignment, View};
use pwsh_syntax::{Node, NodeKind, TokenKind};

use super::effects::{BOUND_ANEW, STATUS, reads_status};
use super::values::{is_a_place, is_variable, operator};
use super::{Attempt, Script, Stop, refuse, refuse_if};

/// How often a part runs when the whole runs once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Times {
    Once,
    Perhaps,
    Often,
}

/// The way from the start of some code to a node in it.
pub(super) struct Way<'t> {
    /// What may run first. None holds another.
    pub(super) before: Vec<Node<'t>>,
    pub(super) times: Times,
    /// It leads into a block or a clause that has its own `$_`.
    binds_anew: bool,
}

impl<'t> Way<'t> {
    /// `None` where the node is part of a declaration.
    pub(super) fn to(node: Node<'t>, from: Node<'t>) -> Option<Self> {
        use NodeKind::*;
        let mut way = Self { before: Vec::new(), times: Times::Once, binds_anew: false };
        for child in node.self_and_ancestors().take_while(|it| *it != from) {
            let parent = child.parent()?;
            let is_first = parent.first_child() == Some(child);
            let earlier = parent.children().take_while(|it| *it != child);
            let is_lazy = || match parent.kind() {
                Binary => operator(parent).is_some_and(|it| ["and", "or", "??"].contains(&&*it)),
                Invoke | Index | Member => parent.own_tokens().any(|it| it.text().starts_with('?')),
                Assignment => parent.own_token(TokenKind::Assign).is_some_and(|it| it.text() == "??="),
                kind => matches!(kind, If | Ternary | PipelineChain),
            };
            let times = match parent.kind() {
                ParamBlock | ParameterList | Attribute | Property | EnumMember | BaseCall | Using => return None,
                Function | Method | Class | Trap | Data => return None,
                While | DoWhile | DoUntil | ScriptBlock => Times::Often,
                For | Switch if !is_first => Times::Often,
                ForEach if child.kind() == Block => Times::Often,
                Try => Times::Perhaps,
                Pipeline if parent.own_token(TokenKind::Background).is_some() => return None,
                _ if !is_first && is_lazy() => Times::Perhaps,
                _ => Times::Once,
            };
            way.times = way.times.max(times);
            way.binds_anew |= matches!(parent.kind(), ScriptBlock | SwitchClause | Catch)
                || parent.kind() == ForEach && times == Times::Often;
            match parent.kind() {
                // A block runs while the rest of its pipeline does.
                _ if times == Times::Often => {
                    let whole = if parent.kind() == ScriptBlock { super::text::statement_of(parent) } else { parent };
                    way.before = vec![if from.contains(whole) { whole } else { from }];
                }
                _ if way.before.iter().any(|it| it.contains(parent)) => {}
                // All arguments of a pipeline are worked out before its first command starts.
                Pipeline => way.before.extend(earlier.flat_map(|it| match it.kind() {
                    Command => it.children().collect(),
                    _ => vec![it],
                })),
                Assignment if is_first => way.before.extend(child.next_sibling()),
                Assignment if !self::Assignment::cast(parent).is_some_and(self::Assignment::is_compound) => {
                    let parts = earlier.flat_map(Node::descendants).filter(|it| matches!(it.kind(), Member | Index));
                    way.before.extend(parts.take(1).flat_map(Node::children));
                }
                ForEach => way.before.extend(earlier.filter(|it| !is_a_place(*it))),
                _ => way.before.extend(earlier),
            }
        }
        Some(way)
    }

    /// From the end of a statement to a node in one of those that follow it.
    pub(super) fn after(statement: Node<'t>, node: Node<'t>) -> Option<Self> {
        let last = statement.later_siblings().find(|it| it.contains(node))?;
        let mut way = Self::to(node, last)?;
        way.before.extend(statement.later_siblings().take_while(|it| *it != last));
        Some(way)
    }
}

impl<'a> Script<'a> {
    /// Whether these values may run at the other end of a way.
    pub(super) fn check_move(self, values: &[Node<'_>], way: &Way<'_>) -> Attempt<()> {
        let own = self.effects(values);
        if !own.can_be_repeated() {
            refuse_if(way.times == Times::Perhaps, "It would run in one place and perhaps not in the other.")?;
            refuse_if(way.times == Times::Often, "It would run once in one place and repeatedly in the other.")?;
        }
        let bound = values.iter().flat_map(|it| it.descendants()).find(|it| is_variable(*it, &BOUND_ANEW));
        if let Some(variable) = bound.filter(|_| way.binds_anew) {
            return refuse(format!("{} means something else in the other place.", variable.text()));
        }
        let other = self.effects_beside(&way.before, own);
        refuse_if(own.reads_status, STATUS)?;
        refuse_if(
            own.disturbs(other) || other.disturbs(own),
            "The code between the two places may change its value, or depend on it.",
        )?;
        let footprint = |nodes: &[Node<'_>]| {
            let run = nodes.iter().filter(|it| it.kind() != NodeKind::ScriptBlock);
            Footprint::new(self.db, self.file, run.map(|it| it.range()).collect()).ok_or(Stop::NotHere)
        };
        if way.before.is_empty() || values.iter().all(|it| is_constant(*it)) {
            return Ok(());
        }
        match footprint(values)?.clash(&footprint(&way.before)?) {
            Some(name) => refuse(format!("${name} may be assigned between the two places.")),
            None => Ok(()),
        }
    }

    /// The statement before which these values of a node can be worked out instead.
    pub(super) fn hoist(self, values: &[Node<'_>], node: Node<'a>) -> Attempt<(Node<'a>, Way<'a>)> {
        let is_alone = |it: Node<'_>| {
            matches!(it.kind(), NodeKind::SubExpression | NodeKind::Array) && it.children().nth(1).is_none()
        };
        let holds = |it: &Node<'_>| it.parent().is_some_and(|it| it.kind().holds_statements() && !is_alone(it));
        let statement = node.self_and_ancestors().find(holds).ok_or(Stop::NotHere)?;
        let way =
            Way::to(node, statement).filter(|_| !matches!(statement.kind(), NodeKind::ParamBlock | NodeKind::Using));
        let Some(way) = way else { return refuse("No statement can stand before this place.") };
        refuse_if(super::text::is_in_a_string(statement), "The new statement would stand inside a string.")?;
        refuse_if(reads_status(statement), STATUS)?;
        if !values.iter().all(|it| is_constant(*it)) {
            refuse_if(way.times == Times::Perhaps, "It runs only under a condition here, and would then always run.")?;
            refuse_if(way.times == Times::Often, "It runs at each turn of a loop here, and would then run only once.")?;
        }
        Ok((statement, way))
    }
}

fn is_constant(node: Node<'_>) -> bool {
    matches!(node.without_parens().kind(), NodeKind::String | NodeKind::Number | NodeKind::CommandParameter)
        || is_variable(node, &["true", "false", "null"])
}
