//! Definition, references and highlight: the bindings, and the scripts behind paths.

use std::path::Path;

use pwsh_db::{Db, File, FileRange};
use pwsh_semantic::{Form, Occurrence, Role, Semantics, Symbol, SymbolKind};
use pwsh_syntax::TextSize;
use pwsh_syntax::ast::{StringLiteral, View};

use crate::cursor::token_at;
use crate::paths;

pub fn definitions(db: &dyn Db, file: File, offset: TextSize) -> Vec<FileRange> {
    let symbol = Semantics::new(db).symbol_at(file, offset);
    let places = symbol.map(|it| Semantics::new(db).definitions(&it)).filter(|it| !it.is_empty());
    let start_of = |file| FileRange { file, range: Default::default() };
    places.unwrap_or_else(|| scripts_at(db, file, offset).into_iter().map(start_of).collect())
}

/// Of a path, they are the paths that load its script.
pub fn references(db: &dyn Db, file: File, offset: TextSize, with_definitions: bool) -> Vec<FileRange> {
    let Some(symbol) = Semantics::new(db).symbol_at(file, offset) else {
        return scripts_at(db, file, offset).into_iter().take(1).flat_map(|it| loads_of(db, it)).collect();
    };
    let found = named(&symbol, Semantics::new(db).occurrences(&symbol));
    let wanted = found.into_iter().filter(|it| with_definitions || it.role != Role::Definition);
    let mut places: Vec<_> = wanted.map(|it| it.place).collect();
    let through_aliases = Semantics::new(db).calls_through_aliases(&symbol);
    if !through_aliases.is_empty() {
        places.extend(through_aliases);
        places.sort_by_key(|it| (it.file.path(db).as_os_str(), it.range.start()));
        places.dedup();
    }
    places
}

pub fn highlights(db: &dyn Db, file: File, offset: TextSize) -> Vec<Occurrence> {
    let symbol = Semantics::new(db).symbol_at(file, offset);
    symbol.map(|it| named(&it, Semantics::new(db).occurrences_in_file(&it))).unwrap_or_default()
}

/// Less the places that a rename asks about though they hold no name. The cursor's own counts as one of those where
/// the workspace does not define the command.
fn named(symbol: &Symbol, mut found: Vec<Occurrence>) -> Vec<Occurrence> {
    found.retain(|it| it.form != Form::Place || symbol.kind == SymbolKind::Function && it.place == symbol.place);
    found
}

/// The paths that load or run a script.
pub(crate) fn loads_of(db: &dyn Db, script: File) -> Vec<FileRange> {
    let in_file = |file| {
        let loads = Semantics::new(db).loads(file).into_iter().filter(|it| it.target == script);
        loads.map(move |it| FileRange { file, range: it.path })
    };
    Semantics::new(db).loaders(script).into_iter().flat_map(in_file).collect()
}

/// The scripts that the path at an offset loads, or else only names.
pub(crate) fn scripts_at(db: &dyn Db, file: File, offset: TextSize) -> Vec<File> {
    let loads = Semantics::new(db).loads(file).into_iter().filter(|it| it.path.contains_inclusive(offset));
    let loaded: Vec<_> = loads.map(|it| it.target).collect();
    if loaded.is_empty() { named_script(db, file, offset).into_iter().collect() } else { loaded }
}

fn named_script(db: &dyn Db, file: File, offset: TextSize) -> Option<File> {
    let tree = pwsh_db::parse(db, file);
    let string = StringLiteral::cast(token_at(&tree, offset)?.parent())?;
    let expression = paths::whole(string.node());
    let path = paths::evaluate(db, file, expression, None).filter(|it| pwsh_vfs::is_script(it))?;
    pwsh_db::files(db).iter().copied().find(|it| paths::below(it.path(db), &path).is_some_and(|it| it == Path::new("")))
}
