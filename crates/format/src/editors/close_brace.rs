use pwsh_settings::{CloseBraceOptions, StyleOptions};
use pwsh_syntax::{NodeKind, Token, TokenKind};

use super::gaps::{after, before, break_before, gap_before, is_newline};
use crate::outline::BraceKind;
use crate::{Aspects, Editor, EditorInfo, Edits, Script};

static INFO: EditorInfo =
    EditorInfo::new("PSPlaceCloseBrace", "Puts `}` on a line of its own, and places the `else` or `catch` after it.")
        .changes(Aspects::LINE_BREAKS)
        .depends_on(Aspects::LINE_BREAKS.union(Aspects::SEMICOLONS));

pub(super) struct CloseBrace {
    pub(super) options: CloseBraceOptions,
    /// Whether new lines will be indented. A good guess at that saves a round.
    pub(super) is_indented: bool,
    pub(super) style: StyleOptions,
}

impl Editor for CloseBrace {
    fn info(&self) -> &EditorInfo {
        &INFO
    }

    fn run(&self, script: &Script<'_>, edits: &mut Edits) {
        let line_end = script.line_end();
        let starts_named_block = |it: Token<'_>| {
            self.style.places_every_keyword
                && it.kind() == TokenKind::Keyword
                && it.parent().kind() == NodeKind::NamedBlock
        };
        for braces in &script.outline().braces {
            let Some((open, close)) = script.tree().token(braces.open).zip(script.tree().token(braces.close)) else {
                continue;
            };
            let spares_one_line = braces.role == BraceKind::Table || self.options.ignore_one_line_block;
            if spares_one_line && script.on_one_line(open.start(), close.start()) {
                continue;
            }
            if self.options.no_empty_line_before {
                remove_empty_lines_before(close, script.indentation(open.start()), edits);
            }
            if braces.role == BraceKind::Value {
                continue;
            }
            if !is_newline(before(close)) {
                break_before(close, line_end, script.indentation(open.start()), edits);
            }
            if !self.options.new_line_after {
                cuddle_branch(close, self.style, edits);
            } else if let Some(branch) = after(close).filter(|&it| is_branch(it) || starts_named_block(it)) {
                let blanks = &script.text()[gap_before(branch)];
                break_before(
                    branch,
                    line_end,
                    if self.is_indented { script.indentation(close.start()) } else { blanks },
                    edits,
                );
            }
        }
    }
}

fn is_branch(token: Token<'_>) -> bool {
    token.kind() == TokenKind::Keyword && ["else", "elseif", "catch", "finally"].iter().any(|it| token.is(it))
}

fn remove_empty_lines_before(close: Token<'_>, indentation: &str, edits: &mut Edits) {
    let newlines = std::iter::successors(before(close), |&it| before(it)).take_while(|&it| is_newline(Some(it)));
    if let Some(first) = newlines.skip(1).last() {
        edits.replace(first.end().into()..close.start().into(), indentation);
    }
}

/// Joins `else` to the brace, unless a comment or, in most styles, an empty line stands between them.
fn cuddle_branch(close: Token<'_>, style: StyleOptions, edits: &mut Edits) {
    let reach = if style.places_every_keyword { usize::MAX } else { 2 };
    let next = std::iter::successors(after(close), |&it| after(it)).take(reach).find(|&it| !is_newline(Some(it)));
    if let Some(branch) = next.filter(|&it| is_branch(it))
        && (u32::from(branch.start() - close.end()) != 1 || is_newline(after(close)))
    {
        edits.replace(close.end().into()..branch.start().into(), " ");
    }
}
