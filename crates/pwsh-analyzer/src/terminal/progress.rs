//! Work on many files, on all cores, with a progress bar once it has taken a while.

use std::io::IsTerminal;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;

const SHOWN_AFTER: Duration = Duration::from_millis(400);

/// The results are in the order of the items. `work` must print nothing. One item starts no thread.
pub(crate) fn map_with_progress<T: Sync, R: Send>(
    doing: &'static str,
    items: &[T],
    work: impl Fn(&T) -> R + Sync,
) -> Vec<R> {
    map_with_progress_on(doing, items, (), |(), item| work(item))
}

/// As [`map_with_progress`], with a clone of `state`, such as a database, for each thread.
pub(crate) fn map_with_progress_on<T: Sync, S: Clone + Send, R: Send>(
    doing: &'static str,
    items: &[T],
    state: S,
    work: impl Fn(&S, &T) -> R + Sync,
) -> Vec<R> {
    if items.len() < 2 {
        return items.iter().map(|item| work(&state, item)).collect();
    }
    let (start, done, bar) = (Instant::now(), AtomicU64::new(0), OnceLock::new());
    let is_watched = std::io::stderr().is_terminal();
    let step = |state: &mut S, item| {
        let result = work(state, item);
        let done = done.fetch_add(1, Ordering::Relaxed) + 1;
        if is_watched && start.elapsed() > SHOWN_AFTER {
            bar.get_or_init(|| new_bar(doing, items.len())).set_position(done);
        }
        result
    };
    // Files differ a thousandfold in size, so no thread is given a long run of them.
    let results = items.par_iter().with_max_len(4).map_with(state, step).collect();
    bar.get().inspect(|it| it.finish_and_clear());
    results
}

fn new_bar(doing: &'static str, files: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg} [{bar:30}] {pos}/{len} files").expect("the template is valid");
    ProgressBar::new(files as u64).with_style(style.progress_chars("=> ")).with_message(doing)
}
