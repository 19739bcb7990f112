//! Variables in strings of code, and behind computed names.

use super::spellings;
use crate::bindings::variables::{Resolver, UseId};
use crate::bindings::words::{find_commands, find_words, form_of, is_variable, whole};
use crate::bindings::{Doubt, Risk, Role, Search};
use crate::index::files_sharing;
use crate::name::{DYNAMIC, Name};
use crate::pattern;
use crate::scopes::values::list_items;
use crate::scopes::{Access, Dynamic, DynamicKind, Form, Reach, scope_tree};
use crate::summary::{FrameKind, Mode};
use pwsh_db::{File, FileRange};
use pwsh_syntax::ast::{StringLiteral, View};
use pwsh_syntax::{NodeKind, TextRange, name};
use rustc_hash::FxHashSet;

pub(super) fn follows_env(text: &str, word: TextRange) -> bool {
    let start = usize::from(word.start());
    text.get(start.saturating_sub(4)..start).is_some_and(|it| it.eq_ignore_ascii_case("env:"))
}

impl Search<'_> {
    /// Only what a function calls can see its local. Any file may see other variables.
    pub(super) fn files_in_reach(&self) -> Vec<File> {
        let (db, graph) = (self.db, self.graph);
        let frame_of = |it: &UseId| Some(graph.frame_id(graph.id(it.file)?, it.get(db).frame));
        let only_frame = self
            .found
            .uses
            .first()
            .and_then(frame_of)
            .filter(|&it| graph.parent(it).is_some() && self.found.frames.is_empty());
        let is_local = |frame: &u32| {
            self.found
                .uses
                .iter()
                .all(|it| it.get(db).reach == Reach::Plain && frame_of(it) == Some(*frame) && !it.get(db).is_exposed)
        };
        let Some(frame) = only_frame.filter(is_local) else { return files_sharing(db, DYNAMIC) };
        let mut files: Vec<_> =
            graph.frames_below(frame, |_| false).into_iter().filter_map(|it| Some(graph.locate(it)?.0)).collect();
        files.sort_unstable();
        files.dedup();
        files.into_iter().map(|it| graph.entry(it).file).collect()
    }

    pub(in crate::bindings) fn variable_in_strings(&mut self, key: Name, is_environment: bool) {
        let (name, mut candidates) = (self.name, Vec::new());
        let commands: Vec<_> = self.found.frames.iter().take(100).flat_map(|&it| self.names_of(it)).collect();
        for (file, text, site) in self.sites_in(self.files_in_reach()) {
            let runs_unknown = matches!(site.kind, DynamicKind::Code | DynamicKind::CommandName)
                && site.patterns.iter().any(|it| pattern::is_opaque(it));
            if runs_unknown
                && !is_environment
                && self.found.risks.iter().all(|it| !matches!(it, Risk::OpaqueCode(_)))
                && self.is_beside(file, site)
            {
                self.found.risks.push(Risk::OpaqueCode(FileRange { file, range: site.range }));
            }
            let words = || site.fragments.iter().flat_map(|&it| find_words(text, it, name));
            let is_ours = |it: &TextRange| is_variable(text, *it) && follows_env(text, *it) == is_environment;
            let places = match site.kind {
                DynamicKind::Code => words().filter(is_ours).map(|it| (it, Form::Text)).collect(),
                DynamicKind::CommandName => continue,
                _ if (site.reach == Reach::Environment) == is_environment => {
                    spellings(text, site, name, !is_environment)
                }
                _ => continue,
            };
            let calls_ours = || {
                commands
                    .iter()
                    .any(|command| site.fragments.iter().any(|&it| find_commands(text, it, command).next().is_some()))
            };
            for argument in words()
                .filter(|it| site.kind == DynamicKind::Code && text[..it.start().into()].ends_with('-') && calls_ours())
            {
                self.add(file, argument, Role::Read, Form::Text, Some(Doubt::CodeInString));
            }
            candidates.extend((!places.is_empty()).then_some((file, site, places)));
        }
        if is_environment {
            self.between_percent_signs();
        } else {
            let is_fetch = |it: &Dynamic| (it.kind, it.reach) == (DynamicKind::ReadName, Reach::Injected);
            let fetches: Vec<_> = candidates.extract_if(.., |it| is_fetch(it.1)).collect();
            self.keep_those_in_reach(key, &mut candidates);
            candidates.extend(fetches.into_iter().filter(|it| self.is_in_a_runspace_of(it.0)));
        }
        for (file, site, places) in candidates {
            let doubt = if site.kind == DynamicKind::Code { Doubt::CodeInString } else { Doubt::ComputedName };
            for (range, form) in places {
                match site.parameter.filter(|_| form == Form::Place) {
                    Some((frame, parameter)) if self.is_spelled_by_callers(file, frame, parameter) => {}
                    _ if form == Form::Place && self.is_far_fetched(file, site) => {
                        self.found.risks.push(Risk::OpaqueCode(FileRange { file, range }))
                    }
                    _ => self.add(file, range, Role::Read, form, Some(doubt)),
                }
            }
        }
    }

    /// Whether the variable lives in another runspace, which this file may read it from.
    fn is_in_a_runspace_of(&self, file: File) -> bool {
        self.found.uses.iter().filter(|it| it.file == file).map(|it| it.get(self.db)).any(|it| {
            let frame = &scope_tree(self.db, file).summary.frames[it.frame as usize];
            matches!(it.reach, Reach::Injected | Reach::Global)
                || matches!(frame.kind, FrameKind::Runspace | FrameKind::Value)
        })
    }

    /// `%NAME%`, which `cmd`, the registry and `--%` expand.
    fn between_percent_signs(&mut self) {
        for file in self.wanted_files().map(|it| it.0.file) {
            let text = file.text(self.db);
            let is_between =
                |it: &TextRange| text[..it.start().into()].ends_with('%') && text[it.end().into()..].starts_with('%');
            for word in find_words(text, whole(text), self.name).filter(is_between) {
                if self.trees.get(file).token_at(word.start()).is_some_and(|it| !it.kind().is_comment()) {
                    self.add(file, word, Role::Read, Form::Text, Some(Doubt::CodeInString));
                }
            }
        }
    }

    /// Whether a site stands in the text of a frame that assigns the variable.
    pub(super) fn is_beside(&self, file: File, site: &Dynamic) -> bool {
        let writes = self
            .found
            .uses
            .iter()
            .filter(|it| it.file == file)
            .map(|it| it.get(self.db))
            .filter(|it| it.access.writes());
        writes.take(16).any(|it| scope_tree(self.db, file).frames[it.frame as usize].contains_range(site.range))
    }

    /// A name of which nothing is known is like code outside the workspace, unless it is near the variable: in the file
    /// that assigns it, or in scripts that load each other, which is how settings are read into variables.
    pub(super) fn is_far_fetched(&self, file: File, site: &Dynamic) -> bool {
        let (db, graph, Some(home)) = (self.db, self.graph, self.graph.id(file)) else { return false };
        let is_loader = |it| {
            graph.entry(it).module.is_none()
                && if graph.entry(home).module.is_some() {
                    graph.are_related(it, home)
                } else {
                    graph.share_a_scope(it, home)
                }
        };
        let is_near = |it: &UseId| {
            it.file == file && it.get(db).access.writes()
                || it.get(db).frame == 0 && graph.id(it.file).is_some_and(is_loader)
        };
        // Scripts that run other people's code remove their own variables first, for this very reason.
        let is_removed = |it: &UseId| {
            it.get(db).access == Access::Remove
                && ((it.file, it.get(db).frame) != (file, site.frame) || it.get(db).at.step < site.at.step)
        };
        let is_opaque = site.patterns.iter().all(|it| pattern::is_opaque(it) || !pattern::matches(it, self.name));
        is_opaque && (!self.found.uses.iter().any(is_near) || self.found.uses.iter().any(is_removed))
    }

    pub(super) fn keep_those_in_reach<T>(&self, key: Name, sites: &mut Vec<(File, &Dynamic, T)>) {
        let (db, graph) = (self.db, self.graph);
        let frame_of = |it: &UseId| Some(graph.frame_id(graph.id(it.file)?, it.get(db).frame));
        let holders: FxHashSet<_> = self.found.uses.iter().filter_map(frame_of).collect();
        let is_open = |it: &&UseId| it.get(db).is_exposed && it.get(db).reach == Reach::Plain;
        let readers: FxHashSet<_> = self.found.uses.iter().filter(is_open).filter_map(frame_of).collect();
        // A write makes a local, which matters only to its own frame and to reads that come up to it.
        let matters = |writer| {
            holders.contains(&writer)
                || !readers.is_empty() && graph.frames_below(writer, |_| false).iter().any(|it| readers.contains(it))
        };
        sites.retain(|(file, site, _)| {
            let Some(frame) = graph.id(*file).map(|it| graph.frame_id(it, site.frame)) else { return false };
            match (site.kind, site.reach) {
                (DynamicKind::WrittenName, Reach::Plain | Reach::Local | Reach::Private) => matters(frame),
                (DynamicKind::WrittenName, Reach::Caller(1)) => {
                    graph.incoming(frame).iter().any(|it| it.mode == Mode::Child && holders.contains(&it.from))
                }
                _ => true,
            }
        });
        if !sites.is_empty() {
            let points: Vec<_> = sites.iter().map(|(file, site, _)| (*file, site.frame, site.at, site.reach)).collect();
            let mut can_see =
                Resolver::supposing(db, key, &self.found.uses).could_read(&points, &self.found.uses).into_iter();
            sites.retain(|_| can_see.next().unwrap_or(true));
        }
    }

    /// A function that takes a variable's name means what its callers spell. Gives whether all of them do.
    pub(super) fn is_spelled_by_callers(&mut self, file: File, frame: u32, parameter: Name) -> bool {
        let Some(frame) = self.graph.id(file).map(|it| self.graph.frame_id(it, frame)) else { return false };
        let values = self.values_given(frame, parameter);
        let mut is_spelled = !values.is_empty() && self.splatting_callers(frame).is_empty();
        for (file, index) in values {
            let tree = self.trees.get(file);
            for item in list_items(tree.node(index)) {
                let literal = StringLiteral::cast(item).filter(|it| it.kind() == NodeKind::String);
                is_spelled &= literal.is_some();
                if let Some(literal) = literal.filter(|it| name::eq(it.content(), self.name)) {
                    self.add(file, literal.content_range(), Role::Read, form_of(literal), Some(Doubt::ComputedName));
                }
            }
        }
        is_spelled
    }
}
