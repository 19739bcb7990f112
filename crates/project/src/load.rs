//! A workspace that is read once, as the command line needs it.

use std::path::PathBuf;
use std::sync::Arc;

use pwsh_db::Database;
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
    let mut project = Project::for_one_run(named);
    project.set_roots(roots);
    loop {
        let update = project.scan(&mut |_, _| {});
        messages.extend(update.messages);
        if update.files.is_empty() {
            break;
        }
        db.update(update.files);
        // On all cores, which the query below is not.
        db.par_map(pwsh_db::files(&db), |db, &file| drop(pwsh_semantic::load_paths(db, file)));
        project.set_loads(loads(&db));
    }
    let folders = Folders { project: project.module_paths().to_vec(), ..Folders::default() };
    db.set_installed(Arc::new(Installed::find(folders)));
    pwsh_semantic::warm_up(&db);
    (db, messages)
}
