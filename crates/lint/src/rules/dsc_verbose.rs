use pwsh_syntax::TextRange;
use pwsh_syntax::ast::{Command, View};

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::{dsc, functions, same_scope};
use crate::rule::rule;

rule! {
    /// A function of a DSC resource that never calls `Write-Verbose`.
    ///
    /// Those messages are all that an administrator sees of a run.
    "PSDSCUseVerboseMessageInDSCResource", Information
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    for (function, name) in dsc::functions(cx) {
        let mut commands = function.body().into_iter().flat_map(|it| same_scope(*it)).filter_map(Command::cast);
        if !commands.any(|it| it.name().is_some_and(|it| it.eq_ignore_ascii_case("Write-Verbose"))) {
            let place = TextRange::new(function.start(), functions::name_range(function).end());
            found.add(place, format!("`{name}` says nothing of what it does; call `Write-Verbose`"));
        }
    }
}
