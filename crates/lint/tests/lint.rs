use std::path::Path;
use std::sync::Arc;

use pwsh_db::{Content, Database};
use pwsh_lint::{Document, Finding, Linter, Selection, TextEdit, suppress_here};
use pwsh_settings::Settings;
use pwsh_vfs::Encoding;

fn settings(inside: &str) -> Option<Arc<Settings>> {
    Some(Settings::parse(&format!("@{{ {inside} }}"), "s.psd1".as_ref()).unwrap().into())
}

fn linter(inside: &str) -> Linter {
    Linter::new(settings(inside), &Selection::default()).unwrap()
}

/// Of the text before any `#- NAME`.
fn findings(linter: &Linter, name: &str, text: &str, encoding: Encoding) -> Vec<Finding> {
    let (mut db, path, mut parts) = (Database::default(), Path::new("/project").join(name), text.split("\n#- "));
    let text = parts.next().unwrap();
    let (text, encoding) = text.strip_prefix('\u{FEFF}').map_or((text, encoding), |it| (it, Encoding::Utf8Bom));
    for (name, text) in parts.map(|it| it.split_once('\n').unwrap()) {
        db.set(&path.with_file_name(name), Content::Saved(text.into()));
    }
    let tree = pwsh_syntax::parse(text);
    assert_eq!(tree.errors(), [], "{text}");
    let file = db.set(&path, Content::Saved(text.into())).unwrap();
    linter.check(Document { tree: &tree, path: &path, encoding: Some(encoding), workspace: Some((&db, file)) })
}

fn rules(linter: &Linter, text: &str) -> Vec<&'static str> {
    findings(linter, "a.ps1", text, Encoding::Utf8).iter().map(|it| it.rule).collect()
}

#[test]
fn every_rule_reports_accepts_and_fixes_its_cases() {
    let cases: toml::Table = include_str!("../../../test_data/lint/cases.toml").parse().unwrap();
    for rule in pwsh_lint::reference().lines().filter_map(|it| it.strip_prefix("### ")) {
        let text = |key| cases[rule].get(key).and_then(|it| it.as_str());
        let list = |key| cases[rule].get(key).into_iter().flat_map(|it| it.as_array().unwrap());
        let pairs = |key| list(key).map(|it| (it[0].as_str().unwrap(), it[1].as_str().unwrap()));
        let options = text("options").unwrap_or_default();
        let beside = text("beside").map(|it| format!(", '{it}'")).unwrap_or_default();
        let linter = linter(&format!(
            "IncludeRules = '{rule}'{beside}; Rules = @{{ {rule} = @{{ Enable = $true; {options} }} }}"
        ));
        let (file, encoding) =
            (text("file").unwrap_or("a.ps1"), text("encoding").map_or(Encoding::Utf8, |_| Encoding::Utf16Le));
        // The rules for DSC look at the folders around a script.
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in pairs("on-disk") {
            std::fs::create_dir_all(folder.path().join(name).parent().unwrap()).unwrap();
            std::fs::write(folder.path().join(name), text).unwrap();
        }
        let path = folder.path().join(file);
        let check = |script: &str| findings(&linter, path.to_str().unwrap(), script, encoding);
        let fix = |script: &str| {
            let own = pwsh_syntax::parse(script.split("\n#- ").next().unwrap());
            linter.fixer().format_tree(own, Some(file.as_ref())).unwrap()
        };

        for (key, count) in [("reported", 1), ("accepted", 0)] {
            for script in list(key).map(|it| it.as_str().unwrap()) {
                assert_eq!(check(script).len(), count, "{rule}: {script}");
                assert!(!fix(script).is_changed(), "{rule}: {script}");
            }
        }
        for (before, after) in pairs("fixed") {
            assert!(check(before).iter().any(Finding::is_fixable), "{rule}: {before}");
            assert_eq!(fix(before).text(), after, "{rule}");
        }
        for (before, after) in pairs("offered") {
            assert_eq!(TextEdit::apply(&check(before).remove(0).fix.unwrap().edits, before), after, "{rule}");
            assert!(!fix(before).is_changed(), "{rule}: {before}");
        }
    }
}

const THREE: &str = "gci \nWrite-Host (iex 1)";

#[test]
fn settings_choose_the_rules() {
    let [alias, blanks, host, expression] = [
        "PSAvoidUsingCmdletAliases",
        "PSAvoidTrailingWhitespace",
        "PSAvoidUsingWriteHost",
        "PSAvoidUsingInvokeExpression",
    ];
    assert_eq!(rules(&linter(""), THREE), [alias, blanks, host, alias, expression]);
    assert_eq!(
        rules(&linter("IncludeRules = 'psavoidusing*'; ExcludeRules = '*Alias*', '*Host'"), THREE),
        [expression]
    );
    assert_eq!(rules(&linter("Severity = 'Information'"), THREE), [blanks]);
    assert_eq!(rules(&Linter::for_editor(None, Default::default(), false).unwrap(), THREE), [alias, alias]);
    assert_eq!(rules(&Linter::for_editor(settings(""), Default::default(), false).unwrap(), THREE).len(), 5);
}

#[test]
fn a_formatting_editor_is_a_rule_once_it_is_enabled() {
    let text = "if ($true)\n{\n1\n}";
    assert_eq!(rules(&linter("IncludeRules = 'PSPlaceOpenBrace'"), text), [""; 0]);
    let linter = linter("Rules = @{ PSPlaceOpenBrace = @{ Enable = $true } }");
    assert_eq!(rules(&linter, text), ["PSPlaceOpenBrace"]);
    assert_eq!(linter.fixer().format(text).unwrap(), "if ($true) {\n1\n}");
}

#[test]
fn what_cannot_be_checked_gets_one_warning() {
    let warnings = |inside| linter(inside).warnings().iter().map(|it| it.to_string()).collect::<Vec<_>>().join("\n");
    assert_eq!(warnings("IncludeRules = '*'; ExcludeRules = 'PSDSC*'"), "");
    expect_test::expect![[r#"
        s.psd1: the rules of `CustomRulePath` are code, so they run only with `--custom-rules`"#]]
    .assert_eq(&warnings(
        "IncludeRules = '*CompatibleT*', 'Mine'; CustomRulePath = 'a', 'b'; Rules = @{ PSUseCompatibleSyntax = @{} }",
    ));
    assert!(warnings("IncludeRules = 'PSAvoidGlobalVar'").ends_with("did you mean `PSAvoidGlobalVars`?"));
    let wrong =
        Linter::new(settings("Rules = @{ PSAvoidLongLines = @{ MaximumLineLength = 'x' } }"), &Selection::default());
    assert!(wrong.err().unwrap().to_string().starts_with("s.psd1:1:57: `MaximumLineLength` must be"));
}

#[test]
fn an_attribute_suppresses_by_rule_id_scope_and_target() {
    let linter = linter("IncludeRules = 'PSAvoidUsingCmdletAliases'");
    for (arguments, left) in [
        ("''", 0),
        ("'GCI'", 2),
        ("'', Scope = 'Function'", 1),
        ("'', Scope = 'Function', Target = 'Get-[a]*'", 3),
        ("'', 'Class', 'C'", 3),
        ("'', 'Function', 'M'", 3),
    ] {
        let attribute = format!("[Diagnostics.CodeAnalysis.SuppressMessage('PSAvoidUsingCmdletAliases', {arguments})]");
        let text = format!(
            "{attribute} param() gci; function Get-Ab {{ gci }}; function f {{ gl }}; class C {{ M() {{ gl }} }}"
        );
        assert_eq!(rules(&linter, &text).len(), left, "{arguments}");
    }
}

#[test]
fn suppress_here_silences_the_finding_and_not_its_neighbour() {
    let linter = linter("IncludeRules = 'PSAvoidUsingCmdletAliases'");
    for text in [
        "using namespace A\ngci\ngl",
        "function f { gci }\nfunction g { gci }",
        "function f {\n    [CmdletBinding()]\n    param()\n    gci\n}\ngci",
        "#requires -Version 5\n# .SYNOPSIS\nfunction f($a) { gci }\ngci",
        "class C { M() { gci }\n N() { gci } }",
    ] {
        let first = findings(&linter, "a.ps1", text, Encoding::Utf8).remove(0);
        let edited = TextEdit::apply(&[suppress_here(&pwsh_syntax::parse(text), &first).unwrap()], text);
        assert_eq!(rules(&linter, &edited).len(), 1, "{edited}");
        assert_eq!(edited.contains(".SYNOPSIS\nfunction"), text.contains(".SYNOPSIS"), "{edited}");
    }
}

#[test]
fn an_attribute_covers_all_of_its_configuration() {
    let text = "configuration C { [SuppressMessage('PSAvoidUsingCmdletAliases', '')] $a = 1; gci $a }";
    assert_eq!(rules(&linter(""), text), [""; 0]);
}

#[test]
fn suppress_here_silences_an_editor() {
    let (linter, text) = (linter("Rules = @{ PSPlaceOpenBrace = @{ Enable = $true } }"), "if (1)\n{\n}");
    let first = findings(&linter, "a.ps1", text, Encoding::Utf8).remove(0);
    let edited = TextEdit::apply(&[suppress_here(&pwsh_syntax::parse(text), &first).unwrap()], text);
    assert_eq!(rules(&linter, &edited), [""; 0], "{edited}");
}

#[test]
fn nothing_is_fixable_in_a_signed_script() {
    let found = findings(&linter(""), "a.ps1", "gci\n# SIG # Begin signature block\n", Encoding::Utf8);
    assert_eq!(found.iter().map(Finding::is_fixable).collect::<Vec<_>>(), [false]);
}

#[test]
fn what_lies_around_a_finding_is_found_past_its_neighbours() {
    let linter = linter("IncludeRules = 'PSAvoidUsingWriteHost'");
    let text = "function Show-A { function b { function c {} }; Write-Host 1 }; function d { function Show-E {}; Write-Host 2 }";
    let found = findings(&linter, "a.ps1", text, Encoding::Utf8);
    assert_eq!(found.iter().map(|it| &text[it.range]).collect::<Vec<_>>(), ["Write-Host 2"]);
}

#[test]
fn the_reference_is_up_to_date() {
    const MARK: &str = "<!-- The rest is generated: UPDATE_EXPECT=1 cargo test -p pwsh-lint -->\n";
    let page = expect_test::expect_file!["../../../docs/rules.md"];
    page.assert_eq(&format!("{}{MARK}\n{}", page.data().split(MARK).next().unwrap(), pwsh_lint::reference()));
}

#[test]
fn comments_ignore_their_line_the_next_or_the_file() {
    let linter = linter("IncludeRules = '*Aliases', '*Host'");
    for (text, left) in [
        ("gci # lint: ignore PSAvoidUsingCmdletAliases\ngci", 1),
        ("# why # LINT: Ignore psavoidusingcmdletaliases (it is old, and short)\r\ngci\r\ngci", 1),
        ("# lint: ignore *Aliases\n  # lint: ignore *Host\ngci | Write-Host", 0),
        ("<# lint: ignore *Aliases #> gci\ngci", 1),
        ("# lint: ignore *Aliases\n\ngci", 1),
        ("gci '# lint: ignore *Aliases'", 1),
        ("gci; gci; Write-Host 1\n# lint: ignore-file *Aliases", 1),
    ] {
        assert_eq!(rules(&linter, text).len(), left, "{text}");
    }
    assert_eq!(
        linter.fixer().format("gci # lint: ignore *Aliases\ngl").unwrap(),
        "gci # lint: ignore *Aliases\nGet-Location"
    );
}

#[test]
fn each_rule_that_has_a_name_has_a_page() {
    assert!(pwsh_settings::RULE_NAMES.iter().all(|it| pwsh_lint::page(it).is_ok()));
    let reference = pwsh_lint::reference();
    assert!(
        reference.lines().filter_map(|it| it.strip_prefix("### ")).all(|it| pwsh_settings::RULE_NAMES.contains(&it))
    );
}
