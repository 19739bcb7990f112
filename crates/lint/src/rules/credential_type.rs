use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::types;
use crate::rule::rule;

rule! {
    /// A parameter named `Credential` that is not a `[PSCredential]`.
    ///
    /// People expect to pass it what `Get-Credential` gives.
    "PSUsePSCredentialType", Warning
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    for (parameter, _) in cx.parameters().filter(|(_, name)| name.eq_ignore_ascii_case("Credential")) {
        if !types::is_declared_as(parameter, &["Management.Automation.PSCredential"]) {
            found.add(*parameter, "`$Credential` should be a `[PSCredential]`");
        }
    }
}
