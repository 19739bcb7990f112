//! SignalR, record by record.

use std::time::Duration;

use futures_util::{SinkExt, StreamExt};
use pwsh_debug_bridge::Limits;
use serde_json::{Value, json};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;
use tokio::time::{sleep, timeout};
use tokio_tungstenite::tungstenite::{Error, Message};
use tokio_tungstenite::{WebSocketStream, client_async};

use crate::support::*;

const HANDSHAKE: &str = "{\"protocol\":\"json\",\"version\":1}\u{1e}";

struct Hub(WebSocketStream<TcpStream>);

impl Hub {
    async fn open(bridge: &Bridge) -> Hub {
        Hub::at(bridge, "/debuggerhub?").await.unwrap()
    }

    /// The error is the status of a refusal.
    async fn at(bridge: &Bridge, route: &str) -> Result<Hub, u16> {
        let url = format!("ws://{}{route}access_token={}", bridge.address(), TOKEN.replace('+', "%2B"));
        match client_async(url, TcpStream::connect(bridge.address()).await.unwrap()).await {
            Err(Error::Http(response)) => Err(response.status().as_u16()),
            opened => Ok(Hub(opened.unwrap().0)),
        }
    }

    async fn send(&mut self, text: &str) {
        self.0.send(Message::text(text)).await.unwrap();
    }

    async fn next(&mut self) -> Value {
        let text = soon(self.0.next()).await.unwrap().unwrap().into_text().unwrap();
        serde_json::from_str(text.strip_suffix('\u{1e}').unwrap()).unwrap()
    }

    async fn error(&mut self) -> String {
        loop {
            if let Some(error) = self.next().await["error"].as_str() {
                return error.to_owned();
            }
        }
    }
}

fn call(id: &str, target: &str, arguments: Value) -> String {
    format!("{}\u{1e}", json!({"type": 1, "invocationId": id, "target": target, "arguments": arguments}))
}

#[tokio::test]
async fn records_may_share_or_span_messages_and_each_call_is_completed() {
    let bridge = Bridge::with_puppets(limits()).await;
    let mut hub = Hub::open(&bridge).await;
    let calls = [
        call("a", "Connect", json!([])),
        call("b", "other", json!([])),
        call("c", "message", json!([1])),
        call("d", "message", json!([r#"{"seq":1,"type":"request","command":"threads"}"#])),
    ];
    let all = format!("{HANDSHAKE}{{\"type\":99}}\u{1e}{}", calls.concat());
    hub.send(&all[..all.len() - 9]).await;
    hub.send(&all[all.len() - 9..]).await;
    assert_eq!(hub.next().await, json!({}));
    assert_eq!(hub.next().await["result"]["success"], true);
    assert!(hub.error().await.contains("only the methods"));
    assert!(hub.error().await.contains("one argument"));
    assert_eq!(hub.next().await, json!({"type": 3, "invocationId": "d"}));
    bridge.puppet().await.grant("threads").await;
    assert_eq!(hub.next().await["target"], "message");
}

#[tokio::test]
async fn a_stream_is_refused_and_a_route_ignores_case_and_a_closing_slash() {
    let bridge = Bridge::with_puppets(limits()).await;
    let mut hub = Hub::at(&bridge, "/DebuggerHub/?").await.unwrap();
    hub.send(HANDSHAKE).await;
    hub.send(&call("a", "message", json!(["{}"])).replace("\"type\":1", "\"type\":4")).await;
    assert!(hub.error().await.contains("streams"));
}

#[tokio::test]
async fn a_connection_has_one_socket() {
    let bridge = Bridge::with_puppets(limits()).await;
    let mut stream = TcpStream::connect(bridge.address()).await.unwrap();
    let request = format!("POST /debuggerhub/negotiate HTTP/1.0\r\nAuthorization: Bearer {TOKEN}\r\n\r\n");
    stream.write_all(request.as_bytes()).await.unwrap();
    let mut answer = String::new();
    stream.read_to_string(&mut answer).await.unwrap();
    let offer: Value = serde_json::from_str(answer.lines().last().unwrap()).unwrap();
    let route = format!("/debuggerhub?id={}&", offer["connectionToken"].as_str().unwrap());
    let _first = Hub::at(&bridge, &route).await.unwrap();
    assert_eq!(Hub::at(&bridge, &route).await.err(), Some(409));
}

#[tokio::test]
async fn each_side_sees_numbers_that_count_up_and_one_end() {
    let bridge = Bridge::with_puppets(limits()).await;
    let (mut editor, mut puppet) = bridge.attached(1).await;
    // The bridge answers this itself, so from here on the two sides count differently.
    editor.request("attach", json!({})).await;
    assert_eq!(editor.next().await.unwrap()["seq"], 2);
    editor.request("evaluate", json!({})).await;
    editor.request("cancel", json!({"requestId": 3})).await;
    assert_eq!(puppet.next().await.unwrap()["seq"], 2);
    assert_eq!(puppet.grant("cancel").await["requestId"], 2);
    let response = editor.next().await.unwrap();
    assert_eq!((&response["seq"], &response["request_seq"]), (&json!(3), &json!(4)));

    puppet.send(json!({"type": "request", "command": "startDebugging"})).await;
    assert_eq!(editor.next().await.unwrap()["seq"], 4);
    editor.send(json!({"type": "response", "request_seq": 4, "command": "startDebugging", "success": true})).await;
    let response = puppet.next().await.unwrap();
    assert_eq!((&response["seq"], &response["request_seq"]), (&json!(4), &json!(3)));

    puppet.emit("terminated").await;
    puppet.emit("terminated").await;
    drop(puppet);
    assert_eq!(editor.rest().await.iter().filter(|it| *it == "terminated").count(), 1);
}

#[tokio::test]
async fn a_broken_handshake_gets_a_reason_and_no_adapter() {
    let bridge = Bridge::with_puppets(Limits { handshake: Duration::from_secs(1), ..limits() }).await;
    for (text, reason) in [
        (HANDSHAKE.replace("json", "messagepack"), "must be the handshake"),
        (call("a", "connect", json!([])), "must be the handshake"),
        ("hello\u{1e}".to_owned(), "not a SignalR record"),
        ("{".to_owned(), "no handshake came within 1s"),
    ] {
        let mut hub = Hub::open(&bridge).await;
        hub.send(&text).await;
        assert!(hub.error().await.contains(reason), "{text}");
    }
    assert!(bridge.started_no_adapter().await);
}

#[tokio::test]
async fn bad_input_ends_its_own_session_only() {
    let bridge = Bridge::with_puppets(Limits { message: 1000, ..limits() }).await;
    let (mut editor, mut puppet) = bridge.session().await;
    for (messages, reason) in [
        (vec!["x".repeat(4 << 20)], "over the limit of 1000 bytes"),
        (vec!["x".repeat(600); 2], "over the limit of 1000 bytes"),
        (vec!["{\"type\":1,\"target\":\"message\",\"arguments\":[\"x\"]}\u{1e}".to_owned()], "not a DAP message"),
    ] {
        let mut hub = Hub::open(&bridge).await;
        hub.send(HANDSHAKE).await;
        let mut doomed = bridge.puppet().await;
        for message in messages {
            hub.send(&message).await;
        }
        assert!(hub.error().await.contains(reason));
        assert_eq!(doomed.next().await, None);
    }
    editor.ask(&mut puppet, "threads", json!({})).await;
}

#[tokio::test]
async fn pings_keep_an_idle_session() {
    let quick = Limits { ping: Duration::from_millis(100), silence: Duration::from_secs(2), ..limits() };
    let bridge = Bridge::with_puppets(quick).await;
    let mut editor = connect(bridge.remote(), &[], quick);
    let mut puppet = bridge.puppet().await;
    sleep(Duration::from_millis(2500)).await;
    editor.ask(&mut puppet, "evaluate", json!({"expression": "🦀 \"\\ \u{1e}\r\n\r\n".repeat(20_000)})).await;
}

#[tokio::test]
async fn a_slow_reader_slows_its_adapter_and_loses_nothing() {
    let bridge = Bridge::with_puppets(limits()).await;
    let (mut editor, mut puppet) = bridge.session().await;
    let event = json!({"type": "event", "event": "output", "body": "x".repeat(1 << 18)});
    let mut sent = 0;
    while timeout(Duration::from_millis(500), puppet.send(event.clone())).await.is_ok() {
        sent += 1;
        assert!(sent < 1024, "the bridge took 256 MiB that nobody reads");
    }
    for seq in 1..=sent {
        assert_eq!(editor.next().await.unwrap()["seq"], seq);
    }
}
