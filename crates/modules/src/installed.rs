//! The modules of some folders, and the names of their commands.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use pwsh_syntax::name;
use pwsh_vfs::{PathKey, Stamp};
use rustc_hash::FxHashMap;

use crate::folders::{entries, file_name};
use crate::module::{candidates, version};
use crate::{Definition, Folders, Module, Topic, help};

/// The default is no module.
#[derive(Debug, Default)]
pub struct Installed {
    folders: Folders,
    /// In the order of `name::cmp`.
    modules: Vec<Arc<Module>>,
    /// Each command with the place of its module, in the order of `name::cmp`.
    commands: Vec<(Box<str>, u32)>,
    /// The manifests that were skipped, so that the log says it once.
    damaged: FxHashMap<PathBuf, Option<Stamp>>,
    /// By module and command.
    topics: Mutex<FxHashMap<[String; 2], Option<Arc<Topic>>>>,
}

#[derive(Clone, Copy)]
pub struct InstalledCommand<'a> {
    pub name: &'a str,
    pub module: &'a Arc<Module>,
    installed: &'a Installed,
}

impl<'a> InstalledCommand<'a> {
    /// That of the command, or of the one that an alias stands for. The first call for a module reads its files. `None`
    /// if the module makes the command as it loads.
    pub fn definition(self) -> Option<&'a Definition> {
        self.module.contents(&self.installed.modules).definition(&self.module.without_prefix(self.name))
    }
}

impl Installed {
    /// With the names that wildcards export.
    pub fn find(folders: Folders) -> Self {
        let found = Self::default().find_again(folders).unwrap_or_default();
        found.with_hidden_names().unwrap_or(found)
    }

    /// Reads only manifests, and only those that are new. `None` if nothing has changed.
    pub fn find_again(&self, folders: Folders) -> Option<Self> {
        let known: FxHashMap<_, _> = self.modules.iter().map(|it| (&it.path, it)).collect();
        let mut damaged = FxHashMap::default();
        let mut read = |path: PathBuf| {
            if let Some(&module) = known.get(&path).filter(|it| it.is_current()) {
                return Some(module.clone());
            }
            let is_still_damaged = self.damaged.get(&path).is_some_and(|it| Stamp::holds(*it, &path));
            let module = if is_still_damaged { None } else { Module::read(path.clone()) };
            damaged.extend(module.is_none().then(|| (path.clone(), Stamp::of(&path))));
            module.map(Arc::new)
        };
        let mut best = BTreeMap::<String, (_, Arc<Module>)>::new();
        let all = folders.project.iter().map(|it| (it, true)).chain(folders.machine.iter().map(|it| (it, false)));
        for (folder, is_project) in
            all.flat_map(|(it, is_project)| entries(it).into_iter().map(move |it| (it, is_project)))
        {
            let (versioned, direct): (Vec<_>, Vec<_>) =
                candidates(&folder).into_iter().partition(|it| it.parent() != Some(&folder));
            for module in [versioned, direct].into_iter().filter_map(|it| it.into_iter().find_map(&mut read)) {
                let (key, rank) =
                    (name::fold(file_name(&folder)).into_owned(), (is_project, version(module.version())));
                if best.get(&key).is_none_or(|(best_rank, _)| *best_rank < rank) {
                    best.insert(key, (rank, module));
                }
            }
        }
        let mut modules: Vec<_> = best.into_values().map(|(_, module)| module).collect();
        modules.sort_by(|a, b| name::cmp(a.name(), b.name()));
        let is_same = modules.iter().map(Arc::as_ptr).eq(self.modules.iter().map(Arc::as_ptr));
        (!is_same || folders != self.folders || damaged.len() != self.damaged.len())
            .then(|| Self::new(folders, modules, damaged))
    }

    /// Reads the modules whose manifests do not list their commands. `None` if there are none left.
    pub fn with_hidden_names(&self) -> Option<Self> {
        let count = self.modules.iter().filter(|it| it.lacks_names()).map(|it| it.find_names()).count();
        (count > 0).then(|| Self::new(self.folders.clone(), self.modules.clone(), self.damaged.clone()))
    }

    fn new(folders: Folders, modules: Vec<Arc<Module>>, damaged: FxHashMap<PathBuf, Option<Stamp>>) -> Self {
        let named = (0..).zip(&modules).flat_map(|(at, it)| it.names().map(move |name| (it.with_prefix(name), at)));
        let mut commands: Vec<(Box<str>, u32)> = named.map(|(name, at)| (name.into(), at)).collect();
        commands.sort_unstable_by(|a, b| name::cmp(&a.0, &b.0).then(a.1.cmp(&b.1)));
        commands.dedup_by(|a, b| a.1 == b.1 && name::eq(&a.0, &b.0));
        Self { folders, modules, commands, damaged, topics: Mutex::default() }
    }

    fn command<'a>(&'a self, (name, module): &'a (Box<str>, u32)) -> InstalledCommand<'a> {
        InstalledCommand { name, module: &self.modules[*module as usize], installed: self }
    }

    /// Sorted by name. Aliases are among them.
    pub fn commands(&self) -> impl Iterator<Item = InstalledCommand<'_>> {
        self.commands.iter().map(|it| self.command(it))
    }

    /// One for each module that exports the name.
    pub fn named(&self, name: &str) -> Vec<InstalledCommand<'_>> {
        let from = self.commands.partition_point(|(command, _)| name::cmp(command, name).is_lt());
        self.commands[from..]
            .iter()
            .take_while(|(command, _)| name::eq(command, name))
            .map(|it| self.command(it))
            .collect()
    }

    pub fn module(&self, name: &str) -> Option<&Module> {
        Some(&self.modules[self.modules.binary_search_by(|it| name::cmp(it.name(), name)).ok()?])
    }

    /// The module of which a file is a part.
    pub fn module_of(&self, path: &Path) -> Option<&Module> {
        let key = PathKey::new(path);
        let holds = |folder: &Path| key.is_in(&PathKey::new(folder));
        let mut folders = self.folders.project.iter().chain(&self.folders.machine);
        folders.find(|it| holds(it))?;
        self.modules.iter().find(|it| holds(it.folder())).map(|it| &**it)
    }

    /// What a `*-help.xml` file says of a command, which may be a built-in one.
    pub fn help(&self, module: &str, command: &str) -> Option<Arc<Topic>> {
        let topics = || self.topics.lock().unwrap_or_else(PoisonError::into_inner);
        let key = [module, command].map(|it| name::fold(it).into_owned());
        if let Some(known) = topics().get(&key) {
            return known.clone();
        }
        let own = self.module(module).map(Module::folder);
        let topic = help::find(module, own, &self.folders.help, command).map(Arc::new);
        topics().insert(key, topic.clone());
        topic
    }
}
