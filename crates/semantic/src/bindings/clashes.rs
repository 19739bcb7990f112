//! The check before a rename: with the new name, every use of the old and of the new one must bind as it did.

use pwsh_db::{Db, FileRange};
use pwsh_syntax::ast::{Hashtable, Quotes, ScriptBody, StringLiteral, TypeName, View};
use pwsh_syntax::name;
use rustc_hash::FxHashSet;

use super::functions::{mentions, place_of};
use super::inference::Inference;
use super::symbols::{Symbol, Target};
use super::variables::{Resolver, exporting_wildcard};
use super::words::{Trees, find_words, whole};
use super::{Extent, Search, arguments, item, members, types};
use crate::graph::{Def, Graph, Resolution, Way, graph};
use crate::name::{Name, Space};
use crate::pattern;
use crate::scopes::{Form, Reach, scope_tree};
use crate::summary::{DefinitionKind, Signature};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Clash {
    /// Something of the new name is here, and the two would become one or hide each other.
    Taken(FileRange),
    /// PowerShell gives the new name a meaning of its own.
    Reserved,
    /// This argument would no longer bind to the parameter that it does now.
    Abbreviation(FileRange),
    /// The module's wildcard would stop exporting it.
    Export { pattern: String, file: pwsh_db::File },
}

impl Extent {
    pub fn clash(&self, db: &dyn Db, symbol: &Symbol, new_name: &str) -> Option<Clash> {
        let (graph, old_name) = (graph(db), symbol.spelling.text(db));
        if name::eq(old_name, new_name) {
            return None;
        }
        match &symbol.target {
            Target::Variable(seed) if seed.get(db).reach == Reach::Environment => {
                self.variable_clash(db, Name::new(new_name).within(Space::Environment))
            }
            Target::Variable(_) | Target::Item if pwsh_catalog::variable(new_name).is_some() => Some(Clash::Reserved),
            Target::Variable(_) => self
                .variable_clash(db, Name::new(new_name))
                .or_else(|| self.string_clash(db, new_name))
                .or_else(|| self.parameter_clash(db, graph, old_name, new_name))
                .or_else(|| self.key_clash(db, new_name))
                .or_else(|| self.variable_export_clash(db, graph, old_name, new_name)),
            Target::Item => item::clash(db, symbol.place, new_name).map(Clash::Taken),
            Target::Command(_) => self.command_clash(db, graph, old_name, new_name),
            Target::Type(_) => self.type_clash(db, graph, new_name),
            Target::Member(_) => self.member_clash(db, graph, new_name).or_else(|| self.key_clash(db, new_name)),
            Target::Outside(_) => None,
        }
    }

    fn variable_clash(&self, db: &dyn Db, name: Name) -> Option<Clash> {
        let after = Resolver::supposing(db, name, &self.uses).finish();
        let ours: FxHashSet<_> = self.uses.iter().filter_map(|&it| after.get(it)).map(|it| it.with_blocks).collect();
        let others = after.uses.iter().filter(|it| ours.contains(&it.with_blocks) && it.id.get(db).name == name);
        let other =
            others.min_by_key(|it| (!it.access.writes(), graph(db).id(it.id.file), it.id.get(db).range.start()))?;
        Some(Clash::Taken(FileRange { file: other.id.file, range: other.id.get(db).range }))
    }

    /// A string that is run as code, holds the new name, and would now get this variable for it.
    fn string_clash(&self, db: &dyn Db, new_name: &str) -> Option<Clash> {
        let mut of_new_name = Search::new(db, new_name);
        of_new_name.found.uses.clone_from(&self.uses);
        of_new_name.variable_in_strings(Name::new(new_name), false);
        of_new_name.found.occurrences.iter().find(|it| it.form != Form::Place).map(|it| Clash::Taken(it.place))
    }

    fn parameter_clash(&self, db: &dyn Db, graph: &Graph, old_name: &str, new_name: &str) -> Option<Clash> {
        let renamed: FxHashSet<_> = self.occurrences.iter().map(|it| it.place).collect();
        let mut of_new_name = Search::new(db, new_name);
        for (&frame, &declared) in self.frames.iter().zip(&self.parameters) {
            let before = &graph.frame(frame)?.signature;
            let is_common = pwsh_catalog::common_parameter(new_name).is_some()
                || ["WhatIf", "Confirm"].iter().any(|it| name::eq(it, new_name));
            if before.is_advanced && is_common {
                return Some(Clash::Reserved);
            } else if before
                .parameters()
                .iter()
                .any(|it| !name::eq(&it.name, old_name) && it.spellings().any(|it| name::eq(it, new_name)))
            {
                return Some(Clash::Taken(declared));
            }
            let is_own_alias = before.parameters().iter().any(|it| it.aliases.iter().any(|it| name::eq(it, new_name)));
            let in_tables = if is_own_alias { Vec::new() } else { of_new_name.table_with_the_name(frame) };
            let in_table = in_tables.into_iter().find(|it| !renamed.contains(it));
            if let Some(place) = in_table.or_else(|| dynamic_parameter(db, declared, new_name)) {
                return Some(Clash::Taken(place));
            }
            let after = before.with_renamed(old_name, new_name);
            let position =
                |signature: &Signature, written| signature.parameters().element_offset(signature.resolve(written)?);
            for edge in arguments::calls(graph, frame) {
                let Some((file, local)) = graph.locate(edge.from).map(|it| (graph.entry(it.0).file, it.1)) else {
                    continue;
                };
                let scopes = scope_tree(db, file);
                let mut places = scopes
                    .sites_in(edge.site, local)
                    .iter()
                    .flat_map(|it| scopes.arguments_of(it))
                    .map(|&range| FileRange { file, range });
                let changes = |it: &FileRange| {
                    name::starts_with(new_name, it.text(db))
                        && !renamed.contains(it)
                        && position(before, it.text(db)) != position(&after, it.text(db))
                };
                if let Some(place) = places.find(changes) {
                    return Some(Clash::Abbreviation(place));
                }
            }
        }
        None
    }

    fn variable_export_clash(&self, db: &dyn Db, graph: &Graph, old_name: &str, new_name: &str) -> Option<Clash> {
        let (file, wildcard) = self.uses.iter().find_map(|it| exporting_wildcard(db, graph, *it, old_name))?;
        let still_fits = self.uses.iter().any(|it| exporting_wildcard(db, graph, *it, new_name).is_some());
        (!still_fits).then(|| Clash::Export { pattern: wildcard.to_owned(), file: graph.entry(file).file })
    }

    /// A table that has a key twice does not parse.
    fn key_clash(&self, db: &dyn Db, new_name: &str) -> Option<Clash> {
        let keys: Vec<_> = self.occurrences.iter().filter(|it| matches!(it.form, Form::Key | Form::Text)).collect();
        keys.chunk_by(|a, b| a.place.file == b.place.file).find_map(|keys| {
            let (file, text) = (keys[0].place.file, keys[0].place.file.text(db));
            find_words(text, whole(text), new_name).next()?;
            let tree = pwsh_db::parse(db, file);
            let other = keys.iter().find_map(|it| {
                let key = tree.node_at(it.place.range.start());
                let entry = key.parent().filter(|it| it.first_child() == Some(key))?;
                let mut others = Hashtable::cast(entry.parent()?)?.entries().filter_map(|it| StringLiteral::cast(it.0));
                others.find(|it| name::eq(it.content(), new_name))
            })?;
            Some(Clash::Taken(FileRange { file, range: other.content_range() }))
        })
    }

    fn command_clash(&self, db: &dyn Db, graph: &Graph, old_name: &str, new_name: &str) -> Option<Clash> {
        if pwsh_catalog::alias(new_name).is_some() {
            return Some(Clash::Reserved);
        }
        let (old, new) = (Name::new(old_name), Name::new(new_name));
        // Renaming a function to its own alias drops the alias, and the alias's calls then mean the function.
        let is_own_alias = |def: &Def| {
            let DefinitionKind::FunctionAlias(frame) = graph.definition(*def).kind else {
                return false;
            };
            self.defs
                .iter()
                .any(|it| it.file == def.file && graph.definition(*it).kind == DefinitionKind::Function(Some(frame)))
        };
        let is_ours = |it: &Resolution| it.defs.iter().any(|it| self.defs.contains(it));
        let mut resolver = graph.resolver();
        let our_calls: Vec<_> = mentions(db, graph, &mut resolver, old)
            .into_iter()
            .filter(|it| it.2.is_certain() && is_ours(&it.2))
            .collect();
        let frames = self
            .defs
            .iter()
            .map(|&it| graph.host(it))
            .chain(our_calls.iter().map(|it| graph.frame_id(it.0, it.1.frame)));
        for frame in frames.collect::<FxHashSet<_>>() {
            let resolution = resolver.resolve(frame, new, false);
            if let Some(&other) =
                resolution.defs.iter().find(|it| !is_own_alias(it)).filter(|_| resolution.is_certain())
            {
                return Some(Clash::Taken(place_of(db, graph, other)));
            }
        }
        let below: FxHashSet<_> = self
            .defs
            .iter()
            .filter(|&&it| graph.definition(it).host != 0)
            .flat_map(|&it| graph.frames_below(graph.host(it), |_| false))
            .collect();
        let mut supposing = graph.resolver().supposing(new, self.defs.clone());
        for (file, site, before) in
            mentions(db, graph, &mut resolver, new).into_iter().filter(|it| !it.2.defs.iter().any(is_own_alias))
        {
            let frame = graph.frame_id(file, site.frame);
            let after = supposing.resolve(frame, new, site.is_local);
            let is_captured = is_ours(&after)
                && (after.is_certain() && after.way != Way::Guess
                    || before.way == Way::Guess && !before.defs.is_empty());
            if is_captured || below.contains(&frame) && !site.is_local {
                return Some(Clash::Taken(FileRange { file: graph.entry(file).file, range: site.range }));
            }
        }
        self.defs.iter().filter(|&&it| !graph.definition(it).kind.is_alias()).find_map(|def| {
            let lists = graph
                .export_lists(graph.entry(def.file).module.filter(|_| graph.definition(*def).host == 0)?, |it| {
                    &it.functions
                });
            let list = lists.iter().filter(|list| !list.iter().any(|it| name::eq(it.1, old_name))).find(|list| {
                list.iter().any(|it| pattern::matches(it.1, old_name))
                    && !list.iter().any(|it| pattern::matches(it.1, new_name))
            })?;
            let (file, pattern) = list.iter().find(|it| pattern::matches(it.1, old_name))?;
            Some(Clash::Export { pattern: (*pattern).to_owned(), file: graph.entry(*file).file })
        })
    }

    fn type_clash(&self, db: &dyn Db, graph: &Graph, new_name: &str) -> Option<Clash> {
        if pwsh_catalog::accelerator(new_name).is_some() {
            return Some(Clash::Reserved);
        }
        let mut files: Vec<_> =
            self.occurrences.iter().filter(|it| it.doubt.is_none()).map(|it| it.place.file).collect();
        files.dedup();
        let taken = files.iter().find_map(|&file| {
            let tree = pwsh_db::parse(db, file);
            let mut names = tree.nodes().filter_map(TypeName::cast);
            let in_use =
                names.find(|it| name::eq(it.name(), new_name)).map(|it| FileRange { file, range: it.name_range() });
            let defined = types::find(graph, graph.id(file)?, new_name)
                .into_iter()
                .find(|it| graph.are_related(it.file, self.defs[0].file));
            defined.map(|it| place_of(db, graph, it)).or(in_use)
        });
        // A method of the class's name would become a constructor.
        taken
            .or_else(|| {
                members::declarations(db, graph, new_name)
                    .into_iter()
                    .find(|it| self.defs.contains(&it.0))
                    .map(|it| it.1)
            })
            .map(Clash::Taken)
    }

    fn member_clash(&self, db: &dyn Db, graph: &Graph, new_name: &str) -> Option<Clash> {
        if let Some(&class) = self.defs.iter().find(|&&it| name::eq(&graph.definition(it).spelling, new_name)) {
            return Some(Clash::Taken(place_of(db, graph, class)));
        } else if ["new", "static", "hidden", "ToString", "Equals", "GetHashCode", "GetType"]
            .iter()
            .any(|it| name::eq(it, new_name))
        {
            return Some(Clash::Reserved);
        }
        let mut trees = Trees::new(db);
        let mut inference = Inference::new(db, &mut trees);
        let mut are_kin = |a: Def, b: Def| inference.ancestry(a).contains(&b) || inference.ancestry(b).contains(&a);
        members::declarations(db, graph, new_name)
            .into_iter()
            .find(|other| self.defs.iter().any(|&it| are_kin(it, other.0)))
            .map(|it| Clash::Taken(it.1))
    }
}

/// A string with this name in the `dynamicparam` block beside a declaration.
fn dynamic_parameter(db: &dyn Db, declared: FileRange, wanted: &str) -> Option<FileRange> {
    let (file, text) = (declared.file, declared.file.text(db));
    find_words(text, whole(text), "dynamicparam").next()?;
    let tree = pwsh_db::parse(db, file);
    let body = tree.node_at(declared.range.start()).ancestors().find_map(ScriptBody::cast)?;
    let (_, block) = body.named_blocks().find(|it| it.0.is("dynamicparam"))?;
    let is_value = |it: &StringLiteral<'_>| it.quotes() != Quotes::Bare && name::eq(it.content(), wanted);
    let literal = block.descendants().filter_map(StringLiteral::cast).find(is_value)?;
    Some(FileRange { file, range: literal.content_range() })
}
