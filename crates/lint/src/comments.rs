//! `# lint: ignore RULE, RULE` and `# lint: ignore-file RULE`.

use std::cell::Cell;
use std::ops::Range;

use pwsh_format::{Script, Span};
use pwsh_syntax::{TextSize, Token, TokenKind, name};

use crate::selection::names_rule;

/// One rule that a comment names.
pub(crate) struct Ignore<'a> {
    pub(crate) rule: &'a str,
    pub(crate) place: Range<usize>,
    /// From 0. `None` stands for the whole file.
    pub(crate) line: Option<u32>,
    pub(crate) is_used: Cell<bool>,
}

#[derive(Default)]
pub(crate) struct Comments<'a> {
    /// Sorted by the line that they cover.
    pub(crate) ignores: Vec<Ignore<'a>>,
    /// The comments that start with `lint:` and say nothing that is understood, each with its first word.
    pub(crate) malformed: Vec<(Range<usize>, &'a str)>,
}

impl<'a> Comments<'a> {
    pub(crate) fn of(script: &Script<'a>) -> Self {
        let mut found = Self::default();
        // Most scripts have none, and this is quicker than a look at each comment.
        if ["int:", "INT:"].iter().all(|it| memchr::memmem::find(script.text().as_bytes(), it.as_bytes()).is_none()) {
            return found;
        }
        // From the end, so that comments on lines one above the other all cover the code below them.
        let mut below = None;
        for comment in script.tree().tokens().rev().filter(|it| it.kind().is_comment()) {
            let Some(directive) = directive(comment) else { continue };
            let mut line = script.lines().line(comment.start());
            if stands_alone(script, comment) {
                let covered =
                    below.filter(|&(first, _): &(u32, u32)| first == line + 1).map_or(line + 1, |(_, last)| last);
                below = Some((std::mem::replace(&mut line, covered), covered));
            }
            found.add(script.text(), comment, directive, line);
        }
        found.ignores.sort_by_key(|it| it.line);
        found
    }

    fn add(&mut self, text: &str, comment: Token<'a>, directive: &'a str, line: u32) {
        let (word, list) = directive.split_once(char::is_whitespace).unwrap_or((directive, ""));
        let line = match &*name::fold(word) {
            "ignore" if !list.is_empty() => Some(line),
            "ignore-file" if !list.is_empty() => None,
            _ => return self.malformed.push((comment.span(), word)),
        };
        for item in list.split(',').map(str::trim).filter(|it| !it.is_empty()) {
            let rule = item.split([' ', '\t', ':']).next().unwrap_or(item);
            let start = rule.as_ptr().addr() - text.as_ptr().addr();
            self.ignores.push(Ignore { rule, place: start..start + rule.len(), line, is_used: Cell::new(false) });
            // What follows the last name is a reason.
            if rule != item {
                break;
            }
        }
    }

    /// Whether a finding that starts here is ignored. The comments that do it count as used.
    pub(crate) fn cover(&self, script: &Script<'_>, rule: &str, start: TextSize) -> bool {
        if self.ignores.is_empty() {
            return false;
        }
        let on = |line| {
            let all = &self.ignores;
            &all[all.partition_point(|it| it.line < line)..all.partition_point(|it| it.line <= line)]
        };
        let near = on(None).iter().chain(on(Some(script.lines().line(start))));
        near.filter(|it| names_rule(it.rule, rule)).inspect(|it| it.is_used.set(true)).count() > 0
    }
}

/// What follows `lint:`. In a comment of several lines it is only prose.
fn directive(comment: Token<'_>) -> Option<&str> {
    let mut parts = comment.text().split('#').filter_map(|it| it.trim_start().split_once(':'));
    let (_, rest) = parts.find(|(word, _)| word.eq_ignore_ascii_case("lint"))?;
    (!comment.text().contains(['\r', '\n'])).then(|| rest.trim())
}

fn stands_alone(script: &Script<'_>, comment: Token<'_>) -> bool {
    let mut after = std::iter::successors(comment.next(), |it| it.next());
    script.line_start(comment.start()) + script.indentation(comment.start()).len() == comment.span().start
        && after.find(|it| it.kind() != TokenKind::Whitespace).is_none_or(|it| it.kind() == TokenKind::Newline)
}
