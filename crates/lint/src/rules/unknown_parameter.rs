use pwsh_commands::{Lookup, Signature};
use pwsh_syntax::ast::{Assignment, CommandParameter, Hashtable, Variable, View};
use pwsh_syntax::{Node, NodeKind, TextRange, name};
use rustc_hash::FxHashSet;

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::platforms::is_on_some_platform;
use crate::helpers::{callees, constant, typos};
use crate::rule::{Runs, rule};

rule! {
    /// An argument `-Name`, or a key of a splatted table, that the command has no parameter for.
    ///
    /// The call fails when it runs. Any name is reported where the command is certain: one of PowerShell's own, or a cmdlet
    /// or advanced function of the workspace or of an installed module, with no dynamic parameters and none for the
    /// remaining arguments. A provider may add parameters to a command such as `Get-ChildItem`, so there only a near
    /// spelling is reported. Where the command may be another version or a namesake, only swapped or doubled letters are.
    /// PSScriptAnalyzer has no such rule.
    "UnknownParameter", Warning, runs: Runs::Always, needs_workspace: true
}

/// The parameters among which a likely spelling is looked for.
const MOST_SUGGESTED: usize = 256;

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    let mut sound = FxHashSet::default();
    callees::for_each_known(cx, |call, known| {
        let flags = call.command.elements().take_while(|it| it.text() != "--").filter_map(CommandParameter::cast);
        let splats = call.command.elements().filter_map(Variable::cast).filter(|it| it.is_splat());
        for place in flags.map(CommandParameter::name_range).chain(splats.flat_map(|it| keys_of(cx, it))) {
            let written = &cx.text()[place];
            let lacks = |it: &&Signature| it.lookup(written) == Lookup::Unknown;
            let key = (known.as_ptr(), written);
            if sound.contains(&key) || !known.iter().any(lacks) {
                sound.insert(key);
                continue;
            }
            let shipped = |it: &Signature| call.built_in.filter(|&own| std::ptr::eq(Signature::built_in(own), it));
            let is_stumble = |it: &&Signature| {
                let is_strict = it.is_closed() || shipped(it).is_some();
                is_strict && it.all_parameters().any(|it| typos::is_stumble(written, &it.name))
            };
            let rejecting = match callees::sure(cx, call) {
                Some(sure) if sure.iter().all(|it| rejects(it, written, shipped(it))) => sure,
                Some(sure) if sure.iter().all(|it| shipped(it).is_none()) => continue,
                _ if known.iter().all(lacks) && known.iter().any(is_stumble) && callees::is_a_call_here(cx, call) => {
                    known.to_vec()
                }
                _ => continue,
            };
            // The script may be written for another version.
            let module = callees::installed(cx, call).map(|it| format!(" of {}", it.module)).unwrap_or_default();
            let names = rejecting.iter().flat_map(|it| it.all_parameters()).take(MOST_SUGGESTED).map(|it| &*it.name);
            report(cx, found, &format!("`{}`{module}", call.name), place, names);
        }
    });
}

fn rejects(signature: &Signature, written: &str, built_in: Option<&pwsh_catalog::Command>) -> bool {
    // `-Recursive` for `-Recurse`.
    let is_near = |known: &str| {
        typos::is_slip(written, known)
            || known.len() > 6 && name::starts_with(written, known.get(..known.len() - 1).unwrap_or(known))
    };
    let is_surely_wrong = || match built_in {
        Some(command) if is_on_some_platform(command.name(), written) => false,
        Some(command) if command.has_dynamic_parameters() => signature.all_parameters().any(|it| is_near(&it.name)),
        _ => signature.is_closed(),
    };
    written.starts_with(char::is_alphabetic) && signature.lookup(written) == Lookup::Unknown && is_surely_wrong()
}

/// The keys of a table that the statement before assigns, so that nothing can have removed one.
fn keys_of(cx: &Context<'_>, splat: Variable<'_>) -> Vec<TextRange> {
    let statement = splat.ancestors().take(4).find(|it| it.parent().is_some_and(|it| it.kind().holds_statements()));
    let token_before = statement
        .and_then(Node::first_token)
        .into_iter()
        .flat_map(|it| std::iter::successors(it.previous_solid(), |it| it.previous_solid()));
    let table = token_before.take(2).find(|it| it.text() != ";").and_then(|it| Hashtable::cast(it.parent()));
    let is_splatted = |table: &Hashtable<'_>| {
        let target = table.parent().and_then(Assignment::cast).and_then(Assignment::target).and_then(Variable::cast);
        target.is_some_and(|it| it.qualifier() == splat.qualifier() && name::eq(&it.name(), &splat.name()))
    };
    let keys = table
        .filter(is_splatted)
        .into_iter()
        .flat_map(Hashtable::entries)
        .map(|(key, _)| key)
        .filter(|it| it.kind() == NodeKind::String);
    let place = |key: Node<'_>| {
        Some(pwsh_syntax::ast::StringLiteral::cast(key)?.content_range())
            .filter(|it| constant(key).is_some_and(|name| name == cx.text()[*it]))
    };
    keys.filter_map(place).collect()
}

fn report<'k>(
    cx: &Context<'_>,
    found: &mut Findings<'_>,
    command: &str,
    place: TextRange,
    known: impl Iterator<Item = &'k str>,
) {
    let written = &cx.text()[place];
    let nearest = pwsh_settings::nearest(written, known);
    let hint = nearest.map(|it| format!("; did you mean `-{it}`?")).unwrap_or_default();
    let finding = found.add(place, format!("{command} has no parameter `-{written}`{hint}")).id(written);
    if let Some(nearest) = nearest {
        finding.suggest(format!("Replace with `-{nearest}`"), place, nearest);
    }
}
