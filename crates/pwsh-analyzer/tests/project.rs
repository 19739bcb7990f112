//! `pwsh-analyzer.toml`, code pages and patches, on the command line.

mod support;

use std::fs;
use std::io::Write;
use std::process::{Command, Stdio};

use support::{folder, read, run};

const TOML: &str = "pwsh-analyzer.toml";

#[test]
fn an_excluded_file_is_left_by_format_and_check_and_reached_by_a_rename() {
    let caller = b". $PSScriptRoot/../lib.ps1\nif(1){gci; Get-Size}\n";
    let root = folder(&[
        (TOML, b"exclude = ['vendor/']"),
        ("lib.ps1", b"function Get-Size { 1 }\n"),
        ("vendor/a.ps1", caller),
    ]);
    for line in ["format", "format vendor", "format vendor/a.ps1", "check --fix --select PSAvoidUsingCmdletAliases"] {
        assert_eq!((run(&root, line).0, &read(&root, "vendor/a.ps1")[..]), (0, &caller[..]), "{line}");
    }
    assert_eq!(run(&root, "rename lib.ps1:1:10 Get-Bulk").0, 0);
    assert!(read(&root, "vendor/a.ps1").ends_with(b"Get-Bulk}\n"));
}

#[test]
fn a_mistake_in_the_project_file_stops_each_command_at_its_line() {
    let root = folder(&[(TOML, b"\nencoding = 'klingon'"), ("a.ps1", b"$a=1"), ("b.ps1", b"$a=1")]);
    for line in ["format", "check --fix", "rename a.ps1:1:2 b"] {
        let (code, _, said) = run(&root, line);
        assert_eq!((code, said.matches("pwsh-analyzer.toml:2:12: ").count()), (2, 1), "{said}");
    }
    assert_eq!(read(&root, "a.ps1"), b"$a=1");
}

#[test]
fn a_caller_whose_code_page_matters_stops_a_rename_until_that_is_stated() {
    // "バッチ$name" in Shift_JIS, where the last byte of チ is a backtick.
    let caller = |name: &str| [b". ./lib.ps1\n\"\x83\x6F\x83\x62\x83\x60$", name.as_bytes(), b"\"\n"].concat();
    let root = folder(&[("lib.ps1", b"$name = 1\n"), ("a.ps1", &caller("name"))]);
    let (code, _, said) = run(&root, "rename lib.ps1:1:2 size");
    assert!(code == 2 && said.contains("a.ps1") && said.contains("`encoding`"), "{said}");
    assert_eq!(read(&root, "lib.ps1"), b"$name = 1\n");
    fs::write(root.path().join(TOML), "encoding = 'shift_jis'").unwrap();
    assert_eq!((run(&root, "rename lib.ps1:1:2 size").0, read(&root, "a.ps1")), (0, caller("size")));
}

#[test]
fn git_applies_a_diff_and_gets_what_the_command_would_write() {
    let far_apart = format!("$a=1\n{}$a=2", "1\n".repeat(7));
    let long: String = (0..1500).map(|it| ["if ($a)\n{\n1\n}\n", "$a = 1\n", "$a=1\n"][it * it % 7 % 3]).collect();
    let files: &[(&str, &[u8])] = &[
        ("long.ps1", long.as_bytes()),
        ("mark.ps1", b"\xEF\xBB\xBF$m=1\r\n"),
        ("my ansi.ps1", b"$a='\xE9'\r\n# caf\xE9\r\n"),
        ("sub/return.ps1", b"$a=1\r$b=2\r\n$c=3\r"),
        ("far.ps1", far_apart.as_bytes()),
        ("lines.ps1", b"if ($a)\n{\n1\n}\n"),
        (if cfg!(unix) { "a\"\tb.ps1" } else { "é.ps1" }, b"$a=1\n"),
    ];
    for line in ["format", "rename mark.ps1:1:2 b"] {
        let (patched, written) = (folder(files), folder(files));
        let (_, patch, _) = run(&patched, &format!("{line} --diff"));
        let mut git = Command::new("git");
        git.args(["-c", "core.autocrlf=false", "apply", "--whitespace=nowarn"]).current_dir(patched.path());
        let mut git = git.stdin(Stdio::piped()).spawn().unwrap();
        git.stdin.take().unwrap().write_all(&patch).unwrap();
        assert!(git.wait().unwrap().success() && run(&written, line).0 == 0, "{}", String::from_utf8_lossy(&patch));
        files.iter().for_each(|(name, _)| assert_eq!(read(&patched, name), read(&written, name), "{line}: {name}"));
    }
}

#[test]
fn a_diff_that_git_cannot_apply_says_why() {
    let root = folder(&[("a.ps1", b"\xFF\xFE$\0a\0=\0b\0")]);
    let (_, patch, said) = run(&root, "format --diff");
    assert!(
        String::from_utf8(patch).unwrap().contains("+$a = b") && said.contains("a.ps1: `git apply` will not"),
        "{said}"
    );
}

#[test]
fn check_knows_the_modules_of_module_paths_alone() {
    let module = |name: &str| format!("function Get-{name} {{ [CmdletBinding()] param($Tint) }}");
    let (lamp, torch) = (module("Lamp"), module("Torch"));
    let root = folder(&[
        ("repo/pwsh-analyzer.toml", b"module-paths = ['../ours']"),
        ("repo/a.ps1", b"Get-Lamp -Size 1\nGet-Torch -Size 1\n"),
        ("ours/Lamp/Lamp.psm1", lamp.as_bytes()),
        ("machine/Torch/Torch.psm1", torch.as_bytes()),
    ]);
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_pwsh-analyzer"));
    command.args(["check", "repo/a.ps1", "--output-format", "concise"]).current_dir(root.path());
    let output =
        String::from_utf8(command.env("PSModulePath", root.path().join("machine")).output().unwrap().stdout).unwrap();
    assert!(output.contains("`Get-Lamp` of Lamp has no parameter `-Size`") && !output.contains("Torch"), "{output}");
}
