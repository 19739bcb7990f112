//! `docs/rules.md`, from the rules themselves.

use std::fmt::Write;

use pwsh_format::{FormatSettings, built_in_editors};
use pwsh_settings::FORMAT_RULES;

use crate::editor_rules;
use crate::rule::{Rule, Runs};
use crate::rules::RULES;
use crate::selection::lacking;

fn docs(rule: &Rule) -> String {
    rule.docs.lines().flat_map(|it| [it.strip_prefix(' ').unwrap_or(it), "\n"]).collect()
}

fn editors() -> impl Iterator<Item = (&'static str, &'static str)> {
    let mut all = FormatSettings::default();
    FORMAT_RULES.iter().for_each(|it| *it.enabled(&mut all) = !RULES.iter().any(|rule| rule.name == it.name));
    built_in_editors(&all).into_iter().map(|it| (it.info().name, it.info().description))
}

/// One sentence on what a rule reports.
pub fn summary(rule: &str) -> Option<String> {
    match RULES.iter().find(|it| it.name == rule) {
        Some(rule) => docs(rule).split("\n\n").next().map(|it| it.trim().replace('\n', " ")),
        None if rule == crate::PARSE_ERROR => Some("Text that is not valid PowerShell.".to_owned()),
        None => editors().find(|it| it.0 == rule).map(|it| it.1.to_owned()),
    }
}

/// The reference of all rules, as Markdown.
pub fn reference() -> String {
    let mut out = String::from("| Rule | Severity | Runs | `--fix` |\n|---|---|---|---|\n");
    for rule in RULES {
        let runs = match rule.runs {
            Runs::Always => "by default, also as you type",
            Runs::ByDefault => "by default",
            Runs::WhenEnabled => "when enabled",
        };
        let (name, severity, fixes) = (rule.name, rule.severity.name(), rule.fixes.map_or("", |_| "yes"));
        let _ = writeln!(out, "| [{name}](#{}) | {severity} | {runs} | {fixes} |", name.to_lowercase());
    }
    for (name, _) in editors() {
        let (anchor, severity) = (name.to_lowercase(), editor_rules::severity(name).name());
        let _ = writeln!(out, "| [{name}](formatter.md#{anchor}) | {severity} | when enabled | yes |");
    }
    for rule in RULES {
        let _ = write!(out, "\n### {}\n\n{}", rule.name, docs(rule));
        if !rule.options.is_empty() {
            out.push_str("\n| Option | Default | Meaning |\n|---|---|---|\n");
        }
        for option in rule.options {
            let _ = writeln!(out, "| `{}` | `{}` | {} |", option.name, option.default, option.description);
        }
    }
    out.push_str("\n## Rules that only PSScriptAnalyzer has\n\nSettings that ask for one of these get a warning.\n\n");
    out.extend(lacking().map(|it| format!("- {it}\n")));
    out
}
