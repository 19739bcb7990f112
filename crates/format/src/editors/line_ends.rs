use pwsh_settings::Endings;
use pwsh_syntax::TokenKind;

use crate::{Aspects, Editor, EditorInfo, Edits, Script, Span};

pub(crate) const NAME: &str = "LineEnds";

static INFO: EditorInfo = EditorInfo::new(NAME, "Ends lines and the file as `.editorconfig` says, outside strings.")
    .changes(Aspects::LINE_BREAKS)
    .depends_on(Aspects::LAYOUT.union(Aspects::SEMICOLONS));

pub(super) struct LineEnds(pub(super) Endings);

impl Editor for LineEnds {
    fn info(&self) -> &EditorInfo {
        &INFO
    }

    fn run(&self, script: &Script<'_>, edits: &mut Edits) {
        let mut end = script.text().len();
        let last = script.tree().tokens().rev().find(|it| it.kind() != TokenKind::Newline);
        match (self.0.final_newline, last.map(|it| it.span().end)) {
            // After a backtick, a line end would continue the line.
            (Some(true), Some(last)) if last == end && !script.text().ends_with(['\r', '\n', '`']) => {
                edits.replace(end..end, self.0.line_end.unwrap_or_else(|| script.line_end()));
            }
            (Some(false), Some(last)) => edits.replace(last..std::mem::replace(&mut end, last), ""),
            _ => {}
        }
        let Some(line_end) = self.0.line_end else { return };
        for token in script.tokens().filter(|it| it.kind().is_trivia() && it.span().end <= end) {
            if token.text().contains(['\r', '\n']) && token.text() != line_end {
                edits.replace(token, &token.text().replace("\r\n", "\n").replace('\r', "\n").replace('\n', line_end));
            }
        }
    }
}
