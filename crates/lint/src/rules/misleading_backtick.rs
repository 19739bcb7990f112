use pwsh_format::Aspects;
use pwsh_syntax::{NodeKind, Token, TokenKind, chars};

use crate::context::Context;
use crate::finding::Findings;
use crate::rule::{Runs, rule};

rule! {
    /// A backtick with only spaces after it.
    ///
    /// It looks as if the line goes on, but the backtick escapes the space. The fix removes the spaces, and is
    /// automatic where the next line starts with a parameter.
    "PSMisleadingBacktick", Warning, runs: Runs::Always, fixes: Some(Aspects::CODE)
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    let text = cx.text();
    for backtick in memchr::memchr_iter(b'`', text.as_bytes()) {
        let rest = text[backtick + 1..].trim_start_matches(chars::is_blank);
        let end = text.len() - rest.len();
        if end > backtick + 1 && (rest.is_empty() || rest.starts_with(['\r', '\n'])) && !is_escaped(&text[..backtick]) {
            let blanks = cx.document.tree.token_at((backtick as u32).into());
            let is_plainly_meant = blanks
                .is_some_and(|it| it.kind() == TokenKind::Whitespace && ends_command(it) && precedes_parameter(it));
            let finding = found
                .add(backtick..end, "a space follows this backtick, so the command does not continue on the next line");
            finding.fix("Remove the whitespace", backtick + 1..end, "").automatic_if(is_plainly_meant);
        }
    }
}

fn is_escaped(before: &str) -> bool {
    before.bytes().rev().take_while(|&it| it == b'`').count() % 2 == 1
}

fn ends_command(blanks: Token<'_>) -> bool {
    let last = blanks.previous().filter(|it| !it.kind().is_trivia());
    last.is_some_and(|last| {
        last.parent().self_and_ancestors().any(|it| it.kind() == NodeKind::Command && it.end() == last.end())
    })
}

/// A line that starts with `-Name` fails as it stands, but one that starts with `-Not` or `-Join` is an expression.
fn precedes_parameter(blanks: Token<'_>) -> bool {
    let mut next_line = std::iter::successors(blanks.next(), |it| it.next()).skip(1);
    next_line.find(|it| it.kind() != TokenKind::Whitespace).is_some_and(|first| {
        first.kind() == TokenKind::Word
            && chars::strip_dash(first.text()).is_some_and(|it| it.starts_with(char::is_alphabetic))
    })
}
