//! The modules that are installed, read as data. Nothing of theirs is ever run.
//!
//! [`Installed::find`] reads manifests, for the names of the commands. A module's scripts and assemblies are read when
//! the first [`Definition`] is asked for, and a help file when its command's [`Topic`] is. What is damaged is skipped,
//! with a line in the log.

mod assembly;
mod contents;
mod definition;
mod folders;
mod help;
mod installed;
mod manifest;
mod module;
mod script;

pub use assembly::cmdlets_in;
pub use definition::{Definition, ParameterNotes, Source};
pub use folders::Folders;
pub use help::Topic;
pub use installed::{Installed, InstalledCommand};
pub use module::Module;
