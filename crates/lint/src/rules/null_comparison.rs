use pwsh_format::Aspects;
use pwsh_format::{Span, TextEdit};
use pwsh_semantic::Type;
use pwsh_syntax::ast::{Binary, ScriptBody, Unary, Variable, View};
use pwsh_syntax::{Node, NodeKind, TextRange};

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::{is_built_in_variable, types};
use crate::rule::{Runs, rule};

rule! {
    /// `$value -eq $null` or `-ne $null`, where the value may be a collection.
    ///
    /// With a collection on its left, the operator filters it and gives no `$true` or `$false`. The fix puts `$null`
    /// on the left. It is automatic only for `-eq` in a condition, whose result changes only for a collection with two or
    /// more `$null`s. With `-ne`, an empty collection would turn from false to true.
    ///
    /// A list that is written out, as in `$filled = @($a, $b) -ne $null`, is taken for a filter.
    "PSPossibleIncorrectComparisonWithNull", Warning, runs: Runs::Always, fixes: Some(Aspects::CODE)
}

const EQUAL: [&str; 3] = ["-eq", "-ceq", "-ieq"];
const NOT_EQUAL: [&str; 3] = ["-ne", "-cne", "-ine"];

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    for comparison in cx.views::<Binary<'_>>(NodeKind::Binary) {
        let Some(null) = comparison.right().filter(|it| it.text().eq_ignore_ascii_case("$null")) else { continue };
        let (Some(left), Some(operator)) = (comparison.left(), comparison.operator()) else { continue };
        let is_built_in =
            Variable::cast(left).is_some_and(|it| it.qualifier().is_none() && is_built_in_variable(&it.name()));
        if EQUAL.iter().chain(&NOT_EQUAL).any(|it| operator.is(it))
            && !is_built_in
            && (left.kind() == NodeKind::Invoke
                || types::shown(cx, left).is_none_or(|it| !is_one_object(&it))
                || is_nullable(cx, left))
            && !is_filter(*comparison, left)
        {
            let finding =
                found.add(*comparison, "with a collection on the left, this gives its matching items and not `$true` or `$false`; put `$null` on the left");
            let between = &cx.text()[TextRange::new(left.end(), null.start())];
            // An operator on the left would bind differently on the right.
            if left.kind() != NodeKind::Binary && !between.contains('#') {
                // Where an operand touches the operator, the one that takes its place may need a space.
                let space = |end, start| if end == start { " " } else { "" };
                let edits = vec![
                    TextEdit { range: left.span(), text: [null.text(), space(left.end(), operator.start())].concat() },
                    TextEdit { range: null.span(), text: [space(operator.end(), null.start()), left.text()].concat() },
                ];
                let is_safe = EQUAL.iter().any(|it| operator.is(it)) && is_condition(*comparison);
                finding.fix_with("Put `$null` on the left", edits).automatic_if(is_safe);
            }
        }
    }
}

/// PSScriptAnalyzer takes any generic type for a collection.
fn is_nullable<'t>(cx: &Context<'t>, value: Node<'t>) -> bool {
    let mut parameters =
        cx.around(value, NodeKind::Body).take(1).filter_map(ScriptBody::cast).flat_map(ScriptBody::parameters);
    let declared = parameters.find(|it| it.variable().is_some_and(|it| it.text().eq_ignore_ascii_case(value.text())));
    declared.and_then(|it| it.type_name()).is_some_and(|it| it.short_name().eq_ignore_ascii_case("Nullable"))
}

fn is_one_object(of: &Type) -> bool {
    match of {
        Type::DotNet(own, _) => own.name() != "Array",
        Type::Foreign(name) => name.contains('.'),
        _ => matches!(of, Type::Record(_)),
    }
}

/// `$filled = @($a, $b) -ne $null` is meant to filter.
fn is_filter(comparison: Node<'_>, left: Node<'_>) -> bool {
    matches!(left.without_parens().kind(), NodeKind::Array | NodeKind::ArrayLiteral) && !is_condition(comparison)
}

fn is_condition(node: Node<'_>) -> bool {
    let Some(user) = node.ancestors().find(|it| it.kind() != NodeKind::Paren) else { return false };
    match user.kind() {
        NodeKind::If | NodeKind::While | NodeKind::DoWhile | NodeKind::DoUntil => true,
        NodeKind::Unary => Unary::cast(user).and_then(Unary::operator).is_some_and(|it| it.is("!") || it.is("-not")),
        NodeKind::Binary => ["-and", "-or", "-xor"].iter().any(|it| types::operator_is(user, it)),
        _ => false,
    }
}
