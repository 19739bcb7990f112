//! Why a script was not formatted.

use std::fmt;
use std::path::PathBuf;

use pwsh_syntax::{LineIndex, Unit};

/// The script was left as it was. Prints as `path:line:column: cause`, with as much of the place as is known.
#[derive(Debug)]
#[non_exhaustive]
pub struct Error {
    pub path: Option<PathBuf>,
    /// Line and column in the input, from 1.
    pub position: Option<(u32, u32)>,
    pub kind: ErrorKind,
}

#[derive(Debug)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input's first syntax error.
    Syntax(String),
    /// The script has a signature block. See [`include_signed`](crate::Builder::include_signed).
    Signed,
    /// An editor's result differs from the input in a way that the editor has not declared.
    MeaningChanged {
        editor: &'static str,
    },
    /// These editors were still changing the text when the rounds ran out.
    Unsettled {
        editors: Vec<&'static str>,
    },
    /// An editor named a range that the text does not have.
    InvalidEdit {
        editor: &'static str,
    },
    /// The result would be over the size limit for a script.
    TooLarge,
    /// A name given to [`only`](crate::Builder::only) or [`skip`](crate::Builder::skip).
    UnknownEditor {
        name: String,
        known: Vec<&'static str>,
    },
    File(pwsh_vfs::Cause),
}

impl Error {
    pub(crate) fn at(kind: ErrorKind, text: &str, offset: usize) -> Self {
        let position = LineIndex::new(text).position(text, (offset as u32).into(), Unit::Char);
        Self { path: None, position: Some((position.line + 1, position.column + 1)), kind }
    }
}

impl From<ErrorKind> for Error {
    fn from(kind: ErrorKind) -> Self {
        Self { path: None, position: None, kind }
    }
}

impl From<pwsh_vfs::Error> for Error {
    fn from(error: pwsh_vfs::Error) -> Self {
        let position = error.cause.position().map(|(line, column)| (line as u32, column as u32));
        Self { path: Some(error.path), position, kind: ErrorKind::File(error.cause) }
    }
}

impl fmt::Display for ErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Syntax(message) => write!(f, "left as it is, because of a syntax error: {message}"),
            Self::Signed => f.write_str("left as it is, because any change would void its signature"),
            Self::MeaningChanged { editor } => write!(
                f,
                "left as it is, because {editor} would change what this line means; \
                 put `# fmt: off` and `# fmt: on` around it, or leave that rule out with `--skip {editor}`"
            ),
            Self::Unsettled { editors } => {
                write!(f, "left as it is, because formatting it with {} never comes to an end", editors.join(" and "))
            }
            Self::InvalidEdit { editor } => {
                write!(f, "left as it is, because {editor} made an edit outside the text or inside a character")
            }
            Self::TooLarge => {
                write!(
                    f,
                    "left as it is, because it would grow past the limit of {} MiB",
                    pwsh_vfs::MAX_FILE_SIZE >> 20
                )
            }
            Self::UnknownEditor { name, known } => match pwsh_settings::nearest(name, known.iter().copied()) {
                Some(nearest) => write!(f, "`{name}` is not a formatting rule; did you mean `{nearest}`?"),
                None => write!(f, "`{name}` is not a formatting rule; the rules are {}", known.join(", ")),
            },
            Self::File(cause) => cause.fmt(f),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.path, self.position) {
            (Some(path), Some((line, column))) => write!(f, "{}:{line}:{column}: ", path.display())?,
            (Some(path), None) => write!(f, "{}: ", path.display())?,
            (None, Some((line, column))) => write!(f, "line {line}, column {column}: ")?,
            (None, None) => {}
        }
        self.kind.fmt(f)
    }
}

impl std::error::Error for Error {}
