//! Hashtables that carry a parameter's name as a key: splatted ones, and `$PSBoundParameters`.
//!
//! A table is followed backward to where its keys are written, and forward to where they are read or splatted again.
//! Within a function, and through variables, that is certain. Beyond a parameter or a result it is not.

use pwsh_db::{File, FileRange};
use pwsh_syntax::ast::{
    Access, Assignment, Binary, Command, CommandParameter, Convert, ForEach, Hashtable, If, Index, Parameter,
    StringLiteral, Switch, Variable, View,
};
use pwsh_syntax::{Node, NodeKind, TextRange, name};
use rustc_hash::FxHashSet;

use super::arguments::callees;
use super::parameters::{Joining, declaration};
use super::variables::{UseId, bindings};
use super::words::{find_words, form_of, whole};
use super::{Doubt, Obstacle, Occurrence, Role, Search};
use crate::graph::FrameId;
use crate::knowledge;
use crate::name::Name;
use crate::scopes::usage::{Usage, carrier, shapes, usage};
use crate::scopes::values::{is_filter, is_item, list_items, piped_into};
use crate::scopes::{Form, scope_tree};
use crate::summary::{FrameKind, Signature};

/// How many parameters and results a table is followed through.
const MAX_HOPS: u8 = 3;
/// Steps for one table, past which only certain ones are taken.
const MAX_STEPS: usize = 20_000;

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
    is_removed: bool,
    /// The table was taken out of another by a computed key, so it may be any that is nested in one.
    descends: bool,
    /// The call at which the trace starts may not be the command's.
    is_doubtful: bool,
    /// The members under which tables have been looked for.
    members: FxHashSet<Name>,
}

impl<'db> Search<'db> {
    pub(super) fn splatted_table(
        &mut self,
        file: File,
        splat: TextRange,
        signature: &Signature,
        doubt: Option<Doubt>,
        joining: &mut Joining<'db>,
    ) {
        let start = Step::Source(file, self.trees.get(file).node_at(splat.start()).index());
        self.trace(start, Some(signature), doubt, joining);
    }

    pub(super) fn bound_parameters(&mut self, frame: FrameId, doubt: Option<Doubt>, joining: &mut Joining<'db>) {
        self.trace(Step::Bound(frame), None, doubt, joining);
    }

    fn trace(&mut self, start: Step, signature: Option<&Signature>, doubt: Option<Doubt>, joining: &mut Joining<'db>) {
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
            is_removed: false,
            descends: false,
            is_doubtful: doubt.is_some(),
            members: FxHashSet::default(),
        };
        trace.run();
        let Trace { keys, givers, takers, outsiders, wrappers, is_removed, .. } = trace;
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
        if let Some(&command) = outsider.filter(|_| doubt.is_none() && givers.iter().any(|it| !it.1)) {
            self.found.obstacle = Some(Obstacle::Forwarded(command));
        }
        for key in keys {
            self.add(
                key.place.file,
                key.place.range,
                Role::Read,
                key.form,
                doubt.or(key.doubt).or(outsider.map(|_| Doubt::SharedTable)),
            );
        }
    }

    /// A table of test cases that is kept in a variable may also be read by its keys.
    pub(super) fn keys_of_test_cases(&mut self) {
        let is_key = |it: &&UseId| it.get(self.db).form == Form::Key && it.get(self.db).access.writes();
        let mut files: Vec<_> =
            self.found.uses.iter().filter(is_key).map(|it| (it.file, it.get(self.db).range)).collect();
        files.dedup_by_key(|it| it.0);
        for (file, key) in files {
            let tree = self.trees.get(file);
            let holder =
                tree.node_at(key.start()).ancestors().take(8).find_map(Assignment::cast).and_then(Assignment::target);
            let Some(holder) = holder.map(Convert::strip).and_then(Variable::cast) else { continue };
            for word in find_words(tree.text(), tree.root().range(), self.name) {
                let literal = StringLiteral::cast(tree.node_at(word.start())).filter(|it| it.content_range() == word);
                let statement = literal.and_then(|it| {
                    it.ancestors().find(|it| {
                        it.kind() == NodeKind::Pipeline || it.parent().is_some_and(|it| it.kind() == NodeKind::Block)
                    })
                });
                let reads_holder = |it: Node<'_>| {
                    it.descendants().take(4).filter_map(Variable::cast).any(|it| name::eq(&it.name(), &holder.name()))
                };
                let is_key = literal.and_then(|it| it.parent()).is_some_and(|it| it.kind() == NodeKind::Entry);
                if let Some(literal) = literal.filter(|it| {
                    !is_key && (statement.is_some_and(reads_holder) || it.parent().is_some_and(reads_holder))
                }) {
                    self.add(file, word, Role::Read, form_of(literal), Some(Doubt::DistantTable));
                }
            }
        }
    }
}

fn is_bound_parameters(node: Node<'_>) -> bool {
    Variable::cast(node).is_some_and(|it| it.is("PSBoundParameters") || it.is("PesterBoundParameters"))
        || is_member(node, &["BoundParameters"])
}

fn is_member(node: Node<'_>, names: &[&str]) -> bool {
    Access::cast(node).and_then(Access::name).is_some_and(|name| names.iter().any(|it| name.eq_ignore_ascii_case(it)))
}

/// What a list of statements may output.
fn outputs(block: Node<'_>) -> Vec<Node<'_>> {
    let is_silent = |it: &Node<'_>| {
        matches!(it.kind(), NodeKind::Assignment | NodeKind::Function | NodeKind::ParamBlock | NodeKind::Throw)
    };
    block.children().filter(|it| !is_silent(it)).collect()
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

    fn source(&mut self, file: File, node: Node<'_>) {
        match node.kind() {
            _ if is_bound_parameters(node) => {
                self.pending.extend(self.frame_at(file, node).map(|it| (Step::Bound(it), self.hops)))
            }
            NodeKind::Hashtable => {
                for (key, value) in Hashtable::cast(node).into_iter().flat_map(Hashtable::entries) {
                    self.key(file, key, Role::Write, None);
                    self.sources(file, value.filter(|_| self.descends), u8::from(self.hops == 0));
                }
            }
            NodeKind::Variable => Variable::cast(node).into_iter().for_each(|it| self.variable(file, it)),
            NodeKind::Paren | NodeKind::ArrayLiteral | NodeKind::Convert | NodeKind::Binary | NodeKind::Return => {
                self.sources(file, node.children(), 0)
            }
            NodeKind::Ternary | NodeKind::Assignment => self.sources(file, node.children().skip(1), 0),
            NodeKind::Array
            | NodeKind::SubExpression
            | NodeKind::Block
            | NodeKind::NamedBlock
            | NodeKind::Try
            | NodeKind::Catch => self.sources(file, outputs(node), 0),
            NodeKind::If => self.sources(file, If::cast(node).into_iter().flat_map(If::clauses).map(|it| it.1), 0),
            NodeKind::Switch => {
                self.sources(file, Switch::cast(node).into_iter().flat_map(Switch::clauses).filter_map(|it| it.1), 0)
            }
            kind if kind.is_loop() => self.sources(file, node.child(NodeKind::Block), 0),
            NodeKind::Pipeline => self.sources(file, node.children().last(), 0),
            NodeKind::Invoke if is_member(node, &["Clone", "Copy", "GetEnumerator", "Where", "ToArray"]) => {
                self.sources(file, node.first_child(), 0)
            }
            NodeKind::Invoke if is_member(node, &["new"]) => {
                self.sources(file, node.child(NodeKind::Arguments).into_iter().flat_map(Node::children), 0)
            }
            NodeKind::Member if is_member(node, &["psobject", "psbase", "Value", "Values"]) => {
                self.descends |= is_member(node, &["Value", "Values"]);
                self.sources(file, node.first_child(), 0);
            }
            NodeKind::Member | NodeKind::Index => self.nested(file, node),
            NodeKind::Command => Command::cast(node).into_iter().for_each(|it| self.result(file, it)),
            _ => {}
        }
    }

    /// `$list[0]`, or `$options.Splat`: the same member anywhere in a related file may be the same table.
    fn nested(&mut self, file: File, node: Node<'_>) {
        let key = Access::cast(node).and_then(Access::name_node).or_else(|| Index::cast(node)?.key());
        let Some(key) = key.and_then(StringLiteral::cast).filter(|it| it.kind() == NodeKind::String) else {
            self.descends |= key.is_some_and(|it| it.kind() != NodeKind::Number);
            return self.sources(file, node.first_child(), 0);
        };
        self.member_named(file, key.content());
    }

    fn member_named(&mut self, file: File, member: &str) {
        let (db, graph, is_doubtful) = (self.search.db, self.search.graph, self.is_doubtful);
        let Some(home) = graph.id(file).filter(|_| self.hops < MAX_HOPS && self.members.insert(Name::new(member)))
        else {
            return;
        };
        let is_near = |other| other == home || !is_doubtful && graph.are_related(home, other);
        for file in graph.files.iter().zip(0..).filter(|it| is_near(it.1)).map(|it| it.0.file) {
            let text = file.text(db);
            let words: Vec<_> = find_words(text, whole(text), member).collect();
            if words.is_empty()
                || graph.id(file) != Some(home) && find_words(text, whole(text), self.search.name).next().is_none()
            {
                continue;
            }
            let tree = self.search.trees.get(file);
            for other in words.into_iter().map(|it| tree.node_at(it.start())).filter(|it| it.kind() == NodeKind::String)
            {
                match other.parent().map(|it| (it, it.kind())) {
                    Some((entry, NodeKind::Entry)) if entry.first_child() == Some(other) => {
                        self.sources(file, other.next_sibling(), 1)
                    }
                    Some((member, NodeKind::Member | NodeKind::Index)) => {
                        self.pending.push((Step::Use(file, member.index()), self.hops + 1))
                    }
                    _ => {}
                }
            }
        }
    }

    fn result(&mut self, file: File, command: Command<'_>) {
        let (graph, blocks) = (self.search.graph, command.children().filter(|it| it.kind() == NodeKind::ScriptBlock));
        if is_filter(command) {
            return self.sources(file, command.input(), 0);
        }
        self.sources(file, blocks.flat_map(outputs), 0);
        let Some((frame, name)) = self.frame_at(file, command.node()).zip(knowledge::command_name(command)) else {
            return;
        };
        for (callee, local) in callees(graph, frame, Name::new(&name)).into_iter().filter_map(|it| graph.locate(it)) {
            let file = graph.entry(callee).file;
            let (tree, range) = (self.search.trees.get(file), scope_tree(self.search.db, file).frames[local as usize]);
            let body =
                if local == 0 { Some(tree.root()) } else { tree.token_before(range.end()).map(|it| it.parent()) };
            self.sources(file, body.into_iter().flat_map(outputs), 1);
        }
    }

    fn variable(&mut self, file: File, variable: Variable<'_>) {
        if is_item(variable) {
            // Some scripts assign `$_` like any variable.
            let earlier = 0..variable.index();
            let assignments = earlier.rev().take(200).filter_map(|it| Assignment::cast(variable.tree().node(it)));
            let assigned = assignments
                .filter(|it| it.target().and_then(Variable::cast).is_some_and(is_item))
                .find_map(Assignment::value);
            return self.sources(
                file,
                piped_into(variable.node()).or(assigned.filter(|it| !it.contains(variable.node()))),
                0,
            );
        } else if variable.is("args") {
            return self
                .wrappers
                .extend(self.frame_at(file, variable.node()).filter(|_| variable.is_splat() && self.hops == 0));
        }
        let index = scope_tree(self.search.db, file).use_at(Name::new(&variable.name()), variable.name_range());
        index.into_iter().for_each(|it| self.all_uses(UseId { file, index: it as u32 }, 0));
    }

    fn all_uses(&mut self, id: UseId, further: u8) {
        let db = self.search.db;
        if self.seen.contains(&(
            Step::Use(id.file, self.search.trees.get(id.file).node_at(id.get(db).range.start()).index()),
            self.hops + further > 0,
        )) {
            return;
        }
        for (id, doubt) in bindings(db, id).same_as(id) {
            let node = self.search.trees.get(id.file).node_at(id.get(db).range.start()).index();
            self.pending.push((Step::Use(id.file, node), self.hops + further + u8::from(doubt.is_some())));
        }
    }

    fn bound(&mut self, frame: FrameId) {
        let (db, graph, name) = (self.search.db, self.search.graph, Name::new(self.search.name));
        // A block without parameters is taken to mean its function's, and a mock the mocked command's.
        let owner = |frame| {
            std::iter::successors(Some(frame), |&it| graph.parent(it)).find(|&it| {
                graph.frame(it).is_some_and(|it| {
                    !it.signature.parameters.is_empty() || matches!(it.kind, FrameKind::Function | FrameKind::Mock(_))
                })
            })
        };
        let Some((frame, (file, local))) = owner(frame).and_then(|it| Some((it, graph.locate(it)?))) else { return };
        self.givers.extend(declaration(db, graph, frame, name).map(|it| (it, self.hops > 0)));
        let (file, base) = (graph.entry(file).file, graph.entry(file).base);
        let (scopes, text) = (scope_tree(db, file), file.text(db));
        let within = scopes.frames[local as usize];
        let words = ["PSBoundParameters", "BoundParameters"].into_iter().flat_map(|it| find_words(text, within, it));
        for word in words.filter(|it| owner(base + scopes.frame_at(it.start())) == Some(frame)) {
            let tree = self.search.trees.get(file);
            let node = tree.node_at(word.start()).self_and_ancestors().take(2).find(|&it| is_bound_parameters(it));
            self.pending.extend(node.map(|it| (Step::Use(file, it.index()), self.hops)));
        }
    }

    fn usage(&mut self, file: File, table: Node<'_>) {
        let table = carrier(table);
        let Some(parent) = table.parent() else { return };
        let is_first = parent.first_child() == Some(table);
        let onward = (Step::Use(file, parent.index()), self.hops);
        match parent.kind() {
            NodeKind::Assignment if is_first => {
                self.sources(file, Assignment::cast(parent).and_then(Assignment::value), 0)
            }
            NodeKind::ForEach => match ForEach::cast(parent) {
                Some(it) if it.items() == Some(table) => self.sources(file, it.variable().map(View::node), 0),
                it => self.sources(file, it.and_then(ForEach::items), 0),
            },
            NodeKind::Parameter => Parameter::cast(parent).into_iter().for_each(|it| self.arguments_for(file, it)),
            NodeKind::Member | NodeKind::Index | NodeKind::Invoke if is_first => self.access(file, parent),
            NodeKind::Binary
                if Binary::cast(parent).and_then(Binary::operator).is_some_and(|it| it.is("+") || it.is("??")) =>
            {
                self.pending.push(onward);
                self.sources(file, [parent], 0);
            }
            NodeKind::Arguments if parent.parent().is_some_and(|it| is_member(it, &["new"])) => {
                self.pending.extend(parent.parent().map(|it| (Step::Use(file, it.index()), self.hops)))
            }
            NodeKind::Command if Variable::cast(table).is_some_and(Variable::is_splat) => {
                Command::cast(parent).into_iter().for_each(|it| self.splat(file, it, table))
            }
            _ => match usage(table) {
                Usage::Assigned(variable) => self.variable(file, variable),
                Usage::Argument(command, element) => self.passed(file, command, element),
                _ => {}
            },
        }
    }

    fn access(&mut self, file: File, access: Node<'_>) {
        let assignment = access.parent().and_then(Assignment::cast).filter(|it| it.target() == Some(access));
        let role = if assignment.is_some() { Role::Write } else { Role::Read };
        let mut arguments = access.child(NodeKind::Arguments).into_iter().flat_map(Node::children);
        let (key, role, value) = match access.kind() {
            _ if is_member(access, &["Clone", "Copy", "psobject", "psbase"]) => {
                return self.pending.push((Step::Use(file, access.index()), self.hops));
            }
            _ if is_member(access, &["Keys", "GetEnumerator"]) && !name::eq(self.search.name, "Keys") => {
                return self.all_keys(file, access);
            }
            NodeKind::Invoke if is_member(access, &["Add", "set_Item", "TryAdd"]) => {
                (arguments.next(), Role::Write, arguments.next())
            }
            NodeKind::Invoke => (arguments.next(), Role::Read, None),
            _ => (access.children().nth(1), role, assignment.and_then(Assignment::value)),
        };
        let Some(key) = key else { return };
        let is_found = list_items(key).into_iter().fold(false, |found, it| self.key(file, it, role, None) | found);
        self.is_removed |= is_found && is_member(access, &["Remove"]) && self.hops == 0;
        match key.kind() {
            NodeKind::String => {}
            NodeKind::Number => self.pending.push((Step::Use(file, access.index()), self.hops)),
            _ if role == Role::Write && value.is_none() => self.sources(file, [key], 0),
            _ => {
                self.computed_key(file, key, role, is_member(access, &["Remove"]));
                // `$to[$key] = $from[$key]` copies a table.
                self.sources(file, value.filter(|it| it.kind() == NodeKind::Index || is_member(*it, &["Value"])), 0);
                let copy = access
                    .parent()
                    .and_then(Assignment::cast)
                    .filter(|it| it.value() == Some(access))
                    .and_then(Assignment::target);
                self.sources(file, copy.filter(|it| it.kind() == NodeKind::Index).and_then(Node::first_child), 0);
            }
        }
    }

    /// A key in a variable is certain if the variable goes through a literal list.
    fn computed_key(&mut self, file: File, key: Node<'_>, role: Role, removes: bool) {
        let list = Variable::cast(key).and_then(|variable| match is_item(variable) {
            true => piped_into(key),
            false => key
                .ancestors()
                .filter_map(ForEach::cast)
                .find(|it| it.variable().is_some_and(|it| name::eq(&it.name(), &variable.name())))?
                .items(),
        });
        match list.map(list_items).filter(|it| it.iter().all(|it| it.kind() == NodeKind::String)) {
            Some(items) => items
                .into_iter()
                .for_each(|it| self.is_removed |= self.key(file, it, role, None) && removes && self.hops == 0),
            None => self.loose_words(file, key),
        }
    }

    /// `$table.Keys -contains 'Name'`, `switch ($table.Keys) { Name { } }`, or a loop that may compare each key.
    fn all_keys(&mut self, file: File, keys: Node<'_>) {
        let keys = carrier(keys);
        let words: Vec<_> = match keys.parent().map(|it| (it, it.kind())) {
            Some((binary, NodeKind::Binary)) => binary.children().flat_map(list_items).collect(),
            Some((switch, NodeKind::Switch)) => {
                Switch::cast(switch).into_iter().flat_map(Switch::clauses).filter_map(|it| it.0).collect()
            }
            Some((call, NodeKind::Invoke)) if is_member(call, &["Contains"]) => {
                call.child(NodeKind::Arguments).into_iter().flat_map(Node::children).collect()
            }
            Some((member, NodeKind::Member)) if is_member(member, &["Count"]) => Vec::new(),
            _ => return self.loose_words(file, keys),
        };
        words.into_iter().for_each(|it| _ = self.key(file, it, Role::Read, None));
    }

    /// Where keys are computed, a string with the name, in a list or a comparison of the same function, may be one.
    fn loose_words(&mut self, file: File, near: Node<'_>) {
        let tree = near.tree();
        let function = near.ancestors().find(|it| it.kind() == NodeKind::Body).unwrap_or(tree.root());
        for word in find_words(tree.text(), function.range(), self.search.name) {
            let node = tree.node_at(word.start());
            let is_loose = |it: Node<'_>| {
                matches!(
                    it.kind(),
                    NodeKind::ArrayLiteral
                        | NodeKind::Array
                        | NodeKind::Binary
                        | NodeKind::SwitchClause
                        | NodeKind::Assignment
                )
            };
            let is_data =
                node.ancestors().take(3).all(|it| !matches!(it.kind(), NodeKind::Attribute | NodeKind::NamedArgument));
            if node.parent().is_some_and(is_loose) && is_data {
                self.key(file, node, Role::Read, Some(Doubt::ComputedKey));
            }
        }
    }

    fn targets_of(&self, file: File, command: Command<'_>, element: Node<'_>) -> Vec<FrameId> {
        let (graph, scopes) = (self.search.graph, scope_tree(self.search.db, file));
        let Some(frame) = self.frame_at(file, command.node()) else { return Vec::new() };
        match knowledge::command_name(command).filter(|it| !knowledge::is_path(it)) {
            Some(name) => callees(graph, frame, Name::new(&name)),
            None => {
                let is_this = |it: &&crate::scopes::Site| {
                    scopes.arguments_of(it).contains(&element.range())
                        || command.callee().is_some_and(|callee| callee.range() == it.range)
                };
                scopes.sites.iter().filter(is_this).flat_map(|it| callees(graph, frame, it.name)).collect()
            }
        }
    }

    fn splat(&mut self, file: File, command: Command<'_>, splat: Node<'_>) {
        let (db, graph, name) = (self.search.db, self.search.graph, self.search.name);
        let targets = self.targets_of(file, command, splat);
        self.takers.extend(
            targets.iter().filter_map(|&it| declaration(db, graph, it, Name::new(name))).map(|it| (it, self.hops > 0)),
        );
        let named = knowledge::command_name(command);
        let lacks_it = named
            .as_deref()
            .and_then(pwsh_catalog::resolve_command)
            .is_some_and(|it| it.resolve_parameter(name).is_none());
        let is_given_anyway = command.elements().filter_map(CommandParameter::cast).any(|it| name::eq(it.name(), name));
        if let Some(callee) =
            command.callee().filter(|_| targets.is_empty() && self.hops == 0 && !lacks_it && !is_given_anyway)
        {
            match named {
                Some(_) => self.outsiders.push(FileRange { file, range: callee.range() }),
                None if self.signature.is_none() => self.keys.push(Occurrence {
                    place: FileRange { file, range: splat.range() },
                    role: Role::Read,
                    form: Form::Place,
                    doubt: Some(Doubt::ComputedCall),
                }),
                None => {}
            }
        }
    }

    /// The table goes into a parameter of a workspace function.
    fn passed(&mut self, file: File, command: Command<'_>, element: Node<'_>) {
        let (db, graph, (elements, index)) = (self.search.db, self.search.graph, shapes(command, element));
        for target in self.targets_of(file, command, element) {
            let parameter = graph.frame(target).and_then(|it| it.signature.receiver(&elements, index));
            parameter
                .and_then(|it| declaration(db, graph, target, Name::new(&it.name)))
                .into_iter()
                .for_each(|it| self.all_uses(it, u8::from(!is_bound_parameters(element))));
        }
    }

    /// What the callers give to a parameter.
    fn arguments_for(&mut self, file: File, parameter: Parameter<'_>) {
        self.sources(file, parameter.default(), 0);
        let Some((frame, variable)) = self.frame_at(file, parameter.node()).zip(parameter.variable()) else { return };
        // A caller that splats gives it under its name.
        for caller in self.search.splatting_callers(frame) {
            let tree = self.search.trees.get(caller);
            let words = find_words(tree.text(), tree.root().range(), &variable.name())
                .map(|it| tree.node_at(it.start()))
                .collect::<Vec<_>>();
            let keys = words.into_iter().filter(|it| {
                it.parent().is_some_and(|entry| entry.kind() == NodeKind::Entry && entry.first_child() == Some(*it))
            });
            self.sources(caller, keys.filter_map(Node::next_sibling), 1);
        }
        for (file, index) in self.search.values_given(frame, Name::new(&variable.name())) {
            let tree = self.search.trees.get(file);
            self.sources(file, [tree.node(index)], u8::from(!is_bound_parameters(tree.node(index))));
        }
    }
}
