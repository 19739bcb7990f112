use std::cell::LazyCell;

use pwsh_syntax::{Token, TokenKind, name};

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::manifest;
use crate::rule::rule;

rule! {
    /// A WMI cmdlet, unless the script requires PowerShell 2.
    ///
    /// PowerShell 7 has only the CIM cmdlets.
    "PSAvoidUsingWMICmdlet", Warning
}

const SUCCESSORS: [(&str, &str); 5] = [
    ("Get-WmiObject", "Get-CimInstance"),
    ("Invoke-WmiMethod", "Invoke-CimMethod"),
    ("Register-WmiEvent", "Register-CimIndicationEvent"),
    ("Remove-WmiObject", "Remove-CimInstance"),
    ("Set-WmiInstance", "Set-CimInstance"),
];

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    let is_for_version_2 = LazyCell::new(|| cx.script.tokens().filter_map(required_version).any(|it| it < 3));
    for call in &cx.calls {
        if let Some((old, new)) = SUCCESSORS.iter().find(|(old, _)| old.eq_ignore_ascii_case(&call.name))
            && !*is_for_version_2
        {
            found.add(*call.command, format!("PowerShell 7 has no `{old}`; use `{new}`"));
        }
    }
}

fn required_version(comment: Token<'_>) -> Option<u32> {
    let mut words = comment.text().split_whitespace();
    words.next().filter(|it| comment.kind() == TokenKind::LineComment && name::eq(it, "#requires"))?;
    manifest::major(words.skip_while(|it| !name::starts_with(it, "-V")).nth(1)?)
}
