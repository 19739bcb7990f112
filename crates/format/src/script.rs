//! What an editor sees.

use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use pwsh_syntax::ast::{Command, View};
use pwsh_syntax::{LineIndex, Node, TextSize, Token, TokenKind, Tree, name};

use crate::outline::Outline;
use crate::untouchable::Untouchable;
use crate::{Definitions, Editor, Edits, Suppressions};

/// In a file of another code page than Windows-1252, this byte is a letter or half of one.
pub(crate) const NO_BREAK_SPACE: char = '\u{A0}';

/// A script's text, tree, tokens and path.
pub struct Script<'a> {
    tree: &'a Tree,
    path: Option<&'a Path>,
    facts: Arc<Facts>,
}

/// What several editors ask of one tree. Each is worked out on first use.
#[derive(Default)]
pub(crate) struct Facts {
    outline: OnceLock<Outline>,
    lines: OnceLock<LineIndex>,
    definitions: OnceLock<Definitions>,
    suppressions: OnceLock<Suppressions>,
    untouchable: OnceLock<Untouchable>,
}

impl<'a> Script<'a> {
    pub fn new(tree: &'a Tree, path: Option<&'a Path>) -> Self {
        Self::with_facts(tree, path, Arc::default())
    }

    pub(crate) fn with_facts(tree: &'a Tree, path: Option<&'a Path>, facts: Arc<Facts>) -> Self {
        Self { tree, path, facts }
    }

    pub fn text(&self) -> &'a str {
        self.tree.text()
    }

    pub fn tree(&self) -> &'a Tree {
        self.tree
    }

    pub fn path(&self) -> Option<&'a Path> {
        self.path
    }

    /// Its tokens, blanks and comments too, but not those of a `$( )` inside a string.
    pub fn tokens(&self) -> impl Iterator<Item = Token<'a>> {
        let (tree, mut next) = (self.tree, 0);
        let mut embedded = self.outline().embedded.iter().map(|it| (it.start, it.end));
        let mut skipped = embedded.next().unwrap_or((u32::MAX, 0));
        std::iter::from_fn(move || {
            while next == skipped.0 {
                (next, skipped) = (skipped.1, embedded.next().unwrap_or((u32::MAX, 0)));
            }
            next += 1;
            tree.token(next - 1)
        })
    }

    /// Every call of a command, outer ones first.
    pub fn commands(&self) -> impl Iterator<Item = Command<'a>> {
        self.nodes(&self.outline().commands).filter_map(Command::cast)
    }

    pub(crate) fn nodes(&self, indexes: &[u32]) -> impl Iterator<Item = Node<'a>> {
        let tree = self.tree;
        indexes.iter().map(move |&index| tree.node(index))
    }

    /// The line end that a new line should have: the first one outside strings.
    pub fn line_end(&self) -> &'a str {
        self.tokens().find(|it| it.kind() == TokenKind::Newline).map_or("\n", Token::text)
    }

    pub fn lines(&self) -> &LineIndex {
        self.facts.lines.get_or_init(|| LineIndex::new(self.text()))
    }

    /// Whether no line ends between two offsets.
    pub fn on_one_line(&self, start: TextSize, end: TextSize) -> bool {
        const NEAR: usize = 256;
        let between = &self.text().as_bytes()[start.into()..end.into()];
        memchr::memchr2(b'\n', b'\r', &between[..between.len().min(NEAR)]).is_none()
            && (between.len() <= NEAR || self.lines().line(start) == self.lines().line(end))
    }

    /// Where the line that holds an offset starts.
    pub fn line_start(&self, offset: TextSize) -> usize {
        let near = usize::from(offset).saturating_sub(256);
        match memchr::memrchr2(b'\n', b'\r', &self.text().as_bytes()[near..offset.into()]) {
            Some(found) => near + found + 1,
            None if near == 0 => 0,
            None => self.lines().line_start(self.lines().line(offset)).map_or(0, usize::from),
        }
    }

    /// The spaces and tabs that start the line that holds an offset.
    pub fn indentation(&self, offset: TextSize) -> &'a str {
        let line = &self.text()[self.line_start(offset)..offset.into()];
        &line[..line.bytes().take_while(|it| matches!(it, b' ' | b'\t')).count()]
    }

    /// The commands that the script itself defines.
    pub fn definitions(&self) -> &Definitions {
        self.facts.definitions.get_or_init(|| Definitions::of(self))
    }

    /// What its `SuppressMessageAttribute`s turn off.
    pub fn suppressions(&self) -> &Suppressions {
        self.facts.suppressions.get_or_init(|| Suppressions::of(self))
    }

    pub(crate) fn outline(&self) -> &Outline {
        self.facts.outline.get_or_init(|| Outline::of(self.tree))
    }

    /// Whether this range has to stay as it is, as under `# fmt: off` or `# fmt: skip`.
    pub fn is_untouchable(&self, range: &Range<usize>) -> bool {
        self.facts.untouchable.get_or_init(|| Untouchable::of(self)).covers(range)
    }

    /// Whether a range starts with a blank that may be the last byte of a word, read in the wrong code page.
    fn may_cut_a_word(&self, range: &Range<usize>) -> bool {
        self.text()[range.clone()].starts_with(NO_BREAK_SPACE)
            && self.text()[..range.start].ends_with(|it: char| !it.is_ascii())
    }

    /// Whether it ends in a signature block, which any change voids.
    pub fn is_signed(&self) -> bool {
        let mut last = self.tree.tokens().rev().take_while(|it| it.kind().is_trivia());
        last.any(|it| name::starts_with(it.text(), "# SIG # Begin signature block"))
    }

    /// Runs one editor, and gives those of its edits that the script allows, sorted. `None` if it named a range that
    /// the text does not have.
    pub fn edits_of(&self, editor: &dyn Editor) -> Option<Edits> {
        let mut edits = Edits::default();
        editor.run(self, &mut edits);
        edits.finish(self.text(), |range| {
            !self.is_untouchable(range)
                && !self.may_cut_a_word(range)
                && !self.suppressions().covers(editor.info().name, Some(range.clone()), &self.text()[range.clone()])
        })
    }
}
