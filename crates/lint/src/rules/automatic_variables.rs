use pwsh_settings::Severity;
use pwsh_syntax::NodeKind;
use pwsh_syntax::ast::{Convert, ForEach, Parameter, Variable, View};

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::is_one_of;
use crate::rule::{Runs, rule};

rule! {
    /// An assignment to a variable that PowerShell sets, or a parameter or loop variable with such a name.
    ///
    /// For a read-only one (`$Host`, `$PID`) this fails, and is an error. For the others (`$input`, `$args`) the value
    /// is overwritten at a moment that the script does not choose.
    "PSAvoidAssignmentToAutomaticVariable", Warning, runs: Runs::Always
}

#[rustfmt::skip]
const READ_ONLY: &[&str] = &[
    "?", "Error", "ExecutionContext", "false", "HOME", "Host", "IsCoreCLR", "IsLinux", "IsMacOS", "IsWindows", "PID",
    "PSCulture", "PSEdition", "PSHOME", "PSUICulture", "PSVersionTable", "ShellId", "true",
];

#[rustfmt::skip]
const WRITABLE: &[&str] = &[
    "_", "AllNodes", "args", "ConsoleFileName", "Event", "EventArgs", "EventSubscriber", "foreach", "input", "Matches",
    "MyInvocation", "NestedPromptLevel", "PROFILE", "PSBoundParameters", "PSCmdlet", "PSCommandPath", "PSDebugContext",
    "PSItem", "PSScriptRoot", "PSSenderInfo", "PWD", "ReportErrorShowExceptionClass", "ReportErrorShowInnerException",
    "ReportErrorShowSource", "ReportErrorShowStackTrace", "Sender", "StackTrace", "this",
];

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    let assigned = cx.nodes(NodeKind::Assignment).filter_map(|it| {
        let (target, variable) = (it.first_child()?, Variable::cast(Convert::strip(it.first_child()?))?);
        // A type before a writable one shows that it is meant.
        (target == *variable || target.kind() == NodeKind::Convert && is_one_of(&variable.name(), READ_ONLY))
            .then_some(variable)
    });
    let looped = cx.views(NodeKind::ForEach).filter_map(ForEach::variable);
    let declared = cx.views(NodeKind::Parameter).filter_map(Parameter::variable);
    for variable in assigned.chain(looped).chain(declared).filter(|it| it.qualifier().is_none()) {
        let name = variable.name();
        if is_one_of(&name, READ_ONLY) {
            let message = format!("`${name}` is read-only, so setting it fails; choose another name");
            found.add(*variable, message).id(name).severity = Severity::Error;
        } else if is_one_of(&name, WRITABLE) {
            found.add(*variable, format!("PowerShell sets `${name}` itself; choose another name")).id(name);
        }
    }
}
