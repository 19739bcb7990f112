//! What a module exports.

use pwsh_commands::wildcard;
use rustc_hash::FxHashSet;

use super::{Def, Entry, FileId, Graph, ModuleId};
use crate::name::Name;
use crate::summary::Definition;

/// A name or a wildcard in a list of exports.
#[derive(Clone, Copy)]
pub(crate) struct Export<'g> {
    pub(crate) file: FileId,
    pub(crate) pattern: &'g str,
}

impl Export<'_> {
    pub(crate) fn fits(&self, name: &str) -> bool {
        wildcard::matches(self.pattern, name)
    }
}

fn listed<'g>(entry: &Entry, patterns: &'g [Box<str>]) -> impl Iterator<Item = Export<'g>> + use<'g> {
    let file = entry.id;
    patterns.iter().map(move |pattern| Export { file, pattern })
}

impl Graph {
    fn exporters(&self, module: ModuleId) -> impl Iterator<Item = &Entry> {
        self.modules[module].exporters.iter().map(|&it| self.entry(it))
    }

    /// The functions of each manifest, and then those of all `Export-ModuleMember`s together. A name must fit each list.
    pub(crate) fn export_lists(&self, module: ModuleId) -> Vec<Vec<Export<'_>>> {
        let (mut lists, mut in_scripts) = (Vec::new(), None::<Vec<_>>);
        for entry in self.exporters(module) {
            match entry.summary.exports.functions.as_deref().map(|it| listed(entry, it)) {
                Some(list) if entry.summary.is_manifest => lists.push(list.collect()),
                Some(list) => in_scripts.get_or_insert_default().extend(list),
                None => {}
            }
        }
        lists.extend(in_scripts);
        lists
    }

    /// What `Export-ModuleMember -Variable` is given.
    pub(crate) fn exported_variables(&self, module: ModuleId) -> impl Iterator<Item = Export<'_>> {
        let scripts = self.exporters(module).filter(|it| !it.summary.is_manifest);
        scripts.flat_map(|entry| listed(entry, entry.summary.exports.variables.as_deref().unwrap_or_default()))
    }

    pub(crate) fn wildcard_for_variable(&self, module: ModuleId, name: &str) -> Option<Export<'_>> {
        self.exported_variables(module).find(|it| wildcard::is_pattern(it.pattern) && it.fits(name))
    }

    /// `None` outside a module.
    pub(crate) fn is_exported(&self, def: Def) -> Option<bool> {
        let definition = self.definition(def);
        self.entry(def.file).module.filter(|_| definition.host == 0)?;
        Some(definition.kind.is_alias() || self.definitions.exported.contains(&def))
    }
}

/// A list of exports, made quick to ask.
struct IndexedList<'g> {
    names: FxHashSet<Name>,
    wildcards: Vec<Export<'g>>,
}

impl<'g> IndexedList<'g> {
    fn new(list: Vec<Export<'g>>) -> Self {
        let (wildcards, names): (Vec<_>, Vec<_>) = list.into_iter().partition(|it| wildcard::is_pattern(it.pattern));
        Self { names: names.iter().map(|it| Name::new(it.pattern)).collect(), wildcards }
    }

    fn has(&self, definition: &Definition) -> bool {
        self.names.contains(&definition.name) || self.wildcards.iter().any(|it| it.fits(&definition.spelling))
    }
}

pub(super) fn exported_definitions(graph: &Graph) -> FxHashSet<Def> {
    let lists_of = |module| graph.export_lists(ModuleId::new(module)).into_iter().map(IndexedList::new).collect();
    let lists: Vec<Vec<_>> = (0..graph.modules.len()).map(lists_of).collect();
    let mut exported = FxHashSet::default();
    for entry in &graph.files {
        let Some(module) = entry.module else { continue };
        for (def, definition) in entry.definitions() {
            exported.extend((definition.host == 0 && lists[module].iter().all(|it| it.has(definition))).then_some(def));
        }
    }
    exported
}
