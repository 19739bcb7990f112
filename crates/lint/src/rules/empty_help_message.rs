use pwsh_syntax::ast::Attribute;
use pwsh_syntax::{Node, name};

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::constant;
use crate::rule::rule;

rule! {
    /// A `HelpMessage` that is empty or `$null`.
    ///
    /// PowerShell rejects it when the function is called.
    "PSAvoidNullOrEmptyHelpMessageAttribute", Warning
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    let is_blank =
        |it: Node<'_>| constant(it).is_some_and(|it| it.is_empty()) || it.text().eq_ignore_ascii_case("$null");
    for (parameter, name) in cx.parameters() {
        let mut messages = parameter
            .attributes()
            .flat_map(Attribute::named)
            .filter(|(option, _)| name::eq(option.text(), "HelpMessage"));
        if messages.any(|(_, value)| value.is_none_or(is_blank)) && cx.function_around(*parameter).is_some() {
            found.add(*parameter, format!("the `HelpMessage` of `${name}` is empty; write one, or remove it")).id(name);
        }
    }
}
