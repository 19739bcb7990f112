//! Which modules there are, which files belong to each, and in which one each frame runs.

use pwsh_commands::wildcard::matches_path;
use rustc_hash::{FxHashMap, FxHashSet};

use super::loads::address;
use super::paths::{Paths, folder_of, folders_above, leaf_of, stem_of};
use super::{Entry, FileId, FrameId, Graph, ModuleId};
use crate::limits::SHARED_FROM;
use crate::name::Name;
use crate::summary::{DefinitionKind, FrameKind, LoadKind, LocalFrame, Sink, Source};

pub(crate) struct Module {
    /// Folded.
    pub(crate) name: String,
    /// Its `.psm1`, or else its manifest.
    pub(crate) main: FileId,
    pub(crate) manifests: Vec<FileId>,
    /// The frame, with no text, that stands for its scope.
    pub(crate) scope: FrameId,
    /// The files that run in its scope though nothing in it loads them.
    pub(super) joined: Vec<FileId>,
    /// The files that say what it exports.
    pub(crate) exporters: Vec<FileId>,
}

impl Module {
    /// The file whose name is the module's.
    pub(crate) fn namesake(&self) -> FileId {
        self.manifests.first().copied().unwrap_or(self.main)
    }
}

impl Graph {
    /// A module with no code of its own is put together by a build, from whatever defines something.
    pub(crate) fn is_built(&self, module: ModuleId) -> bool {
        let main = &self.entry(self.modules[module].main).summary;
        main.is_manifest || main.definitions.is_empty() && main.loads.is_empty()
    }
}

/// Scripts in such folders are no part of the module above them.
const FOLDERS_ASIDE: [&str; 7] = ["test", "tests", "tst", "example", "examples", "samples", "docs"];

pub(crate) fn is_a_folder_of_tests(name: &std::ffi::OsStr) -> bool {
    FOLDERS_ASIDE[..3].iter().any(|it| name.eq_ignore_ascii_case(it))
}

pub(super) fn find(graph: &mut Graph, paths: &Paths) {
    let ids = (0..graph.files.len()).map(FileId::new);
    for file in ids.clone().filter(|&it| paths.get(it).ends_with(".psm1")) {
        add_module(graph, paths, file);
    }
    for file in ids.clone() {
        if graph.entry(file).summary.is_manifest {
            add_manifest(graph, paths, file);
        }
    }
    // Of two modules that load the same file, the one with a manifest gets it.
    let mut by_rank: Vec<_> = (0..graph.modules.len()).map(ModuleId::new).collect();
    by_rank.sort_by_key(|&it| graph.modules[it].manifests.is_empty());
    let mut claimed = FxHashSet::default();
    for module in by_rank {
        claim_loaded(graph, module, graph.modules[module].joined.clone(), &mut claimed);
    }
    claim_by_folder(graph, paths, &mut claimed);
    for file in ids {
        let (entry, exports) = (graph.entry(file), &graph.entry(file).summary.exports);
        if let Some(module) = entry.module.filter(|_| exports.functions.is_some() || exports.variables.is_some()) {
            graph.modules[module].exporters.push(file);
        }
    }
    graph.sessions = sessions(graph, paths);
}

fn add_module(graph: &mut Graph, paths: &Paths, main: FileId) -> ModuleId {
    let (id, scope) = (ModuleId::new(graph.modules.len()), graph.new_frame());
    let name = stem_of(paths.get(main)).to_owned();
    graph.modules.push(Module { name, main, manifests: Vec::new(), scope, joined: vec![main], exporters: Vec::new() });
    graph.files[main].module = Some(id);
    id
}

fn add_manifest(graph: &mut Graph, paths: &Paths, manifest: FileId) {
    let targets = |kinds: &[LoadKind], extension| -> Vec<FileId> {
        let loads = graph.entry(manifest).loads().filter(|(load, _)| kinds.contains(&load.kind));
        loads
            .flat_map(|(_, targets)| targets.iter().copied())
            .filter(|&it| paths.get(it).ends_with(extension))
            .collect()
    };
    let root = targets(&[LoadKind::RootModule], ".psm1").first().and_then(|&it| graph.entry(it).module);
    let scripts = targets(&[LoadKind::RootModule, LoadKind::NestedModule], ".ps1");
    let id = root.unwrap_or_else(|| add_module(graph, paths, manifest));
    let module = &mut graph.modules[id];
    module.name = stem_of(paths.get(manifest)).to_owned();
    module.manifests.push(manifest);
    for file in scripts.into_iter().chain([manifest]) {
        if graph.files[file].module.is_none() {
            graph.files[file].module = Some(id);
            module.joined.push(file);
        }
    }
}

/// What a module's files dot-source belongs to it too. `claimed` holds the lists that have been gone through.
fn claim_loaded(graph: &mut Graph, module: ModuleId, mut pending: Vec<FileId>, claimed: &mut FxHashSet<usize>) {
    while let Some(file) = pending.pop() {
        let loads = graph.entry(file).loads();
        let dotted = loads.filter(|(load, targets)| load.kind == LoadKind::Dot && claimed.insert(address(targets)));
        for target in dotted.flat_map(|(_, targets)| targets.iter().copied()).collect::<Vec<_>>() {
            if graph.entry(target).module.is_none() {
                graph.files[target].module = Some(module);
                pending.push(target);
            }
        }
    }
}

/// Modules load their files in ways that cannot be followed, or a build joins them. So a file below a module's folder
/// that only defines things belongs to it.
fn claim_by_folder(graph: &mut Graph, paths: &Paths, claimed: &mut FxHashSet<usize>) {
    let mut by_folder = FxHashMap::<&str, (bool, bool, ModuleId)>::default();
    for (index, module) in graph.modules.iter().enumerate() {
        let folder = folder_of(paths.get(module.namesake()));
        let rank = (!module.manifests.is_empty(), leaf_of(folder) == module.name, ModuleId::new(index));
        by_folder.entry(folder).and_modify(|it| *it = rank.max(*it)).or_insert(rank);
    }
    for file in (0..graph.files.len()).map(FileId::new) {
        let (entry, path) = (graph.entry(file), paths.get(file));
        if entry.module.is_some() || entry.summary.is_test || !path.ends_with(".ps1") {
            continue;
        }
        let Some((folder, &(.., id))) = folders_above(path).find_map(|it| by_folder.get_key_value(it)) else {
            continue;
        };
        let is_aside = path[folder.len()..].split('/').any(|it| FOLDERS_ASIDE.contains(&it));
        let is_part = graph.is_built(id)
            && entry.summary.frames[0].signature.parameters().is_empty()
            && !entry.summary.definitions.is_empty()
            && folder_of(path) != *folder;
        if !is_aside && (entry.summary.only_defines || is_part) {
            graph.files[file].module = Some(id);
            graph.modules[id].joined.push(file);
            claim_loaded(graph, id, vec![file], claimed);
        }
    }
}

fn sessions(graph: &Graph, paths: &Paths) -> Vec<Option<ModuleId>> {
    // Projects wrap `InModuleScope` in functions of their own.
    let mut wrappers = FxHashMap::default();
    for entry in &graph.files {
        for flow in &entry.summary.flows {
            if let Sink::InModule(pattern) = &flow.sink {
                let mut definitions = entry.summary.definitions.iter();
                let wrapper = definitions.find(|it| it.kind == DefinitionKind::Function(Some(flow.frame)));
                wrappers.extend(wrapper.map(|it| it.name).zip(module_named(graph, paths, entry, pattern)));
            }
        }
    }
    let mut sessions = Vec::with_capacity(graph.owners.len());
    for entry in &graph.files {
        let sent = blocks_sent_to_modules(graph, paths, entry, &wrappers);
        for (frame, local) in entry.summary.frames.iter().zip(0..) {
            sessions.push(match &frame.kind {
                FrameKind::InModule(name) => module_named(graph, paths, entry, name),
                _ if local == 0 => entry.module,
                _ => sent.get(&local).copied().or(sessions[entry.frame_id(frame.parent)]),
            });
        }
    }
    sessions
}

/// The blocks that are given to such a wrapper, or are kept in a variable that is run inside a module.
fn blocks_sent_to_modules(
    graph: &Graph,
    paths: &Paths,
    entry: &Entry,
    wrappers: &FxHashMap<Name, ModuleId>,
) -> FxHashMap<LocalFrame, ModuleId> {
    let mut by_variable = FxHashMap::default();
    for flow in &entry.summary.flows {
        if let (Source::Variable { name, .. }, Sink::InModule(pattern)) = (flow.source, &flow.sink) {
            by_variable.extend(module_named(graph, paths, entry, pattern).map(|it| ((flow.frame, name), it)));
        }
    }
    let sent = entry.summary.flows.iter().filter_map(|flow| match (flow.source, &flow.sink) {
        (Source::Block(block), Sink::Argument { command, .. }) => Some((block, *wrappers.get(command.as_ref()?)?)),
        (Source::Block(block), Sink::Variable { name, .. }) => Some((block, *by_variable.get(&(flow.frame, *name))?)),
        _ => None,
    });
    sent.collect()
}

/// Of the modules whose name fits: the one that a test is named after, one that it imports, or else the nearest.
fn module_named(graph: &Graph, paths: &Paths, from: &Entry, pattern: &str) -> Option<ModuleId> {
    let fits = |module: &Module| matches_path(pattern, &module.name);
    let fitting = || graph.modules.iter().filter(|it| fits(it)).map(|it| it.main);
    let tested = fitting().find(|&it| graph.entry(it).subject == from.subject);
    let imported = || {
        let loaded = from.targets.iter().flat_map(|it| it.iter().take(SHARED_FROM));
        loaded.copied().find(|&it| graph.entry(it).module.is_some_and(|it| fits(&graph.modules[it])))
    };
    graph.entry(tested.or_else(imported).or_else(|| paths.nearest(from.id, fitting()))?).module
}
