use pwsh_settings::Severity;
use pwsh_syntax::ast::{Assignment, View};
use pwsh_syntax::{Node, NodeKind};

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::same_scope;
use crate::rule::rule;

rule! {
    /// `=` in the condition of `if` or `while`, where `-eq` may have been meant.
    ///
    /// It is not reported if the value comes from a command or a method, or has a second pair of parentheses.
    "PSPossibleIncorrectUsageOfAssignmentOperator", Information
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    let loops = cx.nodes(NodeKind::While).chain(cx.nodes(NodeKind::DoWhile));
    for condition in
        cx.nodes(NodeKind::If).chain(loops).flat_map(Node::children).filter(|it| it.kind() != NodeKind::Block)
    {
        let Some(assignment) =
            same_scope(condition).filter_map(Assignment::cast).find(|it| !is_a_step(**it, condition))
        else {
            continue;
        };
        let (Some(target), Some(sign), Some(value)) = (assignment.target(), assignment.operator(), assignment.value())
        else {
            continue;
        };
        let is_call = value.kind() == NodeKind::Invoke || cx.nodes_in(value, NodeKind::Command).next().is_some();
        let is_marked = condition.text().starts_with('(') && condition.text().ends_with(')');
        let message = "`=` assigns, and does not compare; write `-eq`, or put a second pair of parentheses around an assignment that you mean";
        if value.text().starts_with('=') || target.text().eq_ignore_ascii_case("$null") {
            found.add(sign, message).severity = Severity::Warning;
        } else if !is_call && !is_marked {
            found.add(sign, message);
        }
    }
}

/// Whether it is one of the statements that lead to the value of a `$( )`.
fn is_a_step(assignment: Node<'_>, condition: Node<'_>) -> bool {
    let mut around = assignment.self_and_ancestors().take_while(|it| *it != condition);
    around.any(|it| it.next_sibling().is_some() && it.parent().is_some_and(|it| it.kind().holds_statements()))
}
