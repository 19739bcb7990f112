//! Each editor's edits on the current draft, as a salsa query in a database that lives as long as one run.

use std::sync::Arc;

use rayon::prelude::*;
use salsa::Setter;

use super::Draft;
use crate::{Editor, Edits};

/// Below this size, waking other threads costs more than they save. A folder keeps the cores busy anyway, with a file each.
const PARALLEL_FROM_BYTES: usize = 256 << 10;

#[salsa::db]
#[derive(Clone, Default)]
struct Database {
    storage: salsa::Storage<Self>,
}

#[salsa::db]
impl salsa::Database for Database {}

#[salsa::input]
struct Current {
    #[returns(ref)]
    draft: Arc<Draft>,
}

#[salsa::input]
struct Turn {
    #[returns(ref)]
    editor: Arc<dyn Editor>,
    #[returns(copy)]
    current: Current,
}

/// Cached because the pass that ends a run asks again for what the last round has just worked out.
#[salsa::tracked(returns(clone), no_eq)]
fn editor_edits(db: &dyn salsa::Database, turn: Turn) -> Option<Arc<Edits>> {
    turn.current(db).draft(db).edits_of(&**turn.editor(db))
}

pub(super) struct Proposals {
    db: Database,
    current: Current,
    turns: Vec<Turn>,
}

impl Proposals {
    pub(super) fn new(editors: &[Arc<dyn Editor>], draft: &Arc<Draft>) -> Self {
        let db = Database::default();
        let current = Current::new(&db, draft.clone());
        let turns = editors.iter().map(|it| Turn::new(&db, it.clone(), current)).collect();
        Self { db, current, turns }
    }

    pub(super) fn set_draft(&mut self, draft: &Arc<Draft>) {
        self.current.set_draft(&mut self.db).to(draft.clone());
    }

    /// Runs these editors side by side, if the draft is large. Otherwise each runs when it is asked.
    pub(super) fn prepare(&self, editors: &[usize]) {
        if editors.len() > 1 && self.current.draft(&self.db).tree.text().len() >= PARALLEL_FROM_BYTES {
            let jobs: Vec<_> = editors.iter().map(|&it| (self.db.clone(), self.turns[it])).collect();
            jobs.into_par_iter().for_each(|(db, turn)| drop(editor_edits(&db, turn)));
        }
    }

    pub(super) fn edits(&self, editor: usize) -> Option<Arc<Edits>> {
        editor_edits(&self.db, self.turns[editor])
    }
}
