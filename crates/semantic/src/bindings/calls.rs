//! What the workspace's calls give to a function, and which parameter gets an argument.

use pwsh_db::{File, FileRange};
use pwsh_syntax::ast::{Command, View};
use pwsh_syntax::{Node, name};

use super::Search;
use crate::graph::{Edge, FrameId};
use crate::name::Name;
use crate::scopes::Site;
use crate::scopes::usage::shapes;
use crate::summary::{CallKind, Signature, SiteKey};
use crate::variables::UseId;

/// A node of some file's tree.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct NodeId {
    pub(super) file: File,
    pub(super) index: u32,
}

impl NodeId {
    pub(super) fn of(file: File, node: Node<'_>) -> Self {
        Self { file, index: node.index() }
    }
}

impl<'db> Search<'db> {
    /// Whether `-written` means the parameter by its name, and not by an alias.
    pub(super) fn names_parameter(&self, signature: &Signature, written: &str) -> bool {
        let is_ours = |it: &pwsh_commands::Parameter| {
            name::eq(&it.name, self.name) && !it.aliases.iter().any(|it| name::eq(it, written))
        };
        !written.is_empty() && name::starts_with(self.name, written) && signature.resolve(written).is_some_and(is_ours)
    }

    /// The places at which an edge is taken, and their file.
    pub(super) fn sites_of_edge(&self, edge: &Edge) -> Option<(File, &'db [Site])> {
        let (entry, local) = self.graph.locate(edge.from)?;
        Some((entry.file, self.scopes(entry.file).sites_in(edge.site, local)))
    }

    /// Each `-Name` and `@name` at the calls of a frame.
    pub(super) fn named_arguments_to(&self, frame: FrameId) -> impl Iterator<Item = FileRange> {
        self.graph.calls_of(frame).filter_map(|it| self.sites_of_edge(it)).flat_map(|(file, sites)| {
            let scopes = self.scopes(file);
            sites.iter().flat_map(|it| scopes.arguments_of(it)).map(move |&range| FileRange { file, range })
        })
    }

    pub(super) fn splats_into(&self, frame: FrameId) -> Vec<FileRange> {
        self.named_arguments_to(frame).filter(|it| it.text(self.db).starts_with('@')).collect()
    }

    /// The values that the workspace's calls give to a parameter, other than by a splat.
    pub(super) fn values_given(&self, frame: FrameId, parameter: Name) -> Vec<NodeId> {
        let Some(signature) = self.graph.frame(frame).map(|it| &it.signature) else { return Vec::new() };
        let takes_input = signature.parameters().iter().any(|it| it.takes_input() && Name::new(&it.name) == parameter);
        let mut values = Vec::new();
        for (file, sites) in self.graph.calls_of(frame).filter_map(|it| self.sites_of_edge(it)) {
            let tree = self.tree(file);
            let calls = sites.iter().filter(|it| it.kind != CallKind::Take);
            for command in calls.filter_map(|it| tree.node_at(it.range.start()).ancestors().find_map(Command::cast)) {
                let arguments = pwsh_commands::bind(command, signature).arguments.into_iter();
                let given = arguments.filter(|it| it.parameter().is_some_and(|it| Name::new(&it.name) == parameter));
                let nodes = given.filter_map(|it| it.value).chain(command.input().filter(|_| takes_input));
                values.extend(nodes.map(|it| NodeId::of(file, it)));
            }
        }
        values
    }

    /// The workspace's frames that get a command's arguments.
    pub(crate) fn callees(&self, file: File, command: Command<'_>) -> Vec<FrameId> {
        let (Some(frame), Some(callee)) = (self.frame_at(file, command.start()), command.callee()) else {
            return Vec::new();
        };
        if let Some(name) = pwsh_commands::command_name(command).filter(|it| !pwsh_commands::is_path(it)) {
            let found = self.graph.callees(frame, Name::new(&name));
            if !found.is_empty() || !command.is_dot_sourced() {
                return found;
            }
        }
        // The sites of the other kinds sort after those of commands.
        let sites = &self.scopes(file).sites;
        let others = &sites[sites.partition_point(|it| matches!(it.key, SiteKey::Command(_)))..];
        let by_variable = pwsh_syntax::ast::Variable::cast(callee).filter(|it| it.has_qualifier("function"));
        let keys =
            others.iter().filter(|it| it.range == callee.range() && it.key != SiteKey::Computed).map(|it| it.key);
        keys.chain(by_variable.map(|it| Name::new(&it.name()).into()))
            .flat_map(|it| self.graph.callees(frame, it))
            .collect()
    }

    /// The parameter of each callee that gets one of a command's elements. `None` where it goes to `$args`.
    pub(super) fn receivers(&self, file: File, command: Command<'_>, element: Node<'_>) -> Vec<Option<UseId>> {
        let (elements, index) = shapes(command, element);
        let receiver = |callee| {
            let parameter = self.graph.frame(callee)?.signature.receiver(&elements, index)?;
            self.declaration(callee, Name::new(&parameter.name))
        };
        self.callees(file, command).into_iter().map(receiver).collect()
    }

    pub(super) fn node_of(&self, id: UseId) -> NodeId {
        NodeId::of(id.file, self.tree(id.file).node_at(id.get(self.db).range.start()))
    }
}
