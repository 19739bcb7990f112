use pwsh_format::{Aspects, FormatSettings};

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::{is_one_of, proposals};
use crate::rule::{Runs, rule};

rule! {
    /// A built-in alias, or a name that runs only because PowerShell tries it with `Get-` in front.
    ///
    /// Aliases can be redefined, and not every reader knows them. An alias that the script redefines is not reported, nor
    /// are `curl`, `sort` and the other aliases that are programs outside Windows. `AllowList` names aliases to keep.
    /// The fix writes the command's name.
    ///
    /// As in PSScriptAnalyzer, a call such as `error` is reported as `Get-Error` even where a function has that name.
    /// Put the name in `AllowList`.
    "PSAvoidUsingCmdletAliases", Warning, runs: Runs::Always, fixes: Some(Aspects::ALIASES)
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    let mut settings = FormatSettings::default();
    settings.aliases = cx.settings.format.aliases.clone();
    settings.aliases.enable = true;
    for (range, command) in proposals(cx, &settings).iter() {
        let alias = &cx.text()[range.clone()];
        let finding =
            found.add(range.clone(), format!("`{alias}` is an alias of `{command}`; write the command's name"));
        finding.id(alias).fix(format!("Replace with `{command}`"), range, command);
    }
    for call in cx.calls.iter().filter(|it| it.built_in.is_none() && !it.name.contains('-')) {
        if let Some(command) = pwsh_catalog::command(&format!("Get-{}", call.name)).filter(|it| !it.is_windows_only())
            && let Some(word) = call.command.callee()
            && !is_one_of(&call.name, PROGRAMS)
            && !is_one_of(&call.name, &settings.aliases.allow_list)
            && !call.command.is_resource()
        {
            let (name, command) = (&call.name, command.name());
            let finding = found.add(
                word,
                format!("`{name}` works only because PowerShell also tries it as `{command}`; write that name"),
            );
            finding.id(&**name);
            if !cx.script.definitions().redefines(name) {
                finding.suggest(format!("Replace with `{command}`"), word, command);
            }
        }
    }
}

/// Programs and functions that are found before their `Get-` command.
const PROGRAMS: &[&str] = &["alias", "date", "help", "host", "uptime"];
