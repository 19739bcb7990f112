//! Lint rules, one a file, and the [`Linter`] that runs those that a settings file chooses.

mod comments;
mod context;
mod editor_rules;
mod finding;
mod fixer;
mod helpers;
mod linter;
mod reference;
mod rule;
mod rules;
mod selection;
mod suppress;

pub use pwsh_format::TextEdit;
pub use pwsh_settings::Severity;

pub use crate::context::Document;
pub use crate::finding::{Finding, Fix, PARSE_ERROR, syntax_findings};
pub use crate::helpers::callees::redefined_aliases;
pub use crate::linter::Linter;
pub use crate::reference::{page, reference, summary};
pub use crate::selection::{ProjectRules, Selection, validate_name};
pub use crate::suppress::suppress_here;
