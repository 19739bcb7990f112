//! The refactorings of `cargo xtask sweep`: each kind at evenly spread places of each file, in memory.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use pwsh_db::{Content, Database, File, FileRange};
use pwsh_ide::RefactoringKind;
use pwsh_syntax::{Node, NodeKind, TextRange, Tree};

/// Gives the number of faults: panics, and texts that do not parse.
pub(crate) fn sweep(db: &mut Database, root: &Path, places_of_a_file: usize, shows: bool) -> usize {
    let (mut counts, mut faults) = (BTreeMap::<(&str, String), usize>::new(), 0);
    // Only an open file keeps its tree, and each change of one rebuilds the graph.
    for files in pwsh_db::files(db).to_vec().chunks(200) {
        let open: Vec<_> =
            files.iter().map(|it| (it.path(db).to_owned(), Content::Open(it.text(db).clone()))).collect();
        db.apply(open);
        for (kind, place, outcome) in db.par_map(files, |db, &file| try_all(db, file, places_of_a_file)).concat() {
            if outcome.starts_with("fault") {
                faults += 1;
                println!("  {} at {}: {outcome}", kind.id(), place.label(db));
            }
            let is_told = shows || outcome.starts_with("offered");
            *counts.entry((kind.id(), if is_told { outcome } else { "disabled".to_owned() })).or_default() += 1;
        }
    }
    counts.iter().for_each(|((kind, outcome), count)| println!("  {count:6} {kind}: {outcome}"));
    println!("{}: {} refactorings tried; {faults} faults", root.display(), counts.values().sum::<usize>());
    faults
}

fn try_all(db: &Database, file: File, places: usize) -> Vec<(RefactoringKind, FileRange, String)> {
    let (tree, mut results) = (pwsh_db::parse(db, file), Vec::new());
    for kind in RefactoringKind::ALL {
        for range in selections(&tree, kind, places) {
            let attempt = || {
                let found = pwsh_ide::refactor(db, file, range, kind)?;
                let text = match found.outcome {
                    Ok(done) => done.change.apply(db).pop()?.1,
                    // Without the names in it, so that like reasons count together.
                    Err(reason) => {
                        return Some(
                            reason.split(' ').filter(|it| !it.starts_with(['$', '-'])).collect::<Vec<_>>().join(" "),
                        );
                    }
                };
                let error = pwsh_syntax::parse(&text).errors().first().map(|it| format!("fault: {}", it.message));
                Some(error.unwrap_or_else(|| format!("offered: {}", found.title)))
            };
            let outcome = catch_unwind(AssertUnwindSafe(attempt)).unwrap_or_else(|_| Some("fault: a panic".to_owned()));
            results.extend(outcome.map(|it| (kind, FileRange { file, range }, it)));
        }
    }
    results
}

fn selections(tree: &Tree, kind: RefactoringKind, most: usize) -> Vec<TextRange> {
    let is_statement = |it: Node<'_>| it.parent().is_some_and(|it| it.kind().holds_statements());
    let selection = |node: Node<'_>| match kind {
        RefactoringKind::ExtractFunction if is_statement(node) => {
            let more = node.later_siblings().take(node.index() as usize % 3);
            Some(more.fold(node.range(), |all, it| all.cover(it.range())))
        }
        RefactoringKind::ExtractFunction => {
            matches!(node.kind(), NodeKind::Binary | NodeKind::Pipeline | NodeKind::Paren).then(|| node.range())
        }
        RefactoringKind::ExtractVariable => node.kind().is_expression().then(|| node.range()),
        RefactoringKind::InlineVariable => {
            node.first_child().filter(|_| node.kind() == NodeKind::Assignment).map(Node::range)
        }
        RefactoringKind::Unsplat => {
            (node.kind() == NodeKind::Variable && node.text().starts_with('@')).then(|| node.range())
        }
        _ => (node.kind() == NodeKind::Command).then(|| TextRange::empty(node.start())),
    };
    let all: Vec<_> = tree.nodes().filter_map(selection).collect();
    all.iter().copied().step_by(all.len().div_ceil(most.max(1)).max(1)).collect()
}
