use std::fs;

use pwsh_settings::{
    CLIENT_SETTINGS, ClientSettings, FormatSettings, Indent, IndentKind, PipelineIndentation, Preset, Settings,
    SettingsFinder, Severity, Uncertain,
};
use serde_json::json;
use tempfile::TempDir;

fn parse(text: &str) -> Result<Settings, String> {
    Settings::parse(text, "s.psd1".as_ref()).map_err(|it| it.to_string())
}

fn workspace(files: &[(&str, &str)]) -> TempDir {
    let root = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = root.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    root
}

#[test]
fn a_settings_file_is_read_in_any_case_and_quoting() {
    let settings = parse(
        r#"# A comment.
        @{
            severity = 'Error', "warning"; ExcludeRules = @('a'; 'it''s'
                "c")
            'RULES' = @{
                psuseconsistentindentation = @{ enable = $TRUE; IndentationSize = (2); Kind = ‘Tab’ }
                PSAvoidUsingCmdletAliases = @{ Whitelist = 'cd' }
                PSPlaceOpenBrace = @{ OnSameLine = $false }
                PSAvoidLongLines = @{ MaximumLineLength = 100 }
            }
        }"#,
    )
    .unwrap();
    let Settings { format, lint, warnings, .. } = settings;
    assert_eq!(warnings, []);
    assert_eq!(
        (format.indentation.enable, format.indentation.size, format.indentation.kind),
        (true, 2, IndentKind::Tab)
    );
    assert_eq!((format.aliases.enable, format.aliases.allow_list), (true, vec!["cd".to_owned()]));
    assert!(!format.open_brace.enable);
    assert_eq!(lint.severities, [Severity::Error, Severity::Warning]);
    assert_eq!(lint.exclude_rules, ["a", "it's", "c"]);
    assert_eq!(lint.option("PSAvoidLongLines", "maximumlinelength").unwrap().number(500), Ok(100));
}

#[test]
fn wrong_values_and_code_are_errors_with_a_position() {
    for (text, wanted) in [
        (
            "@{ Rules = @{ PSPlaceOpenBrace = @{\nEnable = 'yes' } } }",
            "s.psd1:2:10: `Enable` must be `$true` or `$false`",
        ),
        (
            "@{ Rules = @{ PSUseConsistentIndentation = @{ IndentationSize = -1 } } }",
            "s.psd1:1:65: `IndentationSize` must",
        ),
        ("@{ Severity = 'Eror' }", "s.psd1:1:15: `Severity` must be one of"),
        ("@{ Severity = $(Get-Random) }", "s.psd1:1:15: a settings file holds only data"),
        ("@{ Severity = \"$x\" }", "s.psd1:1:15: a settings file holds only data"),
        ("@{ Rules = 1 }", "s.psd1:1:12: `Rules` must be a table"),
        ("@{ Rules = ", "s.psd1:1:"),
        ("'text'", "s.psd1:1:1: a settings file holds one hashtable"),
        ("", "s.psd1:1:1: a settings file holds one hashtable"),
    ] {
        let message = parse(text).unwrap_err();
        assert!(message.starts_with(wanted), "{message}");
    }
    assert!(parse(&format!("@{{ a = {}1{} }}", "@(".repeat(300), ")".repeat(300))).is_err());
}

#[test]
fn unknown_keys_suggest_the_nearest() {
    let settings = parse("@{ Rule = 1; Rules = @{ PSPlaceOpenBraces = @{}; PSPlaceOpenBrace = @{ SameLine = 1 } } }");
    let warnings: Vec<_> = settings.unwrap().warnings.iter().map(|it| it.to_string()).collect();
    assert_eq!(
        warnings,
        [
            "s.psd1:1:4: `Rule` is not a setting, and has no effect; did you mean `Rules`?",
            "s.psd1:1:25: `PSPlaceOpenBraces` is not a rule, and has no effect; did you mean `PSPlaceOpenBrace`?",
            "s.psd1:1:72: `SameLine` is not an option of PSPlaceOpenBrace, and has no effect; did you mean `OnSameLine`?",
        ]
    );
}

#[test]
fn sources_layer_key_by_key_unless_a_settings_file_formats() {
    let root = workspace(&[
        ("PSScriptAnalyzerSettings.psd1", "@{ Rules = @{ PSAvoidUsingCmdletAliases = @{} } }"),
        (".vscode/settings.json", "{ // why\n \"powershell.codeFormatting.preset\": \"OTBS\", }"),
        (
            ".editorconfig",
            "root = true\n[*]\nindent_size = 8\n[*.{ps1,psm1}]\nindent_size = 2 # two\n[src/a/**]\nindent_size = 5",
        ),
        ("src/.editorconfig", "[*.psm1]\r\nindent_size = unset\r\ntrim_trailing_whitespace = True\r\n"),
        ("own/PSScriptAnalyzerSettings.psd1", "@{ Rules = @{ PSPlaceOpenBrace = @{ Enable = $true } } }"),
    ]);
    let client =
        ClientSettings::from_json(&json!({ "powershell": { "codeFormatting": { "useConstantStrings": true } } }));
    let resolver = SettingsFinder::with_client(client, root.path());
    let indent = Some(Indent { size: 3, kind: IndentKind::Tab });
    let find = |name: &str| resolver.format_settings(&root.path().join(name), indent).unwrap();

    let mut wanted = FormatSettings::from(Preset::Otbs);
    wanted.constant_strings.enable = true;
    (wanted.casing.enable, wanted.indentation.pipeline) = (false, PipelineIndentation::Flat);
    (wanted.indentation.size, wanted.indentation.kind) = (2, IndentKind::Tab);
    assert_eq!(find("src/a.ps1"), wanted);
    assert_eq!(find("src/a/b/c.ps1").indentation.size, 5);
    (wanted.indentation.size, wanted.trailing_whitespace.enable) = (3, true);
    assert_eq!(find("src/a.psm1"), wanted);

    let mut own = FormatSettings::default();
    own.open_brace.enable = true;
    assert_eq!(find("own/deep/a.ps1"), own);
}

#[test]
fn problems_in_editor_files_have_a_position() {
    for (name, text, wanted) in [
        (".editorconfig", "[*]\nnonsense\n", ".editorconfig:2:1: expected"),
        (".editorconfig", "\nnonsense\n[*]\n", ".editorconfig:2:1: expected"),
        (
            ".vscode/settings.json",
            "{\n\"powershell.codeFormatting.preset\": 1}",
            "settings.json:2:37: `powershell.code",
        ),
        (".vscode/settings.json", "{\n\"a\": }", "settings.json:2:6: not valid JSON"),
    ] {
        let root = workspace(&[(name, text)]);
        let message =
            SettingsFinder::default().format_settings(&root.path().join("a.ps1"), None).unwrap_err().to_string();
        assert!(message.contains(wanted), "{message}");
    }
}

#[test]
fn a_warning_is_given_once() {
    let root = workspace(&[(".vscode/settings.json", r#"{ "powershell.codeFormatting.presets": "OTBS" }"#)]);
    let resolver = SettingsFinder::default();
    let warnings = ["a.ps1", "b/c.ps1"].map(|name| {
        resolver.format_settings(&root.path().join(name), None).unwrap();
        resolver.take_warnings()
    });
    assert!(warnings[0][0].message.ends_with("did you mean `preset`?"));
    assert_eq!(warnings[1], []);
}

#[test]
fn the_settings_path_chooses_lint_rules_where_no_file_is_found() {
    let root = workspace(&[
        (".vscode/settings.json", r#"{ "powershell.scriptAnalysis.settingsPath": ".\\ci\\rules.psd1" }"#),
        ("ci/rules.psd1", "@{ IncludeRules = 'a' }"),
        ("own/PSScriptAnalyzerSettings.psd1", "@{ IncludeRules = 'b' }"),
    ]);
    let rules = |name| {
        SettingsFinder::default().lint_settings(&root.path().join(name)).unwrap().unwrap().lint.include_rules.clone()
    };
    assert_eq!([rules("a.ps1"), rules("own/a.ps1")], [["a"], ["b"]]);
}

#[test]
fn a_settings_path_may_start_with_a_slash_or_the_workspace() {
    for start in ["/", "${workspaceFolder}/"] {
        let vscode = json!({ "powershell.scriptAnalysis.settingsPath": format!("{start}ci/rules.psd1") }).to_string();
        let root = workspace(&[(".vscode/settings.json", &vscode), ("ci/rules.psd1", "@{ IncludeRules = 'a' }")]);
        let settings = SettingsFinder::default().lint_settings(&root.path().join("a.ps1")).unwrap().unwrap();
        assert_eq!(settings.lint.include_rules, ["a"]);
    }
}

#[test]
fn a_settings_path_that_leads_nowhere_is_an_error_at_its_place() {
    let root = workspace(&[(".vscode/settings.json", r#"{ "powershell.scriptAnalysis.settingsPath": "gone.psd1" }"#)]);
    let problem = SettingsFinder::default().lint_settings(&root.path().join("a.ps1")).unwrap_err();
    assert!(problem.path.unwrap().ends_with("settings.json") && problem.message.contains("gone.psd1"));
    assert_eq!(problem.position, Some((1, 3)));
}

#[test]
fn an_editorconfig_may_hold_what_visual_studio_writes() {
    let config =
        "\u{FEFF}[*]\r\nindent_size = 2\r\nindent_style =\r\n[*.cs]\r\ndotnet_naming_style.a.required_prefix = \r\n";
    let root = workspace(&[(".editorconfig", config)]);
    let settings = SettingsFinder::default().format_settings(&root.path().join("a.ps1"), None).unwrap();
    assert_eq!((settings.indentation.size, settings.indentation.kind), (2, IndentKind::Space));
}

#[test]
fn the_stated_defaults_are_the_real_ones() {
    let defaults = CLIENT_SETTINGS.iter().map(|it| (it.key.to_owned(), serde_json::from_str(it.default).unwrap()));
    let client = ClientSettings::from_json(&serde_json::Value::Object(defaults.collect()));
    assert_eq!((&client.errors, client.rename_uncertain()), (&vec![], Uncertain::Ask));
    let root = workspace(&[]);
    let settings = SettingsFinder::with_client(client, root.path()).format_settings(&root.path().join("a.ps1"), None);
    let mut microsofts = FormatSettings::from(Preset::CodeFormatting);
    (microsofts.casing.enable, microsofts.indentation.pipeline) = (false, PipelineIndentation::Flat);
    assert_eq!(settings, Ok(microsofts));
}

#[test]
fn rename_settings_come_from_both_sections() {
    let client = ClientSettings::from_json(&json!({ "powershell": { "rename.acceptDisclaimer": true } }));
    assert_eq!(client.rename_uncertain(), Uncertain::Skip);
    let both = json!({ "powershell.rename.acceptDisclaimer": true, "pwsh-analyzer.rename": { "uncertain": "refuse" } });
    let client = ClientSettings::from_json(&both);
    assert_eq!(client.rename_uncertain(), Uncertain::Refuse);
}

#[test]
fn a_flag_may_be_a_word_or_a_digit() {
    let settings = parse("@{ Rules = @{ PSPlaceOpenBrace = @{ Enable = 'True'; OnSameLine = 0 } } }").unwrap();
    assert_eq!((settings.format.open_brace.enable, settings.format.open_brace.on_same_line), (true, false));
}

#[test]
fn lint_presets_name_real_rules_and_no_editor() {
    for name in ["psgallery", "CmdletDesign", "ScriptFunctions", "ScriptingStyle", "ScriptSecurity"] {
        let Settings { lint, format, .. } = Settings::named(name.as_ref()).unwrap();
        let is_rule = |it: &String| it == "PSDSC*" || pwsh_settings::RULE_NAMES.contains(&it.as_str());
        assert!(!lint.include_rules.is_empty() && lint.include_rules.iter().all(is_rule), "{name}");
        assert_eq!(format, FormatSettings::default());
    }
    assert!(Settings::named("Gallery".as_ref()).unwrap_err().message.ends_with("did you mean `PSGallery`?"));
}

fn format_settings(files: &[(&str, &str)], indent: Option<Indent>) -> FormatSettings {
    SettingsFinder::default().format_settings(&workspace(files).path().join("a.ps1"), indent).unwrap()
}

#[test]
fn the_indentation_of_vs_code_comes_last() {
    let of = |vscode: &str, editorconfig: &str, request: Option<u8>| {
        let files = [(".vscode/settings.json", vscode), (".editorconfig", editorconfig)];
        let found = format_settings(&files, request.map(|size| Indent { size, kind: IndentKind::Space }));
        assert!(found.casing.enable, "no key of Microsoft's extension is set");
        (found.indentation.size, found.indentation.kind == IndentKind::Tab)
    };
    let tabs = r#"{ "editor.tabSize": 2, "editor.insertSpaces": false }"#;
    assert_eq!([of(tabs, "", None), of(tabs, "", Some(3))], [(2, true), (3, false)]);
    assert_eq!(of(tabs, "[*]\nindent_size = 5", None), (5, true));
    assert_eq!(of(tabs, "[*]\nindent_size = five\nindent_style = spaces", None), (2, true));
    let languages = r#"{ "[powershell]": { "editor.tabSize": 3 }, "[powershell][c]": { "editor.tabSize": 6 },
        "[python]": { "editor.tabSize": 8 }, "editor.tabSize": 2 }"#;
    assert_eq!(of(languages, "", None), (3, false));
    assert_eq!(of(r#"{ "editor.indentSize": 2, "editor.tabSize": 8 }"#, "", None), (2, false));
    assert_eq!(of(r#"{ "editor.indentSize": "tabSize", "editor.tabSize": "x" }"#, "", None), (4, false));
}

#[test]
fn a_file_that_only_turns_editors_off_does_so_on_top_of_the_rest() {
    let file =
        "@{ Rules = @{ PSUseCorrectCasing = @{ Enable = $false }; PSPlaceOpenBrace = @{ OnSameLine = $true } } }";
    let vscode = r#"{ "powershell.codeFormatting": { "useCorrectCasing": true, "preset": "Allman" } }"#;
    let found = format_settings(&[("PSScriptAnalyzerSettings.psd1", file), (".vscode/settings.json", vscode)], None);
    assert_eq!((found.casing.enable, found.open_brace.enable, found.open_brace.on_same_line), (false, true, false));
}
