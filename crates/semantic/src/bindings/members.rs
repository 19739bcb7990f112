//! Properties, methods and enum members, which bind by their receiver's type, and also as plain words.

use pwsh_db::{Db, File, FileRange};
use pwsh_syntax::ast::{
    Access, Assignment, Attribute, Binary, Command, CommandParameter, Convert, Member, Parameter, StringLiteral,
    Switch, TypeDefinition, View,
};
use pwsh_syntax::{Node, NodeKind, name};

use super::arguments::callees;
use super::functions::place_of;
use super::inference::{Inference, Type};
use super::parameters::declaration;
use super::words::{find_words, form_of, whole};
use super::{Doubt, Obstacle, Role, Search, types};
use crate::graph::{Def, Graph};
use crate::knowledge;
use crate::name::Name;
use crate::scopes::usage::{Usage, carrier, shapes, usage};
use crate::scopes::{Form, scope_tree};
use crate::summary::DefinitionKind;

/// A function is searched this far for computed members.
const MAX_NODES: usize = 5000;

/// The commands whose words are the names of their input's members.
const SELECTORS: [&str; 11] = [
    "Select-Object",
    "Sort-Object",
    "Where-Object",
    "ForEach-Object",
    "Group-Object",
    "Measure-Object",
    "Format-Table",
    "Format-List",
    "Format-Wide",
    "Compare-Object",
    "Join-String",
];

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

#[derive(Clone, Copy)]
struct Shape {
    kind: NodeKind,
    is_static: bool,
}

impl<'db> Search<'db> {
    fn inference(&mut self) -> Inference<'_, 'db> {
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
        knowledge::is_method_of_the_platform(self.name, has_outside_base, is_resource)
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
        if let Some(access) = Access::cast(parent).filter(|it| it.name_node() == Some(word.node())) {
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
        let holder = carrier(word.node());
        let command = holder.ancestors().take(2).find_map(Command::cast).filter(|it| it.callee() != Some(holder))?;
        let selector = pwsh_catalog::resolve_command(&knowledge::command_name(command)?)
            .filter(|it| SELECTORS.contains(&it.name()))?;
        let flag = holder
            .parent()
            .and_then(CommandParameter::cast)
            .or_else(|| CommandParameter::cast(holder.previous_sibling()?));
        let flag = flag.and_then(|it| selector.resolve_parameter(it.name()));
        let is_name = flag.map_or(command.elements().next() == Some(holder), |it| {
            it.name().ends_with("Property")
                || it.name() == "MemberName"
                || it.name() == "GroupBy"
                || it.is_switch() && selector.name() != "Where-Object"
        });
        is_name.then(|| {
            (command.input().map_or(Type::Unknown, |it| self.inference().type_of(file, it)), Doubt::UnknownType)
        })
    }

    /// The type to which a value is converted where it stands. `None` where it is not converted.
    fn expected_type(&mut self, file: File, value: Node<'_>) -> Option<Type> {
        let mut value = value;
        while let Some(list) =
            value.parent().filter(|it| matches!(it.kind(), NodeKind::Paren | NodeKind::ArrayLiteral | NodeKind::Array))
        {
            value = list;
        }
        let parent = value.parent()?;
        match parent.kind() {
            NodeKind::Convert => Some(self.inference().named(file, Convert::cast(parent)?.type_name()?)),
            NodeKind::Parameter => Some(self.inference().named(file, Parameter::cast(parent)?.type_name()?)),
            NodeKind::Attribute if Attribute::cast(parent)?.is("ValidateSet") => {
                let owner = parent.parent()?;
                let declared = Parameter::cast(owner).and_then(Parameter::type_name);
                Some(self.inference().named(file, declared.or_else(|| Member::cast(owner)?.type_name())?))
            }
            NodeKind::Property => Some(self.inference().named(file, Member::cast(parent)?.type_name()?)),
            NodeKind::Return => {
                Some(self.inference().named(file, parent.ancestors().find_map(Member::cast)?.type_name()?))
            }
            NodeKind::Assignment => {
                Some(self.inference().type_of(file, Assignment::cast(parent)?.target().filter(|&it| it != value)?))
            }
            NodeKind::SwitchClause => Some(self.inference().type_of(file, Switch::cast(parent.parent()?)?.subject()?)),
            NodeKind::Binary => {
                let is_text = Binary::cast(parent)?.operator().is_some_and(|it| {
                    it.is("+") || it.is("-f") || it.is("-join") || it.is("-replace") || it.is("-split")
                });
                Some(self.inference().type_of(file, parent.children().find(|&it| it != value && !is_text)?))
            }
            NodeKind::Entry => {
                let (key, table) =
                    (StringLiteral::cast(parent.first_child().filter(|&it| it != value)?)?, parent.parent()?);
                match self.expected_type(file, table) {
                    Some(Type::Workspace(class)) => {
                        self.inference().with_member(class, key.content(), |it, file, member| {
                            Some(it.named(file, member.type_name()?))
                        })
                    }
                    _ => Some(Type::Unknown),
                }
            }
            NodeKind::Arguments => self.argument_of_method(file, Access::cast(parent.parent()?)?, value),
            NodeKind::Command => self.argument_of_command(file, Command::cast(parent)?, value),
            NodeKind::CommandParameter => self.argument_of_command(file, Command::cast(parent.parent()?)?, parent),
            _ => None,
        }
    }

    fn argument_of_method(&mut self, file: File, call: Access<'_>, value: Node<'_>) -> Option<Type> {
        let (position, count, name) =
            (call.arguments().position(|it| it == value)?, call.arguments().count(), call.name()?);
        let class = match self.inference().type_of(file, call.target()?) {
            Type::Workspace(class) => class,
            Type::Other if name::eq(&name, "Parse") => {
                return Some(self.inference().type_of(file, call.arguments().next().filter(|&it| it != value)?));
            }
            other => return Some(other),
        };
        let (graph, is_flag_test) =
            (self.graph, name::eq(&name, "HasFlag") || name::eq(&name, "Add") || name::eq(&name, "Contains"));
        let method = if name::eq(&name, "new") { &graph.definition(class).spelling } else { &*name };
        let declared = self.inference().with_member(class, method, |it, file, member| {
            let mut parameters = member.body()?.parameters();
            (parameters.clone().count() == count)
                .then(|| parameters.nth(position)?.type_name())
                .map(|name| name.map_or(Type::Unknown, |name| it.named(file, name)))
        });
        declared.or(is_flag_test.then_some(Type::Workspace(class)))
    }

    fn argument_of_command(&mut self, file: File, command: Command<'_>, element: Node<'_>) -> Option<Type> {
        let (db, graph, name) =
            (self.db, self.graph, knowledge::command_name(command).filter(|_| command.callee() != Some(element))?);
        let frame = graph.frame_id(graph.id(file)?, scope_tree(db, file).frame_at(element.start()));
        if types::is_resource_table(element) {
            return types::find(graph, graph.id(file)?, &name).first().map(|&it| Type::Workspace(it));
        }
        let Some(&target) = callees(graph, frame, Name::new(&name)).first() else {
            return match pwsh_catalog::resolve_command(&name).map(|it| it.name()) {
                Some("New-Object") if element.kind() == NodeKind::Hashtable => {
                    Some(self.inference().type_of(file, command.node()))
                }
                Some("Where-Object" | "New-Object") => Some(Type::Unknown),
                None if name::starts_with(&name, "Should") => Some(self.inference().type_of(file, command.input()?)),
                _ => None,
            };
        };
        let (elements, index) = shapes(command, element);
        let id = declaration(
            db,
            graph,
            target,
            Name::new(&graph.frame(target)?.signature.receiver(&elements, index)?.name),
        )?;
        let tree = self.trees.get(id.file);
        Some(self.inference().type_of(id.file, tree.node_at(id.get(db).range.start())))
    }
}
