//! Repeated timings, and their percentiles.

use std::fmt;
use std::time::Instant;

use anyhow::Result;

/// In milliseconds.
#[derive(Clone, Copy)]
pub(crate) struct Latency {
    pub(crate) p50: f64,
    pub(crate) p95: f64,
}

impl Latency {
    pub(crate) fn measure(rounds: usize, mut work: impl FnMut() -> Result<()>) -> Result<Latency> {
        let mut times = Vec::with_capacity(rounds);
        for _ in 0..rounds {
            let start = Instant::now();
            work()?;
            times.push(start.elapsed().as_secs_f64() * 1000.0);
        }
        times.sort_by(f64::total_cmp);
        let percentile = |share: usize| times[(rounds * share).div_ceil(100) - 1];
        Ok(Latency { p50: percentile(50), p95: percentile(95) })
    }
}

impl fmt::Display for Latency {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "p50 {:8.3} ms   p95 {:8.3} ms", self.p50, self.p95)
    }
}
