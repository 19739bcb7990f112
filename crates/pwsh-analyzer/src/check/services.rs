//! Findings for CI services: JUnit, GitLab's code quality report, and Azure Pipelines.

use pwsh_lint::{Finding, Severity};
use serde_json::{Value, json};

use crate::terminal::{Position, one_line, printable};

pub(super) fn junit_case(name: &str, finding: &Finding, (line, column): Position) -> String {
    let [name, rule, message] = [name, finding.rule, &finding.message].map(xml);
    let severity = finding.severity.name();
    format!(
        "    <testcase classname=\"{name}\" name=\"{rule} at {line}:{column}\" file=\"{name}\" line=\"{line}\">\
         <failure type=\"{severity}\" message=\"{message}\">{name}:{line}:{column}: {message}</failure></testcase>"
    )
}

/// Some services take a report with no test for a failure, so a clean run has one that passes.
pub(super) fn junit(cases: &str, failures: usize) -> String {
    let cases =
        if failures == 0 { "    <testcase classname=\"pwsh-analyzer\" name=\"no findings\"/>\n" } else { cases };
    let head = format!("name=\"pwsh-analyzer\" tests=\"{}\" failures=\"{failures}\" errors=\"0\"", failures.max(1));
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {head}>\n  <testsuite {head}>\n{cases}  </testsuite>\n</testsuites>\n"
    )
}

/// In ASCII, which no shell's code page garbles.
fn xml(text: &str) -> String {
    let escape = |it: char| match it {
        '\u{FFFE}' | '\u{FFFF}' => "&#65533;".to_owned(),
        ' '..='~' if !"<>&\"".contains(it) => it.to_string(),
        _ => format!("&#{};", u32::from(it)),
    };
    printable(text).chars().map(escape).collect()
}

/// GitLab takes a finding for an old one if its fingerprint was there before, so that holds no line number.
pub(super) fn gitlab(name: &str, finding: &Finding, fingerprint: &str, start: Position, end: Position) -> Value {
    let severity = match finding.severity {
        Severity::Information => "info",
        Severity::Warning => "minor",
        Severity::Error => "major",
        Severity::ParseError => "critical",
    };
    json!({
        "description": finding.message,
        "check_name": finding.rule,
        "fingerprint": format!("{name}:{}:{fingerprint}", finding.rule),
        "severity": severity,
        "location": { "path": name, "lines": { "begin": start.0, "end": end.0 } },
    })
}

/// Azure knows only warnings and errors.
pub(super) fn azure(name: &str, finding: &Finding, (line, column): Position) -> String {
    let kind = if finding.severity >= Severity::Error { "error" } else { "warning" };
    let data = |text: &str| one_line(text).replace('%', "%AZP25").replace("##vso[", "## vso[");
    let property = |text: &str| data(text).replace(';', "%3B").replace(']', "%5D");
    let (path, code, message) = (property(name), property(finding.rule), data(&finding.message));
    format!(
        "##vso[task.logissue type={kind};sourcepath={path};linenumber={line};columnnumber={column};code={code};]{message}"
    )
}
