//! `pwsh-analyzer check`

mod baseline;
mod custom;
mod output;
mod sarif;
mod services;
mod workspace;

use std::path::PathBuf;
use std::sync::Arc;

use pwsh_db::Database;
use pwsh_format::ErrorKind;
use pwsh_lint::{Document, Finding, Linter, Selection, Severity, syntax_findings};
use pwsh_project::Known;
use pwsh_settings::{Problem, SettingsFinder};
use pwsh_vfs::Encoding;
use rustc_hash::{FxHashMap, FxHashSet};

use self::custom::Custom;
use self::output::{Format, Rendered};
use crate::inputs::{self, Input, Scripts};
use crate::{Status, show_settings, terminal};

#[derive(Default, clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    scripts: Scripts,
    /// Apply the fixes that need no review, and report what is left
    #[arg(long)]
    fix: bool,
    /// Write nothing; show what `--fix` would change, and exit with 1 if there is anything
    #[arg(long, conflicts_with_all = ["statistics", "write_baseline", "output_format"])]
    diff: bool,
    /// A PSScriptAnalyzerSettings.psd1 file, or a preset such as PSGallery
    #[arg(long, value_name = "FILE|PRESET")]
    settings: Option<PathBuf>,
    /// Run only these rules; `*` stands for anything
    #[arg(long, value_name = "RULE,...", value_delimiter = ',', value_parser = inputs::list_item)]
    select: Vec<String>,
    /// Also run these rules, even if they are off by default
    #[arg(long, value_name = "RULE,...", value_delimiter = ',', value_parser = inputs::list_item)]
    extend_select: Vec<String>,
    /// Do not run these rules
    #[arg(long, value_name = "RULE,...", value_delimiter = ',', value_parser = inputs::list_item)]
    ignore: Vec<String>,
    /// How findings are printed
    #[arg(long, value_name = "FORMAT", default_value = "full")]
    output_format: Format,
    /// Report and fix only findings of at least this severity
    #[arg(long, value_name = "LEAST", ignore_case = true, value_parser = clap::builder::PossibleValuesParser::new(Severity::NAMES))]
    severity: Option<String>,
    /// Print the number of findings of each rule, in place of the findings
    #[arg(long)]
    statistics: bool,
    /// Exit with 0 even if there are findings
    #[arg(long)]
    exit_zero: bool,
    /// Put the present findings in the baseline that pwsh-analyzer.toml names, so that only new ones are reported
    #[arg(long, conflicts_with_all = ["statistics", "severity"])]
    write_baseline: bool,
    /// Run the script rules of `CustomRulePath` in PowerShell. They are code: use it only where you trust the files
    #[arg(long)]
    custom_rules: bool,
    /// Check nothing; show the rules that apply, and their files
    #[arg(long)]
    show_settings: bool,
}

impl Args {
    pub(crate) fn to_write_baseline() -> Self {
        Self { write_baseline: true, ..Self::default() }
    }

    fn least(&self) -> Severity {
        self.severity.as_deref().and_then(Severity::from_name).unwrap_or(Severity::Information)
    }

    fn selection(&self) -> Selection {
        let [select, extend_select, ignore] = [&self.select, &self.extend_select, &self.ignore].map(Vec::clone);
        Selection { select, extend_select, ignore, custom_rules: self.custom_rules, ..Selection::default() }
    }
}

/// What is fixed.
struct Fixes {
    least: Severity,
    kept_aliases: Vec<String>,
}

/// What has become of one script's findings.
#[derive(Default)]
struct Checked {
    shown: Rendered,
    /// All of them, if a baseline is to be written.
    known: Known,
    /// How many the baseline hides, and how many more it holds.
    hidden: usize,
    gone: usize,
}

/// A script that has been read, and fixed if that was asked for.
struct Script<'a> {
    input: &'a Input,
    linter: &'a Linter,
    text: Arc<str>,
    encoding: Encoding,
    /// What it was, if it has been fixed.
    unfixed: Option<Arc<str>>,
    /// For standard input that is to be fixed: the result.
    output: Option<Vec<u8>>,
    /// Why its fixes were not applied.
    not_fixed: Option<pwsh_format::Error>,
}

impl Script<'_> {
    /// Custom rules aside.
    fn runs(&self, rule: &str) -> bool {
        rule == pwsh_lint::PARSE_ERROR || self.linter.rules().any(|(own_rule, _)| own_rule == rule)
    }
}

pub(crate) fn run(args: &Args) -> Status {
    if args.statistics && !matches!(args.output_format, Format::Full | Format::Concise | Format::Json) {
        return terminal::error("`--statistics` prints text or JSON, and no other `--output-format`");
    }
    Some(find_and_report(args)).filter(|it| !args.exit_zero || *it != Status::Found).unwrap_or(Status::Clean)
}

fn find_and_report(args: &Args) -> Status {
    let selection = args.selection();
    let resolver =
        selection.validate().and_then(|()| inputs::resolver(args.settings.as_deref()).map_err(|it| it.to_string()));
    let resolver = match resolver {
        Ok(resolver) => resolver,
        Err(message) => return terminal::error(message),
    };
    let (inputs, mut status) = args.scripts.find(pwsh_project::Selection { with_help: true, ..Default::default() });
    let jobs = with_linters(&inputs, &resolver, &selection, &mut status);
    let fixes = || Fixes { least: args.least(), kept_aliases: workspace::redefined_aliases(&args.scripts.on_disk()) };
    if args.show_settings {
        return status.max(show_settings::print(jobs.iter().map(|it| (it.0, show_settings::of_check(it.0, &it.1)))));
    } else if args.diff {
        return status.max(print_fixes(&jobs, &fixes()));
    }
    let fixes = args.fix.then(fixes);
    let doing = if args.fix { "Fixing" } else { "Reading" };
    let loaded = terminal::map_with_progress(doing, &jobs.iter().collect::<Vec<_>>(), |(input, linter)| {
        load(input, linter, fixes.as_ref())
    });
    let mut scripts: Vec<_> =
        loaded.into_iter().filter_map(|it| it.map_err(|error| status = terminal::error(error)).ok()).collect();
    status = status.max(write_fixes(&mut scripts));
    for error in scripts.iter().filter_map(|it| it.not_fixed.as_ref()) {
        match error.kind {
            ErrorKind::Signed => terminal::note(error),
            _ => status = terminal::error(error),
        }
    }

    let custom = custom::run(&scripts, &mut status);
    let needs_workspace = scripts.iter().any(|it| it.linter.needs_workspace());
    let db = needs_workspace.then(|| workspace::load(&args.scripts.on_disk(), &scripts));
    let due: Vec<_> = scripts.iter().zip(&custom).collect();
    let checked =
        terminal::map_with_progress_on("Checking", &due, db.clone(), |db, it| check(it.0, it.1, db.as_ref(), args));
    // The process is about to end, which frees it sooner.
    std::mem::forget(db);
    if args.write_baseline {
        return status.max(baseline::write(
            due.iter().zip(checked).map(|(it, checked)| (it.0, checked.known, it.1.is_complete)),
        ));
    }
    let (hidden, gone) = checked.iter().fold((0, 0), |sum, it| (sum.0 + it.hidden, sum.1 + it.gone));
    let reports: Vec<_> = checked.into_iter().map(|it| it.shown).collect();
    let printed = (if args.statistics { output::statistics } else { output::assemble })(args.output_format, &reports);
    status = status.max(match scripts.iter().find_map(|it| it.output.as_ref()) {
        // The script takes standard output.
        Some(output) => {
            terminal::summary(printed.trim_end());
            terminal::print(output)
        }
        None => terminal::print(printed),
    });
    if !inputs.is_empty() || status != Status::Failed {
        let mut line = closing_line(&scripts, &reports, inputs.len());
        line.extend((hidden > 0).then(|| format!(", {hidden} more in the baseline")));
        line.extend((gone > 0).then(|| format!("; `--write-baseline` would drop the {gone} that it no longer needs")));
        terminal::summary(line);
    }
    status.max(if reports.iter().any(|it| it.count > 0) { Status::Found } else { Status::Clean })
}

/// Each input whose settings are sound. What is wrong with a settings file is said once.
fn with_linters<'a>(
    inputs: &'a [Input],
    resolver: &SettingsFinder,
    selection: &Selection,
    status: &mut Status,
) -> Vec<(&'a Input, Arc<Linter>)> {
    let (mut linters, mut errors) = (FxHashMap::default(), Vec::<Problem>::new());
    let mut warned = FxHashSet::default();
    let mut linter_of = |input: &Input| {
        input.project_file.baseline()?;
        let settings = resolver.lint_settings(&input.path)?;
        let key = (settings.as_ref().map(Arc::as_ptr), input.project_file.rules(&input.path));
        let linter = linters.entry(key).or_insert_with_key(|(_, project)| {
            let linter = Linter::new(settings, &Selection { project: project.clone(), ..selection.clone() })?;
            linter.warnings().iter().filter(|it| warned.insert(it.to_string())).for_each(terminal::warning);
            Ok::<_, Problem>(Arc::new(linter))
        });
        linter.clone()
    };
    let jobs = inputs.iter().filter_map(|input| match linter_of(input) {
        Ok(linter) => Some((input, linter)),
        Err(problem) if errors.contains(&problem) => None,
        Err(problem) => {
            *status = terminal::error(errors.push_mut(problem));
            None
        }
    });
    let jobs = jobs.collect();
    resolver.take_warnings().iter().for_each(terminal::warning);
    jobs
}

fn print_fixes(jobs: &[(&Input, Arc<Linter>)], fixes: &Fixes) -> Status {
    let patches = terminal::map_with_progress("Fixing", jobs, |(input, linter)| {
        let source = input.read().map_err(|it| it.to_string())?;
        let tree = pwsh_syntax::parse(if pwsh_vfs::is_help_file(&input.path) { "" } else { &source.text });
        match linter.fixer_from(fixes.least, &fixes.kept_aliases).format_tree(tree, Some(&input.path)) {
            Ok(fixed) if fixed.is_changed() => {
                let change = terminal::FileChange {
                    folder: ".".as_ref(),
                    path: &input.path,
                    old: &source,
                    new: fixed.text(),
                    moved_to: None,
                };
                terminal::patch(&change).map_err(|it| it.to_string())
            }
            Ok(_) | Err(pwsh_format::Error { kind: ErrorKind::Syntax(_) | ErrorKind::Signed, .. }) => {
                Ok(Default::default())
            }
            Err(error) => Err(error.to_string()),
        }
    });
    let failed = patches.iter().filter_map(|it| it.as_ref().err()).map(terminal::error).max();
    let changed: Vec<_> = patches.iter().flatten().filter(|it| !it.bytes.is_empty()).collect();
    changed.iter().flat_map(|it| &it.warning).for_each(terminal::warning);
    let printed = terminal::print(changed.iter().flat_map(|it| it.bytes.iter().copied()).collect::<Vec<_>>());
    terminal::closing_line(&[
        (changed.len(), "would be fixed"),
        (patches.iter().flatten().count() - changed.len(), "unchanged"),
    ]);
    failed.unwrap_or(printed).max(if changed.is_empty() { Status::Clean } else { Status::Found })
}

fn load<'a>(input: &'a Input, linter: &'a Linter, fix: Option<&Fixes>) -> Result<Script<'a>, pwsh_vfs::Error> {
    let source = input.read()?;
    let (text, encoding) = (source.text.as_str().into(), source.encoding);
    let mut script = Script { input, linter, text, encoding, unfixed: None, output: None, not_fixed: None };
    if let Some(fixes) = fix.filter(|_| !pwsh_vfs::is_help_file(&input.path)) {
        match linter
            .fixer_from(fixes.least, &fixes.kept_aliases)
            .format_tree(pwsh_syntax::parse_shared(script.text.clone()), Some(&input.path))
        {
            Ok(fixed) if fixed.is_changed() => {
                script.unfixed = Some(std::mem::replace(&mut script.text, fixed.tree().shared_text().clone()));
            }
            // A syntax error is reported as a finding.
            Ok(_) | Err(pwsh_format::Error { kind: ErrorKind::Syntax(_), .. }) => {}
            Err(error) => script.not_fixed = Some(error),
        }
    }
    if fix.is_some() && input.is_stdin {
        script.output = Some(source.encode(&script.text).map_err(|it| it.at(&input.path))?.into_owned());
    }
    Ok(script)
}

/// A script that cannot be written is checked as it was.
fn write_fixes(scripts: &mut [Script<'_>]) -> Status {
    let on_disk = scripts.iter().filter(|it| !it.input.is_stdin);
    let changes: Vec<_> = on_disk.filter_map(|it| Some(it.input.change(it.unfixed.as_ref()?, &it.text))).collect();
    let (failures, mut said) = (inputs::write_each(&changes), FxHashSet::default());
    for script in scripts {
        if let Some(message) = failures.get(&script.input.path)
            && let Some(unfixed) = script.unfixed.take()
        {
            script.text = unfixed;
            said.insert(message).then(|| terminal::error(message));
        }
    }
    if failures.is_empty() { Status::Clean } else { Status::Failed }
}

fn check(script: &Script<'_>, custom: &Custom, db: Option<&Database>, args: &Args) -> Checked {
    let path = &script.input.path;
    // A help topic is prose, of which only the encoding is checked.
    let tree =
        pwsh_syntax::parse_shared(if pwsh_vfs::is_help_file(path) { Arc::default() } else { script.text.clone() });
    let workspace = db.and_then(|db| Some((db as &dyn pwsh_db::Db, db.file(path)?)));
    let mut findings: Vec<Finding> = syntax_findings(&tree).collect();
    let document = Document { tree: &tree, path, encoding: Some(script.encoding), workspace };
    findings.extend(script.linter.check(document));
    if !custom.findings.is_empty() {
        findings.extend(script.linter.admit(document, custom.findings.clone()));
        findings.sort_by_key(|it| it.range.start());
    }
    let (project, mut checked) = (&script.input.project_file, Checked::default());
    if args.write_baseline {
        return Checked { known: Known::of(&tree, &findings), ..checked };
    } else if let Some(known) = project.known(path).unwrap_or_default() {
        checked.hidden = known.hide(&tree, &mut findings);
        checked.gone = known.count(|it| script.runs(it)).saturating_sub(checked.hidden);
    }
    let least = args.least();
    findings.retain(|it| it.severity >= least);
    Checked { shown: output::render(args.output_format, path, &tree, &findings), ..checked }
}

fn closing_line(scripts: &[Script<'_>], reports: &[Rendered], inputs: usize) -> String {
    if inputs == 0 {
        return "no PowerShell files found".to_owned();
    }
    let (findings, fixable) = reports.iter().fold((0, 0), |sum, it| (sum.0 + it.count, sum.1 + it.fixable));
    let mut line = format!("{} in {}", terminal::count(findings, "finding"), terminal::count(scripts.len(), "file"));
    let fixed = scripts.iter().filter(|it| it.unfixed.is_some()).count();
    line.extend((fixable > 0).then(|| format!(", {fixable} fixable with `--fix`")));
    line.extend((fixed > 0).then(|| format!(", {} fixed", terminal::count(fixed, "file"))));
    line.extend(
        (inputs > scripts.len()).then(|| format!(", {} failed", terminal::count(inputs - scripts.len(), "file"))),
    );
    line
}
