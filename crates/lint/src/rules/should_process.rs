use pwsh_syntax::ast::{Access, Attribute, Function};
use pwsh_syntax::{NodeKind, name};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::functions;
use crate::rule::{Runs, rule};

rule! {
    /// `SupportsShouldProcess` with no call of `ShouldProcess`, or such a call without it.
    ///
    /// Either way, `-WhatIf` does not do what the user expects. A call of a built-in command that has `-WhatIf`
    /// counts, and so does a call in a function of the same file.
    "PSShouldProcess", Warning, runs: Runs::Always
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    let is_asking = |it: &Access<'_>| it.name().is_some_and(|it| it.eq_ignore_ascii_case("ShouldProcess"));
    let questions = cx.views(NodeKind::Invoke).filter(is_asking).filter_map(|it| Some((cx.function_around(*it)?, it)));
    let questions: Vec<_> = questions.collect();
    // Of several functions with one name, the last counts.
    let last: FxHashMap<_, _> = cx.functions().map(|it| (name::fold(it.1), it)).collect();
    let declaring: Vec<_> =
        last.into_values().filter(|&(function, _)| functions::supports_should_process(function)).collect();
    if questions.is_empty() && declaring.is_empty() {
        return;
    }
    let key = |function: Function<'_>| name::fold(function.name().unwrap_or_default()).into_owned();
    let (mut calls, mut asking) =
        (Vec::new(), questions.iter().map(|&(function, _)| key(function)).collect::<Vec<_>>());
    for (caller, call) in cx.calls.iter().filter_map(|it| Some((cx.function_around(*it.command)?, it))) {
        if cx.script.definitions().has_function(&call.name) {
            calls.push((key(caller), name::fold(&call.name).into_owned()));
        } else if call.built_in.is_some_and(|it| it.parameter("WhatIf").is_some()) {
            asking.push(key(caller));
        }
    }

    let asking = reachable(asking, calls.iter().map(|(caller, callee)| (callee, caller)));
    for &(function, name) in declaring.iter().filter(|(function, _)| !asking.contains(&key(*function))) {
        let mut options = functions::cmdlet_binding(function).into_iter().flat_map(Attribute::named);
        if let Some((option, _)) = options.find(|(option, _)| name::eq(option.text(), "SupportsShouldProcess")) {
            found.add(option, format!("`{name}` takes `-WhatIf`, but never calls `$PSCmdlet.ShouldProcess()`"));
        }
    }
    let covered =
        reachable(declaring.iter().map(|&(function, _)| key(function)).collect(), calls.iter().map(|(a, b)| (a, b)));
    let mut seen = FxHashSet::default();
    for (function, question) in questions.into_iter().filter(|(function, _)| seen.insert(function.index())) {
        let is_covered = cx.function_around(*function).is_some() && covered.contains(&key(function));
        if !functions::supports_should_process(function) && !is_covered {
            let message = "this function calls `ShouldProcess`, but has no `-WhatIf`; add `[CmdletBinding(SupportsShouldProcess)]`";
            found.add(question.name_node().unwrap_or(*question), message);
        }
    }
}

fn reachable<'a>(mut due: Vec<String>, edges: impl Iterator<Item = (&'a String, &'a String)>) -> FxHashSet<String> {
    let mut next = FxHashMap::<_, Vec<_>>::default();
    edges.for_each(|(from, to)| next.entry(from.clone()).or_default().push(to.clone()));
    let mut reached = FxHashSet::default();
    while let Some(name) = due.pop() {
        due.extend(next.remove(&name).unwrap_or_default());
        reached.insert(name);
    }
    reached
}
