//! The only code that touches source files: finding them, decoding them, watching them, and replacing them safely.

mod discover;
mod encoding;
mod error;
mod ignore_rules;
mod path;
mod read;
mod watch;
mod wildcards;
mod write;

pub use discover::{Discovered, Discovery, is_help_file, is_script};
pub use encoding::{Encoding, Source};
pub use error::{Cause, Error};
pub use path::{PathKey, normalize, relative_to};
pub use read::{MAX_FILE_SIZE, read, read_stream, salvage};
pub use watch::{Notice, Watcher};
pub use wildcards::expand_wildcards;
pub use write::{Change, write, write_all};
