//! Commands in strings of code, and behind computed names.

use super::{MAX_HOPS, spellings};
use crate::bindings::arguments::callees;
use crate::bindings::parameters::declaration;
use crate::bindings::variables::{UseId, bindings};
use crate::bindings::words::{find_commands, find_words, form_of, starts_command, whole};
use crate::bindings::{Doubt, Risk, Role, Search};
use crate::name::Name;
use crate::pattern;
use crate::scopes::usage::{Usage, carrier, shapes, usage};
use crate::scopes::{DynamicKind, Form, scope_tree};
use pwsh_db::{File, FileRange};
use pwsh_syntax::ast::{Access, Command, StringLiteral, Switch, Variable, View};
use pwsh_syntax::{Node, NodeKind, TextRange};
use rustc_hash::FxHashSet;

/// `(Get-PSCallStack)[1].Command -eq 'Name'`, and the same with `$MyInvocation` or in a `switch`.
fn is_compared_with_a_caller(name: Node<'_>) -> bool {
    let name = carrier(name);
    let other = match name.parent().map(|it| (it, it.kind())) {
        Some((binary, NodeKind::Binary)) => binary.children().find(|&it| it != name),
        Some((clause, NodeKind::SwitchClause)) => clause.parent().and_then(Switch::cast).and_then(Switch::subject),
        _ => None,
    };
    let member = other.map(Node::without_parens).and_then(Access::cast);
    member.is_some_and(|it| {
        let text = it.text().to_ascii_lowercase();
        text.ends_with(".invocationname")
            || text.ends_with(".mycommand.name")
            || (text.ends_with(".command") || text.ends_with(".functionname")) && text.contains("stack")
    })
}

impl Search<'_> {
    pub(in crate::bindings) fn command_in_strings(&mut self, key: Name) {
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
        self.found.risks.extend(opaque.map(Risk::OpaqueCode));
        self.names_as_values(key, opaque.is_some());
    }

    /// Strings that hold just the name, and are compared, or may travel to computed code.
    fn names_as_values(&mut self, key: Name, may_be_run: bool) {
        let known: FxHashSet<_> = self.found.occurrences.iter().map(|it| it.place).collect();
        let (graph, mut resolver) = (self.graph, self.graph.resolver());
        for entry in graph.files.iter().filter(|it| !it.summary.is_manifest) {
            let (db, file, text) = (self.db, entry.file, entry.file.text(self.db));
            let stands_alone = |it: &TextRange| {
                let before =
                    &text[text.floor_char_boundary(usize::from(it.start()).saturating_sub(200))..it.start().into()];
                let before = before.rsplit(['\n', '\r']).next().unwrap_or_default();
                !known.contains(&FileRange { file, range: *it })
                    && !before.contains('#')
                    && before.ends_with(['\'', '"', ' ', ':', ','])
                    && scope_tree(db, file).sites_of(key).iter().all(|site| site.range != *it)
            };
            for word in find_commands(text, whole(text), self.name).filter(stands_alone) {
                let tree = self.trees.get(file);
                let literal = StringLiteral::cast(tree.node_at(word.start())).filter(|it| it.content_range() == word);
                let Some(literal) = literal else { continue };
                let frame = entry.base + scope_tree(db, file).frame_at(word.start());
                let may_name_it = match is_compared_with_a_caller(literal.node()) {
                    true => self.is_ours(&resolver.resolve(frame, key, false)),
                    false => may_be_run && self.is_run(file, literal.node(), 0),
                };
                if may_name_it {
                    self.add(file, word, Role::Read, form_of(literal), Some(Doubt::ComputedName));
                }
            }
        }
    }

    /// Whether a value may end up as a command's name.
    pub(super) fn is_run(&mut self, file: File, value: Node<'_>, hops: u32) -> bool {
        let db = self.db;
        let holders: Vec<UseId> = match usage(value) {
            Usage::Callee(_)
            | Usage::Role(
                pwsh_commands::ArgumentRole::Function
                | pwsh_commands::ArgumentRole::Code
                | pwsh_commands::ArgumentRole::Mocked
                | pwsh_commands::ArgumentRole::AliasTarget,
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

    pub(in crate::bindings) fn use_of(&self, file: File, variable: Variable<'_>) -> Option<UseId> {
        Some(UseId {
            file,
            index: scope_tree(self.db, file).use_at(Name::new(&variable.name()), variable.name_range())? as u32,
        })
    }

    pub(super) fn receivers(&self, file: File, command: Command<'_>, element: Node<'_>) -> Vec<UseId> {
        let (graph, (elements, index)) = (self.graph, shapes(command, element));
        let frame = graph.id(file).map(|it| graph.frame_id(it, scope_tree(self.db, file).frame_at(element.start())));
        let targets = frame
            .zip(pwsh_commands::command_name(command))
            .map(|(frame, name)| callees(graph, frame, Name::new(&name)));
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
    pub(super) fn is_run_as_member(&self, file: File, value: Node<'_>) -> bool {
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
}
