//! `rename` and `references` on the command line: names, verdicts, mentions and moves.

mod support;

use support::{folder, read, run};

const LIBRARY: (&str, &[u8]) = ("lib.ps1", b"function Get-Size { 1 }\n");
const CALLER: (&str, &[u8]) = ("a.ps1", b". $PSScriptRoot/lib.ps1\nGet-Size # Get-Size is fast\n");

fn lines(output: &[u8]) -> Vec<&str> {
    std::str::from_utf8(output).unwrap().lines().collect()
}

#[test]
fn a_name_stands_for_its_only_definition() {
    let (code, output, _) = run(&folder(&[LIBRARY, CALLER]), "references get-size");
    let expected = ["a.ps1:2:1: Get-Size # Get-Size is fast", "lib.ps1:1:10: function Get-Size { 1 }"];
    assert_eq!((code, lines(&output)), (0, expected.to_vec()));

    let (code, _, message) = run(&folder(&[LIBRARY, ("other.ps1", LIBRARY.1)]), "rename Get-Size Get-Bulk");
    assert!(code == 2 && message.contains("lib.ps1:1:10") && message.contains("other.ps1:1:10"), "{message}");
}

#[test]
fn explain_gives_each_place_a_verdict_and_writes_nothing() {
    let script = b"$size = 1\nfunction F { $size = 2; $size }\niex '$size'\n";
    let root = folder(&[("a.ps1", script)]);
    let (code, output, _) = run(&root, "rename a.ps1:1:2 bulk --explain");
    let verdicts: Vec<_> =
        lines(&output).iter().map(|it| it.split(": ").take(2).collect::<Vec<_>>().join(" ")).collect();
    assert_eq!(verdicts, ["a.ps1:1:2 ours", "a.ps1:2:15 other", "a.ps1:2:26 other", "a.ps1:3:7 unaccounted"]);
    assert_eq!((code, &read(&root, "a.ps1")[..]), (1, &script[..]));
}

#[test]
fn mentions_are_listed_and_change_only_on_request() {
    let root = folder(&[LIBRARY, CALLER, ("README.md", b"Run `Get-Size`, not Get-Sizes.\r\n")]);
    let (code, _, message) = run(&root, "rename Get-Size Get-Bulk");
    assert!(code == 0 && message.contains("README.md:1:6") && message.contains("a.ps1:2:12"), "{message}");
    assert_eq!(run(&root, "rename Get-Bulk Get-Size").0, 0);
    assert_eq!(run(&root, "rename Get-Size Get-Bulk --mentions").0, 0);
    assert_eq!(read(&root, "README.md"), b"Run `Get-Bulk`, not Get-Sizes.\r\n");
    assert!(read(&root, "a.ps1").ends_with(b"Get-Bulk # Get-Bulk is fast\n"));
}

#[test]
fn a_file_follows_its_function_where_its_name_is_the_export_and_replaces_no_other() {
    let module = b"$all = gci $PSScriptRoot/Public/*.ps1\n$all | % { . $_.FullName }\nExport-ModuleMember -Function $all.BaseName\n";
    let root = folder(&[("M.psm1", module), ("Public/Get-Size.ps1", LIBRARY.1), ("Public/Get-Taken.ps1", b"")]);
    assert_eq!(run(&root, "rename Get-Size Get-Taken").0, 1);
    let patch = String::from_utf8(run(&root, "rename Get-Size Get-Bulk --diff").1).unwrap();
    assert!(patch.contains("rename from Public/Get-Size.ps1\nrename to Public/Get-Bulk.ps1\n"), "{patch}");
    assert_eq!(run(&root, "rename Get-Size Get-Bulk").0, 0);
    assert_eq!(read(&root, "Public/Get-Bulk.ps1"), b"function Get-Bulk { 1 }\n");
    assert!(!root.path().join("Public/Get-Size.ps1").exists());
}

#[test]
fn an_alias_is_exported_wherever_its_function_is() {
    let module = b"function Get-Size { 1 }\nExport-ModuleMember -Function Get-Size\n";
    let manifest = b"@{ RootModule = 'M.psm1'; FunctionsToExport = 'Get-Size'; AliasesToExport = @() }\n";
    let root = folder(&[("M.psm1", module), ("M.psd1", manifest)]);
    assert_eq!(run(&root, "rename Get-Size Get-Bulk --alias").0, 0);
    assert!(read(&root, "M.psd1").ends_with(b"AliasesToExport = @('Get-Size') }\n"));
    assert!(String::from_utf8(read(&root, "M.psm1")).unwrap().contains("-Alias"));
}

#[test]
fn a_script_block_of_a_type_file_is_code() {
    let types = b"<Types><GetScriptBlock>if (1 -lt 2) { Get-Size }</GetScriptBlock></Types>\n";
    let root = folder(&[("M.psm1", LIBRARY.1), ("M.ps1xml", types)]);
    assert_eq!(run(&root, "rename Get-Size Get-Bulk --uncertain include").0, 0);
    assert_eq!(read(&root, "M.ps1xml"), b"<Types><GetScriptBlock>if (1 -lt 2) { Get-Bulk }</GetScriptBlock></Types>\n");
}
