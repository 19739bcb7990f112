//! Typing stays local, and all features read one resolver.

use std::path::Path;

use pwsh_db::{Content, Database};
use pwsh_ide::Edit;
use pwsh_semantic::{Form, Semantics};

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
fn references_are_the_places_that_a_rename_edits() {
    for case in case::all().iter().filter(|it| {
        it.outcome == "complete" && it.options.is_empty() && it.marks.iter().all(|it| !it.range.is_empty())
    }) {
        let ((db, files), offset) = (case.database(), (case.cursor.1 as u32).into());
        let symbol = Semantics::new(&db).symbol_at(files[case.cursor.0], offset).unwrap();
        let references = Semantics::new(&db).occurrences(&symbol).into_iter().filter(|it| it.form != Form::Place);
        let rename = pwsh_ide::rename(&db, files[case.cursor.0], offset, &case.new_name, &Default::default()).unwrap();
        // An edit that drops an alias, or makes one of the old name, stands on no reference.
        let is_of_an_alias = |it: &&Edit| {
            it.text.is_empty() || it.text.trim_matches('\'') == symbol.spelling.text(&db) && it.text != case.new_name
        };
        let places: Vec<_> =
            rename.change.edits.iter().filter(|it| !is_of_an_alias(it)).map(|it| (it.file, it.range.end())).collect();
        assert_eq!(
            references.map(|it| (it.place.file, it.place.range.end())).collect::<Vec<_>>(),
            places,
            "{}",
            case.name
        );
    }
}
