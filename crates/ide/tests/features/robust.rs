use pwsh_syntax::{LineIndex, TextRange};

use super::*;

const SCRIPT: &str = r#"using module ./é.psm1
<# .SYNOPSIS é #> param([Parameter(Mandatory)][ValidateSet('é')] ${é a} = 1)
class É : É { É() {} static [É] M([É] $é) { return $this.M($é) } }
function Get-É ($Ä) { . "$PSScriptRoot/é.ps1"; $p = @{ 'Ä' = “é” }; Get-É @p –Ä:$é.é[0] }
#region é
It 'é' { [É]::M(1, @"
$(& (Join-Path $PSScriptRoot é)) $env:é
"@) }
#endregion
"#;

#[test]
fn no_feature_panics_while_a_script_is_typed() {
    let ends = SCRIPT.char_indices().map(|it| it.0);
    let prefixes = ends.clone().map(|end| format!("{}‸", &SCRIPT[..end]));
    let gaps = SCRIPT.char_indices().map(|(at, c)| format!("{}‸{}", &SCRIPT[..at], &SCRIPT[at + c.len_utf8()..]));
    for code in prefixes.chain(gaps) {
        let (db, file, offset) = workspace(&format!("#- /é.ps1\n#- /main.ps1\n{code}"));
        let (text, tree) = (file.text(&db), pwsh_db::parse(&db, file));
        let completions = pwsh_ide::completions(&db, file, offset, false);
        assert!(completions.items.is_empty() || completions.range.end() == offset, "{code}");
        assert!(pwsh_ide::hover(&db, file, offset).is_none_or(|it| it.0.contains_inclusive(offset)), "{code}");
        let places = [pwsh_ide::definitions(&db, file, offset), pwsh_ide::references(&db, file, offset, true)].concat();
        assert!(places.iter().all(|it| it.file.text(&db).is_char_boundary(it.range.end().into())), "{code}");
        assert!(pwsh_ide::signature_help(&db, file, offset).is_none_or(|it| it.1 < it.0.len()), "{code}");
        assert!(
            pwsh_ide::routines_at(&db, file, offset).iter().all(|it| it.range.contains_range(it.name_range)),
            "{code}"
        );
        assert!(pwsh_ide::outline(&tree).iter().all(|it| it.range.contains_range(it.name_range)), "{code}");
        assert!(pwsh_ide::selection_steps(&tree, offset).is_sorted_by(|a, b| b.contains_range(*a)), "{code}");
        assert!(pwsh_ide::folds(&tree, &LineIndex::new(text)).is_sorted_by_key(|it| it.first_line), "{code}");
        let whole = TextRange::up_to(TextSize::of(&**text));
        assert!(pwsh_ide::parameter_hints(&db, file, whole).iter().all(|it| whole.contains(it.0)), "{code}");
        assert!(pwsh_ide::links(&db, file).iter().all(|it| text[it.0].contains('é')), "{code}");
        assert!(pwsh_ide::lenses(&tree).len() <= 2, "{code}");
        for kind in pwsh_ide::RefactoringKind::ALL {
            pwsh_ide::refactor(&db, file, TextRange::empty(offset), kind);
        }
        assert!(pwsh_ide::ignore_comment(&tree, offset, "R").is_none_or(|it| it.0 <= whole.end()), "{code}");
        let tokens = pwsh_ide::semantic_tokens(&db, file, whole);
        assert!(tokens.is_sorted_by(|a, b| a.range.end() <= b.range.start()), "{code}");
        assert!(
            pwsh_ide::move_files(&db, &[(path("é.ps1"), path("b.ps1"))])
                .edits
                .iter()
                .all(|it| it.doubt.is_some() || it.text.contains('b')),
            "{code}"
        );
    }
}
