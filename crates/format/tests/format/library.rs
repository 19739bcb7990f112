use std::fs;

use pwsh_format::{Formatter, Preset, TextEdit};
use pwsh_syntax::parse;

fn formatter() -> Formatter {
    Formatter::new(Preset::CodeFormatting)
}

#[test]
fn files_keep_their_encoding() {
    let folder = tempfile::tempdir().unwrap();
    let (source, copy) = (folder.path().join("a.ps1"), folder.path().join("b.ps1"));
    fs::write(&source, b"$a='\xE9'").unwrap();
    assert!(formatter().format_file_to(&source, &copy).unwrap());
    assert_eq!([&source, &copy].map(|it| fs::read(it).unwrap()), [b"$a='\xE9'".to_vec(), b"$a = '\xE9'".to_vec()]);
    assert_eq!([(); 2].map(|()| formatter().format_file(&source).unwrap()), [true, false]);
    assert_eq!(fs::read(source).unwrap(), fs::read(copy).unwrap());
}

#[test]
fn editors_are_chosen_by_name() {
    let builder = || Formatter::builder(Preset::CodeFormatting);
    let only = builder().only(["usecorrectcasing", "PSAvoidExclaimOperator"]).build().unwrap();
    assert_eq!(only.format("IF(!$a){}").unwrap(), "if(-not $a){}");
    assert_eq!(builder().skip(["PSUseCorrectCasing"]).build().unwrap().format("IF(!$a){}").unwrap(), "IF (!$a) {}");
    let error = builder().skip(["PSPlaceOpenBraces"]).build().err().unwrap();
    assert!(error.to_string().ends_with("did you mean `PSPlaceOpenBrace`?"));
}

#[test]
fn edits_are_minimal_and_explained() {
    let formatted = formatter().format_tree(parse("IF ($a) {\r\n  1 }"), None).unwrap();
    let edits: Vec<_> = formatted.edits().into_iter().map(|it| (it.range, it.text)).collect();
    assert_eq!(edits, [(0..2, "if".into()), (13..13, "  ".into()), (14..15, "\r\n".to_owned())]);
    let editors: Vec<_> = formatted.explanations().iter().map(|it| it.editor).collect();
    assert_eq!(editors, ["PSUseCorrectCasing", "PSUseConsistentIndentation", "PSPlaceCloseBrace"]);
}

#[test]
fn a_range_is_formatted_by_whole_lines() {
    let text = "$a=1\nif ($a) {\n$b=2\n$c=3\n}\n";
    let edits = formatter().range_edits(&parse(text), None, 17..20).unwrap();
    assert_eq!(TextEdit::apply(&edits, text), "$a=1\nif ($a) {\n    $b = 2\n$c=3\n}\n");
}

#[test]
fn typing_formats_what_it_has_finished() {
    for (marked, wanted) in [
        ("$a=1\nif($a){\n$b=2\n}‸\n$c=3", "$a=1\nif ($a) {\n    $b = 2\n}\n$c=3"),
        ("$a=1\r\n$b=2\r\n‸  $c=3", "$a=1\r\n$b = 2\r\n  $c=3"),
        ("$a=1\n$b=2;‸", "$a=1\n$b = 2;"),
        ("if ($a) {\n$b=2;‸", "if ($a) {\n$b=2;"),
    ] {
        let (offset, text) = (marked.find('‸').unwrap(), marked.replace('‸', ""));
        let edits = formatter().on_type_edits(&parse(&text), None, offset, text[..offset].chars().last().unwrap());
        assert_eq!(TextEdit::apply(&edits, &text), wanted);
    }
}
