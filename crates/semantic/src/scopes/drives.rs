//! Paths on the drives `variable:`, `env:`, `function:` and `alias:`.

use pwsh_syntax::ast::{Command, StringLiteral, View};
use pwsh_syntax::{Node, NodeKind, TextRange, TextSize};

use super::builder::Builder;
use super::named::{form_of, has_wildcard, name_kind, tail};
use super::variables::scope_named;
use super::{DynamicKind, Form, Reach};
use crate::summary::CallKind;
use pwsh_commands::ArgumentRole;

#[derive(Clone, Copy, PartialEq)]
enum Drive {
    Variable,
    Environment,
    Function,
    Alias,
}

/// The drive, and the rest of the path.
fn split(path: StringLiteral<'_>) -> Option<(Drive, &str)> {
    let head = &path.text().as_bytes()[..path.text().len().min(10)];
    let (written, rest) = head.contains(&b':').then(|| path.content().split_once(':'))??;
    let drives = [
        ("variable", Drive::Variable),
        ("env", Drive::Environment),
        ("function", Drive::Function),
        ("alias", Drive::Alias),
    ];
    let drive = drives.into_iter().find(|(spelling, _)| spelling.eq_ignore_ascii_case(written))?.1;
    Some((drive, rest.trim_start_matches(['/', '\\']))).filter(|(_, item)| !item.contains(' '))
}

/// `global` and `Name` of `global:Name`, and the range of the latter.
fn split_scope(text: &str, range: TextRange) -> (Option<&str>, &str, TextRange) {
    match text.split_once(':').filter(|(qualifier, _)| scope_named(qualifier).is_some()) {
        Some((scope, name)) => {
            (Some(scope), name, TextRange::new(range.start() + TextSize::of(&text[..=scope.len()]), range.end()))
        }
        None => (None, text, range),
    }
}

impl<'t> Builder<'t> {
    /// One of a command's arguments, which may be such a path or a list of them.
    pub(super) fn drive_paths(&mut self, command: Command<'t>, element: Node<'t>) {
        let items = element.children().filter(|_| element.kind() == NodeKind::ArrayLiteral);
        for path in std::iter::once(element).chain(items).filter_map(StringLiteral::cast) {
            let Some((drive, rest)) = split(path) else { continue };
            self.out.lists_variables |= matches!(drive, Drive::Variable | Drive::Environment) && rest.is_empty();
            let known = pwsh_commands::known_call(command);
            let bound = known.map(|it| it.bind(command)).unwrap_or_default();
            let find = |role| bound.iter().find(|(own_role, _)| *own_role == role).map(|(_, argument)| *argument);
            let word = |role| find(role).and_then(StringLiteral::cast).map(|it| (it, it.content()));
            let defines = [ArgumentRole::DefinedItem, ArgumentRole::NewName]
                .into_iter()
                .any(|it| bound.contains(&(it, path.node())));
            let Some((literal, name)) =
                (!rest.is_empty()).then_some((path, rest)).or_else(|| word(ArgumentRole::ItemName))
            else {
                continue;
            };
            match find(ArgumentRole::Stored)
                .filter(|_| defines && drive == Drive::Alias && literal.kind() == NodeKind::String)
            {
                Some(target) => self.alias_item(name, tail(literal, name), form_of(literal), target),
                None => self.item_on(drive, literal, name, defines, command.node()),
            }
            if let Some((literal, name)) =
                word(ArgumentRole::NewName).filter(|&(literal, _)| !defines && split(literal).is_none())
            {
                self.item_on(drive, literal, name, true, command.node());
            }
        }
    }

    /// `function:Name`, as a variable or a path. `definer` is the assignment or command that gives it a body.
    pub(super) fn function_item(&mut self, text: &str, range: TextRange, form: Form, definer: Option<Node<'t>>) {
        let (scope, name, range) = split_scope(text, range);
        match definer {
            Some(definer) => self.define_by(definer, name, range, form, scope),
            None => _ = self.mention(name, range, form, CallKind::Take),
        }
    }

    /// `alias:Name`, where it is given a command.
    pub(super) fn alias_item(&mut self, text: &str, range: TextRange, form: Form, target: Node<'t>) {
        let (scope, name, range) = split_scope(text, range);
        self.named_by(ArgumentRole::AliasTarget, target, target);
        let kind = self.alias_of(target);
        self.define(name, range, form, scope, kind);
    }

    /// `> variable:name`
    pub(super) fn redirection(&mut self, redirection: Node<'t>) {
        if let Some(path) = redirection.first_child().and_then(StringLiteral::cast)
            && let Some((drive @ Drive::Variable, name)) = split(path)
        {
            self.item_on(drive, path, name, true, redirection);
        }
    }

    /// `name` is the end of the literal's content.
    fn item_on(&mut self, drive: Drive, literal: StringLiteral<'t>, name: &str, defines: bool, whole: Node<'t>) {
        let reach = if drive == Drive::Environment { Reach::Environment } else { Reach::Plain };
        let is_constant = literal.kind() == NodeKind::String && !has_wildcard(name);
        match (matches!(drive, Drive::Variable | Drive::Environment), is_constant) {
            (true, true) => {
                self.variable_name(literal, name, if defines { ArgumentRole::Write } else { ArgumentRole::Read }, reach)
            }
            (true, false) => self.dynamic(name_kind(defines), literal.node(), whole, reach),
            (false, true) => self.function_item(name, tail(literal, name), form_of(literal), defines.then_some(whole)),
            (false, false) => self.dynamic(DynamicKind::CommandName, literal.node(), whole, Reach::Plain),
        }
    }
}
