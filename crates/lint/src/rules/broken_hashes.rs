use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::{arguments, constant, is_one_of};
use crate::rule::rule;

rule! {
    /// `-Algorithm MD5` or `-Algorithm SHA1`.
    ///
    /// Two inputs with the same hash can be made on purpose. Use `SHA256` or better.
    "PSAvoidUsingBrokenHashAlgorithms", Warning
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    for (command, value) in arguments::uses(cx, "Algorithm") {
        if let Some(algorithm) = value.and_then(constant).filter(|it| is_one_of(it, &["MD5", "SHA1"])) {
            found
                .add(*command, format!("{algorithm} hashes can be forged; use SHA256"))
                .id(command.name().unwrap_or_default());
        }
    }
}
