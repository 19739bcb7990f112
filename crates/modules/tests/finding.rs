//! Which modules are found, and what they export.

use std::fs;

use pwsh_modules::{Folders, Installed};
use tempfile::TempDir;

fn write(root: &TempDir, files: &[(&str, &str)]) {
    for (name, text) in files {
        fs::create_dir_all(root.path().join(name).parent().unwrap()).unwrap();
        fs::write(root.path().join(name), text).unwrap();
    }
}

fn folders(root: &TempDir) -> Folders {
    let below = |names: &[&str]| names.iter().map(|it| root.path().join(it)).collect();
    Folders { project: below(&["project"]), machine: below(&["m", "second"]), help: below(&["help"]) }
}

fn install(files: &[(&str, &str)]) -> (TempDir, Installed) {
    let root = tempfile::tempdir().unwrap();
    write(&root, files);
    let installed = Installed::find(folders(&root));
    (root, installed)
}

/// Each command with its parameters, or with `?` if it has no definition.
fn listed(installed: &Installed) -> String {
    let describe = |command: pwsh_modules::InstalledCommand<'_>| {
        let parameters = command.definition().map(|it| it.signature.parameters().iter().map(|it| &*it.name).collect());
        format!("{}({})", command.name, parameters.unwrap_or("?".to_owned()))
    };
    installed.commands().map(describe).collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn check(files: &[(&str, &str)], wanted: &str) {
    assert_eq!(listed(&install(files).1), wanted);
}

#[test]
fn the_highest_version_wins_but_not_over_the_projects() {
    let files = [
        ("m/A/1.9/A.psd1", "@{ ModuleVersion = '1.9'; FunctionsToExport = 'Old' }"),
        ("m/A/1.10/a.psd1", "@{ ModuleVersion = '1.10'; FunctionsToExport = 'New' }"),
        ("m/A/3.0/A.psd1", "@{ ModuleVersion = "),
        ("m/B/B.psd1", "@{ ModuleVersion = 1.0; FunctionsToExport = 'First' }"),
        ("second/b/b.psd1", "@{ ModuleVersion = '2.0'; FunctionsToExport = 'Second' }"),
        ("m/C/9.0/C.psd1", "@{ ModuleVersion = '9.0'; FunctionsToExport = 'Machine' }"),
        ("project/C/C.psd1", "@{ ModuleVersion = '1.0'; FunctionsToExport = 'Project' }"),
    ];
    check(&files, "New(?) Project(?) Second(?)");
}

#[test]
fn without_a_list_the_scripts_tell() {
    let script = "function Get-A($X) { function Inner {} }\nfunction Hid {}\nSet-Alias ga Get-A\n";
    check(&[("m/A/A.psm1", script)], "ga(X) Get-A(X) Hid()");
    check(&[("m/A/A.psm1", &format!("{script}Export-ModuleMember Get-*"))], "Get-A(X)");
    check(&[("m/A/A.psm1", &format!("{script}Export-ModuleMember -Function @('Hid') -Alias *"))], "ga(X) Hid()");
    check(
        &[
            ("m/A/A.psm1", script),
            ("m/A/A.psd1", "@{ RootModule = 'A'; FunctionsToExport = 'G*'; AliasesToExport = @() }"),
        ],
        "Get-A(X)",
    );
}

#[test]
fn a_loader_brings_in_the_folder() {
    let files = [
        ("m/A/A.psm1", "$all = gci -r *.ps1; $all | % { . $_ }; Export-ModuleMember $public.BaseName"),
        ("m/A/Internal/Get-A.ps1", "function Get-A($Inner) {} function Hid {}"),
        ("m/A/Public/Get-A.ps1", "function Get-A($X) {}"),
        ("m/A/Tests/stub.ps1", "function Stub {}"),
    ];
    check(&files, "Get-A(X)");
}

#[test]
fn nested_modules_prefixes_and_aliases_count() {
    let manifest = "@{ RootModule = if ($PSEdition -eq 'Core') { \"$PSScriptRoot\\core\\R.psm1\" } else { 'gone.psm1' }
        NestedModules = @('N', 'A.psd1'); DefaultCommandPrefix = 'My'
        FunctionsToExport = 'Get-A', 'Get-B'; AliasesToExport = 'ga' }";
    let files = [
        ("m/A/A.psd1", manifest),
        ("m/A/core/R.psm1", "function Get-A { [Alias('ga')] param($X) }"),
        ("m/A/N/N.psm1", "function Get-B($Y) {}"),
    ];
    check(&files, "Get-MyA(X) Get-MyB(Y) Myga(X)");
}

#[test]
fn scripts_are_read_when_a_command_is_used_and_again_when_they_change() {
    let (root, installed) = install(&[("m/A/A.psd1", "@{ RootModule = 'A.psm1'; FunctionsToExport = 'Get-A' }")]);
    write(&root, &[("m/A/A.psm1", "function Get-A { [OutputType([IO.FileInfo], 'My.Row')] param($Late) }")]);
    assert_eq!(listed(&installed), "Get-A(Late)");
    assert_eq!(installed.named("get-a")[0].definition().unwrap().output_types.join(" "), "IO.FileInfo My.Row");
    write(&root, &[("m/A/A.psm1", "function Get-A($Changed) {}")]);
    assert_eq!(listed(&installed.find_again(folders(&root)).unwrap()), "Get-A(Changed)");
}

#[test]
fn help_is_found_beside_a_module_and_where_it_is_updated() {
    let topic = |name: &str, text: &str| {
        format!(
            "<command:command><command:details><command:name>{name}</command:name>
            <maml:description><maml:para>{text}</maml:para></maml:description></command:details>
            <command:parameters><command:parameter><maml:name>X</maml:name><maml:description>
            <maml:para>An\r\n  x.</maml:para></maml:description><dev:type><maml:name>Int32</maml:name></dev:type>
            </command:parameter></command:parameters></command:command>"
        )
    };
    let own = topic("Get-AB", "Other.") + &topic("Get-A", "Salt &amp; &#x70;epper.") + &topic("Get-Bad", "<a>");
    let (_root, installed) = install(&[
        ("m/A/A.psm1", ""),
        ("m/A/de-DE/A.dll-Help.xml", &topic("Get-A", "Salz.")),
        ("m/A/en-US/A.dll-Help.xml", &own),
        ("help/en-US/Microsoft.PowerShell.Commands.Utility.dll-Help.xml", &topic("Get-Date", "Today.")),
    ]);
    let found = installed.help("A", "get-a").unwrap();
    assert_eq!(found.synopsis.as_deref(), Some("Salt & pepper."));
    assert_eq!(found.parameters, [("X".to_owned(), vec!["An x.".to_owned()])]);
    assert_eq!(installed.help("Microsoft.PowerShell.Utility", "Get-Date").unwrap().synopsis.as_deref(), Some("Today."));
    assert_eq!(installed.help("A", "Get-Bad"), None);
}
