//! Workspaces that make a careless algorithm quadratic.

use std::fs;
use std::path::Path;

use anyhow::Result;

use super::figures::Column;
use super::workspace::Workspace;
use super::{commands, generate, server};

const FUNCTIONS: usize = 5000;
const PAIRS: usize = 3000;

pub(super) fn run(binary: &Path) -> Result<Vec<Column>> {
    let measure = |name: &str, write: fn(&Path) -> Result<()>| {
        let workspace = Workspace::generate(write)?;
        let mut column = Column::new(workspace.describe(name));
        commands::format_and_check(binary, &workspace, &mut column)?;
        server::run(binary, &workspace, server::HARD, &mut column)?;
        Ok(column)
    };
    let one_file = |root: &Path| Ok(fs::write(root.join("All.ps1"), generate::one_script(10_000_000))?);
    [
        measure("one file", one_file),
        measure("calls 5,000 deep", |root| {
            functions(root, |index| format!("$shared\n        Invoke-Step{}", index + 1))
        }),
        measure("one name in every function", |root| {
            functions(root, |index| format!("$shared = {index}\n        Invoke-Step{FUNCTIONS}"))
        }),
        measure("3,000 tests load 3,000 sources", |root| {
            pairs(
                root,
                "function Get-Thing# { param($Name) $Name }\n",
                "BeforeAll { gci $PSScriptRoot/source*.ps1 | % { . $_ } }\nIt a { Get-Thing# -Name 1 }\n",
            )
        }),
        measure("3,000 define what 3,000 call", |root| {
            pairs(root, "function Write-Log { param($Message) $Message }\n", "$text = #\nWrite-Log -Message $text\n")
        }),
        measure("3,000 parameters, splats and members", one_of_each),
    ]
    .into_iter()
    .collect()
}

/// `#` stands for the number of the pair.
fn pairs(root: &Path, source: &str, user: &str) -> Result<()> {
    for index in (0..PAIRS).map(|it| it.to_string()) {
        fs::write(root.join(format!("source{index}.ps1")), source.replace('#', &index))?;
        fs::write(root.join(format!("user{index}.ps1")), user.replace('#', &index))?;
    }
    Ok(())
}

fn one_of_each(root: &Path) -> Result<()> {
    let many = |part: &str| (0..PAIRS).map(|it| part.replace('#', &it.to_string())).collect::<String>();
    let text = format!(
        "class Thing {{\n{}}}\nfunction Get-Thing {{\n    param(\n{}$Last)\n{}}}\nfunction Use-Thing {{\n{}}}\n",
        many("    [int]$Member#\n"),
        many("        [string]$Value#x,\n"),
        many("    $Value#x\n"),
        many("    $table = @{ Value#x = [Thing]::new().Member# }\n    Get-Thing @table\n")
    );
    Ok(fs::write(root.join("All.ps1"), text)?)
}

/// A module with a function to a file. It sets `$shared`, which its last function reads.
fn functions(root: &Path, body: impl Fn(usize) -> String) -> Result<()> {
    fs::create_dir(root.join("steps"))?;
    let loader =
        "$shared = 0\nGet-ChildItem $PSScriptRoot/steps/*.ps1 | ForEach-Object { . $_.FullName }\nInvoke-Step0\n";
    fs::write(root.join("Steps.psm1"), loader)?;
    for index in 0..=FUNCTIONS {
        let body = if index < FUNCTIONS { body(index) } else { "$shared".to_owned() };
        let text = format!(
            "function Invoke-Step{index} {{\n    param($Message)\n    process {{\n        {body}\n    }}\n}}\n"
        );
        fs::write(root.join(format!("steps/Invoke-Step{index}.ps1")), text)?;
    }
    Ok(())
}
