//! What the workspace is. The command line and the server both ask here, so they cannot disagree.
//!
//! - [`select`] gives the scripts that `format`, `check` and `parse` work on.
//! - [`Project`] gives every script that can run, each with its role, and follows them as the disk changes. [`load`]
//!   does that once, into a new database.
//! - [`ProjectFiles`] gives the `pwsh-analyzer.toml` that applies to a script.
//! - [`Baseline`] holds the findings that a team has put off.
//! - [`rename`] is a rename that takes the roles, and files with several names, into account.

mod baseline;
mod fingerprint;
mod journals;
mod keys;
mod load;
mod loads;
mod message;
mod project;
mod project_file;
mod rename;
mod seen;
mod select;

pub use baseline::{Baseline, Known};
pub use fingerprint::fingerprint;
pub use keys::schema;
pub use load::{Named, load};
pub use loads::{Loads, loads};
pub use message::Message;
pub use project::{Project, Root, Update};
pub use project_file::{PROJECT_FILE_NAME, ProjectFile, ProjectFiles};
pub use rename::{RenameError, rename};
pub use select::{Script, Selected, Selection, select};
