//! Follows each script block that is a value, through variables and parameters, to the places that run it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::calls::Linker;
use super::{Edge, Entry, FileId, FrameId, Graph, Passing};
use crate::limits::{READS_OF_A_BLOCK_VARIABLE, STEPS_OF_A_BLOCK};
use crate::name::{ARGS, Name};
use crate::summary::{CallScope, Flow, FrameKind, LoadKind, LocalFrame, Mode, Sink, SiteKey, Source};

/// A flow, with the frame in which it stands.
#[derive(Clone, Copy)]
struct Step<'g> {
    entry: &'g Entry,
    flow: &'g Flow,
}

impl Step<'_> {
    fn frame(self) -> FrameId {
        self.entry.frame_id(self.flow.frame)
    }
}

/// The reads of variables that may hold a block.
#[derive(Default)]
struct Reads<'g> {
    in_frame: FxHashMap<(FrameId, Name), Vec<Step<'g>>>,
    /// Those that may read a variable of another frame.
    exposed: FxHashMap<Name, Vec<Step<'g>>>,
}

/// A variable that a block has come into.
#[derive(Clone, Copy)]
struct Holder {
    frame: FrameId,
    name: Name,
    /// It is the frame's own, and not a script's or a global one.
    is_own: bool,
}

/// A call that carries a block, or that runs it.
#[derive(Clone, Copy, PartialEq)]
struct Stop {
    frame: FrameId,
    site: SiteKey,
}

/// The calls that have carried a block so far, the outermost first.
type Route = Vec<Stop>;

#[derive(Default)]
struct Journey {
    runs: Vec<(Route, Mode)>,
    /// The files in which it goes out of sight.
    lost_in: Vec<FileId>,
    goes_to_unknown_command: bool,
}

impl<'g> Linker<'g> {
    pub(super) fn blocks(&mut self) {
        let graph = self.graph;
        let steps = || graph.files.iter().flat_map(|entry| entry.summary.flows.iter().map(|flow| Step { entry, flow }));
        let mut reads = Reads::default();
        for step in steps() {
            if let Source::Variable { name, is_own } = step.flow.source {
                reads.in_frame.entry((step.frame(), name)).or_default().push(step);
                if !is_own {
                    reads.exposed.entry(name).or_default().push(step);
                }
            }
        }
        let dots_a_value =
            |entry: &&Entry| entry.summary.loads.iter().any(|it| it.kind == LoadKind::Dot && it.patterns.is_empty());
        let dotting: FxHashSet<_> =
            graph.files.iter().filter(dots_a_value).map(|it| graph.programs.component(it.id)).collect();
        for step in steps() {
            if let Source::Block(block) = step.flow.source {
                self.db.unwind_if_revision_cancelled();
                let journey = self.follow(step, &reads);
                let may_be_dotted = journey.goes_to_unknown_command
                    || journey.lost_in.iter().any(|&it| dotting.contains(&graph.programs.component(it)));
                self.link_block(step, block, journey, may_be_dotted);
            }
        }
    }

    fn follow(&mut self, start: Step<'g>, reads: &Reads<'g>) -> Journey {
        let (graph, mut journey) = (self.graph, Journey::default());
        let (mut pending, mut seen, mut count) = (vec![(start, Route::new())], FxHashSet::default(), 0);
        while let Some((step, mut route)) = pending.pop() {
            let frame = step.frame();
            count += 1;
            let holders = match &step.flow.sink {
                _ if count > STEPS_OF_A_BLOCK => {
                    journey.lost_in.push(step.entry.id);
                    break;
                }
                &Sink::Run { site, mode } => {
                    route.push(Stop { frame, site });
                    journey.runs.push((route, mode));
                    continue;
                }
                Sink::Escape | Sink::InModule(_) => Vec::new(),
                &Sink::Variable { name, is_own } => {
                    if !is_own {
                        route.clear();
                    }
                    vec![Holder { frame, name, is_own }]
                }
                Sink::Argument { command: None, .. } => {
                    journey.goes_to_unknown_command = true;
                    Vec::new()
                }
                &Sink::Argument { command: Some(command), ref elements, index } => {
                    let targets = self.targets(frame, command, CallScope::Any);
                    journey.goes_to_unknown_command |= targets.is_empty();
                    route.push(Stop { frame, site: command.into() });
                    let holder = |frame| {
                        let parameter = graph.frame(frame).and_then(|it| it.signature.receiver(elements, index));
                        Holder { frame, name: parameter.map_or(ARGS, |it| Name::new(&it.name)), is_own: true }
                    };
                    targets.iter().map(|it| holder(it.frame)).collect()
                }
            };
            if holders.is_empty() {
                journey.lost_in.push(step.entry.id);
            }
            for holder in holders.into_iter().filter(|it| seen.insert((it.frame, it.name))) {
                let before = pending.len();
                for read in reads.of(graph, holder) {
                    let mut route = route.clone();
                    if read.frame() != holder.frame && !route.is_empty() {
                        route.push(Stop { frame: holder.frame, site: SiteKey::Anywhere });
                    }
                    pending.push((read, route));
                }
                if pending.len() == before || !holder.is_own || reads.are_too_many(holder.name) {
                    journey.lost_in.push(graph.home(holder.frame).unwrap_or(step.entry).id);
                }
            }
        }
        journey
    }

    fn link_block(&mut self, start: Step<'g>, block: LocalFrame, mut journey: Journey, may_be_dotted: bool) {
        let (graph, writer) = (self.graph, start.frame());
        let (written, block) = (Stop { frame: writer, site: SiteKey::Block(block) }, start.entry.frame_id(block));
        if journey.runs.is_empty() || !journey.lost_in.is_empty() {
            let mode = if may_be_dotted { Mode::MaybeDot } else { Mode::Child };
            self.edges.push(Edge::new(writer, block, written.site, mode));
            journey.lost_in.sort_unstable_by_key(|&it| graph.programs.component(it));
            journey.lost_in.dedup_by_key(|it| graph.programs.component(*it));
            // An engine in another module does not show the block its variables.
            let is_seen = |&&it: &&FileId| {
                let module = graph.entry(it).module;
                module.is_none() || module == graph.session(writer) || start.entry.summary.is_test
            };
            for &file in journey.lost_in.iter().filter(is_seen).filter(|_| journey.runs.is_empty()) {
                self.hide_caller(file, block, Mode::Hidden);
            }
        }
        let own_module = |frame| graph.around(frame).find(|&it| graph.is(it, FrameKind::Detached));
        let is_foreign = |stop: &Stop| {
            graph.session(stop.frame).is_some_and(|it| Some(it) != graph.session(writer))
                || own_module(stop.frame).is_some_and(|it| Some(it) != own_module(writer))
        };
        for (mut route, mode) in journey.runs {
            let run = route.last().copied();
            self.edges.extend(run.filter(is_foreign).map(|it| Edge::new(it.frame, block, it.site, Mode::Foreign)));
            // A block keeps its writer's module: it does not see the variables of another one that runs it.
            route.retain(|it| !is_foreign(it));
            let arguments = if route.last().copied() == run { Passing::Yes } else { Passing::No };
            if route.is_empty() {
                route.push(written);
            }
            let mut then = route[0].frame;
            for (index, stop) in route.iter().enumerate() {
                let is_last = index + 1 == route.len();
                let to = if is_last { block } else { self.new_frame() };
                let edge = Edge { then, ..Edge::new(stop.frame, to, stop.site, Mode::Child) };
                self.edges.push(if is_last { Edge { mode, arguments, ..edge } } else { edge });
                then = to;
            }
        }
    }
}

impl<'g> Reads<'g> {
    fn of(&self, graph: &Graph, holder: Holder) -> Vec<Step<'g>> {
        let own = self.in_frame.get(&(holder.frame, holder.name)).into_iter().flatten();
        let others = self.exposed.get(&holder.name).into_iter().flatten().take(READS_OF_A_BLOCK_VARIABLE);
        let others = others.filter(|it| holder.name != ARGS && can_see(graph, **it, holder));
        own.chain(others).take(STEPS_OF_A_BLOCK + 1).copied().collect()
    }

    fn are_too_many(&self, name: Name) -> bool {
        name != ARGS && self.exposed.get(&name).is_some_and(|it| it.len() > READS_OF_A_BLOCK_VARIABLE)
    }
}

/// Whether a read may be of another frame's variable. Bindings need the call graph, so this has to judge by less.
fn can_see(graph: &Graph, read: Step<'_>, holder: Holder) -> bool {
    let (reader, file) = (read.frame(), read.entry.id);
    let Some((home, local)) = graph.locate(holder.frame).filter(|_| reader != holder.frame) else { return false };
    if !holder.is_own || local == 0 {
        let are_scripts = graph.session(reader).is_none() && graph.session(holder.frame).is_none();
        return graph.share_a_scope(file, home.id) || are_scripts && graph.are_related(file, home.id);
    }
    // `BeforeAll` assigns for the tests beside it.
    let is_set_up = || {
        home.summary.is_test
            && graph.is(holder.frame, FrameKind::Block)
            && graph.around(reader).any(|it| Some(it) == graph.parent(holder.frame))
    };
    let is_called = || {
        let mut functions = graph.around(reader).flat_map(|it| graph.definitions.of_frame(it));
        functions.any(|&def| {
            home.calls_named(graph.definition(def).name).binary_search_by_key(&local, |it| it.frame).is_ok()
        })
    };
    file == home.id && (graph.around(reader).any(|it| it == holder.frame) || is_set_up() || is_called())
}
