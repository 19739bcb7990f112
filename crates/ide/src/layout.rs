//! Lines of text, for the features that insert some.

use pwsh_syntax::{TextRange, TextSize};

pub(crate) struct Line<'t> {
    /// Without its ending.
    pub(crate) range: TextRange,
    pub(crate) text: &'t str,
    pub(crate) indentation: &'t str,
    /// That of the file.
    pub(crate) ending: &'static str,
}

impl<'t> Line<'t> {
    pub(crate) fn at(file: &'t str, offset: TextSize) -> Line<'t> {
        let (before, after) = file.split_at(offset.into());
        let start = before.rfind(['\r', '\n']).map_or(0, |it| it + 1);
        let text = &file[start..before.len() + after.find(['\r', '\n']).unwrap_or(after.len())];
        let is_crlf = file.find('\n').is_some_and(|it| file[..it].ends_with('\r'));
        Line {
            range: TextRange::at(TextSize::of(&file[..start]), TextSize::of(text)),
            text,
            indentation: &text[..text.len() - text.trim_start_matches([' ', '\t']).len()],
            ending: if is_crlf { "\r\n" } else { "\n" },
        }
    }
}
