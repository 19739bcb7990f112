//! Runs the chosen rules on a script.

use std::sync::Arc;

use pwsh_format::{Editor, FormatSettings, Formatter, Script, built_in_editors};
use pwsh_settings::{FORMAT_RULES, Problem, Settings};
use pwsh_syntax::TextRange;

use crate::context::Context;
use crate::finding::Findings;
use crate::fixer::RuleEditor;
use crate::rule::{Rule, Runs};
use crate::rules::RULES;
use crate::selection::{check_options, is_enabled};
use crate::{Document, Finding, Selection, editor_rules};

/// The rules of one settings file. It can be shared by threads.
pub struct Linter {
    settings: Arc<Settings>,
    rules: Vec<&'static Rule>,
    /// The formatter's editors that run as rules.
    layout: FormatSettings,
    editors: Vec<Arc<dyn Editor>>,
    warnings: Vec<Problem>,
}

impl Linter {
    /// With no settings, all the default rules run. Fails if an option has a wrong value.
    pub fn new(settings: Option<Arc<Settings>>, selection: &Selection) -> Result<Self, Problem> {
        let settings = settings.unwrap_or_default();
        let lint = &settings.lint;
        let mut warnings = selection.warnings(lint);
        check_options(lint, &mut warnings)?;
        let is_chosen = |rule: &&Rule| selection.includes(lint, rule.name, rule.severity, is_enabled(rule, lint));
        let rules = RULES.iter().copied().filter(is_chosen).collect();

        let mut layout = settings.format.clone();
        for editor in FORMAT_RULES {
            let enabled = editor.enabled(&mut layout);
            *enabled = !RULES.iter().any(|it| it.name == editor.name)
                && selection.includes(lint, editor.name, editor_rules::severity(editor.name), *enabled);
        }
        Ok(Self { editors: built_in_editors(&layout), settings, rules, layout, warnings })
    }

    /// As [`new`](Self::new), but with no settings only the few rules run that an editor's users are used to.
    pub fn for_editor(settings: Option<Arc<Settings>>) -> Result<Self, Problem> {
        let has_settings = settings.is_some();
        let mut linter = Self::new(settings, &Selection::default())?;
        linter.rules.retain(|it| has_settings || it.runs == Runs::Always);
        Ok(linter)
    }

    /// About rules that are asked for and missing, custom rules and unknown options.
    pub fn warnings(&self) -> &[Problem] {
        &self.warnings
    }

    /// Whether any of its rules has a use for [`Document::workspace`].
    pub fn needs_workspace(&self) -> bool {
        self.rules.iter().any(|it| it.needs_workspace)
    }

    /// In the order of the text, less those that are suppressed. Syntax errors are not among them: see
    /// [`syntax_findings`](crate::syntax_findings).
    pub fn check(&self, document: Document<'_>) -> Vec<Finding> {
        let script = Script::new(document.tree, Some(document.path));
        let context = Context::new(document, &script, &self.settings);
        // What is half typed is not unused or badly laid out yet.
        let is_sound = document.tree.errors().is_empty();
        let rules = self.rules.iter().copied().filter(|it| is_sound || !it.needs_workspace);
        let mut findings = run(rules, &context);
        for editor in self.editors.iter().filter(|_| is_sound) {
            findings.extend(editor_rules::findings(&**editor, &script));
        }
        if !is_sound || script.is_signed() {
            findings.iter_mut().for_each(|it| it.automatic_if(false));
        }
        findings.sort_by_key(|it| (it.range.start(), it.rule));
        findings
    }

    /// A formatter that applies the automatic fixes of these rules, and nothing else.
    pub fn fixer(&self) -> Formatter {
        let editors = self.rules.iter().filter_map(|rule| RuleEditor::new(rule, self.settings.clone()));
        let builder = editors.fold(Formatter::builder(self.layout.clone()), |builder, editor| builder.editor(editor));
        builder.build().expect("no editor is asked for by name")
    }
}

pub(crate) fn run(rules: impl Iterator<Item = &'static Rule>, context: &Context<'_>) -> Vec<Finding> {
    let (mut all, script) = (Vec::new(), context.script);
    for rule in rules {
        (rule.check)(context, &mut Findings { rule: rule.name, severity: rule.severity, all: &mut all });
    }
    all.retain(|it| {
        let range = (it.range != TextRange::default()).then(|| it.range.into());
        !script.suppressions().covers(it.rule, range, &it.id)
    });
    for fix in all.iter_mut().filter_map(|it| it.fix.as_mut()) {
        fix.is_automatic &= !script.is_untouchable(&fix.span());
    }
    all
}
