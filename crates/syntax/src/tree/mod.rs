//! The tree: tokens in one array, nodes in preorder in another, and handles into both.

mod node;
mod token;

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

pub use self::node::{Children, Node};
pub use self::token::Token;
use crate::{NodeKind, TextRange, TextSize, TokenKind};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub range: TextRange,
    pub message: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct RawToken {
    pub(crate) start: u32,
    pub(crate) kind: TokenKind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct RawNode {
    pub(crate) kind: NodeKind,
    pub(crate) first_token: u32,
    pub(crate) end_token: u32,
    /// The first node that is not a descendant.
    pub(crate) subtree_end: u32,
    pub(crate) parent: u32,
}

#[derive(Clone, PartialEq, Eq)]
pub struct Tree {
    pub(crate) text: Arc<str>,
    /// One more than there are, so that each token ends where the next starts.
    pub(crate) tokens: Vec<RawToken>,
    pub(crate) nodes: Vec<RawNode>,
    pub(crate) errors: Vec<SyntaxError>,
}

impl Tree {
    #[inline]
    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn shared_text(&self) -> &Arc<str> {
        &self.text
    }

    /// The first cause comes first.
    pub fn errors(&self) -> &[SyntaxError] {
        &self.errors
    }

    #[inline]
    pub fn root(&self) -> Node<'_> {
        self.node(0)
    }

    /// By [`Node::index`].
    #[inline]
    pub fn node(&self, index: u32) -> Node<'_> {
        Node { tree: self, index }
    }

    /// By [`Token::index`].
    #[inline]
    pub fn token(&self, index: u32) -> Option<Token<'_>> {
        (index < self.token_count()).then_some(Token { tree: self, index })
    }

    #[inline]
    pub fn token_count(&self) -> u32 {
        self.tokens.len() as u32 - 1
    }

    /// In preorder.
    #[inline]
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = Node<'_>> + ExactSizeIterator + Clone {
        self.root().descendants()
    }

    #[inline]
    pub fn tokens(&self) -> impl DoubleEndedIterator<Item = Token<'_>> + ExactSizeIterator + Clone {
        self.tokens_in(0..self.token_count())
    }

    #[inline]
    pub(crate) fn tokens_in(
        &self,
        range: Range<u32>,
    ) -> impl DoubleEndedIterator<Item = Token<'_>> + ExactSizeIterator + Clone {
        range.map(|index| Token { tree: self, index })
    }

    /// The token that holds the byte at this offset.
    pub fn token_at(&self, offset: TextSize) -> Option<Token<'_>> {
        let after = self.tokens.partition_point(|it| it.start <= offset.into());
        self.token(after.checked_sub(1)? as u32)
    }

    /// The token that holds the byte before this offset: what the user has just typed.
    pub fn token_before(&self, offset: TextSize) -> Option<Token<'_>> {
        self.token_at(offset.checked_sub(1.into())?)
    }

    /// The innermost node that holds the byte at this offset.
    pub fn node_at(&self, offset: TextSize) -> Node<'_> {
        self.token_at(offset).map_or(self.root(), Token::parent)
    }

    #[inline]
    fn start_of(&self, token: u32) -> TextSize {
        self.tokens[token as usize].start.into()
    }
}

/// A line for each node, indented by its depth, then the errors.
impl fmt::Debug for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for node in self.nodes() {
            write!(f, "{}{:?}", "  ".repeat(node.ancestors().count()), node.kind())?;
            if node.first_child().is_none() { writeln!(f, " {:?}", node.text()) } else { writeln!(f) }?;
        }
        self.errors.iter().try_for_each(|it| writeln!(f, "error {:?}: {}", it.range, it.message))
    }
}
