//! Runs editors on one draft after another, until none has more to say.

mod concurrent;
mod queries;
mod serial;

use std::path::Path;
use std::sync::Arc;

use pwsh_syntax::Tree;

use crate::history::original_offset;
use crate::meaning::first_difference;
use crate::round::{Round, splice};
use crate::script::Facts;
use crate::{Aspects, Editor, Edits, Error, ErrorKind, Script};

/// Real scripts settle in one to three rounds for each editor that has work to do.
const ROUNDS_FOR_EACH_EDITOR: usize = 16;

/// How the editors take turns. Both give the same text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strategy {
    /// Editors work on the same draft, and their edits are merged.
    #[default]
    Concurrent,
    /// One editor at a time, with a new parse after each.
    Serial,
}

/// One state of the text.
pub(crate) struct Draft {
    pub(crate) tree: Tree,
    path: Option<Arc<Path>>,
    facts: Arc<Facts>,
}

impl Draft {
    pub(crate) fn new(tree: Tree, path: Option<Arc<Path>>) -> Arc<Self> {
        Arc::new(Self { tree, path, facts: Arc::default() })
    }

    fn edits_of(&self, editor: &dyn Editor) -> Option<Arc<Edits>> {
        Script::with_facts(&self.tree, self.path.as_deref(), self.facts.clone()).edits_of(editor).map(Arc::new)
    }
}

/// The last draft, and the rounds that led to it.
pub(crate) fn run(
    editors: &[Arc<dyn Editor>],
    original: &Arc<Draft>,
    strategy: Strategy,
) -> Result<(Arc<Draft>, Vec<Round>), Error> {
    let mut run =
        Run { editors, original, draft: original.clone(), rounds: Vec::new(), checked: (original.clone(), 0) };
    match strategy {
        Strategy::Concurrent => concurrent::settle(&mut run)?,
        Strategy::Serial => serial::settle(&mut run)?,
    }
    run.check_meaning()?;
    Ok((run.draft, run.rounds))
}

struct Run<'a> {
    editors: &'a [Arc<dyn Editor>],
    original: &'a Draft,
    draft: Arc<Draft>,
    rounds: Vec<Round>,
    /// The last draft that is known to be sound, and the number of rounds before it.
    checked: (Arc<Draft>, usize),
}

impl Run<'_> {
    fn name(&self, editor: usize) -> &'static str {
        self.editors[editor].info().name
    }

    fn valid(&self, editor: usize, edits: Option<Arc<Edits>>) -> Result<Arc<Edits>, Error> {
        edits.ok_or_else(|| ErrorKind::InvalidEdit { editor: self.name(editor) }.into())
    }

    fn changes(&self, rounds: &[Round]) -> Aspects {
        rounds.iter().flat_map(Round::editors).map(|it| self.editors[it].info().changes).collect()
    }

    /// Makes the next draft.
    fn advance(&mut self, round: Round) -> Result<(), Error> {
        if self.rounds.len() >= ROUNDS_FOR_EACH_EDITOR * self.editors.len() {
            let mut editors: Vec<_> = self.rounds[self.rounds.len() / 2..].iter().flat_map(Round::editors).collect();
            editors.sort_unstable();
            editors.dedup();
            return Err(ErrorKind::Unsettled { editors: editors.into_iter().map(|it| self.name(it)).collect() }.into());
        }
        let text = self.draft.tree.text();
        if round.length_after(text.len()) as u64 > pwsh_vfs::MAX_FILE_SIZE {
            return Err(ErrorKind::TooLarge.into());
        }
        let next = Draft::new(pwsh_syntax::parse(&round.apply(text)), self.draft.path.clone());
        // A change of code is checked by itself, so that it excuses no other edit.
        let changes_code = self.changes(std::slice::from_ref(&round)).contains(Aspects::CODE);
        if changes_code {
            self.check_meaning()?;
        }
        self.rounds.push(round);
        self.draft = next;
        if changes_code || !self.draft.tree.errors().is_empty() { self.check_meaning() } else { Ok(()) }
    }

    fn check_meaning(&mut self) -> Result<(), Error> {
        let (sound, done) = &self.checked;
        let allowed = self.changes(&self.rounds[*done..]);
        if *done < self.rounds.len() && first_difference(&sound.tree, &self.draft.tree, allowed).is_some() {
            return Err(self.blame());
        }
        self.checked = (self.draft.clone(), self.rounds.len());
        Ok(())
    }

    /// Replays the unchecked rounds, adding one editor at a time, to find the one at fault.
    #[cold]
    fn blame(&self) -> Error {
        let (sound, done) = &self.checked;
        let mut before = sound.tree.clone();
        for (index, round) in self.rounds.iter().enumerate().skip(*done) {
            let mut after = before.clone();
            for editor in round.editors() {
                let edits =
                    round.edits().filter(|&(author, _, _)| author <= editor).map(|(_, range, text)| (range, text));
                after = pwsh_syntax::parse(&splice(before.text(), edits));
                if let Some(offset) = first_difference(&before, &after, self.changes(std::slice::from_ref(round))) {
                    let kind = ErrorKind::MeaningChanged { editor: self.name(editor) };
                    return Error::at(kind, self.original.tree.text(), original_offset(&self.rounds[..index], offset));
                }
            }
            before = after;
        }
        let last = self.rounds.iter().flat_map(Round::editors).last().unwrap_or_default();
        ErrorKind::MeaningChanged { editor: self.name(last) }.into()
    }
}
