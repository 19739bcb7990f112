//! What can go wrong with a file.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use crate::{Encoding, MAX_FILE_SIZE};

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
    /// The byte-order mark names an encoding that the bytes at this place do not follow.
    Malformed {
        encoding: Encoding,
        line: usize,
        column: usize,
    },
    Utf16WithoutMark,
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
            Self::DoesNotFit { encoding, character, .. } => {
                write!(f, "the file's encoding, {encoding}, cannot hold `{character}`; save it as UTF-8 first")
            }
            Self::NotRolledBack { failure, changed } => {
                write!(f, "{failure}. These files were already changed and could not be restored:")?;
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
