use pwsh_syntax::{Token, TokenKind};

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
                TokenKind::Whitespace if ends_line(token) && !token.text().contains('`') => edits.replace(token, ""),
                TokenKind::LineComment | TokenKind::BlockComment => trim_lines(token, edits),
                _ => {}
            }
        }
    }
}

fn ends_line(token: Token<'_>) -> bool {
    token.next().is_none_or(|it| it.kind() == TokenKind::Newline)
}

fn trim_lines(comment: Token<'_>, edits: &mut Edits) {
    let mut start = comment.span().start;
    for line in comment.text().split(['\r', '\n']) {
        let kept = line.trim_end().len();
        if kept < line.len() {
            edits.replace(start + kept..start + line.len(), "");
        }
        start += line.len() + 1;
    }
}
