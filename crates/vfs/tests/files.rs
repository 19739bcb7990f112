use std::fs;
use std::path::{Path, PathBuf};

use pwsh_vfs::{Batch, Cause, Change, CodePage, Discovery, Encoding, Error, Source, normalize, read, relative_to};
use tempfile::TempDir;

fn folder(files: &[(&str, &[u8])]) -> TempDir {
    let root = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        let path = root.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
    root
}

fn write(path: &Path, text: &str) -> Result<bool, Error> {
    pwsh_vfs::write(path, text.as_bytes(), Batch::default())
}

fn write_all(changes: &[Change<'_>]) -> Result<(), Error> {
    Batch::default().write_all(changes)
}

fn names(root: &Path, files: &[PathBuf]) -> Vec<String> {
    files.iter().map(|it| relative_to(it, root).unwrap().to_str().unwrap().replace('\\', "/")).collect()
}

#[test]
fn every_encoding_is_told_apart_and_kept() {
    use Encoding::{Utf8, Utf8Bom, Utf16Be, Utf16Le, Utf32Be, Utf32Le};
    let text = "$naïve = '€'\r\n\r\n";
    for encoding in [Utf8, Utf8Bom, Utf16Le, Utf16Be, Utf32Le, Utf32Be, Encoding::CodePage(CodePage::WINDOWS_1252)] {
        let bytes = encoding.encode(text).unwrap().into_owned();
        let source = Source::decode(bytes, None).unwrap();
        assert_eq!((&*source.text, source.encoding), (text, encoding));
    }
    let all_bytes: Vec<u8> = (0..=255).collect();
    let source = Source::decode(all_bytes.clone(), Some(CodePage::WINDOWS_1252)).unwrap();
    assert_eq!(source.encode(&source.text).unwrap(), all_bytes);
}

#[test]
fn broken_encodings_are_named_with_their_place() {
    let message = |bytes: &[u8]| Source::decode(bytes.to_vec(), None).unwrap_err().at("a".as_ref()).to_string();
    assert!(message(b"\xEF\xBB\xBFa\r\nb\xFF").starts_with("a:2:2: "));
    assert!(message(b"\xFF\xFEa\0\0\xD8b\0").starts_with("a:1:2: "));
    assert!(message(b"\xFF\xFEa\0b").starts_with("a:1:2: "));
    let japanese: Vec<u8> = "# 日本語の説明\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for unmarked in [&b"$\0a\0=\0b\0"[..], b"\0$\0a\0=\0b", b"a\0\0\0\n\0\0\0", &japanese] {
        assert!(message(unmarked).contains("no byte-order mark"));
    }
    assert!(Source::decode(b"$a = '\0'\n".to_vec(), None).is_ok());
    let error = Encoding::CodePage(CodePage::WINDOWS_1252).encode("é\n Я").unwrap_err();
    assert!(matches!(error, Cause::DoesNotFit { character: 'Я', line: 2, column: 2, .. }));
}

#[test]
fn a_huge_file_is_refused() {
    let root = folder(&[]);
    let path = root.path().join("a.ps1");
    fs::File::create(&path).unwrap().set_len(pwsh_vfs::MAX_FILE_SIZE + 1).unwrap();
    assert!(matches!(read(&path).unwrap_err().cause, Cause::TooLarge));
}

#[test]
fn discovery_follows_gitignore_and_excludes() {
    let root = folder(&[
        (".gitignore", b"\xEF\xBB\xBFout/\r\n*.gen.ps1\r\n"),
        (".build.ps1", b""),
        (".git/hook.ps1", b""),
        ("A.PSM1", b""),
        ("notes.txt", b""),
        ("out/a.ps1", b""),
        ("src/.gitignore", b"!keep.gen.ps1"),
        ("src/drop.gen.ps1", b""),
        ("src/keep.gen.ps1", b""),
        ("vendor/a.ps1", b""),
    ]);
    let root = root.path();
    let discovery = Discovery { exclude: vec!["**/vendor".into()], ..Discovery::default() };
    let find =
        |paths: &[&str]| names(root, &discovery.find(&Vec::from_iter(paths.iter().map(|it| root.join(it)))).files);
    assert_eq!(find(&["."]), [".build.ps1", "A.PSM1", "src/keep.gen.ps1"]);
    assert_eq!(find(&["src", "src/../src/keep.gen.ps1"]), ["src/keep.gen.ps1"]);
    assert_eq!(find(&["out", "notes.txt"]), ["notes.txt", "out/a.ps1"]);
    let asked =
        ["out/a.ps1", "vendor/a.ps1", "src/drop.gen.ps1", "src/keep.gen.ps1", "gone.ps1"].map(|it| root.join(it));
    let found = discovery.find_below(root, &asked.each_ref().map(PathBuf::as_path), |_| {});
    assert_eq!(names(root, &found.files), ["src/keep.gen.ps1"]);
    let limited = Discovery { max_entries: Some(1), ..discovery }.find(&[root]);
    assert_eq!(names(root, &limited.left_out), ["src"]);
}

#[test]
fn many_files_are_written_all_or_none() {
    let root = folder(&[("a.ps1", b"old"), ("b.ps1", b"# \xE9\n")]);
    let [a, b] = ["a.ps1", "b.ps1"].map(|it| root.path().join(it));
    let attempt = |old, new| write_all(&[Change::new(&a, "old", "new"), Change::new(&b, old, new)]);
    assert!(matches!(attempt("# é\n", "Я").unwrap_err().cause, Cause::DoesNotFit { .. }));
    assert!(matches!(attempt("stale", "x").unwrap_err().cause, Cause::ChangedOnDisk));
    assert_eq!(fs::read(&a).unwrap(), b"old");
    attempt("# é\n", "€").unwrap();
    assert_eq!((fs::read(&a).unwrap(), fs::read(&b).unwrap()), (b"new".to_vec(), b"\x80".to_vec()));
    assert_eq!(fs::read_dir(root.path()).unwrap().count(), 2);
}

#[test]
fn read_only_and_unchanged_files_are_not_written() {
    let root = folder(&[("a.ps1", b"old")]);
    let path = root.path().join("a.ps1");
    let mut permissions = fs::metadata(&path).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&path, permissions).unwrap();
    assert!(!write(&path, "old").unwrap());
    assert!(matches!(write(&path, "new").unwrap_err().cause, Cause::ReadOnly));
}

#[cfg(unix)]
#[test]
fn links_and_modes_survive() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let root = folder(&[("a.ps1", b"old")]);
    let [file, soft, hard] = ["a.ps1", "soft.ps1", "hard.txt"].map(|it| root.path().join(it));
    fs::set_permissions(&file, fs::Permissions::from_mode(0o750)).unwrap();
    symlink("a.ps1", &soft).unwrap();
    symlink(".", root.path().join("loop")).unwrap();
    symlink("self.ps1", root.path().join("self.ps1")).unwrap();
    assert_eq!(names(root.path(), &Discovery::default().find(&[root.path()]).files), ["a.ps1"]);

    write(&soft, "new").unwrap();
    assert!(soft.is_symlink());
    assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o750);
    fs::hard_link(&file, &hard).unwrap();
    for text in ["much longer", "x"] {
        write(&file, text).unwrap();
        assert_eq!(fs::read_to_string(&hard).unwrap(), text);
    }
}

#[test]
fn normalizing_removes_dots() {
    assert_eq!(normalize("a/./b/../c.ps1".as_ref()), normalize("".as_ref()).join("a").join("c.ps1"));
    assert_eq!(relative_to("ab/c".as_ref(), "a".as_ref()), None);
}

#[test]
fn wildcards_stand_for_scripts_and_folders() {
    let root = folder(&[("a.ps1", b""), ("[b].psm1", b""), ("c.md", b""), ("d/e.ps1", b""), (".git/e.ps1", b"")]);
    let expand = |pattern: &str| names(root.path(), &pwsh_vfs::expand_wildcards(&root.path().join(pattern)));
    assert_eq!(expand("*"), ["[b].psm1", "a.ps1", "d"]);
    assert_eq!(expand("*/?.ps1"), ["d/e.ps1"]);
    assert_eq!(expand("[b]*"), ["[b].psm1"]);
    assert_eq!(expand("*.psd1"), ["*.psd1"]);
}

#[test]
fn a_change_that_came_through_a_hard_link_is_no_conflict() {
    let root = folder(&[("a.ps1", b"new")]);
    let path = root.path().join("a.ps1");
    write_all(&[Change::new(&path, "old", "new")]).unwrap();
    assert_eq!(fs::read(path).unwrap(), b"new");
}

#[test]
fn a_script_with_no_suffix_counts_by_its_first_line() {
    let root = folder(&[
        ("a", b"#!/usr/bin/env pwsh\n"),
        ("b", b"#! /opt/microsoft/powershell/7/pwsh-preview -NoProfile\r\n"),
        ("c", b"#!/bin/sh\npwsh\n"),
        ("d", b"#!/home/pwsh/bin/python\n"),
        ("e.txt", b"#!/usr/bin/pwsh\n"),
    ]);
    assert_eq!(names(root.path(), &Discovery::default().find(&[root.path()]).files), ["a", "b"]);
}

#[test]
fn braces_in_gitignore_are_plain_characters() {
    let root =
        folder(&[(".gitignore", b"{a,b}.ps1\n[{c]x.ps1\n"), ("a.ps1", b""), ("{a,b}.ps1", b""), ("cx.ps1", b"")]);
    assert_eq!(names(root.path(), &Discovery::default().find(&[root.path()]).files), ["a.ps1"]);
}

#[test]
fn what_git_tracks_is_found_in_each_form_of_its_index() {
    let forms: [(&str, &[&str]); 5] = [
        ("sha1", &["update-index", "--index-version", "2"]),
        ("sha1", &["update-index", "--skip-worktree", "bin/a.ps1"]),
        ("sha1", &["update-index", "--index-version", "4"]),
        ("sha1", &["update-index", "--split-index"]),
        ("sha256", &["update-index", "--index-version", "4"]),
    ];
    let long = format!("bin/{}/b.ps1", "x".repeat(140));
    for (hash, words) in forms {
        let root = folder(&[(".gitignore", b"bin/\n*.gen.ps1"), ("bin/a.ps1", b""), (&long, b""), ("c.gen.ps1", b"")]);
        let git = |words: &[&str]| {
            let output = std::process::Command::new("git").args(words).current_dir(root.path()).output().unwrap();
            assert!(output.status.success(), "{output:?}");
        };
        [&["init", "--object-format", hash], &["add", "--force", "."], words].into_iter().for_each(git);
        fs::write(root.path().join("bin/untracked.ps1"), "").unwrap();
        let found = Discovery { with_excluded: true, ..Discovery::default() }.find(&[root.path()]);
        let mut excluded = names(root.path(), &found.excluded);
        excluded.sort();
        assert_eq!((found.files.len(), excluded), (0, ["bin/a.ps1", &long, "c.gen.ps1"].map(str::to_owned).to_vec()));
    }
}

#[test]
fn a_file_is_moved_with_the_change_and_never_over_another() {
    let root = folder(&[("a.ps1", b"old"), ("b.ps1", b"old"), ("taken.ps1", b"mine")]);
    let [a, b] = ["a.ps1", "b.ps1"].map(|it| root.path().join(it));
    let attempt = |name: &str| {
        write_all(&[
            Change::new(&b, "old", "new"),
            Change { new_name: Some(name.as_ref()), ..Change::new(&a, "old", "new") },
        ])
    };
    let texts = |names: [&str; 3]| names.map(|it| fs::read_to_string(root.path().join(it)).unwrap());
    assert!(matches!(attempt("taken.ps1").unwrap_err().cause, Cause::NameTaken(_)));
    assert_eq!(texts(["a.ps1", "b.ps1", "taken.ps1"]), ["old", "old", "mine"]);
    attempt("c.ps1").unwrap();
    assert_eq!(texts(["c.ps1", "b.ps1", "taken.ps1"]), ["new", "new", "mine"]);
    assert_eq!(fs::read_dir(root.path()).unwrap().count(), 3);
}

#[test]
fn one_file_that_cannot_be_written_stops_no_other_of_an_independent_batch() {
    let root = folder(&[("a.ps1", b"old"), ("b.ps1", b"other")]);
    let [a, b] = ["a.ps1", "b.ps1"].map(|it| root.path().join(it));
    let errors = Batch::default().write_each(&[&b, &a].map(|it| Change::new(it, "old", "new"))).unwrap();
    assert_eq!((errors.len(), &errors[0].path, fs::read(&a).unwrap()), (1, &b, b"new".to_vec()));
}

#[cfg(target_os = "linux")]
#[test]
fn attributes_survive() {
    let root = folder(&[("a.ps1", b"old")]);
    let path = root.path().join("a.ps1");
    if let Err(error) = xattr::set(&path, "user.origin", b"here") {
        return assert_eq!(error.kind(), std::io::ErrorKind::Unsupported);
    }
    write(&path, "new").unwrap();
    assert_eq!(xattr::get(&path, "user.origin").unwrap().unwrap(), b"here");
}
