//! `cargo xtask sweep`: renames every symbol of a workspace, in memory, and some of them back.

use std::collections::{BTreeMap, HashSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use anyhow::{Result, ensure};
use pwsh_db::{Content, Database, File, FileRange};
use pwsh_ide::round_trip::{Trip, fresh_name, round_trip};
use pwsh_semantic::Semantics;
use pwsh_syntax::TokenKind;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Folders, each a workspace of its own. They are only read
    #[arg(required = true)]
    workspaces: Vec<PathBuf>,
    /// How many of each workspace's renames, evenly spread, are also applied and renamed back
    #[arg(long, default_value_t = 300)]
    back: usize,
    /// Print each symbol that is refused, and each that needs review with its first uncertain place
    #[arg(long)]
    show: bool,
    /// Try each refactoring instead, at so many places of each file, to find panics and text that does not parse
    #[arg(long, value_name = "PLACES", num_args = 0..=1, default_missing_value = "10", require_equals = true)]
    refactorings: Option<usize>,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let mut faults = 0;
    for workspace in &arguments.workspaces {
        faults += match arguments.refactorings {
            Some(places) => crate::sweep_refactorings::sweep(&mut load(workspace)?, workspace, places, arguments.show),
            None => sweep(workspace, arguments)?,
        };
    }
    ensure!(faults == 0, "{faults} faults");
    Ok(())
}

pub(crate) fn load(root: &Path) -> Result<Database> {
    ensure!(root.is_dir(), "{} is not a folder", root.display());
    let read = |path: PathBuf| pwsh_vfs::read(&path).ok().map(|it| (path, Content::Saved(it.text.into())));
    let mut db = Database::default();
    db.apply(pwsh_vfs::Discovery::default().find(&[root]).files.into_iter().filter_map(read));
    // A file with a syntax error makes each name in it uncertain, which would hide all else.
    let broken = pwsh_db::files(&db).iter().filter(|&&it| !pwsh_db::parse(&db, it).errors().is_empty());
    let broken: Vec<_> = broken.map(|it| (it.path(&db).to_owned(), Content::Removed)).collect();
    db.apply(broken);
    pwsh_semantic::warm_up(&db);
    Ok(db)
}

fn sweep(root: &Path, arguments: &Arguments) -> Result<usize> {
    let mut db = load(root)?;
    let done = Mutex::new(HashSet::new());
    let results = db.par_map(pwsh_db::files(&db), |db, &file| rename_all(db, file, &done, arguments.show));
    let (mut counts, mut complete, mut faults) = (BTreeMap::<_, usize>::new(), Vec::new(), Vec::new());
    for (place, trip) in results.into_iter().flatten() {
        match trip {
            Some(trip) => *counts.entry(trip).or_default() += 1,
            None => faults.push(format!("{}: the rename panicked", place.label(&db))),
        }
        complete.extend((trip == Some(Trip::Complete)).then_some(place));
    }
    let sample: Vec<_> =
        complete.iter().step_by(complete.len().div_ceil(arguments.back.max(1)).max(1)).take(arguments.back).collect();
    faults.extend(sample.iter().filter_map(|it| round_trip(&mut db, it.file, it.range.start()).err()));
    faults.iter().for_each(|it| println!("  {it}"));
    let count = |trip| counts.get(&trip).copied().unwrap_or(0);
    println!(
        "{}: {} complete, {} to review, {} refused; {} renamed back; {} faults",
        root.display(),
        count(Trip::Complete),
        count(Trip::Review),
        count(Trip::Refused),
        sample.len(),
        faults.len()
    );
    Ok(faults.len())
}

/// Each symbol that this file declares or assigns, and that no other rename has covered. `None` is a panic.
fn rename_all(
    db: &Database,
    file: File,
    done: &Mutex<HashSet<FileRange>>,
    shows: bool,
) -> Vec<(FileRange, Option<Trip>)> {
    let mut results = Vec::new();
    let tree = pwsh_db::parse(db, file);
    let declares = |it: &pwsh_syntax::Token<'_>| {
        it.kind() == TokenKind::Variable
            || it.kind() == TokenKind::Word && it.parent().kind() == pwsh_syntax::NodeKind::Name
    };
    for token in tree.tokens().filter(declares) {
        let key = |range| FileRange { file, range };
        let attempt = || {
            let symbol = Semantics::new(db).symbol_at_token(file, token)?;
            let is_built_in = pwsh_catalog::variable(symbol.spelling.text(db)).is_some()
                && symbol.kind != pwsh_semantic::SymbolKind::Parameter;
            if is_built_in || !done.lock().ok()?.insert(symbol.place) {
                return None;
            }
            let fresh = fresh_name(symbol.spelling.text(db), symbol.kind);
            let options = pwsh_ide::RenameOptions { moves: pwsh_ide::Moves::WhereNeeded, ..Default::default() };
            let rename = match pwsh_ide::rename_symbol(db, &symbol, &fresh, &options) {
                Ok(rename) => rename,
                Err(refusal) => {
                    // Each of its places would be refused for the same reason.
                    let places = Semantics::new(db).occurrences(&symbol);
                    done.lock().ok()?.extend(places.iter().filter(|it| it.doubt.is_none()).map(|it| it.place));
                    if shows {
                        println!("  {} at {}: refused: {refusal}", symbol.spelling.text(db), symbol.place.label(db));
                    }
                    return Some(Trip::Refused);
                }
            };
            let places = rename.change.edits.iter().map(|it| (FileRange { file: it.file, range: it.range }, &it.doubt));
            done.lock().ok()?.extend(places.clone().filter(|it| it.1.is_none()).map(|it| it.0));
            let doubt = places.clone().find_map(|(place, doubt)| Some((place, doubt.as_ref()?)));
            if let Some((place, reason)) = doubt.filter(|_| shows) {
                println!("  {} at {}: {}: {reason}", symbol.spelling.text(db), symbol.place.label(db), place.label(db));
            }
            Some(if doubt.is_some() { Trip::Review } else { Trip::Complete })
        };
        match catch_unwind(AssertUnwindSafe(attempt)) {
            Ok(trip) => results.extend(trip.map(|it| (key(token.range()), Some(it)))),
            Err(_) => results.push((key(token.range()), None)),
        }
    }
    results
}
