//! `--uncertain ask` on a terminal.

use std::io::{BufRead, Write};

use pwsh_ide::Change;

use super::report::Report;

/// Asks about each uncertain edit, and keeps those that the user accepts. Gives `false` if the user cancels.
pub(super) fn ask(report: &Report<'_>, change: &mut Change, answers: &mut dyn BufRead) -> bool {
    let (mut kept, mut for_the_rest) = (Vec::new(), None);
    for edit in std::mem::take(&mut change.edits) {
        let has_name = edit.file.text(&report.workspace.db)[edit.range] != edit.text;
        let is_accepted = edit.doubt.is_none()
            || match for_the_rest {
                Some(answer) => answer,
                None => {
                    report.doubt(&edit);
                    let question =
                        if has_name { "Rename it?" } else { "There is no name to replace: check it by hand. Go on?" };
                    match answer(question, answers) {
                        'q' => return false,
                        'n' if !has_name => return false,
                        all @ ('a' | 's') => *for_the_rest.insert(all == 'a'),
                        answer => answer == 'y',
                    }
                }
            };
        if is_accepted && (has_name || edit.doubt.is_none()) {
            kept.push(edit);
        }
    }
    change.edits = kept;
    true
}

fn answer(question: &str, answers: &mut dyn BufRead) -> char {
    loop {
        let _ = write!(std::io::stderr(), "{question} [y]es, [n]o, [a]ll the rest, [s]kip the rest, [q]uit: ");
        let mut line = String::new();
        if !answers.read_line(&mut line).is_ok_and(|it| it > 0) {
            return 'q';
        } else if let Some(known) = line.trim().to_lowercase().chars().next().filter(|it| "ynasq".contains(*it)) {
            return known;
        }
    }
}

#[cfg(test)]
mod tests {
    use pwsh_db::{Content, Database};

    use super::*;

    fn after(answers: &str) -> Option<String> {
        let (mut db, root) = (Database::default(), pwsh_vfs::normalize("w".as_ref()));
        let file = db.set(&root.join("a.ps1"), Content::Open("$a = 1; iex '$a'; iex '$a'".into())).unwrap();
        let mut change = pwsh_ide::rename(&db, file, 1.into(), "b", &Default::default()).unwrap().change;
        let report = Report { workspace: &crate::symbol::Workspace { db, root }, project_files: Default::default() };
        ask(&report, &mut change, &mut answers.as_bytes()).then(|| change.apply(&report.workspace.db).remove(0).1)
    }

    #[test]
    fn each_answer_decides_its_place() {
        assert_eq!(after("what\nn\nY\n").unwrap(), "$b = 1; iex '$a'; iex '$b'");
        assert_eq!(after("a\n").unwrap(), "$b = 1; iex '$b'; iex '$b'");
        assert_eq!(after("s\n").unwrap(), "$b = 1; iex '$a'; iex '$a'");
        assert_eq!((after("y\nq\n"), after("y\n")), (None, None));
    }
}
