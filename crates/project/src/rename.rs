//! What a rename owes to the files behind the database: it edits a file with several names once,
//! and does not trust a guessed code page with a name beyond ASCII.

use std::fmt;

use pwsh_db::{Db, File};
use pwsh_ide::{Moves, Refusal, Rename, RenameOptions};
use pwsh_semantic::Semantics;
use pwsh_syntax::TextSize;
use pwsh_vfs::{Encoding, Identity};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ProjectFiles;

#[derive(Debug)]
pub enum RenameError {
    Refused(String),
    /// The result depends on a file that cannot be read for sure.
    File(pwsh_vfs::Error),
}

impl From<Refusal> for RenameError {
    fn from(refusal: Refusal) -> Self {
        Self::Refused(refusal.to_string())
    }
}

impl fmt::Display for RenameError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Refused(reason) => f.write_str(reason),
            Self::File(error) => error.fmt(f),
        }
    }
}

/// As [`pwsh_ide::rename`]. It looks at the disk, so it is not for use in a query.
pub fn rename(
    db: &dyn Db,
    file: File,
    offset: TextSize,
    new_name: &str,
    options: &RenameOptions,
) -> Result<Rename, RenameError> {
    let rename_at = |file, offset| pwsh_ide::rename(db, file, offset, new_name, options);
    let mut rename = rename_at(file, offset)?;
    let without_the_move =
        || self::rename(db, file, offset, new_name, &RenameOptions { moves: Moves::Never, ..*options });
    // The database does not know every file, nor whether one of its own is on the disk.
    match rename.change.moves.first().map(|it| (it, it.to.symlink_metadata().is_ok())) {
        Some((moved, true)) if rename.is_move_needed => return Err(Refusal::file_exists(&moved.to).into()),
        Some((moved, is_taken)) if is_taken || !moved.file.path(db).is_file() => return without_the_move(),
        _ => {}
    }
    check_code_pages(db, file, &rename)?;
    let mut groups = names_of_one_file(db, &rename)?;
    // Each name of a file has callers of its own.
    for group in &groups {
        let Some(known) = rename.change.edits.iter().find(|it| group.contains(&it.file) && it.doubt.is_none()).cloned()
        else {
            continue;
        };
        for &other in group {
            if !rename.change.edits.iter().any(|it| it.file == other && it.range == known.range)
                && let Some(place) = Semantics::new(db).symbol_at(other, known.range.start())
                && Semantics::new(db).definitions(&place).iter().any(|it| it.file == other)
            {
                rename.change.edits.extend(rename_at(other, known.range.start())?.change.edits);
            }
        }
    }
    if !groups.is_empty() {
        // Those callers may have several names too.
        groups = names_of_one_file(db, &rename)?;
        let first_name: FxHashMap<_, _> =
            groups.iter().flat_map(|group| group.iter().map(|&it| (it, group[0]))).collect();
        rename.change.edits.iter_mut().for_each(|it| it.file = first_name.get(&it.file).copied().unwrap_or(it.file));
        rename
            .change
            .edits
            .sort_by_key(|it| (it.file.path(db).as_os_str(), it.range.start(), it.range.end(), it.doubt.is_some()));
        rename.change.edits.dedup_by(|later, earlier| later.file == earlier.file && later.range == earlier.range);
        if rename.change.moves.iter().any(|it| first_name.contains_key(&it.file)) {
            return without_the_move();
        }
    }
    Ok(rename)
}

fn edited(rename: &Rename) -> Vec<File> {
    rename.change.edits.chunk_by(|a, b| a.file == b.file).map(|it| it[0].file).collect()
}

/// Each edited file that the database holds under several paths, by links or hard links. An open one comes first.
fn names_of_one_file(db: &dyn Db, rename: &Rename) -> Result<Vec<Vec<File>>, RenameError> {
    let edited: FxHashSet<_> = edited(rename).into_iter().collect();
    let mut by_length: FxHashMap<_, Vec<_>> = edited.iter().map(|it| (it.text(db).len(), Vec::new())).collect();
    let mut open = Vec::new();
    for &file in pwsh_db::files(db) {
        by_length.get_mut(&file.text(db).len()).into_iter().for_each(|it| it.push(file));
        open.extend(file.is_open(db).then_some(file));
    }
    // Only files with equal texts are looked up on the disk.
    let mut by_text = FxHashMap::<&str, Vec<_>>::default();
    by_length
        .into_values()
        .filter(|it| it.len() > 1)
        .flatten()
        .for_each(|it| by_text.entry(it.text(db)).or_default().push(it));
    let mut candidates: FxHashSet<_> = by_text.into_values().filter(|it| it.len() > 1).flatten().collect();
    // The text of an open file need not be the one on disk.
    for file in open {
        let target = file.path(db).canonicalize().ok().and_then(|it| file_at(db, &it, file));
        candidates.extend([file].into_iter().chain(target));
    }
    let mut groups = FxHashMap::<_, Vec<_>>::default();
    for file in candidates {
        Identity::of(file.path(db)).into_iter().for_each(|it| groups.entry(it).or_default().push(file));
    }
    let is_edited = |file: &File| edited.contains(file);
    let mut groups: Vec<_> = groups.into_values().filter(|it| it.len() > 1 && it.iter().any(is_edited)).collect();
    for group in &mut groups {
        group.sort_by_key(|it| (!it.is_open(db), it.path(db).is_symlink(), it.path(db)));
        if let Some(other) = group.iter().find(|it| it.text(db) != group[0].text(db)) {
            let (one, other) = (group[0].path(db).display(), other.path(db).display());
            return Err(RenameError::Refused(format!(
                "{one} is the same file as {other}, and has changes; save it first"
            )));
        }
    }
    groups.sort_by_key(|it| it[0].path(db));
    Ok(groups)
}

/// The other file at the path that a link leads to.
fn file_at(db: &dyn Db, target: &std::path::Path, link: File) -> Option<File> {
    let target = Some(pwsh_vfs::normalize(target)).filter(|it| it != link.path(db))?;
    pwsh_db::files(db).iter().copied().find(|it| it.path(db) == target)
}

/// Two files in one code page may be read in two, and the name would then be missed in one of them.
fn check_code_pages(db: &dyn Db, origin: File, rename: &Rename) -> Result<(), RenameError> {
    let spellings = rename.change.edits.iter().filter(|it| it.file == origin).map(|it| &origin.text(db)[it.range]);
    let Some(name) = spellings.filter(|it| !it.is_ascii()).min_by_key(|it| it.len()) else { return Ok(()) };
    let project_files = ProjectFiles::default();
    let guessed = |file: File| {
        let stated = project_files.of(file.path(db)).ok()?.encoding;
        pwsh_vfs::read(file.path(db)).ok().filter(|_| stated.is_none())
    };
    let of_origin = guessed(origin).map_or(Encoding::Utf8, |it| it.encoding);
    for &file in pwsh_db::files(db).iter().filter(|it| !it.text(db).is_ascii()) {
        let checked = guessed(file).map_or(Ok(()), |it| it.check_for_hidden(name, of_origin));
        checked.map_err(|cause| RenameError::File(cause.at(file.path(db))))?;
    }
    Ok(())
}
