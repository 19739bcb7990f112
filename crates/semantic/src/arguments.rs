//! Arguments that a call's function is certain to reject.

use pwsh_commands::Lookup;
use pwsh_db::{Db, File};
use pwsh_syntax::TextRange;

use crate::graph::{Def, Target, Way, graph};
use crate::limits::PARAMETERS_FOR_A_SUGGESTION;
use crate::scopes::{Form, scope_tree};
use crate::summary::{CallKind, DefinitionKind, Signature};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownParameter {
    /// The name, without its dash.
    pub range: TextRange,
    /// The command's name at the call.
    pub command: TextRange,
    /// The parameters that it has.
    pub known: Vec<String>,
}

pub(crate) fn unknown_parameters(db: &dyn Db, file: File) -> Vec<UnknownParameter> {
    let (graph, scopes, text) = (graph(db), scope_tree(db, file), file.text(db));
    let Some(entry) = graph.entry_for(file) else { return Vec::new() };
    let (mut resolver, mut found) = (graph.resolver(), Vec::new());
    let calls =
        scopes.sites.iter().filter(|it| matches!(it.kind, CallKind::Run | CallKind::Dot) && it.form == Form::Word);
    for site in calls.filter(|it| !scopes.arguments_of(it).is_empty()) {
        let Some(name) = site.command().filter(|&it| graph.definitions.knows(it)) else { continue };
        let resolution = resolver.resolve_in(entry.frame_id(site.frame), name, site.scope);
        // A test's stand-in for a command is not what the other files are written for.
        let is_stand_in = |it: Def| it.file != entry.id && graph.entry(it.file).summary.is_test;
        let is_plain = |&it: &Def| {
            let definition = graph.definition(it);
            !matches!(definition.kind, DefinitionKind::Function(None) | DefinitionKind::Copy { .. })
                && !definition.is_conditional
                && !is_stand_in(it)
        };
        // A script is found by its bare name only on the `PATH`.
        if !resolution.scripts.is_empty()
            || !resolution.is_certain()
            || !resolution.defs.iter().all(is_plain)
            || graph.is_kept_from(entry, &resolution)
        {
            continue;
        }
        let is_sure = |way| match way {
            Way::Scope => true,
            Way::Import => pwsh_catalog::resolve_command(&text[site.range]).is_none(),
            // Tests seldom show their way to the module that they test.
            Way::Guess => {
                entry.summary.is_test && resolution.defs.iter().all(|it| graph.entry(it.file).module.is_some())
            }
            Way::Doubt | Way::Implied => false,
        };
        let strict = |Target { frame, way }| graph.frame(frame).map(|it| &it.signature).filter(|_| is_sure(way));
        let signatures: Option<Vec<_>> = resolver.targets(&resolution).into_iter().map(strict).collect();
        let Some(signatures) = signatures.filter(|it| !it.is_empty()) else { continue };
        for &range in scopes.arguments_of(site) {
            if signatures.iter().all(|it| rejects(it, &text[range])) {
                let known = signatures
                    .iter()
                    .flat_map(|it| it.parameters())
                    .take(PARAMETERS_FOR_A_SUGGESTION)
                    .map(|it| it.name.to_string())
                    .collect();
                found.push(UnknownParameter { range, command: site.range, known });
            }
        }
    }
    found.sort_by_key(|it| it.range.start());
    found
}

/// A prefix of any name is taken, even if it fits several.
pub(crate) fn rejects(signature: &Signature, written: &str) -> bool {
    written.starts_with(char::is_alphabetic) && signature.lookup(written) == Lookup::Unknown && signature.is_closed()
}
