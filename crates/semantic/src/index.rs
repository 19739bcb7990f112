//! Workspace-wide lists, in chunks. After a keystroke salsa looks into the one chunk that has an open file, and passes
//! the others by their durability, so the cost hardly grows with the workspace.

use std::sync::Arc;

use pwsh_db::{Db, File, Workspace};
use rustc_hash::FxHashSet;

use crate::name::{BROKEN, DYNAMIC, Name, Space};
use crate::scopes::{Reach, scope_tree, summary};
use crate::summary::{Definition, FrameKind, Mode, Summary, prefixes};

const CHUNK: usize = 128;

/// It names parameters of other files' functions, wherever it is assigned.
pub(crate) const DEFAULT_VALUES: Name = Name::ascii("PSDefaultParameterValues");

fn chunk_count(db: &dyn Db) -> u32 {
    pwsh_db::files(db).len().div_ceil(CHUNK) as u32
}

fn chunk(db: &dyn Db, number: u32) -> &[File] {
    pwsh_db::files(db).chunks(CHUNK).nth(number as usize).unwrap_or_default()
}

/// The variables that can matter beyond their own frame, and the markers `BROKEN` and `DYNAMIC`.
#[salsa::tracked(returns(deref))]
pub(crate) fn shared_names(db: &dyn Db, file: File) -> Vec<Name> {
    let tree = scope_tree(db, file);
    let frames = &tree.summary.frames;
    let mut may_be_dotted: Vec<_> =
        frames.iter().map(|it| matches!(it.kind, FrameKind::File | FrameKind::Value)).collect();
    for link in tree.summary.links.iter().filter(|it| it.mode == Mode::Dot) {
        may_be_dotted[link.to as usize] = true;
    }
    let shared = tree.uses.iter().filter(|it| {
        it.is_exposed
            || it.reach != Reach::Plain
            || it.is_key()
            || may_be_dotted[it.frame as usize]
            || it.name == DEFAULT_VALUES
    });
    let mut names: Vec<_> = shared.map(|it| it.name).collect();
    let reaching = tree.uses.iter().filter(|it| it.is_exposed || it.reach != Reach::Plain);
    names.extend(reaching.map(|it| it.name.within(Space::Reaching)));
    names.dedup();
    names.extend((tree.first_error.is_some() || file.read_error(db).is_some()).then_some(BROKEN));
    names.extend((!tree.dynamic.is_empty()).then_some(DYNAMIC));
    names.shrink_to_fit();
    names
}

#[salsa::tracked(returns(deref))]
fn chunk_names(db: &dyn Db, _: Workspace, number: u32) -> Vec<(Name, File)> {
    let files = chunk(db, number).iter();
    let mut names: Vec<_> = files.flat_map(|&file| shared_names(db, file).iter().map(move |&it| (it, file))).collect();
    names.sort_by_key(|it| it.0);
    names.shrink_to_fit();
    names
}

pub(crate) fn is_shared(db: &dyn Db, name: Name) -> bool {
    (0..chunk_count(db))
        .any(|it| chunk_names(db, Workspace::get(db), it).binary_search_by_key(&name, |it| it.0).is_ok())
}

/// In the workspace's order.
pub(crate) fn files_sharing(db: &dyn Db, name: Name) -> Vec<File> {
    let mut files = Vec::new();
    for names in (0..chunk_count(db)).map(|it| chunk_names(db, Workspace::get(db), it)) {
        let from = names.partition_point(|it| it.0 < name);
        files.extend(names[from..].iter().take_while(|it| it.0 == name).map(|it| it.1));
    }
    files
}

#[salsa::tracked(returns(deref))]
fn chunk_summaries(db: &dyn Db, _: Workspace, number: u32) -> Vec<(File, Arc<Summary>)> {
    chunk(db, number).iter().map(|&it| (it, summary(db, it).clone())).collect()
}

/// The part of a chunk's summaries that gives commands their names. Typing a call leaves it as it is.
#[derive(Default, PartialEq, Eq)]
struct Commands {
    scripts_and_methods: Vec<Name>,
    /// Each with its file, and its index there.
    definitions: Vec<(File, usize, Definition)>,
    prefixes: Vec<Box<str>>,
}

#[salsa::tracked(returns(ref))]
fn chunk_commands(db: &dyn Db, workspace: Workspace, number: u32) -> Commands {
    let mut commands = Commands::default();
    for (file, summary) in chunk_summaries(db, workspace, number) {
        let path = file.path(db);
        let scripts = [path.file_name(), path.file_stem()].into_iter().flatten();
        commands.scripts_and_methods.extend(scripts.map(|it| Name::new(&it.to_string_lossy())));
        commands.scripts_and_methods.extend(summary.methods.iter().map(|it| it.0));
        commands.definitions.extend(summary.definitions.iter().enumerate().map(|it| (*file, it.0, it.1.clone())));
        commands.prefixes.extend_from_slice(&summary.prefixes);
    }
    commands
}

pub(crate) fn definitions(db: &dyn Db) -> impl Iterator<Item = &(File, usize, Definition)> {
    (0..chunk_count(db)).flat_map(|it| &chunk_commands(db, Workspace::get(db), it).definitions)
}

/// Every name that may mean something of the workspace's, as a command.
#[salsa::tracked(returns(ref))]
fn command_names(db: &dyn Db, workspace: Workspace) -> FxHashSet<Name> {
    let chunks: Vec<_> = (0..chunk_count(db)).map(|it| chunk_commands(db, workspace, it)).collect();
    let prefixes = prefixes(chunks.iter().flat_map(|it| &it.prefixes));
    let mut names: FxHashSet<_> = chunks.iter().flat_map(|it| &it.scripts_and_methods).copied().collect();
    for (_, _, definition) in chunks.iter().flat_map(|it| &it.definitions) {
        names.extend(std::iter::once(definition.name).chain(definition.implied_names(&prefixes)));
    }
    names
}

#[salsa::tracked(returns(deref))]
fn chunk_for_graph(db: &dyn Db, workspace: Workspace, number: u32) -> Vec<(File, Arc<Summary>)> {
    let mut summaries = chunk_summaries(db, workspace, number).to_vec();
    for (_, summary) in summaries.iter_mut().filter(|it| it.0.is_open(db)) {
        let names = command_names(db, workspace);
        Arc::make_mut(summary).calls.retain(|it| names.contains(&it.name));
    }
    summaries
}

/// Each file's summary. An open file's leaves out the calls that can mean nothing here, as each half-typed one does.
pub(crate) fn summaries_for_graph(db: &dyn Db) -> impl Iterator<Item = &(File, Arc<Summary>)> {
    (0..chunk_count(db)).flat_map(|it| chunk_for_graph(db, Workspace::get(db), it))
}
