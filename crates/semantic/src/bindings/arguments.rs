//! The places outside a function that name one of its parameters.

use pwsh_db::{File, FileRange};
use pwsh_syntax::ast::{Access, Command, CommandParameter, Index, StringLiteral, View};
use pwsh_syntax::{Node, NodeKind, TextRange, name};
use rustc_hash::FxHashMap;

use super::parameters::{Joining, declaration};
use super::words::{find_words, form_of, whole};
use super::{Doubt, Role, Search};
use crate::graph::{Edge, FrameId, Graph, Passing};
use crate::index::files_sharing;
use crate::knowledge;
use crate::name::{COMPUTED, DYNAMIC, Name};
use crate::pattern;
use crate::scopes::usage::shapes;
use crate::scopes::values::list_items;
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

pub(super) type DefaultValues<'db> = FxHashMap<&'db str, Vec<FileRange>>;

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

    pub(super) fn splatting_callers(&self, frame: FrameId) -> Vec<File> {
        let splats = |edge: Edge| {
            let (file, local) = self.graph.locate(edge.from).map(|it| (self.graph.entry(it.0).file, it.1))?;
            let scopes = scope_tree(self.db, file);
            let mut arguments = scopes.sites_in(edge.site, local).iter().flat_map(|it| scopes.arguments_of(it));
            arguments.any(|it| file.text(self.db)[*it].starts_with('@')).then_some(file)
        };
        let mut files: Vec<_> = calls(self.graph, frame).into_iter().filter_map(splats).collect();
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
                    || signature.parameters.iter().any(|it| it.takes_input && Name::new(&it.name) == parameter);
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
        let is_uncalled = graph.incoming(frame).iter().any(|it| it.mode == Mode::Hidden && it.arguments == Passing::No);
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

    /// Places that give both the command's name and the parameter's.
    pub(super) fn parameter_by_command_name(
        &mut self,
        frame: FrameId,
        names: &[&str],
        doubt: Option<Doubt>,
        joining: &mut Joining<'db>,
    ) {
        // Once a key is found as surely as it can be, no further function needs to try it.
        joining.default_values.get_or_insert_with(|| self.default_values()).retain(|command, keys| {
            if !names.iter().any(|it| pattern::matches(command, it)) {
                return true;
            }
            let wildcard = command.contains(['*', '?']).then_some(Doubt::Wildcard);
            keys.iter().for_each(|it| self.add(it.file, it.range, Role::Read, Form::Text, wildcard.or(doubt)));
            wildcard.is_none() && doubt.is_some()
        });
        let (graph, mut resolver) = (self.graph, self.graph.resolver());
        for name in names.iter().map(|it| Name::new(it)) {
            for entry in graph.named_in.get(&name).into_iter().flatten().map(|&it| graph.entry(it)) {
                let text = entry.file.text(self.db);
                if !self.wants(entry.file) || find_words(text, whole(text), self.name).next().is_none() {
                    continue;
                }
                for site in scope_tree(self.db, entry.file)
                    .sites_of(name)
                    .iter()
                    .filter(|it| matches!(it.kind, CallKind::Take | CallKind::Name))
                {
                    let resolution = resolver.resolve(entry.base + site.frame, name, site.is_local);
                    if resolver.targets(&resolution).iter().any(|it| it.0 == frame) {
                        let tree = self.trees.get(entry.file);
                        let doubt = doubt.or((!resolution.is_certain()).then_some(Doubt::NoWayToDefinition));
                        self.parameter_beside(entry.file, tree.node_at(site.range.start()), doubt);
                    }
                }
            }
        }
    }

    /// `Register-ArgumentCompleter -ParameterName`, `Should -HaveParameter`, `(Get-Command X).Parameters.Name`.
    fn parameter_beside(&mut self, file: File, command_name: Node<'_>, doubt: Option<Doubt>) {
        let Some(command) = command_name.ancestors().take(4).find_map(Command::cast) else { return };
        let is_one_of_many = command_name.parent().is_some_and(|it| {
            matches!(it.kind(), NodeKind::ArrayLiteral)
                || it.kind() == NodeKind::Array && it.children().nth(1).is_some()
        });
        let piped = command
            .next_sibling()
            .filter(|_| command.parent().is_some_and(|it| it.kind() == NodeKind::Pipeline))
            .and_then(Command::cast);
        let bound = [Some(command), piped]
            .into_iter()
            .flatten()
            .filter_map(|it| Some(knowledge::command(Name::new(&knowledge::command_name(it)?))?.bind(it)));
        let mut values: Vec<_> =
            bound.flatten().filter(|it| it.0 == knowledge::Role::Parameter).flat_map(|it| list_items(it.1)).collect();
        let parameters = command
            .parent()
            .and_then(Node::parent)
            .and_then(Access::cast)
            .filter(|it| it.name().is_some_and(|it| name::eq(&it, "Parameters")));
        values.extend(
            parameters
                .and_then(|it| it.parent())
                .and_then(|it| Index::cast(it).and_then(Index::key).or_else(|| Access::cast(it)?.name_node())),
        );
        for value in values.into_iter().filter_map(StringLiteral::cast).filter(|it| name::eq(it.content(), self.name)) {
            self.add(
                file,
                value.content_range(),
                Role::Read,
                form_of(value),
                doubt.or(is_one_of_many.then_some(Doubt::Wildcard)),
            );
        }
    }

    /// Each `'Command:Name'` in a file that uses `$PSDefaultParameterValues`, under the command's pattern.
    fn default_values(&self) -> DefaultValues<'db> {
        let mut keys = DefaultValues::default();
        for file in files_sharing(self.db, crate::index::DEFAULT_VALUES) {
            let text: &'db str = file.text(self.db);
            for range in
                find_words(text, whole(text), self.name).filter(|it| text[it.end().into()..].starts_with(['\'', '"']))
            {
                let command = text[..range.start().into()]
                    .strip_suffix(':')
                    .and_then(|it| it.rsplit(['\'', '"', '\n', '\\']).next());
                command.into_iter().for_each(|it| keys.entry(it).or_default().push(FileRange { file, range }));
            }
        }
        keys
    }
}
