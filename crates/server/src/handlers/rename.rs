//! Renaming a symbol, and moving files.

use std::path::Path;
use std::time::{Duration, Instant};

use lsp_types::{MessageType, PrepareRenameResponse, RenameFilesParams, RenameParams, TextDocumentPositionParams};
use pwsh_db::{File, FileRange};
use pwsh_ide::{Edit, Moves, RenameOptions};
use pwsh_modules::Module;
use pwsh_syntax::{TextRange, TextSize};
use pwsh_vfs::PathKey;

use super::edits::Edits;
use super::saving;
use crate::context::Snapshot;
use crate::routes::Reply;
use crate::transport::Json;
use crate::{Result, failed, uri};

/// A message has room for this many places.
const MOST_LISTED: usize = 8;
/// How long after a rename its move is expected. A user may study the preview first.
const MOVE_EXPECTED_FOR: Duration = Duration::from_secs(600);

pub(crate) fn prepare(
    snapshot: &Snapshot,
    params: TextDocumentPositionParams,
) -> Result<Option<PrepareRenameResponse>> {
    let (file, offset) = snapshot.place(&params)?;
    refuse_if_installed(snapshot, file, offset)?;
    let range = pwsh_ide::prepare_rename(&snapshot.db, file, offset).map_err(failed)?;
    Ok(range.map(|it| PrepareRenameResponse::Range(snapshot.lines(file).range(it))))
}

fn module_holding(snapshot: &Snapshot, file: File) -> Option<&Module> {
    snapshot.config.installed_module(file.path(&snapshot.db))
}

/// The scripts of an installed module are in the database while the user looks at one of them.
fn refuse_if_installed(snapshot: &Snapshot, file: File, offset: TextSize) -> Result<()> {
    let defined_in = || {
        let definitions = pwsh_ide::definitions(&snapshot.db, file, offset);
        let modules: Option<Vec<_>> = definitions.iter().map(|it| module_holding(snapshot, it.file)).collect();
        modules?.pop()
    };
    let Some(module) = module_holding(snapshot, file).or_else(defined_in) else { return Ok(()) };
    Err(failed(format!(
        "this is part of the installed module {module}, which is only read; to change it, open its folder as the workspace"
    )))
}

pub(crate) fn rename(snapshot: &Snapshot, params: RenameParams) -> Result<Reply> {
    let (db, (file, offset)) = (&snapshot.db, snapshot.place(&params.text_document_position)?);
    refuse_if_installed(snapshot, file, offset)?;
    let path = snapshot.config.settings_path(file.path(db));
    // Which files count, and how they are read, would be a guess.
    snapshot.config.project_files.of(&path).map_err(failed)?;
    let settings = &snapshot.config.scope(&path).client;
    let options = RenameOptions {
        function_alias: settings.create_function_alias(),
        parameter_alias: settings.create_parameter_alias(),
        moves: match (snapshot.abilities.file_renames, settings.offer_file_rename()) {
            (false, _) => Moves::Never,
            (true, false) => Moves::WhereNeeded,
            (true, true) => Moves::Always,
        },
        ..RenameOptions::default()
    };
    let mut rename = pwsh_project::rename(db, file, offset, &params.new_name, &options).map_err(failed)?;
    rename.change.edits.retain(|it| module_holding(snapshot, it.file).is_none());
    rename.change.moves.retain(|it| module_holding(snapshot, it.file).is_none());
    let rename = rename.settle(db, settings.rename_uncertain()).map_err(failed)?;
    let all: Vec<_> = rename.change.edits.iter().map(|it| (it.file, it.range, &*it.text)).collect();
    let stale = saving::check(snapshot, &all)?;
    if !stale.is_empty() {
        return Ok(Reply::Stale(stale));
    }

    let describe = |edit: &Edit| match edit.file.read_error(db) {
        Some(cause) => Some(format!("{} {cause}", edit.file.path(db).display())),
        None => Some(format!("{} ({})", edit.place().label(db), edit.doubt.as_ref()?)),
    };
    let doubts: Vec<_> = rename.change.edits.iter().filter_map(describe).collect();
    let must_ask = !doubts.is_empty() && !snapshot.abilities.annotations;
    let listed = list(&doubts);
    let unasked = || {
        format!(
            "Nothing was renamed, since these places may mean the same symbol: {listed}. This editor cannot ask about them, \
             so set `pwsh-analyzer.rename.uncertain` to `include` or `skip`, or use `pwsh-analyzer rename` in a terminal."
        )
    };
    if must_ask && !snapshot.abilities.can_be_asked_during_a_rename() {
        return Err(failed(unasked()));
    }
    let unread =
        rename.change.edits.iter().filter(|it| it.file.read_error(db).is_some() && !must_ask).filter_map(describe);
    let unread = unread.map(|it| format!("{it}. It may use the name, and is not changed."));
    for notice in rename.notices.iter().cloned().chain(unread).chain(blind_spots(snapshot, file)) {
        snapshot.show(MessageType::WARNING, &notice);
    }
    if let Some(notice) = rename.opaque_code.as_ref().filter(|_| snapshot.is_first_time("opaque code")) {
        snapshot.show(MessageType::INFO, notice);
    }

    let collect = |with_uncertain: bool| {
        let mut edits = Edits::new(snapshot);
        let (unread, read): (Vec<_>, Vec<_>) =
            rename.change.edits.iter().partition(|it| it.file.read_error(db).is_some());
        // An editor that fails to open a file drops the whole rename, so its question stands in the file of the cursor.
        for edit in unread.into_iter().filter(|_| snapshot.abilities.annotations) {
            edits.replace(FileRange { file, range: TextRange::default() }, "", describe(edit).as_deref())?;
        }
        for edit in read.into_iter().filter(|it| with_uncertain || it.doubt.is_none()) {
            edits.replace(edit.place(), &edit.text, edit.doubt.as_deref())?;
        }
        rename.change.moves.iter().try_for_each(|it| edits.move_file(it.file, &it.to))?;
        Ok(Json::of(&edits.finish()))
    };
    *snapshot.planned_move() = rename.change.moves.first().map(|it| (PathKey::new(&it.to), Instant::now()));
    if !must_ask {
        return Ok(Reply::Now(collect(true)?));
    }
    Ok(Reply::Ask {
        question: format!("These places may mean the same symbol: {listed}. Which should be renamed?"),
        answers: vec![("Certain only".to_owned(), collect(false)?), ("All".to_owned(), collect(true)?)],
        unasked: unasked(),
    })
}

/// What the server has not loaded, and a rename therefore cannot have seen.
fn blind_spots(snapshot: &Snapshot, file: File) -> impl Iterator<Item = String> {
    let path = file.path(&snapshot.db);
    let is_outside = snapshot.config.folder(&PathKey::new(path)).is_none() && !uri::is_made_up(path);
    let outside = "This script is outside the workspace, so only its own folder and the scripts that it loads were searched. \
                   Open the project's folder to rename everywhere.";
    snapshot.gaps.iter().take(MOST_LISTED).cloned().chain(is_outside.then(|| outside.to_owned()))
}

pub(crate) fn will_move(snapshot: &Snapshot, params: RenameFilesParams) -> Result<Reply> {
    let path = |uri: &str| uri::to_path(&uri.parse().ok()?);
    let mut moves: Vec<_> = params.files.iter().filter_map(|it| path(&it.old_uri).zip(path(&it.new_uri))).collect();
    // An editor also announces the move that a rename has asked for, whose paths that rename has just rewritten.
    let is_planned = |to: &Path| {
        let planned = snapshot.planned_move().clone();
        planned.is_some_and(|(planned, at)| planned == PathKey::new(to) && at.elapsed() < MOVE_EXPECTED_FOR)
    };
    moves.retain(|(_, to)| !is_planned(to));
    let found = pwsh_ide::move_files(&snapshot.db, &moves);
    let (left, found): (Vec<_>, Vec<_>) = found.edits.into_iter().partition(|it| it.doubt.is_some());
    let all: Vec<_> = found.iter().map(|it| (it.file, it.range, &*it.text)).collect();
    // The file moves whatever the answer is, and editors keep quiet about an error.
    let tell = |error: &lsp_server::ResponseError| {
        snapshot.show(MessageType::WARNING, &format!("No path was updated for this move. {}", error.message));
    };
    let stale = saving::check(snapshot, &all).inspect_err(tell)?;
    if !stale.is_empty() {
        return Ok(Reply::Stale(stale));
    }
    if !left.is_empty() {
        let places: Vec<_> = left.iter().map(|it| it.place().label(&snapshot.db)).collect();
        snapshot.show(
            MessageType::WARNING,
            &format!("Check these computed paths, which were not updated: {}.", list(&places)),
        );
    }
    let mut edits = Edits::new(snapshot);
    found.iter().try_for_each(|it| edits.replace(it.place(), &it.text, None))?;
    Ok(Reply::Now(Json::of(&(!found.is_empty()).then(|| edits.finish()))))
}

/// Those that do not fit go to the log.
fn list(places: &[String]) -> String {
    let (shown, rest) = places.split_at(places.len().min(MOST_LISTED));
    rest.iter().for_each(|it| tracing::warn!("{it}"));
    shown.join("; ") + &if rest.is_empty() { String::new() } else { format!("; and {} more, in the log", rest.len()) }
}
