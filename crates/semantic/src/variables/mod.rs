//! Which uses of one name are one variable.
//!
//! A variable is a scope's own writes, every read that they reach, and every other variable that reaches one of those
//! reads. Each name is solved by itself: `frames` finds what each frame may have assigned at a point, `distant` places
//! the writes to other scopes, `callers` follows the reads that a frame leaves open up the call graph, and `free` goes
//! on where that finds no answer. Nothing here reads an offset or any text.

mod callers;
mod distant;
mod frames;
mod free;
mod result;

use std::sync::Arc;

use pwsh_db::{Db, File, FileRange};
use rustc_hash::{FxHashMap, FxHashSet};

use self::callers::{Follow, OpenRead};
use self::frames::{FrameState, Node};
pub(crate) use self::result::{Bindings, Bound, Tie};
use crate::graph::{Entry, Export, FileId, FrameId, Graph, Resolver, graph};
use crate::index::{Feature, Users, files_with};
use crate::name::Name;
use crate::scopes::{Access, Point, Reach, Use, VariableFlow, scope_tree, variable_flow};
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

    pub(crate) fn place(self, db: &dyn Db) -> FileRange {
        FileRange { file: self.file, range: self.get(db).range }
    }

    pub(crate) fn frame(self, db: &dyn Db, graph: &Graph) -> Option<FrameId> {
        Some(graph.entry_for(self.file)?.frame_id(self.get(db).frame))
    }
}

/// The uses of a name that reach beyond their frames, and all others in the frames that they touch. The key is the
/// name's first use in the first file that shares it: salsa keeps each key for ever, and a user types many names.
#[salsa::tracked(returns(clone), lru = 256)]
fn bindings_from(db: &dyn Db, file: File, index: u32) -> Arc<Bindings> {
    let Some(first) = variable_flow(db, file).uses.get(index as usize) else { return Arc::default() };
    let mut solver = Solver::new(db, first.name);
    solver.add_shared_frames();
    solver.solve();
    Arc::new(solver.finish())
}

/// `asker` is a file that uses the name.
pub(crate) fn shared_bindings(db: &dyn Db, asker: File, name: Name) -> Arc<Bindings> {
    let file = files_with(db, Feature::Shared(name)).next().unwrap_or(asker);
    bindings_from(db, file, scope_tree(db, file).uses_of(name).start as u32)
}

/// The `Export-ModuleMember` wildcard that would export this write's variable under a name.
pub(crate) fn exporting_wildcard<'g>(db: &dyn Db, graph: &'g Graph, write: UseId, name: &str) -> Option<Export<'g>> {
    let found = write.get(db);
    let is_of_module = found.access.writes() && found.is_of_script_scope();
    graph.wildcard_for_variable(graph.entry_for(write.file).filter(|_| is_of_module)?.module?, name)
}

/// Bindings that hold this use.
pub(crate) fn bindings(db: &dyn Db, id: UseId) -> Arc<Bindings> {
    let seed = id.get(db);
    if !is_sealed(db, id.file, seed.name, seed.frame) {
        let shared = shared_bindings(db, id.file, seed.name);
        if shared.get(id).is_some() {
            return shared;
        }
    }
    let mut solver = Solver::new(db, seed.name);
    solver.add_frame(id.file, seed.frame);
    solver.solve();
    Arc::new(solver.finish())
}

/// Whether a variable is surely its own frame's business, which spares the commonest cases a look at the workspace.
fn is_sealed(db: &dyn Db, file: File, name: Name, frame: LocalFrame) -> bool {
    let (tree, graph) = (scope_tree(db, file), graph(db));
    let uses = &tree.uses[tree.uses_in(name, frame)];
    let is_plain = uses.iter().all(|it| !it.is_exposed && it.reach == Reach::Plain && !it.is_key());
    let Some(id) = graph.entry_for(file).map(|it| it.frame_id(frame)).filter(|_| is_plain) else { return false };
    // A mock can read a parameter, and a block the variables around it, with no call between them.
    let calls_nothing = || {
        graph.outgoing(id).next().is_none()
            && graph.parent(id.next()) != Some(id)
            && uses.iter().all(|it| it.access != Access::Parameter)
    };
    frame != 0
        && !graph.all_scope.contains(&name)
        && !graph.shares_its_scope(id)
        && (calls_nothing() || files_with(db, Feature::Reaching(name)).next().is_none())
}

/// A moment at which a variable could be read.
#[derive(Clone, Copy)]
pub(crate) struct Probe {
    pub(crate) frame: FrameId,
    pub(crate) at: Point,
    pub(crate) reach: Reach,
}

/// Joins the uses of one name into variables.
pub(crate) struct Solver<'db> {
    db: &'db dyn Db,
    graph: &'db Graph,
    commands: Resolver<'db>,
    name: Name,
    flows: FxHashMap<FileId, &'db VariableFlow>,
    users: Users,
    /// Those of the name. A helper's many callers are asked for them again and again.
    uses_by_file: FxHashMap<FileId, &'db [Use]>,
    /// Uses of another name that count as this one's, to try a rename out.
    renamed: FxHashMap<FrameId, Vec<u32>>,
    frames: FxHashMap<FrameId, FrameState>,
    /// The frames with uses, in the order in which they were met.
    met: Vec<FrameId>,
    nodes: FxHashMap<Node, u32>,
    node_count: u32,
    certain: DisjointSets,
    /// The nodes that are also one if unknown commands run their blocks in the caller's scope.
    with_blocks: Vec<(u32, u32)>,
    /// And those that are if computed code calls whatever it may.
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

impl<'db> Solver<'db> {
    fn new(db: &'db dyn Db, name: Name) -> Self {
        Self {
            db,
            graph: graph(db),
            commands: graph(db).resolver(),
            name,
            flows: FxHashMap::default(),
            users: Users::of(name),
            uses_by_file: FxHashMap::default(),
            renamed: FxHashMap::default(),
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

    /// Solves the whole workspace as if these uses had this name.
    pub(crate) fn supposing(db: &'db dyn Db, name: Name, renamed: &[UseId]) -> Self {
        let mut solver = Self::new(db, name);
        for id in renamed.iter().filter(|it| it.get(db).name != name) {
            id.frame(db, solver.graph).into_iter().for_each(|it| solver.renamed.entry(it).or_default().push(id.index));
        }
        renamed.iter().for_each(|it| solver.add_frame(it.file, it.get(db).frame));
        solver.add_shared_frames();
        solver.solve();
        solver
    }

    fn flow(&mut self, entry: &Entry) -> &'db VariableFlow {
        self.flows.entry(entry.id).or_insert_with(|| variable_flow(self.db, entry.file))
    }

    fn add_frame(&mut self, file: File, frame: LocalFrame) {
        if let Some(entry) = self.graph.entry_for(file) {
            self.state(entry.frame_id(frame));
        }
    }

    /// Adds each frame whose uses of the name can matter to another.
    fn add_shared_frames(&mut self) {
        let graph = self.graph;
        let entries: Vec<_> = match graph.all_scope.contains(&self.name) {
            true => graph.files.iter().collect(),
            false => files_with(self.db, Feature::Shared(self.name)).filter_map(|it| graph.entry_for(it)).collect(),
        };
        for entry in entries.into_iter().chain(graph.dotted_files.iter().map(|&it| graph.entry(it))) {
            let flow = self.flow(entry);
            for found in flow.uses[flow.uses_of(self.name)].chunk_by(|a, b| a.frame == b.frame) {
                self.state(entry.frame_id(found[0].frame));
            }
        }
    }

    fn solve(&mut self) {
        let uses: Vec<_> = self.met.clone().into_iter().flat_map(|frame| self.uses(frame)).collect();
        self.place_distant_writes(&uses);
        self.spread_dotted_writes();
        let open: Vec<OpenRead> = uses.iter().filter_map(|&it| self.bind_in_frame(it)).collect();
        let bound_frames = uses.iter().map(|it| it.frame).collect::<FxHashSet<_>>();
        if self.has_maybe_writes {
            let links = self.ask(&open, Follow::Blocks).links;
            self.with_blocks.extend(links);
        }
        let (free, others): (Vec<_>, Vec<_>) = open.into_iter().partition(|it| self.is_free(it));
        let links = self.ask(&others, Follow::Certain).links;
        self.certain.join_all(&links);
        self.solve_free_reads(&free);
        // The frames that were met on the way have no open reads, or the index would have named their files.
        let mut next = 0;
        while let Some(&frame) = self.met.get(next) {
            if !bound_frames.contains(&frame) {
                self.uses(frame).into_iter().for_each(|it| _ = self.bind_in_frame(it));
            }
            next += 1;
        }
    }

    /// Whether a read at each of these moments could mean the variable of any of these uses.
    pub(crate) fn could_read(&mut self, probes: &[Probe], variable: &[UseId]) -> Vec<bool> {
        let mut wanted = FxHashSet::default();
        for id in variable {
            let node = self.graph.id(id.file).and_then(|file| self.nodes.get(&Node::Use(file, id.index)));
            wanted.extend(node.copied().map(|it| self.certain.find(it)));
        }
        self.probe(probes, &wanted)
    }
}

/// The first assignment in the use's own frame if there is one, and else that of each other frame.
pub(crate) fn first_writes(db: &dyn Db, id: UseId) -> Vec<FileRange> {
    let (all, graph) = (bindings(db, id), graph(db));
    let certain = all.same_as(id).filter(|it| it.doubt.is_none()).map(|it| it.id);
    let mut writes: Vec<_> = certain.filter(|it| it.get(db).access.writes()).collect();
    writes.dedup_by_key(|it| it.frame(db, graph));
    let is_own = |it: &&UseId| {
        it.frame(db, graph) == id.frame(db, graph) && !id.get(db).is_exposed && it.get(db).reach != Reach::Script
    };
    if let Some(&own) = writes.iter().find(is_own) {
        writes = vec![own];
    }
    writes.sort_by_key(|it| (it.file != id.file, graph.id(it.file), it.get(db).range.start()));
    writes.into_iter().map(|it| it.place(db)).collect()
}
