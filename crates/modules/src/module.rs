//! One installed module, in its highest version.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use pwsh_syntax::name;
use pwsh_vfs::Stamp;

use crate::assembly::Neighbours;
use crate::contents::Contents;
use crate::folders::{entries, file_name, has_extension};
use crate::manifest::Manifest;

#[derive(Debug)]
pub struct Module {
    name: Box<str>,
    /// The manifest, or else the one script or assembly.
    pub(crate) path: PathBuf,
    stamp: Option<Stamp>,
    pub(crate) manifest: Manifest,
    /// Those that only its files tell.
    hidden_names: OnceLock<Vec<Box<str>>>,
    contents: OnceLock<Contents>,
}

/// The files that may stand for the module in a folder, the highest version first.
pub(crate) fn candidates(folder: &Path) -> Vec<PathBuf> {
    let is_main = |path: &Path, extension: &str| {
        has_extension(path, extension) && path.file_stem().is_some_and(|it| it.eq_ignore_ascii_case(file_name(folder)))
    };
    let listed = entries(folder);
    let mut versions: Vec<_> = listed.iter().filter_map(|it| Some((version(file_name(it))?, it))).collect();
    versions.sort_unstable_by(|a, b| b.cmp(a));
    let manifests =
        versions.into_iter().filter_map(|(_, folder)| entries(folder).into_iter().find(|it| is_main(it, "psd1")));
    let direct = ["psd1", "psm1", "dll"].into_iter().find_map(|kind| listed.iter().find(|it| is_main(it, kind)));
    manifests.chain(direct.cloned()).collect()
}

/// `1.10` is higher than `1.9`.
pub(crate) fn version(text: &str) -> Option<Vec<u32>> {
    text.split('.').map(|it| it.parse().ok()).collect()
}

/// Its name and version.
impl std::fmt::Display for Module {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}{}{}", self.name, if self.version().is_empty() { "" } else { " " }, self.version())
    }
}

impl Module {
    pub(crate) fn read(path: PathBuf) -> Option<Self> {
        let stamp = Stamp::of(&path);
        let manifest = match has_extension(&path, "psd1") {
            true => Manifest::read(&path)?,
            false => Manifest { parts: vec![path.clone()], ..Manifest::default() },
        };
        let name = path.file_stem()?.to_str()?.into();
        Some(Self { name, path, stamp, manifest, hidden_names: OnceLock::new(), contents: OnceLock::new() })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// Empty if it has no manifest.
    pub fn version(&self) -> &str {
        &self.manifest.version
    }

    pub fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(&self.path)
    }

    /// Whether the files that were read are as they were.
    pub(crate) fn is_current(&self) -> bool {
        let mut read = self.contents.get().into_iter().flat_map(|it| &it.files);
        Stamp::holds(self.stamp, &self.path) && read.all(|(path, stamp)| Stamp::holds(*stamp, path))
    }

    pub(crate) fn lacks_names(&self) -> bool {
        self.hidden_names.get().is_none() && self.manifest.hides_names()
    }

    /// Reads its files, and keeps only the names.
    pub(crate) fn find_names(&self) {
        self.hidden_names.get_or_init(|| Contents::read(self.folder(), &self.manifest, None).names);
    }

    /// As far as they are known, and without the prefix.
    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        let Manifest { functions, cmdlets, aliases, .. } = &self.manifest;
        let hidden = self.hidden_names.get().into_iter().flatten().map(|it| &**it);
        functions.names().chain(cmdlets.names()).chain(aliases.names()).chain(hidden)
    }

    /// The name under which a command of the module is called.
    pub fn with_prefix(&self, name: &str) -> String {
        let (verb, noun) = name.split_at(name.find('-').map_or(0, |it| it + 1));
        [verb, &self.manifest.prefix, noun].concat()
    }

    /// The name under which it is defined.
    pub fn without_prefix(&self, name: &str) -> String {
        let (verb, noun) = name.split_at(name.find('-').map_or(0, |it| it + 1));
        [verb, noun.get(self.manifest.prefix.len()..).unwrap_or(noun)].concat()
    }

    pub(crate) fn contents(&self, all: &[Arc<Module>]) -> &Contents {
        self.contents.get_or_init(|| {
            // `Az.Compute` builds on the assemblies of `Az.Accounts`, and its manifest need not say so.
            let family = |it: &Module| it.name.split_once('.').map(|(family, _)| name::fold(family).into_owned());
            let is_required = |module: &Module| self.manifest.required.iter().any(|it| name::eq(it, &module.name));
            let required = all.iter().filter(|it| is_required(it));
            let kin = all.iter().filter(|it| family(it).is_some() && family(it) == family(self));
            let folders = [self.folder()].into_iter().chain(required.chain(kin).map(|it| it.folder()));
            Contents::read(self.folder(), &self.manifest, Some(Neighbours::new(folders)))
        })
    }
}
