//! Module manifests.

use pwsh_syntax::NodeKind;
use pwsh_syntax::ast::{Hashtable, View};

use super::{constant, is_one_of};
use crate::context::Context;

#[rustfmt::skip]
const KEYS: &[&str] = &[
    "AliasesToExport", "Author", "CLRVersion", "CmdletsToExport", "CompanyName", "CompatiblePSEditions", "Copyright",
    "DefaultCommandPrefix", "Description", "DotNetFrameworkVersion", "DscResourcesToExport", "FileList",
    "FormatsToProcess", "FunctionsToExport", "GUID", "HelpInfoURI", "ModuleList", "ModuleToProcess", "ModuleVersion",
    "NestedModules", "PowerShellHostName", "PowerShellHostVersion", "PowerShellVersion", "PrivateData",
    "ProcessorArchitecture", "RequiredAssemblies", "RequiredModules", "RootModule", "ScriptsToProcess",
    "TypesToProcess", "VariablesToExport",
];

/// The table of a data file that has keys, and only those of a manifest.
pub(crate) fn manifest<'a>(cx: &Context<'a>) -> Option<Hashtable<'a>> {
    let table = cx.views::<Hashtable<'a>>(NodeKind::Hashtable).next().filter(|_| cx.has_extension("psd1"))?;
    let is_known = |key| constant(key).is_some_and(|it| is_one_of(&it, KEYS));
    (table.entries().next().is_some() && table.entries().all(|(key, _)| is_known(key))).then_some(table)
}

/// Reads the manifest of the same name beside a `.psm1` file, if that loads it.
pub(crate) fn of_root_module<T>(cx: &Context<'_>, read: impl FnOnce(Hashtable<'_>) -> Option<T>) -> Option<T> {
    let (db, file) = cx.document.workspace.filter(|_| cx.has_extension("psm1"))?;
    let wanted = pwsh_vfs::PathKey::new(&file.path(db).with_extension("psd1"));
    let loaders = pwsh_semantic::Semantics::new(db).loaders(file);
    let tree = pwsh_db::parse(db, loaders.into_iter().find(|it| pwsh_vfs::PathKey::new(it.path(db)) == wanted)?);
    read(Hashtable::cast(tree.root().first_child()?)?)
}

/// The first number of a version such as `5.1`.
pub(crate) fn major(version: &str) -> Option<u32> {
    version.split('.').next()?.parse().ok()
}
