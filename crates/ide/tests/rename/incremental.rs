//! Typing stays local, and all features read one resolver.

use std::path::Path;

use pwsh_db::{Content, Database, File};
use pwsh_ide::{Edit, RenameOptions};
use pwsh_semantic::{Form, Semantics};
use pwsh_syntax::{NodeKind, TextSize};

use crate::case;

const CALLER: &str = ". $PSScriptRoot/lib.ps1\n$size = 1\nGet-Size\n";

/// The queries that run for a rename of `Get-Size`, after the library's text has changed.
fn queries_after(before: &str, after: &str) -> Vec<String> {
    let (mut db, log) = Database::logged();
    db.apply((0..300).map(|it| (format!("/w/{it}.ps1").into(), Content::Saved(CALLER.into()))));
    for text in [before, after] {
        let library = db.set(Path::new("/w/lib.ps1"), Content::Open(text.into())).unwrap();
        log.lock().unwrap().clear();
        let rename = pwsh_ide::rename(
            &db,
            library,
            (text.find("Get-Size").unwrap() as u32).into(),
            "Get-Bulk",
            &Default::default(),
        );
        assert_eq!(rename.unwrap().change.edits.len(), 301);
    }
    let mut names: Vec<_> = log.lock().unwrap().iter().map(|it| it.split('(').next().unwrap().to_owned()).collect();
    names.sort();
    names
}

#[test]
fn typing_runs_only_the_files_own_queries() {
    let before = "function Get-Size { $size }";
    for after in ["# why\nfunction Get-Size { $size }", "function Get-Size { $local = 2; $local * $size + $size }"] {
        assert_eq!(queries_after(before, after), ["features", "kept_tree", "scope_tree", "summary"]);
    }
}

#[test]
fn typing_a_call_reads_one_chunk_and_keeps_the_graph() {
    assert_eq!(
        queries_after("function Get-Size { Get-I }", "function Get-Size { Get-It }"),
        ["chunk_commands", "chunk_for_graph", "chunk_summaries", "features", "kept_tree", "scope_tree", "summary"]
    );
}

#[test]
fn a_new_function_rebuilds_the_graph_and_parses_no_other_file() {
    let queries = queries_after("function Get-Size { }", "function Get-Size { }; function Other { }");
    assert!(queries.contains(&"graph".to_owned()), "{queries:?}");
    assert!(!queries.contains(&"paths".to_owned()), "{queries:?}");
    assert_eq!(queries.iter().filter(|it| *it == "scope_tree").count(), 1);
}

#[test]
fn typing_a_comment_does_not_solve_a_shared_variable_again() {
    let (mut db, log) = Database::logged();
    db.apply((0..300).map(|it| (format!("/w/{it}.ps1").into(), Content::Saved(CALLER.into()))));
    let mut solves = |text: &str| {
        let library = db.set(Path::new("/w/lib.ps1"), Content::Open(text.into())).unwrap();
        log.lock().unwrap().clear();
        assert_eq!(pwsh_ide::references(&db, library, (text.find("$size").unwrap() as u32).into(), true).len(), 301);
        log.lock().unwrap().iter().any(|it| it.starts_with("bindings_from"))
    };
    let texts =
        ["function Get-Size { $size }", "# why\nfunction Get-Size {  $size }", "function Get-Size { $other; $size }"];
    assert_eq!(texts.map(&mut solves), [true, false, true]);
}

#[test]
fn installed_modules_join_without_a_new_graph() {
    let (mut db, log) = Database::logged();
    let file = db.set(Path::new("/w/main.ps1"), Content::Saved(CALLER.into())).unwrap();
    let builds = |db: &Database| {
        log.lock().unwrap().clear();
        Semantics::new(db).dump(file);
        log.lock().unwrap().iter().any(|it| it.starts_with("graph"))
    };
    assert!(builds(&db));
    db.set_installed(Default::default());
    assert!(!builds(&db));
}

#[test]
fn explaining_changes_no_edit() {
    for case in case::all() {
        let ((db, files), offset) = (case.database(), (case.cursor.1 as u32).into());
        let rename = |explains| {
            let options = RenameOptions { explains, ..RenameOptions::default() };
            pwsh_ide::rename(&db, files[case.cursor.0], offset, &case.new_name, &options).map(|it| it.change)
        };
        assert_eq!(rename(true), rename(false), "{}", case.name);
    }
}

#[test]
fn a_definition_is_among_the_references() {
    for case in case::all() {
        let (db, files) = case.database();
        let semantics = Semantics::new(&db);
        let Some(symbol) = semantics.symbol_at(files[case.cursor.0], (case.cursor.1 as u32).into()) else { continue };
        let references: Vec<_> = semantics.occurrences(&symbol).iter().map(|it| it.place).collect();
        assert!(semantics.definitions(&symbol).iter().all(|it| references.contains(it)), "{}", case.name);
    }
}

#[test]
fn references_are_the_places_that_a_rename_edits() {
    for case in case::all().iter().filter(|it| {
        it.outcome == "complete" && it.options.is_empty() && it.marks.iter().all(|it| !it.range.is_empty())
    }) {
        let ((db, files), offset) = (case.database(), (case.cursor.1 as u32).into());
        let symbol = Semantics::new(&db).symbol_at(files[case.cursor.0], offset).unwrap();
        let references = Semantics::new(&db).occurrences(&symbol).into_iter().filter(|it| it.form != Form::Place);
        let references: Vec<_> = references.map(|it| (it.place.file, it.place.range.end())).collect();
        let rename = pwsh_ide::rename(&db, files[case.cursor.0], offset, &case.new_name, &Default::default()).unwrap();
        // An edit that drops an alias, or makes one of the old name, stands on no reference.
        let is_of_an_alias = |it: &&Edit| {
            it.text.is_empty() || it.text.trim_matches('\'') == symbol.spelling.text(&db) && it.text != case.new_name
        };
        let places: Vec<_> =
            rename.change.edits.iter().filter(|it| !is_of_an_alias(it)).map(|it| (it.file, it.range.end())).collect();
        // A rename also follows the strings that spell the name.
        let is_in_code = |(file, end): &(File, TextSize)| {
            pwsh_db::parse(&db, *file).token_before(*end).is_some_and(|it| it.parent().kind() != NodeKind::String)
        };
        assert!(references.iter().all(|it| places.contains(it)), "{}", case.name);
        assert!(places.iter().filter(|it| is_in_code(it)).all(|it| references.contains(it)), "{}", case.name);
    }
}
