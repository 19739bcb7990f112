//! How well a name fits what the user has typed.

use pwsh_syntax::name;

/// The best comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Rank {
    Whole,
    Start,
    Part,
    /// Its letters stand in the name in order.
    Scattered,
}

pub(crate) struct Query(String);

impl Query {
    pub(crate) fn new(typed: &str) -> Query {
        Query(name::fold(typed.trim()).into_owned())
    }

    pub(crate) fn rank(&self, candidate: &str) -> Option<Rank> {
        if self.0.is_empty() {
            return Some(Rank::Start);
        }
        if candidate.len() > self.0.len() && name::starts_with(candidate, &self.0) && candidate.is_ascii() {
            return Some(Rank::Start);
        }
        // Most candidates fail here, without an allocation.
        let mut letters = candidate.bytes().map(|it| it.to_ascii_lowercase());
        if candidate.is_ascii() && !self.0.bytes().all(|wanted| letters.any(|it| it == wanted)) {
            return None;
        }
        let candidate = name::fold(candidate);
        let mut letters = candidate.chars();
        match candidate.find(&self.0) {
            Some(0) if candidate.len() == self.0.len() => Some(Rank::Whole),
            Some(0) => Some(Rank::Start),
            Some(_) => Some(Rank::Part),
            None => self.0.chars().all(|wanted| letters.any(|it| it == wanted)).then_some(Rank::Scattered),
        }
    }
}
