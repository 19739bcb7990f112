mod structure;

use pwsh_settings::{IndentKind, IndentationOptions, PipelineIndentation, Steps, StyleOptions};
use pwsh_syntax::{NodeKind, TextSize, Token, TokenKind};

use super::gaps::{after, before, gap_before, is_newline};
use crate::{Aspects, Editor, EditorInfo, Edits, Script};

static INFO: EditorInfo =
    EditorInfo::new("PSUseConsistentIndentation", "Indents each line by the brackets and pipelines that it stands in.")
        .changes(Aspects::INDENTATION)
        .depends_on(Aspects::LINE_BREAKS.union(Aspects::SEMICOLONS));

pub(super) struct Indentation {
    pub(super) options: IndentationOptions,
    pub(super) style: StyleOptions,
}

impl Editor for Indentation {
    fn info(&self) -> &EditorInfo {
        &INFO
    }

    fn run(&self, script: &Script<'_>, edits: &mut Edits) {
        use TokenKind::*;
        if self.style.steps == Steps::Structure {
            return self.indent_by_structure(script, edits);
        }
        let counts_all = self.style.steps == Steps::EveryBracket;
        let resets = if counts_all { ends_of_steps(script) } else { Vec::new() };
        let mut brackets: Vec<Bracket> = Vec::new();
        // For each step that a pipeline has added, where that pipeline ends.
        let mut steps: Vec<TextSize> = Vec::new();
        // The brackets that indent, and those opened on this line and still open.
        let (mut depth, mut opened, mut previous) = (0_usize, 0_usize, Newline);
        for token in script.tokens().filter(|it| it.kind() != Whitespace) {
            let starts_line = matches!(previous, Newline | LineContinuation);
            let mut extra = starts_line.then_some(0);
            match token.kind() {
                Newline | LineContinuation => {
                    // Of the brackets that a line leaves open, only the last indents.
                    let count = if counts_all { opened } else { opened.min(1) };
                    for bracket in brackets.iter_mut().rev().take(count).filter(|it| **it == Bracket::Plain) {
                        *bracket = Bracket::Indents;
                        depth += 1;
                    }
                    (opened, extra) = (0, None);
                }
                LBrace | AtBrace | LParen | AtParen | DollarParen => {
                    let leads = token.kind() == LParen && previous == Newline && !is_newline(code_after(token));
                    brackets.push(if leads { Bracket::Leading } else { Bracket::Plain });
                    opened += 1;
                }
                RParen | RBrace => {
                    let bracket = brackets.pop();
                    depth -= usize::from(bracket == Some(Bracket::Indents));
                    extra = extra.filter(|_| !counts_all || bracket != Some(Bracket::Leading));
                    opened = opened.saturating_sub(1);
                }
                Pipe if starts_line => space_after_leading_pipe(token, edits),
                _ if !starts_line => {}
                _ if self.options.pipeline == PipelineIndentation::Untouched && line_before_ends_in(token, Pipe) => {
                    extra = None
                }
                _ => extra = Some(usize::from(previous == LineContinuation || continues_past_comment(token))),
            }
            if extra.is_some() || token.kind() == Pipe {
                while steps.pop_if(|end| *end <= token.start()).is_some() {}
            }
            if let Some(extra) = extra {
                self.indent(script, token, depth + steps.len() + extra, edits);
            }
            if token.kind() == Pipe {
                let reset = || resets.get(resets.partition_point(|it| *it <= token.start())).copied();
                let end = |own| if counts_all { reset().unwrap_or(u32::MAX.into()) } else { own };
                steps.extend(self.step_after(script, token).map(end));
            }
            previous = token.kind();
        }
    }
}

#[derive(PartialEq)]
enum Bracket {
    Plain,
    Indents,
    /// A `(` that starts a line and has code after it never indents.
    Leading,
}

impl Indentation {
    /// The end of the pipeline, if this pipe indents the rest of it.
    fn step_after(&self, script: &Script<'_>, pipe: Token<'_>) -> Option<TextSize> {
        code_after(pipe).filter(|it| matches!(it.kind(), TokenKind::Newline | TokenKind::LineContinuation))?;
        let pipeline = pipe.parent();
        let steps = match self.options.pipeline {
            PipelineIndentation::Every => true,
            PipelineIndentation::First => {
                let element = before(pipe)?.parent().self_and_ancestors().find(|it| it.parent() == Some(pipeline))?;
                let first = pipeline.first_child()?;
                element == first || script.on_one_line(first.end(), element.start())
            }
            PipelineIndentation::Flat | PipelineIndentation::Untouched => false,
        };
        steps.then(|| pipeline.end())
    }

    fn indent(&self, script: &Script<'_>, token: Token<'_>, level: usize, edits: &mut Edits) {
        let (blank, width) = match self.options.kind {
            IndentKind::Space => (b' ', level * usize::from(self.options.size)),
            IndentKind::Tab => (b'\t', level),
        };
        let gap = gap_before(token);
        let written = &script.text().as_bytes()[gap.clone()];
        if written.len() != width || !written.iter().fold(true, |same, &it| same & (it == blank)) {
            edits.replace_with(gap, |text| text.extend(std::iter::repeat_n(char::from(blank), width)));
        }
    }
}

/// Where 1.25 takes back the steps of all pipes so far: at the end of a pipeline whose elements start on several lines,
/// unless one around it ends on a later line. Sorted.
fn ends_of_steps(script: &Script<'_>) -> Vec<TextSize> {
    let (mut ends, mut outer_end) = (Vec::new(), TextSize::default());
    for pipeline in script.tree().nodes().filter(|it| it.kind() == NodeKind::Pipeline) {
        outer_end = outer_end.max(pipeline.end());
        let Some((first, last)) = pipeline.first_child().zip(pipeline.children().last()) else { continue };
        if !script.on_one_line(first.start(), last.start())
            && !script.on_one_line(first.end(), last.end())
            && script.on_one_line(pipeline.end(), outer_end)
        {
            ends.push(pipeline.end());
        }
    }
    ends.sort_unstable();
    ends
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
