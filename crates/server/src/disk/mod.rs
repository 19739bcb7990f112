//! The thread that keeps the workspace's files in step with the disk. The main loop tells it where to look, and hears
//! what has changed.

mod scan;

use std::path::PathBuf;
use std::thread;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender, select};
use pwsh_db::FileUpdate;
use pwsh_project::{Loads, Root};
use pwsh_vfs::{Notice, Watcher};

pub(crate) use self::scan::Scanner;
use crate::Limits;

/// A save or a checkout is many notices. They are gathered until they pause, but not for ever.
const PAUSE: Duration = Duration::from_millis(15);
const LONGEST_GATHERING: Duration = Duration::from_millis(200);
const LONGEST_FLUSH: Duration = Duration::from_millis(500);

pub(crate) enum Order {
    SetRoots(Vec<Root>),
    SetLoads(Loads),
    Look(Vec<PathBuf>),
    /// Reports all that was noticed so far, and looks again at what cannot be watched.
    CatchUp,
    /// Also reports the changes whose notices are still on their way, or never come.
    MakeSure,
}

#[derive(Default)]
pub(crate) struct Report {
    /// How many orders have been carried out, since the start.
    pub(crate) orders_done: u64,
    pub(crate) files: Vec<FileUpdate>,
    pub(crate) settings_changed: bool,
    /// Why some scripts may be missing.
    pub(crate) gaps: Vec<String>,
    pub(crate) module_paths: Vec<PathBuf>,
    pub(crate) warnings: Vec<String>,
}

/// Dropping it ends the thread.
pub(crate) struct Disk {
    orders: Sender<Order>,
    orders_given: u64,
    pub(crate) reports: Receiver<Report>,
}

impl Disk {
    pub(crate) fn start(limits: Limits) -> Disk {
        let (orders, to_do) = crossbeam_channel::unbounded();
        let (report, reports) = crossbeam_channel::unbounded();
        thread::spawn(move || {
            let (notice, notices) = crossbeam_channel::unbounded();
            // It outlives a watcher that failed to start, whose channel would otherwise read as closed.
            let _open = notice.clone();
            let watcher = Watcher::new(move |it| drop(notice.send(it)));
            run(Scanner::new(watcher, limits), &to_do, &notices, &report);
        });
        Disk { orders, orders_given: 0, reports }
    }

    /// Gives the `orders_done` of the report that will answer it.
    pub(crate) fn order(&mut self, order: Order) -> u64 {
        let _ = self.orders.send(order);
        self.orders_given += 1;
        self.orders_given
    }
}

fn run(mut scanner: Scanner, orders: &Receiver<Order>, notices: &Receiver<Notice>, reports: &Sender<Report>) {
    let mut orders_done = 0;
    loop {
        let mut first = None;
        select! {
            recv(orders) -> order => match order {
                Ok(order) => first = Some(order),
                Err(_) => return,
            },
            recv(notices) -> notice => {
                let start = Instant::now();
                let more = || if orders.is_empty() && start.elapsed() < LONGEST_GATHERING { notices.recv_timeout(PAUSE).ok() } else { None };
                notice.into_iter().chain(std::iter::from_fn(more)).for_each(|it| scanner.notice(it));
            }
        }
        let before = orders_done;
        for order in first.into_iter().chain(orders.try_iter()) {
            if matches!(order, Order::MakeSure) {
                scanner.flush(|| notices.recv_timeout(LONGEST_FLUSH).ok());
            }
            scanner.order(order);
            orders_done += 1;
        }
        notices.try_iter().take(notices.len()).for_each(|it| scanner.notice(it));
        let report = Report { orders_done, ..scanner.scan() };
        if orders_done > before || report.settings_changed || !report.files.is_empty() || !report.warnings.is_empty() {
            let _ = reports.send(report);
        }
    }
}
