//! Forward: where a table goes.

use pwsh_commands::{Trait, command_name, has_trait};
use pwsh_db::{File, FileRange};
use pwsh_syntax::ast::{Assignment, Binary, Command, CommandParameter, Convert, ForEach, Parameter, Variable, View};
use pwsh_syntax::{Node, NodeKind, name};

use super::{Trace, is_bound_parameters, is_member};
use crate::bindings::Role;
use crate::graph::FrameId;
use crate::reasons::Doubt;
use crate::scopes::usage::{Usage, carrier, selector_of, usage};
use crate::scopes::values::{is_filter, is_item, piped_into};
use crate::spellings::Syntax;
use crate::summary::Signature;

fn becomes_data(table: Node<'_>) -> bool {
    let cast = table.parent().and_then(Convert::cast).and_then(Convert::type_name);
    let holder = carrier(table);
    let piped = holder.next_sibling().filter(|_| holder.parent().is_some_and(|it| it.kind() == NodeKind::Pipeline));
    let command = piped.or(holder.parent()).and_then(Command::cast).filter(|_| !table.text().starts_with('@'));
    cast.is_some_and(|it| it.short_name().eq_ignore_ascii_case("pscustomobject"))
        && holder.parent().is_none_or(|it| it.kind() != NodeKind::Parameter)
        || command
            .and_then(command_name)
            .is_some_and(|it| pwsh_catalog::resolve_command(&it).is_some() && has_trait(&it, Trait::KeepsKeys))
}

impl Trace<'_, '_> {
    pub(super) fn usage(&mut self, file: File, table: Node<'_>) {
        if self.hops == 0 && self.found.as_data.is_none() && becomes_data(table) {
            self.found.as_data = Some(FileRange { file, range: table.range() });
        }
        let is_named_by_a_string = table.kind() == NodeKind::String;
        let table = carrier(table);
        let Some(parent) = table.parent() else { return };
        let is_first = parent.first_child() == Some(table);
        match parent.kind() {
            // The key of a test case.
            NodeKind::Entry if is_first => self.sources(file, table.next_sibling(), 1),
            _ if is_named_by_a_string => self.found.has_unknown_source = true,
            NodeKind::Assignment if is_first => {
                self.sources(file, Assignment::cast(parent).and_then(Assignment::value), 0)
            }
            NodeKind::ForEach => match ForEach::cast(parent) {
                Some(it) if it.items() == Some(table) => self.sources(file, it.variable().map(View::node), 0),
                it => self.sources(file, it.and_then(ForEach::items), 0),
            },
            NodeKind::Parameter => Parameter::cast(parent).into_iter().for_each(|it| self.arguments_for(file, it)),
            NodeKind::Member | NodeKind::Index | NodeKind::Invoke if is_first => self.access(file, parent),
            NodeKind::Binary
                if Binary::cast(parent).and_then(Binary::operator).is_some_and(|it| it.is("+") || it.is("??")) =>
            {
                self.onward(file, parent);
                self.sources(file, [parent], 0);
            }
            NodeKind::Arguments => {
                parent.parent().filter(|it| is_member(*it, &["new"])).into_iter().for_each(|it| self.onward(file, it))
            }
            NodeKind::Command if Variable::cast(table).is_some_and(Variable::is_splat) => {
                Command::cast(parent).into_iter().for_each(|it| self.splat(file, it, table))
            }
            NodeKind::Pipeline => match table.next_sibling().and_then(Command::cast) {
                Some(next) => self.piped(file, next),
                None => self.onward(file, parent),
            },
            _ => match usage(table) {
                Usage::Assigned(variable) => self.variable(file, variable),
                Usage::Argument(command, element) => {
                    for parameter in self.search.receivers(file, command, element).into_iter().flatten() {
                        self.all_uses(parameter, u8::from(!is_bound_parameters(element)));
                    }
                }
                _ => {}
            },
        }
    }

    /// `$tables | Where-Object Name`, and `$_` in the command's blocks.
    fn piped(&mut self, file: File, command: Command<'_>) {
        let is_a_filter = is_filter(command);
        let words = self.search.spellings_within(file, command.range(), self.search.name);
        for word in
            words.of(Syntax::Value).filter(|it| selector_of(it.node).is_some_and(|it| it.index() == command.index()))
        {
            // Any other command makes a property of the key, which its own readers expect.
            self.key(file, word.node, Role::Read, (!is_a_filter).then_some(Doubt::SharedTable));
        }
        self.items_of(file, Some(command.node()));
        if is_a_filter {
            self.onward(file, command.node());
        }
    }

    /// The `$_` of the blocks that are a node's children.
    pub(super) fn items_of(&mut self, file: File, user: Option<Node<'_>>) {
        let blocks = user.into_iter().flat_map(Node::children).filter(|it| it.kind() == NodeKind::ScriptBlock);
        for block in blocks {
            let items = block.descendants().filter_map(Variable::cast).filter(|it| is_item(*it)).map(View::node);
            let is_its_own = |it: &Node<'_>| piped_into(*it).is_some_and(|it| !block.contains(it));
            items.filter(is_its_own).for_each(|it| self.onward(file, it));
        }
    }

    fn splat(&mut self, file: File, command: Command<'_>, splat: Node<'_>) {
        let (graph, name, targets) = (self.search.graph, self.search.name, self.search.callees(file, command));
        let takers: Vec<_> = targets.iter().filter_map(|&it| self.end(it)).collect();
        self.found.takers.extend(&takers);
        let Some(callee) = command.callee().filter(|_| self.hops == 0).map(|it| FileRange { file, range: it.range() })
        else {
            return;
        };
        self.found.splats.push(FileRange { file, range: splat.range() });
        // A function that takes the key as an alias or an abbreviation is not renamed with it.
        let takes_it_otherwise = |it: &FrameId| {
            graph.frame(*it).and_then(|it| it.signature.resolve(name)).is_some_and(|it| !name::eq(&it.name, name))
        };
        let named = command_name(command);
        let built_in = named.as_deref().and_then(pwsh_catalog::resolve_command).map(Signature::built_in);
        let is_given_anyway = command.elements().filter_map(CommandParameter::cast).any(|it| name::eq(it.name(), name));
        let is_outside =
            targets.is_empty() && !is_given_anyway && built_in.is_none_or(|it| it.parameter(name).is_some());
        if targets.iter().any(takes_it_otherwise) || is_outside && named.is_some() {
            self.found.outsiders.push(callee);
        } else if is_outside && self.signature.is_none() {
            self.doubt_at(file, splat, Doubt::ComputedCall);
        } else if takers.is_empty() {
            self.found.bystanders.push(callee);
        }
    }
}
