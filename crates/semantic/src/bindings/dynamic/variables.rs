//! Variables in strings of code, and behind computed names.

use pwsh_db::{File, FileRange};
use pwsh_syntax::ast::{StringLiteral, View};
use pwsh_syntax::{NodeKind, name};
use rustc_hash::FxHashSet;

use super::Computed;
use crate::bindings::evidence::{Evidence, Gap, Identity};
use crate::bindings::{Risk, Search};
use crate::graph::FrameId;
use crate::index::{Feature, files_with};
use crate::name::Name;
use crate::pattern;
use crate::reasons::Doubt;
use crate::scopes::values::list_items;
use crate::scopes::{Access, DynamicKind, Form, ParameterOf, Reach, Written};
use crate::spellings::{Syntax, Word};
use crate::summary::{FrameKind, Mode};
use crate::variables::{Probe, Solver, Tie, UseId};

/// Computed code, with its places that may mean the variable.
struct Candidate<'db> {
    computed: Computed<'db>,
    places: Vec<Written>,
}

/// How often a function's callers write out the name that they give it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Spelled {
    Never,
    Sometimes,
    Always,
}

impl<'db> Search<'db> {
    fn frame_of(&self, id: &UseId) -> Option<FrameId> {
        id.frame(self.db, self.graph)
    }

    /// Only what a function calls can see its local. Any file may see other variables.
    fn computed_in_reach(&self, identity: &Identity) -> Vec<Computed<'db>> {
        let (db, graph) = (self.db, self.graph);
        let first = identity.uses.first().and_then(|it| self.frame_of(it)).filter(|&it| graph.parent(it).is_some());
        let is_local = |&frame: &FrameId| {
            identity.uses.iter().all(|it| {
                it.get(db).reach == Reach::Plain && self.frame_of(it) == Some(frame) && !it.get(db).is_exposed
            })
        };
        let Some(frame) = first.filter(|_| identity.parameters.is_empty()).filter(is_local) else {
            return self.all_computed();
        };
        let mut files: Vec<_> =
            graph.frames_below(frame).into_iter().filter_map(|it| Some(graph.home(it)?.id)).collect();
        files.sort_unstable();
        files.dedup();
        self.computed_in(files.into_iter().map(|it| graph.entry(it)))
    }

    pub(in crate::bindings) fn variable_in_strings(
        &self,
        identity: &Identity,
        key: Name,
        is_environment: bool,
    ) -> Evidence {
        let (mut found, mut candidates) = (Evidence::default(), Vec::new());
        let is_quoted = files_with(self.db, Feature::Quoted(Name::new(self.name))).next().is_some();
        let homes: FxHashSet<_> = identity.uses.iter().map(|it| it.file).collect();
        for computed @ Computed { entry, text, site } in self.computed_in_reach(identity) {
            let is_ours = |word: Word<'_>| word.is_variable() && word.is_on_drive("env") == is_environment;
            let places = match site.kind {
                DynamicKind::Code => {
                    let words = computed.words(self.name).filter(|&(word, _)| is_ours(Word::at(text, word)));
                    words.map(|(range, _)| Written { range, form: Form::Text }).collect()
                }
                DynamicKind::CommandName => Vec::new(),
                _ if (site.reach == Reach::Environment) == is_environment => {
                    computed.spellings(self.name, !is_environment)
                }
                _ => continue,
            };
            if !is_environment
                && found.risks.is_empty()
                && homes.contains(&entry.file)
                && self.may_need_it(identity, computed)
            {
                found.risks.push(Risk::OpaqueCode(FileRange { file: entry.file, range: site.range }));
            }
            if is_environment
                && site.kind != DynamicKind::Code
                && site.reach == Reach::Environment
                && computed.is_opaque()
            {
                found.gaps.push(Gap::Variable {
                    file: entry.file,
                    is_written: site.kind == DynamicKind::WrittenName,
                    is_far: false,
                });
            }
            if !places.is_empty() || is_quoted && runs_unknown_text(computed) {
                candidates.push(Candidate { computed, places });
            }
        }
        if is_environment {
            found.add(self.between_percent_signs());
        } else {
            let is_fetch = |it: &mut Candidate<'_>| {
                (it.computed.site.kind, it.computed.site.reach) == (DynamicKind::ReadName, Reach::Injected)
            };
            let fetches: Vec<_> = candidates.extract_if(.., is_fetch).collect();
            self.keep_those_in_reach(identity, key, &mut candidates);
            candidates
                .extend(fetches.into_iter().filter(|it| self.is_in_a_runspace_of(identity, it.computed.entry.file)));
        }
        candidates.into_iter().for_each(|it| found.add(self.weigh_candidate(identity, it)));
        found
    }

    fn weigh_candidate(&self, identity: &Identity, Candidate { computed, places }: Candidate<'db>) -> Evidence {
        let (file, site, mut found) = (computed.entry.file, computed.site, Evidence::default());
        let doubt = if site.kind == DynamicKind::Code { Doubt::CodeInString } else { Doubt::ComputedName };
        found.gaps.extend(runs_unknown_text(computed).then_some(Gap::Text(file)));
        for Written { range, form } in places {
            let by_callers =
                site.parameter.filter(|_| form == Form::Place).map(|it| self.spelled_by_callers(computed, it));
            let is_spelled = by_callers.as_ref().is_some_and(|(_, spelled)| *spelled == Spelled::Always);
            // The names that its callers spell show what a helper is for.
            let is_a_helper = site.kind == DynamicKind::ReadName
                && by_callers.as_ref().is_some_and(|(_, spelled)| *spelled == Spelled::Sometimes);
            by_callers.into_iter().for_each(|(names, _)| found.add(names));
            let is_far = form == Form::Place && (is_a_helper || self.is_far_fetched(identity, computed));
            if is_spelled {
                continue;
            } else if form == Form::Place && computed.is_opaque() {
                found.gaps.push(Gap::Variable { file, is_written: site.kind == DynamicKind::WrittenName, is_far });
            }
            if !is_far {
                found.claim(file, range, form, Some(doubt));
            }
        }
        found
    }

    /// Whether code of which nothing is known stands where the variable is assigned, and is text, or its only reader.
    fn may_need_it(&self, identity: &Identity, computed @ Computed { entry, site, .. }: Computed<'_>) -> bool {
        let is_around = |it: &&UseId| {
            let write = it.get(self.db);
            it.file == entry.file
                && write.access.writes()
                && self.scopes(it.file).frames[write.frame as usize].contains_range(site.range)
        };
        let is_unread = || !identity.uses.iter().any(|it| it.get(self.db).access.reads());
        site.is_run
            && computed.is_opaque()
            && (site.kind == DynamicKind::Code || is_unread())
            && identity.uses.iter().any(|it| is_around(&it))
    }

    /// Whether the variable lives in another runspace, which this file may read it from.
    fn is_in_a_runspace_of(&self, identity: &Identity, file: File) -> bool {
        identity.uses.iter().filter(|it| it.file == file).map(|it| it.get(self.db)).any(|it| {
            let frame = &self.scopes(file).summary.frames[it.frame as usize];
            matches!(it.reach, Reach::Injected | Reach::Global)
                || matches!(frame.kind, FrameKind::Runspace | FrameKind::Value)
        })
    }

    /// `%NAME%`, which `cmd`, the registry and `--%` expand.
    fn between_percent_signs(&self) -> Evidence {
        let mut found = Evidence::default();
        for file in self.wanted_files().iter().map(|it| it.file) {
            let is_between = |it| {
                Some(Word::at(self.text(file), it))
                    .is_some_and(|it| it.before.ends_with('%') && it.after.starts_with('%'))
            };
            for word in self.spellings_of(file, self.name, is_between).of(Syntax::Text) {
                found.claim(file, word.place.range, Form::Text, Some(Doubt::CodeInString));
            }
        }
        found
    }

    /// A name of which nothing is known is like code outside the workspace, unless it is near the variable: in the file
    /// that assigns it, or in scripts that load each other, which is how settings are read into variables.
    fn is_far_fetched(&self, identity: &Identity, Computed { entry, site, .. }: Computed<'_>) -> bool {
        let (db, graph) = (self.db, self.graph);
        let is_loader = |it: &crate::graph::Entry| {
            it.module.is_none()
                && if entry.module.is_some() {
                    graph.are_related(it.id, entry.id)
                } else {
                    graph.share_a_scope(it.id, entry.id)
                }
        };
        let is_near = |it: &UseId| {
            it.file == entry.file && it.get(db).access.writes()
                || it.get(db).frame == 0 && graph.entry_for(it.file).is_some_and(is_loader)
        };
        // Scripts that run other people's code remove their own variables first, for this very reason.
        let is_removed = |it: &UseId| {
            it.get(db).access == Access::Remove
                && ((it.file, it.get(db).frame) != (entry.file, site.frame) || it.get(db).at.step < site.at.step)
        };
        // Or they give them names that nobody else would choose.
        let is_hidden =
            self.name.starts_with("__") || self.name.starts_with(|it: char| !it.is_alphanumeric() && it != '_');
        let is_opaque = site.patterns.iter().all(|it| pattern::is_opaque(it) || !pattern::matches(it, self.name));
        is_opaque && (!identity.uses.iter().any(is_near) || is_hidden || identity.uses.iter().any(is_removed))
    }

    fn keep_those_in_reach(&self, identity: &Identity, key: Name, candidates: &mut Vec<Candidate<'_>>) {
        let (db, graph) = (self.db, self.graph);
        let holders: FxHashSet<_> = identity.uses.iter().filter_map(|it| self.frame_of(it)).collect();
        let is_open = |it: &&UseId| it.get(db).is_exposed && it.get(db).reach == Reach::Plain;
        let readers: FxHashSet<_> = identity.uses.iter().filter(is_open).filter_map(|it| self.frame_of(it)).collect();
        // A write makes a local, which matters only to its own frame and to reads that come up to it.
        let matters = |writer| {
            holders.contains(&writer)
                || !readers.is_empty() && graph.frames_below(writer).iter().any(|it| readers.contains(it))
        };
        candidates.retain(|Candidate { computed, .. }| match (computed.site.kind, computed.site.reach) {
            (DynamicKind::WrittenName, Reach::Plain | Reach::Local | Reach::Private) => matters(computed.frame()),
            (DynamicKind::WrittenName, Reach::Caller(1)) => {
                graph.incoming(computed.frame()).iter().any(|it| it.mode == Mode::Child && holders.contains(&it.from))
            }
            _ => true,
        });
        if !candidates.is_empty() {
            let probe = |it: &Candidate<'_>| Probe {
                frame: it.computed.frame(),
                at: it.computed.site.at,
                reach: it.computed.site.reach,
            };
            let probes: Vec<_> = candidates.iter().map(probe).collect();
            let mut can_see =
                Solver::supposing(db, key, &identity.uses).could_read(&probes, &identity.uses).into_iter();
            candidates.retain(|_| can_see.next().unwrap_or(true));
        }
    }

    /// A function that takes a variable's name means what its callers spell.
    fn spelled_by_callers(&self, computed: Computed<'_>, parameter: ParameterOf) -> (Evidence, Spelled) {
        let (frame, mut found) = (computed.entry.frame_id(parameter.frame), Evidence::default());
        let values = self.values_given(frame, parameter.name);
        let (mut is_complete, mut has_one) = (self.splats_into(frame).is_empty(), false);
        for value in values {
            for item in list_items(self.tree(value.file).node(value.index)) {
                let literal = StringLiteral::cast(item).filter(|it| it.kind() == NodeKind::String);
                (is_complete, has_one) = (is_complete && literal.is_some(), has_one || literal.is_some());
                if let Some(literal) = literal.filter(|it| name::eq(it.content(), self.name)) {
                    found.claim_literal(value.file, literal, Some(Doubt::ComputedName));
                }
            }
        }
        let spelled = match (has_one, is_complete) {
            (false, _) => Spelled::Never,
            (true, false) => Spelled::Sometimes,
            (true, true) => Spelled::Always,
        };
        (found, spelled)
    }

    /// A string that is renamed as a key may also be the computed name of a variable, which must then follow it.
    pub(in crate::bindings) fn variables_named_by(&self, claims: &[crate::bindings::Occurrence]) -> Vec<Tie> {
        let mut ties = Vec::new();
        for claim in claims.iter().filter(|it| matches!(it.form, Form::Text | Form::Word)) {
            let Some(entry) = self.graph.entry_for(claim.place.file) else { continue };
            let scopes = self.scopes(entry.file);
            let names =
                scopes.dynamic.iter().filter(|it| matches!(it.kind, DynamicKind::ReadName | DynamicKind::WrittenName));
            for site in names.filter(|it| it.reach != Reach::Environment && it.fragments.contains(&claim.place.range)) {
                let frames = self.graph.around(entry.frame_id(site.frame)).filter_map(|it| self.graph.locate(it));
                let nearest = frames.flat_map(|(_, local)| scopes.uses_in(Name::new(self.name), local)).next();
                ties.extend(
                    nearest.map(|it| Tie { id: UseId { file: entry.file, index: it as u32 }, doubt: claim.doubt }),
                );
            }
        }
        ties
    }
}

/// Whether some of the code that is run comes from elsewhere.
fn runs_unknown_text(computed: Computed<'_>) -> bool {
    let is_unknown = |it: &String| it.contains(pattern::ANY) && it.chars().filter(|it| it.is_alphabetic()).count() < 2;
    computed.site.kind == DynamicKind::Code && computed.site.patterns.iter().any(is_unknown)
}
