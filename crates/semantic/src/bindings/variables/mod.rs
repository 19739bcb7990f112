//! Which uses of one name are one variable.
//!
//! A variable is a scope's own writes, every read that they reach, and every other variable that reaches one of those
//! reads. Each name is resolved by itself: `frames` finds what each frame may have assigned at a point, `callers`
//! follows the reads that a frame leaves open up the call graph, and `free` goes on where that finds no answer.

mod callers;
mod frames;
mod free;
mod result;

use std::sync::Arc;

use pwsh_db::{Db, File, FileRange, Workspace};
use rustc_hash::{FxHashMap, FxHashSet};

use self::callers::{Follow, OpenRead};
use self::frames::{FrameState, Node};
pub(crate) use self::result::Bindings;
use crate::graph::{FileId, FrameId, Graph, graph};
use crate::name::{Name, Space};
use crate::scopes::{Access, Point, Reach, ScopeTree, Use, scope_tree};
use crate::sets::DisjointSets;
use crate::summary::LocalFrame;

/// One of a scope tree's uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct UseId {
    pub(crate) file: File,
    pub(crate) index: u32,
}

impl UseId {
    pub(crate) fn get(self, db: &dyn Db) -> &Use {
        &scope_tree(db, self.file).uses[self.index as usize]
    }
}

/// The uses of a name that reach beyond their frames, and all others in the frames that they touch.
#[salsa::tracked(returns(clone), lru = 256)]
fn shared_bindings(db: &dyn Db, _: Workspace, name: Name) -> Arc<Bindings> {
    resolve_shared(db, name)
}

/// The same, by the index of the name's first use. salsa keeps each key for ever, and a user types many names.
#[salsa::tracked(returns(clone), lru = 256)]
fn typed_bindings(db: &dyn Db, file: File, index: u32) -> Option<Arc<Bindings>> {
    scope_tree(db, file).uses.get(index as usize).map(|it| resolve_shared(db, it.name))
}

fn resolve_shared(db: &dyn Db, name: Name) -> Arc<Bindings> {
    let mut resolver = Resolver::new(db, name);
    resolver.add_shared_frames();
    resolver.resolve();
    Arc::new(resolver.finish())
}

fn cached_bindings(db: &dyn Db, file: File, name: Name) -> Arc<Bindings> {
    let may_be_half_typed = file.is_open(db) && crate::index::files_sharing(db, name).iter().all(|it| *it == file);
    let typed = may_be_half_typed.then(|| typed_bindings(db, file, scope_tree(db, file).uses_of(name).start as u32));
    typed.flatten().unwrap_or_else(|| shared_bindings(db, Workspace::get(db), name))
}

/// The `Export-ModuleMember` wildcard that would export this write's variable under a name, and its file.
pub(crate) fn exporting_wildcard<'g>(
    db: &dyn Db,
    graph: &'g Graph,
    write: UseId,
    name: &str,
) -> Option<(FileId, &'g str)> {
    let found = write.get(db);
    let is_of_module = found.access.writes() && found.is_of_script_scope();
    graph.wildcard_for_variable(graph.entry(graph.id(write.file).filter(|_| is_of_module)?).module?, name)
}

/// Bindings that hold this use.
pub(crate) fn bindings(db: &dyn Db, id: UseId) -> Arc<Bindings> {
    let seed = id.get(db);
    if !is_sealed(db, id.file, seed.name, seed.frame) {
        let shared = cached_bindings(db, id.file, seed.name);
        if shared.get(id).is_some() {
            return shared;
        }
    }
    let mut resolver = Resolver::new(db, seed.name);
    resolver.add_frame(id.file, seed.frame);
    resolver.resolve();
    Arc::new(resolver.finish())
}

/// Whether a variable is surely its own frame's business, which spares the commonest cases a look at the workspace.
fn is_sealed(db: &dyn Db, file: File, name: Name, frame: LocalFrame) -> bool {
    let (tree, graph) = (scope_tree(db, file), graph(db));
    let uses = &tree.uses[tree.uses_in(name, frame)];
    let is_plain = uses.iter().all(|it| !it.is_exposed && it.reach == Reach::Plain && !it.is_key());
    let Some(id) = graph.id(file).map(|it| graph.frame_id(it, frame)).filter(|_| is_plain) else { return false };
    // A mock can read a parameter, and a block the variables around it, with no call between them.
    let calls_nothing = || {
        graph.outgoing(id).next().is_none()
            && graph.parent(id + 1) != Some(id)
            && uses.iter().all(|it| it.access != Access::Parameter)
    };
    frame != 0
        && !graph.all_scope.contains(&name)
        && !graph.shares_its_scope(id)
        && (calls_nothing() || !crate::index::is_shared(db, name.within(Space::Reaching)))
}

pub(crate) struct Resolver<'db> {
    db: &'db dyn Db,
    graph: &'db Graph,
    name: Name,
    trees: FxHashMap<FileId, &'db ScopeTree>,
    /// Those of the name. A helper's many callers are asked for them again and again.
    uses_by_file: FxHashMap<FileId, &'db [Use]>,
    /// Uses of another name that count as this one's.
    guests: FxHashMap<FrameId, Vec<u32>>,
    frames: FxHashMap<FrameId, FrameState>,
    /// The frames with uses, in the order in which they were met.
    met: Vec<FrameId>,
    nodes: FxHashMap<Node, u32>,
    node_count: u32,
    certain: DisjointSets,
    with_blocks: Vec<(u32, u32)>,
    with_callers: Vec<(u32, u32)>,
    /// The reads that `with_callers` starts from, and the variables that it leads to.
    hidden_reads: Vec<u32>,
    hidden_variables: Vec<u32>,
    has_global: bool,
    has_injected: bool,
    has_maybe_writes: bool,
    /// The variables that something outside the workspace assigns.
    given: Vec<u32>,
}

impl<'db> Resolver<'db> {
    pub(crate) fn new(db: &'db dyn Db, name: Name) -> Self {
        Self {
            db,
            graph: graph(db),
            name,
            trees: FxHashMap::default(),
            uses_by_file: FxHashMap::default(),
            guests: FxHashMap::default(),
            frames: FxHashMap::default(),
            met: Vec::new(),
            nodes: FxHashMap::default(),
            node_count: 0,
            certain: DisjointSets::default(),
            with_blocks: Vec::new(),
            with_callers: Vec::new(),
            hidden_reads: Vec::new(),
            hidden_variables: Vec::new(),
            has_global: false,
            has_injected: false,
            has_maybe_writes: false,
            given: Vec::new(),
        }
    }

    /// Resolves the whole workspace as if these uses had the resolver's name.
    pub(crate) fn supposing(db: &'db dyn Db, name: Name, renamed: &[UseId]) -> Self {
        let mut resolver = Self::new(db, name);
        for id in renamed.iter().filter(|it| it.get(db).name != name) {
            let Some(file) = resolver.graph.id(id.file) else { continue };
            resolver.guests.entry(resolver.graph.frame_id(file, id.get(db).frame)).or_default().push(id.index);
        }
        renamed.iter().for_each(|it| resolver.add_frame(it.file, it.get(db).frame));
        resolver.add_shared_frames();
        resolver.resolve();
        resolver
    }

    fn tree(&mut self, file: FileId) -> &'db ScopeTree {
        self.trees.entry(file).or_insert_with(|| scope_tree(self.db, self.graph.entry(file).file))
    }

    fn add_frame(&mut self, file: File, frame: LocalFrame) {
        if let Some(file) = self.graph.id(file) {
            self.state(self.graph.frame_id(file, frame));
        }
    }

    /// Adds each frame whose uses of the name can matter to another.
    fn add_shared_frames(&mut self) {
        let graph = self.graph;
        let files = match graph.all_scope.contains(&self.name) {
            true => pwsh_db::files(self.db).to_vec(),
            false => crate::index::files_sharing(self.db, self.name),
        };
        for file in files.into_iter().filter_map(|it| graph.id(it)).chain(graph.dotted_files.iter().copied()) {
            let tree = self.tree(file);
            for found in tree.uses[tree.uses_of(self.name)].chunk_by(|a, b| a.frame == b.frame) {
                self.state(self.graph.frame_id(file, found[0].frame));
            }
        }
    }

    fn resolve(&mut self) {
        let uses: Vec<_> = self
            .met
            .clone()
            .into_iter()
            .flat_map(|frame| self.uses(frame).into_iter().map(move |it| (frame, it)))
            .collect();
        self.place_distant_writes(&uses);
        self.spread_dotted_writes();
        let mut open = Vec::new();
        for &(frame, (node, found)) in &uses {
            open.extend(self.bind_in_frame(frame, node, found).map(|question| OpenRead { node, question, frame }));
        }
        let bound_frames = uses.iter().map(|it| it.0).collect::<FxHashSet<_>>();
        if self.has_maybe_writes {
            let links = self.ask(&open, Follow::Blocks).links;
            self.with_blocks.extend(links);
        }
        let (free, others): (Vec<_>, Vec<_>) = open.into_iter().partition(|it| self.is_free(it));
        self.ask(&others, Follow::Certain).links.iter().for_each(|it| self.certain.join(it.0, it.1));
        self.resolve_free_reads(&free);
        // The frames that were met on the way have no open reads, or the index would have named their files.
        let mut next = 0;
        while let Some(&frame) = self.met.get(next) {
            if !bound_frames.contains(&frame) {
                self.uses(frame).into_iter().for_each(|(node, found)| _ = self.bind_in_frame(frame, node, found));
            }
            next += 1;
        }
    }

    /// Whether a read at each of these points could mean the variable of any of these uses.
    pub(crate) fn could_read(&mut self, points: &[(File, LocalFrame, Point, Reach)], variable: &[UseId]) -> Vec<bool> {
        let mut wanted = FxHashSet::default();
        for id in variable {
            let node = self.graph.id(id.file).and_then(|file| self.nodes.get(&Node::Use(file, id.index)));
            wanted.extend(node.copied().map(|it| self.certain.find(it)));
        }
        let probes: Vec<_> = points
            .iter()
            .filter_map(|&(file, frame, at, reach)| Some((self.graph.frame_id(self.graph.id(file)?, frame), at, reach)))
            .collect();
        self.probe(&probes, &wanted)
    }
}

/// The first assignment in the use's own frame if there is one, and else that of each other frame.
pub(super) fn first_writes(db: &dyn Db, id: UseId) -> Vec<FileRange> {
    let all = bindings(db, id);
    let mut writes: Vec<_> =
        all.same_as(id).filter(|it| it.1.is_none() && it.0.get(db).access.writes()).map(|it| it.0).collect();
    let frame = |it: &UseId| (it.file, it.get(db).frame);
    writes.dedup_by_key(|it| frame(it));
    if let Some(&own) =
        writes.iter().find(|it| frame(it) == frame(&id) && !id.get(db).is_exposed && it.get(db).reach != Reach::Script)
    {
        writes = vec![own];
    }
    let graph = graph(db);
    writes.sort_by_key(|it| (it.file != id.file, graph.id(it.file), it.get(db).range.start()));
    writes.into_iter().map(|it| FileRange { file: it.file, range: it.get(db).range }).collect()
}
