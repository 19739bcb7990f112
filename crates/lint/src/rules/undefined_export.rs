use pwsh_semantic::Semantics;
use pwsh_syntax::name;

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::{callees, constant, manifest, same_scope};
use crate::rule::{Runs, rule};

rule! {
    /// A name in a manifest's `FunctionsToExport` that nothing in the workspace defines.
    ///
    /// It is not reported if most of the names are missing, since the module then makes its functions in some other way.
    /// PSScriptAnalyzer has no such rule.
    "UndefinedExport", Warning, runs: Runs::Always, needs_workspace: true
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    let (Some((db, file)), Some(table)) = (cx.document.workspace, manifest::manifest(cx)) else { return };
    let Some(list) = table
        .get("FunctionsToExport")
        .filter(|it| !it.kind().is_statement() && !Semantics::new(db).loads(file).is_empty())
    else {
        return;
    };
    let names: Vec<_> = same_scope(list)
        .filter_map(|it| Some((it, constant(it).filter(|it| !it.is_empty() && !it.contains(['*', '?', '[']))?)))
        .collect();
    let defined = callees::declared_commands(db);
    let missing: Vec<_> = names.iter().filter(|(_, name)| !defined.contains_key(&*name::fold(name))).collect();
    for (place, name) in missing.iter().filter(|_| missing.len() * 2 <= names.len()) {
        found.add(*place, format!("nothing defines the function `{name}`, so the module cannot export it")).id(&**name);
    }
}
