use pwsh_syntax::ast::Member;
use pwsh_syntax::{Node, NodeKind, name};

use super::output_type::output_of;

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::{dsc, is_one_of, same_scope, types};
use crate::rule::rule;

rule! {
    /// A function or method of a DSC resource that plainly returns the wrong type.
    ///
    /// `Get-TargetResource` returns a hashtable, and the method `Get` an instance of its class. The tests return a
    /// Boolean, and the setters nothing.
    "PSDSCReturnCorrectTypesForDSCFunctions", Information
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    let mut judge = |statement: Node<'_>, name: &str, output: &str, wanted: &str| {
        if !is_one_of(output, &[wanted, "Void"]) {
            let wanted = if wanted == "Void" { "nothing".to_owned() } else { format!("a `[{wanted}]`") };
            found.add(statement, format!("`{name}` returns a `[{output}]` here, and DSC expects {wanted}"));
        }
    };
    for (function, name) in dsc::functions(cx) {
        let wanted = expected(name, "Collections.Hashtable");
        let mut due: Vec<_> = function.body().iter().flat_map(|it| it.children()).collect();
        while let Some(statement) = due.pop() {
            output_of(cx, statement, &mut due).inspect(|it| judge(statement, name, it, wanted));
        }
    }
    for (class, class_name) in dsc::classes(cx) {
        let methods = class.members().filter_map(|it: Member<'_>| it.name().zip(it.body()));
        for (name, body) in methods.filter(|(name, _)| is_one_of(name, &["Get", "Set", "Test"])) {
            for statement in same_scope(*body).filter(|it| it.kind() == NodeKind::Return) {
                let output =
                    statement.first_child().and_then(|it| types::shown(cx, it)).map(|it| types::canonical_name(&it));
                output.inspect(|it| judge(statement, name, it, expected(name, class_name)));
            }
        }
    }
}

fn expected<'a>(function: &str, of_get: &'a str) -> &'a str {
    match () {
        () if name::starts_with(function, "Get") => of_get,
        () if name::starts_with(function, "Test") => "Boolean",
        () => "Void",
    }
}
