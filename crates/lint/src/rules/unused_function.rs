use pwsh_syntax::{NodeKind, name};
use rustc_hash::FxHashMap;

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::{constant, functions, manifest, same_scope};
use crate::rule::rule;

rule! {
    /// A function in a module's `.psm1` file that its manifest does not export, and whose name no script spells.
    ///
    /// PSScriptAnalyzer has no such rule.
    "UnusedFunction", Information, needs_workspace: true
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    let Some((db, file)) = cx.document.workspace else { return };
    let exported = manifest::of_root_module(cx, |table| {
        Some(
            same_scope(table.get("FunctionsToExport")?)
                .filter_map(|it| Some(constant(it)?.into_owned()))
                .collect::<Vec<_>>(),
        )
    });
    // A build fills an empty list, and a computed call may reach any function.
    let Some(exported) = exported.filter(|it| {
        !it.is_empty()
            && cx.script.commands().all(|it| it.callee().is_none_or(|it| it.kind() != NodeKind::ExpandableString))
    }) else {
        return;
    };
    let mut counts = FxHashMap::<_, usize>::default();
    words(cx.text()).for_each(|it| *counts.entry(name::fold(it)).or_default() += 1);
    let is_plain = |it: pwsh_syntax::ast::Function<'_>| {
        it.scope().is_none()
            && it.parent().is_some_and(|it| it.kind() == NodeKind::Script)
            && !it.body().is_some_and(|it| it.attributes().any(|it| it.is("Alias")))
    };
    let mut unused: FxHashMap<_, _> =
        cx.functions().filter(|it| is_plain(it.0)).map(|it| (name::fold(it.1), it)).collect();
    unused.retain(|name, _| {
        counts.get(name) == Some(&1) && !exported.iter().any(|it| pwsh_commands::wildcard::matches(it, name))
    });
    let semantics = pwsh_semantic::Semantics::new(db);
    for (function, name) in unused.into_values() {
        let symbol = function.name_range().and_then(|it| semantics.symbol_at(file, it.start()));
        if symbol.is_some_and(|it| semantics.occurrences(&it).len() == 1) {
            found
                .add(functions::name_range(function), format!("`{name}` is not exported, and nothing calls it"))
                .id(name)
                .is_unused = true;
        }
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|it: char| !it.is_alphanumeric() && !matches!(it, '-' | '_')).filter(|it| !it.is_empty())
}
