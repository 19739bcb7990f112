//! Where a `# lint: ignore` comment can stand, so that it covers a line and the code means what it did.

use pwsh_syntax::{TextSize, Token, TokenKind, Tree};

use crate::layout::Line;

/// What to insert, and where, to ignore a rule on the line of an offset. A line inside a string may have no room.
pub fn ignore_comment(tree: &Tree, offset: TextSize, rule: &str) -> Option<(TextSize, String)> {
    let line = Line::at(tree.text(), offset);
    let (start, end) = (line.range.start(), line.range.end());
    let before = tree.token_before(start).filter(|_| start > 0.into());
    let follows = |kind| before.is_some_and(|it| it.kind() == kind && it.end() == start);
    let above = || {
        let is_free = follows(TokenKind::Newline) || before.is_none() && !line.text.starts_with("#!");
        is_free.then(|| (start, format!("{}# lint: ignore {rule}{}", line.indentation, line.ending)))
    };
    let behind = || {
        let ends_line = |it: Token<'_>| it.kind() == TokenKind::Newline && it.start() == end;
        let is_free = tree.token_at(end).filter(|it| it.end() > end).is_none_or(ends_line);
        let has_comment = tree.token_before(end).is_some_and(|it| it.kind() == TokenKind::LineComment);
        // All that follows `--%` goes to the program.
        (is_free && !has_comment && !line.text.contains("--%")).then(|| (end, format!(" # lint: ignore {rule}")))
    };
    let within = || {
        let code = start + TextSize::of(line.indentation);
        follows(TokenKind::LineContinuation).then(|| (code, format!("<# lint: ignore {rule} #> ")))
    };
    // Below comment-based help, it would become a part of that.
    let is_below_comment = before.and_then(Token::previous).is_some_and(|it| it.kind().is_comment());
    is_below_comment.then(behind).flatten().or_else(above).or_else(behind).or_else(within)
}
