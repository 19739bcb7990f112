//! The reader of assemblies, against PowerShell's own. These tests need `pwsh`.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use pwsh_modules::{Definition, Folders, Installed, cmdlets_in};

fn pwsh(arguments: &[&str]) -> Option<String> {
    let Ok(output) = Command::new("pwsh").arg("-NoProfile").args(arguments).output() else {
        assert!(std::env::var_os("CI").is_none(), "this test needs pwsh on the PATH");
        eprintln!("skipped: this test needs pwsh on the PATH");
        return None;
    };
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    Some(String::from_utf8(output.stdout).unwrap())
}

fn home() -> Option<PathBuf> {
    pwsh(&["-Command", "$PSHOME"]).map(|it| it.trim().into())
}

/// As `describe.ps1` prints it.
fn describe(Definition { name, signature, .. }: &Definition) -> Vec<String> {
    let set = |it: Option<u32>, none| it.map_or(none, |it| &*signature.set_names()[it as usize]);
    let (default, what_if) = (set(signature.default_set, ""), signature.supports_should_process);
    let mut lines = vec![format!("{name} default={default} whatif={what_if} more={}", signature.has_unlisted)];
    for parameter in signature.parameters() {
        let mut add = |fact: String| lines.push(format!("{name} -{} {fact}", parameter.name));
        add(format!("[{}]", parameter.type_name));
        parameter.aliases.iter().for_each(|it| add(format!("alias {it}")));
        parameter.values().iter().for_each(|it| add(format!("value {it}")));
        for it in &parameter.memberships {
            let (set, position) =
                (set(it.set, "__AllParameterSets"), it.position.map(|it| it.to_string()).unwrap_or_default());
            add(format!("in {set} at={position} {} {} {}", it.is_mandatory, it.takes_input, it.takes_property));
        }
    }
    lines
}

#[test]
fn cmdlets_are_what_powershell_makes_of_them() {
    let Some(home) = home() else { return };
    // The core commands are in no module. The others have base classes and enums in this assembly, so in a neighbour.
    let root = tempfile::tempdir().unwrap();
    fs::create_dir(root.path().join("Core")).unwrap();
    fs::copy(home.join("System.Management.Automation.dll"), root.path().join("Core/Core.dll")).unwrap();
    // The first only says that its types have moved to the second.
    for file in ["System.Runtime.dll", "System.Private.CoreLib.dll"] {
        fs::copy(home.join(file), root.path().join("Core").join(file)).unwrap();
    }
    let installed =
        Installed::find(Folders { machine: vec![root.path().to_owned(), home.join("Modules")], ..Folders::default() });

    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/describe.ps1");
    let wanted = pwsh(&["-File", script.to_str().unwrap()]).unwrap().to_lowercase();
    let wanted: BTreeSet<_> = wanted.lines().map(str::to_owned).collect();
    let names: BTreeSet<_> = wanted.iter().filter_map(|it| it.split(' ').next()).collect();
    let found = names.iter().filter_map(|it| installed.named(it).into_iter().find_map(|it| it.definition()));
    let got: BTreeSet<_> = found.flat_map(describe).map(|it| it.to_lowercase()).collect();
    println!("{} cmdlets, {} facts", names.len(), wanted.len());
    assert!(names.len() > 200);
    let lacking = wanted.difference(&got).map(|it| format!("- {it}"));
    let differences: Vec<_> = lacking.chain(got.difference(&wanted).map(|it| format!("+ {it}"))).collect();
    assert!(differences.is_empty(), "{}", differences.join("\n"));
}

#[test]
fn damage_gives_a_reason_or_less_but_no_panic() {
    let Some(home) = home() else { return };
    let sound = fs::read(home.join("Microsoft.PowerShell.Security.dll")).unwrap();
    assert!(cmdlets_in(&sound).unwrap().iter().any(|it| &*it.name == "Get-Credential"));
    assert_eq!(cmdlets_in(b"").unwrap_err(), "it is not a PE file");
    let root = sound.windows(4).position(|it| it == b"BSJB").unwrap();
    assert_eq!(cmdlets_in(&sound[..root + 500]).unwrap_err(), "it is cut short");
    let places = (0..400).step_by(4).chain((root..root + 300).step_by(2)).chain((root..root + 30_000).step_by(211));
    let refused = places.filter(|&at| {
        let mut damaged = sound.clone();
        damaged[at..at + 4].fill(0xFF);
        cmdlets_in(&damaged).is_err()
    });
    assert!(refused.count() > 20);
}
