//! Lenses, links, hints, snippets, and the findings of closed files, as LSP spells them.

use super::*;

const ALIAS: &str = "PSAvoidUsingCmdletAliases";

#[test]
fn lenses_links_and_hints() {
    let main = ". $PSScriptRoot/lib.ps1\nIt 'a' {\nGet-Size 1 }\n";
    let mut editor = start(&[("lib.ps1", "function Get-Size ($Path) {}\n"), ("main.ps1", main)]);
    let lens = editor.ask("codeLens", "lib.ps1", (0, 0))[0].take();
    assert_eq!(editor.request("codeLens/resolve", lens).unwrap()["command"]["title"], "1 reference");
    let block = json!({"uri": editor.folder.uri("main.ps1"), "line": 2, "title": "It a"});
    let debug = json!({"title": "Debug test", "command": "pwsh-analyzer.debugTests", "arguments": [block]});
    assert_eq!(editor.ask("codeLens", "main.ps1", (0, 0))[1]["command"], debug);
    let link = json!([{"range": range((0, 2), (0, 23)), "target": editor.folder.uri("lib.ps1")}]);
    assert_eq!(editor.ask("documentLink", "main.ps1", (0, 0)), link);
    assert_eq!(editor.ask("inlayHint", "main.ps1", (2, 9))[0]["label"], "-Path");
}

#[test]
fn snippets_go_only_to_a_client_that_takes_them() {
    for (takes_them, formats) in [(true, json!([null, 2])), (false, json!([null]))] {
        let folder = Folder::with(&[("a.ps1", "while")]);
        let mut params = folder.start();
        params["capabilities"]["textDocument"]["completion"]["completionItem"]["snippetSupport"] = takes_them.into();
        let items = start_with(&folder, params, Limits::default()).ask("completion", "a.ps1", (0, 5))["items"].take();
        let keywords = items.as_array().unwrap().iter().filter(|it| it["label"] == "while");
        assert_eq!(keywords.map(|it| it["insertTextFormat"].clone()).collect::<Value>(), formats);
    }
}

#[test]
fn a_finding_is_explained_and_can_be_ignored() {
    let mut editor = start(&[]);
    editor.open("a.ps1", "gci\n");
    editor.diagnostics("a.ps1");
    assert!(editor.ask("hover", "a.ps1", (0, 1))["contents"]["value"].as_str().unwrap().contains(ALIAS));
    let actions = editor.ask("codeAction", "a.ps1", (0, 1));
    let ignore = actions.as_array().unwrap().iter().rfind(|it| it["kind"] == "quickfix").unwrap();
    editor.change("a.ps1", json!([{"text": apply("gci\n", &ignore["edit"]["documentChanges"][0]["edits"])}]));
    assert_eq!(editor.diagnostics("a.ps1"), [] as [Value; 0]);
}

#[test]
fn closed_files_are_reported_until_they_are_mended_or_opened() {
    let mut editor = start(&[("a.ps1", "gci\n"), ("clean.ps1", "1\n")]);
    let pull = |editor: &mut Editor, previous: &Value| {
        editor.request("workspace/diagnostic", json!({"previousResultIds": previous})).unwrap()["items"].take()
    };
    let (first, uri) = (pull(&mut editor, &json!([])), editor.folder.uri("a.ps1"));
    assert_eq!((&first[0]["items"][0]["code"], &first[1]), (&json!(ALIAS), &Value::Null));
    let previous = json!([{"uri": uri, "value": first[0]["resultId"]}]);
    let cleared = json!([{"kind": "full", "uri": uri, "version": null, "items": []}]);
    assert_eq!(pull(&mut editor, &previous)[0]["kind"], "unchanged");
    editor.open("a.ps1", "gci\n");
    assert_eq!(pull(&mut editor, &previous), cleared);
    assert_eq!(editor.ask("diagnostic", "a.ps1", (0, 0))["items"], json!([]));
    editor.close("a.ps1");
    assert_eq!(pull(&mut editor, &json!([])), first);
    editor.configure(json!({"pwsh-analyzer": {"lint": {"closedFiles": false}}}));
    assert_eq!(pull(&mut editor, &previous), cleared);
    editor.configure(json!({"pwsh-analyzer": {}}));
    assert_eq!(pull(&mut editor, &json!([])), first);
    editor.folder.write("a.ps1", "Get-ChildItem\n");
    editor.soon(|it| pull(it, &previous), cleared);
}
