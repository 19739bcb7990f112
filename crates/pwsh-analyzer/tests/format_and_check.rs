use std::fs;
use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

struct Project(TempDir);

impl Project {
    fn new(files: &[(&str, &str)]) -> Self {
        let root = tempfile::tempdir().unwrap();
        for (name, text) in files {
            fs::create_dir_all(root.path().join(name).parent().unwrap()).unwrap();
            fs::write(root.path().join(name), text).unwrap();
        }
        Self(root)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn run(&self, line: &str) -> (i32, String, String) {
        self.pipe(line, "")
    }

    /// The exit code, the results and the messages.
    fn pipe(&self, line: &str, input: &str) -> (i32, String, String) {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pwsh-analyzer"));
        command.args(line.split(' ')).current_dir(self.0.path()).env("NO_COLOR", "1");
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        let output = child.wait_with_output().unwrap();
        let [results, messages] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
        (output.status.code().unwrap(), results, messages)
    }
}

#[test]
fn format_counts_its_files_and_one_bad_file_stops_no_other() {
    let signed = "$a=1\n# SIG # Begin signature block\n";
    let project = Project::new(&[("a.ps1", "$a=1"), ("b.ps1", "$a = 1"), ("c.ps1", "$a=1\nif ("), ("d.ps1", signed)]);
    let (code, _, messages) = project.run("format");
    assert!(code == 2 && messages.starts_with("error: c.ps1:2:"), "{messages}");
    assert!(messages.ends_with("1 file formatted, 1 file unchanged, 1 file skipped, 1 file failed\n"), "{messages}");
    assert_eq!(["a.ps1", "c.ps1", "d.ps1"].map(|it| project.read(it)), ["$a = 1", "$a=1\nif (", signed]);
    assert_eq!(project.run("format d.ps1 --include-signed").0, 0);
    assert_ne!(project.read("d.ps1"), signed);
}

#[test]
fn format_can_leave_the_source_alone() {
    let project = Project::new(&[("a.ps1", "$a= 1\n"), ("two/.editorconfig", "[*]\nindent_size = 2")]);
    assert_eq!(project.run("format --check"), (1, "a.ps1\n".into(), "1 file would change\n".into()));
    assert_eq!(project.run("format --diff").1, "--- a/a.ps1\n+++ b/a.ps1\n@@ -1 +1 @@\n-$a= 1\n+$a = 1\n");
    assert!(
        project.run("format --check --explain").1.starts_with("a.ps1:1:3: PSUseConsistentWhitespace: \"\" -> \" \"\n")
    );
    assert_eq!(project.run("format a.ps1 --output b.txt").0, 0);
    assert_eq!([project.read("a.ps1"), project.read("b.txt")], ["$a= 1\n", "$a = 1\n"]);
    assert_eq!(project.pipe("format - --stdin-filename two/a.ps1", "{\n1\n}"), (0, "{\n  1\n}".into(), String::new()));
}

#[test]
fn bad_settings_are_reported_once_and_nothing_is_done_with_them() {
    let project =
        Project::new(&[("a.ps1", "$a=1"), ("b.ps1", "gci"), ("PSScriptAnalyzerSettings.psd1", "@{ Rules = 1 }")]);
    for line in ["format", "check --fix"] {
        let (code, _, messages) = project.run(line);
        assert_eq!((code, messages.matches("PSScriptAnalyzerSettings.psd1:1:12").count()), (2, 1), "{messages}");
    }
    assert_eq!([project.read("a.ps1"), project.read("b.ps1")], ["$a=1", "gci"]);
}

#[test]
fn check_prints_each_format() {
    let project = Project::new(&[("a b,c.ps1", "'é'; gci\n"), ("bad.ps1", "if (")]);
    let run = |format: &str| project.run(&format!("check --ignore *BOM* --output-format {format}"));
    let message = "`gci` is an alias of `Get-ChildItem`; write the command's name";
    let (code, concise, _) = run("concise");
    assert_eq!(code, 1);
    assert!(concise.starts_with(&format!(
        "a b,c.ps1:1:6: warning[PSAvoidUsingCmdletAliases]: {message}\nbad.ps1:1:5: error[ParseError]"
    )));
    assert!(run("full").1.contains("1 | 'é'; gci\n  |      ^^^\n"));
    assert!(run("github").1.starts_with("::warning file=a b%2Cc.ps1,line=1,endLine=1,col=6,endColumn=9,title=PSAvoid"));
    assert_eq!(
        serde_json::from_str::<Value>(&run("json").1).unwrap()[0],
        json!({ "path": "a b,c.ps1", "rule": "PSAvoidUsingCmdletAliases", "severity": "Warning", "message": message,
                "line": 1, "column": 6, "end_line": 1, "end_column": 9, "fixable": true })
    );
    let sarif: Value = serde_json::from_str(&run("sarif").1).unwrap();
    assert_eq!(
        sarif["runs"][0]["results"][0]["locations"][0]["physicalLocation"]["artifactLocation"]["uri"],
        "a%20b%2Cc.ps1"
    );
    assert_eq!(sarif["runs"][0]["tool"]["driver"]["rules"].as_array().unwrap().len(), 2);
}

#[test]
fn check_fixes_what_it_can_and_reports_the_rest() {
    let project = Project::new(&[("a.ps1", "gci  \r\nif(1){ Write-Host a }\r\n")]);
    let (code, results, messages) = project.run("check --fix --output-format concise");
    assert_eq!((code, results.lines().count(), &*messages), (1, 1, "1 finding in 1 file, 1 file fixed\n"));
    assert_eq!(project.read("a.ps1"), "Get-ChildItem\r\nif(1){ Write-Host a }\r\n");
    assert_eq!(project.run("check --ignore PSAvoidUsingWriteHost --output-format json").1, "[]\n");
    assert_eq!(project.pipe("check - --fix", "gci").1, "Get-ChildItem");
    assert_eq!(project.run("check --select Nothing").0, 2);
}

#[test]
fn standard_streams_never_stand_for_files() {
    let project = Project::new(&[("a.ps1", "$a=1")]);
    assert_eq!(project.pipe("format --stdin-filename b.ps1", "$b=2"), (0, "$b = 2".into(), String::new()));
    assert_eq!(project.run("format a.ps1 --output - --explain").1, "$a = 1");
    assert_eq!((project.read("a.ps1"), project.0.path().join("-").exists()), ("$a=1".into(), false));
}

#[test]
fn wildcards_need_no_shell() {
    let project = Project::new(&[("a.ps1", "$a=1"), ("b.psm1", "$a=1"), ("c.txt", "$a=1")]);
    assert_eq!(project.run("format --check *.ps1").1, "a.ps1\n");
    assert_eq!(project.run("format --check *").1, "a.ps1\nb.psm1\n");
    assert_eq!(project.run("format *.psd1").0, 2);
}

#[test]
fn a_preset_of_lint_rules_checks_and_does_not_format() {
    let project = Project::new(&[("a.ps1", "Write-Host (gci)")]);
    let (_, results, _) = project.run("check --settings ScriptingStyle --output-format concise");
    assert!(results.lines().count() == 1 && results.contains("PSAvoidUsingWriteHost"), "{results}");
    assert!(project.run("format --settings ScriptingStyle").2.contains("no formatting rule is enabled"));
}

#[test]
fn a_diff_holds_the_byte_order_mark() {
    let project = Project::new(&[("a.ps1", "\u{FEFF}$a=1\n")]);
    assert!(project.run("format --diff").1.ends_with("-\u{FEFF}$a=1\n+\u{FEFF}$a = 1\n"));
}

#[test]
fn utf16_without_a_mark_is_refused_and_not_misread() {
    let wide = "a\0\n\0$\0b\0=\0c\0\n\0";
    let project = Project::new(&[("a.ps1", wide)]);
    for line in ["format", "check --fix", "parse"] {
        let (code, _, messages) = project.run(line);
        assert!(code == 2 && messages.contains("no byte-order mark"), "{line}: {messages}");
    }
    assert_eq!(project.read("a.ps1"), wide);
}

#[cfg(unix)]
#[test]
fn a_name_starts_no_line_of_its_own() {
    let project = Project::new(&[("a\n::b.ps1", "${global:c\n::d}=1"), ("e\n::f.ps1", "(")]);
    for line in ["format --check --explain", "format --diff", "check", "check --output-format concise", "parse"] {
        let results = project.run(line).1;
        assert!(results.contains("\\n::") && !results.contains("\n::"), "{line}: {results}");
    }
}
