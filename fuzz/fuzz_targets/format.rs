//! On any script that parses, the editors keep its meaning and settle, and both strategies agree.
#![no_main]

use std::sync::LazyLock;

use pwsh_format::{ErrorKind, Formatter, Preset, Strategy, TextEdit};
use pwsh_settings::Settings;

static FORMATTERS: LazyLock<Vec<[Formatter; 2]>> = LazyLock::new(|| {
    let files = [
        include_str!("../../test_data/format/settings/everything.psd1"),
        include_str!("../../test_data/format/settings/tabs.psd1"),
        include_str!("../../test_data/format/settings/vscode.psd1"),
    ];
    let files = files.map(|it| Settings::parse(it, "settings.psd1".as_ref()).unwrap().format);
    let with = |settings: &pwsh_format::FormatSettings, strategy| {
        Formatter::builder(settings.clone()).strategy(strategy).build().unwrap()
    };
    files
        .iter()
        .chain([&Preset::Allman.into()])
        .map(|it| [with(it, Strategy::Concurrent), with(it, Strategy::Serial)])
        .collect()
});

libfuzzer_sys::fuzz_target!(|text: &str| {
    let tree = pwsh_syntax::parse(text);
    for [concurrent, serial] in FORMATTERS.iter() {
        let formatted = match concurrent.format_tree(tree.clone(), None) {
            Err(error) if matches!(error.kind, ErrorKind::Syntax(_) | ErrorKind::Signed) => return,
            result => result.unwrap(),
        };
        assert_eq!(serial.format(text).unwrap(), formatted.text(), "serial");
        assert_eq!(TextEdit::apply(&formatted.edits(), text), formatted.text(), "edits");
        assert_eq!(serial.format(formatted.text()).unwrap(), formatted.text(), "second run");
    }
});
