//! Variables that no known path joins, and that may be one all the same.
//!
//! A build joins scripts, an engine runs stored blocks, a loader computes its paths. What shows it is a variable that
//! *needs* another: it is read and never assigned, or assigned and never read. Any variable that unknown code can get at
//! may be what it needs.

use super::Search;
use super::evidence::{Evidence, Identity};
use crate::graph::{Entry, FrameId};
use crate::limits::ENDS_OF_A_VARIABLE;
use crate::reasons::Doubt;
use crate::scopes::{Access, Reach, Use};
use crate::summary::{FrameKind, Mode};
use crate::variables::{Bound, UseId, shared_bindings};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Need {
    /// A read that nothing assigns.
    Unassigned,
    /// A read in the product that only tests assign, or a script's look for a variable before it assigns one.
    Expected,
    /// A script's variable in a file that only defines things, and that nothing is seen to load.
    Homeless,
    /// A script's variable that nothing reads.
    Unread,
    /// A read of a script's variable, where a dot-source of an unknown path may bring in another assignment.
    Overridable,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Offer {
    Global,
    /// A script's or a module's variable.
    Script,
    /// That of a block which unknown code runs.
    Stored,
    /// That of a frame which runs unknown code.
    Runner,
    /// A function's variable that nothing is seen to read.
    Unread,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct End<Kind> {
    kind: Kind,
    frame: FrameId,
}

#[derive(Default)]
struct Ends {
    needs: Vec<End<Need>>,
    offers: Vec<End<Offer>>,
    is_read: bool,
}

const SCRIPTS_OF_A_HABIT: usize = 4;

impl Ends {
    fn is_self_contained(&self) -> bool {
        self.is_read && matches!(self.offers[..], [End { kind: Offer::Script, .. }])
    }
}

impl Search<'_> {
    pub(super) fn strays(&self, identity: &Identity) -> Evidence {
        let (mut found, own) = (Evidence::default(), self.ends(identity.uses.iter().copied()));
        let Some(&seed) = identity.uses.first().filter(|_| !own.needs.is_empty() || !own.offers.is_empty()) else {
            return found;
        };
        let all = shared_bindings(self.db, seed.file, seed.get(self.db).name);
        let ours: rustc_hash::FxHashSet<_> =
            identity.uses.iter().filter_map(|&it| all.get(it)).map(|it| it.with_blocks).collect();
        let mut others: Vec<&Bound> =
            all.uses.iter().filter(|it| !ours.contains(&it.with_blocks) && !it.is_given).collect();
        others.sort_by_key(|it| it.with_blocks);
        let variables = others.chunk_by(|a, b| a.with_blocks == b.with_blocks);
        let others: Vec<_> = variables.map(|it| (it[0].id, self.ends(it.iter().map(|it| it.id)))).collect();
        // Where many scripts each assign and read the name, a copy that has lost its assignment needs none of them.
        let is_a_habit = own.is_self_contained()
            && others.iter().filter(|(_, ends)| ends.is_self_contained()).count() >= SCRIPTS_OF_A_HABIT;
        for (id, other) in &others {
            let is_needed = || {
                (!is_a_habit
                    || other
                        .needs
                        .iter()
                        .any(|it| self.graph.parent(it.frame).is_some() || it.kind != Need::Unassigned))
                    && self.meet(other, &own)
            };
            if self.meet(&own, other) || is_needed() {
                found.tie(*id, Some(Doubt::UnknownLoader));
            }
        }
        found
    }

    fn ends(&self, uses: impl Iterator<Item = UseId>) -> Ends {
        let (db, graph) = (self.db, self.graph);
        let uses: Vec<(&Use, FrameId)> = uses.filter_map(|it| Some((it.get(db), it.frame(db, graph)?))).collect();
        let writers = || uses.iter().filter(|(found, _)| found.access.writes()).map(|&(_, frame)| frame);
        let (is_assigned, is_assigned_in_product) =
            (writers().next().is_some(), writers().any(|it| !graph.is_in_a_test(it)));
        let mut ends = Ends { is_read: uses.iter().any(|(found, _)| found.access.reads()), ..Ends::default() };
        let mut previous = None;
        for &(found, frame) in &uses {
            let Some(entry) = graph.home(frame) else { continue };
            let is_first = previous.replace(frame) != Some(frame);
            let need = match found.access {
                // No build joins the helpers of tests, so what one only assigns needs nothing.
                _ if found.is_of_script_scope()
                    && self.is_homeless(entry)
                    && (ends.is_read || !self.is_of_tests(entry)) =>
                {
                    Some(Need::Homeless)
                }
                Access::Read if !found.is_exposed || self.gets_variables(found, frame) => None,
                Access::Read if !is_assigned => Some(Need::Unassigned),
                Access::Read if !is_assigned_in_product && !entry.summary.is_test => Some(Need::Expected),
                Access::Read
                    if is_first && frame == entry.top && found.at.in_loop == 0 && writers().all(|it| it == frame) =>
                {
                    Some(Need::Expected)
                }
                Access::Write if !ends.is_read && found.is_of_script_scope() && !graph.is_loaded(entry) => {
                    Some(Need::Unread)
                }
                _ => None,
            };
            let is_open =
                found.access.reads() && (found.is_exposed || found.is_of_script_scope()) && entry.module.is_none();
            let need = need.or((is_open && !entry.summary.is_test).then_some(Need::Overridable));
            ends.needs.extend(need.map(|kind| End { kind, frame }));
            ends.offers.extend(self.offer(found, frame, ends.is_read).map(|kind| End { kind, frame }));
        }
        ends.needs.dedup();
        ends.offers.dedup();
        ends
    }

    fn is_homeless(&self, entry: &Entry) -> bool {
        entry.summary.only_defines && !entry.summary.is_test && entry.module.is_none() && !self.graph.is_loaded(entry)
    }

    /// Whether a read is where another runspace or a framework decides what it gets.
    pub(super) fn gets_variables(&self, read: &Use, frame: FrameId) -> bool {
        let is_apart = |it| read.reach != Reach::Using && self.graph.is(it, FrameKind::Runspace);
        self.graph
            .around(frame)
            .any(|it| is_apart(it) || self.graph.frame(it).is_some_and(|it| it.has_unknown_variables))
            || matches!(read.reach, Reach::Caller(_) | Reach::Injected | Reach::Local | Reach::Private)
            || pwsh_commands::has_trait(&format!("${}", self.name), pwsh_commands::Trait::Given)
    }

    fn is_run_by_unknown(&self, block: FrameId) -> bool {
        self.graph.incoming(block).iter().any(|it| matches!(it.mode, Mode::MaybeDot | Mode::Hidden))
    }

    fn offer(&self, write: &Use, frame: FrameId, is_read: bool) -> Option<Offer> {
        let own = self.graph.frame(frame).filter(|_| write.access.writes())?;
        match write.reach {
            Reach::Global | Reach::Injected => Some(Offer::Global),
            _ if write.is_of_script_scope() => Some(Offer::Script),
            Reach::Caller(_) if !is_read => Some(Offer::Unread),
            Reach::Plain | Reach::Local if own.kind == FrameKind::Value && self.is_run_by_unknown(frame) => {
                Some(Offer::Stored)
            }
            Reach::Plain | Reach::Local if own.runs_computed => Some(Offer::Runner),
            _ => None,
        }
    }

    fn meet(&self, needy: &Ends, other: &Ends) -> bool {
        let is_many = needy.needs.iter().filter(|it| it.kind != Need::Overridable).count().min(other.offers.len())
            > ENDS_OF_A_VARIABLE;
        is_many
            || needy.needs.iter().any(|&need| other.offers.iter().any(|&it| self.may_serve(it, need, other.is_read)))
    }

    fn may_serve(&self, offer: End<Offer>, need: End<Need>, is_read: bool) -> bool {
        let graph = self.graph;
        let Some((giver, taker)) = graph.home(offer.frame).zip(graph.home(need.frame)) else { return false };
        let (its_module, own_module) = (graph.session(offer.frame), graph.session(need.frame));
        let is_of_a_script = matches!(offer.kind, Offer::Global | Offer::Script);
        let can_be_loaded_together = match (its_module, own_module) {
            _ if offer.kind == Offer::Global => true,
            (Some(a), Some(b)) => a == b,
            (None, None) => true,
            (Some(module), None) => graph.are_related(giver.id, taker.id) || self.lies_in(taker, module),
            (None, Some(module)) => graph.are_related(giver.id, taker.id) || self.lies_in(giver, module),
        };
        // Pester keeps test files apart, and a test shows its variables only to what it loads or calls.
        let tests_allow = match (giver.summary.is_test, taker.summary.is_test) {
            _ if giver.id == taker.id => true,
            (true, true) => offer.kind == Offer::Global,
            (true, false) => {
                need.kind == Need::Unassigned && (offer.kind == Offer::Global || graph.loads_unknown(giver.id))
            }
            (false, true) => {
                giver.is_library()
                    || offer.kind != Offer::Script
                    || graph.loads_unknown(taker.id)
                    || self.runs_tests(giver.file)
            }
            (false, false) => true,
        };
        let has_its_own_callers = || {
            graph
                .around(need.frame)
                .find(|&it| {
                    !graph.is(it, FrameKind::Block) && (!graph.is(it, FrameKind::Value) || self.is_run_by_unknown(it))
                })
                .and_then(|it| graph.kind(it))
                .is_some_and(|it| matches!(it, FrameKind::Function | FrameKind::InModule(_) | FrameKind::Detached))
        };
        let fits = match need.kind {
            Need::Unassigned => match offer.kind {
                Offer::Global | Offer::Script | Offer::Unread => true,
                Offer::Stored => graph.are_related(giver.id, taker.id),
                Offer::Runner => its_module == own_module && !has_its_own_callers(),
            },
            Need::Expected => is_of_a_script && giver.id != taker.id,
            Need::Overridable => is_of_a_script && (graph.may_load(giver, taker) || graph.may_load(taker, giver)),
            Need::Homeless => is_of_a_script && its_module.is_none() && giver.id != taker.id,
            Need::Unread => is_of_a_script && is_read && graph.loads_unknown(giver.id) && !self.is_of_tests(taker),
        };
        fits && can_be_loaded_together && tests_allow
    }

    fn lies_in(&self, script: &Entry, module: crate::graph::ModuleId) -> bool {
        let folder = self.graph.entry(self.graph.modules[module].namesake()).file.path(self.db).parent();
        folder.is_some_and(|it| script.file.path(self.db).starts_with(it))
    }
}
