//! Attaching to a live job, here and through the hub.

use serde_json::json;

use crate::editor::{has, text};
use crate::machine::until;

const WAITER: &str = "$order = 41\n$PID > \"$PSScriptRoot/waiting\"\nWait-Debugger\n$order > \"$PSScriptRoot/done\"\n";

#[test]
fn the_hub_shows_a_waiting_job_and_an_editor_with_no_copy_debugs_it() {
    let mut machine = machine!["waiter.ps1" => WAITER, "sleeper.ps1" => "Start-Sleep 600"];
    let id = machine.job(&["host.ps1", "sleeper", "waiter"]);
    let (_, url) = machine.serve();
    let listed = || {
        let runspaces = machine.runspaces(&url, id);
        runspaces.iter().map(|it| format!("{} {}", text(&it["name"]), it["waiting"])).collect::<Vec<_>>()
    };
    until("the start", || machine.path("waiting").exists());
    until("the wait", || listed() == ["Runspace1 false", "sleeper false", "waiter true"]);

    let mut editor = machine.remote_editor(&url);
    has(&editor.try_ask("attach", json!({"processId": id, "runspaceName": "nobody"})).unwrap_err(), &["3 (waiter)"]);
    editor.begin("attach", json!({"processId": id}));
    assert_eq!(editor.then("configurationDone"), "breakpoint at waiter.ps1:3");
    let source = json!({"sourceReference": editor.frames[0]["source"]["sourceReference"]});
    assert_eq!(editor.ask("source", source)["content"], WAITER);
    assert_eq!(listed().len(), 3);

    let mut other = machine.remote_editor(&url);
    has(&other.try_ask("attach", json!({"processId": id, "runspaceId": 3})).unwrap_err(), &["another session"]);
    other.begin("attach", json!({"processId": id, "runspaceName": "sleeper"}));
    assert_eq!(other.ask("stackTrace", json!({}))["stackFrames"][0]["source"]["name"], "sleeper.ps1");
    has(&other.try_ask("disconnect", json!({"terminateDebuggee": true})).unwrap_err(), &["left running"]);

    assert_eq!(editor.then("next"), "step at waiter.ps1:4");
    editor.assign(0, &["Local", "$order"], "42").unwrap();
    editor.go("continue");
    has(&editor.end(), &["The script has ended"]);
    assert_eq!(machine.read("done"), "42\n");
}

#[test]
fn a_job_of_start_job_is_reached_in_another_temporary_folder() {
    let starter = "Start-Job { & \"$using:PSScriptRoot/waiter.ps1\"; 'result' } | Out-Null\nwhile ((Get-Job).State -ne 'Completed') { Start-Sleep -Milliseconds 50 }\nGet-Job | Receive-Job > \"$PSScriptRoot/received\"";
    let mut machine = machine!["waiter.ps1" => WAITER, "starter.ps1" => starter, "other/keep" => ""];
    let mut job = machine.command("pwsh", &["-NoProfile", "-File", "starter.ps1"]);
    machine.start(job.env("TMPDIR", machine.path("other")));
    until("the wait", || machine.read("waiting").ends_with('\n'));
    let mut editor = machine.editor();
    editor.begin("attach", json!({"processId": machine.read("waiting").trim()}));
    assert_eq!(editor.then("configurationDone"), "breakpoint at waiter.ps1:3");
    assert_eq!(editor.then("next"), "step at waiter.ps1:4");
    assert_eq!(editor.watch("$order"), "41");
    editor.ask("disconnect", json!({}));
    until("the job's result", || machine.read("received") == "result\n");
}

#[test]
fn a_constrained_script_block_is_debugged_and_its_process_still_ends() {
    let script = r#"$state = [initialsessionstate]::CreateDefault2(); $state.LanguageMode = 'ConstrainedLanguage'
$shell = [powershell]::Create($state)
$run = $shell.AddScript("`$count = 3`nWait-Debugger`n`$count").BeginInvoke()
while (-not $shell.Runspace.Debugger.InBreakpoint) { Start-Sleep -Milliseconds 20 }
'' > "$PSScriptRoot/waiting"
$shell.EndInvoke($run) > "$PSScriptRoot/done""#;
    let mut machine = machine!["main.ps1" => script];
    let id = machine.job(&["main.ps1"]);
    until("the wait", || machine.path("waiting").exists());
    let mut editor = machine.editor();
    editor.begin("attach", json!({"processId": id}));
    assert_eq!(editor.then("configurationDone"), "breakpoint at Script block 1.ps1:2");
    assert_eq!(editor.show(0, &["Local"]), ["$count = 3"]);
    assert_eq!(editor.watch("$count + 1"), "4");
    editor.go("continue");
    editor.end();
    until("the end of the process", || !machine.processes().contains(&id));
    assert_eq!(machine.read("done"), "3\n");
}

#[test]
fn a_script_at_the_prompt_of_its_own_console_is_refused() {
    let mut machine = machine!["waiter.ps1" => WAITER];
    let id = machine.job(&["waiter.ps1"]);
    let (_, url) = machine.serve();
    until("the wait", || machine.path("waiting").exists() && machine.runspaces(&url, id)[0]["waiting"] == true);
    has(&machine.editor().try_ask("attach", json!({"processId": id})).unwrap_err(), &["Continue it there"]);
    assert!(!machine.path("done").exists());
}

#[test]
fn a_plain_script_stays_attached_while_it_runs_and_ends_its_process() {
    let script =
        "'' > begun\nwhile (-not $over) { Start-Sleep -Milliseconds 20 }\nStart-Sleep 1\nWait-Debugger\n'' > done";
    let mut machine = machine!["main.ps1" => script];
    let id = machine.job(&["main.ps1"]);
    until("the start", || machine.path("begun").exists());
    let mut editor = machine.editor();
    editor.begin("attach", json!({"processId": id}));
    editor.go("configurationDone");
    has(&editor.then("pause"), &["pause at main.ps1"]);
    editor.evaluate("repl", 0, "$over = $true").unwrap();
    assert_eq!(editor.then("continue"), "breakpoint at main.ps1:4");
    editor.go("continue");
    editor.end();
    until("the end of the process", || !machine.processes().contains(&id));
    assert!(machine.path("done").exists());
}
