//! Offsets to lines and columns, and back. Lines end at `\n`, `\r\n` and a lone `\r`, as in PowerShell and LSP.

use crate::{TextRange, TextSize};

/// Both count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct LineColumn {
    pub line: u32,
    pub column: u32,
}

/// What a column counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Utf8,
    Utf16,
    Char,
}

impl Unit {
    /// A character counts at its first byte, so the bytes need not be whole characters.
    fn count(self, bytes: &[u8]) -> u32 {
        let starting_from = |least: u8| bytes.iter().filter(|&&it| it >= least).count();
        let chars = || bytes.len() - (starting_from(0x80) - starting_from(0xc0));
        (match self {
            Self::Utf8 => bytes.len(),
            Self::Utf16 => chars() + starting_from(0xf0),
            Self::Char => chars(),
        }) as u32
    }
}

/// The bytes between two marks. Finding a column reads no more than twice this, however long the line is.
const STRIDE: usize = 256;

/// How much text stands before a multiple of `STRIDE`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Mark {
    chars: u32,
    utf16: u32,
}

/// It does not hold the text: give its methods the one that it was made from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LineIndex {
    starts: Box<[u32]>,
    /// Empty for ASCII, where every unit is a byte.
    marks: Box<[Mark]>,
}

impl LineIndex {
    pub fn new(text: &str) -> Self {
        let bytes = text.as_bytes();
        let ends = memchr::memchr2_iter(b'\n', b'\r', bytes)
            .filter(|&at| bytes[at] == b'\n' || bytes.get(at + 1) != Some(&b'\n'));
        let mut marks = Vec::new();
        if !text.is_ascii() {
            let mut next = Mark::default();
            marks.push(next);
            marks.extend(bytes.chunks_exact(STRIDE).map(|it| {
                let count = |unit: Unit| if it.is_ascii() { STRIDE as u32 } else { unit.count(it) };
                next = Mark { chars: next.chars + count(Unit::Char), utf16: next.utf16 + count(Unit::Utf16) };
                next
            }));
        }
        Self { starts: std::iter::once(0).chain(ends.map(|at| at as u32 + 1)).collect(), marks: marks.into() }
    }

    pub fn line_count(&self) -> u32 {
        self.starts.len() as u32
    }

    /// The line that holds an offset.
    pub fn line(&self, offset: TextSize) -> u32 {
        self.starts.partition_point(|&it| it <= offset.into()) as u32 - 1
    }

    pub fn line_start(&self, line: u32) -> Option<TextSize> {
        self.starts.get(line as usize).map(|&it| it.into())
    }

    /// A line without its end.
    pub fn line_range(&self, text: &str, line: u32) -> Option<TextRange> {
        let start = self.line_start(line)?;
        let end = self.line_start(line + 1).unwrap_or(TextSize::of(text));
        Some(TextRange::at(start, TextSize::of(text[TextRange::new(start, end)].trim_end_matches(['\r', '\n']))))
    }

    pub fn position(&self, text: &str, offset: TextSize, unit: Unit) -> LineColumn {
        let offset = text.floor_char_boundary(offset.into());
        let line = self.line((offset as u32).into());
        LineColumn { line, column: self.width(text, self.starts[line as usize] as usize, offset, unit) }
    }

    fn width(&self, text: &str, start: usize, end: usize, unit: Unit) -> u32 {
        let up_to = |offset: usize| {
            let mark = self.marks[offset / STRIDE];
            let marked = if unit == Unit::Char { mark.chars } else { mark.utf16 };
            marked + unit.count(&text.as_bytes()[offset - offset % STRIDE..offset])
        };
        match end - start {
            length if self.marks.is_empty() || unit == Unit::Utf8 => length as u32,
            ..STRIDE => unit.count(&text.as_bytes()[start..end]),
            _ => up_to(end) - up_to(start),
        }
    }

    /// A column past the line's end means that end, and one inside a character means its start.
    pub fn offset(&self, text: &str, position: LineColumn, unit: Unit) -> Option<TextSize> {
        let range = self.line_range(text, position.line)?;
        if self.marks.is_empty() {
            return Some(range.start() + range.len().min(position.column.into()));
        }
        let (start, mut low, mut high) = (range.start().into(), usize::from(range.start()), usize::from(range.end()));
        while low < high {
            let middle = high - (high - low) / 2;
            match self.width(text, start, middle, unit) <= position.column {
                true => low = middle,
                false => high = middle - 1,
            }
        }
        Some((text.floor_char_boundary(low) as u32).into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_line_counts_as_a_short_one_does() {
        let text = format!("é\r\n{}\nend", "aé€😀".repeat(200));
        let index = LineIndex::new(&text);
        for (offset, _) in text.char_indices().filter(|(offset, _)| (4..2004).contains(offset)) {
            let before = &text[4..offset];
            let widths = [before.len(), before.encode_utf16().count(), before.chars().count()];
            for (unit, column) in [Unit::Utf8, Unit::Utf16, Unit::Char].into_iter().zip(widths) {
                let (position, offset) = (LineColumn { line: 1, column: column as u32 }, TextSize::new(offset as u32));
                assert_eq!(index.position(&text, offset, unit), position);
                assert_eq!(index.offset(&text, position, unit), Some(offset));
            }
        }
        // Between the halves of a surrogate pair.
        assert_eq!(index.offset(&text, LineColumn { line: 1, column: 4 }, Unit::Utf16), Some(10.into()));
    }
}
