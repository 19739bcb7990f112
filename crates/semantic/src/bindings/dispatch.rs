//! A function that is handed to a dispatcher by its name, as in `Invoke-Step -Name Get-Size -With @{ Path = 'a' }`.

use pwsh_db::File;
use pwsh_syntax::ast::{Command, View};
use pwsh_syntax::{Node, NodeKind};

use super::Search;
use super::evidence::Evidence;
use crate::graph::FileId;
use crate::name::Name;
use crate::reasons::Doubt;
use crate::scopes::usage::carrier;
use crate::spellings::Syntax;

#[derive(Default)]
pub(super) struct Dispatch {
    /// The keys that stand beside the function's name, and spell the parameter.
    pub(super) keys: Evidence,
    /// The files of the functions that are given the name.
    pub(super) dispatchers: Vec<FileId>,
}

impl Search<'_> {
    pub(super) fn dispatch(&self, names: &[&str]) -> Dispatch {
        let mut found = Dispatch::default();
        for &name in names {
            for file in self.graph.named_in(Name::new(name)).iter().map(|&it| self.graph.entry(it).file) {
                if self.spells(file, self.name) {
                    for value in self.spellings_of(file, name, |_| true).of(Syntax::Value) {
                        self.dispatch_at(file, value.node, &mut found);
                    }
                }
            }
        }
        found
    }

    fn dispatch_at(&self, file: File, name: Node<'_>, found: &mut Dispatch) {
        let Some(parent) = carrier(name).parent() else { return };
        let holder = if matches!(parent.kind(), NodeKind::Entry | NodeKind::CommandParameter) {
            parent.parent()
        } else {
            Some(parent)
        };
        let Some(holder) = holder.filter(|it| matches!(it.kind(), NodeKind::Hashtable | NodeKind::Command)) else {
            return;
        };
        // A table counts where it is an argument of the dispatcher, or its input.
        let given = carrier(holder);
        let receiver = [
            Some(holder),
            given.parent(),
            given.next_sibling().filter(|it| Command::cast(*it).and_then(Command::input) == Some(given)),
        ];
        let Some(command) = receiver.into_iter().flatten().find_map(Command::cast) else { return };
        let callees = self.callees(file, command);
        // The table of commands tells what the others do with a name.
        if callees.is_empty() || pwsh_commands::known_call(command).is_some() {
            return;
        }
        found.dispatchers.extend(callees.into_iter().filter_map(|it| Some(self.graph.home(it)?.id)));
        for key in self.spellings_within(file, holder.range(), self.name).of(Syntax::Key) {
            if key.node.ancestors().take_while(|it| *it != holder).all(|it| it.kind() != NodeKind::ScriptBlock) {
                found.keys.claim(file, key.place.range, key.form(), Some(Doubt::ComputedCall));
            }
        }
    }
}
