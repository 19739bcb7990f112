//! The features of an editor. A case is a few lines of PowerShell, with `‸` for the cursor and `#- /path` before each file.

mod calls;
mod completion;
mod everyday;
mod hover;
mod moves;
mod navigation;
mod robust;
mod structure;
mod types;

use std::path::PathBuf;

use pwsh_db::{Content, Database, File};
use pwsh_syntax::TextSize;

fn path(name: &str) -> PathBuf {
    pwsh_vfs::normalize(format!("/project/{}", name.trim_start_matches('/')).as_ref())
}

/// With the file that has the cursor, or else the last one.
fn workspace(fixture: &str) -> (Database, File, TextSize) {
    let (mut db, mut cursor, mut last) = (Database::default(), None, None);
    let fixture = fixture.trim_start_matches('\n');
    let fixture = if fixture.starts_with("#- ") { fixture.to_owned() } else { format!("#- /main.ps1\n{fixture}") };
    for (name, text) in fixture.split("#- ").filter_map(|it| it.split_once('\n')) {
        last = db.set(&path(name), Content::Open(text.replace('‸', "").into()));
        cursor = cursor.or(last.zip(text.find('‸')));
    }
    let (file, offset) = cursor.unwrap_or((last.unwrap(), 0));
    (db, file, (offset as u32).into())
}
