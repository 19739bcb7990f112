//! What an expression may be, as far as one file's text says: paths, names, and lists of tables.

mod paths;
mod shapes;
mod text;

use std::path::Path;

use pwsh_syntax::ast::{Access, Assignment, Binary, Command, Hashtable, If, Index, StringLiteral, Variable, View};
use pwsh_syntax::{Node, NodeKind, TextRange, TextSize};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub(crate) use self::shapes::{is_filter, is_item, is_named, list_items, piped_into};
use super::ParameterOf;
use crate::limits::{ASSIGNMENTS_OF_A_VALUE, COPIES_OF_A_PARAMETER, STEPS_OF_A_VALUE};
use crate::name::Name;
use crate::summary::LocalFrame;

/// How a variable gets its value.
#[derive(Clone, Copy)]
pub(in crate::scopes) enum Origin<'t> {
    Value(Node<'t>),
    /// Each element of this, in turn.
    Element(Node<'t>),
    /// From a caller, or else this default.
    Parameter(Option<Node<'t>>),
}

pub(in crate::scopes) struct Values<'t> {
    /// With `/` between folders.
    pub(in crate::scopes) path: String,
    /// The frame around each frame.
    pub(in crate::scopes) parents: Vec<LocalFrame>,
    writes: Vec<Write<'t>>,
    /// Built only for a file that evaluates something. It covers the first `indexed` writes.
    by_name: FxHashMap<Name, SmallVec<[u32; 2]>>,
    indexed: usize,
    fuel: u32,
    fragments: Vec<TextRange>,
    /// For an `Evaluator`: where a string gets a `CUT`, the variables that were met and that nothing assigns, and the
    /// texts that other files give them.
    pub(in crate::scopes) cut_at: Option<TextSize>,
    pub(in crate::scopes) unassigned: Option<Vec<Name>>,
    pub(in crate::scopes) supposed: FxHashMap<Name, String>,
}

pub(in crate::scopes) const CUT: char = '\0';

pub(in crate::scopes) struct Text {
    /// With `*` for each unknown part. A script block has none.
    pub(in crate::scopes) patterns: Vec<String>,
    pub(in crate::scopes) fragments: Vec<TextRange>,
}

#[derive(Clone, Copy)]
struct Write<'t> {
    name: Name,
    frame: LocalFrame,
    target: Node<'t>,
    /// `None` where the value is unknown.
    origin: Option<Origin<'t>>,
}

impl Write<'_> {
    fn assignment(&self) -> Option<Assignment<'_>> {
        self.target.ancestors().find(|it| it.kind() != NodeKind::Convert).and_then(Assignment::cast)
    }

    fn is_done_before(&self, read: Node<'_>) -> bool {
        self.assignment().map_or(self.target.end(), |it| it.end()) <= read.start()
    }

    /// Whether each way to a later read passes through it, and it keeps nothing of the value before.
    fn replaces_all_for(&self, read: Node<'_>) -> bool {
        let statement = self.assignment().filter(|it| !it.is_compound()).map(View::node);
        statement.and_then(Node::parent).is_some_and(|it| it.kind().holds_statements() && it.contains(read))
            || self.target.parent().is_some_and(|it| it.kind() == NodeKind::ForEach && it.contains(read))
    }
}

impl<'t> Values<'t> {
    pub(in crate::scopes) fn new(path: &Path) -> Self {
        let path = path.to_string_lossy().replace('\\', "/");
        Self {
            path,
            parents: Vec::new(),
            writes: Vec::new(),
            by_name: FxHashMap::default(),
            indexed: 0,
            fuel: 0,
            fragments: Vec::new(),
            cut_at: None,
            unassigned: None,
            supposed: FxHashMap::default(),
        }
    }

    pub(in crate::scopes) fn assigned(
        &mut self,
        name: Name,
        frame: LocalFrame,
        target: Node<'t>,
        origin: Option<Origin<'t>>,
    ) {
        self.writes.push(Write { name, frame, target, origin });
    }

    /// The assignments that may have given a variable its value: those of the nearest frame around it that has any.
    fn origins(&mut self, variable: Variable<'t>, own: LocalFrame) -> Vec<Write<'t>> {
        for (index, write) in self.writes.iter().enumerate().skip(self.indexed) {
            self.by_name.entry(write.name).or_default().push(index as u32);
        }
        self.indexed = self.writes.len();
        let all = self.by_name.get(&Name::new(&variable.name())).map_or(&[][..], |it| it);
        let earlier = all.partition_point(|&it| self.writes[it as usize].target.start() < variable.start());
        let near = earlier.saturating_sub(ASSIGNMENTS_OF_A_VALUE)..all.len().min(earlier + ASSIGNMENTS_OF_A_VALUE);
        let is_cut = near.len() < all.len();
        let near = all[near].iter().rev().map(|&it| self.writes[it as usize]);
        for frame in std::iter::successors(Some(own), |&it| (it != 0).then(|| self.parents[it as usize])) {
            let mut found = Vec::new();
            for write in
                near.clone().filter(|it| it.frame == frame && (frame != own || it.is_done_before(variable.node())))
            {
                found.push(write);
                if frame == own && write.replaces_all_for(variable.node()) {
                    return found;
                }
            }
            if let Some(&first) = found.first() {
                found.extend(is_cut.then_some(Write { origin: None, ..first }));
                return found;
            }
        }
        // `BeforeAll` and `$script:` assign in a frame that is not around the read.
        let elsewhere = near.filter(|it| it.frame != own && !matches!(it.origin, Some(Origin::Parameter(_))));
        let (later, earlier): (Vec<_>, Vec<_>) = elsewhere.partition(|it| it.target.start() > variable.start());
        earlier.first().or(later.last()).copied().into_iter().collect()
    }

    /// The expressions that a value comes from, through lists, variables, branches and `+`. `None` is an unknown one.
    fn sources(
        &mut self,
        value: Node<'t>,
        frame: LocalFrame,
        through_plus: bool,
    ) -> Vec<Option<(Node<'t>, LocalFrame)>> {
        let (mut found, mut pending) = (Vec::new(), vec![(value, frame)]);
        while let Some((value, frame)) = pending.pop() {
            for node in list_items(value) {
                let Some(inner) = self.inner_sources(node, frame, through_plus) else {
                    found.push(Some((node, frame)));
                    continue;
                };
                self.fuel = self.fuel.saturating_sub(1);
                if inner.is_empty() || inner.contains(&None) || self.fuel == 0 {
                    found.push(None);
                }
                pending.extend(inner.into_iter().flatten().filter(|_| self.fuel > 0));
            }
        }
        found
    }

    /// One step of `sources`, or `None` if the node is a source itself.
    fn inner_sources(
        &mut self,
        node: Node<'t>,
        frame: LocalFrame,
        through_plus: bool,
    ) -> Option<Vec<Option<(Node<'t>, LocalFrame)>>> {
        let here = |nodes: &mut dyn Iterator<Item = Node<'t>>| nodes.map(|it| Some((it, frame))).collect();
        Some(match node.kind() {
            NodeKind::Variable => {
                let variable = Variable::cast(node)?;
                if is_item(variable) {
                    return Some(here(&mut piped_into(node).into_iter()));
                } else if pwsh_catalog::variable(&variable.name()).is_some()
                    || variable.has_qualifier("env")
                    || variable.has_qualifier("function")
                    || self.supposed.contains_key(&Name::new(&variable.name()))
                {
                    return None;
                }
                let origins = self.origins(variable, frame);
                self.unassigned
                    .iter_mut()
                    .filter(|_| origins.is_empty())
                    .for_each(|it| it.push(Name::new(&variable.name())));
                let origins = origins.into_iter().flat_map(|Write { frame, origin, .. }| match origin {
                    Some(Origin::Value(value) | Origin::Element(value)) => vec![Some((value, frame))],
                    Some(Origin::Parameter(Some(default))) => vec![Some((default, frame)), None],
                    _ => vec![None],
                });
                origins.collect()
            }
            NodeKind::SubExpression | NodeKind::Block => here(&mut node.children()),
            NodeKind::Ternary => here(&mut node.children().skip(1)),
            NodeKind::If => here(&mut If::cast(node)?.clauses().map(|(_, block)| block)),
            NodeKind::Switch => here(&mut node.children().filter_map(|it| it.child(NodeKind::Block))),
            NodeKind::ForEach => here(&mut node.child(NodeKind::Block).into_iter()),
            NodeKind::Assignment => here(&mut Assignment::cast(node)?.value().into_iter()),
            NodeKind::Binary
                if Binary::cast(node)?.operator().is_some_and(|it| it.is("??") || through_plus && it.is("+")) =>
            {
                here(&mut node.children())
            }
            NodeKind::Pipeline => here(&mut node.children().last().into_iter()),
            NodeKind::Command if is_filter(Command::cast(node)?) => here(&mut Command::cast(node)?.input().into_iter()),
            NodeKind::Command
                if ["ForEach-Object", "InModuleScope"]
                    .iter()
                    .any(|it| Command::cast(node).is_some_and(|command| is_named(command, it))) =>
            {
                here(&mut node.children().filter(|it| it.kind() == NodeKind::ScriptBlock).flat_map(Node::children))
            }
            NodeKind::Index | NodeKind::Member => return self.element_sources(node, frame),
            _ => return None,
        })
    }

    /// `$table.Key`, `$table[$key]` and `$list[0]`, where the table or list is written in this file.
    fn element_sources(&mut self, node: Node<'t>, frame: LocalFrame) -> Option<Vec<Option<(Node<'t>, LocalFrame)>>> {
        let key = Access::cast(node).and_then(Access::name_node).or_else(|| Index::cast(node)?.key())?;
        let name = StringLiteral::cast(key).and_then(StringLiteral::value);
        self.fuel = self.fuel.checked_sub(1)?;
        let owner = node.first_child()?;
        let owners = pwsh_syntax::with_stack(|| self.sources(owner, frame, true));
        let mut found = Vec::new();
        for (owner, frame) in owners.into_iter().flatten() {
            match (Hashtable::cast(owner), name.as_deref()) {
                (Some(table), Some(name)) if !name.eq_ignore_ascii_case("Values") => {
                    found.extend(table.get(name).map(|it| (it, frame)))
                }
                (Some(table), _) => found.extend(table.entries().filter_map(|(_, value)| Some((value?, frame)))),
                (None, None)
                    if node.kind() == NodeKind::Index
                        && matches!(owner.kind(), NodeKind::String | NodeKind::ScriptBlock) =>
                {
                    found.push((owner, frame))
                }
                _ => {}
            }
        }
        (!found.is_empty()).then(|| found.into_iter().map(Some).collect())
    }

    pub(in crate::scopes) fn all_sources(
        &mut self,
        value: Node<'t>,
        frame: LocalFrame,
    ) -> impl Iterator<Item = Node<'t>> + use<'t> {
        self.fuel = STEPS_OF_A_VALUE;
        self.sources(value, frame, true).into_iter().flatten().map(|(source, _)| source)
    }

    /// The expressions that a variable may have its value from.
    pub(in crate::scopes) fn assigned_to(
        &mut self,
        variable: Variable<'t>,
        frame: LocalFrame,
    ) -> impl Iterator<Item = Node<'t>> + use<'t> {
        self.all_sources(variable.node(), frame).filter(move |it| *it != variable.node())
    }

    /// The literal tables that a value may be, or may hold as a list.
    pub(in crate::scopes) fn tables(&mut self, value: Node<'t>, frame: LocalFrame) -> Vec<Hashtable<'t>> {
        self.all_sources(value, frame).filter_map(Hashtable::cast).collect()
    }

    pub(in crate::scopes) fn literals(&mut self, value: Node<'t>, frame: LocalFrame) -> Vec<StringLiteral<'t>> {
        self.all_sources(value, frame)
            .filter(|it| it.kind() == NodeKind::String)
            .filter_map(StringLiteral::cast)
            .collect()
    }

    /// The parameter that a value is a copy of, or an element of.
    pub(in crate::scopes) fn parameter_behind(
        &mut self,
        mut value: Node<'t>,
        mut frame: LocalFrame,
    ) -> Option<ParameterOf> {
        for _ in 0..COPIES_OF_A_PARAMETER {
            let variable = Variable::cast(value.without_parens())?;
            (value, frame) = match self.origins(variable, frame)[..] {
                _ if is_item(variable) => (piped_into(value)?, frame),
                [Write { name, frame, origin: Some(Origin::Parameter(_)), .. }] => {
                    return Some(ParameterOf { frame, name });
                }
                [Write { frame, origin: Some(Origin::Value(source) | Origin::Element(source)), .. }] => (source, frame),
                _ => return None,
            };
        }
        None
    }
}
