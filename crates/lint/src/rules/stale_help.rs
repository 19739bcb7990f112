use pwsh_syntax::ast::Function;
use pwsh_syntax::{Node, Token, TokenKind, name};

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::is_one_of;
use crate::rule::{Runs, rule};

rule! {
    /// A `.PARAMETER` in a function's help that names none of its parameters.
    ///
    /// `Get-Help` does not show that text. PSScriptAnalyzer has no such rule.
    "StaleHelp", Information, runs: Runs::Always
}

const KEYWORD: &str = ".PARAMETER";

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    for (function, function_name) in cx.functions() {
        let Some(body) = function.body().filter(|it| !it.named_blocks().any(|(keyword, _)| keyword.is("dynamicparam")))
        else {
            continue;
        };
        for line in help(function, *body)
            .flat_map(|it| it.text().lines())
            .map(str::trim_start)
            .filter(|it| name::starts_with(it, KEYWORD))
        {
            let mut words = line.split_whitespace();
            let (Some(written), None) =
                (words.next().filter(|it| it.len() == KEYWORD.len()).and(words.next()), words.next())
            else {
                continue;
            };
            let is_named = |it: pwsh_syntax::ast::Parameter<'_>| it.variable().is_some_and(|it| it.is(written));
            if !function.parameters().any(is_named)
                && pwsh_catalog::common_parameter(written).is_none()
                && !is_one_of(written, &["WhatIf", "Confirm", "First", "Skip", "IncludeTotalCount"])
            {
                let start = written.as_ptr().addr() - cx.text().as_ptr().addr();
                found
                    .add(start..start + written.len(), format!("`{function_name}` has no parameter `{written}`"))
                    .id(written);
            }
        }
    }
}

/// The block comments at the start of its body, or else on the line above it.
fn help<'t>(function: Function<'t>, body: Node<'t>) -> impl Iterator<Item = Token<'t>> {
    let is_help = |it: &Token<'_>| it.kind() == TokenKind::BlockComment;
    let inside = std::iter::successors(body.first_token().and_then(Token::next), |it| it.next())
        .take_while(|it| it.kind().is_trivia());
    let inside = inside.filter(is_help).find(|it| !it.next_solid().is_some_and(|it| it.is("function")));
    let before = std::iter::successors(function.first_token().and_then(Token::previous), |it| it.previous());
    let above = before
        .filter(|it| it.kind() != TokenKind::Whitespace)
        .take(2)
        .take_while(|it| it.kind().is_trivia())
        .find(is_help);
    inside.or(above.filter(|it| it.previous_solid().is_none_or(|it| it.kind() != TokenKind::LBrace))).into_iter()
}
