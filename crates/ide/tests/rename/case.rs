//! Reads the cases of `test_data/rename`, whose README gives the format.

use std::path::{Path, PathBuf};

use pwsh_db::{Content, Database, File};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Need {
    Must,
    Uncertain,
    May,
}

pub(crate) struct Mark {
    pub(crate) need: Need,
    pub(crate) file: usize,
    pub(crate) range: std::ops::Range<usize>,
    /// What it may become. Empty where an uncertain place has no name to replace.
    pub(crate) texts: Vec<String>,
}

#[derive(Default)]
pub(crate) struct Case {
    pub(crate) name: String,
    pub(crate) new_name: String,
    pub(crate) outcome: String,
    pub(crate) options: Vec<String>,
    pub(crate) files: Vec<(PathBuf, String)>,
    pub(crate) marks: Vec<Mark>,
    pub(crate) cursor: (usize, usize),
}

pub(crate) fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../test_data/rename")
}

pub(crate) fn all() -> Vec<Case> {
    let entries = [folder(), folder().join("proved")].into_iter().flat_map(|it| std::fs::read_dir(it).unwrap());
    let mut paths: Vec<_> = entries.map(|it| it.unwrap().path()).collect();
    paths.retain(|it| it.extension().is_some_and(|it| it == "txt"));
    paths.sort();
    let cases = |path: &PathBuf| -> Vec<_> {
        let (topic, text) = (path.file_stem().unwrap().to_string_lossy(), std::fs::read_to_string(path).unwrap());
        text.replace("\r\n", "\n").split("\n=== ").skip(1).map(|it| Case::parse(&topic, it)).collect()
    };
    paths.iter().flat_map(cases).collect()
}

impl Case {
    fn parse(topic: &str, text: &str) -> Self {
        let (header, body) = text.split_once('\n').unwrap();
        let (name, rest) = header.split_once(" -> ").unwrap();
        let (new_name, rest) = rest.strip_prefix('\'').map_or(rest.split_once(' '), |it| it.split_once("' ")).unwrap();
        let mut options: Vec<_> = rest.split(' ').map(str::to_owned).collect();
        let mut case = Self {
            name: format!("{topic}/{name}"),
            new_name: new_name.to_owned(),
            outcome: options.remove(0),
            options,
            ..Self::default()
        };
        for part in format!("/main.ps1\n{}", body.trim_end_matches('\n')).split("\n#- ") {
            if let Some((path, content)) = part.split_once('\n').filter(|it| it.0 != "outside" && it.0.contains(".ps"))
            {
                case.add_file(path, &format!("{content}\n"));
            }
        }
        case
    }

    pub(crate) fn has(&self, option: &str) -> bool {
        self.options.iter().any(|it| it.ends_with(option))
    }

    fn add_file(&mut self, path: &str, marked: &str) {
        let marked = if self.has("crlf") { marked.replace('\n', "\r\n") } else { marked.to_owned() };
        let (mut text, mut open, file) = (String::new(), None::<Mark>, self.files.len());
        for c in marked.chars() {
            match (c, &mut open) {
                ('‸', _) => self.cursor = (file, text.len()),
                ('«' | '‹' | '⟦', _) => {
                    let need = [('«', Need::Must), ('‹', Need::Uncertain)]
                        .iter()
                        .find(|it| it.0 == c)
                        .map_or(Need::May, |it| it.1);
                    open = Some(Mark { need, file, range: text.len()..0, texts: Vec::new() });
                }
                ('→', Some(mark)) => mark.texts.push(String::new()),
                ('»' | '›' | '⟧', Some(mark)) => {
                    mark.range.end = text.len();
                    let is_name = !mark.range.is_empty()
                        && text[mark.range.clone()].chars().all(|it| it.is_alphanumeric() || "_-".contains(it));
                    if mark.texts.is_empty() && (mark.need != Need::Uncertain || is_name) {
                        mark.texts.push(self.new_name.trim_start_matches(['$', '-']).to_owned());
                    }
                    self.marks.extend(open.take());
                }
                (_, Some(Mark { texts, .. })) if !texts.is_empty() => texts.last_mut().unwrap().push(c),
                _ => text.push(c),
            }
        }
        self.files.push((pwsh_vfs::normalize(Path::new(&format!("/workspace{path}"))), text));
    }

    pub(crate) fn database(&self) -> (Database, Vec<File>) {
        let mut db = Database::default();
        let files =
            self.files.iter().map(|(path, text)| db.set(path, Content::Saved(text.as_str().into())).unwrap()).collect();
        (db, files)
    }
}
