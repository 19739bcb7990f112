//! Reading a file, within the size limit.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use crate::{Cause, Error, Source};

pub const MAX_FILE_SIZE: u64 = 64 << 20;

/// Reads and decodes a regular file.
pub fn read(path: &Path) -> Result<Source, Error> {
    read_bytes(path).and_then(Source::decode).map_err(|cause| cause.at(path))
}

/// Reads and decodes a stream, such as standard input. `name` is for messages.
pub fn read_stream(stream: impl Read, name: &Path) -> Result<Source, Error> {
    read_limited(stream, 0).and_then(Source::decode).map_err(|cause| cause.at(name))
}

/// What can be made of a file that [`read`] refuses: enough to look for a name in. Dropping the zero bytes turns the
/// ASCII of UTF-16 and UTF-32 into text.
pub fn salvage(path: &Path) -> String {
    let mut bytes = read_bytes(path).unwrap_or_default();
    bytes.retain(|it| *it != 0);
    String::from_utf8_lossy(&bytes).into_owned()
}

pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>, Cause> {
    // Asked before opening, since opening a FIFO waits for a writer.
    let metadata = fs::metadata(path).map_err(Cause::Read)?;
    if !metadata.is_file() {
        return Err(Cause::NotAFile);
    }
    if metadata.len() > MAX_FILE_SIZE {
        return Err(Cause::TooLarge);
    }
    read_limited(File::open(path).map_err(Cause::Read)?, metadata.len() as usize)
}

fn read_limited(stream: impl Read, expected: usize) -> Result<Vec<u8>, Cause> {
    let mut bytes = Vec::with_capacity(expected);
    stream.take(MAX_FILE_SIZE + 1).read_to_end(&mut bytes).map_err(Cause::Read)?;
    if bytes.len() as u64 > MAX_FILE_SIZE { Err(Cause::TooLarge) } else { Ok(bytes) }
}
