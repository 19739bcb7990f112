//! Findings as text, in each of the output formats.

use std::fmt::Write;
use std::path::Path;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use anstyle::{AnsiColor, Style};
use pwsh_lint::{Finding, Severity};
use pwsh_syntax::{LineIndex, Tree};
use rustc_hash::FxHashMap;
use serde_json::Value;

use super::{sarif, services};
use crate::terminal::{self, Position, Positions, one_line, printable, styled};

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Format {
    /// With an excerpt of the source
    #[default]
    Full,
    /// A line for each finding
    Concise,
    /// One array
    Json,
    /// Annotations for GitHub Actions
    Github,
    /// SARIF 2.1.0, for code scanning
    Sarif,
    /// JUnit XML, with a failed test for each finding
    Junit,
    /// GitLab's code quality report
    Gitlab,
    /// Logging commands for Azure Pipelines
    Azure,
}

/// The findings of one file.
#[derive(Default)]
pub(super) struct Rendered {
    /// In the JSON formats, each ends in a comma.
    text: String,
    /// Of each finding, with whether it is fixable.
    rules: Vec<(&'static str, bool)>,
    pub(super) count: usize,
    pub(super) fixable: usize,
}

pub(super) fn render(format: Format, path: &Path, tree: &Tree, findings: &[Finding]) -> Rendered {
    if findings.is_empty() {
        return Rendered::default();
    }
    let (text, mut seen) = (tree.text(), FxHashMap::<_, usize>::default());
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
            Format::Junit => writeln!(out, "{}", services::junit_case(&name, finding, start)),
            Format::Azure => writeln!(out, "{}", services::azure(&name, finding, start)),
            Format::Gitlab => {
                let print = pwsh_project::fingerprint(tree, finding);
                let count = seen.entry((finding.rule, print)).and_modify(|it| *it += 1).or_default();
                let name = name.replace(std::path::MAIN_SEPARATOR, "/");
                writeln!(out, "{},", services::gitlab(&name, finding, &format!("{print:08x}:{count}"), start, end))
            }
        };
    }
    let rules = findings.iter().map(|it| (it.rule, it.is_fixable())).collect();
    Rendered { text: out, rules, count: findings.len(), fixable: findings.iter().filter(|it| it.is_fixable()).count() }
}

pub(super) fn assemble(format: Format, reports: &[Rendered]) -> String {
    let all: String = reports.iter().map(|it| it.text.as_str()).collect();
    let items = all.strip_suffix(",\n").unwrap_or(&all);
    match format {
        Format::Json | Format::Gitlab => array(items),
        Format::Junit => services::junit(&all, reports.iter().map(|it| it.count).sum()),
        Format::Sarif => {
            sarif::log(reports.iter().flat_map(|it| it.rules.iter().map(|&(rule, _)| rule)).collect(), items)
        }
        _ => all,
    }
}

/// `ConvertFrom-Json` takes it a line at a time only if the first line is the bracket alone. It is in ASCII, since
/// PowerShell decodes a program's output in the console's code page.
fn array(items: &str) -> String {
    let mut out = String::from(if items.is_empty() { "[" } else { "[\n" });
    for letter in items.chars() {
        match letter.is_ascii() {
            true => out.push(letter),
            false => out.extend(letter.encode_utf16(&mut [0; 2]).iter().map(|it| format!("\\u{it:04x}"))),
        }
    }
    out + if items.is_empty() { "]\n" } else { "\n]\n" }
}

/// The number of findings of each rule, the largest first.
pub(super) fn statistics(format: Format, reports: &[Rendered]) -> String {
    let mut counts = FxHashMap::<_, (usize, usize)>::default();
    for &(rule, is_fixable) in reports.iter().flat_map(|it| &it.rules) {
        let count = counts.entry(rule).or_default();
        *count = (count.0 + 1, count.1 + usize::from(is_fixable));
    }
    let mut rows: Vec<_> = counts.into_iter().collect();
    rows.sort_unstable_by_key(|&(rule, (count, _))| (std::cmp::Reverse(count), rule));
    if format == Format::Json {
        let row = |&(rule, (count, fixable))| {
            serde_json::json!({ "rule": rule, "count": count, "fixable": fixable }).to_string()
        };
        return array(&rows.iter().map(row).collect::<Vec<_>>().join(",\n"));
    }
    let width = rows.first().map_or(0, |it| it.1.0.to_string().len());
    let row = |&(rule, (count, fixable))| {
        let fixable = if fixable > 0 { format!(" ({fixable} fixable)") } else { String::new() };
        format!("{count:width$}  {}{fixable}\n", one_line(rule))
    };
    rows.iter().map(row).collect()
}

fn concise(name: &str, finding: &Finding, (line, column): Position) -> String {
    let (label, colour) = match finding.severity {
        Severity::Information => ("info", AnsiColor::Blue),
        Severity::Warning => ("warning", AnsiColor::Yellow),
        Severity::Error | Severity::ParseError => ("error", AnsiColor::Red),
    };
    let (bold, colour) = (styled(Style::new().bold()), styled(colour.on_default().bold()));
    let [name, rule, message] = [name, finding.rule, &finding.message].map(one_line);
    format!("{bold}{name}{bold:#}:{line}:{column}: {colour}{label}[{rule}]{colour:#}: {message}")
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
        .id(one_line(finding.rule))
        .element(snippet.annotation(AnnotationKind::Primary.span(from..to)));
    if let Some(fix) = &finding.fix {
        let how = if fix.is_automatic { " (`--fix` does this)" } else { "" };
        group = group.element(Level::HELP.message(format!("{}{how}", one_line(&fix.title))));
    }
    if terminal::has_colour() { Renderer::styled() } else { Renderer::plain() }.render(&[group])
}

fn json(name: &str, finding: &Finding, (line, column): Position, (end_line, end_column): Position) -> String {
    let (path, message) = (Value::from(name), Value::from(finding.message.as_str()));
    let (rule, severity, fixable) = (Value::from(finding.rule), finding.severity.name(), finding.is_fixable());
    format!(
        "{{\"path\": {path}, \"rule\": {rule}, \"severity\": \"{severity}\", \"message\": {message}, \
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
    let property = |text: &str| escape(text).replace(':', "%3A").replace(',', "%2C");
    let file = property(&name.replace(std::path::MAIN_SEPARATOR, "/"));
    // GitHub takes columns only for a finding on one line.
    let columns = if line == end_line { format!(",col={column},endColumn={end_column}") } else { String::new() };
    format!(
        "::{level} file={file},line={line},endLine={end_line}{columns},title={}::{}",
        property(finding.rule),
        escape(&printable(&finding.message))
    )
}
