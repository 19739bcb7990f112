use pwsh_syntax::NodeKind;
use pwsh_syntax::ast::Access;

use crate::context::Context;
use crate::finding::Findings;
use crate::rule::rule;

rule! {
    /// A member whose name is put together by an operator, as in `$item.('Get' + $kind)()`.
    ///
    /// If the name comes out empty or wrong, the error shows only when the line runs.
    "PSAvoidInvokingEmptyMembers", Warning
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    for access in cx.views::<Access<'_>>(NodeKind::Member).chain(cx.views(NodeKind::Invoke)) {
        let name = access.name_node().filter(|it| it.kind() != NodeKind::String);
        if name.is_some_and(|it| cx.nodes_in(it, NodeKind::Binary).next().is_some()) {
            found.add(
                *access,
                "the name of this property or method is put together as the script runs, so it may be empty or wrong",
            );
        }
    }
}
