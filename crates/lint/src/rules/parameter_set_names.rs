use pwsh_syntax::ast::{Attribute, View};
use pwsh_syntax::{Node, NodeKind, name};
use rustc_hash::FxHashMap;

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::parameter_sets::{EVERY_SET, memberships, set_named_by};
use crate::rule::{Runs, rule};

rule! {
    /// Parameter sets with no default, a set's name in two letter cases or with a line break, or a parameter that is
    /// in one set twice.
    ///
    /// Unlike most names in PowerShell, those of parameter sets are case-sensitive.
    "PSUseConsistentParameterSetName", Warning, runs: Runs::WhenEnabled
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    cx.nodes(NodeKind::ParamBlock)
        .filter(|it| it.child(NodeKind::Parameter).is_some())
        .for_each(|it| check_block(it, found));
}

fn check_block(block: Node<'_>, found: &mut Findings<'_>) {
    let all: Vec<_> = memberships(block).collect();
    let binding = block.children().filter_map(Attribute::cast).find(|it| it.is("CmdletBinding"));
    let default = binding.and_then(|it| set_named_by(it, "DefaultParameterSetName")).filter(|(set, _)| !set.is_empty());
    if let Some(binding) = binding.filter(|_| default.is_none() && all.iter().any(|it| it.set_name() != EVERY_SET)) {
        found.add(*binding, "these parameters have sets; name one in `DefaultParameterSetName`");
    }
    let mut counts = FxHashMap::<_, usize>::default();
    all.iter().for_each(|it| *counts.entry((it.parameter.index(), it.set_name())).or_default() += 1);
    for twice in all.iter().filter(|it| counts[&(it.parameter.index(), it.set_name())] > 1) {
        found.add(*twice.attribute, format!("this parameter is in the set `{}` more than once", twice.set_name()));
    }
    // A default that some parameter spells the same way is right, whichever spelling came first.
    let default =
        default.filter(|(name, _)| name.contains(['\r', '\n']) || !all.iter().any(|it| it.set_name() == name));
    let mut first_spellings = FxHashMap::default();
    for (name, place) in all.iter().filter_map(|it| it.set.as_ref()).chain(&default) {
        let first = *first_spellings.entry(name::fold(name)).or_insert(name);
        if name.contains(['\r', '\n']) {
            found.add(*place, "the name of this parameter set holds a line break");
        } else if first != name {
            let finding = found
                .add(*place, format!("`{name}` and `{first}` are two parameter sets, since their letter case differs"));
            finding.suggest(format!("Replace with `{first}`"), *place, format!("'{}'", first.replace('\'', "''")));
        }
    }
}
