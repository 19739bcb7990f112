//! The cases of `test_data/refactor`, whose README has their form.

use std::fs;
use std::path::{Path, PathBuf};

use pwsh_db::{Content, Database};
use pwsh_ide::RefactoringKind;
use pwsh_syntax::{TextRange, TextSize};

use crate::programs::{compare, has_pwsh};

struct Case<'a> {
    name: &'a str,
    /// With its marks, and any other files after it.
    written: &'a str,
}

impl Case<'_> {
    fn files(&self) -> Vec<(&str, String)> {
        let mut parts = self.written.split("#- ");
        let main = ("main.ps1", parts.next().unwrap().replace(['«', '»'], ""));
        std::iter::once(main)
            .chain(parts.map(|it| it.split_once('\n').unwrap()).map(|it| (it.0, it.1.to_owned())))
            .collect()
    }

    /// The new text of `main.ps1`, or what stands in its place.
    fn run(&self, kind: RefactoringKind, line_end: &str) -> Result<String, String> {
        let (mut db, marked) = (Database::default(), self.written.replace('\n', line_end));
        let set = |(name, text): (&str, String)| {
            db.set(&Path::new("/w").join(name), Content::Open(text.replace('\n', line_end).into()))
        };
        let file = self.files().into_iter().filter_map(set).collect::<Vec<_>>()[0];
        let [start, end] = ['«', '»'].map(|it| TextSize::of(&marked[..marked.find(it).unwrap()].replace('«', "")));
        let found = pwsh_ide::refactor(&db, file, TextRange::new(start, end), kind).ok_or("not offered")?;
        Ok(found.outcome?.change.apply(&db).remove(0).1)
    }
}

fn file_of(kind: RefactoringKind) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../../test_data/refactor/{}.txt", kind.id()))
}

fn cases(text: &str) -> impl Iterator<Item = Case<'_>> {
    text.split("=== ").skip(1).map(|case| {
        let (name, rest) = case.split_once('\n').unwrap();
        let written = rest.find("\n---").map_or(rest.trim_end(), |end| &rest[..end]);
        Case { name, written: &rest[..written.len() + 1] }
    })
}

#[test]
fn each_case_gives_its_result() {
    for kind in RefactoringKind::ALL {
        let (text, mut actual) = (fs::read_to_string(file_of(kind)).unwrap(), Vec::new());
        for case in cases(&text) {
            let result = case.run(kind, "\n");
            assert_eq!(case.run(kind, "\r\n"), result.clone().map(|it| it.replace('\n', "\r\n")), "{}", case.name);
            let result = result.map_or_else(|reason| format!("--- {reason}\n"), |text| format!("---\n{text}"));
            actual.push(format!("=== {}\n{}{result}", case.name, case.written));
        }
        expect_test::expect_file![file_of(kind)].assert_eq(&actual.join("\n"));
    }
}

/// Needs `pwsh`.
#[test]
fn each_result_prints_what_its_case_does() {
    if !has_pwsh() {
        return;
    }
    let (root, mut tried) = (tempfile::tempdir().unwrap(), Vec::new());
    for kind in RefactoringKind::ALL {
        for case in cases(&fs::read_to_string(file_of(kind)).unwrap()) {
            let Ok(result) = case.run(kind, "\n") else { continue };
            let [before, after] = ["before", "after"].map(|it| format!("{}-{}-{it}", kind.id(), case.name));
            for folder in [&before, &after].map(|it| root.path().join(it)) {
                fs::create_dir(&folder).unwrap();
                case.files().iter().for_each(|(name, text)| fs::write(folder.join(name), text).unwrap());
            }
            fs::write(root.path().join(&after).join("main.ps1"), result).unwrap();
            tried.push((before, after, case.name.to_owned()));
        }
    }
    compare(root, &tried);
}
