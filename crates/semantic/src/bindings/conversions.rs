//! The class or enum to which a word or a table is converted.

use pwsh_db::File;
use pwsh_syntax::ast::{
    Access, Assignment, Attribute, Binary, Command, Convert, Member, Parameter, StringLiteral, Switch, Variable, View,
};
use pwsh_syntax::{Node, NodeKind, name};

use super::evidence::Identity;
use super::owners::Owner;
use super::{Search, types};
use crate::limits::USES_OF_AN_OBJECT;
use crate::scopes::usage::{Usage, carrier, usage};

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
    pub(super) fn later_class(&self, file: File, table: Node<'_>) -> Option<Owner> {
        let holder = Variable::cast(table).or(match usage(table) {
            Usage::Assigned(variable) => Some(variable),
            _ => None,
        });
        let Some(id) = holder.and_then(|it| self.use_of(file, it)) else { return self.filled_from(file, table) };
        let uses = self.with_its_value(id);
        let mut reads = uses.iter().take(USES_OF_AN_OBJECT).map(|it| it.id).filter(|it| it.file == file);
        let class = reads.find_map(|read| {
            let read = table.tree().node_at(read.get(self.db).range.start());
            let converted = self.expected_type(file, read).filter(|it| matches!(it, Owner::Workspace(_)));
            converted
                .filter(|_| read.parent().is_some_and(|it| it.kind() != NodeKind::Binary))
                .or_else(|| self.filled_from(file, read))
        });
        class.or((uses.len() > USES_OF_AN_OBJECT).then_some(Owner::Unknown))
    }

    /// Whether a word that is kept in a variable may become a member of this enum where the variable is read.
    pub(super) fn may_be_converted(&self, file: File, word: Node<'_>, identity: &Identity) -> bool {
        let Usage::Assigned(holder) = usage(word) else { return false };
        let uses = self.use_of(file, holder).map(|it| self.with_its_value(it)).unwrap_or_default();
        uses.iter().map(|it| it.id).filter(|it| it.get(self.db).access.reads()).any(|read| {
            let tree = self.tree(read.file);
            let node = tree.node_at(read.get(self.db).range.start());
            match self.expected_type(read.file, node) {
                Some(Owner::Workspace(class)) => identity.has_any(&[class]),
                Some(other) => other == Owner::Unknown,
                None => !self.fate(read.file, node).is_harmless(),
            }
        })
    }

    /// `[Class]::new($table)`, where the class has `$this.$key`.
    fn filled_from(&self, file: File, table: Node<'_>) -> Option<Owner> {
        let call = Access::cast(carrier(table).parent().filter(|it| it.kind() == NodeKind::Arguments)?.parent()?)?;
        let Owner::Workspace(class) = self.owner_of_value(file, call.target()?) else { return None };
        let place = self.place_of(class);
        let definition = self.tree(place.file).node_at(place.range.start()).parent()?.text().to_ascii_lowercase();
        ["$this.$", "$this.(", "$this.\""].iter().any(|it| definition.contains(it)).then_some(Owner::Workspace(class))
    }

    /// The type to which a value is converted where it stands. `None` where it is not converted.
    pub(super) fn expected_type(&self, file: File, value: Node<'_>) -> Option<Owner> {
        let mut value = value;
        while let Some(list) =
            value.parent().filter(|it| matches!(it.kind(), NodeKind::Paren | NodeKind::ArrayLiteral | NodeKind::Array))
        {
            value = list;
        }
        let parent = value.parent()?;
        match parent.kind() {
            // `[Payment][pscustomobject]@{ }`
            NodeKind::Convert => match self.named_owner(file, Convert::cast(parent)?.type_name()?) {
                Owner::Unknown if parent.parent().is_some_and(|it| it.kind() == NodeKind::Convert) => {
                    self.expected_type(file, parent)
                }
                converted => Some(converted),
            },
            NodeKind::Parameter => Some(self.named_owner(file, Parameter::cast(parent)?.type_name()?)),
            NodeKind::Attribute if Attribute::cast(parent)?.is("ValidateSet") => {
                let owner = parent.parent()?;
                let declared = Parameter::cast(owner).and_then(Parameter::type_name);
                Some(self.named_owner(file, declared.or_else(|| Member::cast(owner)?.type_name())?))
            }
            NodeKind::Property => Some(self.named_owner(file, Member::cast(parent)?.type_name()?)),
            NodeKind::Return => Some(self.named_owner(file, parent.ancestors().find_map(Member::cast)?.type_name()?)),
            NodeKind::Assignment => {
                Some(self.owner_of_value(file, Assignment::cast(parent)?.target().filter(|&it| it != value)?))
            }
            NodeKind::SwitchClause => {
                Some(self.owner_of_value(file, before_text(Switch::cast(parent.parent()?)?.subject()?)))
            }
            NodeKind::Binary => {
                let is_text = Binary::cast(parent)?.operator().is_some_and(|it| {
                    it.is("+") || it.is("-f") || it.is("-join") || it.is("-replace") || it.is("-split")
                });
                Some(self.owner_of_value(file, before_text(parent.children().find(|&it| it != value && !is_text)?)))
            }
            NodeKind::Entry => {
                let (key, table) =
                    (StringLiteral::cast(parent.first_child().filter(|&it| it != value)?)?, parent.parent()?);
                match self.expected_type(file, table) {
                    Some(Owner::Workspace(class)) => self.with_member(class, key.content(), |file, member| {
                        Some(self.named_owner(file, member.type_name()?))
                    }),
                    _ => Some(Owner::Unknown),
                }
            }
            NodeKind::Arguments => self.argument_of_method(file, Access::cast(parent.parent()?)?, value),
            NodeKind::Command => self.argument_of_command(file, Command::cast(parent)?, value),
            NodeKind::CommandParameter => self.argument_of_command(file, Command::cast(parent.parent()?)?, parent),
            _ => None,
        }
    }

    fn argument_of_method(&self, file: File, call: Access<'_>, value: Node<'_>) -> Option<Owner> {
        let (position, count, name) =
            (call.arguments().position(|it| it == value)?, call.arguments().count(), call.name()?);
        let class = match self.owner_of_value(file, call.target()?) {
            Owner::Workspace(class) => class,
            Owner::Other | Owner::Base(_) | Owner::Unknown
                if ["Parse", "TryParse", "IsDefined"].iter().any(|it| name::eq(&name, it)) =>
            {
                return Some(self.owner_of_value(file, call.arguments().next().filter(|&it| it != value)?));
            }
            other => return Some(other),
        };
        let (graph, is_flag_test) =
            (self.graph, name::eq(&name, "HasFlag") || name::eq(&name, "Add") || name::eq(&name, "Contains"));
        let method = if name::eq(&name, "new") { &graph.definition(class).spelling } else { &*name };
        let declared = self.with_member(class, method, |file, member| {
            let mut parameters = member.body()?.parameters();
            (parameters.clone().count() == count)
                .then(|| parameters.nth(position)?.type_name())
                .map(|name| name.map_or(Owner::Unknown, |name| self.named_owner(file, name)))
        });
        declared.or(is_flag_test.then_some(Owner::Workspace(class)))
    }

    fn argument_of_command(&self, file: File, command: Command<'_>, element: Node<'_>) -> Option<Owner> {
        let name = pwsh_commands::command_name(command).filter(|_| command.callee() != Some(element))?;
        if types::is_resource_table(element) {
            return self.find_type(self.graph.entry_for(file)?, &name).first().map(|&it| Owner::Workspace(it));
        }
        let Some(&receiver) = self.receivers(file, command, element).first() else {
            return match pwsh_catalog::resolve_command(&name).map(|it| it.name()) {
                Some("New-Object") if element.kind() == NodeKind::Hashtable => {
                    Some(self.owner_of_value(file, command.node()))
                }
                Some("Where-Object" | "New-Object") => Some(Owner::Unknown),
                None if name::starts_with(&name, "Should") => Some(self.owner_of_value(file, command.input()?)),
                _ => None,
            };
        };
        let id = receiver?;
        Some(self.owner_of_value(id.file, self.tree(id.file).node_at(id.get(self.db).range.start())))
    }
}
