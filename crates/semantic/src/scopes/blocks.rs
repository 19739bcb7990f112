//! Script blocks: who runs one decides its scope.

use pwsh_syntax::ast::{self, Assignment, Command, Convert, StringLiteral, Variable, View};
use pwsh_syntax::{Node, NodeKind, TextRange, name};

use super::builder::Builder;
use super::usage::{Usage, bounded_usage, carrier, key_of, shapes, usage};
use super::{Access, Reach};
use crate::limits::{BLOCKS_OF_A_TABLE, NODES_AHEAD};
use crate::name::{ARGS, Name};
use crate::summary::{Element, Flow, FrameKind, LocalFrame, Mode, Sink, SiteKey, Source};
use pwsh_commands::ArgumentRole;

impl<'t> Builder<'t> {
    /// A frame for code that is written here, with the way into it if that is known.
    pub(super) fn written_frame(
        &mut self,
        kind: FrameKind,
        node: Node<'t>,
        mode: Option<Mode>,
        is_open_ended: bool,
    ) -> LocalFrame {
        let frame = self.new_frame(kind, node.range());
        self.block_frames.insert(node.index(), frame);
        let site = SiteKey::Block(frame);
        self.site(site, TextRange::empty(node.start())).is_open_ended = is_open_ended;
        if let Some(mode) = mode {
            self.link(self.frame(), frame, site, mode);
        }
        frame
    }

    pub(super) fn frame_of(&self, block: Node<'t>) -> Option<LocalFrame> {
        self.block_frames.get(&block.index()).copied()
    }

    fn block_body(&mut self, frame: LocalFrame, block: Node<'t>) {
        let (outer, is_closure) = (self.closure, is_made_a_closure(block));
        self.summary.frames[frame as usize].is_closure = is_closure;
        self.closure = is_closure.then_some(frame).or(outer);
        self.in_frame(frame, |it| it.body(block));
        self.closure = outer;
    }

    pub(super) fn script_block(&mut self, block: Node<'t>) {
        let sink = match bounded_usage(block) {
            Usage::Callee(command) if command.is_dot_sourced() => return self.block_as(ArgumentRole::Once, block),
            Usage::Argument(..) if self.in_configuration => return self.block_as(ArgumentRole::Child, block),
            Usage::Callee(_) | Usage::Inspected => return self.block_as(ArgumentRole::Child, block),
            Usage::Role(role) => return self.block_as(role, block),
            Usage::Argument(command, element) => argument_sink(command, element),
            Usage::Assigned(variable) => self.variable_sink(variable),
            Usage::Escapes => splat_sink(block).or_else(|| input_sink(block)).unwrap_or(Sink::Escape),
        };
        self.block_value(block, sink);
    }

    fn block_value(&mut self, block: Node<'t>, sink: Sink) {
        let frame = self.written_frame(FrameKind::Value, block, None, true);
        let is_argument = matches!(sink, Sink::Argument { .. });
        self.summary.flows.push(Flow { frame: self.frame(), source: Source::Block(frame), sink });
        let visit = |it: &mut Self| it.block_body(frame, block);
        if is_argument { visit(self) } else { self.outside_suite(visit) }
    }

    pub(super) fn block_as(&mut self, role: ArgumentRole, block: Node<'t>) {
        let (kind, mode, is_open_ended) = match role {
            ArgumentRole::Each => return self.any_number_of_times(|it| it.body(block)),
            ArgumentRole::Once | ArgumentRole::Code => return self.at_least_once(|it| it.body(block)),
            ArgumentRole::Stored => return self.block_value(block, Sink::Escape),
            ArgumentRole::Remote | ArgumentRole::RemoteCode | ArgumentRole::CommandLine | ArgumentRole::JobSetup => {
                (FrameKind::Runspace, Some(Mode::Remote), false)
            }
            ArgumentRole::Detached => (FrameKind::Detached, None, false),
            ArgumentRole::InModule => (FrameKind::InModule(self.module_before(block, self.frame())), None, false),
            ArgumentRole::Child
            | ArgumentRole::Closure
            | ArgumentRole::Filter
            | ArgumentRole::DefinedItem
            | ArgumentRole::NewName => (FrameKind::Block, Some(Mode::Child), false),
            _ => (FrameKind::Block, Some(Mode::Child), true),
        };
        let frame = self.written_frame(kind, block, mode, is_open_ended);
        self.block_body(frame, block);
    }

    /// `& $table.Key`, where the table or list is written in this file. Gives the call's site, or `None` if it runs no
    /// such block.
    pub(super) fn link_stored_blocks(
        &mut self,
        command: Command<'t>,
        callee: Node<'t>,
        frame: LocalFrame,
    ) -> Option<SiteKey> {
        let holder = Variable::cast(callee.without_parens());
        // The graph follows such a block, and knows more of who can read its variable.
        let is_followed =
            |block| matches!(usage(block), Usage::Assigned(it) if holder.is_some_and(|holder| it.is(&holder.name())));
        let blocks =
            self.values.all_sources(callee, frame).filter(|&it| it.kind() == NodeKind::ScriptBlock && !is_followed(it));
        let blocks: Vec<_> = blocks.filter_map(|it| self.frame_of(it)).take(BLOCKS_OF_A_TABLE).collect();
        let site = SiteKey::RunOfStored(self.summary.links.len() as u32);
        let mode = if command.is_dot_sourced() { Mode::Dot } else { Mode::Child };
        blocks.iter().for_each(|&it| self.link(frame, it, site, mode));
        (!blocks.is_empty()).then_some(site)
    }

    /// A session keeps what one block or script assigns for the next.
    pub(super) fn scope_of_session(&mut self, session: Node<'t>) -> LocalFrame {
        let name = Variable::cast(session).map_or_else(|| Name::new(session.text()), |it| Name::new(&it.name()));
        let known = self.sessions.get(&name).copied();
        let scope = known.unwrap_or_else(|| self.new_frame(FrameKind::Runspace, TextRange::default()));
        self.sessions.insert(name, scope);
        scope
    }

    /// The pattern of the module in `& (Get-Module Name) { }` or `InModuleScope Name $block`.
    fn module_before(&mut self, block: Node<'t>, frame: LocalFrame) -> Box<str> {
        let earlier = std::iter::successors(block.previous_sibling(), |it| it.previous_sibling());
        let module = earlier.take(2).find(|it| it.kind() != NodeKind::CommandParameter);
        module.map_or("*".into(), |it| self.values.single_pattern(it, frame))
    }

    fn variable_sink(&mut self, variable: Variable<'t>) -> Sink {
        let name = Name::new(&variable.name());
        self.block_holders.insert(name);
        let reach = variable.qualifier().map_or(Some(Reach::Plain), super::variables::scope_named);
        match reach {
            Some(reach) => {
                Sink::Variable { name, is_own: matches!(reach, Reach::Plain | Reach::Local | Reach::Private) }
            }
            None => Sink::Escape,
        }
    }

    /// Records where the variables that may hold a block are run, passed on or let go.
    pub(super) fn trace_block_holders(&mut self) {
        self.block_holders.insert(ARGS);
        for index in 0..self.out.uses.len() {
            let (read, node) = (self.out.uses[index], self.use_nodes[index]);
            let is_copied =
                node.parent().is_some_and(|it| matches!(it.kind(), NodeKind::Assignment | NodeKind::ForEach));
            if is_copied
                && read.access == Access::Read
                && self.block_holders.contains(&read.name)
                && let Usage::Assigned(copy) = usage(node)
            {
                self.block_holders.insert(Name::new(&copy.name()));
            }
        }
        for index in 0..self.out.uses.len() {
            let (read, node) = (self.out.uses[index], self.use_nodes[index]);
            let is_holder = self.block_holders.contains(&read.name);
            // A block from another file can only be in a variable that this frame has not assigned.
            if read.access != Access::Read || !(is_holder || read.is_exposed && may_run(node)) {
                continue;
            }
            let site = SiteKey::RunOfVariable(read.name);
            let mut run = |mode| {
                self.site_at(site, read.frame, read.at, read.range).is_unconditional = false;
                Sink::Run { site, mode }
            };
            let sink = match bounded_usage(node) {
                Usage::Callee(command) => {
                    Sink::Run { site, mode: if command.is_dot_sourced() { Mode::Dot } else { Mode::Child } }
                }
                _ if !is_holder && node.parent().is_none_or(|it| it.kind() != NodeKind::Invoke) => {
                    continue;
                }
                Usage::Role(ArgumentRole::Each | ArgumentRole::Once) => run(Mode::Dot),
                Usage::Role(ArgumentRole::Child) if is_run_by_role(node) => run(Mode::Child),
                Usage::Role(
                    ArgumentRole::Remote
                    | ArgumentRole::RemoteCode
                    | ArgumentRole::CommandLine
                    | ArgumentRole::JobSetup,
                ) => run(Mode::Remote),
                _ if !is_holder => continue,
                Usage::Role(ArgumentRole::InModule) => Sink::InModule(self.module_before(node, read.frame)),
                Usage::Inspected => continue,
                Usage::Argument(command, element) => argument_sink(command, element),
                Usage::Assigned(variable) if self.block_holders.contains(&Name::new(&variable.name())) => {
                    self.variable_sink(variable)
                }
                _ => Sink::Escape,
            };
            let flow = Flow {
                frame: read.frame,
                source: Source::Variable { name: read.name, is_own: !read.is_exposed },
                sink,
            };
            if !self.summary.flows.iter().rev().take(16).any(|it| *it == flow) {
                self.summary.flows.push(flow);
            }
        }
    }
}

/// At once, or by one of the next statements.
fn is_made_a_closure(block: Node<'_>) -> bool {
    let is_closed = |value: Node<'_>| {
        let call = carrier(value).parent().filter(|it| it.kind() == NodeKind::Invoke).and_then(ast::Access::cast);
        call.is_some_and(|it| pwsh_commands::method_role(it, None) == Some(ArgumentRole::Closure))
    };
    let is_closed_later = || {
        let assignment = Assignment::cast(carrier(block).parent()?)?;
        let holder = Variable::cast(Convert::strip(assignment.target()?))?;
        let later = assignment.later_siblings().flat_map(Node::descendants).take(NODES_AHEAD);
        later.filter_map(Variable::cast).find(|it| it.is(&holder.name()) && is_closed(it.node()))
    };
    is_closed(block) || is_closed_later().is_some()
}

fn may_run(variable: Node<'_>) -> bool {
    variable.parent().is_some_and(|it| {
        matches!(it.kind(), NodeKind::Command | NodeKind::Invoke) && it.first_child() == Some(variable)
    })
}

/// A block that is written as any built-in command's argument is run by it. A variable there may be anything.
fn is_run_by_role(variable: Node<'_>) -> bool {
    let command = variable.ancestors().take(3).find_map(Command::cast);
    may_run(variable) || command.and_then(pwsh_commands::known_call).is_some()
}

fn argument_sink(command: Command<'_>, element: Node<'_>) -> Sink {
    let (elements, index) = shapes(command, element);
    let command = pwsh_commands::command_name(command).map(|it| Name::new(&it));
    Sink::Argument { command, elements, index }
}

/// A value in a table that one of the next statements splats.
fn splat_sink(value: Node<'_>) -> Option<Sink> {
    let parent = value.parent()?;
    let (key, holder, statement) = match Assignment::cast(parent).and_then(Assignment::target) {
        Some(item) => {
            let table = item.first_child()?;
            (key_of(table)?, Variable::cast(table)?, parent)
        }
        None => {
            let table = parent.parent().filter(|_| parent.kind() == NodeKind::Entry)?;
            let Usage::Assigned(holder) = usage(table) else { return None };
            (parent.first_child()?, holder, carrier(table).parent()?)
        }
    };
    let key = StringLiteral::cast(key)?;
    let is_of_another_key = |table: &Variable<'_>| {
        key_of(table.node()).and_then(StringLiteral::cast).is_some_and(|it| !name::eq(it.content(), key.content()))
    };
    let later = statement.later_siblings().flat_map(Node::descendants).take(NODES_AHEAD);
    let next_use = later.filter_map(Variable::cast).find(|it| it.is(&holder.name()) && !is_of_another_key(it))?;
    let command = Command::cast(next_use.parent().filter(|_| next_use.is_splat())?)?;
    named_sink(command, Element::Attached(key.content().into()))
}

fn input_sink(value: Node<'_>) -> Option<Sink> {
    let value = Some(carrier(value)).filter(|it| it.parent().is_some_and(|it| it.kind() == NodeKind::Pipeline))?;
    named_sink(Command::cast(value.next_sibling()?)?, Element::Input)
}

fn named_sink(command: Command<'_>, element: Element) -> Option<Sink> {
    let is_built_in =
        |name: &str| pwsh_catalog::resolve_command(name).is_some() || pwsh_commands::known(name).is_some();
    let command = Name::new(&pwsh_commands::command_name(command).filter(|it| !is_built_in(it))?);
    Some(Sink::Argument { command: Some(command), elements: [element].into(), index: 0 })
}
