//! A rename reaches every script that can run, as the disk is at that moment.

use super::*;

const LIBRARY: &str = "function Get-Size { 1 }\n";
const CALLER: &str = ". $PSScriptRoot/lib.ps1\nGet-Size\n";

/// The names of the files that a rename of the function in `lib.ps1` edits.
fn edited(editor: &mut Editor, library: &str) -> Vec<String> {
    let edit = editor.ask("rename", library, (0, 10));
    let name = |it: &Value| it["textDocument"]["uri"].as_str().unwrap().rsplit('/').next().unwrap().to_owned();
    edit["documentChanges"].as_array().unwrap().iter().map(name).collect()
}

#[test]
fn what_was_written_a_moment_ago() {
    let mut editor = start(&[("lib.ps1", LIBRARY)]);
    for count in 1..=20 {
        editor.folder.write(&format!("job{count}.ps1"), CALLER);
        assert_eq!(edited(&mut editor, "lib.ps1").len(), count + 1);
    }
}

#[test]
fn what_is_hidden_or_excluded_though_it_is_neither_checked_nor_formatted() {
    let untidy = format!("{CALLER}if(1){{gci}}\n");
    let files =
        [("lib.ps1", LIBRARY), ("a.ps1", CALLER), ("b.ps1", &untidy), ("pwsh-analyzer.toml", "exclude = ['b.*']")];
    let mut editor = start(&files);
    editor.configure(json!({"files": {"exclude": {"a.ps1": true}}}));
    editor.open("b.ps1", &untidy);
    assert_eq!((editor.diagnostics("b.ps1").len(), editor.ask("formatting", "b.ps1", (0, 0))), (0, Value::Null));
    assert_eq!(edited(&mut editor, "lib.ps1"), ["a.ps1", "b.ps1", "lib.ps1"]);
    editor.folder.write("pwsh-analyzer.toml", "");
    editor.take(|it| it["params"]["diagnostics"][0]["code"] == "PSAvoidUsingCmdletAliases");
}

#[test]
fn what_is_loaded_from_where_nothing_is_watched() {
    let library = format!("{LIBRARY}. $PSScriptRoot/../common/a.ps1\n. $PSScriptRoot/local/b.ps1\n");
    let folder = Folder::with(&[("repo/lib.ps1", &library), ("repo/.gitignore", "local"), ("common/a.ps1", "1")]);
    let mut params = folder.start();
    params["workspaceFolders"][0]["uri"] = folder.uri("repo").into();
    let mut editor = start_with(&folder, params, Limits::default());
    assert_eq!(edited(&mut editor, "repo/lib.ps1"), ["lib.ps1"]);
    folder.write("common/a.ps1", "Get-Size");
    folder.write("repo/local/b.ps1", "Get-Size");
    assert_eq!(edited(&mut editor, "repo/lib.ps1"), ["a.ps1", "lib.ps1", "b.ps1"]);
}

#[test]
fn a_file_that_cannot_be_read_is_asked_about_and_never_opened() {
    let mut editor = start(&[("lib.ps1", LIBRARY)]);
    editor.folder.write("job.ps1", [b"\xEF\xBB\xBF", CALLER.as_bytes(), b"\xFF"].concat());
    let edit = editor.ask("rename", "lib.ps1", (0, 10));
    assert_eq!(edit["documentChanges"].as_array().unwrap().len(), 1);
    assert!(edit["changeAnnotations"].to_string().contains("job.ps1") && editor.message().contains("job.ps1"));
}
