use pwsh_syntax::NodeKind;
use pwsh_syntax::ast::{Function, Parameter, ScriptBody, Variable, View};

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::same_scope;
use crate::rule::rule;

rule! {
    /// A parameter that takes pipeline input, in a function or script with no `process` block.
    ///
    /// Only the last item of the input is seen, unless the code reads `$input`.
    "PSUseProcessBlockForPipelineCommand", Warning
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    for body in cx.nodes(NodeKind::ParamBlock).filter_map(|it| ScriptBody::cast(it.parent()?)) {
        let is_filter =
            body.parent().and_then(Function::cast).and_then(Function::keyword).is_some_and(|it| it.is("filter"));
        if is_filter || body.named_blocks().any(|(keyword, _)| keyword.is("process")) {
            continue;
        }
        let is_piped =
            |it: &Parameter<'_>| it.has_option("ValueFromPipeline") || it.has_option("ValueFromPipelineByPropertyName");
        let reads_input = || same_scope(*body).filter_map(Variable::cast).any(|it| it.is("input"));
        for variable in body.parameters().filter(|it| is_piped(it) && !reads_input()).filter_map(Parameter::variable) {
            let name = variable.name();
            found
                .add(*variable, format!("with no `process` block, `${name}` gets only the last item of a pipeline"))
                .id(name);
        }
    }
}
