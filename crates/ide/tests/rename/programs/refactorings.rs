//! Each refactoring, at random selections of generated programs.

use std::collections::BTreeMap;
use std::path::Path;

use pwsh_db::{Content, Database};
use pwsh_ide::RefactoringKind;
use pwsh_syntax::{NodeKind, TextRange, Tree};

use super::generate::{FILES, Generator};
use super::{compare, has_pwsh, seeds, write};

/// How often each kind is applied to one program, and how many places are tried for that.
const APPLIED: usize = 2;
const TRIED: usize = 30;

fn selection(tree: &Tree, kind: RefactoringKind, random: &mut Generator) -> Option<TextRange> {
    let fits = |it: &pwsh_syntax::Node<'_>| match kind {
        RefactoringKind::ExtractFunction => it.parent().is_some(),
        RefactoringKind::ExtractVariable => it.kind().is_expression() || it.kind() == NodeKind::Command,
        RefactoringKind::InlineVariable => it.kind() == NodeKind::Variable,
        _ => it.kind() == NodeKind::Command,
    };
    let wants_statements = kind == RefactoringKind::ExtractFunction && random.below(4) > 0;
    let is_statement = |it: &pwsh_syntax::Node<'_>| it.parent().is_some_and(|it| it.kind().holds_statements());
    // The helpers are the same in each program.
    let is_new =
        |it: &pwsh_syntax::Node<'_>| !it.self_and_ancestors().any(|it| it.text().starts_with("function global:"));
    let nodes: Vec<_> =
        tree.nodes().filter(|it| fits(it) && is_new(it) && (!wants_statements || is_statement(it))).collect();
    let first = *nodes.get(random.below(nodes.len().max(1)))?;
    let more = if wants_statements { random.below(3) } else { 0 };
    Some(first.later_siblings().take(more).fold(first.range(), |all, it| all.cover(it.range())))
}

/// Needs `pwsh`. `PROGRAMS` and `SEED` are as for renames.
#[test]
fn a_refactoring_keeps_the_output() {
    if !has_pwsh() {
        return;
    }
    let (root, mut tried, mut counts) = (tempfile::tempdir().unwrap(), Vec::new(), BTreeMap::<_, usize>::new());
    for seed in seeds(16) {
        let mut random = if seed % 4 == 3 { Generator::new(seed) } else { Generator::with_values(seed) };
        let (texts, mut db) = (random.workspace(), Database::default());
        write(&root.path().join(seed.to_string()), &texts);
        let set =
            |(name, text): (&&str, &String)| db.set(&Path::new("/w").join(name), Content::Open(text.as_str().into()));
        let files: Vec<_> = FILES.iter().zip(&texts).filter_map(set).collect();
        files.iter().for_each(|&it| assert_eq!(pwsh_db::parse(&db, it).errors(), [], "{}", it.text(&db)));
        for kind in RefactoringKind::ALL {
            let mut results = Vec::new();
            let wanted = if kind == RefactoringKind::ExtractFunction { 2 * APPLIED } else { APPLIED };
            for _ in 0..TRIED {
                let index = [0, 0, 0, 1, 2, 3][random.below(6)];
                let Some(range) = selection(&pwsh_db::parse(&db, files[index]), kind, &mut random) else { continue };
                let Some(Ok(done)) = pwsh_ide::refactor(&db, files[index], range, kind).map(|it| it.outcome) else {
                    continue;
                };
                let mut changed = texts.clone();
                changed[index] = done.change.apply(&db).remove(0).1;
                assert_eq!(pwsh_syntax::parse(&changed[index]).errors(), [], "{}", changed[index]);
                if results.len() < wanted && !results.contains(&changed) {
                    let folder = format!("{seed}-{}", tried.len());
                    write(&root.path().join(&folder), &changed);
                    tried.push((seed.to_string(), folder, format!("{} in {}", kind.id(), FILES[index])));
                    results.push(changed);
                }
                if results.len() == wanted {
                    break;
                }
            }
            *counts.entry(kind.id()).or_default() += results.len();
        }
    }
    println!("{counts:?}");
    assert!(counts.values().all(|&it| it > 0), "a kind was never offered: {counts:?}");
    compare(root, &tried);
}
