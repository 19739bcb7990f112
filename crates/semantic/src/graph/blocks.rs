//! Follows each script block that is a value, through variables and parameters, to the places that run it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::calls::{Linker, calls_named};
use super::{Edge, FileId, FrameId, Graph, Passing};
use crate::name::{ANYWHERE, ARGS, Name, Space};
use crate::summary::{DefinitionKind, Flow, FrameKind, LoadKind, Mode, Sink, Source};

/// A block that takes more steps than this counts as lost.
const MAX_STEPS: usize = 48;

/// The reads of variables that may hold a block.
#[derive(Default)]
struct Reads<'g> {
    in_frame: FxHashMap<(FrameId, Name), Vec<(FileId, &'g Flow)>>,
    /// Those that may read a variable of another frame.
    exposed: FxHashMap<Name, Vec<(FileId, &'g Flow)>>,
}

/// The calls that have carried a block so far, the outermost first.
type Route = Vec<(FrameId, Name)>;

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
        let flows = || {
            graph.files.iter().zip(0..).flat_map(|(entry, file)| entry.summary.flows.iter().map(move |it| (file, it)))
        };
        let (mut reads, mut dots) = (Reads::default(), FxHashSet::default());
        for (file, flow) in flows() {
            if let Source::Variable { name, is_own } = flow.source {
                reads.in_frame.entry((graph.frame_id(file, flow.frame), name)).or_default().push((file, flow));
                if !is_own {
                    reads.exposed.entry(name).or_default().push((file, flow));
                }
            }
        }
        for (entry, file) in graph.files.iter().zip(0..) {
            if entry.summary.loads.iter().any(|it| it.kind == LoadKind::Dot && it.patterns.is_empty()) {
                dots.insert(graph.programs.component(file));
            }
        }
        for (file, flow) in flows() {
            if let Source::Block(block) = flow.source {
                let journey = self.follow(file, flow, &reads);
                let may_be_dotted = journey.goes_to_unknown_command
                    || journey.lost_in.iter().any(|&it| dots.contains(&graph.programs.component(it)));
                self.link_block(file, flow.frame, block, journey, may_be_dotted);
            }
        }
    }

    fn follow(&mut self, file: FileId, start: &'g Flow, reads: &Reads<'g>) -> Journey {
        let (graph, mut journey) = (self.graph, Journey::default());
        let (mut pending, mut seen, mut steps) = (vec![(file, start, Route::new())], FxHashSet::default(), 0);
        while let Some((file, flow, mut route)) = pending.pop() {
            let frame = graph.frame_id(file, flow.frame);
            steps += 1;
            let holders = match &flow.sink {
                _ if steps > MAX_STEPS => {
                    journey.lost_in.push(file);
                    break;
                }
                &Sink::Run { site, mode } => {
                    route.push((frame, site));
                    journey.runs.push((route, mode));
                    continue;
                }
                Sink::Escape | Sink::InModule(_) => Vec::new(),
                &Sink::Variable { name, is_own } => {
                    if !is_own {
                        route.clear();
                    }
                    vec![(frame, name, is_own)]
                }
                Sink::Argument { command, elements, index } => {
                    let targets = self.targets(frame, *command, false);
                    journey.goes_to_unknown_command |= targets.is_empty();
                    route.push((frame, *command));
                    let mut holders = Vec::new();
                    for &(target, _) in &*targets {
                        match graph.frame(target).and_then(|it| it.signature.receiver(elements, *index)) {
                            Some(parameter) => holders.push((target, Name::new(&parameter.name), true)),
                            None => holders.push((target, ARGS, true)),
                        }
                    }
                    holders
                }
            };
            if holders.is_empty() {
                journey.lost_in.push(file);
            }
            for (holder, name, is_own) in holders.into_iter().filter(|it| seen.insert((it.0, it.1))) {
                let before = pending.len();
                for (file, read) in reads.of(graph, holder, name, is_own) {
                    let mut route = route.clone();
                    if graph.frame_id(file, read.frame) != holder && !route.is_empty() {
                        route.push((holder, ANYWHERE));
                    }
                    pending.push((file, read, route));
                }
                if pending.len() == before || !is_own {
                    journey.lost_in.extend(graph.locate(holder).map(|it| it.0));
                }
            }
        }
        journey
    }

    fn link_block(&mut self, file: FileId, writer: u32, block: u32, mut journey: Journey, may_be_dotted: bool) {
        let graph = self.graph;
        let (writer, written, block) =
            (graph.frame_id(file, writer), Name::numbered(Space::Block, block), graph.frame_id(file, block));
        if journey.runs.is_empty() || !journey.lost_in.is_empty() {
            self.edges.push(Edge::new(
                writer,
                block,
                written,
                if may_be_dotted { Mode::MaybeDot } else { Mode::Child },
            ));
            journey.lost_in.sort_unstable_by_key(|&it| graph.programs.component(it));
            journey.lost_in.dedup_by_key(|it| graph.programs.component(*it));
            // An engine in another module does not show the block its variables.
            let is_seen = |&it: &FileId| {
                graph.entry(it).module.is_none()
                    || graph.entry(it).module == graph.session(writer)
                    || graph.entry(file).summary.is_test
            };
            journey
                .lost_in
                .iter()
                .filter(|it| journey.runs.is_empty() && is_seen(it))
                .for_each(|&it| self.hide_caller(it, block));
        }
        for (mut route, mode) in journey.runs {
            let run = route.last().copied();
            let own_module = |frame| {
                std::iter::successors(Some(frame), |&it| graph.parent(it))
                    .find(|&it| graph.frame(it).is_some_and(|it| it.kind == FrameKind::Detached))
            };
            let is_foreign = |it: &(FrameId, Name)| {
                graph.session(it.0).is_some_and(|it| Some(it) != graph.session(writer))
                    || own_module(it.0).is_some_and(|it| Some(it) != own_module(writer))
            };
            self.edges.extend(run.filter(is_foreign).map(|it| Edge::new(it.0, block, it.1, Mode::Foreign)));
            // A block keeps its writer's module: it does not see the variables of another one that runs it.
            route.retain(|it| !is_foreign(it));
            let arguments = if route.last().copied() == run { Passing::Yes } else { Passing::No };
            if route.is_empty() {
                route.push((writer, written));
            }
            let mut then = route[0].0;
            for (index, &(from, site)) in route.iter().enumerate() {
                let is_last = index + 1 == route.len();
                let to = if is_last { block } else { self.new_frame() };
                let edge = Edge { then, ..Edge::new(from, to, site, Mode::Child) };
                self.edges.push(if is_last { Edge { mode, arguments, ..edge } } else { edge });
                then = to;
            }
        }
    }
}

impl<'g> Reads<'g> {
    fn of(&self, graph: &Graph, holder: FrameId, name: Name, is_own: bool) -> Vec<(FileId, &'g Flow)> {
        let can_see = |&&(file, read): &&(FileId, &Flow)| {
            name != ARGS && can_see(graph, graph.frame_id(file, read.frame), holder, is_own)
        };
        let own = self.in_frame.get(&(holder, name)).into_iter().flatten();
        let others = self.exposed.get(&name).into_iter().flatten().take(1000).filter(can_see);
        own.chain(others).take(MAX_STEPS + 1).copied().collect()
    }
}

/// Whether a frame may read another's variable. Bindings need the call graph, so this has to judge by less.
fn can_see(graph: &Graph, reader: FrameId, holder: FrameId, is_own: bool) -> bool {
    let Some(((file, _), (home, local))) = graph.locate(reader).zip(graph.locate(holder)).filter(|_| reader != holder)
    else {
        return false;
    };
    let around = || std::iter::successors(Some(reader), |&it| graph.parent(it));
    if !is_own || local == 0 {
        let are_scripts = graph.session(reader).is_none() && graph.session(holder).is_none();
        return graph.share_a_scope(file, home) || are_scripts && graph.are_related(file, home);
    }
    let (summary, base) = (&graph.entry(home).summary, graph.entry(home).base);
    // `BeforeAll` assigns for the tests beside it.
    let is_set_up = || {
        summary.is_test
            && summary.frames[local as usize].kind == FrameKind::Block
            && around().any(|it| Some(it) == graph.parent(holder))
    };
    let is_called = || {
        let mut functions = summary.definitions.iter().filter(
            |it| matches!(it.kind, DefinitionKind::Function(Some(frame)) if around().any(|it| it == base + frame)),
        );
        functions.any(|function| calls_named(graph, home, function.name).iter().any(|it| it.frame == local))
    };
    file == home && (around().any(|it| it == holder) || is_set_up() || summary.definitions.len() < 1000 && is_called())
}
