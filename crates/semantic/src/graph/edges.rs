//! The ways into frames, stored so that those into and out of one frame are quick to list.

use super::FrameId;
use crate::sets::Grouping;
use crate::summary::{Mode, SiteKey};

/// A way into a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Edge {
    pub(crate) to: FrameId,
    pub(crate) from: FrameId,
    /// The places in `from` at which it is taken.
    pub(crate) site: SiteKey,
    pub(crate) mode: Mode,
    /// Whose callers come next: `from`, unless the edge stands for one particular call of it.
    pub(crate) then: FrameId,
    pub(crate) arguments: Passing,
    /// The command only becomes a value there, which something else may run.
    pub(super) is_reference: bool,
}

/// Whether the arguments at an edge's site go to the parameters of its frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Passing {
    No,
    Perhaps,
    Yes,
}

impl Edge {
    pub(super) fn new(from: FrameId, to: FrameId, site: SiteKey, mode: Mode) -> Self {
        Self { to, from, site, mode, then: from, arguments: Passing::No, is_reference: false }
    }

    pub(super) fn passing(self, arguments: Passing) -> Self {
        Self { arguments, ..self }
    }
}

#[derive(Default)]
pub(super) struct Edges {
    /// Sorted by `to`.
    pub(super) all: Vec<Edge>,
    /// Where the edges into each frame start.
    starts: Vec<u32>,
    /// Those out of one frame are sorted by site.
    by_source: Grouping,
}

impl Edges {
    pub(super) fn new(edges: Vec<Edge>, frame_count: usize) -> Self {
        let Grouping { order, starts } = Grouping::new(&edges, frame_count, |it| it.to.index());
        let all: Vec<_> = order.iter().map(|&it| edges[it as usize]).collect();
        let mut by_source = Grouping::new(&all, frame_count, |it| it.from.index());
        for group in by_source.starts.windows(2) {
            by_source.order[group[0] as usize..group[1] as usize].sort_by_key(|&it| all[it as usize].site);
        }
        Self { all, starts, by_source }
    }

    pub(super) fn incoming(&self, frame: FrameId) -> &[Edge] {
        &self.all[self.starts[frame] as usize..self.starts[frame.next()] as usize]
    }

    pub(super) fn outgoing(&self, frame: FrameId) -> impl Iterator<Item = &Edge> {
        self.by_source.members(frame.index()).map(|it| &self.all[it])
    }

    pub(super) fn outgoing_at(&self, frame: FrameId, site: SiteKey) -> impl Iterator<Item = &Edge> {
        let Grouping { order, starts } = &self.by_source;
        let group = &order[starts[frame] as usize..starts[frame.next()] as usize];
        let from = group.partition_point(|&it| self.all[it as usize].site < site);
        group[from..].iter().map(|&it| &self.all[it as usize]).take_while(move |it| it.site == site)
    }
}
