//! Bodies under `Content-Length` headers.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, ResponseError};

use crate::error;

const LARGEST_MESSAGE: u64 = 128 << 20;
const LONGEST_HEADER: u64 = 4096;

/// The next body, or why it was skipped. `None` at the end of the input.
///
/// After a broken header or a wrong length, reading picks up at the next `Content-Length`, wherever in a line it stands.
pub(super) fn read(input: &mut impl BufRead) -> io::Result<Option<Result<Vec<u8>, ResponseError>>> {
    let (mut announced, mut has_header) = (None, false);
    let mut line = Vec::new();
    let length = loop {
        // The end of an overlong line is kept, in case it is the start of a header.
        line.drain(..if line.ends_with(b"\n") { line.len() } else { line.len().saturating_sub(64) });
        if input.take(LONGEST_HEADER).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        if !line.ends_with(b"\n") {
            continue;
        }
        let text = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if let Some((_, value)) = text.rsplit_once("content-length:") {
            announced = value.trim().parse::<u64>().ok();
        }
        match (text.trim().is_empty(), announced) {
            (true, Some(length)) => break length,
            (true, None) if has_header => {
                return Ok(Some(Err(error(ErrorCode::ParseError, "a message has no valid Content-Length"))));
            }
            (is_blank, _) => has_header |= !is_blank,
        }
    };
    if length > LARGEST_MESSAGE {
        // The body is not waited for, since the length may be a lie. It is passed over like any other stray text.
        let reason = format!("a message of {length} bytes is over the limit of {} MiB", LARGEST_MESSAGE >> 20);
        return Ok(Some(Err(error(ErrorCode::InvalidRequest, reason))));
    }
    // It grows as bytes arrive, so a header alone costs nothing.
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body)?;
    Ok((body.len() as u64 == length).then_some(Ok(body)))
}

pub(super) fn write(output: &mut impl Write, body: &str) -> io::Result<()> {
    output.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?;
    output.flush()
}
