//! A change as a unified diff, which `git apply` and `patch -p1` take.

use std::io::{IsTerminal, Write};
use std::ops::Range;
use std::path::{Component, Path};

use anstyle::{AnsiColor, Style};
use imara_diff::{Algorithm, Diff, InternedInput, Token};
use pwsh_vfs::Source;

use super::{has_colour, printable, styled};

/// Unchanged lines around a change.
const CONTEXT: u32 = 3;

pub(crate) struct FileChange<'a> {
    /// The folder in which the patch is to be applied.
    pub(crate) folder: &'a Path,
    pub(crate) path: &'a Path,
    pub(crate) old: &'a Source,
    pub(crate) new: &'a str,
    pub(crate) moved_to: Option<&'a Path>,
}

#[derive(Default)]
pub(crate) struct Patch {
    /// Empty if nothing changes.
    pub(crate) bytes: Vec<u8>,
    /// Why `git apply` will not take it.
    pub(crate) warning: Option<String>,
}

/// git compares bytes, so a patch is in the file's encoding, byte-order mark included. One for a reader is text.
pub(crate) fn patch(change: &FileChange<'_>) -> Result<Patch, pwsh_vfs::Error> {
    let &FileChange { folder, path, old, new, moved_to } = change;
    if old.text == new && moved_to.is_none() {
        return Ok(Patch::default());
    }
    let encode = |text| old.encode(text).map_err(|it| it.at(path));
    let (old_bytes, new_bytes) = (encode(&old.text)?, encode(new)?);
    let is_for_reader = has_colour() || std::io::stdout().is_terminal();
    let sides = match is_for_reader || old.encoding.is_wide() {
        true => (old.text.as_bytes(), new.as_bytes()),
        false => (&*old_bytes, &*new_bytes),
    };
    let name = name_in(folder, path);
    let reason = match &name {
        _ if old.encoding.is_wide() => Some(format!("git takes a file in {} for binary", old.encoding)),
        Err(_) => Some(format!("it lies outside {}", pwsh_vfs::normalize(folder).display())),
        Ok(_) => None,
    };
    let warning = reason.filter(|_| !is_for_reader).map(|it| {
        format!("{}: `git apply` will not take this diff, since {it}; run the command without `--diff`", path.display())
    });

    let (Ok(from) | Err(from)) = name;
    let to = moved_to.map(|it| name_in(folder, it).unwrap_or_else(|it| it));
    let (mut out, bold) = (Vec::new(), styled(Style::new().bold()));
    let (a, b) = (quoted(&format!("a/{from}")), quoted(&format!("b/{}", to.as_ref().unwrap_or(&from))));
    if let Some(to) = &to {
        let _ =
            writeln!(out, "{bold}diff --git {a} {b}\nrename from {}\nrename to {}{bold:#}", quoted(&from), quoted(to));
    }
    if old.text != new {
        // Without a tab after it, a name would end at its first space.
        let tab = if a.contains(' ') || b.contains(' ') { "\t" } else { "" };
        let _ = writeln!(out, "{bold}--- {a}{tab}{bold:#}\n{bold}+++ {b}{tab}{bold:#}");
        write_hunks(&mut out, sides.0, sides.1, is_for_reader);
    }
    Ok(Patch { bytes: out, warning })
}

/// The path of the file itself, since git patches nothing through a link. An error is the name of one outside the folder.
fn name_in(folder: &Path, path: &Path) -> Result<String, String> {
    let spell = |path: &Path| {
        let names = path.components().filter(|it| matches!(it, Component::Normal(_) | Component::ParentDir));
        names.map(|it| it.as_os_str().to_string_lossy()).collect::<Vec<_>>().join("/")
    };
    let real = |path: &Path| path.canonicalize().ok();
    let below = match real(path).zip(real(folder)) {
        Some((path, folder)) => pwsh_vfs::relative_to(&path, &folder),
        None => pwsh_vfs::relative_to(path, folder),
    };
    below.map(|it| spell(&it)).ok_or_else(|| spell(path))
}

/// As git quotes a name.
fn quoted(name: &str) -> String {
    let is_special = |it: char| it.is_control() || matches!(it, '"' | '\\');
    let escape = |it: char| match is_special(it) {
        true if it == '\n' => "\\n".to_owned(),
        true => it.to_string().bytes().map(|byte| format!("\\{byte:03o}")).collect(),
        false => it.to_string(),
    };
    if name.contains(is_special) {
        format!("\"{}\"", name.chars().map(escape).collect::<String>())
    } else {
        name.to_owned()
    }
}

/// Lines end at a line feed only, as they do for git.
fn write_hunks(out: &mut Vec<u8>, old: &[u8], new: &[u8], is_for_reader: bool) {
    let input = InternedInput::new(old, new);
    // It sets aside the lines that only one side has, and bounds its search among the rest.
    let changes: Vec<_> = Diff::compute(Algorithm::Myers, &input).hunks().collect();
    let write_lines = |out: &mut Vec<u8>, sign: char, colour: Option<AnsiColor>, side: &[Token], lines: Range<u32>| {
        let style = colour.map_or(Style::new(), |it| styled(it.on_default()));
        for whole in side[lines.start as usize..lines.end as usize].iter().map(|it| input.interner[*it]) {
            let line = whole.strip_suffix(b"\n").unwrap_or(whole);
            if is_for_reader {
                let _ = writeln!(
                    out,
                    "{style}{sign}{}{style:#}",
                    printable(String::from_utf8_lossy(line).trim_end_matches('\r'))
                );
            } else {
                out.extend([&[sign as u8], line, b"\n"].into_iter().flatten());
            }
            if line.len() == whole.len() {
                out.extend(b"\\ No newline at end of file\n");
            }
        }
    };
    for group in changes.chunk_by(|a, b| b.before.start - a.before.end <= 2 * CONTEXT) {
        let (first, last) = (&group[0], &group[group.len() - 1]);
        let (above, below) =
            (first.before.start.min(CONTEXT), (input.before.len() as u32 - last.before.end).min(CONTEXT));
        let span = |start: u32, end: u32| match (start - above, end + below - (start - above)) {
            (start, 0) => format!("{start},0"),
            (start, 1) => format!("{}", start + 1),
            (start, count) => format!("{},{count}", start + 1),
        };
        let (before, after) = (span(first.before.start, last.before.end), span(first.after.start, last.after.end));
        let cyan = styled(AnsiColor::Cyan.on_default());
        let _ = writeln!(out, "{cyan}@@ -{before} +{after} @@{cyan:#}");
        let mut done = first.before.start - above;
        for change in group {
            write_lines(out, ' ', None, &input.before, done..change.before.start);
            write_lines(out, '-', Some(AnsiColor::Red), &input.before, change.before.clone());
            write_lines(out, '+', Some(AnsiColor::Green), &input.after, change.after.clone());
            done = change.before.end;
        }
        write_lines(out, ' ', None, &input.before, done..done + below);
    }
}
