//! A workspace that is read once, as the command line needs it.

use std::path::PathBuf;
use std::sync::Arc;

use pwsh_db::{Content, Database};
use pwsh_modules::{Folders, Installed};

use crate::{Message, Project, Root, loads};

/// A file that counts wherever it lies.
#[derive(Clone, Debug)]
pub struct Named {
    pub path: PathBuf,
    /// If the caller has it, the file is not read.
    pub text: Option<Arc<str>>,
}

/// All that the roots hold and that their scripts load, in a database that is ready for questions.
pub fn load(roots: Vec<Root>, named: Vec<Named>) -> (Database, Vec<Message>) {
    let (mut db, mut messages) = (Database::default(), Vec::new());
    db.apply(named.iter().filter_map(|it| Some((it.path.clone(), Content::Saved(it.text.clone()?)))));
    let mut project = Project::for_one_run(named);
    project.set_roots(roots);
    // A search takes one core, and the others can start on the texts that are known.
    let snapshot = db.clone();
    let (mut update, ()) = rayon::join(|| project.scan(&mut |_, _| {}), move || summarize(&snapshot));
    loop {
        messages.extend(update.messages);
        if update.files.is_empty() {
            break;
        }
        db.update(update.files);
        summarize(&db);
        project.set_loads(loads(&db));
        update = project.scan(&mut |_, _| {});
    }
    let folders = Folders { project: project.module_paths().to_vec(), ..Folders::default() };
    db.set_installed(Arc::new(Installed::find(folders)));
    pwsh_semantic::warm_up(&db);
    (db, messages)
}

/// On all cores, which the query of the loads is not.
fn summarize(db: &Database) {
    db.par_map(pwsh_db::files(db), |db, &file| drop(pwsh_semantic::load_paths(db, file)));
}
