//! Names compare without regard to letter case, beyond ASCII too.

use std::borrow::Cow;

/// As .NET's ordinal comparison folds: one character to one, so `ß` is not `ss`.
#[inline]
pub fn fold_char(c: char) -> char {
    fn single(mut chars: impl ExactSizeIterator<Item = char>) -> Option<char> {
        if chars.len() == 1 { chars.next() } else { None }
    }
    if c.is_ascii() {
        return c.to_ascii_lowercase();
    }
    let upper = single(c.to_uppercase()).filter(|it| !it.is_ascii()).unwrap_or(c);
    single(upper.to_lowercase()).filter(|it| !it.is_ascii()).unwrap_or(upper)
}

/// The spelling that all equal names share.
pub fn fold(name: &str) -> Cow<'_, str> {
    if !name.is_ascii() {
        name.chars().map(fold_char).collect()
    } else if name.bytes().any(|it| it.is_ascii_uppercase()) {
        name.to_ascii_lowercase().into()
    } else {
        name.into()
    }
}

#[inline]
pub fn eq(a: &str, b: &str) -> bool {
    // Most names differ in their first letter, and no character beyond ASCII folds to one within it.
    match (a.as_bytes().first(), b.as_bytes().first()) {
        (Some(first), Some(other)) if first.is_ascii() && !first.eq_ignore_ascii_case(other) => false,
        _ => eq_throughout(a, b),
    }
}

fn eq_throughout(a: &str, b: &str) -> bool {
    a.eq_ignore_ascii_case(b) || !a.is_ascii() && a.chars().map(fold_char).eq(b.chars().map(fold_char))
}

/// An order in which equal names stand together, followed by the names that start with them.
pub fn cmp(a: &str, b: &str) -> std::cmp::Ordering {
    a.chars().map(fold_char).cmp(b.chars().map(fold_char))
}

#[inline]
pub fn starts_with(name: &str, prefix: &str) -> bool {
    // No character beyond ASCII folds to one within it.
    for (at, wanted) in prefix.bytes().enumerate() {
        if !wanted.is_ascii() {
            return starts_with_beyond_ascii(name, prefix);
        } else if !name.as_bytes().get(at).is_some_and(|it| it.eq_ignore_ascii_case(&wanted)) {
            return false;
        }
    }
    true
}

#[cold]
fn starts_with_beyond_ascii(name: &str, prefix: &str) -> bool {
    let mut name = name.chars().map(fold_char);
    prefix.chars().map(fold_char).all(|it| name.next() == Some(it))
}
