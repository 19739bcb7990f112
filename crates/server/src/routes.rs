//! The requests that the server answers: for each, what it waits for, and its handler.

use std::path::PathBuf;
use std::sync::Arc;

use lsp_server::ErrorCode;
use lsp_types::request::{self, Request};
use pwsh_project::Loads;
use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde_json::Value;

use crate::context::{Context, Snapshot};
use crate::handlers::*;
use crate::transport::Json;
use crate::{Result, error};

pub(crate) fn all() -> Routes {
    use Needs::*;
    let mut routes = Routes::default();
    routes
        .on_text::<request::Formatting>(formatting::document)
        .on_text::<request::RangeFormatting>(formatting::range)
        .on_text::<request::OnTypeFormatting>(formatting::on_type)
        .on::<request::DocumentSymbolRequest>(Document, symbols::of_document)
        .on::<request::FoldingRangeRequest>(Document, ranges::folding)
        .on::<request::SelectionRangeRequest>(Document, ranges::selection)
        .on::<request::SemanticTokensFullRequest>(Anything, semantic_tokens::full)
        .on::<request::SemanticTokensRangeRequest>(Anything, semantic_tokens::range)
        .on::<request::Completion>(Anything, completion::complete)
        .on::<request::ResolveCompletionItem>(Anything, completion::resolve)
        .on::<request::HoverRequest>(Anything, hover::hover)
        .on::<request::SignatureHelpRequest>(Anything, hover::signature_help)
        .on::<request::DocumentHighlightRequest>(Anything, navigation::highlight)
        .on::<request::GotoDefinition>(Workspace, navigation::definition)
        .on::<request::References>(Workspace, navigation::references)
        .on::<request::CallHierarchyPrepare>(Workspace, call_hierarchy::prepare)
        .on::<request::CallHierarchyIncomingCalls>(Workspace, call_hierarchy::incoming)
        .on::<request::CallHierarchyOutgoingCalls>(Workspace, call_hierarchy::outgoing)
        .on::<request::PrepareRenameRequest>(Workspace, rename::prepare)
        .on_asking::<request::Rename>(Disk, rename::rename)
        .on_asking::<request::WillRenameFiles>(Disk, rename::will_move)
        .on::<request::CodeActionRequest>(Workspace, code_actions::list)
        .on::<request::CodeActionResolveRequest>(Workspace, code_actions::resolve)
        .on::<request::CodeLensRequest>(Document, lenses::list)
        .on::<request::CodeLensResolve>(Workspace, lenses::resolve)
        .on::<request::InlayHintRequest>(Workspace, inlay_hints::list)
        .on::<request::DocumentLinkRequest>(Workspace, links::list)
        .on::<request::DocumentDiagnosticRequest>(Workspace, closed_files::one)
        .on::<request::WorkspaceDiagnosticRequest>(Workspace, closed_files::all)
        .on::<request::WorkspaceSymbolRequest>(Workspace, symbols::of_workspace);
    routes
}

/// What a request waits for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Needs {
    /// Its document, if that is open.
    Document,
    /// The client's settings.
    Settings,
    /// The workspace, or after a while whatever there is of it.
    Anything,
    /// The whole workspace.
    Workspace,
    /// The whole workspace, as it is on disk now: the answer is an edit.
    Disk,
}

pub(crate) enum Reply {
    Now(Json),
    /// These files have changed unnoticed. The request runs again once they are read.
    Stale(Vec<PathBuf>),
    /// The scripts load other paths than before. The request runs again once those are followed.
    Loads(Loads),
    /// The user picks the answer by its title. With no pick, it is `null`.
    Ask {
        question: String,
        answers: Vec<(String, Json)>,
        /// The error, if the client cannot show the question.
        unasked: String,
    },
}

type Handler<T> = Arc<dyn Fn(&T, &Value) -> Result<Reply> + Send + Sync>;

#[derive(Clone)]
pub(crate) enum Route {
    Text(Handler<Context>),
    Database(Needs, Handler<Snapshot>),
}

impl Route {
    pub(crate) fn needs(&self) -> Needs {
        match self {
            Route::Text(_) => Needs::Settings,
            Route::Database(needs, _) => *needs,
        }
    }
}

#[derive(Default)]
pub(crate) struct Routes(pub(crate) FxHashMap<&'static str, Route>);

impl Routes {
    pub(crate) fn on<R: Request + 'static>(
        &mut self,
        needs: Needs,
        handler: fn(&Snapshot, R::Params) -> Result<R::Result>,
    ) -> &mut Self {
        self.on_asking::<R>(needs, move |snapshot, params| Ok(Reply::Now(Json::of(&handler(snapshot, params)?))))
    }

    fn on_asking<R: Request>(
        &mut self,
        needs: Needs,
        handler: impl Fn(&Snapshot, R::Params) -> Result<Reply> + Send + Sync + 'static,
    ) -> &mut Self {
        self.0.insert(R::METHOD, Route::Database(needs, Arc::new(move |it, params| handler(it, read::<R>(params)?))));
        self
    }

    fn on_text<R: Request + 'static>(&mut self, handler: fn(&Context, R::Params) -> Result<R::Result>) -> &mut Self {
        let handler = move |it: &Context, params: &Value| Ok(Reply::Now(Json::of(&handler(it, read::<R>(params)?)?)));
        self.0.insert(R::METHOD, Route::Text(Arc::new(handler)));
        self
    }
}

fn read<R: Request>(params: &Value) -> Result<R::Params> {
    R::Params::deserialize(params)
        .map_err(|it| error(ErrorCode::InvalidParams, format!("wrong parameters for {}: {it}", R::METHOD)))
}
