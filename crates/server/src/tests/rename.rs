//! A rename's outcomes, for each kind of client.

use super::*;

const FILES: &[(&str, &str)] = &[
    ("Get-Size.ps1", "function Get-Size { 1 }\n"),
    ("main.ps1", ". $PSScriptRoot/Get-Size.ps1\nGet-Size\n"),
    ("doubt.ps1", "$count = 1\n$count\nInvoke-Expression 'Write-Output $count'\n"),
];

fn start_as(workspace_edit: Value) -> Editor {
    let folder = Folder::with(FILES);
    let mut params = folder.start();
    params["capabilities"]["workspace"]["workspaceEdit"] = workspace_edit;
    start_with(&folder, params, Limits::default())
}

/// A line for each edit: its file, version and text, and `?` if the user is asked.
fn describe(edit: &Value) -> Vec<String> {
    let name = |uri: &Value| uri.as_str().unwrap().rsplit('/').next().unwrap().to_owned();
    let mark = |it: &Value| {
        it["annotationId"].as_str().map_or("", |id| {
            assert_eq!(edit["changeAnnotations"][id]["needsConfirmation"], true);
            "?"
        })
    };
    let lines =
        edit["documentChanges"].as_array().unwrap().iter().flat_map(|change| match change["edits"].as_array() {
            Some(edits) => {
                let (file, version) = (name(&change["textDocument"]["uri"]), &change["textDocument"]["version"]);
                edits
                    .iter()
                    .map(|it| format!("{file} {version} {}{}", it["newText"].as_str().unwrap(), mark(it)))
                    .collect()
            }
            None => vec![format!("move to {}{}", name(&change["newUri"]), mark(change))],
        });
    lines.collect()
}

fn uncertain(editor: &mut Editor) -> Result<usize, (i64, String)> {
    let edit = editor.request("textDocument/rename", editor.at("doubt.ps1", (0, 2)))?;
    assert!(edit["changeAnnotations"].is_null());
    Ok(describe(&edit).len())
}

#[test]
fn edits_carry_versions_and_the_file_moves_with_no_question() {
    let mut editor = start(FILES);
    editor.open("main.ps1", FILES[1].1);
    assert_eq!(editor.ask("prepareRename", "main.ps1", (1, 2)), range((1, 0), (1, 8)));
    let lines = describe(&editor.ask("rename", "main.ps1", (1, 2)));
    assert_eq!(
        lines,
        ["Get-Size.ps1 null Renamed", "main.ps1 2 /Renamed.ps1", "main.ps1 2 Renamed", "move to Renamed.ps1"]
    );
    let moved = json!({"oldUri": editor.folder.uri("Get-Size.ps1"), "newUri": editor.folder.uri("Renamed.ps1")});
    assert_eq!(editor.request("workspace/willRenameFiles", json!({"files": [moved]})), Ok(Value::Null));
    editor.configure(json!({"pwsh-analyzer": {"rename": {"offerFileRename": false, "createFunctionAlias": true}}}));
    let lines = describe(&editor.ask("rename", "main.ps1", (1, 2))).join("\n");
    assert!(lines.contains("[Alias('Get-Size')]") && !lines.contains("move"), "{lines}");
}

#[test]
fn a_plain_client_gets_plain_changes() {
    let mut editor = start_as(json!({}));
    let edit = editor.ask("rename", "main.ps1", (1, 2));
    assert_eq!(apply(FILES[0].1, &edit["changes"][editor.folder.uri("Get-Size.ps1")]), "function Renamed { 1 }\n");
    assert_eq!(edit.as_object().unwrap().len(), 1);
}

#[test]
fn an_uncertain_edit_needs_confirmation() {
    let lines = describe(&start(FILES).ask("rename", "doubt.ps1", (0, 2)));
    assert_eq!(lines.iter().map(|it| it.ends_with('?')).collect::<Vec<_>>(), [false, false, true]);
}

#[test]
fn the_setting_decides_what_is_uncertain() {
    let mut editor = start(FILES);
    let mut with = |settings| {
        editor.configure(settings);
        uncertain(&mut editor)
    };
    let choice = |it| json!({"pwsh-analyzer": {"rename": {"uncertain": it}}});
    assert_eq!(with(choice("include")), Ok(3));
    assert_eq!(with(choice("skip")), Ok(2));
    assert_eq!(with(json!({"powershell": {"rename": {"acceptDisclaimer": true}}})), Ok(2));
    assert_eq!(with(choice("refuse")).unwrap_err().0, -32803);
    editor.take(|it| it["method"] == "window/showMessage" && it.to_string().contains("doubt.ps1:3"));
}

#[test]
fn a_client_without_annotations_is_asked_and_served_meanwhile() {
    let mut editor = start_as(json!({"documentChanges": true}));
    for (pick, edits_meanwhile, wanted) in
        [("Certain only", false, Ok(2)), ("All", false, Ok(3)), ("Cancel", false, Ok(0)), ("All", true, Err(-32803))]
    {
        let id = editor.send("textDocument/rename", editor.at("doubt.ps1", (0, 2)));
        let question = editor.take(|it| it["method"] == "window/showMessageRequest");
        assert!(question["params"]["message"].as_str().unwrap().contains("doubt.ps1:3"));
        if edits_meanwhile {
            editor.open("main.ps1", "");
        }
        assert!(editor.symbols().contains(&"Get-Size".to_owned()));
        let action = question["params"]["actions"].as_array().unwrap().iter().find(|it| it["title"] == pick).unwrap();
        editor.reply(&question, action.clone());
        let edits = editor.answer(id).map(|it| if it.is_null() { 0 } else { describe(&it).len() });
        assert_eq!(edits.map_err(|it| it.0), wanted);
    }
}

#[test]
fn a_refusal_is_an_error_with_the_reason() {
    let mut editor = start(&[("a.ps1", "$a = 1; $Renamed = 2; $a + $Renamed")]);
    let (code, reason) = editor.request("textDocument/rename", editor.at("a.ps1", (0, 1))).unwrap_err();
    assert!(code == -32803 && reason.contains("a.ps1:1:"), "{reason}");
}

#[test]
fn moving_a_file_updates_the_paths_that_load_it() {
    let mut editor = start(FILES);
    let moved = json!({"oldUri": editor.folder.uri("Get-Size.ps1"), "newUri": editor.folder.uri("my lib/size.ps1")});
    let edit = editor.request("workspace/willRenameFiles", json!({"files": [moved]})).unwrap();
    assert_eq!(describe(&edit), ["main.ps1 null /my` lib/size.ps1"]);
}

#[test]
fn a_change_that_the_watcher_missed_is_read_before_the_file_is_edited() {
    let mut editor = start(FILES);
    assert!(editor.symbols().contains(&"Get-Size".to_owned()));
    // A write through another name raises no event in the workspace.
    let elsewhere = Folder::with(&[]);
    std::fs::hard_link(editor.folder.path("main.ps1"), elsewhere.path("link")).unwrap();
    elsewhere.write("link", format!("\n\n{}", FILES[1].1));
    let edit = editor.ask("rename", "Get-Size.ps1", (0, 10));
    assert_eq!(edit["documentChanges"][1]["edits"][1]["range"], range((3, 0), (3, 8)));
}
