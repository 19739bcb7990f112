//! The main loop never waits, a write cancels requests, and a panic fails one.

use std::sync::Arc;

use crossbeam_channel::{Receiver, Sender};
use salsa::Database as _;

use super::*;
use crate::context::Snapshot;
use crate::routes::{self, Needs, Reply, Route};
use crate::transport::Json;

struct Rig {
    editor: Editor,
    started: Receiver<()>,
    release: Sender<()>,
}

/// A server with three more requests. Until they are released, `stubborn` ignores cancellation and `endless` does not.
fn rig() -> Rig {
    let ((starting, started), (release, released)) = (crossbeam_channel::unbounded(), crossbeam_channel::unbounded());
    let mut routes = routes::all();
    for (method, yields) in [("stubborn", false), ("endless", true)] {
        let (starting, released) = (starting.clone(), released.clone());
        let handler = move |snapshot: &Snapshot, _: &Value| {
            starting.send(()).unwrap();
            while released.recv_timeout(std::time::Duration::from_millis(1)).is_err_and(|it| it.is_timeout()) {
                if yields {
                    snapshot.db.unwind_if_revision_cancelled();
                }
            }
            Ok(Reply::Now(Json::of(&pwsh_db::files(&snapshot.db).len())))
        };
        routes.0.insert(method, Route::Database(Needs::Workspace, Arc::new(handler)));
    }
    routes.0.insert("panic", Route::Database(Needs::Workspace, Arc::new(|_, _| panic!("on purpose"))));
    let folder = Folder::with(&[]);
    let serve = |input, output| crate::main_loop::run(input, output, Limits::default(), routes);
    let mut editor = Editor::launch(&folder, folder.start(), serve);
    editor.open("a.ps1", "function A {}");
    assert_eq!(editor.symbols(), ["A"]);
    Rig { editor, started, release }
}

#[test]
fn a_request_that_holds_up_a_write_does_not_hold_up_the_loop() {
    let Rig { mut editor, started, release } = rig();
    let stubborn = editor.send("stubborn", json!({}));
    started.recv().unwrap();
    editor.change("a.ps1", json!([{"text": "$b=1"}]));
    assert_eq!(apply("$b=1", &editor.ask("formatting", "a.ps1", (0, 0))), "$b = 1");
    editor.notify("$/cancelRequest", json!({"id": stubborn}));
    assert_eq!(editor.answer(stubborn).unwrap_err().0, -32800);
    release.send(()).unwrap();
    assert_eq!(editor.symbols(), ["$b"]);
}

#[test]
fn a_change_of_its_document_ends_a_request() {
    let Rig { mut editor, started, release: _kept } = rig();
    let endless = editor.send("endless", editor.at("a.ps1", (0, 0)));
    started.recv().unwrap();
    editor.replace("a.ps1", (0, 0), (0, 0), " ");
    assert_eq!(editor.answer(endless).unwrap_err().0, -32801);
}

#[test]
fn any_other_change_starts_it_again() {
    let Rig { mut editor, started, release } = rig();
    let endless = editor.send("endless", editor.at("a.ps1", (0, 0)));
    started.recv().unwrap();
    editor.open("b.ps1", "");
    started.recv().unwrap();
    release.send(()).unwrap();
    assert_eq!(editor.answer(endless), Ok(json!(2)));
}

#[test]
fn a_cancelled_request_frees_its_worker() {
    let Rig { mut editor, started, release: _kept } = rig();
    for _ in 0..20 {
        let endless = editor.send("endless", json!({}));
        started.recv_timeout(std::time::Duration::from_secs(60)).unwrap();
        editor.notify("$/cancelRequest", json!({"id": endless}));
        assert_eq!(editor.answer(endless).unwrap_err().0, -32800);
    }
}

#[test]
fn a_panic_fails_one_request() {
    let mut editor = rig().editor;
    for _ in 0..20 {
        let (code, message) = editor.request("panic", json!({})).unwrap_err();
        assert!(code == -32603 && message.contains("on purpose"), "{message}");
    }
    editor.change("a.ps1", json!([{"text": "function B {}"}]));
    assert_eq!(editor.symbols(), ["B"]);
}
