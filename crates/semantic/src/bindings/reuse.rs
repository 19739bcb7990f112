//! Scripts use one variable, such as `$params`, for one value after another.

use std::rc::Rc;

use super::Search;
use crate::scopes::{Access, Reach, ScopeTree, Use};
use crate::variables::{Tie, UseId};

impl Search<'_> {
    /// The uses of a variable that may hold the same value as this one. Only within one frame are they told apart.
    pub(super) fn with_its_value(&self, id: UseId) -> Rc<[Tie]> {
        if let Some(known) = self.values.borrow().get(&id) {
            return known.clone();
        }
        let (mut ties, scopes): (Vec<_>, _) = (self.bindings(id).same_as(id).collect(), self.scopes(id.file));
        let is_own = |it: &Use| it.frame == id.get(self.db).frame && it.reach == Reach::Plain;
        let groups = match ties.iter().all(|it| it.id.file == id.file && is_own(&scopes.uses[it.id.index as usize])) {
            true => by_value(scopes, &mut ties),
            false => vec![ties.into()],
        };
        let mut known = self.values.borrow_mut();
        for group in groups {
            known.extend(group.iter().filter(|it| it.doubt.is_none()).map(|it| (it.id, group.clone())));
        }
        known.get(&id).cloned().unwrap_or_default()
    }
}

fn by_value(scopes: &ScopeTree, ties: &mut [Tie]) -> Vec<Rc<[Tie]>> {
    let get = |tie: &Tie| &scopes.uses[tie.id.index as usize];
    ties.sort_unstable_by_key(|it| it.id.index);
    // A read may get any value from the last write that must have run, up to the end of the loops since.
    let (mut writes, mut spans) = (Vec::<&Use>::new(), Vec::new());
    for found in ties.iter().map(get) {
        while writes.pop_if(|it| it.holds_until <= found.at.step).is_some() {}
        if matches!(found.access, Access::Write | Access::Parameter) {
            writes.push(found);
            spans.push(found.at.step..found.at.step);
        } else {
            let since = writes.last().map_or(0, |it| it.at.step);
            spans.push(since..scopes.horizon(found.at, since));
        }
    }
    spans.sort_unstable_by_key(|it| it.start);
    spans.dedup_by(|later, earlier| {
        let overlaps = later.start <= earlier.end;
        earlier.end = if overlaps { earlier.end.max(later.end) } else { earlier.end };
        overlaps
    });
    let span_of = |tie: &Tie| spans.partition_point(|it| it.start <= get(tie).at.step);
    ties.chunk_by(|a, b| span_of(a) == span_of(b)).map(Rc::from).collect()
}
