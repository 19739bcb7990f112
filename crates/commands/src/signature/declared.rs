//! The signature that a function, a script or a script block declares.

use pwsh_syntax::ast::{self, Attribute, Convert, Function, ScriptBody, StringLiteral, View};
use pwsh_syntax::{Node, NodeKind, name};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Membership, Parameter, SetId, Signature, Validation};

/// Most parameters of a workspace have one of these, and need no copy of it.
const USUAL_TYPES: [&str; 12] = [
    "string",
    "switch",
    "string[]",
    "int",
    "bool",
    "object",
    "object[]",
    "PSCredential",
    "String",
    "Switch",
    "String[]",
    "System.String",
];

#[derive(Default)]
struct Sets {
    names: Vec<Box<str>>,
    by_folded_name: FxHashMap<String, SetId>,
}

impl Sets {
    /// `None` for the name that stands for all sets.
    fn named_by(&mut self, value: Node<'_>) -> Option<SetId> {
        let name = constant(value).filter(|it| !it.is_empty() && !name::eq(it, "__AllParameterSets"))?;
        Some(*self.by_folded_name.entry(name::fold(&name).into_owned()).or_insert_with(|| {
            self.names.push(name);
            self.names.len() as SetId - 1
        }))
    }
}

impl Signature {
    pub fn declared(body: ScriptBody<'_>) -> Self {
        let mut sets = Sets::default();
        let binding = body.attributes().find(|it| it.is("CmdletBinding"));
        let default_set = binding.and_then(|it| sets.named_by(it.value("DefaultParameterSetName")?));
        let mut parameters: Vec<_> = body.parameters().filter_map(|it| parameter(it, &mut sets)).collect();
        let memberships = || parameters.iter().flat_map(|it| &it.memberships);
        let is_advanced = binding.is_some() || memberships().next().is_some();
        let is_on = |option| binding.is_some_and(|it| it.is_on(option));
        // Parameters count from the left unless one names a position or a set.
        if (is_on("PositionalBinding") || binding.and_then(|it| it.value("PositionalBinding")).is_none())
            && memberships().all(|it| it.position.is_none() && it.set.is_none())
        {
            for (position, parameter) in (0..).zip(parameters.iter_mut().filter(|it| !it.is_switch)) {
                let declared = parameter.memberships.first().copied().unwrap_or_default();
                parameter.memberships = [Membership { position: Some(position), ..declared }].into();
            }
        }
        let keyword = body.parent().and_then(Function::cast).and_then(Function::keyword);
        Self {
            default_set,
            is_advanced,
            has_unlisted: body.named_blocks().any(|(keyword, _)| keyword.is("dynamicparam"))
                || keyword.is_some_and(|it| it.is("workflow") || it.is("configuration")),
            supports_should_process: is_on("SupportsShouldProcess"),
            supports_paging: is_on("SupportsPaging"),
            supports_transactions: is_on("SupportsTransactions"),
            ..Self::new(parameters, sets.names)
        }
    }
}

impl Parameter {
    /// One parameter on its own: the numbers of its sets mean nothing, and it has only a position that it names.
    pub fn declared(declaration: ast::Parameter<'_>) -> Option<Self> {
        parameter(declaration, &mut Sets::default())
    }
}

fn parameter(declaration: ast::Parameter<'_>, sets: &mut Sets) -> Option<Parameter> {
    let (mut aliases, mut validations, mut memberships) = (Vec::new(), Vec::new(), SmallVec::new());
    for attribute in declaration.attributes() {
        if attribute.is("Parameter") {
            memberships.push(membership(attribute, sets));
        } else if attribute.is("Alias") {
            aliases.extend(attribute.strings().map(Box::from));
        } else {
            validations.extend(validation(attribute));
        }
    }
    let written = declaration.type_name().map_or("", |it| it.text());
    Some(Parameter {
        name: declaration.variable()?.name().into(),
        type_name: USUAL_TYPES
            .iter()
            .find(|it| **it == written)
            .map_or_else(|| written.to_owned().into(), |&it| it.into()),
        aliases: aliases.into(),
        validation: validations.into(),
        memberships,
        is_switch: declaration.is_switch(),
        ..Parameter::default()
    })
}

fn membership(attribute: Attribute<'_>, sets: &mut Sets) -> Membership {
    let mut membership = Membership::default();
    for (option, value) in attribute.named() {
        let is = |name: &str| option.text().eq_ignore_ascii_case(name);
        let is_on = || !value.is_some_and(|it| it.text().eq_ignore_ascii_case("$false") || it.text() == "0");
        if is("Mandatory") {
            membership.is_mandatory = is_on();
        } else if is("Position") {
            membership.position = value.and_then(|it| constant(Convert::strip(it))?.parse().ok());
        } else if is("ParameterSetName") {
            membership.set = value.and_then(|it| sets.named_by(it));
        } else if is("ValueFromPipeline") {
            membership.takes_input = is_on();
        } else if is("ValueFromPipelineByPropertyName") {
            membership.takes_property = is_on();
        } else if is("ValueFromRemainingArguments") {
            membership.takes_remaining = is_on();
        }
    }
    membership
}

fn validation(attribute: Attribute<'_>) -> Option<Validation> {
    attribute.type_name().filter(|it| name::starts_with(it.short_name(), "Validate"))?;
    let argument = |place| attribute.positional().nth(place).and_then(constant);
    let bounds = |make: fn(_, _) -> Validation| Some(make(argument(0)?, argument(1)?));
    let known = match () {
        () if attribute.is("ValidateSet") => {
            attribute.positional().map(constant).collect::<Option<_>>().map(Validation::Set)
        }
        () if attribute.is("ValidateRange") => bounds(Validation::Range),
        () if attribute.is("ValidateLength") => bounds(Validation::Length),
        () if attribute.is("ValidateCount") => bounds(Validation::Count),
        () if attribute.is("ValidatePattern") => argument(0).map(Validation::Pattern),
        () if attribute.is("ValidateNotNull") => Some(Validation::NotNull),
        () if attribute.is("ValidateNotNullOrEmpty") => Some(Validation::NotNullOrEmpty),
        () => None,
    };
    Some(known.unwrap_or(Validation::Other))
}

fn constant(node: Node<'_>) -> Option<Box<str>> {
    match node.kind() {
        NodeKind::Number => Some(node.text().into()),
        NodeKind::Variable if node.text().eq_ignore_ascii_case("$null") => Some("".into()),
        _ => Some(StringLiteral::cast(node)?.value()?.into()),
    }
}
