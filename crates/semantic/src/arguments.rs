//! The signatures against which a call of the workspace's functions can be judged.

use pwsh_db::{Db, File};
use pwsh_syntax::TextRange;

use crate::graph::{Def, Target, Way, graph};
use crate::limits::FUNCTIONS_OF_A_NAME;
use crate::name::Name;
use crate::scopes::{Form, scope_tree};
use crate::summary::{CallKind, DefinitionKind, Signature};

/// Those of every function of a name, also through an alias. `None` if the parameters of one are not known.
pub(crate) fn signatures_named<'db>(db: &'db dyn Db, name: &str) -> Option<Vec<&'db Signature>> {
    let graph = graph(db);
    let own = |def: Def| match graph.definition(def).kind {
        DefinitionKind::Function(Some(local)) | DefinitionKind::FunctionAlias(local) => {
            Some(&*graph.entry(def.file).summary.frames[local as usize].signature)
        }
        _ => None,
    };
    let through_alias = |def: Def| match graph.definition(def).kind {
        DefinitionKind::Alias(target) => {
            Some(graph.definitions.named(target)).filter(|it| !it.is_empty()).unwrap_or(vec![def])
        }
        _ => vec![def],
    };
    let named = Some(graph.definitions.named(Name::new(name))).filter(|it| it.len() <= FUNCTIONS_OF_A_NAME)?;
    named.into_iter().flat_map(through_alias).map(own).collect()
}

/// Those of the functions that the command at a range is sure to run one of.
pub(crate) fn sure_signatures(db: &dyn Db, file: File, command: TextRange) -> Option<Vec<&Signature>> {
    let (graph, scopes, written) = (graph(db), scope_tree(db, file), &file.text(db)[command]);
    let (entry, name) = (graph.entry_for(file)?, Name::new(written));
    // A frame's calls nearly always run in the order of the text.
    let near = scopes.sites_in(name.into(), scopes.frame_at(command.start()));
    let likely = near.get(near.partition_point(|it| it.range.start() < command.start()));
    let site = likely.into_iter().chain(scopes.sites_of(name)).find(|it| it.range == command)?;
    let mut resolver = graph.resolver();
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
    if !matches!(site.kind, CallKind::Run | CallKind::Dot)
        || site.form != Form::Word
        || !resolution.scripts.is_empty()
        || !resolution.is_certain()
        || !resolution.defs.iter().all(is_plain)
        || graph.is_kept_from(entry, &resolution)
    {
        return None;
    }
    let is_sure = |way| match way {
        Way::Scope => true,
        Way::Import => pwsh_catalog::resolve_command(written).is_none(),
        // Tests seldom show their way to the module that they test.
        Way::Guess => entry.summary.is_test && resolution.defs.iter().all(|it| graph.entry(it.file).module.is_some()),
        Way::Doubt | Way::Implied => false,
    };
    let strict = |Target { frame, way }| graph.frame(frame).map(|it| &*it.signature).filter(|_| is_sure(way));
    resolver.targets(&resolution).into_iter().map(strict).collect::<Option<Vec<_>>>().filter(|it| !it.is_empty())
}

/// A prefix of any name is taken, even if it fits several.
pub(crate) fn rejects(signature: &Signature, written: &str) -> bool {
    written.starts_with(char::is_alphabetic)
        && signature.lookup(written) == pwsh_commands::Lookup::Unknown
        && signature.is_closed()
}
