//! A rename as a diff, as JSON, and in messages.

use std::path::{Path, PathBuf};

use pwsh_db::{Database, File};
use pwsh_ide::{Edit, Rename};
use pwsh_project::{ProjectFiles, RenameError};
use pwsh_syntax::{LineColumn, Unit};
use pwsh_vfs::{Cause, CodePage};
use serde_json::json;

use crate::Status;
use crate::terminal::{self, FileChange};

/// So much of a long line is shown on either side of a place.
const CONTEXT: usize = 100;

pub(super) struct Report<'a> {
    pub(super) db: &'a Database,
    pub(super) root: &'a Path,
    pub(super) project_files: ProjectFiles,
}

fn status_of(rename: &Rename) -> Status {
    if rename.edits.iter().any(|it| it.doubt.is_some()) { Status::Found } else { Status::Clean }
}

impl Report<'_> {
    fn path(&self, file: File) -> PathBuf {
        pwsh_vfs::relative_to(file.path(self.db), self.root).unwrap_or_else(|| file.path(self.db).to_owned())
    }

    pub(super) fn stated_encoding(&self, file: File) -> Option<CodePage> {
        self.project_files.of(file.path(self.db)).ok()?.encoding
    }

    fn position(&self, edit: &Edit) -> LineColumn {
        pwsh_db::line_index(self.db, edit.file).position(edit.file.text(self.db), edit.range.start(), Unit::Char)
    }

    pub(super) fn size(&self, rename: &Rename) -> String {
        let files = rename.edits.chunk_by(|a, b| a.file == b.file).count();
        format!("{} in {}", terminal::count(rename.edits.len(), "place"), terminal::count(files, "file"))
    }

    pub(super) fn json(&self, outcome: &Result<Rename, RenameError>) -> Status {
        let edit = |edit: &Edit| {
            let (at, path) =
                (self.position(edit), self.path(edit.file).to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/"));
            let mut object = json!({
                "path": path, "line": at.line + 1, "column": at.column + 1,
                "start": u32::from(edit.range.start()), "end": u32::from(edit.range.end()),
                "text": edit.text, "certain": edit.doubt.is_none(),
            });
            edit.doubt.iter().for_each(|reason| object["reason"] = json!(reason));
            object
        };
        let (object, status) = match outcome {
            Ok(rename) => {
                let notices: Vec<_> = rename.notices.iter().chain(&rename.opaque_code).collect();
                let edits: Vec<_> = rename.edits.iter().map(edit).collect();
                let outcome = if status_of(rename) == Status::Clean { "complete" } else { "review" };
                (json!({"outcome": outcome, "notices": notices, "edits": edits}), status_of(rename))
            }
            Err(refusal) => (
                json!({"outcome": "refused", "reason": refusal.to_string(), "notices": [], "edits": []}),
                Status::Found,
            ),
        };
        terminal::print(format!("{object}\n")).max(status)
    }

    /// The diff holds the certain edits. The others are listed after it.
    pub(super) fn diff(&self, rename: &Rename) -> Status {
        let certain = Rename {
            edits: rename.edits.iter().filter(|it| it.doubt.is_none()).cloned().collect(),
            ..Rename::default()
        };
        let patches = self.db.par_map(&certain.apply(self.db), {
            let (folder, project_files) = (self.root, &self.project_files);
            move |db, (file, new)| {
                let path = file.path(db);
                let old = pwsh_vfs::read_as(path, project_files.of(path).ok().and_then(|it| it.encoding))?;
                if old.text != **file.text(db) {
                    return Err(Cause::ChangedOnDisk.at(path));
                }
                terminal::patch(&FileChange { folder, path, old: &old, new, moved_to: None })
            }
        });
        let patches = match patches.into_iter().collect::<Result<Vec<_>, _>>() {
            Ok(patches) => patches,
            Err(error) => return terminal::error(error),
        };
        let status = terminal::print(patches.iter().map(|it| &it.bytes[..]).collect::<Vec<_>>().concat());
        patches.iter().filter_map(|it| it.warning.as_ref()).for_each(terminal::warning);
        self.doubts(rename);
        self.notices(rename);
        terminal::summary(format_args!("would rename {}", self.size(&certain)));
        status.max(status_of(rename))
    }

    pub(super) fn notices(&self, rename: &Rename) {
        rename.notices.iter().for_each(terminal::warning);
        rename.opaque_code.iter().for_each(terminal::note);
        if let Some((file, path)) = &rename.file_move {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            terminal::note(format_args!(
                "{} is named after the function; it could become {name}",
                self.path(*file).display()
            ));
        }
    }

    pub(super) fn doubts(&self, rename: &Rename) {
        rename.edits.iter().filter(|it| it.doubt.is_some()).for_each(|it| self.doubt(it));
    }

    /// The place, the reason, and its line of source with the name marked.
    pub(super) fn doubt(&self, edit: &Edit) {
        let (text, at) = (edit.file.text(self.db), self.position(edit));
        let before = text[..edit.range.start().into()].rsplit(['\r', '\n']).next().unwrap_or_default().trim_start();
        let before = terminal::printable(&before[before.floor_char_boundary(before.len().saturating_sub(CONTEXT))..])
            .replace('\t', " ");
        let rest: String = text[edit.range.start().into()..]
            .chars()
            .take_while(|it| !matches!(it, '\r' | '\n'))
            .take(CONTEXT)
            .collect();
        let marks = "^".repeat(text[edit.range].chars().count().clamp(1, CONTEXT));
        let (path, reason, indent) =
            (self.path(edit.file), edit.doubt.as_deref().unwrap_or_default(), " ".repeat(before.chars().count()));
        terminal::warning(format_args!(
            "{}:{}:{}: uncertain: {reason}\n    {before}{rest}\n    {indent}{marks}",
            path.display(),
            at.line + 1,
            at.column + 1
        ));
    }
}
