//! Numbers and variables.

use super::Parser;
use crate::chars::{NAME, has};
use crate::{NodeKind, TokenKind};

/// What may follow a number directly.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum NumberEnd {
    /// Only what ends a bare word: `1+2` is a string.
    Argument,
    Operator,
    /// Also `?` and `:`. Not at a statement's start, where `1?x` is a command.
    Ternary,
}

impl Parser<'_> {
    /// The end of the number that starts here, after any sign.
    pub(super) fn number_end(&self, start: usize, ending: NumberEnd) -> Option<usize> {
        let digits = |at| self.run_end(at, |it| it.is_ascii_digit());
        let lower = |at| self.byte(at).to_ascii_lowercase();
        let mut at = match (self.byte(start), lower(start + 1)) {
            (b'0', b'x') => Some(self.run_end(start + 2, |it| it.is_ascii_hexdigit())).filter(|&it| it > start + 2)?,
            (b'0', b'b') => {
                Some(self.run_end(start + 2, |it| matches!(it, b'0' | b'1'))).filter(|&it| it > start + 2)?
            }
            (b'0'..=b'9', _) | (b'.', b'0'..=b'9') => {
                let mut at = digits(start);
                if self.byte(at) == b'.' && self.byte(at + 1) != b'.' {
                    at = digits(at + 1);
                }
                if lower(at) == b'e' {
                    let (sign, after_sign) = self.char_at(at + 1);
                    let exponent = if matches!(sign, b'+' | b'-') { after_sign } else { at + 1 };
                    at = Some(digits(exponent)).filter(|&it| it > exponent)?;
                }
                at
            }
            _ => return None,
        };
        at += match (lower(at), lower(at + 1)) {
            (b'u', b'l' | b's' | b'y') => 2,
            (b'u' | b'l' | b's' | b'y' | b'd' | b'n', _) => 1,
            _ => 0,
        };
        if matches!((lower(at), lower(at + 1)), (b'k' | b'm' | b'g' | b't' | b'p', b'b')) {
            at += 2;
        }
        let ends = match self.class_at(at) {
            b'!' | b'#' | b'%' | b'*' | b'+' | b'-' | b'.' | b'/' | b'<' | b'=' | b'>' | b']' => {
                ending != NumberEnd::Argument
            }
            b'?' | b':' => ending == NumberEnd::Ternary,
            _ => self.word_ends_at(at),
        };
        ends.then_some(at)
    }

    /// The end of the variable whose `$` or `@` stands here.
    #[inline]
    pub(super) fn variable_end(&self, sigil: usize) -> Option<usize> {
        let start = sigil + 1;
        match self.byte(start) {
            b'{' if self.byte(sigil) == b'$' => Some(self.braced_variable_end(start)),
            b'$' | b'?' | b'^' => Some(start + 1),
            _ => {
                // In `$a::b` the colons are an operator, but not in `$::b`.
                let mut at = if self.rest(start).starts_with(b"::") { start + 2 } else { start };
                loop {
                    at = self.word_end(at, |it| has(it, NAME) || it == b'?');
                    if self.byte(at) != b':' || self.byte(at + 1) == b':' {
                        return (at > start).then_some(at);
                    }
                    at += 1;
                }
            }
        }
    }

    fn braced_variable_end(&self, mut at: usize) -> usize {
        while at < self.bytes.len() {
            match self.bytes[at] {
                b'}' => return at + 1,
                b'`' if self.rest(at).starts_with(b"`u{") => at = self.run_end(at + 3, |it| it.is_ascii_hexdigit()) + 1,
                b'`' => at += 2,
                _ => at += 1,
            }
        }
        self.bytes.len()
    }

    /// Adds the variable, and does not look past it.
    #[inline]
    pub(super) fn push_variable(&mut self, end: usize) {
        if self.byte(self.pos + 1) == b'{' || self.byte(end - 1) == b':' {
            self.check_variable(end);
        }
        let open = self.open();
        self.push(TokenKind::Variable, end);
        self.close(open, NodeKind::Variable);
    }

    #[cold]
    fn check_variable(&mut self, end: usize) {
        let text = &self.text[self.pos + 1..end];
        let lacks_name = |path: &str| path.find(':').is_some_and(|it| it + 1 == path.len());
        let has_bare_brace = |path: &str| {
            path.match_indices('{').any(|(at, _)| !path[..at].ends_with('`') && !path[..at].ends_with("`u"))
        };
        let message = match text.strip_prefix('{').map(|it| it.strip_suffix('}')) {
            None if lacks_name(text) => "expected a name after `:`; to end the name before it, write `${name}:`",
            Some(None) => "expected `}` to close this variable's name",
            Some(Some("")) => "expected a name between the braces",
            Some(Some(path)) if lacks_name(path) => "expected a name after `:`",
            Some(Some(path)) if has_bare_brace(path) => "a `{` in a variable's name needs a backtick before it",
            _ => return,
        };
        self.error(self.pos, end, message);
    }

    pub(super) fn variable(&mut self) -> bool {
        let end = if matches!(self.peek(), b'$' | b'@') { self.variable_end(self.pos) } else { None };
        let Some(end) = end else { return false };
        self.push_variable(end);
        self.skip_blanks();
        true
    }

    /// A name that is declared here, or a member's or key's.
    pub(super) fn simple_name(&mut self, kind: NodeKind) -> bool {
        let Some(end) = self.name_end(self.pos) else { return false };
        self.leaf(kind, TokenKind::Word, end);
        true
    }
}
