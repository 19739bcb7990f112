//! How a module shows a definition to those who import it.

use pwsh_db::File;

use super::evidence::{Evidence, Identity};
use super::{Risk, Search};
use crate::graph::{Def, Entry};
use crate::reasons::Doubt;
use crate::scopes::Form;
use crate::summary::LoadKind;

/// The files that decide whether a function, and an alias of it, are exported.
#[derive(Debug, Default)]
pub struct Exporters {
    pub manifests: Vec<File>,
    /// Those that call `Export-ModuleMember`.
    pub scripts: Vec<File>,
    /// The function's own file, where the module or its build exports it by that file's name.
    pub by_file_name: Option<File>,
}

impl Search<'_> {
    pub(super) fn export_of(&self, def: Def) -> Option<Risk> {
        let (entry, definition) = (self.graph.entry(def.file), self.graph.definition(def));
        // `using module` shows a module's types, and `ScriptsToProcess` run in the importer's scope.
        let is_shown = definition.kind.is_type() || definition.is_global || self.graph.is_exported(def) == Some(true);
        let manifest = || {
            let runs_it = |manifest: &&Entry| {
                manifest
                    .loads()
                    .any(|(load, scripts)| load.kind == LoadKind::ScriptToProcess && scripts.contains(&entry.id))
            };
            let manifests = self.graph.modules.iter().flat_map(|it| &it.manifests).map(|&it| self.graph.entry(it));
            manifests.filter(|_| definition.host == 0).find(runs_it)
        };
        let module = Some(entry).filter(|it| it.module.is_some() && (is_shown || self.is_exported_by_a_build(def)));
        module.or_else(manifest).map(|it| Risk::Exported(self.module_name(it)))
    }

    /// A build fills an empty list of exports with the names of the files in `Public`.
    fn is_exported_by_a_build(&self, def: Def) -> bool {
        let entry = self.graph.entry(def.file);
        let Some(module) = entry.module.filter(|&it| self.graph.is_built(it) && self.graph.definition(def).host == 0)
        else {
            return false;
        };
        let root = self.graph.entry(self.graph.modules[module].namesake()).file.path(self.db).parent();
        let below = root.and_then(|it| entry.file.path(self.db).strip_prefix(it).ok());
        below.is_some_and(|it| it.iter().any(|it| it.eq_ignore_ascii_case("Public")))
            && self.graph.export_lists(module).iter().flatten().all(|it| it.pattern == "*")
    }

    /// The definition that stands in a script of its own name.
    fn in_its_own_file(&self, identity: &Identity) -> Option<Def> {
        identity.defs.iter().copied().find(|&def| {
            let entry = self.graph.entry(def.file);
            let is_script = entry.file.path(self.db).extension().is_some_and(|it| it.eq_ignore_ascii_case("ps1"));
            is_script && entry.subject == self.graph.definition(def).name && !entry.summary.is_test
        })
    }

    /// `Export-ModuleMember -Function $files.BaseName`, where the function's file is named after it.
    pub(super) fn exports_by_file_name(&self, identity: &Identity) -> Evidence {
        let mut found = Evidence::default();
        let module = self.in_its_own_file(identity).and_then(|it| self.graph.entry(it.file).module);
        for file in module.iter().flat_map(|&it| &self.graph.modules[it].exporters).map(|&it| self.graph.entry(it).file)
        {
            let takes_names =
                || ["BaseName", "GetFileNameWithoutExtension", "LeafBase"].iter().any(|it| self.spells(file, it));
            if let Some(exports) = self.scopes(file).computed_exports.filter(|_| takes_names()) {
                found.claim(file, exports, Form::Place, Some(Doubt::ExportByFileName));
            }
        }
        found
    }

    pub(super) fn exporters(&self, identity: &Identity) -> Exporters {
        let mut exporters = Exporters::default();
        let is_a_command = |it: &Def| !self.graph.definition(*it).kind.is_type();
        let exported = identity.defs.iter().find(|&it| is_a_command(it) && self.graph.is_exported(*it) == Some(true));
        if let Some(module) = exported.and_then(|it| self.graph.entry(it.file).module).map(|it| &self.graph.modules[it])
        {
            let scripts = module.exporters.iter().map(|&it| self.graph.entry(it)).filter(|it| !it.summary.is_manifest);
            exporters.scripts = scripts.map(|it| it.file).collect();
            exporters.manifests = module.manifests.iter().map(|&it| self.graph.entry(it).file).collect();
        }
        let is_by_name =
            |&def: &Def| self.is_exported_by_a_build(def) || !self.exports_by_file_name(identity).claims.is_empty();
        exporters.by_file_name = self
            .in_its_own_file(identity)
            .filter(is_a_command)
            .filter(is_by_name)
            .map(|it| self.graph.entry(it.file).file);
        exporters
    }
}
