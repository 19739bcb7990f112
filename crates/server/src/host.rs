//! The thread that owns the database, and the pool that works on its snapshots.
//!
//! A write cancels the running queries and then waits for their snapshots to go. It does so here, not in the main loop.

use std::path::PathBuf;
use std::sync::Arc;
use std::thread;

use crossbeam_channel::{Receiver, Sender};
use pwsh_db::{Content, Database, FileRole, FileUpdate};
use pwsh_modules::Installed;
use pwsh_vfs::PathKey;
use rustc_hash::FxHashMap;

use crate::config::Config;
use crate::findings::{self, Rules};

const STACK: usize = 16 << 20;
/// Even on one core, a long request must leave room for a short one.
const WORKERS: std::ops::RangeInclusive<usize> = 4..=16;

type Job = Box<dyn FnOnce() + Send>;

enum Order {
    Disk(Vec<FileUpdate>),
    /// With no text, it was closed.
    Buffer(PathBuf, Option<Arc<str>>),
    Settings(Arc<Config>),
    Installed(Arc<Installed>),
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

    pub(crate) fn set_saved(&self, files: Vec<FileUpdate>) {
        let _ = self.orders.send(Order::Disk(files));
    }

    pub(crate) fn set_buffer(&self, path: PathBuf, text: Option<Arc<str>>) {
        let _ = self.orders.send(Order::Buffer(path, text));
    }

    pub(crate) fn set_settings(&self, config: Arc<Config>) {
        let _ = self.orders.send(Order::Settings(config));
    }

    pub(crate) fn set_installed(&self, installed: Arc<Installed>) {
        let _ = self.orders.send(Order::Installed(installed));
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
    let mut store = Store::default();
    for order in orders {
        match order {
            Order::Disk(files) => store.set_saved(files),
            Order::Buffer(path, Some(text)) => store.set_buffer(path, text),
            Order::Buffer(path, None) => store.close(path),
            Order::Settings(config) => {
                store.config = Some(config);
                store.set_rules();
            }
            Order::Installed(installed) => store.db.set_installed(installed),
            Order::Run(job) => {
                let snapshot = store.db.clone();
                let _ = pool.send(Box::new(move || job(snapshot)));
            }
        }
    }
}

/// A buffer hides what is saved at its path, until it is closed.
#[derive(Default)]
struct Store {
    db: Database,
    saved: FxHashMap<PathKey, FileUpdate>,
    open: FxHashMap<PathKey, (PathBuf, Arc<str>)>,
    config: Option<Arc<Config>>,
}

impl Store {
    fn set_saved(&mut self, mut files: Vec<FileUpdate>) {
        for file in &mut files {
            let key = PathKey::new(&file.path);
            match file.content {
                Content::Removed => self.saved.remove(&key),
                _ => self.saved.insert(key.clone(), file.clone()),
            };
            self.buffer(&key).into_iter().for_each(|it| *file = it);
        }
        self.db.update(files);
    }

    fn buffer(&self, key: &PathKey) -> Option<FileUpdate> {
        let (path, text) = self.open.get(key)?.clone();
        let is_own = self.saved.get(key).is_none_or(|it| it.role == FileRole::Own);
        let role = if is_own { FileRole::Own } else { FileRole::Excluded };
        Some(FileUpdate { path, role, content: Content::Open(text) })
    }

    fn set_buffer(&mut self, path: PathBuf, text: Arc<str>) {
        let key = PathKey::new(&path);
        let is_new = self.open.insert(key.clone(), (path, text)).is_none();
        self.db.update(self.buffer(&key));
        if is_new {
            self.set_rules();
        }
    }

    fn close(&mut self, path: PathBuf) {
        let key = PathKey::new(&path);
        self.open.remove(&key);
        let removed = FileUpdate { path, role: FileRole::Own, content: Content::Removed };
        self.db.update([self.saved.get(&key).cloned().unwrap_or(removed)]);
        self.set_rules();
    }

    /// Settings files are read here, and never in a query.
    fn set_rules(&mut self) {
        let Some(config) = &self.config else { return };
        let rules = self.open.values().filter_map(|(path, _)| Some((self.db.file(path)?, Rules::find(config, path))));
        let rules = rules.collect();
        findings::set_rules(&mut self.db, rules);
    }
}
