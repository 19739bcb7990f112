//! Gives each place that spells a symbol's name one verdict.
//!
//! A place that a source has claimed is the symbol's, or in doubt. Any other is someone else's only on evidence, which
//! the judge of that kind of symbol looks for. Without evidence it is unaccounted for, and the user is asked.

mod commands;
mod types;
mod variables;

use pwsh_db::FileRange;
use pwsh_syntax::TextRange;
use rustc_hash::FxHashSet;

use super::evidence::{Evidence, Gap, Identity};
use super::symbols::Target;
use super::{Depth, Occurrence, Role, Search, Symbol};
use crate::graph::Entry;
use crate::reasons::{Reason, Verdict};
use crate::spellings::Spelling;

/// A place that is someone else's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub place: FileRange,
    pub reason: Reason,
}

/// What every judge knows.
#[derive(Clone, Copy)]
struct Case<'a, 'db> {
    search: &'a Search<'db>,
    identity: &'a Identity,
    /// Sorted.
    gaps: &'a [Gap],
}

trait Judge {
    /// The two tests spare a scan and a parse. Where either fails, `verdict` would find the place to be someone else's.
    fn may_be_in(&self, _: &Entry) -> bool {
        true
    }

    fn may_be_at(&self, _: &Entry, _: TextRange) -> bool {
        true
    }

    /// For a place that no source has claimed.
    fn verdict(&self, entry: &Entry, spelling: Spelling<'_>) -> Verdict;
}

/// Gives the places that are the symbol's or unaccounted for, and then the others, each in the workspace's order.
pub(super) fn decide(
    search: &Search<'_>,
    symbol: &Symbol,
    identity: &Identity,
    Evidence { mut claims, mut gaps, .. }: Evidence,
    depth: Depth,
) -> (Vec<Occurrence>, Vec<Place>) {
    gaps.sort_unstable();
    gaps.dedup();
    let case = Case { search, identity, gaps: &gaps };
    let judge: Option<Box<dyn Judge>> = match symbol.target {
        _ if depth == Depth::Bound => None,
        Target::Variable(_) => Some(Box::new(variables::Variables::new(case, symbol.kind))),
        Target::Command(_) => Some(Box::new(commands::Commands::new(case))),
        Target::Type(_) => Some(Box::new(types::Types(case))),
        Target::Member(_) => Some(Box::new(types::Members::new(case))),
        Target::Item | Target::Outside(_) => None,
    };
    let mut others = Vec::new();
    if let Some(judge) = judge {
        claims = search.with_broken_files(symbol, identity, claims);
        let claimed: FxHashSet<_> = claims.iter().map(|it| it.place).collect();
        let sees_all = depth == Depth::Explained;
        for entry in search.graph.files.iter().filter(|it| sees_all || judge.may_be_in(it)) {
            let file = entry.file;
            let is_open =
                |range| !claimed.contains(&FileRange { file, range }) && (sees_all || judge.may_be_at(entry, range));
            let unclaimed =
                search.spellings_of(file, search.name, |it| is_open(it) && file.read_error(search.db).is_none());
            for spelling in unclaimed.iter() {
                let claim =
                    |doubt| Occurrence { place: spelling.place, role: Role::Read, form: spelling.form(), doubt };
                match judge.verdict(entry, spelling) {
                    Verdict::Ours => claims.push(claim(None)),
                    Verdict::Unaccounted(doubt) => claims.push(claim(Some(doubt))),
                    Verdict::Other(reason) => others.push(Place { place: spelling.place, reason }),
                }
            }
        }
    }
    // Of several claims on one place, the surest counts.
    claims.sort_by_cached_key(|it| {
        (search.graph.id(it.place.file), it.place.range.start(), it.place.range.end(), it.doubt, it.role)
    });
    claims.dedup_by_key(|it| it.place);
    (claims, others)
}

impl Case<'_, '_> {
    fn is_data(&self, entry: &Entry) -> bool {
        !entry.summary.is_manifest
            && entry.file.path(self.search.db).extension().is_some_and(|it| it.eq_ignore_ascii_case("psd1"))
    }

    /// Whether a value of `entry` can get to the code of `file`.
    fn is_near(&self, entry: &Entry, file: pwsh_db::File) -> bool {
        let graph = self.search.graph;
        let is_near = |other: &Entry| match other.summary.is_test {
            true => other.id == entry.id || graph.share_a_scope(other.id, entry.id) && entry.module.is_none(),
            // A script may get a library in a way that is not seen. Another module would have to import it.
            false => graph.are_related(other.id, entry.id) || other.is_library() && entry.module.is_none(),
        };
        self.is_data(entry) || graph.entry_for(file).is_some_and(is_near)
    }
}

fn doubt_if(is_doubtful: bool, doubt: crate::reasons::Doubt, spelling: Spelling<'_>) -> Verdict {
    if is_doubtful { Verdict::Unaccounted(doubt) } else { Verdict::Other(Reason::of(spelling.syntax)) }
}
