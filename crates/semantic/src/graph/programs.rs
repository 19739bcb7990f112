//! The load graph, reduced to one question: whose functions can a file see?
//!
//! A unit is a module, or a file outside any. A program is a unit that nothing dot-sources, with all that it
//! dot-sources, and goes by that unit. Units that share a program share their functions.

use rustc_hash::{FxHashMap, FxHashSet};

use super::loads::address;
use super::shared_sets::{SetId, SetMaker, SharedSets};
use super::{FileId, FileSet, Graph};
use crate::sets::{DisjointSets, Grouping};
use crate::summary::LoadKind;

/// The id of a module's main file, or of the lone file.
pub(super) type Unit = FileId;

#[derive(Default)]
pub(super) struct Programs {
    units: Vec<Unit>,
    components: Vec<u32>,
    /// By unit.
    facts: Vec<Facts>,
    pub(super) sets: SharedSets,
}

#[derive(Clone, Copy, Default)]
struct Facts {
    /// The programs that it is in.
    programs: SetId,
    /// The modules that it, or what it dot-sources, imports, and the units that run them.
    outer: SetId,
    /// The same for all of its programs.
    outer_of_programs: SetId,
    /// One of its programs dot-sources something unknown.
    loads_unknown: bool,
}

/// The units that load one list of files in one way.
struct LoadGroup<'g> {
    kind: LoadKind,
    targets: &'g FileSet,
    loaders: Vec<Unit>,
}

/// Who dot-sources whom. The first nodes are the units, and each further one stands for a `LoadGroup`.
struct DotSourcing {
    /// A loader, and what it loads.
    edges: Vec<(usize, usize)>,
    /// By node: the sets that make up its own share of `Facts::outer`.
    outer: Vec<Vec<SetId>>,
    loads_unknown: Vec<bool>,
}

impl Programs {
    pub(super) fn new(graph: &Graph) -> Self {
        let count = graph.files.len();
        let units: Vec<Unit> =
            graph.files.iter().map(|entry| entry.module.map_or(entry.id, |it| graph.modules[it].main)).collect();
        let mut components = DisjointSets::new(count);
        let mut join = |a: Unit, b: Unit| components.join(a.index() as u32, b.index() as u32);
        let mut dotting =
            DotSourcing { edges: Vec::new(), outer: vec![Vec::new(); count], loads_unknown: vec![false; count] };
        let (mut groups, mut numbers) = (Vec::<LoadGroup<'_>>::new(), FxHashMap::default());
        for entry in &graph.files {
            let unit = units[entry.id];
            let entered = entry.frames().filter_map(|(frame, _)| graph.session(frame));
            entered.for_each(|module| join(unit, graph.modules[module].main));
            for (load, targets) in entry.loads() {
                dotting.loads_unknown[unit] |= load.kind == LoadKind::Dot && (targets.is_empty() || load.is_partial);
                if !targets.is_empty() {
                    let number = *numbers.entry((address(targets), load.kind)).or_insert(groups.len());
                    if number == groups.len() {
                        groups.push(LoadGroup { kind: load.kind, targets, loaders: Vec::new() });
                    }
                    groups[number].loaders.push(unit);
                }
            }
        }
        let mut maker = SetMaker::default();
        for group in &groups {
            let mut targets: Vec<_> = group.targets.iter().map(|&it| units[it]).collect();
            targets.retain(|&it| group.loaders[..] != [it]);
            targets.iter().chain(&group.loaders).for_each(|&it| join(it, group.loaders[0]));
            dotting.add(graph, group, &targets, &mut maker);
        }
        let is_root = |node: usize| units.get(node).is_some_and(|it| it.index() == node);
        let is_module = |node: usize| is_root(node) && graph.files[node].module.is_some();
        let mut facts = dotting.facts(is_root, is_module, &mut maker);
        facts.truncate(count);
        let components = units.iter().map(|it| components.find(it.index() as u32)).collect();
        Self { units, components, facts, sets: maker.finish() }
    }

    pub(super) fn unit(&self, file: FileId) -> Unit {
        self.units[file]
    }

    pub(super) fn component(&self, file: FileId) -> u32 {
        self.components[file]
    }

    /// The programs that a file is in.
    pub(super) fn of(&self, file: FileId) -> SetId {
        self.facts[self.unit(file)].programs
    }

    /// Files for which this is the same have the same `surroundings`.
    pub(super) fn outer(&self, file: FileId) -> SetId {
        self.facts[self.unit(file)].outer_of_programs
    }

    /// Whether the two files' top-level code may run in one scope.
    pub(super) fn share_a_scope(&self, a: FileId, b: FileId) -> bool {
        self.of(a) == self.of(b)
            || self.component(a) == self.component(b) && self.sets.intersect(self.of(a), self.of(b))
    }

    pub(super) fn loads_unknown(&self, file: FileId) -> bool {
        self.facts[self.unit(file)].loads_unknown
    }

    /// The modules that a file's programs import, and the programs that run them, and so on outward.
    pub(super) fn surroundings(&self, graph: &Graph, file: FileId) -> FxHashSet<Unit> {
        let (mut found, mut pending) = (FxHashSet::default(), vec![self.outer(file)]);
        let (mut followed, mut added) = (FxHashSet::default(), FxHashSet::default());
        while let Some(outer) = pending.pop() {
            for unit in followed.insert(outer).then(|| self.sets.members(outer)).into_iter().flatten() {
                let facts = self.facts[unit];
                if graph.entry(unit).module.is_some() {
                    found.insert(unit);
                    pending.push(facts.outer);
                } else if added.insert(facts.programs) {
                    found.extend(self.sets.members(facts.programs));
                    pending.push(facts.outer_of_programs);
                }
            }
        }
        found
    }

    pub(super) fn is_in_any(&self, file: FileId, programs: &FxHashSet<Unit>) -> bool {
        let own = self.of(file);
        match self.sets.len(own) < programs.len() {
            true => self.sets.members(own).any(|it| programs.contains(&it)),
            false => programs.iter().any(|&it| self.sets.contains(own, it)),
        }
    }
}

impl DotSourcing {
    fn add(&mut self, graph: &Graph, group: &LoadGroup<'_>, targets: &[Unit], maker: &mut SetMaker) {
        let (modules, scripts): (Vec<Unit>, Vec<Unit>) =
            targets.iter().partition(|&&it| graph.entry(it).module.is_some());
        let mut let_see = |viewers: &[Unit], seen: &[Unit]| {
            if !viewers.is_empty() && !seen.is_empty() {
                let set = maker.union([], seen.to_vec());
                viewers.iter().for_each(|&it| self.outer[it].push(set));
            }
        };
        let (loaders, mut dotted) = (&group.loaders[..], &[][..]);
        match group.kind {
            LoadKind::Dot => dotted = targets,
            LoadKind::Import => {
                let_see(loaders, &modules);
                dotted = &scripts;
            }
            LoadKind::RootModule => let_see(loaders, &modules),
            LoadKind::Run => let_see(targets, loaders),
            // A nested module also sees the functions of the module around it.
            LoadKind::NestedModule => {
                let_see(loaders, targets);
                let_see(&modules, loaders);
            }
            LoadKind::ScriptToProcess => {
                let_see(targets, loaders);
                let_see(loaders, &scripts);
            }
            LoadKind::Job | LoadKind::Alias => {}
        }
        if !dotted.is_empty() {
            let node = self.outer.len();
            self.outer.push(Vec::new());
            self.loads_unknown.push(false);
            self.edges.extend(loaders.iter().map(|it| (it.index(), node)));
            self.edges.extend(dotted.iter().map(|it| (node, it.index())));
        }
    }

    /// By node. What a unit imports goes up to its programs, and what the programs have comes down again.
    fn facts(
        &self,
        is_unit: impl Fn(usize) -> bool,
        is_module: impl Fn(usize) -> bool,
        maker: &mut SetMaker,
    ) -> Vec<Facts> {
        let count = self.outer.len();
        let by_loader = Grouping::new(&self.edges, count, |&(loader, _)| loader);
        let by_target = Grouping::new(&self.edges, count, |&(_, target)| target);
        let targets = |node| by_loader.members(node).map(|it| self.edges[it].1);
        let loaders = |node| by_target.members(node).map(|it| self.edges[it].0);
        let circles = circles(count, targets, loaders);
        let (mut facts, mut has_unknown) = (vec![Facts::default(); count], self.loads_unknown.clone());
        for circle in circles.iter().rev() {
            let below = || circle.iter().flat_map(|&it| targets(it));
            let own = circle.iter().flat_map(|&it| &self.outer[it]).copied();
            let outer = maker.union(own.chain(below().map(|it| facts[it].outer)), Vec::new());
            let is_unknown = circle.iter().copied().chain(below()).any(|it| has_unknown[it]);
            circle.iter().for_each(|&it| (facts[it].outer, has_unknown[it]) = (outer, is_unknown));
        }
        for circle in &circles {
            // The circle's own nodes have no programs yet, and add nothing.
            let above = || circle.iter().flat_map(|&it| loaders(it)).map(|it| facts[it]);
            let mut roots: Vec<_> = circle.iter().copied().filter(|&it| is_module(it)).map(FileId::new).collect();
            if roots.is_empty() && above().all(|it| it.programs == SetId::default()) {
                roots.extend(circle.iter().copied().filter(|&it| is_unit(it)).min().map(FileId::new));
            }
            let (is_program, outer) = (!roots.is_empty(), facts[circle[0]].outer);
            let found = Facts {
                programs: maker.union(above().map(|it| it.programs), roots),
                outer,
                outer_of_programs: maker
                    .union(above().map(|it| it.outer_of_programs).chain(is_program.then_some(outer)), Vec::new()),
                loads_unknown: is_program && has_unknown[circle[0]] || above().any(|it| it.loads_unknown),
            };
            circle.iter().for_each(|&it| facts[it] = found);
        }
        facts
    }
}

/// The groups of nodes that lead to each other, each before those that it leads to (Kosaraju's algorithm).
fn circles<F: Iterator<Item = usize>, B: Iterator<Item = usize>>(
    count: usize,
    forward: impl Fn(usize) -> F,
    backward: impl Fn(usize) -> B,
) -> Vec<Vec<usize>> {
    let (mut is_seen, mut finished, mut path) = (vec![false; count], Vec::with_capacity(count), Vec::new());
    for start in 0..count {
        path.extend((!std::mem::replace(&mut is_seen[start], true)).then(|| (start, forward(start))));
        while let Some((node, rest)) = path.last_mut() {
            match rest.find(|&it| !std::mem::replace(&mut is_seen[it], true)) {
                Some(next) => path.push((next, forward(next))),
                None => {
                    finished.push(*node);
                    path.pop();
                }
            }
        }
    }
    let (mut is_placed, mut circles) = (vec![false; count], Vec::new());
    for start in finished.into_iter().rev() {
        if !std::mem::replace(&mut is_placed[start], true) {
            let (mut circle, mut next) = (vec![start], 0);
            while let Some(&node) = circle.get(next) {
                circle.extend(backward(node).filter(|&it| !std::mem::replace(&mut is_placed[it], true)));
                next += 1;
            }
            circles.push(circle);
        }
    }
    circles
}
