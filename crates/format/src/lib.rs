//! A PowerShell formatter that gives the text of `Invoke-Formatter`, and keeps what a script means.
//!
//! ```
//! use pwsh_format::{Formatter, Preset};
//!
//! let formatter = Formatter::new(Preset::CodeFormatting);
//! assert_eq!(formatter.format("IF($a){\n$b=1\n}")?, "if ($a) {\n    $b = 1\n}");
//! # Ok::<(), pwsh_format::Error>(())
//! ```
//!
//! [`Formatter::builder`] takes an [`Editor`] of your own: see `examples/own_editor.rs`.

mod definitions;
mod editor;
mod editors;
mod edits;
mod engine;
mod error;
mod formatter;
mod history;
mod meaning;
mod outline;
mod partial;
mod round;
mod script;
mod suppression;
mod untouchable;

pub use pwsh_settings::{FormatSettings, Preset, Style};
pub use pwsh_syntax as syntax;

pub use crate::definitions::Definitions;
pub use crate::editor::{Aspects, Editor, EditorInfo};
pub use crate::editors::built_in_editors;
pub use crate::edits::{Edits, Span};
pub use crate::engine::Strategy;
pub use crate::error::{Error, ErrorKind};
pub use crate::formatter::{Builder, Formatted, Formatter};
pub use crate::history::{Explanation, TextEdit};
pub use crate::script::Script;
pub use crate::suppression::Suppressions;
