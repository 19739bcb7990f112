//! When the diagnostics of open documents are worked out and published.
//!
//! Those of the document that changed follow at once. The others' can depend on it, and follow when typing pauses.
//! So do those of custom rules, which nothing waits for, and of a very large document those far from the change.

use std::sync::Arc;
use std::time::{Duration, Instant};

use lsp_types::notification::PublishDiagnostics;
use lsp_types::{Diagnostic, PublishDiagnosticsParams};
use pwsh_vfs::PathKey;
use rustc_hash::FxHashMap;

use super::Server;
use super::jobs::Outcome;
use crate::config::Config;
use crate::documents::Document;
use crate::handlers::diagnostics::{self, Report};
use crate::interim::Settled;
use crate::routes::Needs;

const PAUSE: Duration = Duration::from_millis(200);

#[derive(Default)]
struct State {
    is_stale: bool,
    is_running: bool,
    /// It has changed, and no pause has come since.
    is_typed_in: bool,
    settled: Option<Arc<Settled>>,
    published: Option<Vec<Diagnostic>>,
    /// The settings under which custom rules have been asked about the present text.
    asked_under: Option<Arc<Config>>,
}

#[derive(Default)]
pub(super) struct Diagnostics {
    states: FxHashMap<PathKey, State>,
    /// When all become stale.
    pub(super) due: Option<Instant>,
}

impl Diagnostics {
    pub(super) fn document_changed(&mut self, key: PathKey) {
        let state = self.states.entry(key).or_default();
        (state.is_stale, state.published, state.asked_under) = (true, None, None);
        state.is_typed_in = true;
    }

    pub(super) fn all_may_have_changed(&mut self) {
        self.due = Some(Instant::now() + PAUSE);
    }
}

impl Server {
    pub(super) fn start_diagnostics(&mut self, now: Instant) {
        if self.diagnostics.due.take_if(|it| *it <= now).is_some() {
            self.diagnostics.states.values_mut().for_each(|it| (it.is_stale, it.is_typed_in) = (true, false));
            self.follow_new_loads();
            self.ask_custom_rules();
        }
        if self.is_shut_down || !self.loading.allows(Needs::Anything) {
            return;
        }
        let ready = self.diagnostics.states.iter_mut().filter(|(_, state)| state.is_stale && !state.is_running);
        let ready = ready.filter_map(|(key, state)| {
            let document = self.context.documents.get(key)?.clone();
            (state.is_stale, state.is_running) = (false, true);
            Some((key.clone(), document, state.settled.clone().filter(|_| state.is_typed_in)))
        });
        // With a part of the workspace, a variable that another file reads would look unused.
        let with_lints = self.loading.is_complete();
        for (key, document, settled) in ready.collect::<Vec<_>>() {
            let uri = document.uri.clone();
            self.with_snapshot(
                move |snapshot| diagnostics::of(snapshot, &uri, with_lints, settled),
                move |server, outcome| server.finish_diagnostics(&key, &document, outcome),
            );
        }
    }

    fn ask_custom_rules(&mut self) {
        let config = &self.context.config;
        for (key, state) in self.diagnostics.states.iter_mut().filter(|_| self.limits.custom_rules) {
            let Some(document) = self.context.documents.get(key).cloned() else { continue };
            if state.asked_under.replace(config.clone()).is_some_and(|it| Arc::ptr_eq(&it, config)) {
                continue;
            }
            let (key, sequels) = (key.clone(), self.sequels.clone());
            self.custom_rules.ask(self.context.clone(), document, move || {
                let _ = sequels.send(Box::new(move |server: &mut Server| {
                    server.diagnostics.states.entry(key).and_modify(|it| it.is_stale = true);
                }));
            });
        }
    }

    fn finish_diagnostics(&mut self, key: &PathKey, document: &Arc<Document>, outcome: Outcome<Report>) {
        let Some(state) = self.diagnostics.states.get_mut(key) else { return };
        state.is_running = false;
        if let Outcome::Done(report) = &outcome {
            state.settled.clone_from(&report.settled);
        }
        if !self.context.documents.get(key).is_some_and(|it| Arc::ptr_eq(it, document)) {
            return;
        }
        let diagnostics = match outcome {
            Outcome::Done(report) => report.diagnostics,
            Outcome::Cancelled => return state.is_stale = true,
            Outcome::Panicked(text) => {
                self.context.warn_once(format!(
                    "{} was not checked, for a fault in pwsh-analyzer: {text}",
                    document.path.display()
                ));
                Vec::new()
            }
        };
        if state.published.as_ref() != Some(&diagnostics) {
            state.published = Some(diagnostics.clone());
            let (uri, version) = (document.uri.clone(), Some(document.version));
            self.context.client.notify::<PublishDiagnostics>(PublishDiagnosticsParams { uri, diagnostics, version });
        }
    }

    pub(super) fn clear_diagnostics(&mut self, key: &PathKey, document: &Document) {
        self.diagnostics.states.remove(key);
        let params = PublishDiagnosticsParams { uri: document.uri.clone(), diagnostics: Vec::new(), version: None };
        self.context.client.notify::<PublishDiagnostics>(params);
    }
}
