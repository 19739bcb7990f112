use super::*;

const LIBRARY: &str = r#"
#- /lib/tools.ps1
$shared = 1
enum Speed { Slow; Fast }
class Base { [int] $Id; hidden [int] $Secret; static [int] $Total }
class Job : Base { [string] $Title; [void] Run([int] $times) {} }
function Start-Work {
    [CmdletBinding(SupportsShouldProcess)]
    param([ValidateSet('Full', "It's on")] $Mode, [Speed[]] $Speed, [ConsoleColor] $Color, [switch] $Force)
    function Start-Wobble {}
}
#- /lib/my jobs/nightly.ps1
#- /main.ps1
. $PSScriptRoot/lib/tools.ps1
"#;

/// The text that each item inserts.
fn offered(code: &str, after_blank: bool) -> Vec<String> {
    let (db, file, offset) = workspace(&format!("{LIBRARY}{code}"));
    pwsh_ide::completions(&db, file, offset, after_blank)
        .items
        .into_iter()
        .map(|it| it.text.unwrap_or(it.label))
        .collect()
}

/// The first items, and after `!` some that are not offered. `!` alone means that there are no more.
#[track_caller]
fn check(cases: &[(&str, &str)]) {
    let wrong = cases.iter().filter_map(|(code, wanted)| {
        let (got, (first, absent)) =
            (offered(code, false), wanted.split_once('!').map_or((*wanted, None), |it| (it.0, Some(it.1))));
        let list = |text: &str| {
            text.split(',').map(str::trim).filter(|it| !it.is_empty()).map(str::to_owned).collect::<Vec<_>>()
        };
        let rest_fits = absent
            .map(list)
            .is_none_or(|it| if it.is_empty() { got == list(first) } else { !it.iter().any(|it| got.contains(it)) });
        (!got.starts_with(&list(first)) || !rest_fits)
            .then(|| format!("{code}\n  wanted {wanted}\n  got {:?}\n", &got[..got.len().min(12)]))
    });
    let wrong: String = wrong.collect();
    assert!(wrong.is_empty(), "{wrong}");
}

#[test]
fn variables() {
    check(&[
        ("function Other { $shy = 1 }\nfunction F ($shape) { $sh‸", "$shape, $shared ! $shy, $sh"),
        ("function Inner { $lev‸ }\nfunction Outer { $level = 1; Inner }", "$level"),
        ("$count = 1; if ($‸", "$count"),
        ("$count = 1; \"a $co‸ b\"", "$count"),
        ("$count = 1; '$co‸'", "!"),
        ("# $sha‸", "!"),
        ("$script:sha‸", "$script:shared"),
        ("${my size} = 1; $my‸", "${my size}"),
        ("${sha‸}", "${shared"),
        ("$splat = @{}; Start-Work @spl‸", "@splat"),
        ("$env:STAGE; $env:ST‸", "$env:STAGE"),
        ("$PSScriptR‸", "$PSScriptRoot"),
        ("function F { param($sh‸) }", "!"),
        ("function F { $shy = 1; $script:sh‸ }", "$script:shared !"),
        ("$function:Sta‸", "${function:Start-Work} !"),
        ("Remove-Variable sha‸", "shared !"),
    ]);
}

#[test]
fn commands_keywords_and_operators() {
    check(&[
        ("Start-Wo‸", "Start-Work ! Start-Wobble"),
        ("function F { function Get-Nested {}; Get-Nes‸", "Get-Nested"),
        ("if ($a) { get-childi‸", "Get-ChildItem"),
        ("fore‸", "foreach, ForEach-Object"),
        ("1 | fore‸", "ForEach-Object"),
        ("gci‸", "gci"),
        ("$a -notm‸", "-notmatch"),
        ("if ($a -‸) {}", "-eq"),
        ("function Start-Wo‸", "!"),
        ("Tools\\Start-Wo‸", "Start-Work"),
        ("Get-ADUser a; Get-ADU‸", "Get-ADUser"),
        ("Get-Command Start-Wo‸", "Start-Work"),
        ("Mock -CommandName Start-Wo‸", "Start-Work"),
        ("Export-ModuleMember -Function A, St‸", "Start-Work !"),
        ("@{ FunctionsToExport = @('St‸') }", "Start-Work !"),
        ("foreach ($a ‸", "in !"),
        ("switch -Re‸ ($a) {}", "-Regex"),
        ("switch ($a) { d‸ }", "default !"),
        ("class A { st‸ }", "static !"),
        ("class A { [void] st‸ }", "!"),
        ("class A { M(‸) {} }", "!"),
        ("<#\r\n  .SYN‸\r\n#>", ".SYNOPSIS !"),
        ("#Requires -Ru‸", "-RunAsAdministrator !"),
        ("# The end.‸", "!"),
    ]);
}

#[test]
fn parameters() {
    check(&[
        ("Start-Work -‸", "-Force, -Mode, -Speed, -Color, -ErrorAction"),
        ("Start-Work -Mo Full -‸ -Color Red", "-Force, -Speed ! -Mode"),
        ("Start-Work –Verb‸", "-Verbose"),
        ("(gci -Lit‸", "-LiteralPath"),
        ("function Plain ($A) {}; Plain -‸", "-A !"),
        ("Get-Unknown -‸", "!"),
        ("1 | Should -Be 1; 2 | Should -‸", "-Be, -Not, -BeNullOrEmpty"),
        ("Get-Odd -Depth 1; Get-Odd -‸", "-Depth !"),
        ("Get-Item -LiteralPath a -‸", "-Force, -Filter ! -Path"),
        ("Set-Alias gg Get-Item; gg -Lit‸", "-LiteralPath"),
        ("function F { [CmdletBinding(SupportsS‸)] param() }", "SupportsShouldProcess"),
    ]);
}

#[test]
fn values() {
    check(&[
        ("Start-Work -Mode ‸", "Full, 'It''s on' !"),
        ("Start-Work -Force ‸", "Full"),
        ("Start-Work Full ‸", "Slow, Fast !"),
        ("Start-Work -Mode 'It‸'", "It''s on !"),
        ("Start-Work -Speed Slow, Fa‸", "Fast !"),
        ("Start-Work -Speed @('‸')", "Slow, Fast !"),
        ("Start-Work -Speed:‸", "Slow, Fast !"),
        ("Start-Work -Color DarkB‸", "DarkBlue"),
        ("Get-Item x -ea Sil‸", "SilentlyContinue"),
    ]);
    assert_eq!(offered("Start-Work -Speed ‸", true), ["Slow", "Fast"]);
    assert_eq!([offered("Start-Work ‸", true), offered("$a = ‸", true)].concat(), [""; 0]);
}

#[test]
fn values_outside_a_call() {
    check(&[
        ("$ErrorActionPreference = 'St‸'", "Stop"),
        ("$ErrorActionPreference = St‸", "'Stop'"),
        ("[Speed] $s = '‸'", "Slow, Fast !"),
        ("[Speed] $s = Start-Wo‸", "Start-Work"),
        ("function F ([ValidateSet('a', 'b')] $M) { if ($M -eq ‸) {} }", "'a', 'b' !"),
        ("function F ([ValidateSet('a', 'b')] $M) { $M -in 'a', '‸' }", "a, b !"),
        ("function F ([Speed] $S) { switch ($S) { ‸ } }", "Slow, Fast, default !"),
        ("function F ([DayOfWeek] $D = 'Mon‸') {}", "Monday !"),
        ("function F ([Nullable[Speed]] $S) {}; F ‸", "Slow, Fast !"),
        ("function F ([bool] $B) {}; F -B ‸", "$true, $false !"),
        ("function F { [CmdletBinding(ConfirmImpact = 'H‸')] param() }", "High !"),
        ("function F { param([Parameter(ParameterSetName = 'Id')] $A) $PSCmdlet.ParameterSetName -eq '‸' }", "Id !"),
        ("class C { [Speed] $S }; [C]@{ S = '‸' }", "Slow, Fast !"),
        ("class C { [Speed] $S }; [C]::new().S = '‸'", "Slow, Fast !"),
    ]);
}

#[test]
fn tables() {
    check(&[
        ("$p = @{}; $p.Mo‸\r\nStart-Work @p", "Mode"),
        ("$p = @{}; $p['Fo‸'] = 1; Start-Work @p", "Force"),
        ("$p = @{}; $p.Add('Fo‸', 1); Start-Work @p", "Force"),
        ("$p = @{}; $p.Speed = '‸'; Start-Work @p", "Slow, Fast !"),
        ("$p = @{ Speed = ‸ }; Start-Work @p", "'Slow', 'Fast'"),
        ("$p = @{ LP = 'a'; ‸ }; Get-Item @p", "Force, Filter ! Path, LiteralPath"),
        ("$h = @{ Größe = 1; 'a b' = 2 }; $h.More = 3; $h.‸", "More, 'a b', Größe, Count ! Substring"),
        ("function F ($A, $B) { $PSBoundParameters.ContainsKey('‸') }", "A, B !"),
        ("New-Object Job -Property @{ ‸ }", "Id, Title"),
        ("$p = @{ Mode = 'Full'; ‸ }\nStart-Work @p", "Force, Speed, Color ! Mode"),
        ("$p = @{\n    Fo‸\n    Mode = 'Full'\n}\nStart-Work @p", "Force"),
        ("$p = @{ Speed = '‸' }\nStart-Work @p", "Slow, Fast !"),
        ("$p = @{ ‸ }", "Name, Value ! p"),
        ("$a = @{ Host = 1; Port = 2 }; $b = @{ Host = 3; ‸ }", "Port ! Host"),
        ("1 | Select-Object @{ ‸ }", "Name, Expression"),
        ("[Diagnostics.ProcessStartInfo]@{ FileN‸ }", "FileName"),
        ("[Job]@{ ‸ }", "Id, Title"),
    ]);
}

#[test]
fn types_and_members() {
    check(&[
        ("[Jo‸", "Job"),
        ("New-Object Jo‸", "Job"),
        ("[IO.Pa‸", "IO.Path"),
        ("[System.IO.Pa‸", "System.IO.Path"),
        ("[StringBuil‸", "System.Text.StringBuilder"),
        ("param([hasht‸] $a)", "hashtable"),
        ("$job = [Job]::new()\n$job.‸", "Id, Title, Run !"),
        ("function F ([Job] $job) { $job.Ti‸ }", "Title"),
        ("class Own : Base { [void] M() { $this.‸ } }", "Id, M, Secret !"),
        ("[Job]::‸", "new, Total !"),
        ("[Speed]::‸", "Slow, Fast ! new"),
        ("[ConsoleColor]::Bla‸", "Black"),
        ("$unknown.‸", "Count, Name"),
        ("$server.Databases; $other.Logins; $other.Logins; $server.‸", "Databases, Logins"),
        ("(Get-Date).AddD‸", "AddDays"),
        ("Get-Process | Sort-Object ProcessN‸", "ProcessName"),
        ("'a'.Equals('b', 'OrdinalI‸')", "OrdinalIgnoreCase"),
        ("(Get-Date).DayOfWeek -eq 'Mo‸'", "Monday !"),
        ("Mock Start-Work -ParameterFilter { $Spe‸ }", "$Speed"),
    ]);
}

#[test]
fn paths() {
    check(&[
        (". $PSScriptRoot/‸", "lib !"),
        (". $PSScriptRoot\\LIB\\‸", "my` jobs, tools.ps1 !"),
        (". \"$PSScriptRoot/lib/my jobs/../to‸\"", "tools.ps1 !"),
        ("& './lib/m‸", "my jobs !"),
        (". ‸", "$PSScriptRoot/lib"),
        (". (Join-Path $PSScriptRoot 'lib/t‸')", "tools.ps1 !"),
        ("Import-Module ./l‸", "lib !"),
        (". li‸", "$PSScriptRoot/lib"),
        (". (Join-Path $PSScriptRoot 'lib' 't‸')", "tools.ps1 !"),
        ("$lib = \"$PSScriptRoot/lib\"; . $lib/t‸", "tools.ps1 !"),
        ("$file = $PSScriptRoot + '/l‸'", "lib !"),
        ("$title = 'Hello'; \"$title l‸\"", "!"),
        ("Get-Content ./‸", "lib !"),
    ]);
}
