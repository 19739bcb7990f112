//! Which uses of one name are one variable.
//!
//! A variable is a scope's own writes, every read that they reach, and every other variable that reaches one of those
//! reads. Each name is resolved by itself: `frames` finds what each frame may have assigned at a point, and `callers`
//! follows the reads that a frame leaves open up the call graph.

mod callers;
mod frames;

use std::sync::Arc;

use pwsh_db::{Db, File, FileRange, Workspace};
use rustc_hash::{FxHashMap, FxHashSet};

use self::callers::{Follow, Question};
use self::frames::{FrameState, Node};
use super::Doubt;
use crate::graph::{FileId, FrameId, Graph, graph};
use crate::name::Name;
use crate::scopes::{Access, Point, Reach, ScopeTree, Use, scope_tree};
use crate::sets::DisjointSets;
use crate::summary::{FrameKind, LocalFrame};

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

/// A use, and its variable at three degrees of certainty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Bound {
    pub(crate) id: UseId,
    pub(crate) access: Access,
    pub(crate) variable: u32,
    /// If unknown commands run their blocks in the caller's scope.
    pub(crate) with_blocks: u32,
    /// If computed code also calls whatever it may.
    pub(crate) widest: u32,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Bindings {
    /// Sorted by `id`.
    pub(crate) uses: Vec<Bound>,
    /// Sorted: the widest variables that are read, and those that are assigned.
    read: Vec<u32>,
    assigned: Vec<u32>,
}

impl Bindings {
    pub(crate) fn get(&self, id: UseId) -> Option<&Bound> {
        self.uses.binary_search_by_key(&id, |it| it.id).ok().map(|it| &self.uses[it])
    }

    /// The uses that are, or may be, the same variable.
    pub(crate) fn same_as(&self, id: UseId) -> impl Iterator<Item = (UseId, Option<Doubt>)> {
        let seed = self.get(id).copied();
        self.uses.iter().filter_map(move |it| match seed? {
            seed if it.variable == seed.variable => Some((it.id, None)),
            seed if it.with_blocks == seed.with_blocks => Some((it.id, Some(Doubt::BlockMayWrite))),
            seed => (it.widest == seed.widest).then_some((it.id, Some(Doubt::HiddenCaller))),
        })
    }

    pub(crate) fn may_be_read(&self, id: UseId) -> bool {
        self.get(id).is_some_and(|it| self.read.binary_search(&it.widest).is_ok())
    }

    pub(crate) fn may_be_assigned(&self, id: UseId) -> bool {
        self.get(id).is_some_and(|it| self.assigned.binary_search(&it.widest).is_ok())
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

/// Whether a function's variable is surely its own business: it is no parameter, which a mock could read, the function reads no outer one, and calls nothing in the
/// workspace. This spares the commonest case a look at the whole workspace.
fn is_sealed(db: &dyn Db, file: File, name: Name, frame: LocalFrame) -> bool {
    let (tree, graph) = (scope_tree(db, file), graph(db));
    let is_plain = tree.uses[tree.uses_in(name, frame)]
        .iter()
        .all(|it| !it.is_exposed && it.reach == Reach::Plain && it.access != Access::Parameter);
    let Some(id) = graph.id(file).map(|it| graph.frame_id(it, frame)).filter(|_| is_plain) else { return false };
    tree.summary.frames[frame as usize].kind == FrameKind::Function
        && graph.outgoing(id).next().is_none()
        && graph.incoming(id).iter().all(|it| it.mode != crate::summary::Mode::Dot)
        && graph.parent(id + 1) != Some(id)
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
        let (graph, files) = (self.graph, crate::index::files_sharing(self.db, self.name));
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
            open.extend(self.bind_in_frame(frame, node, found).map(|question| (node, question, frame)));
        }
        let bound_frames = uses.iter().map(|it| it.0).collect::<FxHashSet<_>>();
        let questions: Vec<_> = open.iter().map(|it| (it.0, it.1)).collect();
        let answers = self.ask(&questions, Follow::Certain);
        answers.links.iter().for_each(|it| self.certain.join(it.0, it.1));
        if self.has_maybe_writes {
            let links = self.ask(&questions, Follow::Blocks).links;
            self.with_blocks.extend(links);
        }
        // A script that looks for a variable before it assigns one expects that its caller may have.
        let is_probe = |node, frame| {
            self.graph.parent(frame).is_none() && self.frames[&frame].uses.first().is_some_and(|it| it.1 == node)
        };
        let is_free = |it: &(u32, Question, FrameId)| {
            !self.frames[&it.2].assigns || !matches!(it.1, Question::Entry(_)) || is_probe(it.0, it.2)
        };
        let free: Vec<_> = open.into_iter().zip(answers.is_answered).filter(|it| is_free(&it.0)).collect();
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

    /// A read of a name that its frame never assigns must get it from somewhere, so the search goes further for it.
    fn resolve_free_reads(&mut self, free: &[((u32, Question, FrameId), bool)]) {
        let questions: Vec<_> = free.iter().map(|it| (it.0.0, it.0.1)).collect();
        let mut reentered = vec![false; free.len()];
        if free.iter().any(|it| self.graph.session(it.0.2).is_some() && matches!(it.0.1, Question::Entry(_))) {
            let answers = self.ask(&questions, Follow::Reentry);
            answers.links.iter().for_each(|it| self.certain.join(it.0, it.1));
            reentered = answers.is_answered;
        }
        let (mut orphans, mut near) = (Vec::new(), Vec::new());
        for (&((node, question, frame), is_answered), is_reentered) in free.iter().zip(reentered) {
            let is_bound = is_answered || is_reentered || self.bind_lexically(node, frame, question);

            match question {
                Question::Entry(_) if is_bound => near.push((node, question)),
                _ if is_bound => {}
                _ => orphans.push((node, question)),
            }
        }
        for (reads, follow) in [(near, Follow::Runners), (orphans, Follow::Hidden)] {
            let answers = self.ask(&reads, follow);
            if self.leave_no_choice(&answers.variables) {
                answers.links.iter().for_each(|it| self.certain.join(it.0, it.1));
            } else {
                self.with_callers.extend(answers.links);
            }
        }
    }

    /// Like a call, a read that shows no way to its variable means the only one that is there for others to read: a
    /// library's, a global one, or one that a test sets and does not use itself.
    fn leave_no_choice(&mut self, variables: &[u32]) -> bool {
        let graph = self.graph;
        let (mut shared, mut in_product) = (FxHashSet::default(), FxHashSet::default());
        for (&node, &number) in &self.nodes {
            let is_shared = match node {
                Node::Global | Node::Injected => true,
                Node::Variable(frame, _) => graph.locate(frame).is_none_or(|it| it.1 == 0 && graph.is_library(it.0)),
                _ => continue,
            };
            let is_in_test = matches!(node, Node::Variable(frame, _) if graph.locate(frame).is_some_and(|it| graph.entry(it.0).summary.is_test));
            shared.extend(is_shared.then(|| self.certain.find(number)));
            in_product.extend((!is_in_test).then(|| self.certain.find(number)));
        }
        let mut roots: Vec<_> = variables.iter().map(|&it| self.certain.find(it)).collect();
        roots.sort_unstable();
        roots.dedup();
        let only_one_in_product = matches!(roots.iter().filter(|it| in_product.contains(it)).collect::<Vec<_>>()[..], [it] if shared.contains(it));
        only_one_in_product && roots.iter().all(|it| in_product.contains(it) || self.is_fixture(*it))
    }

    /// Whether a test's variable is never read but for its members, as one made for the code under test is.
    fn is_fixture(&mut self, variable: u32) -> bool {
        self.met.clone().into_iter().all(|frame| {
            let Some(file) = self.graph.locate(frame).map(|it| self.graph.entry(it.0).file) else { return true };
            let is_read_whole =
                |it: &Use| it.access.reads() && !file.text(self.db)[it.range.end().into()..].starts_with(['.', '[']);
            let reads: Vec<_> = self.uses(frame).into_iter().filter(|it| is_read_whole(it.1)).collect();
            reads.into_iter().all(|it| self.certain.find(it.0) != variable)
        })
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

    pub(crate) fn finish(mut self) -> Bindings {
        let mut with_blocks = self.certain.clone();
        self.with_blocks.iter().for_each(|it| with_blocks.join(it.0, it.1));
        let mut widest = with_blocks.clone();
        self.with_callers.iter().for_each(|it| widest.join(it.0, it.1));
        let mut bindings =
            Bindings { assigned: self.given.iter().map(|&it| widest.find(it)).collect(), ..Bindings::default() };
        for frame in self.met.clone() {
            let Some((file, _)) = self.graph.locate(frame) else { continue };
            for (index, node) in self.frames[&frame].uses.clone() {
                let (id, access) =
                    (UseId { file: self.graph.entry(file).file, index }, self.tree(file).uses[index as usize].access);
                let bound = Bound {
                    id,
                    access,
                    variable: self.certain.find(node),
                    with_blocks: with_blocks.find(node),
                    widest: widest.find(node),
                };
                bindings.read.extend(matches!(access, Access::Read | Access::Export).then_some(bound.widest));
                bindings.assigned.extend(access.writes().then_some(bound.widest));
                bindings.uses.push(bound);
            }
        }
        bindings.uses.sort_unstable_by_key(|it| it.id);
        for list in [&mut bindings.read, &mut bindings.assigned] {
            list.sort_unstable();
            list.dedup();
        }
        bindings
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
