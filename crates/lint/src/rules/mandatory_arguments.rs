use pwsh_commands::{Parameter, Signature, bind};

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::callees;
use crate::rule::rule;

rule! {
    /// A built-in command that gets none of the parameters that it always needs, or a function of the same script that
    /// gets no argument at all and needs one.
    ///
    /// PowerShell stops to ask for them, or fails where nobody can answer.
    "PSUseCmdletCorrectly", Warning, needs_workspace: true
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    callees::for_each_known(cx, |call, signature| {
        let is_bare =
            call.built_in.is_none() && call.command.elements().next().is_none() && call.command.input().is_none();
        let is_needed = |parameter: &&Parameter| {
            signature.sets().all(|set| parameter.in_set(set).is_some_and(|it| it.is_mandatory))
        };
        if let Some(first) = is_bare.then(|| signature.parameters().iter().find(is_needed)).flatten()
            && !cx.text().contains("PSDefaultParameterValues")
            && callees::is_certain(cx, call)
        {
            found.add(*call.command, format!("`{}` needs `-{}`, and will stop to ask for it", call.name, first.name));
        }
    });
    for call in cx.calls.iter().filter(|it| it.is_surely_built_in() && it.command.input().is_none()) {
        let Some(command) = call.built_in.filter(|it| it.name().eq_ignore_ascii_case(&call.name)) else { continue };
        let signature = Signature::built_in(command);
        let is_always_needed = |parameter: &&Parameter| {
            signature.sets().all(|set| parameter.in_set(set).is_some_and(|it| it.is_mandatory))
        };
        let mut needed = signature.parameters().iter().filter(is_always_needed).peekable();
        let Some(first) = needed.peek().map(|it| &it.name) else { continue };
        let binding = bind(call.command, signature);
        if !binding.has_splat
            && binding.arguments.iter().all(|it| it.flag.is_some())
            && !needed.any(|it| binding.has(&it.name))
            && !cx.script.definitions().redefines(&call.name)
        {
            found.add(*call.command, format!("`{}` needs `-{first}`, and will stop to ask for it", call.name));
        }
    }
}
