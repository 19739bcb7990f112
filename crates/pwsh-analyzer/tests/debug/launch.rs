//! Launching a script, and the ways to stop in it.

use serde_json::json;

use crate::editor::{Editor, has};
use crate::machine::{BINARY, kill, until};

#[test]
fn a_script_gets_its_arguments_and_shows_every_stream_here_and_through_the_hub() {
    let script = "param($Name)\n\"$Name|$env:STAGE|$(Split-Path -Leaf $PWD)\"\nWrite-Warning warned; Write-Error failed; sh -c 'echo native >&2'\n1..20000\n[pscustomobject]@{ Fruit = 'quince' }\nexit 3";
    let name = "it’s [my] $größe.ps1";
    let mut machine = machine![name => script, "data/keep" => ""];
    let (_, url) = machine.serve();
    for mut editor in [machine.editor(), machine.remote_editor(&url)] {
        let (script, cwd) = (editor.folder.join(name), editor.folder.join("data"));
        let given = json!({"script": script, "cwd": cwd, "args": ["-Name", "'a b'"], "env": {"STAGE": "ü"}, "stopOnEntry": true});
        editor.begin("launch", given);
        assert_eq!(editor.then("configurationDone"), format!("entry at {name}:2"));
        assert_eq!(editor.frames.len(), 1);
        editor.go("continue");
        let output = editor.end();
        has(&output, &["a b|ü|data", "warned", "failed", "native", "\n20000\n", "quince"]);
        assert!(!output.contains('\x1b'));
        assert_eq!(editor.take(|it| it["event"] == "exited")["body"]["exitCode"], 3);
    }
}

#[test]
fn the_exit_code_is_that_of_pwsh_file() {
    for (script, code) in [("sh -c 'exit 4'", 0), ("throw 'no'", 1), ("if (", 1), ("Read-Host Name; exit 5", 5)] {
        let machine = machine!["main.ps1" => script];
        let mut editor = machine.editor();
        editor.launch(json!([]));
        assert_eq!(editor.take(|it| it["event"] == "exited")["body"]["exitCode"], code, "{script}");
    }
}

#[test]
fn steps_go_in_out_and_over_and_off_the_end() {
    let machine = machine!["main.ps1" => "function Get-It {\n    1\n    2\n}\nGet-It\nGet-It\n'last'\n"];
    let mut editor = machine.editor();
    editor.launch(json!([5, {"line": 3, "condition": "$false"}]));
    assert_eq!(editor.stop(), "breakpoint at main.ps1:5");
    for (command, line) in [("stepIn", 1), ("next", 2), ("stepOut", 6), ("next", 7)] {
        assert_eq!(editor.then(command), format!("step at main.ps1:{line}"));
    }
    editor.go("stepIn");
    has(&editor.end(), &["last"]);
}

#[test]
fn conditions_hit_counts_and_logpoints_change_nothing() {
    let script = "function Show-It { $null = $args }
1..6 | ForEach-Object {
    Show-It $_
    sh -c 'exit 2'
    $failed += -not $?
    $last = $_
}
\"state=$failed,$LASTEXITCODE,$($Error.Count)\"";
    let machine = machine!["main.ps1" => script];
    let mut editor = machine.editor();
    editor.begin("launch", json!({"script": machine.path("main.ps1")}));
    let set = editor.break_at(
        "main.ps1",
        json!([
            {"line": 3, "condition": "$_ % 2 -eq 0", "hitCondition": ">= 3"},
            {"line": 4, "logMessage": "it's {$_ * 2} {@{ a = '}' }.a} {"},
            {"line": 5, "condition": "sh -c 'exit 0'"},
            {"line": 6, "logMessage": "{1 / 0}", "hitCondition": "1"},
            {"line": 8, "condition": "1 +"},
            {"line": 8, "hitCondition": "often"},
        ]),
    );
    assert_eq!(set.iter().map(|it| it["verified"] == true).collect::<Vec<_>>(), [true, true, true, true, false, false]);
    editor.ask("setFunctionBreakpoints", json!({"breakpoints": [{"name": "show-it", "condition": "$args[0] -eq 2"}]}));
    assert_eq!(editor.then("configurationDone"), "function breakpoint at main.ps1:1");
    assert_eq!(editor.watch("$args[0]"), "2");
    assert_eq!(editor.then("continue"), "breakpoint at main.ps1:3");
    assert_eq!(editor.watch("$_"), "6");
    editor.go("continue");
    has(&editor.end(), &["it's 12 } {\n", "in line 6 of main.ps1 has an error", "state=6,2,0"]);
}

#[test]
fn a_breakpoint_moves_to_where_it_stops_or_says_why_it_cannot() {
    let script = "# start\n\n$a = 1,\n    2\ntry {\n    $b = 1\n}\nfinally { }\n1 | ForEach-Object -Parallel {\n    $_\n}\n# end\n";
    let machine = machine!["real/main.ps1" => script];
    std::os::unix::fs::symlink("real", machine.path("link")).unwrap();
    let mut editor = machine.editor();
    editor.begin("launch", json!({"script": machine.path("link/main.ps1")}));
    let set = editor.break_at("real/main.ps1", json!([1, 4, 5, 10, 12]));
    let places: Vec<_> = set.iter().map(|it| (it["verified"] == true, it["line"].as_i64().unwrap())).collect();
    assert_eq!(places, [(true, 3), (true, 3), (true, 6), (false, 10), (false, 12)]);
    assert_eq!(editor.break_at("absent.ps1", json!([1]))[0]["verified"], false);
    assert_eq!(editor.then("configurationDone"), "breakpoint at real/main.ps1:3");
    assert_eq!(editor.then("continue"), "breakpoint at real/main.ps1:6");
}

#[test]
fn only_an_uncaught_error_stops_and_only_once() {
    let script = "function Fail($why) {
    throw $why
}
try { Fail caught } catch { }
try { [int]'x' } catch [InvalidCastException] { }
& { trap { continue }; Fail trapped }
Write-Error 'not terminating'
[int]::Parse('y')
try { Fail last } catch [IO.IOException] { } finally { 'tidied' }";
    let machine = machine!["main.ps1" => script];
    let mut editor = machine.editor();
    editor.begin("launch", json!({"script": machine.path("main.ps1")}));
    editor.ask("setExceptionBreakpoints", json!({"filters": ["uncaught"]}));
    has(&editor.then("configurationDone"), &["exception at main.ps1:8", "Parse"]);
    assert_eq!(editor.then("continue"), "exception at main.ps1:2: last");
    editor.go("continue");
    has(&editor.end(), &["tidied"]);
}

#[test]
fn a_pause_that_cannot_land_shows_the_place_and_a_killed_adapter_takes_its_script_along() {
    let machine = machine!["main.ps1" => "sh -c 'touch begun; sleep 600'"];
    let mut editor = machine.editor();
    editor.launch(json!([]));
    until("the start", || machine.path("begun").exists());
    editor.go("pause");
    editor.take(|it| it["event"] == "output");
    has(&editor.output, &["busy", "main.ps1: line 1"]);
    kill(editor.program.id());
    until("the end of the script and its child", || machine.processes().is_empty());
}

#[test]
fn a_mistake_gets_a_message_that_says_what_to_do() {
    let machine = machine!["main.ps1" => "", "lib.psm1" => ""];
    let mut editor = machine.editor();
    for (command, given, part) in [
        ("launch", json!({}), "Set `script`"),
        ("launch", json!({"script": "absent.ps1"}), "absent.ps1. Save the file"),
        ("launch", json!({"script": "lib.psm1"}), "a script that imports it"),
        ("launch", json!({"script": "main.ps1", "cwd": "nowhere"}), "Correct `cwd`"),
        ("launch", json!({"script": "main.ps1", "args": 1}), "`args` must be a list"),
        ("launch", json!({"script": "main.ps1", "args": ["'open"]}), "terminator"),
        ("attach", json!({"processId": 0}), "Set `processId`"),
        ("attach", json!({"processId": "8388608"}), "no process 8388608"),
        ("attach", json!({"processId": std::process::id()}), "runs no PowerShell"),
        ("next", json!({}), "No script"),
        ("goto", json!({}), "not supported"),
    ] {
        has(&editor.try_ask(command, given).unwrap_err(), &[part]);
    }
    let mut command = machine.command(BINARY, &["debug", "adapter", "--pwsh", "no-such-pwsh"]);
    let refusal = Editor::new(&mut command, machine.path("")).try_ask("launch", json!({"script": "main.ps1"}));
    has(&refusal.unwrap_err(), &["no-such-pwsh", "--pwsh"]);
}
