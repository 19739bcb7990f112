use pwsh_settings::Kind;
use pwsh_syntax::ast::{CommandParameter, View};

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::is_one_of;
use crate::helpers::platforms::Targets;
use crate::rule::{RuleOption, Runs, rule};

pub(super) const PROFILES: RuleOption = RuleOption {
    name: "TargetProfiles",
    kind: Kind::Strings,
    default: "@()",
    description: "The names of PSScriptAnalyzer's profiles. With none, 5.1 and 7 on Windows.",
};

pub(super) const PROFILE_FOLDER: RuleOption = RuleOption {
    name: "ProfileDirPath",
    kind: Kind::String,
    default: "''",
    description: "Has no effect: no profile is read.",
};

rule! {
    /// A built-in command or parameter that a targeted platform lacks.
    ///
    /// It knows three platforms, and takes each profile for one of them by its name: Windows PowerShell 5.1 (`framework`),
    /// PowerShell 7 on Windows (`win`), and PowerShell 7 elsewhere. It does not tell 3.0 from 5.1, or 6 from 7.
    ///
    /// It knows the commands that only Windows has, those that 7 dropped or added (`Get-WmiObject`, `Test-Json`), and a
    /// list of much used parameters that one edition lacks (`ForEach-Object -Parallel`), where they are written in
    /// full. That list is not complete, so no finding is no proof that a script runs there.
    "PSUseCompatibleCommands", Warning, runs: Runs::WhenEnabled, options: &[
        PROFILES,
        PROFILE_FOLDER,
        RuleOption { name: "IgnoreCommands", kind: Kind::Strings, default: "@()", description: "Commands to pass over." },
    ]
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    let targets = Targets::of(cx, &RULE, PROFILES.name);
    let ignored = cx.strings_option(&RULE, "IgnoreCommands").unwrap_or_default();
    for call in cx.calls.iter().filter(|it| !is_one_of(&it.name, &ignored)) {
        if let Some((word, lacking)) = call.command.callee().zip(targets.lacking_command(cx, call)) {
            found.add(word, format!("`{}` is not in {lacking}", call.name)).id(&*call.name);
        }
        let Some(command) = call.built_in.filter(|_| !cx.script.definitions().redefines(&call.name)) else { continue };
        for parameter in call.command.elements().filter_map(CommandParameter::cast) {
            let (command, name) = (command.name(), parameter.name());
            if let Some(lacking) = targets.lacking_parameter(command, name) {
                found
                    .add(*parameter, format!("`{command}` has no `-{name}` in {lacking}"))
                    .id(format!("{command}/{name}"));
            }
        }
    }
}
