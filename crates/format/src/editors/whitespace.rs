use std::cell::OnceCell;

use pwsh_settings::{AlignmentOptions, StyleOptions, WhitespaceOptions};
use pwsh_syntax::ast::{Command, View};
use pwsh_syntax::{Node, NodeKind, Token, TokenKind, chars};

use super::alignment::aligned_signs;
use super::gaps::{after, before, gap_before};
use crate::{Aspects, Editor, EditorInfo, Edits, Script};

static INFO: EditorInfo = EditorInfo::new(
    "PSUseConsistentWhitespace",
    "Puts one space around operators, pipes and braces, and after commas and keywords.",
)
.changes(Aspects::SPACING)
.depends_on(Aspects::LINE_BREAKS.union(Aspects::SEMICOLONS).union(Aspects::NEGATION));

pub(super) struct Whitespace {
    pub(super) options: WhitespaceOptions,
    /// Alignment, if it is on, owns the space before the `=` signs that it aligns.
    pub(super) aligned: Option<AlignmentOptions>,
    pub(super) style: StyleOptions,
}

impl Editor for Whitespace {
    fn info(&self) -> &EditorInfo {
        &INFO
    }

    fn run(&self, script: &Script<'_>, edits: &mut Edits) {
        let aligned = OnceCell::new();
        let is_aligned = |sign: Token<'_>| {
            let signs = || self.aligned.as_ref().map(|it| aligned_signs(script, it, self.style)).unwrap_or_default();
            sign.kind() == TokenKind::Assign && aligned.get_or_init(signs).binary_search(&sign.index()).is_ok()
        };
        let (mut left_kind, mut left_end) = (TokenKind::Newline, 0.into());
        for right in script.tokens().filter(|it| it.kind() != TokenKind::Whitespace) {
            let may_be_wrong = (is_spaced(left_kind)
                || is_spaced(right.kind())
                || matches!(left_kind, TokenKind::Keyword | TokenKind::Word | TokenKind::AtBrace))
                && !matches!(left_kind, TokenKind::Newline | TokenKind::LineContinuation)
                && u32::from(right.start() - left_end) != 1;
            (left_kind, left_end) = (right.kind(), right.end());
            if may_be_wrong
                && right.kind() != TokenKind::Newline
                && let Some(left) = before(right)
                && (self.wants_one_space(script, left, right)
                    || self.style.even_spacing
                        && (self.evens_out(left, right) || self.options.operator && is_aligned(left)))
                && !is_aligned(right)
            {
                let gap = &script.text()[gap_before(right)];
                if gap.chars().count() != 1 && !gap.contains('`') {
                    edits.replace(gap_before(right), " ");
                }
            }
        }
        if self.options.parameter {
            script.commands().for_each(|it| tighten_arguments(script, it, edits));
        }
    }
}

fn is_spaced(kind: TokenKind) -> bool {
    use TokenKind::*;
    matches!(kind, LBrace | RBrace | Pipe | Chain | Operator | Assign | Comma | Semicolon)
}

impl Whitespace {
    fn wants_one_space(&self, script: &Script<'_>, left: Token<'_>, right: Token<'_>) -> bool {
        use TokenKind::*;
        let options = &self.options;
        let at_pipe = if left.end() == right.start() { options.pipe } else { options.redundant_at_pipe };
        let after_left = match left.kind() {
            LBrace => options.inner_brace && !matches!(right.kind(), LineContinuation | RBrace),
            Pipe => at_pipe && right.kind() != LineContinuation,
            Comma | Semicolon => {
                options.separator && !right.kind().is_comment() && !joins_argument(script, left, right)
            }
            Keyword => {
                let takes_space = |it: &&str| left.is(it);
                options.open_paren
                    && right.kind() == LParen
                    && ["if", "elseif", "switch", "for", "foreach", "while"].iter().any(takes_space)
            }
            _ => self.is_spaced_operator(script, left),
        };
        let before_right = || match right.kind() {
            LBrace => {
                options.open_brace
                    && !matches!(left.kind(), LBrace | LParen | Access)
                    && left.text() != "."
                    && !is_attached(left, right)
            }
            RBrace => options.inner_brace && !matches!(left.kind(), LBrace | AtBrace),
            Pipe => at_pipe,
            _ => self.is_spaced_operator(script, right),
        };
        // The blanks after `--%` are part of the argument.
        after_left
            || left.kind() != Verbatim && left.text() != "--%" && before_right() && !ends_long_token(script, left)
    }

    /// The spaces that `Invoke-Formatter` forgets.
    fn evens_out(&self, left: Token<'_>, right: Token<'_>) -> bool {
        use TokenKind::*;
        match (left.kind(), right.kind()) {
            (_, LineContinuation) | (AtBrace, RBrace) => false,
            (AtBrace, _) => self.options.inner_brace,
            (RBrace, Keyword) => self.options.open_brace,
            (Keyword, LParen) => self.options.open_paren && left.is("until"),
            (Operator, _) => self.options.operator && left.text().ends_with(char::is_alphabetic),
            _ => false,
        }
    }

    fn is_spaced_operator(&self, script: &Script<'_>, token: Token<'_>) -> bool {
        self.options.operator
            && match token.kind() {
                TokenKind::Chain => true,
                // PowerShell reads the alias of `ForEach-Object` as an operator.
                TokenKind::Word => token.text() == "%" && before(token).is_some_and(|it| it.kind() == TokenKind::Pipe),
                TokenKind::Assign => {
                    let is_long_table = |table: Node<'_>| !script.on_one_line(table.start(), table.end());
                    let entry = || Some(token.parent()).filter(|it| it.kind() == NodeKind::Entry);
                    !(self.options.ignore_assignment_in_hashtable
                        && entry().and_then(Node::parent).is_some_and(is_long_table))
                }
                TokenKind::Operator if self.style.even_spacing => {
                    token.parent().kind() == NodeKind::Binary && can_be_binary(token)
                }
                TokenKind::Operator => {
                    let is_tight_prefix = before(token).is_some_and(|it| it.kind() == TokenKind::LParen)
                        && after(token).is_some_and(|it| it.kind() == TokenKind::Variable);
                    !is_tight_prefix && can_be_binary(token)
                }
                _ => false,
            }
    }
}

/// As in `Invoke-Formatter`, `-`, `+`, `-join` and `-split` are spaced even before a single operand.
fn can_be_binary(operator: Token<'_>) -> bool {
    match chars::strip_dash(operator.text()) {
        Some(rest) => {
            !(rest.eq_ignore_ascii_case("not") || rest.eq_ignore_ascii_case("bnot") || rest.starts_with(chars::is_dash))
        }
        None => !matches!(operator.text(), "!" | "++" | ".."),
    }
}

/// Whether a brace follows a member's name, as in `$list.Where{ }`.
fn is_attached(left: Token<'_>, brace: Token<'_>) -> bool {
    let is_argument =
        brace.parent().parent().is_some_and(|it| it.kind() == NodeKind::Arguments && it.start() == brace.start());
    is_argument || left.kind() == TokenKind::Word && left.previous().is_some_and(|it| it.kind() == TokenKind::Access)
}

/// A program gets `a,b` as one argument, and `a, b` as two.
fn joins_argument(script: &Script<'_>, comma: Token<'_>, right: Token<'_>) -> bool {
    if comma.kind() != TokenKind::Comma || comma.end() != right.start() {
        return false;
    }
    let list = Some(comma.parent()).filter(|it| it.kind() == NodeKind::ArrayLiteral);
    let owner = list.and_then(|it| it.ancestors().find(|it| it.kind() != NodeKind::CommandParameter));
    owner.and_then(Command::cast).is_some_and(|it| script.definitions().may_be_program(it))
}

/// `Invoke-Formatter` leaves the gap after a string or comment of several lines.
fn ends_long_token(script: &Script<'_>, left: Token<'_>) -> bool {
    let range = if left.kind() == TokenKind::StringPart { left.parent().range() } else { left.range() };
    !script.on_one_line(range.start(), range.end())
}

fn tighten_arguments(script: &Script<'_>, command: Command<'_>, edits: &mut Edits) {
    for first in command.children().skip(1).filter_map(Node::first_token) {
        let (gap, left) = (gap_before(first), before(first));
        let blanks = &script.text()[gap.clone()];
        if blanks.len() > 1
            && blanks.bytes().all(|it| matches!(it, b' ' | b'\t'))
            && first.kind() != TokenKind::Verbatim
            && left.is_some_and(|it| !matches!(it.kind(), TokenKind::Newline | TokenKind::LineContinuation))
        {
            edits.replace(gap.start + 1..gap.end, "");
        }
    }
}
