use pwsh_syntax::{Node, NodeKind};

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::same_scope;
use crate::rule::{Runs, rule};

rule! {
    /// `>` in the condition of `if` or a loop.
    ///
    /// It writes a file. The comparison is `-gt`.
    "PSPossibleIncorrectUsageOfRedirectionOperator", Warning, runs: Runs::Always
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    let loops = [NodeKind::While, NodeKind::DoWhile, NodeKind::DoUntil].into_iter().flat_map(|it| cx.nodes(it));
    let conditions =
        cx.nodes(NodeKind::If).chain(loops).flat_map(Node::children).filter(|it| it.kind() != NodeKind::Block);
    for condition in conditions.chain(cx.nodes(NodeKind::For).filter_map(|it| it.children().nth(1))) {
        let Some(redirection) = same_scope(condition).find(|it| it.kind() == NodeKind::FileRedirection) else {
            continue;
        };
        // Nobody who writes `2> $null` means to compare.
        if let Some(arrow) = redirection.first_token().filter(|it| it.text().starts_with('>')) {
            let finding = found.add(redirection, "`>` writes a file, and does not compare; write `-gt`");
            if arrow.text() == ">" && redirection.parent().is_some_and(|it| it.kind() == NodeKind::Redirected) {
                finding.suggest("Replace with `-gt`", arrow, "-gt");
            }
        }
    }
}
