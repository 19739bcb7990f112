//! A write that stops at a chosen step, and what the next run makes of it.

use tempfile::TempDir;

use super::*;

const NAMES: [&str; 3] = ["a.ps1", "b.ps1", "c.ps1"];

/// Three files are staged, of which `c.ps1` is to become `d.ps1`. The first few are replaced, and the writer dies.
fn killed_after(replaced: usize, prepare: impl Fn(&Path)) -> TempDir {
    let root = tempfile::tempdir().unwrap();
    let folder = root.path().canonicalize().unwrap();
    let entry = |name: &str| {
        fs::write(folder.join(name), "the old text").unwrap();
        let moved_to = (name == "c.ps1").then(|| folder.join("d.ps1"));
        Entry { target: folder.join(name), old: Some(digest(b"the old text")), new: digest(b"new"), moved_to }
    };
    let entries = NAMES.map(entry).to_vec();
    prepare(&folder);
    let journal = Journal::begin(&mut [&*folder].into_iter(), entries).unwrap();
    journal.files().iter().for_each(|it| it.stage(b"new").unwrap());
    journal.files()[..replaced].iter().for_each(|it| it.replace().unwrap());
    root
}

/// Each name with its text.
fn listing(root: &TempDir) -> String {
    let describe =
        |it: fs::DirEntry| format!("{}={}", it.file_name().display(), fs::read_to_string(it.path()).unwrap());
    let mut all: Vec<_> = fs::read_dir(root.path()).unwrap().map(|it| describe(it.unwrap())).collect();
    all.sort();
    all.join(", ").replace("the old text", "old")
}

/// Whether it was finished, and how many files had changed.
fn next_run(root: &TempDir) -> (bool, usize) {
    let recovered = recover(root.path(), true).unwrap().unwrap();
    (recovered.is_finished, recovered.changed.len())
}

#[test]
fn a_write_is_undone_until_its_first_file_is_replaced_and_finished_after() {
    for replaced in 0..=3 {
        let root = killed_after(replaced, |_| {});
        assert_eq!(next_run(&root), (replaced > 0, 0));
        let wanted = if replaced > 0 { "a.ps1=new, b.ps1=new, d.ps1=new" } else { "a.ps1=old, b.ps1=old, c.ps1=old" };
        assert_eq!((listing(&root), recover(root.path(), true).unwrap()), (wanted.to_owned(), None));
    }
}

#[test]
fn a_file_that_changed_before_its_turn_is_left_and_the_rest_undone() {
    let root = killed_after(1, |_| {});
    fs::write(root.path().join("b.ps1"), "mine").unwrap();
    assert_eq!((next_run(&root), &*listing(&root)), ((false, 1), "a.ps1=old, b.ps1=mine, c.ps1=old"));
}

#[test]
fn a_file_that_changed_after_its_turn_is_left_and_the_rest_finished() {
    let root = killed_after(2, |_| {});
    fs::write(root.path().join("a.ps1"), "mine").unwrap();
    assert_eq!((next_run(&root), &*listing(&root)), ((true, 1), "a.ps1=mine, b.ps1=new, d.ps1=new"));
}

#[test]
fn what_the_user_has_put_back_is_not_changed_again() {
    let root = killed_after(2, |_| {});
    fs::write(root.path().join("a.ps1"), "the old text").unwrap();
    assert_eq!((next_run(&root), &*listing(&root)), ((false, 0), "a.ps1=old, b.ps1=old, c.ps1=old"));
}

#[test]
fn a_file_that_was_half_overwritten_is_mended_under_all_of_its_names() {
    let root = killed_after(0, |it| fs::hard_link(it.join("a.ps1"), it.join("link")).unwrap());
    fs::write(root.path().join("a.ps1"), "new old text").unwrap();
    assert_eq!((next_run(&root), &*listing(&root)), ((true, 0), "a.ps1=new, b.ps1=new, d.ps1=new, link=new"));
}

#[test]
fn a_move_that_has_become_impossible_undoes_the_rest() {
    let root = killed_after(3, |_| {});
    fs::write(root.path().join("d.ps1"), "mine").unwrap();
    assert_eq!((next_run(&root), &*listing(&root)), ((false, 0), "a.ps1=old, b.ps1=old, c.ps1=old, d.ps1=mine"));
}

#[test]
fn a_journal_that_is_in_use_is_left_alone() {
    let root = tempfile::tempdir().unwrap();
    let _journal = Journal::begin(&mut [root.path()].into_iter(), Vec::new()).unwrap();
    assert_eq!(recover(root.path(), false).unwrap(), None);
    assert!(root.path().join(JOURNAL_NAME).exists());
}

#[test]
fn a_journal_that_was_cut_off_is_removed_and_a_later_version_is_kept() {
    let root = tempfile::tempdir().unwrap();
    for cut_off in ["", r#"{"version":1,"id":7,"fi"#] {
        fs::write(root.path().join(JOURNAL_NAME), cut_off).unwrap();
        assert_eq!((next_run(&root), &*listing(&root)), ((false, 0), ""));
    }
    fs::write(root.path().join(JOURNAL_NAME), r#"{"version":2,"id":7,"files":[]}"#).unwrap();
    assert!(matches!(recover(root.path(), true).unwrap_err().cause, Cause::UnknownJournal));
    assert!(root.path().join(JOURNAL_NAME).exists());
}

#[test]
fn a_signal_leaves_all_as_it_was() {
    let root = tempfile::tempdir().unwrap();
    let path = root.path().join("a.ps1");
    fs::write(&path, "old").unwrap();
    let error = Batch { stop: Some(&true.into()), folder: None }.write_all(&[Change::new(&path, "old", "new")]);
    assert!(matches!(error.unwrap_err().cause, Cause::Interrupted));
    assert_eq!(listing(&root), "a.ps1=old");
}

/// The sample's names start with `dot.` in place of `.`, so that no run of ours takes it for a real one.
#[test]
fn a_stored_journal_of_version_1_is_finished() {
    let root = tempfile::tempdir().unwrap();
    for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../test_data/journal/1")).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_name().unwrap().to_str().unwrap();
        fs::copy(&path, root.path().join(name.trim_start_matches("dot"))).unwrap();
    }
    assert_eq!((next_run(&root), &*listing(&root)), ((true, 0), "a.ps1=new, b.ps1=new, d.ps1=new"));
}
