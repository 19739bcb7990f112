//! The thread that owns the database, and the pool that works on its snapshots.
//!
//! A write cancels the running queries and then waits for their snapshots to go. It does so here, not in the main loop.

use std::path::PathBuf;
use std::sync::Arc;
use std::thread;

use crossbeam_channel::{Receiver, Sender};
use pwsh_db::{Content, Database};
use pwsh_vfs::PathKey;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::config::Config;
use crate::findings;

const STACK: usize = 16 << 20;
/// Even on one core, a long request must leave room for a short one.
const WORKERS: std::ops::RangeInclusive<usize> = 4..=16;

type Job = Box<dyn FnOnce() + Send>;

enum Order {
    Disk(Vec<(PathBuf, Content)>),
    /// With no text, it was closed.
    Buffer(PathBuf, Option<Arc<str>>),
    Settings(Arc<Config>),
    Run(Box<dyn FnOnce(Database) + Send>),
}

/// Orders take effect in the order in which they were given. Dropping it ends the threads.
pub(crate) struct Host {
    orders: Sender<Order>,
    pool: Sender<Job>,
}

impl Host {
    pub(crate) fn start() -> Host {
        let (pool, jobs) = crossbeam_channel::unbounded::<Job>();
        let cores = thread::available_parallelism().map_or(1, usize::from);
        for _ in 0..cores.clamp(*WORKERS.start(), *WORKERS.end()) {
            let jobs = jobs.clone();
            let _ = thread::Builder::new().stack_size(STACK).spawn(move || jobs.iter().for_each(|job| job()));
        }
        let (orders, to_do) = crossbeam_channel::unbounded();
        let workers = pool.clone();
        thread::spawn(move || run(&to_do, &workers));
        Host { orders, pool }
    }

    pub(crate) fn set_saved(&self, files: Vec<(PathBuf, Content)>) {
        let _ = self.orders.send(Order::Disk(files));
    }

    pub(crate) fn set_buffer(&self, path: PathBuf, text: Option<Arc<str>>) {
        let _ = self.orders.send(Order::Buffer(path, text));
    }

    pub(crate) fn set_settings(&self, config: Arc<Config>) {
        let _ = self.orders.send(Order::Settings(config));
    }

    pub(crate) fn with_snapshot(&self, job: impl FnOnce(Database) + Send + 'static) {
        let _ = self.orders.send(Order::Run(Box::new(job)));
    }

    /// For work that needs no database, and so holds up no write.
    pub(crate) fn spawn(&self, job: impl FnOnce() + Send + 'static) {
        let _ = self.pool.send(Box::new(job));
    }
}

fn run(orders: &Receiver<Order>, pool: &Sender<Job>) {
    let mut db = Database::default();
    // A buffer hides what is saved at its path, until it is closed.
    let mut saved = FxHashMap::<PathKey, (PathBuf, Content)>::default();
    let mut open = FxHashSet::default();
    for order in orders {
        match order {
            Order::Disk(mut files) => {
                files.retain(|file| {
                    let key = PathKey::new(&file.0);
                    let is_hidden = open.contains(&key);
                    if matches!(file.1, Content::Removed) {
                        saved.remove(&key)
                    } else {
                        saved.insert(key, file.clone())
                    };
                    !is_hidden
                });
                db.apply(files);
            }
            Order::Buffer(path, Some(text)) => {
                open.insert(PathKey::new(&path));
                db.set(&path, Content::Open(text));
            }
            Order::Buffer(path, None) => {
                let key = PathKey::new(&path);
                open.remove(&key);
                db.apply([saved.get(&key).cloned().unwrap_or((path, Content::Removed))]);
            }
            Order::Settings(config) => findings::set_settings(&mut db, config),
            Order::Run(job) => {
                let snapshot = db.clone();
                let _ = pool.send(Box::new(move || job(snapshot)));
            }
        }
    }
}
