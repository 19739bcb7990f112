use pwsh_syntax::TextRange;

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::{is_one_of, mentions, types};
use crate::rule::{Runs, rule};

rule! {
    /// A parameter that is named like a password or credential, and takes a string or anything at all.
    ///
    /// Its value ends up in logs and in the command history. A quick fix offers to make it a `[SecureString]`.
    "PSAvoidUsingPlainTextForPassword", Warning, runs: Runs::Always
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    for (parameter, name) in cx.parameters().filter(|(parameter, name)| {
        mentions(name, &["pass", "cred"])
            && names_a_secret(name)
            && !parameter.attributes().any(|it| it.is("Credential"))
    }) {
        let (Some(variable), declared) = (parameter.variable(), parameter.type_name()) else { continue };
        if declared.is_none_or(|it| is_one_of(&types::canonical(it.name()), &["String", types::OBJECT])) {
            let message =
                format!("`${name}` takes a secret as plain text; make it a `[SecureString]` or a `[PSCredential]`");
            let (finding, title) = (found.add(*parameter, message).id(name), "Make it a `[SecureString]`");
            match declared {
                Some(declared) => finding.suggest(title, declared.name_range(), "SecureString"),
                None => finding.suggest(title, TextRange::empty(variable.start()), "[SecureString] "),
            }
        }
    }
}

/// `cred` counts in `$Creds`, `$SqlCred` and `$Credential`, and not in `$Credit` or `$Sacred`.
fn names_a_secret(name: &str) -> bool {
    let rest = ["credit", "credib", "sacred"].iter().fold(name.to_lowercase(), |rest, word| rest.replace(word, ""));
    mentions(&rest, &["password", "passphrase", "cred"])
}
