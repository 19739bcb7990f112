//! Quoted strings, here-strings and bare words, with the variables and statements inside them.

use super::{Closed, Noticed, Open, Parser, runs};
use crate::chars::{BLANK, ENDS_WORD, PLAIN, has};
use crate::tree::RawToken;
use crate::{NodeKind, SyntaxError, TokenKind};

/// The first byte of each typographic quote.
const WIDE_QUOTE: u8 = 0xE2;

impl Parser<'_> {
    /// A string or here-string, if one starts here.
    pub(super) fn string(&mut self) -> bool {
        let (open, start) = (self.open(), self.pos);
        let end = match self.char_at(start) {
            (b'\'', body) => self.single_quoted(start, body),
            (b'"', body) => self.double_quoted(start, body),
            (b'@', next) if matches!(self.class_at(next), b'\'' | b'"') => self.here_string(),
            _ => return false,
        };
        self.close_text(open, TokenKind::String, end);
        true
    }

    /// A bare word, which may hold quotes, variables and `$( )`.
    pub(super) fn bare_word(&mut self) {
        let open = self.open();
        let end = self.bare_word_end();
        self.close_text(open, TokenKind::Word, end);
    }

    /// A bare word in which nothing is expanded, as in a name.
    pub(super) fn literal_word(&mut self, kind: NodeKind) {
        let before = self.checkpoint();
        let end = self.bare_word_end();
        if self.pos != before.pos {
            self.rewind(super::Checkpoint { errors: self.errors.len(), ..before });
        }
        self.leaf(kind, TokenKind::Word, end);
    }

    fn bare_word_end(&mut self) -> usize {
        let mut at = self.pos;
        loop {
            at += runs::letters(self.rest(at));
            at = match self.char_at(at) {
                (class, next) if has(class, PLAIN) => next,
                (class, _) if has(class, ENDS_WORD) => return at,
                (b'`', _) => self.escape(at),
                (b'\'', body) => self.single_quoted(at, body),
                (b'"', body) => self.double_quoted(at, body),
                (b'$', _) => self.expansion(at, false),
                (_, next) => next,
            };
        }
    }

    fn close_text(&mut self, open: Open, whole: TokenKind, end: usize) {
        if self.nodes.len() as u32 == open.node {
            self.push(whole, end);
            self.close(open, NodeKind::String);
        } else {
            self.push_part(end);
            self.close(open, NodeKind::ExpandableString);
        }
        self.skip_blanks();
    }

    fn push_part(&mut self, end: usize) {
        if end > self.pos {
            self.push(TokenKind::StringPart, end);
        }
    }

    fn unclosed(&mut self, start: usize, body: usize, closer: &str) -> usize {
        self.error(start, body, format_args!("expected {closer} to close this string"));
        self.bytes.len().max(self.pos).max(body)
    }

    fn single_quoted(&mut self, start: usize, body: usize) -> usize {
        let mut at = body;
        while let Some(found) = memchr::memchr2(b'\'', WIDE_QUOTE, self.rest(at)) {
            let (class, next) = self.char_at(at + found);
            at = match (class, self.char_at(next)) {
                (b'\'', (b'\'', after_pair)) => after_pair,
                (b'\'', _) => return next,
                _ => next,
            };
        }
        self.unclosed(start, body, "`'`")
    }

    fn double_quoted(&mut self, start: usize, body: usize) -> usize {
        let mut at = body;
        while at < self.bytes.len() {
            at += runs::plain_text(self.rest(at));
            at = match self.char_at(at) {
                (b'"', next) => match self.char_at(next) {
                    (b'"', after_pair) => after_pair,
                    _ => return next,
                },
                (b'$', _) => self.expansion(at, false),
                (b'`', _) => self.escape(at),
                (_, next) => next,
            };
        }
        self.unclosed(start, body, "`\"`")
    }

    fn here_string(&mut self) -> usize {
        let start = self.pos;
        let (quote, after_quote) = self.char_at(start + 1);
        let header_end = self.run_end(after_quote, |it| has(it, BLANK));
        let Some(mut at) = self.newline_end(header_end) else {
            self.error(start, after_quote, "expected the line to end after the start of a here-string");
            return self.line_end(header_end);
        };
        while at < self.bytes.len() {
            let (first, next) = self.char_at(at);
            if first == quote && self.byte(next) == b'@' {
                return next + 1;
            }
            let mut line_end = self.line_end(at);
            while let Some(found) = memchr::memchr2(b'$', b'`', &self.bytes[at..line_end]).filter(|_| quote == b'"') {
                at += found;
                at = match (self.byte(at), self.byte(at + 1)) {
                    (b'$', _) => self.expansion(at, true),
                    (_, b'\r' | b'\n') => at + 1,
                    _ => self.escape(at),
                };
                if self.refusal.is_some() {
                    return self.pos;
                } else if at > line_end {
                    line_end = self.line_end(at);
                }
            }
            at = self.newline_end(line_end).unwrap_or(line_end);
        }
        self.unclosed(start, after_quote, &format!("`{}@` at the start of a line", quote as char))
    }

    /// The end of the escape whose backtick stands here.
    fn escape(&mut self, at: usize) -> usize {
        if at + 1 >= self.bytes.len() {
            return at + 1;
        } else if self.byte(at + 1) != b'u' {
            return self.char_at(at + 1).1;
        }
        let digits_end = self.run_end(at + 3, |it| it.is_ascii_hexdigit());
        let digits = self.text.get(at + 3..digits_end).filter(|it| it.len() <= 6);
        let is_code_point = digits.and_then(|it| u32::from_str_radix(it, 16).ok()).is_some_and(|it| it <= 0x10FFFF);
        if self.byte(at + 2) == b'{' && self.byte(digits_end) == b'}' && is_code_point {
            return digits_end + 1;
        }
        self.error(at, at + 2, "expected a code point in braces after this escape, such as {263A}");
        at + 2
    }

    /// Adds what the `$` here expands, if anything, and gives its end.
    fn expansion(&mut self, at: usize, in_here_string: bool) -> usize {
        if self.byte(at + 1) != b'(' {
            let Some(end) = self.variable_end(at) else { return at + 1 };
            self.push_part(at);
            self.push_variable(end);
            return end;
        }
        self.push_part(at);
        let (end, dropped) = self.embedded_end(at, in_here_string);
        self.spend(end - at);
        if self.refusal.is_some() {
            return end;
        } else if dropped.is_empty() {
            self.limited(end, Self::embedded);
        } else {
            self.embedded_without(&dropped, end);
        }
        end
    }

    /// PowerShell finds the end of a string's `$( )` by counting parentheses, quoted or not. In between, it drops the
    /// first character of `""` and of `` `" ``; those offsets are the second result.
    fn embedded_end(&self, start: usize, in_here_string: bool) -> (usize, Vec<usize>) {
        let (mut at, mut depth, mut dropped) = (start + 2, 1, Vec::new());
        while at < self.bytes.len() && depth > 0 {
            let (class, mut next) = self.char_at(at);
            match class {
                b'(' => depth += 1,
                b')' => depth -= 1,
                b'"' | b'`' if !in_here_string && self.class_at(next) == b'"' => {
                    dropped.push(at);
                    next = self.char_at(next).1;
                }
                _ => {}
            }
            at = next;
        }
        (at, dropped)
    }

    /// A `$( )` that fills all that may be read.
    fn embedded(&mut self) {
        let in_braces = std::mem::take(&mut self.context.in_braces);
        self.statements_in_parens(TokenKind::DollarParen, NodeKind::SubExpression);
        self.context.in_braces = in_braces;
        if !self.at_end() {
            self.error(self.pos, self.bytes.len(), "the parentheses of this `$( )` do not pair up");
            self.push(TokenKind::Error, self.bytes.len());
        }
    }

    /// Parses a copy that lacks some characters. Each of them then joins the token after it.
    #[cold]
    fn embedded_without(&mut self, dropped: &[usize], end: usize) {
        let (mut copy, mut origins) = (String::new(), Vec::new());
        let (mut dropped, mut pending) = (dropped.iter().peekable(), None);
        for (offset, c) in self.text[self.pos..end].char_indices().map(|(at, c)| (self.pos + at, c)) {
            if dropped.next_if_eq(&&offset).is_some() {
                pending = Some(offset);
            } else {
                copy.push(c);
                origins.resize(copy.len(), pending.take().unwrap_or(offset) as u32);
            }
        }
        origins.push(end as u32);
        let mut inner =
            Parser { depth: self.depth, fuel: self.fuel, context: self.context, ..Parser::new(&copy, 0, &[]) };
        inner.embedded();
        self.fuel = inner.fuel;
        if let Some(refusal) = inner.refusal {
            return self.give_up(&refusal.message);
        }
        let base = self.open();
        self.tokens.extend(inner.tokens.iter().map(|it| RawToken { start: origins[it.start as usize], ..*it }));
        self.nodes.extend(inner.nodes.iter().map(|it| Closed {
            kind: it.kind,
            first_token: it.first_token + base.token,
            end_token: it.end_token + base.token,
            first_descendant: it.first_descendant + base.node,
        }));
        (self.pos, self.solid) = (end, (self.tokens.len() as u32, end));
        for Noticed { error: SyntaxError { range, message }, .. } in inner.errors {
            self.error(
                origins[usize::from(range.start())] as usize,
                origins[usize::from(range.end())] as usize,
                message,
            );
        }
    }
}
