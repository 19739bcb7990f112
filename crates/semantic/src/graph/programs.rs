//! The load graph, reduced to one question: whose functions can a file see?
//!
//! A unit is a module, or a file outside any. A program is a unit that nothing dot-sources, with all that it
//! dot-sources. Units that share a program share their functions.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{FileId, Graph};
use crate::sets::DisjointSets;
use crate::summary::LoadKind;

/// The id of a module's main file, or of the lone file.
pub(super) type Unit = FileId;

#[derive(Default)]
pub(super) struct Programs {
    units: Vec<Unit>,
    /// For each unit, the programs that it is in, sorted.
    roots: Vec<SmallVec<[Unit; 2]>>,
    /// For each program, the units that it imports or that run it.
    outer: Vec<Vec<Unit>>,
    /// For each unit, whether it is in a program with other units.
    is_joined: Vec<bool>,
    /// For each program, whether it dot-sources something unknown.
    loads_unknown: Vec<bool>,
    components: Vec<u32>,
}

impl Programs {
    pub(super) fn new(graph: &Graph) -> Self {
        let count = graph.files.len();
        let units: Vec<Unit> = graph
            .files
            .iter()
            .zip(0..)
            .map(|(it, id)| it.module.map_or(id, |it| graph.modules[it as usize].main))
            .collect();
        let (mut dotted, mut outer) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        let (mut is_dotted, mut loads_unknown) = (vec![false; count], vec![false; count]);
        let mut components = DisjointSets::new(count);
        for (entry, &unit) in graph.files.iter().zip(&units) {
            let entered = (entry.base..).take(entry.summary.frames.len()).filter_map(|it| graph.session(it));
            entered.for_each(|it| components.join(unit, graph.modules[it as usize].main));
            for (load, targets) in entry.summary.loads.iter().zip(&entry.loads) {
                loads_unknown[unit as usize] |= load.kind == LoadKind::Dot && targets.is_empty();
                for target in targets.iter().map(|&it| units[it as usize]).filter(|&it| it != unit) {
                    components.join(unit, target);
                    let is_module = graph.entry(target).module.is_some();
                    match load.kind {
                        LoadKind::Import | LoadKind::RootModule | LoadKind::NestedModule if is_module => {
                            outer[unit as usize].push(target)
                        }
                        LoadKind::Dot | LoadKind::Import => {
                            dotted[unit as usize].push(target);
                            is_dotted[target as usize] |= !is_module;
                        }
                        LoadKind::Run | LoadKind::ScriptToProcess => outer[target as usize].push(unit),
                        _ => {}
                    }
                    // A nested module also sees the functions of the module around it.
                    if matches!(load.kind, LoadKind::NestedModule | LoadKind::ScriptToProcess) {
                        outer[if is_module { target } else { unit } as usize].push(if is_module {
                            unit
                        } else {
                            target
                        });
                    }
                }
            }
        }
        dotted.iter_mut().chain(&mut outer).for_each(|it| {
            it.sort_unstable();
            it.dedup();
        });
        let mut programs = Self {
            roots: vec![SmallVec::new(); count],
            outer: vec![Vec::new(); count],
            is_joined: vec![false; count],
            loads_unknown: vec![false; count],
            components: units.iter().map(|&it| components.find(it)).collect(),
            units,
        };
        // Units that only dot-source each other have no natural root: the first one serves.
        for needs_no_loader in [true, false] {
            for (root, &is_dotted) in is_dotted.iter().enumerate() {
                if programs.units[root] as usize == root
                    && if needs_no_loader { !is_dotted } else { programs.roots[root].is_empty() }
                {
                    programs.add_program(root as Unit, &dotted, &outer, &loads_unknown);
                }
            }
        }
        programs.roots.iter_mut().for_each(|it| it.sort_unstable());
        programs
    }

    fn add_program(&mut self, root: Unit, dotted: &[Vec<Unit>], outer: &[Vec<Unit>], loads_unknown: &[bool]) {
        let mut pending = vec![root];
        while let Some(unit) = pending.pop().map(|it| it as usize) {
            if self.roots[unit].last() != Some(&root) {
                self.roots[unit].push(root);
                self.is_joined[unit] |= !dotted[root as usize].is_empty();
                self.outer[root as usize].extend(&outer[unit]);
                self.loads_unknown[root as usize] |= loads_unknown[unit];
                pending.extend(&dotted[unit]);
            }
        }
    }

    pub(super) fn unit(&self, file: FileId) -> Unit {
        self.units[file as usize]
    }

    pub(super) fn component(&self, file: FileId) -> u32 {
        self.components[file as usize]
    }

    fn roots(&self, file: FileId) -> &[Unit] {
        &self.roots[self.unit(file) as usize]
    }

    /// Whether the two files' top-level code may run in one scope.
    pub(super) fn share_a_scope(&self, a: FileId, b: FileId) -> bool {
        if self.unit(a) == self.unit(b) || !self.is_joined[self.unit(a) as usize] {
            return self.unit(a) == self.unit(b);
        }
        let (a, b) = (self.roots(a), self.roots(b));
        let (few, many) = if a.len() < b.len() { (a, b) } else { (b, a) };
        few.iter().any(|it| many.binary_search(it).is_ok())
    }

    pub(super) fn loads_unknown(&self, file: FileId) -> bool {
        self.roots(file).iter().any(|&it| self.loads_unknown[it as usize])
    }

    /// The modules that a file's programs import, and the programs that run them, and so on outward.
    pub(super) fn surroundings(&self, graph: &Graph, file: FileId) -> FxHashSet<Unit> {
        let (mut found, mut pending) = (FxHashSet::default(), self.roots(file).to_vec());
        while let Some(root) = pending.pop() {
            for &unit in &self.outer[root as usize] {
                let is_module = graph.entry(unit).module.is_some();
                let programs = if is_module { std::slice::from_ref(&unit) } else { &self.roots[unit as usize][..] };
                pending.extend(programs.iter().filter(|&&it| found.insert(it)));
            }
        }
        found
    }

    pub(super) fn is_in_any(&self, file: FileId, programs: &FxHashSet<Unit>) -> bool {
        self.roots(file).iter().any(|it| programs.contains(it))
    }
}
