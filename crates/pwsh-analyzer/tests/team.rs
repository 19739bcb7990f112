//! A team's start on old code, its CI, and its own rules.

use std::fs;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

const TOML: &str = "pwsh-analyzer.toml";
const WITH_BASELINE: (&str, &str) = (TOML, "[lint]\nbaseline = 'old.json'\n");
const SAMPLE_SCRIPT: &str = include_str!("../../../test_data/baseline/a.ps1");
const SAMPLE_1: &str = include_str!("../../../test_data/baseline/1.json");

struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|it| folder.write(it.0, it.1));
        folder
    }

    fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.0.path().join(name).parent().unwrap()).unwrap();
        fs::write(self.0.path().join(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    /// The exit code, the results and the messages.
    fn run(&self, line: &str) -> (i32, String, String) {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pwsh-analyzer"));
        command.args(line.split_whitespace()).current_dir(self.0.path());
        let output = command.env("NO_COLOR", "1").env("PWSH_ANALYZER_RULE_SECONDS", "5").output().unwrap();
        let [out, said] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
        (output.status.code().unwrap(), out, said)
    }

    fn findings(&self, flags: &str) -> Vec<String> {
        places(&self.run(&format!("check --output-format json {flags}")).1)
    }

    fn git(&self, line: &str) {
        let mut command = Command::new("git");
        command.args(["-c", "user.name=a", "-c", "user.email=a@example.com"]).args(line.split(' '));
        assert!(command.current_dir(self.0.path()).output().unwrap().status.success(), "git {line}");
    }
}

fn places(json: &str) -> Vec<String> {
    let all: Vec<Value> = serde_json::from_str(json).unwrap();
    all.iter().map(|it| format!("{}:{}", it["rule"].as_str().unwrap(), it["line"])).collect()
}

#[test]
fn init_makes_check_pass_picks_the_nearest_layout_and_replaces_nothing() {
    let script = "if ($a)\n{\n    $b.Add(@(\n            gci\n        ))\n}\n";
    let folder = Folder::with(&[("a.ps1", script), ("pwsh-analyzer-baseline.json", "another tool's")]);
    let (code, advice, _) = folder.run("init");
    assert!(code == 0 && advice.contains("1.25 with the preset CodeFormattingAllman"), "{advice}");
    assert_eq!((folder.run("check").0, folder.run("format --check").0), (0, 0));
    folder.write(TOML, "# Ours.");
    assert_eq!((folder.run("init").0, folder.read(TOML)), (2, "# Ours.".to_owned()));
    assert_eq!(folder.read("pwsh-analyzer-baseline.json"), "another tool's");
}

#[test]
fn a_baseline_of_version_1_is_read_and_written_as_it_was_and_outlives_formatting() {
    let folder = Folder::with(&[WITH_BASELINE, ("a.ps1", SAMPLE_SCRIPT), ("old.json", SAMPLE_1)]);
    assert_eq!(folder.run("check").0, 0);
    assert_eq!((folder.run("check --write-baseline").0, &*folder.read("old.json")), (0, SAMPLE_1));
    folder.run("format --settings CodeFormattingAllman");
    folder.run("format --only AvoidUsingDoubleQuotesForConstantString,AvoidExclaimOperator,AvoidUsingCmdletAliases");
    folder.write("a.ps1", &format!("Write-Host new\n{}", folder.read("a.ps1")).replace('\n', "\r\n"));
    assert_eq!(folder.findings(""), ["PSAvoidUsingWriteHost:1"]);
}

#[test]
fn a_narrow_run_keeps_the_rest_of_the_baseline() {
    let folder = Folder::with(&[WITH_BASELINE, ("a.ps1", "gci; Write-Host 1"), ("b.ps1", "gci"), ("c.ps1", "gci")]);
    folder.run("check --write-baseline");
    fs::remove_file(folder.0.path().join("c.ps1")).unwrap();
    folder.run("check --write-baseline a.ps1 --select PSAvoidUsingWriteHost");
    assert_eq!((folder.run("check").0, folder.read("old.json").contains("c.ps1")), (0, false));
    folder.write("b.ps1", "gci\ngci");
    assert_eq!(folder.findings(""), ["PSAvoidUsingCmdletAliases:2"]);
}

#[test]
fn a_baseline_that_is_not_understood_is_named_and_kept() {
    let conflict = SAMPLE_1.replace("\n    \"a", "\n<<<<<<< HEAD\n    \"a");
    for (text, cause) in [
        ("{\"version\": 2, \"all\": []}", "version 2"),
        (&SAMPLE_1[..40], "damaged"),
        ("", "damaged"),
        (&conflict, "conflict"),
    ] {
        let folder = Folder::with(&[WITH_BASELINE, ("a.ps1", "gci"), ("old.json", text)]);
        for line in ["check --exit-zero", "check --write-baseline"] {
            let (code, _, said) = folder.run(line);
            assert!(code == 2 && said.contains("old.json") && said.contains(cause), "{said}");
        }
        assert_eq!(folder.read("old.json"), text);
    }
}

#[test]
fn the_command_line_comes_before_the_project_file() {
    let toml = "[lint]\nignore = ['*Host']\nextend-select = ['PSUseCompatibleSyntax']\n\
                [lint.severity]\nPSAvoidUsingCmdletAliases = 'Information'\n[lint.per-file-ignores]\n'tools/' = ['PS*']";
    let script = "gci\nWrite-Host 1\n$a ?? 1\n";
    let folder = Folder::with(&[(TOML, toml), ("a.ps1", script), ("tools/b.ps1", script)]);
    assert_eq!(folder.findings(""), ["PSAvoidUsingCmdletAliases:1", "PSUseCompatibleSyntax:3"]);
    assert_eq!(folder.findings("--select PSAvoidUsingWriteHost"), ["PSAvoidUsingWriteHost:2"]);
    assert_eq!(
        folder.findings("--severity warning --fix --extend-select *Host --ignore *Syntax"),
        ["PSAvoidUsingWriteHost:2"]
    );
    assert!(folder.run("check --diff").1.contains("+Get-ChildItem") && folder.read("a.ps1") == script);
    assert!(folder.run("check --show-settings a.ps1").1.contains("PSAvoidUsingCmdletAliases: Information"));
    assert!(folder.run("check --statistics").1.starts_with("1  PSAvoidUsingCmdletAliases (1 fixable)\n"));
}

#[test]
fn a_mistake_in_a_table_is_named_with_its_line() {
    for (toml, hint) in [
        ("[lint]\nignore = ['PSAvoidUsingWriteHots']", "did you mean `PSAvoidUsingWriteHost`"),
        ("[lint]\nexclude = []", "above the first table"),
        ("[format]\nstyle = 1.25", "needs quotes"),
        ("[format]\nindent-regions = true", "tidy"),
    ] {
        let (code, _, said) = Folder::with(&[(TOML, toml), ("a.ps1", "")]).run("check");
        assert!(code == 2 && said.contains("pwsh-analyzer.toml:2:") && said.contains(hint), "{said}");
    }
}

#[test]
fn reports_keep_text_as_text() {
    let folder = Folder::with(&[("é&;].ps1", "${<a>\n##vso[task.complete]%} = 1")]);
    let report = |format: &str| folder.run(&format!("check --select PSUseDecl* --output-format {format}")).1;
    assert!(report("junit").contains("classname=\"&#233;&#38;;].ps1\"") && !report("junit").contains("<a>"));
    assert_eq!((report("azure").lines().count(), report("azure").matches("##vso[").count()), (1, 1));
    assert!(report("azure").contains("sourcepath=é&%3B%5D.ps1;") && report("azure").contains("%AZP25"));
    assert_eq!(serde_json::from_str::<Value>(&report("gitlab")).unwrap()[0]["location"]["path"], "é&;].ps1");
    assert!(report("json").is_ascii() && report("json").starts_with("[\n"));
}

#[test]
fn since_formats_changed_lines_also_of_a_moved_file() {
    let old = "$a=1\n$b=2\n$c=3\n$d=4\n$e=5\n";
    let folder = Folder::with(&[("a.ps1", old), ("same.ps1", "$f=6\n"), ("broken.ps1", "(")]);
    ["init", "add .", "commit -m first", "mv a.ps1 b.ps1"].iter().for_each(|it| folder.git(it));
    folder.write("b.ps1", &old.replace("$c=3", "$c=0"));
    folder.write("new.ps1", "$g=7\n");
    assert_eq!((folder.run("format --since HEAD").0, folder.run("format --since HEAD --check").0), (0, 0));
    assert_eq!(
        ["b.ps1", "same.ps1", "new.ps1"].map(|it| folder.read(it)),
        [&old.replace("$c=3", "$c = 0"), "$f=6\n", "$g = 7\n"]
    );
    assert!(folder.run("format --since nowhere").2.contains("no revision `nowhere`"));
}

#[test]
fn only_the_tidy_style_ends_lines_as_editorconfig_says() {
    let config = "[*]\ninsert_final_newline = true\nend_of_line = crlf\n";
    let folder = Folder::with(&[(".editorconfig", config), ("a.ps1", "<#\n#>\n'a\nb'")]);
    assert_eq!(folder.run("format --check").0, 0);
    folder.run("format --style tidy");
    assert_eq!(folder.read("a.ps1"), "<#\r\n#>\r\n'a\nb'\r\n");
}

#[test]
fn a_custom_rule_that_fails_costs_only_its_own_findings() {
    if Command::new("pwsh").arg("-Version").output().is_err() {
        return assert!(std::env::var_os("CI").is_none(), "this test needs pwsh on the PATH");
    }
    let rules = r#"
        #requires -Modules PSScriptAnalyzer
        using namespace Microsoft.Windows.PowerShell.ScriptAnalyzer.Generic
        function Measure-Exit($Token) { [Environment]::Exit(1) }
        function Measure-Hang($Token) { Start-Sleep 600 }
        function Measure-Odd($Token) { Write-Host -NoNewline '{'; @{} }
        function Measure-Throw($Token) { throw 'broken' }
        function Measure-Variable([Management.Automation.Language.VariableExpressionAst]$Ast) {
            [DiagnosticRecord]::new("$Ast", $Ast.Extent, $MyInvocation.InvocationName, 'Error', $null)
        }"#;
    let settings = ("PSScriptAnalyzerSettings.psd1", "@{ CustomRulePath = 'rules/T*' }");
    let script = ("a.ps1", "gci\n'😀', $é\n$b # lint: ignore Measure-Variable");
    let folder = Folder::with(&[settings, ("rules/Team/Team.psm1", rules), script]);
    let (code, found, said) = folder.run("check a.ps1 --custom-rules --output-format json");
    assert_eq!((code, places(&found)), (1, vec!["Team\\Measure-Variable:2".to_owned()]), "{said}");
    assert!(found.contains("\"$\\u00e9\", \"line\": 2, \"column\": 6"), "{found}");
    for failure in ["Exit ended", "Hang took more", "Odd failed", "Throw failed: broken"] {
        assert!(said.contains(failure), "{said}");
    }
    folder.write(settings.0, "@{ CustomRulePath = 'gone.psm1' }");
    assert_eq!((folder.run("check a.ps1 --custom-rules").0, folder.run("check a.ps1").0), (2, 1));
}
