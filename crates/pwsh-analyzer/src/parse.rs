//! `pwsh-analyzer parse`: syntax errors, and the tree as JSON.

use std::fmt::Write;

use pwsh_project::Selection;
use pwsh_syntax::{LineIndex, Tree};
use serde_json::json;

use crate::Status;
use crate::inputs::Scripts;
use crate::terminal::{self, Positions, one_line};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    scripts: Scripts,
    /// Print a line of JSON for each file, with its errors and nodes
    #[arg(long)]
    json: bool,
}

/// So many files at a time, so that the JSON of a large workspace is never all in memory.
const BATCH: usize = 1024;

pub(crate) fn run(arguments: &Arguments) -> Status {
    let (inputs, mut status) = arguments.scripts.find(Selection { with_named_excluded: true, ..Selection::default() });
    let (mut valid, mut broken, mut unread) = (0, 0, 0);
    for batch in inputs.chunks(BATCH) {
        let reports = terminal::map_with_progress("Parsing", batch, |input| {
            let tree = pwsh_syntax::parse(&input.read()?.text);
            let path = input.path.to_string_lossy();
            let report = if arguments.json { as_json(&path, &tree) } else { as_lines(&path, &tree) };
            Ok::<_, pwsh_vfs::Error>((report, tree.errors().is_empty()))
        });
        for report in reports {
            let (count, outcome) = match report {
                Ok((report, true)) => (&mut valid, terminal::print(report)),
                Ok((report, false)) => (&mut broken, terminal::print(report).max(Status::Found)),
                Err(error) => (&mut unread, terminal::error(error)),
            };
            *count += 1;
            status = status.max(outcome);
        }
    }
    if !arguments.json {
        terminal::closing_line(&[(valid, "parsed"), (broken, "with syntax errors"), (unread, "not read")]);
    }
    status
}

fn as_lines(path: &str, tree: &Tree) -> String {
    let mut out = String::new();
    if !tree.errors().is_empty() {
        let lines = LineIndex::new(tree.text());
        let mut positions = Positions::new(tree.text(), &lines);
        for error in tree.errors() {
            let (line, column) = positions.at(error.range.start());
            let _ = writeln!(out, "{}:{line}:{column}: {}", one_line(path), one_line(&error.message));
        }
    }
    out
}

fn as_json(path: &str, tree: &Tree) -> String {
    let errors = tree.errors().iter().map(
        |it| json!({"start": u32::from(it.range.start()), "end": u32::from(it.range.end()), "message": it.message}),
    );
    let mut out = format!(r#"{{"path":{},"errors":{},"nodes":["#, json!(path), json!(errors.collect::<Vec<_>>()));
    for (index, (kind, range)) in pwsh_syntax::powershell_nodes(tree).enumerate() {
        let comma = if index == 0 { "" } else { "," };
        let _ = write!(out, r#"{comma}["{kind}",{},{}]"#, u32::from(range.start()), u32::from(range.end()));
    }
    out + "]}\n"
}
