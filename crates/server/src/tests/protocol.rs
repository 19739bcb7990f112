//! Wrong messages, positions, URIs, and the end of a session.

use super::*;

fn names(editor: &mut Editor, file: &str) -> Vec<Value> {
    editor.ask("documentSymbol", file, (0, 0)).as_array().unwrap().iter().map(|it| it["name"].clone()).collect()
}

#[test]
fn a_wrong_message_gets_an_error_and_the_next_is_served() {
    let mut editor = start(&[("a.ps1", "function A {}")]);
    for (bytes, code) in [
        (&b"Content-Length: 9\r\n\r\n{not json"[..], -32700),
        (b"Content-Length: many\r\n\r\n{}", -32700),
        (b"Content-Type: text\r\n\r\n", -32700),
        (b"Content-Length: 2\r\n\r\n{\"id\": 1}", -32700),
        (b"content-length: 2\n\n[]", -32600),
        (b"Content-Length: 99999999999999\r\n\r\n{}", -32600),
    ] {
        editor.write(bytes);
        assert_eq!(editor.answer(Value::Null).unwrap_err().0, code, "{}", bytes.escape_ascii());
        assert_eq!(editor.symbols(), ["A"]);
    }
    editor.notify("textDocument/didOpen", json!({"textDocument": 7}));
    editor.replace("never.ps1", (0, 0), (0, 1), "x");
    assert_eq!(editor.request("no/such", json!({})).unwrap_err().0, -32601);
    assert_eq!(editor.request("textDocument/foldingRange", json!([])).unwrap_err().0, -32602);
}

#[test]
fn the_body_of_an_oversized_message_is_passed_over() {
    let mut editor = start(&[("a.ps1", "function A {}")]);
    editor.write(format!("Content-Length: {}\r\n\r\n", (129 << 20) - 7).as_bytes());
    let piece = vec![b' '; 1 << 20];
    (0..129).for_each(|index| editor.write(&piece[if index == 0 { 7 } else { 0 }..]));
    assert!(editor.answer(Value::Null).unwrap_err().1.contains("over the limit of 128 MiB"));
    assert_eq!(editor.symbols(), ["A"]);
}

#[test]
fn half_a_surrogate_pair_keeps_the_document_in_step() {
    let mut editor = start(&[]);
    let open = r#"{"method": "textDocument/didOpen", "params": {"textDocument":
        {"uri": "untitled:a", "languageId": "", "version": 1, "text": "'\ud83d\ude00\\ud800\ud83d';function A{}"}}}"#;
    editor.write_body(open.as_bytes());
    assert_eq!(editor.ask("documentSymbol", "untitled:a", (0, 0))[0]["selectionRange"], range((0, 21), (0, 22)));
}

#[test]
fn positions_count_in_the_unit_that_was_agreed() {
    for (offered, agreed, column) in [(json!(["utf-16", "utf-8"]), "utf-8", 18), (Value::Null, "utf-16", 15)] {
        let folder = Folder::with(&[]);
        let mut params = folder.start();
        params["capabilities"]["general"] = json!({"positionEncodings": offered});
        let mut editor = start_with(&folder, params, Limits::default());
        assert_eq!(editor.capabilities["positionEncoding"], agreed);
        editor.open("a.ps1", "\r\r\n'é😀';function A{}");
        editor.replace("a.ps1", (2, column), (2, column + 1), "Bc");
        let symbol = &editor.ask("documentSymbol", "a.ps1", (0, 0))[0];
        assert_eq!((&symbol["name"], &symbol["selectionRange"]), (&json!("Bc"), &range((2, column), (2, column + 2))));
    }
}

#[test]
fn each_change_of_a_batch_applies_to_the_result_of_the_last() {
    let mut editor = start(&[]);
    editor.open("a.ps1", "lost");
    let change = |from, to, text| json!({"range": range(from, to), "text": text});
    let changes = json!([
        {"text": "$a=1\n$b=1\n$c=1\n$d=1"},
        change((99, 0), (99, 9), "\n$e=1"),
        change((3, 1), (3, 2), "dd"),
        change((0, 99), (0, 99), "\n$new=1"),
        change((2, 2), (2, 1), "bb"),
    ]);
    editor.change("a.ps1", changes);
    assert_eq!(names(&mut editor, "a.ps1"), ["$a", "$new", "$bb", "$c", "$dd", "$e"]);
}

#[test]
fn answers_in_the_clients_spelling_of_a_uri() {
    let name = "My [old] été.ps1";
    let mut editor = start(&[(name, "function Saved {}")]);
    let uri = |editor: &mut Editor| {
        editor.request("workspace/symbol", json!({"query": ""})).unwrap()[0]["location"]["uri"].take()
    };
    assert_eq!(uri(&mut editor), editor.folder.uri("My%20%5Bold%5D%20%C3%A9t%C3%A9.ps1"));
    editor.open(name, "function Typed {");
    assert_eq!(editor.diagnostics(name)[0]["code"], "ParseError");
    assert_eq!(uri(&mut editor), editor.folder.uri(name));
    assert_eq!(names(&mut editor, "My%20%5bold%5d%20%c3%a9t%c3%a9.ps1"), ["Typed"]);
    editor.close(name);
    let cleared = editor.take(|it| it["params"]["diagnostics"] == json!([]));
    assert_eq!(cleared["params"]["uri"], editor.folder.uri(name));
}

#[test]
fn tells_whether_shutdown_came_before_exit() {
    for shuts_down in [true, false] {
        let mut editor = start(&[]);
        if shuts_down {
            assert_eq!(editor.request("shutdown", Value::Null), Ok(Value::Null));
            assert_eq!(editor.request("workspace/symbol", json!({"query": ""})).unwrap_err().0, -32600);
        }
        editor.notify("exit", Value::Null);
        assert_eq!(editor.wait_for_exit(), shuts_down);
    }
}

#[test]
#[cfg(unix)]
fn ends_with_the_clients_process() {
    let mut client = std::process::Command::new("sleep").arg("60").spawn().unwrap();
    let mut editor = start_with(&Folder::with(&[]), json!({"processId": client.id()}), Limits::default());
    assert_eq!(editor.symbols(), [""; 0]);
    client.kill().unwrap();
    client.wait().unwrap();
    assert!(!editor.wait_for_exit());
}
