use std::hash::{Hash, Hasher};

use pwsh_commands::{Argument, Problem, Signature, bind};
use pwsh_semantic::Semantics;
use pwsh_syntax::ast::{StringLiteral, View};
use pwsh_syntax::{Node, NodeKind, name};
use rustc_hash::{FxHashSet, FxHasher};

use crate::context::{Call, Context};
use crate::finding::Findings;
use crate::helpers::platforms::differs_by_platform;
use crate::helpers::{callees, constant, is_one_of, typos};
use crate::rule::{Runs, rule};

rule! {
    /// A call that PowerShell refuses: a parameter given twice, an ambiguous abbreviation, parameters of no common set,
    /// or a constant outside `ValidateSet` or an enum.
    ///
    /// It judges the calls that are sure to run one of PowerShell's own commands, an installed module's or a function of
    /// the workspace. A call in a block that a test expects to throw is left alone. PSScriptAnalyzer has no such rule.
    "InvalidArgument", Warning, runs: Runs::Always, needs_workspace: true
}

/// Its place, its message, and the value that may be meant.
type Fault<'t> = (Node<'t>, String, Option<String>);

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    let mut sound = FxHashSet::default();
    callees::for_each_known(cx, |call, known| {
        let shape = shape(call);
        if sound.contains(&shape) || known.iter().all(|it| faults(cx, call, it).is_empty()) {
            sound.insert(shape);
            return;
        } else if callees::is_meant_to_fail(cx, *call.command) {
            return;
        }
        let Some([signature]) = callees::sure(cx, call).and_then(|it| <[_; 1]>::try_from(it).ok()) else { return };
        for (place, message, meant) in faults(cx, call, signature) {
            let hint = meant.as_ref().map(|it| format!("; did you mean `{it}`?")).unwrap_or_default();
            let finding = found.add(place, message + &hint);
            let is_word = |it: &String| it.chars().all(|it| it.is_alphanumeric() || it == '_');
            if let Some((meant, string)) = meant.filter(is_word).zip(StringLiteral::cast(place)) {
                finding.suggest(format!("Replace with `{meant}`"), string.content_range(), &meant);
            }
        }
    });
}

/// A hash of all that decides how a call binds. Most calls of a script repeat an earlier one's.
fn shape(call: &Call<'_>) -> u64 {
    let mut hasher = FxHasher::default();
    for node in call.command.children() {
        let is_sentence = node.kind() == NodeKind::String && node.text().len() > 40 && node.text().contains(' ');
        let is_spelled = matches!(node.kind(), NodeKind::CommandParameter | NodeKind::String | NodeKind::Number);
        let text = if is_spelled && !is_sentence { node.text() } else { node.text().get(..1).unwrap_or_default() };
        (node.kind(), text).hash(&mut hasher);
    }
    call.command.input().is_some().hash(&mut hasher);
    hasher.finish()
}

fn faults<'t>(cx: &Context<'t>, call: &Call<'t>, signature: &Signature) -> Vec<Fault<'t>> {
    let is_judged =
        |it: Node<'_>| matches!(it.kind(), NodeKind::CommandParameter | NodeKind::String | NodeKind::Number);
    if !call.command.elements().any(is_judged) {
        return Vec::new();
    }
    let (binding, command) = (bind(call.command, signature), &call.name);
    let problem = |problem| match problem {
        Problem::Duplicate(flag, it) => Some((*flag, format!("`-{}` is given twice", it.name), None)),
        Problem::Ambiguous(flag) => {
            Some((*flag, format!("`-{}` is the start of several parameters of `{command}`", flag.name()), None))
        }
        Problem::Conflict if !call.built_in.is_some_and(|it| differs_by_platform(it.name())) => {
            Some((*call.command, format!("no parameter set of `{command}` has all of these parameters"), None))
        }
        _ => None,
    };
    // A splat, or a second parameter set, may take a value without a name elsewhere.
    let is_placed = |it: &&Argument<'_, '_>| it.flag.is_some() || !binding.has_splat && binding.sets.len() == 1;
    let outside = binding.arguments.iter().filter(is_placed).filter_map(|it| refused_value(cx, call, it));
    binding.problems().into_iter().filter_map(problem).chain(outside).collect()
}

fn refused_value<'t>(cx: &Context<'t>, call: &Call<'t>, argument: &Argument<'t, '_>) -> Option<Fault<'t>> {
    let (parameter, value) = (argument.parameter()?, argument.value?);
    let (written, listed) = (constant(value)?, parameter.values());
    let element = parameter.type_name.trim_end_matches("[]");
    if is_one_of(&written, listed)
        || listed.is_empty() && (element.is_empty() || pwsh_catalog::accelerator(element).is_some())
    {
        return None;
    }
    let is_text = element.is_empty()
        || ["string", "object", "System.String", "System.Object"].iter().any(|it| name::eq(it, element));
    let allowed =
        if listed.is_empty() { enum_members(cx, element)? } else { listed.iter().map(|it| it.to_string()).collect() };
    let meant = allowed.iter().find(|it| typos::is_slip(&written, it)).cloned();
    // An enum also takes a number, the start of a name, and several flags.
    let may_convert = || {
        !written.starts_with(char::is_alphabetic)
            || written.contains([',', '+', '!', ' '])
            || allowed.iter().any(|it| name::starts_with(it, &written))
    };
    // The lists of PowerShell's own commands differ between versions, and its enums hardly do.
    let is_enum = pwsh_catalog::find_type(element, 0).is_some_and(|it| it.kind() == pwsh_catalog::TypeKind::Enum);
    let is_refused = (is_text || !may_convert()) && (call.built_in.is_none() || is_enum || meant.is_some());
    is_refused.then(|| (value, format!("`{written}` is none of `{}`", allowed.join("`, `")), meant))
}

/// Of an enum of .NET or of the workspace.
fn enum_members(cx: &Context<'_>, written: &str) -> Option<Vec<String>> {
    let (db, file) = cx.document.workspace?;
    let types = Semantics::new(db).types(file, cx.document.tree);
    types.enum_members(&types.named(written))
}
