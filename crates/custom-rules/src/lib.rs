//! A team's own script rules, run in plain PowerShell. This is the only analysis that runs code, so a caller needs the
//! user's own word for it: see [`Linter::has_custom_rules`].

mod process;

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crossbeam_channel::RecvTimeoutError;
use pwsh_lint::{Document, Finding, Linter, Severity, TextEdit};
use pwsh_syntax::{LineColumn, LineIndex, Unit};
use serde_json::{Value, json};

use crate::process::{Event, Process, Record};

/// The seconds that one rule may take for one script.
const LIMIT_VARIABLE: &str = "PWSH_ANALYZER_RULE_SECONDS";
const LIMIT: u32 = 30;
const LIMIT_TO_START: Duration = Duration::from_secs(60);

/// The rules of one settings file. Each thread that calls [`check`](Self::check) at the same time gets a process of its
/// own, which lives until this is dropped.
pub struct Runner {
    start: Value,
    limit: Duration,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    idle: Vec<Worker>,
    /// The rules that have hung or ended their process. Each would do so again.
    given_up: BTreeSet<usize>,
    failed_to_start: Option<String>,
}

struct Worker {
    process: Process,
    rules: Vec<String>,
}

#[derive(Default)]
pub struct Outcome {
    /// Not yet [admitted](Linter::admit).
    pub findings: Vec<Finding>,
    /// Each rule that failed, with a message that names it.
    pub failures: Vec<(String, String)>,
}

impl Runner {
    /// It starts nothing yet. A relative `CustomRulePath` starts at `folder`, or else at the settings file.
    pub fn new(linter: &Linter, folder: &Path) -> Self {
        let lint = &linter.settings().lint;
        let beside = lint.path.as_deref().map(|it| pwsh_vfs::normalize(it).with_file_name(""));
        let folders: Vec<PathBuf> = [pwsh_vfs::normalize(folder)].into_iter().chain(beside).collect();
        let start = json!({
            "types": include_str!("../runner/Types.cs"),
            "paths": lint.custom_rule_paths,
            "recurse": lint.recurse_custom_rule_paths,
            "folders": folders.iter().map(|it| it.to_string_lossy()).collect::<Vec<_>>(),
        });
        let seconds = std::env::var(LIMIT_VARIABLE).ok().and_then(|it| it.parse().ok()).unwrap_or(LIMIT);
        Self { start, limit: Duration::from_secs(seconds.into()), state: Mutex::default() }
    }

    /// Fails if the rules cannot be loaded. A rule that throws or hangs costs only its own findings.
    pub fn check(&self, linter: &Linter, document: Document<'_>) -> Result<Outcome, String> {
        let (mut outcome, mut next) = (Outcome::default(), 0);
        loop {
            let worker = self.worker()?;
            match self.run(&worker, linter, document, next, &mut outcome)? {
                Some(stuck) => next = stuck + 1,
                None => {
                    self.state().idle.push(worker);
                    return Ok(outcome);
                }
            }
        }
    }

    /// Runs the rules from `first` on. Gives the one after which the process is of no more use, if any.
    fn run(
        &self,
        worker: &Worker,
        linter: &Linter,
        document: Document<'_>,
        first: usize,
        outcome: &mut Outcome,
    ) -> Result<Option<usize>, String> {
        let is_due = |it: &usize| linter.includes_custom(&worker.rules[*it]) && !self.state().given_up.contains(it);
        let due: Vec<usize> = (first..worker.rules.len()).filter(is_due).collect();
        if due.is_empty() {
            return Ok(None);
        }
        let (text, shown) = (document.tree.text(), document.path.display());
        let (path, lines) = (pwsh_vfs::normalize(document.path), LineIndex::new(text));
        worker.process.send(&json!({ "path": path.to_string_lossy(), "text": format!("#{text}"), "rules": due }));
        if !matches!(worker.process.receive(Instant::now() + LIMIT_TO_START), Ok(Event::Done)) {
            return Err(format!("{shown}: PowerShell could not read it, so no custom rule has run on it"));
        }
        for index in due {
            let (name, deadline) = (&worker.rules[index], Instant::now() + self.limit);
            let mut fail =
                |what: &str| outcome.failures.push((name.clone(), format!("{shown}: the custom rule {name} {what}")));
            let cause = loop {
                match worker.process.receive(deadline) {
                    Ok(Event::Finding(record)) => outcome.findings.push(finding(&record, name, text, &lines)),
                    Ok(Event::Error { message }) => fail(&format!("failed: {message}")),
                    Ok(Event::Done | Event::Ready { .. }) => break None,
                    Err(RecvTimeoutError::Timeout) => {
                        break Some(format!("took more than {} s ({LIMIT_VARIABLE})", self.limit.as_secs()));
                    }
                    Err(RecvTimeoutError::Disconnected) => break Some("ended PowerShell".to_owned()),
                }
            };
            if let Some(cause) = cause {
                fail(&format!("{cause}, and is not run again"));
                self.state().given_up.insert(index);
                return Ok(Some(index));
            }
        }
        Ok(None)
    }

    fn worker(&self) -> Result<Worker, String> {
        let mut state = self.state();
        if let Some(worker) = state.idle.pop() {
            return Ok(worker);
        } else if let Some(cause) = &state.failed_to_start {
            return Err(cause.clone());
        }
        drop(state);
        let started = Process::start().and_then(|process| {
            process.send(&self.start);
            match process.receive(Instant::now() + LIMIT_TO_START) {
                Ok(Event::Ready { rules }) if rules.is_empty() => {
                    Err("`CustomRulePath` holds no rule: name a .psm1 file, or a folder with a module of its own name"
                        .to_owned())
                }
                Ok(Event::Ready { rules }) => Ok(Worker { process, rules }),
                Ok(Event::Error { message }) => Err(message),
                _ => Err("PowerShell ended or hung while it imported the rules of `CustomRulePath`".to_owned()),
            }
        });
        started.inspect_err(|it| self.state().failed_to_start = Some(it.clone()))
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn finding(record: &Record, function: &str, text: &str, lines: &LineIndex) -> Finding {
    let offset = |line: i64, column: i64| {
        let position =
            LineColumn { line: u32::try_from(line - 1).ok()?, column: u32::try_from(column - 1).unwrap_or(0) };
        lines.offset(text, position, Unit::Utf16).map(usize::from)
    };
    let range = |[line, column, end_line, end_column]: [i64; 4]| -> Option<Range<usize>> {
        let start = offset(line, column)?;
        Some(start..offset(end_line, end_column).unwrap_or(start).max(start))
    };
    let numbered = || Severity::ALL.get(record.severity.parse::<usize>().ok()?).copied();
    let severity = Severity::from_name(&record.severity).or_else(numbered).unwrap_or(Severity::Warning);
    let correction = record.replaced.and_then(range).map(|range| TextEdit { range, text: record.replacement.clone() });
    let rule = if record.rule.is_empty() { function } else { &record.rule };
    Finding::custom(
        rule,
        severity,
        record.place.and_then(range).unwrap_or(0..0),
        record.message.trim(),
        &record.id,
        correction,
    )
}
