//! What code that is computed at run time, such as `& $command`, may run.

use pwsh_commands::wildcard::matches_path;
use rustc_hash::FxHashMap;

use super::calls::Linker;
use super::{Edge, FileId, FrameId, ModuleId, Passing, Target};
use crate::limits::PATTERNS_OF_COMPUTED_NAMES;
use crate::name::Name;
use crate::pattern::ANY;
use crate::summary::{CallKind, CallScope, Mode, SiteKey};

/// For each component of the load graph, a relay that all its computed code runs.
pub(super) type ComputedCode = FxHashMap<u32, FrameId>;

impl Linker<'_> {
    pub(super) fn computed_code(&mut self) {
        for entry in &self.graph.files {
            for (id, _) in entry.frames().filter(|(_, frame)| frame.runs_computed) {
                let component = self.graph.programs.component(entry.id);
                let relay = self.computed.get(&component).copied().unwrap_or_else(|| self.new_frame());
                self.computed.insert(component, relay);
                self.edges.push(Edge::new(id, relay, SiteKey::Computed, Mode::Child));
            }
        }
    }

    /// The computed code around a file may run this frame.
    pub(super) fn hide_caller(&mut self, around: FileId, frame: FrameId, mode: Mode) {
        if let Some(&relay) = self.computed.get(&self.graph.programs.component(around)) {
            self.edges.push(Edge::new(relay, frame, SiteKey::End, mode));
        }
    }

    /// `& "Write-$kind"` may run each function that fits, and a name in a string may come to be called.
    pub(super) fn computed_names(&mut self) {
        let (graph, mut relays) = (self.graph, FxHashMap::default());
        for entry in &graph.files {
            self.db.unwind_if_revision_cancelled();
            for computed in &entry.summary.computed_names {
                let from = entry.frame_id(computed.frame);
                if !computed.pattern.contains(ANY) {
                    self.possible_call(from, SiteKey::Computed, Name::new(&computed.pattern));
                    continue;
                }
                let pattern = if relays.len() < PATTERNS_OF_COMPUTED_NAMES { &*computed.pattern } else { "*" };
                let key = (pattern, graph.programs.component(entry.id), graph.session(from));
                let relay = *relays.entry(key).or_insert_with(|| self.relay_to_fitting(entry.id, key.2, pattern));
                self.edges.push(Edge::new(from, relay, SiteKey::Computed, Mode::Child));
            }
            let values = entry.summary.calls.iter().filter(|it| it.kind == CallKind::Value && !it.is_built_in);
            for call in values.filter(|it| graph.definitions.knows(it.name)) {
                for target in self.possible_call(entry.frame_id(call.frame), SiteKey::Anywhere, call.name) {
                    // A test's name for a function is not what the product computes.
                    if !entry.summary.is_test || graph.is_in_a_test(target) {
                        self.hide_caller(entry.id, target, Mode::Possible);
                    }
                }
            }
        }
    }

    /// Gives the frames that it may run, less those that a module keeps from the caller's variables.
    fn possible_call(&mut self, from: FrameId, site: SiteKey, name: Name) -> Vec<FrameId> {
        let (graph, targets) = (self.graph, self.targets(from, name, CallScope::Any));
        let sees_the_caller = |it: &&Target| graph.session(it.frame).is_none_or(|it| Some(it) == graph.session(from));
        let frames: Vec<_> = targets.iter().filter(sees_the_caller).map(|it| it.frame).collect();
        self.edges.extend(frames.iter().map(|&to| Edge::new(from, to, site, Mode::Possible)));
        frames
    }

    fn relay_to_fitting(&mut self, caller: FileId, session: Option<ModuleId>, pattern: &str) -> FrameId {
        let near = self.graph.files.iter().filter(|it| it.module.is_none() || it.module == session);
        let near = near.filter(|it| it.is_library() || self.graph.are_related(caller, it.id));
        let fitting = near.flat_map(|entry| {
            entry.summary.definitions.iter().filter_map(|definition| {
                let body = definition.kind.body().filter(|_| matches_path(pattern, &definition.spelling));
                body.map(|it| entry.frame_id(it))
            })
        });
        let frames: Vec<_> = fitting.collect();
        self.relay(frames.into_iter(), Mode::Possible, Passing::No)
    }
}
