//! Places that may mean a symbol though no name there is bound: code in strings, and computed names.

mod commands;
mod variables;

use pwsh_db::File;
use pwsh_syntax::{TextRange, name};

use crate::bindings::Search;
use crate::index::files_sharing;
use crate::name::DYNAMIC;
use crate::pattern;
use crate::scopes::{Dynamic, Form, scope_tree};

/// How many variables and parameters a command's name is followed through.
const MAX_HOPS: u32 = 3;

/// The places at which a computed name may be this one: the literals that spell it, or else the whole command.
fn spellings(text: &str, site: &Dynamic, name: &str, counts_opaque: bool) -> Vec<(TextRange, Form)> {
    let literals: Vec<_> =
        site.fragments.iter().filter(|it| name::eq(&text[**it], name)).map(|&it| (it, Form::Text)).collect();
    let fits = |it: &String| pattern::matches(it, name) && (counts_opaque || !pattern::is_opaque(it));
    let is_partial = site.patterns.iter().any(|it| fits(it) && (literals.is_empty() || it.contains(pattern::ANY)));
    let is_spelled = site.patterns.iter().any(|it| name::eq(it, name));
    literals.into_iter().filter(|_| is_spelled).chain(is_partial.then_some((site.range, Form::Place))).collect()
}

impl<'db> Search<'db> {
    fn dynamic_sites(&self) -> impl Iterator<Item = (File, &'db str, &'db Dynamic)> + use<'db> {
        self.sites_in(files_sharing(self.db, DYNAMIC))
    }

    fn sites_in(&self, files: Vec<File>) -> impl Iterator<Item = (File, &'db str, &'db Dynamic)> + use<'db> {
        let db = self.db;
        files
            .into_iter()
            .flat_map(move |file| scope_tree(db, file).dynamic.iter().map(move |it| (file, &**file.text(db), it)))
    }
}
