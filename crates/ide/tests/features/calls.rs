use expect_test::{Expect, expect};

use super::*;

fn check(fixture: &str, expect: Expect) {
    let (db, file, offset) = workspace(fixture);
    let routine = pwsh_ide::routines_at(&db, file, offset).remove(0);
    let name = (routine.kind != pwsh_ide::RoutineKind::Script).then_some(routine.name_range.start());
    let list = |calls: pwsh_ide::Calls| {
        calls.iter().map(|it| format!("{} x{}", it.0.name, it.1.len())).collect::<Vec<_>>().join(", ")
    };
    let (from, to) =
        (pwsh_ide::incoming_calls(&db, routine.file, name), pwsh_ide::outgoing_calls(&db, routine.file, name));
    expect.assert_eq(&format!("{} -> {} -> {}", list(from), routine.name, list(to)));
}

#[test]
fn a_function_across_files() {
    let fixture = "
#- /lib.psm1
function Get-A { Get-B; 1 | ForEach-Object { Get-B }; function Nested { Get-C } }
function Get-B {}
function Get-C { Get-A; Get-A }
Export-ModuleMember Get-A
#- /main.ps1
Import-Module $PSScriptRoot/lib.psm1
Get-‸A";
    check(fixture, expect!["Get-C x2, main.ps1 x1 -> Get-A -> Get-B x2"]);
}

#[test]
fn a_method() {
    check(
        "function F {}\nclass A { [void] M‸() { $this.N(); F } [void] N() {} }\n[A]::new().M()",
        expect!["main.ps1 x1 -> M -> N x1, F x1"],
    );
}

#[test]
fn a_script() {
    check(
        "#- /a.ps1\nfunction F {}; F\n#- /b.ps1\nfunction G { & $PSScriptRoot/a‸.ps1 }",
        expect!["G x1 -> a.ps1 -> F x1"],
    );
}

#[test]
fn a_call_by_an_alias() {
    check("function Get-‸A { [Alias('ga')] param() }\nfunction B { ga; Get-A }", expect!["B x2 -> Get-A -> "]);
}

#[test]
fn a_constructor_and_its_overload() {
    check(
        "class A { A() {} ‸A($n) { $this.M($n) } M() {} M($n) {} }\nfunction F { [A]::new() }\nfunction G { [A]::new(1) }",
        expect!["G x1 -> A -> M x1"],
    );
}
