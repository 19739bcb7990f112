//! No job is left frozen, and no adapter is left behind.

use std::time::{Duration, Instant};

use pwsh_debug_bridge::Limits;
use serde_json::json;

use crate::support::*;

async fn stopped_at_a_breakpoint(bridge: &Bridge) -> (Editor, Puppet) {
    let (mut editor, mut puppet) = bridge.attached(1).await;
    editor.ask(&mut puppet, "setBreakpoints", json!({"source": {"path": "/a"}, "breakpoints": [{"line": 4}]})).await;
    editor.ask(&mut puppet, "setFunctionBreakpoints", json!({"breakpoints": [{"name": "f"}]})).await;
    puppet.emit("stopped").await;
    assert_eq!(editor.next().await.unwrap()["event"], "stopped");
    (editor, puppet)
}

async fn expect_clearing(puppet: &mut Puppet) {
    assert_eq!(puppet.grant("setBreakpoints").await, json!({"source": {"path": "/a"}, "breakpoints": []}));
    assert_eq!(puppet.grant("setFunctionBreakpoints").await, json!({"breakpoints": []}));
}

async fn expect_continue_and_disconnect(puppet: &mut Puppet) {
    let before = Instant::now();
    assert_eq!(puppet.grant("continue").await, json!({"threadId": 7}));
    assert_eq!(puppet.grant("disconnect").await, json!({"terminateDebuggee": false}));
    assert!(before.elapsed() >= limits().settle);
    assert_eq!(puppet.next().await, None);
    assert!(before.elapsed() >= limits().settle * 2);
}

#[tokio::test]
async fn ending_an_attached_process_is_refused_aloud() {
    let bridge = Bridge::with_puppets(limits()).await;
    let (mut editor, mut puppet) = bridge.attached(1).await;
    editor.request("disconnect", json!({"terminateDebuggee": true})).await;
    assert_eq!(puppet.grant("disconnect").await, json!({"terminateDebuggee": false}));
    assert!(editor.refusal().await.contains("left running"));
}

#[tokio::test]
async fn on_disconnect_the_client_hears_only_its_own_answer() {
    let bridge = Bridge::with_puppets(limits()).await;
    let (mut editor, mut puppet) = stopped_at_a_breakpoint(&bridge).await;
    editor.request("disconnect", json!({})).await;
    expect_clearing(&mut puppet).await;
    expect_continue_and_disconnect(&mut puppet).await;
    let response = editor.next().await.unwrap();
    assert_eq!((&response["request_seq"], &response["success"]), (&json!(4), &json!(true)));
    assert_eq!(editor.rest().await, ["terminated"]);
    assert_eq!(editor.ending().await, Ok(()));
}

#[tokio::test]
async fn a_late_stop_is_continued_too() {
    let bridge = Bridge::with_puppets(limits()).await;
    let (editor, mut puppet) = stopped_at_a_breakpoint(&bridge).await;
    drop(editor);
    expect_clearing(&mut puppet).await;
    puppet.grant("continue").await;
    puppet.emit("stopped").await;
    expect_continue_and_disconnect(&mut puppet).await;
}

#[tokio::test]
async fn a_failed_step_leaves_the_target_stopped() {
    let bridge = Bridge::with_puppets(limits()).await;
    let (mut editor, mut puppet) = stopped_at_a_breakpoint(&bridge).await;
    editor.request("next", json!({"threadId": 7})).await;
    puppet.answer("next", false).await;
    editor.refusal().await;
    drop(editor);
    expect_clearing(&mut puppet).await;
    expect_continue_and_disconnect(&mut puppet).await;
}

#[tokio::test]
async fn a_running_target_is_not_continued() {
    let bridge = Bridge::with_puppets(limits()).await;
    let (mut editor, mut puppet) = stopped_at_a_breakpoint(&bridge).await;
    editor.ask(&mut puppet, "continue", json!({"threadId": 7})).await;
    drop(editor);
    expect_clearing(&mut puppet).await;
    assert_eq!(puppet.rest().await, ["disconnect"]);
}

#[tokio::test]
async fn stopping_the_server_releases_first() {
    let mut bridge = Bridge::with_puppets(limits()).await;
    let (editor, mut puppet) = stopped_at_a_breakpoint(&bridge).await;
    bridge.stop();
    expect_clearing(&mut puppet).await;
    assert!(!bridge.running.is_finished());
    expect_continue_and_disconnect(&mut puppet).await;
    assert!(editor.ending().await.unwrap_err().ends_with("the server is stopping"));
    soon(bridge.running).await.unwrap();
}

#[tokio::test]
async fn a_silent_client_has_vanished() {
    let bridge = Bridge::with_puppets(Limits { silence: Duration::from_secs(2), ..limits() }).await;
    let (editor, mut puppet) = stopped_at_a_breakpoint(&bridge).await;
    expect_clearing(&mut puppet).await;
    expect_continue_and_disconnect(&mut puppet).await;
    assert!(editor.ending().await.unwrap_err().ends_with("has sent nothing for 2s"));
}

#[tokio::test]
async fn an_adapter_that_answers_nothing_is_ended() {
    let bridge = Bridge::with_puppets(Limits { answer: Duration::from_millis(100), ..limits() }).await;
    let (mut editor, mut puppet) = stopped_at_a_breakpoint(&bridge).await;
    editor.request("disconnect", json!({})).await;
    assert_eq!(puppet.rest().await, ["setBreakpoints", "setFunctionBreakpoints", "continue", "disconnect"]);
    assert_eq!(editor.rest().await, ["disconnect", "terminated"]);
}

#[tokio::test]
async fn after_a_crash_a_new_adapter_releases_the_target() {
    let bridge = Bridge::with_puppets(limits()).await;
    let (mut editor, mut puppet) = stopped_at_a_breakpoint(&bridge).await;
    editor.request("threads", json!({})).await;
    puppet.next().await;
    drop(puppet);
    assert!(editor.refusal().await.contains("ended unexpectedly"));
    assert_eq!(editor.rest().await, ["output", "terminated"]);

    let mut puppet = bridge.puppet().await;
    puppet.grant("initialize").await;
    assert_eq!(puppet.grant("attach").await, json!({"processId": 1}));
    puppet.grant("configurationDone").await;
    expect_clearing(&mut puppet).await;
    expect_continue_and_disconnect(&mut puppet).await;
}

#[tokio::test]
async fn a_launched_program_is_ended_with_its_adapter() {
    let bridge = Bridge::with_puppets(limits()).await;
    let (mut editor, mut puppet) = bridge.session().await;
    editor.ask(&mut puppet, "launch", json!({})).await;
    drop(editor);
    assert_eq!(puppet.grant("disconnect").await, json!({"terminateDebuggee": true}));
    assert_eq!(puppet.next().await, None);
}

#[tokio::test]
async fn an_adapter_may_exit_after_disconnect() {
    let bridge = Bridge::with_puppets(limits()).await;
    let (mut editor, mut puppet) = bridge.session().await;
    editor.ask(&mut puppet, "disconnect", json!({})).await;
    drop(puppet);
    assert_eq!(editor.ending().await, Ok(()));
}
