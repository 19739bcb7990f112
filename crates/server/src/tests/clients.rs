//! Edits that each editor applies as they are meant, and answers that hold only what it has announced.

use super::*;

const LIBRARY: &str = "function Get-Size { 1 }\n";
const LOAD: &[u8] = b". $PSScriptRoot/lib.ps1\n";

fn start_as(name: &str, caller: &[u8]) -> Editor {
    let folder = Folder::with(&[("lib.ps1", LIBRARY)]);
    folder.write("job.ps1", [LOAD, caller].concat());
    start_with(&folder, json!({"rootUri": folder.uri(""), "clientInfo": {"name": name}}), Limits::default())
}

/// The places that are edited in the caller, or the reason for a refusal.
fn rename(editor: &mut Editor, name: &str) -> Result<Value, String> {
    let mut params = editor.at("lib.ps1", (0, 10));
    params["newName"] = name.into();
    let edit = editor.request("textDocument/rename", params).map_err(|it| it.1)?;
    Ok(edit["changes"][editor.folder.uri("job.ps1")].as_array().unwrap().iter().map(|it| it["range"].clone()).collect())
}

#[test]
fn a_closed_file_in_a_code_page_is_edited_only_where_the_editor_keeps_it() {
    let (after, before) = (b"Get-Size # \xE9\n", b"'\xE9'; Get-Size\n");
    assert_eq!(rename(&mut start_as("Neovim", after), "Get-Bulk"), Ok(json!([range((1, 0), (1, 8))])));
    for (editor, caller, name) in [
        ("Neovim", &before[..], "Get-Bulk"),
        ("Neovim", after, "Get-Größe"),
        ("Visual Studio Code", after, "Get-Bulk"),
        ("helix", after, "Get-Bulk"),
    ] {
        let reason = rename(&mut start_as(editor, caller), name).unwrap_err();
        assert!(reason.contains("job.ps1 is saved in windows-1252"), "{reason}");
    }
}

#[test]
fn an_open_file_in_a_code_page_is_edited_if_it_was_read_well_and_can_hold_the_name() {
    let mut editor = start_as("Visual Studio Code", b"Get-Size # \xE9\n");
    editor.open("job.ps1", ". $PSScriptRoot/lib.ps1\nGet-Size # \u{FFFD}\n");
    assert!(rename(&mut editor, "Get-Bulk").unwrap_err().contains("Open it in windows-1252"));
    editor.replace("job.ps1", (1, 11), (1, 12), "é");
    assert!(rename(&mut editor, "Get-Größe").is_ok());
    assert!(rename(&mut editor, "Get-Размер").unwrap_err().contains("may not hold"));
}

#[test]
fn a_lone_carriage_return_ends_a_line_as_the_editor_has_it() {
    let caller = b"1\r\r\nGet-Size\r\n";
    assert_eq!(rename(&mut start_as("other", caller), "Get-Bulk"), Ok(json!([range((3, 0), (3, 8))])));
    let mut editor = start_as("Neovim", caller);
    assert_eq!(rename(&mut editor, "Get-Bulk"), Ok(json!([range((2, 0), (2, 8))])));
    editor.open("job.ps1", ". $PSScriptRoot/lib.ps1\n1\r\r\nGet-Size\r\n");
    editor.replace("job.ps1", (2, 0), (2, 0), "2;");
    assert_eq!(rename(&mut editor, "Get-Bulk"), Ok(json!([range((2, 2), (2, 10))])));
}

#[test]
fn a_question_that_cannot_be_shown_becomes_a_refusal_that_names_the_place() {
    let caller = b"Invoke-Expression 'Get-Size'\n";
    assert!(rename(&mut start_as("helix", caller), "Get-Bulk").unwrap_err().contains("job.ps1:2:"));
    let mut editor = start_as("other", caller);
    let id = editor.send("textDocument/rename", editor.at("lib.ps1", (0, 10)));
    let question = editor.take(|it| it["method"] == "window/showMessageRequest");
    editor.refuse(&question);
    assert!(editor.answer(id).unwrap_err().1.contains("job.ps1:2:"));
}

#[test]
fn a_client_that_announces_nothing_gets_the_oldest_forms() {
    let mut editor = start_as("other", b"enum Size { Small }\nfunction f { $unused = 1 }\n[Size]::");
    assert_eq!([&editor.capabilities["renameProvider"], &editor.capabilities["codeActionProvider"]], [true, false]);
    let (symbols, items) =
        (editor.ask("documentSymbol", "job.ps1", (0, 0)), editor.ask("completion", "job.ps1", (3, 8)));
    let kind_of =
        |all: &Value, key| all.as_array().unwrap().iter().find(|it| it[key] == "Small").unwrap()["kind"].clone();
    assert_eq!([kind_of(&symbols, "name"), kind_of(&items["items"], "label")], [14, 12]);
    editor.open("job.ps1", "function f { $unused = 1 }");
    assert!(editor.diagnostics("job.ps1")[0]["tags"].is_null());
}

#[test]
fn a_string_keeps_its_own_line_ends() {
    for (caller, is_refused) in
        [("Get-Size\r\n1\r\n1\r\n@'\r\na\nb\r\n'@", true), ("Get-Size\r\n1\r\n1\r\n'a'\n", false)]
    {
        let folder = Folder::with(&[("lib.ps1", LIBRARY)]);
        folder.write("job.ps1", [LOAD, caller.as_bytes()].concat());
        let capabilities = json!({"workspace": {"workspaceEdit": {"normalizesLineEndings": true}}});
        let mut editor =
            start_with(&folder, json!({"rootUri": folder.uri(""), "capabilities": capabilities}), Limits::default());
        assert_eq!(rename(&mut editor, "Get-Bulk").is_err_and(|it| it.contains("line ends")), is_refused);
    }
}
