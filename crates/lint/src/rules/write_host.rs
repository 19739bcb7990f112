use pwsh_syntax::ast::{Access, Function, TypeName, View};
use pwsh_syntax::{NodeKind, name};

use crate::context::Context;
use crate::finding::Findings;
use crate::rule::rule;

rule! {
    /// `Write-Host` or `[Console]::Write`, outside a function whose name starts with `Show`.
    ///
    /// Such text cannot be piped, and some hosts have no screen for it. Use `Write-Output`, `Write-Verbose` or
    /// `Write-Information`.
    "PSAvoidUsingWriteHost", Warning
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    let is_display = |node| {
        cx.around(node, NodeKind::Function)
            .filter_map(Function::cast)
            .filter_map(Function::name_node)
            .any(|it| name::starts_with(it.text(), "Show"))
    };
    for call in cx.calls.iter().filter(|it| it.name.eq_ignore_ascii_case("Write-Host") && !is_display(*it.command)) {
        found.add(*call.command, "`Write-Host` writes only to the screen; use `Write-Output` or `Write-Information`");
    }
    for call in cx.views::<Access<'_>>(NodeKind::Invoke) {
        let class = call.target().filter(|it| it.kind() == NodeKind::TypeExpression).and_then(TypeName::of);
        if class.is_some_and(|it| name::eq(it.short_name(), "Console"))
            && let Some(method) = call.name().filter(|it| name::starts_with(it, "Write"))
            && !is_display(*call)
        {
            found.add(*call, format!("`[Console]::{method}` bypasses PowerShell's streams; use `Write-Output`"));
        }
    }
}
