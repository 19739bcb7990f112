//! Tables and objects whose keys or properties the script spells.

use std::rc::Rc;

use pwsh_commands::{Binding, Signature, bind};
use pwsh_syntax::ast::{Access, Assignment, Command, Convert, Hashtable, Index, StringLiteral, View};
use pwsh_syntax::{Node, NodeKind, name};

use super::members::Wanted;
use super::value::FieldValue;
use super::{Field, Ground, Inference, Inferred, Record, Source, Type};
use crate::scopes::values::is_named;

fn constant(node: Node<'_>) -> Option<Box<str>> {
    Some(StringLiteral::cast(node)?.value()?.into())
}

fn written(source: Source<'_>, name: Box<str>, value: Option<Node<'_>>) -> Field {
    Field {
        name,
        value: value.map_or(FieldValue::Known(Inferred::UNKNOWN), |it| FieldValue::Written(source.file, it.index())),
    }
}

fn entries<'t>(source: Source<'t>, table: Hashtable<'t>) -> impl Iterator<Item = Field> {
    table.entries().filter_map(move |(key, value)| Some(written(source, constant(key)?, value)))
}

fn object(fields: Vec<Field>) -> Inferred {
    Inferred::of(Type::Record(Rc::new(Record { table: None, fields })))
}

/// Each key with the name of its type.
pub(super) fn table_of_keys<'k>(keys: impl Iterator<Item = (&'k str, &'k str)>) -> Inferred {
    let fields = keys.map(|(key, of)| Field { name: key.into(), value: FieldValue::Known(Inferred::built_in(of)) });
    Inferred::of(Type::Record(Rc::new(Record {
        table: pwsh_catalog::find_type("hashtable", 0),
        fields: fields.collect(),
    })))
}

/// The values of `a, b` and `@(a, b)`, or else the one value.
fn listed(value: Node<'_>) -> Vec<Node<'_>> {
    let mut value = value.without_parens();
    if value.kind() == NodeKind::Array && value.children().count() == 1 {
        value = value.first_child().unwrap_or(value);
    }
    if matches!(value.kind(), NodeKind::ArrayLiteral | NodeKind::Array) {
        value.children().collect()
    } else {
        vec![value]
    }
}

/// The members that an `Add-Member` adds.
pub(super) fn added_members(source: Source<'_>, command: Command<'_>) -> Vec<Field> {
    let Some(built_in) = pwsh_catalog::command("Add-Member") else { return Vec::new() };
    let binding = bind(command, Signature::built_in(built_in));
    let name = binding.value("Name").or(binding.value("NotePropertyName")).and_then(constant);
    let value =
        binding.value("Value").or(binding.value("NotePropertyValue")).filter(|it| it.kind() != NodeKind::ScriptBlock);
    let table =
        binding.value("NotePropertyMembers").map(Node::without_parens).map(Convert::strip).and_then(Hashtable::cast);
    let several = table
        .into_iter()
        .flat_map(|table| table.entries().filter_map(|(key, value)| Some(written(source, constant(key)?, value))));
    name.map(|it| written(source, it, value)).into_iter().chain(several).collect()
}

/// What a use of a variable adds to its value: `$t.Key = 1`, `$t['Key'] = 1`, `$t.Add('Key', 1)` or `Add-Member`.
pub(super) fn added_by(source: Source<'_>, variable: Node<'_>) -> Option<Vec<Field>> {
    let parent = variable.parent()?;
    let assigned = || Assignment::cast(parent.parent()?).filter(|it| it.target() == Some(parent))?.value();
    let (key, value) = match parent.kind() {
        NodeKind::Member => (Access::cast(parent)?.name_node()?, assigned()?),
        NodeKind::Index => (Index::cast(parent)?.key()?, assigned()?),
        NodeKind::Invoke => {
            let call = Access::cast(parent).filter(|it| it.name().is_some_and(|it| name::eq(&it, "Add")))?;
            (call.arguments().next()?, call.arguments().nth(1)?)
        }
        NodeKind::Pipeline | NodeKind::Command => {
            let command = Command::cast(parent).or_else(|| Command::cast(variable.next_sibling()?))?;
            let is_its_object = command.input() == Some(variable)
                || variable.previous_sibling().is_some_and(|it| name::starts_with(it.text(), "-In"));
            return (is_its_object && is_named(command, "Add-Member")).then(|| added_members(source, command));
        }
        _ => return None,
    };
    Some(vec![written(source, constant(key)?, Some(value))]).filter(|_| key != variable)
}

impl Inferred {
    pub(super) fn with_fields(mut self, added: Vec<Field>, is_new_object: bool) -> Self {
        let is_open = is_new_object || !self.is_certain();
        let own = self.types.iter_mut().find_map(|it| if let Type::Record(record) = it { Some(record) } else { None });
        match own {
            _ if added.is_empty() => {}
            Some(record) => {
                *record = Rc::new(Record { table: record.table, fields: [&record.fields[..], &added].concat() })
            }
            None if is_open => return self.or(object(added)),
            None => {}
        }
        self
    }
}

impl Inference<'_, '_> {
    /// `kind` is the table's type, or `None` for an object.
    pub(super) fn table(&self, source: Source<'_>, table: Hashtable<'_>, kind: Option<&str>) -> Inferred {
        let record = Record {
            table: kind.and_then(|it| pwsh_catalog::find_type(it, 0)),
            fields: entries(source, table).collect(),
        };
        Inferred::of(Type::Record(Rc::new(record)))
    }

    /// The object that is made of a table.
    pub(super) fn as_object(given: Inferred) -> Inferred {
        let convert = |it: &Type| match it {
            Type::Record(record) => object(record.fields.clone()),
            _ if it.is("Collections.Hashtable") => object(Vec::new()),
            _ => Inferred::of(it.clone()),
        };
        given.types.iter().map(convert).collect::<Inferred>().at_best(given.ground.max(Ground::Derived))
    }

    /// Any code may assign it anew, so the answer is a guess.
    pub(super) fn field(&mut self, record: &Record, wanted: &str) -> Option<Inferred> {
        let values = record.fields.iter().filter(|it| name::eq(&it.name, wanted)).map(|field| match &field.value {
            &FieldValue::Written(file, index) => self.infer_in(file, |this, source| {
                let value = source.tree.node(index);
                this.once(source, value, |this| this.infer(source, value))
            }),
            FieldValue::Selected(from) => self.member(from, Wanted { name: wanted, arguments: None, is_static: false }),
            FieldValue::Known(known) => known.clone(),
        });
        Some(values.reduce(Inferred::or)?.at_best(Ground::Guess))
    }

    /// What `Select-Object` makes of its input.
    pub(super) fn selected(&mut self, binding: &Binding<'_, '_>, input: Inferred) -> Inferred {
        if let Some(expanded) = binding.value("ExpandProperty") {
            let Some(name) = constant(expanded) else { return Inferred::UNKNOWN };
            let value = self.member(&input, Wanted { name: &name, arguments: None, is_static: false });
            return self.items(&value);
        }
        let Some(properties) = binding.value("Property") else {
            return input.at_best(if binding.has_splat || binding.has("ExcludeProperty") {
                Ground::Guess
            } else {
                Ground::Derived
            });
        };
        let (input, mut fields, mut has_wildcard) = (Rc::new(input), Vec::new(), false);
        for property in listed(properties) {
            let label = Hashtable::cast(property)
                .and_then(|table| ["Name", "N", "Label", "L"].iter().find_map(|it| table.get(it)));
            match (label.and_then(constant), constant(property)) {
                (Some(name), _) => fields.push(Field { name, value: FieldValue::Known(Inferred::UNKNOWN) }),
                (_, Some(name)) if !name.contains('*') => {
                    fields.push(Field { name, value: FieldValue::Selected(input.clone()) })
                }
                _ => has_wildcard = true,
            }
        }
        object(fields).or(if has_wildcard { (*input).clone().at_best(Ground::Guess) } else { Inferred::NOTHING })
    }

    /// `New-Object psobject -Property $table`
    pub(super) fn new_object(&mut self, source: Source<'_>, properties: Option<Node<'_>>) -> Inferred {
        let given = properties.map_or(Inferred::NOTHING, |it| self.infer(source, it));
        let records =
            given.types.iter().filter_map(|it| if let Type::Record(record) = it { Some(record) } else { None });
        object(records.flat_map(|it| it.fields.clone()).collect())
    }
}
