//! The tree: tokens in one array, nodes in preorder in another, and handles into both.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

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
    fn tokens_in(&self, range: Range<u32>) -> impl DoubleEndedIterator<Item = Token<'_>> + ExactSizeIterator + Clone {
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

#[derive(Clone, Copy)]
pub struct Token<'t> {
    tree: &'t Tree,
    index: u32,
}

impl<'t> Token<'t> {
    #[inline]
    pub fn index(self) -> u32 {
        self.index
    }

    #[inline]
    pub fn kind(self) -> TokenKind {
        self.tree.tokens[self.index as usize].kind
    }

    #[inline]
    pub fn start(self) -> TextSize {
        self.tree.start_of(self.index)
    }

    #[inline]
    pub fn end(self) -> TextSize {
        self.tree.start_of(self.index + 1)
    }

    #[inline]
    pub fn range(self) -> TextRange {
        TextRange::new(self.start(), self.end())
    }

    #[inline]
    pub fn text(self) -> &'t str {
        &self.tree.text[self.range()]
    }

    /// Whether it is this keyword or operator, in any letter case and with any dash.
    pub fn is(self, word: &str) -> bool {
        match (crate::chars::strip_dash(self.text()), word.strip_prefix('-')) {
            (Some(text), Some(word)) => {
                text.eq_ignore_ascii_case(word) || word == "-" && crate::chars::strip_dash(text) == Some("")
            }
            _ => self.text().eq_ignore_ascii_case(word),
        }
    }

    #[inline]
    pub fn next(self) -> Option<Self> {
        self.tree.token(self.index + 1)
    }

    #[inline]
    pub fn previous(self) -> Option<Self> {
        self.tree.token(self.index.checked_sub(1)?)
    }

    /// The next token that is not trivia.
    pub fn next_solid(self) -> Option<Self> {
        std::iter::successors(self.next(), |it| it.next()).find(|it| !it.kind().is_trivia())
    }

    pub fn previous_solid(self) -> Option<Self> {
        std::iter::successors(self.previous(), |it| it.previous()).find(|it| !it.kind().is_trivia())
    }

    /// The innermost node that holds it. This searches: to visit many, walk the nodes.
    pub fn parent(self) -> Node<'t> {
        let after = self.tree.nodes.partition_point(|it| it.first_token <= self.index);
        let last = self.tree.node(after.saturating_sub(1) as u32);
        last.self_and_ancestors().find(|it| it.raw().end_token > self.index).unwrap_or(self.tree.root())
    }
}

impl PartialEq for Token<'_> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index
    }
}

impl Eq for Token<'_> {}

impl fmt::Debug for Token<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} {:?}", self.kind(), self.text())
    }
}

/// Only the root starts or ends with trivia.
#[derive(Clone, Copy)]
pub struct Node<'t> {
    tree: &'t Tree,
    index: u32,
}

impl<'t> Node<'t> {
    #[inline]
    fn raw(self) -> &'t RawNode {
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

impl From<Token<'_>> for TextRange {
    fn from(token: Token<'_>) -> Self {
        token.range()
    }
}

impl From<Node<'_>> for TextRange {
    fn from(node: Node<'_>) -> Self {
        node.range()
    }
}
