//! Keywords and operators, and the words that mean something in a comment.

use pwsh_syntax::{NodeKind, TextSize, TokenKind, name};

use super::{Candidates, Completion, CompletionKind, Site, snippets};
use crate::help;

const STATEMENTS: &str = "if elseif else foreach for while do until switch try catch finally return break continue \
    throw exit function filter param begin process end clean dynamicparam class enum trap data using";
const OPERATORS: &str = "-eq -ne -gt -ge -lt -le -like -notlike -match -notmatch -contains -notcontains -in -notin \
    -replace -split -join -is -isnot -as -and -or -xor -not -f -band -bor -bxor -bnot -shl -shr -ceq -cne -cgt -cge \
    -clt -cle -clike -cnotlike -cmatch -cnotmatch -ccontains -cnotcontains -cin -cnotin -creplace -csplit";
const REQUIREMENTS: &str = "-Version -Modules -PSEdition -RunAsAdministrator";

fn items(kind: CompletionKind, words: &str) -> Vec<Completion> {
    words.split_whitespace().map(|it| Completion::new(kind, it)).collect()
}

pub(super) fn statements() -> Vec<Completion> {
    let keywords = items(CompletionKind::Keyword, STATEMENTS).into_iter();
    keywords
        .zip(1..)
        .map(|(it, rank)| Completion { snippets: snippets::of_keyword(&it.label), ..it.likely(0.05 / rank as f32) })
        .collect()
}

pub(super) fn operators(site: &Site<'_>) -> Candidates {
    let owner = site.token.parent();
    let items = match owner.kind() {
        NodeKind::Switch => items(CompletionKind::Parameter, "-Regex -Wildcard -Exact -CaseSensitive -File"),
        _ => items(CompletionKind::Operator, OPERATORS),
    };
    Some((site.token.start(), items))
}

/// Where a statement or a declaration takes only a few words.
pub(super) fn expected(site: &Site<'_>) -> Candidates {
    let before = site.token.previous_solid()?;
    let is_in_class = || {
        let mut around = site.token.parent().self_and_ancestors();
        let is_part = |kind| matches!(kind, NodeKind::Name | NodeKind::Method | NodeKind::Error);
        around.find(|it| !is_part(it.kind())).is_some_and(|it| it.kind() == NodeKind::Class)
    };
    let words = match before.kind() {
        TokenKind::Keyword if before.is("using") => "namespace module assembly",
        TokenKind::Variable if before.parent().parent()?.kind() == NodeKind::ForEach => "in",
        TokenKind::Keyword if before.is("class") => return None,
        TokenKind::Colon | TokenKind::Comma | TokenKind::LParen | TokenKind::RBracket => return None,
        _ if is_in_class() => "hidden static",
        _ => return None,
    };
    Some((site.token.start(), items(CompletionKind::Keyword, words)))
}

pub(super) fn in_comment(site: &Site<'_>) -> Candidates {
    let comment = site.typed_from(site.token.start());
    let line = comment.rsplit(['\n', '\r']).next()?;
    let word = line.rsplit([' ', '\t', '#']).next()?;
    let before = line.strip_suffix(word)?;
    let items = if word.starts_with('.') && before.trim_matches([' ', '\t', '<', '#']).is_empty() {
        help::KEYWORDS.iter().map(|it| Completion::new(CompletionKind::Keyword, format!(".{it}"))).collect()
    } else if word.starts_with('-') && name::starts_with(comment, "#requires ") {
        items(CompletionKind::Parameter, REQUIREMENTS)
    } else if before == "#" && !word.is_empty() && line == comment {
        items(CompletionKind::Keyword, "region endregion requires")
    } else {
        return None;
    };
    Some((site.offset - TextSize::of(word), items))
}
