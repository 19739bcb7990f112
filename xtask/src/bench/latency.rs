//! Repeated timings, and their percentiles.

use std::time::{Duration, Instant};

use anyhow::Result;

/// In milliseconds.
#[derive(Clone, Copy)]
pub(crate) struct Latency {
    pub(crate) p50: f64,
    pub(crate) p95: f64,
}

impl Latency {
    /// Slow work gets fewer rounds, but at least five.
    pub(crate) fn measure(rounds: usize, mut work: impl FnMut() -> Result<()>) -> Result<Latency> {
        let (mut times, began) = (Vec::with_capacity(rounds), Instant::now());
        while times.len() < rounds && (times.len() < 5 || began.elapsed() < Duration::from_secs(4)) {
            let start = Instant::now();
            work()?;
            times.push(start.elapsed().as_secs_f64() * 1000.0);
        }
        Ok(Latency::of(times))
    }

    /// There must be one at least.
    pub(crate) fn of(mut times: Vec<f64>) -> Latency {
        times.sort_by(f64::total_cmp);
        let percentile = |share: usize| times[(times.len() * share).div_ceil(100) - 1];
        Latency { p50: percentile(50), p95: percentile(95) }
    }
}
