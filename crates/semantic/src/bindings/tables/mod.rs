//! Hashtables that carry a parameter's name as a key: splatted ones, and `$PSBoundParameters`.
//!
//! A table is followed backward to where its keys are written, and forward to where they are read or splatted again.
//! Within a function, and through variables, that is certain. Beyond a parameter or a result it is not. Where the way
//! back ends in the unknown, the trace leaves a gap.

mod escape;
mod keys;
mod sources;
mod test_cases;
mod uses;

use pwsh_db::{File, FileRange};
use pwsh_syntax::ast::{Access, StringLiteral, Variable, View};
use pwsh_syntax::{Node, name};
use rustc_hash::FxHashSet;

use super::calls::NodeId;
use super::evidence::{Evidence, Gap};
use super::{Obstacle, Occurrence, Role, Search};
use crate::graph::FrameId;
use crate::limits::{HOPS_OF_A_TABLE, STEPS_OF_A_TABLE};
use crate::name::Name;
use crate::reasons::Doubt;
use crate::scopes::Form;
use crate::spellings::form_of;
use crate::summary::Signature;
use crate::variables::UseId;

/// The names under which a function, and the completers of its parameters, see its arguments.
const BOUND: [&str; 4] = ["PSBoundParameters", "BoundParameters", "fakeBoundParameters", "fakeBoundParameter"];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Step {
    /// Where does this expression's table come from?
    Source(NodeId),
    /// What is done with this expression's table?
    Use(NodeId),
    /// The `$PSBoundParameters` of a frame.
    Bound(FrameId),
}

/// A parameter at one end of a table.
#[derive(Clone, Copy)]
struct End {
    parameter: UseId,
    is_far: bool,
}

struct Trace<'a, 'db> {
    search: &'a Search<'db>,
    /// Of the command that the table is splatted into, which may take an abbreviated key.
    signature: Option<&'a Signature>,
    /// The steps that no parameter or result lies before, and the others with their number of those.
    near: Vec<Step>,
    far: Vec<(Step, u8)>,
    /// Each with whether it was far.
    seen: FxHashSet<(Step, bool)>,
    hops: u8,
    /// The table was taken out of another by a computed key, so it may be any that is nested in one.
    descends: bool,
    /// The call at which the trace starts may not be the command's.
    is_doubtful: bool,
    /// The members under which tables have been looked for.
    members: FxHashSet<Name>,
    /// The functions that have been searched for loose words.
    searched: FxHashSet<NodeId>,
    /// The values of variables that have been followed, by their first use, and whether they were far.
    variables: FxHashSet<(Option<UseId>, bool)>,
    found: Found,
}

#[derive(Default)]
struct Found {
    keys: Vec<Occurrence>,
    /// The parameters that give the table its key, and those that get it.
    givers: Vec<End>,
    takers: Vec<End>,
    /// The commands that get it and need the old key, and those that have no use for it.
    outsiders: Vec<FileRange>,
    bystanders: Vec<FileRange>,
    /// The functions that hand on their `@args`.
    wrappers: Vec<FrameId>,
    /// Where it is surely splatted.
    splats: Vec<FileRange>,
    is_removed: bool,
    /// Where its keys also become the names of properties, or are written out.
    as_data: Option<FileRange>,
    has_unknown_source: bool,
    has_unknown_key: bool,
    files: FxHashSet<File>,
}

pub(super) struct SplattedTable {
    pub(super) evidence: Evidence,
    /// Every place at which it is surely splatted.
    pub(super) splats: Vec<FileRange>,
    /// The functions whose `@args` it is.
    pub(super) wrappers: Vec<FrameId>,
}

impl Search<'_> {
    fn source_at(&self, place: FileRange) -> Step {
        Step::Source(NodeId::of(place.file, self.tree(place.file).node_at(place.range.start())))
    }

    pub(super) fn splatted_table(
        &self,
        splat: FileRange,
        signature: &Signature,
        doubt: Option<Doubt>,
    ) -> SplattedTable {
        let mut found = self.follow(self.source_at(splat), Some(signature), doubt.is_some());
        // Where even the call is a guess, a read alone is no sign that the table has the key.
        if doubt.is_some()
            && found.givers.is_empty()
            && found.keys.iter().all(|it| it.role == Role::Read && it.form != Form::Place)
        {
            found.keys.clear();
        }
        let (splats, wrappers) = (std::mem::take(&mut found.splats), std::mem::take(&mut found.wrappers));
        let gap = (found.has_unknown_source && doubt.is_none()).then_some(Gap::Table(splat.file));
        let mut evidence = self.weigh(found, false, doubt, splat.file);
        evidence.gaps.extend(gap);
        SplattedTable { evidence, splats, wrappers }
    }

    pub(super) fn bound_parameters(&self, frame: FrameId, doubt: Option<Doubt>) -> Evidence {
        let weigh = |file| self.weigh(self.follow(Step::Bound(frame), None, doubt.is_some()), true, doubt, file);
        self.graph.home(frame).map(|it| weigh(it.file)).unwrap_or_default()
    }

    /// Where a key or a forwarded parameter of the search's name would meet a parameter of this frame that took the name.
    /// `done` holds the splats that have been followed. Without it, none is.
    pub(super) fn table_with_the_name(
        &self,
        frame: FrameId,
        done: Option<&mut FxHashSet<FileRange>>,
    ) -> Vec<FileRange> {
        let mut places = Vec::new();
        let mut add = |found: &Found, is_own: bool| {
            let keys = found.keys.iter().filter(|it| it.doubt.is_none() && (is_own || it.role == Role::Write));
            let parameters = if is_own { &found.takers } else { &found.givers }.iter().filter(|it| !it.is_far);
            places.extend(keys.map(|it| it.place).chain(parameters.map(|it| it.parameter.place(self.db))));
        };
        if let Some(done) = done {
            for splat in self.splats_into(frame) {
                if done.insert(splat) {
                    let found = self.follow(self.source_at(splat), None, false);
                    done.extend(&found.splats);
                    Some(&found).filter(|it| !it.is_removed).into_iter().for_each(|it| add(it, false));
                }
            }
        }
        add(&self.follow(Step::Bound(frame), None, false), true);
        places
    }

    fn follow(&self, start: Step, signature: Option<&Signature>, is_doubtful: bool) -> Found {
        let mut trace = Trace {
            search: self,
            signature,
            near: Vec::new(),
            far: Vec::new(),
            seen: FxHashSet::default(),
            hops: 0,
            descends: false,
            is_doubtful,
            members: FxHashSet::default(),
            searched: FxHashSet::default(),
            variables: FxHashSet::default(),
            found: Found::default(),
        };
        trace.push(start, u8::from(is_doubtful));
        trace.run();
        trace.found
    }

    /// `is_bound` if the trace has started at the function's own `$PSBoundParameters`.
    fn weigh(&self, found: Found, is_bound: bool, doubt: Option<Doubt>, home: File) -> Evidence {
        let Found { keys, givers, takers, is_removed, as_data, .. } = found;
        let mut evidence = Evidence::default();
        if found.has_unknown_key && doubt.is_none() {
            evidence.gaps.extend(found.files.into_iter().chain([home]).map(Gap::Key));
        }
        // A key that is taken out before the table goes on ties nothing to the other end.
        let is_dropped = is_removed && !keys.iter().any(|it| it.role == Role::Write);
        if keys.is_empty() && givers.is_empty() || is_dropped && !is_bound {
            return evidence;
        }
        let doubt_if = |is_far: bool| doubt.or(is_far.then_some(Doubt::DistantTable));
        let is_given = givers.iter().any(|it| !it.is_far);
        let is_near = is_given || keys.iter().any(|it| it.doubt.is_none());
        givers.iter().for_each(|it| evidence.tie(it.parameter, doubt_if(it.is_far)));
        let outsider = found.outsiders.first().filter(|_| !is_dropped);
        if !is_dropped {
            takers.iter().for_each(|it| evidence.tie(it.parameter, doubt_if(it.is_far || !is_near)));
            evidence.fellow_takers.extend(found.bystanders.into_iter().filter(|_| is_near));
            if let Some(table) = as_data.filter(|_| is_bound) {
                evidence.claim(table.file, table.range, Form::Place, Some(Doubt::BoundAsData));
            }
        }
        evidence.obstacle = outsider.filter(|_| doubt.is_none() && is_given).map(|&it| Obstacle::Forwarded(it));
        let is_shared = outsider.is_some() || as_data.is_some() && givers.is_empty();
        for key in keys {
            let doubt = doubt.or(key.doubt).or(is_shared.then_some(Doubt::SharedTable));
            evidence.claim_as(Role::Read, key.place, key.form, doubt);
        }
        evidence
    }
}

fn is_bound_parameters(node: Node<'_>) -> bool {
    Variable::cast(node).is_some_and(|it| it.is(BOUND[0]) || BOUND[2..].iter().any(|name| it.is(name)))
        || is_member(node, &["BoundParameters"])
}

fn is_member(node: Node<'_>, names: &[&str]) -> bool {
    Access::cast(node).and_then(Access::name).is_some_and(|name| names.iter().any(|it| name.eq_ignore_ascii_case(it)))
}

impl Trace<'_, '_> {
    fn run(&mut self) {
        // The nearest first, so that what is certain is found to be.
        while let Some((step, hops)) = self.near.pop().map(|it| (it, 0)).or_else(|| self.far.pop()) {
            if self.seen.contains(&(step, false)) || self.seen.contains(&(step, hops > 0)) {
                continue;
            } else if hops > HOPS_OF_A_TABLE || hops > 0 && self.seen.len() > STEPS_OF_A_TABLE {
                self.found.has_unknown_source = true;
                continue;
            }
            self.seen.insert((step, hops > 0));
            self.hops = hops;
            match step {
                Step::Source(NodeId { file, index }) => self.source(file, self.search.tree(file).node(index)),
                Step::Use(NodeId { file, index }) => {
                    self.found.files.extend((hops <= 1).then_some(file));
                    self.usage(file, self.search.tree(file).node(index))
                }
                Step::Bound(frame) => self.bound(frame),
            }
        }
    }

    /// `further` is 1 beyond a parameter or a result.
    fn push(&mut self, step: Step, further: u8) {
        match self.hops + further {
            0 => self.near.push(step),
            hops => self.far.push((step, hops)),
        }
    }

    fn sources<'t>(&mut self, file: File, nodes: impl IntoIterator<Item = Node<'t>>, further: u8) {
        nodes.into_iter().for_each(|it| self.push(Step::Source(NodeId::of(file, it)), further));
    }

    fn onward(&mut self, file: File, node: Node<'_>) {
        self.push(Step::Use(NodeId::of(file, node)), 0);
    }

    fn end(&self, frame: FrameId) -> Option<End> {
        Some(End { parameter: self.search.declaration(frame, Name::new(self.search.name))?, is_far: self.hops > 0 })
    }

    fn doubt_at(&mut self, file: File, node: Node<'_>, doubt: Doubt) {
        let place = FileRange { file, range: node.range() };
        self.found.keys.push(Occurrence { place, role: Role::Read, form: Form::Place, doubt: Some(doubt) });
    }

    /// Gives whether the node is the key that is looked for.
    fn key(&mut self, file: File, node: Node<'_>, role: Role, doubt: Option<Doubt>) -> bool {
        let fits = |it: &StringLiteral<'_>| {
            name::eq(it.content(), self.search.name)
                || role == Role::Write
                    && self.signature.is_some_and(|signature| self.search.names_parameter(signature, it.content()))
        };
        let Some(key) = StringLiteral::cast(node).filter(fits) else { return false };
        let (place, doubt) =
            (FileRange { file, range: key.content_range() }, doubt.or((self.hops > 0).then_some(Doubt::DistantTable)));
        self.found.keys.push(Occurrence { place, role, form: form_of(key), doubt });
        true
    }
}
