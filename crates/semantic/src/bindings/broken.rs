//! What a file that cannot be read or parsed whole means is not known, so each place in it with the name is uncertain.

use pwsh_syntax::TextRange;

use super::evidence::Identity;
use super::{Occurrence, Role, Search, Symbol, SymbolKind};
use crate::index::{Feature, files_with};
use crate::reasons::Doubt;
use crate::scopes::Form;
use crate::spellings::{self, Word};

impl Search<'_> {
    /// Gives the claims as they stand once broken files are taken into account.
    pub(super) fn with_broken_files(
        &self,
        symbol: &Symbol,
        identity: &Identity,
        mut claims: Vec<Occurrence>,
    ) -> Vec<Occurrence> {
        let broken: rustc_hash::FxHashSet<_> = files_with(self.db, Feature::Broken).collect();
        // An unreadable file's text is a guess, so no offset into it can be edited.
        claims.retain(|it| !broken.contains(&it.place.file) || it.place.file.read_error(self.db).is_none());
        // What the user points at is meant, so in that file the error is shown instead.
        let elsewhere =
            claims.iter_mut().filter(|it| it.place.file != symbol.place.file && it.role != Role::Definition);
        elsewhere.filter(|it| broken.contains(&it.place.file)).for_each(|it| it.doubt = Some(Doubt::BrokenFile));
        for file in broken {
            let text = self.text(file);
            let may_be_it = |&range: &TextRange| match (symbol.kind, Word::at(text, range)) {
                (SymbolKind::Function | SymbolKind::Alias, word) => word.may_be_a_command(),
                (SymbolKind::Type | SymbolKind::Member, _) => true,
                (_, word) => word.is_variable() || word.is_argument() && !identity.parameters.is_empty(),
            };
            let mut words: Vec<_> = spellings::ranges(self.db, file, self.name).filter(may_be_it).collect();
            let place = if file.read_error(self.db).is_some() {
                (!std::mem::take(&mut words).is_empty() || text.is_empty()).then(TextRange::default)
            } else {
                self.scopes(file)
                    .first_error
                    .filter(|_| file == symbol.place.file)
                    .map(|it| TextRange::empty(it.start()))
            };
            let places =
                place.map(|it| (it, Form::Place)).into_iter().chain(words.into_iter().map(|it| (it, Form::Text)));
            claims.extend(places.map(|(range, form)| Occurrence {
                place: pwsh_db::FileRange { file, range },
                role: Role::Read,
                form,
                doubt: Some(Doubt::BrokenFile),
            }));
        }
        claims
    }
}
