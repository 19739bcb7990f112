//! Merging the edits of several editors on one draft, and applying them.

use std::ops::Range;
use std::sync::Arc;

use crate::Edits;

/// The edits that lead from one draft to the next: sorted, and each stamped with its editor.
#[derive(Clone, Debug, Default)]
pub(crate) struct Round {
    /// The accepted editors, each with all that it proposed.
    sets: Vec<(usize, Arc<Edits>)>,
    accepted: Vec<Stamped>,
}

#[derive(Clone, Copy, Debug)]
struct Stamped {
    start: u32,
    end: u32,
    set: u32,
    index: u32,
}

impl Round {
    pub(crate) fn is_empty(&self) -> bool {
        self.accepted.is_empty()
    }

    /// Adds an editor's edits, which must be sorted. One that overlaps or touches an edit of another editor is
    /// dropped, and so is one that overlaps an earlier one of its own. Returns whether any was dropped.
    pub(crate) fn merge(&mut self, editor: usize, edits: Arc<Edits>) -> bool {
        let set = self.sets.len() as u32;
        let earlier = std::mem::take(&mut self.accepted);
        self.accepted.reserve(earlier.len() + edits.len());
        let mut rest = earlier.iter().copied().peekable();
        let mut own_end = 0;
        for (index, (range, _)) in edits.iter().enumerate() {
            let (start, end) = (range.start as u32, range.end as u32);
            while let Some(before) = rest.next_if(|it| it.end < start) {
                self.accepted.push(before);
            }
            if start >= own_end && rest.peek().is_none_or(|it| it.start > end) {
                self.accepted.push(Stamped { start, end, set, index: index as u32 });
                own_end = end;
            }
        }
        self.accepted.extend(rest);
        let count = self.accepted.len() - earlier.len();
        let any_dropped = count < edits.len();
        if count > 0 {
            self.sets.push((editor, edits));
        }
        any_dropped
    }

    pub(crate) fn editors(&self) -> impl Iterator<Item = usize> {
        self.sets.iter().map(|(editor, _)| *editor)
    }

    /// Each edit's editor, range and new text.
    pub(crate) fn edits(&self) -> impl Iterator<Item = (usize, Range<usize>, &str)> {
        self.accepted.iter().map(|it| {
            let (editor, edits) = &self.sets[it.set as usize];
            (*editor, it.start as usize..it.end as usize, edits.text(it.index as usize))
        })
    }

    pub(crate) fn length_after(&self, length: usize) -> usize {
        self.edits().fold(length, |length, (_, range, text)| length + text.len() - range.len())
    }

    pub(crate) fn apply(&self, text: &str) -> String {
        splice(text, self.edits().map(|(_, range, new)| (range, new)))
    }
}

pub(crate) fn splice<'a>(text: &str, edits: impl Iterator<Item = (Range<usize>, &'a str)>) -> String {
    let (mut result, mut done) = (String::with_capacity(text.len() + text.len() / 8), 0);
    for (range, new) in edits {
        result.push_str(&text[done..range.start]);
        result.push_str(new);
        done = range.end;
    }
    result + &text[done..]
}
