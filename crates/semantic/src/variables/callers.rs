//! Follows open reads up the call graph. Each question is asked once, however many reads lead to it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::frames::{Node, Reaching, Value};
use super::{Probe, Solver};
use crate::graph::{Edge, FrameId, ModuleId, Target};
use crate::name::Name;
use crate::scopes::{Point, Reach};
use crate::sets::Grouping;
use crate::summary::{FrameKind, Mode, SiteKey};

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
    /// ... in the frames whose computed code this relay stands for?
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
    /// Also to the frames that run computed code, and through the calls that a computed name may make.
    Runners,
    /// Also through any computed code, and on to its callers.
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
    /// The relays of computed code that may have called a frame on the way.
    pub(super) relays: Vec<FrameId>,
    /// A computed name may have called one.
    pub(super) passed_a_possible_call: bool,
    /// Pairs of nodes that are one variable.
    pub(super) links: Vec<(u32, u32)>,
    pub(super) is_answered: Vec<bool>,
    /// The nodes of the variables that were reached.
    pub(super) variables: Vec<u32>,
}

/// One question leads to another.
struct Referral {
    from: u32,
    to: u32,
}

struct Answer {
    question: u32,
    variable: u32,
}

/// The questions so far, numbered, and where each leads.
#[derive(Default)]
struct Inquiry {
    numbers: FxHashMap<Question, u32>,
    questions: Vec<Question>,
    referrals: Vec<Referral>,
    answers: Vec<Answer>,
    relays: FxHashSet<FrameId>,
    passed_a_possible_call: bool,
    /// It asks what a read could get, so a call that may be made counts.
    is_a_probe: bool,
    at_sites: FxHashMap<(FrameId, SiteKey, bool), Reaching>,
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
        self.referrals.push(Referral { from, to });
    }

    fn answer(&mut self, question: u32, variable: u32) {
        self.answers.push(Answer { question, variable });
    }

    /// Which questions lead to a variable that counts.
    fn answered(&self, mut counts: impl FnMut(u32) -> bool) -> Vec<bool> {
        let by_target = Grouping::new(&self.referrals, self.questions.len(), |it| it.to as usize);
        let mut is_answered = vec![false; self.questions.len()];
        let mut pending: Vec<_> = self.answers.iter().filter(|it| counts(it.variable)).map(|it| it.question).collect();
        while let Some(question) = pending.pop().map(|it| it as usize) {
            if !std::mem::replace(&mut is_answered[question], true) {
                pending.extend(by_target.members(question).map(|it| self.referrals[it].from));
            }
        }
        is_answered
    }
}

impl Solver<'_> {
    pub(super) fn question(&self, frame: FrameId, reach: Reach) -> Option<Question> {
        let graph = self.graph;
        match reach {
            Reach::Plain | Reach::Caller(_) => Some(Question::Entry(frame)),
            Reach::Invoker => Some(Question::Invoker(frame)),
            Reach::Script => Some(Question::Script(frame)),
            Reach::Global => Some(Question::Global),
            Reach::Injected => Some(Question::Injected),
            Reach::Using => {
                let is_sent = |it| graph.incoming(it).iter().any(|it| it.mode == Mode::Remote);
                let is_inner = |it| {
                    matches!(
                        graph.kind(it),
                        Some(FrameKind::Block | FrameKind::Mock(_) | FrameKind::Value | FrameKind::Function)
                    )
                };
                let around = || std::iter::successors(Some(frame), |&it| graph.parent(it).filter(|_| is_inner(it)));
                let sent =
                    around().find(|&it| is_sent(it)).or_else(|| around().find(|&it| graph.is(it, FrameKind::Value)));
                Some(Question::Using(sent.unwrap_or(frame)))
            }
            // Dot-sourced code shares its caller's local scope.
            Reach::Local | Reach::Private => {
                graph.incoming(frame).iter().any(|it| it.mode == Mode::Dot).then_some(Question::Entry(frame))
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
        // Each question becomes a node too.
        let base = self.node_count;
        self.node_count += inquiry.questions.len() as u32;
        let reads = open.iter().zip(&starts).filter(|&(_, &start)| is_answered[start as usize]);
        let referrals = inquiry.referrals.iter().filter(|it| is_answered[it.to as usize]);
        let mut links: Vec<_> = reads.map(|(read, start)| (read.node, base + start)).collect();
        links.extend(referrals.map(|it| (base + it.from, base + it.to)));
        links.extend(inquiry.answers.iter().map(|it| (base + it.question, it.variable)));
        Answers {
            relays: inquiry.relays.iter().copied().collect(),
            passed_a_possible_call: inquiry.passed_a_possible_call,
            links,
            variables: inquiry.answers.iter().map(|it| it.variable).collect(),
            is_answered: starts.iter().map(|&it| is_answered[it as usize]).collect(),
        }
    }

    /// Whether a read at each moment would reach one of the wanted variables.
    pub(super) fn probe(&mut self, probes: &[Probe], wanted: &FxHashSet<u32>) -> Vec<bool> {
        let (mut inquiry, mut results) = (Inquiry { is_a_probe: true, ..Inquiry::default() }, Vec::new());
        for &Probe { frame, at, reach } in probes {
            let own = (!matches!(reach, Reach::Global | Reach::Injected | Reach::Caller(_)))
                .then(|| self.reaching(frame, at, true));
            let is_here =
                own.iter().flat_map(|it| &it.values).any(|it| wanted.contains(&self.certain.find(it.variable)));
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
            self.db.unwind_if_revision_cancelled();
            match question {
                Question::Entry(frame) | Question::Using(frame) | Question::Invoker(frame) => {
                    self.on_entry(inquiry, next, frame, follow)
                }
                Question::Script(frame) => self.in_script(inquiry, next, frame, follow),
                Question::Global if self.has_global => inquiry.answer(next, self.node(Node::Global)),
                Question::Global => {}
                Question::Runner(relay) => self.answers_in_runners(inquiry, next, relay, follow),
                Question::Injected => self.in_global(inquiry, next, false),
                Question::Reentry(frame, module) => self.on_reentry(inquiry, next, frame, module),
            }
            next += 1;
        }
    }

    fn in_global(&mut self, inquiry: &mut Inquiry, number: u32, is_same_runspace: bool) {
        if self.has_global && is_same_runspace {
            inquiry.answer(number, self.node(Node::Global));
        }
        if self.has_injected {
            inquiry.answer(number, self.node(Node::Injected));
        }
    }

    fn on_entry(&mut self, inquiry: &mut Inquiry, number: u32, frame: FrameId, follow: Follow) {
        let (graph, question) = (self.graph, inquiry.questions[number as usize]);
        let (is_using, is_runspace) = (question == Question::Using(frame), graph.is(frame, FrameKind::Runspace));
        let follows_computed = matches!(follow, Follow::Runners | Follow::Hidden);
        if let Some(command) = graph.mocked_by(frame)
            && self.bind_to_mocked(inquiry, number, frame, command)
        {
            return;
        }
        let mut has_caller = false;
        for edge in graph.incoming(frame) {
            match edge.mode {
                Mode::Module if question == Question::Invoker(frame) => {}
                Mode::Module => {
                    let is_reentered = follow == Follow::Reentry && graph.is_below_a_module(edge.from);
                    if let Some(module) = graph.session(frame).filter(|_| is_reentered) {
                        inquiry.refer(number, Question::Reentry(edge.from, module));
                    }
                    continue;
                }
                Mode::Foreign => continue,
                Mode::Remote if !is_using => continue,
                Mode::Dot if is_using && is_runspace => continue,
                Mode::Hidden if graph.owner(edge.from).is_none() => {
                    inquiry.relays.insert(edge.from);
                    if follows_computed {
                        inquiry.refer(number, Question::Runner(edge.from));
                    }
                    continue;
                }
                Mode::Hidden if follow != Follow::Hidden => continue,
                Mode::Possible if !(follows_computed || inquiry.is_a_probe && graph.home(edge.from).is_some()) => {
                    inquiry.passed_a_possible_call = true;
                    continue;
                }
                Mode::Hidden | Mode::Possible => {}
                _ => has_caller = true,
            }
            if !self.answers_at(inquiry, number, edge, follow) {
                inquiry.refer(number, Question::Entry(edge.then));
            }
        }
        if !has_caller {
            self.in_global(inquiry, number, !is_runspace);
        }
    }

    fn on_reentry(&mut self, inquiry: &mut Inquiry, number: u32, frame: FrameId, module: ModuleId) {
        let graph = self.graph;
        for edge in graph.incoming(frame) {
            if edge.mode == Mode::Foreign && graph.session(edge.from) == Some(module) {
                if !self.answers_at(inquiry, number, edge, Follow::Certain) {
                    inquiry.refer(number, Question::Entry(edge.from));
                }
            } else if edge.mode.shows_variables() && graph.is_below_a_module(edge.then) {
                inquiry.refer(number, Question::Reentry(edge.then, module));
            }
        }
    }

    /// The frames with a variable of the name that run computed code. What one gets as a parameter does not count:
    /// that is followed from its callers.
    pub(super) fn runners(&mut self, relay: FrameId) -> Vec<Edge> {
        let graph = self.graph;
        let opaque = graph.incoming(relay).iter().filter(|it| graph.frame(it.from).is_some_and(|it| it.runs_opaque));
        opaque.filter(|it| self.is_involved(it.from)).copied().collect()
    }

    fn answers_in_runners(&mut self, inquiry: &mut Inquiry, number: u32, relay: FrameId, follow: Follow) {
        if follow == Follow::Runners {
            return self.runners(relay).iter().for_each(|it| _ = self.answers_at(inquiry, number, it, Follow::Certain));
        }
        for edge in self.graph.incoming(relay) {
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
            let mut all = Reaching { values: Default::default(), is_sure: true };
            for moment in self.moments(edge) {
                let reaching = self.reaching(edge.from, moment.at, moment.is_open_ended);
                all.values.extend(reaching.values);
                all.is_sure &= reaching.is_sure;
            }
            all.values.sort_unstable();
            all.values.dedup();
            all
        });
        let counts = |it: &&Value| !it.is_maybe || matches!(follow, Follow::Blocks | Follow::Hidden);
        let answers =
            at_sites.values.iter().filter(counts).map(|it| Answer { question: number, variable: it.variable });
        inquiry.answers.extend(answers);
        at_sites.is_sure
    }

    /// Gives whether the mocked command has a parameter of this name, which then hides all else.
    fn bind_to_mocked(&mut self, inquiry: &mut Inquiry, number: u32, frame: FrameId, command: &str) -> bool {
        let resolution = self.commands.resolve(frame, Name::new(command));
        let mut is_parameter = false;
        for Target { frame: target, .. } in self.commands.targets(&resolution) {
            let has_it = match self.renamed.contains_key(&target) {
                true => self.state(target).assigns,
                false => self.graph.frame(target).is_some_and(|it| it.has_parameter(self.name)),
            };
            if has_it {
                self.state(target);
                inquiry.answer(number, self.node(Node::Variable(target, 0)));
                is_parameter = true;
            }
        }
        let has_it = |it: &pwsh_catalog::Command| it.parameters().iter().any(|it| Name::new(it.name()) == self.name);
        if resolution.defs.is_empty() && pwsh_catalog::resolve_command(command).is_some_and(has_it) {
            let given = self.node(Node::Free(frame));
            self.given.push(given);
            inquiry.answer(number, given);
            return true;
        }
        is_parameter
    }

    fn in_script(&mut self, inquiry: &mut Inquiry, number: u32, frame: FrameId, follow: Follow) {
        let graph = self.graph;
        let is_file = graph.is(frame, FrameKind::File);
        let is_closed = matches!(graph.kind(frame), Some(FrameKind::Runspace | FrameKind::Detached));
        let mut is_inside = false;
        for edge in graph.incoming(frame).iter().filter(|_| !is_closed) {
            let leads_there = match edge.mode {
                Mode::Dot => true,
                Mode::Child | Mode::MaybeDot => !is_file,
                Mode::Hidden | Mode::Possible => follow == Follow::Hidden && graph.module_of_scope(frame).is_none(),
                Mode::Module | Mode::Remote | Mode::Foreign => false,
            };
            if leads_there {
                is_inside |= edge.mode.is_known();
                inquiry.refer(number, Question::Script(edge.then));
            }
        }
        let is_scope = !is_inside && (graph.home(frame).is_some() || graph.module_of_scope(frame).is_some());
        if follow == Follow::Declare && is_scope {
            inquiry.answer(number, self.declare(frame));
        } else if (is_scope || is_file) && self.is_involved(frame) {
            let values = self.reaching(frame, Point::START, true).values.into_iter();
            values
                .filter(|it| !it.is_maybe || follow == Follow::Blocks)
                .for_each(|it| inquiry.answer(number, it.variable));
        }
    }
}
