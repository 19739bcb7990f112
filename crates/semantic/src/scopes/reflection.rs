//! Code that looks at a command's parameters, as in `(Get-Command Name).Parameters['Path']`.

use pwsh_syntax::ast::{Access, Command, StringLiteral, Variable, View};
use pwsh_syntax::{Node, NodeKind, TextRange, name};

use super::builder::Builder;
use super::usage::{Usage, carrier, key_of, usage};
use super::values::is_named;
use crate::name::Name;
use crate::summary::LocalFrame;

#[derive(Debug)]
pub(crate) struct Reflection {
    pub(crate) frame: LocalFrame,
    /// The names of the commands, with `*` for unknown parts. None means the function around it.
    pub(crate) commands: Vec<String>,
    /// The parameters that it asks for by name.
    pub(crate) keys: Vec<TextRange>,
    /// It goes through all of them, or asks for one by a computed name.
    pub(crate) lists_all: bool,
}

fn is_member(node: Node<'_>, names: &[&str]) -> bool {
    Access::cast(node).and_then(Access::name_node).is_some_and(|it| names.iter().any(|name| name::eq(it.text(), name)))
}

/// Whether the value is surely what PowerShell tells of a command.
fn describes_a_command(source: Node<'_>) -> bool {
    Command::cast(source).is_some_and(|it| is_named(it, "Get-Command") || is_named(it, "Get-Help"))
        || source
            .descendants()
            .take(3)
            .any(|it| is_member(it, &["GetCommand", "ExportedCommands", "ExportedFunctions"]))
}

impl<'t> Builder<'t> {
    /// `member` is any `$value.Name`.
    pub(super) fn note_reflection(&mut self, member: Node<'t>) {
        if member.children().nth(1).is_some_and(|it| name::eq(it.text(), "Parameters")) {
            self.parameter_tables.push((member, self.frame()));
        }
    }

    /// Runs once all of the file's assignments are known.
    pub(super) fn find_reflections(&mut self) {
        for (table, frame) in std::mem::take(&mut self.parameter_tables) {
            let Some(commands) = table.first_child().and_then(|it| self.commands_behind(it, frame)) else { continue };
            let mut reflection = Reflection { frame, commands, keys: Vec::new(), lists_all: false };
            for table in self.with_reads_of_its_variable(table) {
                let key =
                    key_of(carrier(table)).and_then(StringLiteral::cast).filter(|it| it.kind() == NodeKind::String);
                let is_a_view = |it: &StringLiteral<'_>| {
                    it.quotes() == pwsh_syntax::ast::Quotes::Bare
                        && ["Keys", "Values", "Parameter"].iter().any(|view| name::eq(it.content(), view))
                };
                match key.filter(|it| !is_a_view(it)) {
                    Some(key) => reflection.keys.push(key.content_range()),
                    None => reflection.lists_all = true,
                }
            }
            self.out.reflections.push(reflection);
        }
    }

    /// `None` where nothing suggests that the value is a command.
    fn commands_behind(&mut self, owner: Node<'t>, frame: LocalFrame) -> Option<Vec<String>> {
        let sources: Vec<_> = self.values.all_sources(owner, frame).collect();
        if sources.iter().any(|it| name::eq(it.text(), "$MyInvocation.MyCommand")) {
            return Some(Vec::new());
        }
        // A variable's name only makes it a doubt: its pattern is `*`.
        let sounds_like_one = || {
            let name = Variable::cast(owner).map_or(String::new(), |it| it.name().to_ascii_lowercase());
            sources.is_empty() && ["command", "cmd", "function"].iter().any(|it| name.contains(it))
        };
        if !sources.iter().any(|&it| describes_a_command(it)) && !sounds_like_one() {
            return None;
        }
        let patterns = self.values.evaluate(owner, frame).patterns;
        Some(if patterns.is_empty() { vec!["*".to_owned()] } else { patterns })
    }

    /// The value itself or, if it is assigned, the reads of its variable that may get it.
    fn with_reads_of_its_variable(&mut self, value: Node<'t>) -> Vec<Node<'t>> {
        let Usage::Assigned(holder) = usage(value) else { return vec![value] };
        let (name, mut reads) = (Name::new(&holder.name()), Vec::new());
        let later = self.use_nodes.partition_point(|it| it.start() < value.start());
        for (found, &node) in self.out.uses.iter().zip(&self.use_nodes).skip(later) {
            if found.name == name && node.start() > value.end() {
                if !found.access.reads() {
                    break;
                }
                reads.push(node);
            }
        }
        reads
    }
}
