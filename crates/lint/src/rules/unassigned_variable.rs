use pwsh_syntax::NodeKind;
use pwsh_syntax::ast::{Command, View};

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::{arguments, is_built_in_variable, is_one_of};
use crate::rule::{Runs, rule};

rule! {
    /// A read of a variable that nothing in the workspace can have assigned.
    ///
    /// It is often a typing mistake. It is off by default, since a host, a profile or an installed module may set the
    /// variable. PSScriptAnalyzer has no such rule.
    "UnassignedVariable", Warning, runs: Runs::WhenEnabled, needs_workspace: true
}

/// By Pester, DSC and event handlers.
#[rustfmt::skip]
const GIVEN: &[&str] = &[
    "AllNodes", "ConfigurationData", "Event", "EventArgs", "EventSubscriber", "Node", "PesterBoundParameters", "Sender",
    "TestDrive", "TestRegistry",
];

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    let Some((db, file)) = cx.document.workspace else { return };
    for range in pwsh_semantic::unassigned_reads(db, file) {
        let name = &cx.text()[range];
        let variable = cx.document.tree.node_at(range.start());
        if !is_built_in_variable(name)
            && !is_one_of(name, GIVEN)
            && !cx.around(variable, NodeKind::Command).filter_map(Command::cast).any(gives_variables)
        {
            found.add(variable, format!("nothing assigns `${name}`, so it is `$null` here")).id(name);
        }
    }
}

/// Pester makes variables of a mocked command's parameters and of a test's data, which need not be in the workspace.
fn gives_variables(command: Command<'_>) -> bool {
    command.name().is_some_and(|it| it.eq_ignore_ascii_case("Mock"))
        || arguments::parameters(command).any(|it| is_one_of(it.name(), &["ForEach", "TestCases", "ParameterFilter"]))
}
