//! `--custom-rules`

use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use pwsh_custom_rules::{Outcome, Runner};
use pwsh_lint::{Document, Finding};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Script;
use crate::{Status, terminal};

/// Each takes a second to start, and a hundred megabytes.
const MOST_PROCESSES: usize = 4;
const SCRIPTS_FOR_A_PROCESS: usize = 8;

/// What the custom rules found in one script.
pub(super) struct Custom {
    pub(super) findings: Vec<Finding>,
    /// Whether they ran, and none failed anywhere.
    pub(super) is_complete: bool,
}

/// One result for each script. Failures are printed, each rule's first only.
pub(super) fn run(scripts: &[Script<'_>], status: &mut Status) -> Vec<Custom> {
    let key = |script: &Script<'_>| Arc::as_ptr(script.linter.settings()).addr();
    let due = |it: &Script<'_>| it.linter.has_custom_rules() && !pwsh_vfs::is_help_file(&it.input.path);
    let mut runners = FxHashMap::default();
    for script in scripts.iter().filter(|it| due(it)) {
        runners.entry(key(script)).or_insert_with(|| Runner::new(script.linter, Path::new(".")));
    }
    let (results, next): (Vec<OnceLock<Result<Outcome, String>>>, _) =
        (scripts.iter().map(|_| OnceLock::new()).collect(), AtomicUsize::new(0));
    let work = || {
        let take = || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|it| *it < scripts.len());
        for (script, result) in std::iter::from_fn(take).map(|it| (&scripts[it], &results[it])).filter(|it| due(it.0)) {
            let tree = pwsh_syntax::parse_shared(script.text.clone());
            let document = Document { tree: &tree, path: &script.input.path, encoding: None, workspace: None };
            let _ = result.set(runners[&key(script)].check(script.linter, document));
        }
    };
    let wanted = scripts.iter().filter(|it| due(it)).count().div_ceil(SCRIPTS_FOR_A_PROCESS);
    let threads = wanted.min(MOST_PROCESSES).min(std::thread::available_parallelism().map_or(1, usize::from));
    std::thread::scope(|scope| (0..threads).for_each(|_| _ = scope.spawn(work)));

    let outcomes: Vec<_> = results.into_iter().map(OnceLock::into_inner).collect();
    let mut said = FxHashSet::default();
    for outcome in outcomes.iter().flatten() {
        match outcome {
            Ok(outcome) => outcome
                .failures
                .iter()
                .filter(|(key, _)| said.insert(key.clone()))
                .for_each(|(_, message)| terminal::warning(terminal::one_line(message))),
            Err(message) if said.insert(message.clone()) => *status = terminal::error(message),
            Err(_) => {}
        }
    }
    let custom = |it: Option<Result<Outcome, _>>| Custom {
        is_complete: it.is_some() && said.is_empty(),
        findings: it.and_then(Result::ok).unwrap_or_default().findings,
    };
    outcomes.into_iter().map(custom).collect()
}
