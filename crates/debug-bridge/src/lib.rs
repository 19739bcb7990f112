//! A debug adapter for PowerShell, and a relay of the Debug Adapter Protocol (DAP) to an adapter on another machine.
//!
//! ```text
//! editor -- stdio -- client::connect -- WebSocket (SignalR) -- server -- session -- adapter -- target process
//! ```
//!
//! This is the only async crate. It knows nothing of PowerShell's syntax, and starts no runtime until [`block_on`].

mod adapter;
pub mod client;
pub mod dap;
mod file_uri;
mod hosts;
mod limits;
mod link;
mod numbering;
mod outbox;
mod process;
mod runspaces;
mod scripts;
pub mod server;
mod session;
mod signalr;
mod stdio;
mod tls;
mod token;
mod turns;

use std::fmt::Display;
use std::io::Write;

pub use adapter::Programs;
pub use limits::Limits;
pub use stdio::serve_stdio;
pub use token::Token;

/// An error is a message for the user.
pub type Result<T> = std::result::Result<T, String>;

/// Runs `work` on a runtime of its own. One thread is enough: the bridge only waits and copies.
pub fn block_on<T>(work: impl Future<Output = Result<T>>) -> Result<T> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
    let runtime = runtime.map_err(|error| format!("cannot set up networking: {error}"))?;
    let result = runtime.block_on(work);
    // A read of standard input cannot be cancelled, and must not be waited for.
    runtime.shutdown_background();
    result
}

/// Writes a line to standard error. Unlike `eprintln!`, it survives a terminal that has closed.
fn log(line: impl Display) {
    let _ = writeln!(std::io::stderr(), "{line}");
}
