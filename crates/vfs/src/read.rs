//! Reading a file, within the size limit.

use std::fs::{self, File, Metadata};
use std::io::Read;
use std::path::Path;

use crate::detect::Guess;
use crate::{Cause, CodePage, Error, Source, Stamp};

pub const MAX_FILE_SIZE: u64 = 64 << 20;

/// Reads and decodes a regular file, for which no code page is stated.
pub fn read(path: &Path) -> Result<Source, Error> {
    read_as(path, None)
}

pub fn read_as(path: &Path, stated: Option<CodePage>) -> Result<Source, Error> {
    read_stamped(path, stated).1
}

/// With the stamp that the file had just before.
pub fn read_stamped(path: &Path, stated: Option<CodePage>) -> (Option<Stamp>, Result<Source, Error>) {
    let metadata = fs::metadata(path);
    let stamp = metadata.as_ref().ok().map(Stamp::from);
    let bytes = metadata.map_err(Cause::Read).and_then(|it| read_regular(path, &it));
    (stamp, bytes.and_then(|it| Source::decode(it, stated)).map_err(|cause| cause.at(path)))
}

/// Reads and decodes a stream, such as standard input. `name` is for messages.
pub fn read_stream(stream: impl Read, name: &Path, stated: Option<CodePage>) -> Result<Source, Error> {
    read_limited(stream, 0).and_then(|it| Source::decode(it, stated)).map_err(|cause| cause.at(name))
}

/// What can be made of a file that [`read`] refuses: enough to look for a name in, or else nothing. Dropping the zero
/// bytes turns the ASCII of UTF-16 and UTF-32 into text.
pub fn salvage(path: &Path) -> String {
    let mut bytes = read_bytes(path).unwrap_or_default();
    bytes.retain(|it| *it != 0);
    let mut text = String::from_utf8_lossy(&bytes).into_owned();
    if str::from_utf8(&bytes).is_err() {
        for (_, reading) in Guess::of(&bytes).readings {
            text.extend(reading.text().lines().filter(|it| !it.is_ascii()).flat_map(|it| ["\n", it]));
        }
    }
    text
}

pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>, Cause> {
    read_regular(path, &fs::metadata(path).map_err(Cause::Read)?)
}

fn read_regular(path: &Path, metadata: &Metadata) -> Result<Vec<u8>, Cause> {
    // Asked before opening, since opening a FIFO waits for a writer.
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
