//! The adapter that makes a rule with a fix an editor of the formatter.

use std::path::Path;
use std::sync::Arc;

use pwsh_format::{Aspects, Editor, EditorInfo, Edits, Script};
use pwsh_settings::Settings;

use crate::Document;
use crate::comments::Comments;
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

/// A formatting rule as a fix. Unlike formatting, a fix heeds `# lint: ignore`.
pub(crate) struct LayoutEditor(pub(crate) Arc<dyn Editor>);

impl Editor for LayoutEditor {
    fn info(&self) -> &EditorInfo {
        self.0.info()
    }

    fn run(&self, script: &Script<'_>, edits: &mut Edits) {
        let comments = Comments::of(script);
        if comments.ignores.is_empty() {
            return self.0.run(script, edits);
        }
        let findings = crate::editor_rules::findings(&*self.0, script).into_iter();
        for fix in findings.filter(|it| !comments.cover(script, it.rule, it.range.start())).filter_map(|it| it.fix) {
            edits.replace(fix.span(), &fix.replacement(script.text()));
        }
    }
}
