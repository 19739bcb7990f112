//! The commands of installed modules. The workspace's definitions win over them, and so do PowerShell's own.

use pwsh_db::{Db, File};
use pwsh_modules::InstalledCommand;
use pwsh_syntax::name;
use rustc_hash::FxHashSet;

use crate::Semantics;
use crate::graph::graph;
use crate::name::Name;

impl<'db> Semantics<'db> {
    /// Each name with its module, sorted. Aliases are among them. No file is read for it.
    pub fn installed_commands(self) -> impl Iterator<Item = (&'db str, &'db str)> {
        let all = pwsh_db::installed(self.db).commands().filter(|it| pwsh_catalog::resolve_command(it.name).is_none());
        all.map(|it| (it.name, it.module.name()))
    }

    /// What `Name` or `Module\Name` may run in a file, if the workspace does not define it. Where several modules export
    /// it, those that the file names leave out the others.
    pub fn installed_named(self, file: File, written: &str) -> Vec<InstalledCommand<'db>> {
        let name = pwsh_commands::unqualified(written);
        let mut found = pwsh_db::installed(self.db).named(name);
        if found.is_empty() {
            return found;
        }
        // Little is recorded of a Windows-only command, so its module is asked first.
        let built_in = pwsh_catalog::resolve_command(name).filter(|it| !it.is_windows_only());
        match written.split_once('\\') {
            Some((module, _)) => {
                let is_built_in = built_in.is_some_and(|it| name::eq(it.module(), module));
                found.retain(|it| !is_built_in && name::eq(it.module.name(), module));
            }
            None if built_in.is_some() => found.clear(),
            None => {}
        }
        // Windows comes with this Pester, and few tests are written for it.
        found.retain(|it| it.module.name() != "Pester" || !it.module.version().starts_with("3."));
        if found.len() > 1 {
            let is_named = |it: &InstalledCommand<'_>| modules_named_in(self.db, file).contains(it.module.name());
            if found.iter().any(is_named) {
                found.retain(is_named);
            }
        }
        found
    }

    /// The one that a name is sure to run: nothing else in the workspace or in another module has it.
    pub fn installed_command(self, file: File, written: &str) -> Option<InstalledCommand<'db>> {
        let [command] = self.installed_named(file, written)[..] else { return None };
        (!graph(self.db).definitions.knows(Name::new(command.name))).then_some(command)
    }

    /// The names in the `OutputType` of [`Self::installed_command`]. The first call for a module reads its files.
    pub fn installed_output_types(self, file: File, written: &str) -> &'db [Box<str>] {
        self.installed_command(file, written).and_then(InstalledCommand::definition).map_or(&[], |it| &it.output_types)
    }
}

/// Those whose name is a word of the file. Cached, because each of its calls may ask.
#[salsa::tracked(returns(ref))]
fn modules_named_in(db: &dyn Db, file: File) -> FxHashSet<Box<str>> {
    let words = file.text(db).split(|it: char| !it.is_alphanumeric() && !matches!(it, '.' | '-' | '_'));
    let installed = pwsh_db::installed(db);
    words.filter(|it| !it.is_empty()).filter_map(|it| Some(installed.module(it)?.name().into())).collect()
}
