use pwsh_syntax::NodeKind;
use pwsh_syntax::ast::{Access, Function, Parameter, Variable, View};

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::types;
use crate::rule::rule;

rule! {
    /// `$PSCmdlet.ShouldContinue()` in a function that has no `-Force`.
    ///
    /// It always prompts, so without a way round it the function cannot run unattended.
    "PSAvoidShouldContinueWithoutForce", Warning
}

fn check<'t>(cx: &Context<'t>, found: &mut Findings<'_>) {
    let is_force = |it: Parameter<'_>| {
        it.variable().is_some_and(|it| it.is("Force")) && (it.is_switch() || types::is_declared_as(it, &["Boolean"]))
    };
    let lacks_force =
        |it: &Function<'t>| !cx.nodes_in(**it, NodeKind::Parameter).filter_map(Parameter::cast).any(is_force);
    for call in cx.views::<Access<'_>>(NodeKind::Invoke) {
        if call.target().and_then(Variable::cast).is_some_and(|it| it.is("PSCmdlet"))
            && call.name().is_some_and(|it| it.eq_ignore_ascii_case("ShouldContinue"))
            && let Some(name) = cx.function_around(*call).filter(lacks_force).and_then(Function::name)
        {
            found.add(*call, format!("`ShouldContinue` always prompts, so this cannot run unattended; give `{name}` a `-Force` switch that skips it"));
        }
    }
}
