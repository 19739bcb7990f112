//! What PowerShell makes of a class with a `Cmdlet` attribute.

use std::rc::Rc;

use pwsh_commands::{Membership, Parameter, SetId, Signature, Validation};
use pwsh_syntax::name;
use rustc_hash::FxHashSet;

use super::attributes::{Arguments, Attribute};
use super::tables::{FIELD, INTERFACE_IMPL, METHOD_SEMANTICS, Metadata, PROPERTY_MAP, Row, TYPE_DEF};
use super::types::{Class, Type, without_assemblies};
use super::{Damage, Neighbours};
use crate::{Definition, ParameterNotes};

const MAX_BASES: usize = 32;
/// PowerShell allows no more.
const MAX_SETS: usize = 32;
/// The classes at which the search for parameters ends.
const ROOTS: [&str; 2] = ["System.Management.Automation.PSCmdlet", "System.Management.Automation.Cmdlet"];

// Flags of a type, and of a field or method (II.23.1).
const ACCESS: u32 = 0x7;
const PUBLIC_TYPES: [u32; 2] = [1, 2];
const ABSTRACT: u32 = 0x80;
const PUBLIC: u32 = 0x6;
const STATIC: u32 = 0x10;
const LITERAL: u32 = 0x40;

pub(super) fn all(metadata: &Rc<Metadata>, neighbours: Option<&Neighbours<'_>>) -> Result<Vec<Definition>, Damage> {
    let is_usable = |it: u32| PUBLIC_TYPES.contains(&(it & ACCESS)) && it & ABSTRACT == 0;
    let classes = metadata.rows(TYPE_DEF).filter(|it| metadata.number(*it, 0).is_some_and(is_usable));
    let found = classes.filter_map(|row| cmdlet(&Class { metadata: metadata.clone(), row }, neighbours)).collect();
    if metadata.is_exhausted() { Err("its metadata refers to itself without end") } else { Ok(found) }
}

fn arguments_of<'c>(class: &'c Class, attribute: &'static str) -> impl Iterator<Item = Arguments<'c>> {
    let found =
        class.metadata.attributes(class.row).filter(move |it| it.name == attribute && it.of_powershell().is_some());
    found.filter_map(|it| it.arguments())
}

fn cmdlet(class: &Class, neighbours: Option<&Neighbours<'_>>) -> Option<Definition> {
    let declaration = arguments_of(class, "Cmdlet").next()?;
    let texts = |attribute| arguments_of(class, attribute).flat_map(|it| it.texts().collect::<Vec<_>>());
    let [verb, noun] = &declaration.texts().collect::<Vec<_>>()[..] else { return None };
    let named =
        Definition { name: format!("{verb}-{noun}").into(), aliases: texts("Alias").collect(), ..Default::default() };
    let Some(neighbours) = neighbours else { return Some(named) };

    let mut found = Parameters::default();
    let default_set = found.set(declaration.text("DefaultParameterSetName"));
    let is_whole = found.add_with_bases(class.clone(), neighbours).is_some();
    let mut signature = Signature::new(found.parameters, found.sets);
    signature.default_set = default_set;
    signature.is_advanced = true;
    signature.has_unlisted = !is_whole || found.has_unlisted;
    signature.supports_should_process = declaration.is_on("SupportsShouldProcess");
    signature.supports_paging = declaration.is_on("SupportsPaging");
    signature.supports_transactions = declaration.is_on("SupportsTransactions");
    Some(Definition {
        signature,
        output_types: texts("OutputType").map(|it| without_assemblies(&it).into()).collect(),
        help_uri: declaration.text("HelpUri").map(Box::from),
        notes: found.notes,
        ..named
    })
}

#[derive(Default)]
struct Parameters {
    parameters: Vec<Parameter>,
    notes: Vec<ParameterNotes>,
    sets: Vec<Box<str>>,
    /// The folded names so far. A member hides that of a base class.
    taken: FxHashSet<String>,
    has_unlisted: bool,
}

impl Parameters {
    /// `None` stands for all sets.
    fn set(&mut self, name: Option<&str>) -> Option<SetId> {
        let name = name.filter(|it| !it.is_empty() && *it != "__AllParameterSets")?;
        let place = self.sets.iter().position(|it| name::eq(it, name)).or_else(|| {
            let place = Some(self.sets.len()).filter(|it| *it < MAX_SETS)?;
            self.sets.push(name.into());
            Some(place)
        });
        place.map(|it| it as SetId)
    }

    /// `None` if a base class cannot be read.
    fn add_with_bases(&mut self, mut class: Class, neighbours: &Neighbours<'_>) -> Option<()> {
        for _ in 0..MAX_BASES {
            let metadata = &*class.metadata;
            let mut interfaces = metadata.naming(INTERFACE_IMPL, 0, class.row).filter_map(|it| metadata.target(it, 1));
            self.has_unlisted |= interfaces.any(|it| metadata.text(it, 1) == Some("IDynamicParameters"));
            drop(interfaces);
            for member in public_members(metadata, class.row) {
                self.has_unlisted |= self.add(&class, member, neighbours).is_none();
            }
            let base = class.base().filter(|_| !metadata.is_exhausted())?;
            if ROOTS.contains(&&*metadata.type_name(base)?) {
                return Some(());
            }
            class = class.resolve(base, neighbours)?;
        }
        None
    }

    /// `None` if the member cannot be read.
    fn add(&mut self, class: &Class, member: Row, neighbours: &Neighbours<'_>) -> Option<()> {
        let (metadata, name) = (&*class.metadata, class.metadata.text(member, 1)?);
        let attributes: Vec<_> = metadata.attributes(member).collect();
        let is_parameter = attributes.iter().any(|it| it.of_powershell() == Some("Parameter"));
        if !self.taken.insert(name::fold(name).into_owned()) || !is_parameter {
            return Some(());
        }
        let mut blob = metadata.blob(member, 2)?;
        // Its kind, and for a property the number of its indexes.
        blob.take(if member.0 == FIELD { 1 } else { 2 })?;
        let kind = Type::read(&mut blob)?;
        let type_name = kind.name(metadata)?;
        let mut parameter = Parameter { name: name.into(), is_switch: type_name == "switch", ..Parameter::default() };
        let (mut notes, mut aliases, mut validations) = (ParameterNotes::default(), Vec::new(), Vec::new());
        for attribute in &attributes {
            match attribute.of_powershell() {
                Some("Parameter") => {
                    let arguments = attribute.arguments()?;
                    parameter.memberships.push(self.membership(&arguments));
                    notes.help_message = notes.help_message.or(arguments.text("HelpMessage").map(Box::from));
                }
                Some("Alias") => aliases.extend(attribute.arguments()?.texts()),
                // The second is Az's.
                _ if matches!(attribute.name, "ArgumentCompletions" | "PSArgumentCompleter") => {
                    attribute.arguments().into_iter().for_each(|it| notes.offered.extend(it.texts()));
                }
                Some(name) if name.starts_with("Validate") => {
                    validations.push(validation(attribute).unwrap_or(Validation::Other))
                }
                _ => {}
            }
        }
        let value_type =
            kind.value_type().filter(|_| !parameter.is_switch).and_then(|it| class.resolve(it, neighbours));
        validations.extend(value_type.as_ref().and_then(enum_members).map(Validation::Set));
        self.parameters.push(Parameter {
            type_name: type_name.into(),
            aliases: aliases.into(),
            validation: validations.into(),
            ..parameter
        });
        if notes.help_message.is_some() || !notes.offered.is_empty() {
            self.notes.push(ParameterNotes { name: name.into(), ..notes });
        }
        Some(())
    }

    fn membership(&mut self, arguments: &Arguments<'_>) -> Membership {
        Membership {
            set: self.set(arguments.text("ParameterSetName")),
            position: arguments.integer("Position").and_then(|it| it.try_into().ok()),
            is_mandatory: arguments.is_on("Mandatory"),
            takes_input: arguments.is_on("ValueFromPipeline"),
            takes_property: arguments.is_on("ValueFromPipelineByPropertyName"),
            takes_remaining: arguments.is_on("ValueFromRemainingArguments"),
        }
    }
}

/// The properties and fields of its instances.
fn public_members(metadata: &Metadata, class: Row) -> impl Iterator<Item = Row> {
    let is_public = |row, column| metadata.number(row, column).is_some_and(|it| it & (ACCESS | STATIC) == PUBLIC);
    let has_public_accessor = move |property: &Row| {
        metadata
            .naming(METHOD_SEMANTICS, 2, *property)
            .filter_map(|it| metadata.target(it, 1))
            .any(|it| is_public(it, 2))
    };
    let index = || metadata.rows(PROPERTY_MAP).filter_map(|it| Some((metadata.number(it, 0)?, it.1))).collect();
    let map = metadata.property_maps.get_or_init(index).get(&class.1);
    let properties = map.into_iter().flat_map(|it| metadata.list(Row(PROPERTY_MAP, *it), 1));
    properties.filter(has_public_accessor).chain(metadata.list(class, 4).filter(move |it| is_public(*it, 0)))
}

fn enum_members(class: &Class) -> Option<Box<[Box<str>]>> {
    let metadata = &class.metadata;
    metadata.type_name(class.base()?).filter(|it| it == "System.Enum")?;
    let constants =
        metadata.list(class.row, 4).filter(|it| metadata.number(*it, 0).is_some_and(|it| it & LITERAL != 0));
    constants.map(|it| metadata.text(it, 1).map(Box::from)).collect()
}

fn validation(attribute: &Attribute<'_>) -> Option<Validation> {
    let arguments = attribute.arguments()?;
    let mut texts = arguments.texts();
    Some(match attribute.name {
        "ValidateSet" if !attribute.takes_a_type() => Validation::Set(texts.collect()),
        "ValidateRange" => Validation::Range(texts.next()?, texts.next()?),
        "ValidateLength" => Validation::Length(texts.next()?, texts.next()?),
        "ValidateCount" => Validation::Count(texts.next()?, texts.next()?),
        "ValidatePattern" => Validation::Pattern(texts.next()?),
        "ValidateNotNull" => Validation::NotNull,
        "ValidateNotNullOrEmpty" => Validation::NotNullOrEmpty,
        _ => return None,
    })
}
