//! Takes turns at each process. A PowerShell host serves one client, and never answers another that comes meanwhile.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError, Weak};

use tokio::sync::OwnedMutexGuard;

#[derive(Default)]
pub(crate) struct Turns(Mutex<HashMap<u32, Weak<Host>>>);

#[derive(Default)]
struct Host {
    attached: AtomicBool,
    query: Arc<tokio::sync::Mutex<()>>,
}

/// The right to query a process, until it is dropped.
pub(crate) struct QueryTurn {
    _running: OwnedMutexGuard<()>,
    _host: Arc<Host>,
}

/// The right to be attached to a process, until it is dropped.
pub(crate) struct Claim(Arc<Host>);

impl Turns {
    fn host(&self, process_id: u32) -> Arc<Host> {
        let mut hosts = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        hosts.retain(|_, host| host.strong_count() > 0);
        let host = hosts.get(&process_id).and_then(Weak::upgrade).unwrap_or_default();
        hosts.insert(process_id, Arc::downgrade(&host));
        host
    }

    /// Waits for earlier queries. `None` if a session has claimed the process.
    pub(crate) async fn query(&self, process_id: u32) -> Option<QueryTurn> {
        let host = self.host(process_id);
        if host.attached.load(Ordering::SeqCst) {
            return None;
        }
        let running = host.query.clone().lock_owned().await;
        (!host.attached.load(Ordering::SeqCst)).then_some(QueryTurn { _running: running, _host: host })
    }

    /// `None` if another session has claimed the process.
    pub(crate) fn claim(&self, process_id: u32) -> Option<Claim> {
        let host = self.host(process_id);
        if host.attached.swap(true, Ordering::SeqCst) { None } else { Some(Claim(host)) }
    }
}

impl Claim {
    /// Waits for a query that was running when the claim was made.
    pub(crate) fn turn(&self) -> impl Future<Output = ()> + use<> {
        let query = self.0.query.clone();
        async move { drop(query.lock().await) }
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        self.0.attached.store(false, Ordering::SeqCst);
    }
}
