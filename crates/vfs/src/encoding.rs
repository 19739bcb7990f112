//! Bytes to text and back. Encoding a decoded text gives the same bytes; line ends are never touched.

use std::borrow::Cow;
use std::fmt;

use encoding_rs::{EncoderResult, WINDOWS_1252};

use crate::Cause;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Encoding {
    #[default]
    Utf8,
    Utf8Bom,
    Utf16Le,
    Utf16Be,
    Utf32Le,
    Utf32Be,
    /// Stands for any legacy code page: it gives every byte a character of its own.
    Windows1252,
}

/// A decoded file. The text has no byte-order mark.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Source {
    pub text: String,
    pub encoding: Encoding,
}

impl Source {
    pub fn decode(mut bytes: Vec<u8>) -> Result<Self, Cause> {
        use Encoding::*;
        // The mark of UTF-32 LE starts with that of UTF-16 LE, so it is tried first.
        let marked = [Utf8Bom, Utf32Le, Utf32Be, Utf16Le, Utf16Be].into_iter().find(|it| bytes.starts_with(it.mark()));
        let encoding = marked.unwrap_or(Utf8);
        bytes.drain(..encoding.mark().len());
        let text = match encoding {
            Utf16Le => from_utf16(&bytes, u16::from_le_bytes),
            Utf16Be => from_utf16(&bytes, u16::from_be_bytes),
            Utf32Le => from_utf32(&bytes, u32::from_le_bytes),
            Utf32Be => from_utf32(&bytes, u32::from_be_bytes),
            Utf8Bom => String::from_utf8(bytes)
                .map_err(|it| String::from_utf8_lossy(&it.as_bytes()[..it.utf8_error().valid_up_to()]).into_owned()),
            _ if looks_like_utf16(&bytes) => return Err(Cause::Utf16WithoutMark),
            _ => match String::from_utf8(bytes) {
                Ok(text) => Ok(text),
                Err(error) => {
                    let text = WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into_owned();
                    return Ok(Self { text, encoding: Windows1252 });
                }
            },
        };
        text.map(|text| Self { text, encoding }).map_err(|valid| {
            let (line, column) = position_after(&valid);
            Cause::Malformed { encoding, line, column }
        })
    }
}

impl Encoding {
    fn mark(self) -> &'static [u8] {
        match self {
            Self::Utf8 | Self::Windows1252 => b"",
            Self::Utf8Bom => b"\xEF\xBB\xBF",
            Self::Utf16Le => b"\xFF\xFE",
            Self::Utf16Be => b"\xFE\xFF",
            Self::Utf32Le => b"\xFF\xFE\0\0",
            Self::Utf32Be => b"\0\0\xFE\xFF",
        }
    }

    /// The bytes of a file with this text, byte-order mark included.
    pub fn encode(self, text: &str) -> Result<Cow<'_, [u8]>, Cause> {
        let mut bytes = self.mark().to_vec();
        match self {
            Self::Utf8 => return Ok(text.as_bytes().into()),
            Self::Utf8Bom => bytes.extend_from_slice(text.as_bytes()),
            Self::Utf16Le => bytes.extend(text.encode_utf16().flat_map(u16::to_le_bytes)),
            Self::Utf16Be => bytes.extend(text.encode_utf16().flat_map(u16::to_be_bytes)),
            Self::Utf32Le => bytes.extend(text.chars().map(u32::from).flat_map(u32::to_le_bytes)),
            Self::Utf32Be => bytes.extend(text.chars().map(u32::from).flat_map(u32::to_be_bytes)),
            Self::Windows1252 => {
                bytes.reserve(text.len() + 1);
                let mut encoder = WINDOWS_1252.new_encoder();
                let (result, read) = encoder.encode_from_utf8_to_vec_without_replacement(text, &mut bytes, true);
                if let EncoderResult::Unmappable(character) = result {
                    let (line, column) = position_after(&text[..read - character.len_utf8()]);
                    return Err(Cause::DoesNotFit { encoding: self, character, line, column });
                }
            }
        }
        Ok(bytes.into())
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Utf8 => "UTF-8",
            Self::Utf8Bom => "UTF-8 with a byte-order mark",
            Self::Utf16Le => "UTF-16 LE",
            Self::Utf16Be => "UTF-16 BE",
            Self::Utf32Le => "UTF-32 LE",
            Self::Utf32Be => "UTF-32 BE",
            Self::Windows1252 => "Windows-1252",
        })
    }
}

/// The error is the text before the fault.
fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, String> {
    let (units, rest) = bytes.as_chunks();
    collect(char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok), rest)
}

fn from_utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String, String> {
    let (units, rest) = bytes.as_chunks();
    collect(units.iter().copied().map(unit).map(char::from_u32), rest)
}

fn collect(characters: impl Iterator<Item = Option<char>>, rest: &[u8]) -> Result<String, String> {
    let mut text = String::new();
    for character in characters {
        let Some(character) = character else { return Err(text) };
        text.push(character);
    }
    if rest.is_empty() { Ok(text) } else { Err(text) }
}

/// Read as single bytes, such a file would be ruined by the first edit. UTF-32 is taken for it too.
fn looks_like_utf16(bytes: &[u8]) -> bool {
    let start = &bytes[..bytes.len().min(4096)];
    if !start.contains(&0) {
        return false;
    }
    let units = start[..start.len().min(128)].as_chunks::<2>().0;
    let mostly = |side: usize| units.iter().filter(|it| it[side] == 0 && it[1 - side] != 0).count() * 2 > units.len();
    // A header in Japanese has few zero bytes, but its line ends have.
    let has_wide_line_end = start.windows(3).any(|it| matches!(it, b"\r\0\n" | b"\0\n\0"));
    units.len() >= 3 && (mostly(0) || mostly(1)) || has_wide_line_end
}

/// The line and column, from 1, of what follows this text.
fn position_after(text: &str) -> (usize, usize) {
    let breaks = text.matches(['\r', '\n']).count() - text.matches("\r\n").count();
    (breaks + 1, text.chars().rev().take_while(|it| !matches!(it, '\r' | '\n')).count() + 1)
}
