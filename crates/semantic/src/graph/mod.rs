//! Who loads and who runs whom, across the workspace. It is built from summaries alone, so typing seldom rebuilds it.
//!
//! Where many frames lead to the same many, they do so through a *relay*: a frame with no text, which keeps the number
//! of edges in proportion to the workspace.

mod blocks;
mod calls;
mod candidates;
mod computed;
mod definitions;
mod edges;
mod exports;
mod ids;
mod loads;
mod modules;
mod nested;
mod paths;
mod programs;
mod resolver;
mod shared_sets;

use std::mem::{Discriminant, discriminant};
use std::sync::Arc;

pub(crate) use definitions::{Def, Definitions};
use edges::Edges;
pub(crate) use edges::{Edge, Passing};
pub(crate) use exports::Export;
pub(crate) use ids::{FileId, FrameId, ModuleId};
pub(crate) use modules::{Module, is_a_folder_of_tests};
use pwsh_db::{Db, File};
pub(crate) use resolver::{Resolution, Resolver, Target, Way};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::index::Summarized;
use crate::name::Name;
use crate::summary::{Call, CallKind, Frame, FrameKind, Load, LoadKind, LocalFrame, Mode, SiteKey, Summary};

/// Not compared: it is large, and is rebuilt only when a summary has changed.
#[salsa::tracked(returns(ref), no_eq)]
pub(crate) fn graph(db: &dyn Db) -> Graph {
    let (mut graph, paths) = (Graph::default(), paths::paths(db));
    for Summarized { file, summary } in crate::index::summaries_for_graph(db) {
        let (id, top) = (FileId::new(graph.files.len()), FrameId::new(graph.owners.len()));
        graph.owners.resize(graph.owners.len() + summary.frames.len(), id);
        graph.kinds.extend(summary.frames.iter().map(|it| discriminant(&it.kind)));
        graph.ids.insert(*file, id);
        graph.all_scope.extend(&summary.all_scope);
        graph.members.extend(&summary.members);
        graph.files.push(Entry {
            id,
            file: *file,
            summary: summary.clone(),
            top,
            module: None,
            targets: Vec::new(),
            is_dot_sourced: false,
            subject: paths.subject(id),
        });
    }
    graph.frame_count = graph.owners.len();
    loads::resolve(db, paths, &mut graph.files);
    modules::find(&mut graph, paths);
    db.unwind_if_revision_cancelled();
    graph.programs = programs::Programs::new(&graph);
    graph.definitions = Definitions::new(&graph, paths);
    calls::link(db, &mut graph);
    graph.add_shortcuts();
    graph
}

#[derive(Default)]
pub(crate) struct Graph {
    pub(crate) files: Vec<Entry>,
    ids: FxHashMap<File, FileId>,
    /// The file of each frame that has one.
    owners: Vec<FileId>,
    /// Those of the same frames. A search asks them of thousands, and the summaries are far apart in memory.
    kinds: Vec<Discriminant<FrameKind>>,
    frame_count: usize,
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
    /// Those of all classes and enums.
    members: FxHashSet<Name>,
    /// The files that name a command without calling it.
    named_in: FxHashMap<Name, Vec<FileId>>,
}

/// Files in the workspace's order. Loads that name the same many files share one list.
pub(crate) type FileSet = Arc<[FileId]>;

/// One file.
pub(crate) struct Entry {
    pub(crate) id: FileId,
    pub(crate) file: File,
    pub(crate) summary: Arc<Summary>,
    /// The frame of its top-level code.
    pub(crate) top: FrameId,
    pub(crate) module: Option<ModuleId>,
    /// The files that each load of the summary names.
    pub(crate) targets: Vec<FileSet>,
    pub(crate) is_dot_sourced: bool,
    /// Its name without the extension. `X.Tests.ps1` has that of what it tests, `X`.
    pub(crate) subject: Name,
}

impl Entry {
    pub(crate) fn frame_id(&self, local: LocalFrame) -> FrameId {
        FrameId::new(self.top.index() + local as usize)
    }

    pub(crate) fn frames(&self) -> impl Iterator<Item = (FrameId, &Frame)> {
        self.summary.frames.iter().zip(0..).map(|(frame, local)| (self.frame_id(local), frame))
    }

    pub(crate) fn loads(&self) -> impl Iterator<Item = (&Load, &FileSet)> {
        self.summary.loads.iter().zip(&self.targets)
    }

    pub(crate) fn calls_named(&self, name: Name) -> &[Call] {
        let calls = &self.summary.calls;
        let from = calls.partition_point(|it| it.name < name);
        &calls[from..from + calls[from..].partition_point(|it| it.name == name)]
    }

    /// A module's part, a file that others load, or one that only defines things.
    pub(crate) fn is_library(&self) -> bool {
        self.module.is_some() || self.is_dot_sourced || self.summary.only_defines && !self.summary.is_test
    }
}

impl Graph {
    /// Whether a script dot-sources a path that is not known, and the other is a library that nothing is seen to load.
    pub(crate) fn may_load(&self, loader: &Entry, other: &Entry) -> bool {
        let is_a_script = |it: &Entry| it.module.is_none() && !it.summary.is_test;
        let is_a_library = !other.is_dot_sourced
            && !other.summary.definitions.is_empty()
            && other.summary.frames[0].parameter_names.is_empty();
        let dots_unknown = |it: &Entry| {
            it.loads().any(|(load, targets)| {
                load.kind == LoadKind::Dot && load.frame == 0 && (targets.is_empty() || load.is_partial)
            })
        };
        // That it belongs to a module is only a guess from its folder.
        let is_a_part = other.module.is_some_and(|it| self.modules[it].main != other.id);
        is_a_script(loader)
            && (is_a_script(other) || is_a_part)
            && is_a_library
            && dots_unknown(loader)
            && !dots_unknown(other)
    }

    pub(crate) fn id(&self, file: File) -> Option<FileId> {
        self.ids.get(&file).copied()
    }

    pub(crate) fn entry(&self, file: FileId) -> &Entry {
        &self.files[file]
    }

    pub(crate) fn entry_for(&self, file: File) -> Option<&Entry> {
        self.id(file).map(|it| self.entry(it))
    }

    pub(crate) fn owner(&self, frame: FrameId) -> Option<FileId> {
        self.owners.get(frame.index()).copied()
    }

    /// The file in which a frame is written. `None` for a frame with no text.
    pub(crate) fn home(&self, frame: FrameId) -> Option<&Entry> {
        self.owner(frame).map(|it| self.entry(it))
    }

    /// A frame's file, and its number there.
    pub(crate) fn locate(&self, frame: FrameId) -> Option<(&Entry, LocalFrame)> {
        self.home(frame).map(|entry| (entry, (frame.index() - entry.top.index()) as LocalFrame))
    }

    pub(crate) fn frame(&self, frame: FrameId) -> Option<&Frame> {
        self.locate(frame).map(|(entry, local)| &entry.summary.frames[local as usize])
    }

    pub(crate) fn kind(&self, frame: FrameId) -> Option<&FrameKind> {
        self.frame(frame).map(|it| &it.kind)
    }

    /// What the kind holds is not compared.
    #[inline]
    pub(crate) fn is(&self, frame: FrameId, kind: FrameKind) -> bool {
        self.kinds.get(frame.index()) == Some(&discriminant(&kind))
    }

    /// The command for which a frame is a mock.
    pub(crate) fn mocked_by(&self, frame: FrameId) -> Option<&str> {
        match self.is(frame, FrameKind::Mock(Box::default())).then(|| self.kind(frame))?? {
            FrameKind::Mock(command) => Some(command),
            _ => None,
        }
    }

    pub(crate) fn is_in_a_test(&self, frame: FrameId) -> bool {
        self.home(frame).is_some_and(|it| it.summary.is_test)
    }

    /// The frame in whose text it stands.
    pub(crate) fn parent(&self, frame: FrameId) -> Option<FrameId> {
        let (entry, local) = self.locate(frame)?;
        (local != 0).then(|| entry.frame_id(entry.summary.frames[local as usize].parent))
    }

    /// The frame, and then those in whose text it stands.
    pub(crate) fn around(&self, frame: FrameId) -> impl Iterator<Item = FrameId> + Clone {
        std::iter::successors(Some(frame), |&it| self.parent(it))
    }

    /// The module in which a frame runs.
    pub(crate) fn session(&self, frame: FrameId) -> Option<ModuleId> {
        self.sessions.get(frame.index()).copied().flatten()
    }

    /// The module whose scope a frame stands for.
    pub(crate) fn module_of_scope(&self, frame: FrameId) -> Option<ModuleId> {
        frame.index().checked_sub(self.owners.len()).filter(|&it| it < self.modules.len()).map(ModuleId::new)
    }

    pub(crate) fn incoming(&self, frame: FrameId) -> &[Edge] {
        self.edges.incoming(frame)
    }

    pub(crate) fn outgoing(&self, frame: FrameId) -> impl Iterator<Item = &Edge> {
        self.edges.outgoing(frame)
    }

    pub(crate) fn has_member(&self, name: Name) -> bool {
        self.members.contains(&name)
    }

    /// The calls whose arguments go to a frame.
    pub(crate) fn calls_of(&self, frame: FrameId) -> impl Iterator<Item = &Edge> {
        let direct = self.incoming(frame).iter().filter(|it| it.arguments != Passing::No);
        direct.flat_map(|edge| self.through_relay(edge)).filter(|it| it.arguments != Passing::No)
    }

    /// The edge itself or, if it comes from a relay, those into the relay.
    pub(crate) fn through_relay<'a>(&'a self, edge: &'a Edge) -> &'a [Edge] {
        if self.home(edge.from).is_some() { std::slice::from_ref(edge) } else { self.incoming(edge.from) }
    }

    /// The frames that get the arguments at a site.
    pub(crate) fn callees(&self, frame: FrameId, site: impl Into<SiteKey>) -> Vec<FrameId> {
        let mut found = Vec::new();
        for edge in self.edges.outgoing_at(frame, site.into()).filter(|it| it.arguments != Passing::No) {
            match self.home(edge.to) {
                Some(_) => found.push(edge.to),
                None => found.extend(self.outgoing(edge.to).map(|it| it.to)),
            }
        }
        found
    }

    /// Those out of a frame that are taken at one site.
    pub(crate) fn outgoing_at(&self, frame: FrameId, site: SiteKey) -> impl Iterator<Item = &Edge> {
        self.edges.outgoing_at(frame, site)
    }

    /// Whether the two files are joined by loads, imports or a module.
    pub(crate) fn are_related(&self, a: FileId, b: FileId) -> bool {
        self.programs.component(a) == self.programs.component(b)
    }

    /// Whether the top-level code of the two files may run in one scope.
    pub(crate) fn share_a_scope(&self, a: FileId, b: FileId) -> bool {
        self.programs.share_a_scope(a, b)
    }

    /// Whether something that shares the file's scope dot-sources code that is not known.
    pub(crate) fn loads_unknown(&self, file: FileId) -> bool {
        self.programs.loads_unknown(file)
    }

    /// Whether a script that nothing runs imports a module. Started with `-File`, its scope is the global one.
    pub(crate) fn starts_a_module(&self, script: &Entry) -> bool {
        self.outgoing_at(script.top, SiteKey::End).any(|it| self.module_of_scope(it.to).is_some())
    }

    /// Whether anything is seen to load or run a file.
    pub(crate) fn is_loaded(&self, script: &Entry) -> bool {
        self.incoming(script.top).iter().any(|it| it.mode.is_known())
    }

    pub(crate) fn shares_its_scope(&self, frame: FrameId) -> bool {
        self.shares_scope[frame]
    }

    pub(crate) fn is_below_a_module(&self, frame: FrameId) -> bool {
        self.below_a_module[frame]
    }

    /// The files that may hold a command's name. The graph does not know all that an open file calls.
    pub(crate) fn files_naming<'a>(&'a self, db: &'a dyn Db, name: Name) -> impl Iterator<Item = &'a Entry> {
        self.files.iter().filter(move |it| !it.calls_named(name).is_empty() || it.file.is_open(db))
    }

    /// The files that name a command without calling it, in the workspace's order.
    pub(crate) fn named_in(&self, command: Name) -> &[FileId] {
        self.named_in.get(&command).map_or(&[], |it| it)
    }

    /// What is asked of every frame, answered once.
    fn add_shortcuts(&mut self) {
        self.shares_scope = vec![false; self.frame_count];
        let mut pending = Vec::new();
        for edge in &self.edges.all {
            if matches!(edge.mode, Mode::Dot | Mode::MaybeDot) {
                (self.shares_scope[edge.from], self.shares_scope[edge.to]) = (true, true);
                if self.is(edge.to, FrameKind::Function) {
                    self.dotted_files.push(self.owners[edge.to]);
                }
            }
            pending.extend((edge.mode == Mode::Foreign).then_some(edge.to));
        }
        self.dotted_files.dedup();
        let mut below = vec![false; self.frame_count];
        while let Some(frame) = pending.pop() {
            if !std::mem::replace(&mut below[frame], true) {
                pending.extend(self.outgoing(frame).filter(|it| it.mode.shows_variables()).map(|it| it.to));
            }
        }
        self.below_a_module = below;
        for entry in self.files.iter().filter(|it| !it.summary.is_manifest) {
            for call in entry.summary.calls.iter().filter(|it| !matches!(it.kind, CallKind::Run | CallKind::Dot)) {
                let files = self.named_in.entry(call.name).or_default();
                files.extend((files.last() != Some(&entry.id)).then_some(entry.id));
            }
        }
    }

    fn new_frame(&mut self) -> FrameId {
        self.frame_count += 1;
        FrameId::new(self.frame_count - 1)
    }
}
