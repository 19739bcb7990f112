//! The binary, given each of the ways in which Windows spells a path.

#![cfg(windows)]

#[path = "../../server/src/tests/editor.rs"]
mod editor;

use std::fs;
use std::process::Command;

use editor::{Editor, Folder};
use serde_json::{Value, json};

const BINARY: &str = env!("CARGO_BIN_EXE_pwsh-analyzer");
const LIBRARY: &str = "function Get-Size { 1 }\r\n";
const CALLER: &str = ". $PSScriptRoot\\LIB\\TOOLS.ps1\r\nif($true){Get-Size;gci}\r\n";

fn project() -> Folder {
    Folder::with(&[("lib/Tools.ps1", LIBRARY), ("Main é.ps1", CALLER), (".gitignore", "OUT/"), ("out/built.ps1", "(")])
}

/// The drive's letter, and the rest of the folder's path.
fn split(folder: &Folder) -> (String, String) {
    let path = folder.path("").display().to_string();
    (path[..1].to_owned(), path[2..].trim_end_matches('\\').to_owned())
}

const SPELLINGS: [fn(&str, &str) -> String; 6] = [
    |drive, rest| format!("{drive}:{rest}"),
    |drive, rest| format!("{drive}:{rest}").to_lowercase().replace('\\', "/"),
    |drive, rest| format!("{drive}:{rest}").to_uppercase(),
    |drive, rest| format!(r"\\?\{drive}:{rest}"),
    |drive, rest| format!(r"\\localhost\{drive}${rest}"),
    |drive, rest| format!(r"\\?\UNC\localhost\{drive}${rest}"),
];

#[track_caller]
fn run(words: &[&str], code: i32) -> String {
    let output = Command::new(BINARY).args(words).output().unwrap();
    assert_eq!(output.status.code(), Some(code), "{words:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn formats_checks_and_renames() {
    for spelling in SPELLINGS {
        let folder = project();
        let (drive, rest) = split(&folder);
        let (root, read) = (spelling(&drive, &rest), |name| fs::read_to_string(folder.path(name)).unwrap());
        let found = run(
            &[
                "check",
                "--output-format",
                "json",
                "--select",
                "PSAvoidUsingCmdletAliases",
                &root,
                &format!(r"{root}\MAIN É.PS1"),
            ],
            1,
        );
        assert_eq!(serde_json::from_str::<Vec<Value>>(&found).unwrap().len(), 1, "{found}");
        run(&["format", &root], 0);
        run(&["rename", &format!(r"{root}\LIB\tools.PS1:1:10"), "Get-Bulk", "--root", &root], 0);
        assert_eq!(read("Main é.ps1"), ". $PSScriptRoot\\LIB\\TOOLS.ps1\r\nif ($true) { Get-Bulk; gci }\r\n", "{root}");
        assert_eq!(read("lib/Tools.ps1"), LIBRARY.replace("Size", "Bulk"));
        let names: Vec<_> = fs::read_dir(folder.path("lib")).unwrap().map(|it| it.unwrap().file_name()).collect();
        assert_eq!(names, ["Tools.ps1"]);
    }
}

fn serve(folder: &Folder, root: &str) -> Editor {
    let mut start = folder.start();
    start["workspaceFolders"][0]["uri"] = root.into();
    Editor::launch(folder, start, |input, output| {
        Command::new(BINARY).arg("server").stdin(input).stdout(output).status().unwrap().success()
    })
}

#[test]
fn serves_each_spelling_of_a_uri() {
    let folder = project();
    let (drive, rest) = split(&folder);
    let (lower, rest) = (drive.to_lowercase(), rest.replace('\\', "/").replace(' ', "%20"));
    for (root, opened_in) in [
        (format!("file:///{lower}%3A{rest}"), format!("file:///{lower}%3A{rest}")),
        (format!("file:///{drive}:{rest}"), format!("file:///{lower}%3a{}", rest.to_uppercase())),
        (format!("file://localhost/{drive}%24{rest}"), format!("file://localhost/{drive}%24{rest}")),
    ] {
        let (mut editor, opened) = (serve(&folder, &root), format!("{opened_in}/main%20%C3%89.ps1"));
        editor.open(&opened, &format!("{CALLER}Get-Size"));
        let edit = editor.ask("rename", &opened, (2, 1));
        let files = edit["documentChanges"].as_array().unwrap().iter();
        let mut files: Vec<_> =
            files.map(|it| json!([it["textDocument"]["uri"], it["edits"].as_array().unwrap().len()])).collect();
        files.sort_by_key(|it| it[1].as_u64());
        assert_eq!(files, [json!([format!("{root}/lib/Tools.ps1"), 1]), json!([opened, 2])]);
        editor.request("shutdown", Value::Null).unwrap();
        editor.notify("exit", Value::Null);
        assert!(editor.wait_for_exit());
    }
}

#[test]
fn a_file_that_changes_only_its_case_stays_one_file() {
    let folder = project();
    let mut editor = serve(&folder, &folder.uri(""));
    let files = |editor: &mut Editor| {
        let found = editor.request("workspace/symbol", json!({"query": "Get-Size"})).unwrap();
        found.as_array().unwrap().iter().map(|it| it["location"]["uri"].clone()).collect::<Vec<_>>()
    };
    assert_eq!(files(&mut editor), [folder.uri("lib/Tools.ps1")]);
    fs::rename(folder.path("lib/Tools.ps1"), folder.path("lib/tools.tmp")).unwrap();
    fs::rename(folder.path("lib/tools.tmp"), folder.path("lib/TOOLS.ps1")).unwrap();
    editor.soon(files, [folder.uri("lib/TOOLS.ps1")]);
}
