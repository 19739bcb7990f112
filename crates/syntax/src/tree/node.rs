//! A handle to one node of a tree.

use std::fmt;
use std::ops::Range;

use super::{RawNode, Token, Tree};
use crate::{NodeKind, TextRange, TextSize, TokenKind};

/// Only the root starts or ends with trivia.
#[derive(Clone, Copy)]
pub struct Node<'t> {
    pub(super) tree: &'t Tree,
    pub(super) index: u32,
}

impl<'t> Node<'t> {
    #[inline]
    pub(super) fn raw(self) -> &'t RawNode {
        &self.tree.nodes[self.index as usize]
    }

    #[inline]
    pub fn tree(self) -> &'t Tree {
        self.tree
    }

    /// Its place in preorder.
    #[inline]
    pub fn index(self) -> u32 {
        self.index
    }

    #[inline]
    pub fn kind(self) -> NodeKind {
        self.raw().kind
    }

    #[inline]
    pub fn start(self) -> TextSize {
        self.tree.start_of(self.raw().first_token)
    }

    #[inline]
    pub fn end(self) -> TextSize {
        self.tree.start_of(self.raw().end_token)
    }

    #[inline]
    pub fn range(self) -> TextRange {
        TextRange::new(self.start(), self.end())
    }

    #[inline]
    pub fn text(self) -> &'t str {
        &self.tree.text[self.range()]
    }

    #[inline]
    pub fn parent(self) -> Option<Self> {
        (self.index != 0).then(|| self.tree.node(self.raw().parent))
    }

    #[inline]
    pub fn ancestors(self) -> impl Iterator<Item = Self> + Clone {
        std::iter::successors(self.parent(), |it| it.parent())
    }

    #[inline]
    pub fn self_and_ancestors(self) -> impl Iterator<Item = Self> + Clone {
        std::iter::successors(Some(self), |it| it.parent())
    }

    #[inline]
    pub fn children(self) -> Children<'t> {
        Children { tree: self.tree, next: self.index + 1, end: self.raw().subtree_end }
    }

    #[inline]
    pub fn first_child(self) -> Option<Self> {
        self.children().next()
    }

    /// The first child of this kind.
    #[inline]
    pub fn child(self, kind: NodeKind) -> Option<Self> {
        self.children().find(|it| it.kind() == kind)
    }

    #[inline]
    pub fn next_sibling(self) -> Option<Self> {
        self.later_siblings().next()
    }

    #[inline]
    pub fn later_siblings(self) -> Children<'t> {
        let next = self.raw().subtree_end;
        Children { tree: self.tree, next, end: self.parent().map_or(next, |it| it.raw().subtree_end) }
    }

    pub fn previous_sibling(self) -> Option<Self> {
        let parent = self.parent()?;
        let before = self.tree.node(self.index - 1);
        before.self_and_ancestors().take_while(|it| *it != parent).last()
    }

    /// Itself and all below it, in preorder.
    #[inline]
    pub fn descendants(self) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
        self.subtree().map(|index| self.tree.node(index))
    }

    /// The indexes of itself and all below it.
    #[inline]
    pub fn subtree(self) -> Range<u32> {
        self.index..self.raw().subtree_end
    }

    /// Whether the other is this node or below it.
    #[inline]
    pub fn contains(self, other: Self) -> bool {
        self.subtree().contains(&other.index)
    }

    /// The indexes of all its tokens.
    #[inline]
    pub fn token_range(self) -> Range<u32> {
        self.raw().first_token..self.raw().end_token
    }

    /// All its tokens, its children's too.
    #[inline]
    pub fn tokens(self) -> impl DoubleEndedIterator<Item = Token<'t>> + ExactSizeIterator + Clone {
        self.tree.tokens_in(self.token_range())
    }

    #[inline]
    pub fn first_token(self) -> Option<Token<'t>> {
        self.tokens().next()
    }

    #[inline]
    pub fn last_token(self) -> Option<Token<'t>> {
        self.tokens().next_back()
    }

    /// The tokens that are in none of its children, less trivia.
    pub fn own_tokens(self) -> impl Iterator<Item = Token<'t>> + Clone {
        let (mut children, Range { start: mut next, end }) = (self.children().peekable(), self.token_range());
        let all = std::iter::from_fn(move || {
            while let Some(child) = children.next_if(|it| it.raw().first_token <= next) {
                next = next.max(child.raw().end_token);
            }
            next += 1;
            (next <= end).then(|| Token { tree: self.tree, index: next - 1 })
        });
        all.filter(|it| !it.kind().is_trivia())
    }

    /// The first of its own tokens of this kind.
    pub fn own_token(self, kind: TokenKind) -> Option<Token<'t>> {
        self.own_tokens().find(|it| it.kind() == kind)
    }

    /// What stands inside any parentheses around it.
    pub fn without_parens(mut self) -> Self {
        while let (NodeKind::Paren, Some(inner)) = (self.kind(), self.first_child()) {
            self = inner;
        }
        self
    }
}

impl PartialEq for Node<'_> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index
    }
}

impl Eq for Node<'_> {}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} {:?}", self.kind(), self.range())
    }
}

#[derive(Clone)]
pub struct Children<'t> {
    tree: &'t Tree,
    next: u32,
    end: u32,
}

impl<'t> Iterator for Children<'t> {
    type Item = Node<'t>;

    #[inline]
    fn next(&mut self) -> Option<Node<'t>> {
        let node = (self.next < self.end).then(|| self.tree.node(self.next))?;
        self.next = node.raw().subtree_end;
        Some(node)
    }
}

impl From<Node<'_>> for TextRange {
    fn from(node: Node<'_>) -> Self {
        node.range()
    }
}
