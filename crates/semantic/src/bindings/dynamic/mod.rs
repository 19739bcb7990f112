//! Places that may mean a symbol though no name there is bound: code in strings, and computed names.

mod commands;
mod variables;

use pwsh_syntax::{TextRange, name};

use crate::bindings::Search;
use crate::graph::{Entry, FrameId};
use crate::pattern;
use crate::scopes::{Dynamic, Form, Written};
use crate::spellings::find_words;

/// Code in a string or a computed name, and its file.
#[derive(Clone, Copy)]
struct Computed<'db> {
    entry: &'db Entry,
    text: &'db str,
    site: &'db Dynamic,
}

impl<'db> Computed<'db> {
    fn frame(self) -> FrameId {
        self.entry.frame_id(self.site.frame)
    }

    fn is_opaque(self) -> bool {
        self.site.patterns.iter().any(|it| pattern::is_opaque(it))
    }

    /// Each place of a word in the literal text that flows into it, with the piece of text that holds it.
    fn words(self, word: &'db str) -> impl Iterator<Item = (TextRange, TextRange)> {
        self.site.fragments.iter().flat_map(move |&piece| find_words(self.text, piece, word).map(move |it| (it, piece)))
    }

    /// The places at which a computed name may be this one: the literals that spell it, or else the whole command.
    fn spellings(self, name: &str, counts_opaque: bool) -> Vec<Written> {
        let Self { text, site, .. } = self;
        let literals = site.fragments.iter().filter(|it| name::eq(&text[**it], name));
        let mut places: Vec<_> = literals.map(|&range| Written { range, form: Form::Text }).collect();
        let fits = |it: &String| pattern::matches(it, name) && (counts_opaque || !pattern::is_opaque(it));
        let is_partial = site.patterns.iter().any(|it| fits(it) && (places.is_empty() || it.contains(pattern::ANY)));
        places.retain(|_| site.patterns.iter().any(|it| name::eq(it, name)));
        places.extend(is_partial.then_some(Written { range: site.range, form: Form::Place }));
        places
    }
}

impl<'db> Search<'db> {
    fn computed_in(&self, entries: impl Iterator<Item = &'db Entry>) -> Vec<Computed<'db>> {
        let of_file = |entry: &'db Entry| {
            let text = self.text(entry.file);
            self.scopes(entry.file).dynamic.iter().map(move |site| Computed { entry, text, site })
        };
        entries.flat_map(of_file).collect()
    }

    fn all_computed(&self) -> Vec<Computed<'db>> {
        let files = crate::index::files_with(self.db, crate::index::Feature::Dynamic);
        self.computed_in(files.filter_map(|it| self.graph.entry_for(it)))
    }
}
