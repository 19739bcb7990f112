use pwsh_syntax::NodeKind::{NamedBlock, PipelineChain, Ternary};
use pwsh_syntax::{TokenKind, name};

use super::compatible_syntax::introduced;

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::{constant, manifest};
use crate::rule::{Runs, rule};

rule! {
    /// Syntax of PowerShell 7, where `#Requires -Version` or the module's manifest promises Windows PowerShell.
    ///
    /// There the whole file fails to load. PSScriptAnalyzer has no such rule; its `PSUseCompatibleSyntax` takes the
    /// versions from the settings.
    "NewerSyntax", Warning, runs: Runs::Always, needs_workspace: true
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    let has_null_operator = memchr::memchr_iter(b'?', cx.text().as_bytes())
        .any(|at| matches!(cx.text().as_bytes().get(at + 1), Some(b'?' | b'.' | b'[')));
    let nodes = match has_null_operator {
        true => cx.document.tree.nodes().collect(),
        false => Vec::from_iter([Ternary, PipelineChain, NamedBlock].into_iter().flat_map(|it| cx.nodes(it))),
    };
    let mut newer = nodes.into_iter().filter_map(|it| Some((it, introduced(it).filter(|it| it.1 == 7)?.0))).peekable();
    let Some(promised) =
        newer.peek().and_then(|_| promised(cx)).filter(|it| manifest::major(it).is_some_and(|it| it < 6))
    else {
        return;
    };
    for (node, what) in newer {
        found.add(node, format!("{what} needs PowerShell 7, and this script is to run on {promised}"));
    }
}

fn promised(cx: &Context<'_>) -> Option<String> {
    let comments = cx
        .script
        .tokens()
        .filter(|it| it.kind() == TokenKind::LineComment && name::starts_with(it.text(), "#requires "));
    let words: Vec<_> = comments.flat_map(|it| it.text().split_whitespace()).collect();
    let after = |flag: &str| words.windows(2).find(|it| name::eq(it[0], flag)).map(|it| it[1]);
    if after("-PSEdition").is_some_and(|it| name::eq(it, "Core")) {
        return None;
    }
    let of_module =
        || manifest::of_root_module(cx, |table| Some(constant(table.get("PowerShellVersion")?)?.into_owned()));
    after("-Version").map(str::to_owned).or_else(of_module)
}
