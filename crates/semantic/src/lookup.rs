//! Questions that an editor's features ask about one place.

use pwsh_db::{Db, File, FileRange};
use pwsh_syntax::ast::{Variable, View};
use pwsh_syntax::{Node, TextRange, TextSize};
use rustc_hash::FxHashSet;

use crate::bindings::functions::place_of;
use crate::bindings::inference::{Inference, Type};
use crate::bindings::types;
use crate::bindings::variables::{UseId, bindings};
use crate::bindings::words::Trees;
use crate::graph::{Def, FrameId, Graph, Way, graph};
use crate::index;
use crate::name::Name;
use crate::scopes::usage::{Usage, usage};
use crate::scopes::{Form, Reach, scope_tree};
use crate::summary::{DefinitionKind, Mode};

/// How many frames above a place are asked for their variables.
const MAX_FRAMES: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Callee {
    pub file: File,
    /// A function's name. `None` is the script itself.
    pub name: Option<TextRange>,
    pub is_certain: bool,
}

fn frame_at(db: &dyn Db, graph: &Graph, file: File, offset: TextSize) -> Option<FrameId> {
    Some(graph.frame_id(graph.id(file)?, scope_tree(db, file).frame_at(offset)))
}

/// The workspace's functions or scripts that a name runs at an offset, through any aliases. For a path, the offset
/// must be in its text.
pub fn resolve_command(db: &dyn Db, file: File, offset: TextSize, name: &str) -> Vec<Callee> {
    let (graph, name) = (graph(db), pwsh_commands::unqualified(name));
    if pwsh_commands::is_path(name) {
        let here = loads(db, file).into_iter().filter(|it| it.0.contains_inclusive(offset));
        return here.map(|it| Callee { file: it.1, name: None, is_certain: true }).collect();
    }
    let Some(frame) = frame_at(db, graph, file, offset) else { return Vec::new() };
    let (mut resolver, key) = (graph.resolver(), Name::new(name));
    let site = scope_tree(db, file).sites_of(key).iter().find(|it| it.range.contains_inclusive(offset));
    let resolution = resolver.resolve(frame, key, site.is_some_and(|it| it.is_local));
    let is_built_in = pwsh_catalog::resolve_command(name).is_some();
    let callee = |(frame, way): (FrameId, Way)| {
        let ((id, local), is_certain) = (graph.locate(frame)?, !matches!(way, Way::Doubt | Way::Implied));
        let index =
            graph.entry(id).summary.definitions.iter().position(|it| it.kind == DefinitionKind::Function(Some(local)));
        let name = index.map(|it| place_of(db, graph, Def { file: id, index: it as u32 }).range);
        (!is_built_in || is_certain && name.is_some()).then_some(Callee {
            file: graph.entry(id).file,
            name,
            is_certain,
        })
    };
    resolver.targets(&resolution).into_iter().take(MAX_FRAMES).filter_map(callee).collect()
}

/// The name in an assignment of each variable that a read at an offset could mean, the nearest first.
pub fn visible_variables(db: &dyn Db, file: File, offset: TextSize) -> Vec<FileRange> {
    let graph = graph(db);
    let Some(start) = frame_at(db, graph, file, offset) else { return Vec::new() };
    let mut frames: Vec<_> = std::iter::successors(Some(start), |&it| graph.parent(it)).collect();
    let (mut seen, mut next): (FxHashSet<_>, _) = (frames.iter().copied().collect(), 0);
    while let Some(&frame) = frames.get(next).filter(|_| frames.len() < MAX_FRAMES) {
        // A helper has many callers, whose locals would bury what is near.
        let is_shared = |it: FrameId| {
            graph.frame(it).is_none_or(|it| it.kind != crate::summary::FrameKind::Function)
                || graph.incoming(frame).len() <= 3
        };
        let callers = graph
            .incoming(frame)
            .iter()
            .filter(|it| matches!(it.mode, Mode::Child | Mode::Dot | Mode::MaybeDot) && is_shared(it.from));
        let dotted = graph.outgoing(frame).filter(|it| it.mode == Mode::Dot).map(|it| it.to);
        frames.extend(callers.take(8).map(|it| it.from).chain(dotted).filter(|&it| seen.insert(it)).take(MAX_FRAMES));
        next += 1;
    }
    let (mut names, mut found) = (FxHashSet::default(), Vec::new());
    for (id, local) in frames.into_iter().filter_map(|it| graph.locate(it)) {
        let other = graph.entry(id).file;
        let is_visible = |it: &&crate::scopes::Use| match it.reach {
            Reach::Script | Reach::Global => true,
            Reach::Plain | Reach::Local => it.frame == local,
            Reach::Private => it.frame == local && graph.frame_id(id, local) == start,
            _ => false,
        };
        let writes = scope_tree(db, other).uses.iter().filter(|it| it.access.writes()).filter(is_visible);
        let writes = writes.filter(|it| other != file || !it.range.contains_inclusive(offset));
        found.extend(writes.filter(|it| names.insert(it.name)).map(|it| FileRange { file: other, range: it.range }));
    }
    found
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

/// Those of the workspace that are wanted, by their kind and name. Nothing is parsed for it.
pub fn declarations(db: &dyn Db, is_wanted: impl Fn(DeclarationKind, &str) -> bool) -> Vec<Declaration> {
    let mut found = Vec::new();
    for &(file, index, ref definition) in index::definitions(db) {
        let kind = match definition.kind {
            DefinitionKind::Function(_) | DefinitionKind::Copy { .. } => DeclarationKind::Function,
            DefinitionKind::Class => DeclarationKind::Class,
            DefinitionKind::Enum => DeclarationKind::Enum,
            _ => DeclarationKind::Alias,
        };
        if is_wanted(kind, &definition.spelling) {
            let place = FileRange { file, range: scope_tree(db, file).definitions[index].0 };
            found.push(Declaration { place, kind, is_nested: definition.host != 0 });
        }
    }
    found
}

/// The names of a file's variables that are parameters of the frame that they stand in, sorted.
pub fn parameter_uses(db: &dyn Db, file: File) -> Vec<TextRange> {
    let scopes = scope_tree(db, file);
    let own = scopes.uses.iter().filter(|it| matches!(it.reach, Reach::Plain | Reach::Local));
    let parameters = own.filter(|it| scopes.summary.frames[it.frame as usize].has_parameter(it.name));
    let mut names: Vec<_> = parameters.map(|it| it.range).collect();
    names.sort_by_key(|it| it.start());
    names
}

/// The names of the classes or enums that a name means in a file.
pub fn find_type(db: &dyn Db, file: File, name: &str) -> Vec<FileRange> {
    let graph = graph(db);
    graph.id(file).into_iter().flat_map(|it| types::find(graph, it, name)).map(|it| place_of(db, graph, it)).collect()
}

/// The name of the workspace's class or enum that an expression, or each of its elements, is known to have.
pub fn type_of(db: &dyn Db, file: File, value: Node<'_>) -> Option<FileRange> {
    match Inference::new(db, &mut Trees::new(db)).type_of(file, value) {
        Type::Workspace(class) => Some(place_of(db, graph(db), class)),
        _ => None,
    }
}

/// Each path that a file loads or runs, with a file that it names.
pub fn loads(db: &dyn Db, file: File) -> Vec<(TextRange, File)> {
    let graph = graph(db);
    let targets = graph.id(file).into_iter().flat_map(|it| &graph.entry(it).loads);
    scope_tree(db, file)
        .loads
        .iter()
        .zip(targets)
        .flat_map(|(&range, targets)| targets.iter().map(move |&it| (range, graph.entry(it).file)))
        .collect()
}

pub fn loaders(db: &dyn Db, file: File) -> Vec<File> {
    let graph = graph(db);
    let Some(id) = graph.id(file) else { return Vec::new() };
    graph.files.iter().filter(|it| it.loads.iter().any(|it| it.contains(&id))).map(|it| it.file).collect()
}

/// The commands of the same file into which a literal table's variable is splatted.
pub fn splat_targets<'t>(db: &dyn Db, file: File, table: Node<'t>) -> Vec<Node<'t>> {
    let Usage::Assigned(variable) = usage(table) else { return Vec::new() };
    let Some(index) = scope_tree(db, file).use_at(Name::new(&variable.name()), variable.name_range()) else {
        return Vec::new();
    };
    let id = UseId { file, index: index as u32 };
    let all = bindings(db, id);
    let splats = all.same_as(id).map(|it| it.0).filter(|it| it.file == file && it.get(db).form == Form::Splat);
    splats.filter_map(|it| Variable::cast(table.tree().node_at(it.get(db).range.start()))?.parent()).collect()
}
