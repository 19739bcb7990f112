//! Rename. It keeps behaviour, or shows exactly the places that it could not decide, or refuses and says why.

mod aliases;
mod item;
mod messages;
mod new_name;
pub mod round_trip;
mod spelling;

use std::fmt;
use std::path::PathBuf;

use pwsh_db::{Db, File, FileRange};
use pwsh_semantic::{Extent, Role, Symbol, SymbolKind};
use pwsh_settings::Uncertain;
use pwsh_syntax::{TextRange, TextSize, name};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RenameOptions {
    /// Keep a function's old name as an alias.
    pub function_alias: bool,
    pub parameter_alias: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Rename {
    /// Sorted by path and offset. None overlaps another.
    pub edits: Vec<Edit>,
    /// Risks that have no place in the workspace.
    pub notices: Vec<String>,
    /// That wholly unknown code could name the symbol. It is true of so many that a front says it once a run.
    pub opaque_code: Option<String>,
    /// The file is named after the function, and could follow it.
    pub file_move: Option<(File, PathBuf)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub file: File,
    pub range: TextRange,
    /// At a place with no name to replace, the text that is there.
    pub text: String,
    /// Why the place may not mean the symbol.
    pub doubt: Option<String>,
}

/// Why nothing is renamed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal(String);

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Refusal {}

/// The name that a rename here would change. `None` where there is none.
pub fn prepare_rename(db: &dyn Db, file: File, offset: TextSize) -> Result<Option<TextRange>, Refusal> {
    let Some(symbol) = pwsh_semantic::symbol_at(db, file, offset) else { return Ok(None) };
    match pwsh_semantic::extent(db, &symbol).obstacle {
        Some(obstacle) => Err(messages::obstacle(db, &symbol, obstacle)),
        None => Ok(Some(symbol.place.range)),
    }
}

pub fn rename(
    db: &dyn Db,
    file: File,
    offset: TextSize,
    new_name: &str,
    options: &RenameOptions,
) -> Result<Rename, Refusal> {
    let symbol = pwsh_semantic::symbol_at(db, file, offset);
    let symbol =
        symbol.ok_or_else(|| Refusal("there is no variable, parameter, function, type or member here".to_owned()))?;
    rename_symbol(db, &symbol, new_name, options)
}

pub fn rename_symbol(db: &dyn Db, symbol: &Symbol, new_name: &str, options: &RenameOptions) -> Result<Rename, Refusal> {
    let extent = pwsh_semantic::extent(db, symbol);
    if let Some(obstacle) = extent.obstacle {
        return Err(messages::obstacle(db, symbol, obstacle));
    }
    let new_name = new_name::validate(new_name, symbol.kind, &extent)?;
    if let Some(clash) = extent.clash(db, symbol, new_name) {
        return Err(messages::clash(db, symbol, new_name, &clash));
    }
    let mut rename = Rename {
        edits: extent
            .occurrences
            .iter()
            .filter(|it| !it.also_fits(db, new_name))
            .map(|it| spelling::edit(db, it, new_name))
            .collect(),
        ..Rename::default()
    };
    if symbol.kind == SymbolKind::Item {
        rename.edits.push(item::assignment(db, symbol.place, new_name)?);
    } else if !name::eq(symbol.spelling.text(db), new_name) {
        aliases::keep_and_drop(db, symbol, &extent, new_name, options, &mut rename);
    }
    rename.put_in_order(db);
    messages::add_notices(db, symbol, &extent, &mut rename);
    rename.file_move = file_move(db, symbol, &extent, new_name);
    Ok(rename)
}

fn file_move(db: &dyn Db, symbol: &Symbol, extent: &Extent, new_name: &str) -> Option<(File, PathBuf)> {
    let mut files = extent.occurrences.iter().filter(|it| it.role == Role::Definition).map(|it| it.place.file);
    let is_named_after_it = |it: &File| {
        it.path(db).file_stem().and_then(|it| it.to_str()).is_some_and(|it| name::eq(it, symbol.spelling.text(db)))
    };
    let file = files.find(is_named_after_it).filter(|_| symbol.kind == SymbolKind::Function)?;
    let extension = file.path(db).extension()?.to_str().filter(|it| it.eq_ignore_ascii_case("ps1"))?;
    let path = file.path(db).with_file_name(format!("{new_name}.{extension}"));
    let is_taken = pwsh_db::files(db).iter().any(|it| it.path(db).as_os_str().eq_ignore_ascii_case(&path));
    (!is_taken).then_some((file, path))
}

impl Rename {
    fn put_in_order(&mut self, db: &dyn Db) {
        let key = |it: &Edit| (it.file.path(db).as_os_str(), it.range.start(), it.range.end(), it.doubt.is_some());
        self.edits.sort_by(|a, b| {
            if a.file == b.file {
                (a.range.start(), a.range.end()).cmp(&(b.range.start(), b.range.end()))
            } else {
                key(a).cmp(&key(b))
            }
        });
        self.edits.dedup_by(|later, earlier| {
            later.file == earlier.file && (later.range.start() < earlier.range.end() || later.range == earlier.range)
        });
    }

    /// Deals with the uncertain edits as a setting says. `Ask` leaves them to the caller.
    pub fn settle(mut self, db: &dyn Db, uncertain: Uncertain) -> Result<Self, Refusal> {
        let doubts: Vec<_> = self
            .edits
            .iter()
            .filter_map(|it| Some((FileRange { file: it.file, range: it.range }, it.doubt.as_deref()?)))
            .collect();
        if doubts.is_empty() {
            return Ok(self);
        }
        match uncertain {
            Uncertain::Ask => {}
            Uncertain::Refuse => return Err(messages::undecided(db, &doubts)),
            Uncertain::Skip => {
                self.notices.push(messages::left_alone(db, &doubts));
                self.edits.retain(|it| it.doubt.is_none());
            }
            Uncertain::Include => {
                let is_idle = |it: &Edit| it.doubt.is_some() && it.file.text(db)[it.range] == it.text;
                let unnamed: Vec<_> = self
                    .edits
                    .iter()
                    .filter(|it| is_idle(it))
                    .filter_map(|it| Some((FileRange { file: it.file, range: it.range }, it.doubt.as_deref()?)))
                    .collect();
                self.notices.extend((!unnamed.is_empty()).then(|| messages::left_alone(db, &unnamed)));
                self.edits.retain(|it| !is_idle(it));
                self.edits.iter_mut().for_each(|it| it.doubt = None);
            }
        }
        Ok(self)
    }

    /// Each file with its new text.
    pub fn apply(&self, db: &dyn Db) -> Vec<(File, String)> {
        let apply = |edits: &[Edit]| {
            let (old, mut new, mut done) = (edits[0].file.text(db), String::new(), 0);
            for edit in edits {
                new.push_str(&old[done..edit.range.start().into()]);
                new.push_str(&edit.text);
                done = edit.range.end().into();
            }
            (edits[0].file, new + &old[done..])
        };
        self.edits.chunk_by(|a, b| a.file == b.file).map(apply).collect()
    }
}

/// What separates a new statement or attribute from the code at an offset: a line end and that code's indentation if
/// it starts its line, and else `inline`.
fn separator(text: &str, offset: TextSize, inline: &str) -> String {
    let before = &text[..offset.into()];
    let line_end = before.trim_end_matches([' ', '\t']);
    let ending = ["\r\n", "\n", "\r"].into_iter().find(|it| line_end.ends_with(it));
    ending.map_or_else(|| inline.to_owned(), |it| format!("{it}{}", &before[line_end.len()..]))
}
