//! Formatting for a text editor: a document, some of its lines, or what has just been typed.

use std::ops::Range;
use std::path::Path;

use pwsh_syntax::{Node, NodeKind, TextRange, TextSize, TokenKind, Tree};

use crate::meaning::first_difference;
use crate::{Error, Formatted, Formatter, TextEdit};

impl Formatter {
    /// The smallest edits that format the whole script.
    pub fn document_edits(&self, tree: &Tree, path: Option<&Path>) -> Result<Vec<TextEdit>, Error> {
        Ok(self.format_tree(tree.clone(), path)?.edits())
    }

    /// Those of the whole script's edits that lie within the lines of a range of bytes.
    pub fn range_edits(&self, tree: &Tree, path: Option<&Path>, range: Range<usize>) -> Result<Vec<TextEdit>, Error> {
        let lines = whole_lines(tree.text(), range);
        Ok(self.edits_within(&self.format_tree(tree.clone(), path)?, &[lines]))
    }

    /// Those of a result's edits that lie within one of these sorted ranges of the original.
    pub fn edits_within(&self, formatted: &Formatted, ranges: &[Range<usize>]) -> Vec<TextEdit> {
        let (tree, mut edits) = (formatted.original_tree(), formatted.edits());
        let all = edits.len();
        edits.retain(|edit| {
            ranges
                .get(ranges.partition_point(|it| it.end < edit.range.end))
                .is_some_and(|it| it.start <= edit.range.start)
        });
        // Only the whole has been checked, and a user's editor may have made edits that need each other.
        if (1..all).contains(&edits.len()) {
            let result = pwsh_syntax::parse(&TextEdit::apply(&edits, tree.text()));
            if first_difference(tree, &result, self.changes()).is_some() {
                edits.clear();
            }
        }
        edits
    }

    /// The edits after `typed`, with the cursor at `offset`. A `}` formats the statement that it closes, a line end
    /// the line that it ends with those that lead to it, and anything else its line. A script that cannot be formatted yet gets none.
    pub fn on_type_edits(&self, tree: &Tree, path: Option<&Path>, offset: usize, typed: char) -> Vec<TextEdit> {
        let before = &tree.text()[..tree.text().floor_char_boundary(offset)];
        let (cursor, is_line_end) = (TextSize::of(before), matches!(typed, '\n' | '\r'));
        if let Some(lines) = is_line_end.then(|| continued_lines(tree, cursor)).flatten() {
            return self.range_edits(tree, path, lines.into()).unwrap_or_default();
        }
        let token = tree.token_before(cursor);
        let range = match (typed, token) {
            ('\n' | '\r', _) => {
                let Some(end) = before.rfind(['\n', '\r']) else { return Vec::new() };
                let end = end - usize::from(before[..=end].ends_with("\r\n"));
                end..end
            }
            ('}', Some(brace)) if brace.kind() == TokenKind::RBrace => {
                let block = brace.parent();
                let mut closed = block.self_and_ancestors();
                let statement = closed.find(|it| it.parent().is_some_and(|it| it.kind().holds_statements()));
                statement.unwrap_or(block).start().into()..before.len()
            }
            _ => before.len()..before.len(),
        };
        self.range_edits(tree, path, range).unwrap_or_default()
    }
}

/// Without the last line's end. A selection that ends at the start of a line does not take in that line.
fn whole_lines(text: &str, range: Range<usize>) -> Range<usize> {
    let start = text.floor_char_boundary(range.start);
    let selected = &text[start..text.floor_char_boundary(range.end).max(start)];
    let selected = selected.strip_suffix("\r\n").or_else(|| selected.strip_suffix(['\n', '\r'])).unwrap_or(selected);
    let end = start + selected.len();
    text[..start].rfind(['\n', '\r']).map_or(0, |it| it + 1)
        ..text[end..].find(['\n', '\r']).map_or(text.len(), |it| end + it)
}

/// After Enter, with the cursor at `offset`: the pipeline, command or condition that the line above continues, up to
/// that line's end. Its earlier lines could not be formatted as they were typed, since the script did not parse then.
fn continued_lines(tree: &Tree, offset: TextSize) -> Option<TextRange> {
    let before = || std::iter::successors(tree.token_before(offset), |it| it.previous());
    let last = before().find(|it| !it.kind().is_trivia())?;
    let line_ends = |range: TextRange| tree.text()[range].matches('\n').count();
    if last.end() > offset || line_ends(TextRange::new(last.end(), offset)) != 1 {
        return None;
    }
    let can_continue = |node: &Node<'_>| match node.kind() {
        NodeKind::Pipeline | NodeKind::PipelineChain | NodeKind::Binary => true,
        NodeKind::Command => node.children().any(follows_backtick),
        _ => false,
    };
    let is_in_statement =
        |it: &Node<'_>| !it.kind().holds_statements() || it.end() == last.end() && it.parent().is_some();
    let outermost = last.parent().self_and_ancestors().take_while(is_in_statement).filter(can_continue).last()?;
    Some(TextRange::new(outermost.start(), last.end())).filter(|it| line_ends(*it) > 0)
}

fn follows_backtick(node: Node<'_>) -> bool {
    let before = std::iter::successors(node.first_token(), |it| it.previous()).skip(1);
    before.take_while(|it| it.kind().is_trivia()).any(|it| it.kind() == TokenKind::LineContinuation)
}

#[cfg(test)]
mod tests {
    use pwsh_syntax::parse;

    use super::*;

    #[test]
    fn enter_takes_in_the_lines_that_were_continued() {
        for (marked, wanted) in [
            ("1\na |\nb |\nc { 1 }\n‸", Some("a |\nb |\nc { 1 }")),
            ("if (1) {\na `\n-b\r\n  ‸\n}", Some("a `\n-b")),
            ("a |\nb {\nc\n‸}", None),
            ("a |\nb\n\n‸", None),
            ("function F {\n}\n‸", None),
        ] {
            let (offset, text) = (marked.find('‸').unwrap() as u32, marked.replace('‸', ""));
            assert_eq!(continued_lines(&parse(&text), offset.into()).map(|it| &text[it]), wanted);
        }
    }
}
