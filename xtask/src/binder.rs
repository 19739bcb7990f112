//! `cargo xtask binder`: holds `pwsh_commands::bind` against PowerShell's own `StaticParameterBinder`.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::process::{Command as Process, Stdio};

use anyhow::{Context, Result, ensure};
use pwsh_commands::{Signature, Target, bind};
use pwsh_syntax::NodeKind;
use pwsh_syntax::ast::{Command, View};

const LEAST_PERCENT: f64 = 99.5;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Folders of scripts. They are only read
    #[arg(required = true)]
    folders: Vec<PathBuf>,
    /// How many kinds of difference to print, the commonest first
    #[arg(long, default_value_t = 20)]
    show: usize,
}

/// The text of each parameter's value. It is `None` for a switch, and for the list of the remaining arguments.
type Bound = BTreeMap<String, Option<String>>;

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let calls = calls_in(&arguments.folders);
    let answers = ask_powershell(calls.keys())?;
    ensure!(answers.len() == calls.len(), "pwsh answered {} of {} calls", answers.len(), calls.len());
    let (mut agreed, mut compared, mut refused) = (0, 0, 0);
    let mut differences = BTreeMap::<String, (usize, &str)>::new();
    for ((text, &count), theirs) in calls.iter().zip(answers) {
        let Some(theirs) = theirs else {
            refused += count;
            continue;
        };
        compared += count;
        match difference(text, &theirs).with_context(|| format!("cannot read this call again: {text}"))? {
            kind if kind.is_empty() => agreed += count,
            kind => differences.entry(kind).or_insert((0, text)).0 += count,
        }
    }
    let mut differences: Vec<_> = differences.into_iter().collect();
    differences.sort_by_key(|(_, (count, _))| std::cmp::Reverse(*count));
    for (kind, (count, example)) in differences.iter().take(arguments.show) {
        println!("{count:6}  {kind}\n        {}", example.replace(['\r', '\n'], " "));
    }
    let percent = 100.0 * agreed as f64 / compared as f64;
    println!("{agreed} of {compared} calls agree ({percent:.2}%). PowerShell cannot bind {refused} more.");
    ensure!(percent >= LEAST_PERCENT, "fewer than {LEAST_PERCENT}% agree");
    Ok(())
}

fn signature(call: Command<'_>) -> Option<(&'static str, &'static Signature)> {
    let name = call.name().filter(|it| !pwsh_catalog::alias(it).is_some_and(|it| it.is_windows_only()))?;
    let command = pwsh_catalog::resolve_command(&name).filter(|it| !it.is_windows_only())?;
    Some((command.name(), Signature::built_in(command)))
}

/// Each call of a built-in command that has arguments, and how often it stands. Blocks are emptied, to save time.
fn calls_in(folders: &[PathBuf]) -> BTreeMap<String, usize> {
    let mut calls = BTreeMap::new();
    for file in pwsh_vfs::Discovery::default().find(folders).files.iter().filter_map(|it| pwsh_vfs::read(it).ok()) {
        let tree = pwsh_syntax::parse(&file.text);
        let commands = tree.nodes().filter_map(Command::cast).filter(|it| !it.is_resource());
        for call in commands.filter(|it| tree.errors().is_empty() && it.elements().next().is_some()) {
            let Some((name, _)) = signature(call) else { continue };
            let mut text = name.to_owned();
            for (place, element) in call.elements().enumerate() {
                let is_block = element.kind() == NodeKind::ScriptBlock;
                text += &if is_block { format!(" {{ {place} }}") } else { format!(" {}", element.text()) };
            }
            *calls.entry(text).or_default() += 1;
        }
    }
    calls
}

fn ask_powershell<'a>(calls: impl Iterator<Item = &'a String>) -> Result<Vec<Option<Bound>>> {
    let folder = tempfile::tempdir()?;
    let (script, input) = (folder.path().join("binder.ps1"), folder.path().join("calls.jsonl"));
    std::fs::write(&script, include_str!("binder.ps1"))?;
    std::fs::write(&input, calls.map(|it| format!("{}\n", serde_json::json!(it))).collect::<String>())?;
    let mut pwsh = Process::new("pwsh");
    pwsh.args(["-NoProfile", "-NonInteractive", "-File"]).args([script, input]).stderr(Stdio::inherit());
    let output = pwsh.output().context("this task needs `pwsh` on the PATH")?;
    String::from_utf8(output.stdout)?.lines().map(|it| Ok(serde_json::from_str(it)?)).collect()
}

/// Empty if there is none.
fn difference(text: &str, theirs: &Bound) -> Option<String> {
    let tree = pwsh_syntax::parse(text);
    let call = tree.nodes().find_map(Command::cast)?;
    let (command, signature) = signature(call)?;
    let binding = bind(call, signature);
    let mut ours = Bound::new();
    for argument in &binding.arguments {
        let value = argument.value.filter(|_| !matches!(argument.target, Target::Remaining(_)));
        ours.insert(argument.parameter().map_or("?", |it| &it.name).to_owned(), value.map(|it| it.text().to_owned()));
    }
    let differs = |name: &&String| match (ours.get(*name), theirs.get(*name)) {
        (Some(Some(ours)), Some(Some(theirs))) => ours != theirs,
        (ours, theirs) => ours.is_some() != theirs.is_some(),
    };
    let list = |bound: &Bound| bound.keys().filter(differs).cloned().collect::<Vec<_>>().join(", ");
    let is_off = |name: &String| signature.parameter(name).is_some_and(|it| it.is_switch) && ours[name].is_some();
    let values: Vec<_> = theirs.values().flatten().collect();
    let is_shared =
        |name: &String| theirs[name].as_ref().is_some_and(|value| values.iter().filter(|it| **it == value).count() > 1);
    // These are habits of the static binder, which PowerShell does not have when it runs the call.
    if theirs.keys().filter(differs).any(is_shared) {
        return Some("PowerShell lists each parameter that a value could go to, where we choose one".to_owned());
    } else if !theirs.keys().any(|it| differs(&it))
        && ours.keys().any(|it| differs(&it))
        && ours.keys().filter(differs).all(is_off)
    {
        return Some("PowerShell leaves out a switch that is given `$false`".to_owned());
    }
    let (splat, ours, theirs) = (if binding.has_splat { " with a splat" } else { "" }, list(&ours), list(theirs));
    let agrees = ours.is_empty() && theirs.is_empty();
    Some(if agrees { String::new() } else { format!("{command}{splat}: ours [{ours}], PowerShell's [{theirs}]") })
}
