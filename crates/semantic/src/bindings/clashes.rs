//! The check before a rename: with the new name, every use of the old and of the new one must bind as it did.

use pwsh_db::{Db, FileRange};
use pwsh_syntax::ast::{Command, Hashtable, Quotes, ScriptBody, StringLiteral, TypeName, View};
use pwsh_syntax::name;
use rustc_hash::FxHashSet;

use super::evidence::{Declared, Identity};
use super::symbols::{Symbol, Target};
use super::{Extent, Search, item};
use crate::graph::{Def, Resolution, Way};
use crate::name::{Name, Space};
use crate::scopes::{Form, Reach};
use crate::summary::{CallScope, DefinitionKind, Signature};
use crate::variables::{Solver, exporting_wildcard};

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
        let old_name = symbol.spelling.text(db);
        let check =
            Check { search: Search::new(db, new_name), extent: self, identity: &self.identity, old_name, new_name };
        match &symbol.target {
            _ if name::eq(old_name, new_name) => None,
            Target::Variable(seed) if seed.get(db).reach == Reach::Environment => {
                check.variables(Name::new(new_name).within(Space::Environment))
            }
            Target::Variable(_) | Target::Item if pwsh_catalog::variable(new_name).is_some() => Some(Clash::Reserved),
            Target::Variable(_) => check
                .variables(Name::new(new_name))
                .or_else(|| check.strings())
                .or_else(|| check.parameters())
                .or_else(|| check.fellow_takers())
                .or_else(|| check.keys())
                .or_else(|| check.exported_variable()),
            Target::Item => item::clash(db, symbol.place, new_name).map(Clash::Taken),
            Target::Command(_) if pwsh_catalog::alias(new_name).is_some() => Some(Clash::Reserved),
            Target::Command(_) => check.commands().or_else(|| check.exported_function()),
            Target::Type(_) => check.types(),
            Target::Member(_) => check.members().or_else(|| check.keys()),
            Target::Outside(_) => None,
        }
    }
}

struct Check<'a, 'db> {
    /// For the new name.
    search: Search<'db>,
    extent: &'a Extent,
    identity: &'a Identity,
    old_name: &'a str,
    new_name: &'a str,
}

impl Check<'_, '_> {
    fn variables(&self, name: Name) -> Option<Clash> {
        let (db, uses) = (self.search.db, &self.identity.uses);
        let after = Solver::supposing(db, name, uses).finish();
        let ours: FxHashSet<_> = uses.iter().filter_map(|&it| after.get(it)).map(|it| it.with_blocks).collect();
        let others = after.uses.iter().filter(|it| ours.contains(&it.with_blocks) && it.id.get(db).name == name);
        let other = others
            .min_by_key(|it| (!it.access.writes(), self.search.graph.id(it.id.file), it.id.get(db).range.start()))?;
        Some(Clash::Taken(other.id.place(db)))
    }

    /// A string that is run as code, holds the new name, and would now get this variable for it.
    fn strings(&self) -> Option<Clash> {
        let variable = Identity { uses: self.identity.uses.clone(), ..Identity::default() };
        let found = self.search.variable_in_strings(&variable, Name::new(self.new_name), false);
        found.claims.iter().find(|it| it.form != Form::Place).map(|it| Clash::Taken(it.place))
    }

    fn parameters(&self) -> Option<Clash> {
        let Self { search, old_name, new_name, .. } = self;
        let renamed: FxHashSet<_> = self.extent.occurrences.iter().map(|it| it.place).collect();
        let (mut splats, mut callers) = (FxHashSet::default(), FxHashSet::default());
        let is_common = pwsh_catalog::common_parameter(new_name).is_some()
            || ["WhatIf", "Confirm"].iter().any(|it| name::eq(it, new_name));
        for &Declared { frame, place: declared } in &self.identity.parameters {
            let before = &search.graph.frame(frame)?.signature;
            let namesake = before.parameters().iter().find(|it| it.spellings().any(|it| name::eq(it, new_name)));
            if before.is_advanced && is_common {
                return Some(Clash::Reserved);
            } else if namesake.is_some_and(|it| !name::eq(&it.name, old_name)) {
                return Some(Clash::Taken(declared));
            }
            // Functions that have the same signature and the same callers need one look.
            let calls: Vec<_> = search.graph.incoming(frame).iter().map(|it| (it.from, it.site)).collect();
            let shape: Vec<_> = before.parameters().iter().flat_map(|it| it.spellings()).map(Name::new).collect();
            let is_new = callers.insert((calls, shape));
            let in_tables = if namesake.is_some() {
                Vec::new()
            } else {
                search.table_with_the_name(frame, is_new.then_some(&mut splats))
            };
            let in_table = in_tables.into_iter().find(|it| !renamed.contains(it));
            if let Some(place) = in_table.or_else(|| self.dynamic_parameter(declared)) {
                return Some(Clash::Taken(place));
            }
            let after = before.with_renamed(old_name, new_name);
            let position =
                |signature: &Signature, written| signature.parameters().element_offset(signature.resolve(written)?);
            let changes = |it: &FileRange| {
                let written = it.text(search.db);
                name::starts_with(new_name, written)
                    && !renamed.contains(it)
                    && position(before, written) != position(&after, written)
            };
            if let Some(place) = is_new.then(|| search.named_arguments_to(frame).find(changes)).flatten() {
                return Some(Clash::Abbreviation(place));
            }
        }
        None
    }

    /// Another command that gets a table with the key, and would take it under its new name.
    fn fellow_takers(&self) -> Option<Clash> {
        let takes_it = |&&callee: &&FileRange| {
            let tree = self.search.tree(callee.file);
            let Some(command) = tree.node_at(callee.range.start()).ancestors().find_map(Command::cast) else {
                return false;
            };
            let own =
                self.search.callees(callee.file, command).into_iter().filter_map(|it| self.search.graph.frame(it));
            let built_in = command.name().and_then(|it| pwsh_catalog::resolve_command(&it)).map(Signature::built_in);
            own.map(|it| &*it.signature).chain(built_in).any(|it| it.parameter(self.new_name).is_some())
        };
        self.extent.fellow_takers.iter().find(takes_it).map(|&it| Clash::Taken(it))
    }

    /// A string with the new name in the `dynamicparam` block beside a declaration.
    fn dynamic_parameter(&self, declared: FileRange) -> Option<FileRange> {
        let tree = self.search.spells(declared.file, "dynamicparam").then(|| self.search.tree(declared.file))?;
        let body = tree.node_at(declared.range.start()).ancestors().find_map(ScriptBody::cast)?;
        let (_, block) = body.named_blocks().find(|(keyword, _)| keyword.is("dynamicparam"))?;
        let is_value = |it: &StringLiteral<'_>| it.quotes() != Quotes::Bare && name::eq(it.content(), self.new_name);
        let literal = block.descendants().filter_map(StringLiteral::cast).find(is_value)?;
        Some(FileRange { file: declared.file, range: literal.content_range() })
    }

    fn exported_variable(&self) -> Option<Clash> {
        let (db, graph, uses) = (self.search.db, self.search.graph, &self.identity.uses);
        let wildcard = uses.iter().find_map(|it| exporting_wildcard(db, graph, *it, self.old_name))?;
        let still_fits = uses.iter().any(|it| exporting_wildcard(db, graph, *it, self.new_name).is_some());
        (!still_fits)
            .then(|| Clash::Export { pattern: wildcard.pattern.to_owned(), file: graph.entry(wildcard.file).file })
    }

    /// A table that has a key twice does not parse.
    fn keys(&self) -> Option<Clash> {
        let keys: Vec<_> = self
            .extent
            .occurrences
            .iter()
            .filter(|it| matches!(it.form, Form::Key | Form::Text))
            .map(|it| it.place)
            .collect();
        let mut in_files =
            keys.chunk_by(|a, b| a.file == b.file).filter(|it| self.search.spells(it[0].file, self.new_name));
        in_files.find_map(|keys| {
            let (file, tree) = (keys[0].file, self.search.tree(keys[0].file));
            let other = keys.iter().find_map(|it| {
                let key = tree.node_at(it.range.start());
                let entry = key.parent().filter(|it| it.first_child() == Some(key))?;
                let mut others =
                    Hashtable::cast(entry.parent()?)?.entries().filter_map(|(key, _)| StringLiteral::cast(key));
                others.find(|it| name::eq(it.content(), self.new_name))
            })?;
            Some(Clash::Taken(FileRange { file, range: other.content_range() }))
        })
    }

    fn commands(&self) -> Option<Clash> {
        let (search, graph, defs, new) =
            (&self.search, self.search.graph, &self.identity.defs, Name::new(self.new_name));
        // Renaming a function to its own alias drops the alias, and the alias's calls then mean the function.
        let is_own_alias = |def: &Def| match graph.definition(*def).kind {
            DefinitionKind::FunctionAlias(frame) => {
                self.identity.has_any(graph.definitions.of_frame(graph.entry(def.file).frame_id(frame)))
            }
            _ => false,
        };
        let other_in = |it: &Resolution| it.defs.iter().copied().find(|def| it.is_certain() && !is_own_alias(def));
        if graph.definitions.knows(new) {
            let calls = search.those_of(self.identity, search.mentions(Name::new(self.old_name))).into_iter();
            let callers = calls.filter(|it| it.resolution.is_certain()).map(|it| it.entry.frame_id(it.site.frame));
            let mut frames = defs.iter().map(|&it| graph.host(it)).chain(callers);
            if let Some(other) = frames.find_map(|it| other_in(&search.resolve(it, new))) {
                return Some(Clash::Taken(search.place_of(other)));
            }
        }
        let mut mentions = search.mentions(new);
        mentions.retain(|it| !it.resolution.defs.iter().any(is_own_alias));
        let nested = defs.iter().filter(|&&it| graph.definition(it).host != 0 && !mentions.is_empty());
        let below: FxHashSet<_> = nested.flat_map(|&it| graph.frames_below(graph.host(it))).collect();
        let mut supposing = graph.resolver().supposing(new, defs.clone());
        let captured = mentions.into_iter().find(|it| {
            let (frame, before) = (it.entry.frame_id(it.site.frame), &it.resolution);
            let after = supposing.resolve_in(frame, new, it.site.scope);
            let is_meant =
                after.is_certain() && after.way != Way::Guess || before.way == Way::Guess && !before.defs.is_empty();
            is_meant && self.identity.has_any(&after.defs) || below.contains(&frame) && it.site.scope == CallScope::Any
        })?;
        Some(Clash::Taken(FileRange { file: captured.entry.file, range: captured.site.range }))
    }

    fn exported_function(&self) -> Option<Clash> {
        let graph = self.search.graph;
        let functions = self
            .identity
            .defs
            .iter()
            .filter(|&&it| !graph.definition(it).kind.is_alias() && graph.definition(it).host == 0);
        let mut modules: Vec<_> = functions.filter_map(|it| graph.entry(it.file).module).collect();
        modules.dedup();
        modules.into_iter().flat_map(|it| graph.export_lists(it)).find_map(|list| {
            let follows = list.iter().any(|it| name::eq(it.pattern, self.old_name) || it.fits(self.new_name));
            let wildcard = list.iter().find(|it| !follows && it.fits(self.old_name))?;
            Some(Clash::Export { pattern: wildcard.pattern.to_owned(), file: graph.entry(wildcard.file).file })
        })
    }

    fn types(&self) -> Option<Clash> {
        let (search, graph, new_name) = (&self.search, self.search.graph, self.new_name);
        if pwsh_catalog::accelerator(new_name).is_some() {
            return Some(Clash::Reserved);
        }
        let mut files: Vec<_> =
            self.extent.occurrences.iter().filter(|it| it.doubt.is_none()).map(|it| it.place.file).collect();
        files.dedup();
        let taken = files.iter().find_map(|&file| {
            let mut defined = search.find_type(graph.entry_for(file)?, new_name).into_iter();
            let is_whole = |it: &crate::spellings::Spelling<'_>| {
                TypeName::cast(it.node).is_some_and(|name| name.name_range() == it.place.range)
            };
            let in_use = || search.spellings(file).iter().find(is_whole).map(|it| it.place);
            defined
                .find(|it| graph.are_related(it.file, self.identity.defs[0].file))
                .map(|it| search.place_of(it))
                .or_else(in_use)
        });
        // A method of the class's name would become a constructor.
        let method =
            || search.declarers(new_name).into_iter().find(|it| self.identity.has_any(&[it.class])).map(|it| it.place);
        taken.or_else(method).map(Clash::Taken)
    }

    fn members(&self) -> Option<Clash> {
        let (search, defs) = (&self.search, &self.identity.defs);
        if let Some(&class) = defs.iter().find(|&&it| name::eq(&search.graph.definition(it).spelling, self.new_name)) {
            return Some(Clash::Taken(search.place_of(class)));
        } else if ["new", "static", "hidden", "ToString", "Equals", "GetHashCode", "GetType"]
            .iter()
            .any(|it| name::eq(it, self.new_name))
        {
            return Some(Clash::Reserved);
        }
        let are_kin = |a: Def, b: Def| search.ancestry(a).contains(&b) || search.ancestry(b).contains(&a);
        let other = search
            .declarers(self.new_name)
            .into_iter()
            .find(|other| defs.iter().any(|&it| are_kin(it, other.class)))?;
        Some(Clash::Taken(other.place))
    }
}
