//! Commands and method calls: what they run, and what their arguments name.

use pwsh_syntax::ast::{self, Command, CommandParameter, StringLiteral, TypeName, Variable, View};
use pwsh_syntax::{Node, NodeKind, TextRange, TextSize, name};

use super::builder::Builder;
use super::named::form_of;
use super::usage::is_module;
use super::{DynamicKind, Form, Reach, Span};
use crate::limits::TEXTS_OF_A_COMMAND_LINE;
use crate::name::{Name, Space};
use crate::summary::{Call, CallKind, CallScope, DefinitionKind, LoadKind, Mode, SiteKey};
use pwsh_commands::{ArgumentRole, Arguments, KnownCommand, Trait};

impl<'t> Builder<'t> {
    pub(super) fn command(&mut self, command: Command<'t>) {
        let Some(callee) = command.callee() else { return self.walk_all(command.children()) };
        let name = pwsh_commands::command_name(command);
        let known = name.as_deref().and_then(|it| pwsh_commands::known(it));
        let frames_before = self.out.frames.len() as u32;
        match known {
            Some(known) => self.known_command(command, known),
            None => self.walk_all(command.children()),
        }
        let arguments = self.named_arguments(command, name.as_deref());
        self.end_of_command(command, name.as_deref());
        let kind = if command.is_dot_sourced() { CallKind::Dot } else { CallKind::Run };
        let is_script = |name: &str| {
            pwsh_commands::is_path(name) || command.is_dot_sourced() && name.to_ascii_lowercase().ends_with(".ps1")
        };
        let site = match (name, StringLiteral::cast(callee)) {
            (Some(name), Some(word)) if !is_script(&name) => {
                let content = word.content_range();
                let length = if word.content().ends_with(&*name) { TextSize::of(&*name) } else { content.len() };
                self.mention_by(word, &name, TextRange::new(content.end() - length, content.end()), kind)
            }
            (Some(name), None) => self.mention(&name, callee.range(), Form::Place, kind),
            _ if callee.without_parens().kind() == NodeKind::ScriptBlock => {
                // The block's own frame, if it has one, is the first that the walk has added.
                let site = SiteKey::Block(frames_before);
                let is_block = self.out.frames.get(frames_before as usize) == Some(&callee.without_parens().range());
                if !is_block {
                    return;
                }
                self.site(site, callee.range())
            }
            _ => return self.computed_command(command, callee, arguments),
        };
        site.arguments = arguments;
    }

    /// A pipeline takes its `-PipelineVariable`s with it, and an error may end the function.
    fn end_of_command(&mut self, command: Command<'t>, name: Option<&str>) {
        let is_last =
            || command.next_sibling().is_none() || command.parent().is_none_or(|it| it.kind() != NodeKind::Pipeline);
        if !self.pipeline_variables.is_empty() && is_last() {
            std::mem::take(&mut self.pipeline_variables).into_iter().for_each(|it| self.flow.forget(it, &mut self.out));
        }
        if name.is_some_and(|it| name::eq(it, "Write-Error"))
            && is_statement(command.node())
            && stops_on_errors(command)
        {
            self.flow.has_left = true;
        }
    }

    /// Records `-Name` and `@name`, and the variables that common parameters and drive paths name.
    fn named_arguments(&mut self, command: Command<'t>, name: Option<&str>) -> Span {
        let start = self.out.arguments.len() as u32;
        for element in command.elements() {
            if let Some(parameter) = CommandParameter::cast(element) {
                self.out.arguments.push(parameter.name_range());
                // A program has no common parameters, and `-ev` may be its own.
                let is_program = || name.is_some_and(pwsh_commands::looks_like_a_program);
                if pwsh_commands::names_a_variable(parameter.name()) && (parameter.name().len() > 2 || !is_program()) {
                    let value = parameter.argument().or(element.next_sibling());
                    if name::starts_with(parameter.name(), "p") {
                        self.pipeline_variables
                            .extend(value.and_then(StringLiteral::cast).map(|it| Name::new(it.content())));
                    }
                    value
                        .into_iter()
                        .for_each(|it| self.variable_names(it, command.node(), ArgumentRole::Write, Reach::Plain));
                }
            } else if let Some(splat) = Variable::cast(element).filter(|it| it.is_splat()) {
                self.out.arguments.push(splat.range());
            } else if matches!(element.kind(), NodeKind::String | NodeKind::ExpandableString | NodeKind::ArrayLiteral) {
                self.drive_paths(command, element);
            }
        }
        Span { start, end: self.out.arguments.len() as u32 }
    }

    fn computed_command(&mut self, command: Command<'t>, callee: Node<'t>, arguments: Span) {
        if let Some(own) = own_function(callee) {
            self.mention(own, callee.range(), Form::Place, CallKind::Run).arguments = arguments;
            return;
        }
        let holder = Variable::cast(callee.without_parens());
        if let Some(variable) = holder {
            let (site, kind) = match variable.has_qualifier("function") {
                true => (SiteKey::Command(Name::new(&variable.name())), CallKind::Take),
                false => (SiteKey::RunOfVariable(Name::new(&variable.name())), CallKind::Run),
            };
            let site = self.site(site, callee.range());
            (site.arguments, site.kind) = (arguments, kind);
            if kind == CallKind::Take {
                return;
            }
        }
        // `& $module Name` runs a command inside the module.
        let word = command.elements().next().and_then(StringLiteral::cast).filter(|it| it.kind() == NodeKind::String);
        if let Some(word) = word.filter(|_| is_module(callee)) {
            self.mention(word.content(), word.content_range(), form_of(word), CallKind::Run).arguments = arguments;
        }
        self.computed_call(command, callee, arguments);
    }

    fn known_command(&mut self, command: Command<'t>, known: &KnownCommand) {
        let mut bound = known.bind(command);
        let is_block = |(_, argument): &(ArgumentRole, Node<'_>)| argument.kind() == NodeKind::ScriptBlock;
        // Blocks run after the other arguments are evaluated, and `-Begin` before `-Process`.
        let mut blocks: Arguments<'t> = bound.iter().copied().filter(is_block).collect();
        for child in command.children() {
            let value = CommandParameter::cast(child).and_then(CommandParameter::argument).unwrap_or(child);
            if value.kind() != NodeKind::ScriptBlock || command.callee() == Some(value) {
                self.walk(child);
            }
        }
        self.add_splatted(command, known, &mut bound);
        blocks.sort_by_key(|&(role, argument)| {
            (role != ArgumentRole::JobSetup, !follows_flag(argument, "b"), follows_flag(argument, "e"))
        });
        let mut setup = None;
        for &(role, block) in &blocks {
            let frame = self.out.frames.len() as u32;
            if !self.pester_block(role, block, &bound) {
                let is_begin =
                    role == ArgumentRole::Each && blocks.len() > 1 && blocks[0].1 == block && !follows_flag(block, "p");
                self.block_as(if is_begin { ArgumentRole::Once } else { role }, block);
            }
            match (role, setup) {
                (ArgumentRole::JobSetup, _) => setup = Some(frame),
                (ArgumentRole::Remote, Some(setup)) => self.link(setup, frame, SiteKey::End, Mode::Dot),
                (ArgumentRole::Remote, None) => {
                    if let Some(scope) = bound
                        .iter()
                        .find(|(role, _)| *role == ArgumentRole::Session)
                        .map(|(_, argument)| self.scope_of_session(*argument))
                    {
                        self.link(scope, frame, SiteKey::Start, Mode::Dot);
                    }
                }
                _ => {}
            }
        }
        for &(role, value) in bound.iter().filter(|it| !is_block(it) && it.1.kind() != NodeKind::CommandParameter) {
            self.argument(role, value, command, &bound);
        }
        self.out.lists_variables |=
            known.name() == "Get-Variable" && bound.iter().all(|&(role, _)| role != ArgumentRole::Read);
        // `$files.BaseName | Export-ModuleMember`
        if let Some(input) = command.input().filter(|_| known.parameter("Function").0 == ArgumentRole::ExportFunction) {
            let names = command.parent().map_or(input.range(), Node::range);
            self.exports(ArgumentRole::ExportFunction, input);
            self.out.computed_exports.iter_mut().for_each(|it| *it = names);
        }
        // `'...' | Invoke-Expression`
        if let Some(input) =
            command.input().filter(|_| bound.is_empty() && known.parameter("Command").0 == ArgumentRole::Code)
        {
            self.dynamic(DynamicKind::Code, input, command.node(), Reach::Plain);
            self.load_as_text(input);
        }
    }

    /// Adds the entries of the literal tables that are splatted into a command.
    fn add_splatted(&mut self, command: Command<'t>, known: &KnownCommand, bound: &mut Arguments<'t>) {
        for splat in command.elements().filter(|&it| Variable::cast(it).is_some_and(Variable::is_splat)) {
            for (key, value) in self.values.tables(splat, self.flow.frame).into_iter().flat_map(ast::Hashtable::entries)
            {
                let role = StringLiteral::cast(key).map(|it| known.parameter(it.content()).0);
                bound.extend(role.zip(value));
            }
        }
    }

    fn argument(&mut self, role: ArgumentRole, value: Node<'t>, command: Command<'t>, bound: &Arguments<'t>) {
        let find = |role| bound.iter().find(|(own_role, _)| *own_role == role).map(|(_, argument)| *argument);
        let scope =
            find(ArgumentRole::Scope).map(|it| StringLiteral::cast(it).map_or(it.text(), StringLiteral::content));
        match role {
            ArgumentRole::Read | ArgumentRole::Write | ArgumentRole::Remove => {
                let reach = scope.map_or(Reach::Plain, |it| match it.parse() {
                    Ok(0) => Reach::Local,
                    Ok(levels) => Reach::Caller(levels),
                    Err(_) => super::variables::scope_named(it).unwrap_or(Reach::Caller(1)),
                });
                self.variable_names(value, command.node(), role, reach);
                if find(ArgumentRole::Options).is_some_and(|it| it.text().to_ascii_lowercase().contains("allscope")) {
                    self.summary.all_scope.extend(StringLiteral::cast(value).map(|it| Name::new(it.content())));
                }
            }
            ArgumentRole::ScriptCall => {
                let start = self.out.arguments.len() as u32;
                self.out.arguments.extend(
                    value.later_siblings().filter_map(CommandParameter::cast).map(CommandParameter::name_range),
                );
                self.load(LoadKind::Job, value);
                let end = self.out.arguments.len() as u32;
                self.out.sites.last_mut().into_iter().for_each(|it| it.arguments = Span { start, end });
            }
            ArgumentRole::Alias => self.alias(value, find(ArgumentRole::AliasTarget), scope),
            ArgumentRole::CommandLine
                if find(ArgumentRole::Program).is_none_or(|it| pwsh_commands::may_be_powershell(it.text())) =>
            {
                self.written_code(value, command, Reach::Injected)
            }
            ArgumentRole::Filter => self.written_code(value, command, Reach::Plain),
            ArgumentRole::Script if let Some(session) = find(ArgumentRole::Session) => {
                self.named_by(role, value, command.node());
                let scope = self.scope_of_session(session);
                let sender = std::mem::replace(&mut self.flow.frame, scope);
                self.load(LoadKind::Dot, value);
                self.flow.frame = sender;
            }
            ArgumentRole::Type => self.new_object(command, value),
            _ => self.named_by(role, value, command.node()),
        }
    }

    /// What `New-Object` names is what `::new` of the same type does.
    fn new_object(&mut self, command: Command<'t>, type_name: Node<'t>) {
        self.out.has_computed_types |= type_name.kind() != NodeKind::String;
        let Some(role) = pwsh_commands::constructor_role(type_name.text().trim_matches(['\'', '"'])) else { return };
        let Some(list) = command.elements().filter(|it| it.kind() != NodeKind::CommandParameter).nth(1) else { return };
        let is_list = |it: &Node<'_>| matches!(it.kind(), NodeKind::Array | NodeKind::ArrayLiteral);
        let firsts = std::iter::successors(Some(list.without_parens()), |it| it.first_child().filter(|_| is_list(it)));
        firsts.last().into_iter().for_each(|it| self.named_by(role, it, command.node()));
    }

    /// Text that may be code. What is wholly computed says nothing, and is left out.
    fn written_code(&mut self, value: Node<'t>, command: Command<'t>, reach: Reach) {
        // In `pwsh -c Invoke-Build test`, the last word is an argument.
        let is_argument = value.previous_sibling().filter(|&it| Some(it) != command.callee()).is_some_and(|it| {
            it.kind() == NodeKind::String && it.previous_sibling().is_some_and(|it| name::starts_with(it.text(), "-c"))
        });
        let is_written =
            |it: &Node<'_>| it.kind() == NodeKind::String && !is_argument || it.text().contains([' ', '-']);
        let texts = self.values.all_sources(value, self.frame()).filter(|it| StringLiteral::cast(*it).is_some());
        let texts: Vec<_> = texts.filter(is_written).take(TEXTS_OF_A_COMMAND_LINE + 1).collect();
        let parts = if texts.len() > TEXTS_OF_A_COMMAND_LINE { &[value] } else { &texts[..] };
        parts.iter().for_each(|&it| self.dynamic(DynamicKind::Code, it, command.node(), reach));
    }

    fn alias(&mut self, name: Node<'t>, target: Option<Node<'t>>, scope: Option<&str>) {
        let Some(kind) = target.map(|it| self.alias_of(it)) else { return };
        if let Some(name) = StringLiteral::cast(name).filter(|it| it.kind() == NodeKind::String) {
            self.define(name.content(), name.content_range(), form_of(name), scope, kind);
        }
    }

    pub(super) fn alias_of(&mut self, target: Node<'t>) -> DefinitionKind {
        match StringLiteral::cast(target).and_then(StringLiteral::value) {
            Some(command) if !pwsh_commands::is_path(pwsh_commands::unqualified(&command)) => {
                DefinitionKind::Alias(Name::new(pwsh_commands::unqualified(&command)))
            }
            _ => DefinitionKind::ScriptAlias(self.load(LoadKind::Alias, target)),
        }
    }

    /// `$block.InvokeWithContext($null, [psvariable]::new('name', 1))` gives the block a variable for that one run. Gives
    /// whether the node is such a call, and has been visited.
    pub(super) fn invoke_with_context(&mut self, call: Node<'t>) -> bool {
        let is_one = is_invoke_with_context(call);
        if is_one {
            pwsh_syntax::with_stack(|| {
                self.branch(|it| it.walk_all(call.children().skip(1).chain(call.first_child())))
            });
        }
        is_one
    }

    pub(super) fn method_call(&mut self, call: ast::Access<'t>) {
        if let Some(method) = call.name_node().map(Node::text) {
            self.flow.has_left |=
                is_statement(call.node()) && pwsh_commands::method_has_trait(method, Trait::EndsFunction);
            let class = call.target().and_then(TypeName::of).filter(|_| method.eq_ignore_ascii_case("new"));
            let (name, frame) = (Name::new(class.map_or(method, TypeName::name)).within(Space::Method), self.frame());
            self.summary.calls.push(Call {
                name,
                frame,
                kind: CallKind::Run,
                scope: CallScope::Any,
                is_built_in: false,
            });
        }
        let block = call.target().filter(|it| it.kind() != NodeKind::ScriptBlock);
        if let Some(block) = block.filter(|_| pwsh_commands::method_role(call, None) == Some(ArgumentRole::Child)) {
            self.runs_computed(block);
        }
        for (position, value) in
            call.arguments().take(2).enumerate().filter(|(_, value)| value.kind() != NodeKind::ScriptBlock)
        {
            if let Some(role) = pwsh_commands::method_role(call, Some(position)) {
                self.named_by(role, value, call.node());
            }
        }
    }
}

fn is_statement(node: Node<'_>) -> bool {
    node.parent().is_some_and(|it| it.kind() == NodeKind::Block)
}

fn stops_on_errors(command: Command<'_>) -> bool {
    let Some(built_in) = command.name().and_then(|it| pwsh_catalog::command(&it)) else { return false };
    let action = pwsh_commands::bind(command, pwsh_commands::Signature::built_in(built_in)).value("ErrorAction");
    action.and_then(StringLiteral::cast).is_some_and(|it| name::eq(it.content(), "Stop"))
}

pub(super) fn is_invoke_with_context(call: Node<'_>) -> bool {
    call.kind() == NodeKind::Invoke && call.children().nth(1).is_some_and(|it| name::eq(it.text(), "InvokeWithContext"))
}

/// Whether a value stands after a parameter that starts with this letter.
fn follows_flag(value: Node<'_>, initial: &str) -> bool {
    let flag =
        value.parent().and_then(CommandParameter::cast).or_else(|| CommandParameter::cast(value.previous_sibling()?));
    flag.is_some_and(|it| pwsh_syntax::name::starts_with(it.name(), initial))
}

/// The function that `$MyInvocation.MyCommand` stands for.
fn own_function(callee: Node<'_>) -> Option<&str> {
    let spellings = ["$MyInvocation.MyCommand", "$MyInvocation.MyCommand.Name", "$MyInvocation.InvocationName"];
    spellings.into_iter().find(|it| it.eq_ignore_ascii_case(callee.without_parens().text()))?;
    callee.ancestors().find_map(ast::Function::cast)?.name()
}
