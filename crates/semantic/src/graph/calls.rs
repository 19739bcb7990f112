//! The call graph: every way into every frame.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::commands::{Resolution, Resolver, Way};
use super::{Edge, Edges, FileId, FrameId, Graph, Passing, group_by};
use crate::name::{COMPUTED, END, Name, Space};
use crate::summary::{Call, CallKind, DefinitionKind, FrameKind, LoadKind, Mode};

/// A call with more targets than this reaches them through one shared frame, so that edges do not multiply.
const MAX_DIRECT_TARGETS: usize = 8;
/// Of the methods that have one name, a call looks at so many.
const MAX_NAMESAKES: usize = 64;

type Targets = Rc<[(FrameId, Way)]>;

pub(super) struct Linker<'g> {
    pub(super) graph: &'g Graph,
    pub(super) resolver: Resolver<'g>,
    pub(super) edges: Vec<Edge>,
    frame_count: u32,
    /// For each component of the load graph, a frame that all its computed code runs.
    computed: FxHashMap<u32, FrameId>,
    targets: FxHashMap<*const Resolution, (Rc<Resolution>, Targets)>,
    guessed: FxHashSet<(FileId, FileId)>,
}

pub(super) fn link(graph: &mut Graph) {
    let mut linker = Linker::new(graph, Vec::new(), FxHashMap::default());
    linker.computed_code();
    for file in 0..graph.files.len() as FileId {
        linker.file(file);
    }
    linker.modules();
    linker.methods();
    linker.blocks();
    let Linker { edges, frame_count, computed, .. } = linker;
    graph.frame_count = frame_count;
    graph.edges = Edges::new(edges, frame_count);

    // A callee also finds the functions of its callers, which only the edges so far can tell.
    graph.definitions.inherited = super::nested::inherited(graph);
    let edges = std::mem::take(&mut graph.edges).all;
    let mut linker = Linker::new(graph, edges, computed);
    linker.inherited_calls();
    linker.uncalled_functions();
    let Linker { edges, frame_count, .. } = linker;
    graph.frame_count = frame_count;
    graph.edges = Edges::new(edges, frame_count);
}

impl<'g> Linker<'g> {
    fn new(graph: &'g Graph, edges: Vec<Edge>, computed: FxHashMap<u32, FrameId>) -> Self {
        Self {
            graph,
            resolver: graph.resolver(),
            edges,
            frame_count: graph.frame_count,
            computed,
            targets: FxHashMap::default(),
            guessed: FxHashSet::default(),
        }
    }

    pub(super) fn new_frame(&mut self) -> FrameId {
        self.frame_count += 1;
        self.frame_count - 1
    }

    fn computed_code(&mut self) {
        for (entry, file) in self.graph.files.iter().zip(0..) {
            for (_, frame) in entry.summary.frames.iter().zip(entry.base..).filter(|it| it.0.runs_computed) {
                let component = self.graph.programs.component(file);
                let hub = self.computed.get(&component).copied().unwrap_or_else(|| self.new_frame());
                self.computed.insert(component, hub);
                self.edges.push(Edge::new(frame, hub, COMPUTED, Mode::Child));
            }
        }
    }

    /// The computed code around a file may run this frame.
    pub(super) fn hide_caller(&mut self, around: FileId, frame: FrameId) {
        if let Some(&hub) = self.computed.get(&self.graph.programs.component(around)) {
            self.edges.push(Edge::new(hub, frame, END, Mode::Hidden));
        }
    }

    fn file(&mut self, file: FileId) {
        let (graph, entry) = (self.graph, self.graph.entry(file));
        for link in &entry.summary.links {
            self.edges.push(Edge {
                arguments: Passing::Yes,
                ..Edge::new(entry.base + link.from, entry.base + link.to, link.site, link.mode)
            });
        }
        for (frame, id) in entry.summary.frames.iter().zip(entry.base..) {
            match (&frame.kind, graph.session(id)) {
                (FrameKind::InModule(_) | FrameKind::Value, Some(module))
                    if frame.kind != FrameKind::Value || graph.session(entry.base + frame.parent) != Some(module) =>
                {
                    self.edges.push(Edge::new(graph.modules[module as usize].scope, id, END, Mode::Child))
                }
                (FrameKind::Method, _) => self.edges.push(Edge::new(entry.base + frame.parent, id, END, Mode::Child)),
                _ => {}
            }
        }
        for ((load, targets), number) in entry.summary.loads.iter().zip(&entry.loads).zip(0..) {
            let arguments = if targets.len() == 1 && !load.patterns.iter().any(|it| it.ends_with("*.ps1")) {
                Passing::Yes
            } else {
                Passing::Perhaps
            };
            for target in targets.iter().map(|&it| graph.entry(it)) {
                let mode = match load.kind {
                    LoadKind::Dot => Mode::Dot,
                    LoadKind::Import if target.module.is_none() => Mode::Dot,
                    LoadKind::Run => Mode::Child,
                    LoadKind::Job => Mode::Remote,
                    _ => continue,
                };
                self.edges.push(Edge {
                    arguments,
                    ..Edge::new(entry.base + load.frame, target.base, Name::numbered(Space::Load, number), mode)
                });
            }
            self.scripts_to_process(
                entry.base + load.frame,
                Name::numbered(Space::Load, number),
                targets.iter().filter(|_| load.kind == LoadKind::Import),
            );
        }
        for call in
            entry.summary.calls.iter().filter(|it| it.kind != CallKind::Name && graph.definitions.knows(it.name))
        {
            self.call(file, call);
        }
    }

    /// They run in the scope of whoever imports their manifest.
    fn scripts_to_process<'a>(&mut self, importer: FrameId, site: Name, imported: impl Iterator<Item = &'a FileId>) {
        for manifest in imported.map(|&it| self.graph.entry(it)).filter(|it| it.summary.is_manifest) {
            let scripts =
                manifest.summary.loads.iter().zip(&manifest.loads).filter(|it| it.0.kind == LoadKind::ScriptToProcess);
            self.edges.extend(
                scripts.flat_map(|it| it.1).map(|&it| Edge::new(importer, self.graph.entry(it).base, site, Mode::Dot)),
            );
        }
    }

    pub(super) fn targets(&mut self, frame: FrameId, name: Name, is_local: bool) -> Targets {
        let resolution = self.resolver.resolve(frame, name, is_local);
        if let Some(known) = self.targets.get(&Rc::as_ptr(&resolution)) {
            return known.1.clone();
        }
        let mut targets = self.resolver.targets(&resolution);
        if targets.len() > MAX_DIRECT_TARGETS {
            let hub = self.new_frame();
            self.edges.extend(
                targets.iter().map(|it| Edge { arguments: Passing::Yes, ..Edge::new(hub, it.0, END, Mode::Child) }),
            );
            targets = vec![(hub, targets[0].1)];
        }
        // The resolution is kept, so that its address stays its own.
        self.targets.entry(Rc::as_ptr(&resolution)).or_insert((resolution, targets.into())).1.clone()
    }

    fn call(&mut self, file: FileId, call: &Call) {
        let (graph, from) = (self.graph, self.graph.frame_id(file, call.frame));
        for &(to, way) in &*self.targets(from, call.name, call.is_local) {
            if call.is_built_in && (way == Way::Implied || way != Way::Scope && graph.parent(to).is_none()) {
                continue;
            }
            let target_file = graph.locate(to).map(|it| it.0);
            let enters_module = graph.session(to).is_some_and(|it| graph.session(from) != Some(it));
            // A test that dot-sources what it has found may have loaded a module's part as a plain script.
            let is_sourced = way == Way::Scope
                || way != Way::Import
                    && graph.programs.loads_unknown(file)
                    && target_file.is_some_and(|it| graph.programs.unit(it) != it);
            let mode = match call.kind {
                _ if enters_module && !is_sourced => Mode::Module,
                CallKind::Dot => Mode::Dot,
                _ if matches!(way, Way::Doubt | Way::Implied) => Mode::Hidden,
                _ => Mode::Child,
            };
            let arguments = if matches!(way, Way::Doubt | Way::Implied) { Passing::Perhaps } else { Passing::Yes };
            self.edges.push(Edge {
                arguments,
                is_reference: call.kind == CallKind::Take,
                ..Edge::new(from, to, call.name, mode)
            });
            // What this file uses without loading it may be what runs this file.
            if let Some(source) =
                target_file.filter(|&it| matches!(way, Way::Guess | Way::Doubt) && graph.entry(it).module.is_none())
                && graph.frame(to).is_some_and(|it| it.kind == FrameKind::Function)
                && self.guessed.insert((file, source))
            {
                self.hide_caller(source, graph.entry(file).base);
                self.edges.push(Edge::new(graph.entry(source).base, graph.entry(file).base, END, Mode::Hidden));
            }
        }
    }

    fn modules(&mut self) {
        for module in &self.graph.modules {
            self.edges.extend(
                module.joined.iter().map(|&it| Edge::new(module.scope, self.graph.entry(it).base, END, Mode::Dot)),
            );
        }
    }

    /// What a method calls may read the variables of the method's caller, which is known only by the method's name.
    fn methods(&mut self) {
        let (graph, mut methods) = (self.graph, FxHashMap::<Name, Vec<_>>::default());
        for (entry, file) in graph.files.iter().zip(0..) {
            entry
                .summary
                .methods
                .iter()
                .for_each(|it| methods.entry(it.0).or_default().push((file, entry.base + it.1)));
        }
        for (entry, file) in graph.files.iter().zip(0..).filter(|_| !methods.is_empty()) {
            for call in &entry.summary.calls {
                let from = entry.base + call.frame;
                let namesakes = methods.get(&call.name).into_iter().flatten().take(MAX_NAMESAKES);
                let seen = namesakes
                    .filter(|it| graph.share_a_scope(file, it.0) && graph.session(it.1) == graph.session(from));
                self.edges
                    .extend(seen.take(MAX_DIRECT_TARGETS).map(|it| Edge::new(from, it.1, call.name, Mode::Child)));
            }
        }
    }

    fn inherited_calls(&mut self) {
        let mut callers: Vec<_> = self.graph.definitions.inherited.keys().copied().collect();
        callers.sort_unstable();
        for (frame, name) in callers {
            let Some((file, local)) = self.graph.locate(frame) else { continue };
            for call in
                calls_named(self.graph, file, name).iter().filter(|it| it.frame == local && it.kind != CallKind::Name)
            {
                self.call(file, call);
            }
        }
    }

    /// A function that something outside may call reads from the scope that defines it.
    fn uncalled_functions(&mut self) {
        let graph = self.graph;
        let is_test = |frame| graph.locate(frame).is_some_and(|it| graph.entry(it.0).summary.is_test);
        let (mut is_called, mut is_entered) =
            (vec![false; self.frame_count as usize], vec![false; self.frame_count as usize]);
        let mut calls = Vec::new();
        for edge in self.edges.iter().filter(|it| it.mode != Mode::Hidden && it.from != it.to) {
            let is_function = graph.frame(edge.to).is_some_and(|it| it.kind == FrameKind::Function);
            is_entered[edge.to as usize] |= edge.mode == Mode::Module;
            if !is_function || !(is_test(edge.from) && !is_test(edge.to) || edge.is_reference) {
                is_called[edge.to as usize] = true;
                calls.push((edge.from, edge.to));
            }
        }
        // Functions that only call each other have no known caller either.
        let mut is_reached: Vec<_> = is_called.iter().map(|it| !it).collect();
        let mut pending: Vec<_> = (0..self.frame_count).filter(|&it| is_reached[it as usize]).collect();
        let (order, starts) = group_by(&calls, self.frame_count, |it| it.0);
        while let Some(frame) = pending.pop().map(|it| it as usize) {
            let callees =
                order[starts[frame] as usize..starts[frame + 1] as usize].iter().map(|&it| calls[it as usize].1);
            pending.extend(callees.filter(|&it| !std::mem::replace(&mut is_reached[it as usize], true)));
        }
        let exported = exported_names(graph);
        for (entry, file) in graph.files.iter().zip(0..) {
            for definition in &entry.summary.definitions {
                let DefinitionKind::Function(Some(local)) = definition.kind else { continue };
                let frame = entry.base + local;
                let is_uncalled = !is_called[frame as usize] || !is_reached[frame as usize];
                let is_exported = || {
                    definition.host == 0
                        && entry.module.is_some_and(|it| exported[it as usize].iter().all(|list| list.has(definition)))
                };
                if is_uncalled || is_entered[frame as usize] || definition.is_global || is_exported() {
                    let parent = entry.summary.frames[local as usize].parent;
                    let is_lifted =
                        definition.host == 0 && entry.summary.frames[parent as usize].kind != FrameKind::Detached;
                    let definer = if is_lifted { 0 } else { parent };
                    self.edges.push(Edge::new(entry.base + definer, frame, END, Mode::Child));
                }
                if is_uncalled {
                    self.hide_caller(file, frame);
                }
            }
        }
    }
}

/// A list of exports, made quick to ask.
struct ExportList<'g> {
    names: FxHashSet<Name>,
    wildcards: Vec<&'g str>,
}

impl ExportList<'_> {
    fn has(&self, definition: &crate::summary::Definition) -> bool {
        self.names.contains(&definition.name)
            || self.wildcards.iter().any(|it| crate::pattern::matches(it, &definition.spelling))
    }
}

fn exported_names(graph: &Graph) -> Vec<Vec<ExportList<'_>>> {
    let lists = (0..graph.modules.len() as u32).map(|it| graph.export_lists(it, |it| &it.functions));
    let index = |list: Vec<(FileId, _)>| {
        let (wildcards, names): (Vec<&str>, Vec<&str>) =
            list.into_iter().map(|it| it.1).partition(|it: &&str| crate::pattern::is_pattern(it));
        ExportList { names: names.into_iter().map(Name::new).collect(), wildcards }
    };
    lists.map(|it| it.into_iter().map(index).collect()).collect()
}

pub(super) fn calls_named(graph: &Graph, file: FileId, name: Name) -> &[Call] {
    let calls = &graph.entry(file).summary.calls;
    let from = calls.partition_point(|it| it.name < name);
    &calls[from..from + calls[from..].partition_point(|it| it.name == name)]
}
