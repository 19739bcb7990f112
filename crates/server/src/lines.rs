//! Offsets to the client's positions, and back.

use lsp_types::{Position, Range, TextEdit};
use pwsh_syntax::{LineColumn, LineIndex, TextRange, TextSize, Unit};

#[derive(Clone, Copy)]
pub(crate) struct Lines<'a> {
    pub(crate) text: &'a str,
    pub(crate) index: &'a LineIndex,
    pub(crate) unit: Unit,
}

impl Lines<'_> {
    /// A position past the last line means the end of the text.
    pub(crate) fn offset(self, position: Position) -> TextSize {
        let position = LineColumn { line: position.line, column: position.character };
        self.index.offset(self.text, position, self.unit).unwrap_or(TextSize::of(self.text))
    }

    pub(crate) fn text_range(self, range: Range) -> TextRange {
        TextRange::empty(self.offset(range.start)).cover_offset(self.offset(range.end))
    }

    pub(crate) fn position(self, offset: TextSize) -> Position {
        let LineColumn { line, column } = self.index.position(self.text, offset, self.unit);
        Position { line, character: column }
    }

    pub(crate) fn range(self, range: TextRange) -> Range {
        Range { start: self.position(range.start()), end: self.position(range.end()) }
    }

    pub(crate) fn edit(self, range: TextRange, text: impl Into<String>) -> TextEdit {
        TextEdit { range: self.range(range), new_text: text.into() }
    }

    /// A position cannot stand between `\r` and `\n`, so an edit that ends there takes in the whole line end.
    pub(crate) fn format_edit(self, edit: pwsh_format::TextEdit) -> TextEdit {
        let pwsh_format::TextEdit { range: std::ops::Range { mut start, mut end }, mut text } = edit;
        let splits_line_end = |at: usize| self.text[..at].ends_with('\r') && self.text[at..].starts_with('\n');
        if splits_line_end(start) {
            start -= 1;
            text.insert(0, '\r');
        }
        if splits_line_end(end) {
            end += 1;
            text.push('\n');
        }
        self.edit(TextRange::new((start as u32).into(), (end as u32).into()), text)
    }
}
