//! Scripts in national code pages, with and without a stated one.

use pwsh_vfs::{Cause, CodePage, Encoding, Source};

fn page(label: &str) -> CodePage {
    CodePage::for_label(label).unwrap()
}

fn saved(label: &str, text: &str) -> Vec<u8> {
    Encoding::CodePage(page(label)).encode(text).unwrap().into_owned()
}

#[test]
fn western_scripts_are_read_with_no_question() {
    for text in [
        "Get-Item –Path x –Force\n",
        "Write-Host “hello”\n",
        "$größe = @{ Größe = 1; Höhe = 2 }\n",
        "cd C:\\Données\\Été\n",
        "# Copyright © 2019\n$t = \"20°C\"\n",
        "Write-Host \"it’s\"\n",
        "$año = 'inválido'\n",
    ] {
        assert_eq!(Source::decode(saved("windows-1252", text), None).unwrap().text, text);
    }
}

#[test]
fn a_clear_code_page_is_taken() {
    for (label, text) in [
        ("shift_jis", "# ログファイルを削除して、レポートを作成します。\nSet-Location C:\\データ\\レポート\n"),
        ("windows-1251", "# Удаляет старые файлы и создаёт отчёт о работе сервера.\n$path = 'Отчёт'\n"),
        ("ibm866", "# Удаляет старые файлы и создаёт отчёт о работе сервера.\n\"Файл=1,Сервер=2\"\n"),
        ("gbk", "# 删除旧的日志文件，并且生成服务器的运行报告。\nWrite-Host \"文件已删除\"\n"),
    ] {
        assert_eq!(Source::decode(saved(label, text), None).unwrap().text, text);
    }
}

#[test]
fn a_guess_that_would_change_the_tokens_is_not_made() {
    for (label, text) in
        [("big5", "\"$name功能\"\n"), ("shift_jis", "\"バッチ$name\"\n"), ("windows-1251", "$Число = 1\n$число\n")]
    {
        let error = Source::decode(saved(label, text), None).unwrap_err();
        assert!(matches!(error, Cause::UnknownCodePage(..)) && error.to_string().contains("`encoding`"), "{error}");
        assert_eq!(Source::decode(saved(label, text), Some(page(label))).unwrap().text, text);
    }
}

#[test]
fn no_letter_is_added_in_a_code_page_that_is_only_a_guess() {
    let source = Source::decode(saved("windows-1251", "$a = 1 # привет мир\n"), None).unwrap();
    assert!(source.encode(&source.text.replace("$a", "$b")).is_ok());
    assert!(matches!(source.encode("$щука"), Err(Cause::UnknownCodePage(..))));
}

#[test]
fn a_character_with_two_spellings_keeps_its_own() {
    // NEC's and IBM's codes for U+7E8A, and the two for `≒`.
    let bytes = b"$a='\xED\x40\xFA\x5C\x87\x90\x81\xE0'";
    let source = Source::decode(bytes.to_vec(), Some(page("shift_jis"))).unwrap();
    assert_eq!(source.text, "$a='纊纊≒≒'");
    assert_eq!(source.encode(&source.text.replace('=', " = ")).unwrap(), [b"$a = ", &bytes[3..]].concat());
    assert!(matches!(source.encode("¥"), Err(Cause::DoesNotFit { character: '¥', .. })));
}

#[test]
fn bytes_that_the_stated_code_page_lacks_have_a_place() {
    let error = Source::decode(b"1\n# \x82\n".to_vec(), Some(page("shift_jis"))).unwrap_err();
    assert_eq!(error.position(), Some((2, 3)));
}
