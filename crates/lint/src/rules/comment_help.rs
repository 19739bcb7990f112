use pwsh_settings::Kind;
use pwsh_syntax::ast::{Function, Parameter};
use pwsh_syntax::{TextRange, Token, TokenKind, chars, name};

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::{functions, is_one_of};
use crate::rule::{RuleOption, rule};

rule! {
    /// A function that `Export-ModuleMember` names, and that has no comment-based help.
    ///
    /// A quick fix offers to add an outline of it.
    ///
    /// As in PSScriptAnalyzer, an exported list counts only if commas separate its names.
    "PSProvideCommentHelp", Information, options: OPTIONS
}

const PLACEMENTS: &[&str] = &["before", "begin", "end"];

const OPTIONS: &[RuleOption] = &[
    RuleOption {
        name: "ExportedOnly",
        kind: Kind::Bool,
        default: "$true",
        description: "If off, every function needs help.",
    },
    RuleOption {
        name: "BlockComment",
        kind: Kind::Bool,
        default: "$true",
        description: "If off, the outline is made of `#` lines.",
    },
    RuleOption {
        name: "Placement",
        kind: Kind::Choice(PLACEMENTS),
        default: "'before'",
        description: "Where the outline goes: `before` the function, or at the `begin` or `end` of its body.",
    },
    RuleOption { name: "VSCodeSnippetCorrection", kind: Kind::Bool, default: "$false", description: "Has no effect." },
];

#[rustfmt::skip]
const KEYWORDS: &[&str] = &[
    "COMPONENT", "DESCRIPTION", "EXAMPLE", "EXTERNALHELP", "FORWARDHELPCATEGORY", "FORWARDHELPTARGETNAME",
    "FUNCTIONALITY", "INPUTS", "LINK", "NOTES", "OUTPUTS", "PARAMETER", "REMOTEHELPRUNSPACE", "ROLE", "SYNOPSIS",
];

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    let is_on = |option| cx.option(&RULE, option).is_none_or(|it| it.bool() == Ok(true));
    let exported = is_on("ExportedOnly").then(|| functions::exported(cx));
    for (function, name) in cx.functions() {
        let Some((open, close)) = function.body().and_then(|it| it.first_token().zip(it.last_token())) else {
            continue;
        };
        if exported.as_ref().is_some_and(|it| !it.contains(&*name::fold(name))) || has_help(function, open, close) {
            continue;
        }
        let placement = cx.option(&RULE, "Placement").and_then(|it| it.choice(PLACEMENTS).ok()).unwrap_or(0);
        let next_line = format!("{}{}", cx.script.line_end(), cx.script.indentation(function.start()));
        let outline = outline(function, is_on("BlockComment")).join(&next_line);
        let (offset, text) = match PLACEMENTS[placement] {
            "begin" => (open.end(), format!("{next_line}{outline}{next_line}")),
            "end" => (close.start(), format!("{next_line}{outline}{next_line}")),
            _ => (function.start(), outline + &next_line),
        };
        let finding = found.add(functions::name_range(function), format!("`{name}` has no comment-based help"));
        finding.suggest("Add an outline of the help", TextRange::empty(offset), text);
    }
}

fn outline(function: Function<'_>, is_block: bool) -> Vec<String> {
    let parameters =
        function.parameters().filter_map(Parameter::variable).map(|it| format!(".PARAMETER {}", it.name()));
    let lines =
        [".SYNOPSIS", ".DESCRIPTION"].map(String::from).into_iter().chain(parameters).chain([".EXAMPLE".into()]);
    if is_block {
        std::iter::once("<#".into()).chain(lines).chain(["#>".into()]).collect()
    } else {
        lines.map(|it| format!("# {it}")).collect()
    }
}

/// Help stands at the start or the end of the body, or at most one empty line above the function.
fn has_help(function: Function<'_>, open: Token<'_>, close: Token<'_>) -> bool {
    let trivia_before = |token| {
        std::iter::successors(Some(token), |it: &Token<'_>| it.previous())
            .skip(1)
            .take_while(|it| it.kind().is_trivia())
    };
    let in_order = |token| trivia_before(token).collect::<Vec<_>>().into_iter().rev();
    let at_start = std::iter::successors(open.next(), |it| it.next()).take_while(|it| it.kind().is_trivia());
    let above = function.first_token().filter(|&first| {
        trivia_before(first)
            .take_while(|it| !it.kind().is_comment())
            .filter(|it| it.kind() == TokenKind::Newline)
            .count()
            <= 2
    });
    blocks(at_start).iter().chain(&blocks(in_order(close))).any(|it| is_help(it))
        || above.and_then(|it| blocks(in_order(it)).pop()).is_some_and(|it| is_help(&it))
}

/// The lines of each run of comments that no empty line parts.
fn blocks<'t>(trivia: impl Iterator<Item = Token<'t>>) -> Vec<Vec<&'t str>> {
    let (mut blocks, mut line_ends) = (Vec::<Vec<&str>>::new(), 2);
    for token in trivia {
        line_ends += usize::from(token.kind() == TokenKind::Newline);
        if token.kind().is_comment() {
            if std::mem::take(&mut line_ends) >= 2 {
                blocks.push(Vec::new());
            }
            let text = token.text().trim_start_matches('<').trim_start_matches('#');
            let lines = text.strip_suffix("#>").unwrap_or(text).split(['\r', '\n']).map(str::trim);
            blocks.last_mut().into_iter().for_each(|block| block.extend(lines.clone().filter(|it| !it.is_empty())));
        }
    }
    blocks
}

/// PowerShell takes a comment for help if it starts with a keyword, and has none that it does not know.
fn is_help(lines: &[&str]) -> bool {
    fn keyword(line: &str) -> Option<&str> {
        let word = line.strip_prefix('.')?.split(char::is_whitespace).next()?;
        (!word.is_empty() && word.chars().all(chars::is_name_char)).then_some(word)
    }
    lines.first().is_some_and(|it| keyword(it).is_some())
        && lines.iter().filter_map(|it| keyword(it)).all(|it| is_one_of(it, KEYWORDS))
}
