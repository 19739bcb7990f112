//! The settings that PSScriptAnalyzer knows by name.

use crate::{FORMAT_RULES, FormatSettings, LintSettings, Preset, Settings};

const CMDLET_DESIGN: &[&str] = &[
    "PSAvoidDefaultValueSwitchParameter",
    "PSMissingModuleManifestField",
    "PSReservedCmdletChar",
    "PSReservedParams",
    "PSShouldProcess",
    "PSUseApprovedVerbs",
    "PSUseShouldProcessForStateChangingFunctions",
    "PSUseSingularNouns",
];

const SCRIPT_FUNCTIONS: &[&str] = &[
    "PSAvoidGlobalVars",
    "PSAvoidUsingCmdletAliases",
    "PSAvoidUsingEmptyCatchBlock",
    "PSAvoidUsingInvokeExpression",
    "PSAvoidUsingPositionalParameters",
    "PSAvoidUsingWMICmdlet",
    "PSUseCmdletCorrectly",
    "PSUseDeclaredVarsMoreThanAssignments",
    "PSUseShouldProcessForStateChangingFunctions",
];

const BASIC_SECURITY: &[&str] =
    &["PSAvoidUsingComputerNameHardcoded", "PSAvoidUsingPlainTextForPassword", "PSUsePSCredentialType"];

const FURTHER_SECURITY: &[&str] =
    &["PSAvoidUsingConvertToSecureStringWithPlainText", "PSAvoidUsingUsernameAndPasswordParams"];

/// The presets that choose lint rules and no editor, each with its groups of rules.
const LINT_PRESETS: &[(&str, &[&[&str]])] = &[
    ("CmdletDesign", &[CMDLET_DESIGN]),
    ("DSC", &[&["PSDSC*"]]),
    ("PSGallery", &[CMDLET_DESIGN, SCRIPT_FUNCTIONS, BASIC_SECURITY, &["PSDSC*"]]),
    ("ScriptFunctions", &[SCRIPT_FUNCTIONS]),
    ("ScriptingStyle", &[&["PSAvoidUsingWriteHost", "PSProvideCommentHelp"]]),
    ("ScriptSecurity", &[BASIC_SECURITY, FURTHER_SECURITY]),
];

pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    Preset::NAMES.iter().copied().chain(LINT_PRESETS.iter().map(|&(preset, _)| preset))
}

/// Letter case does not matter.
pub(crate) fn named(name: &str) -> Option<Settings> {
    if let Some(preset) = Preset::from_name(name) {
        return Some(preset.into());
    }
    let (_, groups) = LINT_PRESETS.iter().find(|(preset, _)| preset.eq_ignore_ascii_case(name))?;
    Some(including(groups.concat(), FormatSettings::default()))
}

fn including(rules: impl IntoIterator<Item = &'static str>, format: FormatSettings) -> Settings {
    let lint = LintSettings { include_rules: rules.into_iter().map(str::to_owned).collect(), ..Default::default() };
    Settings { format, lint, ..Settings::default() }
}

impl From<Preset> for Settings {
    fn from(preset: Preset) -> Self {
        let mut format = FormatSettings::from(preset);
        let editors: Vec<_> = FORMAT_RULES.iter().filter(|it| *it.enabled(&mut format)).map(|it| it.name).collect();
        including(editors, format)
    }
}
