use pwsh_syntax::ast::Parameter;

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::{mentions, types};
use crate::rule::rule;

rule! {
    /// A function with one parameter for a user's name and another for a plain password.
    ///
    /// One `[PSCredential]` holds both, and keeps the password out of logs.
    "PSAvoidUsingUsernameAndPasswordParams", Error
}

const HOLD_NO_PLAIN_TEXT: &[&str] = &[
    "Boolean",
    "DateTime",
    "Int32",
    "Int64",
    "TimeSpan",
    "UInt32",
    "Management.Automation.PSCredential",
    "Management.Automation.SwitchParameter",
    "Security.SecureString",
];

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    let is_about = |it: &Parameter<'_>, words| it.variable().is_some_and(|it| mentions(&it.name(), words));
    let is_password = |it: &Parameter<'_>| {
        is_about(it, &["password", "passphrase"])
            && !types::is_declared_as(*it, HOLD_NO_PLAIN_TEXT)
            && !it.attributes().any(|it| it.is("Credential"))
    };
    for (function, name) in cx.functions() {
        if let Some(password) = function.parameters().filter(is_password).last()
            && let Some(user) = function.parameters().filter(|it| is_about(it, &["user"])).last()
        {
            let message = format!("`{name}` takes a user's name and a password; take one `[PSCredential]` instead");
            found.add(user.range().cover(password.range()), message);
        }
    }
}
