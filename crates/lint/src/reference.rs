//! `docs/rules.md`, from the rules themselves.

use std::fmt::Write;

use pwsh_format::{FormatSettings, built_in_editors};
use pwsh_settings::{FORMAT_RULES, Severity};

use crate::editor_rules;
use crate::rule::{Rule, Runs};
use crate::rules::RULES;
use crate::selection::not_a_rule;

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
        None => editors().find(|&(own_rule, _)| own_rule == rule).map(|(_, docs)| docs.to_owned()),
    }
}

/// The reference of all rules, as Markdown.
pub fn reference() -> String {
    let mut out = String::from("| Rule | Severity | Runs | `--fix` |\n|---|---|---|---|\n");
    for rule in RULES {
        let runs = runs(rule);
        let (name, severity, fixes) = (rule.name, rule.severity.name(), rule.fixes.map_or("", |_| "yes"));
        let _ = writeln!(out, "| [{name}](#{}) | {severity} | {runs} | {fixes} |", name.to_lowercase());
    }
    for (name, _) in editors() {
        let (anchor, severity) = (name.to_lowercase(), editor_rules::severity(name).name());
        let _ = writeln!(out, "| [{name}](formatter.md#{anchor}) | {severity} | when enabled | yes |");
    }
    out.extend(RULES.iter().map(|it| format!("\n### {}\n\n{}{}", it.name, docs(it), options(it))));
    out
}

fn runs(rule: &Rule) -> &'static str {
    match rule.runs {
        Runs::Always => "by default, also as you type",
        Runs::ByDefault => "by default",
        Runs::WhenEnabled => "when enabled",
    }
}

const OPTIONS: &str = "\n| Option | Default | Meaning |\n|---|---|---|\n";

fn options(rule: &Rule) -> String {
    let rows = rule.options.iter().map(|it| format!("| `{}` | `{}` | {} |\n", it.name, it.default, it.description));
    rule.options.first().map(|_| OPTIONS.to_owned()).into_iter().chain(rows).collect()
}

/// One rule's page, as Markdown. Letter case and a leading `PS` do not matter. The error names the nearest rule.
pub fn page(name: &str) -> Result<String, String> {
    let is_meant = |it: &str| {
        it.eq_ignore_ascii_case(name) || it.strip_prefix("PS").is_some_and(|it| it.eq_ignore_ascii_case(name))
    };
    let head = |name: &str, severity: Severity, runs: &str, fixes: bool| {
        format!(
            "# {name}\n\n{}. Runs {runs}.{}\n\n",
            severity.name(),
            if fixes { " `check --fix` fixes it." } else { "" }
        )
    };
    if let Some(rule) = RULES.iter().find(|it| is_meant(it.name)) {
        return Ok(head(rule.name, rule.severity, runs(rule), rule.fixes.is_some()) + &docs(rule) + &options(rule));
    } else if is_meant(crate::PARSE_ERROR) {
        return Ok(head(crate::PARSE_ERROR, Severity::Error, "always", false) + "Text that is not valid PowerShell.\n");
    }
    let editor = FORMAT_RULES.iter().find(|it| is_meant(it.name)).ok_or_else(|| not_a_rule(name))?;
    let mut out = head(editor.name, editor_rules::severity(editor.name), "when enabled", true);
    let _ = writeln!(out, "{}", summary(editor.name).unwrap_or_default());
    out.extend(editor.options.first().map(|_| OPTIONS));
    for option in editor.options {
        let _ = writeln!(
            out,
            "| `{}` | `{}` | {} |",
            option.name,
            (option.show)(&FormatSettings::default()),
            option.description
        );
    }
    Ok(out)
}
