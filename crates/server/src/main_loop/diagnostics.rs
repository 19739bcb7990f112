//! When the diagnostics of open documents are worked out and published.
//!
//! Those of the document that changed follow at once. The others' can depend on it, and follow when typing pauses.
//! So do those of custom rules, which nothing waits for.

use std::sync::Arc;
use std::time::{Duration, Instant};

use lsp_types::notification::PublishDiagnostics;
use lsp_types::{Diagnostic, PublishDiagnosticsParams};
use pwsh_lint::Finding;
use pwsh_vfs::PathKey;
use rustc_hash::FxHashMap;

use super::Server;
use super::jobs::Outcome;
use crate::documents::Document;
use crate::handlers;
use crate::routes::Needs;

const PAUSE: Duration = Duration::from_millis(200);

#[derive(Default)]
struct State {
    is_stale: bool,
    is_running: bool,
    published: Option<Vec<Diagnostic>>,
    /// What custom rules have found in the present text, once they have been asked.
    custom: Option<Arc<[Finding]>>,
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
        (state.is_stale, state.published, state.custom) = (true, None, None);
    }

    pub(super) fn all_may_have_changed(&mut self) {
        self.due = Some(Instant::now() + PAUSE);
    }
}

impl Server {
    pub(super) fn start_diagnostics(&mut self, now: Instant) {
        if self.diagnostics.due.take_if(|it| *it <= now).is_some() {
            self.diagnostics.states.values_mut().for_each(|it| it.is_stale = true);
            self.follow_new_loads();
            self.ask_custom_rules();
        }
        if self.is_shut_down || !self.loading.allows(Needs::Anything) {
            return;
        }
        let ready = self.diagnostics.states.iter_mut().filter(|it| it.1.is_stale && !it.1.is_running);
        let ready = ready.filter_map(|(key, state)| {
            let document = self.context.documents.get(key)?.clone();
            (state.is_stale, state.is_running) = (false, true);
            Some((key.clone(), document, state.custom.clone().unwrap_or_default()))
        });
        // With a part of the workspace, a variable that another file reads would look unused.
        let with_lints = self.loading.is_complete();
        for (key, document, custom) in ready.collect::<Vec<_>>() {
            let uri = document.uri.clone();
            self.with_snapshot(
                move |snapshot| handlers::diagnostics::of(snapshot, &uri, with_lints, &custom),
                move |server, outcome| server.finish_diagnostics(&key, &document, outcome),
            );
        }
    }

    fn ask_custom_rules(&mut self) {
        for (key, state) in
            self.diagnostics.states.iter_mut().filter(|it| self.limits.custom_rules && it.1.custom.is_none())
        {
            let Some(document) = self.context.documents.get(key).cloned() else { continue };
            let (key, sequels, asked) = (key.clone(), self.sequels.clone(), document.clone());
            state.custom = Some(Arc::default());
            self.custom_rules.ask(self.context.clone(), document, move |findings| {
                let _ = sequels.send(Box::new(move |server: &mut Server| {
                    let is_current = server.context.documents.get(&key).is_some_and(|it| Arc::ptr_eq(it, &asked));
                    if let Some(state) = server.diagnostics.states.get_mut(&key).filter(|_| is_current) {
                        (state.is_stale, state.custom) = (true, Some(findings.into()));
                    }
                }));
            });
        }
    }

    fn finish_diagnostics(&mut self, key: &PathKey, document: &Arc<Document>, outcome: Outcome<Vec<Diagnostic>>) {
        let Some(state) = self.diagnostics.states.get_mut(key) else { return };
        state.is_running = false;
        if !self.context.documents.get(key).is_some_and(|it| Arc::ptr_eq(it, document)) {
            return;
        }
        let diagnostics = match outcome {
            Outcome::Done(diagnostics) => diagnostics,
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
