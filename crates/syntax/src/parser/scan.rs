//! Looking at characters, and skipping trivia.

use super::{Parser, runs};
use crate::TokenKind;
use crate::chars::{self, BLANK, ENDS_WORD, NAME, TRIVIA, has};

impl<'s> Parser<'s> {
    /// Zero past the end.
    #[inline]
    pub(super) fn byte(&self, at: usize) -> u8 {
        self.bytes.get(at).copied().unwrap_or(0)
    }

    #[inline]
    pub(super) fn peek(&self) -> u8 {
        self.byte(self.pos)
    }

    #[inline]
    pub(super) fn rest(&self, from: usize) -> &'s [u8] {
        self.bytes.get(from..).unwrap_or_default()
    }

    /// The ASCII stand-in of the character at an offset, and the offset after it.
    #[inline]
    pub(super) fn char_at(&self, at: usize) -> (u8, usize) {
        match self.byte(at) {
            byte @ 0..0x80 => (byte, at + 1),
            _ => self.wide_char_at(at),
        }
    }

    #[cold]
    fn wide_char_at(&self, at: usize) -> (u8, usize) {
        let c = self.text.get(at..).and_then(|it| it.chars().next());
        c.map_or((b'~', at + 1), |c| (chars::stand_in(c), at + c.len_utf8()))
    }

    #[inline]
    pub(super) fn class_at(&self, at: usize) -> u8 {
        self.char_at(at).0
    }

    #[inline]
    pub(super) fn at_end(&self) -> bool {
        self.pos >= self.bytes.len()
    }

    /// Whether nothing stands between the last token and the next.
    #[inline]
    pub(super) fn is_adjacent(&self) -> bool {
        self.pos == self.solid.1
    }

    #[inline]
    pub(super) fn word_ends_at(&self, at: usize) -> bool {
        has(self.class_at(at), ENDS_WORD)
    }

    /// The end of a run of characters whose stand-ins pass a test.
    #[inline]
    pub(super) fn run_end(&self, mut at: usize, test: impl Fn(u8) -> bool) -> usize {
        while at < self.bytes.len() {
            let (class, next) = self.char_at(at);
            if !test(class) {
                break;
            }
            at = next;
        }
        at
    }

    /// Like `run_end`, for a test that all letters pass.
    #[inline]
    pub(super) fn word_end(&self, mut at: usize, test: impl Fn(u8) -> bool) -> usize {
        loop {
            at += runs::letters(self.rest(at));
            match self.char_at(at) {
                (class, next) if test(class) && at < self.bytes.len() => at = next,
                _ => return at,
            }
        }
    }

    /// The end of a name such as a member's, if one starts here.
    #[inline]
    pub(super) fn name_end(&self, at: usize) -> Option<usize> {
        let first = self.class_at(at);
        (first.is_ascii_alphabetic() || first == b'_').then(|| self.word_end(at, |it| has(it, NAME)))
    }

    /// The letters here, in lower case, if they are a whole word and few enough for a keyword.
    #[inline]
    pub(super) fn short_word<'b>(&self, at: usize, buffer: &'b mut [u8; 13]) -> &'b [u8] {
        let mut length = 0;
        while length < buffer.len() && self.byte(at + length).is_ascii_alphabetic() {
            buffer[length] = self.byte(at + length) | 0x20;
            length += 1;
        }
        &buffer[..if self.word_ends_at(at + length) { length } else { 0 }]
    }

    #[inline]
    pub(super) fn is_keyword_at(&self, at: usize, keyword: &str) -> bool {
        self.byte(at) | 0x20 == keyword.as_bytes()[0]
            && self.bytes.get(at..at + keyword.len()).is_some_and(|it| it.eq_ignore_ascii_case(keyword.as_bytes()))
            && self.word_ends_at(at + keyword.len())
    }

    /// Takes a keyword from this line or a later one.
    pub(super) fn eat_keyword(&mut self, keyword: &str) -> bool {
        let found = self.reach_keyword(keyword);
        if found {
            self.bump(TokenKind::Keyword, keyword.len());
        }
        found
    }

    pub(super) fn reach_keyword(&mut self, keyword: &str) -> bool {
        let found = self.is_keyword_at(self.after_newlines(), keyword);
        if found {
            self.skip_newlines();
        }
        found
    }

    #[inline]
    pub(super) fn line_end(&self, from: usize) -> usize {
        let rest = self.rest(from);
        from + memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len())
    }

    /// The offset after the line end that stands here.
    #[inline]
    pub(super) fn newline_end(&self, at: usize) -> Option<usize> {
        match self.byte(at) {
            b'\r' if self.byte(at + 1) == b'\n' => Some(at + 2),
            b'\r' | b'\n' => Some(at + 1),
            _ => None,
        }
    }

    fn block_comment_end(&self, at: usize) -> Option<usize> {
        let body = self.rest(at + 2);
        memchr::memchr_iter(b'>', body).find(|&it| it > 0 && body[it - 1] == b'#').map(|it| at + 3 + it)
    }

    /// It may stop short at the end of the text.
    #[inline]
    fn spaces_end(&self, at: usize) -> usize {
        at + runs::spaces(self.rest(at))
    }

    #[inline]
    fn blanks_end(&self, mut at: usize) -> usize {
        loop {
            at = self.spaces_end(at);
            if !has(self.byte(at), TRIVIA) || at >= self.bytes.len() {
                return at;
            }
            match self.char_at(at) {
                (class, next) if has(class, BLANK) => at = next,
                (b'`', next) if has(self.class_at(next), BLANK) && self.byte(next) != 0 => at = next,
                _ => return at,
            }
        }
    }

    /// The blanks, continuation or comment that starts here.
    #[inline]
    fn trivia_at(&self, at: usize) -> Option<(TokenKind, usize)> {
        match self.byte(at) {
            b' ' => Some((TokenKind::Whitespace, self.blanks_end(at + 1))),
            byte if !has(byte, TRIVIA) => None,
            _ => self.rare_trivia_at(at),
        }
    }

    #[inline(never)]
    fn rare_trivia_at(&self, at: usize) -> Option<(TokenKind, usize)> {
        match (self.byte(at), self.byte(at + 1)) {
            (b'#', _) => Some((TokenKind::LineComment, self.line_end(at))),
            (b'<', b'#') => Some((TokenKind::BlockComment, self.block_comment_end(at).unwrap_or(self.bytes.len()))),
            (b'`', b'\r' | b'\n') => Some((TokenKind::LineContinuation, self.newline_end(at + 1)?)),
            _ => Some((TokenKind::Whitespace, self.blanks_end(at))).filter(|&(_, end)| end > at),
        }
    }

    #[inline]
    pub(super) fn skip_blanks(&mut self) {
        if self.peek() == b' ' {
            let end = self.spaces_end(self.pos + 1);
            if !has(self.byte(end), TRIVIA) {
                return self.push_trivia(TokenKind::Whitespace, end);
            }
        }
        if has(self.peek(), TRIVIA) {
            self.skip_trivia();
        }
    }

    #[inline(never)]
    fn skip_trivia(&mut self) {
        while let Some((kind, end)) = self.trivia_at(self.pos) {
            if kind == TokenKind::BlockComment && !self.bytes[self.pos + 2..end].ends_with(b"#>") {
                self.error(self.pos, self.pos + 2, "expected `#>` to close this comment");
            }
            self.push_trivia(kind, end);
        }
    }

    #[inline]
    pub(super) fn skip_newlines(&mut self) {
        while let Some(end) = self.newline_end(self.pos) {
            self.push_trivia(TokenKind::Newline, end);
            self.skip_blanks();
        }
    }

    /// Skips line ends and semicolons.
    #[inline]
    pub(super) fn skip_separators(&mut self) {
        self.skip_newlines();
        while self.eat(b';', TokenKind::Semicolon) {
            self.skip_newlines();
        }
    }

    #[inline]
    pub(super) fn after_trivia(&self, mut at: usize) -> usize {
        while let Some((_, end)) = self.trivia_at(at) {
            at = end;
        }
        at
    }

    /// Where `skip_newlines` would stop.
    #[inline]
    pub(super) fn after_newlines(&self) -> usize {
        self.after_lines(self.pos)
    }

    #[inline]
    pub(super) fn after_lines(&self, mut at: usize) -> usize {
        while let Some(end) = self.newline_end(at) {
            at = self.after_trivia(end);
        }
        at
    }

    /// Whether a later line goes on with `|`. Comment lines may stand between, but no blank one.
    pub(super) fn pipe_follows(&self) -> bool {
        let mut at = self.pos;
        while let Some(start) = self.newline_end(at) {
            let first = self.blanks_end(start);
            if matches!(self.byte(first), b'\r' | b'\n') {
                return false;
            }
            at = self.after_trivia(first);
        }
        self.byte(at) == b'|' && self.byte(at + 1) != b'|'
    }

    /// Whether only block comments stand between the last token and the next.
    #[inline]
    pub(super) fn touches_last_token(&self) -> bool {
        self.is_adjacent() || self.tokens[self.solid.0 as usize..].iter().all(|it| it.kind == TokenKind::BlockComment)
    }
}
