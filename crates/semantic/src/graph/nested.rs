//! Functions scope dynamically too: one that is defined inside another is there for all that the other calls.

use rustc_hash::{FxHashMap, FxHashSet};

use super::commands::Defs;
use super::{FrameId, Graph};
use crate::name::{COMPUTED, Name};
use crate::summary::Mode;

/// How many frames below a nested function's holder are searched for calls of it.
const MAX_FRAMES: usize = 20_000;

impl Graph {
    /// The frames that run while this one's scope is on the stack.
    pub(crate) fn frames_below(&self, host: FrameId, stops: impl Fn(FrameId) -> bool) -> Vec<FrameId> {
        // What a dot-sourced frame defines stays in its caller.
        let dotted_into = self.incoming(host).iter().filter(|it| it.mode == Mode::Dot && self.frame(it.from).is_some());
        // Pester's tests run later than the body that they stand in, and still see its functions.
        let inside = (host + 1..).take_while(|&it| self.parent(it) >= Some(host));
        let mut found: Vec<_> = std::iter::once(host).chain(dotted_into.map(|it| it.from)).chain(inside).collect();
        let (mut seen, mut next): (FxHashSet<_>, _) = (found.iter().copied().collect(), 0);
        while let Some(&caller) = found.get(next).filter(|_| next < MAX_FRAMES) {
            let edges = self.outgoing(caller).filter(|it| it.site != COMPUTED && it.then == it.from);
            let callees =
                edges.filter(|it| matches!(it.mode, Mode::Child | Mode::Dot | Mode::MaybeDot)).map(|it| it.to);
            found.extend(callees.filter(|&it| seen.insert(it) && !stops(it)));
            next += 1;
        }
        found
    }
}

pub(super) fn inherited(graph: &Graph) -> FxHashMap<(FrameId, Name), Defs> {
    let mut callers = FxHashMap::<Name, FxHashSet<FrameId>>::default();
    for entry in &graph.files {
        for call in entry.summary.calls.iter().filter(|it| !it.is_local) {
            let Some(hosts) = graph.definitions.nested.get(&call.name) else { continue };
            let frame = entry.base + call.frame;
            // A call inside the definer's own text is resolved without this.
            if !std::iter::successors(Some(frame), |&it| graph.parent(it)).any(|it| hosts.contains_key(&it)) {
                callers.entry(call.name).or_default().insert(frame);
            }
        }
    }
    let mut found = FxHashMap::<_, Defs>::default();
    for (&name, callers) in &callers {
        let hosts = &graph.definitions.nested[&name];
        for (&host, defs) in hosts {
            let below = graph.frames_below(host, |it| hosts.contains_key(&it));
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
