//! Renaming a symbol, and moving files.

use std::path::PathBuf;

use lsp_types::{
    MessageType, PrepareRenameResponse, RenameFilesParams, RenameParams, TextDocumentPositionParams, WorkspaceEdit,
};
use pwsh_db::{File, FileRange};
use pwsh_ide::{Edit, RenameOptions};

use super::edits::Edits;
use crate::context::Snapshot;
use crate::routes::Reply;
use crate::transport::Json;
use crate::{Result, failed, uri};

/// A message has room for this many places.
const MOST_LISTED: usize = 8;

pub(crate) fn prepare(
    snapshot: &Snapshot,
    params: TextDocumentPositionParams,
) -> Result<Option<PrepareRenameResponse>> {
    let (file, offset) = snapshot.place(&params)?;
    let range = pwsh_ide::prepare_rename(&snapshot.db, file, offset).map_err(failed)?;
    Ok(range.map(|it| PrepareRenameResponse::Range(snapshot.lines(file).range(it))))
}

pub(crate) fn rename(snapshot: &Snapshot, params: RenameParams) -> Result<Reply> {
    let (db, (file, offset)) = (&snapshot.db, snapshot.place(&params.text_document_position)?);
    let settings = &snapshot.config.scope(&snapshot.config.settings_path(file.path(db))).client;
    let options = RenameOptions {
        function_alias: settings.create_function_alias(),
        parameter_alias: settings.create_parameter_alias(),
    };
    let rename = pwsh_ide::rename(db, file, offset, &params.new_name, &options).map_err(failed)?;
    let rename = rename.settle(db, settings.rename_uncertain()).map_err(failed)?;
    let stale = stale_files(snapshot, &rename.edits);
    if !stale.is_empty() {
        return Ok(Reply::Stale(stale));
    }
    for notice in rename.notices.iter().map(String::as_str).chain(blind_spot(snapshot, file)) {
        snapshot.show(MessageType::WARNING, notice);
    }

    if let Some(notice) = rename.opaque_code.as_ref().filter(|_| snapshot.is_first_time("opaque code")) {
        snapshot.show(MessageType::INFO, notice);
    }

    let place = |edit: &Edit| FileRange { file: edit.file, range: edit.range };
    let collect = |with_uncertain: bool| {
        let mut edits = Edits::new(snapshot);
        for edit in rename.edits.iter().filter(|it| with_uncertain || it.doubt.is_none()) {
            edits.replace(place(edit), &edit.text, edit.doubt.as_deref())?;
        }
        Ok(edits)
    };
    let doubts: Vec<_> = rename
        .edits
        .iter()
        .filter_map(|it| Some(format!("{} ({})", place(it).label(db), it.doubt.as_ref()?)))
        .collect();
    if !doubts.is_empty() && !snapshot.abilities.annotations {
        let answer = |title: &str, with_uncertain| Ok((title.to_owned(), Json::of(&collect(with_uncertain)?.finish())));
        let question = format!("These places may mean the same symbol: {}. Which should be renamed?", list(&doubts));
        return Ok(Reply::Ask { question, answers: vec![answer("Certain only", false)?, answer("All", true)?] });
    }
    let mut edits = collect(true)?;
    let can_offer = snapshot.abilities.file_renames && snapshot.abilities.annotations && settings.offer_file_rename();
    if let Some((file, to)) = rename.file_move.as_ref().filter(|it| can_offer && !uri::is_made_up(&it.1)) {
        offer_move(snapshot, &mut edits, &rename.edits, *file, to.clone())?;
    }
    Ok(Reply::Now(Json::of(&edits.finish())))
}

/// A closed file has no version for the client to check, and on a network share a watcher may miss its change.
fn stale_files(snapshot: &Snapshot, edits: &[Edit]) -> Vec<PathBuf> {
    let mut files: Vec<_> = edits.iter().map(|it| it.file).filter(|it| !it.is_open(&snapshot.db)).collect();
    files.dedup();
    let stale = snapshot.db.par_map(&files, |db, file| {
        let differs =
            pwsh_vfs::read(file.path(db)).map_or_else(|it| it.is_not_found(), |it| *it.text != **file.text(db));
        differs.then(|| file.path(db).to_owned())
    });
    stale.into_iter().flatten().collect()
}

/// What the server has not loaded, and a rename therefore cannot have seen.
fn blind_spot(snapshot: &Snapshot, file: File) -> Option<&'static str> {
    let path = file.path(&snapshot.db);
    if snapshot.is_partial {
        Some("The workspace is too large to be loaded whole, so the scripts that were left out were not searched.")
    } else if snapshot.config.folder(&pwsh_vfs::PathKey::new(path)).is_none() && !uri::is_made_up(path) {
        Some("This script is outside the workspace: a rename searches only its own folder, and those of the scripts that it names.")
            .filter(|it| snapshot.is_first_time(it))
    } else {
        None
    }
}

/// Offers the move only where every path that loads the file can follow it.
fn offer_move(snapshot: &Snapshot, edits: &mut Edits<'_>, renames: &[Edit], file: File, to: PathBuf) -> Result<()> {
    let question = format!("Rename the file to {}", to.file_name().unwrap_or_default().display());
    let paths = pwsh_ide::move_files(&snapshot.db, &[(file.path(&snapshot.db).to_owned(), to.clone())]);
    let overlaps =
        |place: &FileRange| renames.iter().any(|it| it.file == place.file && it.range.intersect(place.range).is_some());
    if paths.left.is_empty() && !paths.edits.iter().any(|it| overlaps(&it.0)) {
        paths.edits.iter().try_for_each(|(place, text)| edits.replace(*place, text, Some(&question)))?;
        edits.move_file(file, &to, &question)?;
    }
    Ok(())
}

pub(crate) fn will_move(snapshot: &Snapshot, params: RenameFilesParams) -> Result<Option<WorkspaceEdit>> {
    let path = |uri: &str| uri::to_path(&uri.parse().ok()?);
    let moves: Vec<_> = params.files.iter().filter_map(|it| path(&it.old_uri).zip(path(&it.new_uri))).collect();
    let found = pwsh_ide::move_files(&snapshot.db, &moves);
    if !found.left.is_empty() {
        let places: Vec<_> = found.left.iter().map(|it| it.label(&snapshot.db)).collect();
        snapshot.show(
            MessageType::WARNING,
            &format!("Check these computed paths, which were not updated: {}.", list(&places)),
        );
    }
    let mut edits = Edits::new(snapshot);
    found.edits.iter().try_for_each(|(place, text)| edits.replace(*place, text, None))?;
    Ok((!found.edits.is_empty()).then(|| edits.finish()))
}

/// Those that do not fit go to the log.
fn list(places: &[String]) -> String {
    let (shown, rest) = places.split_at(places.len().min(MOST_LISTED));
    rest.iter().for_each(|it| tracing::warn!("{it}"));
    shown.join("; ") + &if rest.is_empty() { String::new() } else { format!("; and {} more, in the log", rest.len()) }
}
