//! Each feature's answer, as LSP spells it. What they find is tested in `pwsh-ide`.

use super::*;

const LIBRARY: &str = "# .SYNOPSIS\n# Counts *all* bytes.\nfunction Get-Size ($Path) {\n    $n = 1\n    $n\n}\n";
const MAIN: &str = ". $PSScriptRoot/lib.ps1\nfunction Main { Get-Size -Path x }\nGet-Siz\n";

fn editor() -> Editor {
    let folder = Folder::with(&[("lib.ps1", LIBRARY), ("main.ps1", MAIN)]);
    let mut params = folder.start();
    params["capabilities"]["textDocument"]["hover"] = json!({"contentFormat": ["markdown"]});
    start_with(&folder, params, Limits::default())
}

#[test]
fn navigation() {
    let mut editor = editor();
    let library = |range| json!([{"uri": editor.folder.uri("lib.ps1"), "range": range}]);
    let (function, file) = (library(range((2, 9), (2, 17))), library(range((0, 0), (0, 0))));
    assert_eq!(editor.ask("definition", "main.ps1", (1, 18)), function);
    assert_eq!(editor.ask("definition", "main.ps1", (0, 18)), file);
    let mut params = editor.at("lib.ps1", (2, 10));
    params["context"]["includeDeclaration"] = false.into();
    let uses = json!([{"uri": editor.folder.uri("main.ps1"), "range": range((1, 16), (1, 24))}]);
    assert_eq!(editor.request("textDocument/references", params), Ok(uses));
    let highlights = editor.ask("documentHighlight", "lib.ps1", (4, 5));
    assert_eq!((&highlights[0]["kind"], &highlights[1]["kind"]), (&json!(3), &json!(2)));
}

#[test]
fn hover_completion_and_signature_help() {
    let mut editor = editor();
    let hover = "```powershell\nGet-Size [[-Path] <object>]\n```\n\nCounts \\*all\\* bytes.\n\nDefined in lib.ps1:3:10";
    assert_eq!(editor.ask("hover", "main.ps1", (1, 18))["contents"]["value"], hover);
    let item = editor.ask("completion", "main.ps1", (2, 7))["items"][0].take();
    assert_eq!(item["textEdit"], json!({"range": range((2, 0), (2, 7)), "newText": "Get-Size"}));
    let resolved = editor.request("completionItem/resolve", item).unwrap();
    assert!(resolved["documentation"].as_str().unwrap().contains("Counts *all* bytes."));
    let help = editor.ask("signatureHelp", "main.ps1", (1, 31));
    assert_eq!(
        (&help["activeParameter"], &help["signatures"][0]["parameters"][0]["label"]),
        (&json!(0), &json!("[[-Path] <object>]"))
    );
}

#[test]
fn call_hierarchy() {
    let mut editor = editor();
    let size = editor.ask("prepareCallHierarchy", "main.ps1", (1, 18))[0].take();
    let incoming = editor.request("callHierarchy/incomingCalls", json!({"item": size})).unwrap();
    let outgoing = editor.request("callHierarchy/outgoingCalls", json!({"item": incoming[0]["from"]})).unwrap();
    assert_eq!(outgoing, json!([{"to": size, "fromRanges": [range((1, 16), (1, 24))]}]));
}

#[test]
fn structure() {
    let mut editor = editor();
    assert_eq!(editor.ask("documentSymbol", "lib.ps1", (0, 0))[0]["children"][0]["name"], "$Path");
    let folds = json!([{"startLine": 0, "endLine": 1, "kind": "comment"}, {"startLine": 2, "endLine": 4}]);
    assert_eq!(editor.ask("foldingRange", "lib.ps1", (0, 0)), folds);
    assert_eq!(editor.ask("selectionRange", "lib.ps1", (3, 5))[0]["parent"]["range"], range((3, 4), (3, 6)));
    let data = editor.ask("semanticTokens/full", "lib.ps1", (0, 0))["data"].take();
    let legend = editor.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"].as_array().unwrap();
    let kind = |name: &str| legend.iter().position(|it| it == name).unwrap();
    let start = json!([2, 0, 8, kind("keyword"), 0, 0, 9, 8, kind("function"), 1]);
    assert_eq!(data.as_array().unwrap()[..10], start.as_array().unwrap()[..]);
}
