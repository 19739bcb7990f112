//! Who gets in.

use std::time::Duration;

use pwsh_debug_bridge::client::Remote;
use pwsh_debug_bridge::server::Security;
use pwsh_debug_bridge::{Limits, Token};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;

use crate::support::*;

const UPGRADE: &str = "Connection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n";

async fn status(bridge: &Bridge, request: &str, headers: &str) -> u16 {
    let mut stream = TcpStream::connect(bridge.address()).await.unwrap();
    stream.write_all(format!("{request} HTTP/1.1\r\nHost: x\r\n{UPGRADE}{headers}\r\n").as_bytes()).await.unwrap();
    let mut line = [0; 12];
    soon(stream.read_exact(&mut line)).await.unwrap();
    std::str::from_utf8(&line[9..]).unwrap().parse().unwrap()
}

#[tokio::test]
async fn every_route_needs_the_token_and_no_origin() {
    let bridge = Bridge::with_puppets(limits()).await;
    let bearer = format!("Authorization: bearer {TOKEN}\r\n");
    for (route, granted) in [
        ("GET /debuggerhub?", 101),
        ("GET /debuggerhub?id=unknown&", 404),
        ("POST /debuggerhub/negotiate?negotiateVersion=1&", 200),
        ("GET /api/v1/diagnostics/processes?", 200),
        ("GET /api/v1/diagnostics/processes/-1/runspaces?", 400),
        ("GET /elsewhere?", 404),
    ] {
        for (query, headers, expected) in [
            ("", "", 401),
            ("access_token=", "Authorization: Bearer \r\n", 401),
            ("access_token=s3cret", "", 401),
            ("", &format!("Authorization: Basic {TOKEN}\r\n"), 401),
            ("", &format!("{bearer}Origin: null\r\n"), 403),
            ("", &bearer, granted),
            ("access_token=s3cret%2B%2F%3D", "", granted),
        ] {
            assert_eq!(
                status(&bridge, &format!("{route}{query}"), headers).await,
                expected,
                "{route}{query} {headers}"
            );
        }
    }
    assert!(bridge.started_no_adapter().await);
}

#[tokio::test]
async fn a_refused_token_ends_connect() {
    let bridge = Bridge::with_puppets(limits()).await;
    let remote = Remote::new(&bridge.url, Token::new("wrong").unwrap(), None).unwrap();
    assert!(connect(remote, &[], limits()).ending().await.unwrap_err().contains("refused the token"));
}

#[tokio::test]
async fn sessions_are_bounded() {
    let bridge = Bridge::with_puppets(Limits { sessions: 1, ..limits() }).await;
    let _first = bridge.session().await;
    assert!(bridge.editor().ending().await.unwrap_err().contains("503"));
}

#[tokio::test]
async fn a_half_open_connection_is_dropped() {
    let bridge = Bridge::with_puppets(Limits { handshake: Duration::from_millis(100), ..limits() }).await;
    for sent in ["", "GET /debuggerhub HTTP/1.1\r\n"] {
        let mut stream = TcpStream::connect(bridge.address()).await.unwrap();
        stream.write_all(sent.as_bytes()).await.unwrap();
        assert_eq!(soon(stream.read(&mut [0])).await.unwrap_or(0), 0);
    }
}

#[test]
fn plain_http_stays_on_loopback() {
    for (address, is_loopback) in [("127.0.0.2:1", true), ("[::1]:1", true), ("0.0.0.0:1", false), ("[::]:1", false)] {
        assert_eq!(Security::Loopback.permit(address).is_ok(), is_loopback, "{address}");
        assert!(Security::Plain.permit(address).is_ok());
    }
}

#[test]
fn a_token_that_no_header_can_carry_is_refused_at_once() {
    assert!(Token::new("schlüssel").is_err_and(|it| it.contains("ASCII")));
}

#[test]
fn a_token_file_is_trimmed_in_any_of_powershells_encodings() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for (bytes, token) in [
        (&b" ab\r\n"[..], Some("ab")),
        (b"\xef\xbb\xbfab\n", Some("ab")),
        (b"\xff\xfea\0b\0\r\0\n\0", Some("ab")),
        (b" \n", None),
        (b"a\nb", None),
        (b"\xff", None),
    ] {
        std::fs::write(&file, bytes).unwrap();
        assert_eq!(Token::find(Some(file.path())).ok().flatten().as_ref().map(Token::reveal), token);
    }
}

#[test]
fn a_url_names_the_server_or_its_hub() {
    for (url, server) in [
        ("wss://host/team/debuggerhub/", Some("https://host/team")),
        ("http://[::1]:5/", Some("http://[::1]:5")),
        ("host:5", None),
        ("http://host:99999", None),
        ("https://host?access_token=x", None),
    ] {
        let remote = Remote::new(url, Token::new(TOKEN).unwrap(), None);
        assert_eq!(remote.ok().map(|it| it.to_string()).as_deref(), server, "{url}");
    }
}
