//! Which rules run, and what is wrong with the settings that choose them.

use pwsh_commands::wildcard::matches as fits;
use pwsh_settings::{FORMAT_RULES, Kind, LintSettings, Problem, RULE_NAMES, Severity, StyleOptions, nearest};

use crate::rule::{Rule, Runs};
use crate::rules::RULES;

/// What narrows or widens the choice of a settings file. Names may hold wildcards, and letter case does not matter.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Selection {
    /// Stands in for `IncludeRules`. A rule that is named in full runs even if it is off by default.
    pub select: Vec<String>,
    /// These run too, whatever the settings say.
    pub extend_select: Vec<String>,
    /// Adds to `ExcludeRules`.
    pub ignore: Vec<String>,
    /// Whether the user has asked for the rules of `CustomRulePath`.
    pub custom_rules: bool,
    /// It gives way to the fields above.
    pub project: ProjectRules,
}

/// What `pwsh-analyzer.toml` says of one script's rules.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct ProjectRules {
    /// Whether it has a `[lint]` table.
    pub is_stated: bool,
    pub select: Vec<String>,
    pub extend_select: Vec<String>,
    pub ignore: Vec<String>,
    /// From `per-file-ignores`. These stay off even if they are selected.
    pub ignore_here: Vec<String>,
    /// The last that fits a rule holds.
    pub severities: Vec<(String, Severity)>,
    /// For the formatting rules.
    pub style: StyleOptions,
}

/// Whether a pattern means a rule. A custom rule, `Module\Name`, also goes by its name alone.
pub(crate) fn names_rule(pattern: &str, rule: &str) -> bool {
    fits(pattern, rule) || rule.rsplit_once('\\').is_some_and(|(_, short)| fits(pattern, short))
}

fn is_in(patterns: &[String], rule: &str) -> bool {
    patterns.iter().any(|it| names_rule(it, rule))
}

/// Fails on a pattern that fits no rule. One with a `-` or a `\` is taken for a custom rule's name.
pub fn validate_name(pattern: &str) -> Result<(), String> {
    let is_known = pattern.contains(['-', '\\']) || RULE_NAMES.iter().any(|it| fits(pattern, it));
    if is_known { Ok(()) } else { Err(not_a_rule(pattern)) }
}

impl Selection {
    /// Fails on a pattern that fits no rule at all. Custom rules may have any name.
    pub fn validate(&self) -> Result<(), String> {
        let is_unknown = |pattern: &&String| !self.custom_rules && !RULE_NAMES.iter().any(|it| fits(pattern, it));
        let mut patterns = self.select.iter().chain(&self.extend_select).chain(&self.ignore);
        patterns.find(is_unknown).map_or(Ok(()), |it| Err(not_a_rule(it)))
    }

    pub(crate) fn runs_custom_rules(&self, lint: &LintSettings) -> bool {
        self.custom_rules && !lint.custom_rule_paths.is_empty()
    }

    /// Whether a pattern that the user wrote keeps a rule from running.
    pub(crate) fn ignores(&self, name: &str) -> bool {
        let is_asked_for =
            is_in(&self.extend_select, name) || self.select.iter().any(|it| it.eq_ignore_ascii_case(name));
        is_in(&self.ignore, name)
            || is_in(&self.project.ignore_here, name)
            || is_in(&self.project.ignore, name) && !is_asked_for
    }

    pub(crate) fn includes(&self, lint: &LintSettings, name: &str, severity: Severity, is_enabled: bool) -> bool {
        let is_named = |names: &[String]| names.iter().any(|it| it.eq_ignore_ascii_case(name));
        let select = if self.select.is_empty() { &self.project.select } else { &self.select };
        if self.ignores(name) {
            return false;
        } else if is_named(select) || is_in(&self.extend_select, name) {
            return true;
        } else if is_in(&self.project.extend_select, name) {
            return self.select.is_empty() || is_in(select, name);
        }
        let included = if select.is_empty() { &lint.include_rules } else { select };
        // To PSScriptAnalyzer, naming a rule that is off by default is not enough.
        (is_enabled || !name.starts_with("PS") && is_named(included))
            && (included.is_empty() || is_in(included, name))
            && !is_in(&lint.exclude_rules, name)
            && (lint.severities.is_empty() || lint.severities.contains(&self.severity(name, severity)))
    }

    pub(crate) fn severity(&self, name: &str, usual: Severity) -> Severity {
        self.project
            .severities
            .iter()
            .rfind(|(pattern, _)| names_rule(pattern, name))
            .map_or(usual, |&(_, severity)| severity)
    }

    /// One for custom rules that do not run, or one for each unknown name.
    pub(crate) fn warnings(&self, lint: &LintSettings) -> Vec<Problem> {
        let mut messages = Vec::new();
        if lint.custom_rule_paths.is_empty() {
            let unknown = lint.include_rules.iter().filter(|pattern| !RULE_NAMES.iter().any(|it| fits(pattern, it)));
            messages.extend(unknown.map(|it| format!("in `IncludeRules`, {}", not_a_rule(it))));
        } else if !self.custom_rules {
            messages.push("the rules of `CustomRulePath` are code, so they run only with `--custom-rules`".to_owned());
        }
        messages.into_iter().map(|message| Problem { path: lint.path.clone(), position: None, message }).collect()
    }
}

pub(crate) fn not_a_rule(name: &str) -> String {
    let hint = nearest(name, RULE_NAMES.iter().copied()).map(|it| format!("; did you mean `{it}`?"));
    format!("`{name}` is not a rule{}", hint.unwrap_or_default())
}

fn enable_option(lint: &LintSettings, rule: &str) -> Option<bool> {
    lint.option(rule, "Enable")?.bool().ok()
}

pub(crate) fn is_enabled(rule: &Rule, lint: &LintSettings) -> bool {
    // PSScriptAnalyzer gives this one no `Enable`.
    let is_configured = rule.name == "PSUseCompatibleCmdlets" && lint.option(rule.name, "Compatibility").is_some();
    enable_option(lint, rule.name).unwrap_or(rule.runs != Runs::WhenEnabled || is_configured)
}

/// Fails on a wrong value, and warns of an unknown option. The formatter's options have been checked already.
pub(crate) fn check_options(lint: &LintSettings, warnings: &mut Vec<Problem>) -> Result<(), Problem> {
    for entry in lint.rules.iter().filter(|entry| !FORMAT_RULES.iter().any(|it| entry.is(it.name))) {
        let Some(rule) = RULES.iter().find(|it| entry.is(it.name)) else { continue };
        let known = rule.options.iter().map(|it| (it.name, it.kind)).chain([("Enable", Kind::Bool)]);
        for option in entry.table()? {
            match known.clone().find(|(name, _)| option.is(name)) {
                Some((_, kind)) => option.check(kind)?,
                None => {
                    let what = format!("an option of {}", rule.name);
                    warnings.push(Problem::unknown(
                        &option.place,
                        &what,
                        &option.key,
                        known.clone().map(|(name, _)| name),
                    ));
                }
            }
        }
    }
    Ok(())
}
