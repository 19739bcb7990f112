//! `pwsh-analyzer init`

use std::path::Path;
use std::sync::Arc;

use pwsh_format::Formatter;
use pwsh_project::{PROJECT_FILE_NAME, Selection};
use pwsh_settings::{FormatSettings, Preset, SettingsFinder, Style};
use pwsh_vfs::Batch;

use crate::inputs::{Input, Scripts};
use crate::{Status, check, interrupts, terminal};

/// Twelve layouts are tried, so a large project is judged by a sample of about this size.
const SAMPLE_BYTES: usize = 1 << 20;

type Layout = (Style, Preset);

pub(crate) fn run() -> Status {
    let project_file = Path::new(PROJECT_FILE_NAME);
    if project_file.symlink_metadata().is_ok() {
        return terminal::error(format_args!(
            "{PROJECT_FILE_NAME} is here already, and is left as it is; `check --write-baseline` writes its baseline anew"
        ));
    }
    let (inputs, _) = Scripts::default().find(Selection::default());
    // Its `exclude` and its baseline would no longer apply here.
    if let Some(above) = inputs
        .iter()
        .map(|it| &it.project_file.folder)
        .find(|it| it.is_absolute() && pwsh_vfs::relative_to(".".as_ref(), it).is_some())
    {
        terminal::warning(format_args!("{} no longer applies to this folder", above.join(PROJECT_FILE_NAME).display()));
    }
    let (layout, advice) = nearest_layout(&inputs);
    let names = (1..).map(|it| {
        if it == 1 { "pwsh-analyzer-baseline.json".to_owned() } else { format!("pwsh-analyzer-baseline-{it}.json") }
    });
    let baseline = names.into_iter().find(|it| Path::new(it).symlink_metadata().is_err()).unwrap_or_default();
    let text = first_text(layout, &baseline);
    if let Err(error) = interrupts::hold(|stop| {
        pwsh_vfs::write(project_file, text.as_bytes(), Batch { stop: Some(stop), ..Batch::default() })
    }) {
        return terminal::error(error);
    }
    terminal::summary(format_args!("wrote {PROJECT_FILE_NAME}"));
    let status = check::run(&check::Args::to_write_baseline());
    if status == Status::Failed {
        terminal::note("mend or `exclude` what failed, and then run `check --write-baseline`");
    }
    status.max(terminal::print(advice))
}

fn first_text((style, preset): Layout, baseline: &str) -> String {
    let (style, preset) = (style.name(), preset.name());
    format!(
        "# Scripts that are neither formatted nor checked, as in .gitignore.\n\
         exclude = []\n\n\
         [format]\n\
         # compatible, 1.25 or tidy.\n\
         style = \"{style}\"\n\
         # PSScriptAnalyzerSettings.psd1, .vscode/settings.json and .editorconfig come before it.\n\
         preset = \"{preset}\"\n\n\
         [lint]\n\
         # The findings that were here at the start. `check --write-baseline` writes it anew.\n\
         baseline = \"{baseline}\"\n\
         # `pwsh-analyzer rule` lists the rules.\n\
         extend-select = []\n\
         ignore = []\n"
    )
}

/// The layout that changes the fewest files, and then makes the fewest edits. Of equals, the default wins.
fn nearest_layout(inputs: &[Input]) -> (Layout, String) {
    let read = terminal::map_with_progress("Reading", inputs, |it| it.read().ok().map(|it| Arc::<str>::from(it.text)));
    let scripts: Vec<_> = inputs.iter().zip(read).filter_map(|(input, text)| Some((input, text?))).collect();
    let step = scripts.iter().map(|(_, text)| text.len()).sum::<usize>().div_ceil(SAMPLE_BYTES).max(1);
    let sample: Vec<_> =
        scripts.iter().filter(|(_, text)| step == 1 || text.len() < SAMPLE_BYTES / 4).step_by(step).cloned().collect();
    let layouts: Vec<Layout> =
        Style::ALL.iter().flat_map(|&style| Preset::ALL.iter().map(move |&it| (style, it))).collect();
    let resolver = SettingsFinder::default();
    let costs = |scripts: &[(&Input, Arc<str>)], layouts: &[Layout]| {
        let each = terminal::map_with_progress("Comparing styles", scripts, |(input, text)| {
            edits_under(layouts, input, text, &resolver)
        });
        let total =
            |index: usize| each.iter().fold((0, 0), |sum, it| (sum.0 + usize::from(it[index] > 0), sum.1 + it[index]));
        (0..layouts.len()).map(total).collect::<Vec<(usize, usize)>>()
    };
    let ((mut changed, _), best) =
        costs(&sample, &layouts).into_iter().zip(layouts.iter().copied()).min().expect("there are layouts");
    if step > 1 {
        changed = costs(&scripts, &[best])[0].0;
    }
    let judged = if step > 1 { format!(" in a sample of {}", sample.len()) } else { String::new() };
    let mut advice = format!(
        "The style {} with the preset {} changes the fewest files{judged}: `format` would change {changed} of {}.\n",
        best.0.name(),
        best.1.name(),
        scripts.len()
    );
    advice.extend((changed > 0).then_some(
        "Run it once in a commit of its own, or run `format --since main` for the lines that you change.\n",
    ));
    (best, advice)
}

/// A script that cannot be formatted counts as unchanged. `check` reports what is wrong with it.
fn edits_under(layouts: &[Layout], input: &Input, text: &Arc<str>, resolver: &SettingsFinder) -> Vec<usize> {
    let (tree, mut tried) = (pwsh_syntax::parse_shared(text.clone()), Vec::<(FormatSettings, usize)>::new());
    let count = |&(style, preset): &Layout| {
        let Ok(settings) = resolver.styled_settings(&input.path, None, preset, style.into()) else { return 0 };
        let edits =
            || Formatter::new(settings.clone()).document_edits(&tree, Some(&input.path)).map_or(0, |it| it.len());
        let count = tried
            .iter()
            .find(|(tried_settings, _)| *tried_settings == settings)
            .map_or_else(edits, |&(_, count)| count);
        tried.push((settings, count));
        count
    };
    layouts.iter().map(count).collect()
}
