//! Type names and attributes.

use super::Parser;
use crate::chars::{NAME, has};
use crate::{NodeKind, TokenKind};

impl Parser<'_> {
    /// `[Name]` or `[Name(...)]`, at whose bracket the parser stands. Gives the kind of node that it made.
    pub(super) fn attribute_or_type(&mut self) -> NodeKind {
        let (open, mut kind) = (self.open(), NodeKind::TypeConstraint);
        self.bump(TokenKind::LBracket, 1);
        if self.require("a type's name", |p| p.type_name(true)) && self.peek() == b'(' {
            kind = NodeKind::Attribute;
            self.comma_list("an argument", "to close the attribute's arguments", Self::attribute_argument);
            self.reach(b']');
        }
        if !self.eat(b']', TokenKind::RBracket) {
            self.expected("`]` to close the type or attribute");
        }
        self.close(open, kind);
        kind
    }

    /// Any number of attributes and types, on any lines.
    pub(super) fn attributes(&mut self) {
        while self.reach(b'[') {
            self.attribute_or_type();
        }
    }

    /// Whether the attributes here belong to `param`, `class`, `enum` or `configuration`; if so, that keyword's offset.
    pub(super) fn keyword_after_attributes(&mut self) -> Option<usize> {
        let name = self.after_lines(self.after_trivia(self.pos + 1));
        let name_end = self.run_end(name, |it| has(it, NAME) || it == b'.');
        // Most brackets here are a cast or a static call, and need no second look.
        if self.byte(name_end) == b']' && matches!(self.byte(name_end + 1), b':' | b'$') {
            return None;
        } else if let Some(&known) = self.keywords_after_attributes.get(&self.pos) {
            return known;
        }
        let before = self.checkpoint();
        self.attributes();
        let next = self.after_newlines();
        self.rewind(before);
        let found = ["param", "class", "enum", "configuration"].iter().any(|it| self.is_keyword_at(next, it));
        self.keywords_after_attributes.insert(self.pos, found.then_some(next));
        found.then_some(next)
    }

    fn attribute_argument(&mut self) -> bool {
        let open = self.open();
        if !self.simple_name(NodeKind::Name) {
            return self.expression();
        }
        if self.eat(b'=', TokenKind::Assign) {
            self.require("a value", Self::expression);
        }
        self.close(open, NodeKind::NamedArgument);
        true
    }

    pub(super) fn type_name(&mut self, may_name_assembly: bool) -> bool {
        let open = self.open();
        let Some(name_end) = self.name_end(self.pos) else { return false };
        let end = self.run_end(name_end, |it| has(it, NAME) || matches!(it, b'.' | b'`' | b'+' | b'#' | b'\\'));
        self.bump_to(TokenKind::TypeName, end);
        let mut may_be_generic = true;
        while self.eat(b'[', TokenKind::LBracket) {
            self.skip_newlines();
            if std::mem::take(&mut may_be_generic) && !matches!(self.peek(), b']' | b',') {
                self.type_arguments();
            } else {
                while self.eat(b',', TokenKind::Comma) {}
            }
            self.expect(b']', TokenKind::RBracket, "to close the array or generic type");
        }
        if may_name_assembly && self.eat(b',', TokenKind::Comma) {
            self.assembly_name();
        }
        self.close(open, NodeKind::TypeName);
        true
    }

    fn assembly_name(&mut self) {
        let end = self.run_end(self.pos, |it| {
            !matches!(it, b']' | b'\r' | b'\n' | b'&' | b'(' | b')' | b';' | b'{' | b'}' | b'|')
        });
        match self.text.get(self.pos..end).map_or(0, |it| it.trim_end().len()) {
            0 => self.expected("an assembly's name after `,`"),
            length => self.bump(TokenKind::TypeName, length),
        }
    }

    fn type_arguments(&mut self) {
        self.nested(|p| {
            while p.require("a type's name", Self::type_argument) && p.eat_after_newlines(b',', TokenKind::Comma) {}
        });
    }

    fn type_argument(&mut self) -> bool {
        if !self.eat(b'[', TokenKind::LBracket) {
            return self.type_name(false);
        }
        self.require("a type's name", |p| p.type_name(true));
        self.expect(b']', TokenKind::RBracket, "to close the type argument");
        true
    }

    /// The `[int]` of `$a.Method[int]()`. Without the call, the brackets are an index.
    pub(super) fn method_type_arguments(&mut self) {
        let first = self.after_lines(self.after_trivia(self.pos + 1));
        if self.name_end(first).is_none() && self.byte(first) != b'[' {
            return;
        }
        let before = self.checkpoint();
        self.bump(TokenKind::LBracket, 1);
        self.type_arguments();
        let is_closed = self.errors.len() == before.errors && self.eat_after_newlines(b']', TokenKind::RBracket);
        if !(is_closed && self.is_adjacent() && matches!(self.peek(), b'(' | b'{')) {
            self.rewind(before);
        }
    }
}
