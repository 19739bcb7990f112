//! Real PowerShell runs generated programs before and after each rename that asks nothing, and each refactoring.

mod generate;
mod refactorings;
mod values;

use std::fs;
use std::path::Path;
use std::process::Command;

use pwsh_db::{Content, Database};
use pwsh_ide::round_trip::fresh_name;
use pwsh_semantic::{Semantics, SymbolKind};
use tempfile::TempDir;

use self::generate::{FILES, Generator};

/// A description of each rename that asks nothing, with the texts that it gives.
fn renames(texts: &[String; 4]) -> Vec<(String, [String; 4])> {
    let (mut db, mut found) = (Database::default(), Vec::new());
    let set =
        |(name, text): (&&str, &String)| db.set(&Path::new("/w").join(name), Content::Saved(text.as_str().into()));
    let files: Vec<_> = FILES.iter().zip(texts).filter_map(set).collect();
    for &file in &files {
        let tree = pwsh_db::parse(&db, file);
        assert_eq!(tree.errors(), [], "{}", tree.text());
        for symbol in tree.tokens().filter_map(|it| Semantics::new(&db).symbol_at_token(file, it)) {
            let name = fresh_name(symbol.spelling.text(&db), symbol.kind);
            let Ok(rename) = pwsh_ide::rename_symbol(&db, &symbol, &name, &Default::default()) else { continue };
            let mut renamed = texts.clone();
            for (file, text) in rename.change.apply(&db) {
                renamed[files.iter().position(|&it| it == file).unwrap()] = text;
            }
            let is_new = found.iter().all(|(_, known)| *known != renamed) && symbol.kind != SymbolKind::Item;
            if rename.change.is_certain() && is_new {
                found.push((format!("{} at {}", symbol.spelling.text(&db), symbol.place.label(&db)), renamed));
            }
        }
    }
    found
}

fn write(folder: &Path, texts: &[String; 4]) {
    fs::create_dir(folder).unwrap();
    FILES.iter().zip(texts).for_each(|(name, text)| fs::write(folder.join(name), text).unwrap());
}

/// Needs `pwsh`. `PROGRAMS` says how many to try, and `SEED` the first. Those that break are kept in a folder.
#[test]
fn a_rename_that_asks_nothing_keeps_the_output() {
    if !has_pwsh() {
        return;
    }
    let (root, mut tried) = (tempfile::tempdir().unwrap(), Vec::new());
    for seed in seeds(20) {
        let texts = Generator::new(seed).workspace();
        write(&root.path().join(seed.to_string()), &texts);
        for (index, (what, renamed)) in renames(&texts).into_iter().enumerate() {
            write(&root.path().join(format!("{seed}-{index}")), &renamed);
            tried.push((seed.to_string(), format!("{seed}-{index}"), what));
        }
    }
    compare(root, &tried);
}

pub(crate) fn has_pwsh() -> bool {
    let is_there = Command::new("pwsh").arg("-Version").output().is_ok();
    if !is_there {
        assert!(std::env::var_os("CI").is_none(), "this test needs pwsh on the PATH");
        eprintln!("skipped: this test needs pwsh on the PATH");
    }
    is_there
}

fn seeds(usual_count: u64) -> impl Iterator<Item = u64> {
    let number = |name, default| std::env::var(name).map_or(default, |it| it.parse().unwrap());
    (number("SEED", 0)..).take(number("PROGRAMS", usual_count) as usize)
}

/// Runs each folder. `tried` has the names of two that must print the same, and what was done to the second.
pub(crate) fn compare(root: TempDir, tried: &[(String, String, String)]) {
    let runner = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/rename/programs/run.ps1");
    assert!(
        Command::new("pwsh").args(["-NoProfile", "-File"]).arg(runner).arg(root.path()).status().unwrap().success()
    );
    let output = |folder: &str| fs::read_to_string(root.path().join(folder).join("output")).unwrap();
    let printing = tried
        .iter()
        .filter(|(before, ..)| output(before).contains(char::is_alphanumeric) && !output(before).starts_with("stopped"))
        .count();
    assert!(printing * 2 > tried.len(), "most programs print nothing");
    let broken = tried.iter().filter(|(before, after, _)| output(before) != output(after));
    let broken: Vec<_> = broken.map(|(_, folder, what)| format!("{folder}: {what}")).collect();
    println!("{} of {} changes broke their program", broken.len(), tried.len());
    assert!(broken.is_empty(), "in {}:\n{}", root.keep().display(), broken.join("\n"));
}
