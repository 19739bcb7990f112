//! Which definitions a command's or a type's name means where it stands.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::candidates::Candidates;
use super::definitions::Defs;
use super::programs::Unit;
use super::shared_sets::SetId;
use super::{Def, Entry, FileId, FrameId, Graph, ModuleId};
use crate::limits::{ALIASES_OF_A_CALL, SHARED_FROM};
use crate::name::Name;
use crate::summary::{CallScope, DefinitionKind, FrameKind};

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

impl Way {
    pub(crate) fn is_certain(self) -> bool {
        !matches!(self, Self::Doubt | Self::Implied)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Resolution {
    pub(crate) defs: Defs,
    pub(crate) scripts: SmallVec<[FileId; 2]>,
    pub(crate) way: Way,
}

impl Resolution {
    fn of(defs: Defs, way: Way) -> Self {
        Self { defs, way, ..Self::default() }
    }

    pub(crate) fn is_certain(&self) -> bool {
        self.way.is_certain()
    }
}

/// A frame that a call runs.
#[derive(Clone, Copy)]
pub(crate) struct Target {
    pub(crate) frame: FrameId,
    pub(crate) way: Way,
}

/// All that decides which of the files' top-level definitions a place can see.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Viewpoint {
    programs: SetId,
    /// The module that the place has entered from outside.
    entered: Option<ModuleId>,
    /// The place is in another runspace, which lacks the functions of this, its own file.
    apart_from: Option<FileId>,
}

/// Resolves names. Places that see the same definitions share one answer.
pub(crate) struct Resolver<'g> {
    graph: &'g Graph,
    /// These definitions are taken to have this name as well.
    supposed: Option<(Name, Vec<Def>)>,
    candidates: FxHashMap<Name, Arc<Candidates>>,
    visible: FxHashMap<(Name, Viewpoint), Option<Rc<Resolution>>>,
    /// By the subject of the test that asks, if the name is defined there, and by `apart_from`.
    guesses: FxHashMap<(Name, Option<Name>, Option<FileId>), Rc<Resolution>>,
    /// For names with no top-level definition, by the component in which a script has been looked for.
    last_resorts: FxHashMap<(Name, Option<SetId>), Rc<Resolution>>,
    surroundings: FxHashMap<SetId, Rc<FxHashSet<Unit>>>,
}

type Followed<'g> = FxHashSet<(FrameId, &'g DefinitionKind)>;

impl Graph {
    pub(crate) fn resolver(&self) -> Resolver<'_> {
        Resolver {
            graph: self,
            supposed: None,
            candidates: FxHashMap::default(),
            visible: FxHashMap::default(),
            guesses: FxHashMap::default(),
            last_resorts: FxHashMap::default(),
            surroundings: FxHashMap::default(),
        }
    }

    /// Whether a file that is no test calls what a module does not export. An installed module may have the name too.
    pub(crate) fn is_kept_from(&self, caller: &Entry, resolution: &Resolution) -> bool {
        resolution.way != Way::Scope
            && !caller.summary.is_test
            && resolution.defs.iter().all(|&it| self.is_exported(it) == Some(false))
    }
}

impl<'g> Resolver<'g> {
    pub(crate) fn supposing(mut self, name: Name, defs: Vec<Def>) -> Self {
        self.supposed = Some((name, defs));
        self
    }

    fn supposed(&self, name: Name) -> impl Iterator<Item = Def> {
        self.supposed.iter().filter(move |(supposed, _)| *supposed == name).flat_map(|(_, defs)| defs).copied()
    }

    pub(crate) fn resolve(&mut self, frame: FrameId, name: Name) -> Rc<Resolution> {
        self.resolve_in(frame, name, CallScope::Any)
    }

    pub(crate) fn resolve_in(&mut self, frame: FrameId, name: Name, scope: CallScope) -> Rc<Resolution> {
        let graph = self.graph;
        let Some(entry) = graph.home(frame) else { return Rc::default() };
        if let CallScope::Module(number) = scope
            && let Some(found) = self.resolve_qualified(entry, number, name)
        {
            return Rc::new(found);
        }
        let nested = graph.definitions.nested.get(&name);
        let (mut defs, mut is_apart) = (Defs::new(), false);
        for host in graph.around(frame).filter(|&it| it != entry.top) {
            let before = defs.len();
            defs.extend(nested.and_then(|it| it.get(&host)).into_iter().flatten().copied());
            defs.extend(self.supposed(name).filter(|&it| graph.host(it) == host));
            let is_sure = match host == frame {
                true => scope == CallScope::Own,
                false => defs[before..].iter().any(|&it| !graph.definition(it).is_conditional),
            };
            if is_sure && defs.len() > before {
                return Rc::new(Resolution::of(aliases_first(graph, defs), Way::Scope));
            }
            is_apart = graph.is(host, FrameKind::Runspace);
            if is_apart || matches!(graph.kind(host), Some(FrameKind::InModule(_))) {
                break;
            }
        }
        let is_written_around = !defs.is_empty();
        defs.extend(graph.definitions.inherited.get(&(frame, name)).into_iter().flatten().copied());
        let viewpoint = Viewpoint {
            programs: graph.programs.of(entry.id),
            entered: graph.session(frame).filter(|&it| Some(it) != entry.module),
            apart_from: is_apart.then_some(entry.id),
        };
        let outer = self.resolve_at_top(entry, viewpoint, name);
        if defs.is_empty() {
            return outer;
        }
        let is_shown = (outer.is_certain() || !is_written_around) && !outer.defs.is_empty();
        defs.extend(outer.defs.iter().copied().filter(|_| is_shown));
        Rc::new(Resolution::of(defs, if is_shown { outer.way } else { Way::Scope }))
    }

    /// `Module\Name`. `None` where the module is not the workspace's by that name, and yet may be one of its own.
    fn resolve_qualified(&mut self, caller: &Entry, qualifier: u8, name: Name) -> Option<Resolution> {
        let (graph, qualifier) = (self.graph, caller.summary.qualifiers[usize::from(qualifier)]);
        let module_of = |def: Def| graph.entry(def.file).module;
        let is_its_own =
            |&def: &Def| module_of(def).is_some_and(|it| Name::new(&graph.modules[it].name) == qualifier.module);
        let defs: Defs = self.candidates(name).all.iter().copied().filter(is_its_own).collect();
        let way = if defs.iter().all(|&it| module_of(it) == caller.module) { Way::Scope } else { Way::Import };
        (!defs.is_empty() || qualifier.is_another).then(|| Resolution::of(defs, way))
    }

    fn candidates(&mut self, name: Name) -> Arc<Candidates> {
        let shared = self.graph.definitions.crowded.get(&name).filter(|_| self.supposed(name).next().is_none());
        if let Some(known) = self.candidates.get(&name).or(shared) {
            return known.clone();
        }
        let graph = self.graph;
        let mut defs = graph.definitions.top.get(&name).cloned().unwrap_or_default();
        defs.extend(self.supposed(name).filter(|&it| graph.definition(it).host == 0));
        self.candidates.entry(name).or_insert(Arc::new(Candidates::new(graph, name, defs))).clone()
    }

    fn resolve_at_top(&mut self, entry: &Entry, viewpoint: Viewpoint, name: Name) -> Rc<Resolution> {
        let (graph, candidates) = (self.graph, self.candidates(name));
        if candidates.all.is_empty() {
            return self.last_resort(entry, viewpoint, name);
        }
        let visible = self.visible.get(&(name, viewpoint)).cloned().unwrap_or_else(|| {
            let found = self.visible(entry.id, viewpoint, &candidates).map(Rc::new);
            self.visible.insert((name, viewpoint), found.clone());
            found
        });
        // A script that dot-sources an unknown path may load this file, and then lends it its own function.
        let with_loaders = |found: Rc<Resolution>| {
            let may_lend = |it: &Def| !found.defs.contains(it) && graph.may_load(graph.entry(it.file), entry);
            let is_open = (found.defs.len() + 1..SHARED_FROM).contains(&candidates.all.len())
                && found.defs.iter().all(|it| it.file != entry.id);
            if !is_open || !candidates.all.iter().any(may_lend) {
                return found;
            }
            let defs = candidates.all.iter().copied().filter(|it| found.defs.contains(it) || may_lend(it));
            Rc::new(Resolution::of(defs.collect(), found.way))
        };
        visible.map(with_loaders).unwrap_or_else(|| {
            let tested = candidates.tested_by(entry);
            let apart_from = viewpoint.apart_from.filter(|&it| candidates.is_defined_in(it));
            let make = || guess(graph, tested.unwrap_or(&candidates.all).clone(), candidates.is_built_in, apart_from);
            let is_general = tested.is_none() && apart_from.is_none();
            let guess = || Rc::new(if is_general { candidates.guess.get_or_init(make).clone() } else { make() });
            self.guesses.entry((name, tested.map(|_| entry.subject), apart_from)).or_insert_with(guess).clone()
        })
    }

    /// A script by its bare name, a function of a stored block, or one whose name this implies.
    fn last_resort(&mut self, entry: &Entry, viewpoint: Viewpoint, name: Name) -> Rc<Resolution> {
        let (graph, scripts) = (self.graph, self.graph.definitions.scripts.get(&name));
        let key = (name, scripts.is_none().then_some(viewpoint.programs));
        if let Some(known) = self.last_resorts.get(&key) {
            return known.clone();
        }
        let found = if let Some(scripts) = scripts {
            let way = if scripts.len() == 1 { Way::Guess } else { Way::Doubt };
            Resolution { scripts: scripts.clone(), way, ..Resolution::default() }
        } else if let Some(defs) = in_stored_blocks(graph, entry.id, name) {
            Resolution::of(defs, Way::Doubt)
        } else {
            let implied = graph.definitions.implied.get(&name).map(|it| Candidates::new(graph, name, it.clone()));
            let visible = implied.and_then(|it| self.visible(entry.id, viewpoint, &it));
            visible.map_or_else(Resolution::default, |it| Resolution { way: Way::Implied, ..it })
        };
        let found = Rc::new(found);
        if viewpoint.entered.is_none() && viewpoint.apart_from.is_none() || scripts.is_some() {
            self.last_resorts.insert(key, found.clone());
        }
        found
    }

    fn visible(&mut self, file: FileId, viewpoint: Viewpoint, candidates: &Candidates) -> Option<Resolution> {
        let (graph, programs) = (self.graph, &self.graph.programs);
        let non_empty = |defs: Defs| (!defs.is_empty()).then_some(defs);
        let beside = |file: FileId, is_wanted: &dyn Fn(Def) -> bool| {
            let own = programs.of(file);
            let near = candidates.in_programs(programs.sets.members(own), programs.sets.len(own));
            non_empty(near.into_iter().filter(|&it| is_wanted(it) && programs.share_a_scope(file, it.file)).collect())
        };
        let in_entered =
            |module: ModuleId| beside(graph.modules[module].main, &|it| graph.entry(it.file).module.is_some());
        let in_scope = viewpoint
            .entered
            .and_then(in_entered)
            .or_else(|| beside(file, &|it| Some(it.file) != viewpoint.apart_from));
        // A dot-source of an unknown path may bring another. Where many scripts have the name, each has its own.
        let with_strays = |mut defs: Defs| {
            let loader = programs.sets.members(programs.of(file)).next().map(|it| graph.entry(it));
            if let Some(loader) = loader.filter(|_| (defs.len() + 1..SHARED_FROM).contains(&candidates.all.len())) {
                defs.extend(candidates.all.iter().copied().filter(|it| graph.may_load(loader, graph.entry(it.file))));
                defs.sort_unstable();
                defs.dedup();
            }
            defs
        };
        let in_scope = in_scope.map(with_strays);
        // `if (-not (Get-Command Name)) { function Name { } }` stands in for one that may have been imported.
        let is_fallback = |defs: &Defs| defs.iter().all(|&it| graph.definition(it).is_conditional);
        if let Some(defs) = in_scope.as_ref().filter(|it| !is_fallback(it) || it.len() == candidates.all.len()) {
            return Some(Resolution::of(aliases_first(graph, defs.clone()), Way::Scope));
        }
        let around = self.surroundings.entry(programs.outer(file));
        let around = around.or_insert_with(|| Rc::new(programs.surroundings(graph, file))).clone();
        let mut imported = candidates.in_programs(around.iter().copied(), around.len());
        imported.retain(|it| programs.is_in_any(it.file, &around));
        let mut exported = imported.clone();
        exported.retain(|it| graph.is_exported(*it) != Some(false));
        if let Some(mut defs) = in_scope {
            defs.extend(exported);
            defs.sort_unstable();
            defs.dedup();
            return Some(Resolution::of(aliases_first(graph, defs), Way::Scope));
        }
        // What a module keeps to itself counts only if nothing else has the name.
        let defs =
            non_empty(exported).or(non_empty(imported)).or_else(|| non_empty(candidates.globals_near(graph, file)));
        Some(Resolution::of(aliases_first(graph, with_strays(defs?)), Way::Import))
    }

    /// The frames that a call runs, through any aliases.
    pub(crate) fn targets(&mut self, resolution: &Resolution) -> Vec<Target> {
        let (mut targets, mut followed) = (Vec::new(), Followed::default());
        self.add_targets(resolution, resolution.way, &mut followed, &mut targets);
        if followed.len() == ALIASES_OF_A_CALL {
            targets.extend(self.graph.definitions.aliased.iter().map(|&frame| Target { frame, way: Way::Doubt }));
        }
        targets.sort_unstable_by_key(|it| (it.frame, it.way == Way::Doubt));
        targets.dedup_by_key(|it| it.frame);
        // Whichever of several aliases is meant, they all lead to one place.
        if let ([Target { way: way @ Way::Doubt, .. }], [_, _, ..]) = (&mut targets[..], &resolution.defs[..])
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
        targets: &mut Vec<Target>,
    ) {
        let graph = self.graph;
        let script = |&file: &FileId| Target { frame: graph.entry(file).top, way };
        targets.extend(resolution.scripts.iter().map(script));
        for &def in &resolution.defs {
            let (entry, kind) = (graph.entry(def.file), &graph.definition(def).kind);
            let mut is_new = || followed.len() < ALIASES_OF_A_CALL && followed.insert((graph.host(def), kind));
            match *kind {
                DefinitionKind::Function(Some(frame)) | DefinitionKind::FunctionAlias(frame) => {
                    targets.push(Target { frame: entry.frame_id(frame), way })
                }
                DefinitionKind::ScriptAlias(load) => targets.extend(entry.targets[load as usize].iter().map(script)),
                DefinitionKind::Alias(target) if target != graph.definition(def).name && is_new() => {
                    let inner = self.resolve(graph.host(def), target);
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
        Some(self.resolve(self.graph.entry(copy.file).frame_id(seen_from), source))
    }
}

/// Nothing shows where a stored block runs, and with it the functions that it defines.
fn in_stored_blocks(graph: &Graph, caller: FileId, name: Name) -> Option<Defs> {
    let hosts = graph.definitions.nested.get(&name)?.iter();
    let in_blocks = hosts.filter(|&(&host, _)| graph.is(host, FrameKind::Value)).flat_map(|(_, defs)| defs);
    let mut defs: Defs = in_blocks.copied().filter(|it| graph.are_related(caller, it.file)).collect();
    defs.sort_unstable();
    (!defs.is_empty()).then_some(defs)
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
        defs.retain(|it| graph.entry(it.file).is_library() && !is_test(it));
    } else if !defs.iter().all(is_test) {
        defs.retain(|it| !is_test(it));
    }
    let is_sure = |it: &Def| {
        let is_reachable = graph.entry(it.file).is_library() || graph.definition(*it).is_global;
        is_reachable
            && graph.programs.unit(it.file) == graph.programs.unit(defs[0].file)
            && (apart_from != Some(it.file) || graph.entry(it.file).module.is_some())
    };
    match !is_built_in && defs.iter().all(is_sure) {
        true => Resolution::of(aliases_first(graph, defs), Way::Guess),
        false => Resolution::of(defs, Way::Doubt),
    }
}
