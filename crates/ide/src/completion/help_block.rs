//! `##`, alone on a line, becomes comment-based help for the function or script that it stands at.

use pwsh_syntax::ast::{Function, ScriptBody, View};
use pwsh_syntax::{NodeKind, TextSize, Token, TokenKind, Tree};

use super::snippets::{self, Snippet};
use super::{Completion, CompletionKind, Completions};
use crate::help::Help;
use crate::layout::Line;
use crate::regions::starts_line;

pub(super) fn complete(tree: &Tree, offset: TextSize) -> Option<Completions> {
    let hashes = tree.token_before(offset).filter(|it| it.kind() == TokenKind::LineComment && starts_line(*it))?;
    let range = pwsh_syntax::TextRange::at(hashes.start(), TextSize::of("##"));
    if hashes.text().trim_end() != "##" || range.end() != offset {
        return None;
    }
    let body = described(tree, hashes).filter(|it| Help::of(*it).is_empty())?;
    let names = body.parameters().filter_map(|it| Some(it.variable()?.name().into_owned()));
    // Such a name would end the comment, or the keyword's line.
    let parameters =
        names.filter(|it| !it.contains("#>") && !it.contains(['\r', '\n'])).map(|it| format!(".PARAMETER {it}"));
    let sections = [".SYNOPSIS", ".DESCRIPTION"].map(String::from).into_iter().chain(parameters);
    let sections: Vec<_> = sections.chain([".EXAMPLE".to_owned()]).collect();

    let fields: Vec<_> = (1..).zip(&sections).map(|(at, it)| format!("{}\n${at}\n", snippets::escape(it))).collect();
    let snippet = Snippet { detail: "Comment-based help", text: format!("<#\n{}#>", fields.join("\n")) };
    // An editor indents a snippet itself.
    let Line { indentation, ending, .. } = Line::at(tree.text(), offset);
    let plain: String = sections.iter().map(|it| format!("{indentation}{it}{ending}{ending}")).collect();
    let item = Completion::new(CompletionKind::Template, "##").detail(snippet.detail);
    let item = Completion { snippets: vec![snippet], ..item.text(format!("<#{ending}{plain}{indentation}#>")) };
    Some(Completions { range, items: vec![item], is_cut_short: false })
}

/// From where PowerShell looks for help: just above a function, or at the start or end of its body or of the script.
fn described<'t>(tree: &'t Tree, hashes: Token<'t>) -> Option<ScriptBody<'t>> {
    let after = std::iter::successors(hashes.next(), |it| it.next());
    let gap = after.clone().take_while(|it| it.kind().is_trivia());
    let is_near = gap.filter(|it| it.kind() == TokenKind::Newline).count() <= 2;
    let (previous, next) = (hashes.previous_solid(), after.into_iter().find(|it| !it.kind().is_trivia()));
    let below = next.and_then(|it| Function::cast(it.parent())).filter(|it| is_near && it.start() > hashes.start());
    let owner = |brace: Option<Token<'t>>, kind| {
        let body = brace.filter(|it| it.kind() == kind)?.parent();
        ScriptBody::cast(body).filter(|_| body.parent().is_some_and(|it| it.kind() == NodeKind::Function))
    };
    (below.and_then(Function::body))
        .or_else(|| owner(previous, TokenKind::LBrace))
        .or_else(|| owner(next, TokenKind::RBrace))
        .or_else(|| ScriptBody::cast(tree.root()).filter(|it| previous.is_none() && it.param_block().is_some()))
}
