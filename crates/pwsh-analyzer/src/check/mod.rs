//! `pwsh-analyzer check`

mod output;
mod sarif;
mod workspace;

use std::path::PathBuf;
use std::sync::Arc;

use pwsh_db::Database;
use pwsh_format::ErrorKind;
use pwsh_lint::{Document, Finding, Linter, Selection, syntax_findings};
use pwsh_settings::{Problem, Resolver};
use pwsh_vfs::Encoding;
use rustc_hash::{FxHashMap, FxHashSet};

use self::output::{Format, Rendered};
use crate::inputs::{self, Input, Scripts};
use crate::{Status, terminal};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    scripts: Scripts,
    /// Apply the fixes that need no review, and report what is left
    #[arg(long)]
    fix: bool,
    /// A PSScriptAnalyzerSettings.psd1 file, or a preset such as PSGallery
    #[arg(long, value_name = "FILE|PRESET")]
    settings: Option<PathBuf>,
    /// Run only these rules; `*` stands for anything
    #[arg(long, value_name = "RULE,...", value_delimiter = ',', value_parser = inputs::list_item)]
    select: Vec<String>,
    /// Do not run these rules
    #[arg(long, value_name = "RULE,...", value_delimiter = ',', value_parser = inputs::list_item)]
    ignore: Vec<String>,
    /// How findings are printed
    #[arg(long, value_name = "FORMAT", default_value = "full")]
    output_format: Format,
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

pub(crate) fn run(args: &Args) -> Status {
    let selection = Selection { select: args.select.clone(), ignore: args.ignore.clone() };
    let resolver =
        selection.validate().and_then(|()| inputs::resolver(args.settings.as_deref()).map_err(|it| it.to_string()));
    let resolver = match resolver {
        Ok(resolver) => resolver,
        Err(message) => return terminal::error(message),
    };
    let (inputs, mut status) = args.scripts.find(pwsh_project::Selection { with_help: true, ..Default::default() });
    let jobs = with_linters(&inputs, &resolver, &selection, &mut status);
    let doing = if args.fix { "Fixing" } else { "Reading" };
    let loaded = terminal::map_with_progress(doing, &jobs.iter().collect::<Vec<_>>(), |(input, linter)| {
        load(input, linter, args.fix)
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

    let needs_workspace = scripts.iter().any(|it| it.linter.needs_workspace());
    let db = needs_workspace.then(|| workspace::load(&args.scripts.on_disk(), &scripts));
    let reports =
        terminal::map_with_progress_on("Checking", &scripts, db, |db, it| check(it, db.as_ref(), args.output_format));
    let printed = output::assemble(args.output_format, &reports);
    status = status.max(match scripts.iter().find_map(|it| it.output.as_ref()) {
        // The script takes standard output.
        Some(output) => {
            terminal::summary(printed.trim_end());
            terminal::print(output)
        }
        None => terminal::print(printed),
    });
    if !inputs.is_empty() || status != Status::Failed {
        terminal::summary(closing_line(&scripts, &reports, inputs.len()));
    }
    status.max(if reports.iter().any(|it| it.count > 0) { Status::Found } else { Status::Clean })
}

/// Each input whose settings are sound. What is wrong with a settings file is said once.
fn with_linters<'a>(
    inputs: &'a [Input],
    resolver: &Resolver,
    selection: &Selection,
    status: &mut Status,
) -> Vec<(&'a Input, Arc<Linter>)> {
    let (mut linters, mut errors) = (FxHashMap::default(), Vec::<Problem>::new());
    let mut linter_of = |input: &Input| {
        let settings = resolver.lint_settings(&input.path)?;
        let linter = linters.entry(settings.as_ref().map(Arc::as_ptr)).or_insert_with(|| {
            Linter::new(settings, selection)
                .inspect(|it| it.warnings().iter().for_each(terminal::warning))
                .map(Arc::new)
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

fn load<'a>(input: &'a Input, linter: &'a Linter, fix: bool) -> Result<Script<'a>, pwsh_vfs::Error> {
    let source = input.read()?;
    let (text, encoding) = (source.text.as_str().into(), source.encoding);
    let mut script = Script { input, linter, text, encoding, unfixed: None, output: None, not_fixed: None };
    if fix && !pwsh_vfs::is_help_file(&input.path) {
        match linter.fixer().format_tree(pwsh_syntax::parse_shared(script.text.clone()), Some(&input.path)) {
            Ok(fixed) if fixed.is_changed() => {
                script.unfixed = Some(std::mem::replace(&mut script.text, fixed.tree().shared_text().clone()));
            }
            // A syntax error is reported as a finding.
            Ok(_) | Err(pwsh_format::Error { kind: ErrorKind::Syntax(_), .. }) => {}
            Err(error) => script.not_fixed = Some(error),
        }
    }
    if fix && input.is_stdin {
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

fn check(script: &Script<'_>, db: Option<&Database>, format: Format) -> Rendered {
    let path = &script.input.path;
    // A help topic is prose, of which only the encoding is checked.
    let tree =
        pwsh_syntax::parse_shared(if pwsh_vfs::is_help_file(path) { Arc::default() } else { script.text.clone() });
    let workspace = db.and_then(|db| Some((db as &dyn pwsh_db::Db, db.file(path)?)));
    let mut findings: Vec<Finding> = syntax_findings(&tree).collect();
    findings.extend(script.linter.check(Document { tree: &tree, path, encoding: Some(script.encoding), workspace }));
    output::render(format, path, tree.text(), &findings)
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
