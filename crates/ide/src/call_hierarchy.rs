//! Who calls a function, a method or a script, and what that calls.

use pwsh_db::{Database, Db, File, FileRange};
use pwsh_semantic::SymbolKind;
use pwsh_syntax::ast::{Access, Command, Function, Member, View};
use pwsh_syntax::{Node, NodeKind, TextRange, TextSize, Tree};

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

/// What the name at an offset defines or calls.
pub fn routines_at(db: &dyn Db, file: File, offset: TextSize) -> Vec<Routine> {
    let tree = pwsh_db::parse(db, file);
    let called = crate::cursor::token_at(&tree, offset).map(|it| callees(db, file, it.parent())).unwrap_or_default();
    if called.is_empty() { defined(db, file, offset) } else { called }
}

/// `name` is where the routine's name starts, or `None` for a script.
pub fn incoming_calls(db: &Database, file: File, name: Option<TextSize>) -> Calls {
    let places: Vec<FileRange> = match name {
        Some(offset) => {
            let symbol = pwsh_semantic::symbol_at(db, file, offset);
            symbol.iter().flat_map(|it| pwsh_semantic::occurrences(db, it)).map(|it| it.place).collect()
        }
        None => {
            let loads = |loader| {
                pwsh_semantic::loads(db, loader)
                    .into_iter()
                    .filter(|it| it.1 == file)
                    .map(move |it| FileRange { file: loader, range: it.0 })
            };
            pwsh_semantic::loaders(db, file).into_iter().flat_map(loads).collect()
        }
    };
    let by_file: Vec<_> = places.chunk_by(|a, b| a.file == b.file).collect();
    let calls = db.par_map(&by_file, |db, places| {
        let (file, mut calls) = (places[0].file, Calls::new());
        let tree = pwsh_db::parse(db, file);
        for range in places.iter().map(|it| it.range) {
            let node = tree.node_at(range.start());
            if name.is_none() || is_called_name(node) {
                add(&mut calls, routine(db, file, owner(node)), range);
            }
        }
        calls
    });
    calls.concat()
}

pub fn outgoing_calls(db: &dyn Db, file: File, name: Option<TextSize>) -> Calls {
    let tree = pwsh_db::parse(db, file);
    let caller = name.map_or(tree.root(), |it| owner(tree.node_at(it)));
    let mut calls = Calls::new();
    for node in caller.descendants().filter(|it| is_called_name(*it) && owner(*it) == caller) {
        callees(db, file, node).into_iter().for_each(|it| add(&mut calls, it, node.range()));
    }
    calls
}

fn add(calls: &mut Calls, routine: Routine, range: TextRange) {
    match calls.iter_mut().rfind(|it| it.0 == routine) {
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

fn callees(db: &dyn Db, file: File, name: Node<'_>) -> Vec<Routine> {
    match name.parent().and_then(Command::cast) {
        _ if !is_called_name(name) => Vec::new(),
        Some(command) => {
            let found =
                pwsh_semantic::resolve_command(db, file, name.start(), &command.name().unwrap_or(name.text().into()));
            found.iter().map(|it| routine_at(db, it.file, &pwsh_db::parse(db, it.file), it.name)).collect()
        }
        None => defined(db, file, name.start()),
    }
}

fn defined(db: &dyn Db, file: File, offset: TextSize) -> Vec<Routine> {
    let symbol = pwsh_semantic::symbol_at(db, file, offset)
        .filter(|it| matches!(it.kind, SymbolKind::Function | SymbolKind::Member | SymbolKind::Type));
    let places = symbol.iter().flat_map(|it| pwsh_semantic::definitions(db, it));
    let named = |it: FileRange| {
        Some(routine_at(db, it.file, &pwsh_db::parse(db, it.file), Some(it.range)))
            .filter(|found| found.name_range == it.range)
    };
    places.filter_map(named).collect()
}

fn routine_at(db: &dyn Db, file: File, tree: &Tree, name: Option<TextRange>) -> Routine {
    routine(db, file, name.map_or(tree.root(), |it| owner(tree.node_at(it.start()))))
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
