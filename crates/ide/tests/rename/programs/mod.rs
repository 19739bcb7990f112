//! Real PowerShell runs generated programs before and after each rename that asks nothing.

mod generate;

use std::fs;
use std::path::Path;
use std::process::Command;

use pwsh_db::{Content, Database};
use pwsh_ide::round_trip::fresh_name;
use pwsh_semantic::{Semantics, SymbolKind};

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
    if Command::new("pwsh").arg("-Version").output().is_err() {
        assert!(std::env::var_os("CI").is_none(), "this test needs pwsh on the PATH");
        return eprintln!("skipped: this test needs pwsh on the PATH");
    }
    let number = |name, default| std::env::var(name).map_or(default, |it| it.parse().unwrap());
    let (root, mut tried) = (tempfile::tempdir().unwrap(), Vec::new());
    for seed in (number("SEED", 0u64)..).take(number("PROGRAMS", 20) as usize) {
        let texts = Generator::new(seed).workspace();
        write(&root.path().join(seed.to_string()), &texts);
        for (index, (what, renamed)) in renames(&texts).into_iter().enumerate() {
            write(&root.path().join(format!("{seed}-{index}")), &renamed);
            tried.push((seed.to_string(), format!("{seed}-{index}"), what));
        }
    }
    let runner = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/rename/programs/run.ps1");
    assert!(
        Command::new("pwsh").args(["-NoProfile", "-File"]).arg(runner).arg(root.path()).status().unwrap().success()
    );
    let output = |folder: &str| fs::read_to_string(root.path().join(folder).join("output")).unwrap();
    let printing = tried.iter().filter(|(before, ..)| output(before).contains(':')).count();
    assert!(printing * 2 > tried.len(), "most programs print nothing");
    let broken = tried.iter().filter(|(before, after, _)| output(before) != output(after));
    let broken: Vec<_> = broken.map(|(_, folder, what)| format!("{folder}: {what}")).collect();
    println!("{} of {} renames broke their program", broken.len(), tried.len());
    assert!(broken.is_empty(), "in {}:\n{}", root.keep().display(), broken.join("\n"));
}
