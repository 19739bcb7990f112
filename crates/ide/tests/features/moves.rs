use super::*;

/// The loader's text after the move, with `?` if a path was left.
fn moved(loader: &str, code: &str, from: &str, to: &str) -> String {
    let others = "#- /lib/a.ps1\n#- /Mod/Mod.psm1\n#- /root.ps1\n$top = $PSScriptRoot\n";
    let (db, file, _) = workspace(&format!("{others}#- {loader}\n{code}"));
    let found = pwsh_ide::move_files(&db, &[(path(from), path(to))]);
    let mut text = code.to_owned();
    for edit in found.edits.iter().rev().filter(|it| it.file == file && it.doubt.is_none()) {
        text.replace_range(std::ops::Range::<usize>::from(edit.range), &edit.text);
    }
    text + &"?".repeat(found.edits.iter().filter(|it| it.doubt.is_some()).count())
}

#[track_caller]
fn check(loader: &str, from: &str, to: &str, cases: &[(&str, &str)]) {
    let got: Vec<_> = cases.iter().map(|it| moved(loader, it.0, from, to)).collect();
    assert_eq!(got, cases.iter().map(|it| it.1).collect::<Vec<_>>());
}

#[test]
fn the_loaded_file_moves() {
    check(
        "main.ps1",
        "lib/a.ps1",
        "it's/$new/b.ps1",
        &[
            (". $PSScriptRoot/lib/a.ps1", ". $PSScriptRoot/it`'s/`$new/b.ps1"),
            (r#". "$PSScriptRoot\LIB\A.ps1""#, r#". "$PSScriptRoot\it's\`$new\b.ps1""#),
            ("& './lib/a.ps1'", "& './it''s/$new/b.ps1'"),
            (". (Join-Path $PSScriptRoot lib 'a.ps1')", ". (Join-Path $PSScriptRoot it`'s '$new/b.ps1')"),
            (". ($PSScriptRoot + '/lib/a.ps1')", ". ($PSScriptRoot + '/it''s/$new/b.ps1')"),
            ("$p = \"$PSScriptRoot/lib/a.ps1\"; . $p; . $p", "$p = \"$PSScriptRoot/it's/`$new/b.ps1\"; . $p; . $p"),
            ("'lib/a.ps1'", "'lib/a.ps1'"),
        ],
    );
}

#[test]
fn a_folder_moves() {
    check(
        "main.ps1",
        "lib",
        "src",
        &[
            (
                ". (Join-Path -ChildPath 'lib/a.ps1' -Path $PSScriptRoot)",
                ". (Join-Path -ChildPath 'src/a.ps1' -Path $PSScriptRoot)",
            ),
            (
                ". (Join-Path (Join-Path $PSScriptRoot 'lib') 'a.ps1')",
                ". (Join-Path (Join-Path $PSScriptRoot 'src') 'a.ps1')",
            ),
            ("$d = \"$PSScriptRoot/lib\"; . $d/a.ps1", "$d = \"$PSScriptRoot/src\"; . $d/a.ps1"),
            ("gci $PSScriptRoot/lib/*.ps1 | % { . $_.FullName }", "gci $PSScriptRoot/src/*.ps1 | % { . $_.FullName }"),
            (
                "foreach ($f in gci (Join-Path $PSScriptRoot 'lib')) { . $f }",
                "foreach ($f in gci (Join-Path $PSScriptRoot 'src')) { . $f }",
            ),
        ],
    );
    check(
        "lib/b.ps1",
        "lib",
        "deep/src",
        &[
            (". $PSScriptRoot/a.ps1", ". $PSScriptRoot/a.ps1"),
            (". $PSScriptRoot/../lib/a.ps1", ". $PSScriptRoot/a.ps1"),
            (". $PSScriptRoot/../root.ps1", ". $PSScriptRoot/../../root.ps1"),
        ],
    );
}

#[test]
fn the_loader_moves() {
    check(
        "main.ps1",
        "main.ps1",
        "jobs/main.ps1",
        &[
            (r". .\lib\a.ps1", r". ..\lib\a.ps1"),
            ("Import-Module $PSScriptRoot/Mod", "Import-Module $PSScriptRoot/../Mod"),
            ("using module ./Mod/Mod.psm1", "using module ../Mod/Mod.psm1"),
            ("Import-Module Mod", "Import-Module Mod"),
            ("$d = \"$PSScriptRoot/lib\"; . $d/a.ps1", "$d = \"$PSScriptRoot/../lib\"; . $d/a.ps1"),
            ("gci $PSScriptRoot/lib | % { . $_ }", "gci $PSScriptRoot/../lib | % { . $_ }"),
        ],
    );
    check("tests/t.ps1", "tests/t.ps1", "t.ps1", &[(". $PSScriptRoot/../lib/a.ps1", ". $PSScriptRoot/lib/a.ps1")]);
}

#[test]
fn a_manifest_follows_its_module() {
    check(
        "Mod/Mod.psd1",
        "Mod/Mod.psm1",
        "Mod/src/Core.psm1",
        &[("@{ RootModule = 'Mod.psm1' }", "@{ RootModule = 'src/Core.psm1' }")],
    );
}

#[test]
fn a_file_that_leaves_a_listed_folder_is_reported() {
    let code = "gci $PSScriptRoot/lib | % { . $_ }";
    check("main.ps1", "lib/a.ps1", "a.ps1", &[(code, &format!("{code}?"))]);
}
