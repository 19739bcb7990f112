//! Keeping the workspace and its settings current, and knowing when they are.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Instant;

use lsp_types::notification::Progress;
use lsp_types::request::{
    CodeLensRefresh, InlayHintRefreshRequest, SemanticTokensRefresh, WorkDoneProgressCreate, WorkspaceConfiguration,
};
use lsp_types::{
    ConfigurationItem, ConfigurationParams, ProgressParams, ProgressParamsValue, ProgressToken, WorkDoneProgress,
    WorkDoneProgressBegin, WorkDoneProgressCreateParams, WorkDoneProgressEnd, WorkDoneProgressReport,
};
use pwsh_modules::Installed;
use pwsh_project::{Loads, Root};
use serde_json::Value;

use super::Server;
use super::jobs::Outcome;
use crate::config::{Config, SECTIONS};
use crate::context::{Context, Snapshot};
use crate::disk::{Order, Report};
use crate::routes::Needs;
use crate::uri;

#[derive(Default)]
pub(super) struct Loading {
    /// The last order to the disk that requests wait for, and the last one that was carried out.
    awaited: u64,
    done: u64,
    /// The last order that was given only for a request.
    for_a_request: u64,
    /// Until when the requests that can do with a part of the workspace wait for all of it.
    disk_patience: Option<Instant>,
    settings_patience: Option<Instant>,
    settings_asked: u32,
    is_initialized: bool,
    /// Since when folders are being read and indexed.
    since: Option<Instant>,
    progress: Option<ProgressToken>,
    /// Whether the client has been asked to create one, and has not answered yet.
    is_progress_asked: bool,
}

impl Loading {
    pub(super) fn is_complete(&self) -> bool {
        self.done >= self.awaited
    }

    pub(super) fn allows(&self, needs: Needs) -> bool {
        let has_settings = self.settings_patience.is_none();
        match needs {
            Needs::Document => true,
            Needs::Settings => has_settings,
            Needs::Anything => has_settings && self.disk_patience.is_none(),
            Needs::Workspace | Needs::Disk => has_settings && self.is_complete(),
        }
    }

    pub(super) fn next_deadline(&self) -> Option<Instant> {
        self.disk_patience.into_iter().chain(self.settings_patience).min()
    }

    pub(super) fn pass(&mut self, now: Instant) {
        self.disk_patience.take_if(|it| *it <= now);
        self.settings_patience.take_if(|it| *it <= now);
    }
}

impl Server {
    pub(super) fn did_initialize(&mut self) {
        self.loading.is_initialized = true;
        self.pull_settings();
        self.begin_progress();
        self.look_for_modules();
    }

    /// Not while the workspace loads, which needs the disk and the cores more.
    fn look_for_modules(&self) {
        if self.loading.since.is_none() {
            let _ = self.module_finder.send(self.module_paths.clone());
        }
    }

    pub(super) fn set_installed(&mut self, installed: Arc<Installed>) {
        self.host.set_installed(installed.clone());
        self.installed = installed;
        self.apply_settings();
        self.scripts_changed();
        self.refresh_lenses_and_hints();
    }

    pub(super) fn did_change_settings(&mut self, settings: Value) {
        if settings.is_object() {
            self.settings.pushed = settings;
            self.apply_settings();
        }
        self.pull_settings();
    }

    pub(super) fn pull_settings(&mut self) {
        if !self.context.abilities.configuration {
            return;
        }
        let scopes: Vec<_> = self.folders.iter().cloned().map(Some).chain([None]).collect();
        let items = scopes.iter().flat_map(|scope| {
            SECTIONS.map(|section| ConfigurationItem { scope_uri: scope.clone(), section: Some(section.to_owned()) })
        });
        self.loading.settings_patience = Some(Instant::now() + self.limits.patience);
        self.loading.settings_asked += 1;
        let (number, items) = (self.loading.settings_asked, items.collect());
        self.ask::<WorkspaceConfiguration>(ConfigurationParams { items }, move |server, answer| {
            if number == server.loading.settings_asked {
                let answers =
                    answer.as_ref().and_then(Value::as_array).map_or(&[][..], Vec::as_slice).chunks(SECTIONS.len());
                let sections = answers.map(|it| Value::from_iter(SECTIONS.into_iter().zip(it.iter().cloned())));
                server.settings.pulled = scopes.into_iter().zip(sections).collect();
                server.loading.settings_patience = None;
                server.apply_settings();
            }
        });
    }

    /// Also forgets what the settings files said.
    pub(super) fn apply_settings(&mut self) {
        self.context.config =
            Arc::new(Config::new(&self.folders, &self.settings, self.limits.custom_rules, self.installed.clone()));
        self.host.set_settings(self.context.config.clone());
        self.context.checked = Arc::default();
        for client in self.context.config.scopes().map(|it| &it.client) {
            client.errors.iter().chain(&client.warnings).for_each(|it| self.context.warn_once(it));
        }
        self.update_roots();
        self.diagnostics.all_may_have_changed();
    }

    /// An open script outside all folders brings in those beside it.
    pub(super) fn update_roots(&mut self) {
        let Context { config, documents, .. } = &self.context;
        let outside = documents.iter().filter(|(key, it)| config.folder(key).is_none() && !uri::is_made_up(&it.path));
        let outside = outside.filter(|(_, document)| config.installed_module(&document.path).is_none());
        let outside: BTreeSet<_> = outside.filter_map(|(_, document)| document.path.parent()).collect();
        let outside = outside.into_iter().map(|it| Root { is_shallow: true, ..Root::new(it) });
        let max_entries = Some(self.limits.entries);
        let scopes = config.folders.iter().map(|it| &it.scope);
        let folders = scopes.map(|it| Root { hidden: it.exclude.clone(), max_entries, ..Root::new(&it.path) });
        let roots: Vec<_> = folders.chain(outside).collect();
        if roots != self.roots {
            self.wait_for_disk(Order::SetRoots(roots.clone()));
            self.roots = roots;
            self.loading.since.get_or_insert_with(Instant::now);
            self.begin_progress();
        }
    }

    pub(super) fn follow(&mut self, loads: Loads) {
        if loads != *self.context.loads {
            self.context.loads = Arc::new(loads.clone());
            self.wait_for_disk(Order::SetLoads(loads));
        }
    }

    /// For when typing pauses: a path that was typed may name a script that is not loaded yet.
    pub(super) fn follow_new_loads(&self) {
        if self.loading.is_complete() && self.loading.since.is_none() {
            self.with_snapshot(Snapshot::new_loads, |server, outcome| {
                if let Outcome::Done(Some(loads)) = outcome {
                    server.follow(loads);
                }
            });
        }
    }

    pub(super) fn wait_for_disk(&mut self, order: Order) {
        if self.loading.is_complete() {
            self.loading.disk_patience = Some(Instant::now() + self.limits.patience);
        }
        self.loading.awaited = self.disk.order(order);
    }

    pub(super) fn make_sure_of_disk(&mut self) {
        self.wait_for_disk(Order::MakeSure);
        self.loading.for_a_request = self.loading.awaited;
    }

    pub(super) fn on_report(&mut self, report: Report) {
        let Report { orders_done, files, settings_changed, gaps, module_paths, warnings } = report;
        let is_for_a_request = orders_done == self.loading.for_a_request && orders_done == self.loading.done + 1;
        if !is_for_a_request || settings_changed || module_paths != self.module_paths {
            self.module_paths = module_paths;
            self.look_for_modules();
        }
        let was_complete = self.loading.is_complete();
        (self.loading.done, self.context.gaps) = (orders_done, gaps.into());
        warnings.iter().for_each(|it| self.context.warn_once(it));
        // What is saved beneath an open document changes no answer.
        if files.iter().any(|it| self.context.document(&it.path).is_none()) {
            self.scripts_changed();
            self.context.checked = Arc::default();
            // While the workspace loads, lenses and hints wait for it.
            if self.loading.is_complete() {
                self.refresh_lenses_and_hints();
            }
        }
        self.host.set_saved(files);
        if settings_changed {
            self.apply_settings();
        }
        if !was_complete && self.loading.is_complete() {
            let was_answered_in_part = self.loading.disk_patience.take().is_none();
            if was_answered_in_part {
                self.diagnostics.all_may_have_changed();
                if self.context.abilities.token_refresh {
                    self.ask::<SemanticTokensRefresh>((), |_, _| {});
                }
            }
            if self.loading.since.is_some() {
                self.report_progress(WorkDoneProgress::Report(WorkDoneProgressReport {
                    message: Some("indexing".to_owned()),
                    ..Default::default()
                }));
                self.index();
            }
        }
    }

    /// An editor asks again by itself only when the user has changed something.
    fn refresh_lenses_and_hints(&mut self) {
        if self.loading.is_initialized && self.context.abilities.lens_refresh {
            self.ask::<CodeLensRefresh>((), |_, _| {});
        }
        if self.loading.is_initialized && self.context.abilities.hint_refresh {
            self.ask::<InlayHintRefreshRequest>((), |_, _| {});
        }
    }

    pub(super) fn scripts_changed(&mut self) {
        self.revision += 1;
        self.diagnostics.all_may_have_changed();
    }

    /// Works out ahead of time what the first request would otherwise wait for.
    fn index(&self) {
        let work = |snapshot: &Snapshot| {
            pwsh_semantic::warm_up(&snapshot.db);
            (pwsh_db::files(&snapshot.db).len(), snapshot.new_loads())
        };
        self.with_snapshot(work, |server, outcome| match outcome {
            _ if !server.loading.is_complete() => {}
            Outcome::Cancelled => server.index(),
            Outcome::Done((_, Some(loads))) if loads != *server.context.loads => server.follow(loads),
            Outcome::Done((files, _)) => {
                server.end_progress(format!("{files} script{}", if files == 1 { "" } else { "s" }))
            }
            Outcome::Panicked(text) => server.end_progress(format!("a fault in pwsh-analyzer: {text}")),
        });
    }

    fn begin_progress(&mut self) {
        let Loading { is_initialized: true, since: Some(_), progress: None, is_progress_asked: false, awaited, .. } =
            self.loading
        else {
            return;
        };
        if !self.context.abilities.progress {
            return;
        }
        self.loading.is_progress_asked = true;
        let token = ProgressToken::String(format!("pwsh-analyzer/load/{awaited}"));
        // The token may be used only once the client has taken it.
        self.ask::<WorkDoneProgressCreate>(WorkDoneProgressCreateParams { token: token.clone() }, |server, answer| {
            server.loading.is_progress_asked = false;
            server.loading.progress = answer.map(|_| token);
            let (title, message) = ("Loading PowerShell scripts".to_owned(), Some("reading".to_owned()));
            server.report_progress(WorkDoneProgress::Begin(WorkDoneProgressBegin {
                title,
                message,
                ..Default::default()
            }));
            if server.loading.since.is_none() {
                server.report_progress(WorkDoneProgress::End(WorkDoneProgressEnd { message: None }));
                server.loading.progress = None;
            }
        });
    }

    fn end_progress(&mut self, message: String) {
        if let Some(since) = self.loading.since.take() {
            tracing::info!("loaded in {:.0?}: {message}", since.elapsed());
            self.look_for_modules();
        }
        self.report_progress(WorkDoneProgress::End(WorkDoneProgressEnd { message: Some(message) }));
        self.loading.progress = None;
    }

    fn report_progress(&self, step: WorkDoneProgress) {
        if let Some(token) = self.loading.progress.clone() {
            self.context
                .client
                .notify::<Progress>(ProgressParams { token, value: ProgressParamsValue::WorkDone(step) });
        }
    }
}
