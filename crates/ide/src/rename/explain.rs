//! Each place that spells a name, with its verdict and the reason.

use pwsh_db::{Db, FileRange};
use pwsh_semantic::{Extent, Form, Occurrence, Role, Symbol, SymbolKind, Verdict};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Explained {
    pub place: FileRange,
    pub verdict: Verdict,
    pub reason: String,
}

/// Sorted by path and offset.
pub(super) fn places(db: &dyn Db, symbol: &Symbol, extent: &Extent) -> Vec<Explained> {
    let own = extent.occurrences.iter().map(|it| match it.doubt {
        Some(doubt) => Explained { place: it.place, verdict: Verdict::Unaccounted(doubt), reason: doubt.to_string() },
        None => Explained { place: it.place, verdict: Verdict::Ours, reason: why_ours(symbol.kind, it).to_owned() },
    });
    let others = extent.others.iter().map(|it| Explained {
        place: it.place,
        verdict: Verdict::Other(it.reason),
        reason: it.reason.to_string(),
    });
    let mut places: Vec<_> = own.chain(others).collect();
    places.sort_by_key(|it| (it.place.file.path(db).as_os_str(), it.place.range.start()));
    places
}

fn why_ours(kind: SymbolKind, occurrence: &Occurrence) -> &'static str {
    match (kind, occurrence.role, occurrence.form) {
        (_, Role::Definition, _) => "this defines it",
        (_, Role::Write, _) => "this assigns it",
        (SymbolKind::Function | SymbolKind::Alias, ..) => "the name means this command here",
        (SymbolKind::Type, ..) => "the name means this type here",
        (SymbolKind::Member, ..) => "the value here has the member's type",
        (_, _, Form::Variable | Form::Braced | Form::Splat) => "this reads it",
        (_, _, Form::Argument) => "this is an argument of a command that has the parameter",
        (_, _, Form::Key) => "this key belongs to a hash table that carries it",
        _ => "this text names it",
    }
}

/// A function's name in comments and in the titles of tests. A name without a dash must have the same letter case.
pub(super) fn mentions(db: &dyn Db, symbol: &Symbol, extent: &Extent) -> Vec<FileRange> {
    let name = symbol.spelling.text(db);
    let mentions = extent.others.iter().filter(|it| it.reason.is_mention() && symbol.kind == SymbolKind::Function);
    mentions.map(|it| it.place).filter(|it| name.contains('-') || it.text(db) == name).collect()
}
