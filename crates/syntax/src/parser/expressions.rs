//! Expressions: operators, casts, members and the values in brackets.

use super::literals::NumberEnd;
use super::{Open, Parser};
use crate::{NodeKind, TokenKind};

const COMPARISON: u8 = 3;

/// How tightly an operator such as `-eq`, without its dash, binds: 0 if it only precedes its operand.
fn word_precedence(word: &[u8]) -> Option<u8> {
    let mut buffer = [0; 12];
    let lower = buffer.get_mut(..word.len())?;
    lower.copy_from_slice(word);
    lower.make_ascii_lowercase();
    let compares = |word: &[u8]| {
        matches!(word, b"eq" | b"ne" | b"gt" | b"ge" | b"lt" | b"le" | b"like" | b"notlike" | b"match" | b"notmatch")
            || matches!(word, b"contains" | b"notcontains" | b"in" | b"notin" | b"replace" | b"split")
    };
    match &*lower {
        b"not" | b"bnot" => Some(0),
        b"and" | b"or" | b"xor" => Some(1),
        b"band" | b"bor" | b"bxor" => Some(2),
        b"is" | b"isnot" | b"as" | b"join" | b"shl" | b"shr" => Some(COMPARISON),
        b"f" => Some(7),
        word if compares(word) => Some(COMPARISON),
        [b'i' | b'c', word @ ..] if compares(word) => Some(COMPARISON),
        _ => None,
    }
}

/// Whether a dash before this word makes an operator.
pub(crate) fn is_operator_word(word: &str) -> bool {
    word_precedence(word.as_bytes()).is_some()
}

impl<'s> Parser<'s> {
    #[inline]
    pub(super) fn expression(&mut self) -> bool {
        self.ternary(NumberEnd::Operator)
    }

    fn ternary(&mut self, ending: NumberEnd) -> bool {
        let open = self.open();
        if !self.binary(1, ending) {
            return false;
        }
        if self.peek() == b'?' && self.byte(self.pos + 1) != b'?' {
            self.bump(TokenKind::Question, 1);
            self.nested(|p| {
                p.require("a value", |p| p.ternary(NumberEnd::Ternary));
                if p.expect(b':', TokenKind::Colon, "and the value for a false condition") {
                    p.require("a value", |p| p.ternary(NumberEnd::Ternary));
                }
            });
            self.close(open, NodeKind::Ternary);
        }
        true
    }

    fn binary(&mut self, weakest: u8, ending: NumberEnd) -> bool {
        let open = self.open();
        if !self.array_literal(ending) {
            return false;
        }
        while let Some((precedence, end)) = self.binary_operator().filter(|&(precedence, _)| precedence >= weakest) {
            self.bump_to(TokenKind::Operator, end);
            self.require("a value", |p| p.binary(precedence + 1, NumberEnd::Ternary));
            self.close(open, NodeKind::Binary);
        }
        true
    }

    fn operator_word(&self, start: usize) -> &'s [u8] {
        &self.bytes[start..self.run_end(start, |it| it.is_ascii_alphabetic())]
    }

    /// The precedence and the end of the operator here.
    #[inline]
    fn binary_operator(&self) -> Option<(u8, usize)> {
        let (first, next) = self.char_at(self.pos);
        if !matches!(first, b'-' | b'+' | b'*' | b'/' | b'%' | b'.' | b'?') {
            return None;
        }
        match (first, self.class_at(next)) {
            (_, b'=') | (b'-', b'-' | b'_' | b'?') | (b'+', b'+') | (b'*', b'>') => None,
            (b'-', second) if second.is_ascii_alphabetic() => {
                let word = self.operator_word(next);
                Some((word_precedence(word)?, next + word.len()))
            }
            (b'?', b'?') if self.byte(next + 1) != b'=' => Some((4, next + 1)),
            (b'+' | b'-', _) => Some((5, next)),
            (b'*' | b'/' | b'%', _) => Some((6, next)),
            (b'.', b'.') => Some((8, next + 1)),
            _ => None,
        }
    }

    #[inline]
    pub(super) fn assignment_operator_end(&self) -> Option<usize> {
        match self.char_at(self.pos) {
            (b'=', next) => Some(next),
            (b'+' | b'-' | b'*' | b'/' | b'%', next) if self.byte(next) == b'=' => Some(next + 1),
            (b'?', next) if self.rest(next).starts_with(b"?=") => Some(next + 2),
            _ => None,
        }
    }

    #[inline]
    fn array_literal(&mut self, ending: NumberEnd) -> bool {
        let open = self.open();
        if !self.unary(ending) {
            return false;
        }
        if self.peek() == b',' && !self.context.no_comma {
            while self.eat(b',', TokenKind::Comma) && self.require("a value", |p| p.unary(NumberEnd::Ternary)) {}
            self.close(open, NodeKind::ArrayLiteral);
        }
        true
    }

    fn increment_end(&self) -> Option<usize> {
        let (first, next) = self.char_at(self.pos);
        matches!(first, b'+' | b'-')
            .then(|| self.char_at(next))
            .filter(|&(character, _)| character == first)
            .map(|(_, next_start)| next_start)
    }

    /// The end of the prefix operator here.
    fn prefix_operator_end(&self, ending: NumberEnd) -> Option<usize> {
        let (first, next) = self.char_at(self.pos);
        let starts_number = |it: u8| it.is_ascii_digit() || it == b'.';
        match (first, self.class_at(next)) {
            (b',', _) => (!self.context.no_comma).then_some(next),
            // `!name` is a command.
            (b'!', second) if second.is_ascii_alphabetic() || second == b'_' => None,
            (b'!', second) if starts_number(second) => self.number_end(next, ending).map(|_| next),
            (b'!', _) => Some(next),
            (b'-', second) if second.is_ascii_alphabetic() => {
                let word = self.operator_word(next);
                let known = ["not", "bnot", "join", "split", "isplit", "csplit"];
                known.iter().any(|it| word.eq_ignore_ascii_case(it.as_bytes())).then_some(next + word.len())
            }
            (_, b'=') | (b'-', b'_' | b'?') => None,
            (_, second) if starts_number(second) => None,
            _ => self.increment_end().or(Some(next)),
        }
    }

    pub(super) fn unary(&mut self, ending: NumberEnd) -> bool {
        let open = self.open();
        let first = self.class_at(self.pos);
        if matches!(first, b',' | b'!' | b'-' | b'+')
            && let Some(end) = self.prefix_operator_end(ending)
        {
            let is_comma = first == b',';
            self.bump_to(if is_comma { TokenKind::Comma } else { TokenKind::Operator }, end);
            self.nested(|p| p.require("a value", |p| p.unary(NumberEnd::Ternary)));
            self.close(open, if is_comma { NodeKind::ArrayLiteral } else { NodeKind::Unary });
        } else if first == b'[' {
            self.cast_or_type(open);
        } else if self.primary(ending) {
            self.members(open, false);
        } else {
            return false;
        }
        if let Some(end) = self.increment_end() {
            self.bump_to(TokenKind::Operator, end);
            self.close(open, NodeKind::Unary);
        }
        true
    }

    fn cast_or_type(&mut self, open: Open) {
        if self.attribute_or_type() == NodeKind::Attribute {
            self.nested(|p| p.require("a parameter, variable or value", |p| p.unary(NumberEnd::Ternary)));
            return self.close(open, NodeKind::Attributed);
        }
        let has_member = self.touches_last_token() && self.member_operator_end(false).is_some();
        if !has_member && self.peek() != b',' && self.nested(|p| p.unary(NumberEnd::Ternary)) {
            return self.close(open, NodeKind::Convert);
        }
        if let Some(brackets) = self.nodes.last_mut() {
            brackets.kind = NodeKind::TypeExpression;
        }
        self.members(open, false);
    }

    /// A value without its members.
    pub(super) fn primary(&mut self, ending: NumberEnd) -> bool {
        match (self.char_at(self.pos), self.byte(self.pos + 1)) {
            ((b'$', _), b'(') => self.statements_in_parens(TokenKind::DollarParen, NodeKind::SubExpression),
            ((b'$', _), _) => return self.variable(),
            ((b'@', _), b'(') => self.statements_in_parens(TokenKind::AtParen, NodeKind::Array),
            ((b'@', _), b'{') => self.hashtable(),
            ((b'@', _), _) => return self.string() || self.variable(),
            ((b'\'' | b'"', _), _) => return self.string(),
            ((b'(', _), _) => self.paren(),
            ((b'{', _), _) => self.script_block(NodeKind::ScriptBlock),
            ((first @ (b'0'..=b'9' | b'.' | b'+' | b'-'), next), _) => {
                let digits = if matches!(first, b'+' | b'-') { next } else { self.pos };
                let Some(end) = self.number_end(digits, ending) else { return false };
                self.leaf(NodeKind::Number, TokenKind::Number, end);
            }
            _ => return false,
        }
        true
    }

    fn paren(&mut self) {
        let open = self.open();
        self.bump(TokenKind::LParen, 1);
        self.nested(|p| {
            (p.context.no_comma, p.context.in_parens) = (false, true);
            p.require("a value or command", Self::pipeline_chain);
            p.expect(b')', TokenKind::RParen, "to close the parentheses");
        });
        self.close(open, NodeKind::Paren);
    }

    /// `@{ }`, or the braces of a configuration's resource.
    pub(super) fn hashtable(&mut self) {
        let (open, start) = (self.open(), self.pos);
        if !self.eat(b'{', TokenKind::LBrace) {
            self.bump(TokenKind::AtBrace, 2);
        }
        let opener_end = self.solid.1;
        self.nested(|p| {
            (p.context.no_comma, p.context.in_braces) = (false, true);
            p.skip_separators();
            while !p.at_closer() {
                if !p.entry() {
                    p.skip_unexpected("a key");
                } else if !p.at_statement_end() {
                    p.skip_unexpected("a new line, `;` or `}` after the value");
                }
                p.skip_separators();
            }
        });
        self.close_brace(start, opener_end);
        self.close(open, NodeKind::Hashtable);
    }

    /// A hashtable's key, or the label after `break`.
    pub(super) fn key(&mut self) -> bool {
        if self.simple_name(NodeKind::String) {
            return true;
        }
        let no_comma = std::mem::replace(&mut self.context.no_comma, true);
        let found = self.unary(NumberEnd::Operator);
        self.context.no_comma = no_comma;
        found
    }

    fn entry(&mut self) -> bool {
        let open = self.open();
        if !self.key() {
            return false;
        }
        if self.eat(b'=', TokenKind::Assign) {
            self.require("a value", Self::statement);
        } else {
            self.missing("`=`");
        }
        self.close(open, NodeKind::Entry);
        true
    }

    /// The end of the `.`, `?.` or `::` here. Before a blank, in a command's arguments, it is just text.
    #[inline]
    fn member_operator_end(&self, is_argument: bool) -> Option<usize> {
        let end = match (self.peek(), self.byte(self.pos + 1)) {
            (b'.', second) if second != b'.' => self.pos + 1,
            (b':', b':') | (b'?', b'.') => self.pos + 2,
            _ => return None,
        };
        let next = self.class_at(end);
        (!is_argument || next != 0 && !next.is_ascii_whitespace()).then_some(end)
    }

    /// Member accesses, calls and indexes after the value that starts at `open`.
    #[inline]
    pub(super) fn members(&mut self, open: Open, is_argument: bool) {
        while matches!(self.peek(), b'.' | b':' | b'[' | b'?') && self.touches_last_token() {
            if let Some(end) = self.member_operator_end(is_argument) {
                self.bump_to(TokenKind::Access, end);
                self.member(open);
            } else if self.peek() == b'[' || self.rest(self.pos).starts_with(b"?[") {
                self.bump(TokenKind::LBracket, if self.peek() == b'[' { 1 } else { 2 });
                self.nested(|p| {
                    p.context.no_comma = false;
                    p.require("an index", Self::expression);
                    p.expect(b']', TokenKind::RBracket, "to close the index");
                });
                self.close(open, NodeKind::Index);
            } else {
                break;
            }
        }
    }

    fn member(&mut self, open: Open) {
        let found = self.require("a member's name", |p| {
            p.simple_name(NodeKind::String)
                || p.primary(NumberEnd::Operator)
                || matches!(p.class_at(p.pos), b'[' | b'-' | b'+' | b'!') && p.nested(|p| p.unary(NumberEnd::Operator))
        });
        if found && self.is_adjacent() && self.peek() == b'[' {
            self.method_type_arguments();
        }
        if found && self.is_adjacent() && matches!(self.peek(), b'(' | b'{') {
            self.arguments();
            self.close(open, NodeKind::Invoke);
        } else {
            self.close(open, NodeKind::Member);
        }
    }

    pub(super) fn arguments(&mut self) {
        let open = self.open();
        if self.peek() == b'{' {
            self.script_block(NodeKind::ScriptBlock);
        } else {
            self.comma_list("an argument", "to close the arguments", Self::expression);
        }
        self.close(open, NodeKind::Arguments);
    }

    /// Parentheses, at the first of which the parser stands, with items between commas.
    pub(super) fn comma_list(&mut self, item: &str, purpose: &str, rule: fn(&mut Self) -> bool) {
        self.bump(TokenKind::LParen, 1);
        self.nested(|p| {
            (p.context.no_comma, p.context.in_parens) = (true, true);
            p.skip_newlines();
            let mut goes_on = rule(p);
            while goes_on && p.eat_after_newlines(b',', TokenKind::Comma) {
                goes_on = p.require(item, rule) || p.peek() == b',';
            }
            p.expect(b')', TokenKind::RParen, purpose);
        });
    }
}
