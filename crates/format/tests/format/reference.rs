use std::fmt::Write;

use pwsh_format::{FormatSettings, Preset, built_in_editors};
use pwsh_settings::{FORMAT_RULES, Kind};

const MARK: &str = "<!-- The rest is generated: UPDATE_EXPECT=1 cargo test -p pwsh-format -->\n";

#[test]
fn the_reference_is_up_to_date() {
    let page = expect_test::expect_file!["../../../../docs/formatter.md"];
    let mut text = page.data().split(MARK).next().unwrap().to_owned() + MARK;
    let mut all = FormatSettings::default();
    FORMAT_RULES.iter().for_each(|it| *it.enabled(&mut all) = true);
    for (editor, rule) in built_in_editors(&all).iter().zip(FORMAT_RULES) {
        assert_eq!(editor.info().name, rule.name);
        writeln!(text, "\n### {}\n\n{}", rule.name, editor.info().description).unwrap();
        if !rule.options.is_empty() {
            text.push_str("\n| Option | Default | Meaning |\n|---|---|---|\n");
        }
        for option in rule.options {
            let mut default = format!("`{}`", (option.show)(&all));
            let differing: Vec<_> =
                Preset::ALL.iter().filter(|&&it| (option.show)(&it.into()) != (option.show)(&all)).collect();
            if let Some(&&preset) = differing.first() {
                let presets = if differing.len() == 1 { preset.name() } else { "the presets" };
                write!(default, "; `{}` in {presets}", (option.show)(&preset.into())).unwrap();
            }
            let choices = if let Kind::Choice(it) = option.kind {
                format!(" One of `{}`.", it.join("`, `"))
            } else {
                String::new()
            };
            writeln!(text, "| `{}` | {default} | {}{choices} |", option.name, option.description).unwrap();
        }
    }
    page.assert_eq(&text);
}
