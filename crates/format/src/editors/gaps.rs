//! The blanks between two tokens.

use std::ops::Range;

use pwsh_syntax::{Token, TokenKind};

use crate::{Edits, Span};

/// The token before, blanks aside.
#[inline]
pub(super) fn before(token: Token<'_>) -> Option<Token<'_>> {
    std::iter::successors(token.previous(), |it| it.previous()).find(|it| it.kind() != TokenKind::Whitespace)
}

/// The token after, blanks aside.
#[inline]
pub(super) fn after(token: Token<'_>) -> Option<Token<'_>> {
    std::iter::successors(token.next(), |it| it.next()).find(|it| it.kind() != TokenKind::Whitespace)
}

/// The blanks before a token. The range is empty if there are none.
#[inline]
pub(super) fn gap_before(token: Token<'_>) -> Range<usize> {
    before(token).map_or(0, |it| it.end().into())..token.span().start
}

pub(super) fn is_newline(token: Option<Token<'_>>) -> bool {
    token.is_some_and(|it| it.kind() == TokenKind::Newline)
}

/// Ends the line before a token, and indents it so.
pub(super) fn break_before(token: Token<'_>, line_end: &str, indentation: &str, edits: &mut Edits) {
    // After a backtick the token starts a line already, and another line end would end the statement.
    if before(token).is_none_or(|it| it.kind() != TokenKind::LineContinuation) {
        edits.replace_with(gap_before(token), |text| text.extend([line_end, indentation]));
    }
}
