//! The tree of a changed text, from the tree of the text before.
//!
//! The parser carries nothing from one top-level statement to the next, and none looks further ahead than the keyword
//! of a function. So it starts again at the last function before the change, and stops at the first one after it.

use std::sync::Arc;

use crate::tree::{RawNode, RawToken};
use crate::{Node, NodeKind, TextRange, TextSize, TokenKind, Tree, parser, validate};

/// What lies between the start and the end that two texts have in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Difference {
    pub old: TextRange,
    pub new: TextRange,
}

impl Difference {
    pub fn between(old: &str, new: &str) -> Self {
        const BLOCK: usize = 1024;
        let (a, b) = (old.as_bytes(), new.as_bytes());
        let blocks = BLOCK * a.chunks_exact(BLOCK).zip(b.chunks_exact(BLOCK)).take_while(|(a, b)| a == b).count();
        let bytes = a[blocks..].iter().zip(&b[blocks..]).take_while(|(a, b)| a == b).count();
        let start = old.floor_char_boundary(blocks + bytes);
        let (a, b) = (&a[start..], &b[start..]);
        let blocks = BLOCK * a.rchunks_exact(BLOCK).zip(b.rchunks_exact(BLOCK)).take_while(|(a, b)| a == b).count();
        let bytes = a.iter().rev().zip(b.iter().rev()).skip(blocks).take_while(|(a, b)| a == b).count();
        let rest = old.len() - old.ceil_char_boundary(old.len() - blocks - bytes);
        let range = |text: &str| TextRange::new((start as u32).into(), ((text.len() - rest) as u32).into());
        Self { old: range(old), new: range(new) }
    }

    /// Where an offset at or after the old range's end is in the new text.
    pub fn moved(self, offset: TextSize) -> TextSize {
        offset - self.old.end() + self.new.end()
    }
}

/// What [`parse_shared`](crate::parse_shared) gives, with less work. `None` if either text has an error, or if the
/// change does not follow the start of a top-level function.
pub fn reparse(old: &Tree, text: &Arc<str>) -> Option<Tree> {
    if !old.errors.is_empty() || u32::try_from(text.len()).is_err() {
        return None;
    }
    let change = Difference::between(old.text(), text);
    let keyword = |it: Node<'_>| Some(it.first_token().filter(|it| it.kind() == TokenKind::Keyword)?.end());
    let mut functions = old.root().children().filter(|&it| it.kind() == NodeKind::Function && keyword(it).is_some());
    let first = functions.clone().take_while(|&it| keyword(it) < Some(change.old.start())).last()?;
    let kept = functions.find(|it| it.start() > change.old.end());
    let end = TextSize::of(&**text);
    let rest =
        kept.map_or(TextRange::empty(end), |it| TextRange::new(change.moved(it.start()), change.moved(it.end())));
    let (tokens, nodes) = parser::parse_statements(&text[..rest.end().into()], first.start(), rest.start())?;

    let (token_base, node_base) = (first.token_range().start, first.index());
    let (kept_token, kept_node) =
        kept.map_or((old.token_count(), old.nodes.len() as u32), |it| (it.token_range().start, it.index()));
    // The new nodes stand below a root of their own, which is left out.
    let (token_end, node_end) = (token_base + tokens.len() as u32, node_base + nodes.len() as u32 - 1);
    let mut tree = Tree {
        text: text.clone(),
        tokens: Vec::with_capacity(token_end as usize + old.tokens.len() - kept_token as usize),
        nodes: Vec::with_capacity(node_end as usize + old.nodes.len() - kept_node as usize),
        errors: Vec::new(),
    };
    let moved = |it: &RawToken| RawToken { start: change.moved(it.start.into()).into(), ..*it };
    tree.tokens.extend_from_slice(&old.tokens[..token_base as usize]);
    tree.tokens.extend_from_slice(&tokens);
    tree.tokens.extend(old.tokens[kept_token as usize..].iter().map(moved));
    tree.nodes.extend_from_slice(&old.nodes[..node_base as usize]);
    tree.nodes.extend(nodes[1..].iter().map(|it| shifted(it, token_base, node_base - 1)));
    let (by_tokens, by_nodes) = (token_end.wrapping_sub(kept_token), node_end.wrapping_sub(kept_node));
    tree.nodes.extend(old.nodes[kept_node as usize..].iter().map(|it| shifted(it, by_tokens, by_nodes)));
    tree.nodes[0] = RawNode { end_token: tree.token_count(), subtree_end: tree.nodes.len() as u32, ..tree.nodes[0] };

    let new_nodes = std::iter::once(0).chain(node_base..node_end).map(|it| tree.node(it));
    validate::errors_in(&tree, new_nodes, tree.tokens_in(token_base..token_end)).is_empty().then_some(tree)
}

/// A shift towards the start wraps around.
fn shifted(node: &RawNode, by_tokens: u32, by_nodes: u32) -> RawNode {
    RawNode {
        kind: node.kind,
        first_token: node.first_token.wrapping_add(by_tokens),
        end_token: node.end_token.wrapping_add(by_tokens),
        subtree_end: node.subtree_end.wrapping_add(by_nodes),
        parent: if node.parent == 0 { 0 } else { node.parent.wrapping_add(by_nodes) },
    }
}
