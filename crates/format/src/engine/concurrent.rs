//! All editors on one draft, merged by priority.
//!
//! An editor's edits join a round only if it would have made the same ones in its serial turn, and if they leave
//! alone what an earlier editor has yet to read. The others wait for the next draft.

use super::Run;
use super::queries::Proposals;
use crate::round::Round;
use crate::{Aspects, Error};

pub(super) fn settle(run: &mut Run<'_>) -> Result<(), Error> {
    let mut proposals = Proposals::new(run.editors, &run.draft);
    loop {
        let rounds_before = run.rounds.len();
        let mut due: Vec<usize> = (0..run.editors.len()).collect();
        while !due.is_empty() {
            let round = merge(run, &proposals, &mut due)?;
            if !round.is_empty() {
                run.advance(round)?;
                proposals.set_draft(&run.draft);
            }
        }
        if run.rounds.len() == rounds_before {
            return Ok(());
        }
    }
}

/// Leaves in `due` the editors that lost an edit or had to wait.
fn merge(run: &Run<'_>, proposals: &Proposals, due: &mut Vec<usize>) -> Result<Round, Error> {
    proposals.prepare(due);
    let mut round = Round::default();
    // What this round and the waiting editors may change, and what those editors will read.
    let (mut changing, mut awaited) = (Aspects::empty(), Aspects::empty());
    for editor in std::mem::take(due) {
        let info = run.editors[editor].info();
        let is_alone = changing.is_empty();
        let mut waits = changing.intersects(info.depends_on | Aspects::CODE);
        if !waits {
            let edits = run.valid(editor, proposals.edits(editor))?;
            if edits.is_empty() {
                continue;
            }
            waits = awaited.intersects(info.changes)
                || !is_alone && info.changes.contains(Aspects::CODE)
                || round.merge(editor, edits);
        }
        changing |= info.changes;
        if waits {
            awaited |= info.depends_on;
            due.push(editor);
        }
    }
    Ok(round)
}
