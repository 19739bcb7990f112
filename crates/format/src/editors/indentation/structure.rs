//! [`Steps::Structure`](pwsh_settings::Steps): a line's place follows from the line that it hangs on.

use pwsh_settings::{IndentKind, PipelineIndentation};
use pwsh_syntax::{Node, NodeKind, TextSize, Token, TokenKind, name};
use rustc_hash::FxHashSet;

use super::{Indentation, space_after_leading_pipe};
use crate::editors::gaps::{after, before, gap_before, is_newline};
use crate::{Edits, Script};

/// The level of the code from each offset on. It falls within a line where a bracket of an outer line closes.
#[derive(Default)]
struct Levels(Vec<(TextSize, usize)>);

impl Levels {
    fn at(&self, offset: TextSize) -> usize {
        self.0[..self.0.partition_point(|&(start, _)| start <= offset)].last().map_or(0, |&(_, level)| level)
    }

    fn last(&self) -> usize {
        self.0.last().map_or(0, |&(_, level)| level)
    }
}

impl Indentation {
    pub(super) fn indent_by_structure(&self, script: &Script<'_>, edits: &mut Edits) {
        use TokenKind::*;
        let regions = if self.style.indent_regions { paired_regions(script) } else { FxHashSet::default() };
        // The level of the line on which each open bracket or region stands.
        let (mut open, mut levels, mut previous) = (Vec::<usize>::new(), Levels::default(), Newline);
        // The code before, and that at or after the current token. Many comments may stand between the two.
        let (mut code_before, mut code) = (None, None::<Token<'_>>);
        for token in script.tokens().filter(|it| it.kind() != Whitespace) {
            let starts_line = matches!(std::mem::replace(&mut previous, token.kind()), Newline | LineContinuation);
            if matches!(token.kind(), Newline | LineContinuation) {
                continue;
            } else if !token.kind().is_comment() {
                code = Some(token);
            } else if code == code_before {
                code = token.next_solid();
            }
            let region = region_mark(token).filter(|_| regions.contains(&token.index()));
            let closed = if closes(token) || region == Some(false) { open.pop() } else { None };
            let inner = open.last().map_or(0, |it| it + 1);
            if starts_line {
                let wanted = closed.or_else(|| match code_before.zip(code).filter(|_| region.is_none()) {
                    Some((left, right)) => self.level_between(left, right, &levels, inner),
                    None => Some(inner),
                });
                match wanted {
                    Some(level) if token.kind() == BlockComment => self.shift_comment(script, token, level, edits),
                    Some(level) => self.indent(script, token, level, edits),
                    None => {}
                }
                if code == Some(token) || token.kind() == BlockComment && !is_newline(after(token)) {
                    levels.0.push((token.start(), wanted.unwrap_or_else(|| self.written_level(script, token))));
                }
                if token.kind() == Pipe {
                    space_after_leading_pipe(token, edits);
                }
            } else if let Some(level) = closed.filter(|it| *it < levels.last()) {
                levels.0.push((token.start(), level));
            }
            if opens(token) {
                open.push(levels.last());
            } else if region == Some(true) {
                open.push(inner);
            }
            if code == Some(token) {
                code_before = code;
            }
        }
    }

    /// The level of a line that starts between two tokens of code. `None` leaves it as it is.
    fn level_between(&self, left: Token<'_>, right: Token<'_>, levels: &Levels, inner: usize) -> Option<usize> {
        use NodeKind::*;
        let holds_both = |it: &Node<'_>| it.end() > right.start();
        let owner = left.parent().self_and_ancestors().find(holds_both).filter(|_| !closes(right) && !opens(left));
        let Some(owner) = owner else { return Some(inner) };
        let start = levels.at(owner.start());
        let starts_line = || owner.first_token().and_then(before).is_none_or(|it| it.kind().is_trivia());
        let is_statement = || owner.parent().is_some_and(|it| it.kind().holds_statements());
        let has_backtick = || before(right).is_some_and(|it| it.kind() == TokenKind::LineContinuation);
        let level = match owner.kind() {
            Pipeline => match self.options.pipeline {
                PipelineIndentation::First => start + 1,
                PipelineIndentation::Every => levels.last() + 1,
                PipelineIndentation::Flat => start,
                PipelineIndentation::Untouched => return None,
            },
            // Operands or items that start a line stand under each other.
            ArrayLiteral if starts_line() => start,
            Binary if starts_line() && !is_statement() => start,
            ArrayLiteral | Binary | Unary | Ternary | PipelineChain | Assignment | Member | Invoke => start + 1,
            Entry | NamedArgument | CommandParameter | Redirected | Return | Throw | Exit => start + 1,
            Command if right.kind() != TokenKind::LBrace || has_backtick() => start + 1,
            Parameter | Property | EnumMember if left.kind() == TokenKind::Assign => start + 1,
            Convert if has_backtick() => start + 1,
            // `{`, `else` and their like stand under the keyword, wherever that is.
            If | While | DoWhile | DoUntil | For | ForEach | Try | Catch | Finally | Command | Convert => start,
            Switch if right.parent() == owner => start,
            _ => inner,
        };
        Some(level.max(inner))
    }

    fn written_level(&self, script: &Script<'_>, token: Token<'_>) -> usize {
        let (written, size) = (&script.text()[gap_before(token)], usize::from(self.options.size).max(1));
        written.bytes().map(|it| if it == b'\t' { size } else { 1 }).sum::<usize>() / size
    }

    /// The later lines move with the first, unless one stands left of it.
    fn shift_comment(&self, script: &Script<'_>, comment: Token<'_>, level: usize, edits: &mut Edits) {
        let (gap, old) = (gap_before(comment), &script.text()[gap_before(comment)]);
        let new = match self.options.kind {
            IndentKind::Space => " ".repeat(level * usize::from(self.options.size)),
            IndentKind::Tab => "\t".repeat(level),
        };
        let lines = script.text()[gap.start..comment.end().into()].split_inclusive(['\r', '\n']);
        if old == new || !lines.clone().all(|it| it.starts_with(old) || it.trim().is_empty()) {
            return self.indent(script, comment, level, edits);
        }
        edits.replace_with(gap.start..comment.end().into(), |text| {
            for line in lines {
                text.extend(if line.trim().is_empty() { ["", line] } else { [&*new, &line[old.len()..]] });
            }
        });
    }
}

fn opens(token: Token<'_>) -> bool {
    use TokenKind::*;
    matches!(token.kind(), LBrace | AtBrace | LParen | AtParen | DollarParen | LBracket)
}

fn closes(token: Token<'_>) -> bool {
    matches!(token.kind(), TokenKind::RBrace | TokenKind::RParen | TokenKind::RBracket)
}

/// `true` for `#region`, and `false` for `#endregion`.
fn region_mark(token: Token<'_>) -> Option<bool> {
    let text = (token.kind() == TokenKind::LineComment).then(|| token.text())?;
    let word = text.split(char::is_whitespace).next()?;
    [true, false].into_iter().find(|&it| name::eq(word, if it { "#region" } else { "#endregion" }))
}

/// The token indexes of the marks that start a line, and have their partner inside the same brackets.
fn paired_regions(script: &Script<'_>) -> FxHashSet<u32> {
    let (mut paired, mut open, mut depth) = (FxHashSet::default(), Vec::new(), 0_usize);
    for token in script.tokens() {
        depth = (depth + usize::from(opens(token))).saturating_sub(closes(token).into());
        while open.pop_if(|(opened_at, _): &mut (usize, u32)| *opened_at > depth).is_some() {}
        match region_mark(token).filter(|_| before(token).is_none_or(|it| it.kind() == TokenKind::Newline)) {
            Some(true) => open.push((depth, token.index())),
            Some(false) => paired.extend(
                open.pop_if(|(opened_at, _)| *opened_at == depth)
                    .into_iter()
                    .flat_map(|(_, index)| [index, token.index()]),
            ),
            None => {}
        }
    }
    paired
}
