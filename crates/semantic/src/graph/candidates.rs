//! The top-level definitions of one name. Thousands of scripts may each have their own `Write-Log`, so a call must find
//! those near it without a look at all.

use rustc_hash::FxHashMap;

use super::definitions::Defs;
use super::programs::Unit;
use super::{Entry, FileId, Graph};
use crate::limits::SHARED_FROM;
use crate::name::Name;
use crate::summary::{CallKind, DefinitionKind};

#[derive(Default)]
pub(super) struct Candidates {
    /// In the workspace's order.
    pub(super) all: Defs,
    /// PowerShell has a command of the name too.
    pub(super) is_built_in: bool,
    /// Empty where there are few.
    by_program: FxHashMap<Unit, Defs>,
    /// Those that are in too many programs to be listed under each.
    widely_loaded: Defs,
    /// Those outside tests, by their file's name.
    by_subject: FxHashMap<Name, Defs>,
    /// Those in the global scope, by component.
    globals: FxHashMap<u32, Defs>,
    /// What a call means that shows no way to any of them.
    pub(super) guess: std::sync::OnceLock<super::Resolution>,
}

impl Candidates {
    pub(super) fn new(graph: &Graph, name: Name, mut all: Defs) -> Self {
        let named = all.iter().map(|&it| graph.definition(it)).find(|it| it.name == name);
        let command = named.filter(|it| !matches!(it.kind, DefinitionKind::Class | DefinitionKind::Enum));
        let spelling = command.map(|it| &*it.spelling);
        if spelling.and_then(pwsh_catalog::alias).is_some_and(|it| !it.is_windows_only()) {
            // A built-in alias beats a function, unless the function's file has removed it.
            let removes = |file| graph.entry(file).calls_named(name).iter().any(|it| it.kind == CallKind::Take);
            all.retain(|it| graph.definition(*it).kind.is_alias() || removes(it.file));
        }
        all.sort_unstable();
        let mut found = Self { is_built_in: spelling.and_then(pwsh_catalog::command).is_some(), ..Self::default() };
        for &def in &all {
            let (entry, programs) = (graph.entry(def.file), graph.programs.of(def.file));
            if graph.definition(def).is_global {
                found.globals.entry(graph.programs.component(def.file)).or_default().push(def);
            }
            if !entry.summary.is_test && all.len() > 1 {
                found.by_subject.entry(entry.subject).or_default().push(def);
            }
            if all.len() < SHARED_FROM || graph.programs.sets.len(programs) >= SHARED_FROM {
                found.widely_loaded.push(def);
            } else {
                graph.programs.sets.members(programs).for_each(|it| found.by_program.entry(it).or_default().push(def));
            }
        }
        Self { all, ..found }
    }

    /// At least those that are in any of so many programs.
    pub(super) fn in_programs(&self, programs: impl Iterator<Item = Unit>, count: usize) -> Defs {
        if self.by_program.is_empty() || count >= self.all.len() {
            return self.all.clone();
        }
        let listed = programs.filter_map(|it| self.by_program.get(&it)).flatten();
        let mut defs: Defs = listed.chain(&self.widely_loaded).copied().collect();
        defs.sort_unstable();
        defs.dedup();
        defs
    }

    pub(super) fn globals_near(&self, graph: &Graph, file: FileId) -> Defs {
        self.globals.get(&graph.programs.component(file)).cloned().unwrap_or_default()
    }

    /// Those in the file that a test is named after.
    pub(super) fn tested_by(&self, test: &Entry) -> Option<&Defs> {
        self.by_subject.get(&test.subject).filter(|_| test.summary.is_test)
    }

    pub(super) fn is_defined_in(&self, file: FileId) -> bool {
        self.all.binary_search_by_key(&file, |it| it.file).is_ok()
    }
}
