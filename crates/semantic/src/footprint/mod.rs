//! What a piece of code reads and writes, itself and through all that it runs. The refactorings ask this before they
//! move it. Every answer errs on the side of "it may".

mod calls;
mod flow;
mod names;
mod variable;

use std::collections::VecDeque;

use pwsh_db::{Db, File};
use pwsh_syntax::TextRange;
use rustc_hash::FxHashMap;

pub use self::calls::Runs;
pub use self::flow::{Crossing, Flow};
pub use self::names::Home;
pub use self::variable::{Mention, Sharing};
use crate::graph::{Edge, Entry, FrameId, Graph, graph};
use crate::name::Name;
use crate::pattern;
use crate::scopes::{Access, Dynamic, DynamicKind, Reach, ScopeTree, Use, scope_tree};
use crate::spellings::find_words;
use crate::summary::{LocalFrame, Mode};

/// One file, with what every question here needs.
#[derive(Clone, Copy)]
struct Source<'db> {
    db: &'db dyn Db,
    graph: &'db Graph,
    entry: &'db Entry,
    scopes: &'db ScopeTree,
    text: &'db str,
}

impl<'db> Source<'db> {
    fn new(db: &'db dyn Db, file: File) -> Option<Self> {
        let graph = graph(db);
        Some(Self::of(db, graph, graph.entry_for(file)?))
    }

    fn of(db: &'db dyn Db, graph: &'db Graph, entry: &'db Entry) -> Self {
        Self { db, graph, entry, scopes: scope_tree(db, entry.file), text: entry.file.text(db) }
    }

    fn uses(self, name: Name) -> &'db [Use] {
        &self.scopes.uses[self.scopes.uses_of(name)]
    }

    /// Whether code in a string or a computed name may mean a variable. Text of which nothing is known is like code
    /// outside the workspace, unless it is near.
    fn may_name(self, site: &Dynamic, name: &str, is_near: bool) -> bool {
        let is_unknown = |it: &String| is_near && it.contains(pattern::ANY);
        match site.kind {
            DynamicKind::CommandName => false,
            _ if site.reach == Reach::Environment => false,
            DynamicKind::Code => {
                site.patterns.iter().any(is_unknown)
                    || site.fragments.iter().any(|&it| find_words(self.text, it, name).next().is_some())
            }
            _ => site.patterns.iter().any(|it| pattern::matches(it, name) && (is_near || !pattern::is_opaque(it))),
        }
    }
}

/// Frames of one file that some code may run.
struct Callees<'db> {
    source: Source<'db>,
    /// Each with the fewest scopes between that code and its own.
    depths: FxHashMap<LocalFrame, u32>,
}

/// The variables that some ranges of a file touch.
pub struct Footprint<'db> {
    source: Source<'db>,
    ranges: Vec<TextRange>,
    /// Those in the ranges, sorted by name.
    uses: Vec<&'db Use>,
    callees: Vec<Callees<'db>>,
}

impl<'db> Footprint<'db> {
    /// The ranges must not overlap. `None` for a file that is not of the workspace.
    pub fn new(db: &'db dyn Db, file: File, ranges: Vec<TextRange>) -> Option<Self> {
        Some(Self::of(Source::new(db, file)?, ranges))
    }

    fn of(source: Source<'db>, mut ranges: Vec<TextRange>) -> Self {
        ranges.sort_by_key(|it| it.start());
        let mut own = Self { source, ranges, uses: Vec::new(), callees: Vec::new() };
        own.uses = source.scopes.uses.iter().filter(|it| own.holds(it.range)).collect();
        let sites = source.scopes.sites.iter().filter(|it| own.holds(it.range));
        let edges = sites.flat_map(|it| source.graph.outgoing_at(source.entry.frame_id(it.frame), it.key));
        own.callees = callees(source, edges);
        own
    }

    fn holds(&self, range: TextRange) -> bool {
        let after = self.ranges.partition_point(|it| it.start() <= range.start());
        self.ranges[..after].last().is_some_and(|it| it.contains_range(range) && it.end() > range.start())
    }

    /// A variable for which it matters which of the two runs first.
    pub fn clash(&self, other: &Self) -> Option<&'db str> {
        let first = |one: &Self, other: &Self| {
            one.uses.chunk_by(|a, b| a.name == b.name).find_map(|uses| {
                let name = &self.source.text[uses[0].range];
                let touch = other.touch(uses[0].name, name);
                (touch.writes || touch.reads && uses.iter().any(|it| changes(it))).then_some(name)
            })
        };
        first(self, other).or_else(|| first(other, self))
    }

    fn touch(&self, key: Name, name: &str) -> Touch {
        let from = self.uses.partition_point(|it| it.name < key);
        let mut touch = self.touch_from_afar(key, name);
        for found in self.uses[from..].iter().take_while(|it| it.name == key) {
            touch.reads |= found.access.reads();
            touch.writes |= changes(found);
        }
        touch
    }

    /// By the frames that it runs, and by names that it computes.
    fn touch_from_afar(&self, key: Name, name: &str) -> Touch {
        let (own, mut touch) = (self.source, Touch::default());
        let mut computed = |site: &Dynamic| {
            touch.reads = true;
            touch.writes |= site.kind != DynamicKind::ReadName;
        };
        let sites = own.scopes.dynamic.iter();
        sites.filter(|it| self.holds(it.range) && own.may_name(it, name, true)).for_each(&mut computed);
        for Callees { source, depths } in &self.callees {
            let is_near = |it: &Dynamic| source.entry.id == own.entry.id || matches!(it.reach, Reach::Caller(_));
            let sites = source.scopes.dynamic.iter().filter(|it| depths.contains_key(&it.frame));
            sites.filter(|it| source.may_name(it, name, is_near(it))).for_each(&mut computed);
        }
        for Callees { source, depths } in &self.callees {
            let is_here = |it: &Use| source.entry.id == own.entry.id && self.holds(it.range);
            for found in source.uses(key).iter().filter(|it| depths.contains_key(&it.frame) && !is_here(it)) {
                let is_local = matches!(found.reach, Reach::Plain | Reach::Local | Reach::Private)
                    && !own.graph.shares_its_scope(source.entry.frame_id(found.frame))
                    && !own.graph.all_scope.contains(&key);
                touch.reads |= found.is_exposed;
                touch.writes |= !is_local && changes(found);
            }
        }
        touch
    }
}

#[derive(Clone, Copy, Default)]
struct Touch {
    reads: bool,
    writes: bool,
}

/// A command that names a variable may do anything to it, as `Clear-Variable` does.
fn changes(found: &Use) -> bool {
    found.access != Access::Read || !is_spelled(found)
}

fn is_spelled(found: &Use) -> bool {
    use crate::Form::{Braced, Splat, Variable};
    matches!(found.form, Variable | Braced | Splat)
}

/// All that these edges lead to in the same runspace.
fn callees<'db>(source: Source<'db>, edges: impl Iterator<Item = &'db Edge>) -> Vec<Callees<'db>> {
    let (graph, mut depths) = (source.graph, FxHashMap::<FrameId, u32>::default());
    let mut pending: VecDeque<_> = edges.map(|it| (it, 0)).collect();
    while let Some((edge, above)) = pending.pop_front() {
        let has_no_scope = matches!(edge.mode, Mode::Dot | Mode::MaybeDot) || graph.home(edge.to).is_none();
        let depth = above + u32::from(!has_no_scope);
        if edge.mode != Mode::Remote && depths.get(&edge.to).is_none_or(|&it| depth < it) {
            depths.insert(edge.to, depth);
            pending.extend(graph.outgoing(edge.to).map(|it| (it, depth)));
        }
    }
    let mut frames: Vec<_> = depths.into_iter().filter_map(|(it, depth)| Some((graph.locate(it)?, depth))).collect();
    frames.sort_unstable_by_key(|((entry, _), _)| entry.id);
    let of_file = |frames: &[((&'db Entry, LocalFrame), u32)]| Callees {
        source: Source::of(source.db, graph, frames[0].0.0),
        depths: frames.iter().map(|&((_, frame), depth)| (frame, depth)).collect(),
    };
    frames.chunk_by(|a, b| a.0.0.id == b.0.0.id).map(of_file).collect()
}
