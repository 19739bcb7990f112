//! Reads of variables that nothing can have assigned.

use pwsh_semantic::Semantics;
use pwsh_syntax::ast::{Access, Assignment, Variable, View};
use pwsh_syntax::{Node, NodeKind, name};
use rustc_hash::FxHashSet;

use super::{arguments, constant, is_built_in_variable, is_one_of};
use crate::context::Context;

/// Set by Windows PowerShell, its ISE or an editor.
const OF_A_HOST: &[&str] = &["psISE", "psEditor", "psUnsupportedConsoleApplications", "ConsoleFileName"];

pub(crate) fn reads<'a>(cx: &Context<'a>) -> Vec<Variable<'a>> {
    let Some((db, file)) = cx.document.workspace else { return Vec::new() };
    let ranges = Semantics::new(db).unassigned_reads(file);
    let mut reads: Vec<_> =
        ranges.into_iter().filter_map(|it| Variable::cast(cx.document.tree.node_at(it.start()))).collect();
    reads.retain(|it| !is_built_in_variable(&it.name()) && !is_one_of(&it.name(), OF_A_HOST));
    if !reads.is_empty() {
        let (named, stored) = (named_in_tables(cx), blocks_for_mocks(cx));
        let is_for_mock = |block: Node<'_>| {
            let target =
                block.parent().and_then(Assignment::cast).and_then(Assignment::target).and_then(Variable::cast);
            target.is_some_and(|it| stored.contains(&*name::fold(&it.name())))
        };
        reads.retain(|it| {
            !named.contains(&*name::fold(&it.name())) && !cx.around(**it, NodeKind::ScriptBlock).any(is_for_mock)
        });
    }
    reads
}

/// The folded values of keys such as `ErrorVariable` and, where `Set-Variable` takes a computed name, all keys.
fn named_in_tables(cx: &Context<'_>) -> FxHashSet<String> {
    let setters = cx.calls.iter().filter(|it| it.runs("Set-Variable") || it.runs("New-Variable"));
    let computes = setters.filter_map(|it| it.bind()?.value("Name")).any(|it| constant(it).is_none());
    let pairs = cx
        .nodes(NodeKind::Entry)
        .chain(cx.nodes(NodeKind::Assignment))
        .filter_map(|it| it.first_child().zip(it.children().nth(1)));
    let mut names = FxHashSet::default();
    for (target, value) in pairs {
        let key = if target.kind() == NodeKind::Index {
            target.children().nth(1)
        } else {
            Access::cast(target).map_or(Some(target), Access::name_node)
        };
        let Some(key) = key.and_then(constant) else { continue };
        if pwsh_catalog::common_parameter(&key).is_some_and(|it| it.name().ends_with("Variable")) {
            names.extend(constant(value).map(|it| name::fold(it.trim_start_matches('+')).into_owned()));
        }
        names.extend(computes.then(|| name::fold(&key).into_owned()));
    }
    names
}

/// The folded variables whose blocks Pester runs with the parameters of a mocked command.
fn blocks_for_mocks(cx: &Context<'_>) -> FxHashSet<String> {
    let given = ["ParameterFilter", "ExclusiveFilter", "MockWith"].into_iter().flat_map(|it| arguments::uses(cx, it));
    given.filter_map(|(_, value)| Some(name::fold(&Variable::cast(value?)?.name()).into_owned())).collect()
}
