//! Editor Services, as it was recorded.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use pwsh_debug_bridge::server::Security;
use serde_json::{Value, json};

use crate::support::*;

async fn play(name: &str) {
    let mut bridge = Bridge::with_recordings().await;
    let mut editor = connect(bridge.remote(), &["/my copy=/srv/scripts"], limits());
    let recording = std::fs::read_to_string(test_data(name)).unwrap();
    let (mut lines, mut printed) = (String::new(), String::new());
    for line in recording.lines() {
        let record: Value = serde_json::from_str(line).unwrap();
        lines += record["stdout"].as_str().or(record["console"].as_str()).unwrap_or_default();
        let mut record: Value = serde_json::from_str(&line.replace("/srv/scripts", "/my copy")).unwrap();
        if let Some(request) = record.get_mut("client") {
            editor.send(request.take()).await;
        } else if let Some(expected) = record.get("adapter") {
            let mut message = editor.next().await.unwrap();
            while message["event"] == "output" {
                printed += message["body"]["output"].as_str().unwrap();
                message = editor.next().await.unwrap();
            }
            message["seq"] = expected["seq"].clone();
            assert_eq!(&message, expected);
        }
    }
    assert_eq!(printed, lines);
    bridge.stop();
    soon(bridge.running).await.unwrap();
}

#[tokio::test]
async fn launch() {
    play("launch.jsonl").await;
}

#[tokio::test]
async fn attach() {
    play("attach.jsonl").await;
}

#[tokio::test]
async fn errors() {
    play("errors.jsonl").await;
}

#[tokio::test]
async fn a_failed_start_reports_what_was_printed() {
    let bundle = tempfile::tempdir().unwrap();
    let module = bundle.path().join("PowerShellEditorServices");
    std::fs::create_dir(&module).unwrap();
    std::fs::write(module.join("Start-EditorServices.ps1"), "throw 'kaputt'").unwrap();
    let bridge = Bridge::start(limits(), Security::Loopback, Some(bundle.path())).await;
    let reason = bridge.editor().ending().await.unwrap_err();
    assert!(reason.contains("did not start") && reason.contains("'kaputt'"), "{reason}");
}

#[tokio::test]
async fn lists_a_live_host_and_its_runspaces() {
    let bridge = Bridge::with_recordings().await;
    let mut host = Command::new(REPLAY).arg("host").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    BufReader::new(host.stdout.take().unwrap()).read_line(&mut String::new()).unwrap();
    let id = host.id();
    let listed = async || bridge.remote().processes().await.unwrap().into_iter().find(|it| it["processId"] == id);
    let process = listed().await.unwrap();
    assert_eq!((&process["id"], &process["processName"]), (&json!(id), &json!("replay-pwsh")));
    let runspace = json!({"runspaceId": 2, "name": "Wörker", "state": "Opened", "availability": "Busy"});
    assert_eq!(bridge.remote().runspaces(id).await.unwrap()[1], runspace);
    host.wait().unwrap();
    assert_eq!(listed().await, None);
}
