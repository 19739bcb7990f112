//! The diagnostics of a very large file while the user types, such as a module that a build has joined into one file.
//!
//! Only the top-level statements around the change are checked, and by the rules that need no other code. The other
//! findings move with the text. Like those of other files, they are worked out anew when typing pauses.

use std::sync::Arc;

use pwsh_db::{Db, File};
use pwsh_lint::{Document, Finding, PARSE_ERROR, syntax_findings};
use pwsh_syntax::{Difference, TextRange, TextSize, Tree};
use rustc_hash::FxHashSet;

use crate::findings::linter_of_open_file;

/// A smaller file is checked whole before the next key comes.
pub(crate) const LARGE_FILE: usize = 1 << 20;

/// The last check of a whole file.
pub(crate) struct Settled {
    pub(crate) tree: Arc<Tree>,
    /// Syntax errors too.
    pub(crate) findings: Vec<Finding>,
}

impl Settled {
    /// The findings of the file's present text, syntax errors first. `None` if too much has changed.
    pub(crate) fn updated(&self, db: &dyn Db, file: File) -> Option<Vec<Finding>> {
        let (old_text, text, path) = (self.tree.text(), file.text(db), file.path(db));
        let change = Difference::between(old_text, text);
        let old_part = self.statements_around(change.old);
        let new_part = TextRange::new(old_part.start(), change.moved(old_part.end()));
        if usize::from(old_part.len().max(new_part.len())) > text.len() / 4 || pwsh_vfs::is_type_file(path) {
            return None;
        }
        let linter = linter_of_open_file(db, file).as_ref().ok()?.as_ref();
        let check_alone = |text: &str| {
            let tree = pwsh_syntax::parse(text);
            let lints =
                linter.iter().flat_map(|it| it.check(Document { tree: &tree, path, encoding: None, workspace: None }));
            // An empty range at the start stands for the whole file.
            let lints = lints.filter(|it| it.range != TextRange::default());
            let mut all: Vec<_> = syntax_findings(&tree).chain(lints).collect();
            all.iter_mut().for_each(|it| it.range += old_part.start());
            all
        };
        let moved = |offset: TextSize| {
            if offset >= change.old.end() { change.moved(offset) } else { offset.min(change.old.start()) }
        };
        let key = |it: &Finding| (it.rule, moved(it.range.start()));
        // Out of its context a part has findings that the file has not, so only what the change brings counts.
        let before: FxHashSet<_> = check_alone(&old_text[old_part]).iter().map(key).collect();
        let shown: FxHashSet<_> = self.findings.iter().map(key).collect();
        let (mut all, mut new) = (Vec::new(), Vec::new());
        for finding in check_alone(&text[new_part]) {
            let key = (finding.rule, finding.range.start());
            if finding.rule == PARSE_ERROR || shown.contains(&key) {
                all.push(finding);
            } else if !before.contains(&key) {
                new.push(finding);
            }
        }
        if let Some(linter) = linter.filter(|_| !new.is_empty() && all.iter().all(|it| it.rule != PARSE_ERROR)) {
            // What suppresses them may stand anywhere.
            let tree = pwsh_db::parse(db, file);
            all.extend(linter.admit(Document { tree: &tree, path, encoding: None, workspace: None }, new));
        }
        let fresh: FxHashSet<_> = all.iter().map(|it| (it.rule, it.range.start())).collect();
        let is_outdated = |it: &Finding| match it.rule {
            PARSE_ERROR => old_part.contains_inclusive(it.range.start()),
            _ => before.contains(&key(it)) || fresh.contains(&key(it)) || it.range.intersect(change.old).is_some(),
        };
        for mut kept in self.findings.iter().filter(|it| !is_outdated(it)).cloned() {
            kept.range = TextRange::new(moved(kept.range.start()), moved(kept.range.end()));
            all.push(kept);
        }
        all.sort_by_key(|it| (it.rule != PARSE_ERROR, it.range.start(), it.rule));
        Some(all)
    }

    /// With one more on each side, since `else` or `|` joins a statement to its neighbour.
    fn statements_around(&self, range: TextRange) -> TextRange {
        let root = self.tree.root();
        let first = root.children().take_while(|it| it.end() < range.start()).last();
        let last = root.children().find(|it| it.start() > range.end());
        TextRange::new(first.map_or(0.into(), |it| it.start()), last.map_or(root.end(), |it| it.end()))
    }
}
