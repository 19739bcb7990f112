use pwsh_syntax::{Node, NodeKind};

use crate::context::Context;
use crate::finding::Findings;
use crate::rule::{Runs, rule};

rule! {
    /// A default value for a parameter that is mandatory in every parameter set.
    ///
    /// PowerShell asks for the value instead, so the default is never used.
    "PSAvoidDefaultValueForMandatoryParameter", Warning, runs: Runs::Always
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    for (parameter, name) in cx.parameters().filter(|(parameter, _)| parameter.default().is_some()) {
        let mut sets = parameter.attributes().filter(|it| it.is("Parameter")).peekable();
        if let Some(variable) = parameter.variable()
            && sets.peek().is_some()
            && sets.all(|it| it.is_on("Mandatory") && it.value("Mandatory").is_none_or(is_literal))
        {
            found.add(*variable, format!("`${name}` is mandatory, so its default value is never used")).id(name);
        }
    }
}

fn is_literal(value: Node<'_>) -> bool {
    matches!(value.kind(), NodeKind::Number | NodeKind::String) || value.text().eq_ignore_ascii_case("$true")
}
