//! Functions and aliases. Definitions that can serve the same call are one symbol.

use std::rc::Rc;

use pwsh_db::{Db, FileRange};
use rustc_hash::FxHashSet;

use super::words::{find_commands, find_words, whole};
use super::{Doubt, Risk, Role, Search};
use crate::arguments::rejects;
use crate::graph::{Def, FileId, Graph, Resolution, Resolver, Way};
use crate::index::{DEFAULT_VALUES, files_sharing};
use crate::name::Name;
use crate::scopes::{Form, Site, scope_tree};
use crate::sets::DisjointSets;
use crate::summary::{DefinitionKind, prefixes, with_prefix};
use pwsh_syntax::{TextRange, chars};

pub(crate) fn place_of(db: &dyn Db, graph: &Graph, def: Def) -> FileRange {
    let file = graph.entry(def.file).file;
    FileRange { file, range: scope_tree(db, file).definitions[def.index as usize].0 }
}

/// Each place that holds a command's name, and what it means there.
pub(super) fn mentions<'db>(
    db: &'db dyn Db,
    graph: &Graph,
    resolver: &mut Resolver<'_>,
    name: Name,
) -> Vec<(FileId, &'db Site, Rc<Resolution>)> {
    let mut found = Vec::new();
    for (entry, id) in graph.files_naming(db, name) {
        let sites = scope_tree(db, entry.file).sites_of(name);
        for alike in sites.chunk_by(|a, b| (a.frame, a.is_local) == (b.frame, b.is_local)) {
            let resolution = resolver.resolve(entry.base + alike[0].frame, name, alike[0].is_local);
            found.extend(alike.iter().filter(|it| it.form != Form::Place).map(|it| (id, it, resolution.clone())));
        }
    }
    found
}

impl Search<'_> {
    pub(super) fn command(&mut self, seeds: &[Def]) {
        let (db, graph) = (self.db, self.graph);
        let name = graph.definition(seeds[0]).name;
        let mut resolver = graph.resolver();
        let (all, mentions) = (graph.definitions.named(name), mentions(db, graph, &mut resolver, name));
        let number = |def: &Def| all.binary_search(def).unwrap_or(0) as u32;

        let (mut sets, mut seen) = (DisjointSets::new(all.len()), FxHashSet::default());
        let served_together =
            mentions.iter().map(|it| &it.2).filter(|it| it.is_certain() && seen.insert(Rc::as_ptr(it)));
        for defs in served_together.map(|it| &it.defs[..]).chain([seeds]) {
            defs.windows(2).for_each(|it| sets.join(number(&it[0]), number(&it[1])));
        }
        let mut by_host: Vec<_> =
            all.iter().map(|it| ((graph.host(*it), graph.definition(*it).kind.is_alias()), number(it))).collect();
        by_host.sort_unstable();
        by_host.windows(2).filter(|it| it[0].0 == it[1].0).for_each(|it| sets.join(it[0].1, it[1].1));
        // A body that is copied under its own name calls, and is called by, the other copies under theirs.
        for copy in &all {
            let Some(source) = resolver.source_of(*copy).filter(|it| it.is_certain()) else { continue };
            // The place that takes the body has joined all that it may mean.
            if let Some(namesake) = source.defs.first().filter(|it| graph.definition(**it).name == name) {
                sets.join(number(copy), number(namesake));
            }
        }
        let wanted = sets.find(number(&seeds[0]));
        self.found.defs = all.iter().copied().filter(|it| sets.find(number(it)) == wanted).collect();

        for def in self.found.defs.clone() {
            let place = place_of(db, graph, def);
            self.add(
                place.file,
                place.range,
                Role::Definition,
                scope_tree(db, place.file).definitions[def.index as usize].1,
                None,
            );
            if let DefinitionKind::Function(Some(frame)) = graph.definition(def).kind {
                self.name_in_examples(place.file, frame);
            }
        }
        self.add_mentions(&mentions);
        self.in_default_values(&mut resolver, name);
        if let Some((_, noun)) = self.name.split_once('-').filter(|it| it.0.eq_ignore_ascii_case("Get")) {
            let mut implied = self::mentions(db, graph, &mut resolver, Name::new(noun));
            implied.retain(|it| it.2.way == Way::Implied && pwsh_catalog::alias(noun).is_none());
            self.add_mentions(&implied);
        }
        if self.is_thorough {
            for prefix in prefixes(graph.files.iter().flat_map(|it| &it.summary.prefixes)) {
                for (file, site, resolution) in
                    self::mentions(db, graph, &mut resolver, Name::new(&with_prefix(self.name, prefix)))
                {
                    if self.is_ours(&resolution) {
                        self.add(
                            graph.entry(file).file,
                            site.range,
                            Role::Read,
                            Form::Place,
                            Some(Doubt::ImportPrefix),
                        );
                    }
                }
            }
            let exported = self.found.defs.iter().find(|&&it| graph.is_exported(it) == Some(true));
            self.found.risks.extend(exported.map(|it| Risk::Exported(self.module_name(it.file))));
            self.found.risks.extend(
                pwsh_commands::has_trait(self.name, pwsh_commands::Trait::CalledByName).then_some(Risk::CalledByName),
            );
            self.command_in_strings(name);
            self.exports_by_file_name(name);
        }
    }

    /// `Export-ModuleMember -Function $files.BaseName`, where the function's file is named after it.
    fn exports_by_file_name(&mut self, name: Name) {
        let (db, graph) = (self.db, self.graph);
        let homes = self.found.defs.iter().map(|it| graph.entry(it.file)).filter(|it| it.subject == name);
        let modules: Vec<_> = homes.filter_map(|it| it.module).collect();
        for &exporter in modules.into_iter().flat_map(|it| &graph.modules[it as usize].exporters) {
            let (file, words) = (graph.entry(exporter).file, ["BaseName", "GetFileNameWithoutExtension"]);
            let takes_names =
                || words.iter().any(|it| find_words(file.text(db), whole(file.text(db)), it).next().is_some());
            if let Some(exports) = scope_tree(db, file).computed_exports.filter(|_| takes_names()) {
                self.add(file, exports, Role::Read, Form::Place, Some(Doubt::ExportByFileName));
            }
        }
    }

    /// `'Name:Parameter'` in a file that uses `$PSDefaultParameterValues`.
    fn in_default_values(&mut self, resolver: &mut Resolver<'_>, name: Name) {
        for file in files_sharing(self.db, DEFAULT_VALUES) {
            let (text, Some(id)) = (file.text(self.db), self.graph.id(file)) else { continue };
            let is_key = |it: &TextRange| {
                let parameter = text[it.end().into()..]
                    .strip_prefix(':')
                    .map(|it| it.trim_start_matches(|it| chars::is_name_char(it) || it == '*'));
                text[..it.start().into()].ends_with(['\'', '"'])
                    && parameter.is_some_and(|it| it.starts_with(['\'', '"']))
            };
            for word in find_commands(text, whole(text), self.name).filter(is_key) {
                let resolution = resolver.resolve(
                    self.graph.frame_id(id, scope_tree(self.db, file).frame_at(word.start())),
                    name,
                    false,
                );
                if self.is_ours(&resolution) {
                    self.add(
                        file,
                        word,
                        Role::Read,
                        Form::Text,
                        (!resolution.is_certain()).then_some(Doubt::NoWayToDefinition),
                    );
                }
            }
        }
    }

    pub(super) fn module_name(&self, file: FileId) -> String {
        let module = self.graph.entry(file).module.map(|it| &self.graph.modules[it as usize]);
        let named = module.map_or(file, |it| it.manifests.first().copied().unwrap_or(it.main));
        self.graph.entry(named).file.path(self.db).file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }

    pub(super) fn is_ours(&self, resolution: &Resolution) -> bool {
        resolution.defs.iter().any(|it| self.found.defs.binary_search(it).is_ok())
    }

    /// A call from outside of a module's private function, with an argument that this function would reject.
    fn is_written_for_another(&self, caller: FileId, site: &Site, resolution: &Resolution) -> bool {
        let (graph, file) = (self.graph, self.graph.entry(caller).file);
        site.arguments.0 < site.arguments.1 && graph.is_kept_from(caller, resolution) && {
            let targets = graph.resolver().targets(resolution);
            let is_rejected = |written: &TextRange| {
                let mut frames = targets.iter().map(|it| graph.frame(it.0));
                !targets.is_empty()
                    && frames.all(|it| it.is_some_and(|it| rejects(&it.signature, &file.text(self.db)[*written])))
            };
            scope_tree(self.db, file).arguments_of(site).iter().any(is_rejected)
        }
    }

    fn add_mentions(&mut self, mentions: &[(FileId, &Site, Rc<Resolution>)]) {
        for (file, site, resolution) in mentions {
            if self.is_ours(resolution) {
                let doubt = match resolution.way {
                    Way::Doubt => Some(Doubt::NoWayToDefinition),
                    Way::Implied => Some(Doubt::ImpliedGet),
                    _ => self.is_written_for_another(*file, site, resolution).then_some(Doubt::NoWayToDefinition),
                };
                self.add(self.graph.entry(*file).file, site.range, Role::Read, site.form, doubt);
            }
        }
    }
}
