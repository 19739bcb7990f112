//! What the variables that PowerShell itself sets or reads are for.

const MEANINGS: &[(&str, &str)] = &[
    ("$", "The last token of the last line that was entered."),
    ("?", "Whether the last command succeeded."),
    ("^", "The first token of the last line that was entered."),
    ("_", "The current object of a pipeline or a switch, or the error in a catch."),
    ("args", "The arguments that no declared parameter took."),
    ("ConfirmPreference", "The lowest impact at which a command asks before it acts."),
    ("DebugPreference", "What happens to debug messages."),
    ("error", "The session's errors, the newest first."),
    ("ErrorActionPreference", "What happens on an error that does not end its command."),
    ("ErrorView", "How errors are shown."),
    ("ExecutionContext", "The engine, with its session state and its ways to run commands."),
    ("foreach", "The enumerator of the foreach loop that is running."),
    ("HOME", "The user's home folder."),
    ("Host", "The program that hosts PowerShell."),
    ("InformationPreference", "What happens to information messages."),
    ("input", "An enumerator of all that is piped in."),
    ("IsCoreCLR", "Whether this is PowerShell 6 or later."),
    ("IsLinux", "Whether the system is Linux. Not set in Windows PowerShell."),
    ("IsMacOS", "Whether the system is macOS. Not set in Windows PowerShell."),
    ("IsWindows", "Whether the system is Windows. Not set in Windows PowerShell."),
    ("LASTEXITCODE", "The exit code of the last program or script."),
    ("Matches", "The groups of the last -match that succeeded."),
    ("MyInvocation", "How the current function or script was called."),
    ("null", "No value. What is assigned to it is dropped."),
    ("OFS", "What stands between the items of an array that becomes a string."),
    ("OutputEncoding", "The encoding of text that is piped into a program."),
    ("PID", "The id of this process."),
    ("PROFILE", "The path of the user's profile script."),
    ("ProgressPreference", "What happens to progress bars."),
    ("PSBoundParameters", "The parameters that the caller gave, by name."),
    ("PSCmdlet", "The advanced function that is running."),
    ("PSCommandPath", "The full path of this script."),
    ("PSDefaultParameterValues", "Default arguments, by keys of the form Command:Parameter."),
    ("PSEdition", "Core, or Desktop in Windows PowerShell."),
    ("PSHOME", "The folder in which PowerShell is installed."),
    ("PSItem", "The same as $_: the current object of a pipeline or a switch, or the error in a catch."),
    ("PSScriptRoot", "The folder of this script."),
    ("PSStyle", "The colours and styles of output."),
    ("PSVersionTable", "The version of PowerShell, and its platform."),
    ("PWD", "The current location."),
    ("switch", "The enumerator of the switch that is running."),
    ("this", "The object whose method or property is running."),
    ("VerbosePreference", "What happens to verbose messages."),
    ("WarningPreference", "What happens to warnings."),
    ("WhatIfPreference", "Whether commands only say what they would do."),
];

pub(crate) fn meaning(variable: &str) -> Option<String> {
    MEANINGS.iter().find(|it| it.0.eq_ignore_ascii_case(variable)).map(|it| it.1.to_owned())
}

/// The enum whose members a preference variable takes.
pub(crate) fn enum_of(variable: &str) -> Option<&'static str> {
    match pwsh_catalog::variable(variable)? {
        "ConfirmPreference" => Some("System.Management.Automation.ConfirmImpact"),
        "DebugPreference"
        | "ErrorActionPreference"
        | "InformationPreference"
        | "ProgressPreference"
        | "VerbosePreference"
        | "WarningPreference" => Some("System.Management.Automation.ActionPreference"),
        _ => None,
    }
}
