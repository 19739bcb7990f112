use pwsh_syntax::NodeKind;
use rustc_hash::FxHashMap;

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::parameter_sets::memberships;
use crate::rule::{Runs, rule};

rule! {
    /// Several parameters of one set with `ValueFromPipeline`.
    ///
    /// Each piped object is then bound to all of them that can take it.
    "PSUseSingleValueFromPipelineParameter", Warning, runs: Runs::WhenEnabled
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    for block in cx.nodes(NodeKind::ParamBlock) {
        let piped: Vec<_> = memberships(block).filter(|it| it.attribute.is_on("ValueFromPipeline")).collect();
        let mut counts = FxHashMap::<_, usize>::default();
        piped.iter().for_each(|it| *counts.entry(it.set_name()).or_default() += 1);
        for it in piped.iter().filter(|it| counts[it.set_name()] > 1) {
            let message =
                format!("{} parameters of this set take their value from the pipeline", counts[it.set_name()]);
            found.add(*it.attribute, message).id(it.set.as_ref().map_or("default", |(set, _)| set));
        }
    }
}
