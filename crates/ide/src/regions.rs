//! `#region` and `#endregion` comments.

use pwsh_syntax::{TextRange, Token, TokenKind, Tree};

pub(crate) struct Region<'t> {
    pub(crate) title: &'t str,
    pub(crate) opening: TextRange,
    pub(crate) range: TextRange,
}

/// A marker with no partner makes none.
pub(crate) fn regions(tree: &Tree) -> Vec<Region<'_>> {
    let (mut open, mut closed) = (Vec::new(), Vec::new());
    for comment in tree.tokens().filter(|it| it.kind() == TokenKind::LineComment) {
        if let Some(title) = marker(comment, "region") {
            open.push((title, comment.range()));
        } else if let Some((title, opening)) = marker(comment, "endregion").and_then(|_| open.pop()) {
            closed.push(Region { title, opening, range: opening.cover(comment.range()) });
        }
    }
    closed
}

pub(crate) fn is_marker(comment: Token<'_>) -> bool {
    marker(comment, "region").or(marker(comment, "endregion")).is_some()
}

/// What follows the word.
fn marker<'t>(comment: Token<'t>, word: &str) -> Option<&'t str> {
    let (start, rest) = comment.text().strip_prefix('#')?.split_at_checked(word.len())?;
    (start.eq_ignore_ascii_case(word) && !rest.starts_with(char::is_alphanumeric) && starts_line(comment))
        .then(|| rest.trim())
}

pub(crate) fn starts_line(token: Token<'_>) -> bool {
    let mut before = std::iter::successors(token.previous(), |it| it.previous());
    before.find(|it| it.kind() != TokenKind::Whitespace).is_none_or(|it| it.kind() == TokenKind::Newline)
}
