use pwsh_settings::OpenBraceOptions;
use pwsh_syntax::{Token, TokenKind};

use super::gaps::{after, before, break_before, gap_before, is_newline};
use crate::outline::BraceKind;
use crate::{Aspects, Editor, EditorInfo, Edits, Script};

static INFO: EditorInfo =
    EditorInfo::new("PSPlaceOpenBrace", "Puts a statement's `{` on the line of its keyword, or on a line of its own.")
        .changes(Aspects::LINE_BREAKS)
        .depends_on(Aspects::LINE_BREAKS.union(Aspects::SEMICOLONS));

pub(super) struct OpenBrace {
    pub(super) options: OpenBraceOptions,
    /// Whether new lines will be indented. A good guess at that saves a round.
    pub(super) is_indented: bool,
}

impl Editor for OpenBrace {
    fn info(&self) -> &EditorInfo {
        &INFO
    }

    fn run(&self, script: &Script<'_>, edits: &mut Edits) {
        let line_end = script.line_end();
        for braces in script.outline().braces.iter().filter(|it| it.role == BraceKind::Syntax) {
            let Some((open, close)) = script.tree().token(braces.open).zip(script.tree().token(braces.close)) else {
                continue;
            };
            let is_placed = is_newline(before(open)) != self.options.on_same_line;
            let follower = after(open).filter(|&it| self.options.new_line_after && !is_newline(Some(it)));
            if is_placed && follower.is_none()
                || self.options.ignore_one_line_block && script.on_one_line(open.start(), close.start())
            {
                continue;
            }
            if !is_placed && self.options.on_same_line {
                // What follows the brace is looked at again once it has moved.
                pull_up(open, script, line_end, edits);
                continue;
            } else if !is_placed {
                break_before(open, line_end, script.indentation(open.start()), edits);
            }
            if let Some(follower) = follower {
                let blanks = &script.text()[gap_before(follower)];
                break_before(follower, line_end, if self.is_indented { "" } else { blanks }, edits);
            }
        }
    }
}

/// Moves the brace to the end of the code before it. Comments in between then follow it.
fn pull_up(open: Token<'_>, script: &Script<'_>, line_end: &str, edits: &mut Edits) {
    let Some(code) = open.previous_solid() else { return };
    let mut between = std::iter::successors(code.next(), |it| it.next()).take_while(|&it| it != open);
    if between.clone().any(|it| it.kind() == TokenKind::LineContinuation) {
        return;
    }
    let comments = between
        .find(|it| it.kind().is_comment())
        .map(|first| (first, between.filter(|it| it.kind().is_comment()).last()));
    edits.replace_with(code.end().into()..open.end().into(), |text| {
        text.push_str(" {");
        if let Some((first, last)) = comments {
            let last = last.unwrap_or(first);
            text.extend([" ", &script.text()[first.range().cover(last.range())]]);
            if last.kind() == TokenKind::LineComment && !is_newline(after(open)) {
                text.push_str(line_end);
            }
        }
    });
}
