//! The folders that scripts outside the workspace bring in: their own, and those of the scripts that they name.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use pwsh_db::{Content, Database};

/// Scripts that are read to follow their paths.
const MOST_FOLLOWED: usize = 64;

pub(super) fn folders(scripts: &[PathBuf]) -> BTreeSet<PathBuf> {
    let (mut reached, mut next) = (scripts.to_vec(), 0);
    while let Some(script) = reached.get(next).filter(|_| next < MOST_FOLLOWED) {
        for path in named_in(script) {
            if !reached.contains(&path) {
                reached.push(path);
            }
        }
        next += 1;
    }
    reached.iter().filter_map(|it| it.parent()).filter(|it| it.is_dir()).map(Path::to_owned).collect()
}

fn named_in(script: &Path) -> Vec<PathBuf> {
    let mut db = Database::default();
    let file = pwsh_vfs::read(script).ok().and_then(|it| db.set(script, Content::Saved(it.text.into())));
    let named = file.map(|it| pwsh_ide::named_paths(&db, it)).unwrap_or_default();
    // A look at `\\server\share` would log on to a server that the script has chosen.
    let local = named.into_iter().filter(|it| it.components().next() == script.components().next());
    local.filter_map(|it| if pwsh_vfs::is_script(&it) { Some(it) } else { module_in(&it) }).collect()
}

fn module_in(folder: &Path) -> Option<PathBuf> {
    let mut files =
        ["psm1", "psd1"].into_iter().filter_map(|it| Some(folder.join(folder.file_name()?).with_added_extension(it)));
    files.find(|it| it.is_file())
}
