//! Ctrl+C and requests to end, which wait while files are written.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

use signal_hook::{consts, flag, low_level};

#[cfg(unix)]
const SIGNALS: &[i32] = &[consts::SIGINT, consts::SIGTERM, consts::SIGHUP, consts::SIGQUIT];
#[cfg(windows)]
const SIGNALS: &[i32] = &[consts::SIGINT, consts::SIGTERM, consts::SIGBREAK];

#[derive(Default)]
struct Flags {
    ends_at_once: Arc<AtomicBool>,
    stop: Arc<AtomicBool>,
    signal: Arc<AtomicUsize>,
}

static FLAGS: LazyLock<Flags> = LazyLock::new(Flags::default);

/// Call it once. A signal during `write` sets the flag that it is given, and ends the program in [`pass_on`].
pub(crate) fn hold<R>(write: impl FnOnce(&AtomicBool) -> R) -> R {
    // If a handler cannot be set, the journal still covers the write.
    for &signal in SIGNALS {
        let _ = flag::register_conditional_default(signal, FLAGS.ends_at_once.clone());
        let _ = flag::register_usize(signal, FLAGS.signal.clone(), signal as usize);
        let _ = flag::register(signal, FLAGS.stop.clone());
    }
    // A file that passes `ulimit -f` then fails to be written, as on a full disk.
    #[cfg(unix)]
    let _ = flag::register(consts::SIGXFSZ, Arc::default());
    let result = write(&FLAGS.stop);
    FLAGS.ends_at_once.store(true, Ordering::SeqCst);
    result
}

/// Ends the program as the signal that was held would have, so that a shell stops its script too.
pub(crate) fn pass_on() {
    if let signal @ 1.. = FLAGS.signal.load(Ordering::SeqCst) {
        let _ = low_level::emulate_default_handler(signal as i32);
    }
}
