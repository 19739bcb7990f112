//! The server from outside, through its pipes.

mod clients;
mod editor;
mod everyday;
mod features;
mod formatting;
mod incremental;
mod lint;
mod modules;
mod protocol;
mod reach;
mod refactor;
mod rename;
mod responsive;
mod workspace;

use serde_json::{Value, json};

use self::editor::{Editor, Folder, apply, range};
use crate::Limits;

fn start_with(folder: &Folder, start: Value, limits: Limits) -> Editor {
    Editor::launch(folder, start, move |input, output| crate::run(input, output, limits))
}

fn start(files: &[(&str, &str)]) -> Editor {
    let folder = Folder::with(files);
    start_with(&folder, folder.start(), Limits::default())
}
