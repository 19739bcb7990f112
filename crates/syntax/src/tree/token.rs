//! A handle to one token of a tree.

use std::fmt;

use super::{Node, Tree};
use crate::{TextRange, TextSize, TokenKind};

#[derive(Clone, Copy)]
pub struct Token<'t> {
    pub(super) tree: &'t Tree,
    pub(super) index: u32,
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

impl From<Token<'_>> for TextRange {
    fn from(token: Token<'_>) -> Self {
        token.range()
    }
}
