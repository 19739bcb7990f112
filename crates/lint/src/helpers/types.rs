//! The names of types, and the types that the text of a script shows.

use pwsh_semantic::{Ground, Type};
use pwsh_syntax::ast::{Binary, Parameter, TypeName, View};
use pwsh_syntax::{Node, NodeKind, name};

use super::{constant, is_one_of};
use crate::context::Context;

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
    let found = cx.types().type_of(value);
    // Several tables are one type, whatever their keys.
    let first = found
        .types
        .first()
        .filter(|first| found.types.iter().all(|it| it == *first || it.to_string() == first.to_string()))?;
    let is_shown = found.ground == Ground::Shown
        || found.ground == Ground::Derived && value.kind() == NodeKind::Variable && is_created(cx, value, first);
    (is_shown && !found.may_be_many && !matches!(first, Type::Foreign(name) if name.is_empty())).then(|| first.clone())
}

/// Whether the function around a variable gives it a core type of .NET by its exact name, through `New-Object`.
fn is_created<'t>(cx: &Context<'t>, variable: Node<'t>, created: &Type) -> bool {
    let Some(own) = created.in_catalog() else { return false };
    let is_core =
        ["", "Text", "IO", "Collections"].contains(&own.name().rsplit_once('.').map_or("", |(namespace, _)| namespace));
    let body = cx.function_around(variable).map_or(cx.document.tree.root(), |it| *it);
    let is_its_value = |call: Node<'_>| call.previous_sibling().is_some_and(|it| name::eq(it.text(), variable.text()));
    let mut calls = cx
        .nodes_in(body, NodeKind::Command)
        .filter(|it| name::starts_with(it.text(), "New-Object") && is_its_value(*it));
    is_core && calls.any(|call| call.children().filter_map(constant).any(|it| it == own.full_name()))
}

/// As [`canonical`] spells it.
pub(crate) fn canonical_name(of: &Type) -> String {
    canonical(&of.to_string())
}

pub(crate) fn operator_is(node: Node<'_>, operator: &str) -> bool {
    Binary::cast(node).and_then(Binary::operator).is_some_and(|it| it.is(operator))
}
