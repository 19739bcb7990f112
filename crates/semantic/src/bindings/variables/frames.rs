//! One name within one frame: its writes, and which of them can reach a point.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::Resolver;
use super::callers::{OpenRead, Question};
use crate::graph::{Edge, FileId, FrameId};
use crate::name::{END, Name};
use crate::scopes::{Access, Point, Reach, Use};
use crate::summary::{FrameKind, Mode};

/// With more writes than this, a frame's loops get no variables of their own, which keeps each lookup short.
const MAX_SEPARATE_WRITES: usize = 256;

/// Something that can be joined into a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Use(FileId, u32),
    /// A frame's variable (slot 0), or that of one of its loops.
    Variable(FrameId, u32),
    /// The reads of a frame that assigns nothing.
    Free(FrameId),
    Global,
    Injected,
}

#[derive(Clone, Copy)]
struct Write {
    step: u32,
    holds_until: u32,
    variable: u32,
    /// It is in a block that may have run in a child scope instead.
    is_maybe: bool,
    /// For a loop's own variable, the loop's last step.
    loop_end: Option<u32>,
}

#[derive(Default)]
pub(super) struct FrameState {
    /// Each use's index in its scope tree, and its node.
    pub(super) uses: Vec<(u32, u32)>,
    /// Its own, and those of what it dot-sources. Sorted by step.
    writes: Vec<Write>,
    /// The name under which guests have their sure assignments.
    guest_name: Option<Name>,
    pub(super) assigns: bool,
    pub(super) has_scope_variable: bool,
    pub(super) is_private: bool,
    /// From this step on, dot-sourced code has surely assigned it.
    dotted_from: Option<u32>,
    /// All its writes are certain, and to one variable.
    is_uniform: bool,
}

/// The variables that may hold at a point, each with whether it only may have been written, and whether one must.
pub(super) struct Reaching {
    pub(super) variables: SmallVec<[(u32, bool); 2]>,
    pub(super) is_sure: bool,
}

impl FrameState {
    pub(super) fn is_visible_to_callees(&self) -> bool {
        !self.writes.is_empty() && !self.is_private
    }

    fn add(&mut self, write: Write) {
        self.is_uniform =
            !write.is_maybe && self.writes.first().is_none_or(|it| self.is_uniform && it.variable == write.variable);
        let at = self.writes.partition_point(|it| it.step <= write.step);
        let key = |it: &Write| (it.step, it.variable, it.is_maybe);
        if self.writes[..at].last().map(key) != Some(key(&write)) {
            self.writes.insert(at, write);
        }
    }
}

impl<'db> Resolver<'db> {
    pub(super) fn node(&mut self, node: Node) -> u32 {
        *self.nodes.entry(node).or_insert_with(|| {
            self.node_count += 1;
            self.node_count - 1
        })
    }

    pub(super) fn uses(&mut self, frame: FrameId) -> Vec<(u32, &'db Use)> {
        let Some(tree) = self.graph.locate(frame).map(|it| self.tree(it.0)) else { return Vec::new() };
        self.frames[&frame].uses.iter().map(|&(index, node)| (node, &tree.uses[index as usize])).collect()
    }

    /// Whether the frame has anything to do with the name. This is asked of every caller, and stores nothing.
    pub(super) fn is_involved(&mut self, frame: FrameId) -> bool {
        let Some((file, local)) = self.graph.locate(frame) else { return self.frames.contains_key(&frame) };
        let (db, graph, name) = (self.db, self.graph, self.name);
        let uses = self.uses_by_file.entry(file).or_insert_with(|| {
            let tree = crate::scopes::scope_tree(db, graph.entry(file).file);
            &tree.uses[tree.uses_of(name)]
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
        let Some((file, local)) = self.graph.locate(frame) else { return state };
        let tree = self.tree(file);
        let guests = self.guests.get(&frame).cloned().unwrap_or_default();
        state.guest_name = guests.first().map(|&it| tree.uses[it as usize].name);
        let mut indexes: Vec<_> = tree.uses_in(self.name, local).map(|it| it as u32).chain(guests).collect();
        indexes.sort_by_key(|&it| tree.uses[it as usize].at.step);
        let has_many_writes =
            indexes.iter().filter(|&&it| tree.uses[it as usize].access.writes()).count() > MAX_SEPARATE_WRITES;
        for index in indexes {
            let (found, node) = (&tree.uses[index as usize], self.node(Node::Use(file, index)));
            state.uses.push((index, node));
            if found.access.writes() && is_own(found) {
                let slot = if has_many_writes { 0 } else { found.slot };
                let variable = self.node(Node::Variable(frame, slot));
                self.certain.join(node, variable);
                let loop_end = slot.checked_sub(1).map(|it| tree.loops[it as usize].end);
                state.add(Write {
                    step: found.at.step,
                    holds_until: found.holds_until,
                    variable,
                    is_maybe: false,
                    loop_end,
                });
                state.assigns = true;
                state.has_scope_variable |= slot == 0;
                state.is_private |= found.reach == Reach::Private;
            }
        }
        state
    }

    /// An open-ended point may also come after any later write.
    pub(super) fn reaching(&mut self, frame: FrameId, at: Point, is_open_ended: bool) -> Reaching {
        self.state(frame);
        let place = self.graph.locate(frame).map(|(file, local)| (self.tree(file), local));
        let state = &self.frames[&frame];
        let is_assured = |name| place.is_some_and(|(tree, local)| tree.is_assured(name, local, at.step));
        let is_sure = state.assigns && (is_assured(self.name) || state.guest_name.is_some_and(is_assured))
            || state.dotted_from.is_some_and(|it| it < at.step);
        let horizon =
            |since| if is_open_ended { u32::MAX } else { place.map_or(at.step, |it| it.0.horizon(at, since)) };
        let mut variables = SmallVec::new();
        if state.is_uniform {
            variables.extend(state.writes.first().filter(|it| it.step <= horizon(0)).map(|it| (it.variable, false)));
        } else {
            // The last write that must have run hides all before it.
            let earlier = &state.writes[..state.writes.partition_point(|it| it.step < at.step)];
            let last_sure = earlier
                .iter()
                .rev()
                .take(MAX_SEPARATE_WRITES)
                .position(|it| at.step < it.holds_until)
                .map(|it| earlier.len() - 1 - it);
            let until = horizon(last_sure.map_or(0, |it| earlier[it].step));
            let reaching = state.writes[last_sure.unwrap_or(0)..].iter().take_while(|it| it.step <= until);
            let reaching = reaching.take(4 * MAX_SEPARATE_WRITES);
            variables.extend(reaching.clone().map(|it| (it.variable, it.is_maybe)));
            // A value that leaves its loop makes the loop's variable the scope's.
            if state.has_scope_variable && reaching.into_iter().any(|it| it.loop_end.is_some_and(|end| end < at.step)) {
                variables.push((self.nodes[&Node::Variable(frame, 0)], false));
            }
            variables.dedup();
        }
        Reaching { variables, is_sure }
    }

    /// The points of `edge.from` at which the edge is taken: each with whether it is open-ended, and unconditional.
    pub(super) fn points(&mut self, edge: &Edge) -> SmallVec<[(Point, bool, bool); 2]> {
        let sites =
            self.graph.locate(edge.from).map_or(&[][..], |(file, local)| self.tree(file).sites_in(edge.site, local));
        match sites {
            [] if edge.site == END || self.graph.frame(edge.from).is_none() => {
                SmallVec::from_elem((Point::END, false, false), 1)
            }
            [] => SmallVec::from_elem((Point::START, true, edge.site == crate::name::START), 1),
            // A library's functions may be called long after it is loaded.
            _ => sites
                .iter()
                .map(|it| {
                    (
                        it.at,
                        it.is_open_ended || edge.mode == Mode::Dot && self.graph.parent(edge.to).is_none(),
                        it.is_unconditional,
                    )
                })
                .collect(),
        }
    }

    /// Gives a scope a variable that none of its own statements assigns.
    pub(super) fn declare(&mut self, frame: FrameId) -> u32 {
        let variable = self.node(Node::Variable(frame, 0));
        let state = self.state(frame);
        state.has_scope_variable = true;
        state.add(Write { step: 0, holds_until: 0, variable, is_maybe: false, loop_end: None });
        variable
    }

    /// Writes to another scope than the writer's.
    pub(super) fn place_distant_writes(&mut self, uses: &[(FrameId, (u32, &'db Use))]) {
        let (mut to_scripts, mut by_range) = (Vec::new(), FxHashMap::default());
        for &(frame, (node, found)) in uses {
            // One key of a table of test cases defines a variable in each block that gets the table.
            if found.is_key() {
                let first = *by_range.entry((self.graph.locate(frame).map(|it| it.0), found.range)).or_insert(node);
                self.certain.join(first, node);
            }
            if found.access.writes() && self.is_exported_by_wildcard(frame, found) {
                self.has_global = true;
                let global = self.node(Node::Global);
                self.certain.join(node, global);
            }
            let is_exported = found.access == Access::Export
                && self.graph.locate(frame).is_some_and(|it| !self.graph.entry(it.0).summary.is_manifest);
            let scope = match found.reach {
                Reach::Environment => self.node(Node::Global),
                _ if !found.access.writes() && !is_exported => continue,
                Reach::Script if !is_exported => {
                    to_scripts.push(OpenRead { node, question: Question::Script(frame), frame });
                    continue;
                }
                Reach::Global | Reach::Script => {
                    self.has_global = true;
                    self.node(Node::Global)
                }
                Reach::Injected => {
                    self.has_injected = true;
                    self.node(Node::Injected)
                }
                Reach::Caller(levels) => {
                    self.write_to_callers(frame, levels, node, found.holds_until == u32::MAX);
                    continue;
                }
                _ => continue,
            };
            self.certain.join(node, scope);
        }
        for (a, b) in self.ask(&to_scripts, super::Follow::Declare).links {
            self.certain.join(a, b);
        }
    }

    fn is_exported_by_wildcard(&self, frame: FrameId, write: &Use) -> bool {
        let Some(entry) = self.graph.locate(frame).map(|it| self.graph.entry(it.0)) else { return false };
        let module = entry.module.filter(|_| write.is_of_script_scope());
        module.is_some_and(|it| self.graph.wildcard_for_variable(it, &entry.file.text(self.db)[write.range]).is_some())
    }

    /// `Set-Variable -Scope 1` is a write of the caller's, at the place of the call.
    fn write_to_callers(&mut self, frame: FrameId, levels: u8, node: u32, is_sure: bool) {
        let graph = self.graph;
        let calls = |frame| {
            graph.incoming(frame).iter().filter(|it| matches!(it.mode, Mode::Child | Mode::Dot | Mode::MaybeDot))
        };
        let below = (1..levels).fold(FxHashSet::from_iter([frame]), |frames, _| {
            frames.into_iter().flat_map(calls).map(|it| it.from).collect()
        });
        for edge in below.into_iter().flat_map(calls) {
            self.state(edge.from).has_scope_variable = true;
            self.add_dotted(edge, node, false, is_sure && levels == 1);
        }
    }

    /// What a dot-sourced frame leaves assigned is a write of its caller's, at the place of the call.
    pub(super) fn spread_dotted_writes(&mut self) {
        let mut pending: Vec<_> = self.frames.iter().filter(|it| !it.1.writes.is_empty()).map(|it| *it.0).collect();
        pending.sort_unstable();
        let mut done = FxHashSet::default();
        while let Some(frame) = pending.pop() {
            let edges = self
                .graph
                .incoming(frame)
                .iter()
                .filter(|it| matches!(it.mode, Mode::Dot | Mode::MaybeDot) && it.from != frame);
            for edge in edges {
                let left = self.reaching(frame, Point::END, false);
                let own = self.frames[&frame].has_scope_variable.then(|| (self.node(Node::Variable(frame, 0)), false));
                for (variable, is_maybe) in own.into_iter().chain(left.variables).collect::<SmallVec<[_; 2]>>() {
                    let is_maybe = is_maybe || edge.mode == Mode::MaybeDot;
                    if done.insert((edge.from, edge.site, variable, is_maybe))
                        && self.add_dotted(edge, variable, is_maybe, left.is_sure)
                    {
                        pending.push(edge.from);
                    }
                }
            }
        }
    }

    /// Gives whether the caller has a variable more.
    fn add_dotted(&mut self, edge: &Edge, mut variable: u32, is_maybe: bool, is_sure: bool) -> bool {
        let is_script = self.graph.frame(edge.from).is_none_or(|it| it.kind == FrameKind::File);
        // Blocks that one function dot-sources in different calls share nothing, unless something reads them.
        if !is_maybe && (is_script || self.state(edge.from).has_scope_variable) {
            let own = self.node(Node::Variable(edge.from, 0));
            self.certain.join(own, variable);
            self.state(edge.from).has_scope_variable = true;
            variable = own;
        }
        self.has_maybe_writes |= is_maybe;
        let points = self.points(edge);
        let state = self.state(edge.from);
        let is_new = !state
            .writes
            .iter()
            .rev()
            .take(MAX_SEPARATE_WRITES)
            .any(|it| (it.variable, it.is_maybe) == (variable, is_maybe));
        for (at, _, is_unconditional) in points {
            state.add(Write { step: at.step, holds_until: 0, variable, is_maybe, loop_end: None });
            if is_sure && is_unconditional && !is_maybe {
                state.dotted_from = Some(state.dotted_from.map_or(at.step, |it| it.min(at.step)));
            }
        }
        is_new && state.writes.len() < 4 * MAX_SEPARATE_WRITES
    }

    /// Binds a use to its own frame's writes, and gives what is left to ask of other frames.
    pub(super) fn bind_in_frame(&mut self, frame: FrameId, node: u32, found: &Use) -> Option<Question> {
        if !found.access.reads() {
            let is_inherited = found.reach == Reach::Plain && self.graph.all_scope.contains(&self.name);
            return is_inherited.then_some(Question::Entry(frame));
        }
        let question = self.question(frame, found.reach);
        if !(is_own(found) || found.reach == Reach::Using && self.is_its_own_runspace(frame)) {
            return question;
        }
        let reaching = self.reaching(frame, found.at, false);
        for &(variable, is_maybe) in &reaching.variables {
            if is_maybe { self.with_blocks.push((node, variable)) } else { self.certain.join(node, variable) }
        }
        if reaching.is_sure {
            return None;
        }
        // A read before the first write still means the scope's variable.
        let state = &self.frames[&frame];
        if state.has_scope_variable || reaching.variables.iter().all(|it| it.1) {
            let own = self.node(if self.frames[&frame].has_scope_variable {
                Node::Variable(frame, 0)
            } else {
                Node::Free(frame)
            });
            self.certain.join(node, own);
        }
        question
    }

    /// `$using:x` outside any block, as in `Write-Output $using:x &`.
    fn is_its_own_runspace(&self, frame: FrameId) -> bool {
        self.graph.frame(frame).is_some_and(|it| matches!(it.kind, FrameKind::File | FrameKind::Function))
    }
}

fn is_own(found: &Use) -> bool {
    matches!(found.reach, Reach::Plain | Reach::Local | Reach::Private)
        || found.reach == Reach::Script && found.frame == 0 && found.access != Access::Export
}
