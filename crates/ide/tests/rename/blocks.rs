//! Holds the resolver against each measured way to run a script block.

use std::path::Path;

use pwsh_db::{Content, Database};
use pwsh_semantic::Semantics;

use crate::case;

/// Whether the two marked `$x` are one variable, certainly or perhaps.
fn are_joined(script: &str) -> bool {
    let (mut db, text) = (Database::default(), script.replace('‸', ""));
    let file = db.set(Path::new("/workspace/main.ps1"), Content::Saved(text.into())).unwrap();
    let (first, second) = (script.find('‸').unwrap(), script.rfind('‸').unwrap() - '‸'.len_utf8());
    assert_eq!(pwsh_db::parse(&db, file).errors(), [], "{script}");
    let symbol = Semantics::new(&db).symbol_at(file, (first as u32).into()).unwrap();
    Semantics::new(&db)
        .extent(&symbol, pwsh_semantic::Depth::Accounted)
        .occurrences
        .iter()
        .any(|it| it.place.range.contains_inclusive((second as u32).into()))
}

fn has_own_item(script: &str) -> bool {
    let tree = pwsh_syntax::parse(&format!("0 | ForEach-Object {{ {script} }}"));
    let block = pwsh_semantic::item_block(tree.node_at((tree.text().find("$_").unwrap() as u32).into()));
    block.is_some_and(|it| it.start() > "0 | ForEach-Object ".len().try_into().unwrap())
}

#[test]
fn each_form_reads_and_writes_as_measured() {
    let table = std::fs::read_to_string(case::folder().join("script-blocks.tsv")).unwrap();
    let mut faults = Vec::new();
    let rows: Vec<Vec<_>> =
        table.lines().filter(|it| !it.starts_with('#')).skip(1).map(|it| it.split('\t').collect()).collect();
    for row in &rows {
        let [form, example, reads, _, _, writes, item, using, ..] = row[..] else { panic!("{row:?}") };
        let mut check = |what, found: bool, measured: bool| {
            // Joining too much renames more than it must, and breaks nothing. Each such case is listed.
            if found != measured && !(found && JOINED_TO_BE_SAFE.contains(&(form, what))) {
                faults.push(format!("{form}: {what} is {found}"));
            }
        };
        let example = if form.starts_with("DSC") { &format!("configuration c {{ {example} }}") } else { example };
        let with = |body: &str| example.replacen("...", body, 1);
        if form.starts_with("Pester") {
            let marked = |body| with(body).replacen("$x = 1", "$‸x = 1", 1);
            if example.contains("$x = 1") {
                check("reads", are_joined(&marked("$‸x")), reads == "yes");
                check("writes", are_joined(&marked("$‸x = 2")), writes == "yes");
            }
            continue;
        }
        let in_function = |body| format!("function Around {{ $‸x = 1; {}; $x }}; Around", with(body));
        let is_class = form.starts_with("class");
        let read = if is_class { format!("$‸x = 1; {}", with("& { $‸x }")) } else { in_function("$‸x") };
        check("reads", are_joined(&read), reads == "yes");
        if !is_class {
            check("writes", are_joined(&in_function("$‸x = 2")), writes == "yes");
        }
        if using == "yes" {
            check("using", are_joined(&in_function("$using:‸x")), true);
        }
        if item == "own" && !form.contains("function") && !form.contains("delegate") && !form.contains("with input") {
            check("item", has_own_item(&with("$_")), true);
        }
    }
    assert!(rows.len() > 100 && faults.is_empty(), "{}", faults.join("\n"));
}

const JOINED_TO_BE_SAFE: &[(&str, &str)] = &[
    ("pipeline &", "writes"),
    // In Pester 4 these reads do reach the variable, and in Pester 5 they reach nothing.
    ("Pester It, from a Describe body", "reads"),
    ("Pester It, from the top of the file", "reads"),
    ("Pester It, from BeforeDiscovery", "reads"),
];
