use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::arguments;
use crate::rule::rule;

rule! {
    /// The parameter `-AllowUnencryptedAuthentication`.
    ///
    /// It sends credentials over plain HTTP.
    "PSAvoidUsingAllowUnencryptedAuthentication", Warning
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    for (command, _) in arguments::uses(cx, "AllowUnencryptedAuthentication") {
        found.add(*command, "this may send credentials unencrypted; use HTTPS").id(command.name().unwrap_or_default());
    }
}
