//! A process has one client at a time.

use std::time::{Duration, Instant};

use pwsh_debug_bridge::Limits;
use serde_json::json;

use crate::support::*;

#[tokio::test]
async fn an_attached_process_is_taken_until_terminated() {
    let bridge = Bridge::with_puppets(limits()).await;
    let (mut first, mut first_puppet) = bridge.attached(1).await;
    assert!(bridge.remote().runspaces(1).await.unwrap_err().contains("409"));
    assert!(bridge.remote().runspaces(2).await.is_ok());
    let (mut second, mut second_puppet) = bridge.session().await;
    second.request("attach", json!({"processId": "1"})).await;
    assert!(second.refusal().await.contains("another session is attached to process 1"));

    first_puppet.emit("terminated").await;
    first.next().await;
    second.ask(&mut second_puppet, "attach", json!({"processId": 1})).await;
}

#[tokio::test]
async fn a_failed_attach_frees_the_process() {
    let bridge = Bridge::with_puppets(limits()).await;
    let (mut editor, mut puppet) = bridge.session().await;
    editor.request("attach", json!({"processId": 1})).await;
    puppet.answer("attach", false).await;
    editor.refusal().await;
    assert!(bridge.remote().runspaces(1).await.is_ok());
}

#[tokio::test]
async fn queries_take_turns() {
    let bridge = Bridge::with_puppets(limits()).await;
    let (client, before) = (bridge.remote(), Instant::now());
    let (first, second) = tokio::join!(client.runspaces(1), client.runspaces(1));
    assert_eq!(first.unwrap(), second.unwrap());
    assert!(before.elapsed() >= Duration::from_millis(600), "a recorded query takes 300 ms");
}

#[tokio::test]
async fn an_attach_has_a_time_limit() {
    let bridge = Bridge::with_puppets(Limits { attach: Duration::from_millis(100), ..limits() }).await;
    let (mut editor, mut puppet) = bridge.session().await;
    editor.request("attach", json!({"processId": 1})).await;
    assert!(editor.refusal().await.contains("another debugger may hold it"));
    puppet.rest().await;
    assert!(bridge.remote().runspaces(1).await.is_ok());
}

#[tokio::test]
async fn a_query_that_fails_or_is_late_gets_the_reason() {
    let bridge = Bridge::with_puppets(limits()).await;
    let reason = bridge.remote().runspaces(4343).await.unwrap_err();
    assert!(reason.contains("502") && reason.contains("4343 is not running."), "{reason}");
    let bridge = Bridge::with_puppets(Limits { query: Duration::from_millis(10), ..limits() }).await;
    let reason = bridge.remote().runspaces(1).await.unwrap_err();
    assert!(reason.contains("502") && reason.contains("within 10ms"), "{reason}");
}
