//! Functions, and what they declare.

use pwsh_commands::Argument;
use pwsh_syntax::ast::{Attribute, Function};
use pwsh_syntax::{Node, NodeKind, TextRange, name};
use rustc_hash::FxHashSet;

use super::{constant, same_scope};
use crate::context::Context;

/// Where a finding about a function stands: on its name, with any scope.
pub(crate) fn name_range(function: Function<'_>) -> TextRange {
    function.name_node().map_or(function.range(), Node::range)
}

pub(crate) fn cmdlet_binding(function: Function<'_>) -> Option<Attribute<'_>> {
    function.body()?.attributes().find(|it| it.is("CmdletBinding"))
}

pub(crate) fn supports_should_process(function: Function<'_>) -> bool {
    cmdlet_binding(function).is_some_and(|it| {
        it.is_on("SupportsShouldProcess")
            && it.value("SupportsShouldProcess").and_then(constant).is_none_or(|it| !it.is_empty())
    })
}

/// The folded names that the script gives to `Export-ModuleMember` as functions.
pub(crate) fn exported(cx: &Context<'_>) -> FxHashSet<String> {
    let mut names = FxHashSet::default();
    for call in cx.calls.iter().filter(|it| it.runs("Export-ModuleMember")) {
        let Some(binding) = call.bind() else { continue };
        // Names with only spaces between them fail when the module loads, but show what is meant.
        let is_function = |it: &&Argument<'_, '_>| it.flag.is_none() || it.is_for("Function");
        let lists = binding.arguments.iter().filter(is_function).filter_map(|it| it.value);
        // As in PSScriptAnalyzer, a list counts only if commas part its names.
        let is_literal = |it: &Node<'_>| {
            !same_scope(*it).any(|it| {
                it.kind() == NodeKind::Command || it.kind() == NodeKind::Array && it.children().nth(1).is_some()
            })
        };
        names.extend(
            lists.filter(is_literal).flat_map(same_scope).filter_map(constant).map(|it| name::fold(&it).into_owned()),
        );
    }
    names
}
