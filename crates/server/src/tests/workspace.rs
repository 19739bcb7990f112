//! Which files count, and how they follow the disk.

use std::fs;

use super::*;

#[test]
fn follows_the_disk() {
    let mut editor = start(&[("a.ps1", "function A {}")]);
    let folder = editor.folder.clone();
    assert_eq!(editor.symbols(), ["A"]);
    folder.write("new/deep/b.PSM1", "function B {}");
    editor.soon(Editor::symbols, ["A", "B"]);
    fs::rename(folder.path("new"), folder.path("moved")).unwrap();
    folder.write("moved/deep/b.PSM1", "function C {}");
    editor.soon(Editor::symbols, ["A", "C"]);
    folder.write("moved/deep/b.PSM1", "function D {}");
    folder.write("a.tmp", "function E {}");
    fs::rename(folder.path("a.tmp"), folder.path("a.ps1")).unwrap();
    editor.soon(Editor::symbols, ["D", "E"]);
    fs::remove_dir_all(folder.path("moved")).unwrap();
    editor.soon(Editor::symbols, ["E"]);
}

#[test]
fn a_buffer_hides_its_file_until_it_is_closed() {
    let mut editor = start(&[("a.ps1", "function Saved {}")]);
    editor.open("a.ps1", "function Typed {}");
    editor.folder.write("a.ps1", "function Later {}");
    editor.folder.write("b.ps1", "function B {}");
    editor.soon(Editor::symbols, ["B", "Typed"]);
    editor.close("a.ps1");
    assert_eq!(editor.symbols(), ["B", "Later"]);
}

#[test]
fn exclusions_apply_to_the_search_and_to_the_watcher() {
    let files = ["ignored/a.ps1", "hidden/b.ps1", "sub/hidden/c.ps1", "sub/d.gen.ps1"];
    let mut editor = start(&[(".gitignore", "ignored/"), (files[2], "")]);
    let write_all = |folder: &Folder, mark| {
        (0..).zip(files).for_each(|(index, name)| folder.write(name, format!("function {mark}{index} {{}}")));
    };
    write_all(&editor.folder, "F");
    editor.soon(Editor::symbols, ["F1", "F2", "F3"]);
    let globs = json!({"hidden": true, "**/c.ps1": false});
    editor.configure(json!({"files": {"exclude": globs}, "pwsh-analyzer": {"exclude": ["*.gen.ps1"]}}));
    assert_eq!(editor.symbols(), ["F2"]);
    write_all(&editor.folder, "G");
    editor.folder.write("z.ps1", "function Z {}");
    editor.soon(Editor::symbols, ["G2", "Z"]);
    editor.folder.write(".gitignore", "z.ps1");
    editor.soon(Editor::symbols, ["G0", "G2"]);
    editor.configure(json!({}));
    assert_eq!(editor.symbols(), ["G0", "G1", "G2", "G3"]);
}

#[test]
fn folders_come_and_go() {
    let folder = Folder::with(&[
        ("one/a.ps1", "function A {}"),
        ("one/inner/b.ps1", "function B {}"),
        ("two/c.ps1", "function C {}"),
    ]);
    let mut editor = start_with(&folder, json!({"rootUri": folder.uri("one")}), Limits::default());
    assert_eq!(editor.symbols(), ["A", "B"]);
    let mut change = |added: &[&str], removed: &[&str]| {
        let list = |names: &[&str]| Value::from_iter(names.iter().map(|it| json!({"uri": folder.uri(it), "name": it})));
        editor.notify(
            "workspace/didChangeWorkspaceFolders",
            json!({"event": {"added": list(added), "removed": list(removed)}}),
        );
        editor.symbols()
    };
    assert_eq!(change(&["two", "one/inner"], &[]), ["A", "B", "C"]);
    assert_eq!(change(&[], &["one"]), ["B", "C"]);
    folder.write("one/a.ps1", "function Unseen {}");
    folder.write("one/inner/b.ps1", "function Seen {}");
    editor.soon(Editor::symbols, ["C", "Seen"]);
}

#[test]
fn with_no_folder_a_file_brings_the_scripts_beside_it() {
    let folder = Folder::with(&[("a.ps1", ""), ("b.ps1", "function B {}"), ("deep/c.ps1", "function C {}")]);
    let mut editor = start_with(&folder, json!({}), Limits::default());
    editor.open("untitled:Untitled-1", "function U {}");
    assert_eq!(editor.symbols(), ["U"]);
    editor.open("a.ps1", "function A {}");
    assert_eq!(editor.symbols(), ["A", "B", "U"]);
    editor.close("a.ps1");
    editor.close("untitled:Untitled-1");
    assert_eq!(editor.symbols(), [""; 0]);
}

#[test]
fn a_file_outside_brings_the_scripts_that_it_loads() {
    let main = ". $PSScriptRoot/../lib/b.ps1\nImport-Module (Join-Path $PSScriptRoot Tools)";
    let folder = Folder::with(&[
        ("jobs/a.ps1", main),
        ("jobs/Tools/Tools.psm1", "Get-ChildItem $PSScriptRoot/Public/*.ps1 | ForEach-Object { . $_ }"),
        ("jobs/Tools/Public/c.ps1", "function C {}"),
        ("lib/b.ps1", "function B {}"),
        ("other/d.ps1", "function D {}"),
    ]);
    let mut editor = start_with(&folder, json!({}), Limits::default());
    editor.open("jobs/a.ps1", main);
    assert_eq!(editor.symbols(), ["B", "C"]);
    editor.change("jobs/a.ps1", json!([{"text": "& ../other/d.ps1"}]));
    assert_eq!(editor.symbols(), ["D"]);
}

#[test]
fn a_folder_that_was_deleted_is_followed_when_it_is_back() {
    let folder = Folder::with(&[("repo/a.ps1", "function A {}")]);
    let mut editor = start_with(&folder, json!({"rootUri": folder.uri("repo")}), Limits::default());
    assert_eq!(editor.symbols(), ["A"]);
    fs::remove_dir_all(folder.path("repo")).unwrap();
    editor.soon(Editor::symbols, [""; 0]);
    for name in ["B", "C"] {
        folder.write("repo/b.ps1", format!("function {name} {{}}"));
        editor.soon(Editor::symbols, [name]);
    }
}

#[test]
fn says_what_a_limit_left_out() {
    let folder =
        Folder::with(&[("a.ps1", "function A {}"), ("x/b.ps1", "function B {}"), ("x/deep/c.ps1", "function C {}")]);
    let mut editor = start_with(&folder, folder.start(), Limits { entries: 4, ..Limits::default() });
    assert_eq!(editor.symbols(), ["A", "B"]);
    let message = editor.message();
    assert!(message.contains("1 of the deepest folders were left out") && message.contains("deep."), "{message}");

    let mut editor = start_with(&folder, folder.start(), Limits { text: 45, ..Limits::default() });
    folder.write("d.ps1", "function Large {}");
    editor.soon(Editor::symbols, ["A", "B", "C", "Large"]);
    folder.write("e.ps1", "function E {}");
    assert!(editor.message().contains("1 of them were left out"));
}

#[test]
fn out_of_watches_it_says_so_and_reads_again_at_a_save() {
    let folder = Folder::with(&[("x/a.ps1", "function A {}")]);
    let mut editor = start_with(&folder, folder.start(), Limits { watches: 0, ..Limits::default() });
    assert!(editor.message().starts_with("Cannot watch all of"));
    folder.write("x/a.ps1", "function B {}");
    editor.notify("textDocument/didSave", json!({"textDocument": {"uri": folder.uri("other.ps1")}}));
    editor.soon(Editor::symbols, ["B"]);
}

#[test]
fn after_an_overflow_all_is_read_again() {
    let folder = Folder::with(&[("a.ps1", "function A {}"), ("b.ps1", ""), ("same.ps1", "")]);
    let mut scanner = crate::disk::Scanner::new(pwsh_vfs::Watcher::new(drop), Limits::default());
    scanner.order(crate::disk::Order::SetRoots(vec![pwsh_project::Root::new(&folder.path(""))]));
    assert_eq!(scanner.scan().files.len(), 3);
    folder.write("a.ps1", "new");
    fs::remove_file(folder.path("b.ps1")).unwrap();
    scanner.notice(pwsh_vfs::Notice::Overflow);
    let report = scanner.scan();
    let changes = [("a.ps1", pwsh_db::Content::Saved("new".into())), ("b.ps1", pwsh_db::Content::Removed)];
    let files: Vec<_> = report.files.into_iter().map(|it| (it.path, it.content)).collect();
    assert_eq!(files, changes.map(|(name, content)| (folder.path(name), content)));
    assert!(report.warnings[0].contains("read again"));
}

#[test]
fn shows_progress_while_loading() {
    let folder = Folder::with(&[("a.ps1", ""), ("b.ps1", "")]);
    let mut params = folder.start();
    params["capabilities"]["window"] = json!({"workDoneProgress": true});
    let mut editor = start_with(&folder, params, Limits::default());
    // The first load may be over before `initialized` has come.
    editor.configure(json!({"pwsh-analyzer": {"exclude": ["b.ps1"]}}));
    let create = editor.take(|it| it["method"] == "window/workDoneProgress/create");
    assert_eq!(editor.received("$/progress"), [""; 0]);
    editor.reply(&create, Value::Null);
    let token = &create["params"]["token"];
    editor.take(|it| it["params"]["token"] == *token && it["params"]["value"]["kind"] == "begin");
    editor.take(|it| it["params"]["token"] == *token && it["params"]["value"]["kind"] == "end");

    editor.configure(json!({"pwsh-analyzer": {"exclude": ["a.ps1"]}}));
    let create = editor.take(|it| it["method"] == "window/workDoneProgress/create");
    editor.refuse(&create);
    assert!(editor.received("$/progress").iter().all(|it| it["token"] != create["params"]["token"]));
}
