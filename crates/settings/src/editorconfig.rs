//! The keys of `.editorconfig` that the formatter has a use for.

use std::path::{Path, PathBuf};

use crate::option::OptionValue;
use crate::{Data, Entry, FormatSettings, Place, Problem, Value};

const KEYS: [&str; 6] =
    ["indent_style", "indent_size", "tab_width", "trim_trailing_whitespace", "end_of_line", "insert_final_newline"];

pub(crate) struct EditorConfig {
    pub(crate) folder: PathBuf,
    pub(crate) is_root: bool,
    /// Only those that set one of `KEYS`.
    sections: Vec<(ec4rs::Section, Vec<Entry>)>,
}

impl EditorConfig {
    pub(crate) fn parse(text: &str, path: &Path) -> Result<Self, Problem> {
        let text = &text.replace("\r\n", "\n").replace('\r', "\n");
        let file = Place::start_of(path, text);
        let lines: Vec<&str> = text.split_inclusive('\n').collect();
        let starts: Vec<usize> =
            lines.iter().scan(0, |end, line| Some(std::mem::replace(end, *end + line.len()))).collect();
        let value_on = |line: usize| {
            let before =
                lines[line].split_once('=').map_or(0, |(_, value)| lines[line].len() - value.trim_start().len());
            file.at(starts[line] + before)
        };
        let invalid = |line: usize| {
            let start = starts.get(line.saturating_sub(1)).copied().unwrap_or(0);
            Problem::new(&file.at(start), "expected `[pattern]`, `key = value` or a comment")
        };

        let mut parser = ec4rs::ConfigParser::new_with_path(text.as_bytes(), Some(path)).map_err(|_| {
            invalid(1 + lines.iter().position(|it| ec4rs::ConfigParser::new(it.as_bytes()).is_err()).unwrap_or(0))
        })?;
        let mut sections = Vec::new();
        while let Some(section) = parser.next() {
            let section = section.map_err(|_| invalid(parser.line_no()))?;
            let entries = KEYS.into_iter().filter_map(|key| {
                let raw = section.props().get_raw_for_key(key);
                let place = value_on(raw.source()?.1 - 1);
                // Older versions of the format allowed a comment after a value.
                let word = raw.into_str().split(['#', ';']).next()?.trim().to_lowercase();
                let data = word.parse().map_or(Data::String(word), Data::Bool);
                Some(Entry { key: key.to_owned(), place: place.clone(), value: Value { place, data } })
            });
            let entries: Vec<_> = entries.collect();
            if !entries.is_empty() {
                sections.push((section, entries));
            }
        }
        Ok(Self { folder: path.with_file_name(""), is_root: parser.is_root, sections })
    }

    /// Applies the files, given nearest first, to a script below them.
    pub(crate) fn apply(files: &[impl AsRef<Self>], script: &Path, settings: &mut FormatSettings) {
        let entries = files.iter().map(AsRef::as_ref).flat_map(|file| {
            let below = script.strip_prefix(&file.folder).unwrap_or(script);
            file.sections.iter().rev().filter(move |(glob, _)| glob.applies_to(below)).flat_map(|(_, pairs)| pairs)
        });
        let entries: Vec<&Entry> = entries.collect();
        // `unset` is invalid too, and the format says to ignore what is.
        let [style, size, tab_width, trim, line_end, final_newline] =
            KEYS.map(|key| entries.iter().copied().find(|it| it.is(key)));
        if let Some(Ok(kind)) = style.map(OptionValue::read) {
            settings.indentation.kind = kind;
        }
        let size = size.and_then(|it| if it.string() == Ok("tab") { tab_width } else { Some(it) });
        if let Some(Ok(size @ 1..)) = size.map(u8::read) {
            settings.indentation.size = size;
        }
        if let Some(Ok(enable)) = trim.map(Entry::bool) {
            settings.trailing_whitespace.enable = enable;
        }
        if settings.style.follows_editorconfig {
            let line_end = line_end.and_then(|it| it.choice(&["lf", "crlf", "cr"]).ok());
            settings.endings.line_end = line_end.map(|it| ["\n", "\r\n", "\r"][it]);
            settings.endings.final_newline = final_newline.and_then(|it| it.bool().ok());
        }
    }
}
