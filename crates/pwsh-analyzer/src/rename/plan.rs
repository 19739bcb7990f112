//! A rename, with what it does beyond the scripts.

use std::path::Path;

use pwsh_db::Db;
use pwsh_ide::{Change, Edit, Rename};

use super::mentions::{self, Document};
use crate::symbol::{Location, Workspace};

pub(super) struct Plan {
    pub(super) rename: Rename,
    documents: Vec<Document>,
    pub(super) renames_mentions: bool,
}

pub(super) struct ChangedFile<'a> {
    pub(super) path: &'a Path,
    pub(super) old: &'a str,
    pub(super) new: String,
    pub(super) moved_to: Option<&'a Path>,
}

impl Plan {
    pub(super) fn new(workspace: &Workspace, mut rename: Rename, renames_mentions: bool) -> Self {
        let documents = rename.function.as_ref().map(|it| mentions::find(workspace, &it.old)).unwrap_or_default();
        if let Some(names) = rename.function.as_ref().filter(|_| renames_mentions) {
            let mentions = rename.mentions.iter().map(|it| Edit::certain(it.file, it.range, &names.new));
            let edits = rename.change.edits.iter().cloned().chain(mentions).collect();
            rename.change.edits = Change::new(&workspace.db, edits).edits;
        }
        Self { rename, documents, renames_mentions }
    }

    /// In comments, titles and other files, sorted.
    pub(super) fn mentions(&self, workspace: &Workspace) -> Vec<Location> {
        let mut all: Vec<_> = self.rename.mentions.iter().map(|&it| workspace.location(it)).collect();
        all.extend(self.documents.iter().flat_map(|it| it.locations(workspace)));
        all.sort_unstable();
        all
    }

    /// The other files that change, with the new name.
    pub(super) fn changed_documents(&self) -> impl Iterator<Item = (&Document, &str)> {
        let new_name = self.rename.function.as_ref().filter(|_| self.renames_mentions).map(|it| &*it.new);
        self.documents.iter().filter_map(move |it| Some((it, new_name?)))
    }

    pub(super) fn files<'a>(&'a self, db: &'a dyn Db) -> Vec<ChangedFile<'a>> {
        let change = &self.rename.change;
        let scripts = change.apply(db).into_iter().map(|(file, new)| {
            let moved_to = change.moves.iter().find(|it| it.file == file).map(|it| &*it.to);
            ChangedFile { path: file.path(db), old: file.text(db), new, moved_to }
        });
        let documents = self.changed_documents().map(|(it, name)| ChangedFile {
            path: &it.path,
            old: &it.text,
            new: it.renamed(name),
            moved_to: None,
        });
        scripts.chain(documents).collect()
    }
}
