//! What was measured, and its Markdown.

use std::fmt;

use super::latency::Latency;

#[derive(Clone, Copy)]
pub(super) enum Figure {
    Milliseconds(f64),
    Latency(Latency),
    Amount(f64, &'static str),
}

impl Figure {
    /// Of a latency, the 95th percentile.
    pub(super) fn value(self) -> f64 {
        match self {
            Self::Milliseconds(value) | Self::Amount(value, _) => value,
            Self::Latency(it) => it.p95,
        }
    }
}

/// With no more digits than a measurement has.
pub(super) fn rounded(value: f64) -> String {
    let decimals = [10.0, 1.0, 0.1].iter().take_while(|&&it| value.abs() < it).count();
    format!("{value:.decimals$}")
}

impl fmt::Display for Figure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Milliseconds(value) => write!(f, "{} ms", rounded(value)),
            Self::Latency(Latency { p50, p95 }) => write!(f, "{} / {} ms", rounded(p50), rounded(p95)),
            Self::Amount(value, unit) if value.fract() == 0.0 => write!(f, "{value} {unit}"),
            Self::Amount(value, unit) => write!(f, "{} {unit}", rounded(value)),
        }
    }
}

/// The figures of one workspace.
pub(super) struct Column {
    pub(super) title: String,
    pub(super) figures: Vec<(String, Figure)>,
}

impl Column {
    pub(super) fn new(title: String) -> Self {
        eprintln!("{title}");
        Self { title, figures: Vec::new() }
    }

    pub(super) fn add(&mut self, name: impl Into<String>, figure: Figure) {
        let name = name.into();
        eprintln!("  {name:56}{figure}");
        self.figures.push((name, figure));
    }

    pub(super) fn get(&self, name: &str) -> Option<Figure> {
        self.figures.iter().find(|it| it.0 == name).map(|it| it.1)
    }
}

/// The first column names the rows.
pub(super) struct Table {
    pub(super) title: &'static str,
    pub(super) columns: Vec<Column>,
    /// Whether to divide the last column by the one before it.
    pub(super) shows_growth: bool,
}

impl Table {
    pub(super) fn new(title: &'static str, columns: Vec<Column>) -> Self {
        Self { title, columns, shows_growth: false }
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let titles: Vec<_> =
            self.columns.iter().map(|it| &*it.title).chain(self.shows_growth.then_some("growth")).collect();
        writeln!(f, "### {}\n\n| | {} |\n|---|{}", self.title, titles.join(" | "), "--:|".repeat(titles.len()))?;
        for (name, _) in self.columns.iter().take(1).flat_map(|it| &it.figures) {
            let figures: Vec<_> = self.columns.iter().map(|it| it.get(name)).collect();
            let mut cells: Vec<_> = figures.iter().map(|it| it.map(|it| it.to_string()).unwrap_or_default()).collect();
            if let (true, [.., Some(small), Some(large)]) = (self.shows_growth, &figures[..]) {
                cells.push(format!("{:.1}×", large.value() / small.value()));
            }
            writeln!(f, "| {name} | {} |", cells.join(" | "))?;
        }
        Ok(())
    }
}
