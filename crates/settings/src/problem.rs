//! Errors and warnings about settings.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use crate::Place;

/// Prints as `path:line:column: message`, with as much of the place as is known.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    /// `None` for settings that an editor sent.
    pub path: Option<Arc<Path>>,
    /// Line and column, from 1.
    pub position: Option<(u32, u32)>,
    pub message: String,
}

impl Problem {
    pub fn new(place: &Place, message: impl Into<String>) -> Self {
        Self { path: place.path(), position: place.position(), message: message.into() }
    }

    /// A warning about a name that is not `what`, with the nearest known one.
    pub fn unknown<'a>(place: &Place, what: &str, name: &str, known: impl Iterator<Item = &'a str>) -> Self {
        let hint = nearest(name, known).map(|it| format!("; did you mean `{it}`?")).unwrap_or_default();
        Self::new(place, format!("`{name}` is not {what}, and has no effect{hint}"))
    }
}

impl From<pwsh_vfs::Error> for Problem {
    fn from(error: pwsh_vfs::Error) -> Self {
        let position = error.cause.position().map(|(line, column)| (line as u32, column as u32));
        Self { path: Some(error.path.into()), position, message: error.cause.to_string() }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.path, self.position) {
            (Some(path), Some((line, column))) => write!(f, "{}:{line}:{column}: ", path.display())?,
            (Some(path), None) => write!(f, "{}: ", path.display())?,
            (None, _) => {}
        }
        f.write_str(&self.message)
    }
}

impl std::error::Error for Problem {}

/// The known name that a mistyped one most likely means, if any is close.
pub fn nearest<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let name = name.chars().take(100).collect::<String>().to_lowercase();
    let scored = known.map(|it| (strsim::normalized_damerau_levenshtein(&name, &it.to_lowercase()), it));
    scored.filter(|(score, _)| *score >= 0.4).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, it)| it)
}
