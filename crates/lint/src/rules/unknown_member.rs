use pwsh_syntax::ast::{Access, TypeName, View};
use pwsh_syntax::{NodeKind, name};

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::{types, typos};
use crate::rule::rule;

rule! {
    /// A static member that a much used .NET type lacks, and that is spelt nearly as one that it has.
    ///
    /// It knows `[math]`, `[string]`, `[regex]`, `[datetime]`, `[timespan]`, `[guid]`, `[array]`, `[Convert]`,
    /// `[Environment]`, `[IO.Path]`, `[IO.File]` and `[IO.Directory]`. PSScriptAnalyzer has no such rule.
    "UnknownMember", Warning
}

/// A type and its members on each line, as `data/record-members.ps1` writes them.
const MEMBERS: &str = include_str!("../../data/members.txt");

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    for brackets in cx.nodes(NodeKind::TypeExpression) {
        let Some(access) = brackets.parent().and_then(Access::cast) else { continue };
        let (Some(of), Some(word), Some(written)) = (TypeName::of(brackets), access.name_node(), access.name()) else {
            continue;
        };
        let wanted = types::canonical(of.text());
        let mut rows = MEMBERS.lines().filter_map(|it| it.split_once(' '));
        let Some((_, members)) = rows.find(|it| access.is_static() && name::eq(it.0, &wanted)) else { continue };
        // A longer word may be a member of a later .NET, so only a short ending counts.
        let has_ending = |it: &str| {
            it.len() > 3
                && name::starts_with(&written, it)
                && ["s", "ed"].contains(&written.get(it.len()..).unwrap_or_default())
        };
        if !members.split(' ').any(|it| name::eq(it, &written))
            && let Some(meant) = members.split(' ').find(|it| typos::is_slip(&written, it) || has_ending(it))
            && !cx
                .nodes(NodeKind::Class)
                .chain(cx.nodes(NodeKind::Enum))
                .filter_map(|it| it.child(NodeKind::Name))
                .any(|it| name::eq(it.text(), of.text()))
        {
            let finding = found.add(word, format!("`[{}]` has no `{written}`; did you mean `{meant}`?", of.text()));
            finding.id(written).suggest(format!("Replace with `{meant}`"), word, meant);
        }
    }
}
