//! Which modules there are, and which files belong to each.

use rustc_hash::FxHashMap;

use super::paths::{Paths, folder_of, folders_above, leaf_of, stem_of};
use super::{FileId, FrameId, Graph, ModuleId};
use crate::pattern;
use crate::summary::{DefinitionKind, Exports, FrameKind, LoadKind, Sink, Source};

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

impl Graph {
    /// The patterns of each manifest, and then those of all `Export-ModuleMember`s together. A name must fit each list.
    pub(crate) fn export_lists(
        &self,
        module: ModuleId,
        list: fn(&Exports) -> &Option<Vec<Box<str>>>,
    ) -> Vec<Vec<(FileId, &str)>> {
        let module = &self.modules[module as usize];
        let patterns = |file: FileId| {
            list(&self.entry(file).summary.exports).as_ref().map(|it| it.iter().map(move |it| (file, &**it)))
        };
        let (manifests, scripts): (Vec<FileId>, Vec<FileId>) =
            module.exporters.iter().partition(|&&it| self.entry(it).summary.is_manifest);
        let mut lists: Vec<Vec<_>> = manifests.into_iter().filter_map(patterns).map(Iterator::collect).collect();
        let mut in_scripts = scripts.into_iter().filter_map(patterns).peekable();
        if in_scripts.peek().is_some() {
            lists.push(in_scripts.flatten().collect());
        }
        lists
    }

    pub(crate) fn wildcard_for_variable(&self, module: ModuleId, name: &str) -> Option<(FileId, &str)> {
        let scripts = self.modules[module as usize].exporters.iter().filter(|&&it| !self.entry(it).summary.is_manifest);
        let mut patterns = scripts
            .flat_map(|&file| self.entry(file).summary.exports.variables.iter().flatten().map(move |it| (file, &**it)));
        patterns.find(|it| pattern::is_pattern(it.1) && pattern::matches(it.1, name))
    }
}

pub(super) fn find(graph: &mut Graph, paths: &Paths) {
    let ids = 0..graph.files.len() as FileId;
    for file in ids.clone().filter(|&it| paths.get(it).ends_with(".psm1")) {
        add_module(graph, paths, file);
    }
    for file in ids.clone() {
        if graph.entry(file).summary.is_manifest {
            add_manifest(graph, paths, file);
        }
    }
    // Of two modules that load the same file, the one with a manifest gets it.
    let mut by_rank: Vec<_> = (0..graph.modules.len()).collect();
    by_rank.sort_by_key(|&it| graph.modules[it].manifests.is_empty());
    for module in by_rank {
        let roots = graph.modules[module].joined.clone();
        claim_loaded(graph, module as ModuleId, roots);
    }
    claim_by_folder(graph, paths);
    for file in ids {
        let (entry, exports) = (graph.entry(file), &graph.entry(file).summary.exports);
        if let Some(module) = entry.module.filter(|_| exports.functions.is_some() || exports.variables.is_some()) {
            graph.modules[module as usize].exporters.push(file);
        }
    }
    assign_sessions(graph, paths);
}

fn add_module(graph: &mut Graph, paths: &Paths, main: FileId) -> ModuleId {
    let (id, scope) = (graph.modules.len() as ModuleId, graph.new_frame());
    let name = stem_of(paths.get(main)).to_owned();
    graph.modules.push(Module { name, main, manifests: Vec::new(), scope, joined: vec![main], exporters: Vec::new() });
    graph.files[main as usize].module = Some(id);
    id
}

fn add_manifest(graph: &mut Graph, paths: &Paths, manifest: FileId) {
    let entry = graph.entry(manifest);
    let targets = |kinds: &[LoadKind]| -> Vec<FileId> {
        let loads = entry.summary.loads.iter().zip(&entry.loads).filter(|it| kinds.contains(&it.0.kind));
        loads.flat_map(|it| it.1).copied().collect()
    };
    let root = targets(&[LoadKind::RootModule]).into_iter().find(|&it| paths.get(it).ends_with(".psm1"));
    let scripts = targets(&[LoadKind::RootModule, LoadKind::NestedModule])
        .into_iter()
        .filter(|&it| paths.get(it).ends_with(".ps1"));
    let scripts: Vec<_> = scripts.collect();
    let id = root.and_then(|it| graph.entry(it).module).unwrap_or_else(|| add_module(graph, paths, manifest));
    let module = &mut graph.modules[id as usize];
    module.name = stem_of(paths.get(manifest)).to_owned();
    module.manifests.push(manifest);
    for file in scripts.into_iter().chain([manifest]) {
        if *graph.files[file as usize].module.get_or_insert(id) == id && !module.joined.contains(&file) {
            module.joined.push(file);
        }
    }
}

/// What a module's files dot-source belongs to it too.
fn claim_loaded(graph: &mut Graph, module: ModuleId, mut pending: Vec<FileId>) {
    while let Some(file) = pending.pop() {
        let entry = graph.entry(file);
        let dotted = entry.summary.loads.iter().zip(&entry.loads).filter(|it| it.0.kind == LoadKind::Dot);
        for target in dotted.flat_map(|it| it.1).copied().collect::<Vec<_>>() {
            if graph.entry(target).module.is_none() {
                graph.files[target as usize].module = Some(module);
                pending.push(target);
            }
        }
    }
}

/// Modules load their files in ways that cannot be followed, or a build joins them. So a file below a module's folder
/// that only defines things belongs to it.
fn claim_by_folder(graph: &mut Graph, paths: &Paths) {
    let mut by_folder = FxHashMap::<&str, (bool, bool, ModuleId)>::default();
    for (module, id) in graph.modules.iter().zip(0..) {
        let folder = folder_of(paths.get(module.manifests.first().copied().unwrap_or(module.main)));
        let rank = (!module.manifests.is_empty(), leaf_of(folder) == module.name, id);
        by_folder.entry(folder).and_modify(|it| *it = rank.max(*it)).or_insert(rank);
    }
    for file in 0..graph.files.len() as FileId {
        let (entry, path) = (graph.entry(file), paths.get(file));
        if entry.module.is_some() || entry.summary.is_test || !path.ends_with(".ps1") {
            continue;
        }
        let Some((folder, &(.., id))) = folders_above(path).find_map(|it| by_folder.get_key_value(it)) else {
            continue;
        };
        let is_aside = path[folder.len()..]
            .split('/')
            .any(|it| ["test", "tests", "tst", "example", "examples", "samples", "docs"].contains(&it));
        // A module with no code of its own is put together by a build, from whatever defines something.
        let main = graph.entry(graph.modules[id as usize].main);
        let is_built = main.summary.is_manifest || main.summary.definitions.is_empty() && main.summary.loads.is_empty();
        let is_part = is_built
            && entry.summary.frames[0].signature.parameters().is_empty()
            && !entry.summary.definitions.is_empty()
            && folder_of(path) != *folder;
        if !is_aside && (entry.summary.only_defines || is_part) {
            graph.files[file as usize].module = Some(id);
            graph.modules[id as usize].joined.push(file);
            claim_loaded(graph, id, vec![file]);
        }
    }
}

fn assign_sessions(graph: &mut Graph, paths: &Paths) {
    // Projects wrap `InModuleScope` in functions of their own.
    let mut wrappers = FxHashMap::default();
    for (entry, file) in graph.files.iter().zip(0..) {
        for flow in &entry.summary.flows {
            if let Sink::InModule(pattern) = &flow.sink {
                let wrapper =
                    entry.summary.definitions.iter().find(|it| it.kind == DefinitionKind::Function(Some(flow.frame)));
                wrappers.extend(wrapper.map(|it| it.name).zip(module_named(graph, paths, file, pattern)));
            }
        }
    }
    let mut sessions = Vec::with_capacity(graph.owners.len());
    for (entry, file) in graph.files.iter().zip(0..) {
        let wrapped = entry.summary.flows.iter().filter_map(|it| match (it.source, &it.sink) {
            (Source::Block(block), Sink::Argument { command, .. }) => Some((block, *wrappers.get(command)?)),
            _ => None,
        });
        let wrapped: FxHashMap<_, _> = wrapped.collect();
        for (frame, local) in entry.summary.frames.iter().zip(0..) {
            sessions.push(match &frame.kind {
                FrameKind::InModule(name) => module_named(graph, paths, file, name),
                _ if local == 0 => entry.module,
                _ => wrapped.get(&local).copied().or(sessions[(entry.base + frame.parent) as usize]),
            });
        }
    }
    graph.sessions = sessions;
}

/// Of the modules whose name fits: the one that a test is named after, one that it imports, or else the nearest.
fn module_named(graph: &Graph, paths: &Paths, from: FileId, pattern: &str) -> Option<ModuleId> {
    let fits = |it: &&Module| pattern::matches(pattern, &it.name);
    let mut imported = graph.entry(from).loads.iter().flatten().filter_map(|&it| graph.entry(it).module);
    let tested =
        || graph.modules.iter().filter(fits).find(|it| graph.entry(it.main).subject == graph.entry(from).subject);
    let tested = || graph.entry(tested()?.main).module;
    tested().or_else(|| imported.find(|&it| fits(&&graph.modules[it as usize]))).or_else(|| {
        let nearest = paths.nearest(from, graph.modules.iter().filter(fits).map(|it| it.main));
        graph.entry(*nearest.first()?).module
    })
}
