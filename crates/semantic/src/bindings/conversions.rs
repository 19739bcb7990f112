//! The class or enum to which a word or a table is converted.

use pwsh_db::File;
use pwsh_syntax::ast::{
    Access, Assignment, Attribute, Binary, Command, Convert, Member, Parameter, StringLiteral, Switch, Variable, View,
};
use pwsh_syntax::{Node, NodeKind, name};

use super::arguments::callees;
use super::functions::place_of;
use super::inference::Type;
use super::parameters::declaration;
use super::variables::bindings;
use super::{Search, types};
use crate::name::Name;
use crate::scopes::scope_tree;
use crate::scopes::usage::{Usage, carrier, shapes, usage};

/// So many of a variable's uses are looked at.
const MAX_USES: usize = 64;

/// The value in `$value.ToString()`, `[string]$value` and `"$value"`, whose text is an enum member's name.
fn before_text(text: Node<'_>) -> Node<'_> {
    let text = text.without_parens();
    let is_text = match text.kind() {
        NodeKind::Invoke => Access::cast(text).and_then(Access::name).is_some_and(|it| name::eq(&it, "ToString")),
        NodeKind::ExpandableString => text.first_child().is_some_and(|it| it.text().len() + 2 == text.text().len()),
        _ => false,
    };
    let cast = Convert::cast(text).filter(|it| it.type_name().is_some_and(|it| it.is("string")));
    cast.and_then(Convert::operand).or(text.first_child().filter(|_| is_text)).unwrap_or(text)
}

impl Search<'_> {
    /// The class that a table or object may become later: through its variable, or in a constructor that copies its keys.
    pub(super) fn later_class(&mut self, file: File, table: Node<'_>) -> Option<Type> {
        let holder = Variable::cast(table).or(match usage(table) {
            Usage::Assigned(variable) => Some(variable),
            _ => None,
        });
        let Some(id) = holder.and_then(|it| self.use_of(file, it)) else { return self.filled_from(file, table) };
        let all = bindings(self.db, id);
        all.same_as(id).take(MAX_USES).filter(|it| it.0.file == file).find_map(|(read, _)| {
            let read = table.tree().node_at(read.get(self.db).range.start());
            let converted = self.expected_type(file, read).filter(|it| matches!(it, Type::Workspace(_)));
            converted
                .filter(|_| read.parent().is_some_and(|it| it.kind() != NodeKind::Binary))
                .or_else(|| self.filled_from(file, read))
        })
    }

    /// `[Class]::new($table)`, where the class has `$this.$key`.
    fn filled_from(&mut self, file: File, table: Node<'_>) -> Option<Type> {
        let call = Access::cast(carrier(table).parent().filter(|it| it.kind() == NodeKind::Arguments)?.parent()?)?;
        let Type::Workspace(class) = self.inference().type_of(file, call.target()?) else { return None };
        let place = place_of(self.db, self.graph, class);
        let definition = self.trees.get(place.file).node_at(place.range.start()).parent()?.text().to_ascii_lowercase();
        ["$this.$", "$this.(", "$this.\""].iter().any(|it| definition.contains(it)).then_some(Type::Workspace(class))
    }

    /// The type to which a value is converted where it stands. `None` where it is not converted.
    pub(super) fn expected_type(&mut self, file: File, value: Node<'_>) -> Option<Type> {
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
            NodeKind::SwitchClause => {
                Some(self.inference().type_of(file, before_text(Switch::cast(parent.parent()?)?.subject()?)))
            }
            NodeKind::Binary => {
                let is_text = Binary::cast(parent)?.operator().is_some_and(|it| {
                    it.is("+") || it.is("-f") || it.is("-join") || it.is("-replace") || it.is("-split")
                });
                Some(
                    self.inference().type_of(file, before_text(parent.children().find(|&it| it != value && !is_text)?)),
                )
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
            Type::Other | Type::Unknown if ["Parse", "TryParse", "IsDefined"].iter().any(|it| name::eq(&name, it)) => {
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
            (self.db, self.graph, pwsh_commands::command_name(command).filter(|_| command.callee() != Some(element))?);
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
