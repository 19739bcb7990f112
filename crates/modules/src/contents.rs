//! What a module's scripts and assemblies define.
//!
//! A root module mostly computes the paths that it loads. So where it loads anything, each script in the module's folder
//! is taken to be a part, and each assembly whose name it spells.

use std::path::{Path, PathBuf};

use pwsh_syntax::name;
use pwsh_vfs::Stamp;
use rustc_hash::FxHashMap;

use crate::assembly::{self, Neighbours};
use crate::definition::Definition;
use crate::folders::{file_name, files_below, has_extension};
use crate::manifest::{Exported, Manifest};
use crate::script::{Exports, Script};

const MAX_PARTS: usize = 1_000;
/// Folders whose scripts the module does not load.
const BESIDE_THE_CODE: [&str; 7] = ["tests", "test", "examples", "samples", "templates", "dscresources", "en-us"];

#[derive(Debug, Default)]
pub(crate) struct Contents {
    /// By folded name. Of several, the first that is read.
    definitions: FxHashMap<String, Definition>,
    /// The command that each folded alias stands for.
    aliases: FxHashMap<String, Box<str>>,
    /// What the manifest's wildcards export.
    pub(crate) names: Vec<Box<str>>,
    pub(crate) files: Vec<(PathBuf, Option<Stamp>)>,
}

struct Reader<'a> {
    manifest: &'a Manifest,
    /// With none, only the names of cmdlets are read.
    neighbours: Option<Neighbours<'a>>,
    contents: Contents,
    /// Those of the root module.
    exports: Option<Exports>,
    loads_more: bool,
    named_assemblies: Vec<String>,
}

impl Contents {
    pub(crate) fn read(folder: &Path, manifest: &Manifest, neighbours: Option<Neighbours<'_>>) -> Self {
        let (contents, exports, loads_more, named_assemblies) = Default::default();
        let mut reader = Reader { manifest, neighbours, contents, exports, loads_more, named_assemblies };
        reader.add_parts();
        if reader.loads_more && (manifest.functions.is_open() || manifest.aliases.is_open())
            || reader.lacks(&manifest.functions)
        {
            reader.add_other_scripts(folder);
        }
        if manifest.cmdlets.is_open() && !reader.named_assemblies.is_empty() || reader.lacks(&manifest.cmdlets) {
            reader.add_other_assemblies(folder);
        }
        reader.contents
    }

    /// By its name or an alias.
    pub(crate) fn definition(&self, name: &str) -> Option<&Definition> {
        let name = name::fold(name);
        self.definitions.get(&*name).or_else(|| self.definitions.get(&*name::fold(self.aliases.get(&*name)?)))
    }
}

impl Reader<'_> {
    fn lacks(&self, exported: &Exported) -> bool {
        exported.names().any(|it| self.contents.definition(it).is_none())
    }

    fn add_parts(&mut self) {
        let mut parts: Vec<_> = self.manifest.parts.iter().rev().cloned().collect();
        let mut is_root = true;
        while let Some(part) = parts.pop().filter(|_| self.contents.files.len() < MAX_PARTS) {
            let Some(path) = locate(&part) else {
                tracing::warn!("{} is named by a module manifest and does not exist. It is skipped.", part.display());
                continue;
            };
            if has_extension(&path, "dll") {
                self.add_assembly(&path);
            } else if has_extension(&path, "psd1") && self.is_new(&path) {
                parts.extend(Manifest::read(&path).into_iter().flat_map(|it| it.parts).rev());
            } else if has_extension(&path, "psm1") || has_extension(&path, "ps1") {
                self.add_script(&path, is_root, true);
            }
            is_root = false;
        }
        // What a nested module's files export is not for the root to say.
        self.exports.take_if(|_| self.manifest.parts.len() > 1);
    }

    fn add_other_scripts(&mut self, folder: &Path) {
        let is_in = |path: &Path, names: &[&str]| {
            let mut folders = path.strip_prefix(folder).ok().and_then(Path::parent).into_iter().flatten();
            folders.any(|folder| names.iter().any(|it| folder.eq_ignore_ascii_case(it)))
        };
        let is_private = |path: &Path| is_in(path, &["private", "internal"]);
        let mut scripts = files_below(folder, &["ps1", "psm1"]);
        scripts.retain(|it| !is_in(it, &BESIDE_THE_CODE) && !name::fold(file_name(it)).ends_with(".tests.ps1"));
        scripts.sort_by_cached_key(|it| (is_private(it), !is_in(it, &["public", "exports"])));
        // With no `Export-ModuleMember`, PowerShell exports the private ones too.
        let is_computed = self.exports.as_ref().is_some_and(|it| it.functions.0.is_none());
        scripts.iter().for_each(|it| self.add_script(it, false, !is_computed || !is_private(it)));
    }

    fn add_other_assemblies(&mut self, folder: &Path) {
        let is_named = |it: &PathBuf| self.named_assemblies.iter().any(|named| name::eq(named, file_name(it)));
        let (named, others): (Vec<_>, Vec<_>) = files_below(folder, &["dll"]).into_iter().partition(is_named);
        named.iter().for_each(|it| self.add_assembly(it));
        for path in others {
            if self.lacks(&self.manifest.cmdlets) {
                self.add_assembly(&path);
            }
        }
    }

    fn is_new(&mut self, path: &Path) -> bool {
        let is_new = !self.contents.files.iter().any(|(known, _)| known.as_os_str() == path.as_os_str());
        self.contents.files.extend(is_new.then(|| (path.to_owned(), Stamp::of(path))));
        is_new
    }

    fn add_script(&mut self, path: &Path, is_root: bool, is_public: bool) {
        if !self.is_new(path) {
            return;
        }
        let Script { functions, aliases, exports, loads_more, mut assemblies } = Script::read(path);
        self.loads_more |= loads_more;
        self.named_assemblies.append(&mut assemblies);
        let own = if is_root {
            self.exports = exports;
            None
        } else {
            exports.filter(|_| has_extension(path, "psm1"))
        };
        let is_exported = |this: &Self, name: &str, kind: fn(&Exports) -> &Exported| {
            is_public && own.as_ref().or(this.exports.as_ref()).is_none_or(|it| kind(it).holds(name))
        };
        let declared = functions.iter().flat_map(|it| it.aliases.iter().map(|alias| (alias.clone(), it.name.clone())));
        for (alias, target) in declared.chain(aliases) {
            self.add_alias(is_exported(self, &alias, |it| &it.aliases), alias, target);
        }
        // In one file, the last of a name wins.
        for function in functions.into_iter().rev() {
            let is_listed = self.manifest.functions.is_open() && self.manifest.functions.holds(&function.name);
            self.add(is_listed && is_exported(self, &function.name, |it| &it.functions), function);
        }
    }

    fn add_assembly(&mut self, path: &Path) {
        if !self.is_new(path) {
            return;
        }
        for cmdlet in assembly::cmdlets(path, self.neighbours.as_ref()) {
            cmdlet.aliases.iter().for_each(|it| self.add_alias(true, it.clone(), cmdlet.name.clone()));
            let is_listed = self.manifest.cmdlets.is_open() && self.manifest.cmdlets.holds(&cmdlet.name);
            self.add(is_listed && self.exports.as_ref().is_none_or(|it| it.cmdlets.holds(&cmdlet.name)), cmdlet);
        }
    }

    fn add(&mut self, is_exported: bool, definition: Definition) {
        self.contents.names.extend(is_exported.then(|| definition.name.clone()));
        self.contents.definitions.entry(name::fold(&definition.name).into_owned()).or_insert(definition);
    }

    fn add_alias(&mut self, is_exported: bool, alias: Box<str>, target: Box<str>) {
        self.contents.aliases.entry(name::fold(&alias).into_owned()).or_insert(target);
        self.contents.names.extend((is_exported && self.manifest.aliases.holds(&alias)).then_some(alias));
    }
}

/// A part may be named without its extension, or by its folder.
fn locate(part: &Path) -> Option<PathBuf> {
    if part.exists() && !part.is_dir() {
        return Some(part.to_owned());
    }
    let with_extensions = |stem: PathBuf| ["psm1", "dll", "psd1"].map(|it| stem.with_added_extension(it));
    // The assemblies of PowerShell's own modules lie in `$PSHOME`, beside its `Modules`.
    let in_home = part.ancestors().nth(3).filter(|_| has_extension(part, "dll")).map(|it| it.join(file_name(part)));
    let beside = [part.to_owned(), part.join(file_name(part))].into_iter().flat_map(with_extensions);
    beside.chain(in_home).find(|it| it.is_file())
}
