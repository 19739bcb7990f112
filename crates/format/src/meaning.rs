//! The last net: whether a result still means what its input did.

use pwsh_syntax::ast::{StringLiteral, View};
use pwsh_syntax::{NodeKind, Token, TokenKind, Tree, name};

use crate::Aspects;

/// Where `new` first differs from `old` in more than the `allowed` ways, as an offset into `old`.
pub(crate) fn first_difference(old: &Tree, new: &Tree, allowed: Aspects) -> Option<usize> {
    if let Some(error) = new.errors().first() {
        let same = old.text().bytes().zip(new.text().bytes()).take_while(|(a, b)| a == b).count();
        return Some(in_code(old, new, allowed).unwrap_or(same.max(error.range.start().into()).min(old.text().len())));
    } else if allowed.contains(Aspects::CODE) {
        return None;
    }
    if has_the_same_tokens(old, new, allowed) {
        return in_shape(old, new);
    }
    in_code(old, new, allowed).or_else(|| in_shape(old, new)).or_else(|| in_comments(old, new, allowed))
}

/// The usual case, in one pass: no comment has moved or changed, and no semicolon is gone.
fn has_the_same_tokens(old: &Tree, new: &Tree, allowed: Aspects) -> bool {
    use TokenKind::{LineContinuation, Newline, Whitespace};
    let counts = |it: &Token<'_>| !matches!(it.kind(), Whitespace | Newline | LineContinuation);
    unmatched(old.tokens().filter(counts), new.tokens().filter(counts), |a, b| is_the_same(a, b, allowed)).is_none()
}

#[inline]
fn is_the_same(old: Token<'_>, new: Token<'_>, allowed: Aspects) -> bool {
    old.kind() == new.kind() && (old.text() == new.text() || means_the_same(old, new, allowed))
}

/// The first of `old` that has no equal in `new`, or the end of the text if only `new` goes on.
fn unmatched<T: Copy>(
    mut old: impl Iterator<Item = T>,
    mut new: impl Iterator<Item = T>,
    same: impl Fn(T, T) -> bool,
) -> Option<Option<T>> {
    let first = old.find(|&it| !new.next().is_some_and(|other| same(it, other)));
    (first.is_some() || new.next().is_some()).then_some(first)
}

fn in_shape(old: &Tree, new: &Tree) -> Option<usize> {
    let children = |it: pwsh_syntax::Node<'_>| it.subtree().end;
    let node = unmatched(old.nodes(), new.nodes(), |a, b| a.kind() == b.kind() && children(a) == children(b))?;
    // A node more or less shows first in its ancestors, so look for the place by kinds alone.
    let node = unmatched(old.nodes(), new.nodes(), |a, b| a.kind() == b.kind()).unwrap_or(node);
    Some(node.map_or(old.text().len(), |it| it.start().into()))
}

fn in_code(old: &Tree, new: &Tree, allowed: Aspects) -> Option<usize> {
    let ignores_semicolons = allowed.contains(Aspects::SEMICOLONS);
    let is_code = |it: &Token<'_>| !(it.kind().is_trivia() || ignores_semicolons && it.kind() == TokenKind::Semicolon);
    let same = |a: Token<'_>, b: Token<'_>| is_the_same(a, b, allowed);
    let token = unmatched(old.tokens().filter(is_code), new.tokens().filter(is_code), same)?;
    Some(token.map_or(old.text().len(), |it| it.start().into()))
}

#[cold]
fn means_the_same(old: Token<'_>, new: Token<'_>, allowed: Aspects) -> bool {
    let differs_in_case = allowed.contains(Aspects::CASE) && name::eq(old.text(), new.text());
    match old.kind() {
        TokenKind::Keyword | TokenKind::Parameter => differs_in_case,
        TokenKind::Operator => differs_in_case || allowed.contains(Aspects::NEGATION) && old.is("!") && new.is("-not"),
        TokenKind::Word => {
            let word = old.parent();
            let is_command =
                word.parent().is_some_and(|it| it.kind() == NodeKind::Command && it.first_child() == Some(word));
            let expands = pwsh_catalog::alias(old.text()).is_some_and(|it| name::eq(it.target(), new.text()));
            is_command && (differs_in_case || allowed.contains(Aspects::ALIASES) && expands)
        }
        TokenKind::String => {
            let [old, new] = [old, new].map(|it| StringLiteral::cast(it.parent()).and_then(StringLiteral::value));
            allowed.contains(Aspects::QUOTES) && old.is_some() && old == new
        }
        _ => false,
    }
}

fn in_comments(old: &Tree, new: &Tree, allowed: Aspects) -> Option<usize> {
    if allowed.contains(Aspects::COMMENTS) {
        return None;
    }
    fn lines(comment: Token<'_>, trim: fn(&str) -> &str) -> impl Iterator<Item = &str> {
        comment.text().split(['\r', '\n']).map(trim).filter(|it| !it.is_empty())
    }
    let trim = if allowed.contains(Aspects::INDENTATION) { str::trim } else { str::trim_end };
    let is_comment = |it: &Token<'_>| it.kind().is_comment();
    let same = |a: Token<'_>, b: Token<'_>| a.text() == b.text() || lines(a, trim).eq(lines(b, trim));
    let comment = unmatched(old.tokens().filter(is_comment), new.tokens().filter(is_comment), same)?;
    Some(comment.map_or(old.text().len(), |it| it.start().into()))
}
