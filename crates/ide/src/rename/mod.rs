//! Rename. It keeps behaviour, or shows exactly the places that it could not decide, or refuses and says why.

mod aliases;
mod explain;
mod exports;
mod file_move;
mod item;
mod messages;
mod new_name;
pub mod round_trip;
mod spelling;

use std::fmt;
use std::path::Path;

use pwsh_db::{Db, File, FileRange};
use pwsh_semantic::{Depth, Doubt, Semantics, Symbol, SymbolKind};
use pwsh_settings::Uncertain;
use pwsh_syntax::{TextRange, TextSize, name};

pub use self::explain::Explained;
use crate::{Change, Edit, Move};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RenameOptions {
    /// Keep a function's old name as an alias.
    pub function_alias: bool,
    pub parameter_alias: bool,
    pub moves: Moves,
    /// Fill [`Rename::places`].
    pub explains: bool,
    /// Fill [`Rename::mentions`].
    pub finds_mentions: bool,
}

/// When a file that is named after its function follows it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Moves {
    /// The front cannot move files.
    #[default]
    Never,
    /// Where the file's name is what its module exports.
    WhereNeeded,
    /// Also wherever each path that loads it can follow.
    Always,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Rename {
    pub change: Change,
    /// Without the change's move, the module would not export the function.
    pub is_move_needed: bool,
    /// The file is named after the function, and could follow it.
    pub suggested_move: Option<Move>,
    /// Risks that have no place in the workspace.
    pub notices: Vec<String>,
    /// That wholly unknown code could name the symbol. An editor says it once a run.
    pub opaque_code: Option<String>,
    /// If the symbol is a function, which other files may mention too.
    pub function: Option<Names>,
    /// Its name in comments and in the titles of tests. The change leaves them.
    pub mentions: Vec<FileRange>,
    pub places: Vec<Explained>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Names {
    pub old: String,
    pub new: String,
}

/// Why nothing is renamed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal(String);

impl Refusal {
    pub fn file_exists(path: &Path) -> Self {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        Self(format!(
            "the module exports the function by its file's name, and {name} exists already; choose another name"
        ))
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Refusal {}

/// The name that a rename here would change. `None` where there is none.
pub fn prepare_rename(db: &dyn Db, file: File, offset: TextSize) -> Result<Option<TextRange>, Refusal> {
    let Some(symbol) = Semantics::new(db).symbol_at(file, offset) else { return Ok(None) };
    match Semantics::new(db).extent(&symbol, Depth::Bound).obstacle {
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
    let symbol = Semantics::new(db).symbol_at(file, offset);
    let symbol =
        symbol.ok_or_else(|| Refusal("there is no variable, parameter, function, type or member here".to_owned()))?;
    rename_symbol(db, &symbol, new_name, options)
}

pub fn rename_symbol(db: &dyn Db, symbol: &Symbol, new_name: &str, options: &RenameOptions) -> Result<Rename, Refusal> {
    let is_function = symbol.kind == SymbolKind::Function;
    let depth =
        if options.explains || options.finds_mentions && is_function { Depth::Explained } else { Depth::Accounted };
    let extent = Semantics::new(db).extent(symbol, depth);
    if let Some(obstacle) = extent.obstacle {
        return Err(messages::obstacle(db, symbol, obstacle));
    }
    let new_name = new_name::validate(new_name, symbol.kind, &extent)?;
    if let Some(clash) = extent.clash(db, symbol, new_name) {
        return Err(messages::clash(db, symbol, new_name, &clash));
    }
    let old_name = symbol.spelling.text(db);
    let changed = extent.occurrences.iter().filter(|it| !it.also_fits(db, new_name));
    let (by_file_name, others): (Vec<_>, Vec<_>) = changed.partition(|it| it.doubt == Some(Doubt::ExportByFileName));
    let mut edits: Vec<_> = others.into_iter().map(|it| spelling::edit(db, it, new_name)).collect();
    if symbol.kind == SymbolKind::Item {
        edits.push(item::assignment(db, symbol.place, new_name)?);
    } else if !name::eq(old_name, new_name) {
        aliases::keep_and_drop(db, symbol, &extent, new_name, options, &mut edits);
        if is_function && options.function_alias {
            edits.extend(exports::of_alias(db, &extent.exporters, old_name));
        }
    }
    let mut rename = Rename { change: Change::new(db, edits), ..Rename::default() };
    if !file_move::plan(db, symbol, &extent, new_name, options.moves, &mut rename)? && !by_file_name.is_empty() {
        let exports = by_file_name.into_iter().map(|it| spelling::edit(db, it, new_name));
        rename.change = Change::new(db, rename.change.edits.into_iter().chain(exports).collect());
    }
    messages::add_notices(db, symbol, &extent, &mut rename);
    rename.function = is_function.then(|| Names { old: old_name.to_owned(), new: new_name.to_owned() });
    rename.mentions = if options.finds_mentions { explain::mentions(db, symbol, &extent) } else { Vec::new() };
    rename.places = if options.explains { explain::places(db, symbol, &extent) } else { Vec::new() };
    Ok(rename)
}

impl Rename {
    /// Deals with the uncertain edits as a setting says. `Ask` leaves them to the caller.
    pub fn settle(mut self, db: &dyn Db, uncertain: Uncertain) -> Result<Self, Refusal> {
        let doubts: Vec<_> =
            self.change.edits.iter().filter_map(|it| Some((it.place(), it.doubt.as_deref()?))).collect();
        if doubts.is_empty() {
            return Ok(self);
        }
        match uncertain {
            Uncertain::Ask => {}
            Uncertain::Refuse => return Err(messages::undecided(db, &doubts)),
            Uncertain::Skip => {
                self.notices.push(messages::left_alone(db, &doubts));
                self.change.edits.retain(|it| it.doubt.is_none());
            }
            Uncertain::Include => {
                let is_idle = |it: &Edit| it.doubt.is_some() && it.file.text(db)[it.range] == it.text;
                let unnamed: Vec<_> = self
                    .change
                    .edits
                    .iter()
                    .filter(|it| is_idle(it))
                    .filter_map(|it| Some((it.place(), it.doubt.as_deref()?)))
                    .collect();
                self.notices.extend((!unnamed.is_empty()).then(|| messages::left_alone(db, &unnamed)));
                self.change.edits.retain(|it| !is_idle(it));
                self.change.edits.iter_mut().for_each(|it| it.doubt = None);
            }
        }
        Ok(self)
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
