//! Variables, and what a variable that is a parameter brings with it.

use pwsh_db::{Db, File, FileRange};
use pwsh_syntax::ast::{StringLiteral, View};
use pwsh_syntax::{NodeKind, TextRange};
use rustc_hash::{FxHashMap, FxHashSet};

use super::arguments::ComputedCall;
use super::parameter_names::DefaultValues;
use super::variables::{UseId, bindings, exporting_wildcard};
use super::words::{find_words, whole};
use super::{Doubt, Obstacle, Risk, Role, Search};
use crate::graph::{FrameId, Graph};
use crate::name::Name;
use crate::scopes::{Access, Form, Reach, scope_tree};
use crate::summary::{DefinitionKind, FrameKind, Signature};

/// Each script that has the parameter costs a pass over all text.
const MAX_SCRIPTS: usize = 16;

pub(crate) fn declaration(db: &dyn Db, graph: &Graph, frame: FrameId, name: Name) -> Option<UseId> {
    let (file, local) = graph.locate(frame).map(|it| (graph.entry(it.0).file, it.1))?;
    let tree = scope_tree(db, file);
    let index = tree.uses_in(name, local).find(|&it| tree.uses[it].access == Access::Parameter)?;
    Some(UseId { file, index: index as u32 })
}

/// The variables that have yet to join a symbol.
#[derive(Default)]
pub(super) struct Joining<'db> {
    /// Found once, for all the functions that may come to share the parameter.
    pub(super) computed_calls: Option<Vec<ComputedCall<'db>>>,
    pub(super) default_values: Option<DefaultValues<'db>>,
    certain: Vec<UseId>,
    doubtful: Vec<(UseId, Doubt)>,
    /// The splats that have been traced, for which function, and how doubtfully.
    pub(super) splats: FxHashSet<(File, TextRange, *const Signature, bool)>,
    /// The calls whose arguments have been read, and how doubtfully.
    pub(super) calls: FxHashSet<(FrameId, Name, bool)>,
}

impl Joining<'_> {
    pub(super) fn add(&mut self, id: UseId, doubt: Option<Doubt>) {
        match doubt {
            Some(doubt) => self.doubtful.push((id, doubt)),
            None => self.certain.push(id),
        }
    }

    fn next(&mut self) -> Option<(UseId, Option<Doubt>)> {
        self.certain.pop().map(|it| (it, None)).or_else(|| self.doubtful.pop().map(|it| (it.0, Some(it.1))))
    }
}

impl<'db> Search<'db> {
    pub(super) fn variable(&mut self, seed: UseId) {
        let db = self.db;
        let (mut joining, mut seen) = (Joining::default(), FxHashMap::default());
        joining.add(seed, None);
        while let Some((id, outer_doubt)) = joining.next() {
            if seen.get(&id).is_some_and(|it: &Option<Doubt>| it.is_none() || outer_doubt.is_some()) {
                continue;
            }
            for (id, doubt) in bindings(db, id).same_as(id) {
                let (found, doubt) = (id.get(db), outer_doubt.or(doubt));
                if seen.get(&id).is_some_and(|it| it.is_none() || doubt.is_some()) {
                    continue;
                }
                seen.insert(id, doubt);
                let role = match found.access {
                    Access::Parameter => Role::Definition,
                    Access::Write | Access::Update => Role::Write,
                    Access::Read | Access::Remove | Access::Export => Role::Read,
                };
                self.add(id.file, found.range, role, found.form, doubt);
                self.found.uses.extend(doubt.is_none().then_some(id));
                if found.access == Access::Parameter {
                    self.parameter(id, doubt, &mut joining);
                }
            }
        }
        if seed.get(db).reach != Reach::Environment
            && pwsh_catalog::variable(self.name).is_some()
            && self.found.parameters.is_empty()
            || is_preference(self.name)
        {
            self.found.obstacle = Some(Obstacle::BuiltIn);
        }
        self.in_suppressions();
        if self.is_thorough {
            self.variable_risks(seed);
            self.variable_in_strings(seed.get(db).name, seed.get(db).reach == Reach::Environment);
            self.keys_of_test_cases();
        }
    }

    pub(super) fn parameter(&mut self, id: UseId, doubt: Option<Doubt>, joining: &mut Joining<'db>) {
        let (found, graph) = (id.get(self.db), self.graph);
        let Some(frame) = graph.id(id.file).map(|it| graph.frame_id(it, found.frame)) else { return };
        let Some(owner) = graph.frame(frame).filter(|it| it.has_parameter(found.name) && it.kind != FrameKind::Method)
        else {
            return;
        };
        if doubt.is_none() {
            self.found.parameters.push(FileRange { file: id.file, range: found.range });
            self.found.frames.push(frame);
        }
        self.arguments_to(frame, &owner.signature, doubt, joining);
        if self.wants(id.file) {
            self.bound_parameters(frame, doubt, joining);
        }
        if matches!(owner.kind, FrameKind::File | FrameKind::Function) {
            let names = self.names_of(frame);
            if self.wants(id.file) {
                self.parameter_in_help(id.file, found.frame, names.first().copied(), doubt);
                self.parameter_of_own_command(id, doubt);
            }
            self.parameter_by_command_name(frame, &names, doubt, joining);
        }
        if matches!(owner.kind, FrameKind::Value | FrameKind::Runspace) && self.wants(id.file) {
            let tree = self.trees.get(id.file);
            self.added_parameters(id.file, tree.node_at(found.range.start()));
        }
        if matches!(owner.kind, FrameKind::InModule(_)) {
            let range = scope_tree(self.db, id.file).frames[found.frame as usize];
            self.arguments_after_block(FileRange { file: id.file, range }, &owner.signature, doubt, joining);
        }
        if let FrameKind::Mock(command) = owner.kind {
            let mut resolver = graph.resolver();
            let mocked = resolver.resolve(frame, command, false);
            for (target, _) in resolver.targets(&mocked) {
                declaration(self.db, graph, target, found.name).into_iter().for_each(|it| joining.add(it, doubt));
            }
            if mocked.defs.is_empty() && doubt.is_none() {
                self.found.obstacle = Some(Obstacle::Undefined);
            }
        }
        if found.frame == 0 && scope_tree(self.db, id.file).summary.is_test {
            self.data_for_test_file(id.file, doubt);
        }
        if self.is_thorough {
            self.arguments_of_computed_calls(frame, &owner.signature, joining);
            if found.frame == 0 && self.found.frames.len() <= MAX_SCRIPTS && doubt.is_none() {
                self.parameter_in_command_lines(id.file);
            }
        }
    }

    /// A function's name and aliases, or a script's file name.
    pub(super) fn names_of(&self, frame: FrameId) -> Vec<&'db str> {
        let Some((entry, local)) = self.graph.locate(frame).map(|it| (self.graph.entry(it.0), it.1)) else {
            return Vec::new();
        };
        if local == 0 {
            return entry.file.path(self.db).file_stem().and_then(|it| it.to_str()).into_iter().collect();
        }
        let kinds = [DefinitionKind::Function(Some(local)), DefinitionKind::FunctionAlias(local)];
        entry.summary.definitions.iter().filter(|it| kinds.contains(&it.kind)).map(|it| &*it.spelling).collect()
    }

    /// `[SuppressMessage('Rule', 'Name')]` on a function or script that assigns the variable.
    fn in_suppressions(&mut self) {
        let writes = self.found.uses.iter().filter(|it| it.get(self.db).access.writes());
        let writes: Vec<_> = writes.map(|it| (it.file, it.get(self.db).range)).collect();
        for writes in writes.chunk_by(|a, b| a.0 == b.0) {
            let (file, text) = (writes[0].0, writes[0].0.text(self.db));
            let mut attributes = ["SuppressMessageAttribute", "SuppressMessage"]
                .into_iter()
                .flat_map(|it| find_words(text, whole(text), it));
            if !self.wants(file) || attributes.next().is_none() {
                continue;
            }
            let is_quoted = |it: &TextRange| text[..it.start().into()].ends_with(['\'', '"']);
            for word in find_words(text, whole(text), self.name).filter(is_quoted) {
                let tree = self.trees.get(file);

                let id = StringLiteral::cast(tree.node_at(word.start())).filter(|it| it.content_range() == word);
                let attribute = id.and_then(|it| it.parent()).filter(|it| pwsh_commands::is_suppression(*it));
                let owner = attribute.and_then(|it| it.ancestors().find(|it| it.kind() != NodeKind::ParamBlock));
                if owner.is_some_and(|owner| writes.iter().any(|it| owner.range().contains_range(it.1))) {
                    self.add(file, word, Role::Read, Form::Text, None);
                }
            }
        }
    }

    fn variable_risks(&mut self, seed: UseId) {
        let (db, graph) = (self.db, self.graph);
        if seed.get(db).reach == Reach::Environment {
            self.found.risks.push(Risk::Environment);
        }
        let files = || {
            let is_exported = |it: &&UseId| {
                it.get(db).access == Access::Export || exporting_wildcard(db, graph, **it, self.name).is_some()
            };
            self.found.uses.iter().filter(is_exported).filter_map(|it| graph.id(it.file))
        };
        let of_exported_function = self.found.frames.iter().find_map(|&frame| {
            let (file, local) = graph.locate(frame)?;
            let index = graph
                .entry(file)
                .summary
                .definitions
                .iter()
                .position(|it| it.kind == DefinitionKind::Function(Some(local)))?;
            graph.is_exported(crate::graph::Def { file, index: index as u32 })?.then_some(file)
        });
        let exported = files().next().or(of_exported_function).map(|it| Risk::Exported(self.module_name(it)));
        self.found.risks.extend(exported);
        let owners: FxHashSet<_> = self.found.frames.iter().copied().collect();
        let is_shared_read = |it: &&UseId| {
            it.get(db).is_exposed
                && graph.id(it.file).is_some_and(|file| !owners.contains(&graph.frame_id(file, it.get(db).frame)))
        };
        let callers = |it: &&UseId| {
            graph.id(it.file).map_or(0, |file| graph.incoming(graph.frame_id(file, it.get(db).frame)).len())
        };
        if self.found.frames.len() > 1
            && let Some(read) = self
                .found
                .uses
                .iter()
                .filter(|it| it.get(db).is_exposed)
                .take(1000)
                .filter(is_shared_read)
                .max_by_key(callers)
                .filter(|it| callers(it) > 1)
        {
            let read = FileRange { file: read.file, range: read.get(db).range };
            self.found.risks.push(Risk::SharedRead { functions: self.found.frames.len(), read });
        }
    }
}

/// PowerShell or Pester reads these by name, even where they are parameters.
fn is_preference(name: &str) -> bool {
    name.eq_ignore_ascii_case("PesterPreference")
        || pwsh_catalog::variable(name).is_some_and(|it| {
            it.ends_with("Preference")
                || it.starts_with("PS")
                || it == "OFS"
                || it == "OutputEncoding"
                || it == "ErrorView"
        })
}
