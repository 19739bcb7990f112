//! What a file that cannot be read or parsed whole means is not known, so each place in it with the name is uncertain.

use pwsh_syntax::TextRange;

use super::words::{find_commands, find_words, is_variable, whole};
use super::{Doubt, Role, Search, Symbol, SymbolKind};
use crate::index::files_sharing;
use crate::name::BROKEN;
use crate::scopes::{Form, scope_tree};

impl Search<'_> {
    pub(super) fn broken_files(&mut self, symbol: &Symbol) {
        let (name, is_parameter) = (self.name, !self.found.parameters.is_empty());
        for file in files_sharing(self.db, BROKEN) {
            let text = file.text(self.db);
            let is_argument = |it: &TextRange| is_parameter && text[..it.start().into()].ends_with('-');
            let mut words: Vec<_> = match symbol.kind {
                SymbolKind::Function | SymbolKind::Alias => find_commands(text, whole(text), name).collect(),
                SymbolKind::Type | SymbolKind::Member => find_words(text, whole(text), name).collect(),
                _ => {
                    find_words(text, whole(text), name).filter(|it| is_variable(text, *it) || is_argument(it)).collect()
                }
            };
            let mut place = None;
            if file.read_error(self.db).is_some() {
                // Its text is a guess, so no offset into it can be edited. With no text, it may hold any name.
                self.found.occurrences.retain(|it| it.place.file != file);
                place = (words.drain(..).next().is_some() || text.is_empty()).then(TextRange::default);
            } else if file == symbol.place.file {
                // What the user points at is meant. The error is shown instead.
                place = scope_tree(self.db, file).first_error.map(|it| TextRange::empty(it.start()));
            } else {
                let in_file =
                    self.found.occurrences.iter_mut().filter(|it| it.place.file == file && it.role != Role::Definition);
                in_file.for_each(|it| it.doubt = Some(Doubt::BrokenFile));
            }
            let places =
                place.map(|it| (it, Form::Place)).into_iter().chain(words.into_iter().map(|it| (it, Form::Text)));
            places.for_each(|(range, form)| self.add(file, range, Role::Read, form, Some(Doubt::BrokenFile)));
        }
    }
}
