//! Which definitions a command's or a type's name means where it stands.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::paths::{Paths, leaf_of, stem_of};
use super::programs::Unit;
use super::{FileId, FrameId, Graph, ModuleId};
use crate::name::Name;
use crate::summary::{CallKind, Definition, DefinitionKind, FrameKind, prefixes};

/// So many aliases and copies are followed for one call.
const MAX_FOLLOWED: usize = 64;

type Followed<'g> = FxHashSet<(FrameId, &'g DefinitionKind)>;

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
    top: FxHashMap<Name, Defs>,
    /// Those inside a function or block, with the frames that hold them.
    pub(super) nested: FxHashMap<Name, FxHashMap<FrameId, Defs>>,
    /// Nested ones that a frame finds in one of its callers.
    pub(super) inherited: FxHashMap<(FrameId, Name), Defs>,
    /// `Get-Name` under `Name`, and a module's `Get-Name` under `Get-PrefixName`.
    implied: FxHashMap<Name, Defs>,
    /// Scripts, under their names with and without `.ps1`.
    scripts: FxHashMap<Name, SmallVec<[FileId; 2]>>,
}

impl Definitions {
    pub(super) fn new(graph: &Graph, paths: &Paths) -> Self {
        let mut all = Self::default();
        let prefixes = prefixes(graph.files.iter().flat_map(|it| &it.summary.prefixes));
        for (entry, file) in graph.files.iter().zip(0..) {
            for (definition, index) in entry.summary.definitions.iter().zip(0..) {
                let (def, name) = (Def { file, index }, definition.name);
                if definition.host != 0 {
                    all.nested.entry(name).or_default().entry(entry.base + definition.host).or_default().push(def);
                    continue;
                }
                all.top.entry(name).or_default().push(def);
                definition.implied_names(&prefixes).for_each(|it| all.implied.entry(it).or_default().push(def));
            }
            if paths.get(file).ends_with(".ps1") && !entry.summary.is_test {
                for spelling in [leaf_of(paths.get(file)), stem_of(paths.get(file))] {
                    all.scripts.entry(Name::new(spelling)).or_default().push(file);
                }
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
}

/// How a name was found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Way {
    /// In a scope that the caller's is, or is below.
    #[default]
    Scope,
    /// Through an import, or in a script that runs this one.
    Import,
    /// The file shows no way to it, but nothing else has the name.
    Guess,
    /// The file shows no way to it, and it may not be meant.
    Doubt,
    /// As the `Name` of `Get-Name`, unless a program has that name, or with an import's prefix.
    Implied,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Resolution {
    pub(crate) defs: Defs,
    pub(crate) scripts: SmallVec<[FileId; 2]>,
    pub(crate) way: Way,
}

impl Resolution {
    pub(crate) fn is_certain(&self) -> bool {
        !matches!(self.way, Way::Doubt | Way::Implied)
    }
}

/// Resolves names, and remembers what it has found out about each file.
pub(crate) struct Resolver<'g> {
    graph: &'g Graph,
    /// These definitions are taken to have this name as well.
    supposed: Option<(Name, Vec<Def>)>,
    at_top: FxHashMap<(FileId, Option<ModuleId>, Name, bool), Rc<Resolution>>,
    surroundings: FxHashMap<Unit, FxHashSet<Unit>>,
}

impl Graph {
    pub(crate) fn definition(&self, def: Def) -> &Definition {
        &self.entry(def.file).summary.definitions[def.index as usize]
    }

    pub(crate) fn host(&self, def: Def) -> FrameId {
        self.frame_id(def.file, self.definition(def).host)
    }

    pub(crate) fn resolver(&self) -> Resolver<'_> {
        Resolver { graph: self, supposed: None, at_top: FxHashMap::default(), surroundings: FxHashMap::default() }
    }

    /// A module's part, a file that others load, or one that only defines things.
    pub(crate) fn is_library(&self, file: FileId) -> bool {
        let entry = self.entry(file);
        entry.module.is_some() || entry.is_loaded || entry.summary.only_defines && !entry.summary.is_test
    }
}

impl<'g> Resolver<'g> {
    pub(crate) fn supposing(mut self, name: Name, defs: Vec<Def>) -> Self {
        self.supposed = Some((name, defs));
        self
    }

    fn supposed(&self, name: Name, host: impl Fn(Def) -> bool) -> impl Iterator<Item = Def> {
        self.supposed.iter().filter(move |it| it.0 == name).flat_map(|it| &it.1).copied().filter(move |&it| host(it))
    }

    /// `is_local` if the frame has surely defined the name itself by then.
    pub(crate) fn resolve(&mut self, frame: FrameId, name: Name, is_local: bool) -> Rc<Resolution> {
        let graph = self.graph;
        let Some((file, _)) = graph.locate(frame) else { return Rc::default() };
        let nested = graph.definitions.nested.get(&name);
        let (mut defs, mut is_apart) = (Defs::new(), false);
        for scope in
            std::iter::successors(Some(frame), |&it| graph.parent(it)).filter(|&it| it != graph.entry(file).base)
        {
            let before = defs.len();
            defs.extend(nested.and_then(|it| it.get(&scope)).into_iter().flatten().copied());
            defs.extend(self.supposed(name, |it| graph.host(it) == scope));
            let is_sure = if scope == frame {
                is_local
            } else {
                defs[before..].iter().any(|&it| !graph.definition(it).is_conditional)
            };
            if is_sure && defs.len() > before {
                return Rc::new(Resolution { defs: aliases_first(graph, defs), ..Resolution::default() });
            }
            match graph.frame(scope).map(|it| &it.kind) {
                Some(FrameKind::Runspace) => is_apart = true,
                Some(FrameKind::InModule(_)) => {}
                _ => continue,
            }
            break;
        }
        let is_written_around = !defs.is_empty();
        defs.extend(graph.definitions.inherited.get(&(frame, name)).into_iter().flatten().copied());
        let key = (file, graph.session(frame), name, is_apart);
        let outer = self.at_top.get(&key).cloned().unwrap_or_else(|| {
            let found = Rc::new(self.resolve_at_top(file, key.1, name, is_apart));
            self.at_top.insert(key, found.clone());
            found
        });
        if defs.is_empty() {
            return outer;
        }
        let is_shown = (outer.is_certain() || !is_written_around) && !outer.defs.is_empty();
        defs.extend(outer.defs.iter().copied().filter(|_| is_shown));
        Rc::new(Resolution { defs, way: if is_shown { outer.way } else { Way::Scope }, ..Resolution::default() })
    }

    fn resolve_at_top(&mut self, file: FileId, session: Option<ModuleId>, name: Name, is_apart: bool) -> Resolution {
        let graph = self.graph;
        let mut candidates: Defs = graph.definitions.top.get(&name).cloned().unwrap_or_default();
        candidates.extend(self.supposed(name, |it| graph.definition(it).host == 0));
        let is_command = |it: &&Definition| !matches!(it.kind, DefinitionKind::Class | DefinitionKind::Enum);
        let named = candidates.iter().map(|&it| graph.definition(it)).find(|it| it.name == name);
        let spelling = named.filter(is_command).map(|it| &*it.spelling);
        if spelling.and_then(pwsh_catalog::alias).is_some_and(|it| !it.is_windows_only()) {
            // A built-in alias beats a function, unless the function's file has removed it.
            let removes =
                |file| graph.entry(file).summary.calls.iter().any(|it| it.name == name && it.kind == CallKind::Take);
            candidates.retain(|it| graph.definition(*it).kind.is_alias() || removes(it.file));
        }
        if let Some(found) = self.visible(file, session, &candidates, is_apart) {
            return found;
        } else if !candidates.is_empty() {
            let is_tested = |it: &Def| {
                graph.entry(it.file).subject == graph.entry(file).subject && !graph.entry(it.file).summary.is_test
            };
            if graph.entry(file).summary.is_test && candidates.iter().any(is_tested) {
                candidates.retain(|it| is_tested(it));
            }
            return guess(
                graph,
                candidates,
                spelling.and_then(pwsh_catalog::command).is_some(),
                is_apart.then_some(file),
            );
        } else if let Some(scripts) = graph.definitions.scripts.get(&name) {
            return Resolution {
                scripts: scripts.clone(),
                way: if scripts.len() == 1 { Way::Guess } else { Way::Doubt },
                ..Resolution::default()
            };
        }
        // Nothing shows where a block runs, and with it the functions that it defines.
        let in_blocks = graph.definitions.nested.get(&name).into_iter().flatten();
        let in_blocks =
            in_blocks.filter(|it| graph.frame(*it.0).is_some_and(|it| it.kind == FrameKind::Value)).flat_map(|it| it.1);
        let mut defs: Defs = in_blocks.copied().filter(|it| graph.are_related(file, it.file)).collect();
        if !defs.is_empty() {
            defs.sort_unstable();
            return Resolution { defs, way: Way::Doubt, ..Resolution::default() };
        }
        let implied = graph.definitions.implied.get(&name).and_then(|it| self.visible(file, session, it, is_apart));
        implied.map_or_else(Resolution::default, |it| Resolution { way: Way::Implied, ..it })
    }

    fn visible(
        &mut self,
        file: FileId,
        session: Option<ModuleId>,
        candidates: &Defs,
        is_apart: bool,
    ) -> Option<Resolution> {
        let (graph, programs) = (self.graph, &self.graph.programs);
        let among = |way, test: &dyn Fn(Def) -> bool| {
            let defs: Defs = candidates.iter().copied().filter(|&it| test(it)).collect();
            (!defs.is_empty()).then(|| Resolution { defs: aliases_first(graph, defs), way, ..Resolution::default() })
        };
        let entered = session.filter(|_| session != graph.entry(file).module).map(|it| graph.modules[it as usize].main);
        let in_scope = among(Way::Scope, &|it| {
            entered
                .is_some_and(|module| graph.entry(it.file).module.is_some() && programs.share_a_scope(module, it.file))
        })
        .or_else(|| among(Way::Scope, &|it| !(is_apart && it.file == file) && programs.share_a_scope(file, it.file)));
        if in_scope.is_some() || candidates.is_empty() {
            return in_scope;
        }
        let around =
            &*self.surroundings.entry(programs.unit(file)).or_insert_with(|| programs.surroundings(graph, file));
        let is_around = |def: Def| programs.is_in_any(def.file, around);
        // What a module keeps to itself counts only if nothing else has the name.
        among(Way::Import, &|it| is_around(it) && (candidates.len() == 1 || graph.is_exported(it) != Some(false)))
            .or_else(|| among(Way::Import, &is_around))
            .or_else(|| among(Way::Import, &|it| graph.definition(it).is_global && graph.are_related(file, it.file)))
    }

    /// The frames that a call runs, through any aliases.
    pub(crate) fn targets(&mut self, resolution: &Resolution) -> Vec<(FrameId, Way)> {
        let mut targets = Vec::new();
        self.add_targets(resolution, resolution.way, &mut Followed::default(), &mut targets);
        targets.sort_unstable_by_key(|it| (it.0, it.1 == Way::Doubt));
        targets.dedup_by_key(|it| it.0);
        // Whichever of several aliases is meant, they all lead to one place.
        if let ([(_, way @ Way::Doubt)], [_, _, ..]) = (&mut targets[..], &resolution.defs[..])
            && !resolution.defs.iter().any(|&it| matches!(self.graph.definition(it).kind, DefinitionKind::Copy { .. }))
        {
            *way = Way::Guess;
        }
        targets
    }

    /// `followed` holds the aliases and copies that have been gone through, which may lead to each other.
    fn add_targets(
        &mut self,
        resolution: &Resolution,
        way: Way,
        followed: &mut Followed<'g>,
        targets: &mut Vec<(FrameId, Way)>,
    ) {
        let graph = self.graph;
        targets.extend(resolution.scripts.iter().map(|&it| (graph.entry(it).base, way)));
        for &def in &resolution.defs {
            let kind = &graph.definition(def).kind;
            let mut is_new = || followed.len() < MAX_FOLLOWED && followed.insert((graph.host(def), kind));
            match *kind {
                DefinitionKind::Function(Some(frame)) | DefinitionKind::FunctionAlias(frame) => {
                    targets.push((graph.frame_id(def.file, frame), way))
                }
                DefinitionKind::ScriptAlias(load) => targets
                    .extend(graph.entry(def.file).loads[load as usize].iter().map(|&it| (graph.entry(it).base, way))),
                DefinitionKind::Alias(target) if target != graph.definition(def).name && is_new() => {
                    let inner = self.resolve(graph.host(def), target, false);
                    let way = if inner.way == Way::Scope || !resolution.is_certain() { way } else { inner.way };
                    self.add_targets(&inner, way, followed, targets);
                }
                DefinitionKind::Copy { is_certain, .. }
                    if is_new()
                        && let Some(source) = self.source_of(def) =>
                {
                    let way = if is_certain && source.is_certain() { way } else { Way::Doubt };
                    self.add_targets(&source, way, followed, targets);
                }
                _ => {}
            }
        }
    }

    /// The function whose body a copy has. `None` for any other definition.
    pub(crate) fn source_of(&mut self, copy: Def) -> Option<Rc<Resolution>> {
        let DefinitionKind::Copy { source, seen_from, .. } = self.graph.definition(copy).kind else { return None };
        Some(self.resolve(self.graph.frame_id(copy.file, seen_from), source, false))
    }
}

impl Graph {
    /// Whether a file that is no test calls what a module does not export. An installed module may have the name too.
    pub(crate) fn is_kept_from(&self, caller: FileId, resolution: &Resolution) -> bool {
        resolution.way != Way::Scope
            && !self.entry(caller).summary.is_test
            && resolution.defs.iter().all(|&it| self.is_exported(it) == Some(false))
    }

    /// `None` outside a module.
    pub(crate) fn is_exported(&self, def: Def) -> Option<bool> {
        let (module, definition) =
            (self.entry(def.file).module.filter(|_| self.definition(def).host == 0)?, self.definition(def));
        let lists = self.export_lists(module, |it| &it.functions);
        Some(
            definition.kind.is_alias()
                || lists.iter().all(|list| list.iter().any(|it| crate::pattern::matches(it.1, &definition.spelling))),
        )
    }
}

fn aliases_first(graph: &Graph, mut defs: Defs) -> Defs {
    if defs.iter().any(|&it| graph.definition(it).kind.is_alias() && !graph.definition(it).is_conditional) {
        defs.retain(|it| graph.definition(*it).kind.is_alias());
    }
    defs
}

/// Tests and examples seldom show their way to the source.
fn guess(graph: &Graph, mut defs: Defs, is_built_in: bool, apart_from: Option<FileId>) -> Resolution {
    let is_test = |it: &Def| graph.entry(it.file).summary.is_test && !graph.definition(*it).is_global;
    if is_built_in {
        defs.retain(|it| graph.is_library(it.file) && !is_test(it));
    } else if !defs.iter().all(is_test) {
        defs.retain(|it| !is_test(it));
    }
    let is_sure = |it: &Def| {
        let is_reachable = graph.is_library(it.file) || graph.definition(*it).is_global;
        is_reachable
            && graph.programs.unit(it.file) == graph.programs.unit(defs[0].file)
            && (apart_from != Some(it.file) || graph.entry(it.file).module.is_some())
    };
    let way = if !is_built_in && defs.iter().all(is_sure) { Way::Guess } else { Way::Doubt };
    Resolution { defs: if way == Way::Guess { aliases_first(graph, defs) } else { defs }, way, ..Resolution::default() }
}
