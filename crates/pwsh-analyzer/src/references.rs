//! `pwsh-analyzer references`: the places that mean a symbol.

use pwsh_db::FileRange;

use crate::{Status, symbol, terminal};

/// So much of a long line is shown on either side of a place.
const CONTEXT: usize = 200;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    symbol: symbol::Arguments,
    /// Print one array of objects, each with path, line, column and text
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(arguments: &Arguments) -> Status {
    let (workspace, file, offset) = match arguments.symbol.find() {
        Ok(found) => found,
        Err(status) => return status,
    };
    let places = pwsh_ide::references(&workspace.db, file, offset, true);
    if places.is_empty() {
        return terminal::error("there is no variable, parameter, function, type, member or path of a script here");
    }
    let line = |place: FileRange| {
        let (text, at) = (place.file.text(&workspace.db), usize::from(place.range.start()));
        let before = text[text.floor_char_boundary(at.saturating_sub(CONTEXT))..at].rsplit(['\r', '\n']).next();
        let after = text[at..text.floor_char_boundary(at + CONTEXT)].split(['\r', '\n']).next();
        format!("{}{}", before.unwrap_or_default().trim_start(), after.unwrap_or_default().trim_end())
    };
    let output = if arguments.json {
        let object = |&place: &FileRange| {
            let mut object = workspace.location(place).json();
            object["text"] = line(place).into();
            object
        };
        format!("{}\n", places.iter().map(object).collect::<serde_json::Value>())
    } else {
        places.iter().map(|&it| format!("{}: {}\n", workspace.location(it), terminal::printable(&line(it)))).collect()
    };
    // Freeing a large workspace piece by piece takes longer than the search.
    std::mem::forget(workspace);
    terminal::print(output)
}
