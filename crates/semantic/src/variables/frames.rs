//! One name within one frame: its writes, and which of them can reach a point.

use smallvec::{SmallVec, smallvec};

use super::Solver;
use super::callers::{OpenRead, Question};
use crate::graph::{Edge, FileId, FrameId};
use crate::limits::SEPARATE_WRITES;
use crate::name::Name;
use crate::scopes::{Access, Point, Reach, Site, Use, variable_flow};
use crate::summary::{FrameKind, Mode, SiteKey};

/// Something that can be joined into a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Use(FileId, u32),
    /// A frame's variable (slot 0), or that of one of its loops.
    Variable(FrameId, u32),
    /// The reads of a frame that assigns nothing.
    Free(FrameId),
    /// All that very many blocks may have assigned in a frame.
    Perhaps(FrameId),
    Global,
    Injected,
}

#[derive(Clone, Copy)]
pub(super) struct UseInFrame<'db> {
    pub(super) frame: FrameId,
    pub(super) node: u32,
    pub(super) found: &'db Use,
}

/// A use's index in its scope tree, and its node.
#[derive(Clone, Copy)]
pub(super) struct Numbered {
    pub(super) index: u32,
    pub(super) node: u32,
}

/// A variable that may hold at some point.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Value {
    pub(super) variable: u32,
    /// It is assigned in a block that may have run in a child scope instead.
    pub(super) is_maybe: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Write {
    pub(super) step: u32,
    pub(super) holds_until: u32,
    pub(super) value: Value,
    /// For a loop's own variable, the loop's last step.
    pub(super) loop_end: Option<u32>,
}

#[derive(Default)]
pub(super) struct FrameState {
    pub(super) uses: Vec<Numbered>,
    /// Its own, and those of what it dot-sources. Sorted by step.
    writes: Vec<Write>,
    /// Those of the writes, each once, with the first step that has it.
    values: SmallVec<[(Value, u32); 1]>,
    /// The name under which renamed uses have their sure assignments.
    old_name: Option<Name>,
    pub(super) assigns: bool,
    pub(super) has_scope_variable: bool,
    pub(super) is_private: bool,
    /// From this step on, dot-sourced code has surely assigned it.
    pub(super) dotted_from: Option<u32>,
}

/// The variables that may hold at a point, and whether one must.
pub(super) struct Reaching {
    pub(super) values: SmallVec<[Value; 2]>,
    pub(super) is_sure: bool,
}

/// A point at which an edge is taken.
#[derive(Clone)]
pub(super) struct Moment {
    pub(super) at: Point,
    /// It may also come after any later write.
    pub(super) is_open_ended: bool,
    pub(super) is_unconditional: bool,
}

impl FrameState {
    pub(super) fn has_writes(&self) -> bool {
        !self.writes.is_empty()
    }

    pub(super) fn is_visible_to_callees(&self) -> bool {
        self.has_writes() && !self.is_private
    }

    pub(super) fn is_crowded(&self) -> bool {
        self.writes.len() > SEPARATE_WRITES
    }

    pub(super) fn has(&self, value: Value) -> bool {
        self.values.iter().any(|&(known, _)| known == value)
    }

    pub(super) fn add(&mut self, write: Write) {
        match self.values.iter_mut().find(|(known, _)| *known == write.value) {
            Some((_, first)) => *first = write.step.min(*first),
            None => self.values.push((write.value, write.step)),
        }
        let at = self.writes.partition_point(|it| it.step <= write.step);
        let is_repeated = self.writes[..at].last().is_some_and(|it| (it.step, it.value) == (write.step, write.value));
        if !is_repeated && !self.is_crowded() {
            self.writes.insert(at, write);
        }
    }
}

impl<'db> Solver<'db> {
    pub(super) fn node(&mut self, node: Node) -> u32 {
        *self.nodes.entry(node).or_insert_with(|| {
            self.node_count += 1;
            self.node_count - 1
        })
    }

    pub(super) fn uses(&mut self, frame: FrameId) -> Vec<UseInFrame<'db>> {
        let Some(flow) = self.graph.home(frame).map(|it| self.flow(it)) else { return Vec::new() };
        let uses = self.frames[&frame].uses.iter();
        uses.map(|it| UseInFrame { frame, node: it.node, found: &flow.uses[it.index as usize] }).collect()
    }

    /// Whether the frame has anything to do with the name. This is asked of every caller, and stores nothing.
    pub(super) fn is_involved(&mut self, frame: FrameId) -> bool {
        let may_use = self.graph.owner(frame).is_some_and(|it| self.users.may_include(self.db, it));
        let Some((entry, local)) = may_use.then(|| self.graph.locate(frame)).flatten() else {
            return self.frames.contains_key(&frame);
        };
        let (db, name) = (self.db, self.name);
        let uses = self.uses_by_file.entry(entry.id).or_insert_with(|| {
            let flow = variable_flow(db, entry.file);
            &flow.uses[flow.uses_of(name)]
        });
        uses.binary_search_by_key(&local, |it| it.frame).is_ok() || self.frames.contains_key(&frame)
    }

    pub(super) fn state(&mut self, frame: FrameId) -> &mut FrameState {
        if !self.frames.contains_key(&frame) {
            let state = self.read_state(frame);
            self.met.extend((!state.uses.is_empty()).then_some(frame));
            self.frames.insert(frame, state);
        }
        self.frames.entry(frame).or_default()
    }

    fn read_state(&mut self, frame: FrameId) -> FrameState {
        let mut state = FrameState::default();
        let Some((entry, local)) = self.graph.locate(frame) else { return state };
        let flow = self.flow(entry);
        let renamed = self.renamed.get(&frame).cloned().unwrap_or_default();
        state.old_name = renamed.first().map(|&it| flow.uses[it as usize].name);
        let mut indexes: Vec<_> = flow.uses_in(self.name, local).map(|it| it as u32).chain(renamed).collect();
        indexes.sort_by_key(|&it| flow.uses[it as usize].at.step);
        let is_crowded = indexes.iter().filter(|&&it| flow.uses[it as usize].access.writes()).count() > SEPARATE_WRITES;
        for index in indexes {
            let (found, node) = (&flow.uses[index as usize], self.node(Node::Use(entry.id, index)));
            state.uses.push(Numbered { index, node });
            if found.access.writes() && is_own(found) {
                let slot = if is_crowded { 0 } else { found.slot };
                let value = Value { variable: self.node(Node::Variable(frame, slot)), is_maybe: false };
                self.certain.join(node, value.variable);
                let loop_end = slot.checked_sub(1).map(|it| flow.loops[it as usize].end);
                state.add(Write { step: found.at.step, holds_until: found.holds_until, value, loop_end });
                // `$private:` hides only a variable that it makes.
                state.is_private |= found.reach == Reach::Private && !state.assigns && found.holds_until == u32::MAX;
                state.assigns = true;
                state.has_scope_variable |= slot == 0;
            }
        }
        state
    }

    /// An open-ended point may also come after any later write.
    pub(super) fn reaching(&mut self, frame: FrameId, at: Point, is_open_ended: bool) -> Reaching {
        self.state(frame);
        let place = self.graph.locate(frame).map(|(entry, local)| (self.flow(entry), local));
        let state = &self.frames[&frame];
        let is_assured = |name| place.is_some_and(|(flow, local)| flow.is_assured(name, local, at.step));
        let is_sure = state.assigns && (is_assured(self.name) || state.old_name.is_some_and(is_assured))
            || state.dotted_from.is_some_and(|it| it < at.step);
        let horizon =
            |since| if is_open_ended { u32::MAX } else { place.map_or(at.step, |(flow, _)| flow.horizon(at, since)) };
        if state.is_crowded() || matches!(state.values[..], [(Value { is_maybe: false, .. }, _)]) {
            let assigned = state.values.iter().filter(|&&(_, first)| first <= horizon(0));
            return Reaching { values: assigned.map(|&(value, _)| value).collect(), is_sure };
        }
        // The last write that must have run hides all before it.
        let earlier = &state.writes[..state.writes.partition_point(|it| it.step < at.step)];
        let last_sure = earlier.iter().rposition(|it| at.step < it.holds_until);
        let until = horizon(last_sure.map_or(0, |it| earlier[it].step));
        let reaching = state.writes[last_sure.unwrap_or(0)..].iter().take_while(|it| it.step <= until);
        let mut values: SmallVec<_> = reaching.clone().map(|it| it.value).collect();
        // A value that leaves its loop makes the loop's variable the scope's.
        if state.has_scope_variable && reaching.into_iter().any(|it| it.loop_end.is_some_and(|end| end < at.step)) {
            values
                .extend(self.nodes.get(&Node::Variable(frame, 0)).map(|&variable| Value { variable, is_maybe: false }));
        }
        values.dedup();
        Reaching { values, is_sure }
    }

    /// The points of `edge.from` at which the edge is taken.
    pub(super) fn moments(&mut self, edge: &Edge) -> SmallVec<[Moment; 2]> {
        let place = self.graph.locate(edge.from);
        match place.map_or(&[][..], |(entry, local)| self.flow(entry).sites_in(edge.site, local)) {
            [] if edge.site == SiteKey::End || place.is_none() => {
                smallvec![Moment { at: Point::END, is_open_ended: false, is_unconditional: false }]
            }
            [] => smallvec![Moment {
                at: Point::START,
                is_open_ended: true,
                is_unconditional: edge.site == SiteKey::Start
            }],
            sites => {
                // A library's functions may be called long after it is loaded.
                let is_load = edge.mode == Mode::Dot && self.graph.parent(edge.to).is_none();
                let moment = |it: &Site| Moment {
                    at: it.at,
                    is_open_ended: it.is_open_ended || is_load,
                    is_unconditional: it.is_unconditional,
                };
                sites.iter().map(moment).collect()
            }
        }
    }

    /// Gives a scope a variable that none of its own statements assigns.
    pub(super) fn declare(&mut self, frame: FrameId) -> u32 {
        let variable = self.node(Node::Variable(frame, 0));
        let state = self.state(frame);
        state.has_scope_variable = true;
        state.add(Write { step: 0, holds_until: 0, value: Value { variable, is_maybe: false }, loop_end: None });
        variable
    }

    /// Binds a use to its own frame's writes, and gives what is left to ask of other frames.
    pub(super) fn bind_in_frame(&mut self, UseInFrame { frame, node, found }: UseInFrame<'_>) -> Option<OpenRead> {
        let open = |question| OpenRead { node, question, frame };
        if !found.access.reads() {
            let is_inherited = found.reach == Reach::Plain && self.graph.all_scope.contains(&self.name);
            return is_inherited.then(|| open(Question::Entry(frame)));
        }
        let question = self.question(frame, found.reach).map(open);
        if !(is_own(found) || found.reach == Reach::Using && self.is_its_own_runspace(frame)) {
            return question;
        }
        let reaching = self.reaching(frame, found.at, false);
        for &Value { variable, is_maybe } in &reaching.values {
            if is_maybe { self.with_blocks.push((node, variable)) } else { self.certain.join(node, variable) }
        }
        if reaching.is_sure {
            return None;
        }
        // A read before the first write still means the scope's variable.
        let has_scope_variable = self.frames[&frame].has_scope_variable;
        if has_scope_variable || reaching.values.iter().all(|it| it.is_maybe) {
            let own = self.node(if has_scope_variable { Node::Variable(frame, 0) } else { Node::Free(frame) });
            self.certain.join(node, own);
        }
        question
    }

    /// `$using:x` outside any block, as in `Write-Output $using:x &`.
    fn is_its_own_runspace(&self, frame: FrameId) -> bool {
        matches!(self.graph.kind(frame), Some(FrameKind::File | FrameKind::Function))
    }
}

fn is_own(found: &Use) -> bool {
    matches!(found.reach, Reach::Plain | Reach::Local | Reach::Private)
        || found.reach == Reach::Script && found.frame == 0 && found.access != Access::Export
}
