//! Offsets as the lines and columns that are printed.

use pwsh_syntax::{LineIndex, TextSize, Unit};

/// A line and a column in characters, from 1.
pub(crate) type Position = (u32, u32);

/// Counts on from the last answer, so that many findings on one long line cost no more than the line.
pub(crate) struct Positions<'a> {
    text: &'a str,
    lines: &'a LineIndex,
    last: (usize, Position),
}

impl<'a> Positions<'a> {
    pub(crate) fn new(text: &'a str, lines: &'a LineIndex) -> Self {
        Self { text, lines, last: (0, (1, 1)) }
    }

    pub(crate) fn at(&mut self, offset: TextSize) -> Position {
        let (known, (line, column)) = self.last;
        let position = match self.text.get(known..offset.into()) {
            Some(between) if self.lines.line(offset) + 1 == line => (line, column + between.chars().count() as u32),
            _ => {
                let position = self.lines.position(self.text, offset, Unit::Char);
                (position.line + 1, position.column + 1)
            }
        };
        self.last = (offset.into(), position);
        position
    }
}
