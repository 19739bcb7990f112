use pwsh_commands::{Problem, bind};

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::platforms::differs_by_platform;
use crate::helpers::{callees, constant, is_one_of};
use crate::rule::rule;

rule! {
    /// A call that PowerShell refuses: a parameter given twice, an ambiguous abbreviation, parameters of no common set,
    /// or a constant outside `ValidateSet`.
    ///
    /// It judges the calls of PowerShell's own commands, of installed modules, and of the functions of the same script.
    /// PSScriptAnalyzer has no such rule.
    "InvalidArgument", Warning, needs_workspace: true
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    callees::for_each_known(cx, |call, signature| {
        let flags = call.command.elements().filter(|it| it.kind() == pwsh_syntax::NodeKind::CommandParameter).count();
        if flags == 0 && call.built_in.is_some() {
            return;
        }
        let (binding, command) = (bind(call.command, signature), &call.name);
        let problem = |problem| match problem {
            Problem::Duplicate(flag, it) => Some((*flag, format!("`-{}` is given twice", it.name))),
            Problem::Ambiguous(flag) => {
                Some((*flag, format!("`-{}` is the start of several parameters of `{command}`", flag.name())))
            }
            Problem::Conflict if !call.built_in.is_some_and(|it| differs_by_platform(it.name())) => {
                Some((*call.command, format!("no parameter set of `{command}` has all of these parameters")))
            }
            _ => None,
        };
        // The lists of built-in commands differ between versions, and an enum takes abbreviations.
        let values = binding.arguments.iter().filter(|_| call.built_in.is_none() && !binding.has_splat);
        let is_cmdlet =
            callees::installed(cx, call).and_then(|it| it.definition()).is_some_and(|it| it.source.is_none());
        let values =
            values.filter(|it| !is_cmdlet || it.parameter().is_some_and(|it| it.type_name.starts_with("string")));
        let outside = values.filter_map(|argument| {
            let (allowed, value) = (argument.parameter()?.values(), argument.value?);
            let written = constant(value).filter(|it| !allowed.is_empty() && !is_one_of(it, allowed))?;
            Some((value, format!("`{written}` is none of `{}`", allowed.join("`, `"))))
        });
        for (place, message) in binding.problems().into_iter().filter_map(problem).chain(outside) {
            if callees::is_certain(cx, call) {
                found.add(place, message);
            }
        }
    });
}
