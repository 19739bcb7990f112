use pwsh_settings::Kind;
use pwsh_syntax::ast::{Access, Parameter, Variable, View};
use pwsh_syntax::{Node, NodeKind, name};

use crate::context::Context;
use crate::finding::Findings;
use crate::rule::{RuleOption, rule};

rule! {
    /// A parameter that nothing can read.
    ///
    /// A read counts wherever PowerShell's scopes let it reach the parameter, and so does `$PSBoundParameters`. A
    /// parameter is also in use if it takes the pipeline's `$_`, chooses a parameter set that the function asks for,
    /// or holds the place of a later one in a script block. Those of methods are not reported.
    "PSReviewUnusedParameter", Warning, needs_workspace: true, options: &[RuleOption {
        name: "CommandsToTraverse",
        kind: Kind::Strings,
        default: "@()",
        description: "Has no effect: the blocks of all commands are looked into.",
    }]
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    let unused: Vec<_> = cx.unused().filter_map(|it| Some((it, Parameter::cast(it.parent()?)?))).collect();
    for list in unused.chunk_by(|a, b| a.1.parent() == b.1.parent()) {
        let Some((declared, owner)) = list[0].1.parent().and_then(|it| Some((it, it.parent()?))) else { continue };
        let asks_for = |member| {
            cx.nodes_in(owner, NodeKind::Member)
                .filter_map(Access::cast)
                .any(|it| it.name().is_some_and(|it| name::eq(&it, member)))
        };
        // A method's parameters choose among its overloads, and may be dictated by a base class.
        if owner.kind() == NodeKind::Method || asks_for("BoundParameters") {
            continue;
        }
        let asks_for_set = asks_for("ParameterSetName");
        let reads_item = cx
            .nodes_in(owner, NodeKind::Variable)
            .filter_map(Variable::cast)
            .any(|it| it.is("_") || it.is("PSItem") || it.is("input"));
        let is_unused =
            |it: &Node<'_>| list.binary_search_by_key(&it.index(), |(_, parameter)| parameter.index()).is_ok();
        let last_used = declared.children().filter(|it| it.kind() == NodeKind::Parameter && !is_unused(it)).last();
        for &(variable, parameter) in list {
            let is_in_use = reads_item && parameter.has_option("ValueFromPipeline")
                || asks_for_set && parameter.has_option("ParameterSetName")
                || owner.kind() == NodeKind::ScriptBlock && last_used.is_some_and(|it| it.index() > parameter.index());
            if !is_in_use {
                let name = variable.name();
                found.add(*variable, format!("nothing reads the parameter `${name}`")).id(name).is_unused = true;
            }
        }
    }
}
