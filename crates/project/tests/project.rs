use std::fs;
use std::path::Path;

use pwsh_db::Database;
use pwsh_project::{ProjectFile, Root};
use tempfile::TempDir;

/// The workspace is its subfolder `repo`.
fn folder(files: &[(&str, &str)]) -> TempDir {
    let root = tempfile::tempdir().unwrap();
    for (name, text) in files {
        fs::create_dir_all(root.path().join(name).parent().unwrap()).unwrap();
        fs::write(root.path().join(name), text).unwrap();
    }
    root
}

fn load(root: &TempDir) -> Database {
    pwsh_project::load(vec![Root::new(&root.path().join("repo"))], Vec::new()).0
}

fn name(root: &TempDir, path: &Path) -> String {
    pwsh_vfs::relative_to(path, root.path()).unwrap().to_str().unwrap().replace('\\', "/")
}

fn roles(root: &TempDir) -> Vec<String> {
    let db = load(root);
    let all = pwsh_db::files(&db).iter();
    all.map(|it| format!("{} {:?}", name(root, it.path(&db)), it.role(&db))).collect()
}

/// The files that a rename of the function at the start of a file edits, once for each edit.
fn renamed(root: &TempDir, file: &str) -> Result<Vec<String>, String> {
    let db = load(root);
    let file = db.file(&root.path().join(file)).unwrap();
    let rename =
        pwsh_project::rename(&db, file, 10.into(), "Other", &Default::default()).map_err(|it| it.to_string())?;
    Ok(rename.change.edits.iter().map(|it| name(root, it.file.path(&db))).collect())
}

#[test]
fn each_file_has_its_role() {
    let root = folder(&[
        ("repo/pwsh-analyzer.toml", "exclude = ['vendor/', '!vendor/a.ps1']\nmodule-paths = ['mine', '..\\modules']"),
        ("repo/.gitignore", "out/\n*.local.ps1"),
        ("repo/a.ps1", ". $PSScriptRoot/MY.local.ps1; Import-Module $PSScriptRoot/../modules/L/L.psm1"),
        ("repo/mine/M.psm1", ""),
        ("repo/my.local.ps1", ""),
        ("repo/other.local.ps1", ""),
        ("repo/out/a.ps1", ""),
        ("repo/tool", "#!/usr/bin/env pwsh"),
        ("repo/vendor/a.ps1", ""),
        ("repo/vendor/own/pwsh-analyzer.toml", ""),
        ("repo/vendor/own/a.ps1", ""),
        ("repo/wide.ps1", "$\0a\0=\0b\0"),
        ("modules/L/L.psm1", ""),
    ]);
    let wanted = [
        "repo/a.ps1 Own",
        "repo/mine/M.psm1 Own",
        "repo/my.local.ps1 Excluded",
        "repo/tool Own",
        "repo/vendor/a.ps1 Excluded",
        "repo/vendor/own/a.ps1 Own",
        "repo/wide.ps1 Unreadable",
    ];
    assert_eq!(roles(&root), wanted);
}

#[test]
fn loads_are_followed_from_file_to_file_but_not_to_a_copy_or_into_other_projects() {
    let main = "Import-Module $PSScriptRoot/../Tools\nImport-Module $PSScriptRoot/out/Own.psm1\n\
                . $PSScriptRoot/../$name/b.ps1\n. $path";
    let root = folder(&[
        ("repo/.gitignore", "out/"),
        ("repo/a.ps1", main),
        ("repo/src/Own.psm1", ""),
        ("repo/out/Own.psm1", ""),
        ("Tools/Tools.psm1", "Get-ChildItem $PSScriptRoot/Public -Recurse -Filter *.ps1 | ForEach-Object { . $_ }"),
        ("Tools/Public/deep/c.ps1", ""),
        ("Tools/unused.ps1", ""),
        ("another/b.ps1", ""),
    ]);
    let mut found = roles(&root);
    found.sort();
    assert_eq!(
        found,
        ["Tools/Public/deep/c.ps1 Excluded", "Tools/Tools.psm1 Excluded", "repo/a.ps1 Own", "repo/src/Own.psm1 Own"]
    );
}

#[cfg(unix)]
#[test]
fn a_file_with_two_names_is_edited_once_with_the_callers_of_both() {
    let root = folder(&[
        ("repo/core.ps1", "function Get-Size { 1 }"),
        ("repo/a.ps1", ". $PSScriptRoot/core.ps1; Get-Size"),
        ("repo/b.ps1", ". $PSScriptRoot/link.ps1; Get-Size"),
    ]);
    std::os::unix::fs::symlink("core.ps1", root.path().join("repo/link.ps1")).unwrap();
    fs::hard_link(root.path().join("repo/a.ps1"), root.path().join("repo/c.ps1")).unwrap();
    for start in ["repo/core.ps1", "repo/link.ps1"] {
        assert_eq!(renamed(&root, start).unwrap(), ["repo/a.ps1", "repo/b.ps1", "repo/core.ps1"]);
    }
}

#[test]
fn a_name_that_a_guessed_code_page_hides_stops_a_rename() {
    let root = folder(&[("repo/lib.ps1", "function Get-Šířka { 1 }")]);
    // Windows-1250, in which the bytes of `ø` are `ř`.
    fs::write(root.path().join("repo/a.ps1"), b". $PSScriptRoot/lib.ps1; Get-\x8A\xED\xF8ka").unwrap();
    let outcome = renamed(&root, "repo/lib.ps1");
    assert!(outcome.as_ref().is_err_and(|it| it.contains("a.ps1") && it.contains("`encoding`")), "{outcome:?}");
    fs::write(root.path().join("repo/pwsh-analyzer.toml"), "encoding = 'windows-1250'").unwrap();
    assert_eq!(renamed(&root, "repo/lib.ps1").unwrap(), ["repo/a.ps1", "repo/lib.ps1"]);
}

#[test]
fn a_mistake_has_its_place() {
    for (text, wanted) in [
        ("\nexclud = []", "p.toml:2:1: `exclud` is not a key of this file; did you mean `exclude`?"),
        ("exclude = [\n'a',\n1]", "p.toml:3:1: `exclude` must be a string, not 1"),
        ("exclude = [\n'[z-a]']", "p.toml:2:1: `[z-a]` is not a valid pattern"),
        ("encoding = 932", "p.toml:1:12: `encoding` must be a string"),
        ("encoding = 'utf-16le'", "p.toml:1:12: `utf-16le` is not a code page"),
        ("\n\nexclude = [", "p.toml:3:12: not valid TOML"),
        (&format!("a = {}", "[".repeat(100_000)), "p.toml:1:"),
    ] {
        let message = ProjectFile::parse(text, "p.toml".as_ref()).unwrap_err().to_string();
        assert!(message.starts_with(wanted), "{message}");
    }
}

#[test]
fn the_schema_is_current() {
    expect_test::expect_file!["../../../docs/pwsh-analyzer.schema.json"].assert_eq(&pwsh_project::schema());
}
