//! What the author of an editor implements.

use crate::{Edits, Script};

/// Looks at a script and proposes edits. It is run again until it proposes none, so text that it has produced must
/// satisfy it.
pub trait Editor: Send + Sync {
    fn info(&self) -> &EditorInfo;
    fn run(&self, script: &Script<'_>, edits: &mut Edits);
}

bitflags::bitflags! {
    /// The sides of a script that an editor changes or depends on.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Aspects: u32 {
        /// Where lines end.
        const LINE_BREAKS = 1;
        /// The blanks that start a line.
        const INDENTATION = 1 << 1;
        /// The other blanks between tokens, and those that end a comment's lines.
        const SPACING = 1 << 2;
        /// The letter case of keywords, operators, command names and parameter names.
        const CASE = 1 << 3;
        /// Built-in aliases, which may become their commands.
        const ALIASES = 1 << 4;
        /// The quotes of a constant string.
        const QUOTES = 1 << 5;
        /// Semicolons that the tree does not depend on.
        const SEMICOLONS = 1 << 6;
        /// `!`, which may become `-not`.
        const NEGATION = 1 << 7;
        /// The text and number of comments.
        const COMMENTS = 1 << 8;
        /// Anything, as the fix of a lint rule may. Of such edits the engine checks only that the result parses;
        /// those of the other editors are still checked in full.
        const CODE = 1 << 9;
    }
}

impl Aspects {
    pub const LAYOUT: Self = Self::LINE_BREAKS.union(Self::INDENTATION).union(Self::SPACING);
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct EditorInfo {
    /// For `--only`, `--skip` and messages.
    pub name: &'static str,
    pub description: &'static str,
    pub changes: Aspects,
    pub depends_on: Aspects,
}

impl EditorInfo {
    /// An editor that changes only layout, and waits for no other.
    pub const fn new(name: &'static str, description: &'static str) -> Self {
        Self { name, description, changes: Aspects::LAYOUT, depends_on: Aspects::empty() }
    }

    /// What it may change. A result that differs from the input in any other way is refused.
    pub const fn changes(mut self, aspects: Aspects) -> Self {
        self.changes = aspects;
        self
    }

    /// What its edits depend on. They wait until no earlier editor changes that, and it runs again when any does.
    pub const fn depends_on(mut self, aspects: Aspects) -> Self {
        self.depends_on = aspects;
        self
    }
}
