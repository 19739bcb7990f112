//! Runs the chosen rules on a script.

use std::sync::Arc;

use pwsh_format::{Editor, FormatSettings, Formatter, Script, built_in_editors};
use pwsh_settings::{FORMAT_RULES, Problem, Settings, Severity};
use pwsh_syntax::TextRange;

use crate::context::Context;
use crate::finding::Findings;
use crate::fixer::{LayoutEditor, RuleEditor};
use crate::rule::{Rule, Runs};
use crate::rules::{RULES, unused_ignore};
use crate::selection::{ProjectRules, check_options, is_enabled, names_rule};
use crate::{Document, Finding, Selection, editor_rules};

/// The rules of one settings file. It can be shared by threads.
pub struct Linter {
    settings: Arc<Settings>,
    selection: Selection,
    rules: Vec<&'static Rule>,
    /// The formatter's editors that run as rules.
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
        let is_displaced = selection.runs_custom_rules(lint) && !lint.include_default_rules;
        let includes = |name: &str, severity, is_enabled: bool| {
            let is_left = !is_displaced || name.starts_with("PSDSC");
            selection.includes(lint, name, severity, is_enabled && is_left)
        };
        let rules = RULES.iter().copied().filter(|it| includes(it.name, it.severity, is_enabled(it, lint))).collect();

        let mut layout = settings.format.clone();
        layout.style = selection.project.style;
        for editor in FORMAT_RULES {
            let enabled = editor.enabled(&mut layout);
            *enabled = !RULES.iter().any(|it| it.name == editor.name)
                && includes(editor.name, editor_rules::severity(editor.name), *enabled);
        }
        Ok(Self { editors: built_in_editors(&layout), settings, selection: selection.clone(), rules, warnings })
    }

    /// As [`new`](Self::new), but where nothing chooses rules only the few run that an editor's users are used to.
    pub fn for_editor(
        settings: Option<Arc<Settings>>,
        project: ProjectRules,
        custom_rules: bool,
    ) -> Result<Self, Problem> {
        let is_chosen = settings.is_some() || project.is_stated;
        let mut linter = Self::new(settings, &Selection { project, custom_rules, ..Selection::default() })?;
        linter.rules.retain(|it| is_chosen || it.runs == Runs::Always);
        Ok(linter)
    }

    /// About unknown rules and options, and custom rules that do not run.
    pub fn warnings(&self) -> &[Problem] {
        &self.warnings
    }

    pub fn settings(&self) -> &Arc<Settings> {
        &self.settings
    }

    /// The built-in rules that it runs, each with its severity.
    pub fn rules(&self) -> impl Iterator<Item = (&'static str, Severity)> {
        let editors = self.editors.iter().map(|it| (it.info().name, editor_rules::severity(it.info().name)));
        let all = self.rules.iter().map(|it| (it.name, it.severity)).chain(editors);
        all.map(|(name, usual)| (name, self.selection.severity(name, usual)))
    }

    /// Whether the settings name custom rules, and the user has asked for them.
    pub fn has_custom_rules(&self) -> bool {
        self.selection.runs_custom_rules(&self.settings.lint)
    }

    /// Whether a custom rule is to run, by the name of its function. The setting `Severity` takes each for a warning.
    pub fn includes_custom(&self, name: &str) -> bool {
        self.has_custom_rules() && self.selection.includes(&self.settings.lint, name, Severity::Warning, true)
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
            let found = editor_rules::findings(&**editor, &script).into_iter();
            findings.extend(found.filter(|it| !context.comments.cover(&script, it.rule, it.range.start())));
        }
        if is_sound && self.rules.iter().any(|it| it.name == unused_ignore::RULE.name) {
            let has_run = |name: &str| self.rules().any(|(rule, _)| names_rule(name, rule));
            findings.extend(unused_ignore::findings(&context, has_run));
        }
        if !is_sound || script.is_signed() {
            findings.iter_mut().for_each(|it| it.automatic_if(false));
        }
        self.finish(findings)
    }

    /// Treats the findings of custom rules as its own: the same things suppress them, and give them their severity.
    pub fn admit(&self, document: Document<'_>, mut findings: Vec<Finding>) -> Vec<Finding> {
        if !findings.is_empty() {
            let script = Script::new(document.tree, Some(document.path));
            let context = Context::new(document, &script, &self.settings);
            findings.retain(|it| !is_suppressed(it, &context) && !self.selection.ignores(it.rule));
        }
        self.finish(findings)
    }

    fn finish(&self, mut findings: Vec<Finding>) -> Vec<Finding> {
        findings.iter_mut().for_each(|it| it.severity = self.selection.severity(it.rule, it.severity));
        findings.sort_by_key(|it| (it.range.start(), it.rule));
        findings
    }

    /// A formatter that applies the automatic fixes of these rules, and nothing else.
    pub fn fixer(&self) -> Formatter {
        self.fixer_from(Severity::Information, &[])
    }

    /// As [`fixer`](Self::fixer), for the rules of at least this severity, and without the aliases that are to be kept:
    /// see [`redefined_aliases`](crate::redefined_aliases).
    pub fn fixer_from(&self, least: Severity, kept_aliases: &[String]) -> Formatter {
        let mut settings = self.settings.clone();
        if !kept_aliases.is_empty() {
            Arc::make_mut(&mut settings).format.aliases.allow_list.extend_from_slice(kept_aliases);
        }
        let counts = |name| self.rules().any(|(rule, severity)| rule == name && severity >= least);
        let layout = self.editors.iter().filter(|it| counts(it.info().name)).cloned().map(LayoutEditor);
        let builder =
            layout.fold(Formatter::builder(FormatSettings::default()), |builder, editor| builder.editor(editor));
        let rules = self.rules.iter().filter(|it| counts(it.name));
        let editors = rules.filter_map(|rule| RuleEditor::new(rule, settings.clone()));
        editors.fold(builder, |builder, editor| builder.editor(editor)).build().expect("no editor is asked for by name")
    }
}

pub(crate) fn is_suppressed(finding: &Finding, context: &Context<'_>) -> bool {
    let range = (finding.range != TextRange::default()).then(|| finding.range.into());
    context.script.suppressions().covers(finding.rule, range, &finding.id)
        || context.comments.cover(context.script, finding.rule, finding.range.start())
}

pub(crate) fn run(rules: impl Iterator<Item = &'static Rule>, context: &Context<'_>) -> Vec<Finding> {
    let (mut all, script) = (Vec::new(), context.script);
    for rule in rules {
        (rule.check)(context, &mut Findings { rule: rule.name, severity: rule.severity, all: &mut all });
    }
    all.retain(|it| !is_suppressed(it, context));
    for fix in all.iter_mut().filter_map(|it| it.fix.as_mut()) {
        fix.is_automatic &= !script.is_untouchable(&fix.span());
    }
    all
}
