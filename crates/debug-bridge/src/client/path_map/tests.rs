use serde_json::json;

use super::*;

fn map(mappings: &[&str]) -> PathMap {
    PathMap(mappings.iter().map(|it| it.parse().unwrap()).collect())
}

fn source(path: &str) -> String {
    json!({"arguments": {"source": {"path": path}}}).to_string()
}

#[test]
fn maps_both_ways() {
    for (mappings, local, remote) in [
        (&["/home/me=/srv/"][..], "/home/me/a b/x.ps1", "/srv/a b/x.ps1"),
        (&[r"C:\Work=/srv"], r"C:\Work\lib\X.ps1", "/srv/lib/X.ps1"),
        (&["/home/me=D:/Jobs"], "/home/me/lib/x.ps1", r"D:\Jobs\lib\x.ps1"),
        (&[r"/home/me=\\host\share"], "/home/me/x.ps1", r"\\host\share\x.ps1"),
        (&[r"/=C:\"], "/x.ps1", r"C:\x.ps1"),
        (&[r"/a=C:\"], "/a", r"C:\"),
        (&["/a=/x", "/a/b=/y"], "/a/b/c", "/y/c"),
        (&["/a=b=/c=d"], "/a=b/x", "/c=d/x"),
        (&["/a=/x", "/x=/z"], "/a/f", "/x/f"),
    ] {
        assert_eq!(map(mappings).to_remote(source(local)), source(remote));
        assert_eq!(map(mappings).to_local(source(remote)), source(local));
    }
}

#[test]
fn only_windows_ignores_case_and_the_kind_of_slash() {
    assert_eq!(map(&[r"C:\Größe=/srv"]).to_remote(source("c:/GRÖßE/Lib/x")), source("/srv/Lib/x"));
    for path in ["/Work/x", "/workshop/x", r"/work\x", ""] {
        assert_eq!(map(&["/work=/srv"]).to_remote(source(path)), source(path));
    }
}

#[test]
fn maps_sources_and_launches_and_nothing_else() {
    let message = |root: &str| {
        json!({
            "command": "launch",
            "arguments": {"script": format!("{root}/x"), "cwd": root, "args": ["/a/x"], "path": "/a/x"},
            "body": {"stackFrames": [{"source": {"path": root, "name": "/a", "sources": [{"path": root}]}}]},
        })
        .to_string()
    };
    assert_eq!(map(&["/a=/b"]).to_remote(message("/a")), message("/b"));
    for untouched in [r#"{ "z": 1.0, "command": "evaluate", "arguments": {"cwd": "/a"} }"#, "not JSON", "[1]"] {
        assert_eq!(map(&["/a=/b"]).to_remote(untouched.to_owned()), untouched);
    }
}

#[test]
fn a_local_folder_may_be_relative_and_a_remote_one_may_not() {
    let script = std::env::current_dir().unwrap().join("x.ps1");
    assert_eq!(map(&["./src/..=/srv"]).to_remote(source(script.to_str().unwrap())), source("/srv/x.ps1"));
    for wrong in ["/a", "/a=b", "=/b"] {
        assert!(wrong.parse::<Mapping>().is_err(), "{wrong}");
    }
}

#[test]
fn maps_uris_and_nested_configurations() {
    let paths = map(&[r"C:\my src=/srv"]);
    assert_eq!(paths.to_remote(source("file:///c%3A/my%20src/a%23.ps1")), source("file:///srv/a%23.ps1"));
    assert_eq!(paths.to_local(source("file:///srv/a.ps1")), source("file:///C:/my%20src/a.ps1"));
    assert_eq!(map(&[r"\\host\share=/srv"]).to_local(source("file:///srv/a")), source("file://host/share/a"));
    for (command, field) in [("restart", "arguments"), ("startDebugging", "configuration")] {
        let message = |cwd: &str| json!({"command": command, "arguments": {field: {"cwd": cwd}}}).to_string();
        assert_eq!(paths.to_local(message("/srv")), message(r"C:\my src"));
    }
}
