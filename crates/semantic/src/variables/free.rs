//! A read of a name that its frame never assigns must get it from somewhere, so the search goes further for it.

use rustc_hash::FxHashSet;

use super::Solver;
use super::callers::{Follow, OpenRead, Question};
use super::frames::Node;
use crate::graph::FrameId;
use crate::summary::{FrameKind, Mode};

impl Solver<'_> {
    pub(super) fn is_free(&self, read: &OpenRead) -> bool {
        let state = &self.frames[&read.frame];
        // A script that looks for a variable before it assigns one expects that its caller may have.
        let is_probe =
            self.graph.parent(read.frame).is_none() && state.uses.first().is_some_and(|it| it.node == read.node);
        !state.assigns || !matches!(read.question, Question::Entry(_)) || is_probe
    }

    pub(super) fn solve_free_reads(&mut self, free: &[OpenRead]) {
        let answers = self.ask(free, Follow::Reentry);
        self.certain.join_all(&answers.links);
        let (mut orphans, mut bound) = (Vec::new(), Vec::new());
        for (&read, is_answered) in free.iter().zip(answers.is_answered) {
            if !is_answered && !self.bind_lexically(read.node, read.frame, read.question) {
                orphans.push(read);
            } else if matches!(read.question, Question::Entry(_)) {
                bound.push(read);
            }
        }
        if !answers.passed_a_possible_call && answers.relays.iter().all(|&it| self.runners(it).is_empty()) {
            bound.clear();
        }
        for (reads, follow) in [(bound, Follow::Runners), (orphans, Follow::Hidden)] {
            let answers = self.ask(&reads, follow);
            if answers.variables.is_empty() {
                continue;
            } else if self.is_only_candidate(&answers.variables) {
                self.certain.join_all(&answers.links);
                continue;
            }
            let getters = reads
                .iter()
                .zip(answers.is_answered)
                .filter_map(|(read, is_answered)| is_answered.then_some(read.node));
            self.hidden_reads.extend(getters);
            self.hidden_variables.extend(answers.variables);
            self.with_callers.extend(answers.links);
        }
    }

    /// A read that no caller answers means the nearest variable around it in the text: Pester 4 and many engines run
    /// blocks that way.
    fn bind_lexically(&mut self, node: u32, frame: FrameId, question: Question) -> bool {
        let graph = self.graph;
        let is_closed = |frame| {
            matches!(graph.kind(frame), Some(FrameKind::Runspace | FrameKind::Detached | FrameKind::InModule(_)))
                || graph.incoming(frame).iter().any(|it| it.mode == Mode::Remote)
        };
        let around = std::iter::successors(Some(frame), |&it| {
            graph.parent(it).filter(|_| !is_closed(it) || question == Question::Using(it))
        });
        let scopes: Vec<_> = match question {
            Question::Entry(_) | Question::Using(_) => around.skip(1).collect(),
            // A script that is run with -File has the global scope as its own.
            _ => graph.home(frame).map(|it| it.top).into_iter().collect(),
        };
        for scope in scopes {
            if self.is_involved(scope) && self.state(scope).has_scope_variable && !self.state(scope).is_private {
                let variable = self.node(Node::Variable(scope, 0));
                self.certain.join(node, variable);
                return true;
            }
        }
        false
    }

    /// Like a call, a read that shows no way to its variable means the only one that is there for others to read: a
    /// library's, a global one or that of a script which starts its module, and beside it those that tests make for the code under test.
    fn is_only_candidate(&mut self, variables: &[u32]) -> bool {
        let graph = self.graph;
        let (mut shared, mut in_product) = (FxHashSet::default(), FxHashSet::default());
        for (&node, &number) in &self.nodes {
            let place = match node {
                Node::Global | Node::Injected => None,
                Node::Variable(frame, _) => graph.locate(frame),
                _ => continue,
            };
            if place.is_none_or(|(entry, local)| local == 0 && (entry.is_library() || graph.starts_a_module(entry))) {
                shared.insert(self.certain.find(number));
            }
            if place.is_none_or(|(entry, _)| !entry.summary.is_test) {
                in_product.insert(self.certain.find(number));
            }
        }
        let roots: FxHashSet<_> = variables.iter().map(|&it| self.certain.find(it)).collect();
        let (of_product, of_tests): (Vec<_>, Vec<_>) = roots.into_iter().partition(|it| in_product.contains(it));
        matches!(of_product[..], [only] if shared.contains(&only))
            && (of_tests.is_empty() || {
                let own = self.read_as_a_whole();
                of_tests.iter().all(|it| !own.contains(it))
            })
    }

    /// A variable that a test makes for the code under test is never read but for its members.
    fn read_as_a_whole(&mut self) -> FxHashSet<u32> {
        let mut variables = FxHashSet::default();
        for frame in self.met.clone() {
            let whole = self.uses(frame).into_iter().filter(|it| it.found.access.reads() && it.found.is_whole);
            variables.extend(whole.map(|it| self.certain.find(it.node)));
        }
        variables
    }
}
