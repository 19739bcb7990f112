//! Formatting, and the settings that it follows.

use super::*;

const TEXT: &str = "if($a){\r\n$b=1\r\n$c=2\r\n}\r\n";

fn formatted(editor: &mut Editor) -> String {
    apply(TEXT, &editor.ask("formatting", "a.ps1", (0, 0)))
}

#[test]
fn edits_touch_only_what_changes() {
    let mut editor = start(&[]);
    editor.open("a.ps1", "$long = 1\n$b=1\n");
    let space = |column| json!({"range": range((1, column), (1, column)), "newText": " "});
    assert_eq!(editor.ask("formatting", "a.ps1", (0, 0)), json!([space(2), space(3)]));
}

#[test]
fn formats_a_range_and_what_was_typed() {
    let mut editor = start(&[]);
    editor.open("a.ps1", TEXT);
    assert_eq!(apply(TEXT, &editor.ask("rangeFormatting", "a.ps1", (2, 1))), "if($a){\r\n$b=1\r\n    $c = 2\r\n}\r\n");
    for (typed, position, wanted) in [
        ("\n", (2, 0), "if($a){\r\n    $b = 1\r\n$c=2\r\n}\r\n"),
        ("}", (3, 1), "if ($a) {\r\n    $b = 1\r\n    $c = 2\r\n}\r\n"),
    ] {
        let mut params = editor.at("a.ps1", position);
        params["ch"] = typed.into();
        assert_eq!(apply(TEXT, &editor.request("textDocument/onTypeFormatting", params).unwrap()), wanted);
    }
}

#[test]
fn broken_text_is_left_alone() {
    let mut editor = start(&[]);
    editor.open("a.ps1", "if($a){");
    assert_eq!(editor.ask("formatting", "a.ps1", (0, 0)), Value::Null);
    assert!(editor.message().contains("because of a syntax error"));
}

#[test]
fn enter_indents_all_lines_of_a_pipeline() {
    let (mut editor, text) = (start(&[]), "$a=1\nGet-Item a |\nSort-Object |\nOut-Null\n");
    editor.open("a.ps1", text);
    let mut params = editor.at("a.ps1", (4, 0));
    params["ch"] = "\n".into();
    let edits = editor.request("textDocument/onTypeFormatting", params).unwrap();
    assert_eq!(apply(text, &edits), "$a=1\nGet-Item a |\n    Sort-Object |\n    Out-Null\n");
}

#[test]
fn settings_apply_with_no_restart() {
    let mut editor = start(&[]);
    editor.open("a.ps1", TEXT);
    editor.folder.write(".editorconfig", "[*]\nindent_size = 2\n");
    assert_eq!(formatted(&mut editor), "if ($a) {\r\n  $b = 1\r\n  $c = 2\r\n}\r\n");
    editor.configure(json!({"powershell": {"codeFormatting": {"preset": "Allman"}}}));
    assert!(formatted(&mut editor).starts_with("if ($a)\r\n{"));
    editor.configure(json!({"powershell": {}}));
    assert!(formatted(&mut editor).starts_with("if ($a) {"));

    editor.folder.write("PSScriptAnalyzerSettings.psd1", "@{ Rules = @{ PSPlaceOpenBrace = @{ Enable = 'maybe' } } }");
    let (code, reason) = editor.request("textDocument/formatting", editor.at("a.ps1", (0, 0))).unwrap_err();
    assert!(code == -32803 && reason.contains("PSScriptAnalyzerSettings.psd1:1:"), "{reason}");
}

#[test]
fn a_client_that_is_never_asked_pushes_its_settings() {
    let folder = Folder::with(&[]);
    let options = json!({"powershell.codeFormatting.preset": "Allman"});
    let mut editor =
        start_with(&folder, json!({"rootUri": folder.uri(""), "initializationOptions": options}), Limits::default());
    editor.open("a.ps1", TEXT);
    assert!(formatted(&mut editor).starts_with("if ($a)\r\n{"));
    editor.notify(
        "workspace/didChangeConfiguration",
        json!({"settings": {"powershell": {"codeFormatting": {"prest": 1}}}}),
    );
    assert!(editor.message().contains("did you mean `preset`?"));
    assert!(formatted(&mut editor).starts_with("if ($a) {"));
}
