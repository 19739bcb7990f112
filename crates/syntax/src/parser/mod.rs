//! A recursive-descent parser with no separate lexer: what a character means depends on the rule that meets it.
//!
//! A rule starts at a token, and leaves the parser past any blanks and comments after its last token. A rule that
//! returns `false` has consumed nothing.

mod classes;
mod commands;
mod control;
mod declarations;
mod expressions;
mod literals;
mod runs;
mod scan;
mod statements;
mod strings;
mod types;

use std::sync::Arc;

use rustc_hash::FxHashMap;

pub(crate) use expressions::is_operator_word;

use crate::tree::{RawNode, RawToken};
use crate::{MAX_DEPTH, NodeKind, SyntaxError, TextRange, TextSize, TokenKind, Tree};

/// More errors than this tell a reader nothing more.
pub(crate) const MAX_ERRORS: usize = 100;

/// The statement at `start` may not read past `end`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Fence {
    pub(crate) start: usize,
    pub(crate) end: usize,
}

pub(crate) struct Parsed {
    pub(crate) tree: Tree,
    /// Where the parser stood at each error outside the fences.
    pub(crate) unfenced_errors: Vec<usize>,
}

pub(crate) fn parse(text: &Arc<str>, fences: &[Fence]) -> Parsed {
    let mut parser = Parser::new(text, 0, fences);
    if u32::try_from(text.len()).is_ok() {
        parser.script();
    } else {
        parser.give_up("the file is larger than 4 GiB");
    }
    if let Some(error) = parser.refusal.take() {
        parser = Parser::new(text, 0, &[]);
        let root = parser.open();
        parser.push(TokenKind::Error, text.floor_char_boundary(u32::MAX as usize));
        parser.close(root, NodeKind::Script);
        parser.errors.push(Noticed { error, unfenced_at: None });
    }
    parser.tokens.push(RawToken { start: parser.pos as u32, kind: TokenKind::Error });
    Parsed {
        unfenced_errors: parser.errors.iter().filter_map(|it| it.unfenced_at).collect(),
        tree: Tree {
            text: text.clone(),
            nodes: preorder(&parser.nodes),
            tokens: parser.tokens,
            errors: parser.errors.into_iter().map(|it| it.error).collect(),
        },
    }
}

/// The top-level statements from one offset to another, below a root. `None` if they have an error, or run past the end.
pub(crate) fn parse_statements(text: &str, from: TextSize, to: TextSize) -> Option<(Vec<RawToken>, Vec<RawNode>)> {
    let mut parser = Parser::new(text, from.into(), &[]);
    let root = parser.open();
    while parser.pos < to.into() && parser.statement() {
        parser.skip_separators();
    }
    parser.close(root, NodeKind::Script);
    let is_sound = parser.pos == to.into() && parser.errors.is_empty() && parser.refusal.is_none();
    is_sound.then(|| (parser.tokens, preorder(&parser.nodes)))
}

/// A node as it is finished, after its children.
#[derive(Clone, Copy)]
struct Closed {
    kind: NodeKind,
    first_token: u32,
    end_token: u32,
    first_descendant: u32,
}

fn preorder(closed: &[Closed]) -> Vec<RawNode> {
    let blank = RawNode { kind: NodeKind::Missing, first_token: 0, end_token: 0, subtree_end: 0, parent: 0 };
    let mut nodes = vec![blank; closed.len()];
    // Before a node in preorder stand its ancestors, and whatever was closed before it was opened.
    let mut ancestors: Vec<(u32, u32)> = Vec::new();
    for (index, node) in closed.iter().enumerate().rev() {
        while ancestors.last().is_some_and(|&(first_descendant, _)| first_descendant > index as u32) {
            ancestors.pop();
        }
        let depth = ancestors.len() as u32;
        let place = node.first_descendant + depth;
        nodes[place as usize] = RawNode {
            kind: node.kind,
            first_token: node.first_token,
            end_token: node.end_token,
            subtree_end: index as u32 + depth + 1,
            parent: ancestors.last().map_or(0, |&(_, index)| index),
        };
        if node.first_descendant < index as u32 {
            ancestors.push((node.first_descendant, place));
        }
    }
    nodes
}

struct Noticed {
    error: SyntaxError,
    unfenced_at: Option<usize>,
}

/// Where a node starts. It may be closed more than once, each time around the last.
#[derive(Clone, Copy)]
struct Open {
    token: u32,
    node: u32,
}

#[derive(Clone, Copy)]
struct Checkpoint {
    open: Open,
    pos: usize,
    solid: (u32, usize),
    errors: usize,
}

/// What the enclosing rules allow.
#[derive(Clone, Copy, Default)]
struct Context {
    /// A comma separates arguments or parameters, and builds no array.
    no_comma: bool,
    in_braces: bool,
    in_parens: bool,
    in_workflow: bool,
    in_configuration: bool,
    fenced: bool,
}

struct Parser<'s> {
    text: &'s str,
    /// The part of the text that may be read: it ends early in a string's `$( )` and at a fence.
    bytes: &'s [u8],
    pos: usize,
    tokens: Vec<RawToken>,
    nodes: Vec<Closed>,
    errors: Vec<Noticed>,
    /// The token index and the offset that follow the last token that is not trivia.
    solid: (u32, usize),
    context: Context,
    depth: u32,
    /// Bytes that may still be read a second time.
    fuel: usize,
    refusal: Option<SyntaxError>,
    fences: &'s [Fence],
    /// Remembered, or looking past nested attributes would take exponential time.
    keywords_after_attributes: FxHashMap<usize, Option<usize>>,
}

impl<'s> Parser<'s> {
    fn new(text: &'s str, pos: usize, fences: &'s [Fence]) -> Self {
        Self {
            text,
            bytes: text.as_bytes(),
            pos,
            tokens: Vec::with_capacity((text.len() - pos) / 6 + 16),
            nodes: Vec::with_capacity((text.len() - pos) / 12 + 16),
            errors: Vec::new(),
            solid: (0, pos),
            context: Context::default(),
            depth: 0,
            fuel: (16 << 20) + 16 * text.len(),
            refusal: None,
            fences,
            keywords_after_attributes: FxHashMap::default(),
        }
    }

    #[inline]
    fn open(&self) -> Open {
        Open { token: self.tokens.len() as u32, node: self.nodes.len() as u32 }
    }

    #[inline]
    fn close(&mut self, open: Open, kind: NodeKind) {
        let end_token = self.solid.0;
        self.nodes.push(Closed {
            kind,
            first_token: open.token.min(end_token),
            end_token,
            first_descendant: open.node,
        });
    }

    #[inline]
    fn push_trivia(&mut self, kind: TokenKind, end: usize) {
        self.tokens.push(RawToken { start: self.pos as u32, kind });
        self.pos = end;
    }

    /// Adds a token, and does not look past it.
    #[inline]
    fn push(&mut self, kind: TokenKind, end: usize) {
        self.push_trivia(kind, end);
        self.solid = (self.tokens.len() as u32, end);
    }

    #[inline]
    fn bump_to(&mut self, kind: TokenKind, end: usize) {
        self.push(kind, end);
        self.skip_blanks();
    }

    #[inline]
    fn bump(&mut self, kind: TokenKind, length: usize) {
        self.bump_to(kind, self.pos + length);
    }

    /// A node of one token.
    #[inline]
    fn leaf(&mut self, node: NodeKind, token: TokenKind, end: usize) {
        let open = self.open();
        self.bump_to(token, end);
        self.close(open, node);
    }

    #[inline]
    fn eat(&mut self, byte: u8, kind: TokenKind) -> bool {
        let found = self.peek() == byte;
        if found {
            self.bump(kind, 1);
        }
        found
    }

    /// Moves to a later line only if this character is the next thing there.
    #[inline]
    fn reach(&mut self, byte: u8) -> bool {
        let found = self.byte(self.after_newlines()) == byte;
        if found {
            self.skip_newlines();
        }
        found
    }

    fn eat_after_newlines(&mut self, byte: u8, kind: TokenKind) -> bool {
        self.reach(byte) && self.eat(byte, kind)
    }

    fn expect(&mut self, byte: u8, kind: TokenKind, purpose: &str) -> bool {
        let found = self.eat_after_newlines(byte, kind);
        if !found {
            self.expected(format_args!("`{}` {purpose}", byte as char));
        }
        found
    }

    fn checkpoint(&self) -> Checkpoint {
        Checkpoint { open: self.open(), pos: self.pos, solid: self.solid, errors: self.errors.len() }
    }

    fn rewind(&mut self, to: Checkpoint) {
        self.spend(self.pos.saturating_sub(to.pos));
        self.tokens.truncate(to.open.token as usize);
        self.nodes.truncate(to.open.node as usize);
        self.errors.truncate(to.errors);
        (self.pos, self.solid) = (to.pos, to.solid);
    }

    fn spend(&mut self, bytes: usize) {
        match self.fuel.checked_sub(bytes) {
            Some(left) => self.fuel = left,
            None => self.give_up("too much nested or unclosed text to parse"),
        }
    }

    /// Ends the parse: from here on, every rule sees the end of the text.
    #[cold]
    fn give_up(&mut self, message: &str) {
        let range = TextRange::empty((self.pos.min(self.text.len()) as u32).into());
        self.refusal.get_or_insert_with(|| SyntaxError { range, message: message.to_owned() });
        self.bytes = &[];
    }

    /// Runs a rule one level deeper.
    #[inline]
    fn nested<R: Default>(&mut self, rule: impl FnOnce(&mut Self) -> R) -> R {
        if self.depth >= MAX_DEPTH {
            self.give_up("nested more than 1,000 levels deep");
            return R::default();
        }
        let context = self.context;
        self.depth += 1;
        let result = if self.depth.is_multiple_of(8) { crate::with_stack(|| rule(self)) } else { rule(self) };
        self.depth -= 1;
        self.context = context;
        result
    }

    /// Runs a rule that cannot read past `end`.
    fn limited<R>(&mut self, end: usize, rule: impl FnOnce(&mut Self) -> R) -> R {
        let bytes = self.bytes;
        self.bytes = &bytes[..end.min(bytes.len())];
        let result = rule(self);
        if self.refusal.is_none() {
            self.bytes = bytes;
        }
        result
    }

    #[cold]
    fn error(&mut self, start: usize, end: usize, message: impl ToString) {
        let range = TextRange::new((start.min(end) as u32).into(), (end as u32).into());
        let repeats = self.errors.last().is_some_and(|it| it.error.range.start() == range.start());
        if !repeats && self.errors.len() < MAX_ERRORS && self.refusal.is_none() {
            let error = SyntaxError { range, message: message.to_string() };
            self.errors.push(Noticed { error, unfenced_at: (!self.context.fenced).then_some(self.pos) });
        }
    }

    /// Reports what should follow the last token.
    #[cold]
    fn expected(&mut self, what: impl std::fmt::Display) {
        self.error(self.solid.1, self.solid.1, format_args!("expected {what}"));
    }

    /// Reports an absent node, and puts a placeholder in its position.
    #[cold]
    fn missing(&mut self, what: &str) {
        let last = self.solid.0.checked_sub(1).map_or(0, |it| self.tokens[it as usize].start as usize);
        match self.text.get(last..self.solid.1) {
            Some(last) if !last.is_empty() => self.expected(format_args!("{what} after `{}`", excerpt(last))),
            _ => self.expected(what),
        }
        self.close(self.open(), NodeKind::Missing);
    }

    /// Runs a rule on this line or a later one, and reports if it finds nothing.
    #[inline]
    fn require(&mut self, what: &str, rule: impl FnOnce(&mut Self) -> bool) -> bool {
        let before = self.checkpoint();
        self.skip_newlines();
        let found = rule(self);
        if !found {
            self.rewind(before);
            self.missing(what);
        }
        found
    }
}

/// The start of a user's text, short enough for a message.
pub(crate) fn excerpt(text: &str) -> String {
    let short: String = text.chars().take_while(|it| !it.is_control()).take(40).collect();
    if short.len() < text.len() { short + "..." } else { short }
}
