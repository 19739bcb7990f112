//! The editor's settings as an input of the database, and the lint findings that follow from them.

use std::sync::Arc;

use pwsh_db::{Database, Db, File};
use pwsh_lint::{Document, Finding, Linter};
use pwsh_settings::Problem;
use salsa::Setter;

use crate::config::Config;

/// Queries read settings files through it, so it is set anew whenever one of those may have changed.
#[salsa::input(singleton)]
struct Settings {
    #[returns(ref)]
    config: Arc<Config>,
}

pub(crate) fn set_settings(db: &mut Database, config: Arc<Config>) {
    match Settings::try_get(db) {
        Some(settings) => _ = settings.set_config(db).to(config),
        None => _ = Settings::new(db, config),
    }
}

/// `None` if linting is turned off.
pub(crate) fn linter(db: &dyn Db, file: File) -> Result<Option<Linter>, Problem> {
    let config = Settings::get(db).config(db);
    let path = config.settings_path(file.path(db));
    let scope = config.scope(&path);
    scope.client.script_analysis_enabled().then(|| Linter::for_editor(scope.resolver.lint_settings(&path)?)).transpose()
}

#[derive(Default)]
pub(crate) struct Findings {
    pub(crate) all: Vec<Finding>,
    /// About the settings.
    pub(crate) problems: Vec<String>,
}

/// Cached, because editors ask for code actions at each move of the cursor.
#[salsa::tracked(returns(ref), no_eq, lru = 64)]
pub(crate) fn findings(db: &dyn Db, file: File) -> Findings {
    match linter(db, file) {
        Ok(Some(linter)) => {
            let tree = pwsh_db::parse(db, file);
            let all = linter.check(Document {
                tree: &tree,
                path: file.path(db),
                encoding: None,
                workspace: Some((db, file)),
            });
            Findings { all, problems: linter.warnings().iter().map(Problem::to_string).collect() }
        }
        Ok(None) => Findings::default(),
        Err(problem) => Findings { all: Vec::new(), problems: vec![problem.to_string()] },
    }
}
