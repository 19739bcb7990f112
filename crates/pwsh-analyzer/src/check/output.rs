//! Findings as text, in each of the output formats.

use std::fmt::Write;
use std::path::Path;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use anstyle::{AnsiColor, Style};
use pwsh_lint::{Finding, Severity};
use pwsh_syntax::LineIndex;
use serde_json::Value;

use super::sarif;
use crate::terminal::{self, Position, Positions, one_line, printable, styled};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Format {
    /// With an excerpt of the source
    Full,
    /// A line for each finding
    Concise,
    /// One array
    Json,
    /// Annotations for GitHub Actions
    Github,
    /// SARIF 2.1.0, for code scanning
    Sarif,
}

/// The findings of one file.
#[derive(Default)]
pub(super) struct Rendered {
    /// In the JSON formats, each ends in a comma.
    text: String,
    rules: Vec<&'static str>,
    pub(super) count: usize,
    pub(super) fixable: usize,
}

pub(super) fn render(format: Format, path: &Path, text: &str, findings: &[Finding]) -> Rendered {
    if findings.is_empty() {
        return Rendered::default();
    }
    let (name, lines, mut out) = (path.to_string_lossy(), LineIndex::new(text), String::new());
    let (mut starts, mut ends) = (Positions::new(text, &lines), Positions::new(text, &lines));
    for finding in findings {
        let (start, end) = (starts.at(finding.range.start()), ends.at(finding.range.end()));
        let _ = match format {
            Format::Full => writeln!(out, "{}\n", excerpt(&name, text, &lines, finding, start)),
            Format::Concise => writeln!(out, "{}", concise(&name, finding, start)),
            Format::Json => writeln!(out, "{},", json(&name, finding, start, end)),
            Format::Github => writeln!(out, "{}", github(&name, finding, start, end)),
            Format::Sarif => writeln!(out, "{},", sarif::result(path, finding, start, end)),
        };
    }
    let mut rules: Vec<_> = findings.iter().map(|it| it.rule).collect();
    rules.sort_unstable();
    rules.dedup();
    Rendered { text: out, rules, count: findings.len(), fixable: findings.iter().filter(|it| it.is_fixable()).count() }
}

pub(super) fn assemble(format: Format, reports: &[Rendered]) -> String {
    let all: String = reports.iter().map(|it| it.text.as_str()).collect();
    let items = all.strip_suffix(",\n").unwrap_or(&all);
    match format {
        Format::Json => format!("[{items}]\n"),
        Format::Sarif => sarif::log(reports.iter().flat_map(|it| it.rules.iter().copied()).collect(), items),
        _ => all,
    }
}

fn concise(name: &str, finding: &Finding, (line, column): Position) -> String {
    let (label, colour) = match finding.severity {
        Severity::Information => ("info", AnsiColor::Blue),
        Severity::Warning => ("warning", AnsiColor::Yellow),
        Severity::Error | Severity::ParseError => ("error", AnsiColor::Red),
    };
    let (bold, colour) = (styled(Style::new().bold()), styled(colour.on_default().bold()));
    let [name, message] = [name, &finding.message].map(one_line);
    format!("{bold}{name}{bold:#}:{line}:{column}: {colour}{label}[{}]{colour:#}: {message}", finding.rule)
}

/// Shows the finding's first line.
fn excerpt(name: &str, text: &str, lines: &LineIndex, finding: &Finding, position: Position) -> String {
    const LONGEST_SHOWN: usize = 1000;
    let start = usize::from(finding.range.start());
    let line = lines.line_range(text, position.0 - 1).map(std::ops::Range::<usize>::from);
    let Some(line) = line.filter(|it| (1..=LONGEST_SHOWN).contains(&it.len()) && finding.range != Default::default())
    else {
        return concise(name, finding, position);
    };
    let level = match finding.severity {
        Severity::Information => Level::INFO,
        Severity::Warning => Level::WARNING,
        Severity::Error | Severity::ParseError => Level::ERROR,
    };
    let [from, to] = [start, finding.range.end().into()].map(|it| it.min(line.end) - line.start);
    let snippet = Snippet::source(&text[line]).line_start(position.0 as usize).path(one_line(name));
    let mut group = level
        .primary_title(one_line(&finding.message))
        .id(finding.rule)
        .element(snippet.annotation(AnnotationKind::Primary.span(from..to)));
    if let Some(fix) = &finding.fix {
        let how = if fix.is_automatic { " (`--fix` does this)" } else { "" };
        group = group.element(Level::HELP.message(format!("{}{how}", one_line(&fix.title))));
    }
    if terminal::has_colour() { Renderer::styled() } else { Renderer::plain() }.render(&[group])
}

fn json(name: &str, finding: &Finding, (line, column): Position, (end_line, end_column): Position) -> String {
    let (path, message) = (Value::from(name), Value::from(finding.message.as_str()));
    let (rule, severity, fixable) = (finding.rule, finding.severity.name(), finding.is_fixable());
    format!(
        "{{\"path\": {path}, \"rule\": \"{rule}\", \"severity\": \"{severity}\", \"message\": {message}, \
         \"line\": {line}, \"column\": {column}, \"end_line\": {end_line}, \"end_column\": {end_column}, \
         \"fixable\": {fixable}}}"
    )
}

fn github(name: &str, finding: &Finding, (line, column): Position, (end_line, end_column): Position) -> String {
    let level = match finding.severity {
        Severity::Information => "notice",
        Severity::Warning => "warning",
        Severity::Error | Severity::ParseError => "error",
    };
    let escape = |text: &str| text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A");
    let file = escape(&name.replace(std::path::MAIN_SEPARATOR, "/")).replace(':', "%3A").replace(',', "%2C");
    // GitHub takes columns only for a finding on one line.
    let columns = if line == end_line { format!(",col={column},endColumn={end_column}") } else { String::new() };
    format!(
        "::{level} file={file},line={line},endLine={end_line}{columns},title={}::{}",
        finding.rule,
        escape(&printable(&finding.message))
    )
}
