//! The language server, and the only crate that knows LSP.
//!
//! ```text
//!              disk (search, watch, read)
//!                         |
//! transport ------- main_loop ------- host (owns the database) ------- pool (handlers, on snapshots)
//! ```
//!
//! The main loop owns the open documents and the settings, and only passes messages: it never waits for the disk, for
//! analysis or for the user.

mod abilities;
mod capabilities;
mod config;
mod context;
mod custom_rules;
mod disk;
mod documents;
mod findings;
mod handlers;
mod host;
mod interim;
mod lines;
mod main_loop;
mod modules;
mod routes;
mod transport;
mod uri;

use std::io::{Read, Write};
use std::time::Duration;

use lsp_server::{ErrorCode, ResponseError};

/// What keeps the server usable in a folder that is far larger than any project, and what it may run.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// Files and folders that are looked at, in each workspace folder.
    pub entries: usize,
    /// Bytes of scripts that are loaded.
    pub text: usize,
    /// Folders that are watched. The system's supply of watches is shared with the editor.
    pub watches: usize,
    /// How long a request that can do with a part of the workspace waits for all of it, and for the client's settings.
    pub patience: Duration,
    /// Whether the rules of `CustomRulePath` run. It is no setting of the client's, since a workspace can set those.
    pub custom_rules: bool,
    /// Whether the modules on `PSModulePath` and in the usual folders are known, beside those of `module-paths`.
    pub machine_modules: bool,
    /// Called after bursts of work, to have the allocator give its freed memory back to the system.
    pub release_memory: fn(),
}

impl Default for Limits {
    fn default() -> Self {
        Limits {
            entries: 200_000,
            text: 512 << 20,
            watches: 50_000,
            patience: Duration::from_secs(2),
            custom_rules: false,
            machine_modules: false,
            release_memory: || {},
        }
    }
}

/// Serves one client until it leaves. Gives whether it asked for `shutdown` first.
pub fn run(input: impl Read + Send + 'static, output: impl Write + Send + 'static, limits: Limits) -> bool {
    main_loop::run(input, output, limits, routes::all())
}

type Result<T> = std::result::Result<T, ResponseError>;

fn error(code: ErrorCode, message: impl Into<String>) -> ResponseError {
    ResponseError { code: code as i32, message: message.into(), data: None }
}

/// A request that was understood, and cannot be done. Editors show the reason.
fn failed(reason: impl ToString) -> ResponseError {
    error(ErrorCode::RequestFailed, reason.to_string())
}

#[cfg(test)]
mod tests;
