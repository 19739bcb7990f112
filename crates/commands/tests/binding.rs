//! Each expectation is what PowerShell 7 does. `cargo xtask binder` holds the same code against it on real scripts.

use pwsh_commands::{ArgumentRole, Problem, Signature, Trait, Validation, bind, has_trait, known_call};
use pwsh_syntax::Tree;
use pwsh_syntax::ast::{Command, Function, View};

fn last_call(tree: &Tree) -> Command<'_> {
    tree.root().children().filter_map(Command::cast).last().unwrap()
}

fn declared(tree: &Tree) -> Option<Signature> {
    tree.nodes().find_map(Function::cast)?.body().map(Signature::declared)
}

/// The arguments, then `!` and each problem, then `in` and the sets that fit.
fn describe(code: &str) -> String {
    let tree = pwsh_syntax::parse(code);
    let (call, own) = (last_call(&tree), declared(&tree));
    let built_in = || Signature::built_in(pwsh_catalog::resolve_command(&call.name().unwrap()).unwrap());
    let signature = own.as_ref().unwrap_or_else(|| built_in());
    let binding = bind(call, signature);
    let arguments = binding.arguments.iter().map(|it| {
        let name = it.parameter().map_or("?", |it| &it.name);
        it.value.map_or(name.to_owned(), |value| format!("{name}={}", value.text()))
    });
    let problems = binding.problems().into_iter().map(|it| match it {
        Problem::Unknown(flag) => format!("!unknown:{}", flag.name()),
        Problem::Ambiguous(flag) => format!("!ambiguous:{}", flag.name()),
        Problem::Duplicate(_, it) => format!("!duplicate:{}", it.name),
        Problem::MissingValue(_, it) => format!("!no-value:{}", it.name),
        Problem::Surplus(value) => format!("!surplus:{}", value.text()),
        Problem::Conflict => "!conflict".to_owned(),
    });
    let sets =
        binding.sets.iter().filter_map(|&it| signature.set_names().get(it as usize)).map(|it| format!("in:{it}"));
    arguments.chain(problems).chain(sets).collect::<Vec<_>>().join(" ")
}

fn check(declaration: &str, cases: &[(&str, &str)]) {
    for (call, expected) in cases {
        assert_eq!(describe(&format!("{declaration}\n{call}")), *expected, "{call}");
    }
}

#[test]
fn built_in_commands() {
    check(
        "",
        &[
            ("gci -rec a b -ea 0", "Recurse Path=a Filter=b ErrorAction=0 in:Items"),
            ("gci -lp a b", "LiteralPath=a Filter=b in:LiteralItems"),
            ("gci -Fi a", "Filter=a in:Items in:LiteralItems"),
            ("gci -Dir a", "Directory Path=a in:Items"),
            ("gci -f a", "?=a !ambiguous:f in:Items in:LiteralItems"),
            ("gci -Path a -lp b", "Path=a LiteralPath=b !conflict"),
            ("Join-Path a b c d", "Path=a ChildPath=b AdditionalChildPath=c AdditionalChildPath=d"),
            ("% Name", "MemberName=Name in:PropertyAndMethodSet"),
            ("% {1} {2}", "Process={1} RemainingScripts={2} in:ScriptBlockSet"),
            ("? Name -like a", "Property=Name Like Value=a in:LikeSet"),
            ("Write-Host -x a", "?=a"),
        ],
    );
}

#[test]
fn a_simple_function_takes_anything() {
    check(
        "function b { param($x, [switch] $s, $y) }",
        &[
            ("b -foo 1 2", "?=1 x=2"),
            ("b -x -foo 3", "x=-foo y=3"),
            ("b -s 1 2 3", "s x=1 y=2 ?=3"),
            ("b 1 -x 2", "y=1 x=2"),
            ("b -- -x 1", "x=-x y=1"),
            ("b -s:$false @rest 1", "s=$false x=1"),
        ],
    );
}

#[test]
fn an_advanced_function_refuses() {
    check(
        "function a { [CmdletBinding(SupportsShouldProcess)] param($Wide, $Verb, [Alias('Zed')] $Dog) }",
        &[
            ("a -w 1 -v 2 -z 3 -db -c", "Wide=1 Verb=2 Dog=3 Debug Confirm"),
            ("a -o 1", "?=1 !ambiguous:o"),
            ("a -Cat", "? !unknown:Cat"),
            ("a -Dog 1 -Zed 2", "Dog=1 Dog=2 !duplicate:Dog"),
            ("a -Wide -Verb 1", "Wide Verb=1 !no-value:Wide"),
            ("a 1 2 3 4", "Wide=1 Verb=2 Dog=3 ?=4 !surplus:4"),
        ],
    );
}

#[test]
fn positions_follow_the_parameter_set() {
    check(
        "function g { [CmdletBinding(DefaultParameterSetName = 'N')] param(
            [Parameter(ParameterSetName = 'B', Position = 0)] [scriptblock] $Block,
            [Parameter(ParameterSetName = 'N', Position = 0)] [string] $Name,
            [Parameter(ParameterSetName = 'L')] [switch] $List,
            [Parameter(Position = 5)] $Last) }",
        &[
            ("g a b", "Name=a Last=b in:N"),
            ("g {}", "Block={} in:B"),
            ("g $x", "Name=$x in:N in:B"),
            ("g -List a", "List Last=a in:L"),
        ],
    );
    check("function d { param([Parameter(ParameterSetName = 'A')] $x) }", &[("d 1", "?=1 !surplus:1")]);
    check("function e { param([Parameter(ValueFromRemainingArguments)] $r, $y) }", &[("e 1 2", "y=1 r=2")]);
}

#[test]
fn many_parameters_are_found_as_few_are() {
    let many: String = (0..100).map(|it| format!("$P{it}, ")).collect();
    check(
        &format!("function m {{ [CmdletBinding()] param({many} [Alias('Gr', 'Zz')] $Größe) }}"),
        &[("m -p1 a -P10 b -GRÖ c", "P1=a P10=b Größe=c"), ("m -g 1 -p 2 -q", "Größe=1 ?=2 ? !ambiguous:p !unknown:q")],
    );
}

#[test]
fn a_signature_has_no_offsets() {
    let of = |code| declared(&pwsh_syntax::parse(code)).unwrap();
    let signature = of("function f { param([Parameter(Mandatory)] [ValidateRange(1, 5)] [int] $n = 1) }");
    assert_eq!(signature, of("# Moved.\nfunction f {param( [Parameter( Mandatory )][ValidateRange(1,5)][int]$n = 2)}"));
    assert_eq!(*signature.parameters()[0].validation, [Validation::Range("1".into(), "5".into())]);
    assert_eq!(signature.syntax("f", 0).0, "f [-n] <int> [<CommonParameters>]");
    let tree = pwsh_syntax::parse("f -Verbose");
    assert_eq!(bind(last_call(&tree), &signature).missing(0), [&signature.parameters()[0]]);
}

#[test]
fn roles_follow_the_binding() {
    use ArgumentRole::*;
    for (code, roles) in [
        ("icm { }", &[Child][..]),
        ("icm -cn a { }", &[MakesRemote, Remote]),
        ("icm -HostName a { }", &[MakesRemote, Remote]),
        ("icm web01 { }", &[MakesRemote, Remote]),
        ("icm $anyName { }", &[Session, Remote]),
        ("? $test", &[Each]),
        ("? Name", &[Other]),
        ("gcm Get-A", &[Function]),
        ("It -Skip 'a' { }", &[Switch, Title, It]),
        ("pwsh -ExecutionPolicy Bypass -f a.ps1", &[Other, ScriptCall]),
    ] {
        let tree = pwsh_syntax::parse(code);
        let bound = known_call(last_call(&tree)).unwrap().bind(last_call(&tree));
        assert_eq!(bound.iter().map(|it| it.0).collect::<Vec<_>>(), roles, "{code}");
    }
    assert!(has_trait("?", Trait::PassesInputOn) && has_trait("convertfrom-yaml", Trait::ReadsTable));
    assert!(!has_trait("ForEach-Object", Trait::PassesInputOn));
}
