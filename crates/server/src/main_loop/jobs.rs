//! Work in the pool, and the ways in which it can end.

use std::panic::{AssertUnwindSafe, catch_unwind};

use pwsh_db::Cancelled;

use super::Server;
use crate::context::{Context, Snapshot};

pub(super) enum Outcome<T> {
    Done(T),
    /// A write or the client has cancelled it.
    Cancelled,
    Panicked(String),
}

impl Server {
    /// `then` runs in the main loop.
    pub(super) fn with_snapshot<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Snapshot) -> T + Send + 'static,
        then: impl FnOnce(&mut Server, Outcome<T>) + Send + 'static,
    ) {
        let (context, sequels) = (self.context.clone(), self.sequels.clone());
        self.host.with_snapshot(move |db| {
            let outcome = attempt(move || work(&Snapshot { db, context }));
            let _ = sequels.send(Box::new(|server| then(server, outcome)));
        });
    }

    pub(super) fn with_context<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Context) -> T + Send + 'static,
        then: impl FnOnce(&mut Server, Outcome<T>) + Send + 'static,
    ) {
        let (context, sequels) = (self.context.clone(), self.sequels.clone());
        self.host.spawn(move || {
            let outcome = attempt(move || work(&context));
            let _ = sequels.send(Box::new(|server| then(server, outcome)));
        });
    }
}

/// A job that waited for another's query shares its fate, but is only tried again: if the query panics, it will then
/// do so for this job too.
fn attempt<T>(work: impl FnOnce() -> T) -> Outcome<T> {
    catch_unwind(AssertUnwindSafe(work)).map_or_else(
        |panic| {
            if panic.is::<Cancelled>() {
                return Outcome::Cancelled;
            }
            let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            Outcome::Panicked(text.unwrap_or("no message").to_owned())
        },
        Outcome::Done,
    )
}
