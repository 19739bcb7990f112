//! A rename as a diff, as JSON, and in messages.

use std::path::Path;

use pwsh_ide::{Change, Edit, Explained};
use pwsh_project::{ProjectFiles, RenameError};
use pwsh_semantic::Verdict;
use pwsh_vfs::{Cause, CodePage};
use serde_json::{Value, json};

use super::plan::Plan;
use crate::Status;
use crate::symbol::{Workspace, with_slashes};
use crate::terminal::{self, FileChange};

/// So much of a long line is shown on either side of a place.
const CONTEXT: usize = 100;
/// So many mentions are listed after a rename.
const MOST_MENTIONS: usize = 10;

pub(super) struct Report<'a> {
    pub(super) workspace: &'a Workspace,
    pub(super) project_files: ProjectFiles,
}

fn status_of(plan: &Plan) -> Status {
    if plan.rename.change.is_certain() { Status::Clean } else { Status::Found }
}

fn verdict(place: &Explained) -> &'static str {
    match place.verdict {
        Verdict::Ours => "ours",
        Verdict::Other(_) => "other",
        Verdict::Unaccounted(_) => "unaccounted",
    }
}

fn with(mut object: Value, more: Value) -> Value {
    more.as_object().into_iter().flatten().for_each(|(key, value)| object[key] = value.clone());
    object
}

impl Report<'_> {
    pub(super) fn stated_encoding(&self, path: &Path) -> Option<CodePage> {
        self.project_files.of(path).ok()?.encoding
    }

    pub(super) fn size(&self, plan: &Plan) -> String {
        let change = &plan.rename.change;
        let places = change.edits.len() + plan.changed_documents().map(|(it, _)| it.ranges().len()).sum::<usize>();
        let files = change.by_file().count() + plan.changed_documents().count();
        let moves =
            change.moves.iter().map(|it| format!(", and the file to {}", self.workspace.path(&it.to).display()));
        format!(
            "{} in {}{}",
            terminal::count(places, "place"),
            terminal::count(files, "file"),
            moves.collect::<String>()
        )
    }

    pub(super) fn json(&self, outcome: &Result<Plan, RenameError>, explains: bool) -> Status {
        let (object, status) = match outcome {
            Ok(plan) => (self.plan_as_json(plan, explains), status_of(plan)),
            Err(refusal) => (
                json!({"outcome": "refused", "reason": refusal.to_string(), "notices": [], "edits": []}),
                Status::Found,
            ),
        };
        terminal::print(format!("{object}\n")).max(status)
    }

    fn plan_as_json(&self, plan: &Plan, explains: bool) -> Value {
        let (workspace, rename) = (self.workspace, &plan.rename);
        let fields = |range: pwsh_syntax::TextRange, text: &str, doubt: Option<&String>| {
            let (start, end) = (u32::from(range.start()), u32::from(range.end()));
            with(
                json!({"start": start, "end": end, "text": text, "certain": doubt.is_none()}),
                doubt.map_or(json!({}), |it| json!({"reason": it})),
            )
        };
        let edit =
            |it: &Edit| with(workspace.location(it.place()).json(), fields(it.range, &it.text, it.doubt.as_ref()));
        let mut edits: Vec<_> = rename.change.edits.iter().map(edit).collect();
        for (document, name) in plan.changed_documents() {
            let places = document.locations(workspace).into_iter().zip(document.ranges());
            edits.extend(places.map(|(at, &range)| with(at.json(), fields(range, name, None))));
        }
        let path = |path| with_slashes(&workspace.path(path));
        let moves =
            rename.change.moves.iter().map(|it| json!({"from": path(it.file.path(&workspace.db)), "to": path(&it.to)}));
        let mut object = json!({
            "outcome": if rename.change.is_certain() { "complete" } else { "review" },
            "notices": rename.notices.iter().chain(&rename.opaque_code).collect::<Vec<_>>(),
            "moves": moves.collect::<Value>(),
            "mentions": plan.mentions(workspace).iter().map(|it| it.json()).collect::<Value>(),
        });
        object["edits"] = edits.into();
        if explains {
            let place = |it: &Explained| {
                with(workspace.location(it.place).json(), json!({"verdict": verdict(it), "reason": it.reason}))
            };
            object["places"] = rename.places.iter().map(place).collect();
        }
        object
    }

    pub(super) fn explanation(&self, plan: &Plan) -> Status {
        let line = |it: &Explained| format!("{}: {}: {}\n", self.workspace.location(it.place), verdict(it), it.reason);
        let status = terminal::print(plan.rename.places.iter().map(line).collect::<String>());
        self.notices(plan);
        status.max(status_of(plan))
    }

    /// The diff holds the certain edits. The others are listed after it.
    pub(super) fn diff(&self, mut plan: Plan) -> Status {
        let (db, found) = (&self.workspace.db, status_of(&plan));
        let certain = plan.rename.change.without_doubts();
        let all = std::mem::replace(&mut plan.rename.change, certain);
        let (folder, project_files) = (&*self.workspace.root, &self.project_files);
        let patches = db.par_map(&plan.files(db), |_, file| {
            let old = pwsh_vfs::read_as(file.path, project_files.of(file.path).ok().and_then(|it| it.encoding))?;
            if old.text != file.old {
                return Err(Cause::ChangedOnDisk.at(file.path));
            }
            terminal::patch(&FileChange { folder, path: file.path, old: &old, new: &file.new, moved_to: file.moved_to })
        });
        let patches = match patches.into_iter().collect::<Result<Vec<_>, _>>() {
            Ok(patches) => patches,
            Err(error) => return terminal::error(error),
        };
        let status = terminal::print(patches.iter().map(|it| &it.bytes[..]).collect::<Vec<_>>().concat());
        patches.iter().filter_map(|it| it.warning.as_ref()).for_each(terminal::warning);
        self.doubts(&all);
        self.notices(&plan);
        terminal::summary(format_args!("would rename {}", self.size(&plan)));
        status.max(found)
    }

    pub(super) fn notices(&self, plan: &Plan) {
        let (workspace, rename) = (self.workspace, &plan.rename);
        rename.notices.iter().for_each(terminal::warning);
        rename.opaque_code.iter().for_each(terminal::note);
        if let Some(moved) = &rename.suggested_move {
            let (path, name) =
                (workspace.path(moved.file.path(&workspace.db)), moved.to.file_name().unwrap_or_default());
            terminal::note(format_args!(
                "{} is named after the function; it could become {}",
                path.display(),
                name.display()
            ));
        }
        let mentions = if plan.renames_mentions { Vec::new() } else { plan.mentions(workspace) };
        if !mentions.is_empty() {
            let more = mentions.len().checked_sub(MOST_MENTIONS + 1).map(|it| format!("and {} more", it + 1));
            let listed = mentions.iter().take(MOST_MENTIONS).map(|it| it.to_string()).chain(more);
            terminal::note(format_args!(
                "{} of the old name, in comments, titles and other files, would change only with --mentions:{}",
                terminal::count(mentions.len(), "mention"),
                listed.map(|it| format!("\n    {it}")).collect::<String>()
            ));
        }
    }

    pub(super) fn doubts(&self, change: &Change) {
        change.edits.iter().filter(|it| it.doubt.is_some()).for_each(|it| self.doubt(it));
    }

    /// The place, the reason, and its line of source with the name marked.
    pub(super) fn doubt(&self, edit: &Edit) {
        let (text, at) = (edit.file.text(&self.workspace.db), self.workspace.location(edit.place()));
        let before = text[..edit.range.start().into()].rsplit(['\r', '\n']).next().unwrap_or_default().trim_start();
        let before = terminal::printable(&before[before.floor_char_boundary(before.len().saturating_sub(CONTEXT))..])
            .replace('\t', " ");
        let rest: String = text[edit.range.start().into()..]
            .chars()
            .take_while(|it| !matches!(it, '\r' | '\n'))
            .take(CONTEXT)
            .collect();
        let marks = "^".repeat(text[edit.range].chars().count().clamp(1, CONTEXT));
        let (reason, indent) = (edit.doubt.as_deref().unwrap_or_default(), " ".repeat(before.chars().count()));
        terminal::warning(format_args!("{at}: uncertain: {reason}\n    {before}{rest}\n    {indent}{marks}"));
    }
}
