//! Who loads and who runs whom, across the workspace. It is built from summaries alone, so typing seldom rebuilds it.

mod blocks;
mod calls;
mod commands;
mod modules;
mod nested;
mod paths;
mod programs;

use std::sync::Arc;

use calls::calls_named;
pub(crate) use commands::{Def, Definitions, Resolution, Resolver, Way};
pub(crate) use modules::Module;
use pwsh_db::{Db, File};
use rustc_hash::FxHashMap;

use crate::name::Name;
use crate::summary::{CallKind, Frame, FrameKind, LocalFrame, Mode, Summary};

/// A file's position in the workspace's list.
pub(crate) type FileId = u32;
/// The frames of all files, one file after another, and then those that have no text.
pub(crate) type FrameId = u32;
pub(crate) type ModuleId = u32;

/// Not compared: it is large, and is rebuilt only when a summary has changed.
#[salsa::tracked(returns(ref), no_eq)]
pub(crate) fn graph(db: &dyn Db) -> Graph {
    let (mut graph, paths) = (Graph::default(), paths::paths(db));
    for (file, summary) in crate::index::summaries_for_graph(db) {
        let (id, base) = (graph.files.len() as FileId, graph.owners.len() as FrameId);
        graph.owners.resize(graph.owners.len() + summary.frames.len(), id);
        graph.ids.insert(*file, id);
        graph.all_scope.extend(&summary.all_scope);
        graph.files.push(Entry {
            file: *file,
            summary: summary.clone(),
            base,
            module: None,
            loads: Vec::new(),
            is_loaded: false,
            subject: paths.subject(id),
        });
    }
    graph.frame_count = graph.owners.len() as u32;
    paths.resolve_loads(&mut graph.files);
    modules::find(&mut graph, paths);
    graph.programs = programs::Programs::new(&graph);
    graph.definitions = Definitions::new(&graph, paths);
    calls::link(&mut graph);
    graph.add_shortcuts();
    graph
}

#[derive(Default)]
pub(crate) struct Graph {
    pub(crate) files: Vec<Entry>,
    ids: FxHashMap<File, FileId>,
    /// The file of each frame that has one.
    owners: Vec<FileId>,
    frame_count: u32,
    pub(crate) modules: Vec<Module>,
    /// The module in which each frame of a file runs.
    sessions: Vec<Option<ModuleId>>,
    programs: programs::Programs,
    pub(crate) definitions: Definitions,
    edges: Edges,
    /// The files of functions that are called with `.`, whose locals outlive the call.
    pub(crate) dotted_files: Vec<FileId>,
    /// For each frame, whether it dot-sources another or is dot-sourced.
    shares_scope: Vec<bool>,
    /// For each frame, whether it may run in a block that a module has been given.
    below_a_module: Vec<bool>,
    /// The variables that a child scope assigns in its caller's.
    pub(crate) all_scope: Vec<Name>,
    /// The files that name a command without calling it.
    pub(crate) named_in: FxHashMap<Name, Vec<FileId>>,
}

pub(crate) struct Entry {
    pub(crate) file: File,
    pub(crate) summary: Arc<Summary>,
    pub(crate) base: FrameId,
    pub(crate) module: Option<ModuleId>,
    /// The files that each load of the summary names.
    pub(crate) loads: Vec<Vec<FileId>>,
    is_loaded: bool,
    /// Its name without the extension. `X.Tests.ps1` has that of what it tests, `X`.
    pub(crate) subject: Name,
}

/// A way into a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Edge {
    pub(crate) to: FrameId,
    pub(crate) from: FrameId,
    pub(crate) site: Name,
    pub(crate) mode: Mode,
    /// Whose callers come next: `from`, unless the edge stands for one particular call of it.
    pub(crate) then: FrameId,
    pub(crate) arguments: Passing,
    /// The command only becomes a value there, which something else may run.
    is_reference: bool,
}

/// Whether the arguments at an edge's site go to the parameters of its frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Passing {
    No,
    Perhaps,
    Yes,
}

impl Edge {
    fn new(from: FrameId, to: FrameId, site: Name, mode: Mode) -> Self {
        Self { to, from, site, mode, then: from, arguments: Passing::No, is_reference: false }
    }
}

#[derive(Default)]
struct Edges {
    /// Sorted by `to`.
    all: Vec<Edge>,
    incoming: Vec<u32>,
    /// Indexes into `all`, sorted by `from`.
    by_source: Vec<u32>,
    outgoing: Vec<u32>,
}

impl Edges {
    fn new(edges: Vec<Edge>, frame_count: u32) -> Self {
        let (order, incoming) = group_by(&edges, frame_count, |it| it.to);
        let all: Vec<_> = order.iter().map(|&it| edges[it as usize]).collect();
        let (by_source, outgoing) = group_by(&all, frame_count, |it| it.from);
        Self { all, incoming, by_source, outgoing }
    }
}

/// A counting sort: the items' indexes in order, and where each key starts among them.
pub(crate) fn group_by<T>(items: &[T], key_count: u32, key: impl Fn(&T) -> u32) -> (Vec<u32>, Vec<u32>) {
    let mut starts = vec![0; key_count as usize + 1];
    items.iter().for_each(|it| starts[key(it) as usize] += 1);
    let mut total = 0;
    for start in &mut starts {
        total += *start;
        *start = total;
    }
    let mut order = vec![0; items.len()];
    for (index, item) in items.iter().enumerate().rev() {
        starts[key(item) as usize] -= 1;
        order[starts[key(item) as usize] as usize] = index as u32;
    }
    (order, starts)
}

impl Graph {
    pub(crate) fn id(&self, file: File) -> Option<FileId> {
        self.ids.get(&file).copied()
    }

    pub(crate) fn entry(&self, file: FileId) -> &Entry {
        &self.files[file as usize]
    }

    pub(crate) fn frame_id(&self, file: FileId, frame: LocalFrame) -> FrameId {
        self.entry(file).base + frame
    }

    /// `None` for a frame with no text.
    pub(crate) fn locate(&self, frame: FrameId) -> Option<(FileId, LocalFrame)> {
        self.owners.get(frame as usize).map(|&file| (file, frame - self.entry(file).base))
    }

    pub(crate) fn frame(&self, frame: FrameId) -> Option<&Frame> {
        self.locate(frame).map(|(file, local)| &self.entry(file).summary.frames[local as usize])
    }

    /// The frame in whose text it stands.
    pub(crate) fn parent(&self, frame: FrameId) -> Option<FrameId> {
        let (file, local) = self.locate(frame).filter(|it| it.1 != 0)?;
        Some(self.frame_id(file, self.entry(file).summary.frames[local as usize].parent))
    }

    pub(crate) fn session(&self, frame: FrameId) -> Option<ModuleId> {
        self.sessions.get(frame as usize).copied().flatten()
    }

    pub(crate) fn module_of_scope(&self, frame: FrameId) -> Option<&Module> {
        self.modules.get(frame.checked_sub(self.owners.len() as u32)? as usize)
    }

    pub(crate) fn incoming(&self, frame: FrameId) -> &[Edge] {
        let starts = &self.edges.incoming;
        &self.edges.all[starts[frame as usize] as usize..starts[frame as usize + 1] as usize]
    }

    pub(crate) fn outgoing(&self, frame: FrameId) -> impl Iterator<Item = &Edge> {
        let starts = &self.edges.outgoing;
        let indexes = &self.edges.by_source[starts[frame as usize] as usize..starts[frame as usize + 1] as usize];
        indexes.iter().map(|&it| &self.edges.all[it as usize])
    }

    /// Whether the two files are joined by loads, imports or a module.
    pub(crate) fn are_related(&self, a: FileId, b: FileId) -> bool {
        self.programs.component(a) == self.programs.component(b)
    }

    /// Whether the top-level code of the two files may run in one scope.
    pub(crate) fn share_a_scope(&self, a: FileId, b: FileId) -> bool {
        self.programs.share_a_scope(a, b)
    }

    pub(crate) fn shares_its_scope(&self, frame: FrameId) -> bool {
        self.shares_scope[frame as usize]
    }

    pub(crate) fn is_below_a_module(&self, frame: FrameId) -> bool {
        self.below_a_module[frame as usize]
    }

    /// The files that may hold a command's name. The graph does not know all that an open file calls.
    pub(crate) fn files_naming<'a>(&'a self, db: &'a dyn Db, name: Name) -> impl Iterator<Item = (&'a Entry, FileId)> {
        self.files.iter().zip(0..).filter(move |it| !calls_named(self, it.1, name).is_empty() || it.0.file.is_open(db))
    }

    /// What the resolver asks of every frame, answered once.
    fn add_shortcuts(&mut self) {
        self.shares_scope = vec![false; self.frame_count as usize];
        let mut pending = Vec::new();
        for edge in &self.edges.all {
            if matches!(edge.mode, Mode::Dot | Mode::MaybeDot) {
                (self.shares_scope[edge.from as usize], self.shares_scope[edge.to as usize]) = (true, true);
                let is_function = self.frame(edge.to).is_some_and(|it| it.kind == FrameKind::Function);
                self.dotted_files.extend(self.locate(edge.to).filter(|_| is_function).map(|it| it.0));
            }
            pending.extend((edge.mode == Mode::Foreign).then_some(edge.to));
        }
        self.dotted_files.dedup();
        let mut below = vec![false; self.frame_count as usize];
        while let Some(frame) = pending.pop() {
            if !std::mem::replace(&mut below[frame as usize], true) {
                let calls =
                    self.outgoing(frame).filter(|it| matches!(it.mode, Mode::Child | Mode::Dot | Mode::MaybeDot));
                pending.extend(calls.map(|it| it.to));
            }
        }
        self.below_a_module = below;
        for (entry, file) in self.files.iter().zip(0..).filter(|it| !it.0.summary.is_manifest) {
            for call in entry.summary.calls.iter().filter(|it| matches!(it.kind, CallKind::Take | CallKind::Name)) {
                let files = self.named_in.entry(call.name).or_default();
                files.extend((files.last() != Some(&file)).then_some(file));
            }
        }
    }

    fn new_frame(&mut self) -> FrameId {
        self.frame_count += 1;
        self.frame_count - 1
    }
}
