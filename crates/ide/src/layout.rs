//! Lines of text, for the features that insert or format some.

use pwsh_syntax::{Node, NodeKind, TextRange, TextSize, TokenKind, Tree};

pub(crate) struct Line<'t> {
    /// Without its ending.
    pub(crate) range: TextRange,
    pub(crate) text: &'t str,
    pub(crate) indentation: &'t str,
    /// That of the file.
    pub(crate) ending: &'static str,
}

impl<'t> Line<'t> {
    pub(crate) fn at(file: &'t str, offset: TextSize) -> Line<'t> {
        let (before, after) = file.split_at(offset.into());
        let start = before.rfind(['\r', '\n']).map_or(0, |it| it + 1);
        let text = &file[start..before.len() + after.find(['\r', '\n']).unwrap_or(after.len())];
        let is_crlf = file.find('\n').is_some_and(|it| file[..it].ends_with('\r'));
        Line {
            range: TextRange::at(TextSize::of(&file[..start]), TextSize::of(text)),
            text,
            indentation: &text[..text.len() - text.trim_start_matches([' ', '\t']).len()],
            ending: if is_crlf { "\r\n" } else { "\n" },
        }
    }
}

/// After Enter, with the cursor at `offset`: the pipeline, command or condition that the line above continues, up to
/// that line's end. Its earlier lines could not be formatted as they were typed, since the script did not parse then.
pub fn continued_lines(tree: &Tree, offset: TextSize) -> Option<TextRange> {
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
