//! Functions scope dynamically too: one that is defined inside another is there for all that the other calls.

use pwsh_db::Db;
use rustc_hash::{FxHashMap, FxHashSet};

use super::definitions::Defs;
use super::{Edge, FrameId, Graph};
use crate::limits::FRAMES_BELOW_NESTED_FUNCTIONS;
use crate::name::Name;
use crate::summary::{CallScope, Mode, SiteKey};

impl Graph {
    /// The frames that run while this one's scope is on the stack.
    pub(crate) fn frames_below(&self, host: FrameId) -> Vec<FrameId> {
        self.frames_below_until(host, true, |_| false)
    }

    fn frames_below_until(
        &self,
        host: FrameId,
        with_computed_names: bool,
        stops: impl Fn(FrameId) -> bool,
    ) -> Vec<FrameId> {
        // What a dot-sourced frame defines stays in its caller.
        let dotted_into = self.incoming(host).iter().filter(|it| it.mode == Mode::Dot && self.home(it.from).is_some());
        // Pester's tests run later than the body that they stand in, and still see its functions.
        let later = std::iter::successors(Some(host.next()), |it| Some(it.next()));
        let inside = later.take_while(|&it| self.parent(it) >= Some(host));
        let mut found: Vec<_> = std::iter::once(host).chain(dotted_into.map(|it| it.from)).chain(inside).collect();
        let (mut seen, mut next): (FxHashSet<_>, _) = (found.iter().copied().collect(), 0);
        while let Some(&caller) = found.get(next) {
            let is_seen = |it: &&Edge| it.site != SiteKey::Computed && it.then == it.from && it.mode.shows_variables();
            let is_named = |it: &&Edge| with_computed_names && it.mode == Mode::Possible;
            let callees = self.outgoing(caller).filter(|it| is_seen(it) || is_named(it)).map(|it| it.to);
            found.extend(callees.filter(|&it| seen.insert(it) && !stops(it)));
            next += 1;
        }
        found
    }
}

pub(super) fn inherited(db: &dyn Db, graph: &Graph) -> FxHashMap<(FrameId, Name), Defs> {
    let mut callers = FxHashMap::<Name, FxHashSet<FrameId>>::default();
    for entry in &graph.files {
        for call in entry.summary.calls.iter().filter(|it| it.scope == CallScope::Any) {
            let Some(hosts) = graph.definitions.nested.get(&call.name) else { continue };
            let frame = entry.frame_id(call.frame);
            // A call inside the definer's own text is resolved without this.
            if !graph.around(frame).any(|it| hosts.contains_key(&it)) {
                callers.entry(call.name).or_default().insert(frame);
            }
        }
    }
    let mut found = FxHashMap::<_, Defs>::default();
    for (&name, callers) in &callers {
        let (hosts, mut budget) = (&graph.definitions.nested[&name], FRAMES_BELOW_NESTED_FUNCTIONS);
        for (&host, defs) in hosts {
            db.unwind_if_revision_cancelled();
            let below = graph.frames_below_until(host, false, |it| hosts.contains_key(&it));
            let Some(rest) = budget.checked_sub(below.len()) else { break };
            budget = rest;
            for frame in below.into_iter().filter(|it| callers.contains(it)) {
                found.entry((frame, name)).or_default().extend(defs.iter().copied());
            }
        }
    }
    for defs in found.values_mut() {
        defs.sort_unstable();
        defs.dedup();
    }
    found
}
