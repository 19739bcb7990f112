//! The adapter that makes a rule with a fix an editor of the formatter.

use std::path::Path;
use std::sync::Arc;

use pwsh_format::{Aspects, Editor, EditorInfo, Edits, Script};
use pwsh_settings::Settings;

use crate::Document;
use crate::context::Context;
use crate::rule::Rule;

pub(crate) struct RuleEditor {
    rule: &'static Rule,
    info: EditorInfo,
    settings: Arc<Settings>,
}

impl RuleEditor {
    /// `None` for a rule with no automatic fix.
    pub(crate) fn new(rule: &'static Rule, settings: Arc<Settings>) -> Option<Self> {
        let info = EditorInfo::new(rule.name, rule.docs).changes(rule.fixes?).depends_on(Aspects::LINE_BREAKS);
        Some(Self { rule, info, settings })
    }
}

impl Editor for RuleEditor {
    fn info(&self) -> &EditorInfo {
        &self.info
    }

    fn run(&self, script: &Script<'_>, edits: &mut Edits) {
        let path = script.path().unwrap_or(Path::new(""));
        let document = Document { tree: script.tree(), path, encoding: None, workspace: None };
        let findings = crate::linter::run([self.rule].into_iter(), &Context::new(document, script, &self.settings));
        for fix in findings.into_iter().filter_map(|it| it.fix).filter(|it| it.is_automatic) {
            edits.replace(fix.span(), &fix.replacement(script.text()));
        }
    }
}
