//! Any text is settings or a problem with a place, as each kind of settings file.
#![no_main]

use std::path::PathBuf;
use std::sync::LazyLock;

use pwsh_settings::{ClientSettings, Resolver, Settings};

static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| {
    let folder = std::env::temp_dir().join(format!("pwsh-fuzz-{}", std::process::id()));
    std::fs::create_dir_all(&folder).unwrap();
    folder
});

libfuzzer_sys::fuzz_target!(|text: &str| {
    match Settings::parse(text, "settings.psd1".as_ref()) {
        Ok(settings) => assert!(settings.warnings.iter().all(|it| it.position.is_some())),
        Err(problem) => assert!(problem.position.is_some(), "{problem}"),
    }
    let client = ClientSettings::parse(text, "settings.json".as_ref()).unwrap_or_default();
    std::fs::write(FOLDER.join(".editorconfig"), text).unwrap();
    let _ = Resolver::with_client(client, &FOLDER).format_settings(&FOLDER.join("a.ps1"), None);
});
