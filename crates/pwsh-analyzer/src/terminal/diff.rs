//! A change as a unified diff, which `git apply` and `patch -p1` take.

use std::io::{IsTerminal, Write};
use std::ops::Range;
use std::path::{Component, Path};

use anstyle::{AnsiColor, Style};
use imara_diff::{Algorithm, Diff, Hunk, InternedInput};
use pwsh_vfs::Source;

use super::{has_colour, printable, styled};

/// Unchanged lines around a change.
const CONTEXT: u32 = 3;
/// So many lines are compared at a time, since the cost can grow with their square.
const WINDOW: usize = 1024;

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
    let [old, new] = [old, new].map(|it| it.split_inclusive(|it| *it == b'\n').collect::<Vec<_>>());
    let changes = changed_lines(&old, &new);
    let write_lines = |out: &mut Vec<u8>, sign: char, colour: Option<AnsiColor>, side: &[&[u8]], lines: Range<u32>| {
        let style = colour.map_or(Style::new(), |it| styled(it.on_default()));
        for whole in side[lines.start as usize..lines.end as usize].iter().copied() {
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
        let (above, below) = (first.before.start.min(CONTEXT), (old.len() as u32 - last.before.end).min(CONTEXT));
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
            write_lines(out, ' ', None, &old, done..change.before.start);
            write_lines(out, '-', Some(AnsiColor::Red), &old, change.before.clone());
            write_lines(out, '+', Some(AnsiColor::Green), &new, change.after.clone());
            done = change.before.end;
        }
        write_lines(out, ' ', None, &old, done..done + below);
    }
}

pub(crate) fn changed_lines(old: &[&[u8]], new: &[&[u8]]) -> Vec<Hunk> {
    let (mut changes, mut old_done, mut new_done) = (Vec::new(), 0, 0);
    while old_done < old.len() || new_done < new.len() {
        // Each side gives the same share of what it has left, so that the two stay abreast.
        let (old_rest, new_rest) = (&old[old_done..], &new[new_done..]);
        let windows = old_rest.len().max(new_rest.len()).div_ceil(WINDOW);
        let [old_part, new_part] = [old_rest, new_rest].map(|it| &it[..it.len().div_ceil(windows)]);
        let mut input = InternedInput::default();
        input.update_before(old_part.iter().copied());
        input.update_after(new_part.iter().copied());
        let mut hunks: Vec<_> = Diff::compute(Algorithm::Myers, &input).hunks().collect();
        // A change at the window's edge may be no more than the cut, so the next window starts with it.
        let is_cut = |it: &mut Hunk| {
            windows > 1 && it.before.end as usize == old_part.len() && it.before.start as usize > old_part.len() / 2
        };
        let taken = hunks.pop_if(is_cut).map(|it| (it.before.start as usize, it.after.start as usize));
        let moved = |lines: Range<u32>, by: usize| lines.start + by as u32..lines.end + by as u32;
        changes.extend(
            hunks.into_iter().map(|it| Hunk { before: moved(it.before, old_done), after: moved(it.after, new_done) }),
        );
        let (old_taken, new_taken) = taken.unwrap_or((old_part.len(), new_part.len()));
        (old_done, new_done) = (old_done + old_taken, new_done + new_taken);
    }
    changes
}
