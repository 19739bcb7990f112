//! The file that is named after a function follows it.

use pwsh_db::{Db, File};
use pwsh_semantic::{Extent, Role, Symbol, SymbolKind};
use pwsh_syntax::name;

use super::{Moves, Refusal, Rename};
use crate::{Change, Move};

/// Gives whether the file moves.
pub(super) fn plan(
    db: &dyn Db,
    symbol: &Symbol,
    extent: &Extent,
    new_name: &str,
    moves: Moves,
    rename: &mut Rename,
) -> Result<bool, Refusal> {
    let mut homes = extent.occurrences.iter().filter(|it| it.role == Role::Definition).map(|it| it.place.file);
    let is_named_after_it = |it: &File| {
        let (stem, extension) = (it.path(db).file_stem().and_then(|it| it.to_str()), it.path(db).extension());
        stem.is_some_and(|it| name::eq(it, symbol.spelling.text(db)))
            && extension.is_some_and(|it| it.eq_ignore_ascii_case("ps1"))
    };
    let is_needed = extent.exporters.by_file_name.is_some();
    let home = extent.exporters.by_file_name.or_else(|| homes.find(is_named_after_it));
    let Some(file) = home.filter(|_| symbol.kind == SymbolKind::Function) else { return Ok(false) };
    let from = file.path(db);
    let to = from.with_file_name(format!("{new_name}.{}", from.extension().unwrap_or_default().to_string_lossy()));
    let is_taken = pwsh_db::files(db).iter().any(|it| it.path(db).as_os_str().eq_ignore_ascii_case(&to));
    match moves {
        // PowerShell minds no letter case, so neither does an export.
        _ if from.as_os_str().eq_ignore_ascii_case(&to) => return Ok(true),
        _ if is_taken && is_needed => return Err(Refusal::file_exists(&to)),
        _ if is_taken => return Ok(false),
        Moves::Always => {}
        Moves::WhereNeeded if is_needed => {}
        Moves::WhereNeeded | Moves::Never => {
            rename.suggested_move = Some(Move { file, to });
            return Ok(false);
        }
    }
    let paths = crate::move_files(db, &[(from.to_owned(), to.clone())]);
    let all = Change::new(db, [&rename.change.edits[..], &paths.edits].concat());
    // A move that is not needed must not make a rename uncertain.
    let is_moved = is_needed || paths.is_certain() && all.edits.len() == rename.change.edits.len() + paths.edits.len();
    if is_moved {
        rename.change = Change { moves: vec![Move { file, to }], ..all };
        rename.is_move_needed = is_needed;
    }
    Ok(is_moved)
}
