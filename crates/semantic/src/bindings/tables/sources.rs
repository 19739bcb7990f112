//! Backward: where a table's keys are written.

use super::reuse::keep_those_of_one_value;
use super::{BOUND, MAX_HOPS, Step, Trace, is_bound_parameters, is_member};
use crate::bindings::arguments::callees;
use crate::bindings::parameters::declaration;
use crate::bindings::variables::{UseId, bindings};
use crate::bindings::words::{find_words, whole};
use crate::bindings::{Doubt, Occurrence, Role};
use crate::graph::FrameId;
use crate::name::Name;
use crate::scopes::values::{is_filter, is_item, piped_into};
use crate::scopes::{Form, scope_tree};
use crate::summary::{Frame, FrameKind};
use pwsh_db::{File, FileRange};
use pwsh_syntax::ast::{
    Access, Assignment, Command, Hashtable, If, Index, Parameter, StringLiteral, Switch, Variable, View,
};
use pwsh_syntax::{Node, NodeKind};

/// What a list of statements may output.
pub(super) fn outputs(block: Node<'_>) -> Vec<Node<'_>> {
    let is_silent = |it: &Node<'_>| {
        matches!(it.kind(), NodeKind::Assignment | NodeKind::Function | NodeKind::ParamBlock | NodeKind::Throw)
    };
    block.children().filter(|it| !is_silent(it)).collect()
}

impl Trace<'_, '_> {
    pub(super) fn source(&mut self, file: File, node: Node<'_>) {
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
    pub(super) fn nested(&mut self, file: File, node: Node<'_>) {
        let key = Access::cast(node).and_then(Access::name_node).or_else(|| Index::cast(node)?.key());
        let Some(key) = key.and_then(StringLiteral::cast).filter(|it| it.kind() == NodeKind::String) else {
            self.descends |= key.is_some_and(|it| it.kind() != NodeKind::Number);
            return self.sources(file, node.first_child(), 0);
        };
        self.member_named(file, key.content());
    }

    pub(super) fn member_named(&mut self, file: File, member: &str) {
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

    pub(super) fn result(&mut self, file: File, command: Command<'_>) {
        let (graph, blocks) = (self.search.graph, command.children().filter(|it| it.kind() == NodeKind::ScriptBlock));
        if is_filter(command) {
            return self.sources(file, command.input(), 0);
        }
        self.sources(file, blocks.flat_map(outputs), 0);
        let Some((frame, name)) = self.frame_at(file, command.node()).zip(pwsh_commands::command_name(command)) else {
            return;
        };
        if pwsh_syntax::name::eq(&name, "Import-PowerShellDataFile") {
            self.data_files(file);
        } else if self.hops == 0
            && self.signature.is_some()
            && pwsh_commands::has_trait(&name, pwsh_commands::Trait::ReadsTable)
        {
            let (place, doubt) = (FileRange { file, range: command.range() }, Some(Doubt::TableFromData));
            self.keys.push(Occurrence { place, role: Role::Read, form: Form::Place, doubt });
        }
        for (callee, local) in callees(graph, frame, Name::new(&name)).into_iter().filter_map(|it| graph.locate(it)) {
            let file = graph.entry(callee).file;
            let (tree, range) = (self.search.trees.get(file), scope_tree(self.search.db, file).frames[local as usize]);
            let body =
                if local == 0 { Some(tree.root()) } else { tree.token_before(range.end()).map(|it| it.parent()) };
            self.sources(file, body.into_iter().flat_map(outputs), 1);
        }
    }

    /// The tables of the `.psd1` files whose names stand in a script.
    fn data_files(&mut self, reader: File) {
        let (db, text) = (self.search.db, reader.text(self.search.db));
        for file in self.search.graph.files.iter().filter(|it| !it.summary.is_manifest).map(|it| it.file) {
            let leaf = file.path(db).file_name().unwrap_or_default().to_string_lossy();
            if leaf.to_ascii_lowercase().ends_with(".psd1") && find_words(text, whole(text), &leaf).next().is_some() {
                let tree = self.search.trees.get(file);
                self.sources(file, tree.root().children(), 1);
            }
        }
    }

    pub(super) fn variable(&mut self, file: File, variable: Variable<'_>) {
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

    pub(super) fn all_uses(&mut self, id: UseId, further: u8) {
        let db = self.search.db;
        if self.seen.contains(&(
            Step::Use(id.file, self.search.trees.get(id.file).node_at(id.get(db).range.start()).index()),
            self.hops + further > 0,
        )) {
            return;
        }
        let mut uses: Vec<_> = bindings(db, id).same_as(id).collect();
        keep_those_of_one_value(db, id, &mut uses);
        for (id, doubt) in uses {
            let node = self.search.trees.get(id.file).node_at(id.get(db).range.start()).index();
            self.pending.push((Step::Use(id.file, node), self.hops + further + u8::from(doubt.is_some())));
        }
    }

    pub(super) fn bound(&mut self, frame: FrameId) {
        let (db, graph, name) = (self.search.db, self.search.graph, Name::new(self.search.name));
        // A block without parameters is taken to mean its function's, and a mock the mocked command's.
        let is_completer = |frame: &Frame| BOUND[2..].iter().any(|it| frame.has_parameter(Name::new(it)));
        let owner = |frame| {
            std::iter::successors(Some(frame), |&it| graph.parent(it)).find(|&it| {
                graph.frame(it).is_some_and(|it| {
                    !it.signature.parameters().is_empty() && !is_completer(it)
                        || matches!(it.kind, FrameKind::Function | FrameKind::Mock(_))
                })
            })
        };
        let Some((frame, (file, local))) = owner(frame).and_then(|it| Some((it, graph.locate(it)?))) else { return };
        self.givers.extend(declaration(db, graph, frame, name).map(|it| (it, self.hops > 0)));
        let (file, base) = (graph.entry(file).file, graph.entry(file).base);
        let (scopes, text) = (scope_tree(db, file), file.text(db));
        let within = scopes.frames[local as usize];
        let words = BOUND.into_iter().flat_map(|it| find_words(text, within, it));
        for word in words.filter(|it| owner(base + scopes.frame_at(it.start())) == Some(frame)) {
            let tree = self.search.trees.get(file);
            let node = tree.node_at(word.start()).self_and_ancestors().take(2).find(|&it| is_bound_parameters(it));
            self.pending.extend(node.map(|it| (Step::Use(file, it.index()), self.hops)));
        }
    }

    /// What the callers give to a parameter.
    pub(super) fn arguments_for(&mut self, file: File, parameter: Parameter<'_>) {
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
