//! Forward: where a table's keys are read, and where it goes.

use super::{Step, Trace, is_bound_parameters, is_member};
use crate::bindings::arguments::callees;
use crate::bindings::parameters::declaration;
use crate::bindings::words::find_words;
use crate::bindings::{Doubt, Occurrence, Role};
use crate::graph::FrameId;
use crate::name::Name;
use crate::scopes::usage::{Usage, carrier, shapes, usage};
use crate::scopes::values::{is_item, list_items, piped_into};
use crate::scopes::{Form, scope_tree};
use pwsh_db::{File, FileRange};
use pwsh_syntax::ast::{
    Assignment, Binary, Command, CommandParameter, Convert, ForEach, Parameter, Switch, Variable, View,
};
use pwsh_syntax::{Node, NodeKind, name};

pub(super) fn becomes_data(table: Node<'_>) -> bool {
    let cast = table.parent().and_then(Convert::cast).and_then(Convert::type_name);
    let holder = carrier(table);
    let piped = holder.next_sibling().filter(|_| holder.parent().is_some_and(|it| it.kind() == NodeKind::Pipeline));
    let command = piped.or(holder.parent()).and_then(Command::cast).filter(|_| !table.text().starts_with('@'));
    cast.is_some_and(|it| it.short_name().eq_ignore_ascii_case("pscustomobject"))
        && carrier(table).parent().is_none_or(|it| it.kind() != NodeKind::Parameter)
        || command.and_then(pwsh_commands::command_name).is_some_and(|it| {
            pwsh_catalog::resolve_command(&it).is_some()
                && pwsh_commands::has_trait(&it, pwsh_commands::Trait::KeepsKeys)
        })
}

impl Trace<'_, '_> {
    pub(super) fn usage(&mut self, file: File, table: Node<'_>) {
        if self.hops == 0 && self.as_data.is_none() && becomes_data(table) {
            self.as_data = Some(FileRange { file, range: table.range() });
        }
        let table = carrier(table);
        let Some(parent) = table.parent() else { return };
        let is_first = parent.first_child() == Some(table);
        let onward = (Step::Use(file, parent.index()), self.hops);
        match parent.kind() {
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
                self.pending.push(onward);
                self.sources(file, [parent], 0);
            }
            NodeKind::Arguments if parent.parent().is_some_and(|it| is_member(it, &["new"])) => {
                self.pending.extend(parent.parent().map(|it| (Step::Use(file, it.index()), self.hops)))
            }
            NodeKind::Command if Variable::cast(table).is_some_and(Variable::is_splat) => {
                Command::cast(parent).into_iter().for_each(|it| self.splat(file, it, table))
            }
            _ => match usage(table) {
                Usage::Assigned(variable) => self.variable(file, variable),
                Usage::Argument(command, element) => self.passed(file, command, element),
                _ => {}
            },
        }
    }

    pub(super) fn access(&mut self, file: File, access: Node<'_>) {
        let assignment = access.parent().and_then(Assignment::cast).filter(|it| it.target() == Some(access));
        let role = if assignment.is_some() { Role::Write } else { Role::Read };
        let mut arguments = access.child(NodeKind::Arguments).into_iter().flat_map(Node::children);
        let (key, role, value) = match access.kind() {
            _ if is_member(access, &["Clone", "Copy", "psobject", "psbase"]) => {
                return self.pending.push((Step::Use(file, access.index()), self.hops));
            }
            _ if is_member(access, &["Keys", "GetEnumerator"]) && !name::eq(self.search.name, "Keys") => {
                return self.all_keys(file, access);
            }
            NodeKind::Invoke if is_member(access, &["Add", "set_Item", "TryAdd"]) => {
                (arguments.next(), Role::Write, arguments.next())
            }
            NodeKind::Invoke => (arguments.next(), Role::Read, None),
            _ => (access.children().nth(1), role, assignment.and_then(Assignment::value)),
        };
        let Some(key) = key else { return };
        let is_found = list_items(key).into_iter().fold(false, |found, it| self.key(file, it, role, None) | found);
        self.is_removed |= is_found && is_member(access, &["Remove"]) && self.hops == 0;
        match key.kind() {
            NodeKind::String => {}
            NodeKind::Number => self.pending.push((Step::Use(file, access.index()), self.hops)),
            _ if role == Role::Write && value.is_none() => self.sources(file, [key], 0),
            _ => {
                self.computed_key(file, key, role, is_member(access, &["Remove"]));
                // `$to[$key] = $from[$key]` copies a table.
                self.sources(file, value.filter(|it| it.kind() == NodeKind::Index || is_member(*it, &["Value"])), 0);
                let copy = access
                    .parent()
                    .and_then(Assignment::cast)
                    .filter(|it| it.value() == Some(access))
                    .and_then(Assignment::target);
                self.sources(file, copy.filter(|it| it.kind() == NodeKind::Index).and_then(Node::first_child), 0);
            }
        }
    }

    /// A key in a variable is certain if the variable goes through a literal list.
    pub(super) fn computed_key(&mut self, file: File, key: Node<'_>, role: Role, removes: bool) {
        let list = Variable::cast(key).and_then(|variable| match is_item(variable) {
            true => piped_into(key),
            false => key
                .ancestors()
                .filter_map(ForEach::cast)
                .find(|it| it.variable().is_some_and(|it| name::eq(&it.name(), &variable.name())))?
                .items(),
        });
        match list.map(list_items).filter(|it| it.iter().all(|it| it.kind() == NodeKind::String)) {
            Some(items) => items
                .into_iter()
                .for_each(|it| self.is_removed |= self.key(file, it, role, None) && removes && self.hops == 0),
            None => self.loose_words(file, key),
        }
    }

    /// `$table.Keys -contains 'Name'`, `switch ($table.Keys) { Name { } }`, or a loop that may compare each key.
    pub(super) fn all_keys(&mut self, file: File, keys: Node<'_>) {
        let keys = carrier(keys);
        let words: Vec<_> = match keys.parent().map(|it| (it, it.kind())) {
            Some((binary, NodeKind::Binary)) => binary.children().flat_map(list_items).collect(),
            Some((switch, NodeKind::Switch)) => {
                Switch::cast(switch).into_iter().flat_map(Switch::clauses).filter_map(|it| it.0).collect()
            }
            Some((call, NodeKind::Invoke)) if is_member(call, &["Contains"]) => {
                call.child(NodeKind::Arguments).into_iter().flat_map(Node::children).collect()
            }
            Some((member, NodeKind::Member)) if is_member(member, &["Count"]) => Vec::new(),
            _ => return self.loose_words(file, keys),
        };
        words.into_iter().for_each(|it| _ = self.key(file, it, Role::Read, None));
    }

    /// Where keys are computed, a string with the name, in a list or a comparison of the same function, may be one.
    pub(super) fn loose_words(&mut self, file: File, near: Node<'_>) {
        let tree = near.tree();
        let function = near.ancestors().find(|it| it.kind() == NodeKind::Body).unwrap_or(tree.root());
        for word in find_words(tree.text(), function.range(), self.search.name) {
            let node = tree.node_at(word.start());
            let is_loose = |it: Node<'_>| {
                matches!(
                    it.kind(),
                    NodeKind::ArrayLiteral
                        | NodeKind::Array
                        | NodeKind::Binary
                        | NodeKind::SwitchClause
                        | NodeKind::Assignment
                )
            };
            let is_data =
                node.ancestors().take(3).all(|it| !matches!(it.kind(), NodeKind::Attribute | NodeKind::NamedArgument));
            if node.parent().is_some_and(is_loose) && is_data {
                self.key(file, node, Role::Read, Some(Doubt::ComputedKey));
            }
        }
    }

    pub(super) fn targets_of(&self, file: File, command: Command<'_>, element: Node<'_>) -> Vec<FrameId> {
        let (graph, scopes) = (self.search.graph, scope_tree(self.search.db, file));
        let Some(frame) = self.frame_at(file, command.node()) else { return Vec::new() };
        match pwsh_commands::command_name(command).filter(|it| !pwsh_commands::is_path(it)) {
            Some(name) => callees(graph, frame, Name::new(&name)),
            None => {
                let is_this = |it: &&crate::scopes::Site| {
                    scopes.arguments_of(it).contains(&element.range())
                        || command.callee().is_some_and(|callee| callee.range() == it.range)
                };
                scopes.sites.iter().filter(is_this).flat_map(|it| callees(graph, frame, it.name)).collect()
            }
        }
    }

    pub(super) fn splat(&mut self, file: File, command: Command<'_>, splat: Node<'_>) {
        let (db, graph, name) = (self.search.db, self.search.graph, self.search.name);
        self.splats.extend((self.hops == 0).then_some(FileRange { file, range: splat.range() }));
        let targets = self.targets_of(file, command, splat);
        self.takers.extend(
            targets.iter().filter_map(|&it| declaration(db, graph, it, Name::new(name))).map(|it| (it, self.hops > 0)),
        );
        // A function that takes the key as an alias or an abbreviation is not renamed with it.
        let takes_it_otherwise = |it: &FrameId| {
            graph.frame(*it).and_then(|it| it.signature.resolve(name)).is_some_and(|it| !name::eq(&it.name, name))
        };
        if let Some(callee) = command.callee().filter(|_| self.hops == 0 && targets.iter().any(takes_it_otherwise)) {
            self.outsiders.push(FileRange { file, range: callee.range() });
        }
        let named = pwsh_commands::command_name(command);
        let lacks_it = named
            .as_deref()
            .and_then(pwsh_catalog::resolve_command)
            .is_some_and(|it| pwsh_commands::Signature::built_in(it).parameter(name).is_none());
        let is_given_anyway = command.elements().filter_map(CommandParameter::cast).any(|it| name::eq(it.name(), name));
        if let Some(callee) =
            command.callee().filter(|_| targets.is_empty() && self.hops == 0 && !lacks_it && !is_given_anyway)
        {
            match named {
                Some(_) => self.outsiders.push(FileRange { file, range: callee.range() }),
                None if self.signature.is_none() => self.keys.push(Occurrence {
                    place: FileRange { file, range: splat.range() },
                    role: Role::Read,
                    form: Form::Place,
                    doubt: Some(Doubt::ComputedCall),
                }),
                None => {}
            }
        }
    }

    /// The table goes into a parameter of a workspace function.
    pub(super) fn passed(&mut self, file: File, command: Command<'_>, element: Node<'_>) {
        let (db, graph, (elements, index)) = (self.search.db, self.search.graph, shapes(command, element));
        for target in self.targets_of(file, command, element) {
            let parameter = graph.frame(target).and_then(|it| it.signature.receiver(&elements, index));
            parameter
                .and_then(|it| declaration(db, graph, target, Name::new(&it.name)))
                .into_iter()
                .for_each(|it| self.all_uses(it, u8::from(!is_bound_parameters(element))));
        }
    }
}
