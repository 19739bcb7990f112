//! The only code that touches source files: finding them, decoding them, watching them, and replacing them safely.

mod code_page;
mod detect;
mod discover;
mod documents;
mod encoding;
mod error;
mod git_index;
mod ignore_rules;
mod path;
mod read;
mod stamp;
mod watch;
mod wildcards;
mod write;

pub use code_page::CodePage;
pub use discover::{Discovered, Discovery, has_pwsh_shebang, is_help_file, is_script, is_type_file};
pub use documents::{entries, file_names, other_files};
pub use encoding::{Encoding, Source};
pub use error::{Cause, Error};
pub use git_index::index_file;
pub use ignore_rules::Patterns;
pub use path::{PathKey, normalize, relative_to};
pub use read::{MAX_FILE_SIZE, read, read_as, read_stamped, read_stream, salvage};
pub use stamp::{Identity, Stamp};
pub use watch::{Notice, Watcher, is_watchable};
pub use wildcards::expand_wildcards;
pub use write::{Batch, Change, JOURNAL_NAME, Recovered, recover, write};
