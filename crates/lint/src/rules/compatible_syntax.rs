use pwsh_settings::Kind;
use pwsh_syntax::ast::{Access, Assignment, Function, View};
use pwsh_syntax::{Node, NodeKind, TokenKind};

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::manifest::major;
use crate::helpers::types::operator_is;
use crate::rule::{RuleOption, Runs, rule};

rule! {
    /// Syntax that a targeted version of PowerShell does not have.
    ///
    /// `??`, `??=`, `?.`, `? :`, `&&`, `||` and `clean` need version 7, and classes, enums, `using` and `::new()`
    /// version 5. `$object.$method()` needs version 4. Workflows end with 5.1. As in PSScriptAnalyzer,
    /// `${list}?[0]` is not reported; `NewerSyntax` does report it.
    "PSUseCompatibleSyntax", Error, runs: Runs::WhenEnabled, options: &[RuleOption {
        name: "TargetVersions",
        kind: Kind::Strings,
        default: "@('5.1', '6.2', '7.0')",
        description: "The versions that must run the script. Only the first number of each counts.",
    }]
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    let stated = cx.strings_option(&RULE, "TargetVersions").unwrap_or_default();
    let versions = stated.iter().filter_map(|it| major(it));
    let (oldest, newest) = (versions.clone().min().unwrap_or(5), versions.max().unwrap_or(7));
    for node in cx.document.tree.nodes() {
        if let Some((what, version)) =
            introduced(node).filter(|&(_, version)| version > oldest && node.kind() != NodeKind::Index)
        {
            found.add(node, format!("{what} needs PowerShell {version}, and version {oldest} is a target"));
        } else if newest > 5 && Function::cast(node).and_then(Function::keyword).is_some_and(|it| it.is("workflow")) {
            found.add(node, format!("PowerShell {newest} has no workflows"));
        }
    }
}

/// What a node is called, and the first version that has it.
pub(super) fn introduced(node: Node<'_>) -> Option<(&'static str, u32)> {
    let asks = |kind| node.own_token(kind).is_some_and(|it| it.text().starts_with('?'));
    Some(match node.kind() {
        NodeKind::Ternary => ("`? :`", 7),
        NodeKind::PipelineChain => ("a chain with `&&` or `||`", 7),
        NodeKind::Binary if operator_is(node, "??") => ("`??`", 7),
        NodeKind::Assignment if Assignment::cast(node)?.operator()?.text() == "??=" => ("`??=`", 7),
        NodeKind::Member | NodeKind::Invoke if asks(TokenKind::Access) => ("`?.`", 7),
        NodeKind::Index if asks(TokenKind::LBracket) => ("`?[`", 7),
        NodeKind::NamedBlock if node.first_token()?.is("clean") => ("a `clean` block", 7),
        NodeKind::Class => ("a class", 5),
        NodeKind::Enum => ("an enum", 5),
        NodeKind::Using => ("`using`", 5),
        NodeKind::Invoke => {
            let call = Access::cast(node)?;
            match call.name_node()? {
                name if name.kind() == NodeKind::Variable => ("a method's name in a variable", 4),
                name if name.text().eq_ignore_ascii_case("new")
                    && call.target()?.kind() == NodeKind::TypeExpression =>
                {
                    ("`::new()`", 5)
                }
                _ => return None,
            }
        }
        _ => return None,
    })
}
