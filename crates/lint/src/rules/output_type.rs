use pwsh_syntax::ast::{Attribute, TypeName};
use pwsh_syntax::{Node, NodeKind};

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::{constant, functions, is_one_of, types};
use crate::rule::rule;

rule! {
    /// An advanced function that plainly returns a type that its `[OutputType()]` does not name.
    ///
    /// Completion and help rely on that attribute. Only types that the text shows count: literals, casts,
    /// constructors, variables that hold one of those, and their members.
    "PSUseOutputTypeCorrectly", Information
}

const SAY_NOTHING: &[&str] =
    &["Array", "Void", "Management.Automation.PSObject", "Management.Automation.PSCustomObject"];

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    for (function, name) in cx.functions().filter(|&(function, _)| functions::cmdlet_binding(function).is_some()) {
        let Some(body) = function.body() else { continue };
        let attributes = body.attributes().filter(|it| it.is("OutputType")).flat_map(Attribute::positional);
        let written = attributes.filter_map(|it| constant(it).or_else(|| Some(TypeName::of(it)?.text().into())));
        let declared: Vec<_> = written.map(|it| types::canonical(&it)).collect();
        let mut due: Vec<_> = body.children().collect();
        while let Some(statement) = due.pop() {
            let Some(output) = output_of(cx, statement, &mut due) else { continue };
            // The pipeline unrolls an array.
            let is_array = output
                .strip_suffix("[]")
                .is_some_and(|it| is_one_of("Array", &declared) || it != types::OBJECT && is_one_of(it, &declared));
            if !is_one_of(&output, SAY_NOTHING) && !is_one_of(&output, &declared) && !is_array {
                found.add(
                    statement,
                    format!("`{name}` returns a `[{output}]` here, which its `[OutputType()]` does not name"),
                );
            }
        }
    }
}

/// The type that a statement writes out. The statements inside it go to `due`.
pub(super) fn output_of<'t>(cx: &Context<'t>, statement: Node<'t>, due: &mut Vec<Node<'t>>) -> Option<String> {
    use NodeKind::*;
    let shown = |value: Node<'t>| Some(types::canonical_name(&types::shown(cx, value)?));
    match statement.kind() {
        Block | SubExpression => due.extend(statement.children()),
        NamedBlock if statement.first_token()?.is("dynamicparam") => {}
        NamedBlock | If | Switch | SwitchClause | Try | Catch | Finally | While | DoWhile | DoUntil | For | ForEach => {
            due.extend(statement.children().filter(|it| matches!(it.kind(), Block | SwitchClause | Catch | Finally)));
        }
        // PSScriptAnalyzer looks no deeper into what is returned.
        Return if matches!(statement.first_child()?.kind(), Paren | Index) => {}
        Return => return shown(statement.first_child()?),
        ScriptBlock => {}
        _ if statement.without_parens().kind().is_expression() => return shown(statement.without_parens()),
        _ => {}
    }
    None
}
