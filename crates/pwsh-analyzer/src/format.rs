//! `pwsh-analyzer format`

use std::fmt::Write;
use std::path::{Path, PathBuf};

use pwsh_format::{ErrorKind, FormatSettings, Formatted, Formatter, Strategy, Style, TextEdit};
use pwsh_project::Selection;
use pwsh_settings::{Problem, SettingsFinder};
use pwsh_syntax::LineIndex;
use pwsh_vfs::Batch;

use crate::inputs::{self, Input, Scripts};
use crate::since::{Part, Since};
use crate::terminal::{self, FileChange, Positions, one_line};
use crate::{Status, interrupts, show_settings};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    scripts: Scripts,
    /// Write nothing; list the files that would change, and exit with 1 if there are any
    #[arg(long)]
    check: bool,
    /// Write nothing; show the changes, and exit with 1 if there are any
    #[arg(long)]
    diff: bool,
    /// Write the result for one script to this file (`-` is standard output), and leave the script as it is
    #[arg(long, value_name = "FILE", conflicts_with_all = ["check", "diff"])]
    output: Option<PathBuf>,
    /// A PSScriptAnalyzerSettings.psd1 file, or a preset: CodeFormatting[Allman|OTBS|Stroustrup]
    #[arg(long, value_name = "FILE|PRESET")]
    settings: Option<PathBuf>,
    /// Run only these formatting rules, such as PSUseCorrectCasing, even if the settings do not enable them
    #[arg(long, value_name = "RULE,...", value_delimiter = ',', value_parser = inputs::list_item)]
    only: Vec<String>,
    /// Do not run these formatting rules
    #[arg(long, value_name = "RULE,...", value_delimiter = ',', value_parser = inputs::list_item)]
    skip: Vec<String>,
    /// List each edit, with the formatting rule that made it
    #[arg(long)]
    explain: bool,
    /// How the formatting rules take turns; both give the same text
    #[arg(long, value_parser = ["concurrent", "serial"], default_value = "concurrent")]
    strategy: String,
    /// Format signed scripts too, which voids their signatures
    #[arg(long)]
    include_signed: bool,
    /// Whose text to give: PSScriptAnalyzer's main branch, its release, or neither's faults [default: that of pwsh-analyzer.toml, or compatible]
    #[arg(long, value_parser = clap::builder::PossibleValuesParser::new(Style::NAMES))]
    style: Option<String>,
    /// Change only new files, and the lines that differ from this revision of git
    #[arg(long, value_name = "GIT_REVISION")]
    since: Option<String>,
    /// Format nothing; show the settings that apply, and their files
    #[arg(long)]
    show_settings: bool,
}

#[derive(Default, PartialEq)]
enum Outcome {
    #[default]
    Unchanged,
    Changed,
    /// With the notice.
    Signed(String),
    /// With the error.
    Failed(String),
}

/// What became of one script, and what there is to print of it.
#[derive(Default)]
struct Report {
    outcome: Outcome,
    explanation: String,
    result: Vec<u8>,
    warning: Option<String>,
    /// The old and the new text, if the file is to be written.
    change: Option<(String, String)>,
}

pub(crate) fn run(args: &Args) -> Status {
    // A wrong name in `--only` is said once, and before any work.
    if let Err(error) = args.formatter(FormatSettings::default()) {
        return terminal::error(error);
    }
    let resolver = match inputs::resolver(args.settings.as_deref()) {
        Ok(resolver) => resolver,
        Err(problem) => return terminal::error(problem),
    };
    args.warn_if_idle(&resolver);
    let (inputs, mut status) = args.scripts.find(Selection::default());
    if inputs.is_empty() && status == Status::Failed {
        return status;
    } else if args.output.is_some() && inputs.len() != 1 {
        return terminal::error(format_args!("`--output` takes one script, not {}", inputs.len()));
    }
    if args.show_settings {
        let described: Result<Vec<_>, Problem> =
            inputs.iter().map(|it| Ok((it, args.describe(&resolver, it)?))).collect();
        resolver.take_warnings().iter().for_each(terminal::warning);
        return status.max(described.map_or_else(terminal::error, |it| show_settings::print(it.into_iter())));
    }
    let since = match args.since.as_deref().map(|it| Since::new(it, &inputs)).transpose() {
        Ok(since) => since,
        Err(message) => return terminal::error(message),
    };
    let mut reports = terminal::map_with_progress("Formatting", &inputs, |input| {
        let failed = |error| Report { outcome: Outcome::Failed(error), ..Report::default() };
        format(args, &resolver, since.as_ref(), input).unwrap_or_else(|error| failed(error.to_string()))
    });
    resolver.take_warnings().iter().for_each(terminal::warning);
    let changes = inputs
        .iter()
        .zip(&reports)
        .filter_map(|(input, it)| it.change.as_ref().map(|(old, new)| input.change(old, new)));
    let mut failures = inputs::write_each(&changes.collect::<Vec<_>>());
    for (input, report) in inputs.iter().zip(&mut reports) {
        failures.remove(&input.path).into_iter().for_each(|it| report.outcome = Outcome::Failed(it));
    }

    let (mut printed, mut said) = (Vec::new(), rustc_hash::FxHashSet::default());
    for (input, report) in inputs.iter().zip(&reports) {
        if args.prints_script(input) && !report.explanation.is_empty() {
            terminal::summary(report.explanation.trim_end());
        } else {
            printed.extend(report.explanation.as_bytes());
        }
        printed.extend(&report.result);
        report.warning.iter().for_each(terminal::warning);
        match &report.outcome {
            Outcome::Changed if args.is_dry() => status = status.max(Status::Found),
            Outcome::Signed(notice) => terminal::note(format_args!("{notice}; `--include-signed` formats it anyway")),
            // One settings file may fail many scripts.
            Outcome::Failed(error) if said.insert(error) => status = terminal::error(error),
            _ => {}
        }
    }
    status = status.max(terminal::print(printed));
    if args.is_dry() || !matches!(&inputs[..], [Input { is_stdin: true, .. }]) {
        let count = |is_counted: fn(&Outcome) -> bool| reports.iter().filter(|it| is_counted(&it.outcome)).count();
        terminal::closing_line(&[
            (count(|it| *it == Outcome::Changed), if args.is_dry() { "would change" } else { "formatted" }),
            (count(|it| *it == Outcome::Unchanged), "unchanged"),
            (count(|it| matches!(it, Outcome::Signed(_))), "skipped"),
            (count(|it| matches!(it, Outcome::Failed(_))), "failed"),
        ]);
    }
    status
}

impl Args {
    fn is_dry(&self) -> bool {
        self.check || self.diff
    }

    /// Whether the result goes to standard output. Replacing `/dev/stdout` would lose what else is written there.
    fn prints_script(&self, input: &Input) -> bool {
        let is_stdout = |path: &Path| inputs::is_dash(path) || path == Path::new("/dev/stdout");
        !self.is_dry() && self.output.as_deref().map_or(input.is_stdin, is_stdout)
    }

    /// Settings that only choose lint rules would pass every script unseen.
    fn warn_if_idle(&self, resolver: &SettingsFinder) {
        if let Some(named) = &self.settings
            && let Ok(settings) = resolver.format_settings(named, None)
            && self.formatter(settings).is_ok_and(|it| it.is_empty())
        {
            terminal::warning(format_args!(
                "{}: no formatting rule is enabled, so nothing is formatted",
                named.display()
            ));
        }
    }

    fn style(&self) -> Option<Style> {
        self.style.as_deref().and_then(Style::from_name)
    }

    fn settings_of(&self, resolver: &SettingsFinder, input: &Input) -> Result<FormatSettings, Problem> {
        resolver.styled_settings(&input.path, None, input.project_file.preset(), input.project_file.style(self.style()))
    }

    fn describe(&self, resolver: &SettingsFinder, input: &Input) -> Result<String, Problem> {
        let (mut settings, style) = (self.settings_of(resolver, input)?, self.style().or(input.project_file.style));
        if let Ok(formatter) = self.formatter(settings.clone()) {
            pwsh_settings::FORMAT_RULES.iter().for_each(|it| *it.enabled(&mut settings) = formatter.runs(it.name));
        }
        Ok(show_settings::of_format(input, &resolver.files(&input.path), style.unwrap_or(Style::Compatible), settings))
    }

    fn formatter(&self, settings: FormatSettings) -> Result<Formatter, pwsh_format::Error> {
        let strategy = if self.strategy == "serial" { Strategy::Serial } else { Strategy::Concurrent };
        let builder = Formatter::builder(settings).only(&self.only).skip(&self.skip);
        builder.strategy(strategy).include_signed(self.include_signed).build()
    }
}

fn format(
    args: &Args,
    resolver: &SettingsFinder,
    since: Option<&Since>,
    input: &Input,
) -> Result<Report, Box<dyn std::error::Error>> {
    let (mut settings, source) = (args.settings_of(resolver, input)?, input.read()?);
    let part = since.map_or(Ok(Part::All), |it| it.part(input, &source.text))?;
    // Some lines with another end than the rest would be worse than none.
    settings.endings.line_end.take_if(|_| matches!(part, Part::Lines(_)));
    let formatter = args.formatter(settings)?;
    let is_left = matches!(&part, Part::Lines(it) if it.is_empty());
    let result = (!is_left).then(|| formatter.format_tree(pwsh_syntax::parse(&source.text), Some(&input.path)));
    let (formatted, mut outcome) = match result.transpose() {
        Ok(Some(formatted)) if formatted.is_changed() => (Some(formatted), Outcome::Changed),
        Ok(_) => (None, Outcome::Unchanged),
        Err(error) if matches!(error.kind, ErrorKind::Signed) => (None, Outcome::Signed(error.to_string())),
        Err(error) => return Err(error.into()),
    };
    let partial = match (&part, &formatted) {
        (Part::Lines(ranges), Some(formatted)) => {
            Some(TextEdit::apply(&formatter.edits_within(formatted, ranges), &source.text))
        }
        _ => None,
    };
    let formatted = formatted.filter(|_| partial.as_ref() != Some(&source.text));
    if formatted.is_none() && outcome == Outcome::Changed {
        outcome = Outcome::Unchanged;
    }
    let text = partial.as_deref().or(formatted.as_ref().map(Formatted::text)).unwrap_or(&source.text);
    let encoded = || source.encode(text).map_err(|cause| cause.at(&input.path));
    let mut report = Report { outcome, ..Report::default() };
    if args.diff {
        let change = FileChange { folder: ".".as_ref(), path: &input.path, old: &source, new: text, moved_to: None };
        let patch = terminal::patch(&change)?;
        (report.result, report.warning) = (patch.bytes, patch.warning);
    } else if args.check {
        if formatted.is_some() {
            report.result = format!("{}\n", one_line(&input.path.to_string_lossy())).into_bytes();
        }
    } else if args.prints_script(input) {
        report.result = encoded()?.into_owned();
    } else if let Some(output) = &args.output {
        let bytes = encoded()?;
        interrupts::hold(|stop| pwsh_vfs::write(output, &bytes, Batch { stop: Some(stop), ..Batch::default() }))?;
    } else if formatted.is_some() {
        report.change = Some((source.text.clone(), text.to_owned()));
    }
    report.explanation = formatted.filter(|_| args.explain).map(|it| explain(input, &it, &part)).unwrap_or_default();
    Ok(report)
}

/// A line for each edit: `a.ps1:3:5: PSUseCorrectCasing: "IF" -> "if"`.
fn explain(input: &Input, formatted: &Formatted, part: &Part) -> String {
    let (name, lines) = (one_line(&input.path.to_string_lossy()), LineIndex::new(formatted.original()));
    let (mut positions, mut out) = (Positions::new(formatted.original(), &lines), String::new());
    let is_made = |offset: usize| match part {
        Part::All => true,
        Part::Lines(ranges) => {
            ranges.get(ranges.partition_point(|it| it.end < offset)).is_some_and(|it| it.start <= offset)
        }
    };
    for edit in formatted.explanations().into_iter().filter(|it| is_made(it.offset)) {
        let (line, column) = positions.at((edit.offset as u32).into());
        let _ = writeln!(out, "{name}:{line}:{column}: {}: {:?} -> {:?}", edit.editor, edit.old, edit.new);
    }
    out
}
