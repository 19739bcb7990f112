//! Who calls a function, a method or a script, and what that calls.

use pwsh_db::{Database, Db, File, FileRange};
use pwsh_semantic::{DeclarationKind, Semantics, SymbolKind};
use pwsh_syntax::ast::{Access, Command, Function, Member, View};
use pwsh_syntax::{Node, NodeKind, TextRange, TextSize};

use crate::members;
use crate::navigation;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RoutineKind {
    Function,
    Method,
    Script,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Routine {
    pub name: String,
    pub kind: RoutineKind,
    pub file: File,
    pub range: TextRange,
    /// Empty for a script.
    pub name_range: TextRange,
}

/// A routine at the other end, and the names of the calls, which stand in the caller's file.
pub type Calls = Vec<(Routine, Vec<TextRange>)>;

/// The name of a function or a method in a file. `None` is the script itself.
type Target = (File, Option<TextRange>);

/// What the name at an offset defines or calls.
pub fn routines_at(db: &dyn Db, file: File, offset: TextSize) -> Vec<Routine> {
    let tree = pwsh_db::parse(db, file);
    let Some(node) = crate::cursor::token_at(&tree, offset).map(|it| it.parent()) else { return Vec::new() };
    if node.kind() == NodeKind::Name && node.parent() == Some(owner(node)) {
        return vec![routine(db, file, owner(node))];
    }
    let called = Some(callees(db, file, node)).filter(|it| !it.is_empty());
    called.unwrap_or_else(|| defined(db, file, offset)).into_iter().filter_map(|it| routine_of(db, it)).collect()
}

/// `name` is where the routine's name starts, or `None` for a script.
pub fn incoming_calls(db: &Database, file: File, name: Option<TextSize>) -> Calls {
    let places = name.map_or_else(|| navigation::loads_of(db, file), |it| mentions(db, file, it));
    let tree = pwsh_db::parse(db, file);
    // The overloads of a method share their places, and differ in how many arguments they take.
    let method = name.map(|it| owner(tree.node_at(it))).filter(|it| it.kind() == NodeKind::Method);
    let arity = method.and_then(|it| it.child(NodeKind::ParameterList)).map(|it| it.children().count());
    let by_file: Vec<_> = places.chunk_by(|a, b| a.file == b.file).collect();
    let calls = db.par_map(&by_file, |db, places| {
        let (file, mut calls) = (places[0].file, Calls::new());
        let tree = pwsh_db::parse(db, file);
        for range in places.iter().map(|it| it.range) {
            let node = tree.node_at(range.start());
            if name.is_none() || arity.map_or_else(|| is_called_name(node), |it| arguments_at(node) == Some(it)) {
                add(&mut calls, routine(db, file, owner(node)), range);
            }
        }
        calls
    });
    calls.concat()
}

/// The places of a routine's name, and of its aliases.
fn mentions(db: &dyn Db, file: File, name: TextSize) -> Vec<FileRange> {
    let leads_here = |alias: &FileRange| {
        let callees = Semantics::new(db).resolve_command(alias.file, alias.range.start(), alias.text(db));
        callees.iter().any(|it| it.file == file && it.name.is_some_and(|it| it.contains(name)))
    };
    let aliases = Semantics::new(db).declarations(|kind, _| kind == DeclarationKind::Alias).into_iter();
    let aliases = aliases.map(|it| it.place).filter(leads_here).map(|it| (it.file, it.range.start()));
    let symbols = aliases.chain([(file, name)]).filter_map(|(file, at)| Semantics::new(db).symbol_at(file, at));
    let mut places: Vec<_> = symbols.flat_map(|it| Semantics::new(db).occurrences(&it)).map(|it| it.place).collect();
    places.sort_by_key(|it| (it.file.path(db), it.range.start()));
    places.dedup();
    places
}

/// How many are given at the name of a method, or at that of a class in `[Name]::new()`.
fn arguments_at(name: Node<'_>) -> Option<usize> {
    let is_type = name.kind() == NodeKind::TypeName;
    let call = Access::cast(name.ancestors().nth(usize::from(is_type))?).filter(|it| it.is_call())?;
    let is_it = if is_type { call.name()?.eq_ignore_ascii_case("new") } else { call.name_node() == Some(name) };
    is_it.then(|| call.arguments().count())
}

pub fn outgoing_calls(db: &dyn Db, file: File, name: Option<TextSize>) -> Calls {
    let tree = pwsh_db::parse(db, file);
    let caller = name.map_or(tree.root(), |it| owner(tree.node_at(it)));
    let mut calls = Vec::new();
    let names = caller.descendants().filter(|it| is_called_name(*it) && owner(*it) == caller);
    for node in names.filter(|it| {
        it.parent()
            .and_then(Access::cast)
            .is_none_or(|it| (it).name().is_some_and(|it| Semantics::new(db).has_member(&it)))
    }) {
        callees(db, file, node).into_iter().for_each(|it| add(&mut calls, it, node.range()));
    }
    // A closed file is parsed anew each time, so each callee is looked at once.
    calls.into_iter().filter_map(|(target, ranges)| Some((routine_of(db, target)?, ranges))).collect()
}

fn add<T: PartialEq>(calls: &mut Vec<(T, Vec<TextRange>)>, routine: T, range: TextRange) {
    match calls.iter_mut().rfind(|(caller, _)| *caller == routine) {
        Some((_, ranges)) => ranges.push(range),
        None => calls.push((routine, vec![range])),
    }
}

fn is_called_name(node: Node<'_>) -> bool {
    let Some(parent) = node.parent() else { return false };
    Command::cast(parent)
        .and_then(Command::callee)
        .or(Access::cast(parent).filter(|it| it.is_call()).and_then(Access::name_node))
        == Some(node)
}

fn callees(db: &dyn Db, file: File, name: Node<'_>) -> Vec<Target> {
    match name.parent().and_then(Command::cast) {
        _ if !is_called_name(name) => Vec::new(),
        Some(command) => {
            let found =
                Semantics::new(db).resolve_command(file, name.start(), &command.name().unwrap_or(name.text().into()));
            found.iter().map(|it| (it.file, it.name)).collect()
        }
        None => members::named_by(db, file, name)
            .and_then(|it| it.place)
            .map(|it| (it.file, Some(it.range)))
            .into_iter()
            .collect(),
    }
}

fn defined(db: &dyn Db, file: File, offset: TextSize) -> Vec<Target> {
    let symbol = Semantics::new(db)
        .symbol_at(file, offset)
        .filter(|it| matches!(it.kind, SymbolKind::Function | SymbolKind::Member | SymbolKind::Type));
    let places = symbol.iter().flat_map(|it| Semantics::new(db).definitions(it));
    places.map(|it| (it.file, Some(it.range))).collect()
}

/// `None` if the name is that of something else, such as a class or a property.
fn routine_of(db: &dyn Db, (file, name): Target) -> Option<Routine> {
    let tree = pwsh_db::parse(db, file);
    let routine = routine(db, file, name.map_or(tree.root(), |it| owner(tree.node_at(it.start()))));
    name.is_none_or(|it| it == routine.name_range).then_some(routine)
}

/// The function or method around a node, or else the file.
fn owner(node: Node<'_>) -> Node<'_> {
    node.ancestors().find(|it| matches!(it.kind(), NodeKind::Function | NodeKind::Method)).unwrap_or(node.tree().root())
}

fn routine(db: &dyn Db, file: File, node: Node<'_>) -> Routine {
    let function = Function::cast(node).and_then(Function::name_range).map(|it| (RoutineKind::Function, it));
    let (kind, name_range, name) =
        match function.or(Member::cast(node).and_then(Member::name_range).map(|it| (RoutineKind::Method, it))) {
            Some((kind, range)) => (kind, range, node.tree().text()[range].to_owned()),
            None => (
                RoutineKind::Script,
                TextRange::empty(node.start()),
                file.path(db).file_name().unwrap_or_default().to_string_lossy().into_owned(),
            ),
        };
    Routine { name, kind, file, range: node.range(), name_range }
}
