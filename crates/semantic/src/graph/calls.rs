//! The call graph: every way into every frame.

use std::rc::Rc;

use pwsh_db::Db;
use rustc_hash::{FxHashMap, FxHashSet};

use super::computed::ComputedCode;
use super::loads::address;
use super::{
    Edge, Edges, Entry, FileId, FileSet, FrameId, Graph, ModuleId, Passing, Resolution, Resolver, Target, Way,
};
use crate::limits::SHARED_FROM;
use crate::name::Name;
use crate::sets::Grouping;
use crate::summary::{Call, CallKind, CallScope, DefinitionKind, FrameKind, LoadKind, Mode, SiteKey};

type Targets = Rc<[Target]>;

pub(super) struct Linker<'g> {
    pub(super) db: &'g dyn Db,
    pub(super) graph: &'g Graph,
    resolver: Resolver<'g>,
    pub(super) edges: Vec<Edge>,
    frame_count: usize,
    pub(super) computed: ComputedCode,
    /// Each resolution is kept, so that its address stays its own.
    targets: FxHashMap<*const Resolution, (Rc<Resolution>, Targets)>,
    /// The relay to each list of files that several loads share, for each mode.
    load_relays: FxHashMap<(usize, Mode), FrameId>,
    /// Each file that uses the functions of another with no load, and that other.
    guessed: FxHashSet<(FileId, FileId)>,
}

pub(super) fn link(db: &dyn Db, graph: &mut Graph) {
    let mut linker = Linker::new(db, graph, Vec::new(), ComputedCode::default());
    linker.computed_code();
    for entry in &graph.files {
        db.unwind_if_revision_cancelled();
        linker.file(entry);
    }
    linker.modules();
    linker.methods();
    linker.blocks();
    let Linker { edges, frame_count, computed, .. } = linker;
    graph.frame_count = frame_count;
    graph.edges = Edges::new(edges, frame_count);

    // A callee also finds the functions of its callers, which only the edges so far can tell.
    graph.definitions.inherited = super::nested::inherited(db, graph);
    let unloaded: Vec<_> = graph.files.iter().filter(|it| !graph.is_loaded(it)).map(|it| it.id).collect();
    let edges = std::mem::take(&mut graph.edges).all;
    let mut linker = Linker::new(db, graph, edges, computed);
    linker.inherited_calls();
    linker.computed_names();
    linker.starting_scripts(&unloaded);
    linker.uncalled_functions();
    let Linker { edges, frame_count, .. } = linker;
    graph.frame_count = frame_count;
    graph.edges = Edges::new(edges, frame_count);
}

impl<'g> Linker<'g> {
    fn new(db: &'g dyn Db, graph: &'g Graph, edges: Vec<Edge>, computed: ComputedCode) -> Self {
        Self {
            db,
            graph,
            resolver: graph.resolver(),
            edges,
            frame_count: graph.frame_count,
            computed,
            targets: FxHashMap::default(),
            load_relays: FxHashMap::default(),
            guessed: FxHashSet::default(),
        }
    }

    pub(super) fn new_frame(&mut self) -> FrameId {
        self.frame_count += 1;
        FrameId::new(self.frame_count - 1)
    }

    /// A frame through which any number of others can lead to all of these.
    pub(super) fn relay(&mut self, targets: impl Iterator<Item = FrameId>, mode: Mode, arguments: Passing) -> FrameId {
        let relay = self.new_frame();
        self.edges.extend(targets.map(|it| Edge::new(relay, it, SiteKey::End, mode).passing(arguments)));
        relay
    }

    fn file(&mut self, entry: &'g Entry) {
        let graph = self.graph;
        for link in &entry.summary.links {
            let edge = Edge::new(entry.frame_id(link.from), entry.frame_id(link.to), link.site, link.mode);
            self.edges.push(edge.passing(Passing::Yes));
        }
        for (id, frame) in entry.frames() {
            let parent = entry.frame_id(frame.parent);
            let from = match (&frame.kind, graph.session(id)) {
                (FrameKind::InModule(_), Some(module)) => graph.modules[module].scope,
                (FrameKind::Value, Some(module)) if graph.session(parent) != Some(module) => {
                    graph.modules[module].scope
                }
                (FrameKind::Method, _) => parent,
                _ => continue,
            };
            self.edges.push(Edge::new(from, id, SiteKey::End, Mode::Child));
        }
        self.loads(entry);
        let calls = entry.summary.calls.iter().filter(|it| !matches!(it.kind, CallKind::Name | CallKind::Value));
        calls.filter(|it| graph.definitions.knows(it.name)).for_each(|it| self.call(entry, it));
    }

    fn loads(&mut self, entry: &Entry) {
        let graph = self.graph;
        for ((load, targets), number) in entry.loads().zip(0..) {
            let (from, site) = (entry.frame_id(load.frame), SiteKey::Load(number));
            let is_exact = targets.len() == 1 && !load.patterns.iter().any(|it| it.ends_with("*.ps1"));
            let arguments = if is_exact { Passing::Yes } else { Passing::Perhaps };
            let mode = match load.kind {
                LoadKind::Dot | LoadKind::Import => Mode::Dot,
                LoadKind::Run => Mode::Child,
                LoadKind::Job => Mode::Remote,
                _ => continue,
            };
            if load.kind != LoadKind::Import && mode != Mode::Remote && is_shared(targets) {
                let relay = self.load_relay(targets, mode);
                self.edges.push(Edge::new(from, relay, site, mode).passing(arguments));
                continue;
            }
            for target in targets.iter().map(|&it| graph.entry(it)) {
                if load.kind != LoadKind::Import || target.module.is_none() {
                    self.edges.push(Edge::new(from, target.top, site, mode).passing(arguments));
                }
                // These run in the scope of whoever imports their manifest.
                let loads = target.loads().filter(|_| load.kind == LoadKind::Import && target.summary.is_manifest);
                for (_, scripts) in loads.filter(|(load, _)| load.kind == LoadKind::ScriptToProcess) {
                    self.edges.extend(scripts.iter().map(|&it| Edge::new(from, graph.entry(it).top, site, Mode::Dot)));
                }
            }
        }
    }

    fn load_relay(&mut self, targets: &FileSet, mode: Mode) -> FrameId {
        let (graph, key) = (self.graph, (address(targets), mode));
        let known = self.load_relays.get(&key).copied();
        let tops = targets.iter().map(|&it| graph.entry(it).top);
        let relay = known.unwrap_or_else(|| self.relay(tops, mode, Passing::Perhaps));
        *self.load_relays.entry(key).or_insert(relay)
    }

    /// What a call runs: its frames, or one relay to them where they are many.
    pub(super) fn targets(&mut self, frame: FrameId, name: Name, scope: CallScope) -> Targets {
        let resolution = self.resolver.resolve_in(frame, name, scope);
        if let Some((_, known)) = self.targets.get(&Rc::as_ptr(&resolution)) {
            return known.clone();
        }
        let mut targets = self.resolver.targets(&resolution);
        if targets.len() > SHARED_FROM {
            let relay = self.relay(targets.iter().map(|it| it.frame), Mode::Child, Passing::Yes);
            targets = vec![Target { frame: relay, way: targets[0].way }];
        }
        let targets = Targets::from(targets);
        self.targets.insert(Rc::as_ptr(&resolution), (resolution, targets.clone()));
        targets
    }

    fn call(&mut self, caller: &Entry, call: &Call) {
        let (graph, from) = (self.graph, caller.frame_id(call.frame));
        for &Target { frame: to, way } in &*self.targets(from, call.name, call.scope) {
            if call.is_built_in && (way == Way::Implied || way != Way::Scope && graph.parent(to).is_none()) {
                continue;
            }
            let enters_module = graph.session(to).is_some_and(|it| graph.session(from) != Some(it));
            // A test that dot-sources what it has found may have loaded a module's part as a plain script.
            let is_sourced = way == Way::Scope
                || way != Way::Import
                    && graph.loads_unknown(caller.id)
                    && graph.home(to).is_some_and(|it| graph.programs.unit(it.id) != it.id);
            let mode = match call.kind {
                _ if enters_module && !is_sourced => Mode::Module,
                CallKind::Dot => Mode::Dot,
                _ if !way.is_certain() => Mode::Hidden,
                _ => Mode::Child,
            };
            let edge =
                Edge { is_reference: call.kind == CallKind::Take, ..Edge::new(from, to, call.name.into(), mode) };
            self.edges.push(edge.passing(if way.is_certain() { Passing::Yes } else { Passing::Perhaps }));
            // With `.`, a module's function runs in that module's own scope.
            if let Some(module) = graph.session(to).filter(|_| mode == Mode::Module && call.kind == CallKind::Dot) {
                self.edges.push(Edge::new(graph.modules[module].scope, to, SiteKey::End, Mode::Dot));
            }
            // What this file uses without loading it may be what runs this file.
            if let Some(source) =
                graph.home(to).filter(|it| matches!(way, Way::Guess | Way::Doubt) && it.module.is_none())
                && graph.is(to, FrameKind::Function)
                && self.guessed.insert((caller.id, source.id))
            {
                self.hide_caller(source.id, caller.top, Mode::Hidden);
                self.edges.push(Edge::new(source.top, caller.top, SiteKey::End, Mode::Hidden));
            }
        }
    }

    fn modules(&mut self) {
        for module in &self.graph.modules {
            let tops = module.joined.iter().map(|&it| self.graph.entry(it).top);
            self.edges.extend(tops.map(|it| Edge::new(module.scope, it, SiteKey::End, Mode::Dot)));
        }
    }

    /// A script that is started with `-File` has the global scope as its own, which the modules that it imports see.
    fn starting_scripts(&mut self, unloaded: &[FileId]) {
        let graph = self.graph;
        for script in unloaded.iter().map(|&it| graph.entry(it)).filter(|it| it.module.is_none() && !it.summary.is_test)
        {
            let imports = script.loads().filter(|(load, targets)| load.kind == LoadKind::Import && !is_shared(targets));
            let modules = imports.flat_map(|(_, targets)| targets.iter()).filter_map(|&it| graph.entry(it).module);
            self.edges
                .extend(modules.map(|it| Edge::new(script.top, graph.modules[it].scope, SiteKey::End, Mode::Hidden)));
        }
    }

    /// What a method calls may read the variables of the method's caller, which is known only by the method's name.
    fn methods(&mut self) {
        let graph = self.graph;
        let key = |entry: &Entry, name, frame| (name, graph.programs.component(entry.id), graph.session(frame));
        let mut namesakes = FxHashMap::<(Name, u32, Option<ModuleId>), Vec<FrameId>>::default();
        for entry in &graph.files {
            for method in &entry.summary.methods {
                let frame = entry.frame_id(method.frame);
                namesakes.entry(key(entry, method.name, frame)).or_default().push(frame);
            }
        }
        for frames in namesakes.values_mut().filter(|it| it.len() > SHARED_FROM) {
            *frames = vec![self.relay(frames.iter().copied(), Mode::Child, Passing::No)];
        }
        for entry in graph.files.iter().filter(|_| !namesakes.is_empty()) {
            for call in &entry.summary.calls {
                let from = entry.frame_id(call.frame);
                let is_seen = |&&to: &&FrameId| graph.home(to).is_none_or(|it| graph.share_a_scope(entry.id, it.id));
                let seen = namesakes.get(&key(entry, call.name, from)).into_iter().flatten().filter(is_seen);
                self.edges.extend(seen.map(|&to| Edge::new(from, to, call.name.into(), Mode::Child)));
            }
        }
    }

    fn inherited_calls(&mut self) {
        let mut callers: Vec<_> = self.graph.definitions.inherited.keys().copied().collect();
        callers.sort_unstable();
        for (frame, name) in callers {
            let Some((entry, local)) = self.graph.locate(frame) else { continue };
            let calls = entry.calls_named(name);
            let own = calls[calls.partition_point(|it| it.frame < local)..].iter().take_while(|it| it.frame == local);
            own.filter(|it| !matches!(it.kind, CallKind::Name | CallKind::Value)).for_each(|it| self.call(entry, it));
        }
    }

    /// A function that something outside may call reads from the scope that defines it.
    fn uncalled_functions(&mut self) {
        let graph = self.graph;
        let (mut is_called, mut is_entered) = (vec![false; self.frame_count], vec![false; self.frame_count]);
        let mut calls = Vec::new();
        for edge in self.edges.iter().filter(|it| it.mode.is_known() && it.from != it.to) {
            // Whatever has loaded a stray library has run its top-level code too.
            let is_stray = |it: &Entry| {
                it.module.is_none()
                    && !it.is_dot_sourced
                    && graph.home(edge.from).is_some_and(|from| from.id != it.id && !graph.are_related(from.id, it.id))
            };
            is_entered[edge.to] |= edge.mode == Mode::Module || graph.home(edge.to).is_some_and(is_stray);
            let is_by_a_test = graph.is_in_a_test(edge.from) && !graph.is_in_a_test(edge.to);
            if !graph.is(edge.to, FrameKind::Function) || !(is_by_a_test || edge.is_reference) {
                is_called[edge.to] = true;
                calls.push(*edge);
            }
        }
        // Functions that only call each other have no known caller either.
        let mut is_reached: Vec<_> = is_called.iter().map(|it| !it).collect();
        let mut pending: Vec<_> = (0..self.frame_count).map(FrameId::new).filter(|&it| is_reached[it]).collect();
        let by_caller = Grouping::new(&calls, self.frame_count, |it| it.from.index());
        while let Some(frame) = pending.pop() {
            let callees = by_caller.members(frame.index()).map(|it| calls[it].to);
            pending.extend(callees.filter(|&it| !std::mem::replace(&mut is_reached[it], true)));
        }
        for entry in &graph.files {
            for (def, definition) in entry.definitions() {
                let DefinitionKind::Function(Some(local)) = definition.kind else { continue };
                let frame = entry.frame_id(local);
                let is_uncalled = !is_called[frame] || !is_reached[frame];
                if is_uncalled || is_entered[frame] || definition.is_global || graph.is_exported(def) == Some(true) {
                    let parent = entry.frame_id(entry.summary.frames[local as usize].parent);
                    let is_lifted = definition.host == 0 && !graph.is(parent, FrameKind::Detached);
                    let definer = if is_lifted { entry.top } else { parent };
                    self.edges.push(Edge::new(definer, frame, SiteKey::End, Mode::Child));
                }
                if is_uncalled {
                    self.hide_caller(entry.id, frame, Mode::Hidden);
                }
            }
        }
    }
}

/// Whether it is a long list that several loads have.
fn is_shared(targets: &FileSet) -> bool {
    targets.len() >= SHARED_FROM && std::sync::Arc::strong_count(targets) > 1
}
