//! The calls that name one of a function's parameters.

use pwsh_db::{File, FileRange};
use pwsh_syntax::ast::{Command, CommandParameter, Variable, View};
use pwsh_syntax::{Node, TextRange, name};

use super::parameters::{Joining, declaration};
use super::{Doubt, Role, Search};
use crate::graph::{Edge, FrameId, Graph, Passing};
use crate::index::files_sharing;
use crate::name::{COMPUTED, DYNAMIC, Name};
use crate::pattern;
use crate::scopes::usage::shapes;
use crate::scopes::{DynamicKind, Form, scope_tree};
use crate::summary::{CallKind, Mode, Signature};

/// The calls whose arguments go to a frame.
pub(super) fn calls(graph: &Graph, frame: FrameId) -> Vec<Edge> {
    let passing = |frame| graph.incoming(frame).iter().filter(|it| it.arguments != Passing::No);
    let through_shared_frame = |edge: &Edge| {
        if graph.frame(edge.from).is_none() { passing(edge.from).copied().collect() } else { vec![*edge] }
    };
    passing(frame).flat_map(through_shared_frame).collect()
}

/// The frames that get the arguments at a site.
pub(crate) fn callees(graph: &Graph, frame: FrameId, site: Name) -> Vec<FrameId> {
    let direct = graph.outgoing(frame).filter(|it| it.site == site && it.arguments != Passing::No).map(|it| it.to);
    direct
        .flat_map(|it| if graph.frame(it).is_none() { graph.outgoing(it).map(|it| it.to).collect() } else { vec![it] })
        .collect()
}

#[derive(Clone, Copy)]
pub(super) struct ComputedCall<'db> {
    file: File,
    patterns: &'db [String],
    arguments: &'db [TextRange],
}

impl<'db> Search<'db> {
    /// Whether `-written` means the parameter by its name, and not by an alias.
    pub(super) fn names_parameter(&self, signature: &Signature, written: &str) -> bool {
        let is_ours = || {
            signature
                .resolve(written)
                .is_some_and(|it| name::eq(&it.name, self.name) && !it.aliases.iter().any(|it| name::eq(it, written)))
        };
        !written.is_empty() && name::starts_with(self.name, written) && is_ours()
    }

    /// `signature` is the frame's own, or that of the function to which it hands its `@args`.
    pub(super) fn arguments_to(
        &mut self,
        frame: FrameId,
        signature: &Signature,
        doubt: Option<Doubt>,
        joining: &mut Joining<'db>,
    ) {
        for edge in calls(self.graph, frame) {
            let doubt = doubt.or((edge.arguments == Passing::Perhaps).then_some(Doubt::NoWayToDefinition));
            let Some((file, local)) = self.graph.locate(edge.from).map(|it| (self.graph.entry(it.0).file, it.1)) else {
                continue;
            };
            if !self.wants(file) || !joining.calls.insert((edge.from, edge.site, doubt.is_some())) {
                continue;
            }
            let (tree, before) = (scope_tree(self.db, file), self.found.occurrences.len());
            for site in tree.sites_in(edge.site, local) {
                self.arguments_at(file, tree.arguments_of(site), signature, doubt, joining);
            }
            // One argument serves all that the call may run.
            if self.found.occurrences.len() > before && edge.arguments == Passing::Yes {
                let others = callees(self.graph, edge.from, edge.site).into_iter().filter(|&it| it != frame);
                others
                    .filter_map(|it| declaration(self.db, self.graph, it, Name::new(self.name)))
                    .for_each(|it| joining.add(it, doubt));
            }
        }
    }

    /// `& $module { param($Name) } -Name 1`
    pub(super) fn arguments_after_block(
        &mut self,
        block: FileRange,
        signature: &Signature,
        doubt: Option<Doubt>,
        joining: &mut Joining<'db>,
    ) {
        let tree = self.trees.get(block.file);
        let Some(node) = tree.token_at(block.range.start()).map(|it| it.parent()) else { return };
        if node.parent().and_then(Command::cast).is_some_and(|it| it.name().is_none()) {
            let argument = |it| {
                let splat = || Variable::cast(it).filter(|it| it.is_splat()).map(|it| it.range());
                CommandParameter::cast(it).map(CommandParameter::name_range).or_else(splat)
            };
            let arguments: Vec<_> = node.later_siblings().filter_map(argument).collect();
            self.arguments_at(block.file, &arguments, signature, doubt, joining);
        }
    }

    fn arguments_at(
        &mut self,
        file: File,
        arguments: &[TextRange],
        signature: &Signature,
        doubt: Option<Doubt>,
        joining: &mut Joining<'db>,
    ) {
        for &range in arguments {
            match &file.text(self.db)[range] {
                splat if splat.starts_with('@') => self.splatted_table(file, range, signature, doubt, joining),
                written if self.names_parameter(signature, written) => {
                    self.add(file, range, Role::Read, Form::Argument, doubt)
                }
                _ => {}
            }
        }
    }

    pub(super) fn splats_into(&self, frame: FrameId) -> Vec<FileRange> {
        let mut splats = Vec::new();
        for edge in calls(self.graph, frame) {
            let Some((file, local)) = self.graph.locate(edge.from).map(|it| (self.graph.entry(it.0).file, it.1)) else {
                continue;
            };
            let scopes = scope_tree(self.db, file);
            let arguments = scopes.sites_in(edge.site, local).iter().flat_map(|it| scopes.arguments_of(it));
            splats.extend(
                arguments.map(|&range| FileRange { file, range }).filter(|it| it.text(self.db).starts_with('@')),
            );
        }
        splats
    }

    pub(super) fn splatting_callers(&self, frame: FrameId) -> Vec<File> {
        let mut files: Vec<_> = self.splats_into(frame).into_iter().map(|it| it.file).collect();
        files.dedup();
        files
    }

    /// The nodes that the workspace's calls give to a parameter, each with its file.
    pub(super) fn values_given(&mut self, frame: FrameId, parameter: Name) -> Vec<(File, u32)> {
        let (db, graph, mut values) = (self.db, self.graph, Vec::new());
        let Some(signature) = graph.frame(frame).map(|it| &it.signature) else { return values };
        for (edge, (caller, local)) in
            calls(graph, frame).into_iter().filter_map(|it| Some((it, graph.locate(it.from)?)))
        {
            let file = graph.entry(caller).file;
            let tree = self.trees.get(file);
            let commands =
                scope_tree(db, file).sites_in(edge.site, local).iter().filter(|it| it.kind != CallKind::Take);
            for command in commands.filter_map(|it| tree.node_at(it.range.start()).ancestors().find_map(Command::cast))
            {
                let receives = |it: &Node<'_>| {
                    let (elements, index) = shapes(command, *it);
                    signature.receiver(&elements, index).is_some_and(|it| Name::new(&it.name) == parameter)
                };
                let given = command
                    .elements()
                    .take(64)
                    .filter(receives)
                    .filter_map(|it| CommandParameter::cast(it).map_or(Some(it), CommandParameter::argument));
                let takes_input =
                    || signature.parameters().iter().any(|it| it.takes_input() && Name::new(&it.name) == parameter);
                values.extend(given.chain(command.input().filter(|_| takes_input())).map(|it| (file, it.index())));
            }
        }
        values
    }

    /// `& $command -Name`, where the command may be this one and all the call's arguments fit it.
    pub(super) fn arguments_of_computed_calls(
        &mut self,
        frame: FrameId,
        signature: &Signature,
        joining: &mut Joining<'db>,
    ) {
        let (graph, names) = (self.graph, self.names_of(frame));
        let Some((home, _)) = graph.locate(frame) else { return };
        let is_uncalled = graph.frame(frame).is_some_and(|it| it.is_closure)
            || graph.incoming(frame).iter().any(|it| it.mode == Mode::Hidden && it.arguments == Passing::No);
        for ComputedCall { file, patterns, arguments } in
            joining.computed_calls.get_or_insert_with(|| self.computed_calls()).clone()
        {
            let (text, Some(id)) = (file.text(self.db), graph.id(file)) else { continue };
            let is_taken =
                || names.iter().filter_map(|it| graph.named_in.get(&Name::new(it))).any(|it| it.contains(&id));
            let is_spelled_out = |it: &TextRange| text[*it].len() > 2 && !text[*it].starts_with('@');
            let may_reach = |pattern: &String| match pattern::is_opaque(pattern) {
                true => {
                    is_taken() || is_uncalled && graph.are_related(id, home) && arguments.iter().all(is_spelled_out)
                }
                false => names.iter().any(|it| pattern::matches(pattern, it)),
            };
            let fits = |it: &str| {
                it.starts_with('@') || signature.resolve(it).is_some() || pwsh_catalog::common_parameter(it).is_some()
            };
            if patterns.iter().any(may_reach) && arguments.iter().all(|it| fits(&text[*it])) {
                self.arguments_at(file, arguments, signature, Some(Doubt::ComputedCall), joining);
            }
        }
    }

    /// Those that have a splat, or an argument that may be the parameter.
    fn computed_calls(&self) -> Vec<ComputedCall<'db>> {
        let mut calls = Vec::new();
        for file in files_sharing(self.db, DYNAMIC) {
            let (tree, text) = (scope_tree(self.db, file), file.text(self.db));
            let may_be_it = |it: &TextRange| text[*it].starts_with('@') || name::starts_with(self.name, &text[*it]);
            for site in tree.sites_of(COMPUTED).iter().filter(|it| tree.arguments_of(it).iter().any(may_be_it)) {
                let call = tree.dynamic.iter().find(|it| it.range == site.range && it.kind == DynamicKind::CommandName);
                calls.extend(call.map(|it| ComputedCall {
                    file,
                    patterns: &it.patterns,
                    arguments: tree.arguments_of(site),
                }));
            }
        }
        calls
    }
}
