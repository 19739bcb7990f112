//! What every subcommand prints: results to standard output, messages to standard error.

mod diff;
mod positions;
mod progress;

use std::fmt::Display;
use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use pwsh_project::Message;

pub(crate) use self::diff::{FileChange, changed_lines, patch};
pub(crate) use self::positions::{Position, Positions};
pub(crate) use self::progress::{map_with_progress, map_with_progress_on};
use crate::Status;

pub(crate) fn error(message: impl Display) -> Status {
    labelled("error", AnsiColor::Red, message);
    Status::Failed
}

pub(crate) fn warning(message: impl Display) {
    labelled("warning", AnsiColor::Yellow, message);
}

pub(crate) fn note(message: impl Display) {
    labelled("note", AnsiColor::Cyan, message);
}

/// Prints what a search of the workspace has to say.
pub(crate) fn messages(messages: &[Message]) -> Status {
    let print = |message: &Message| match message {
        Message::Mistake(_) | Message::NotListed(_) | Message::NotRecovered(_) => error(message),
        Message::NotRead(_) | Message::Recovered(_) | Message::LeftOut(_) => {
            warning(message);
            Status::Clean
        }
    };
    messages.iter().map(print).max().unwrap_or(Status::Clean)
}

fn labelled(label: &str, colour: AnsiColor, message: impl Display) {
    let style = colour.on_default().bold();
    let _ = writeln!(anstream::stderr().lock(), "{style}{label}:{style:#} {}", printable(&message.to_string()));
}

/// The last line of a run, such as `2 files formatted, 1 file unchanged`. Counts of zero are left out.
pub(crate) fn closing_line(counts: &[(usize, &str)]) {
    let parts =
        counts.iter().filter(|(files, _)| *files > 0).map(|(files, what)| format!("{} {what}", count(*files, "file")));
    let line = parts.collect::<Vec<_>>().join(", ");
    summary(if line.is_empty() { "no PowerShell files found" } else { &line });
}

/// A message with no label.
pub(crate) fn summary(line: impl Display) {
    let _ = writeln!(io::stderr().lock(), "{line}");
}

/// `1 file`, `2 files`.
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// A style for standard output: none where that takes no colour, so that the text around it can be written unfiltered.
pub(crate) fn styled(style: Style) -> Style {
    if has_colour() { style } else { Style::new() }
}

pub(crate) fn has_colour() -> bool {
    static COLOUR: std::sync::LazyLock<bool> =
        std::sync::LazyLock::new(|| anstream::AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never);
    *COLOUR
}

/// Writes a result to standard output, byte for byte. A reader that has gone away (`| head`) is no failure.
pub(crate) fn print(result: impl AsRef<[u8]>) -> Status {
    let write = |stream: &mut dyn Write| stream.write_all(result.as_ref()).and_then(|()| stream.flush());
    // An old Windows console needs the colour codes translated.
    let written = if has_colour() { write(&mut anstream::stdout().lock()) } else { write(&mut io::stdout().lock()) };
    match written {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            error(format_args!("standard output cannot be written: {cause}"))
        }
        _ => Status::Clean,
    }
}

/// A file's name or text, with the control characters that would drive a terminal spelled out.
pub(crate) fn printable(text: &str) -> std::borrow::Cow<'_, str> {
    let is_unsafe = |it: char| it.is_control() && !matches!(it, '\n' | '\t');
    if !text.contains(is_unsafe) {
        return text.into();
    }
    text.chars().map(|it| if is_unsafe(it) { it.escape_default().collect() } else { String::from(it) }).collect()
}

/// As [`printable`], for a name or message that must not start a line of its own, which a script or CI would misread.
pub(crate) fn one_line(text: &str) -> String {
    printable(text).replace('\n', "\\n")
}
