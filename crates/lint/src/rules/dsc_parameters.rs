use std::collections::BTreeSet;

use pwsh_syntax::ast::{Parameter, TypeName};
use pwsh_syntax::{TextRange, name};

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::{dsc, functions, types};
use crate::rule::rule;

rule! {
    /// Two functions of a DSC resource whose parameters differ in number, name, type or attributes.
    ///
    /// As in PSScriptAnalyzer, they are compared only in a module that has two of the three functions.
    "PSDSCUseIdenticalParametersForDSC", Error
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    let [(first, first_name), (second, second_name)] = dsc::functions(cx)[..] else { return };
    if first.parameters().count() != second.parameters().count() {
        let place = TextRange::new(first.start(), functions::name_range(first).end());
        found.add(place, format!("`{first_name}` and `{second_name}` must have the same number of parameters"));
    }
    for parameter in second.parameters() {
        let Some(variable) = parameter.variable() else { continue };
        let other = first.parameters().find(|it| it.variable().is_some_and(|it| name::eq(it.text(), variable.text())));
        if other.map(shape) != Some(shape(parameter)) {
            found.add(parameter.range(), format!("`{first_name}` must declare `{}` in the same way", variable.text()));
        }
    }
}

/// Its type, and the names of its attributes.
fn shape(parameter: Parameter<'_>) -> BTreeSet<String> {
    let brackets = parameter.children().take_while(|it| it.kind() != pwsh_syntax::NodeKind::Variable);
    brackets.filter_map(TypeName::of).map(|it| types::canonical(it.text()).to_lowercase()).collect()
}
