//! Which names a frame has surely assigned, as the walk goes through its branches and loops.

use rustc_hash::FxHashSet;

use super::{Assured, Loop, Point, ScopeTree};
use crate::name::Name;
use crate::summary::LocalFrame;

#[derive(Default)]
pub(super) struct Flow {
    pub(super) frame: LocalFrame,
    step: u32,
    in_loop: u32,
    /// How many branches and loops of this frame are open.
    depth: u32,
    /// This branch has returned, thrown or jumped.
    pub(super) has_left: bool,
    /// How many such exits the walk has met.
    pub(super) exits: u32,
    /// How many of them are a `break` or `continue` of a loop that is still open.
    pub(super) jumps: u32,
    assured: FxHashSet<(LocalFrame, Name)>,
    /// The assignments of the open branches, innermost last.
    trail: Vec<Assigned>,
    /// The variables of the open loops.
    pub(super) loop_variables: Vec<(LocalFrame, Name, u32)>,
}

struct Assigned {
    name: Name,
    /// The step, if it was the first that made the name sure.
    assures_from: Option<u32>,
    write: Option<usize>,
}

pub(super) struct Branch {
    trail: usize,
    had_left: bool,
}

/// The names that a branch has assigned, or `None` if its end is never reached.
pub(super) type Outcome = Option<Vec<Name>>;

pub(super) struct Outer {
    branch: Branch,
    frame: LocalFrame,
    in_loop: u32,
    depth: u32,
    exits: u32,
}

impl Flow {
    pub(super) fn next_point(&mut self) -> Point {
        self.step += 1;
        Point { step: self.step, in_loop: self.in_loop }
    }

    pub(super) fn is_unconditional(&self) -> bool {
        self.depth == 1
    }

    pub(super) fn is_assured(&self, name: Name) -> bool {
        self.assured.contains(&(self.frame, name))
    }

    /// The name is assigned from the next step on, by this use if any.
    pub(super) fn assure(&mut self, name: Name, write: Option<usize>) {
        let assures_from = self.assured.insert((self.frame, name)).then_some(self.step + 1);
        self.trail.push(Assigned { name, assures_from, write });
    }

    /// After `Remove-Variable`, reads look further up again.
    pub(super) fn forget(&mut self, name: Name, out: &mut ScopeTree) {
        if self.assured.remove(&(self.frame, name)) {
            let first = self.trail.iter_mut().rfind(|it| it.name == name && it.assures_from.is_some());
            let from = first.and_then(|it| it.assures_from.take());
            out.assured.extend(from.map(|from| Assured { name, frame: self.frame, from, to: self.step + 1 }));
        }
    }

    pub(super) fn slot_of(&self, name: Name) -> u32 {
        self.loop_variables
            .iter()
            .rfind(|(owner, variable, _)| (*owner, *variable) == (self.frame, name))
            .map_or(0, |(_, _, slot)| *slot)
    }

    pub(super) fn enter_branch(&mut self) -> Branch {
        self.depth += 1;
        Branch { trail: self.trail.len(), had_left: std::mem::take(&mut self.has_left) }
    }

    pub(super) fn leave_branch(&mut self, branch: Branch, out: &mut ScopeTree) -> Outcome {
        self.leave(branch, self.step + 1, out)
    }

    fn leave(&mut self, branch: Branch, to: u32, out: &mut ScopeTree) -> Outcome {
        let mut names = Vec::new();
        for Assigned { name, assures_from, write } in self.trail.drain(branch.trail..) {
            if let Some(write) = write {
                out.uses[write].holds_until = to;
            }
            if let Some(from) = assures_from {
                self.assured.remove(&(self.frame, name));
                out.assured.extend((from < to).then_some(Assured { name, frame: self.frame, from, to }));
                names.push(name);
            }
        }
        self.depth -= 1;
        (!std::mem::replace(&mut self.has_left, branch.had_left)).then_some(names)
    }

    /// After branches of which one must run: what all of them have assigned is sure.
    pub(super) fn merge(&mut self, outcomes: Vec<Outcome>) {
        let mut reached = outcomes.into_iter().flatten();
        let Some(mut common) = reached.next() else {
            self.has_left = true;
            return;
        };
        for mut names in reached {
            names.sort_unstable();
            common.retain(|it| names.binary_search(it).is_ok());
        }
        common.into_iter().for_each(|it| self.assure(it, None));
    }

    /// The number that the next loop will have.
    pub(super) fn reserve_loop(&mut self, out: &mut ScopeTree) -> u32 {
        out.loops.push(Loop { start: 0, end: 0, outer: self.in_loop });
        out.loops.len() as u32
    }

    pub(super) fn enter_loop(&mut self, number: u32, out: &mut ScopeTree) {
        out.loops[number as usize - 1].start = self.step;
        self.in_loop = number;
    }

    pub(super) fn leave_loop(&mut self, out: &mut ScopeTree) {
        let ended = &mut out.loops[self.in_loop as usize - 1];
        ended.end = self.step;
        self.in_loop = ended.outer;
    }

    pub(super) fn enter_frame(&mut self, frame: LocalFrame) -> Outer {
        let (depth, in_loop) = (std::mem::take(&mut self.depth), std::mem::take(&mut self.in_loop));
        Outer {
            branch: self.enter_branch(),
            frame: std::mem::replace(&mut self.frame, frame),
            in_loop,
            depth,
            exits: self.exits,
        }
    }

    pub(super) fn leave_frame(&mut self, outer: Outer, out: &mut ScopeTree) {
        self.leave(outer.branch, u32::MAX, out);
        (self.frame, self.in_loop, self.depth, self.exits) = (outer.frame, outer.in_loop, outer.depth, outer.exits);
    }
}
