//! Finding a name in text, and the trees that say what each find is.

use std::sync::Arc;

use pwsh_db::{Db, File};
use pwsh_syntax::ast::{Quotes, StringLiteral};
use pwsh_syntax::{NodeKind, TextRange, TextSize, Tree, chars, name};
use rustc_hash::FxHashMap;

use crate::scopes::Form;

/// The trees that one search has needed. Those of closed files are not kept anywhere else.
pub(crate) struct Trees<'db> {
    db: &'db dyn Db,
    parsed: FxHashMap<File, Arc<Tree>>,
}

/// A search that touches more files than this starts anew, so that its memory is bounded.
const MAX_TREES: usize = 512;

impl<'db> Trees<'db> {
    pub(crate) fn new(db: &'db dyn Db) -> Self {
        Self { db, parsed: FxHashMap::default() }
    }

    pub(crate) fn get(&mut self, file: File) -> Arc<Tree> {
        if self.parsed.len() >= MAX_TREES && !self.parsed.contains_key(&file) {
            self.parsed.clear();
        }
        self.parsed.entry(file).or_insert_with(|| pwsh_db::parse(self.db, file)).clone()
    }
}

/// Where a name stands in a part of a text as a whole word, in any letter case.
pub(crate) fn find_words<'a>(text: &'a str, within: TextRange, word: &'a str) -> impl Iterator<Item = TextRange> + 'a {
    let part = &text[within];
    // The rarest letter is the fastest to look for. Beyond ASCII, the first byte of either case will do.
    let rarity = |it: &(usize, u8)| {
        b"-etaoinsrlcdhumpgfbywvkxjqz".iter().position(|&letter| letter == it.1.to_ascii_lowercase())
    };
    let (offset, a, b) = match word.bytes().enumerate().filter(|it| it.1.is_ascii()).max_by_key(rarity) {
        Some((offset, byte)) => (offset, byte.to_ascii_lowercase(), byte.to_ascii_uppercase()),
        None => (0, word.to_lowercase().bytes().next().unwrap_or(0), word.to_uppercase().bytes().next().unwrap_or(0)),
    };
    memchr::memchr2_iter(a, b, part.as_bytes()).filter_map(move |at| {
        let start = at.checked_sub(offset)?;
        let is_whole = name::eq(part.get(start..start + word.len())?, word)
            && !part[..start].ends_with(chars::is_name_char)
            && !part[start + word.len()..].starts_with(chars::is_name_char);
        is_whole.then(|| TextRange::at(within.start() + TextSize::new(start as u32), TextSize::of(word)))
    })
}

/// Like `find_words`, but a dash or a variable's `$` does not set a command's name apart.
pub(crate) fn find_commands<'a>(
    text: &'a str,
    within: TextRange,
    word: &'a str,
) -> impl Iterator<Item = TextRange> + 'a {
    find_words(text, within, word).filter(move |it| {
        !text[..it.start().into()].ends_with(['-', '$', '@', '.'])
            && !text[it.end().into()..].starts_with('-')
            && !name::starts_with(&text[it.end().into()..], ".ps")
    })
}

/// Whether a word follows `$`, `${` or `@`, perhaps with a scope between.
pub(crate) fn is_variable(text: &str, word: TextRange) -> bool {
    let before = &text[..word.start().into()];
    let before = before.strip_suffix(':').map_or(before, |it| it.trim_end_matches(|it: char| it.is_ascii_alphabetic()));
    before.ends_with(['$', '@']) || before.ends_with("${")
}

pub(crate) fn whole(text: &str) -> TextRange {
    TextRange::up_to(TextSize::of(text))
}

/// The form of a literal that is a key, a member's name or an argument.
pub(super) fn form_of(literal: StringLiteral<'_>) -> Form {
    match (literal.quotes(), literal.parent().map(|it| it.kind())) {
        (Quotes::Bare, Some(NodeKind::Entry | NodeKind::Member | NodeKind::Invoke)) => Form::Key,
        (Quotes::Bare, _) => Form::Word,
        _ => Form::Text,
    }
}

/// Whether a word in a piece of code stands where a command does. In prose, a name without a dash may be any word.
pub(super) fn starts_command(text: &str, code: TextRange, word: TextRange) -> bool {
    let before = text[TextRange::new(code.start(), word.start())].trim_end_matches([' ', '\t']);
    before.is_empty()
        || before.ends_with(['\n', '\r', '>', '|', '=', '(', '{', ';', '&', '.'])
        || before.ends_with("return")
        || before.rsplit_once('-').is_some_and(|it| name::eq(it.1, "c") || name::eq(it.1, "Command"))
        || before.trim_start() == "#"
}
