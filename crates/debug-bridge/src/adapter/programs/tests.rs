use super::*;

fn install(bundle: &Path) {
    std::fs::create_dir_all(start_script(bundle).parent().unwrap()).unwrap();
    std::fs::write(start_script(bundle), "").unwrap();
}

#[test]
fn takes_the_newest_extension() {
    let home = tempfile::tempdir().unwrap();
    let bundle =
        |editor: &str, version: &str| home.path().join(format!("{editor}/extensions/{EXTENSION}{version}/modules"));
    for (editor, version) in [(".vscode", "2025.4.0"), (".vscode-server", "2025.10.0"), (".vscode", "2024.12.1")] {
        install(&bundle(editor, version));
    }
    std::fs::create_dir_all(bundle(".vscode", "2026.1.0")).unwrap();
    assert_eq!(installed_bundle(home.path()), Some(bundle(".vscode-server", "2025.10.0")));
}

#[test]
fn takes_the_bundle_or_its_module() {
    let folder = tempfile::tempdir().unwrap();
    install(folder.path());
    for given in [folder.path().to_owned(), folder.path().join("PowerShellEditorServices")] {
        assert_eq!(given_bundle(&given), Ok(folder.path().to_owned()));
    }
}

#[test]
fn says_what_is_missing_where_and_how_to_get_it() {
    let folder = tempfile::tempdir().unwrap();
    let message = Programs::editor_services(Some(Path::new("no-such-pwsh")), Some(folder.path())).unwrap_err();
    let script = start_script(folder.path()).display().to_string();
    for part in
        ["`no-such-pwsh` in the folders of PATH", "install-powershell", &script, "/releases", "--editor-services"]
    {
        assert!(message.contains(part), "{part} in {message}");
    }
    assert_eq!(installed_bundle(folder.path()), None);
}

#[test]
fn an_adapter_is_split_by_quotes_and_not_expanded() {
    let program = std::env::current_exe().unwrap();
    let programs = Programs::adapter(&format!(r#"'{}' "a b" $HOME * ~ c\ d"#, program.display()), None).unwrap();
    assert!(
        matches!(programs.adapter, Kind::Stdio { arguments, .. } if arguments == ["a b", "$HOME", "*", "~", "c d"])
    );
    assert!(Programs::adapter("'open", None).unwrap_err().contains("open quote"));
    assert!(Programs::adapter(" ", None).unwrap_err().contains("no program"));
}
