use pwsh_syntax::{NodeKind, Token, TokenKind};

use super::gaps::{after, before};
use crate::{Aspects, Editor, EditorInfo, Edits, Script};

static INFO: EditorInfo = EditorInfo::new("PSAvoidSemicolonsAsLineTerminators", "Removes a `;` that ends a line.")
    .changes(Aspects::SEMICOLONS)
    .depends_on(Aspects::LINE_BREAKS);

pub(super) struct Semicolons;

impl Editor for Semicolons {
    fn info(&self) -> &EditorInfo {
        &INFO
    }

    fn run(&self, script: &Script<'_>, edits: &mut Edits) {
        let is_semicolon = |it: &Token<'_>| it.kind() == TokenKind::Semicolon;
        for last in script.tokens().filter(is_semicolon) {
            if after(last).is_none_or(|it| it.kind() == TokenKind::Newline) {
                let run = std::iter::successors(Some(last), |&it| before(it)).take_while(is_semicolon);
                let first = run.last().unwrap_or(last);
                if !is_needed(first, last) {
                    edits.replace(first.range().cover(last.range()), "");
                }
            }
        }
    }
}

/// Whether a line end alone would not end what comes before these semicolons.
fn is_needed(first: Token<'_>, last: Token<'_>) -> bool {
    let (previous, next) = (first.previous_solid(), last.next_solid());
    if last.parent().kind() == NodeKind::For {
        let marks_empty_part = |it: Token<'_>| matches!(it.kind(), TokenKind::LParen | TokenKind::Semicolon);
        return first != last
            || previous.is_some_and(marks_empty_part)
            || next.is_some_and(|it| it.kind() == TokenKind::Semicolon);
    }
    let (Some(previous), Some(next)) = (previous, next) else { return false };
    let is_one_of = |words: &[&str]| words.iter().any(|it| next.is(it));
    match previous.kind() {
        TokenKind::RBrace => is_one_of(&["else", "elseif", "catch", "finally"]),
        // A type would become an attribute of the declaration.
        TokenKind::RBracket => {
            is_one_of(&["param", "class", "enum", "configuration", "["])
                && previous.parent().kind() == NodeKind::TypeExpression
        }
        // Without its parentheses, `param` is a command.
        TokenKind::Word if previous.is("param") => next.kind() == TokenKind::LParen,
        _ => next.kind() == TokenKind::LBrace && previous.parent().kind() == NodeKind::String,
    }
}
