//! The workspace's functions, aliases, types and scripts, by name.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::candidates::Candidates;
use super::paths::{Paths, leaf_of, stem_of};
use super::{Entry, FileId, FrameId, Graph};
use crate::limits::SHARED_FROM;
use crate::name::Name;
use crate::summary::{Definition, DefinitionKind, prefixes};

/// One of a summary's definitions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Def {
    pub(crate) file: FileId,
    pub(crate) index: u32,
}

pub(super) type Defs = SmallVec<[Def; 2]>;

#[derive(Default)]
pub(crate) struct Definitions {
    /// Those at the top of a file.
    pub(super) top: FxHashMap<Name, Defs>,
    /// Those inside a function or block, with the frames that hold them.
    pub(super) nested: FxHashMap<Name, FxHashMap<FrameId, Defs>>,
    /// Nested ones that a frame finds in one of its callers.
    pub(super) inherited: FxHashMap<(FrameId, Name), Defs>,
    /// `Get-Name` under `Name`, and a module's `Get-Name` under `Get-PrefixName`.
    pub(super) implied: FxHashMap<Name, Defs>,
    /// Scripts, under their names with and without `.ps1`.
    pub(super) scripts: FxHashMap<Name, SmallVec<[FileId; 2]>>,
    /// The functions whose name an alias or a copy holds.
    pub(super) aliased: Vec<FrameId>,
    /// For the names that many files define, so that no resolver has to sort them again.
    pub(super) crowded: FxHashMap<Name, Arc<Candidates>>,
    pub(super) exported: FxHashSet<Def>,
    /// The definitions that give each frame a name: its own, and then its aliases.
    by_frame: FxHashMap<FrameId, Defs>,
}

impl Definitions {
    pub(super) fn new(graph: &Graph, paths: &Paths) -> Self {
        let mut all = Self { exported: super::exports::exported_definitions(graph), ..Self::default() };
        let prefixes = prefixes(graph.files.iter().flat_map(|it| &it.summary.prefixes));
        for entry in &graph.files {
            for (def, definition) in entry.definitions() {
                if let Some(frame) = definition.kind.body() {
                    all.by_frame.entry(entry.frame_id(frame)).or_default().push(def);
                }
                if definition.host == 0 {
                    all.top.entry(definition.name).or_default().push(def);
                    definition.implied_names(&prefixes).for_each(|it| all.implied.entry(it).or_default().push(def));
                } else {
                    let hosts = all.nested.entry(definition.name).or_default();
                    hosts.entry(entry.frame_id(definition.host)).or_default().push(def);
                }
            }
            let path = paths.get(entry.id);
            if path.ends_with(".ps1") && !entry.summary.is_test {
                // A bare name finds a script only after every other kind of command.
                let stem = Some(stem_of(path)).filter(|it| !pwsh_commands::is_well_known(it));
                for spelling in stem.into_iter().chain([leaf_of(path)]) {
                    all.scripts.entry(Name::new(spelling)).or_default().push(entry.id);
                }
            }
        }
        let crowded = all.top.iter().filter(|(_, defs)| defs.len() >= SHARED_FROM);
        all.crowded =
            crowded.map(|(&name, defs)| (name, Arc::new(Candidates::new(graph, name, defs.clone())))).collect();
        let definitions =
            || graph.files.iter().flat_map(|entry| entry.summary.definitions.iter().map(move |it| (entry, it)));
        let sources = definitions().filter_map(|(_, it)| match it.kind {
            DefinitionKind::Alias(source) | DefinitionKind::Copy { source, .. } => Some(source),
            _ => None,
        });
        let sources: FxHashSet<_> = sources.collect();
        for (entry, definition) in definitions().filter(|(_, it)| sources.contains(&it.name)) {
            if let Some(frame) = definition.kind.body() {
                all.aliased.push(entry.frame_id(frame));
            }
        }
        all
    }

    pub(crate) fn knows(&self, name: Name) -> bool {
        self.top.contains_key(&name)
            || self.nested.contains_key(&name)
            || self.scripts.contains_key(&name)
            || self.implied.contains_key(&name)
    }

    /// In the workspace's order.
    pub(crate) fn named(&self, name: Name) -> Vec<Def> {
        let nested = self.nested.get(&name).into_iter().flat_map(|it| it.values());
        let mut all: Vec<_> = self.top.get(&name).into_iter().chain(nested).flatten().copied().collect();
        all.sort_unstable();
        all
    }

    /// The function whose body a frame is, and then its aliases.
    pub(crate) fn of_frame(&self, frame: FrameId) -> &[Def] {
        self.by_frame.get(&frame).map_or(&[], |it| it)
    }
}

impl Entry {
    pub(crate) fn definitions(&self) -> impl Iterator<Item = (Def, &Definition)> {
        self.summary.definitions.iter().zip(0..).map(|(definition, index)| (Def { file: self.id, index }, definition))
    }
}

impl Graph {
    pub(crate) fn definition(&self, def: Def) -> &Definition {
        &self.entry(def.file).summary.definitions[def.index as usize]
    }

    /// The frame whose scope holds it.
    pub(crate) fn host(&self, def: Def) -> FrameId {
        self.entry(def.file).frame_id(self.definition(def).host)
    }
}
