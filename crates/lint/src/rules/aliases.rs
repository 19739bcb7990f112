use pwsh_format::{Aspects, Definitions, FormatSettings};

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::{callees, is_one_of, proposals};
use crate::rule::{Runs, rule};

rule! {
    /// A built-in alias, or a name that runs only because PowerShell tries it with `Get-` in front.
    ///
    /// Aliases can be redefined, and not every reader knows them. An alias that the script redefines is not reported, nor
    /// are `curl`, `sort` and the other aliases that are programs outside Windows. `AllowList` names aliases to keep.
    /// The fix writes the command's name.
    ///
    /// The fix is not automatic for an alias that another file of the workspace redefines.
    "PSAvoidUsingCmdletAliases", Warning, runs: Runs::Always, fixes: Some(Aspects::ALIASES)
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    let mut settings = FormatSettings::default();
    settings.aliases = cx.settings.format.aliases.clone();
    settings.aliases.enable = true;
    let redefined = std::cell::LazyCell::new(|| {
        cx.document.workspace.map(|(db, _)| callees::redefined_aliases(db)).unwrap_or_default()
    });
    for (range, command) in proposals(cx, &settings).iter() {
        let alias = &cx.text()[range.clone()];
        let finding =
            found.add(range.clone(), format!("`{alias}` is an alias of `{command}`; write the command's name"));
        let space = if cx.text()[range.end..].starts_with('{') { " " } else { "" };
        finding
            .id(alias)
            .fix(format!("Replace with `{command}`"), range, [command, space].concat())
            .automatic_if(!is_one_of(alias, &redefined));
    }
    for call in cx.calls.iter().filter(|it| it.built_in.is_none() && !it.name.contains('-')) {
        if let Some(command) = pwsh_catalog::command(&format!("Get-{}", call.name)).filter(|it| !it.is_windows_only())
            && let Some(word) = call.command.callee()
            && !is_one_of(&call.name, PROGRAMS)
            && !is_one_of(&call.name, &settings.aliases.allow_list)
            && !call.command.is_resource()
            && !Definitions::is_query_text(call.command)
            && !cx.script.definitions().redefines(&call.name)
        {
            let (name, command) = (&call.name, command.name());
            let finding = found.add(
                word,
                format!("`{name}` works only because PowerShell also tries it as `{command}`; write that name"),
            );
            finding.id(&**name).suggest(format!("Replace with `{command}`"), word, command);
        }
    }
}

/// Programs and functions that are found before their `Get-` command.
const PROGRAMS: &[&str] = &["alias", "date", "help", "host", "uptime"];
