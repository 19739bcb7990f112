//! A change to several files: what a rename, a move of files, a fix and a refactoring all give.

use std::path::PathBuf;

use pwsh_db::{Db, File, FileRange};
use pwsh_syntax::TextRange;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Change {
    /// Sorted by path and offset. None overlaps another.
    pub edits: Vec<Edit>,
    /// They come after the edits.
    pub moves: Vec<Move>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub file: File,
    pub range: TextRange,
    /// At a place that can only be checked by hand, the text that is there.
    pub text: String,
    /// Why the edit may be wrong.
    pub doubt: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Move {
    pub file: File,
    pub to: PathBuf,
}

impl Edit {
    pub fn certain(file: File, range: TextRange, text: impl Into<String>) -> Self {
        Self { file, range, text: text.into(), doubt: None }
    }

    pub fn place(&self) -> FileRange {
        FileRange { file: self.file, range: self.range }
    }
}

impl Change {
    /// Puts the edits in order. Of two that overlap, the first stays.
    pub fn new(db: &dyn Db, mut edits: Vec<Edit>) -> Self {
        edits.sort_by(|a, b| match a.file == b.file {
            true => (a.range.start(), a.range.end()).cmp(&(b.range.start(), b.range.end())),
            false => a.file.path(db).as_os_str().cmp(b.file.path(db).as_os_str()),
        });
        edits.dedup_by(|later, earlier| {
            later.file == earlier.file && (later.range.start() < earlier.range.end() || later.range == earlier.range)
        });
        Self { edits, moves: Vec::new() }
    }

    pub fn is_certain(&self) -> bool {
        self.edits.iter().all(|it| it.doubt.is_none())
    }

    pub fn without_doubts(&self) -> Self {
        Self { edits: self.edits.iter().filter(|it| it.doubt.is_none()).cloned().collect(), moves: self.moves.clone() }
    }

    /// The edits of each file.
    pub fn by_file(&self) -> impl Iterator<Item = &[Edit]> {
        self.edits.chunk_by(|a, b| a.file == b.file)
    }

    /// Each edited file with its new text.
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
        self.by_file().map(apply).collect()
    }
}
