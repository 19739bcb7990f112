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
    fn width(self, c: char) -> u32 {
        match self {
            Self::Utf8 => c.len_utf8() as u32,
            Self::Utf16 => c.len_utf16() as u32,
            Self::Char => 1,
        }
    }
}

/// It does not hold the text: give its methods the one that it was made from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LineIndex {
    starts: Box<[u32]>,
    is_ascii: bool,
}

impl LineIndex {
    pub fn new(text: &str) -> Self {
        let bytes = text.as_bytes();
        let ends = memchr::memchr2_iter(b'\n', b'\r', bytes)
            .filter(|&at| bytes[at] == b'\n' || bytes.get(at + 1) != Some(&b'\n'));
        Self { starts: std::iter::once(0).chain(ends.map(|at| at as u32 + 1)).collect(), is_ascii: text.is_ascii() }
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
        let before = &text[self.starts[line as usize] as usize..offset];
        let column = if self.is_ascii || unit == Unit::Utf8 || before.is_ascii() {
            before.len() as u32
        } else {
            before.chars().map(|it| unit.width(it)).sum()
        };
        LineColumn { line, column }
    }

    /// A column past the line's end means that end, and one inside a character means its start.
    pub fn offset(&self, text: &str, position: LineColumn, unit: Unit) -> Option<TextSize> {
        let range = self.line_range(text, position.line)?;
        if self.is_ascii {
            return Some(range.start() + range.len().min(position.column.into()));
        }
        let mut column = 0;
        let before = text[range].chars().take_while(|&it| {
            column += unit.width(it);
            column <= position.column
        });
        Some(range.start() + before.map(TextSize::of).sum::<TextSize>())
    }
}
