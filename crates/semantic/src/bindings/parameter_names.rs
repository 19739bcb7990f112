//! The places that name a command and one of its parameters, and are no call.

use std::rc::Rc;

use pwsh_commands::{ArgumentRole, known_call};
use pwsh_db::{File, FileRange};
use pwsh_syntax::ast::{Command, Parameter, ScriptBody, StringLiteral, Variable, View};
use pwsh_syntax::{Node, NodeKind, name};
use rustc_hash::FxHashMap;

use super::Search;
use super::evidence::{Evidence, Identity};
use super::search::body_around;
use crate::graph::{FrameId, Resolution};
use crate::index::{DEFAULT_VALUES, Feature, files_with};
use crate::limits::SCRIPTS_OF_A_PARAMETER;
use crate::name::Name;
use crate::pattern;
use crate::reasons::Doubt;
use crate::scopes::usage::{Usage, key_of, usage};
use crate::scopes::values::list_items;
use crate::scopes::{DynamicKind, Form};
use crate::spellings::{self, Spelling, Syntax, Word};
use crate::summary::CallKind;
use crate::variables::UseId;

#[derive(Default)]
pub(super) struct VisitedNames<'db> {
    /// The keys of `$PSDefaultParameterValues` that no function has surely taken yet, under their commands' patterns.
    default_values: Option<FxHashMap<&'db str, Vec<FileRange>>>,
    /// Likewise the places that name each command.
    namings: FxHashMap<Name, Vec<Naming>>,
}

/// The places that name a command without calling it, and mean the same functions.
struct Naming {
    /// Sorted.
    targets: Vec<FrameId>,
    resolution: Rc<Resolution>,
    places: Vec<FileRange>,
    is_doubted: bool,
}

/// A completer's fifth parameter holds the arguments so far, whatever it is named.
fn keys_in_completers(around: Node<'_>) -> Vec<Node<'_>> {
    let blocks = around.descendants().filter(|it| it.kind() == NodeKind::ScriptBlock).filter_map(ScriptBody::cast);
    let completers = blocks.filter(|it| matches!(usage(it.node()), Usage::Role(ArgumentRole::Later)));
    let tables = completers.filter_map(|it| Some((it, it.parameters().nth(4)?.variable()?)));
    let reads = tables.flat_map(|(block, table)| {
        block.descendants().filter_map(Variable::cast).filter(move |it| it.is(&table.name()))
    });
    reads.filter_map(|it| key_of(it.node())).collect()
}

fn with_role(command: Command<'_>, wanted: ArgumentRole) -> impl Iterator<Item = Node<'_>> {
    let bound = known_call(command).into_iter().flat_map(move |it| it.bind(command));
    bound.filter_map(move |(role, value)| (role == wanted).then_some(value))
}

impl<'db> Search<'db> {
    pub(super) fn parameter_by_command_name(
        &self,
        frame: FrameId,
        names: &[&str],
        doubt: Option<Doubt>,
        visited: &mut VisitedNames<'db>,
    ) -> Evidence {
        let mut found = Evidence::default();
        visited.default_values.get_or_insert_with(|| self.default_values()).retain(|command, keys| {
            let is_computed = command.contains('$');
            if !is_computed && !names.iter().any(|it| pattern::matches(command, it)) {
                return true;
            }
            let own = if is_computed {
                Some(Doubt::AnyCommand)
            } else {
                pattern::is_pattern(command).then_some(Doubt::Wildcard)
            };
            // A test's defaults end with the test, so they count only for what it calls.
            let is_for_others = |file| {
                own == Some(Doubt::Wildcard)
                    && self.scopes(file).summary.is_test
                    && !names.iter().any(|it| self.spells(file, it))
            };
            keys.retain(|key| {
                let stays = is_for_others(key.file);
                if !stays {
                    found.claim(key.file, key.range, Form::Text, own.or(doubt));
                }
                stays || own.is_none() && doubt.is_some()
            });
            !keys.is_empty()
        });
        for &spelling in names {
            let name = Name::new(spelling);
            visited.namings.entry(name).or_insert_with(|| self.namings(spelling)).retain_mut(|naming| {
                let doubt = doubt.or((!naming.resolution.is_certain()).then_some(Doubt::NoWayToDefinition));
                if naming.targets.binary_search(&frame).is_err() || doubt.is_some() && naming.is_doubted {
                    return true;
                }
                for place in &naming.places {
                    found.add(self.parameter_beside(
                        place.file,
                        self.tree(place.file).node_at(place.range.start()),
                        doubt,
                    ));
                }
                naming.is_doubted = true;
                doubt.is_some()
            });
        }
        found
    }

    fn namings(&self, command: &str) -> Vec<Naming> {
        let (name, mut namings) = (Name::new(command), FxHashMap::<*const Resolution, Naming>::default());
        let entries = self.graph.named_in(name).iter().map(|&it| self.graph.entry(it));
        for entry in entries.filter(|it| self.wants(it.file) && self.spells(it.file, self.name)) {
            let scopes = self.scopes(entry.file);
            let sites = scopes.sites_of(name).iter().filter(|it| matches!(it.kind, CallKind::Take | CallKind::Name));
            let written = sites.map(|it| (self.resolve_site(entry, it), it.range));
            // `-CommandName $list`
            let computed = scopes
                .dynamic
                .iter()
                .filter(|it| it.kind == DynamicKind::CommandName && it.patterns.iter().any(|it| name::eq(it, command)));
            for (resolution, range) in
                written.chain(computed.map(|it| (self.resolve(entry.frame_id(it.frame), name), it.range)))
            {
                let naming = namings.entry(Rc::as_ptr(&resolution)).or_insert_with(|| {
                    let targets = self.targets(&resolution).iter().map(|it| it.frame).collect();
                    Naming { targets, resolution, places: Vec::new(), is_doubted: false }
                });
                naming.places.push(FileRange { file: entry.file, range });
            }
        }
        namings.into_values().collect()
    }

    /// `Register-ArgumentCompleter -ParameterName`, `Should -HaveParameter`, and `$PesterBoundParameters.Name` in a mock.
    fn parameter_beside(&self, file: File, command_name: Node<'_>, doubt: Option<Doubt>) -> Evidence {
        let mut found = Evidence::default();
        if command_name.parent().is_some_and(|it| it.kind() == NodeKind::Arguments) {
            return self.added_parameters(file, command_name);
        }
        let Some(command) = command_name.ancestors().take(4).find_map(Command::cast) else { return found };
        let named = [ArgumentRole::Function, ArgumentRole::Mocked].into_iter().flat_map(|it| with_role(command, it));
        let is_one_of_many = match named.flat_map(list_items).collect::<Vec<_>>()[..] {
            [only] => only.kind() != NodeKind::String && !self.has_one_text(file, command),
            ref several => !several.is_empty(),
        };
        let stage = crate::scopes::usage::carrier(command.node());
        let is_piped = stage.parent().is_some_and(|it| it.kind() == NodeKind::Pipeline);
        let commands =
            std::iter::once(command).chain(stage.next_sibling().filter(|_| is_piped).and_then(Command::cast));
        let mut values: Vec<_> =
            commands.flat_map(|it| with_role(it, ArgumentRole::Parameter)).flat_map(list_items).collect();
        values.extend(keys_in_completers(command.node()));
        if with_role(command, ArgumentRole::Mocked).next().is_some() {
            let tables = command.descendants().filter_map(Variable::cast);
            let tables = tables.filter(|it| it.is("PesterBoundParameters") || it.is("PSBoundParameters"));
            values.extend(tables.filter_map(|it| key_of(it.node())));
            // A mock's own parameters get their values by name.
            let declared = command.children().filter_map(ScriptBody::cast).flat_map(ScriptBody::parameters);
            let own = declared.filter_map(Parameter::variable).filter(|it| it.is(self.name));
            own.filter_map(|it| self.use_of(file, it)).for_each(|it| found.tie(it, doubt));
        }
        for value in values.into_iter().filter_map(StringLiteral::cast).filter(|it| name::eq(it.content(), self.name)) {
            found.claim_literal(file, value, doubt.or(is_one_of_many.then_some(Doubt::Wildcard)));
        }
        found
    }

    /// Whether the computed name that a command is given is written out once, whatever a caller may put in its place.
    fn has_one_text(&self, file: File, command: Command<'_>) -> bool {
        let site = self.scopes(file).dynamic.iter().find(|it| it.range == command.range());
        site.is_some_and(|it| it.patterns.iter().filter(|it| !pattern::is_opaque(it)).count() == 1)
    }

    /// In the completers of the function's other parameters, and in strings that a helper looks up among its arguments.
    pub(super) fn parameter_in_own_code(&self, declaration: UseId, doubt: Option<Doubt>) -> Evidence {
        let (file, declared, mut found) = (declaration.file, declaration.get(self.db), Evidence::default());
        let (tree, scopes) = (self.tree(file), self.scopes(file));
        let list = tree.node_at(declared.range.start()).ancestors().nth(1);
        let keys = list.into_iter().flat_map(keys_in_completers).filter_map(StringLiteral::cast);
        keys.filter(|it| name::eq(it.content(), self.name)).for_each(|it| found.claim_literal(file, it, doubt));
        let own = body_around(tree.node_at(declared.range.start()));
        for value in self.spellings_within(file, scopes.frames[declared.frame as usize], self.name).of(Syntax::Value) {
            if body_around(value.node).index() == own.index() && matches!(usage(value.node), Usage::Argument(..)) {
                let fate = self.fate(file, value.node);
                if fate.is_bound_key {
                    let doubt = doubt.or(fate.is_key.then_some(Doubt::ComputedKey));
                    found.claim(file, value.place.range, value.form(), doubt);
                }
            }
        }
        found
    }

    /// `.AddParameter('Name')` and `.AddParameters(@{ Name = 1 })`, in the function that adds this command or block.
    pub(super) fn added_parameters(&self, file: File, added: Node<'_>) -> Evidence {
        let mut found = Evidence::default();
        for name in self.spellings_within(file, body_around(added).range(), self.name).iter() {
            let argument = match name.syntax {
                Syntax::Key => name.node.ancestors().nth(1).unwrap_or(name.node),
                Syntax::Value => name.node,
                _ => continue,
            };
            let is_added = argument.parent().is_some_and(|it| it.kind() == NodeKind::Arguments);
            if is_added && matches!(usage(argument), Usage::Role(ArgumentRole::Parameter)) {
                found.claim(file, name.place.range, name.form(), Some(Doubt::ComputedCall));
            }
        }
        found
    }

    /// `-Name` after the command's name or path in a string, or in a list of strings: code, or a command line.
    pub(super) fn parameter_in_command_lines(&self, identity: &Identity) -> Evidence {
        let mut found = Evidence::default();
        let is_script = |frame| self.graph.parent(frame).is_none();
        let mut commands: Vec<String> = Vec::new();
        for parameter in &identity.parameters {
            match is_script(parameter.frame) {
                true => commands
                    .extend(parameter.place.file.path(self.db).file_name().map(|it| it.to_string_lossy().into())),
                false => commands.extend(self.names_of(parameter.frame).into_iter().map(str::to_owned)),
            }
        }
        commands.sort_unstable();
        commands.dedup();
        let is_any = commands.len() > SCRIPTS_OF_A_PARAMETER;
        for file in self.wanted_files().iter().map(|it| it.file).filter(|_| !commands.is_empty()) {
            let is_own = identity.parameters.iter().any(|it| it.place.file == file && is_script(it.frame));
            let own = ["PSCommandPath", "MyCommand"].into_iter().filter(|_| is_own);
            let words: Vec<&str> = commands.iter().map(|it| &**it).chain(own).collect();
            if !is_any && !words.iter().any(|it| self.spells(file, it)) {
                continue;
            }
            let (text, scopes) = (self.text(file), self.scopes(file));
            let mut at_calls: Vec<_> = scopes.arguments.iter().map(|it| it.start()).collect();
            at_calls.sort_unstable();
            let is_loose = |it| Word::at(text, it).is_argument() && at_calls.binary_search(&it.start()).is_err();
            for argument in self.spellings_of(file, self.name, is_loose).of(Syntax::Text) {
                if self.follows_a_command(argument, &words) {
                    found.claim(file, argument.place.range, Form::Text, Some(Doubt::CodeInString));
                }
            }
            let paths =
                words.iter().filter(|it| !is_any && it.contains('.')).map(|it| self.spellings_of(file, it, |_| true));
            for path in paths.collect::<Vec<_>>().iter().flat_map(|it| it.iter()).filter(|it| it.literal().is_some()) {
                let line = command_line(path.node);
                if line.parent().is_some_and(|it| it.kind() == NodeKind::Arguments) {
                    found.add(self.added_parameters(file, line));
                }
            }
        }
        found
    }

    fn follows_a_command(&self, argument: Spelling<'_>, commands: &[&str]) -> bool {
        let (file, line) = (argument.place.file, command_line(argument.node));
        let (text, before) = (self.text(file), pwsh_syntax::TextRange::new(line.start(), argument.place.range.start()));
        let is_named = |word: &&str| {
            spellings::find_words(text, before, word).any(|it| {
                let is_script = !word.contains('-') || word.contains('.');
                let rest = &text[pwsh_syntax::TextRange::new(it.end(), before.end())];
                (*word == "MyCommand" || !Word::at(text, it).before.ends_with(['.', '-']))
                    && (is_script || Word::at(text, it).may_be_a_command() && !rest.contains([';', '|']))
            })
        };
        commands.iter().any(is_named)
            && Some(self.fate(file, line)).is_some_and(|it| it.is_run || it.may_be_run() && !argument.is_in_prose())
    }

    /// Each `'Command:Name'` in a file that uses `$PSDefaultParameterValues`, under the command's pattern.
    fn default_values(&self) -> FxHashMap<&'db str, Vec<FileRange>> {
        let mut keys = FxHashMap::<_, Vec<_>>::default();
        for file in files_with(self.db, Feature::Shared(DEFAULT_VALUES)) {
            for range in spellings::ranges(self.db, file, self.name) {
                let word = Word::at(self.text(file), range);
                let command = word.before.strip_suffix(':').filter(|_| word.after.starts_with(['\'', '"']));
                let command = command.and_then(|it| it.rsplit(['\'', '"', '\n', '\\']).next());
                // `"$env:Name"` is a variable, where `"${command}:Name"` is a key.
                if let Some(command) = command.filter(|it| !it.contains('$') || it.ends_with(['}', ')', '`'])) {
                    keys.entry(command).or_default().push(FileRange { file, range });
                }
            }
        }
        keys
    }
}

/// The whole expression of which a string is a part.
fn command_line(part: Node<'_>) -> Node<'_> {
    use NodeKind::{Array, ArrayLiteral, Binary, ExpandableString, Member, Paren, String, SubExpression, Variable};
    let is_line = |it: &Node<'_>| {
        matches!(
            it.kind(),
            String | ExpandableString | ArrayLiteral | Array | Binary | Paren | Variable | Member | SubExpression
        )
    };
    part.self_and_ancestors().take_while(is_line).last().unwrap_or(part)
}
