//! A change as a unified diff, which `git apply` and `patch -p1` take.

use std::fmt::Write;
use std::path::Path;
use std::time::Duration;

use anstyle::{AnsiColor, Style};
use similar::{ChangeTag, TextDiff};

use super::{has_colour, one_line, printable, styled};

/// Coloured if standard output is. Empty for equal texts.
pub(crate) fn unified_diff(path: &Path, old: &str, new: &str) -> String {
    let mut out = String::new();
    if old == new {
        return out;
    }
    let name = path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    let name = one_line(name.trim_start_matches("./").trim_start_matches('/'));
    let (bold, cyan) = (styled(Style::new().bold()), styled(AnsiColor::Cyan.on_default()));
    // Without a tab after it, a name would end at its first space.
    let tab = if name.contains(' ') { "\t" } else { "" };
    let _ = writeln!(out, "{bold}--- a/{name}{tab}{bold:#}\n{bold}+++ b/{name}{tab}{bold:#}");

    // Past the time limit the diff is still right, only longer.
    let diff = TextDiff::configure().timeout(Duration::from_secs(2)).diff_lines(old, new);
    for hunk in diff.unified_diff().iter_hunks() {
        let _ = writeln!(out, "{cyan}{}{cyan:#}", hunk.header());
        for change in hunk.iter_changes() {
            let (sign, style) = match change.tag() {
                ChangeTag::Equal => (' ', Style::new()),
                ChangeTag::Delete => ('-', styled(AnsiColor::Red.on_default())),
                ChangeTag::Insert => ('+', styled(AnsiColor::Green.on_default())),
            };
            let line = change.value().strip_suffix('\n').unwrap_or(change.value());
            let line = if has_colour() { printable(line.trim_end_matches('\r')) } else { line.into() };
            let _ = writeln!(out, "{style}{sign}{line}{style:#}");
            if change.missing_newline() {
                out.push_str("\\ No newline at end of file\n");
            }
        }
    }
    out
}
