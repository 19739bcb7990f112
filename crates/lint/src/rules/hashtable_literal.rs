use pwsh_syntax::ast::{Access, TypeName};
use pwsh_syntax::{Node, NodeKind, name};

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::{constant, mentions, types};
use crate::rule::rule;

rule! {
    /// A hashtable made with `New-Object` or `::new()`, and no comparer that ignores case.
    ///
    /// Unlike those of `@{}`, its keys are case-sensitive. A quick fix offers to write `@{}`.
    "PSUseLiteralInitializerForHashtable", Warning
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    let is_hashtable = |name: &str| types::canonical(name).eq_ignore_ascii_case("Collections.Hashtable");
    let mut report = |node: Node<'_>, has_arguments: bool| {
        if !mentions(node.text(), &["ignorecase"]) {
            let finding = found.add(node, "the keys of this hashtable are case-sensitive, unlike those of `@{}`");
            if !has_arguments {
                finding.suggest("Replace with `@{}`", node, "@{}");
            }
        }
    };
    for call in cx.calls.iter().filter(|it| it.runs("New-Object")) {
        let Some(binding) = call.bind() else { continue };
        if binding.value("TypeName").and_then(constant).is_some_and(|it| is_hashtable(&it)) {
            report(*call.command, binding.arguments.len() > 1 || binding.has_splat);
        }
    }
    for call in cx.views::<Access<'_>>(NodeKind::Invoke).filter(|it| it.name().is_some_and(|it| name::eq(&it, "new"))) {
        let class = call.target().filter(|it| it.kind() == NodeKind::TypeExpression).and_then(TypeName::of);
        if class.is_some_and(|it| is_hashtable(it.text())) {
            report(*call, call.arguments().next().is_some());
        }
    }
}
