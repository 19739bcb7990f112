//! The new name as each place needs it: in braces, in quotes, or as it is.

use pwsh_db::Db;
use pwsh_semantic::{Form, Occurrence};
use pwsh_syntax::chars::is_name_char;
use pwsh_syntax::{TextRange, TextSize};

use super::Edit;
use super::new_name::is_identifier;

pub(super) fn edit(db: &dyn Db, occurrence: &Occurrence, new_name: &str) -> Edit {
    let (source, range) = (occurrence.place.file.text(db), occurrence.place.range);
    let before = &source[..range.start().into()];
    let sigil = before.trim_end_matches(|it: char| it.is_ascii_alphabetic() || it == ':');
    let has_dollar = sigil.ends_with('$') && (sigil.len() == before.len() || before.ends_with(':'));
    let (range, text) = match occurrence.form {
        Form::Place => {
            let first = first_word(source, range);
            (first, source[first].to_owned())
        }
        Form::Variable | Form::Text if has_dollar && !new_name.chars().all(is_name_char) => (
            TextRange::new(TextSize::of(sigil) - TextSize::of('$'), range.end()),
            format!("${{{}{new_name}}}", &before[sigil.len()..]),
        ),
        Form::Attribute => (range, pwsh_semantic::as_attribute(new_name).unwrap_or(new_name).to_owned()),
        Form::Key if !is_identifier(new_name) => (range, format!("'{new_name}'")),
        _ => (range, new_name.to_owned()),
    };
    Edit { file: occurrence.place.file, range, text, doubt: occurrence.doubt.map(|it| it.to_string()) }
}

/// An edit that changes nothing must not overlap the real ones inside its command.
fn first_word(source: &str, place: TextRange) -> TextRange {
    let text = &source[place];
    let word = text.find(|it: char| !is_name_char(it) && it != '-').unwrap_or(text.len());
    TextRange::at(place.start(), TextSize::of(&text[..word.max(text.chars().next().map_or(0, char::len_utf8))]))
}
