//! Writes that land in another scope than their writer's: by a prefix, an export, `-Scope` or dot-sourcing.

use pwsh_db::{Db, File};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Solver;
use super::callers::{Follow, OpenRead, Question};
use super::frames::{Node, UseInFrame, Value, Write};
use crate::graph::{Edge, FrameId, ModuleId, graph};
use crate::name::Name;
use crate::scopes::{Access, Point, Reach, scope_tree};
use crate::summary::{FrameKind, LoadKind, Mode};

/// The variables of a module's file that a wildcard exports. A query of its own, since it reads the file's text.
#[salsa::tracked(returns(deref))]
fn exported_by_wildcard(db: &dyn Db, file: File) -> Vec<Name> {
    let Some(module) = graph(db).entry_for(file).and_then(|it| it.module) else { return Vec::new() };
    let writes = scope_tree(db, file).uses.iter().filter(|it| it.access.writes() && it.is_of_script_scope());
    let exported = writes.filter(|it| graph(db).wildcard_for_variable(module, &file.text(db)[it.range]).is_some());
    exported.map(|it| it.name).collect()
}

impl<'db> Solver<'db> {
    pub(super) fn place_distant_writes(&mut self, uses: &[UseInFrame<'db>]) {
        let (mut to_scripts, mut keys, mut exporters) = (Vec::new(), FxHashMap::default(), FxHashSet::default());
        for &UseInFrame { frame, node, found } in uses {
            let Some(entry) = self.graph.home(frame) else { continue };
            // One key of a table of test cases defines a variable in each block that gets the table.
            if found.is_key() {
                self.certain.join(*keys.entry((entry.id, found.range)).or_insert(node), node);
            }
            let exports_variables = entry.module.is_some_and(|it| self.graph.exported_variables(it).next().is_some());
            let is_by_wildcard = exports_variables
                && found.access.writes()
                && found.is_of_script_scope()
                && exported_by_wildcard(self.db, entry.file).binary_search(&found.name).is_ok();
            let is_exported = found.access == Access::Export && !entry.summary.is_manifest;
            if is_exported || is_by_wildcard {
                exporters.extend(entry.module);
                self.join_global(node);
            }
            match found.reach {
                Reach::Environment => {
                    let global = self.node(Node::Global);
                    self.certain.join(node, global);
                }
                _ if !found.access.writes() => {}
                Reach::Script => to_scripts.push(OpenRead { node, question: Question::Script(frame), frame }),
                Reach::Global => self.join_global(node),
                Reach::Injected => {
                    self.has_injected = true;
                    let injected = self.node(Node::Injected);
                    self.certain.join(node, injected);
                }
                Reach::Caller(levels) => self.write_to_callers(frame, levels, node, found.holds_until == u32::MAX),
                _ => {}
            }
        }
        let links = self.ask(&to_scripts, Follow::Declare).links;
        self.certain.join_all(&links);
        // An import puts the module's own variable into the importer's scope, where an assignment changes it.
        for write in uses.iter().filter(|it| !exporters.is_empty() && it.found.access.writes()) {
            if write.found.is_of_script_scope() && self.imports_any(write.frame, &exporters) {
                self.join_global(write.node);
            }
        }
    }

    fn imports_any(&self, frame: FrameId, modules: &FxHashSet<ModuleId>) -> bool {
        let loads = self.graph.home(frame).into_iter().flat_map(|it| it.loads());
        let mut imported =
            loads.filter(|(load, _)| load.kind == LoadKind::Import).flat_map(|(_, targets)| targets.iter());
        imported.any(|&it| self.graph.entry(it).module.is_some_and(|it| modules.contains(&it)))
    }

    fn join_global(&mut self, node: u32) {
        self.has_global = true;
        let global = self.node(Node::Global);
        self.certain.join(node, global);
    }

    /// `Set-Variable -Scope 1` is a write of the caller's, at the place of the call.
    fn write_to_callers(&mut self, frame: FrameId, levels: u8, node: u32, is_sure: bool) {
        let graph = self.graph;
        let calls = |frame| {
            let direct = graph.incoming(frame).iter().filter(|it| it.mode.shows_variables());
            direct
                .flat_map(|it| if it.mode == Mode::Child { graph.through_relay(it) } else { std::slice::from_ref(it) })
        };
        // Dot-sourced code is in its caller's scope, and counts from there.
        let in_one_scope = |frames: FxHashSet<FrameId>| {
            let (mut pending, mut all) = (Vec::from_iter(frames.iter().copied()), frames);
            while let Some(frame) = pending.pop() {
                let dotting = calls(frame).filter(|it| it.mode != Mode::Child);
                pending.extend(dotting.map(|it| it.from).filter(|&it| all.insert(it)));
            }
            all
        };
        let below = (1..levels).fold(in_one_scope(FxHashSet::from_iter([frame])), |frames, _| {
            in_one_scope(frames.into_iter().flat_map(calls).map(|it| it.from).collect())
        });
        if below.iter().any(|&it| calls(it).next().is_none()) {
            self.join_global(node);
        }
        let is_sure = is_sure && below.len() == 1;
        for edge in below.into_iter().flat_map(calls) {
            self.state(edge.from).has_scope_variable = true;
            self.add_dotted(edge, Value { variable: node, is_maybe: false }, is_sure && levels == 1);
        }
    }

    /// What a dot-sourced frame leaves assigned is a write of its caller's, at the place of the call.
    pub(super) fn spread_dotted_writes(&mut self) {
        let writers = self.frames.iter().filter(|(_, state)| state.has_writes()).map(|(&frame, _)| frame);
        let mut pending: Vec<_> = writers.collect();
        pending.sort_unstable();
        let mut done = FxHashSet::default();
        while let Some(frame) = pending.pop() {
            self.db.unwind_if_revision_cancelled();
            let is_dotting = |it: &&Edge| matches!(it.mode, Mode::Dot | Mode::MaybeDot) && it.from != frame;
            for edge in self.graph.incoming(frame).iter().filter(is_dotting) {
                let mut left = self.reaching(frame, Point::END, false);
                if self.frames[&frame].has_scope_variable {
                    left.values.insert(0, Value { variable: self.node(Node::Variable(frame, 0)), is_maybe: false });
                }
                for value in left.values {
                    let value = Value { is_maybe: value.is_maybe || edge.mode == Mode::MaybeDot, ..value };
                    if done.insert((edge.from, edge.site, value)) && self.add_dotted(edge, value, left.is_sure) {
                        pending.push(edge.from);
                    }
                }
            }
        }
    }

    /// Gives whether the caller has a variable more.
    fn add_dotted(&mut self, edge: &Edge, mut value: Value, is_sure: bool) -> bool {
        let is_one_scope = self.graph.kind(edge.from).is_none_or(|it| matches!(it, FrameKind::File | FrameKind::Relay));
        let state = self.state(edge.from);
        // Blocks that one function dot-sources in different calls share nothing, unless something reads them.
        if !value.is_maybe && (is_one_scope || state.has_scope_variable || state.is_crowded()) {
            state.has_scope_variable = true;
            let own = self.node(Node::Variable(edge.from, 0));
            self.certain.join(own, value.variable);
            value.variable = own;
        } else if state.is_crowded() {
            let all = self.node(Node::Perhaps(edge.from));
            self.with_blocks.push((all, value.variable));
            value.variable = all;
        }
        self.has_maybe_writes |= value.is_maybe;
        let moments = self.moments(edge);
        let state = self.state(edge.from);
        let is_new = !state.has(value);
        for moment in moments {
            state.add(Write { step: moment.at.step, holds_until: 0, value, loop_end: None });
            if is_sure && moment.is_unconditional && !value.is_maybe {
                state.dotted_from = Some(state.dotted_from.map_or(moment.at.step, |it| it.min(moment.at.step)));
            }
        }
        is_new
    }
}
