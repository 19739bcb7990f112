use pwsh_db::FileRange;

use super::*;

const LIBRARY: &str = "
#- /lib.ps1
class Job {
    Job([int] $id) {}
    [void] Run() {}
    [void] Run([int] $times) {}
}
#- /main.ps1
. $PSScriptRoot/lib.ps1
";

#[track_caller]
fn check(find: fn(&Database, File, TextSize) -> Vec<FileRange>, cases: &[(&str, &str)]) {
    for (code, wanted) in cases {
        let (db, file, offset) = workspace(&format!("{LIBRARY}{code}"));
        let places: Vec<_> = find(&db, file, offset).iter().map(|it| it.label(&db)).collect();
        assert_eq!(places.join(" "), *wanted, "{code}");
    }
}

#[test]
fn definitions() {
    check(
        |db, file, offset| pwsh_ide::definitions(db, file, offset),
        &[
            ("[Job]::n‸ew(1)", "lib.ps1:2:5"),
            ("[Job]::new(1).R‸un()", "lib.ps1:3:12"),
            ("[Job]::new(1).R‸un(2)", "lib.ps1:4:12"),
            ("$path = \"$PSScriptRoot\\L‸IB.ps1\"", "lib.ps1:1:1"),
            ("$top = Split-Path \"$PSScriptRoot/x\"; Get-Content (Join-Path $top 'l‸ib.ps1')", "lib.ps1:1:1"),
            ("$a = \"$a/$a\"; \"$a/l‸ib.ps1\"", ""),
            ("'ot‸her.ps1'", ""),
        ],
    );
}

#[test]
fn references() {
    check(
        |db, file, offset| pwsh_ide::references(db, file, offset, true),
        &[
            ("Get-D‸ate; Get-Date", "main.ps1:2:1 main.ps1:2:11"),
            ("Get-Unkn‸own", "main.ps1:2:1"),
            ("& './l‸ib.ps1'", "main.ps1:1:3 main.ps1:2:3"),
        ],
    );
}
