//! Lenses, links, hints, help blocks, snippets, and comments that ignore a finding.

use pwsh_ide::Lens;
use pwsh_syntax::{TextRange, parse};

use super::*;

#[test]
fn lenses_stand_on_functions_and_on_blocks_that_pester_can_pick() {
    let text =
        "function global:Get-A {}\nInModuleScope M { Describe 'a' { BeforeAll {}\nPester\\it -Name b {} } }\nContext c";
    let shown = pwsh_ide::lenses(&parse(text)).into_iter().map(|it| match it {
        Lens::References(name) => text[name].to_owned(),
        Lens::Test { keyword, title, is_group } => format!("{}: {title} {is_group}", &text[keyword]),
    });
    assert_eq!(shown.collect::<Vec<_>>(), ["Get-A", "Describe: Describe a true", "Pester\\it: It b false"]);
}

#[test]
fn links_cover_the_string_that_names_the_script() {
    for (code, wanted) in [
        (". $PSScriptRoot/lib.ps1", &["$PSScriptRoot/lib.ps1"][..]),
        ("& \"$PSScriptRoot\\LIB.ps1\" -Name lib", &["$PSScriptRoot\\LIB.ps1"]),
        (". (Join-Path $PSScriptRoot 'lib.ps1')", &["lib.ps1"]),
        ("$lib = \"$PSScriptRoot/lib.ps1\"; . $lib", &[]),
        (". $PSScriptRoot/gone.ps1", &[]),
    ] {
        let (db, file, _) = workspace(&format!("#- /lib.ps1\n#- /main.ps1\n{code}"));
        let links = pwsh_ide::links(&db, file);
        assert_eq!(links.iter().map(|it| &code[it.0]).collect::<Vec<_>>(), wanted);
        assert!(links.iter().all(|it| it.1.path(&db) == path("lib.ps1")));
    }
}

#[test]
fn hints_name_positional_arguments() {
    for marked in [
        "Copy-It «Source»1 -Force «Target»(Join-Path «Path»a «ChildPath»b)",
        "Copy-It -Source 1 «Target»2",
        "Copy-It $source «Target»$other",
        "Copy-It @more 1",
        "Write-Host «Object»a b",
        "1 | ForEach-Object { git a } | where Name -eq 1",
    ] {
        let code: String = marked.split(['«', '»']).step_by(2).collect();
        let library = "function Copy-It { param($Source, [switch] $Force, $Target) }";
        let (db, file, _) =
            workspace(&format!("#- /lib.ps1\n{library}\n#- /main.ps1\n{code}\n. $PSScriptRoot/lib.ps1"));
        let hints = pwsh_ide::parameter_hints(&db, file, TextRange::up_to(TextSize::of(&code)));
        let shown = hints.iter().rfold(code, |mut text, (at, name)| {
            text.insert_str((*at).into(), &format!("«{name}»"));
            text
        });
        assert_eq!(shown, marked);
    }
}

#[test]
fn two_hashes_become_help_where_powershell_looks_for_it() {
    let block = |code: &str| {
        let (db, file, offset) = workspace(code);
        pwsh_ide::completions(&db, file, offset, false).items.pop().and_then(|it| it.text)
    };
    let wanted = "<#\r\n  .SYNOPSIS\r\n\r\n  .DESCRIPTION\r\n\r\n  .PARAMETER A\r\n\r\n  .EXAMPLE\r\n\r\n  #>";
    for code in [
        "  ##‸\r\nfunction F($A) {}",
        "function F {\r\n  ##‸\r\n  param($A) }",
        "function F($A) { 1\r\n  ##‸\r\n}",
        "function G($B) {\r\n  ##‸\r\n  function F($A) {} }",
        "  ##‸\r\nparam($A)",
    ] {
        assert_eq!(block(code).as_deref(), Some(wanted), "{code}");
    }
    for code in [
        "##‸\n1",
        "1\n##‸\n\n\nfunction F {}",
        "1 ##‸\nfunction F {}",
        "###‸\nfunction F {}",
        "##‸\nfunction F {\n# .SYNOPSIS\n# It has some.\n}",
    ] {
        assert_eq!(block(code), None, "{code}");
    }
}

#[test]
fn each_snippet_is_a_statement() {
    let (db, file, offset) = workspace("‸");
    let items = pwsh_ide::completions(&db, file, offset, false).items;
    let snippets: Vec<_> = items.iter().flat_map(|it| &it.snippets).collect();
    assert!(snippets.len() > 10);
    for snippet in snippets {
        let mut parts = snippet.text.split("${");
        let start = parts.next().unwrap().to_owned();
        let filled = parts.fold(start, |text, it| text + &it[2..].replacen('}', "", 1));
        let code = ["$0", "$1", "$2", "\\"].iter().fold(filled, |text, it| text.replace(it, ""));
        let code = if code.starts_with("else") { format!("if (1) {{}} {code}") } else { code };
        assert!(parse(&code).errors().is_empty(), "{code}");
    }
}

#[test]
fn an_ignore_comment_stands_where_it_changes_no_code() {
    for (marked, wanted) in [
        ("{\r\n  ‸gci # why\r\n}", Some("{\r\n  # lint: ignore R\r\n  gci # why\r\n}")),
        ("‸gci `\n  -Force", Some("# lint: ignore R\ngci `\n  -Force")),
        ("1, `\n  (‸gci)", Some("1, `\n  (gci) # lint: ignore R")),
        ("1, `\n  (‸gci), `\n  2", Some("1, `\n  <# lint: ignore R #> (gci), `\n  2")),
        ("# .SYNOPSIS\nfunction ‸F {\n}", Some("# .SYNOPSIS\nfunction F { # lint: ignore R\n}")),
        ("# why\n‸cmd --% a", Some("# why\n# lint: ignore R\ncmd --% a")),
        ("@\"\n$(‸gci)\n\"@", None),
    ] {
        let (offset, mut text) = (marked.find('‸').unwrap() as u32, marked.replace('‸', ""));
        let insertion = pwsh_ide::ignore_comment(&parse(&text), offset.into(), "R");
        let changed = insertion.map(|(at, comment)| text.insert_str(at.into(), &comment));
        assert_eq!(changed.map(|()| &*text), wanted);
    }
}
