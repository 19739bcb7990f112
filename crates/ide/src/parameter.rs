//! What an editor shows of a parameter.

use pwsh_commands::Parameter;
use pwsh_syntax::ast::{self, StringLiteral, View};
use pwsh_syntax::{Node, NodeKind};

use crate::doc::{Block, Doc, excerpt};
use crate::help::{self, Help};

/// What a declaration tells its reader, and does not change how a call binds.
#[derive(Default)]
pub(crate) struct Notes {
    default: Option<String>,
    pub(crate) help: Option<String>,
    /// The constants of its `ValidateSet` and its `ArgumentCompletions`.
    offered: Vec<String>,
}

impl Notes {
    pub(crate) const NONE: &Notes = &Notes { default: None, help: None, offered: Vec::new() };

    pub(crate) fn of(parameter: ast::Parameter<'_>, help: &Help) -> Notes {
        let attributes = |name: &'static str| parameter.attributes().filter(move |it| it.is(name));
        let lists = attributes("ValidateSet").chain(attributes("ArgumentCompletions"));
        Notes {
            default: parameter.default().map(|it| excerpt(it.text())),
            help: (parameter.variable().and_then(|it| help.parameter(&it.name())))
                .or_else(|| help::comment_above(parameter.node()))
                .or_else(|| attributes("Parameter").find_map(|it| constant(it.value("HelpMessage")?))),
            offered: lists.flat_map(|it| it.positional()).filter_map(constant).collect(),
        }
    }

    pub(crate) fn of_cmdlet(notes: &pwsh_modules::ParameterNotes) -> Notes {
        let offered = notes.offered.iter().map(|it| it.to_string()).collect();
        Notes { default: None, help: notes.help_message.as_deref().map(str::to_owned), offered }
    }

    pub(crate) fn values(&self, parameter: &Parameter) -> Vec<String> {
        if self.offered.is_empty() {
            parameter.values().iter().map(|it| it.to_string()).collect()
        } else {
            self.offered.clone()
        }
    }

    /// With `-` or `$` before its name.
    pub(crate) fn doc(&self, parameter: &Parameter, sigil: char) -> Doc {
        let default = self.default.as_ref().map(|it| format!(" = {it}")).unwrap_or_default();
        let list = |title: &str, items: String| (!items.is_empty()).then(|| format!("{title}: {items}."));
        let facts = [
            parameter.is_mandatory().then(|| "Mandatory.".to_owned()),
            list("Aliases", parameter.aliases.join(", ")),
            list("Values", self.values(parameter).join(", ")),
        ];
        let facts = Some(facts.into_iter().flatten().collect::<Vec<_>>().join(" ")).filter(|it| !it.is_empty());
        let code = Block::Code(format!("[{}] {sigil}{}{default}", type_name(parameter), parameter.name));
        [code].into_iter().chain(self.help.clone().into_iter().chain(facts).map(Block::Text)).collect()
    }
}

pub(crate) fn type_name(parameter: &Parameter) -> &str {
    if parameter.type_name.is_empty() { "object" } else { &parameter.type_name }
}

pub(crate) fn constant(node: Node<'_>) -> Option<String> {
    match node.kind() {
        NodeKind::Number => Some(node.text().to_owned()),
        _ => Some(StringLiteral::cast(node)?.value()?.into_owned()),
    }
}
