mod cases;
mod engine;
mod library;
mod properties;
mod reference;

use std::path::{Path, PathBuf};

use pwsh_format::{Error, FormatSettings, Formatter, Strategy, TextEdit};
use pwsh_settings::Settings;

fn test_data(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../test_data/format").join(name)
}

/// A preset, a file of `settings/`, or the inside of a `Rules` table.
fn settings(name: &str) -> FormatSettings {
    let file = test_data(&format!("settings/{name}.psd1"));
    let settings = match name.contains('=') {
        true => Settings::parse(&format!("@{{ Rules = @{{ {name} }} }}"), "inline.psd1".as_ref()),
        false => Settings::named(if file.exists() { &file } else { name.as_ref() }),
    };
    settings.unwrap().format
}

/// Also checks that both strategies agree, that the edits give the text, and that a second run changes nothing.
fn format(settings: &FormatSettings, text: &str) -> Result<String, Error> {
    let formatter = Formatter::new(settings.clone());
    let formatted = formatter.format_tree(pwsh_syntax::parse(text), None)?;
    let serial = Formatter::builder(settings.clone()).strategy(Strategy::Serial).build()?;
    assert_eq!(serial.format(text)?, formatted.text(), "serial, of {text:?}");
    assert_eq!(TextEdit::apply(&formatted.edits(), text), formatted.text(), "edits, of {text:?}");
    assert_eq!(formatter.format(formatted.text())?, formatted.text(), "second run, of {text:?}");
    Ok(formatted.text().to_owned())
}
