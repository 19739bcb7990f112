//! One editor at a time: the reference that the other strategy is held against.

use super::Run;
use crate::Error;
use crate::round::Round;

pub(super) fn settle(run: &mut Run<'_>) -> Result<(), Error> {
    loop {
        let rounds_before = run.rounds.len();
        for editor in 0..run.editors.len() {
            let mut has_more = true;
            while has_more {
                let mut round = Round::default();
                let edits = run.valid(editor, run.draft.edits_of(&*run.editors[editor]))?;
                has_more = round.merge(editor, edits);
                if !round.is_empty() {
                    run.advance(round)?;
                }
            }
        }
        if run.rounds.len() == rounds_before {
            return Ok(());
        }
    }
}
