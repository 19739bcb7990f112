//! The steps by which a selection grows.

use pwsh_syntax::ast::{StringLiteral, Variable, View};
use pwsh_syntax::{Node, TextRange, TextSize, TokenKind, Tree};

/// From the innermost to the whole file. Each holds the offset and the step before it.
pub fn selection_steps(tree: &Tree, offset: TextSize) -> Vec<TextRange> {
    let token = crate::cursor::token_at(tree, offset).or(tree.token_before(offset));
    let start =
        token.filter(|it| !matches!(it.kind(), TokenKind::Whitespace | TokenKind::Newline)).map(|it| it.range());
    let nodes = token.map_or(tree.root(), |it| it.parent()).self_and_ancestors();
    let mut candidates: Vec<_> =
        start.into_iter().chain(nodes.flat_map(|it| inside(it).into_iter().chain([it.range()]))).collect();
    candidates.sort_by_key(|it| it.len());
    let mut steps: Vec<TextRange> = Vec::new();
    for range in candidates.into_iter().filter(|it| it.contains_inclusive(offset)) {
        if steps.last().is_none_or(|last| range != *last && range.contains_range(*last)) {
            steps.push(range);
        }
    }
    steps
}

/// A name without its sigil, a string without its quotes, or what stands between brackets.
fn inside(node: Node<'_>) -> Option<TextRange> {
    if let Some(variable) = Variable::cast(node) {
        return Some(variable.name_range());
    } else if let Some(string) = StringLiteral::cast(node) {
        return Some(string.content_range());
    }
    node.parent()?;
    let close = node.own_tokens().last().filter(|it| matches!(it.kind(), TokenKind::RBrace | TokenKind::RParen))?;
    let open = node.own_tokens().filter(|it| it.text().ends_with(['{', '('])).last()?;
    let (first, last) = (open.next_solid()?, close.previous_solid()?);
    (first.start() < last.end()).then(|| TextRange::new(first.start(), last.end()))
}
