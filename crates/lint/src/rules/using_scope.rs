use pwsh_commands::{Argument, ArgumentRole, Trait, has_trait, known};
use pwsh_syntax::ast::{CommandParameter, Parameter, Variable, View};
use pwsh_syntax::{Node, NodeKind, TextRange, name};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::context::{Call, Context};
use crate::finding::Findings;
use crate::helpers::{arguments, constant, is_built_in_variable};
use crate::rule::rule;

rule! {
    /// A variable that a job, a remote command or a parallel block reads, but neither sets nor marks with `$using:`.
    ///
    /// Such a block runs in a session of its own, where the variable is empty. A quick fix offers to add `using:`.
    ///
    /// As in PSScriptAnalyzer, the block's own parameters are reported too, up to the first variable that it sets,
    /// unless the call has `-ArgumentList`.
    "PSUseUsingScopeModifierInNewRunspaces", Warning
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    // What each `-Session` has been given so far. The empty name is for blocks that start afresh.
    let mut sessions = FxHashMap::<String, FxHashSet<String>>::default();
    let mut done_until = 0;
    for call in &cx.calls {
        let Some((session, blocks)) = remote_blocks(call) else { continue };
        for block in blocks {
            if block.index() < done_until {
                continue;
            }
            done_until = block.subtree().end;
            sessions.remove("");
            let set = sessions.entry(session.clone()).or_default();
            let variables = cx.nodes_in(block, NodeKind::Variable).filter_map(Variable::cast);
            set.extend(variables.clone().filter(|it| is_set_here(*it)).map(|it| name::fold(&it.name()).into_owned()));
            set.extend(
                cx.nodes_in(block, NodeKind::CommandParameter)
                    .filter_map(CommandParameter::cast)
                    .filter_map(output_variable),
            );
            let declared = cx.nodes_in(block, NodeKind::Parameter).filter_map(|it| Parameter::cast(it)?.variable());
            let declared: FxHashSet<_> = declared.map(|it| name::fold(&it.name()).into_owned()).collect();
            let mut has_own_variables = false;
            for (variable, name) in variables.filter(|it| it.qualifier().is_none()).map(|it| (it, it.name())) {
                let key = name::fold(&name);
                has_own_variables |= set.contains(&*key);
                if set.contains(&*key) || is_built_in_variable(&name) {
                    continue;
                } else if !declared.contains(&*key) {
                    let finding = found.add(
                        *variable,
                        format!(
                            "`${name}` is empty here, as this block runs in another session; write `$using:{name}`"
                        ),
                    );
                    finding.id(RULE.name).suggest(
                        "Add `using:`",
                        TextRange::empty(variable.name_range().start()),
                        "using:",
                    );
                } else if !has_own_variables && reports_parameters(call) {
                    let message = format!(
                        "`${name}` is a parameter of a block that runs in another session, so it is empty unless \
                         `-ArgumentList` fills it; if that does, nothing is wrong"
                    );
                    found.add(*variable, message).id(RULE.name);
                }
            }
        }
    }
}

/// Such a finding is seldom a fault, so it is made only for the calls that PSScriptAnalyzer looks at.
fn reports_parameters(call: &Call<'_>) -> bool {
    let names_target = |it: &Argument<'_, '_>| it.flag.is_some() && (it.is_for("Session") || it.is_for("ComputerName"));
    let Some(binding) = call.bind() else { return true };
    !binding.has("ArgumentList") && (!call.runs("Invoke-Command") || binding.arguments.iter().any(names_target))
}

/// The blocks that a command runs in another session, and the folded name of the variable that holds that session.
fn remote_blocks<'t>(call: &Call<'t>) -> Option<(String, Vec<Node<'t>>)> {
    let name = call.built_in.map_or(&*call.name, |it| it.name());
    let bound = known(name).filter(|_| has_trait(name, Trait::RunsRemotely))?.bind(call.command);
    let session = match bound.iter().find(|(role, _)| *role == ArgumentRole::Session) {
        Some(session) => name::fold(&Variable::cast(session.1)?.name()).into_owned(),
        None => String::new(),
    };
    let blocks = bound
        .iter()
        .filter(|(role, argument)| *role == ArgumentRole::Remote && argument.kind() == NodeKind::ScriptBlock);
    Some((session, blocks.map(|&(_, argument)| argument).collect()))
}

fn is_set_here(variable: Variable<'_>) -> bool {
    let is_wrapper =
        |it: &Node<'_>| matches!(it.kind(), NodeKind::Convert | NodeKind::Attributed | NodeKind::ArrayLiteral);
    let whole = variable.ancestors().take_while(is_wrapper).last().unwrap_or(*variable);
    whole.parent().is_some_and(|owner| match owner.kind() {
        NodeKind::Assignment => owner.first_child() == Some(whole),
        NodeKind::ForEach => owner.child(NodeKind::Variable) == Some(whole),
        _ => false,
    })
}

/// The folded name that `-ErrorVariable` or one of its kin sets.
fn output_variable(parameter: CommandParameter<'_>) -> Option<String> {
    pwsh_catalog::common_parameter(parameter.name()).filter(|it| it.name().ends_with("Variable"))?;
    Some(name::fold(constant(arguments::value(parameter)?)?.trim_start_matches('+')).into_owned())
}
