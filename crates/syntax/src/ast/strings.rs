use std::borrow::Cow;
use std::iter::Peekable;
use std::str::Chars;

use super::view;
use crate::chars::{is_double_quote, is_single_quote};
use crate::{NodeKind, TextRange, TextSize, TokenKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quotes {
    Bare,
    Single,
    Double,
    SingleHere,
    DoubleHere,
    /// What follows `--%`.
    Verbatim,
}

view! {
    /// A string or a bare word, constant or not.
    StringLiteral: String | ExpandableString
}

impl<'t> StringLiteral<'t> {
    pub fn quotes(self) -> Quotes {
        match self.first_token().map(|it| it.kind()) {
            Some(TokenKind::Word | TokenKind::Variable) => return Quotes::Bare,
            Some(TokenKind::Verbatim) => return Quotes::Verbatim,
            _ => {}
        }
        let mut chars = self.text().chars();
        match (chars.next().unwrap_or_default(), chars.next().unwrap_or_default()) {
            (first, _) if is_single_quote(first) => Quotes::Single,
            (first, _) if is_double_quote(first) => Quotes::Double,
            ('@', second) if is_single_quote(second) => Quotes::SingleHere,
            ('@', second) if is_double_quote(second) => Quotes::DoubleHere,
            _ => Quotes::Bare,
        }
    }

    /// What stands between its quotes.
    pub fn content_range(self) -> TextRange {
        let text = self.text();
        let (opened, content) = match self.quotes() {
            Quotes::Bare | Quotes::Verbatim => return self.range(),
            Quotes::Single | Quotes::Double => {
                let opened = text.strip_prefix(|_| true).unwrap_or(text);
                (opened, opened.strip_suffix(|it| is_single_quote(it) || is_double_quote(it)).unwrap_or(opened))
            }
            Quotes::SingleHere | Quotes::DoubleHere => {
                let opened = text.trim_start_matches(|it| !matches!(it, '\r' | '\n'));
                let opened = opened.strip_prefix("\r\n").or_else(|| opened.get(1..)).unwrap_or(opened);
                let lines = opened.trim_end_matches(|it| !matches!(it, '\r' | '\n'));
                (opened, lines.strip_suffix("\r\n").or_else(|| lines.strip_suffix(['\r', '\n'])).unwrap_or(lines))
            }
        };
        TextRange::at(self.end() - TextSize::of(opened), TextSize::of(content))
    }

    /// What stands between its quotes, as written.
    pub fn content(self) -> &'t str {
        &self.tree().text()[self.content_range()]
    }

    /// Its value, unless it expands something.
    pub fn value(self) -> Option<Cow<'t, str>> {
        (self.kind() == NodeKind::String).then(|| self.decode(self.content()))
    }

    /// The value of a piece of its content that expands nothing.
    pub fn decode(self, written: &'t str) -> Cow<'t, str> {
        if !written.bytes().any(|it| matches!(it, b'`' | b'\'' | b'"' | 0xE2)) {
            return written.into();
        }
        let (mut value, mut chars) = (String::new(), written.chars().peekable());
        match self.quotes() {
            Quotes::SingleHere | Quotes::Verbatim => return written.into(),
            Quotes::DoubleHere => return unescape(written).into(),
            Quotes::Single => quoted(&mut chars, is_single_quote, &mut value),
            Quotes::Double => quoted(&mut chars, is_double_quote, &mut value),
            Quotes::Bare => {
                while let Some(c) = chars.next() {
                    match c {
                        '`' => value.push(escaped(&mut chars)),
                        _ if is_single_quote(c) => quoted(&mut chars, is_single_quote, &mut value),
                        _ if is_double_quote(c) => quoted(&mut chars, is_double_quote, &mut value),
                        _ => value.push(c),
                    }
                }
            }
        }
        value.into()
    }
}

/// Reads up to the closing quote.
fn quoted(chars: &mut Peekable<Chars<'_>>, is_quote: fn(char) -> bool, value: &mut String) {
    while let Some(c) = chars.next() {
        match c {
            '`' if is_quote('"') => value.push(escaped(chars)),
            _ if is_quote(c) => match chars.next_if(|&it| is_quote(it)) {
                Some(second) => value.push(second),
                None => return,
            },
            _ => value.push(c),
        }
    }
}

pub(super) fn unescape(written: &str) -> String {
    let mut chars = written.chars().peekable();
    std::iter::from_fn(|| chars.next().map(|it| if it == '`' { escaped(&mut chars) } else { it })).collect()
}

/// What the backtick before these characters stands for.
fn escaped(chars: &mut Peekable<Chars<'_>>) -> char {
    match chars.next() {
        None => '`',
        Some('0') => '\0',
        Some('a') => '\x07',
        Some('b') => '\x08',
        Some('e') => '\x1b',
        Some('f') => '\x0c',
        Some('n') => '\n',
        Some('r') => '\r',
        Some('t') => '\t',
        Some('v') => '\x0b',
        Some('u') if chars.next_if_eq(&'{').is_some() => {
            let digits: String = chars.by_ref().take_while(|&it| it != '}').collect();
            u32::from_str_radix(&digits, 16).ok().and_then(char::from_u32).unwrap_or(char::REPLACEMENT_CHARACTER)
        }
        Some(other) => other,
    }
}
