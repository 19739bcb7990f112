//! Other tools on the same scripts. They are installed below `target`, and nothing else of the project uses them.

use std::fs;
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use super::commands;
use super::figures::{Column, Figure};
use super::workspace::Workspace;
use crate::project;

const TREE_SITTER: [&str; 2] = ["tree-sitter-powershell", "0.26.4"];
const PRETTIER: [&str; 2] = ["prettier-plugin-powershell", "2.1.12"];

/// Parses the files that a list names.
const PARSE_ALL: &str = "import sys, tree_sitter as t, tree_sitter_powershell as p
parser = t.Parser(t.Language(p.language()))
for path in open(sys.argv[1], encoding='utf-8').read().splitlines(): parser.parse(open(path, 'rb').read())";

pub(super) fn run(workspace: &Workspace, ours: &Column) -> Result<Column> {
    let folder = project::target().join("peers");
    let python = folder.join(if cfg!(windows) { "venv/Scripts/python" } else { "venv/bin/python" });
    fs::create_dir_all(&folder)?;
    project::run(
        Command::new(if cfg!(windows) { "python" } else { "python3" }).args(["-m", "venv"]).arg(folder.join("venv")),
    )?;
    project::run(Command::new(&python).args([
        "-m",
        "pip",
        "install",
        "--quiet",
        "tree-sitter",
        &TREE_SITTER.join("=="),
    ]))?;
    let mut npm = Command::new(if cfg!(windows) { "npm.cmd" } else { "npm" });
    project::run(
        npm.args(["install", "--silent", "--ignore-scripts", "prettier@3", &PRETTIER.join("@"), "--prefix"])
            .arg(&folder),
    )?;

    let list = folder.join("scripts.txt");
    fs::write(&list, workspace.scripts.iter().map(|it| format!("{}\n", it.0.display())).collect::<String>())?;
    let mut tree_sitter = Command::new(python);
    tree_sitter.args(["-c", PARSE_ALL]).arg(list);
    let mut prettier = Command::new("node");
    prettier.current_dir(&folder).args(["node_modules/prettier/bin/prettier.cjs", "--plugin", PRETTIER[0]]);
    prettier.args(["--no-config", "--no-editorconfig", "--list-different"]);
    prettier.arg(format!("{}/**/*.{{ps1,psm1,psd1}}", workspace.root.display().to_string().replace('\\', "/")));

    let mut column = Column::new(ours.title.clone());
    for (tool, mut command, work) in
        [(TREE_SITTER, tree_sitter, commands::PARSE), (PRETTIER, prettier, commands::FORMAT)]
    {
        let start = Instant::now();
        let output = command.output()?;
        let time = start.elapsed().as_secs_f64() * 1000.0;
        // prettier fails if it would change a file, and then lists it.
        ensure!(
            output.status.success() || !output.stdout.is_empty(),
            "{} failed: {}",
            tool[0],
            String::from_utf8_lossy(&output.stderr)
        );
        column.add(tool.join(" "), Figure::Milliseconds(time));
        let own = ours.get(work).context("our own time is missing")?.value();
        column.add(format!("the same, against {work}"), Figure::Amount(time / own, "times as long"));
    }
    Ok(column)
}
