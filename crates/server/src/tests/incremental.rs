//! After any sequence of edits, creations, deletions, moves and changes of settings, every answer and every
//! diagnostic equals that of a fresh server.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fs;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

use super::*;

const NAMES: &[&str] = &["a.ps1", "b.ps1", "lib/b.ps1", "lib/c.ps1", "lib/lib.psm1", "lib/lib.psd1", "old/c.ps1"];
const LINES: &[&str] = &[
    ". $PSScriptRoot/b.ps1",
    ". $PSScriptRoot/lib/c.ps1",
    "Import-Module $PSScriptRoot/lib/lib.psm1",
    "@{ RootModule = 'lib.psm1' }",
    "function Get-A ($Size) { $level }",
    "function Get-B { $level = 2; Get-A }",
    "Get-A -Size $level",
    "Get-B",
    "Set-Alias ga Get-A; ga",
    "$level = 1",
    "$script:level++",
    "$p = @{ Size = 1 }; Get-A @p",
    "class Box { [int] $Size }",
    "[Box]::new().Size",
    "if($level){ gci 'é' }",
    "function Open {",
    "}",
    "'",
];
/// Each file of settings, and the texts that it is given.
const SETTINGS_FILES: &[(&str, &str)] = &[
    ("PSScriptAnalyzerSettings.psd1", "@{ ExcludeRules = 'PSAvoidUsingCmdletAliases' }"),
    ("PSScriptAnalyzerSettings.psd1", "@{ IncludeRules = 'PSAvoidUsingCmdletAliases' }"),
    ("lib/PSScriptAnalyzerSettings.psd1", "@{ Rules = @{ PSUseConsistentWhitespace = @{ Enable = $true } } }"),
    (".vscode/settings.json", r#"{ "powershell.codeFormatting.preset": "Allman" }"#),
    (".editorconfig", "[*]\nindent_size = 2"),
    (".gitignore", "lib/"),
    (".gitignore", "b.ps1"),
    ("pwsh-analyzer.toml", "exclude = ['b.ps1']"),
    ("lib/pwsh-analyzer.toml", "exclude = ['*']"),
];
const CLIENT_SETTINGS: &[&str] = &[
    "{}",
    r#"{ "pwsh-analyzer": { "lint": { "enable": false } } }"#,
    r#"{ "pwsh-analyzer": { "exclude": ["old"], "rename": { "uncertain": "skip" } } }"#,
    r#"{ "powershell": { "codeFormatting": { "whitespaceAroundOperator": false } } }"#,
];
const AT_A_PLACE: [&str; 8] = [
    "hover",
    "completion",
    "signatureHelp",
    "definition",
    "references",
    "documentHighlight",
    "rename",
    "prepareCallHierarchy",
];
const OF_A_FILE: [&str; 7] =
    ["documentLink", "diagnostic", "documentSymbol", "foldingRange", "semanticTokens/full", "formatting", "codeAction"];

#[derive(Clone, Debug)]
enum Step {
    Write(&'static str, Vec<&'static str>),
    Delete(&'static str),
    Move(&'static str, &'static str),
    /// Opens it if need be, and puts a line in, or with none takes one out.
    Type(&'static str, usize, Option<&'static str>),
    Close(&'static str),
    Configure(&'static str),
    /// So that there are answers to go stale.
    Ask,
}

fn step() -> impl Strategy<Value = Step> {
    prop_oneof![
        4 => (select(NAMES), prop::collection::vec(select(LINES), 1..5)).prop_map(|(name, lines)| Step::Write(name, lines)),
        1 => select(NAMES).prop_map(Step::Delete),
        1 => (select(NAMES), select(NAMES)).prop_map(|(from, to)| Step::Move(from, to)),
        1 => select(&[("lib", "old"), ("old", "lib")][..]).prop_map(|(from, to)| Step::Move(from, to)),
        6 => (select(NAMES), 0..9usize, prop::option::weighted(0.7, select(LINES))).prop_map(|(name, at, line)| Step::Type(name, at, line)),
        1 => select(NAMES).prop_map(Step::Close),
        3 => select(SETTINGS_FILES).prop_map(|(name, text)| Step::Write(name, vec![text])),
        1 => select(SETTINGS_FILES).prop_map(|(name, _)| Step::Delete(name)),
        1 => select(CLIENT_SETTINGS).prop_map(Step::Configure),
        2 => Just(Step::Ask),
    ]
}

fn answers(editor: &mut Editor, at_a_place: &[&'static str]) -> BTreeMap<String, String> {
    let mut answers = BTreeMap::from([("symbols".to_owned(), format!("{:?}", editor.symbols()))]);
    for name in NAMES {
        let places = (0..4).flat_map(|line| [1, 10].map(|column| (line, column)));
        let asked = places
            .flat_map(|place| at_a_place.iter().map(move |it| (*it, place)))
            .chain(OF_A_FILE.map(|it| (it, (0, 0))));
        let ids: Vec<_> =
            asked.map(|it| (it, editor.send(&format!("textDocument/{}", it.0), editor.at(name, it.1)))).collect();
        for (question, id) in ids {
            let answer = editor.answer(id);
            assert!(!matches!(answer, Err((-32603, _))), "{answer:?}");
            // The two servers number their versions differently.
            let answer = format!("{answer:?}");
            let answer =
                answer.split("\"version\": Number(").map(|it| it.trim_start_matches(char::is_numeric)).collect();
            answers.insert(format!("{name} {question:?}"), answer);
        }
    }
    answers
}

/// Keeps the diagnostics that an editor would show now, by URI.
fn show_diagnostics(editor: &mut Editor, shown: &mut BTreeMap<String, Value>) {
    for mut params in editor.received("textDocument/publishDiagnostics") {
        shown.insert(params["uri"].to_string(), params["diagnostics"].take());
    }
    shown.retain(|_, it| *it != json!([]));
}

fn check(steps: Vec<Step>) {
    let (mut editor, mut buffers) = (start(&[]), BTreeMap::<&str, Vec<String>>::new());
    let folder = editor.folder.clone();
    for step in steps {
        match step {
            Step::Write(name, lines) => folder.write(name, lines.join("\r\n")),
            Step::Delete(name) => drop(fs::remove_file(folder.path(name))),
            Step::Move(from, to) => drop(fs::rename(folder.path(from), folder.path(to))),
            Step::Type(name, at, line) => {
                let lines = buffers.entry(name).or_insert_with(|| {
                    let saved = fs::read_to_string(folder.path(name)).unwrap_or_default();
                    let lines: Vec<_> = saved.lines().map(|it| format!("{it}\n")).collect();
                    editor.open(name, &lines.concat());
                    lines
                });
                let (at, new) = (at % (lines.len() + 1), line.map(|it| format!("{it}\n")));
                let end = if new.is_some() { at } else { lines.len().min(at + 1) };
                editor.replace(name, (at as u32, 0), (end as u32, 0), new.as_deref().unwrap_or_default());
                lines.splice(at..end, new);
            }
            Step::Close(name) => buffers.remove(name).into_iter().for_each(|_| editor.close(name)),
            Step::Configure(settings) => editor.configure(serde_json::from_str(settings).unwrap()),
            // The other questions read the same queries as these.
            Step::Ask => drop(answers(&mut editor, &["references"])),
        }
    }
    // Notices come in order, so once this file is seen, all before it are.
    folder.write("last.ps1", "function Last {}");
    editor.soon(|it| it.symbols().contains(&"Last".to_owned()), true);
    let mut fresh = start_with(&folder, folder.start(), Limits::default());
    fresh.configure(editor.settings.clone());
    buffers.iter().for_each(|(name, lines)| fresh.open(name, &lines.concat()));
    for (lived, fresh) in answers(&mut editor, &AT_A_PLACE).into_iter().zip(answers(&mut fresh, &AT_A_PLACE)) {
        assert_eq!(lived, fresh);
    }
    // A change that changes nothing has the fresh server publish for a version that can be waited for.
    let mut wanted = BTreeMap::new();
    for name in buffers.keys() {
        fresh.change(name, json!([]));
        wanted.insert(json!(folder.uri(name)).to_string(), Value::from(fresh.diagnostics(name)));
    }
    wanted.retain(|_, it| *it != json!([]));
    let shown = RefCell::new(BTreeMap::new());
    let shown_now = |editor: &mut Editor| {
        show_diagnostics(editor, &mut shown.borrow_mut());
        shown.borrow().clone()
    };
    editor.soon(shown_now, wanted);
}

proptest! {
    #![proptest_config(Config { cases: 12, rng_seed: RngSeed::Fixed(6), failure_persistence: None, max_shrink_iters: 200, ..Config::default() })]

    #[test]
    fn every_answer_equals_a_fresh_servers(steps in prop::collection::vec(step(), 10..40)) {
        check(steps);
    }
}
