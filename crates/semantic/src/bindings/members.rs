//! Properties, methods and enum members, which bind by their receiver's type, and also as plain words.

use pwsh_commands::{Signature, Trait, has_trait};
use pwsh_db::{Db, File, FileRange};
use pwsh_syntax::ast::{
    Access, Assignment, Attribute, Command, CommandParameter, Member, Parameter, StringLiteral, TypeDefinition, View,
};
use pwsh_syntax::{Node, NodeKind, name};

use super::functions::place_of;
use super::inference::{Inference, Type};
use super::words::{find_words, form_of, whole};
use super::{Doubt, Obstacle, Role, Search};
use crate::graph::{Def, Graph};
use crate::name::Name;
use crate::scopes::Form;
use crate::scopes::usage::{Usage, carrier, usage};
use crate::summary::DefinitionKind;

/// A function is searched this far for computed members.
const MAX_NODES: usize = 5000;

/// Each class or enum that has a member of this name, and where it declares it first.
pub(super) fn declarations(db: &dyn Db, graph: &Graph, wanted: &str) -> Vec<(Def, FileRange)> {
    let mut found = Vec::new();
    let key = Name::new(wanted);
    for (entry, file) in graph.files.iter().zip(0..).filter(|it| it.0.summary.members.contains(&key)) {
        let is_type = |kind: &DefinitionKind| matches!(kind, DefinitionKind::Class | DefinitionKind::Enum);
        let types = entry.summary.definitions.iter().zip(0..).filter(|it| is_type(&it.0.kind));
        let tree = pwsh_db::parse(db, entry.file);
        for def in types.map(|it| Def { file, index: it.1 }) {
            let definition =
                tree.node_at(place_of(db, graph, def).range.start()).parent().and_then(TypeDefinition::cast);
            let mut members =
                definition.into_iter().flat_map(TypeDefinition::members).filter(|it| !it.is_constructor());
            let range =
                members.find(|it| it.name().is_some_and(|it| name::eq(it, wanted))).and_then(Member::name_range);
            found.extend(range.map(|range| (def, FileRange { file: entry.file, range })));
        }
    }
    found
}

/// The value in `$value.PSObject.Properties['Name']` and `$value.ForEach('Name')`.
fn asked_by_name(word: Node<'_>) -> Option<Node<'_>> {
    let parent = word.parent().filter(|it| it.first_child() != Some(word) || it.kind() == NodeKind::Arguments)?;
    let is = |access: &Access<'_>, names: &[&str]| {
        access.name().is_some_and(|it| names.iter().any(|name| name::eq(&it, name)))
    };
    match parent.kind() {
        NodeKind::Arguments => Access::cast(parent.parent()?).filter(|it| is(it, &["ForEach"]))?.target(),
        NodeKind::Index => {
            let list =
                Access::cast(parent.first_child()?).filter(|it| is(it, &["Properties", "Members", "Methods"]))?;
            Access::cast(list.target()?).filter(|it| is(it, &["PSObject"]))?.target()
        }
        _ => None,
    }
}

/// Whether a word is the name or an alias of a parameter that is `ValueFromPipelineByPropertyName`.
fn takes_a_property(word: Node<'_>) -> bool {
    let is_alias = word.parent().and_then(Attribute::cast).is_some_and(|it| it.is("Alias"));
    let parameter = word.ancestors().nth(usize::from(is_alias)).and_then(Parameter::cast);
    parameter.is_some_and(|it| {
        (is_alias || it.variable().is_some_and(|it| it.node() == word))
            && it.has_option("ValueFromPipelineByPropertyName")
    })
}

#[derive(Clone, Copy)]
struct Shape {
    kind: NodeKind,
    is_static: bool,
}

impl<'db> Search<'db> {
    pub(super) fn inference(&mut self) -> Inference<'_, 'db> {
        Inference::new(self.db, &mut self.trees)
    }

    pub(super) fn member(&mut self, owner: Def) {
        let (db, graph, name) = (self.db, self.graph, self.name);
        // Overrides go with what they override.
        let declarers: Vec<_> = declarations(db, graph, name).into_iter().map(|it| it.0).collect();
        let root = self.inference().ancestry(owner).into_iter().rfind(|it| declarers.contains(it)).unwrap_or(owner);
        self.found.defs = declarers.into_iter().filter(|&it| self.inference().ancestry(it).contains(&root)).collect();
        let Some(shape) = self.inference().with_member(owner, name, |_, _, it| {
            Some(Shape { kind: it.kind(), is_static: it.is_static() || it.kind() == NodeKind::EnumMember })
        }) else {
            return;
        };
        if shape.kind == NodeKind::Method && self.is_called_by_the_platform(root) {
            self.found.obstacle = Some(Obstacle::Overrides);
        }
        for (entry, id) in self.wanted_files() {
            let text = entry.file.text(db);
            let words: Vec<_> = find_words(text, whole(text), name).collect();
            let can_get_one = graph.are_related(id, root.file) || graph.is_library(root.file);
            if words.is_empty()
                || !can_get_one && find_words(text, whole(text), &graph.definition(root).spelling).next().is_none()
            {
                continue;
            }
            let tree = self.trees.get(entry.file);
            for word in words {
                let node = tree.node_at(word.start());
                if let Some(member) = node.parent().and_then(Member::cast).filter(|it| it.name_range() == Some(word)) {
                    let class = member
                        .parent()
                        .and_then(TypeDefinition::cast)
                        .and_then(TypeDefinition::name_node)
                        .map(Node::range);
                    if self.found.defs.iter().any(|&it| it.file == id && Some(place_of(db, graph, it).range) == class) {
                        self.add(entry.file, word, Role::Definition, Form::Key, None);
                    }
                } else if shape.kind == NodeKind::Property && !shape.is_static && takes_a_property(node) {
                    self.add(entry.file, word, Role::Read, Form::Place, Some(Doubt::BoundByName));
                } else if let Some(literal) =
                    StringLiteral::cast(node).filter(|it| it.content().split(',').any(|it| name::eq(it.trim(), name)))
                {
                    let doubt = match self.owner_of(entry.file, literal, shape) {
                        Some((Type::Workspace(class), _)) if self.inference().ancestry(class).contains(&root) => None,
                        // A variable of the base's type may hold the derived one.
                        Some((Type::Workspace(class), doubt)) if self.inference().ancestry(root).contains(&class) => {
                            Some(doubt)
                        }
                        Some((Type::Unknown, doubt)) => Some(doubt),
                        _ if self.may_fill_one(entry.file, literal, root) => Some(Doubt::DistantObject),
                        None if self.may_be_a_computed_member(entry.file, literal, root) => Some(Doubt::ComputedName),
                        _ => continue,
                    };
                    let is_assigned = node.parent().is_some_and(|it| {
                        it.parent().and_then(Assignment::cast).and_then(Assignment::target) == Some(it)
                    });
                    self.add(
                        entry.file,
                        word,
                        if is_assigned { Role::Write } else { Role::Read },
                        form_of(literal),
                        doubt,
                    );
                }
            }
        }
    }

    fn is_called_by_the_platform(&mut self, class: Def) -> bool {
        let (mut has_outside_base, mut is_resource) = (false, false);
        for place in self.inference().ancestry(class).into_iter().map(|it| place_of(self.db, self.graph, it)) {
            let tree = self.trees.get(place.file);
            let Some(class) = tree.node_at(place.range.start()).parent().and_then(TypeDefinition::cast) else {
                continue;
            };
            has_outside_base |= class.bases().any(|it| self.inference().named(place.file, it) == Type::Other);
            is_resource |= class.children().filter_map(Attribute::cast).any(|it| it.is("DscResource"));
        }
        let has = |wanted| has_trait(&format!(".{}", self.name), wanted);
        has(Trait::CalledByName)
            || is_resource && has(Trait::CalledByDsc)
            || has_outside_base && has(Trait::CalledByBase)
    }

    /// A key of a table, or a member of an object, that becomes a value of this class.
    fn may_fill_one(&mut self, file: File, key: StringLiteral<'_>, class: Def) -> bool {
        let table = key.parent().and_then(|parent| match parent.kind() {
            NodeKind::Entry if parent.first_child() == Some(key.node()) => parent.parent(),
            NodeKind::Member | NodeKind::Index => parent.first_child().filter(|it| it.kind() == NodeKind::Variable),
            _ => None,
        });
        let filled = table.and_then(|it| self.later_class(file, it));
        matches!(filled, Some(Type::Workspace(found)) if self.inference().ancestry(found).contains(&class))
    }

    /// A string in a list or a variable, in a function that has `$value.$name` with a value of this class.
    fn may_be_a_computed_member(&mut self, file: File, word: StringLiteral<'_>, class: Def) -> bool {
        if !matches!(usage(word.node()), Usage::Assigned(_)) && carrier(word.node()) == word.node() {
            return false;
        }
        let body = word.ancestors().find(|it| it.kind() == NodeKind::Body).unwrap_or(word.tree().root());
        let accesses = body.descendants().take(MAX_NODES).filter_map(Access::cast);
        let computed = accesses.filter(|it| it.name_node().is_some_and(|it| it.kind() != NodeKind::String));
        computed.filter_map(Access::target).any(|it| {
            matches!(self.inference().type_of(file, it), Type::Workspace(found) if self.inference().ancestry(found).contains(&class))
        })
    }

    /// The type whose member a word would be, if it stands where a member's name can.
    fn owner_of(&mut self, file: File, word: StringLiteral<'_>, shape: Shape) -> Option<(Type, Doubt)> {
        let parent = word.parent()?;
        if let Some(value) = asked_by_name(word.node()).filter(|_| !shape.is_static) {
            return Some((self.inference().type_of(file, value), Doubt::UnknownReceiver));
        } else if let Some(access) = Access::cast(parent).filter(|it| it.name_node() == Some(word.node())) {
            let fits = access.is_static() == shape.is_static && (shape.kind == NodeKind::Method || !access.is_call());
            let owner = self.inference().type_of(file, access.target().filter(|_| fits)?);
            return (owner != Type::Unknown || access.is_call() == (shape.kind == NodeKind::Method))
                .then_some((owner, Doubt::UnknownReceiver));
        } else if shape.kind == NodeKind::EnumMember {
            return Some((self.expected_type(file, word.node())?, Doubt::UnknownType));
        } else if shape.is_static {
            return None;
        } else if parent.kind() == NodeKind::Entry && parent.first_child() == Some(word.node()) {
            let class = self
                .expected_type(file, parent.parent()?)
                .filter(|it| *it != Type::Unknown && shape.kind == NodeKind::Property);
            return Some((class?, Doubt::UnknownType));
        }
        let is_expression = |it: &Node<'_>| it.kind() == NodeKind::Entry && name::starts_with(it.text(), "e");
        let holder = carrier(Some(parent).filter(is_expression).and_then(Node::parent).unwrap_or(word.node()));
        let command = holder.ancestors().take(2).find_map(Command::cast).filter(|it| it.callee() != Some(holder))?;
        let selector = pwsh_catalog::resolve_command(&pwsh_commands::command_name(command)?)
            .filter(|it| has_trait(it.name(), Trait::SelectsMembers))?;
        let flag = holder
            .parent()
            .and_then(CommandParameter::cast)
            .or_else(|| CommandParameter::cast(holder.previous_sibling()?));
        let flag = flag.and_then(|it| Signature::built_in(selector).parameter(it.name()));
        let is_name = flag.map_or(command.elements().next() == Some(holder), |it| {
            it.name.ends_with("Property")
                || &*it.name == "MemberName"
                || &*it.name == "GroupBy"
                || it.is_switch && selector.name() != "Where-Object"
        });
        is_name.then(|| {
            (command.input().map_or(Type::Unknown, |it| self.inference().type_of(file, it)), Doubt::UnknownType)
        })
    }
}
