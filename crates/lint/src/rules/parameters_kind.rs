use pwsh_settings::Kind;
use pwsh_syntax::{Node, NodeKind, TextRange};

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::functions;
use crate::rule::{RuleOption, Runs, rule};

const KINDS: &[&str] = &["ParamBlock", "Inline"];

rule! {
    /// A function that declares its parameters after its name and not in `param()`, or the other way round.
    ///
    /// As in PSScriptAnalyzer, `ParamBlock` also reports a method with parameters, although a method can have no
    /// `param()`. Put `# lint: ignore-file PSUseConsistentParametersKind` in a file of classes.
    "PSUseConsistentParametersKind", Warning, runs: Runs::WhenEnabled, options: &[RuleOption {
        name: "ParametersKind",
        kind: Kind::Choice(KINDS),
        default: "'ParamBlock'",
        description: "`ParamBlock` for `param()`, or `Inline` for parentheses after the name.",
    }]
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    let wants_inline = cx.option(&RULE, "ParametersKind").is_some_and(|it| it.choice(KINDS) == Ok(1));
    for (function, name) in cx.functions() {
        let place = TextRange::new(function.start(), functions::name_range(function).end());
        if wants_inline && function.body().is_some_and(|it| it.param_block().is_some()) {
            found.add(place, format!("declare the parameters of `{name}` after its name"));
        } else if !wants_inline && function.child(NodeKind::ParameterList).is_some_and(|it| it.first_child().is_some())
        {
            found.add(place, format!("declare the parameters of `{name}` in `param()`"));
        }
    }
    let has_parameters = |it: &Node<'_>| it.child(NodeKind::ParameterList).is_some_and(|it| it.first_child().is_some());
    for method in cx.nodes(NodeKind::Method).filter(|it| !wants_inline && has_parameters(it)) {
        let place = TextRange::new(method.start(), method.child(NodeKind::Name).unwrap_or(method).end());
        found.add(
            place,
            "the parameters of this method stand after its name; a method has no other way, so ignore the rule here",
        );
    }
}
