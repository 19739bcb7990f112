//! Installed modules, here those of `module-paths`.

use super::*;

const SCRIPT: &str = "# é\r\n\r\n# .SYNOPSIS\r\n# Lights it.\r\n# .LINK\r\n# https://example.org/lamp\r\nfunction Get-Lamp {\r\n    \
    [CmdletBinding()] param([ValidateSet('Amber')]$Tint)\r\n    gci\r\n}\r\n";
const HELP: &str = "<command:command><command:details><command:name>Get-Lamp</command:name></command:details><command:parameters>\
    <command:parameter><maml:name>Tint</maml:name><maml:description><maml:para>Its colour.</maml:para></maml:description>\
    </command:parameter></command:parameters></command:command>";
const INSTALLED: &str = "modules/Lamps/2.0/Lamps.psm1";

fn start(text: &str) -> Editor {
    let manifest = "@{ ModuleVersion = '2.0'; RootModule = 'Lamps.psm1'; FunctionsToExport = 'Get-Lamp', 'Get-Items' }";
    let folder = Folder::with(&[
        (
            "repo/pwsh-analyzer.toml",
            "module-paths = ['../modules']\n[lint]\nextend-select = ['MisspeltCommand', 'InvalidArgument']",
        ),
        ("repo/a.ps1", text),
        ("modules/Lamps/2.0/Lamps.psd1", manifest),
        ("modules/Lamps/2.0/en-US/Lamps-help.xml", HELP),
        (INSTALLED, SCRIPT),
    ]);
    let mut editor = start_with(&folder, json!({"rootUri": folder.uri("repo")}), Limits::default());
    editor.soon(|it| hover(it, 2).contains("Lamps"), true);
    editor
}

fn hover(editor: &mut Editor, column: u32) -> String {
    editor.ask("hover", "repo/a.ps1", (0, column))["contents"]["value"].as_str().unwrap_or_default().to_owned()
}

fn refusal(editor: &mut Editor, name: &str, at: (u32, u32)) -> String {
    editor.request("textDocument/rename", editor.at(name, at)).unwrap_err().1
}

#[test]
fn a_command_has_help_and_a_definition() {
    let mut editor = start("Get-Lamp -Ti Amber");
    let wanted = "Get-Lamp [[-Tint] <object>] [<CommonParameters>]\n\nLights it.\n\nFrom Lamps 2.0\n\nOnline help: https://example.org/lamp";
    assert_eq!(hover(&mut editor, 2), wanted);
    assert_eq!(hover(&mut editor, 11), "[object] -Tint\n\nIts colour.\n\nValues: Amber.");
    for (column, range) in [(2, range((6, 9), (6, 17))), (11, range((7, 51), (7, 55)))] {
        let found = editor.ask("definition", "repo/a.ps1", (0, column));
        assert_eq!(found, json!([{"uri": editor.folder.uri(INSTALLED), "range": range}]));
    }
}

#[test]
fn of_two_modules_the_one_that_the_script_names_wins() {
    let mut editor = start("Get-Lamp -Tint Amber");
    editor.folder.write("modules/Torches/Torches.psm1", "function Get-Lamp($Tint) {}");
    editor.folder.write("repo/a.ps1", "Get-Lamp\n#Requires -Modules torches");
    editor.soon(|it| hover(it, 2).contains("From Torches"), true);
    editor.open("repo/a.ps1", "Lamps\\Get-Lamp\n#Requires -Modules torches");
    assert!(hover(&mut editor, 2).contains("From Lamps"));
}

#[test]
fn its_calls_are_checked() {
    let text = "Get-Lamp -Tnit a\nGet-Lamp -Tint Blue\nGet-Lmap\nGet-Items";
    let mut editor = start(text);
    editor.open("repo/a.ps1", text);
    let found = editor.diagnostics("repo/a.ps1");
    let wanted = [
        "`Get-Lamp` of Lamps 2.0 has no parameter `-Tnit`; did you mean `-Tint`?",
        "`Blue` is none of `Amber`",
        "nothing defines `Get-Lmap`; did you mean `Get-Lamp`?",
    ];
    assert_eq!(found.iter().map(|it| &it["message"]).collect::<Vec<_>>(), wanted);
}

#[test]
fn it_is_only_read_also_while_it_is_open() {
    let mut editor = start("Get-Lamp -Tint Amber");
    for is_open in [false, true] {
        if is_open {
            editor.open(INSTALLED, SCRIPT);
            assert_eq!(editor.diagnostics(INSTALLED), [Value::Null; 0]);
            assert!(refusal(&mut editor, INSTALLED, (6, 11)).contains("installed module Lamps 2.0"));
        }
        for column in [2, 11] {
            let reason = refusal(&mut editor, "repo/a.ps1", (0, column));
            assert!(reason.contains("installed module Lamps 2.0"), "{reason}");
        }
    }
}
