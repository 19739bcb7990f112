//! Rename to a fresh name and back, over the cases and over random programs.

use std::path::Path;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use pwsh_db::{Content, Database, File};
use pwsh_ide::round_trip::{Trip, round_trip};

use crate::case;

fn trips(db: &mut Database, files: &[File]) -> Vec<Result<Trip, String>> {
    let names = |file| {
        pwsh_db::parse(db, file)
            .tokens()
            .filter(|it| !it.kind().is_trivia() && it.text().contains(char::is_alphabetic))
            .map(|it| (file, it.start()))
            .collect::<Vec<_>>()
    };
    let places: Vec<_> = files.iter().copied().flat_map(names).collect();
    places.into_iter().map(|(file, offset)| round_trip(db, file, offset)).collect()
}

#[test]
fn every_name_of_every_case_goes_there_and_back() {
    let (mut complete, mut faults) = (0, Vec::new());
    for case in case::all() {
        let (mut db, files) = case.database();
        for trip in trips(&mut db, &files) {
            complete += usize::from(trip == Ok(Trip::Complete));
            faults.extend(trip.err().map(|it| format!("{}: {it}", case.name)));
        }
    }
    assert!(complete > 1500 && faults.is_empty(), "{complete} complete\n{}", faults.join("\n"));
}

/// Statements over so few names that they meet all the time.
fn program() -> impl Strategy<Value = String> {
    let simple = prop::sample::select(
        &[
            "$a = 1",
            "$a",
            "$b += $a",
            "\"${a}:$b\"",
            "$script:a = 2",
            "$script:b",
            "$global:b = 3",
            "$private:a = 4",
            "f",
            "g -a $b",
            ". g",
            "Set-Variable a 5 -Scope 1",
            "Remove-Variable a",
            "$t = @{ a = 1 }; g @t",
            "$using:a",
            "& $s",
            ". $s",
            ". $PSScriptRoot/lib.ps1",
            "return",
            "Import-Module $PSScriptRoot/m.psm1",
        ][..],
    );
    let around = &[
        "function f {\n#\n}",
        "function g($a) {\n#\n}",
        "if ($b) {\n#\n}",
        "foreach ($a in 1, 2) {\n#\n}",
        "& {\n#\n}",
        "1 | % {\n#\n}",
        "$s = {\n#\n}",
        "Start-Job {\n#\n}",
        "try {\n#\n} catch { }",
        "It x {\n#\n}",
        "BeforeAll {\n#\n}",
        "Unknown {\n#\n}",
    ][..];
    let list = |statement| prop::collection::vec(statement, 1..5).prop_map(|it: Vec<String>| it.join("\n"));
    let statement = simple.prop_map(str::to_owned).prop_recursive(3, 16, 4, move |inner| {
        (prop::sample::select(around), list(inner)).prop_map(|(outer, body)| outer.replace('#', &body))
    });
    list(statement.boxed())
}

proptest! {
    #![proptest_config(Config { cases: 150, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Config::default() })]

    #[test]
    fn every_name_of_a_random_workspace_goes_there_and_back(texts in [program(), program(), program()]) {
        let mut db = Database::default();
        let paths = ["/w/main.ps1", "/w/lib.ps1", "/w/m.psm1"].iter().zip(&texts);
        let files: Vec<_> = paths.filter_map(|(path, text)| db.set(Path::new(path), Content::Saved(text.as_str().into()))).collect();
        let faults: Vec<_> = trips(&mut db, &files).into_iter().filter_map(Result::err).collect();
        prop_assert_eq!(faults, Vec::<String>::new());
    }
}
