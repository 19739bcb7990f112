//! Workspace-wide lists, in chunks. After a keystroke salsa looks into the one chunk that has an open file, and passes
//! the others by their durability, so the cost hardly grows with the workspace.

use std::sync::Arc;

use pwsh_db::{Db, File, Workspace};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::graph::FileId;
use crate::name::Name;
use crate::scopes::{Reach, scope_tree, summary};
use crate::summary::{Definition, FrameKind, Mode, Summary, prefixes};

const CHUNK: usize = u128::BITS as usize;

/// It names parameters of other files' functions, wherever it is assigned.
pub(crate) const DEFAULT_VALUES: Name = Name::ascii("PSDefaultParameterValues");

/// Something that a file has, and that it can be found by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Feature {
    /// A variable that can matter beyond its own frame.
    Shared(Name),
    /// A variable that some use looks for, or puts, beyond its own frame.
    Reaching(Name),
    /// A variable that a string spells and does not expand.
    Quoted(Name),
    /// The file could not be read or parsed whole.
    Broken,
    /// Code in strings, or computed names.
    Dynamic,
    /// A look at the parameters of a command.
    Reflection,
}

fn chunk_count(db: &dyn Db) -> u32 {
    pwsh_db::files(db).len().div_ceil(CHUNK) as u32
}

fn chunk(db: &dyn Db, number: u32) -> &[File] {
    pwsh_db::files(db).chunks(CHUNK).nth(number as usize).unwrap_or_default()
}

#[salsa::tracked(returns(deref))]
pub(crate) fn features(db: &dyn Db, file: File) -> Vec<Feature> {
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
    let mut found: Vec<_> = shared.map(|it| Feature::Shared(it.name)).collect();
    let reaching = tree.uses.iter().filter(|it| it.is_exposed || it.reach != Reach::Plain);
    found.extend(reaching.map(|it| Feature::Reaching(it.name)));
    found.extend(tree.quoted_variables.iter().map(|&it| Feature::Quoted(it)));
    found.dedup();
    found.extend((tree.first_error.is_some() || file.read_error(db).is_some()).then_some(Feature::Broken));
    found.extend((!tree.dynamic.is_empty()).then_some(Feature::Dynamic));
    found.extend((!tree.reflections.is_empty()).then_some(Feature::Reflection));
    found.shrink_to_fit();
    found
}

#[derive(PartialEq, Eq)]
struct Posting {
    feature: Feature,
    /// The file's position in its chunk.
    file: u8,
}

#[salsa::tracked(returns(deref))]
fn chunk_features(db: &dyn Db, _: Workspace, number: u32) -> Vec<Posting> {
    let files = chunk(db, number).iter().zip(0..);
    let postings = files.flat_map(|(&it, file)| features(db, it).iter().map(move |&feature| Posting { feature, file }));
    let mut postings: Vec<_> = postings.collect();
    postings.sort_by_key(|it| it.feature);
    postings.shrink_to_fit();
    postings
}

/// In the workspace's order.
pub(crate) fn files_with(db: &dyn Db, feature: Feature) -> impl Iterator<Item = File> {
    (0..chunk_count(db)).flat_map(move |number| {
        let postings = chunk_features(db, Workspace::get(db), number);
        let from = postings.partition_point(|it| it.feature < feature);
        let own = postings[from..].iter().take_while(move |it| it.feature == feature);
        own.map(move |it| chunk(db, number)[usize::from(it.file)])
    })
}

/// For each variable's name, a bit for each file of a chunk that uses it.
#[derive(Default, PartialEq, Eq)]
struct Variables {
    of_closed_files: FxHashMap<Name, u128>,
    /// These count for every name, so that typing changes nothing here.
    open_files: u128,
}

#[salsa::tracked(returns(ref))]
fn chunk_variables(db: &dyn Db, _: Workspace, number: u32) -> Variables {
    let mut found = Variables::default();
    for (place, &file) in chunk(db, number).iter().enumerate() {
        if file.is_open(db) {
            found.open_files |= 1 << place;
        } else {
            for uses in scope_tree(db, file).uses.chunk_by(|a, b| a.name == b.name) {
                *found.of_closed_files.entry(uses[0].name).or_default() |= 1 << place;
            }
        }
    }
    found
}

/// The files that may use a variable's name. It spares a look into each of a helper's many callers.
pub(crate) struct Users {
    name: Name,
    by_chunk: Vec<Option<u128>>,
}

impl Users {
    pub(crate) fn of(name: Name) -> Self {
        Self { name, by_chunk: Vec::new() }
    }

    pub(crate) fn may_include(&mut self, db: &dyn Db, file: FileId) -> bool {
        let (number, place) = (file.index() / CHUNK, file.index() % CHUNK);
        if self.by_chunk.len() <= number {
            self.by_chunk.resize(number + 1, None);
        }
        let files = *self.by_chunk[number].get_or_insert_with(|| {
            let all = chunk_variables(db, Workspace::get(db), number as u32);
            all.open_files | all.of_closed_files.get(&self.name).unwrap_or(&0)
        });
        files >> place & 1 != 0
    }
}

/// Works out the lists of variables ahead of time.
pub(crate) fn warm_up(db: &dyn Db) {
    for number in 0..chunk_count(db) {
        chunk_features(db, Workspace::get(db), number);
        chunk_variables(db, Workspace::get(db), number);
    }
}

#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Summarized {
    pub(crate) file: File,
    pub(crate) summary: Arc<Summary>,
}

#[salsa::tracked(returns(deref))]
fn chunk_summaries(db: &dyn Db, _: Workspace, number: u32) -> Vec<Summarized> {
    chunk(db, number).iter().map(|&file| Summarized { file, summary: summary(db, file).clone() }).collect()
}

#[derive(PartialEq, Eq)]
pub(crate) struct Defined {
    pub(crate) file: File,
    /// Among the file's definitions.
    pub(crate) index: usize,
    pub(crate) definition: Definition,
}

/// The part of a chunk's summaries that gives commands their names. Typing a call leaves it as it is.
#[derive(Default, PartialEq, Eq)]
struct Commands {
    scripts_and_methods: Vec<Name>,
    definitions: Vec<Defined>,
    prefixes: Vec<Box<str>>,
}

#[salsa::tracked(returns(ref))]
fn chunk_commands(db: &dyn Db, workspace: Workspace, number: u32) -> Commands {
    let mut commands = Commands::default();
    for &Summarized { file, ref summary } in chunk_summaries(db, workspace, number) {
        let path = file.path(db);
        let scripts = [path.file_name(), path.file_stem()].into_iter().flatten();
        commands.scripts_and_methods.extend(scripts.map(|it| Name::new(&it.to_string_lossy())));
        commands.scripts_and_methods.extend(summary.methods.iter().map(|it| it.name));
        let definitions = summary.definitions.iter().cloned().enumerate();
        commands.definitions.extend(definitions.map(|(index, definition)| Defined { file, index, definition }));
        commands.prefixes.extend_from_slice(&summary.prefixes);
    }
    commands
}

pub(crate) fn definitions(db: &dyn Db) -> impl Iterator<Item = &Defined> {
    (0..chunk_count(db)).flat_map(|it| &chunk_commands(db, Workspace::get(db), it).definitions)
}

/// Every name that may mean something of the workspace's, as a command.
#[salsa::tracked(returns(ref))]
fn command_names(db: &dyn Db, workspace: Workspace) -> FxHashSet<Name> {
    let chunks: Vec<_> = (0..chunk_count(db)).map(|it| chunk_commands(db, workspace, it)).collect();
    let prefixes = prefixes(chunks.iter().flat_map(|it| &it.prefixes));
    let mut names: FxHashSet<_> = chunks.iter().flat_map(|it| &it.scripts_and_methods).copied().collect();
    for Defined { definition, .. } in chunks.iter().flat_map(|it| &it.definitions) {
        names.extend(std::iter::once(definition.name).chain(definition.implied_names(&prefixes)));
    }
    names
}

#[salsa::tracked(returns(deref))]
fn chunk_for_graph(db: &dyn Db, workspace: Workspace, number: u32) -> Vec<Summarized> {
    let mut summaries = chunk_summaries(db, workspace, number).to_vec();
    for open in summaries.iter_mut().filter(|it| it.file.is_open(db)) {
        let names = command_names(db, workspace);
        Arc::make_mut(&mut open.summary).calls.retain(|it| names.contains(&it.name));
    }
    summaries
}

/// Each file's summary. An open file's leaves out the calls that can mean nothing here, as each half-typed one does.
pub(crate) fn summaries_for_graph(db: &dyn Db) -> impl Iterator<Item = &Summarized> {
    (0..chunk_count(db)).flat_map(|it| chunk_for_graph(db, Workspace::get(db), it))
}
