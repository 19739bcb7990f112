//! The one front of the resolver: every question that a feature or a rule may ask.

use std::path::PathBuf;

use pwsh_commands::Signature;
use pwsh_db::{Db, File, FileRange};
use pwsh_syntax::ast::{Variable, View};
use pwsh_syntax::{Node, TextRange, TextSize, Token, Tree};
use rustc_hash::FxHashSet;

use crate::bindings::{self, Depth, Extent, Occurrence, Search, Symbol};
use crate::graph::{FrameId, Target, graph};
use crate::index::{self, Defined};
use crate::limits::{CALLERS_FOR_COMPLETION, FRAMES_FOR_COMPLETION};
use crate::name::Name;
use crate::scopes::usage::{Usage, usage};
use crate::scopes::{Access, Form, Reach, Use, scope_tree};
use crate::summary::{CallScope, DefinitionKind, FrameKind, Mode};
use crate::{Types, Unused};

#[derive(Clone, Copy)]
pub struct Semantics<'db> {
    pub(crate) db: &'db dyn Db,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Callee {
    pub file: File,
    /// A function's name. `None` is the script itself.
    pub name: Option<TextRange>,
    pub is_certain: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Declaration {
    pub place: FileRange,
    pub kind: DeclarationKind,
    /// Inside a function or a block.
    pub is_nested: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DeclarationKind {
    Function,
    Alias,
    Class,
    Enum,
}

impl DeclarationKind {
    pub fn is_type(self) -> bool {
        matches!(self, Self::Class | Self::Enum)
    }
}

/// A path that a file loads or runs, and a file that it names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Load {
    pub path: TextRange,
    pub target: File,
}

/// Symbols.
impl<'db> Semantics<'db> {
    pub fn new(db: &'db dyn Db) -> Self {
        Self { db }
    }

    fn search(self) -> Search<'db> {
        Search::new(self.db, "")
    }

    /// The cursor may stand on a name, on its `$` or `-`, or just after it.
    pub fn symbol_at(self, file: File, offset: TextSize) -> Option<Symbol> {
        bindings::symbol_at(self.db, file, offset)
    }

    /// For a caller that has the file's tree already.
    pub fn symbol_at_token(self, file: File, token: Token<'_>) -> Option<Symbol> {
        bindings::symbol_at_token(self.db, file, token)
    }

    /// The functions, classes and enums of a name, each once.
    pub fn symbols_named(self, name: &str) -> Vec<Symbol> {
        bindings::defined_symbols(self.db, name)
    }

    pub fn extent(self, symbol: &Symbol, depth: Depth) -> Extent {
        bindings::extent(self.db, symbol, depth)
    }

    /// The places that the code binds to it.
    pub fn occurrences(self, symbol: &Symbol) -> Vec<Occurrence> {
        self.extent(symbol, Depth::Bound).occurrences
    }

    /// Those of [`Self::occurrences`] in the cursor's file.
    pub fn occurrences_in_file(self, symbol: &Symbol) -> Vec<Occurrence> {
        bindings::occurrences_in_file(self.db, symbol)
    }

    /// The calls of a function that go through one of its aliases. They do not spell its name.
    pub fn calls_through_aliases(self, symbol: &Symbol) -> Vec<FileRange> {
        bindings::calls_through_aliases(self.db, symbol)
    }

    /// The names at which it is declared. Of a variable that is no parameter: its first assignment in each frame.
    pub fn definitions(self, symbol: &Symbol) -> Vec<FileRange> {
        bindings::definitions(self.db, symbol)
    }

    /// Those of the workspace that are wanted, by their kind and name. Nothing is parsed for it.
    pub fn declarations(self, is_wanted: impl Fn(DeclarationKind, &str) -> bool) -> Vec<Declaration> {
        let mut found = Vec::new();
        for &Defined { file, index, ref definition } in index::definitions(self.db) {
            let kind = match definition.kind {
                DefinitionKind::Function(_) | DefinitionKind::Copy { .. } => DeclarationKind::Function,
                DefinitionKind::Class => DeclarationKind::Class,
                DefinitionKind::Enum => DeclarationKind::Enum,
                _ => DeclarationKind::Alias,
            };
            if is_wanted(kind, &definition.spelling) {
                let place = FileRange { file, range: scope_tree(self.db, file).definitions[index].range };
                found.push(Declaration { place, kind, is_nested: definition.host != 0 });
            }
        }
        found
    }

    /// A file's frames, uses and edges as text, for snapshots and for debugging.
    pub fn dump(self, file: File) -> String {
        crate::dump::dump(self.db, file)
    }
}

/// Commands and files.
impl<'db> Semantics<'db> {
    /// The workspace's functions or scripts that a name runs at an offset, through any aliases. For a path, the offset
    /// must be in its text.
    pub fn resolve_command(self, file: File, offset: TextSize, name: &str) -> Vec<Callee> {
        let (search, name) = (self.search(), pwsh_commands::unqualified(name));
        if pwsh_commands::is_path(name) {
            let here = self.loads(file).into_iter().filter(|it| it.path.contains_inclusive(offset));
            return here.map(|it| Callee { file: it.target, name: None, is_certain: true }).collect();
        }
        let Some(frame) = search.frame_at(file, offset) else { return Vec::new() };
        let (graph, key) = (search.graph, Name::new(name));
        let site = scope_tree(self.db, file).sites_of(key).iter().find(|it| it.range.contains_inclusive(offset));
        let mut resolver = graph.resolver();
        let resolution = resolver.resolve_in(frame, key, site.map_or(CallScope::Any, |it| it.scope));
        let is_built_in = pwsh_catalog::resolve_command(name).is_some();
        let callee = |Target { frame, way }| {
            let name = graph.definitions.of_frame(frame).first().map(|&it| search.place_of(it).range);
            let callee = Callee { file: graph.home(frame)?.file, name, is_certain: way.is_certain() };
            (!is_built_in || callee.is_certain && name.is_some()).then_some(callee)
        };
        resolver.targets(&resolution).into_iter().take(FRAMES_FOR_COMPLETION).filter_map(callee).collect()
    }

    /// Those of every function of a name, wherever it is defined. `None` if the parameters of one are not known.
    pub fn signatures_named(self, name: &str) -> Option<Vec<&'db Signature>> {
        crate::arguments::signatures_named(self.db, name)
    }

    /// Those of the functions that the command's name at a range is sure to run one of.
    pub fn sure_signatures(self, file: File, command: TextRange) -> Option<Vec<&'db Signature>> {
        crate::arguments::sure_signatures(self.db, file, command)
    }

    /// The names of the functions that their module does not export, and that no place outside them spells.
    pub fn unused_functions(self, file: File) -> Vec<TextRange> {
        crate::unused::unused_functions(self.db, file)
    }

    /// The commands of the same file into which a literal table's variable is splatted.
    pub fn splat_targets(self, file: File, table: Node<'_>) -> Vec<Node<'_>> {
        let search = self.search();
        let Usage::Assigned(variable) = usage(table) else { return Vec::new() };
        let Some(id) = search.use_of(file, variable) else { return Vec::new() };
        let all = search.bindings(id);
        let splats =
            all.same_as(id).map(|it| it.id).filter(|it| it.file == file && it.get(self.db).form == Form::Splat);
        splats.filter_map(|it| Variable::cast(table.tree().node_at(it.get(self.db).range.start()))?.parent()).collect()
    }

    pub fn loads(self, file: File) -> Vec<Load> {
        let graph = graph(self.db);
        let targets = graph.entry_for(file).into_iter().flat_map(|it| &it.targets);
        let loads = scope_tree(self.db, file).loads.iter().zip(targets);
        loads
            .flat_map(|(&path, targets)| targets.iter().map(move |&it| Load { path, target: graph.entry(it).file }))
            .collect()
    }

    /// The files that load or run this one.
    pub fn loaders(self, file: File) -> Vec<File> {
        let graph = graph(self.db);
        let Some(id) = graph.id(file) else { return Vec::new() };
        let loaders = graph.files.iter().filter(|it| it.targets.iter().any(|it| it.binary_search(&id).is_ok()));
        loaders.map(|it| it.file).collect()
    }

    /// The one path that each of these expressions of one tree spells, also where nothing loads it yet. With `end`, a
    /// string is read no further. A relative path counts from the script's folder.
    pub fn paths(self, file: File, expressions: &[Node<'_>], end: Option<TextSize>) -> Vec<Option<PathBuf>> {
        crate::paths::evaluate(self, self.db, file, expressions, end)
    }
}

/// Variables.
impl Semantics<'_> {
    /// The name in an assignment of each variable that a read at an offset could mean, the nearest first.
    pub fn visible_variables(self, file: File, offset: TextSize) -> Vec<FileRange> {
        let (graph, mut names, mut found) = (graph(self.db), FxHashSet::default(), Vec::new());
        let Some(start) = self.search().frame_at(file, offset) else { return found };
        for (entry, local) in self.frames_above(start).into_iter().filter_map(|it| graph.locate(it)) {
            self.db.unwind_if_revision_cancelled();
            let is_visible = |it: &&Use| match it.reach {
                Reach::Script | Reach::Global => true,
                Reach::Plain | Reach::Local => it.frame == local,
                Reach::Private => it.frame == local && entry.frame_id(local) == start,
                _ => false,
            };
            let writes = scope_tree(self.db, entry.file).uses.iter().filter(|it| it.access.writes()).filter(is_visible);
            let writes = writes.filter(|it| entry.file != file || !it.range.contains_inclusive(offset));
            found.extend(
                writes.filter(|it| names.insert(it.name)).map(|it| FileRange { file: entry.file, range: it.range }),
            );
        }
        found
    }

    /// Whether some frame of the file reads a name that it has not assigned, or the frame at an offset uses it at all.
    pub fn may_be_given(self, file: File, offset: TextSize, name: &str) -> bool {
        let scopes = scope_tree(self.db, file);
        let (frame, uses) = (scopes.frame_at(offset), &scopes.uses[scopes.uses_of(Name::new(name))]);
        uses.iter().any(|it| it.reach != Reach::Environment && (it.is_exposed || it.frame == frame))
    }

    /// The last assignment before an offset of each variable of the frame there, and whether it is read in between. The
    /// nearest comes first, and then the parameters in their order.
    pub fn assigned_before(self, file: File, offset: TextSize) -> Vec<(TextRange, bool)> {
        let scopes = scope_tree(self.db, file);
        let (frame, mut found) = (scopes.frame_at(offset), Vec::new());
        for uses in
            scopes.uses.chunk_by(|a, b| (a.name, a.frame) == (b.name, b.frame)).filter(|it| it[0].frame == frame)
        {
            let before = uses.iter().filter(|it| it.range.end() < offset);
            let Some(write) = before.clone().rfind(|it| it.access.writes()) else { continue };
            let order =
                if write.access == Access::Parameter { (1, write.at.step) } else { (0, u32::MAX - write.at.step) };
            found.push((order, write.range, before.clone().any(|it| it.at.step > write.at.step)));
        }
        found.sort_by_key(|&(order, name, _)| (order, name.start()));
        found.into_iter().map(|(_, name, is_read)| (name, is_read)).collect()
    }

    fn frames_above(self, start: FrameId) -> Vec<FrameId> {
        let graph = graph(self.db);
        let mut frames: Vec<_> = graph.around(start).collect();
        let (mut seen, mut next): (FxHashSet<_>, _) = (frames.iter().copied().collect(), 0);
        while let Some(&frame) = frames.get(next).filter(|_| frames.len() < FRAMES_FOR_COMPLETION) {
            // A helper has many callers, whose locals would bury what is near.
            let is_shared = |it: FrameId| !graph.is(it, FrameKind::Function) || graph.incoming(frame).len() <= 3;
            let callers = graph.incoming(frame).iter().filter(|it| it.mode.shows_variables() && is_shared(it.from));
            let dotted = graph.outgoing(frame).filter(|it| it.mode == Mode::Dot).map(|it| it.to);
            let near = callers.take(CALLERS_FOR_COMPLETION).map(|it| it.from).chain(dotted);
            frames.extend(near.filter(|&it| seen.insert(it)).take(FRAMES_FOR_COMPLETION));
            next += 1;
        }
        frames
    }

    /// The names of a file's variables that are parameters of the frame that they stand in, sorted.
    pub fn parameter_uses(self, file: File) -> Vec<TextRange> {
        let scopes = scope_tree(self.db, file);
        let own = scopes.uses.iter().filter(|it| matches!(it.reach, Reach::Plain | Reach::Local));
        let parameters = own.filter(|it| scopes.summary.frames[it.frame as usize].has_parameter(it.name));
        let mut names: Vec<_> = parameters.map(|it| it.range).collect();
        names.sort_by_key(|it| it.start());
        names
    }

    /// The variables of this file's scopes that no read in the workspace can reach, in the order of the text.
    pub fn unused_variables(self, file: File) -> Vec<Unused> {
        crate::unused::unused_variables(self.db, file)
    }

    /// The reads that no assignment in the workspace can reach, and that no framework serves, in the order of the text.
    pub fn unassigned_reads(self, file: File) -> Vec<TextRange> {
        crate::unused::unassigned_reads(self.db, file)
    }
}

/// Types. A class or an enum is the place of its name.
impl<'db> Semantics<'db> {
    /// `tree` is the file's own.
    pub fn types(self, file: File, tree: &'db Tree) -> Types<'db> {
        Types::in_workspace(self.db, file, tree)
    }

    /// Quick, and blind to other files, to what functions give, and to what other frames assign to a variable.
    pub fn local_types(self, file: File, tree: &'db Tree) -> Types<'db> {
        Types::in_file(self.db, file, tree)
    }

    /// Those that a name means in a file.
    pub fn find_type(self, file: File, name: &str) -> Vec<FileRange> {
        let search = self.search();
        let found = search.graph.entry_for(file).into_iter().flat_map(|it| search.find_type(it, name));
        found.map(|it| search.place_of(it)).collect()
    }

    /// The class, and then its bases in the workspace.
    pub fn ancestry(self, class: FileRange) -> Vec<FileRange> {
        let search = self.search();
        let mut defs = search.graph.entry_for(class.file).into_iter().flat_map(|it| it.definitions());
        let own = defs.find(|&(def, _)| search.place_of(def) == class).map(|(def, _)| search.ancestry(def));
        own.unwrap_or_default().iter().map(|&it| search.place_of(it)).collect()
    }

    /// Whether any class or enum may have a member of this name. It is quick, where finding a type is not.
    pub fn has_member(self, name: &str) -> bool {
        pwsh_syntax::name::eq(name, "new") || graph(self.db).has_member(Name::new(name))
    }

    /// Whether a script that extends objects or types, with `Add-Member` or its like, spells this name.
    pub fn may_add_member(self, name: &str) -> bool {
        let spells = |file: File, word: &str| crate::spellings::spells(self.db, file, word);
        let extends =
            |file: File| ["Add-Member", "Update-TypeData", "PSNoteProperty"].iter().any(|it| spells(file, it));
        let is_type_file =
            |file: File| file.path(self.db).extension().is_some_and(|it| it.eq_ignore_ascii_case("ps1xml"));
        let is_named = |file: File| {
            let text = file.text(self.db);
            crate::spellings::ranges(self.db, file, name).any(|it| !text[..it.start().into()].ends_with(['.', ':']))
        };
        let is_declared = |file: File| file.text(self.db).contains(&format!("<Name>{name}<"));
        pwsh_db::files(self.db)
            .iter()
            .any(|&it| if is_type_file(it) { is_declared(it) } else { is_named(it) && extends(it) })
    }

    /// The declaration that the name in `$job.Name` or `[Job]::new(1)` means. Of overloads, it is the one that takes so
    /// many arguments. For a constructor that is not written, it is the class.
    pub fn member_named_by(self, file: File, name: Node<'_>) -> Option<FileRange> {
        self.search().overload_of(file, name)
    }
}
