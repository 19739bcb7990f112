use pwsh_syntax::NodeKind;

use crate::context::Context;
use crate::finding::Findings;
use crate::rule::rule;

rule! {
    /// A parameter with more than one type.
    ///
    /// The value is converted to each in turn, which is rarely what was meant.
    "PSAvoidMultipleTypeAttributes", Warning
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    for (parameter, name) in cx.parameters() {
        let count = parameter.children().filter(|it| it.kind() == NodeKind::TypeConstraint).count();
        if let Some(variable) = parameter.variable().filter(|_| count > 1) {
            found.add(*variable, format!("`${name}` is declared with {count} types; keep one"));
        }
    }
}
