//! What can go wrong with a file.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use crate::{CodePage, Encoding, MAX_FILE_SIZE};

/// Prints as `path: cause`, or `path:line:column: cause`.
#[derive(Debug)]
pub struct Error {
    pub path: PathBuf,
    pub cause: Cause,
}

#[derive(Debug)]
#[non_exhaustive]
pub enum Cause {
    Read(io::Error),
    Write(io::Error),
    NotAFile,
    TooLarge,
    ReadOnly,
    ChangedOnDisk,
    /// The byte-order mark or a setting names an encoding that the bytes at this place do not follow.
    Malformed {
        encoding: Encoding,
        line: usize,
        column: usize,
    },
    Utf16WithoutMark,
    /// It may be in either, and the result depends on which.
    UnknownCodePage(CodePage, CodePage),
    /// It is to be moved, and a file has its new name.
    NameTaken(PathBuf),
    /// It is the same file as this one, which is to get another text.
    SameFile(PathBuf),
    /// A signal asked the program to end.
    Interrupted,
    /// It is not a journal that this version can read.
    UnknownJournal,
    /// It is a journal whose change can be neither finished nor undone.
    Unfinished,
    DoesNotFit {
        encoding: Encoding,
        character: char,
        line: usize,
        column: usize,
    },
    /// A write of many files failed, and these, already written, could not be put back.
    NotRolledBack {
        failure: Box<Cause>,
        changed: Vec<PathBuf>,
    },
}

impl Cause {
    /// The line and column of the fault, from 1, if it has a place.
    pub fn position(&self) -> Option<(usize, usize)> {
        match *self {
            Self::Malformed { line, column, .. } | Self::DoesNotFit { line, column, .. } => Some((line, column)),
            _ => None,
        }
    }

    pub fn at(self, path: &Path) -> Error {
        Error { path: path.to_owned(), cause: self }
    }
}

impl Error {
    pub fn is_not_found(&self) -> bool {
        matches!(&self.cause, Cause::Read(it) if matches!(it.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory))
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Read(error) => write!(f, "cannot be read: {error}"),
            Self::Write(error) => write!(f, "cannot be written: {error}"),
            Self::NotAFile => f.write_str("is not a regular file"),
            Self::TooLarge => write!(f, "is larger than the limit of {} MiB", MAX_FILE_SIZE >> 20),
            Self::ReadOnly => f.write_str("is read-only, and was left as it is"),
            Self::ChangedOnDisk => f.write_str("changed on disk since it was read, and was left as it is; try again"),
            Self::Malformed { encoding, .. } => {
                write!(f, "the bytes here are not valid in the file's encoding, {encoding}")
            }
            Self::Utf16WithoutMark => {
                f.write_str("looks like UTF-16 with no byte-order mark; save it with one, or as UTF-8")
            }
            Self::UnknownCodePage(one, other) => write!(
                f,
                "may be in {one} or in {other}, and the result depends on which; \
                 set `encoding` in pwsh-analyzer.toml, or save it as UTF-8 with a byte-order mark"
            ),
            Self::NameTaken(path) => write!(f, "cannot be moved to {}, which exists", path.display()),
            Self::SameFile(path) => write!(f, "is the same file as {}, which needs other changes", path.display()),
            Self::Interrupted => f.write_str("was not written, since the run was interrupted"),
            Self::Unfinished => f.write_str("records a change that an earlier run left unfinished"),
            Self::UnknownJournal => f.write_str(
                "records an unfinished change that this version of pwsh-analyzer cannot read; \
                 run the version that wrote it, or check your scripts and delete this file",
            ),
            Self::DoesNotFit { encoding, character, .. } => {
                write!(f, "the file's encoding, {encoding}, cannot hold `{character}`; save it as UTF-8 first")
            }
            Self::NotRolledBack { failure, changed } => {
                write!(
                    f,
                    "{failure}. These files were already changed, and the next run tries again to restore them:"
                )?;
                changed.iter().try_for_each(|path| write!(f, "\n  {}", path.display()))
            }
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.path.display())?;
        if let Some((line, column)) = self.cause.position() {
            write!(f, ":{line}:{column}")?;
        }
        write!(f, ": {}", self.cause)
    }
}

impl std::error::Error for Error {}
