//! A check of rename against itself, for tests and for `cargo xtask sweep`.

use pwsh_db::{Content, Database, File};
use pwsh_semantic::{Role, Semantics, SymbolKind};
use pwsh_syntax::TextSize;

use super::{Edit, Rename, RenameOptions, rename};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Trip {
    Refused,
    Review,
    Complete,
}

/// A name that no script has, with the old one's verb so that wildcard exports still fit.
pub fn fresh_name(old: &str, kind: SymbolKind) -> String {
    let verb =
        old.find('-').filter(|_| matches!(kind, SymbolKind::Function | SymbolKind::Alias)).map_or("", |it| &old[..=it]);
    format!("{verb}Zq7Fresh")
}

/// Renames to a fresh name and back. The same places must be one symbol under both names, and where all were spelled
/// alike and nothing was inserted, the same bytes must come back. The database is left as it was.
pub fn round_trip(db: &mut Database, file: File, offset: TextSize) -> Result<Trip, String> {
    let Some(symbol) = Semantics::new(db).symbol_at(file, offset) else { return Ok(Trip::Refused) };
    let old = symbol.spelling.text(db).to_owned();
    let fresh = fresh_name(&old, symbol.kind);
    let Ok(there) = rename(db, file, offset, &fresh, &RenameOptions::default()) else { return Ok(Trip::Refused) };
    if there.change.edits.iter().any(|it| it.doubt.is_some()) {
        return Ok(Trip::Review);
    }
    let is_alike = there.change.edits.iter().all(|it| it.file.text(db)[it.range] == old && it.text == fresh);
    let originals: Vec<_> = there.change.apply(db).into_iter().map(|(file, _)| (file, file.text(db).clone())).collect();
    let errors_before: Vec<_> = originals.iter().map(|&(file, _)| pwsh_db::parse(db, file).errors().len()).collect();
    let mut expected = moved(&there, &fresh);
    set_all(db, there.change.apply(db).into_iter().map(|(file, text)| (file, text.into())));

    let outcome = (|| {
        if originals.iter().zip(errors_before).any(|(it, before)| pwsh_db::parse(db, it.0).errors().len() > before) {
            return Err("the result has a syntax error".to_owned());
        }
        let symbol_at =
            |&(file, offset): &(File, TextSize)| Some((file, offset, Semantics::new(db).symbol_at(file, offset)?));
        let (file, offset, renamed) = expected
            .iter()
            .filter_map(symbol_at)
            .find(|it| !Semantics::new(db).definitions(&it.2).is_empty())
            .ok_or("the new name is no symbol")?;
        let places = Semantics::new(db).extent(&renamed, pwsh_semantic::Depth::Accounted).occurrences;
        let mut found: Vec<_> =
            places.iter().filter(|it| it.doubt.is_none()).map(|it| (it.place.file, it.place.range.start())).collect();
        found.sort_unstable();
        expected.sort_unstable();
        if found != expected || places.iter().all(|it| it.role == Role::Read) {
            return Err(format!(
                "{} places were renamed, and {} are the symbol afterwards",
                expected.len(),
                found.len()
            ));
        }
        // The way back may be closed: not every name that scripts have is one that a rename gives.
        let Ok(mut back) = rename(db, file, offset, &old, &RenameOptions::default()) else { return Ok(()) };
        back.change.edits.retain(|it| it.doubt.is_none());
        let restored = back.change.apply(db);
        let is_same = |(file, text): &(File, std::sync::Arc<str>)| {
            restored.iter().any(|(restored_file, restored_text)| *restored_file == *file && *restored_text == **text)
        };
        if is_alike
            && old.chars().all(|it| it.is_alphanumeric() || it == '_' || symbol.kind == SymbolKind::Function)
            && !originals.iter().all(is_same)
        {
            return Err("renaming back gives other bytes".to_owned());
        }
        Ok(())
    })();
    set_all(db, originals);
    outcome.map(|()| Trip::Complete).map_err(|cause| format!("`{old}` at {}: {cause}", symbol.place.label(db)))
}

/// Where the new name stands once the edits are made.
fn moved(rename: &Rename, name: &str) -> Vec<(File, TextSize)> {
    let mut places = Vec::new();
    for edits in rename.change.edits.chunk_by(|a, b| a.file == b.file) {
        let mut shift = 0i64;
        for Edit { file, range, text, .. } in edits {
            let start = i64::from(u32::from(range.start())) + shift;
            places.extend(text.find(name).map(|at| (*file, TextSize::new((start + at as i64) as u32))));
            shift += text.len() as i64 - i64::from(u32::from(range.len()));
        }
    }
    places
}

fn set_all(db: &mut Database, texts: impl IntoIterator<Item = (File, std::sync::Arc<str>)>) {
    let changes: Vec<_> =
        texts.into_iter().map(|(file, text)| (file.path(db).to_owned(), Content::Saved(text))).collect();
    db.apply(changes);
}
