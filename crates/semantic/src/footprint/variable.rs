//! One variable of one frame: its uses there, and whether anything else can see it.

use std::cell::OnceCell;

use pwsh_db::{Db, File};
use pwsh_syntax::TextRange;
use pwsh_syntax::ast::Variable;
use rustc_hash::FxHashSet;

use super::{Callees, Source, callees, is_spelled};
use crate::graph::Entry;
use crate::index::{Feature, files_with};
use crate::name::Name;
use crate::scopes::{Access, Point, Reach, Use};
use crate::summary::{FrameKind, LocalFrame, SiteKey};
use crate::variables::{UseId, bindings, exporting_wildcard};

/// A use of a variable in its own frame, or a read in a block which that frame runs at once.
#[derive(Clone, Copy, Debug)]
pub struct Mention {
    /// Just the name.
    pub range: TextRange,
    pub reads: bool,
    pub writes: bool,
    /// It is `$name` or `@name`, with no scope.
    pub is_plain: bool,
    /// Its frame has surely assigned the variable by then.
    pub is_assigned: bool,
    pub(super) at: Point,
    /// Of a plain assignment: each step before this one has passed through it.
    pub(super) holds_until: u32,
}

impl Mention {
    /// Whether every way to the other leads through this assignment.
    pub fn precedes(&self, other: &Self) -> bool {
        self.at.step < other.at.step && other.at.step < self.holds_until
    }
}

/// The uses of the variable that is written at some place.
pub struct Sharing<'db> {
    scope: Scope<'db>,
    key: Name,
    name: &'db str,
    /// In the order in which they run.
    pub mentions: Vec<Mention>,
}

impl<'db> Sharing<'db> {
    /// `None` for `$_`, `$null` and their like.
    pub fn new(db: &'db dyn Db, file: File, variable: Variable<'_>) -> Option<Self> {
        let source = Source::new(db, file)?;
        let found = &source.scopes.uses[source.scopes.use_at(Name::new(&variable.name()), variable.name_range())?];
        let around = |&it: &LocalFrame| source.site_of(it).map(|(frame, _)| frame);
        let assigns =
            |&it: &LocalFrame| source.uses(found.name).iter().any(|other| other.frame == it && other.access.writes());
        let frame = std::iter::successors(Some(found.frame), around).find(assigns).unwrap_or(found.frame);
        let scope = Scope::new(source, frame);
        Some(Self { mentions: scope.mentions(found.name), scope, key: found.name, name: &source.text[found.range] })
    }

    /// Whether code other than its mentions may read or assign it.
    pub fn is_shared(&self) -> bool {
        self.scope.is_shared(self.key, self.name)
    }

    /// Whether some code of the workspace assigns a variable of this name in a scope that is not its own.
    pub fn may_be_assigned_from_afar(&self) -> bool {
        let Scope { source, frame, .. } = self.scope;
        let is_afar = |it: &Use| it.reach != Reach::Plain && it.access != Access::Read;
        let is_dotted = |it: &Use| {
            it.frame != frame && it.access.writes() && source.graph.shares_its_scope(source.entry.frame_id(it.frame))
        };
        source.uses(self.key).iter().any(is_dotted)
            || source.scopes.dynamic.iter().any(|it| source.may_name(it, self.name, true))
            || source.graph.shares_its_scope(source.entry.frame_id(frame)) && self.is_shared()
            || files_with(source.db, Feature::Reaching(self.key))
                .filter_map(|it| Source::new(source.db, it))
                .any(|it| it.uses(self.key).iter().any(is_afar))
    }
}

/// A frame, as the owner of variables.
pub(super) struct Scope<'db> {
    pub(super) source: Source<'db>,
    pub(super) frame: LocalFrame,
    callees: OnceCell<Vec<Callees<'db>>>,
}

impl Source<'_> {
    /// The frame that runs a block as soon as it comes to it, and when.
    fn site_of(self, block: LocalFrame) -> Option<(LocalFrame, Point)> {
        let frame = &self.scopes.summary.frames[block as usize];
        let is_at_once = matches!(frame.kind, FrameKind::Block | FrameKind::Runspace) && !frame.is_closure;
        let site = self.scopes.sites_in(SiteKey::Block(block), frame.parent).first()?;
        (block != 0 && is_at_once && !site.is_open_ended).then_some((frame.parent, site.at))
    }
}

impl<'db> Scope<'db> {
    pub(super) fn new(source: Source<'db>, frame: LocalFrame) -> Self {
        Self { source, frame, callees: OnceCell::new() }
    }

    /// When a use happens in the run of this frame, if that is known.
    pub(super) fn moment(&self, found: &Use) -> Option<Point> {
        let mut steps = std::iter::successors(Some((found.frame, found.at)), |&(frame, _)| self.source.site_of(frame));
        steps.find(|&(frame, _)| frame == self.frame).map(|(_, point)| point)
    }

    fn mention(&self, found: &Use) -> Option<Mention> {
        let is_own = found.frame == self.frame;
        let at = self.moment(found).filter(|_| is_own || found.is_exposed || found.reach != Reach::Plain)?;
        let is_plain = found.reach == Reach::Plain && is_spelled(found) && (is_own || !found.access.writes());
        Some(Mention {
            range: found.range,
            reads: found.access.reads(),
            writes: found.access.writes(),
            is_plain,
            is_assigned: self.source.scopes.is_assured(found.name, self.frame, at.step),
            at,
            holds_until: if is_plain && found.access.writes() { found.holds_until } else { 0 },
        })
    }

    pub(super) fn mentions(&self, key: Name) -> Vec<Mention> {
        let mut mentions: Vec<_> = self.source.uses(key).iter().filter_map(|it| self.mention(it)).collect();
        mentions.sort_by_key(|it| it.at.step);
        mentions
    }

    pub(super) fn shares_its_scope(&self) -> bool {
        self.source.graph.shares_its_scope(self.source.entry.frame_id(self.frame))
    }

    pub(super) fn is_shared(&self, key: Name, name: &str) -> bool {
        let Source { db, graph, entry, scopes, .. } = self.source;
        let is_mention = |id: UseId| id.file == entry.file && self.mention(id.get(db)).is_some();
        let own = scopes.uses_in(key, self.frame).filter(|&it| scopes.uses[it].access.writes());
        let writes: Vec<_> = own.map(|it| UseId { file: entry.file, index: it as u32 }).collect();
        let Some(&first) = writes.first() else { return true };
        let is_bound_elsewhere = || {
            let all = bindings(db, first);
            let mut seen = FxHashSet::default();
            let ties = |&write: &UseId| {
                let is_new = !seen.contains(&write);
                is_new && all.same_as(write).inspect(|it| _ = seen.insert(it.id)).any(|it| !is_mention(it.id))
            };
            writes.iter().any(ties)
        };
        // A block or a function that is written here may be run by code that shows no way to it.
        let is_inside = |it: &Use| scopes.frames[self.frame as usize].contains_range(it.range);
        let is_open = |it: &Use| it.is_exposed || it.reach != Reach::Plain;
        graph.all_scope.contains(&key)
            || exporting_wildcard(db, graph, first, name).is_some()
            || self.source.uses(key).iter().any(|it| is_inside(it) && is_open(it) && self.mention(it).is_none())
            || self.may_be_named(name)
            || self.may_meet_unknown_code(key)
            || is_bound_elsewhere()
    }

    /// What is dot-sourced by a path that is not known may be any file, and so may what dot-sources a library.
    pub(super) fn may_meet_unknown_code(&self, key: Name) -> bool {
        let Source { db, graph, entry, .. } = self.source;
        let mut readers = files_with(db, Feature::Reaching(key)).filter_map(|it| graph.entry_for(it));
        readers.any(|it| graph.may_load(entry, it) || self.frame == 0 && graph.may_load(it, entry))
    }

    pub(super) fn callees(&self) -> &[Callees<'db>] {
        let Source { graph, entry, .. } = self.source;
        self.callees.get_or_init(|| callees(self.source, graph.outgoing(entry.frame_id(self.frame))))
    }

    /// Whether what shares its scope may have made a variable private or, if it is assigned here, given it a type.
    pub(super) fn may_be_declared_elsewhere(&self, found: &Use) -> bool {
        let Source { db, graph, entry, .. } = self.source;
        let declares = |source: Source<'_>, it: &Use| {
            let is_typed = || source.text[..it.range.start().into()].trim_end_matches(['$', '{', ' ']).ends_with(']');
            let may_be_dotted = || {
                graph.shares_its_scope(source.entry.frame_id(it.frame)) || it.frame == 0 && source.entry.id != entry.id
            };
            (source.entry.id, it.frame) != (entry.id, self.frame)
                && (it.reach == Reach::Private || found.access.writes() && it.access.writes() && is_typed())
                && may_be_dotted()
        };
        let is_near = |it: &&Entry| {
            graph.share_a_scope(it.id, entry.id) || graph.may_load(entry, it) || graph.may_load(it, entry)
        };
        let others =
            || files_with(db, Feature::Shared(found.name)).filter_map(|it| graph.entry_for(it)).filter(is_near);
        (self.frame == 0 || self.shares_its_scope())
            && others()
                .map(|it| Source::of(db, graph, it))
                .any(|source| source.uses(found.name).iter().any(|it| declares(source, it)))
    }

    pub(super) fn may_be_named(&self, name: &str) -> bool {
        let own @ Source { db, graph, entry, scopes, .. } = self.source;
        let text = scopes.frames[self.frame as usize];
        let named_by_callees = || {
            self.callees().iter().any(|Callees { source, depths }| {
                let mut sites = source.scopes.dynamic.iter().filter(|it| depths.contains_key(&it.frame));
                sites.any(|it| source.may_name(it, name, source.entry.id == entry.id))
            })
        };
        // The variables of a script, and of what is dot-sourced, outlive its run.
        let named_by_others = || {
            let related = files_with(db, Feature::Dynamic).filter_map(|it| graph.entry_for(it));
            let related = related.filter(|it| graph.are_related(it.id, entry.id) || graph.may_load(it, entry));
            related.map(|it| Source::of(db, graph, it)).any(|source| {
                source.scopes.dynamic.iter().any(|it| source.may_name(it, name, source.entry.id == entry.id))
            })
        };
        scopes.dynamic.iter().any(|it| text.contains_range(it.range) && own.may_name(it, name, true))
            || scopes.lists_variables
            || (self.frame == 0 || self.shares_its_scope()) && named_by_others()
            || named_by_callees()
    }
}
