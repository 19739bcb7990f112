use expect_test::expect;
use pwsh_syntax::{LineIndex, TextRange};

use super::*;

const SCRIPT: &str = r#"using namespace A
using namespace B
param([int] $Size)
#region Set-up
$total = 1; $Total = 2
function Get-A ($Path) {
    # one
    # two
    function Inner { $local = @'
a
b
'@ }
}
#endregion
enum Speed { Slow }
class Job { [int] $Id; Job() {} [void] Run([int] $n) {} }
Pester\Describe -Tag Unit 'Get-A' {
    BeforeAll { }
    It -Name "counts <n>" -Skip {
        if ($a) {
            1
        } else {
            2
        }
    }
}
function Half { if ("#;

#[test]
fn outline() {
    let items = pwsh_ide::outline(&pwsh_syntax::parse(SCRIPT));
    let depth = |item: &pwsh_ide::Outlined| std::iter::successors(item.parent, |it| items[*it as usize].parent).count();
    let lines = items.iter().map(|it| format!("{}{:?} {}\n", "  ".repeat(depth(it)), it.kind, it.name));
    expect![[r#"
        Parameter $Size
        Region Set-up
          Variable $total
          Function Get-A
            Parameter $Path
            Function Inner
        Enum Speed
          EnumMember Slow
        Class Job
          Property Id
          Constructor Job
          Method Run
        Test Describe Get-A
          Test BeforeAll
          Test It counts <n>
        Function Half
    "#]]
    .assert_eq(&lines.collect::<String>());
}

#[test]
fn folds() {
    let folds = pwsh_ide::folds(&pwsh_syntax::parse(SCRIPT), &LineIndex::new(SCRIPT));
    let folds = folds.iter().map(|it| format!("{}-{} {:?}\n", it.first_line, it.last_line, it.kind));
    expect![[r#"
        0-1 Imports
        3-13 Region
        5-11 Code
        6-7 Comment
        8-10 Code
        16-24 Code
        18-23 Code
        19-20 Code
        21-22 Code
    "#]]
    .assert_eq(&folds.collect::<String>());
}

#[test]
fn a_block_folds_before_it_is_closed() {
    let text = "function A {\n    1\n    2";
    let folds = pwsh_ide::folds(&pwsh_syntax::parse(text), &LineIndex::new(text));
    assert_eq!(folds.iter().map(|it| (it.first_line, it.last_line)).collect::<Vec<_>>(), [(0, 2)]);
}

#[test]
fn workspace_symbols_are_ranked() {
    let (db, ..) = workspace(
        "#- /a.ps1\nfunction Set-Size {}; function Sanitize {}; function Other {}\n#- /b.ps1\nclass Size {}; function Sizes {}",
    );
    let names: Vec<_> = pwsh_ide::workspace_symbols(&db, "SIZE", 9).iter().map(|it| &it.item.name).collect();
    assert_eq!(names, ["Size", "Sizes", "Set-Size", "Sanitize"]);
}

#[test]
fn selection_grows() {
    let text = "if ($a) { 1; f \"x $name\" }";
    let steps = pwsh_ide::selection_steps(&pwsh_syntax::parse(text), 20.into());
    let wanted =
        ["name", "$name", "x $name", "\"x $name\"", "f \"x $name\"", "1; f \"x $name\"", "{ 1; f \"x $name\" }", text];
    assert_eq!(steps.iter().map(|it| &text[*it]).collect::<Vec<_>>(), wanted);
}

#[test]
fn semantic_tokens() {
    let (db, file, _) =
        workspace("enum E { A }\nfunction F ([int] $p) { $v = [E]::A; gci -Path $p.Length $v $PID -and 1 }");
    let text = file.text(&db);
    let tokens = pwsh_ide::semantic_tokens(&db, file, TextRange::up_to(TextSize::of(&**text))).into_iter().map(|it| {
        let marks = format!(
            "{}{}",
            if it.is_declaration { " declared" } else { "" },
            if it.is_built_in { " built-in" } else { "" }
        );
        format!("{} {:?}{marks}\n", &text[it.range], it.role)
    });
    expect![[r#"
        enum Keyword
        E Enum declared
        A EnumMember declared
        function Keyword
        F Function declared
        int Type
        $p Parameter declared
        $v Variable
        E Enum
        A EnumMember
        gci Function built-in
        -Path Parameter
        $p Parameter
        Length Property
        $v Variable
        $PID Variable built-in
        -and Parameter
        1 Number
    "#]]
    .assert_eq(&tokens.collect::<String>());
}
