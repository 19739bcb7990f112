use pwsh_syntax::NodeKind;
use pwsh_syntax::ast::Variable;

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::is_built_in_variable;
use crate::rule::rule;

rule! {
    /// A `$global:` variable that is not one of PowerShell's own.
    ///
    /// Any script in the session can change it. Use `$script:`, or a parameter.
    "PSAvoidGlobalVars", Warning
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    for variable in cx.views::<Variable<'_>>(NodeKind::Variable).filter(|it| it.has_qualifier("global")) {
        let name = variable.name();
        if !is_built_in_variable(&name) {
            let message = format!("`$global:{name}` is shared with the whole session; use `$script:` or a parameter");
            found.add(*variable, message).id(format!("global:{name}"));
        }
    }
}
