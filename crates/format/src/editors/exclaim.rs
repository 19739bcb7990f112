use pwsh_syntax::{Token, TokenKind};

use crate::{Aspects, Editor, EditorInfo, Edits, Script};

static INFO: EditorInfo = EditorInfo::new("PSAvoidExclaimOperator", "Replaces `!` with `-not`.")
    .changes(Aspects::NEGATION)
    .depends_on(Aspects::SPACING);

pub(super) struct Exclaim;

impl Editor for Exclaim {
    fn info(&self) -> &EditorInfo {
        &INFO
    }

    fn run(&self, script: &Script<'_>, edits: &mut Edits) {
        let is_operator = |it: &Token<'_>| it.kind() == TokenKind::Operator;
        for mark in script.tree().tokens().filter(|it| is_operator(it) && it.text() == "!") {
            // `-!$a` must not become `--not $a`.
            let touches_operator = mark.previous().is_some_and(|it| is_operator(&it) && it.text() != "!");
            let touches_operand =
                mark.next().is_some_and(|it| !matches!(it.kind(), TokenKind::Whitespace | TokenKind::Newline));
            let space = |wanted| if wanted { " " } else { "" };
            edits.replace_with(mark, |text| text.extend([space(touches_operator), "-not", space(touches_operand)]));
        }
    }
}
