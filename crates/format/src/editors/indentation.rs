use std::iter::Peekable;
use std::vec::IntoIter;

use pwsh_settings::{IndentKind, IndentationOptions, PipelineIndentation};
use pwsh_syntax::{Node, TextSize, Token, TokenKind};

use super::gaps::{after, before, gap_before, is_newline};
use crate::{Aspects, Editor, EditorInfo, Edits, Script};

static INFO: EditorInfo =
    EditorInfo::new("PSUseConsistentIndentation", "Indents each line by the brackets and pipelines that it stands in.")
        .changes(Aspects::INDENTATION)
        .depends_on(Aspects::LINE_BREAKS.union(Aspects::SEMICOLONS));

pub(super) struct Indentation(pub(super) IndentationOptions);

impl Editor for Indentation {
    fn info(&self) -> &EditorInfo {
        &INFO
    }

    fn run(&self, script: &Script<'_>, edits: &mut Edits) {
        use TokenKind::*;
        let mut pipelines = Pipelines::new(script, self.0.pipeline);
        // For each open parenthesis, whether it indents.
        let mut parentheses = Vec::new();
        let (mut depth, mut previous) = (0_usize, Newline);
        for token in script.tokens().filter(|it| it.kind() != Whitespace) {
            let starts_line = matches!(previous, Newline | LineContinuation);
            depth = depth.saturating_sub(pipelines.steps_ended_before(token));
            let mut level = Some(depth);
            match token.kind() {
                Newline | LineContinuation => level = None,
                LBrace | AtBrace => depth += 1,
                LParen | AtParen | DollarParen => {
                    // A `(` that starts a line and has code after it indents nothing, and its `)` stays where it is.
                    let indents = token.kind() != LParen || previous != Newline || is_newline(code_after(token));
                    parentheses.push(indents);
                    depth += usize::from(indents);
                }
                RParen if parentheses.pop() == Some(false) => level = None,
                RParen | RBrace => {
                    depth = depth.saturating_sub(1);
                    level = Some(depth);
                }
                Pipe => {
                    depth += usize::from(pipelines.steps_at(token));
                    if starts_line {
                        space_after_leading_pipe(token, edits);
                    }
                }
                _ if !starts_line => {}
                _ if self.0.pipeline == PipelineIndentation::Untouched && line_before_ends_in(token, Pipe) => {
                    level = None
                }
                _ => level = Some(depth + usize::from(previous == LineContinuation || continues_past_comment(token))),
            }
            if let Some(level) = level.filter(|_| starts_line) {
                self.indent(script, token, level, edits);
            }
            previous = token.kind();
        }
    }
}

impl Indentation {
    fn indent(&self, script: &Script<'_>, token: Token<'_>, level: usize, edits: &mut Edits) {
        let (blank, width) = match self.0.kind {
            IndentKind::Space => (b' ', level * usize::from(self.0.size)),
            IndentKind::Tab => (b'\t', level),
        };
        let gap = gap_before(token);
        let written = &script.text().as_bytes()[gap.clone()];
        if written.len() != width || !written.iter().fold(true, |same, &it| same & (it == blank)) {
            edits.replace_with(gap, |text| text.extend(std::iter::repeat_n(char::from(blank), width)));
        }
    }
}

fn code_after(token: Token<'_>) -> Option<Token<'_>> {
    std::iter::successors(after(token), |&it| after(it)).find(|it| !it.kind().is_comment())
}

/// Comments aside.
fn line_before_ends_in(first: Token<'_>, kind: TokenKind) -> bool {
    let mut line = std::iter::successors(before(first).and_then(before), |&it| before(it));
    line.find(|it| !it.kind().is_comment()).is_some_and(|it| it.kind() == kind)
}

/// Whether the line before holds only a comment, and the one before that ends in a backtick.
fn continues_past_comment(first: Token<'_>) -> bool {
    before(first).and_then(before).is_some_and(|it| it.kind().is_comment())
        && line_before_ends_in(first, TokenKind::LineContinuation)
}

fn space_after_leading_pipe(pipe: Token<'_>, edits: &mut Edits) {
    if let Some(next) = after(pipe).filter(|it| !it.kind().is_trivia()) {
        edits.replace(gap_before(next), " ");
    }
}

/// The steps that pipelines of several lines add. As in `Invoke-Formatter`, all steps taken so far end together, with
/// the next pipeline that is not inside one that goes on.
struct Pipelines {
    style: PipelineIndentation,
    /// Where the elements end that are the last on their pipeline's first line. Sorted.
    first_line_ends: Vec<TextSize>,
    ends: Peekable<IntoIter<TextSize>>,
    steps: usize,
}

impl Pipelines {
    fn new(script: &Script<'_>, style: PipelineIndentation) -> Self {
        let (mut first_line_ends, mut ends) = (Vec::new(), Vec::new());
        let mut enclosing: Vec<TextSize> = Vec::new();
        let is_long = |it: &Node<'_>| !script.on_one_line(it.start(), it.end());
        for pipeline in script.nodes(&script.outline().pipelines).filter(is_long) {
            let (Some(first), Some(last)) = (pipeline.first_child(), pipeline.children().skip(1).last()) else {
                continue;
            };
            let on_first_line =
                pipeline.children().skip(1).take_while(|it| script.on_one_line(first.end(), it.start()));
            first_line_ends.push(on_first_line.last().unwrap_or(first).end());

            enclosing.retain(|&end| end > pipeline.start());
            let is_outermost = enclosing.first().is_none_or(|&end| script.on_one_line(last.end(), end.max(last.end())))
                && enclosing.last() != Some(&pipeline.end());
            if is_outermost
                && !script.on_one_line(first.end(), last.end())
                && !script.on_one_line(first.start(), last.start())
            {
                ends.push(pipeline.end());
            }
            enclosing.push(pipeline.end());
        }
        first_line_ends.sort_unstable();
        ends.sort_unstable();
        Self { style, first_line_ends, ends: ends.into_iter().peekable(), steps: 0 }
    }

    fn steps_at(&mut self, pipe: Token<'_>) -> bool {
        let ends_line =
            code_after(pipe).is_some_and(|it| matches!(it.kind(), TokenKind::Newline | TokenKind::LineContinuation));
        let steps = ends_line
            && match self.style {
                PipelineIndentation::Every => true,
                PipelineIndentation::First => {
                    before(pipe).is_some_and(|it| self.first_line_ends.binary_search(&it.end()).is_ok())
                }
                PipelineIndentation::Flat | PipelineIndentation::Untouched => false,
            };
        self.steps += usize::from(steps);
        steps
    }

    #[inline]
    fn steps_ended_before(&mut self, token: Token<'_>) -> usize {
        match self.ends.next_if(|&end| end <= token.start()) {
            Some(_) => std::mem::take(&mut self.steps),
            None => 0,
        }
    }
}
