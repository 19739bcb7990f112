//! The documents that the client has open.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use lsp_types::{TextDocumentContentChangeEvent, Uri};
use pwsh_lint::Finding;
use pwsh_syntax::{LineIndex, TextSize};
use pwsh_vfs::PathKey;
use rustc_hash::FxHashMap;

use crate::abilities::Abilities;
use crate::lines::Lines;

/// A change makes a new `Document`, so one that is the same allocation is unchanged.
pub(crate) type Documents = FxHashMap<PathKey, Arc<Document>>;

pub(crate) struct Document {
    /// As the client spells it.
    pub(crate) uri: Uri,
    pub(crate) path: PathBuf,
    pub(crate) version: i32,
    pub(crate) text: Arc<str>,
    /// Where the cursor is, if the last change was the typing of a word and nothing has been saved since.
    pub(crate) typing_at: Option<TextSize>,
    custom_findings: Mutex<Arc<[Finding]>>,
}

impl Document {
    pub(crate) fn new(uri: Uri, path: PathBuf, version: i32, text: Arc<str>) -> Document {
        Document { uri, path, version, text, typing_at: None, custom_findings: Mutex::default() }
    }

    /// What custom rules have found in this text so far.
    pub(crate) fn custom_findings(&self) -> MutexGuard<'_, Arc<[Finding]>> {
        self.custom_findings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn changed(
        &self,
        version: i32,
        changes: Vec<TextDocumentContentChangeEvent>,
        client: &Abilities,
    ) -> Document {
        let mut text = String::from(&*self.text);
        // Editors send many changes from the bottom up, and the lines above a change stay where they were.
        let mut known: Option<(LineIndex, u32)> = None;
        for change in changes {
            let Some(range) = change.range else {
                (text, known) = (change.text, None);
                continue;
            };
            let (first, last) = (range.start.line.min(range.end.line), range.start.line.max(range.end.line));
            let index = known
                .filter(|&(_, unmoved)| last.saturating_add(1) < unmoved)
                .map_or_else(|| client.line_index(&text), |(index, _)| index);
            let range = Lines { text: &text, index: &index, unit: client.unit }.text_range(range);
            text.replace_range(std::ops::Range::<usize>::from(range), &change.text);
            let unmoved = first.min(index.line_count() - 1);
            known = Some((index, unmoved));
        }
        let typing_at = typing_at(&self.text, &text);
        Document { typing_at, ..Document::new(self.uri.clone(), self.path.clone(), version, text.into()) }
    }
}

/// The end of what has changed, if that lies within one line.
fn typing_at(old: &str, new: &str) -> Option<TextSize> {
    fn common<'t>(a: impl Iterator<Item = &'t [u8]>, b: impl Iterator<Item = &'t [u8]>) -> usize {
        a.zip(b).take_while(|(a, b)| a == b).map(|(block, _)| block.len()).sum()
    }
    let (mut old, mut new, mut start) = (old.as_bytes(), new.as_bytes(), 0);
    // Whole blocks are compared first, since a file may be large.
    for block in [4096, 1] {
        let same = common(old.chunks(block), new.chunks(block));
        (old, new, start) = (&old[same..], &new[same..], start + same);
    }
    for block in [4096, 1] {
        let same = common(old.rchunks(block), new.rchunks(block));
        (old, new) = (&old[..old.len() - same], &new[..new.len() - same]);
    }
    let is_in_a_line = !old.contains(&b'\n') && !new.contains(&b'\n');
    (is_in_a_line && old != new).then(|| TextSize::new((start + new.len()) as u32))
}
