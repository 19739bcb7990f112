//! The lint settings of the open files as an input of the database, and the findings that follow from them.

use std::path::Path;
use std::sync::Arc;

use pwsh_db::{Database, Db, File};
use pwsh_lint::{Document, Finding, Linter, ProjectRules};
use pwsh_project::Known;
use pwsh_settings::{Problem, Settings};
use rustc_hash::FxHashMap;
use salsa::Setter;

use crate::config::Config;
use crate::context::Snapshot;

/// Which rules run on a script.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Rules {
    Off,
    On(Box<Chosen>),
    Broken(Problem),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Chosen {
    /// With none, and no `[lint]`, the editor's default rules run.
    settings: Option<Arc<Settings>>,
    project: ProjectRules,
    custom_rules: bool,
    /// From the baseline.
    known: Known,
}

impl Rules {
    /// It reads settings files, so it is not for use in a query.
    pub(crate) fn find(config: &Config, script: &Path) -> Rules {
        if config.installed_module(script).is_some() {
            return Rules::Off;
        }
        let path = config.settings_path(script);
        let scope = config.scope(&path);
        match config.project_files.of(&path) {
            Err(problem) => Rules::Broken(problem),
            Ok(file) if file.excludes(&path) || !scope.client.script_analysis_enabled() => Rules::Off,
            Ok(file) => {
                let chosen = scope.resolver.lint_settings(&path).and_then(|settings| {
                    let known = file.known(&path)?.cloned().unwrap_or_default();
                    Ok(Chosen { settings, project: file.rules(&path), custom_rules: config.custom_rules, known })
                });
                chosen.map(Box::new).map_or_else(Rules::Broken, Rules::On)
            }
        }
    }

    /// Leaves out what the baseline holds.
    pub(crate) fn only_new(&self, tree: &pwsh_syntax::Tree, mut findings: Vec<Finding>) -> Vec<Finding> {
        if let Rules::On(chosen) = self {
            chosen.known.hide(tree, &mut findings);
        }
        findings
    }

    pub(crate) fn linter(&self) -> Result<Option<Linter>, Problem> {
        match self {
            Rules::Off => Ok(None),
            Rules::On(it) => Linter::for_editor(it.settings.clone(), it.project.clone(), it.custom_rules).map(Some),
            Rules::Broken(problem) => Err(problem.clone()),
        }
    }
}

#[salsa::input(singleton)]
struct OpenFiles {
    #[returns(ref)]
    rules: FxHashMap<File, Rules>,
}

/// Rules that are as they were cancel nothing.
pub(crate) fn set_rules(db: &mut Database, rules: FxHashMap<File, Rules>) {
    match OpenFiles::try_get(db) {
        Some(input) if *input.rules(db) == rules => {}
        Some(input) => _ = input.set_rules(db).to(rules),
        None => _ = OpenFiles::new(db, rules),
    }
}

#[derive(Default)]
pub(crate) struct Findings {
    pub(crate) all: Vec<Finding>,
    /// About the settings.
    pub(crate) problems: Vec<String>,
}

pub(crate) fn findings(snapshot: &Snapshot, file: File) -> Arc<Findings> {
    let db = &snapshot.db;
    if file.is_open(db) {
        of_open_file(db, file)
    } else {
        let rules = Rules::find(&snapshot.config, file.path(db));
        check(db, file, &rules, &rules.linter())
    }
}

pub(crate) fn custom_findings(snapshot: &Snapshot, file: File) -> Arc<[Finding]> {
    snapshot.document(file.path(&snapshot.db)).map(|it| it.custom_findings().clone()).unwrap_or_default()
}

/// Cached, because editors ask for code actions at each move of the cursor.
#[salsa::tracked(returns(clone), no_eq, lru = 64)]
fn of_open_file(db: &dyn Db, file: File) -> Arc<Findings> {
    check(db, file, rules_of_open_file(db, file), linter_of_open_file(db, file))
}

/// Cached, because judging the settings can take as long as checking the script.
#[salsa::tracked(returns(ref), no_eq)]
pub(crate) fn linter_of_open_file(db: &dyn Db, file: File) -> Result<Option<Linter>, Problem> {
    rules_of_open_file(db, file).linter()
}

fn rules_of_open_file(db: &dyn Db, file: File) -> &Rules {
    OpenFiles::get(db).rules(db).get(&file).unwrap_or(&Rules::Off)
}

fn check(db: &dyn Db, file: File, rules: &Rules, linter: &Result<Option<Linter>, Problem>) -> Arc<Findings> {
    Arc::new(match linter {
        Ok(Some(linter)) => {
            let (tree, path) = (pwsh_db::parse(db, file), file.path(db));
            let all = linter.check(Document { tree: &tree, path, encoding: None, workspace: Some((db, file)) });
            Findings {
                all: rules.only_new(&tree, all),
                problems: linter.warnings().iter().map(Problem::to_string).collect(),
            }
        }
        Ok(None) => Findings::default(),
        Err(problem) => Findings { all: Vec::new(), problems: vec![problem.to_string()] },
    })
}
