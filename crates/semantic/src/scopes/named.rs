//! Variables and commands that are named by a string or a bare word.

use pwsh_syntax::ast::{self, Function, Quotes, StringLiteral, View};
use pwsh_syntax::{Node, NodeKind, TextRange, TextSize, name};

use super::builder::Builder;
use super::values::list_items;
use super::variables::scope_named;
use super::{Access, DynamicKind, Form, Reach, Site};
use crate::name::Name;
use crate::summary::{CallKind, CallScope, LoadKind, Qualifier};
use pwsh_commands::ArgumentRole;

pub(super) fn form_of(literal: StringLiteral<'_>) -> Form {
    if literal.quotes() == Quotes::Bare { Form::Word } else { Form::Text }
}

/// The end of a literal's content.
pub(super) fn tail(literal: StringLiteral<'_>, rest: &str) -> TextRange {
    let end = literal.content_range().end();
    TextRange::new(end - TextSize::of(rest), end)
}

pub(super) fn has_wildcard(text: &str) -> bool {
    crate::pattern::is_pattern(text)
}

pub(super) fn name_kind(writes: bool) -> DynamicKind {
    if writes { DynamicKind::WrittenName } else { DynamicKind::ReadName }
}

/// `$state.PSVariable.Set(...)` works in whatever scope that state stands for, not in this one.
fn is_of_another_session(call: Node<'_>) -> bool {
    let receiver = call.first_child().map_or(String::new(), |it| it.text().to_ascii_lowercase());
    receiver.ends_with(".psvariable")
        && !receiver.starts_with("$executioncontext.")
        && !receiver.starts_with("$pscmdlet.")
}

/// `Get-Command Name -CommandType Cmdlet` and `GetCommand('Name', 'Application')` pass over functions.
pub(crate) fn asks_for_no_function(names: Node<'_>) -> bool {
    let others = names.parent().into_iter().flat_map(Node::children).take(16).filter(|it| *it != names);
    let is_type = |it: Node<'_>| {
        let word = it.text().trim_matches(['\'', '"', '(', ')']).rsplit(':').next().unwrap_or_default();
        word.eq_ignore_ascii_case("Cmdlet") || word.eq_ignore_ascii_case("Application")
    };
    others.into_iter().any(is_type)
}

impl<'t> Builder<'t> {
    /// Records what a value with this role names. `whole` is the command or call that it belongs to.
    pub(super) fn named_by(&mut self, role: ArgumentRole, value: Node<'t>, whole: Node<'t>) {
        match role {
            ArgumentRole::Read if name::starts_with(whole.text(), "$PSCmdlet.") && !self.is_assigned_here(value) => {
                self.variable_names(value, whole, role, Reach::Invoker)
            }
            ArgumentRole::Read | ArgumentRole::Write | ArgumentRole::Remove => {
                self.variable_names(value, whole, role, Reach::Plain)
            }
            ArgumentRole::Inject if whole.ancestors().take(4).any(super::commands::is_invoke_with_context) => {
                self.variable_names(value, whole, ArgumentRole::Write, Reach::Plain)
            }
            ArgumentRole::Inject => self.variable_names(value, whole, ArgumentRole::Write, Reach::Injected),
            ArgumentRole::Fetch => self.dynamic(DynamicKind::ReadName, value, whole, Reach::Injected),
            ArgumentRole::InjectFunction => self.function_entry(value, whole),
            ArgumentRole::ReadEnvironment => self.variable_names(value, whole, ArgumentRole::Read, Reach::Environment),
            ArgumentRole::WriteEnvironment => {
                self.variable_names(value, whole, ArgumentRole::Write, Reach::Environment)
            }
            ArgumentRole::Code => {
                self.dynamic(DynamicKind::Code, value, whole, Reach::Plain);
                self.runs_computed(value);
                self.load_as_text(value);
            }
            ArgumentRole::RemoteCode => self.dynamic(DynamicKind::Code, value, whole, Reach::Injected),
            ArgumentRole::Function | ArgumentRole::AliasTarget => self.command_names(value, whole, CallKind::Take),
            ArgumentRole::Mocked => self.command_names(value, whole, CallKind::Name),
            ArgumentRole::ExportFunction | ArgumentRole::ExportAlias | ArgumentRole::ExportVariable => {
                self.exports(role, value)
            }
            ArgumentRole::Import => list_items(value).into_iter().for_each(|it| _ = self.load(LoadKind::Import, it)),
            ArgumentRole::ImportVariable => {
                for name in
                    self.values.literals(value, self.frame()).into_iter().filter(|it| !has_wildcard(it.content()))
                {
                    self.variable_name(name, name.content(), ArgumentRole::Read, Reach::Global);
                }
            }
            ArgumentRole::Prefix => self
                .summary
                .prefixes
                .extend(self.values.literals(value, self.flow.frame).iter().map(|it| it.content().into())),
            ArgumentRole::Script => _ = self.load(LoadKind::Job, value),
            _ => {}
        }
    }

    /// A computed name may be.
    fn is_assigned_here(&self, name: Node<'t>) -> bool {
        let literal = StringLiteral::cast(name).filter(|it| it.kind() == NodeKind::String);
        literal.is_none_or(|it| self.flow.is_assured(Name::new(it.content())))
    }

    pub(super) fn variable_names(&mut self, value: Node<'t>, whole: Node<'t>, role: ArgumentRole, reach: Reach) {
        let is_method = whole.kind() == NodeKind::Invoke;
        for item in list_items(value).into_iter().filter(|it| it.kind() != NodeKind::CommandParameter) {
            let is_exact = |it: &StringLiteral<'_>| {
                it.kind() == NodeKind::String
                    && (is_method || role == ArgumentRole::Write || !has_wildcard(it.content()))
            };
            match StringLiteral::cast(item).filter(is_exact) {
                Some(literal) => self.variable_name(literal, literal.content(), role, reach),
                None if is_method && is_of_another_session(whole) => {}
                None => self.dynamic(name_kind(role == ArgumentRole::Write), item, whole, reach),
            }
        }
    }

    /// `text` is the end of the literal's content.
    pub(super) fn variable_name(&mut self, literal: StringLiteral<'t>, text: &str, role: ArgumentRole, reach: Reach) {
        let appends = text.starts_with('+');
        let text = &text[usize::from(appends)..];
        let scoped = text.split_once(':').and_then(|(scope, rest)| Some((scope_named(scope)?, rest)));
        let (reach, text) = scoped.unwrap_or((reach, text));
        let access = match role {
            ArgumentRole::Write if appends => Access::Update,
            ArgumentRole::Write => Access::Write,
            ArgumentRole::Remove => Access::Remove,
            _ => Access::Read,
        };
        if !text.is_empty() {
            let name = Name::new(text);
            if access.writes() {
                self.values.assigned(name, self.flow.frame, literal.node(), None);
            }
            self.record(name, literal.node(), tail(literal, text), access, reach, form_of(literal));
            if role == ArgumentRole::Remove && matches!(reach, Reach::Plain | Reach::Local) {
                self.flow.forget(name, &mut self.out);
            }
        }
    }

    /// Records a word that names a command, perhaps as `Module\Name`.
    pub(super) fn mention_by(
        &mut self,
        word: StringLiteral<'t>,
        command: &str,
        range: TextRange,
        kind: CallKind,
    ) -> &mut Site {
        match self.qualifier_of(word, command) {
            Some(number) => self.mention_in(CallScope::Module(number), command, range, form_of(word), kind),
            None => self.mention(command, range, form_of(word), kind),
        }
    }

    fn qualifier_of(&mut self, word: StringLiteral<'t>, command: &str) -> Option<u8> {
        let module = word.content().strip_suffix(command)?.strip_suffix('\\')?;
        let mut around = word.ancestors().filter_map(Function::cast).filter_map(Function::name);
        let is_another = (name::starts_with(module, "Microsoft.PowerShell.") || around.any(|it| name::eq(it, command)))
            && !self.values.path.split('/').any(|it| name::eq(it.trim_end_matches(".psm1"), module));
        let (qualifier, all) = (Qualifier { module: Name::new(module), is_another }, &mut self.summary.qualifiers);
        let number = u8::try_from(all.iter().position(|it| *it == qualifier).unwrap_or(all.len())).ok()?;
        all.extend((usize::from(number) == all.len()).then_some(qualifier));
        Some(number)
    }

    fn command_names(&mut self, value: Node<'t>, whole: Node<'t>, kind: CallKind) {
        for item in list_items(value).into_iter().filter(|_| !asks_for_no_function(value)) {
            match StringLiteral::cast(item).filter(|it| it.kind() == NodeKind::String) {
                Some(literal) if !has_wildcard(literal.content().trim_start_matches('*')) => {
                    self.command_name(literal, kind)
                }
                Some(literal) if kind == CallKind::Name => self.command_name(literal, kind),
                _ => self.dynamic(DynamicKind::CommandName, item, whole, Reach::Plain),
            }
        }
    }

    pub(super) fn command_name(&mut self, literal: StringLiteral<'t>, kind: CallKind) {
        let name = pwsh_commands::unqualified(literal.content());
        self.mention_by(literal, name, tail(literal, name), kind);
    }

    /// `$module.ExportedFunctions['Name']`, and the same as a member or with `ContainsKey`.
    pub(super) fn key_of_exports(&mut self, table: Node<'t>) {
        let member = table.children().nth(1).map_or("", Node::text);
        let is_of_exports = ["ExportedFunctions", "ExportedCommands"].iter().any(|it| it.eq_ignore_ascii_case(member));
        let Some(lookup) = table.parent().filter(|it| is_of_exports && it.first_child() == Some(table)) else { return };
        let key = match lookup.kind() {
            NodeKind::Index | NodeKind::Member => lookup.children().nth(1),
            NodeKind::Invoke => ast::Access::cast(lookup).and_then(|it| it.arguments().next()),
            _ => None,
        };
        let key = key.and_then(StringLiteral::cast).filter(|it| it.quotes() != Quotes::Bare);
        key.into_iter().for_each(|it| self.command_name(it, CallKind::Name));
    }

    pub(super) fn target_of_suppression(&mut self, argument: Node<'t>) {
        let is_target = name::starts_with(argument.text(), "Target")
            && argument.parent().is_some_and(pwsh_commands::is_suppression);
        let target = argument.children().last().filter(|_| is_target).and_then(StringLiteral::cast);
        target.into_iter().for_each(|it| self.command_name(it, CallKind::Name));
    }

    pub(super) fn exports(&mut self, role: ArgumentRole, value: Node<'t>) {
        let frame = self.frame();
        for literal in self.values.literals(value, frame).into_iter().filter(|it| !has_wildcard(it.content())) {
            if role == ArgumentRole::ExportVariable {
                let name = Name::new(literal.content());
                self.record(
                    name,
                    literal.node(),
                    literal.content_range(),
                    Access::Export,
                    Reach::Script,
                    form_of(literal),
                );
            } else {
                self.command_name(literal, CallKind::Name);
            }
        }
        if role == ArgumentRole::ExportFunction
            && self.values.all_sources(value, frame).any(|it| StringLiteral::cast(it).is_none())
        {
            self.out.computed_exports = Some(value.range());
        }
        let patterns = self.values.evaluate(value, frame).patterns.into_iter().map(Box::from);
        // Once anything is exported by name, a function is not exported unless it is named.
        let functions = self.summary.exports.functions.get_or_insert_default();
        match role {
            ArgumentRole::ExportFunction => functions.extend(patterns),
            ArgumentRole::ExportVariable => self.summary.exports.variables.get_or_insert_default().extend(patterns),
            _ => {}
        }
    }

    /// `ErrorVariable = 'name'` in a table, which is there to be splatted.
    pub(super) fn table_entry(&mut self, entry: Node<'t>) {
        let Some(key) = entry.first_child().filter(|it| it.kind() == NodeKind::String && it.text().len() > 10) else {
            return;
        };
        let value = key.next_sibling().and_then(StringLiteral::cast).filter(|it| it.kind() == NodeKind::String);
        if let Some(value) = value.filter(|_| pwsh_commands::names_a_variable(key.text().trim_matches(['\'', '"']))) {
            self.branch(|it| it.variable_name(value, value.content(), ArgumentRole::Write, Reach::Plain));
        }
    }
}
