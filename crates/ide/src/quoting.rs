//! Writing text into a string or a bare word, so that it stays text.

use pwsh_syntax::ast::Quotes;
use pwsh_syntax::chars::{ends_word, is_double_quote, is_single_quote};

pub(crate) fn escape(text: &str, quotes: Quotes) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        let expands = matches!(c, '$' | '`') || is_double_quote(c);
        match quotes {
            Quotes::Single if is_single_quote(c) => escaped.push(c),
            Quotes::Double | Quotes::DoubleHere if expands => escaped.push('`'),
            Quotes::Bare if expands || is_single_quote(c) || ends_word(c) => escaped.push('`'),
            _ => {}
        }
        escaped.push(c);
    }
    escaped
}

pub(crate) fn single_quoted(text: &str) -> String {
    format!("'{}'", escape(text, Quotes::Single))
}
