//! Names and places for new code.

use pwsh_db::{Db, File};
use pwsh_syntax::{TextRange, TextSize};

use super::variable::Scope;
use super::{Callees, Source};
use crate::index::{Feature, files_with};
use crate::name::Name;
use crate::spellings::spells;
use crate::summary::{CallKind, DefinitionKind, FrameKind};

/// The frame around a place, as the home of a new variable or function.
pub struct Home<'db>(Scope<'db>);

impl<'db> Home<'db> {
    pub fn at(db: &'db dyn Db, file: File, offset: TextSize) -> Option<Self> {
        let source = Source::new(db, file)?;
        Some(Self(Scope::new(source, source.scopes.frame_at(offset))))
    }

    /// Its text. A function that is defined there can be called from anywhere after that in it.
    pub fn range(&self) -> TextRange {
        self.0.source.scopes.frames[self.0.frame as usize]
    }

    /// Whether it is a function that always sees those that are defined beside it. One that outlives its scope does
    /// not, nor one whose body is copied, perhaps to another computer.
    pub fn sees_its_neighbours(&self) -> bool {
        let Source { db, graph, entry, scopes, .. } = self.0.source;
        let mut own =
            scopes.summary.definitions.iter().filter(|it| it.kind == DefinitionKind::Function(Some(self.0.frame)));
        let frame = &scopes.summary.frames[self.0.frame as usize];
        let is_taken = |name| {
            let files = graph.named_in(name).iter().map(|&it| graph.entry(it)).chain([entry]);
            let mut files = files.map(|it| Source::of(db, graph, it));
            files.any(|it| it.scopes.sites_of(name).iter().any(|it| it.kind == CallKind::Take))
        };
        frame.kind == FrameKind::Function
            && own.next().is_some_and(|it| !it.is_global && it.host == frame.parent && !is_taken(it.name))
    }

    /// Whether a new variable of this name would hide or overwrite none, and nothing would read it by accident.
    pub fn has_room_for_variable(&self, name: &str) -> bool {
        let (source @ Source { db, graph, scopes, .. }, key) = (self.0.source, Name::new(name));
        let is_used = |it: Source<'_>| !it.uses(key).is_empty();
        let is_used_by_any = || graph.files.iter().any(|it| is_used(Source::of(db, graph, it)));
        pwsh_catalog::variable(name).is_none()
            && !is_used(source)
            && !scopes.dynamic.iter().any(|it| source.may_name(it, name, false))
            && [Feature::Reaching(key), Feature::Quoted(key)].iter().all(|&it| files_with(db, it).next().is_none())
            && !((self.0.frame == 0 || self.0.shares_its_scope()) && is_used_by_any())
    }

    /// Whether code outside its text may read a variable of its scope.
    pub fn shows_variable(&self, name: &str) -> bool {
        let (source, key) = (self.0.source, Name::new(name));
        let is_read = |it: &Callees<'_>| {
            it.source.uses(key).iter().any(|read| read.is_exposed && it.depths.contains_key(&read.frame))
        };
        self.0.shares_its_scope()
            && files_with(source.db, Feature::Reaching(key)).any(|it| it != source.entry.file || self.0.frame != 0)
            || self.0.may_meet_unknown_code(key)
            || self.0.callees().iter().any(is_read)
    }

    pub fn has_room_for_command(&self, name: &str) -> bool {
        let db = self.0.source.db;
        pwsh_catalog::resolve_command(name).is_none() && !pwsh_db::files(db).iter().any(|&it| spells(db, it, name))
    }
}
