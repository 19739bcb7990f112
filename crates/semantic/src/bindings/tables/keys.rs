//! Where a table's keys are read or written: by name, by a computed key, or all in turn.

use pwsh_commands::{Trait, has_trait};
use pwsh_db::{File, FileRange};
use pwsh_syntax::ast::{Access, Assignment, Command, ForEach, Index, Switch, Variable, View};
use pwsh_syntax::{Node, NodeKind, name};

use super::{Trace, is_member};
use crate::bindings::Role;
use crate::bindings::calls::NodeId;
use crate::bindings::search::body_around;
use crate::reasons::Doubt;
use crate::scopes::usage::carrier;
use crate::scopes::values::{is_item, list_items, piped_into};
use crate::spellings::Syntax;

impl Trace<'_, '_> {
    pub(super) fn access(&mut self, file: File, access: Node<'_>) {
        let assignment = access.parent().and_then(Assignment::cast).filter(|it| it.target() == Some(access));
        let role = if assignment.is_some() { Role::Write } else { Role::Read };
        let mut arguments = access.child(NodeKind::Arguments).into_iter().flat_map(Node::children);
        let (key, role, value) = match access.kind() {
            _ if is_member(access, &["Clone", "Copy", "psobject", "psbase"]) => return self.onward(file, access),
            _ if is_member(access, &["Keys", "GetEnumerator"]) && !name::eq(self.search.name, "Keys") => {
                return self.all_keys(file, access);
            }
            NodeKind::Invoke if is_member(access, &["Where", "ForEach"]) => {
                self.items_of(file, access.child(NodeKind::Arguments));
                return Some(access)
                    .filter(|it| is_member(*it, &["Where"]))
                    .into_iter()
                    .for_each(|it| self.onward(file, it));
            }
            NodeKind::Invoke if is_member(access, &["Add", "set_Item", "TryAdd"]) => {
                (arguments.next(), Role::Write, arguments.next())
            }
            NodeKind::Invoke => (arguments.next(), Role::Read, None),
            _ => (access.children().nth(1), role, assignment.and_then(Assignment::value)),
        };
        let Some(key) = key else { return };
        let is_found = list_items(key).into_iter().fold(false, |found, it| self.key(file, it, role, None) | found);
        self.found.is_removed |= is_found && is_member(access, &["Remove"]) && self.hops == 0;
        match key.kind() {
            NodeKind::String => {}
            NodeKind::Number => self.onward(file, access),
            _ if role == Role::Write && value.is_none() => self.sources(file, [key], 0),
            _ => {
                self.computed_key(file, key, role, is_member(access, &["Remove"]));
                // `$to[$key] = $from[$key]` copies a table, and `$to[$_.Name] = $_.Value` a table or an object.
                let is_an_item = |it: &Node<'_>| {
                    it.kind() == NodeKind::Index
                        || is_member(*it, &["Value"])
                        || Access::cast(*it).and_then(Access::name_node).is_some_and(|it| it.kind() != NodeKind::String)
                };
                match value.filter(is_an_item) {
                    Some(item) if item.kind() == NodeKind::Member && !is_member(item, &["Value"]) => {
                        self.sources(file, item.first_child(), 0)
                    }
                    item => self.sources(file, item, 0),
                }
                let copy = access.parent().and_then(Assignment::cast).filter(|it| it.value() == Some(access));
                self.sources(file, copy.and_then(Assignment::target).and_then(Index::cast).and_then(Index::target), 0);
            }
        }
    }

    /// A key in a variable is certain if the variable goes through a literal list.
    fn computed_key(&mut self, file: File, key: Node<'_>, role: Role, removes: bool) {
        let list = Variable::cast(key).and_then(|variable| match is_item(variable) {
            true => piped_into(key),
            false => {
                let mut loops = key.ancestors().filter_map(ForEach::cast);
                loops.find(|it| it.variable().is_some_and(|it| it.is(&variable.name())))?.items()
            }
        });
        match list.map(list_items).filter(|it| it.iter().all(|it| it.kind() == NodeKind::String)) {
            Some(items) => {
                for item in items {
                    self.found.is_removed |= self.key(file, item, role, None) && removes && self.hops == 0;
                }
            }
            None => {
                self.found.has_unknown_key = true;
                self.loose_words(file, key);
            }
        }
    }

    /// `$table.Keys -contains 'Name'`, `switch ($table.Keys) { Name { } }`, or a loop that may compare each key.
    fn all_keys(&mut self, file: File, view: Node<'_>) {
        let keys = carrier(view);
        let words: Vec<_> = match keys.parent().map(|it| (it, it.kind())) {
            Some((binary, NodeKind::Binary))
                if binary.children().flat_map(list_items).any(|it| it.kind() == NodeKind::String) =>
            {
                binary.children().flat_map(list_items).collect()
            }
            Some((switch, NodeKind::Switch)) => {
                self.copies_in(file, switch);
                Switch::cast(switch).into_iter().flat_map(Switch::clauses).filter_map(|(word, _)| word).collect()
            }
            Some((call, NodeKind::Invoke)) if is_member(call, &["Contains"]) => {
                call.child(NodeKind::Arguments).into_iter().flat_map(Node::children).collect()
            }
            Some((member, NodeKind::Member)) if is_member(member, &["Count"]) => Vec::new(),
            _ => {
                self.loose_words(file, keys);
                return self.each_key(file, view);
            }
        };
        words.into_iter().for_each(|it| _ = self.key(file, it, Role::Read, None));
    }

    /// A loop over all keys may copy them into another table, or make text of them.
    fn each_key(&mut self, file: File, view: Node<'_>) {
        let is_whole = |it: &Node<'_>| {
            it.parent().is_none_or(|it| {
                matches!(it.kind(), NodeKind::Block | NodeKind::Body | NodeKind::Script | NodeKind::ScriptBlock)
            })
        };
        let statement = view.self_and_ancestors().find(is_whole).unwrap_or(view);
        self.copies_in(file, statement);
        if self.hops == 0 && self.found.as_data.is_none() {
            let of_entries =
                statement.descendants().filter(|it| it.kind() == NodeKind::Member && is_member(*it, &["Key", "Name"]));
            let keys: Vec<_> = if is_member(view, &["Keys"]) { vec![view] } else { of_entries.collect() };
            let becomes_data = |&it: &Node<'_>| {
                Some(self.search.fate(file, it)).is_some_and(|it| it.is_run || it.leaves || it.is_lost)
            };
            self.found.as_data = keys.iter().any(becomes_data).then_some(FileRange { file, range: view.range() });
        }
    }

    fn copies_in<'t>(&mut self, file: File, statement: Node<'t>) {
        let is_computed =
            |key: Option<Node<'_>>| key.is_some_and(|it| !matches!(it.kind(), NodeKind::String | NodeKind::Number));
        let filled = |node: Node<'t>| match Access::cast(node).filter(|it| it.is_call()) {
            Some(call) => call.target().filter(|_| {
                is_member(node, &["Add"]) && call.arguments().count() == 2 && is_computed(call.arguments().next())
            }),
            None => {
                let item = Assignment::cast(node)?
                    .target()
                    .filter(|it| matches!(it.kind(), NodeKind::Index | NodeKind::Member))?;
                item.first_child().filter(|_| is_computed(item.children().nth(1)))
            }
        };
        self.sources(file, statement.descendants().filter_map(filled), 0);
    }

    /// Where keys are computed, a string with the name, in a list or a comparison of the same function, may be one.
    fn loose_words(&mut self, file: File, near: Node<'_>) {
        let function = body_around(near);
        if !self.searched.insert(NodeId::of(file, function)) {
            return;
        }
        for word in self.search.spellings_within(file, function.range(), self.search.name).of(Syntax::Value) {
            let is_loose = |it: Node<'_>| match it.kind() {
                NodeKind::ArrayLiteral
                | NodeKind::Array
                | NodeKind::Binary
                | NodeKind::SwitchClause
                | NodeKind::Assignment => true,
                _ => Command::cast(it).and_then(Command::name).is_some_and(|name| {
                    has_trait(&name, Trait::PassesInputOn)
                        && it.parent().is_some_and(|it| it.range().contains_range(near.range()))
                }),
            };
            let is_data = word
                .node
                .ancestors()
                .take(3)
                .all(|it| !matches!(it.kind(), NodeKind::Attribute | NodeKind::NamedArgument));
            if word.node.parent().is_some_and(is_loose) && is_data {
                self.key(file, word.node, Role::Read, Some(Doubt::ComputedKey));
            }
        }
    }
}
