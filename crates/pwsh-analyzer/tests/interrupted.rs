//! A rename that is stopped at any moment leaves the folder whole, or the next run makes it so.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use pwsh_vfs::JOURNAL_NAME;

const NAMES: [&str; 2] = ["Get-Size", "Get-Measurement"];

/// The folder, with the function under one of its names. `twin.ps1` is a hard link, and so is overwritten in place.
fn whole(name: &str) -> BTreeMap<String, Vec<u8>> {
    let caller = |number: usize| format!(". $PSScriptRoot/../lib.ps1\r\n{name} {number}\r\n").into_bytes();
    let mut files: BTreeMap<_, _> = (0..24).map(|it| (format!("{}/job{it}.ps1", it % 3), caller(it))).collect();
    files.insert("lib.ps1".to_owned(), format!("function {name} {{ 1 }}\n").into_bytes());
    files.insert("0/ansi.ps1".to_owned(), [&caller(0)[..], b"# caf\xE9\r\n"].concat());
    files.insert("1/twin.ps1".to_owned(), caller(0));
    files
}

fn listing(root: &Path, below: &str) -> BTreeMap<String, Vec<u8>> {
    let mut files = BTreeMap::new();
    for entry in fs::read_dir(root.join(below)).unwrap().map(Result::unwrap) {
        let name = format!("{below}{}", entry.file_name().display());
        match entry.path().is_dir() {
            true => files.extend(listing(root, &format!("{name}/"))),
            false => drop(files.insert(name, fs::read(entry.path()).unwrap())),
        }
    }
    files
}

struct Trial {
    root: tempfile::TempDir,
    /// Which of `NAMES` the function has.
    name: usize,
    /// From the start of the journal to the end of the process.
    writing: Duration,
    random: u64,
}

impl Trial {
    fn new(seed: u64) -> Self {
        let root = tempfile::tempdir().unwrap();
        for (name, bytes) in whole(NAMES[0]).iter().filter(|it| it.0 != "1/twin.ps1") {
            fs::create_dir_all(root.path().join(name).parent().unwrap()).unwrap();
            fs::write(root.path().join(name), bytes).unwrap();
        }
        fs::hard_link(root.path().join("0/job0.ps1"), root.path().join("1/twin.ps1")).unwrap();
        let mut trial = Self { root, name: 0, writing: Duration::MAX, random: seed };
        for _ in 0..3 {
            let (mut rename, start) = (trial.start_writing(), Instant::now());
            assert!(rename.wait().unwrap().success());
            trial.writing = trial.writing.min(start.elapsed());
            trial.name = trial.whole_with().unwrap();
        }
        trial
    }

    fn below(&mut self, limit: u32) -> u32 {
        self.random = self.random.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.random >> 33) as u32 % limit
    }

    fn command(&self, words: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pwsh-analyzer"));
        command.args(words).current_dir(self.root.path()).stdin(Stdio::null()).stdout(Stdio::null());
        command
    }

    fn start_writing(&self) -> Child {
        let mut command = self.command(&["rename", "lib.ps1:1:10", NAMES[1 - self.name]]);
        let mut rename = command.stderr(Stdio::null()).spawn().unwrap();
        while !self.root.path().join(JOURNAL_NAME).exists() && rename.try_wait().unwrap().is_none() {
            std::thread::sleep(Duration::from_micros(50));
        }
        rename
    }

    /// Half of the points count from the first file that is replaced, since that part takes the least time.
    fn stop_at_random(&mut self, stop: impl FnOnce(&mut Child)) {
        let mut rename = self.start_writing();
        let mut pause = self.writing * self.below(1000) / 1000;
        if self.below(2) == 0 {
            let (first, old) = (self.root.path().join("0/ansi.ps1"), whole(NAMES[self.name]).remove("0/ansi.ps1"));
            while fs::read(&first).ok() == old && rename.try_wait().unwrap().is_none() {}
            pause /= 16;
        }
        std::thread::sleep(pause);
        if rename.try_wait().unwrap().is_none() {
            stop(&mut rename);
        }
        rename.wait().unwrap();
    }

    /// The name that all files have, if no other file is left.
    fn whole_with(&self) -> Option<usize> {
        let files = listing(self.root.path(), "");
        NAMES.iter().position(|it| files == whole(it))
    }
}

#[test]
fn after_each_of_200_kills_the_folder_is_whole_or_the_next_run_makes_it_so() {
    let next_runs: [&[&str]; 4] = [
        &["check"],
        &["format", "--check", "2"],
        &["parse", "lib.ps1"],
        &["rename", "lib.ps1:1:10", "Other", "--json"],
    ];
    let (mut trial, mut finished, mut undone) = (Trial::new(12), 0, 0);
    for turn in 0..200 {
        trial.stop_at_random(|it| it.kill().unwrap());
        if trial.whole_with().is_none() {
            let words = next_runs[trial.below(4) as usize];
            if trial.below(4) == 0 {
                let mut next = trial.command(words).stderr(Stdio::null()).spawn().unwrap();
                std::thread::sleep(trial.writing * trial.below(1000) / 1000);
                next.kill().and_then(|()| next.wait()).unwrap();
            }
            let was_left = trial.whole_with().is_none();
            let said = String::from_utf8(trial.command(words).output().unwrap().stderr).unwrap();
            let (is_finished, is_undone) = (said.contains("is now finished"), said.contains("is now undone"));
            assert_eq!(is_finished || is_undone, was_left, "turn {turn}: {said}");
            assert!(!is_finished || trial.whole_with() == Some(1 - trial.name), "turn {turn}: {said}");
            assert!(!is_undone || trial.whole_with() == Some(trial.name), "turn {turn}: {said}");
            (finished, undone) = (finished + u32::from(is_finished), undone + u32::from(is_undone));
        }
        trial.name = trial.whole_with().unwrap_or_else(|| panic!("turn {turn}: {:?}", listing(trial.root.path(), "")));
    }
    println!("the next run finished {finished} and undid {undone}");
    assert!(finished > 0 && undone > 0, "the kills must fall on both sides: {finished} finished, {undone} undone");
}

#[cfg(unix)]
#[test]
fn a_signal_that_can_be_caught_leaves_the_folder_whole_at_once() {
    use rustix::process::{Pid, Signal, kill_process};
    let mut trial = Trial::new(13);
    for signal in [Signal::INT, Signal::TERM, Signal::HUP].repeat(10) {
        trial.stop_at_random(|it| kill_process(Pid::from_child(it), signal).unwrap());
        trial.name = trial.whole_with().unwrap_or_else(|| panic!("{signal:?}: {:?}", listing(trial.root.path(), "")));
    }
}
