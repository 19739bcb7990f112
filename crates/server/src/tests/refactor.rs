//! Refactorings, as LSP spells them. What they do is tested in `ide`.

use super::*;

const SCRIPT: &str = "function Show-Sum($a) {\r\n  if($a){ '😀' }\r\n}\r\n";

fn start_able(files: &[(&str, &str)], code_action: Value) -> Editor {
    let folder = Folder::with(files);
    let mut params = folder.start();
    params["capabilities"]["textDocument"]["codeAction"] = code_action;
    params["capabilities"]["experimental"] = json!({"commands": ["pwsh-analyzer.rename"]});
    start_with(&folder, params, Limits::default())
}

fn list(editor: &mut Editor, range: Value, only: &str) -> Value {
    let context = json!({"diagnostics": [], "only": [only]});
    let params = json!({"textDocument": {"uri": editor.folder.uri("a.ps1")}, "range": range, "context": context});
    editor.request("textDocument/codeAction", params).unwrap()
}

#[test]
fn new_code_has_the_files_settings_and_its_name_is_renamed() {
    let mut editor = start_able(&[], json!({}));
    editor.configure(json!({"powershell": {"codeFormatting": {"preset": "Allman"}}}));
    editor.open("a.ps1", SCRIPT);
    let action = list(&mut editor, range((1, 0), (2, 0)), "refactor.extract.function")[0].take();
    let text = apply(&SCRIPT.replace('😀', "ab"), &action["edit"]["documentChanges"][0]["edits"]);
    let function = "function Invoke-NewFunction\r\n{\r\n  param($a)\r\n\r\n  if ($a) { '😀' }\r\n}\r\n\r\n";
    assert_eq!(text, format!("{function}function Show-Sum($a) {{\r\n  Invoke-NewFunction -a $a\r\n}}\r\n"));
    assert_eq!(action["command"]["arguments"][0]["position"], json!({"line": 0, "character": 9}));
}

#[test]
fn the_edit_waits_for_a_client_that_resolves_and_is_for_that_text_only() {
    let mut editor = start_able(&[], json!({"resolveSupport": {"properties": ["edit"]}}));
    editor.open("a.ps1", "Join-Path a b\n");
    let action = list(&mut editor, range((0, 0), (0, 0)), "refactor")[0].take();
    assert_eq!((&action["kind"], &action["edit"]), (&json!("refactor.rewrite.nameArguments"), &Value::Null));
    let edits =
        editor.request("codeAction/resolve", action.clone()).unwrap()["edit"]["documentChanges"][0]["edits"].take();
    assert_eq!(apply("Join-Path a b\n", &edits), "Join-Path -Path a -ChildPath b\n");
    editor.replace("a.ps1", (0, 0), (0, 0), "Test-Path c\n");
    assert!(editor.request("codeAction/resolve", action).unwrap_err().1.contains("has changed"));
}

#[test]
fn a_reason_goes_only_to_a_client_that_shows_it() {
    for (shows_it, reason) in [(true, json!("The variable is assigned more than once.")), (false, Value::Null)] {
        let mut editor = start_able(&[], json!({"disabledSupport": shows_it}));
        editor.open("a.ps1", "$a = 1; $a = 2; $a\n");
        let actions = list(&mut editor, range((0, 1), (0, 1)), "refactor.inline");
        assert_eq!((actions.as_array().unwrap().len(), &actions[0]["disabled"]["reason"]), (shows_it.into(), &reason));
    }
}
