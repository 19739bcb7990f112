use pwsh_format::Aspects;
use pwsh_syntax::{NodeKind, Token, TokenKind, chars};

use crate::context::Context;
use crate::finding::Findings;
use crate::rule::{Runs, rule};

rule! {
    /// A backtick with only blanks after it.
    ///
    /// It looks as if the line goes on, but the backtick escapes the blank. The fix removes the blanks, and is
    /// automatic where the next line starts with a parameter.
    "PSMisleadingBacktick", Warning, runs: Runs::Always, fixes: Some(Aspects::CODE)
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    for backtick in memchr::memchr_iter(b'`', cx.text().as_bytes()) {
        let rest = cx.text()[backtick + 1..].trim_start_matches(chars::is_blank);
        let end = cx.text().len() - rest.len();
        if end > backtick + 1 && (rest.is_empty() || rest.starts_with(['\r', '\n'])) {
            let blanks =
                cx.document.tree.token_at((backtick as u32).into()).filter(|it| it.kind() == TokenKind::Whitespace);
            let next = blanks.and_then(Token::next).and_then(Token::next).map(|it| &cx.text()[it.start().into()..]);
            let goes_on = next.and_then(|it| chars::strip_dash(it.trim_start_matches(chars::is_blank)));
            let finding = found.add(backtick..end, "this backtick escapes a blank, so the line does not go on");
            finding.fix("Remove the blanks", backtick + 1..end, "").automatic_if(
                goes_on.is_some_and(|it| it.starts_with(char::is_uppercase)) && blanks.is_some_and(ends_command),
            );
        }
    }
}

fn ends_command(blanks: Token<'_>) -> bool {
    let last = blanks.previous().filter(|it| !it.kind().is_trivia());
    last.is_some_and(|last| {
        last.parent().self_and_ancestors().any(|it| it.kind() == NodeKind::Command && it.end() == last.end())
    })
}
