//! The edits that one editor proposes.

use std::ops::Range;

use pwsh_syntax::{Node, TextRange, Token};

/// What an edit can replace: a range of bytes, a token or a node.
pub trait Span {
    fn span(self) -> Range<usize>;
}

impl Span for Range<usize> {
    fn span(self) -> Range<usize> {
        self
    }
}

impl Span for TextRange {
    fn span(self) -> Range<usize> {
        self.into()
    }
}

impl Span for Token<'_> {
    fn span(self) -> Range<usize> {
        self.range().into()
    }
}

impl Span for Node<'_> {
    fn span(self) -> Range<usize> {
        self.range().into()
    }
}

/// Ranges in one vector and their new texts in one buffer, so an edit allocates nothing of its own.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Edits {
    list: Vec<Edit>,
    texts: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Edit {
    range: Range<usize>,
    text: Range<usize>,
}

impl Edits {
    /// Edits may come in any order. One that changes nothing is dropped.
    pub fn replace(&mut self, what: impl Span, text: &str) {
        self.replace_with(what, |buffer| buffer.push_str(text));
    }

    /// For a new text that has to be put together: `write` appends it.
    pub(crate) fn replace_with(&mut self, what: impl Span, write: impl FnOnce(&mut String)) {
        let start = self.texts.len();
        // The result is too large already, and will be refused.
        if start as u64 > pwsh_vfs::MAX_FILE_SIZE {
            return;
        }
        write(&mut self.texts);
        self.list.push(Edit { range: what.span(), text: start..self.texts.len() });
    }

    pub fn len(&self) -> usize {
        self.list.len()
    }

    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    /// Each edit's range and new text.
    pub fn iter(&self) -> impl Iterator<Item = (Range<usize>, &str)> {
        self.list.iter().map(|it| (it.range.clone(), &self.texts[it.text.clone()]))
    }

    pub(crate) fn text(&self, index: usize) -> &str {
        &self.texts[self.list[index].text.clone()]
    }

    /// Sorts them, and drops repeats, those that change nothing and those that `is_allowed` rejects.
    /// `None` if one names a range that `text` does not have.
    pub(crate) fn finish(mut self, text: &str, is_allowed: impl Fn(&Range<usize>) -> bool) -> Option<Self> {
        if self.list.iter().any(|it| text.get(it.range.clone()).is_none()) {
            return None;
        }
        let new = |edit: &Edit| &self.texts[edit.text.clone()];
        self.list.retain(|it| text[it.range.clone()] != *new(it) && is_allowed(&it.range));
        self.list.sort_unstable_by_key(|it| (it.range.start, it.range.end, it.text.start));
        self.list.dedup_by(|a, b| a.range == b.range && new(a) == new(b));
        Some(self)
    }
}
