//! Keeps a half-typed statement from swallowing the rest of the file.
//!
//! An open quote or bracket runs on until something happens to close it, and the grammar cannot tell. Indentation can.
//! After an error, a statement that runs past where its indentation ends it is parsed again with a fence there, and
//! the fence is kept if fewer errors remain outside it. Valid text is parsed once, whatever its layout.

use std::sync::Arc;

use crate::parser::{self, Fence};
use crate::{Node, NodeKind, TextSize, TokenKind, Tree};

const MAX_ATTEMPTS: usize = 12;
/// Attempts are fewer for a large file, so that they read no more than this in all.
const MAX_BYTES: usize = 32 << 20;

pub(crate) fn parse_and_repair(text: Arc<str>) -> Tree {
    let mut best = parser::parse(&text, &[]);
    let mut fences = Vec::new();
    let mut attempts = MAX_ATTEMPTS.min(MAX_BYTES / text.len().max(1));
    let mut unrepaired = 0;
    while let Some(&error) = best.unfenced_errors.get(unrepaired).filter(|_| attempts > 0) {
        let mut candidates = overruns(&best.tree, error);
        candidates.retain(|it| !fences.contains(it));
        attempts -= usize::from(candidates.is_empty());
        let better = candidates.into_iter().take(attempts.min(4)).find_map(|fence| {
            attempts -= 1;
            let attempt = parser::parse(&text, &[&fences[..], &[fence]].concat());
            let helps = attempt.unfenced_errors.len() < best.unfenced_errors.len()
                || attempt.tree.errors.len() <= best.tree.errors.len()
                    && attempt.unfenced_errors.get(unrepaired) > Some(&error);
            (helps && !attempt.tree.errors.is_empty()).then_some((fence, attempt))
        });
        match better {
            Some((fence, attempt)) => {
                fences.push(fence);
                best = attempt;
            }
            None => unrepaired += 1,
        }
    }
    best.tree
}

/// The statements before an error that run past their indentation, those that do so earliest first.
fn overruns(tree: &Tree, error: usize) -> Vec<Fence> {
    let Some(outermost) = tree.root().children().take_while(|it| usize::from(it.start()) <= error).last() else {
        return Vec::new();
    };
    let mut budget = 16 * tree.text().len();
    let statements = outermost.descendants().take_while(|it| usize::from(it.start()) <= error).filter(|it| {
        matches!(
            it.kind(),
            NodeKind::Parameter | NodeKind::Property | NodeKind::Method | NodeKind::EnumMember | NodeKind::SwitchClause
        ) || it.parent().is_some_and(|it| it.kind().holds_statements())
    });
    let mut fences: Vec<_> = statements
        .filter_map(|it| fence_of(it, &mut budget))
        .filter(|it| it.end <= error || error == usize::from(outermost.start()))
        .collect();
    fences.sort_by_key(|it| (it.end, std::cmp::Reverse(it.start)));
    fences
}

/// Where indentation ends a statement, if that is before the parser did.
fn fence_of(statement: Node<'_>, budget: &mut usize) -> Option<Fence> {
    let (tree, start) = (statement.tree(), usize::from(statement.start()));
    let text = tree.text();
    let before = text[..start].trim_end_matches([' ', '\t']);
    if !(before.is_empty() || before.ends_with(['\n', '\r'])) {
        return None;
    }
    let indent = width(&text[before.len()..start]);
    let (mut previous, mut end, mut next) = ("", start, start);
    for line in text[start..].split_inclusive(['\n', '\r']) {
        let (line_start, code) = (next, line.trim());
        next += line.len();
        *budget = budget.checked_sub(line.len())?;
        if line_start >= statement.end().into() {
            return None;
        } else if code.is_empty() {
            continue;
        }
        let depth = width(&line[..line.len() - line.trim_start().len()]);
        let ends_it = depth < indent || depth == indent && !continues(previous, code);
        if line_start > start && ends_it && !code.starts_with('#') && !is_in_closed_text(tree, line_start) {
            return Some(Fence { start, end });
        }
        (previous, end) = (code, line_start + line.trim_end_matches(['\n', '\r']).len());
    }
    None
}

fn width(indentation: &str) -> usize {
    indentation.chars().map(|it| if it == '\t' { 4 } else { 1 }).sum()
}

/// Whether a line belongs to the statement above it, though it is indented no further.
fn continues(previous: &str, line: &str) -> bool {
    let word = line.split(|it: char| !it.is_alphabetic()).next().unwrap_or_default();
    line.starts_with(['{', '}', '(', ')', '|'])
        || previous.ends_with('`')
        || previous.starts_with('[') && previous.ends_with(']')
        || ["else", "elseif", "catch", "finally", "until"].iter().any(|it| word.eq_ignore_ascii_case(it))
}

/// Lines of a here-string or a block comment say nothing by their indentation.
fn is_in_closed_text(tree: &Tree, offset: usize) -> bool {
    let offset = TextSize::new(offset as u32);
    let Some(token) = tree.token_at(offset) else { return false };
    if token.kind() == TokenKind::BlockComment {
        return token.text().ends_with("#>");
    }
    let string = token
        .parent()
        .self_and_ancestors()
        .take(2)
        .find(|it| matches!(it.kind(), NodeKind::String | NodeKind::ExpandableString));
    string.is_some_and(|it| it.start() < offset && it.text().starts_with('@') && it.text().ends_with('@'))
}
