//! What is known of one function or cmdlet of a module.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use pwsh_commands::Signature;
use pwsh_syntax::TextRange;

#[derive(Debug, Default)]
pub struct Definition {
    /// Without the module's `DefaultCommandPrefix`.
    pub name: Box<str>,
    /// Those of its `Alias` attribute.
    pub aliases: Vec<Box<str>>,
    pub signature: Signature,
    pub output_types: Vec<Box<str>>,
    /// Of a cmdlet. A function's is in its source.
    pub help_uri: Option<Box<str>>,
    /// Of a cmdlet, likewise.
    pub notes: Vec<ParameterNotes>,
    /// `None` for a cmdlet.
    pub source: Option<Source>,
}

/// What a cmdlet's attributes tell the reader of a parameter.
#[derive(Debug, Default)]
pub struct ParameterNotes {
    pub name: Box<str>,
    pub help_message: Option<Box<str>>,
    /// Values that are suggested, and not required.
    pub offered: Vec<Box<str>>,
}

/// Where a function is written.
#[derive(Debug)]
pub struct Source {
    pub path: Arc<PathBuf>,
    /// The function, with the comments above it.
    pub range: TextRange,
    pub(crate) text: OnceLock<Option<Box<str>>>,
}

impl Source {
    /// The text in `range`. It is read when it is first asked for, since most functions of a module never are.
    pub fn text(&self) -> Option<&str> {
        let read = || Some(read_text(&self.path)?.get(std::ops::Range::<usize>::from(self.range))?.into());
        self.text.get_or_init(read).as_deref()
    }
}

pub(crate) fn read_text(path: &std::path::Path) -> Option<String> {
    pwsh_vfs::read(path).inspect_err(|error| tracing::warn!("{error}. It is skipped.")).ok().map(|it| it.text)
}
