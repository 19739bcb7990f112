//! Which rules run, and what is wrong with the settings that choose them.

use pwsh_commands::wildcard::matches as fits;
use pwsh_settings::{FORMAT_RULES, Kind, LintSettings, Problem, RULE_NAMES, Severity, nearest};

use crate::rule::{Rule, Runs};
use crate::rules::RULES;

/// What narrows or widens the choice of a settings file. Names may hold wildcards, and letter case does not matter.
#[derive(Clone, Debug, Default)]
pub struct Selection {
    /// Stands in for `IncludeRules`. A rule that is named in full runs even if it is off by default.
    pub select: Vec<String>,
    /// Adds to `ExcludeRules`.
    pub ignore: Vec<String>,
}

impl Selection {
    /// Fails on a pattern that fits no rule at all.
    pub fn validate(&self) -> Result<(), String> {
        let is_unknown = |pattern: &&String| !RULE_NAMES.iter().any(|it| fits(pattern, it));
        self.select.iter().chain(&self.ignore).find(is_unknown).map_or(Ok(()), |it| Err(not_a_rule(it)))
    }

    pub(crate) fn includes(&self, lint: &LintSettings, name: &str, severity: Severity, is_enabled: bool) -> bool {
        let is_in = |patterns: &[String]| patterns.iter().any(|it| fits(it, name));
        let is_named = |names: &[String]| names.iter().any(|it| it.eq_ignore_ascii_case(name));
        if is_in(&self.ignore) {
            return false;
        } else if is_named(&self.select) {
            return true;
        }
        let included = if self.select.is_empty() { &lint.include_rules } else { &self.select };
        // To PSScriptAnalyzer, naming a rule that is off by default is not enough.
        (is_enabled || !name.starts_with("PS") && is_named(included))
            && (included.is_empty() || is_in(included))
            && !is_in(&lint.exclude_rules)
            && (lint.severities.is_empty() || lint.severities.contains(&severity))
    }

    /// One for the rules that are asked for and missing, one for custom rules, and one for each unknown name.
    pub(crate) fn warnings(&self, lint: &LintSettings) -> Vec<Problem> {
        let included = if self.select.is_empty() { &lint.include_rules } else { &self.select };
        let is_asked_for = |name: &&str| {
            let only_fits_lacking = |pattern: &String| !RULE_NAMES.iter().any(|it| fits(pattern, it) && is_present(it));
            let is_configured = lint.rules.iter().any(|it| it.is(name)) && enable_option(lint, name) != Some(false);
            (is_configured || included.iter().any(|it| fits(it, name) && only_fits_lacking(it)))
                && !lint.exclude_rules.iter().chain(&self.ignore).any(|it| fits(it, name))
        };
        let lacking: Vec<_> = lacking().filter(is_asked_for).collect();
        let mut messages = Vec::new();
        if !lacking.is_empty() {
            messages.push(format!(
                "pwsh-analyzer does not have these rules, so they are not checked: {}",
                lacking.join(", ")
            ));
        }
        if lint.custom_rule_paths.is_empty() {
            let unknown = lint.include_rules.iter().filter(|pattern| !RULE_NAMES.iter().any(|it| fits(pattern, it)));
            messages.extend(unknown.map(|it| format!("in `IncludeRules`, {}", not_a_rule(it))));
        } else {
            messages.push(
                "`CustomRulePath` has no effect: custom rules are PowerShell code, which is never run".to_owned(),
            );
        }
        messages.into_iter().map(|message| Problem { path: lint.path.clone(), position: None, message }).collect()
    }
}

fn not_a_rule(name: &str) -> String {
    let hint = nearest(name, RULE_NAMES.iter().copied()).map(|it| format!("; did you mean `{it}`?"));
    format!("`{name}` is not a rule{}", hint.unwrap_or_default())
}

fn is_present(name: &str) -> bool {
    RULES.iter().any(|it| it.name == name) || FORMAT_RULES.iter().any(|it| it.name == name)
}

/// The rules that only PSScriptAnalyzer has.
pub(crate) fn lacking() -> impl Iterator<Item = &'static str> {
    RULE_NAMES.iter().copied().filter(|it| !is_present(it))
}

fn enable_option(lint: &LintSettings, rule: &str) -> Option<bool> {
    lint.option(rule, "Enable")?.bool().ok()
}

pub(crate) fn is_enabled(rule: &Rule, lint: &LintSettings) -> bool {
    enable_option(lint, rule.name).unwrap_or(rule.runs != Runs::WhenEnabled)
}

/// Fails on a wrong value, and warns of an unknown option. The formatter's options have been checked already.
pub(crate) fn check_options(lint: &LintSettings, warnings: &mut Vec<Problem>) -> Result<(), Problem> {
    for entry in lint.rules.iter().filter(|entry| !FORMAT_RULES.iter().any(|it| entry.is(it.name))) {
        let Some(rule) = RULES.iter().find(|it| entry.is(it.name)) else { continue };
        let known = rule.options.iter().map(|it| (it.name, it.kind)).chain([("Enable", Kind::Bool)]);
        for option in entry.table()? {
            match known.clone().find(|it| option.is(it.0)) {
                Some((_, kind)) => option.check(kind)?,
                None => {
                    let what = format!("an option of {}", rule.name);
                    warnings.push(Problem::unknown(&option.place, &what, &option.key, known.clone().map(|it| it.0)));
                }
            }
        }
    }
    Ok(())
}
