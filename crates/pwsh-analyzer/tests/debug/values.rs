//! Variables and evaluation.

use serde_json::json;

use crate::editor::has;

#[test]
fn each_frame_shows_and_changes_its_own_variables() {
    let module = "$script:cache = 1\nfunction Get-Deep([int]$n) {\n    $mine = @{ Mode = 'slow' }\n    \"inner=$n,$($mine.Mode),$cache,$typed\"\n}";
    let main = "Import-Module $PSScriptRoot/deep.psm1\nfunction Get-Outer { $mine = 'old'; Get-Deep 7; \"outer=$mine\" }\n$top = $true\nGet-Outer";
    let machine = machine!["main.ps1" => main, "deep.psm1" => module];
    let mut editor = machine.editor();
    editor.begin("launch", json!({"script": "main.ps1"}));
    editor.break_at("deep.psm1", json!([4]));
    editor.then("configurationDone");
    assert_eq!(editor.show(0, &["Local"]), ["$mine = [hashtable] Count = 1", "$n = 7"]);
    assert_eq!(editor.show(0, &["Script"]), ["$cache = 1"]);
    assert_eq!(editor.show(1, &["Local"]), ["$mine = 'old'"]);
    assert_eq!(editor.show(2, &["Local"]), ["$top = $true"]);
    assert_eq!(editor.find(0, &["Automatic", "$PSBoundParameters", "n"])["value"], "7");
    assert_eq!(editor.watch("$PSBoundParameters.n; $MyInvocation.MyCommand.Name"), "[Object[]] Count = 2");

    has(&editor.assign(0, &["Local", "$n"], "'many'").unwrap_err(), &["many"]);
    assert_eq!(editor.assign(0, &["Local", "$n"], "'4' + 2").unwrap(), "42");
    editor.assign(0, &["Local", "$mine", "Mode"], "'fast'").unwrap();
    editor.assign(0, &["Script", "$cache"], "2").unwrap();
    editor.assign(1, &["Local", "$mine"], "$mine + 'er'").unwrap();
    editor.evaluate("repl", 0, "$typed = 'yes'").unwrap();
    editor.go("continue");
    has(&editor.end(), &["inner=42,fast,2,yes", "outer=older"]);
}

#[test]
fn looking_at_values_changes_none() {
    let script = "Set-StrictMode -Version Latest; $ErrorActionPreference = 'Stop'
class Pet { $Name = 'Rex'; [string] ToString() { return \"pet $($this.Name)\" } }
class Rude { [string] ToString() { throw 'no' } }
$all = [ordered]@{
    Count = $null; Keys = \"it's\"; Pet = [Pet]::new(); Rude = [Rude]::new(); One = @(, @()); Xml = [xml]'<a b=\"c\"/>'
    Set = [Collections.Generic.HashSet[int]]@(5); Object = [pscustomobject]@{ A = 1; B = @{} }; Day = [DayOfWeek]1
    Task = [Threading.Tasks.TaskCompletionSource[int]]::new().Task; Many = 1..20050
}
$lazy = [Linq.Enumerable]::Range(1, 3).GetEnumerator()
$null = 'abc' -match 'b'; sh -c 'exit 7'; try { throw 'earlier' } catch { }
\"state=$(@($lazy).Count),$($Matches[0]),$LASTEXITCODE,$($Error.Count),$(Test-Path variable:left)\"";
    let machine = machine!["main.ps1" => script];
    let mut editor = machine.editor();
    editor.launch(json!([11]));
    editor.stop();
    let shown = editor.show(0, &["Local", "$all"]).join("\n");
    has(
        &shown,
        &["Count = $null", "Keys = 'it''s'", "Pet = pet Rex", "Rude = (error: no)", "One = [Object[]] Count = 1"],
    );
    has(&shown, &["Object = @{A=1; B}", "Day = Monday", "Count = 20050"]);
    assert_eq!(editor.show(0, &["Local", "$all", "Set"]), ["[0] = 5"]);
    assert_eq!(editor.find(0, &["Local", "$all", "Xml", "a", "b"])["value"], "'c'");
    assert_eq!(editor.find(0, &["Local", "$all", "Task", "Result"])["value"], "(not computed yet)");
    assert_eq!(editor.find(0, &["Local", "$all", "Many", "[20000..20049]", "[20049]"])["value"], "20050");
    editor.show(0, &["Local", "$lazy"]);
    editor.show(0, &["Automatic"]);

    for (expression, value) in [
        ("'2020-01-02T03:04:05Z' # a date", "'2020-01-02T03:04:05Z'"),
        ("@(1)", "[Object[]] Count = 1"),
        ("$Error[0]", "earlier"),
        ("$left = 'x' -match 'x'; sh -c 'exit 1'; $left", "$true"),
        ("$all.Count", "$null"),
    ] {
        assert_eq!(editor.watch(expression), value);
    }
    editor.watch("$lazy");
    for wrong in ["1 +", "1 / 0", "Get-Nothing", "$unset", "throw 'no'", "Get-Item absent -ErrorAction Continue"] {
        editor.evaluate("watch", 0, wrong).unwrap_err();
    }
    for leaving in ["exit 9", "break", "return"] {
        let _ = editor.evaluate("repl", 0, leaving);
    }
    has(&editor.evaluate("repl", 0, "$all.Pet | Format-Table").unwrap(), &["Name\n----\nRex"]);
    assert_eq!(editor.evaluate("hover", 0, "$all.Many[1]").unwrap(), "2");
    for deed in ["Get-Date", "$Error.Clear()", "$all.Day++", "$all.Day > file"] {
        has(&editor.evaluate("hover", 0, deed).unwrap_err(), &["only variables"]);
    }
    has(&editor.evaluate("watch", 0, "while ($true) { }").unwrap_err(), &["5 seconds"]);
    editor.send("evaluate", json!({"expression": "Start-Sleep 600", "context": "repl"}));
    editor.go("continue");
    has(&editor.end(), &["state=3,b,7,1,False"]);
}
