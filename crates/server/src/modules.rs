//! The thread that finds the installed modules. No request waits for it.

use std::path::PathBuf;
use std::sync::Arc;

use crossbeam_channel::Sender;
use pwsh_modules::{Folders, Installed};

use crate::Limits;

/// Each message makes it look again, with the folders of `module-paths`. Dropping the sender ends it.
pub(crate) fn start(limits: Limits, changed: impl Fn(Arc<Installed>) + Send + 'static) -> Sender<Vec<PathBuf>> {
    let (orders, to_do) = crossbeam_channel::unbounded();
    std::thread::spawn(move || {
        let mut known = Arc::new(Installed::default());
        while let Ok(first) = to_do.recv() {
            let project = to_do.try_iter().last().unwrap_or(first);
            let machine = if limits.machine_modules { Folders::of_this_machine() } else { Folders::default() };
            let mut take = |find: &dyn Fn(&Installed) -> Option<Installed>| {
                if let Some(found) = find(&known) {
                    known = Arc::new(found);
                    changed(known.clone());
                }
            };
            // What manifests list comes first, since the rest takes reading whole modules.
            take(&|it| it.find_again(Folders { project: Vec::clone(&project), ..machine.clone() }));
            take(&Installed::with_hidden_names);
            // The first look follows the loading of the workspace, which leaves much behind too.
            (limits.release_memory)();
        }
    });
    orders
}
