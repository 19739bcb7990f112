//! `--show-settings`: what applies to the scripts, and where it comes from.

use std::fmt::Write;
use std::path::Path;

use pwsh_lint::Linter;
use pwsh_project::PROJECT_FILE_NAME;
use pwsh_settings::{FORMAT_RULES, FormatSettings, Style};

use crate::inputs::Input;
use crate::{Status, terminal};

/// Scripts with the same settings are shown once.
pub(crate) fn print<'a>(described: impl Iterator<Item = (&'a Input, String)>) -> Status {
    let mut groups: Vec<(&Input, String, usize)> = Vec::new();
    for (input, text) in described {
        match groups.iter_mut().find(|it| it.1 == text) {
            Some(group) => group.2 += 1,
            None => groups.push((input, text, 0)),
        }
    }
    if groups.is_empty() {
        terminal::closing_line(&[]);
    }
    let show = |(input, text, others): &(&Input, String, usize)| {
        let others =
            if *others > 0 { format!(" and {}", terminal::count(*others, "other file")) } else { String::new() };
        format!("Settings for {}{others}\n{text}", name(&input.path))
    };
    terminal::print(groups.iter().map(show).collect::<Vec<_>>().join("\n"))
}

fn name(path: &Path) -> String {
    terminal::one_line(&path.to_string_lossy())
}

fn sources(input: &Input, files: impl Iterator<Item = impl AsRef<Path>>) -> String {
    let folder = &input.project_file.folder;
    let project = (!folder.as_os_str().is_empty()).then(|| name(&folder.join(PROJECT_FILE_NAME)));
    let lines: String =
        project.into_iter().chain(files.map(|it| name(it.as_ref()))).map(|it| format!("from {it}\n")).collect();
    if lines.is_empty() { "from no settings file\n".to_owned() } else { lines }
}

pub(crate) fn of_format(
    input: &Input,
    files: &[impl AsRef<Path>],
    style: Style,
    mut settings: FormatSettings,
) -> String {
    let mut out = format!("{}style = {}\n", sources(input, files.iter()), style.name());
    let (options, endings) = (settings.style, settings.endings);
    out.extend(options.indent_regions.then_some("indent-regions = true\n"));
    out.extend(options.keyword_case.map(|it| format!("keyword-case = {}\n", it.name())));
    out.extend(options.operator_case.map(|it| format!("operator-case = {}\n", it.name())));
    out.extend(endings.line_end.map(|it| format!("end_of_line = {it:?}\n")));
    out.extend(endings.final_newline.map(|it| format!("insert_final_newline = {it}\n")));
    for rule in FORMAT_RULES {
        let is_on = *rule.enabled(&mut settings);
        let _ = writeln!(out, "{}: {}", rule.name, if is_on { "on" } else { "off" });
        out.extend(
            rule.options
                .iter()
                .filter(|_| is_on)
                .map(|it| format!("    {} = {}\n", it.name, terminal::one_line(&(it.show)(&settings)))),
        );
    }
    out
}

pub(crate) fn of_check(input: &Input, linter: &Linter) -> String {
    let lint = &linter.settings().lint;
    let mut out = sources(input, lint.path.iter());
    out.extend(input.project_file.baseline_path.as_deref().map(|it| format!("baseline = {}\n", name(it))));
    let state = if linter.has_custom_rules() { "on" } else { "off without --custom-rules" };
    out.extend(
        lint.custom_rule_paths.iter().map(|it| format!("custom rules of {}: {state}\n", terminal::one_line(it))),
    );
    for (rule, severity) in linter.rules() {
        let _ = writeln!(out, "{rule}: {}", severity.name());
        let options = lint.rules.iter().filter(|it| it.is(rule)).flat_map(|it| it.table().unwrap_or_default());
        for option in options.filter(|it| !it.is("Enable")) {
            let _ = writeln!(out, "    {}", terminal::one_line(&format!("{} = {}", option.key, option.value.data)));
        }
    }
    out
}
