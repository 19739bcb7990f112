//! One parameter of a function, a script or a built-in command.

use pwsh_syntax::ast::{self, StringLiteral, View};
use pwsh_syntax::{Node, NodeKind, name};

use crate::doc::{Block, Doc, excerpt};
use crate::help::{self, Help};

#[derive(Clone, Default)]
pub(crate) struct Parameter {
    pub(crate) name: String,
    pub(crate) type_name: String,
    pub(crate) aliases: Vec<String>,
    /// Those of its `ValidateSet`, or for a built-in command of its enum.
    pub(crate) values: Vec<String>,
    pub(crate) default: Option<String>,
    pub(crate) help: Option<String>,
    pub(crate) position: Option<u32>,
    pub(crate) is_switch: bool,
    pub(crate) is_mandatory: bool,
    pub(crate) is_common: bool,
    /// The parameter sets that it names, each with whether it is mandatory there. `None` stands for all.
    pub(crate) sets: Vec<(Option<String>, bool)>,
}

pub(crate) fn common_parameters() -> impl Iterator<Item = Parameter> {
    pwsh_catalog::common_parameters().iter().map(|it| Parameter { is_common: true, ..Parameter::built_in(it) })
}

impl Parameter {
    pub(crate) fn built_in(parameter: &pwsh_catalog::Parameter) -> Parameter {
        Parameter {
            name: parameter.name().to_owned(),
            type_name: parameter.type_name().to_owned(),
            aliases: parameter.aliases().map(str::to_owned).collect(),
            values: parameter.values().map(str::to_owned).collect(),
            position: parameter.positions().min(),
            is_switch: parameter.is_switch(),
            is_mandatory: parameter.is_mandatory(),
            ..Parameter::default()
        }
    }

    pub(crate) fn declared(parameter: ast::Parameter<'_>, help: &Help) -> Option<Parameter> {
        let name = parameter.variable()?.name().into_owned();
        let attributes = |name: &'static str| parameter.attributes().filter(move |it| it.is(name));
        let arguments = |name| attributes(name).flat_map(|it| it.positional()).filter_map(constant);
        let option = |key| attributes("Parameter").find_map(|it| constant(it.value(key)?));
        Some(Parameter {
            type_name: parameter.type_name().map_or("object", |it| it.text()).to_owned(),
            aliases: arguments("Alias").collect(),
            values: arguments("ValidateSet").chain(arguments("ArgumentCompletions")).collect(),
            default: parameter.default().map(|it| excerpt(it.text())),
            help: help
                .parameter(&name)
                .or_else(|| help::comment_above(parameter.node()))
                .or_else(|| option("HelpMessage")),
            position: option("Position").and_then(|it| it.parse().ok()),
            is_switch: parameter.is_switch(),
            is_mandatory: parameter.has_option("Mandatory"),
            is_common: false,
            sets: attributes("Parameter")
                .map(|it| (it.value("ParameterSetName").and_then(constant), it.is_on("Mandatory")))
                .collect(),
            name,
        })
    }

    /// `None` if it is not in the set.
    pub(crate) fn syntax(&self, set: Option<&str>) -> Option<String> {
        let mut fitting = self.sets.iter().filter(|it| it.0.as_deref().zip(set).is_none_or(|(a, b)| name::eq(a, b)));
        let is_mandatory = if self.sets.is_empty() { false } else { fitting.next()?.1 };
        let (name, type_name) = (&self.name, &self.type_name);
        let text = match self.position {
            _ if self.is_switch => format!("-{name}"),
            Some(_) => format!("[-{name}] <{type_name}>"),
            None => format!("-{name} <{type_name}>"),
        };
        Some(if is_mandatory { text } else { format!("[{text}]") })
    }

    /// With `-` or `$` before its name.
    pub(crate) fn doc(&self, sigil: char) -> Doc {
        let default = self.default.as_ref().map(|it| format!(" = {it}")).unwrap_or_default();
        let list =
            |title: &str, items: &[String]| (!items.is_empty()).then(|| format!("{title}: {}.", items.join(", ")));
        let facts = [
            self.is_mandatory.then(|| "Mandatory.".to_owned()),
            list("Aliases", &self.aliases),
            list("Values", &self.values),
        ];
        let facts = Some(facts.into_iter().flatten().collect::<Vec<_>>().join(" ")).filter(|it| !it.is_empty());
        let code = Block::Code(format!("[{}] {sigil}{}{default}", self.type_name, self.name));
        [code].into_iter().chain(self.help.clone().into_iter().chain(facts).map(Block::Text)).collect()
    }
}

pub(crate) fn constant(node: Node<'_>) -> Option<String> {
    match node.kind() {
        NodeKind::Number => Some(node.text().to_owned()),
        _ => Some(StringLiteral::cast(node)?.value()?.into_owned()),
    }
}
