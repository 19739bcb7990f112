//! Places that may mean a symbol though no name there is bound: code in strings, computed names, broken files.

use pwsh_db::{File, FileRange};
use pwsh_syntax::ast::{Command, StringLiteral, Variable, View};
use pwsh_syntax::{Node, NodeKind, TextRange, name};
use rustc_hash::FxHashSet;

use super::arguments::callees;
use super::parameters::declaration;
use super::variables::{Resolver, UseId, bindings};
use super::words::{find_commands, find_words, form_of, is_variable, starts_command, whole};
use super::{Doubt, Risk, Role, Search, SymbolKind};
use crate::index::files_sharing;
use crate::knowledge;
use crate::name::{BROKEN, DYNAMIC, Name};
use crate::pattern;
use crate::scopes::usage::{Usage, shapes, usage};
use crate::scopes::values::list_items;
use crate::scopes::{Access, Dynamic, DynamicKind, Form, Reach, scope_tree};
use crate::summary::Mode;

/// How many variables and parameters a command's name is followed through.
const MAX_HOPS: u32 = 3;

/// The places at which a computed name may be this one: the literals that spell it, or else the whole command.
fn spellings(text: &str, site: &Dynamic, name: &str, counts_opaque: bool) -> Vec<(TextRange, Form)> {
    let literals: Vec<_> =
        site.fragments.iter().filter(|it| name::eq(&text[**it], name)).map(|&it| (it, Form::Text)).collect();
    let fits = |it: &String| pattern::matches(it, name) && (counts_opaque || !pattern::is_opaque(it));
    let is_partial = site.patterns.iter().any(|it| fits(it) && (literals.is_empty() || it.contains(pattern::ANY)));
    let is_spelled = site.patterns.iter().any(|it| name::eq(it, name));
    literals.into_iter().filter(|_| is_spelled).chain(is_partial.then_some((site.range, Form::Place))).collect()
}

fn follows_env(text: &str, word: TextRange) -> bool {
    let start = usize::from(word.start());
    text.get(start.saturating_sub(4)..start).is_some_and(|it| it.eq_ignore_ascii_case("env:"))
}

impl<'db> Search<'db> {
    fn dynamic_sites(&self) -> impl Iterator<Item = (File, &'db str, &'db Dynamic)> + use<'db> {
        self.sites_in(files_sharing(self.db, DYNAMIC))
    }

    fn sites_in(&self, files: Vec<File>) -> impl Iterator<Item = (File, &'db str, &'db Dynamic)> + use<'db> {
        let db = self.db;
        files
            .into_iter()
            .flat_map(move |file| scope_tree(db, file).dynamic.iter().map(move |it| (file, &**file.text(db), it)))
    }

    /// Only what a function calls can see its local. Any file may see other variables.
    fn files_in_reach(&self) -> Vec<File> {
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

    pub(super) fn variable_in_strings(&mut self, key: Name, is_environment: bool) {
        let (name, mut candidates) = (self.name, Vec::new());
        let commands: Vec<_> = self.found.frames.iter().take(100).flat_map(|&it| self.names_of(it)).collect();
        for (file, text, site) in self.sites_in(self.files_in_reach()) {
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
        if !is_environment {
            self.keep_those_in_reach(key, &mut candidates);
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

    /// A name of which nothing is known is like code outside the workspace, unless it is near the variable: in the file
    /// that assigns it, or in scripts that load each other, which is how settings are read into variables.
    fn is_far_fetched(&self, file: File, site: &Dynamic) -> bool {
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

    fn keep_those_in_reach<T>(&self, key: Name, sites: &mut Vec<(File, &Dynamic, T)>) {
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
    fn is_spelled_by_callers(&mut self, file: File, frame: u32, parameter: Name) -> bool {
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

    pub(super) fn command_in_strings(&mut self, key: Name) {
        let (graph, name, mut resolver) = (self.graph, self.name, self.graph.resolver());
        let mut opaque = None;
        for (file, text, site) in
            self.dynamic_sites().filter(|it| matches!(it.2.kind, DynamicKind::Code | DynamicKind::CommandName))
        {
            let (mut places, doubt) = match site.kind {
                DynamicKind::Code => (
                    site.fragments
                        .iter()
                        .flat_map(|&it| {
                            find_commands(text, it, name)
                                .filter(move |&word| name.contains('-') || starts_command(text, it, word))
                        })
                        .map(|it| (it, Form::Text))
                        .collect(),
                    Doubt::CodeInString,
                ),
                _ if let [only] = site.fragments[..]
                    && site.patterns == [&text[only]]
                    && text[only].contains(pattern::ANY) =>
                {
                    let fits = pattern::matches(&text[only], name) && !pattern::is_opaque(&text[only]);
                    (fits.then_some((only, Form::Place)).into_iter().collect(), Doubt::Wildcard)
                }
                _ => (spellings(text, site, name, false), Doubt::ComputedName),
            };
            let first_words = site.patterns.iter().filter_map(|it| it.split_whitespace().next());
            if site.kind == DynamicKind::Code
                && first_words.clone().any(|it| {
                    it.contains(pattern::ANY) && it.contains(char::is_alphabetic) && pattern::matches(it, name)
                })
            {
                places.push((site.range, Form::Place));
            }
            let is_opaque = opaque.is_none() && site.patterns.iter().any(|it| pattern::is_opaque(it));
            let Some(frame) =
                graph.id(file).map(|it| graph.frame_id(it, site.frame)).filter(|_| is_opaque || !places.is_empty())
            else {
                continue;
            };
            let resolution = resolver.resolve(frame, key, false);
            let spells_it = places.iter().any(|it| it.1 != Form::Place);
            if self.is_ours(&resolution) && (spells_it || resolution.is_certain()) {
                opaque = opaque.or(is_opaque.then_some(FileRange { file, range: site.range }));
                places.into_iter().for_each(|(range, form)| self.add(file, range, Role::Read, form, Some(doubt)));
            }
        }
        if let Some(place) = opaque {
            self.found.risks.push(Risk::OpaqueCode(place));
            self.travelling_names();
        }
    }

    /// Strings that hold just the name, and reach computed code by way of a parameter or another file's variable.
    fn travelling_names(&mut self) {
        let known: FxHashSet<_> = self.found.occurrences.iter().map(|it| it.place).collect();
        for entry in self.graph.files.iter().filter(|it| !it.summary.is_manifest) {
            let (file, text) = (entry.file, entry.file.text(self.db));
            let stands_alone = |it: &TextRange| {
                let before = text[..it.start().into()].rsplit(['\n', '\r']).next().unwrap_or_default();
                !known.contains(&FileRange { file, range: *it })
                    && !before.contains('#')
                    && before.ends_with(['\'', '"', ' ', ':', ','])
            };
            for word in find_commands(text, whole(text), self.name).filter(stands_alone) {
                let tree = self.trees.get(file);
                let literal = StringLiteral::cast(tree.node_at(word.start())).filter(|it| it.content_range() == word);
                if let Some(literal) = literal.filter(|it| self.is_run(file, it.node(), 0)) {
                    self.add(file, word, Role::Read, form_of(literal), Some(Doubt::ComputedName));
                }
            }
        }
    }

    /// Whether a value may end up as a command's name.
    fn is_run(&mut self, file: File, value: Node<'_>, hops: u32) -> bool {
        let db = self.db;
        let holders: Vec<UseId> = match usage(value) {
            Usage::Callee(_)
            | Usage::Role(
                knowledge::Role::Function
                | knowledge::Role::Code
                | knowledge::Role::Mocked
                | knowledge::Role::AliasTarget,
            ) => return hops > 0,
            _ if hops == MAX_HOPS => return false,
            Usage::Assigned(variable) => self.use_of(file, variable).into_iter().collect(),
            Usage::Argument(command, element) => self.receivers(file, command, element),
            Usage::Escapes => return self.is_run_as_member(file, value),
            _ => return false,
        };
        let reads: Vec<_> = holders
            .into_iter()
            .flat_map(|it| bindings(db, it).same_as(it).map(|it| it.0).collect::<Vec<_>>())
            .filter(|it| it.get(db).access.reads())
            .take(200)
            .collect();
        reads.into_iter().any(|read| {
            let tree = self.trees.get(read.file);
            self.is_run(read.file, tree.node_at(read.get(db).range.start()), hops + 1)
        })
    }

    fn use_of(&self, file: File, variable: Variable<'_>) -> Option<UseId> {
        Some(UseId {
            file,
            index: scope_tree(self.db, file).use_at(Name::new(&variable.name()), variable.name_range())? as u32,
        })
    }

    fn receivers(&self, file: File, command: Command<'_>, element: Node<'_>) -> Vec<UseId> {
        let (graph, (elements, index)) = (self.graph, shapes(command, element));
        let frame = graph.id(file).map(|it| graph.frame_id(it, scope_tree(self.db, file).frame_at(element.start())));
        let targets =
            frame.zip(knowledge::command_name(command)).map(|(frame, name)| callees(graph, frame, Name::new(&name)));
        let receiver = |target| {
            declaration(
                self.db,
                graph,
                target,
                Name::new(&graph.frame(target)?.signature.receiver(&elements, index)?.name),
            )
        };
        targets.into_iter().flatten().filter_map(receiver).collect()
    }

    /// `@{ Handler = 'Name' }`, where a related file runs `& $x.Handler`.
    fn is_run_as_member(&self, file: File, value: Node<'_>) -> bool {
        let key = value
            .parent()
            .filter(|it| it.kind() == NodeKind::Entry)
            .and_then(Node::first_child)
            .filter(|&it| it != value)
            .and_then(StringLiteral::cast);
        let is_related =
            |other| self.graph.id(file).zip(self.graph.id(other)).is_some_and(|(a, b)| self.graph.are_related(a, b));
        key.is_some_and(|key| {
            self.dynamic_sites().filter(|it| it.2.kind == DynamicKind::CommandName && is_related(it.0)).any(
                |(_, text, site)| {
                    let callee =
                        text[site.range].trim_start_matches(['&', '.', ' ']).split(' ').next().unwrap_or_default();
                    find_words(callee, whole(callee), key.content()).next().is_some()
                },
            )
        })
    }

    /// What a file that cannot be parsed means is not known.
    pub(super) fn broken_files(&mut self, kind: SymbolKind) {
        let (name, is_parameter) = (self.name, !self.found.parameters.is_empty());
        for file in files_sharing(self.db, BROKEN) {
            let (text, is_unread) = (file.text(self.db), file.read_error(self.db).is_some());
            let is_argument = |it: &TextRange| is_parameter && text[..it.start().into()].ends_with('-');
            let words: Vec<_> = match kind {
                SymbolKind::Function | SymbolKind::Alias => find_commands(text, whole(text), name).collect(),
                SymbolKind::Type | SymbolKind::Member => find_words(text, whole(text), name).collect(),
                _ => {
                    find_words(text, whole(text), name).filter(|it| is_variable(text, *it) || is_argument(it)).collect()
                }
            };
            let first_error = scope_tree(self.db, file).first_error.unwrap_or_default();
            if is_unread {
                self.found.occurrences.retain(|it| it.place.file != file);
            }
            if !words.is_empty() {
                self.add(
                    file,
                    TextRange::empty(if is_unread { 0.into() } else { first_error.start() }),
                    Role::Read,
                    Form::Place,
                    Some(Doubt::BrokenFile),
                );
            }
            words
                .into_iter()
                .filter(|_| !is_unread)
                .for_each(|it| self.add(file, it, Role::Read, Form::Text, Some(Doubt::BrokenFile)));
        }
    }
}
