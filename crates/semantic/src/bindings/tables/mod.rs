//! Hashtables that carry a parameter's name as a key: splatted ones, and `$PSBoundParameters`.
//!
//! A table is followed backward to where its keys are written, and forward to where they are read or splatted again.
//! Within a function, and through variables, that is certain. Beyond a parameter or a result it is not.

mod reuse;
mod sources;
mod test_cases;
mod uses;

use pwsh_db::{File, FileRange};
use pwsh_syntax::ast::{Access, StringLiteral, Variable, View};
use pwsh_syntax::{Node, TextRange, name};
use rustc_hash::FxHashSet;

use crate::bindings::parameters::Joining;
use crate::bindings::variables::UseId;
use crate::bindings::words::form_of;
use crate::bindings::{Doubt, Obstacle, Occurrence, Role, Search};
use crate::graph::FrameId;
use crate::name::Name;
use crate::scopes::{Form, scope_tree};
use crate::summary::Signature;

/// How many parameters and results a table is followed through.
const MAX_HOPS: u8 = 3;
/// Steps for one table, past which only certain ones are taken.
const MAX_STEPS: usize = 20_000;
/// The names under which a function, and the completers of its parameters, see its arguments.
const BOUND: [&str; 4] = ["PSBoundParameters", "BoundParameters", "fakeBoundParameters", "fakeBoundParameter"];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Step {
    /// Where does this expression's table come from?
    Source(File, u32),
    /// What is done with this expression's table?
    Use(File, u32),
    /// The `$PSBoundParameters` of a frame.
    Bound(FrameId),
}

struct Trace<'a, 'db> {
    search: &'a mut Search<'db>,
    /// Of the command that the table is splatted into, which may take an abbreviated key.
    signature: Option<&'a Signature>,
    pending: Vec<(Step, u8)>,
    seen: FxHashSet<(Step, bool)>,
    /// So many of the pending steps are known to be near.
    sorted: usize,
    hops: u8,
    keys: Vec<Occurrence>,
    /// The parameters that give the table its key, and those that get it.
    givers: Vec<(UseId, bool)>,
    takers: Vec<(UseId, bool)>,
    /// The commands outside the workspace that get it, and the functions that hand on their `@args`.
    outsiders: Vec<FileRange>,
    wrappers: Vec<FrameId>,
    /// Where it is surely splatted.
    splats: Vec<FileRange>,
    is_removed: bool,
    /// Where its keys also become the names of properties, or are written out.
    as_data: Option<FileRange>,

    /// The table was taken out of another by a computed key, so it may be any that is nested in one.
    descends: bool,
    /// The call at which the trace starts may not be the command's.
    is_doubtful: bool,
    /// The members under which tables have been looked for.
    members: FxHashSet<Name>,
}

impl<'db> Search<'db> {
    pub(in crate::bindings) fn splatted_table(
        &mut self,
        file: File,
        splat: TextRange,
        signature: &Signature,
        doubt: Option<Doubt>,
        joining: &mut Joining<'db>,
    ) {
        let start = Step::Source(file, self.trees.get(file).node_at(splat.start()).index());
        // One trace serves all the calls that splat the same table.
        if !joining.splats.contains(&(file, splat, std::ptr::from_ref(signature), doubt.is_some())) {
            self.trace(start, Some(signature), doubt, joining);
        }
    }

    pub(in crate::bindings) fn bound_parameters(
        &mut self,
        frame: FrameId,
        doubt: Option<Doubt>,
        joining: &mut Joining<'db>,
    ) {
        self.trace(Step::Bound(frame), None, doubt, joining);
    }

    /// Where a key or a forwarded parameter of the search's name would meet a parameter of this frame that took the name.
    pub(in crate::bindings) fn table_with_the_name(&mut self, frame: FrameId) -> Vec<FileRange> {
        let db = self.db;
        let splats = self.splats_into(frame).into_iter();
        let starts: Vec<_> =
            splats.map(|it| Step::Source(it.file, self.trees.get(it.file).node_at(it.range.start()).index())).collect();
        let (mut places, mut done) = (Vec::new(), FxHashSet::default());
        for start in starts.into_iter().chain([Step::Bound(frame)]) {
            if done.contains(&(start, false)) {
                continue;
            }
            let trace = self.follow(start, None, None);
            let is_own = start == Step::Bound(frame);
            if is_own || !trace.is_removed {
                let keys = trace.keys.iter().filter(|it| it.doubt.is_none() && (is_own || it.role == Role::Write));
                let parameters = if is_own { &trace.takers } else { &trace.givers }.iter().filter(|it| !it.1);
                places.extend(keys.map(|it| it.place));
                places.extend(parameters.map(|it| FileRange { file: it.0.file, range: it.0.get(db).range }));
            }
            done.extend(trace.seen.iter().filter_map(|it| match it {
                &(Step::Use(file, node), false) => Some((Step::Source(file, node), false)),
                _ => None,
            }));
        }
        places
    }

    fn follow<'a>(&'a mut self, start: Step, signature: Option<&'a Signature>, doubt: Option<Doubt>) -> Trace<'a, 'db> {
        let mut trace = Trace {
            search: self,
            signature,
            pending: vec![(start, u8::from(doubt.is_some()))],
            seen: FxHashSet::default(),
            hops: 0,
            sorted: 0,
            keys: Vec::new(),
            givers: Vec::new(),
            takers: Vec::new(),
            outsiders: Vec::new(),
            wrappers: Vec::new(),
            splats: Vec::new(),
            is_removed: false,
            as_data: None,
            descends: false,
            is_doubtful: doubt.is_some(),
            members: FxHashSet::default(),
        };
        trace.run();
        trace
    }

    fn trace(&mut self, start: Step, signature: Option<&Signature>, doubt: Option<Doubt>, joining: &mut Joining<'db>) {
        let trace = self.follow(start, signature, doubt);
        if let Some(signature) = signature {
            joining.splats.extend(
                trace.splats.iter().map(|it| (it.file, it.range, std::ptr::from_ref(signature), doubt.is_some())),
            );
        }
        let Trace { keys, givers, takers, outsiders, wrappers, is_removed, as_data, .. } = trace;
        let doubt_if = |is_far: bool| doubt.or(is_far.then_some(Doubt::DistantTable));
        for (wrapper, signature) in wrappers.into_iter().filter_map(|it| Some((it, signature?))) {
            self.arguments_to(wrapper, signature, doubt, joining);
        }
        if keys.is_empty() && givers.is_empty() {
            return;
        }
        // A key that is taken out before the table goes on ties nothing to the other end.
        let is_dropped = is_removed && !keys.iter().any(|it| it.role == Role::Write);
        if is_dropped && !matches!(start, Step::Bound(_)) {
            return;
        }
        let is_near = keys.iter().any(|it| it.doubt.is_none()) || givers.iter().any(|it| !it.1);
        givers.iter().for_each(|it| joining.add(it.0, doubt_if(it.1)));
        takers.iter().filter(|_| !is_dropped).for_each(|it| joining.add(it.0, doubt_if(it.1 || !is_near)));
        let outsider = outsiders.first().filter(|_| !is_dropped);
        if let Some(table) = as_data.filter(|_| matches!(start, Step::Bound(_)) && !is_dropped) {
            self.add(table.file, table.range, Role::Read, Form::Place, Some(Doubt::BoundAsData));
        }
        if let Some(&command) = outsider.filter(|_| doubt.is_none() && givers.iter().any(|it| !it.1)) {
            self.found.obstacle = Some(Obstacle::Forwarded(command));
        }
        for key in keys {
            self.add(
                key.place.file,
                key.place.range,
                Role::Read,
                key.form,
                doubt
                    .or(key.doubt)
                    .or((outsider.is_some() || as_data.is_some() && givers.is_empty()).then_some(Doubt::SharedTable)),
            );
        }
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
        let mut far = Vec::new();
        loop {
            far.extend(self.pending.extract_if(self.sorted.min(self.pending.len()).., |it| it.1 > 0));
            let Some((step, hops)) = self.pending.pop().or_else(|| far.pop()) else { break };
            self.sorted = self.pending.len();
            if hops > MAX_HOPS
                || self.seen.contains(&(step, false))
                || !self.seen.insert((step, hops > 0))
                || hops > 0 && self.seen.len() > MAX_STEPS
            {
                continue;
            }
            self.hops = hops;
            match step {
                Step::Source(file, node) => {
                    let tree = self.search.trees.get(file);
                    self.source(file, tree.node(node));
                }
                Step::Use(file, node) => {
                    let tree = self.search.trees.get(file);
                    self.usage(file, tree.node(node));
                }
                Step::Bound(frame) => self.bound(frame),
            }
        }
    }

    fn sources<'t>(&mut self, file: File, nodes: impl IntoIterator<Item = Node<'t>>, further: u8) {
        self.pending.extend(nodes.into_iter().map(|it| (Step::Source(file, it.index()), self.hops + further)));
    }

    fn frame_at(&self, file: File, node: Node<'_>) -> Option<FrameId> {
        Some(
            self.search
                .graph
                .frame_id(self.search.graph.id(file)?, scope_tree(self.search.db, file).frame_at(node.start())),
        )
    }

    /// Gives whether the node is the key that is looked for.
    fn key(&mut self, file: File, node: Node<'_>, role: Role, doubt: Option<Doubt>) -> bool {
        let fits = |it: &StringLiteral<'_>| {
            name::eq(it.content(), self.search.name)
                || role == Role::Write
                    && self.signature.is_some_and(|signature| self.search.names_parameter(signature, it.content()))
        };
        let Some(key) = StringLiteral::cast(node).filter(fits) else { return false };
        let doubt = doubt.or((self.hops > 0).then_some(Doubt::DistantTable));
        self.keys.push(Occurrence {
            place: FileRange { file, range: key.content_range() },
            role,
            form: form_of(key),
            doubt,
        });
        true
    }
}
