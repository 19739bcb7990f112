//! What the solver has found, in a form that is quick to ask.

use rustc_hash::FxHashSet;

use super::frames::Numbered;
use super::{Solver, UseId};
use crate::reasons::Doubt;
use crate::scopes::Access;

/// A use, and its variable at three degrees of certainty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Bound {
    pub(crate) id: UseId,
    pub(crate) access: Access,
    /// Something outside the workspace assigns its variable.
    pub(crate) is_given: bool,
    variable: u32,
    /// If unknown commands run their blocks in the caller's scope.
    pub(crate) with_blocks: u32,
    /// If computed code also calls whatever it may.
    widest: u32,
    /// Its variable has a read that computed code may lead to, or may be what such a read gets.
    may_get: bool,
    may_give: bool,
}

/// A use that belongs to a variable, or with a doubt may.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tie {
    pub(crate) id: UseId,
    pub(crate) doubt: Option<Doubt>,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Bindings {
    /// Sorted by `id`.
    pub(crate) uses: Vec<Bound>,
    /// Indexes into `uses`, sorted by the widest variable.
    by_variable: Vec<u32>,
    /// Sorted: the widest variables that are read, and those that are assigned.
    read: Vec<u32>,
    assigned: Vec<u32>,
}

impl Bindings {
    pub(crate) fn get(&self, id: UseId) -> Option<&Bound> {
        self.uses.binary_search_by_key(&id, |it| it.id).ok().map(|it| &self.uses[it])
    }

    /// The uses that are, or may be, the same variable. Two variables that may each feed one read are not shown to each
    /// other: a single stray read would otherwise tie a whole module together.
    pub(crate) fn same_as(&self, id: UseId) -> impl Iterator<Item = Tie> {
        self.get(id).into_iter().flat_map(|seed| {
            let from = self.by_variable.partition_point(|&it| self.uses[it as usize].widest < seed.widest);
            let others = self.by_variable[from..].iter().map(|&it| &self.uses[it as usize]);
            others.take_while(|it| it.widest == seed.widest).filter_map(|it| match it {
                _ if it.variable == seed.variable => Some(Tie { id: it.id, doubt: None }),
                _ if it.with_blocks == seed.with_blocks => Some(Tie { id: it.id, doubt: Some(Doubt::BlockMayWrite) }),
                _ if it.may_get && seed.may_give || it.may_give && seed.may_get => {
                    Some(Tie { id: it.id, doubt: Some(Doubt::HiddenCaller) })
                }
                _ => None,
            })
        })
    }

    pub(crate) fn may_be_read(&self, id: UseId) -> bool {
        self.get(id).is_some_and(|it| self.read.binary_search(&it.widest).is_ok())
    }

    pub(crate) fn may_be_assigned(&self, id: UseId) -> bool {
        self.get(id).is_some_and(|it| self.assigned.binary_search(&it.widest).is_ok())
    }
}

impl Solver<'_> {
    pub(crate) fn finish(mut self) -> Bindings {
        let mut with_blocks = self.certain.clone();
        with_blocks.join_all(&self.with_blocks);
        let mut widest = with_blocks.clone();
        widest.join_all(&self.with_callers);
        let [getters, givers, given] = [&self.hidden_reads, &self.hidden_variables, &self.given]
            .map(|nodes| nodes.iter().map(|&it| with_blocks.find(it)).collect::<FxHashSet<_>>());
        let mut bindings =
            Bindings { assigned: self.given.iter().map(|&it| widest.find(it)).collect(), ..Bindings::default() };
        for frame in std::mem::take(&mut self.met) {
            let Some(entry) = self.graph.home(frame) else { continue };
            let (tree, file) = (self.flow(entry), entry.file);
            for &Numbered { index, node } in &self.frames[&frame].uses {
                let (access, with_blocks, widest) =
                    (tree.uses[index as usize].access, with_blocks.find(node), widest.find(node));
                bindings
                    .read
                    .extend(matches!(access, Access::Read | Access::Remove | Access::Export).then_some(widest));
                bindings.assigned.extend(access.writes().then_some(widest));
                let (may_get, may_give) = (getters.contains(&with_blocks), givers.contains(&with_blocks));
                let (id, variable) = (UseId { file, index }, self.certain.find(node));
                bindings.uses.push(Bound {
                    id,
                    access,
                    is_given: given.contains(&with_blocks),
                    variable,
                    with_blocks,
                    widest,
                    may_get,
                    may_give,
                });
            }
        }
        bindings.uses.sort_unstable_by_key(|it| it.id);
        bindings.by_variable = (0..bindings.uses.len() as u32).collect();
        bindings.by_variable.sort_by_key(|&it| bindings.uses[it as usize].widest);
        for list in [&mut bindings.read, &mut bindings.assigned] {
            list.sort_unstable();
            list.dedup();
        }
        bindings
    }
}
