//! Lint diagnostics and their fixes.

use super::*;

const TEXT: &str = "function Get-A {\n    gci\n    gi x\n}\n";

fn codes(diagnostics: &[Value]) -> Vec<String> {
    diagnostics.iter().map(|it| it["code"].as_str().unwrap().to_owned()).collect()
}

fn next_codes(editor: &mut Editor) -> Vec<String> {
    codes(&editor.diagnostics("a.ps1"))
}

#[test]
fn diagnostics_follow_the_text_and_the_settings() {
    let mut editor = start(&[]);
    editor.open("a.ps1", "gci; Write-Host (");
    assert_eq!(next_codes(&mut editor), ["ParseError", "PSAvoidUsingCmdletAliases"]);
    editor.replace("a.ps1", (0, 16), (0, 17), "1");
    assert_eq!(next_codes(&mut editor), ["PSAvoidUsingCmdletAliases"]);
    editor.folder.write("PSScriptAnalyzerSettings.psd1", "@{ IncludeRules = 'PSAvoidUsingWriteHost' }");
    assert_eq!(next_codes(&mut editor), ["PSAvoidUsingWriteHost"]);
    editor.configure(json!({"powershell": {"scriptAnalysis": {"enable": false}}}));
    assert_eq!(next_codes(&mut editor), [""; 0]);
    editor.configure(
        json!({"powershell": {"scriptAnalysis": {"enable": false}}, "pwsh-analyzer": {"lint": {"enable": true}}}),
    );
    assert_eq!(next_codes(&mut editor), ["PSAvoidUsingWriteHost"]);
}

#[test]
fn broken_settings_are_reported_and_syntax_errors_still_show() {
    let mut editor = start(&[("PSScriptAnalyzerSettings.psd1", "@{ Severity = 'Loud' }")]);
    editor.open("a.ps1", "gci (");
    assert_eq!(next_codes(&mut editor), ["ParseError"]);
    assert!(editor.message().contains("PSScriptAnalyzerSettings.psd1:1:"));
}

#[test]
fn fixes_one_suppresses_one_or_fixes_all() {
    let mut editor = start(&[]);
    editor.open("a.ps1", TEXT);
    let actions = editor.ask("codeAction", "a.ps1", (1, 5));
    let [fix, suppress, fix_all] = [0, 1, 2].map(|it| apply(TEXT, &actions[it]["edit"]["documentChanges"][0]["edits"]));
    assert_eq!(fix, TEXT.replace("gci", "Get-ChildItem"));
    assert_eq!(fix_all, fix.replace("gi", "Get-Item"));
    assert!(suppress.contains("SuppressMessageAttribute('PSAvoidUsingCmdletAliases'"), "{suppress}");
    editor.change("a.ps1", json!([{"text": suppress}]));
    assert!(editor.diagnostics("a.ps1").len() < 2);
}

#[test]
fn fixing_all_is_worked_out_when_it_is_chosen() {
    let folder = Folder::with(&[("a.ps1", TEXT)]);
    let mut params = folder.start();
    params["capabilities"]["textDocument"]["codeAction"] =
        json!({"dataSupport": true, "resolveSupport": {"properties": ["edit"]}});
    let mut editor = start_with(&folder, params, Limits::default());
    let offered = editor.ask("codeAction", "a.ps1", (0, 0))[0].take();
    assert!(offered["edit"].is_null());
    let resolved = editor.request("codeAction/resolve", offered).unwrap();
    let mut on_save = editor.at("a.ps1", (1, 5));
    on_save["context"]["only"] = json!(["source.fixAll"]);
    assert_eq!(editor.request("textDocument/codeAction", on_save), Ok(json!([resolved])));
}

#[test]
fn the_project_file_and_its_baseline_choose_the_findings() {
    let sample = include_str!("../../../../test_data/baseline/1.json");
    let toml = "[lint]\nbaseline = 'old.json'\nignore = ['PSUseApprovedVerbs']";
    let mut editor = start(&[("pwsh-analyzer.toml", toml), ("old.json", sample)]);
    editor.open(
        "a.ps1",
        &format!("{}Write-Host new\nfunction Zap-A {{}}", include_str!("../../../../test_data/baseline/a.ps1")),
    );
    assert_eq!(next_codes(&mut editor), ["PSAvoidUsingWriteHost"]);
}

#[test]
fn custom_rules_follow_our_own_and_only_when_the_server_is_started_for_them() {
    if std::process::Command::new("pwsh").arg("-Version").output().is_err() {
        return assert!(std::env::var_os("CI").is_none(), "this test needs pwsh on the PATH");
    }
    let rule = "function Measure-A($Token) {
        $fix = [Microsoft.Windows.PowerShell.ScriptAnalyzer.Generic.CorrectionExtent]::new($Token[0].Extent, 'dir', '')
        [pscustomobject]@{ Message = 'm'; RuleName = 'Ours'; Extent = $Token[0].Extent; SuggestedCorrections = $fix } }";
    let settings = "@{ CustomRulePath = 'rules.psm1'; IncludeDefaultRules = $true }";
    let folder = Folder::with(&[("rules.psm1", rule), ("PSScriptAnalyzerSettings.psd1", settings)]);
    let mut editor = start_with(&folder, folder.start(), Limits::default());
    editor.open("a.ps1", "gci");
    assert!(editor.message().contains("--custom-rules"));
    let mut editor = start_with(&folder, folder.start(), Limits { custom_rules: true, ..Limits::default() });
    editor.open("a.ps1", "gci");
    assert_eq!(next_codes(&mut editor), ["PSAvoidUsingCmdletAliases"]);
    assert_eq!(next_codes(&mut editor), ["PSAvoidUsingCmdletAliases", "Ours"]);
    assert_eq!(
        apply("gci", &editor.ask("codeAction", "a.ps1", (0, 1))[1]["edit"]["documentChanges"][0]["edits"]),
        "dir"
    );
}

#[test]
fn the_word_that_is_being_typed_is_no_mistake_yet() {
    let mut editor = start(&[]);
    editor.open("a.ps1", "Get-Date\nGet-ChildIt\n");
    assert!(next_codes(&mut editor).is_empty());
    editor.replace("a.ps1", (1, 11), (1, 11), "e");
    assert!(next_codes(&mut editor).is_empty());
    editor.replace("a.ps1", (1, 12), (1, 12), " ");
    assert_eq!(next_codes(&mut editor), ["MisspeltCommand"]);
}

#[test]
fn in_a_very_large_file_the_changed_function_is_checked_at_once_and_the_rest_after_a_pause() {
    let padding = format!("function Get-Padding {{ <# {} #> }}\n", "x".repeat(crate::interim::LARGE_FILE));
    let typed = "function Get-A { $a = 1; gci }\nfunction Get-B { gi b }\nfunction Get-C { gi c }\n";
    let mut editor = start(&[]);
    editor.open("a.ps1", &format!("# lint: ignore-file PSUseApprovedVerbs\n{typed}{padding}function Eat-D {{ gi d }}"));
    let next = |editor: &mut Editor| {
        let brief = |it: &Value| format!("{} {}", it["range"]["start"]["line"], &it["code"].as_str().unwrap()[..7]);
        editor.diagnostics("a.ps1").iter().map(brief).collect::<Vec<_>>().join(", ")
    };
    assert_eq!(next(&mut editor), "1 PSUseDe, 1 PSAvoid, 2 PSAvoid, 3 PSAvoid, 5 PSAvoid");
    editor.replace("a.ps1", (1, 25), (1, 28), "\nGet-Item (");
    assert_eq!(next(&mut editor).split(", ").find(|it| it.ends_with("ParseEr")), Some("2 ParseEr"));
    editor.replace("a.ps1", (2, 9), (2, 10), "a");
    while next(&mut editor) != "1 PSUseDe, 3 PSAvoid, 4 PSAvoid, 6 PSAvoid" {}
    // The file's own comment covers the new verb. Only the whole check can tell that `$b` is unused.
    editor.replace("a.ps1", (2, 10), (2, 10), "; gi a; $b = 1; function Eat-E {}");
    let settled = "1 PSUseDe, 2 PSAvoid, 2 PSUseDe, 3 PSAvoid, 4 PSAvoid, 6 PSAvoid";
    let first = next(&mut editor);
    if first != settled {
        assert_eq!(first, settled.replace("2 PSUseDe, ", ""));
        assert_eq!(next(&mut editor), settled);
    }
}
