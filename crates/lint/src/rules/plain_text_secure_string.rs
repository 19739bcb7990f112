use crate::context::Context;
use crate::finding::Findings;
use crate::rule::rule;

rule! {
    /// `ConvertTo-SecureString -AsPlainText`.
    ///
    /// The secret has then been plain text, in the script or in memory.
    "PSAvoidUsingConvertToSecureStringWithPlainText", Error
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    for call in cx.calls.iter().filter(|it| it.runs("ConvertTo-SecureString")) {
        if call.bind().is_some_and(|it| it.has("AsPlainText")) {
            let message = "this secret is exposed as plain text before it is converted; read it with `Read-Host -AsSecureString`, or from a vault";
            found.add(*call.command, message).id(&*call.name);
        }
    }
}
