//! Functions, aliases, classes and enums.

use pwsh_syntax::ast::{Command, Function, StringLiteral, TypeDefinition, View};
use pwsh_syntax::{Node, NodeKind, TextRange};

use super::builder::Builder;
use super::{Form, Written};
use crate::name::{Name, Space};
use crate::summary::{Definition, DefinitionKind, FrameKind, Method};

impl<'t> Builder<'t> {
    pub(super) fn define(
        &mut self,
        spelling: &str,
        range: TextRange,
        form: Form,
        scope: Option<&str>,
        kind: DefinitionKind,
    ) {
        let is = |word: &str| scope.is_some_and(|it| it.eq_ignore_ascii_case(word));
        let is_type = kind.is_type();
        // `New-Module` imports the functions of its block, for all to call.
        let is_imported = self.summary.frames[self.host as usize].kind == FrameKind::Detached;
        let is_lifted = is_type || is_imported || scope.is_some() && !is("local") && !is("private") && !is("0");
        let name = if is_type { Name::new(spelling).within(Space::Type) } else { Name::new(spelling) };
        if !is_lifted && self.host == self.frame() {
            self.flow.assure(name.within(Space::Function), None);
        }
        self.out.definitions.push(Written { range, form });
        self.summary.definitions.push(Definition {
            name,
            spelling: spelling.into(),
            host: if is_lifted { 0 } else { self.host },
            is_global: is("global") || is_imported,
            is_conditional: !self.flow.is_unconditional() || is_lifted && self.frame() != 0,
            kind,
        });
    }

    pub(super) fn function(&mut self, function: Function<'t>) {
        let frame = self.new_frame(FrameKind::Function, function.range());
        if let Some((name, range)) = function.name().zip(function.name_range()) {
            self.define(name, range, Form::Word, function.scope(), DefinitionKind::Function(Some(frame)));
        }
        let Some(body) = function.body() else { return };
        let aliases = body.attributes().filter(|it| it.is("Alias")).flat_map(|it| it.positional());
        for alias in aliases.filter_map(StringLiteral::cast) {
            self.define(
                alias.content(),
                alias.content_range(),
                Form::Text,
                function.scope(),
                DefinitionKind::FunctionAlias(frame),
            );
        }
        let is_configuration = function.keyword().is_some_and(|it| it.is("configuration"));
        let outer = std::mem::replace(&mut self.in_configuration, is_configuration);
        self.outside_suite(|it| it.in_frame(frame, |it| it.body(body.node())));
        self.in_configuration = outer;
    }

    pub(super) fn type_definition(&mut self, definition: TypeDefinition<'t>) {
        if let Some(name) = definition.name_node() {
            let kind = if definition.kind() == NodeKind::Class { DefinitionKind::Class } else { DefinitionKind::Enum };
            self.define(name.text(), name.range(), Form::Key, None, kind);
        }
        self.summary.members.extend(definition.members().filter_map(|it| it.name()).map(Name::new));
        for member in definition.members().filter(|it| it.body().is_some() || it.value().is_some()) {
            let frame = self.new_frame(FrameKind::Method, member.range());
            let called_as = if member.body().is_some() { member.name() } else { definition.name() };
            self.summary
                .methods
                .extend(called_as.map(|it| Method { name: Name::new(it).within(Space::Method), frame }));
            self.in_frame(frame, |it| {
                member.body().into_iter().for_each(|body| it.body(body.node()));
                it.walk_all(member.child(NodeKind::BaseCall).into_iter().chain(member.value()));
            });
        }
    }
}

/// Whether running a file would do nothing but define things: it is a library, or a part of a module.
pub(super) fn only_defines(root: Node<'_>) -> bool {
    let defines = |it: Node<'_>| matches!(it.kind(), NodeKind::Function | NodeKind::Class | NodeKind::Enum);
    let sets_script_variable = |it: Node<'_>| {
        it.kind() == NodeKind::Assignment
            && pwsh_syntax::name::starts_with(it.text().trim_start_matches(|it| it != '$'), "$script:")
    };
    let mut statements = vec![];
    let mut pending: Vec<_> = root.children().collect();
    while let Some(node) = pending.pop() {
        match node.kind() {
            NodeKind::If | NodeKind::Try | NodeKind::Catch => {
                pending.extend(node.children().filter(|it| matches!(it.kind(), NodeKind::Block | NodeKind::Catch)))
            }
            NodeKind::Block => pending.extend(node.children()),
            _ => statements.push(node),
        }
    }
    let is_setup = |node: Node<'_>| {
        let Some(command) = Command::cast(node) else {
            return matches!(node.kind(), NodeKind::Assignment | NodeKind::Using | NodeKind::Data);
        };
        command.is_dot_sourced()
            || pwsh_commands::command_name(command)
                .is_some_and(|name| pwsh_commands::has_trait(&name, pwsh_commands::Trait::SetsUp))
    };
    let is_declaration = |it: Node<'_>| it.kind() == NodeKind::ParamBlock && it.child(NodeKind::Parameter).is_none();
    statements.iter().any(|&it| defines(it) || sets_script_variable(it))
        && statements.iter().all(|&it| defines(it) || is_setup(it) || is_declaration(it))
}
