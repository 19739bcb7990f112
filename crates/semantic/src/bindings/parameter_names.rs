//! The places that name a command and one of its parameters, and are no call.

use pwsh_db::{File, FileRange};
use pwsh_syntax::ast::{Access, Command, Index, Parameter, ScriptBody, StringLiteral, Variable, View};
use pwsh_syntax::{Node, NodeKind, TextRange, TextSize, name};
use rustc_hash::FxHashMap;

use super::parameters::Joining;
use super::variables::UseId;
use super::words::{find_words, form_of, whole};
use super::{Doubt, Role, Search};
use crate::graph::FrameId;
use crate::index::files_sharing;
use crate::name::Name;
use crate::pattern;
use crate::scopes::usage::{Usage, usage};
use crate::scopes::values::list_items;
use crate::scopes::{Form, scope_tree};
use crate::summary::CallKind;

pub(super) type DefaultValues<'db> = FxHashMap<&'db str, Vec<FileRange>>;

/// A command line is looked through this far.
const MAX_LINE: usize = 2000;

/// `Name` of `$table.Name`, `$table['Name']` and `$table.ContainsKey('Name')`.
fn key_of(table: Node<'_>) -> Option<Node<'_>> {
    let parent = table.parent().filter(|it| it.first_child() == Some(table))?;
    match Access::cast(parent) {
        Some(call) if call.is_call() => call.arguments().next(),
        Some(member) => member.name_node(),
        None => Index::cast(parent)?.key(),
    }
}

/// A completer's fifth parameter holds the arguments so far, whatever it is named.
fn keys_in_completers(around: Node<'_>) -> Vec<Node<'_>> {
    let blocks = around.descendants().filter(|it| it.kind() == NodeKind::ScriptBlock).filter_map(ScriptBody::cast);
    let completers = blocks.filter(|it| matches!(usage(it.node()), Usage::Role(pwsh_commands::ArgumentRole::Later)));
    let tables = completers.filter_map(|it| Some((it, it.parameters().nth(4)?.variable()?)));
    let reads = tables.flat_map(|(block, table)| {
        block.descendants().filter_map(Variable::cast).filter(move |it| it.is(&table.name()))
    });
    reads.filter_map(|it| key_of(it.node())).collect()
}

impl<'db> Search<'db> {
    pub(super) fn parameter_by_command_name(
        &mut self,
        frame: FrameId,
        names: &[&str],
        doubt: Option<Doubt>,
        joining: &mut Joining<'db>,
    ) {
        // Once a key is found as surely as it can be, no further function needs to try it.
        joining.default_values.get_or_insert_with(|| self.default_values()).retain(|command, keys| {
            if !names.iter().any(|it| pattern::matches(command, it)) {
                return true;
            }
            let wildcard = pattern::is_pattern(command).then_some(Doubt::Wildcard);
            keys.iter().for_each(|it| self.add(it.file, it.range, Role::Read, Form::Text, wildcard.or(doubt)));
            wildcard.is_none() && doubt.is_some()
        });
        let (graph, mut resolver) = (self.graph, self.graph.resolver());
        for name in names.iter().map(|it| Name::new(it)) {
            for entry in graph.named_in.get(&name).into_iter().flatten().map(|&it| graph.entry(it)) {
                let text = entry.file.text(self.db);
                if !self.wants(entry.file) || find_words(text, whole(text), self.name).next().is_none() {
                    continue;
                }
                for site in scope_tree(self.db, entry.file)
                    .sites_of(name)
                    .iter()
                    .filter(|it| matches!(it.kind, CallKind::Take | CallKind::Name))
                {
                    let resolution = resolver.resolve(entry.base + site.frame, name, site.is_local);
                    if resolver.targets(&resolution).iter().any(|it| it.0 == frame) {
                        let tree = self.trees.get(entry.file);
                        let doubt = doubt.or((!resolution.is_certain()).then_some(Doubt::NoWayToDefinition));
                        self.parameter_beside(entry.file, tree.node_at(site.range.start()), doubt, joining);
                    }
                }
            }
        }
    }

    /// `Register-ArgumentCompleter -ParameterName`, `Should -HaveParameter`, `(Get-Command X).Parameters.Name`, and
    /// `$PesterBoundParameters.Name` in a mock.
    fn parameter_beside(
        &mut self,
        file: File,
        command_name: Node<'_>,
        doubt: Option<Doubt>,
        joining: &mut Joining<'db>,
    ) {
        if command_name.parent().is_some_and(|it| it.kind() == NodeKind::Arguments) {
            return self.added_parameters(file, command_name);
        }
        let Some(command) = command_name.ancestors().take(4).find_map(Command::cast) else { return };
        let is_one_of_many = command_name.parent().is_some_and(|it| {
            matches!(it.kind(), NodeKind::ArrayLiteral)
                || it.kind() == NodeKind::Array && it.children().nth(1).is_some()
        });
        let piped = command
            .next_sibling()
            .filter(|_| command.parent().is_some_and(|it| it.kind() == NodeKind::Pipeline))
            .and_then(Command::cast);
        let bound =
            [Some(command), piped].into_iter().flatten().filter_map(|it| Some(pwsh_commands::known_call(it)?.bind(it)));
        let mut values: Vec<_> = bound
            .flatten()
            .filter(|it| it.0 == pwsh_commands::ArgumentRole::Parameter)
            .flat_map(|it| list_items(it.1))
            .collect();
        let parameters = command
            .parent()
            .and_then(Node::parent)
            .and_then(Access::cast)
            .filter(|it| it.name().is_some_and(|it| name::eq(&it, "Parameters")));
        values.extend(parameters.and_then(|it| key_of(it.node())));
        let in_mock = command.descendants().filter_map(Variable::cast);
        let in_mock = in_mock.filter(|it| it.is("PesterBoundParameters") || it.is("PSBoundParameters"));
        let is_mock = pwsh_commands::known_call(command);
        let is_mock =
            is_mock.is_some_and(|it| it.bind(command).iter().any(|it| it.0 == pwsh_commands::ArgumentRole::Mocked));
        values.extend(in_mock.filter(|_| is_mock).filter_map(|it| key_of(it.node())));
        values.extend(keys_in_completers(command.node()));
        // A mock's own parameters get their values by name.
        let declared = command.children().filter_map(ScriptBody::cast).flat_map(ScriptBody::parameters);
        for variable in declared.filter_map(Parameter::variable).filter(|it| is_mock && it.is(self.name)) {
            self.use_of(file, variable).into_iter().for_each(|it| joining.add(it, doubt));
        }
        for value in values.into_iter().filter_map(StringLiteral::cast).filter(|it| name::eq(it.content(), self.name)) {
            self.add(
                file,
                value.content_range(),
                Role::Read,
                form_of(value),
                doubt.or(is_one_of_many.then_some(Doubt::Wildcard)),
            );
        }
    }

    /// `$MyInvocation.MyCommand.Parameters['Name']`, and the completers of the function's other parameters.
    pub(super) fn parameter_of_own_command(&mut self, declaration: UseId, doubt: Option<Doubt>) {
        let (file, declared) = (declaration.file, declaration.get(self.db));
        let (tree, scopes) = (self.trees.get(file), scope_tree(self.db, file));
        let invocations = scopes.uses[scopes.uses_in(Name::ascii("MyInvocation"), declared.frame)].iter();
        let tables = invocations.filter_map(|it| tree.node_at(it.range.start()).ancestors().nth(1));
        let own = tables.filter(|it| name::eq(it.text(), "$MyInvocation.MyCommand.Parameters")).filter_map(key_of);
        let list = tree.node_at(declared.range.start()).ancestors().nth(1);
        let keys = own.chain(list.into_iter().flat_map(keys_in_completers)).filter_map(StringLiteral::cast);
        for key in keys.filter(|it| name::eq(it.content(), self.name)) {
            self.add(file, key.content_range(), Role::Read, form_of(key), doubt);
        }
    }

    /// `.AddParameter('Name')` and `.AddParameters(@{ Name = 1 })`, in the function that adds this command or block.
    pub(super) fn added_parameters(&mut self, file: File, added: Node<'_>) {
        let tree = added.tree();
        let body = added.ancestors().find(|it| it.kind() == NodeKind::Body).unwrap_or(tree.root());
        for word in find_words(tree.text(), body.range(), self.name) {
            let Some(name) = StringLiteral::cast(tree.node_at(word.start())) else { continue };
            let entry =
                name.parent().filter(|it| it.kind() == NodeKind::Entry && it.first_child() == Some(name.node()));
            let argument = entry.and_then(Node::parent).unwrap_or(name.node());
            let is_added = argument.parent().is_some_and(|it| it.kind() == NodeKind::Arguments);
            if is_added && matches!(usage(argument), Usage::Role(pwsh_commands::ArgumentRole::Parameter)) {
                self.add(file, word, Role::Read, form_of(name), Some(Doubt::ComputedCall));
            }
        }
    }

    /// `-Name` after a script's path in a string, or in a list of strings: the command line of a process or task.
    pub(super) fn parameter_in_command_lines(&mut self, script: File) {
        let leaf = script.path(self.db).file_name().unwrap_or_default().to_string_lossy();
        for file in self.wanted_files().map(|it| it.0.file) {
            let text = file.text(self.db);
            let named =
                find_words(text, whole(text), &leaf).filter(|it| !text[..it.start().into()].ends_with(['.', '-']));
            let own = ["PSCommandPath", "MyCommand"].into_iter().filter(|_| file == script);
            for path in named.chain(own.flat_map(|it| find_words(text, whole(text), it))) {
                let tree = self.trees.get(file);
                let Some(token) = tree.token_at(path.start()).filter(|it| !it.kind().is_comment()) else { continue };
                let is_line = |it: &Node<'_>| {
                    StringLiteral::cast(*it).is_some()
                        || matches!(
                            it.kind(),
                            NodeKind::ArrayLiteral
                                | NodeKind::Array
                                | NodeKind::Binary
                                | NodeKind::Paren
                                | NodeKind::Variable
                                | NodeKind::Member
                                | NodeKind::SubExpression
                        )
                };
                let Some(line) = token.parent().self_and_ancestors().take_while(is_line).last() else { continue };
                if line.parent().is_some_and(|it| it.kind() == NodeKind::Arguments) {
                    self.added_parameters(file, line);
                }
                let command = line.parent().and_then(Command::cast).and_then(pwsh_commands::command_name);
                if command.is_some_and(|it| name::starts_with(&it, "Write-")) {
                    continue;
                }
                let end = text.floor_char_boundary(usize::from(line.end()).min(usize::from(path.end()) + MAX_LINE));
                let rest = TextRange::new(path.end(), path.end().max(TextSize::new(end as u32)));
                for word in find_words(text, rest, self.name).filter(|it| text[..it.start().into()].ends_with('-')) {
                    self.add(file, word, Role::Read, Form::Text, Some(Doubt::CodeInString));
                }
            }
        }
    }

    /// Each `'Command:Name'` in a file that uses `$PSDefaultParameterValues`, under the command's pattern.
    fn default_values(&self) -> DefaultValues<'db> {
        let mut keys = DefaultValues::default();
        for file in files_sharing(self.db, crate::index::DEFAULT_VALUES) {
            let text: &'db str = file.text(self.db);
            for range in
                find_words(text, whole(text), self.name).filter(|it| text[it.end().into()..].starts_with(['\'', '"']))
            {
                let command = text[..range.start().into()]
                    .strip_suffix(':')
                    .and_then(|it| it.rsplit(['\'', '"', '\n', '\\']).next());
                command.into_iter().for_each(|it| keys.entry(it).or_default().push(FileRange { file, range }));
            }
        }
        keys
    }
}
