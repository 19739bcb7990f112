//! Whether an editor can apply edits to a file and save it with no other byte changed. It reads a closed file in an
//! encoding of its own choice, which the protocol neither tells nor lets us set.

use std::path::PathBuf;

use pwsh_db::{Database, File};
use pwsh_syntax::TextRange;
use pwsh_syntax::ast::{StringLiteral, View};
use pwsh_vfs::{Encoding, Source};

use crate::abilities::Editor;
use crate::context::{Context, Snapshot};
use crate::{Result, failed};

type Edit<'a> = (File, TextRange, &'a str);

enum Fault {
    /// It has changed on disk. A closed file has no version for the client to check.
    Stale(PathBuf),
    Unsafe(String),
}

/// Fails if a file would be damaged. Gives the files that have to be read again. The edits of a file stand together.
pub(super) fn check(snapshot: &Snapshot, edits: &[Edit<'_>]) -> Result<Vec<PathBuf>> {
    let (files, context): (Vec<_>, _) = (edits.chunk_by(|a, b| a.0 == b.0).collect(), &snapshot.context);
    let (mut stale, mut reasons) = (Vec::new(), Vec::new());
    for fault in snapshot.db.par_map(&files, |db, edits| fault(db, context, edits)).into_iter().flatten() {
        match fault {
            Fault::Stale(path) => stale.push(path),
            Fault::Unsafe(reason) => reasons.push(reason),
        }
    }
    match &reasons[..] {
        [first, rest @ ..] if stale.is_empty() => {
            rest.iter().for_each(|it| tracing::warn!("{it}"));
            let more =
                if rest.is_empty() { String::new() } else { format!(" The log names {} more such files.", rest.len()) };
            Err(failed(format!("{first}{more}")))
        }
        _ => Ok(stale),
    }
}

fn fault(db: &Database, context: &Context, edits: &[Edit<'_>]) -> Option<Fault> {
    let (file, editor) = (edits[0].0, context.abilities.editor);
    let (path, text, is_open) = (file.path(db), file.text(db), file.is_open(db));
    let is_ascii = edits.iter().all(|(_, _, text)| text.is_ascii());
    // A replacement character is what an editor shows for bytes that it has misread, and then saves in their place.
    let is_misread = is_open && text.contains('\u{FFFD}');
    if file.read_error(db).is_some() || is_open && is_ascii && !is_misread {
        return None;
    }
    let stated = context.config.project_files.of(path).ok().and_then(|it| it.encoding);
    let source = match pwsh_vfs::read_as(path, stated) {
        Ok(source) if is_open || source.text == **text => source,
        Err(_) if is_open && !is_misread => return None,
        Err(error) if is_open => return (!error.is_not_found()).then(|| Fault::Unsafe(format!("{error}."))),
        _ => return Some(Fault::Stale(path.to_owned())),
    };
    let (name, encoding) = (path.display(), source.encoding);
    if let Some(new) = edits.iter().map(|(_, _, text)| text).find(|it| source.encode(it).is_err()) {
        let advice = "Save it as UTF-8 with a byte-order mark, or choose another name.";
        return Some(Fault::Unsafe(format!("{name} is saved in {encoding}, which may not hold `{new}`. {advice}")));
    }
    // The editors that are known by name announce it too, but do it only to the text of an edit.
    if context.abilities.unifies_line_ends
        && editor == Editor::Other
        && !is_open
        && has_odd_line_end_in_a_string(db, file)
    {
        return Some(Fault::Unsafe(format!(
            "{name} has a string whose line ends differ from the rest of the file, and the editor would change them. \
             Use `pwsh-analyzer rename` in a terminal."
        )));
    }
    let is_safe = match encoding {
        Encoding::CodePage(_) if is_open => !is_misread,
        // These two keep any bytes. Up to the first that is not ASCII, all encodings count a line's columns alike.
        Encoding::CodePage(_) => {
            matches!(editor, Editor::Neovim | Editor::Eglot) && is_ascii && ends_in_ascii(&source, edits)
        }
        Encoding::Utf32Le | Encoding::Utf32Be => is_open || editor == Editor::Neovim,
        _ => true,
    };
    (!is_safe).then(|| {
        Fault::Unsafe(format!(
            "{name} is saved in {encoding}, and the editor may read it in another encoding and damage it. \
             Open it in {encoding} and try again, or use `pwsh-analyzer rename` in a terminal."
        ))
    })
}

/// Whether each edit's line is ASCII up to the edit's end.
fn ends_in_ascii(source: &Source, edits: &[Edit<'_>]) -> bool {
    let (mut checked, text) = (0, source.text.as_bytes());
    edits.iter().map(|(_, range, _)| usize::from(range.end())).all(|end| {
        let since = &text[std::mem::replace(&mut checked, end).min(end)..end];
        since.iter().rev().take_while(|it| **it != b'\n').all(u8::is_ascii)
    })
}

/// VS Code gives all lines the end that most have.
fn has_odd_line_end_in_a_string(db: &Database, file: File) -> bool {
    let count = |text: &str| {
        let both = memchr::memmem::find_iter(text.as_bytes(), "\r\n").count();
        let alone = |byte| memchr::memchr_iter(byte, text.as_bytes()).count() - both;
        (both, alone(b'\r'), alone(b'\n'))
    };
    let text = file.text(db);
    if !text.contains('\r') {
        return false;
    }
    let (both, returns, feeds) = count(text);
    let is_odd = |(own_both, own_returns, own_feeds)| {
        own_returns + if both + returns > feeds { own_feeds } else { own_both } > 0
    };
    is_odd((both, returns, feeds))
        && pwsh_db::parse(db, file).nodes().filter_map(StringLiteral::cast).any(|it| is_odd(count(it.text())))
}
