//! Functions and aliases. Definitions that can serve the same call are one symbol.

use std::rc::Rc;

use pwsh_commands::{Trait, has_trait};
use pwsh_db::FileRange;
use pwsh_syntax::{TextRange, chars};
use rustc_hash::{FxHashMap, FxHashSet};

use super::evidence::{Evidence, Identity};
use super::{Obstacle, Role, Search};
use crate::arguments::rejects;
use crate::graph::{Def, Entry, Resolution, Way};
use crate::index::{DEFAULT_VALUES, Feature, files_with};
use crate::name::Name;
use crate::reasons::Doubt;
use crate::scopes::{Form, Site};
use crate::sets::DisjointSets;
use crate::spellings::{self, Word};
use crate::summary::{CallKind, DefinitionKind, noun_after_get, prefixes, with_prefix};

/// A place that holds a command's name, and what it means there.
pub(super) struct Mention<'db> {
    pub(super) entry: &'db Entry,
    pub(super) site: &'db Site,
    pub(super) resolution: Rc<Resolution>,
}

impl<'db> Search<'db> {
    pub(super) fn mentions(&self, name: Name) -> Vec<Mention<'db>> {
        let mut found = Vec::new();
        for entry in self.graph.files_naming(self.db, name) {
            let sites = self.scopes(entry.file).sites_of(name);
            for alike in sites.chunk_by(|a, b| (a.frame, a.scope) == (b.frame, b.scope)) {
                let resolution = self.resolve_site(entry, &alike[0]);
                let named = alike.iter().filter(|it| it.form != Form::Place);
                found.extend(named.map(|site| Mention { entry, site, resolution: resolution.clone() }));
            }
        }
        found
    }

    /// The mentions that mean any of a symbol's definitions. Thousands may share a resolution of thousands.
    pub(super) fn those_of(&self, identity: &Identity, mut mentions: Vec<Mention<'db>>) -> Vec<Mention<'db>> {
        let mut known = FxHashMap::default();
        let is_ours: Vec<bool> = mentions
            .iter()
            .map(|it| *known.entry(Rc::as_ptr(&it.resolution)).or_insert_with(|| identity.has_any(&it.resolution.defs)))
            .collect();
        let mut is_ours = is_ours.into_iter();
        mentions.retain(|_| is_ours.next() == Some(true));
        mentions
    }

    /// The calls of a name that nothing is seen to define, and that may mean the function in `home` after all.
    pub(super) fn undefined_calls(&self, spelling: &str, home: &Entry) -> Vec<(&'db Entry, &'db Site)> {
        let mut mentions =
            if pwsh_commands::is_well_known(spelling) { Vec::new() } else { self.mentions(Name::new(spelling)) };
        mentions
            .retain(|it| it.resolution.defs.is_empty() && it.resolution.scripts.is_empty() && may_see(it.entry, home));
        mentions
            .into_iter()
            .filter(|it| !matches!(it.site.scope, crate::summary::CallScope::Module(_)))
            .map(|it| (it.entry, it.site))
            .collect()
    }

    pub(super) fn command(&self, seeds: &[Def], is_thorough: bool) -> (Identity, Evidence) {
        let name = self.graph.definition(seeds[0]).name;
        let mentions = self.mentions(name);
        let identity = Identity { defs: self.served_together(seeds, &mentions), ..Identity::default() };
        let mut found = Evidence::default();
        for &def in &identity.defs {
            let place = self.place_of(def);
            found.claim_as(Role::Definition, place, self.scopes(place.file).definitions[def.index as usize].form, None);
            if let DefinitionKind::Function(Some(frame)) = self.graph.definition(def).kind {
                found.add(self.name_in_examples(place.file, frame));
            }
        }
        let own = self.those_of(&identity, mentions);
        let is_called = own.iter().any(|it| matches!(it.site.kind, CallKind::Run | CallKind::Dot));
        found.add(self.claim_mentions(&own));
        found.add(self.in_default_values(&identity, name));
        if let Some(noun) = noun_after_get(self.name).filter(|it| pwsh_catalog::alias(it).is_none()) {
            let mut implied = self.those_of(&identity, self.mentions(Name::new(noun)));
            implied.retain(|it| it.resolution.way == Way::Implied);
            found.add(self.claim_mentions(&implied));
        }
        let is_hook = has_trait(self.name, Trait::CalledByName) || has_trait(self.name, Trait::CalledByDsc);
        found.obstacle = (is_hook && identity.defs.iter().any(|&it| self.graph.definition(it).host == 0))
            .then_some(Obstacle::LookedUpByName);
        if is_thorough {
            let export = identity.defs.iter().find_map(|&it| self.export_of(it));
            found.add(self.under_prefixes(&identity));
            found.add(self.command_in_strings(&identity, name, !is_called && export.is_none()));
            found.add(self.exports_by_file_name(&identity));
            found.risks.extend(export);
        }
        (identity, found)
    }

    fn served_together(&self, seeds: &[Def], mentions: &[Mention<'_>]) -> Vec<Def> {
        let (graph, name) = (self.graph, self.graph.definition(seeds[0]).name);
        let all = graph.definitions.named(name);
        let number = |def: &Def| all.binary_search(def).unwrap_or(0) as u32;
        let (mut sets, mut seen) = (DisjointSets::new(all.len()), FxHashSet::default());
        let resolutions =
            mentions.iter().map(|it| &it.resolution).filter(|it| it.is_certain() && seen.insert(Rc::as_ptr(it)));
        for defs in resolutions.map(|it| &it.defs[..]).chain([seeds]) {
            defs.windows(2).for_each(|it| sets.join(number(&it[0]), number(&it[1])));
        }
        let mut first_by_host = FxHashMap::default();
        for def in &all {
            let first = *first_by_host.entry((graph.host(*def), graph.definition(*def).kind.is_alias())).or_insert(def);
            sets.join(number(first), number(def));
            // A body that is copied under its own name calls, and is called by, the other copies under theirs. The place
            // that takes the body has joined all that it may mean.
            let source = self.source_of(*def).filter(|it| it.is_certain());
            if let Some(namesake) =
                source.as_ref().and_then(|it| it.defs.first()).filter(|&&it| graph.definition(it).name == name)
            {
                sets.join(number(def), number(namesake));
            }
        }
        let wanted = sets.find(number(&seeds[0]));
        all.iter().copied().filter(|it| sets.find(number(it)) == wanted).collect()
    }

    fn claim_mentions(&self, mentions: &[Mention<'_>]) -> Evidence {
        let mut found = Evidence::default();
        for mention in mentions {
            let doubt = match mention.resolution.way {
                Way::Doubt => Some(Doubt::NoWayToDefinition),
                Way::Implied => Some(Doubt::ImpliedGet),
                _ => self.is_written_for_another(mention).then_some(Doubt::NoWayToDefinition),
            };
            found.claim(mention.entry.file, mention.site.range, mention.site.form, doubt);
        }
        found
    }

    /// A call from outside of a module's private function, with an argument that this function would reject.
    fn is_written_for_another(&self, Mention { entry, site, resolution }: &Mention<'_>) -> bool {
        let arguments = self.scopes(entry.file).arguments_of(site);
        !arguments.is_empty() && self.graph.is_kept_from(entry, resolution) && {
            let targets = self.targets(resolution);
            let is_rejected = |written: &TextRange| {
                let mut frames = targets.iter().map(|it| self.graph.frame(it.frame));
                !targets.is_empty()
                    && frames.all(|it| it.is_some_and(|it| rejects(&it.signature, &self.text(entry.file)[*written])))
            };
            arguments.iter().any(is_rejected)
        }
    }

    fn under_prefixes(&self, identity: &Identity) -> Evidence {
        let mut found = Evidence::default();
        for prefix in prefixes(self.graph.files.iter().flat_map(|it| &it.summary.prefixes)) {
            for mention in self.those_of(identity, self.mentions(Name::new(&with_prefix(self.name, prefix)))) {
                found.claim(mention.entry.file, mention.site.range, Form::Place, Some(Doubt::ImportPrefix));
            }
        }
        found
    }

    /// `'Name:Parameter'` in a file that uses `$PSDefaultParameterValues`.
    fn in_default_values(&self, identity: &Identity, name: Name) -> Evidence {
        let mut found = Evidence::default();
        for file in files_with(self.db, Feature::Shared(DEFAULT_VALUES)) {
            let is_key = |it: &TextRange| {
                let word = Word::at(self.text(file), *it);
                let parameter = word
                    .after
                    .strip_prefix(':')
                    .map(|it| it.trim_start_matches(|it| chars::is_name_char(it) || it == '*'));
                word.before.ends_with(['\'', '"']) && parameter.is_some_and(|it| it.starts_with(['\'', '"']))
            };
            for word in spellings::ranges(self.db, file, self.name).filter(is_key) {
                let resolution = self.frame_at(file, word.start()).map(|it| self.resolve(it, name)).unwrap_or_default();
                if identity.has_any(&resolution.defs) {
                    found.claim(file, word, Form::Text, (!resolution.is_certain()).then_some(Doubt::NoWayToDefinition));
                }
            }
        }
        found
    }

    pub(super) fn calls_through_aliases(&self, defs: &[Def]) -> Vec<FileRange> {
        let (graph, mut places) = (self.graph, Vec::new());
        let bodies = defs.iter().filter_map(|&def| match graph.definition(def).kind {
            DefinitionKind::Function(frame) => Some(graph.entry(def.file).frame_id(frame?)),
            _ => None,
        });
        let own = crate::summary::SiteKey::from(Name::new(self.name));
        let calls = bodies
            .flat_map(|it| graph.calls_of(it))
            .filter(|it| it.site != own && it.arguments == crate::graph::Passing::Yes);
        for (file, sites) in calls.filter_map(|it| self.sites_of_edge(it)) {
            let named =
                sites.iter().filter(|it| it.form != Form::Place && matches!(it.kind, CallKind::Run | CallKind::Dot));
            places.extend(named.map(|it| FileRange { file, range: it.range }));
        }
        places
    }
}

/// Pester keeps one test file's functions from another.
pub(super) fn may_see(caller: &Entry, home: &Entry) -> bool {
    caller.id == home.id || !(caller.summary.is_test && home.summary.is_test)
}
