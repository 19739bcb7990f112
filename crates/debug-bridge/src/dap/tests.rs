use super::*;

async fn read_all(mut input: &[u8]) -> Result<Vec<String>, String> {
    let mut messages = Vec::new();
    while let Some(message) = read(&mut input, 10).await.map_err(|error| error.to_string())? {
        messages.push(message);
    }
    Ok(messages)
}

#[tokio::test]
async fn reads_what_it_writes() {
    let mut bytes = Vec::new();
    for message in ["größe", "\r\n\r\n"] {
        write(&mut bytes, message).await.unwrap();
    }
    assert_eq!(read_all(&bytes).await.unwrap(), ["größe", "\r\n\r\n"]);
}

#[tokio::test]
async fn skips_other_headers_and_stray_text() {
    let input = b"hello\n\ncontent-length:2\r\nContent-Type: x\r\n\r\n{}no line endContent-Length: 1\r\n\r\n\xff";
    assert_eq!(read_all(input).await.unwrap(), ["{}", "\u{fffd}"]);
}

#[tokio::test]
async fn names_what_is_broken() {
    for (input, reason) in [
        ("Content-Length: 11\r\n\r\n", "a message of 11 bytes is over the limit of 10"),
        ("Content-Length: -1\r\n\r\n", "Content-Length is \"-1\", not a number"),
        ("Content-Length: 5\r\n\r\n{}", "the input ended inside a message of 5 bytes"),
    ] {
        assert_eq!(read_all(input.as_bytes()).await.unwrap_err(), reason);
    }
}

#[test]
fn a_lone_surrogate_does_not_hide_the_head() {
    let head = Head::of(r#"{"seq":3,"type":"request","command":"evaluate","arguments":{"expression":"\ud800"}}"#);
    assert_eq!(head.unwrap().request(), Some("evaluate"));
}
