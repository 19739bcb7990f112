//! The names of types, and the types that the text of a script shows.

use pwsh_semantic::{Ground, Type};
use pwsh_syntax::ast::{Assignment, Binary, Convert, Parameter, ScriptBody, TypeName, View};
use pwsh_syntax::{Node, NodeKind, name};

use super::{constant, is_one_of};
use crate::context::Context;

/// Those of one function that are read for a variable.
const MOST_ASSIGNMENTS: usize = 2000;

pub(crate) const OBJECT: &str = "Object";

/// One spelling for a type: accelerators expanded, and no `System.` in front. Compare it without regard to case.
pub(crate) fn canonical(written: &str) -> String {
    let (name, suffix) = written.split_at(written.find('[').unwrap_or(written.len()));
    let name = match pwsh_catalog::accelerator(name) {
        _ if name.eq_ignore_ascii_case("ordered") => "Collections.Specialized.OrderedDictionary",
        Some(accelerator) => accelerator.type_name(),
        None => name,
    };
    let short = if name::starts_with(name, "System.") { name.get("System.".len()..).unwrap_or(name) } else { name };
    match suffix
        .strip_prefix('[')
        .and_then(|it| it.strip_suffix(']'))
        .filter(|it| !it.contains(['[', ']']) && !it.is_empty())
    {
        Some(arguments) => {
            let arguments: Vec<_> = arguments.split(',').map(|it| canonical(it.trim())).collect();
            format!("{short}[{}]", arguments.join(","))
        }
        None => format!("{short}{suffix}"),
    }
}

/// Whether a parameter is declared as one of these types, or an array of one. The names are canonical.
pub(crate) fn is_declared_as(parameter: Parameter<'_>, types: &[&str]) -> bool {
    let mut declared = parameter.children().filter(|it| it.kind() == NodeKind::TypeConstraint).filter_map(TypeName::of);
    declared.any(|it| is_one_of(&canonical(it.name()), types))
}

/// The type of a value, where PSScriptAnalyzer knows it too: the text shows it, with no command's output on the way.
pub(crate) fn shown<'t>(cx: &Context<'t>, value: Node<'t>) -> Option<Type> {
    let found = is_followed(value).then(|| cx.types().type_of(value))?;
    // Several tables are one type, whatever their keys.
    let first = found
        .types
        .first()
        .filter(|first| found.types.iter().all(|it| it == *first || it.to_string() == first.to_string()))?;
    let is_shown = found.ground == Ground::Shown
        || found.ground == Ground::Derived && value.kind() == NodeKind::Variable && is_created(cx, value, first);
    (is_shown
        && (value.kind() != NodeKind::Variable || is_plainly_assigned(cx, value, first))
        && !found.may_be_many
        && !matches!(first, Type::Foreign(name) if name.is_empty() || value.kind() == NodeKind::Invoke))
    .then(|| first.clone())
}

fn is_followed(value: Node<'_>) -> bool {
    let is_named = |it: Node<'_>| it.kind() == NodeKind::TypeExpression || it.text().eq_ignore_ascii_case("$this");
    match value.kind() {
        NodeKind::Member | NodeKind::Invoke => value.first_child().is_some_and(is_named),
        _ => !operator_is(value, "-as"),
    }
}

/// PSScriptAnalyzer goes by a variable's assignments, and not by its constraint. It gives up on an array that is filled.
fn is_plainly_assigned<'t>(cx: &Context<'t>, variable: Node<'t>, held: &Type) -> bool {
    let body = cx.around(variable, NodeKind::Body).next().unwrap_or(cx.document.tree.root());
    let is_its_own =
        |it: &Assignment<'_>| it.target().is_some_and(|it| name::eq(Convert::strip(it).text(), variable.text()));
    let all =
        cx.nodes_in(body, NodeKind::Assignment).take(MOST_ASSIGNMENTS).filter_map(Assignment::cast).filter(is_its_own);
    let is_filled =
        all.clone().any(|it| it.is_compound() && it.value().is_some_and(|it| it.kind() == NodeKind::Variable));
    let is_plain = |last: Assignment<'t>| match (last.target().and_then(Convert::cast), last.value()) {
        (Some(constraint), _) => !constraint.type_name().is_some_and(|it| it.is("array")),
        (None, Some(value)) if value.kind() == NodeKind::Command => is_created(cx, variable, held),
        (None, value) => value.is_some_and(|it| {
            let found = cx.types().type_of(it);
            (is_followed(it) || operator_is(it, "-as")) && found.ground == Ground::Shown && !found.types.is_empty()
        }),
    };
    let mut parameters = ScriptBody::cast(body).into_iter().flat_map(ScriptBody::parameters);
    let is_parameter = parameters.any(|it| it.variable().is_some_and(|it| name::eq(it.text(), variable.text())));
    let mut before = all.take_while(|it| it.end() <= variable.start());
    !is_filled && if is_parameter { before.all(is_plain) } else { before.last().is_none_or(is_plain) }
}

/// Whether the function around a variable gives it a core type of .NET or one of PSScriptAnalyzer's, by its exact
/// name, through `New-Object`.
fn is_created<'t>(cx: &Context<'t>, variable: Node<'t>, created: &Type) -> bool {
    let full_name = created.in_catalog().map_or_else(|| created.to_string(), |it| it.full_name());
    let namespace = full_name.rsplit_once('.').map_or("", |(namespace, _)| namespace);
    let is_core = ["System", "System.Text", "System.IO", "System.Collections"].contains(&namespace)
        || namespace.starts_with("Microsoft.Windows.PowerShell.ScriptAnalyzer");
    let body = cx.function_around(variable).map_or(cx.document.tree.root(), |it| *it);
    let is_its_value = |call: Node<'_>| call.previous_sibling().is_some_and(|it| name::eq(it.text(), variable.text()));
    let mut calls = cx
        .nodes_in(body, NodeKind::Command)
        .filter(|it| name::starts_with(it.text(), "New-Object") && is_its_value(*it));
    is_core && calls.any(|call| call.children().filter_map(constant).any(|it| it == full_name))
}

/// As [`canonical`] spells it.
pub(crate) fn canonical_name(of: &Type) -> String {
    canonical(&of.to_string())
}

pub(crate) fn operator_is(node: Node<'_>, operator: &str) -> bool {
    Binary::cast(node).and_then(Binary::operator).is_some_and(|it| it.is(operator))
}
