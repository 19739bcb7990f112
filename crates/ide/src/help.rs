//! Comment-based help, and the plain comments above a declaration.

use pwsh_syntax::ast::ScriptBody;
use pwsh_syntax::{Node, NodeKind, Token, TokenKind, name};
use rustc_hash::FxHashMap;

use crate::regions;

pub(crate) const KEYWORDS: [&str; 15] = [
    "SYNOPSIS",
    "DESCRIPTION",
    "PARAMETER",
    "EXAMPLE",
    "INPUTS",
    "OUTPUTS",
    "NOTES",
    "LINK",
    "COMPONENT",
    "ROLE",
    "FUNCTIONALITY",
    "FORWARDHELPTARGETNAME",
    "FORWARDHELPCATEGORY",
    "REMOTEHELPRUNSPACE",
    "EXTERNALHELP",
];

struct Section {
    keyword: &'static str,
    argument: String,
    text: String,
}

#[derive(Default)]
pub(crate) struct Help {
    sections: Vec<Section>,
    /// The place in `sections` of each `.PARAMETER`, by its folded name.
    parameters: FxHashMap<String, usize>,
}

impl Help {
    /// From where PowerShell looks: the start of the body, its end, or just above the function.
    pub(crate) fn of(body: ScriptBody<'_>) -> Help {
        let is_file = body.kind() == NodeKind::Script;
        let (first, last) = (body.first_token(), body.last_token());
        let (first, last) =
            if is_file { (first, last) } else { (first.and_then(Token::next), last.and_then(Token::previous)) };
        let mut at_start = runs(std::iter::successors(first, |it| it.next()));
        let mut at_end = runs(std::iter::successors(last, |it| it.previous())).into_iter().map(reversed).collect();
        // Help that stands just above a function is that function's.
        let next = body.first_child().filter(|it| it.kind() == NodeKind::Function);
        if next.is_some_and(|it| run_above(it, 1).is_some()) {
            at_start.pop();
        }
        at_start.append(&mut at_end);
        at_start.extend(body.parent().and_then(|it| run_above(it, 1)));
        at_start.iter().map(|it| Help::parse(&text_of(it))).find(|it| !it.is_empty()).unwrap_or_default()
    }

    fn parse(comment: &str) -> Help {
        let mut sections: Vec<Section> = Vec::new();
        for line in comment.lines() {
            let directive =
                line.trim().strip_prefix('.').map(|it| it.split_once(char::is_whitespace).unwrap_or((it, "")));
            let keyword = directive
                .and_then(|(word, rest)| Some((*KEYWORDS.iter().find(|it| it.eq_ignore_ascii_case(word))?, rest)));
            match (keyword, sections.last_mut()) {
                (Some((keyword, rest)), _) => {
                    sections.push(Section { keyword, argument: rest.trim().to_owned(), text: String::new() })
                }
                (None, Some(section)) => section.text.extend([line, "\n"]),
                (None, None) => {}
            }
        }
        let parameters = sections.iter().enumerate().rev().filter(|(_, section)| section.keyword == "PARAMETER");
        Help { parameters: parameters.map(|(at, it)| (name::fold(&it.argument).into_owned(), at)).collect(), sections }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.sections.is_empty()
    }

    /// The first section with this keyword.
    pub(crate) fn section(&self, keyword: &str) -> Option<String> {
        self.sections(keyword).next()
    }

    pub(crate) fn sections(&self, keyword: &str) -> impl Iterator<Item = String> {
        let sections = self.sections.iter().filter(move |it| it.keyword == keyword);
        sections.filter_map(|it| dedent(&it.text).or_else(|| dedent(&it.argument)))
    }

    /// Fills in what the comment lacks.
    pub(crate) fn add(&mut self, keyword: &'static str, text: Option<&str>) {
        if let Some(text) = text.filter(|_| self.section(keyword).is_none()) {
            self.sections.push(Section { keyword, argument: String::new(), text: text.to_owned() });
        }
    }

    pub(crate) fn parameter(&self, name: &str) -> Option<String> {
        dedent(&self.sections[*self.parameters.get(&*name::fold(name))?].text)
    }
}

/// The comment on the lines just above a node.
pub(crate) fn comment_above(node: Node<'_>) -> Option<String> {
    dedent(&text_of(&run_above(node, 0)?))
}

fn run_above(node: Node<'_>, most_blank_lines: usize) -> Option<Vec<Token<'_>>> {
    let before = std::iter::successors(node.first_token()?.previous(), |it| it.previous());
    let gap = before.clone().take_while(|it| it.kind().is_trivia() && !it.kind().is_comment());
    let is_near = gap.filter(|it| it.kind() == TokenKind::Newline).count() <= most_blank_lines + 1;
    let mut run = runs(before).into_iter().next().filter(|_| is_near)?;
    run.retain(|it| regions::starts_line(*it) && !regions::is_marker(*it));
    Some(reversed(run)).filter(|it| !it.is_empty())
}

/// The comments before the first solid token. Line comments that no blank line parts are one run.
fn runs<'t>(tokens: impl Iterator<Item = Token<'t>>) -> Vec<Vec<Token<'t>>> {
    let (mut runs, mut line_ends) = (Vec::<Vec<Token<'t>>>::new(), 0);
    for token in tokens.take_while(|it| it.kind().is_trivia()) {
        line_ends += usize::from(token.kind() == TokenKind::Newline);
        if token.kind().is_comment() {
            let goes_on = |run: &&mut Vec<Token<'t>>| {
                line_ends < 2 && [run[0], token].iter().all(|it| it.kind() == TokenKind::LineComment)
            };
            match runs.last_mut().filter(goes_on) {
                Some(run) => run.push(token),
                None => runs.push(vec![token]),
            }
            line_ends = 0;
        }
    }
    runs
}

fn reversed(mut run: Vec<Token<'_>>) -> Vec<Token<'_>> {
    run.reverse();
    run
}

fn text_of(run: &[Token<'_>]) -> String {
    let lines = run.iter().map(|comment| match comment.text().strip_prefix("<#") {
        Some(block) => block.strip_suffix("#>").unwrap_or(block),
        None => comment.text().trim_start_matches('#'),
    });
    lines.collect::<Vec<_>>().join("\n")
}

/// `None` if it is blank.
fn dedent(text: &str) -> Option<String> {
    let indent = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let common = text.lines().filter(|it| !it.trim().is_empty()).map(indent).min()?;
    let lines: Vec<_> = text.lines().map(|it| it.get(common..).unwrap_or_default().trim_end()).collect();
    Some(lines.join("\n").trim_matches('\n').to_owned())
}
