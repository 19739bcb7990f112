//! Follows open reads up the call graph. Each question is asked once, however many reads lead to it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Resolver;
use super::frames::{Node, Reaching};
use crate::graph::{Edge, FrameId, ModuleId, group_by};
use crate::name::{Name, OPAQUE};
use crate::scopes::{Point, Reach};
use crate::summary::{FrameKind, Mode};

/// What does the name mean ...
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Question {
    /// ... as this frame starts?
    Entry(FrameId),
    /// ... where this frame was sent to another runspace?
    Using(FrameId),
    /// Like `Entry`, but also of a caller outside the frame's module.
    Invoker(FrameId),
    /// ... in the script or module in which this frame runs?
    Script(FrameId),
    Global,
    /// ... in the frames whose computed code this frame stands for?
    Runner(FrameId),
    /// ... in a new runspace?
    Injected,
    /// ... in the module's function that has run this outside frame? A module's scopes stack up across such frames.
    Reentry(FrameId, ModuleId),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Follow {
    Certain,
    /// Also into blocks that may have run in the caller's scope.
    Blocks,
    /// Also out of a module and back into it.
    Reentry,
    /// Also to the frames that run computed code.
    Runners,
    /// Also through computed code, and on to its callers.
    Hidden,
    /// For writes: each script scope that is reached gets the variable.
    Declare,
}

/// A read that its own frame does not answer for sure.
#[derive(Clone, Copy)]
pub(super) struct OpenRead {
    pub(super) node: u32,
    pub(super) question: Question,
    pub(super) frame: FrameId,
}

#[derive(Default)]
pub(super) struct Answers {
    /// The frames that stand for computed code which may have called one on the way.
    pub(super) hubs: Vec<FrameId>,
    /// Pairs of nodes that are one variable.
    pub(super) links: Vec<(u32, u32)>,
    pub(super) is_answered: Vec<bool>,
    /// The nodes of the variables that were reached.
    pub(super) variables: Vec<u32>,
}

/// The questions so far, numbered, and where each leads.
#[derive(Default)]
struct Inquiry {
    numbers: FxHashMap<Question, u32>,
    questions: Vec<Question>,
    further: Vec<(u32, u32)>,
    hubs: FxHashSet<FrameId>,
    at_sites: FxHashMap<(FrameId, Name, bool), Reaching>,
    /// A question, and the node of a variable that answers it.
    variables: Vec<(u32, u32)>,
}

impl Inquiry {
    fn number(&mut self, question: Question) -> u32 {
        *self.numbers.entry(question).or_insert_with(|| {
            self.questions.push(question);
            self.questions.len() as u32 - 1
        })
    }

    fn refer(&mut self, from: u32, to: Question) {
        let to = self.number(to);
        self.further.push((from, to));
    }

    /// Which questions lead to a variable that counts.
    fn answered(&self, mut counts: impl FnMut(u32) -> bool) -> Vec<bool> {
        let (order, starts) = group_by(&self.further, self.questions.len() as u32, |it| it.1);
        let mut is_answered = vec![false; self.questions.len()];
        let mut pending: Vec<_> = self.variables.iter().filter(|it| counts(it.1)).map(|it| it.0 as usize).collect();
        while let Some(question) = pending.pop() {
            if !std::mem::replace(&mut is_answered[question], true) {
                let askers = &order[starts[question] as usize..starts[question + 1] as usize];
                pending.extend(askers.iter().map(|&it| self.further[it as usize].0 as usize));
            }
        }
        is_answered
    }
}

impl Resolver<'_> {
    pub(super) fn question(&self, frame: FrameId, reach: Reach) -> Option<Question> {
        match reach {
            Reach::Plain | Reach::Caller(_) => Some(Question::Entry(frame)),
            Reach::Invoker => Some(Question::Invoker(frame)),
            Reach::Script => Some(Question::Script(frame)),
            Reach::Global => Some(Question::Global),
            Reach::Injected => Some(Question::Injected),
            Reach::Using => {
                let is_sent = |it| self.graph.incoming(it).iter().any(|it| it.mode == Mode::Remote);
                let is_inner = |it| {
                    self.graph.frame(it).is_some_and(|it| {
                        matches!(
                            it.kind,
                            FrameKind::Block | FrameKind::Mock(_) | FrameKind::Value | FrameKind::Function
                        )
                    })
                };
                let around =
                    || std::iter::successors(Some(frame), |&it| self.graph.parent(it).filter(|_| is_inner(it)));
                let is_value = |it| self.graph.frame(it).is_some_and(|it| it.kind == FrameKind::Value);
                around()
                    .find(|&it| is_sent(it))
                    .or_else(|| around().find(|&it| is_value(it)))
                    .or(Some(frame))
                    .map(Question::Using)
            }
            // Dot-sourced code shares its caller's local scope.
            Reach::Local | Reach::Private => {
                self.graph.incoming(frame).iter().any(|it| it.mode == Mode::Dot).then_some(Question::Entry(frame))
            }
            Reach::Environment => None,
        }
    }

    /// Two reads that meet at a question are one variable only if something answers it.
    pub(super) fn ask(&mut self, open: &[OpenRead], follow: Follow) -> Answers {
        if open.is_empty() {
            return Answers::default();
        }
        let mut inquiry = Inquiry::default();
        let starts: Vec<_> = open.iter().map(|it| inquiry.number(it.question)).collect();
        self.pursue(&mut inquiry, follow);
        let is_answered = inquiry.answered(|_| true);
        let base = self.node_count;
        self.node_count += inquiry.questions.len() as u32;
        let reads = open
            .iter()
            .zip(&starts)
            .filter(|it| is_answered[*it.1 as usize])
            .map(|(read, start)| (read.node, base + start));
        let further =
            inquiry.further.iter().filter(|it| is_answered[it.1 as usize]).map(|it| (base + it.0, base + it.1));
        let links = reads.chain(further).chain(inquiry.variables.iter().map(|it| (base + it.0, it.1))).collect();
        Answers {
            hubs: inquiry.hubs.iter().copied().collect(),
            links,
            variables: inquiry.variables.iter().map(|it| it.1).collect(),
            is_answered: starts.iter().map(|&it| is_answered[it as usize]).collect(),
        }
    }

    /// Whether a read at each point would reach one of the wanted variables.
    pub(super) fn probe(&mut self, points: &[(FrameId, Point, Reach)], wanted: &FxHashSet<u32>) -> Vec<bool> {
        let mut inquiry = Inquiry::default();
        let mut results = Vec::new();
        for &(frame, at, reach) in points {
            let own = (!matches!(reach, Reach::Global | Reach::Injected | Reach::Caller(_)))
                .then(|| self.reaching(frame, at, true));
            let is_here = own.iter().flat_map(|it| &it.variables).any(|it| wanted.contains(&self.certain.find(it.0)));
            let question =
                self.question(frame, reach).filter(|_| reach == Reach::Script || !own.is_some_and(|it| it.is_sure));
            results.push((is_here, question.map(|it| inquiry.number(it))));
        }
        self.pursue(&mut inquiry, Follow::Blocks);
        let is_answered = inquiry.answered(|it| wanted.contains(&self.certain.find(it)));
        results
            .into_iter()
            .map(|(is_here, question)| is_here || question.is_some_and(|it| is_answered[it as usize]))
            .collect()
    }

    fn pursue(&mut self, inquiry: &mut Inquiry, follow: Follow) {
        let mut next = 0;
        while let Some(&question) = inquiry.questions.get(next as usize) {
            match question {
                Question::Entry(frame) | Question::Using(frame) | Question::Invoker(frame) => {
                    self.on_entry(inquiry, next, frame, follow)
                }
                Question::Script(frame) => self.in_script(inquiry, next, frame, follow),
                Question::Global => inquiry.variables.extend(self.has_global.then(|| (next, self.node(Node::Global)))),
                Question::Runner(hub) => self.answers_in_runners(inquiry, next, hub, follow),
                Question::Injected => self.in_global(inquiry, next, false),
                Question::Reentry(frame, module) => self.on_reentry(inquiry, next, frame, module),
            }
            next += 1;
        }
    }

    fn in_global(&mut self, inquiry: &mut Inquiry, number: u32, is_same_runspace: bool) {
        for (exists, node) in [(self.has_global && is_same_runspace, Node::Global), (self.has_injected, Node::Injected)]
        {
            inquiry.variables.extend(exists.then(|| (number, self.node(node))));
        }
    }

    fn on_entry(&mut self, inquiry: &mut Inquiry, number: u32, frame: FrameId, follow: Follow) {
        let graph = self.graph;
        let is_using = inquiry.questions[number as usize] == Question::Using(frame);
        let kind = graph.frame(frame).map(|it| &it.kind);
        if let Some(&FrameKind::Mock(command)) = kind
            && self.bind_to_mocked(inquiry, number, frame, command)
        {
            return;
        }
        let mut has_caller = false;
        for edge in graph.incoming(frame) {
            match edge.mode {
                Mode::Module if inquiry.questions[number as usize] == Question::Invoker(frame) => {}
                Mode::Module => {
                    if let Some(module) =
                        graph.session(frame).filter(|_| follow == Follow::Reentry && graph.is_below_a_module(edge.from))
                    {
                        inquiry.refer(number, Question::Reentry(edge.from, module));
                    }
                    continue;
                }
                Mode::Foreign => continue,
                Mode::Remote if !is_using => continue,
                Mode::Dot if is_using && kind == Some(&FrameKind::Runspace) => continue,
                Mode::Hidden if graph.frame(edge.from).is_none() => {
                    inquiry.hubs.insert(edge.from);
                    if matches!(follow, Follow::Runners | Follow::Hidden) {
                        inquiry.refer(number, Question::Runner(edge.from));
                    }
                    continue;
                }
                Mode::Hidden if follow != Follow::Hidden => continue,
                Mode::Hidden => {}
                _ => has_caller = true,
            }
            if !self.answers_at(inquiry, number, edge, follow) {
                inquiry.refer(number, Question::Entry(edge.then));
            }
        }
        if !has_caller {
            self.in_global(inquiry, number, kind != Some(&FrameKind::Runspace));
        }
    }

    fn on_reentry(&mut self, inquiry: &mut Inquiry, number: u32, frame: FrameId, module: ModuleId) {
        let graph = self.graph;
        for edge in graph.incoming(frame) {
            match edge.mode {
                Mode::Foreign
                    if graph.session(edge.from) == Some(module)
                        && !self.answers_at(inquiry, number, edge, Follow::Certain) =>
                {
                    inquiry.refer(number, Question::Entry(edge.from))
                }
                Mode::Child | Mode::Dot | Mode::MaybeDot if graph.is_below_a_module(edge.then) => {
                    inquiry.refer(number, Question::Reentry(edge.then, module))
                }
                _ => {}
            }
        }
    }

    /// The frames with a variable of the name that run computed code. What one gets as a parameter does not count:
    /// that is followed from its callers.
    pub(super) fn runners(&mut self, hub: FrameId) -> Vec<Edge> {
        let mut edges = self.graph.incoming(hub).to_vec();
        edges.retain(|edge| {
            let place = self.graph.locate(edge.from).filter(|_| self.is_involved(edge.from));
            place.is_some_and(|(file, local)| !self.tree(file).sites_in(OPAQUE, local).is_empty())
        });
        edges
    }

    fn answers_in_runners(&mut self, inquiry: &mut Inquiry, number: u32, hub: FrameId, follow: Follow) {
        if follow == Follow::Runners {
            return self.runners(hub).iter().for_each(|it| _ = self.answers_at(inquiry, number, it, Follow::Certain));
        }
        for edge in self.graph.incoming(hub) {
            // An engine dot-sources what it runs. Any helper may run a block, and has too many callers to ask.
            if !self.answers_at(inquiry, number, edge, follow)
                && self.graph.frame(edge.from).is_some_and(|it| it.dots_computed)
            {
                inquiry.refer(number, Question::Entry(edge.from));
            }
        }
    }

    /// Adds the caller's variables, and gives whether one of them is surely assigned at every call.
    fn answers_at(&mut self, inquiry: &mut Inquiry, number: u32, edge: &Edge, follow: Follow) -> bool {
        if !self.is_involved(edge.from) {
            return false;
        }
        // A private variable is hidden from child scopes only.
        let state = self.state(edge.from);
        if !state.is_visible_to_callees() && !matches!(edge.mode, Mode::Dot | Mode::Remote) {
            return false;
        }
        // Many blocks may be run at the same many places.
        let key = (edge.from, edge.site, edge.mode == Mode::Dot && self.graph.parent(edge.to).is_none());
        let at_sites = inquiry.at_sites.entry(key).or_insert_with(|| {
            let mut all = Reaching { variables: Default::default(), is_sure: true };
            for (at, is_open_ended, _) in self.points(edge) {
                let reaching = self.reaching(edge.from, at, is_open_ended);
                all.variables.extend(reaching.variables);
                all.is_sure &= reaching.is_sure;
            }
            all.variables.sort_unstable();
            all.variables.dedup();
            all
        });
        let counts = |it: &&(u32, bool)| !it.1 || matches!(follow, Follow::Blocks | Follow::Hidden);
        inquiry.variables.extend(at_sites.variables.iter().filter(counts).map(|it| (number, it.0)));
        at_sites.is_sure
    }

    /// Gives whether the mocked command has a parameter of this name, which then hides all else.
    fn bind_to_mocked(&mut self, inquiry: &mut Inquiry, number: u32, frame: FrameId, command: Name) -> bool {
        let graph = self.graph;
        let mut resolver = graph.resolver();
        let resolution = resolver.resolve(frame, command, false);
        let mut is_parameter = false;
        for (target, _) in resolver.targets(&resolution) {
            let has = |name| graph.frame(target).is_some_and(|it| it.has_parameter(name));
            if has(self.name) && !self.guests.contains_key(&target)
                || self.guests.contains_key(&target) && self.state(target).assigns
            {
                self.state(target);
                inquiry.variables.push((number, self.node(Node::Variable(target, 0))));
                is_parameter = true;
            }
        }
        let site = graph
            .locate(frame)
            .and_then(|(file, _)| Some((graph.entry(file).file, self.tree(file).sites_of(command).first()?.range)));
        let built_in = site.and_then(|(file, range)| pwsh_catalog::resolve_command(&file.text(self.db)[range]));
        let has_it = |it: &pwsh_catalog::Command| it.parameters().iter().any(|it| Name::new(it.name()) == self.name);
        if resolution.defs.is_empty() && built_in.is_some_and(has_it) {
            let given = self.node(Node::Free(frame));
            self.given.push(given);
            inquiry.variables.push((number, given));
            return true;
        }
        is_parameter
    }

    fn in_script(&mut self, inquiry: &mut Inquiry, number: u32, frame: FrameId, follow: Follow) {
        let graph = self.graph;
        let is_file = graph.frame(frame).is_some_and(|it| it.kind == FrameKind::File);
        let is_closed =
            graph.frame(frame).is_some_and(|it| matches!(it.kind, FrameKind::Runspace | FrameKind::Detached));
        let mut is_inside = false;
        for edge in graph.incoming(frame).iter().filter(|_| !is_closed) {
            let leads_there = match edge.mode {
                Mode::Dot => true,
                Mode::Child | Mode::MaybeDot => !is_file,
                Mode::Hidden => follow == Follow::Hidden,
                Mode::Module | Mode::Remote | Mode::Foreign => false,
            };
            if leads_there {
                is_inside |= edge.mode != Mode::Hidden;
                inquiry.refer(number, Question::Script(edge.then));
            }
        }
        let is_scope = !is_inside && (graph.frame(frame).is_some() || graph.module_of_scope(frame).is_some());
        if follow == Follow::Declare && is_scope {
            inquiry.variables.push((number, self.declare(frame)));
        } else if (is_scope || is_file) && self.is_involved(frame) {
            let reaching = self.reaching(frame, Point::START, true);
            inquiry.variables.extend(
                reaching.variables.into_iter().filter(|it| !it.1 || follow == Follow::Blocks).map(|it| (number, it.0)),
            );
        }
    }
}
