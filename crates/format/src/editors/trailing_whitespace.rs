use pwsh_syntax::{Token, TokenKind};

use crate::script::NO_BREAK_SPACE;
use crate::{Aspects, Editor, EditorInfo, Edits, Script, Span};

static INFO: EditorInfo =
    EditorInfo::new("PSAvoidTrailingWhitespace", "Removes the blanks at the end of a line, outside strings.")
        .changes(Aspects::SPACING)
        .depends_on(Aspects::LINE_BREAKS.union(Aspects::SEMICOLONS));

pub(super) struct TrailingWhitespace;

impl Editor for TrailingWhitespace {
    fn info(&self) -> &EditorInfo {
        &INFO
    }

    fn run(&self, script: &Script<'_>, edits: &mut Edits) {
        for token in script.tokens() {
            match token.kind() {
                // Trimmed, an escaped blank would become a line continuation.
                TokenKind::Whitespace if ends_line(token) && !token.text().contains('`') => trim_lines(token, edits),
                TokenKind::LineComment | TokenKind::BlockComment => trim_lines(token, edits),
                _ => {}
            }
        }
    }
}

fn ends_line(token: Token<'_>) -> bool {
    token.next().is_none_or(|it| it.kind() == TokenKind::Newline)
}

fn trim_lines(token: Token<'_>, edits: &mut Edits) {
    let mut start = token.span().start;
    for line in token.text().split(['\r', '\n']) {
        let kept = line.trim_end_matches(|it: char| it.is_whitespace() && it != NO_BREAK_SPACE).len();
        if kept < line.len() {
            edits.replace(start + kept..start + line.len(), "");
        }
        start += line.len() + 1;
    }
}
