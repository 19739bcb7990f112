//! Backward: where a table comes from.

use pwsh_commands::{Trait, command_name, has_trait};
use pwsh_db::File;
use pwsh_syntax::ast::{
    Access, Assignment, Command, Hashtable, If, Index, Parameter, StringLiteral, Switch, Variable, View,
};
use pwsh_syntax::{Node, NodeKind, name};

use super::{BOUND, Step, Trace, is_bound_parameters, is_member};
use crate::bindings::Role;
use crate::graph::FrameId;
use crate::limits::{HOPS_OF_A_TABLE, NODES_AHEAD};
use crate::name::Name;
use crate::reasons::Doubt;
use crate::scopes::values::{is_filter, is_item, piped_into};
use crate::spellings::Syntax;
use crate::summary::{Frame, FrameKind, Mode};
use crate::variables::UseId;

/// What a list of statements may output.
fn outputs(block: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let is_silent = |it: &Node<'_>| {
        matches!(it.kind(), NodeKind::Assignment | NodeKind::Function | NodeKind::ParamBlock | NodeKind::Throw)
    };
    block.children().filter(move |it| !is_silent(it))
}

impl Trace<'_, '_> {
    pub(super) fn source(&mut self, file: File, node: Node<'_>) {
        match node.kind() {
            _ if is_bound_parameters(node) => {
                self.search.frame_at(file, node.start()).into_iter().for_each(|it| self.push(Step::Bound(it), 0))
            }
            NodeKind::Hashtable => {
                for (key, value) in Hashtable::cast(node).into_iter().flat_map(Hashtable::entries) {
                    self.key(file, key, Role::Write, None);
                    self.found.has_unknown_key |= key.kind() != NodeKind::String;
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
            NodeKind::If => {
                self.sources(file, If::cast(node).into_iter().flat_map(If::clauses).map(|(_, block)| block), 0)
            }
            NodeKind::Switch => self.sources(
                file,
                Switch::cast(node).into_iter().flat_map(Switch::clauses).filter_map(|(_, block)| block),
                0,
            ),
            kind if kind.is_loop() => self.sources(file, node.child(NodeKind::Block), 0),
            NodeKind::Pipeline => self.sources(file, node.children().last(), 0),
            NodeKind::Invoke if is_member(node, &["Clone", "Copy", "GetEnumerator", "Where", "ToArray"]) => {
                self.sources(file, node.first_child(), 0)
            }
            NodeKind::Invoke if is_member(node, &["new", "Synchronized"]) => {
                self.sources(file, node.child(NodeKind::Arguments).into_iter().flat_map(Node::children), 0)
            }
            NodeKind::Invoke => self.found.has_unknown_source |= !is_member(node, &["Add", "Remove"]),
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
        match key.and_then(StringLiteral::cast).filter(|it| it.kind() == NodeKind::String) {
            Some(key) => self.member_named(file, key.content()),
            None => {
                self.descends |= key.is_some_and(|it| it.kind() != NodeKind::Number);
                self.sources(file, node.first_child(), 0);
            }
        }
    }

    fn member_named(&mut self, file: File, member: &str) {
        let (search, graph) = (self.search, self.search.graph);
        let Some(home) = graph.id(file).filter(|_| self.members.insert(Name::new(member))) else { return };
        let (is_doubtful, mut is_written) = (self.is_doubtful, false);
        let is_near = |other| other == home || !is_doubtful && graph.are_related(home, other);
        for entry in graph.files.iter().filter(|it| is_near(it.id)) {
            if self.hops >= HOPS_OF_A_TABLE || entry.id != home && !search.spells(entry.file, search.name) {
                continue;
            }
            for other in search.spellings_of(entry.file, member, |_| true).iter() {
                match (other.syntax, other.node.parent()) {
                    (Syntax::Key, _) => {
                        is_written = true;
                        self.sources(entry.file, other.node.next_sibling(), 1)
                    }
                    (Syntax::Member | Syntax::Index, Some(access)) if access.kind() != NodeKind::Invoke => {
                        is_written |=
                            access.parent().and_then(Assignment::cast).and_then(Assignment::target) == Some(access);
                        self.push(Step::Use(crate::bindings::calls::NodeId::of(entry.file, access)), 1)
                    }
                    _ => {}
                }
            }
        }
        self.found.has_unknown_source |= !is_written;
    }

    fn result(&mut self, file: File, command: Command<'_>) {
        if is_filter(command) {
            return self.sources(file, command.input(), 0);
        }
        let blocks = command.children().filter(|it| it.kind() == NodeKind::ScriptBlock);
        self.sources(file, blocks.clone().flat_map(outputs), 0);
        let (name, callees) = (command_name(command).unwrap_or_default(), self.search.callees(file, command));
        if name::eq(&name, "Import-PowerShellDataFile") {
            self.data_files(file);
        } else if self.hops == 0 && self.signature.is_some() && has_trait(&name, Trait::ReadsTable) {
            self.doubt_at(file, command.node(), Doubt::TableFromData);
        }
        let makes_no_table = pwsh_catalog::resolve_command(&name).is_some()
            && !name::starts_with(&name, "Import-")
            && !has_trait(&name, Trait::OutputsAnyValue);
        self.found.has_unknown_source |= callees.is_empty() && !makes_no_table && blocks.count() == 0;
        for (entry, local) in callees.into_iter().filter_map(|it| self.search.graph.locate(it)) {
            let (tree, range) = (self.search.tree(entry.file), self.search.scopes(entry.file).frames[local as usize]);
            let body =
                if local == 0 { Some(tree.root()) } else { tree.token_before(range.end()).map(|it| it.parent()) };
            self.sources(entry.file, body.into_iter().flat_map(outputs), 1);
        }
    }

    /// The tables of the `.psd1` files whose names stand in a script.
    fn data_files(&mut self, reader: File) {
        for file in self.search.graph.files.iter().filter(|it| !it.summary.is_manifest).map(|it| it.file) {
            let leaf = file.path(self.search.db).file_name().unwrap_or_default().to_string_lossy();
            if leaf.to_ascii_lowercase().ends_with(".psd1") && self.search.spells(reader, &leaf) {
                self.sources(file, self.search.tree(file).root().children(), 1);
            }
        }
    }

    pub(super) fn variable(&mut self, file: File, variable: Variable<'_>) {
        if is_item(variable) {
            // Some scripts assign `$_` like any variable.
            let earlier = (0..variable.index())
                .rev()
                .take(NODES_AHEAD)
                .filter_map(|it| Assignment::cast(variable.tree().node(it)));
            let assigned = earlier
                .filter(|it| it.target().and_then(Variable::cast).is_some_and(is_item))
                .find_map(Assignment::value);
            let source = piped_into(variable.node()).or(assigned.filter(|it| !it.contains(variable.node())));
            self.found.has_unknown_source |= source.is_none();
            self.sources(file, source, 0);
        } else if variable.is("args") {
            let is_handed_on = variable.is_splat() && self.hops == 0;
            self.found.has_unknown_source |= !is_handed_on;
            self.found.wrappers.extend(self.search.frame_at(file, variable.start()).filter(|_| is_handed_on));
        } else if let Some(id) = self.search.use_of(file, variable) {
            self.all_uses(id, 0);
        }
    }

    pub(super) fn all_uses(&mut self, id: UseId, further: u8) {
        let uses = self.search.with_its_value(id);
        if !self.variables.insert((uses.first().map(|it| it.id), self.hops + further > 0)) {
            return;
        }
        self.found.has_unknown_source |= !uses.iter().any(|it| it.id.get(self.search.db).access.writes());
        for tie in uses.iter() {
            self.push(Step::Use(self.search.node_of(tie.id)), further + u8::from(tie.doubt.is_some()));
        }
    }

    pub(super) fn bound(&mut self, frame: FrameId) {
        let (search, graph) = (self.search, self.search.graph);
        // A block without parameters is taken to mean its function's, and a mock the mocked command's.
        let is_completer = |frame: &Frame| BOUND[2..].iter().any(|it| frame.has_parameter(Name::new(it)));
        let has_its_own = |it: &Frame| {
            !it.signature.parameters().is_empty() && !is_completer(it)
                || matches!(it.kind, FrameKind::Function | FrameKind::Mock(_))
        };
        let owner = |frame| graph.around(frame).find(|&it| graph.frame(it).is_some_and(has_its_own));
        let Some((frame, (entry, local))) = owner(frame).and_then(|it| Some((it, graph.locate(it)?))) else { return };
        self.found.givers.extend(self.end(frame));
        for name in BOUND {
            let words = search.spellings_within(entry.file, search.scopes(entry.file).frames[local as usize], name);
            for word in words
                .iter()
                .filter(|it| search.frame_at(entry.file, it.place.range.start()).and_then(owner) == Some(frame))
            {
                let table = word.node.self_and_ancestors().take(2).find(|&it| is_bound_parameters(it));
                table.into_iter().for_each(|it| self.onward(entry.file, it));
            }
        }
    }

    /// What the callers give to a parameter.
    pub(super) fn arguments_for(&mut self, file: File, parameter: Parameter<'_>) {
        let search = self.search;
        self.sources(file, parameter.default(), 0);
        let Some((frame, variable)) = search.frame_at(file, parameter.start()).zip(parameter.variable()) else {
            return;
        };
        let is_a_command = matches!(search.graph.kind(frame), Some(FrameKind::Function | FrameKind::File));
        self.found.has_unknown_source |=
            !is_a_command || search.graph.incoming(frame).iter().any(|it| it.mode == Mode::Possible);
        // A caller that splats gives it under its name.
        let mut callers: Vec<_> = search.splats_into(frame).into_iter().map(|it| it.file).collect();
        callers.dedup();
        for caller in callers {
            for key in search.spellings_of(caller, &variable.name(), |_| true).iter() {
                let value = match key.syntax {
                    Syntax::Key => key.node.next_sibling(),
                    Syntax::Member | Syntax::Index => {
                        key.node.ancestors().nth(1).and_then(Assignment::cast).and_then(Assignment::value)
                    }
                    _ => None,
                };
                self.sources(caller, value, 1);
            }
        }
        for value in search.values_given(frame, Name::new(&variable.name())) {
            let is_bound = is_bound_parameters(search.tree(value.file).node(value.index));
            self.push(Step::Source(value), u8::from(!is_bound));
        }
    }
}
