use expect_test::{Expect, expect};
use pwsh_ide::Block;

use super::*;

const LIBRARY: &str = r#"
#- /lib.ps1
function Copy-Site {
    <#
    .SYNOPSIS
        Copies a site.
    .PARAMETER From
        Where it is.
    .EXAMPLE
        Copy-Site shop
    #>
    [Alias('cs')]
    param(
        [Parameter(Mandatory, ParameterSetName = 'Path', Position = 0)] [string] $From,
        # The site's number.
        [Parameter(Mandatory, ParameterSetName = 'Id')] [int] $Id = 7,
        [switch] $Force
    )
}
# Tries again.
$retries = 3
# A unit of work.
class Job {
    # Runs it.
    [void] Run([int] $times) {}
    [void] Run([int] $times, [string] $why) {}
}
#- /run.ps1
# .SYNOPSIS
# Runs all.
param($Stage)
#- /main.ps1
. $PSScriptRoot/lib.ps1
"#;

fn check(answer: fn(&Database, File, TextSize) -> Option<String>, cases: &[&str], expect: Expect) {
    let answers = cases.iter().map(|code| {
        let (db, file, offset) = workspace(&format!("{LIBRARY}{code}"));
        format!("{code}\n  {}\n", answer(&db, file, offset).unwrap_or("-".into()).replace('\n', "\n  "))
    });
    expect.assert_eq(&answers.collect::<String>());
}

fn hover(db: &Database, file: File, offset: TextSize) -> Option<String> {
    let blocks = pwsh_ide::hover(db, file, offset)?.1.into_iter().map(|it| match it {
        Block::Code(text) | Block::Text(text) => text,
        Block::Heading(text) => text.to_owned(),
        Block::Link(title, address) => format!("{title}: {address}"),
    });
    Some(blocks.collect::<Vec<_>>().join("\n"))
}

/// The active signature, with its active parameter marked.
fn signature(db: &Database, file: File, offset: TextSize) -> Option<String> {
    let (mut signatures, active) = pwsh_ide::signature_help(db, file, offset)?;
    let mut signature = signatures.swap_remove(active);
    if let Some((range, _)) = signature.active_parameter.map(|it| &signature.parameters[it]) {
        signature.label.insert(range.end, '»');
        signature.label.insert(range.start, '«');
    }
    Some(signature.label)
}

#[test]
fn signature_help_shows_a_set_that_has_what_is_named() {
    let declaration = "function Get-It { param([Parameter(ParameterSetName = 'One', Position = 0)] $Name,
        [Parameter(ParameterSetName = 'All')] [switch] $List) }\n";
    for (call, expected) in [("Get-It -List ‸", "Get-It [-List]"), ("Get-It ‸", "Get-It «[[-Name] <object>]»")] {
        let (db, file, offset) = workspace(&format!("{LIBRARY}{declaration}{call}"));
        assert_eq!(signature(&db, file, offset).unwrap(), format!("{expected} [<CommonParameters>]"));
    }
}

#[test]
fn hovers_over_commands() {
    let cases = [
        "c‸s shop",
        "Copy-Site -Fr‸ x",
        "Copy-Site -I‸d",
        "g‸l",
        "& $PSScriptRoot/r‸un.ps1",
        "# .SYNOPSIS\n# Above.\nfunction A‸ {}",
        "function B‸ { 1\n<# .SYNOPSIS\nBelow. #> }",
        "Get-Unkn‸own",
        "Set-Alias here gl; he‸re",
        "New-Alias -Value Get-Other -Name other; ot‸her",
        "# Plain.\nfunction C‸ {}",
        "$p = @{ Le‸af = $true }; Split-Path @p",
    ];
    check(
        hover,
        &cases,
        expect![[r#"
            c‸s shop
              cs is an alias of Copy-Site
              Copy-Site [-From] <string> [-Force] [<CommonParameters>]
              Copies a site.
              Example
              Copy-Site shop
              Parameter set Path, one of 2
              Defined in lib.ps1:1:10
            Copy-Site -Fr‸ x
              [string] -From
              Where it is.
              Mandatory.
            Copy-Site -I‸d
              [int] -Id = 7
              The site's number.
              Mandatory.
            g‸l
              gl is an alias of Get-Location
              Get-Location [-PSProvider <string[]>] [-PSDrive <string[]>] [<CommonParameters>]
              Parameter set Location, one of 2
              From Microsoft.PowerShell.Management
              Online help: https://go.microsoft.com/fwlink/?LinkID=2096495
            & $PSScriptRoot/r‸un.ps1
              run.ps1 [[-Stage] <object>]
              Runs all.
              Defined in run.ps1:1:1
            # .SYNOPSIS
            # Above.
            function A‸ {}
              A
              Above.
              Defined in main.ps1:4:10
            function B‸ { 1
            <# .SYNOPSIS
            Below. #> }
              B
              Below.
              Defined in main.ps1:2:10
            Get-Unkn‸own
              -
            Set-Alias here gl; he‸re
              here is an alias of Get-Location
              Get-Location [-PSProvider <string[]>] [-PSDrive <string[]>] [<CommonParameters>]
              Parameter set Location, one of 2
              From Microsoft.PowerShell.Management
              Online help: https://go.microsoft.com/fwlink/?LinkID=2096495
            New-Alias -Value Get-Other -Name other; ot‸her
              other is an alias of Get-Other
            # Plain.
            function C‸ {}
              C
              Plain.
              Defined in main.ps1:3:10
            $p = @{ Le‸af = $true }; Split-Path @p
              [switch] -Leaf
              Mandatory.
        "#]],
    );
}

#[test]
fn hovers_over_variables_and_types() {
    let cases = [
        "\"$ret‸ries\"",
        "$a = 1; $a = 2; $a‸; $a = 3",
        "function Inner { $dep‸th }; function Outer ([int] $depth = 2) { Inner }",
        "foreach ($it in 1, 2) { $it‸ }",
        "$PSScript‸Root",
        "$env:PA‸TH",
        "$noth‸ing",
        "[J‸ob]::new()",
        "[Job]::new().R‸un(1)",
        "[Job]::new().R‸un(1, 'a')",
        "[Job]::n‸ew()",
        "[reg‸ex]",
    ];
    check(
        hover,
        &cases,
        expect![[r#"
            "$ret‸ries"
              $retries = 3
              Tries again.
              First set in lib.ps1:19:2
              Holds [int]
            $a = 1; $a = 2; $a‸; $a = 3
              $a = 1
              First set in main.ps1:2:2
              Holds [int]
            function Inner { $dep‸th }; function Outer ([int] $depth = 2) { Inner }
              [int] $depth = 2
              A parameter of Outer, in main.ps1:2:51
              Holds [int]
            foreach ($it in 1, 2) { $it‸ }
              foreach ($it in 1, 2) { $it }
              First set in main.ps1:2:11
              Holds [int]
            $PSScript‸Root
              $PSScriptRoot
              The folder of this script.
              Holds [string]
            $env:PA‸TH
              The environment variable PATH
              Holds [string]
            $noth‸ing
              -
            [J‸ob]::new()
              class Job {
                  [void] Run([int] $times)
                  [void] Run([int] $times, [string] $why)
                  Job()
              }
              A unit of work.
              Defined in lib.ps1:21:7
            [Job]::new().R‸un(1)
              [void] Run([int] $times)
              Runs it.
              Defined in lib.ps1:23:12
            [Job]::new().R‸un(1, 'a')
              [void] Run([int] $times, [string] $why)
              Defined in lib.ps1:24:12
            [Job]::n‸ew()
              Job()
              Defined in lib.ps1:21:7
            [reg‸ex]
              [System.Text.RegularExpressions.Regex]
        "#]],
    );
}

#[test]
fn signatures() {
    let cases = [
        "Copy-Site ‸",
        "Copy-Site -Force -Id ‸",
        "if ($a) { cs -Fo‸",
        "Copy-Site (Split-Path -Parent ‸)",
        "Copy-Site (Get-Date) ‸",
        "Copy-Site -From { ‸ }",
        "Copy-Site -From a, ‸",
        "Copy-Site -Id @(1, ‸)",
        "Copy-Site > ‸",
        "Copy-Site x; ‸",
        "Copy-Site x\n‸",
        "[Job]::new().Run(‸",
        "[Job]::new().Run(1,\n  ‸)",
        "[Job]::new().Run(1)‸",
    ];
    check(
        signature,
        &cases,
        expect![[r#"
            Copy-Site ‸
              Copy-Site «[-From] <string>» [-Force] [<CommonParameters>]
            Copy-Site -Force -Id ‸
              Copy-Site «-Id <int>» [-Force] [<CommonParameters>]
            if ($a) { cs -Fo‸
              Copy-Site [-From] <string> «[-Force]» [<CommonParameters>]
            Copy-Site (Split-Path -Parent ‸)
              Split-Path «[-Path] <string[]>» [-Parent] [-Resolve] [-Credential <pscredential>] [<CommonParameters>]
            Copy-Site (Get-Date) ‸
              Copy-Site [-From] <string> [-Force] [<CommonParameters>]
            Copy-Site -From { ‸ }
              -
            Copy-Site -From a, ‸
              Copy-Site «[-From] <string>» [-Force] [<CommonParameters>]
            Copy-Site -Id @(1, ‸)
              Copy-Site «-Id <int>» [-Force] [<CommonParameters>]
            Copy-Site > ‸
              -
            Copy-Site x; ‸
              -
            Copy-Site x
            ‸
              -
            [Job]::new().Run(‸
              [void] Run(«[int] $times»)
            [Job]::new().Run(1,
              ‸)
              [void] Run([int] $times, «[string] $why»)
            [Job]::new().Run(1)‸
              -
        "#]],
    );
}

#[test]
fn a_command_shows_the_set_that_its_call_uses() {
    check(
        hover,
        &["1 | Where-Ob‸ject { $_ }", "1 | Where-Ob‸ject Name -like a*", "Get-Child‸Item -LiteralPath a"],
        expect![[r#"
            1 | Where-Ob‸ject { $_ }
              Where-Object [-FilterScript] <scriptblock> [-InputObject <psobject>] [<CommonParameters>]
              Parameter set ScriptBlockSet, one of 32
              From Microsoft.PowerShell.Core
              Online help: https://go.microsoft.com/fwlink/?LinkID=2096806
            1 | Where-Ob‸ject Name -like a*
              Where-Object [-Property] <string> [[-Value] <Object>] -Like [-InputObject <psobject>] [<CommonParameters>]
              Parameter set LikeSet, one of 32
              From Microsoft.PowerShell.Core
              Online help: https://go.microsoft.com/fwlink/?LinkID=2096806
            Get-Child‸Item -LiteralPath a
              Get-ChildItem [[-Filter] <string>] -LiteralPath <string[]> [-Include <string[]>] [-Exclude <string[]>] [-Recurse] [-Depth <uint>] [-Force] [-Name] [-Attributes <FlagsExpression[FileAttributes]>] [-FollowSymlink] [-Directory] [-File] [-Hidden] [-ReadOnly] [-System] [<CommonParameters>]
              Parameter set LiteralItems, one of 2
              From Microsoft.PowerShell.Management
              Online help: https://go.microsoft.com/fwlink/?LinkID=2096492
        "#]],
    );
}
