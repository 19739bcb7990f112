use pwsh_semantic::Semantics;
use pwsh_syntax::name;
use rustc_hash::FxHashMap;

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::{callees, typos};
use crate::rule::{Runs, rule};

rule! {
    /// A command that neither the workspace nor an installed module defines, and that is one slip away from a known command.
    ///
    /// A name with no such neighbour may come from a module that is not known, and is not reported. PSScriptAnalyzer has no
    /// such rule.
    "MisspeltCommand", Warning, runs: Runs::Always, needs_workspace: true
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    let Some((db, file)) = cx.document.workspace else { return };
    let mut meant = FxHashMap::default();
    let is_unknown =
        |name: &str| !name.contains('.') && !pwsh_commands::is_path(name) && !pwsh_commands::is_well_known(name);
    for call in cx.calls.iter().filter(|it| it.built_in.is_none() && !it.command.is_resource() && is_unknown(&it.name))
    {
        let (Some(word), written) = (call.command.callee(), &*call.name) else { continue };
        let find = || {
            Semantics::new(db).installed_named(file, written).is_empty().then_some(())?;
            let declared = Some(callees::declared_commands(db)).filter(|it| !it.contains_key(&*name::fold(written)))?;
            let shipped = pwsh_catalog::commands().iter().chain(pwsh_catalog::pester_commands()).map(|it| it.name());
            let known = declared.values().map(|(spelling, _)| spelling.as_str()).chain(shipped);
            let known = known.chain(Semantics::new(db).installed_commands().map(|(name, _)| name));
            let near = known.filter(|it| is_slip(written, it)).min()?;
            // It may be the name of a script.
            Semantics::new(db).resolve_command(file, word.start(), written).is_empty().then_some(near)
        };
        if let Some(meant) = meant.entry(written).or_insert_with(find)
            && !callees::may_run_elsewhere(cx, word)
        {
            let finding = found.add(word, format!("nothing defines `{written}`; did you mean `{meant}`?")).id(written);
            finding.suggest(format!("Replace with `{meant}`"), word, *meant);
        }
    }
}

/// `Set-Thing` is no slip for `Get-Thing`, nor is `Get-ADUser` for `Get-AzUser` or `Get-PSUser`: capitals start other words.
fn is_slip(written: &str, meant: &str) -> bool {
    if !typos::is_slip(written, meant) {
        return false;
    }
    // A name without a dash may be any program, or a word of some framework.
    if !written.contains('-') || !meant.contains('-') {
        return written.len() > 6 && typos::is_stumble(written, meant);
    } else if typos::is_stumble(written, meant) && written.split_once('-').is_some_and(|(_, noun)| noun.len() > 5) {
        return true;
    }
    let [(verb, noun), (meant_verb, meant_noun)] = [written, meant].map(|it| it.split_once('-').unwrap_or((it, "")));
    let capitals = |it: &str| it.chars().filter(char::is_ascii_uppercase).collect::<String>();
    match name::eq(verb, meant_verb) {
        true => noun.len() > 3 && (capitals(noun).is_empty() || capitals(noun) == capitals(meant_noun)),
        false => pwsh_catalog::verb(verb).is_none(),
    }
}
