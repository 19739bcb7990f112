use std::cell::LazyCell;

use pwsh_syntax::{TextRange, name};

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::functions;
use crate::rule::{Runs, rule};

rule! {
    /// An exported advanced function with a character such as `#`, `(` or `$` in its name.
    ///
    /// Importing the module gives a warning, and calls need quotes. What counts as exported is as for
    /// `PSProvideCommentHelp`.
    "PSReservedCmdletChar", Warning, runs: Runs::Always
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    let exported = LazyCell::new(|| functions::exported(cx));
    for (function, name) in cx.functions() {
        if let Some(character) = name.chars().find(|&it| "\"#$%&'()*+,/:;<=>?@[\\]^`{|}~".contains(it))
            && functions::cmdlet_binding(function).is_some()
            && exported.contains(&*name::fold(name))
        {
            let range = TextRange::new(function.start(), functions::name_range(function).end());
            found.add(range, format!("a command's name should not hold `{character}`, as `{name}` does"));
        }
    }
}
