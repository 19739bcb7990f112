//! For one symbol, all the places that mean it.
//!
//! Each *source of evidence* follows one way in which a name is used, and claims the places that it finds, for certain
//! or with a doubt. Finding no way proves nothing, so `verdicts` then goes through every place that spells the name.
//! A new way to name a symbol is a new source, called from the file of that kind of symbol: `variable`, `parameters`,
//! `functions`, `types` or `members`.

mod arguments;
mod broken;
mod calls;
mod clashes;
mod conversions;
mod dispatch;
mod dynamic;
mod evidence;
mod exports;
mod fate;
mod functions;
mod help;
mod item;
mod members;
mod owners;
mod parameter_names;
mod parameters;
mod reflection;
mod reuse;
mod search;
mod strays;
mod symbols;
mod tables;
mod test_runners;
mod types;
mod variable;
mod verdicts;

pub use clashes::Clash;
use evidence::{Evidence, Identity};
pub use evidence::{Obstacle, Occurrence, Risk, Role};
pub use exports::Exporters;
pub use item::item_block;
use pwsh_db::{Db, FileRange};
pub(crate) use search::Search;
use symbols::Target;
pub use symbols::{Symbol, SymbolKind};
pub(crate) use symbols::{defined_symbols, symbol_at, symbol_at_token};
pub use types::as_attribute;
pub use verdicts::Place;

use crate::scopes::Access;

use crate::reasons::Doubt;

/// All that a rename needs to know of a symbol.
#[derive(Debug, Default)]
pub struct Extent {
    /// The places that are the symbol's, or are unaccounted for. Sorted by path and offset, each place once.
    pub occurrences: Vec<Occurrence>,
    /// The other places that spell its name, sorted likewise. All are there only with [`Depth::Explained`].
    pub others: Vec<Place>,
    pub risks: Vec<Risk>,
    pub obstacle: Option<Obstacle>,
    /// Of a function that a module exports.
    pub exporters: Exporters,
    identity: Identity,
    fellow_takers: Vec<FileRange>,
}

impl Extent {
    /// The names of the parameters among the occurrences.
    pub fn parameters(&self) -> impl ExactSizeIterator<Item = FileRange> {
        self.identity.parameters.iter().map(|it| it.place)
    }
}

/// How far a search goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Depth {
    /// What the code binds to the symbol, for references.
    Bound,
    /// Also every other place that may mean it, for a rename.
    Accounted,
    /// Also each place that is someone else's, with the reason.
    Explained,
}

impl Search<'_> {
    fn gather(&self, symbol: &Symbol, depth: Depth) -> (Identity, Evidence) {
        let is_thorough = depth > Depth::Bound;
        match &symbol.target {
            Target::Variable(seed) => self.variable(*seed, is_thorough),
            Target::Command(defs) => self.command(defs, is_thorough),
            Target::Type(defs) => self.type_name(defs),
            Target::Member(owner) => self.member(*owner),
            Target::Item => (Identity::default(), self.item(symbol.place)),
            Target::Outside(obstacle) => (Identity::default(), self.outside(symbol, *obstacle)),
        }
    }

    fn extent(&self, symbol: &Symbol, depth: Depth) -> Extent {
        let (identity, mut evidence) = self.gather(symbol, depth);
        let (risks, fellow_takers) = (std::mem::take(&mut evidence.risks), std::mem::take(&mut evidence.fellow_takers));
        let is_defined = symbol.kind == SymbolKind::Item
            || evidence.claims.iter().any(|it| it.role != Role::Read && it.doubt != Some(Doubt::BrokenFile));
        let obstacle = evidence.obstacle.or((!is_defined).then_some(Obstacle::Undefined));
        let (occurrences, others) = verdicts::decide(self, symbol, &identity, evidence, depth);
        let exporters = if depth > Depth::Bound { self.exporters(&identity) } else { Exporters::default() };
        Extent { occurrences, others, risks, obstacle, exporters, identity, fellow_takers }
    }
}

pub(crate) fn extent(db: &dyn Db, symbol: &Symbol, depth: Depth) -> Extent {
    Search::new(db, symbol.spelling.text(db)).extent(symbol, depth)
}

/// The occurrences in the cursor's file, found without following tables through other files.
pub(crate) fn occurrences_in_file(db: &dyn Db, symbol: &Symbol) -> Vec<Occurrence> {
    let search = Search::new(db, symbol.spelling.text(db)).only_in(symbol.place.file);
    let mut found = search.extent(symbol, Depth::Bound).occurrences;
    found.retain(|it| it.place.file == symbol.place.file);
    found
}

/// Enough of a symbol's places to tell whether a word in the cursor's file is one, the certain ones first.
fn places_nearby(db: &dyn Db, symbol: &Symbol) -> Vec<Occurrence> {
    let search = Search::new(db, symbol.spelling.text(db)).only_in(symbol.place.file);
    let mut found = match symbol.target {
        Target::Variable(declaration) => search.parameter(declaration, None, &mut Default::default()).claims,
        _ => search.gather(symbol, Depth::Bound).1.claims,
    };
    found.sort_by_key(|it| it.doubt);
    found
}

/// The names at which it is declared. Of a variable that is no parameter: its first assignment in each file.
pub(crate) fn definitions(db: &dyn Db, symbol: &Symbol) -> Vec<FileRange> {
    let search = Search::new(db, "");
    match &symbol.target {
        Target::Command(defs) | Target::Type(defs) => defs.iter().map(|&it| search.place_of(it)).collect(),
        Target::Variable(seed) if symbol.kind == SymbolKind::Parameter && seed.get(db).access == Access::Parameter => {
            vec![symbol.spelling]
        }
        Target::Variable(seed) => crate::variables::first_writes(db, *seed),
        Target::Member(_) | Target::Outside(_) if symbol.kind == SymbolKind::Member => {
            let FileRange { file, range } = symbol.place;
            let overload = search.overload_of(file, search.tree(file).node_at(range.start()));
            overload.or(matches!(symbol.target, Target::Member(_)).then_some(symbol.spelling)).into_iter().collect()
        }
        Target::Member(_) | Target::Item | Target::Outside(_) => Vec::new(),
    }
}

/// The calls of a function that go through one of its aliases.
pub(crate) fn calls_through_aliases(db: &dyn Db, symbol: &Symbol) -> Vec<FileRange> {
    match &symbol.target {
        Target::Command(defs) if symbol.kind == SymbolKind::Function => {
            Search::new(db, symbol.spelling.text(db)).calls_through_aliases(defs)
        }
        _ => Vec::new(),
    }
}
