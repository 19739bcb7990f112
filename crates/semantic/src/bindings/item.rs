//! `$_` and `$PSItem`, which belong to the nearest block that has an item of its own.

use pwsh_commands::ArgumentRole;
use pwsh_db::{Db, FileRange};
use pwsh_syntax::ast::{Command, CommandParameter, Function, Variable, View};
use pwsh_syntax::{Node, NodeKind, TextRange, name};

use super::evidence::Evidence;
use super::{Obstacle, Search};
use crate::graph::graph;
use crate::name::Name;
use crate::scopes::usage::{Usage, usage};
use crate::scopes::values::is_item;
use crate::scopes::{Form, Reach, scope_tree};

/// The braces that give this `$_` its value.
pub fn item_block(item: Node<'_>) -> Option<Node<'_>> {
    let is_boundary = |it: &Node<'_>| has_own_item(*it) || it.kind() == NodeKind::Body;
    item.ancestors().find(is_boundary).filter(|it| has_own_item(*it))
}

fn has_own_item(block: Node<'_>) -> bool {
    let Some(parent) = block.parent() else { return false };
    match (block.kind(), parent.kind()) {
        (NodeKind::Block, NodeKind::Catch | NodeKind::Trap | NodeKind::SwitchClause) => true,
        (NodeKind::Block, NodeKind::NamedBlock) => parent.first_token().is_some_and(|it| it.is("process")),
        (NodeKind::Body, _) => Function::cast(parent).and_then(Function::keyword).is_some_and(|it| it.is("filter")),
        (NodeKind::ScriptBlock, _) => match usage(block) {
            Usage::Callee(_) | Usage::Role(ArgumentRole::Once) => false,
            // These run the block with the item that is there already.
            Usage::Role(ArgumentRole::Child) => !is_run_as_it_is(block),
            _ => !block
                .previous_sibling()
                .and_then(CommandParameter::cast)
                .is_some_and(|it| name::eq(it.name(), "Begin") || name::eq(it.name(), "End")),
        },
        _ => false,
    }
}

fn is_run_as_it_is(block: Node<'_>) -> bool {
    let command = block.parent().and_then(Command::cast).and_then(pwsh_commands::command_name);
    command.is_some_and(|it| name::eq(&it, "Invoke-Command"))
        || block.parent().is_some_and(|it| matches!(it.kind(), NodeKind::Invoke | NodeKind::Arguments))
}

impl Search<'_> {
    pub(super) fn item(&self, place: FileRange) -> Evidence {
        let (tree, mut found) = (self.tree(place.file), Evidence::default());
        let Some(block) = item_block(tree.node_at(place.range.start())) else {
            found.claim(place.file, place.range, Form::Variable, None);
            return Evidence { obstacle: Some(Obstacle::BuiltIn), ..found };
        };
        let mut next = block.index() + 1;
        while block.subtree().contains(&next) {
            let node = tree.node(next);
            next = if has_own_item(node) || node.kind() == NodeKind::Body { node.subtree().end } else { next + 1 };
            if let Some(item) = Variable::cast(node).filter(|it| is_item(*it)) {
                let form = if item.is_splat() {
                    Form::Splat
                } else if item.is_braced() {
                    Form::Braced
                } else {
                    Form::Variable
                };
                found.claim(place.file, item.name_range(), form, None);
            }
        }
        found
    }
}

/// A use of the new name that an assignment at the top of the block would disturb.
pub(super) fn clash(db: &dyn Db, item: FileRange, new_name: &str) -> Option<FileRange> {
    let (tree, scopes, graph, name) =
        (pwsh_db::parse(db, item.file), scope_tree(db, item.file), graph(db), Name::new(new_name));
    let block: TextRange = item_block(tree.node_at(item.range.start()))?.range();
    let frame = scopes.frame_at(block.start() + pwsh_syntax::TextSize::new(1));
    let uses = &scopes.uses[scopes.uses_in(name, frame)];
    let disturbed = uses.iter().find(|read| {
        let is_shielded = uses
            .iter()
            .filter(|it| it.access.writes() && it.at.step < read.at.step && read.at.step < it.holds_until)
            .any(|write| {
                write.range.start() > block.end()
                    || read.range.end() < block.start() && write.at.in_loop == read.at.in_loop
            });
        let is_earlier = read.range.end() < block.start() && read.at.in_loop == 0;
        block.contains_range(read.range) || read.access.reads() && !is_shielded && !is_earlier
    });
    disturbed.map(|it| FileRange { file: item.file, range: it.range }).or_else(|| {
        let own = graph.entry_for(item.file)?.frame_id(frame);
        graph.frames_below(own).into_iter().filter(|&it| it != own).find_map(|below| {
            let (file, local) = graph.locate(below).map(|(entry, local)| (entry.file, local))?;
            let scopes = scope_tree(db, file);
            let is_affected = |it: &&crate::scopes::Use| {
                it.is_exposed && (it.reach == Reach::Plain || it.reach == Reach::Using || frame == 0)
                    || file == item.file && block.contains_range(it.range)
            };
            scopes.uses[scopes.uses_in(name, local)]
                .iter()
                .find(is_affected)
                .map(|it| FileRange { file, range: it.range })
        })
    })
}
