//! `pwsh-analyzer parse`: syntax errors, and the tree as JSON.

use std::fmt::Write;
use std::path::PathBuf;

use pwsh_syntax::{LineIndex, Tree, Unit};
use serde_json::json;

use crate::{Status, inputs, terminal};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Files or folders; `-` is standard input [default: the current folder]
    paths: Vec<PathBuf>,
    /// Print a line of JSON for each file, with its errors and nodes
    #[arg(long)]
    json: bool,
}

/// So many files at a time, so that the JSON of a large workspace is never all in memory.
const BATCH: usize = 1024;

pub(crate) fn run(arguments: &Arguments) -> Status {
    let (inputs, mut status) = inputs::find(&arguments.paths, None);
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
        for error in tree.errors() {
            let at = lines.position(tree.text(), error.range.start(), Unit::Char);
            let _ = writeln!(out, "{path}:{}:{}: {}", at.line + 1, at.column + 1, error.message);
        }
    }
    terminal::printable(&out).into_owned()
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
