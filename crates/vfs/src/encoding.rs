//! Bytes to text and back. Encoding a decoded text gives the same bytes; line ends are never touched.

use std::borrow::Cow;
use std::fmt;

use pwsh_syntax::name::fold;
use rustc_hash::FxHashSet;

use crate::detect::Guess;
use crate::{Cause, CodePage};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Encoding {
    #[default]
    Utf8,
    Utf8Bom,
    Utf16Le,
    Utf16Be,
    Utf32Le,
    Utf32Be,
    CodePage(CodePage),
}

/// A decoded file. The text has no byte-order mark.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Source {
    pub text: String,
    pub encoding: Encoding,
    /// The other code pages that it may be in. Each gives the same tokens, but other letters.
    rivals: Vec<CodePage>,
    /// Whether new letters may be written though a rival would spell them otherwise.
    is_trusted: bool,
    /// The file, if encoding its text would give other bytes.
    model: Option<Vec<u8>>,
}

impl Source {
    /// `stated` is for bytes that have no byte-order mark and are not UTF-8.
    pub fn decode(mut bytes: Vec<u8>, stated: Option<CodePage>) -> Result<Self, Cause> {
        use Encoding::{Utf8, Utf8Bom, Utf16Be, Utf16Le, Utf32Be, Utf32Le};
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
                Err(error) => return Self::in_code_page(error.into_bytes(), stated),
            },
        };
        text.map(|text| Self { text, encoding, rivals: Vec::new(), is_trusted: true, model: None })
            .map_err(|it| malformed(encoding, &it))
    }

    fn in_code_page(bytes: Vec<u8>, stated: Option<CodePage>) -> Result<Self, Cause> {
        let mut is_trusted = true;
        let (page, text, rivals) = match stated {
            Some(page) => {
                (page, page.decode(&bytes).map_err(|it| malformed(Encoding::CodePage(page), &it))?, Vec::new())
            }
            None => {
                let guess = Guess::of(&bytes);
                let (page, tree) = &guess.readings[0];
                if let Some(other) = guess.conflict() {
                    return Err(Cause::UnknownCodePage(*page, other));
                }
                let rivals = guess.readings[1..].iter().map(|it| it.0);
                is_trusted = guess.is_western;
                (*page, tree.text().to_owned(), rivals.collect())
            }
        };
        let model = Some(bytes).filter(|it| page.encode(&text).as_ref() != Ok(it));
        Ok(Self { text, encoding: Encoding::CodePage(page), rivals, is_trusted, model })
    }

    /// The bytes of this file with another text. What the two texts share keeps its bytes.
    pub fn encode<'t>(&self, text: &'t str) -> Result<Cow<'t, [u8]>, Cause> {
        let Encoding::CodePage(page) = self.encoding else { return self.encoding.encode(text) };
        let bytes = self.model.as_ref().map_or_else(|| page.encode(text), |it| page.encode_like(it, text));
        let bytes = bytes.map_err(|at| does_not_fit(self.encoding, text, at))?;
        // An encoder takes `¥` for `\` in Shift_JIS.
        let (Ok(back) | Err(back)) = page.decode(&bytes);
        if back != text {
            let at = text.char_indices().zip(back.chars()).find(|((_, a), b)| a != b).map_or(0, |((at, _), _)| at);
            return Err(does_not_fit(self.encoding, text, at));
        }
        let known: FxHashSet<char> = self.text.chars().filter(|it| !it.is_ascii()).collect();
        let added: String = text.chars().filter(|it| !it.is_ascii() && !known.contains(it)).collect();
        match self.rivals.iter().find(|it| !self.is_trusted && it.encode(&added) != page.encode(&added)) {
            Some(other) => Err(Cause::UnknownCodePage(page, *other)),
            None => Ok(bytes.into()),
        }
    }

    /// Fails if a wrong guess may hide a name in it: its text lacks the name, but its bytes spell it in one of the code
    /// pages that it may be in, or in that of another file.
    pub fn check_for_hidden(&self, name: &str, other_file: Encoding) -> Result<(), Cause> {
        let (Encoding::CodePage(page), Ok(bytes)) = (self.encoding, self.encode(&self.text)) else { return Ok(()) };
        let of_other = if let Encoding::CodePage(it) = other_file { Some(it) } else { None };
        let holds = |text: &str| fold(text).contains(&*fold(name));
        let mut others = self.rivals.iter().copied().chain(of_other).filter(|_| !holds(&self.text));
        let hiding = others.find(|it| it.decode(&bytes).is_ok_and(|it| holds(&it)));
        hiding.map_or(Ok(()), |other| Err(Cause::UnknownCodePage(page, other)))
    }
}

fn malformed(encoding: Encoding, valid: &str) -> Cause {
    let (line, column) = position_after(valid);
    Cause::Malformed { encoding, line, column }
}

fn does_not_fit(encoding: Encoding, text: &str, at: usize) -> Cause {
    let (line, column) = position_after(&text[..at]);
    Cause::DoesNotFit { encoding, character: text[at..].chars().next().unwrap_or_default(), line, column }
}

impl Encoding {
    /// UTF-16 or UTF-32.
    pub fn is_wide(self) -> bool {
        !matches!(self, Self::Utf8 | Self::Utf8Bom | Self::CodePage(_))
    }

    fn mark(self) -> &'static [u8] {
        match self {
            Self::Utf8 | Self::CodePage(_) => b"",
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
            Self::CodePage(page) => bytes = page.encode(text).map_err(|at| does_not_fit(self, text, at))?,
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
            Self::CodePage(page) => return page.fmt(f),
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
