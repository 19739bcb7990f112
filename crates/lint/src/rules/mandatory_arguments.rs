use pwsh_commands::{Parameter, Signature, bind};
use pwsh_syntax::name;
use rustc_hash::FxHashMap;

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
    // Whether a name has one function, and that has a mandatory parameter.
    let mut is_demanding = FxHashMap::default();
    for (function, name) in cx.functions() {
        let has_one = function.parameters().any(|it| it.has_option("Mandatory"));
        is_demanding.entry(name::fold(name)).and_modify(|it| *it = false).or_insert(has_one);
    }
    for call in cx.calls.iter().filter(|it| it.command.elements().next().is_none() && it.command.input().is_none()) {
        let is_own = call.built_in.is_none() && is_demanding.get(&name::fold(&call.name)) == Some(&true);
        let Some(&[signature]) = is_own.then(|| callees::sure(cx, call)).flatten().as_deref() else { continue };
        if let Some(first) = always_needed(signature).next()
            && !cx.text().contains("PSDefaultParameterValues")
        {
            found.add(*call.command, format!("`{}` needs `-{}`, and will stop to ask for it", call.name, first.name));
        }
    }
    for call in cx.calls.iter().filter(|it| it.is_surely_built_in() && it.command.input().is_none()) {
        let Some(command) = call.built_in.filter(|it| it.name().eq_ignore_ascii_case(&call.name)) else { continue };
        let signature = Signature::built_in(command);
        let mut needed = always_needed(signature).peekable();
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

fn always_needed(signature: &Signature) -> impl Iterator<Item = &Parameter> {
    let is_needed =
        |parameter: &&Parameter| signature.sets().all(|set| parameter.in_set(set).is_some_and(|it| it.is_mandatory));
    signature.parameters().iter().filter(is_needed)
}
