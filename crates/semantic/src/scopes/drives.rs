//! Paths on the drives `variable:`, `env:`, `function:` and `alias:`.

use pwsh_syntax::ast::{Command, StringLiteral, View};
use pwsh_syntax::{Node, NodeKind};

use super::builder::Builder;
use super::named::{form_of, has_wildcard, name_kind, tail};
use super::{DynamicKind, Reach};
use crate::knowledge::{self, Role};
use crate::name::Name;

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
    let drive = drives.into_iter().find(|it| it.0.eq_ignore_ascii_case(written))?.1;
    Some((drive, rest.trim_start_matches(['/', '\\']))).filter(|it| !it.1.contains(' '))
}

impl<'t> Builder<'t> {
    /// One of a command's arguments, which may be such a path or a list of them.
    pub(super) fn drive_paths(&mut self, command: Command<'t>, element: Node<'t>) {
        let items = element.children().filter(|_| element.kind() == NodeKind::ArrayLiteral);
        for path in std::iter::once(element).chain(items).filter_map(StringLiteral::cast) {
            let Some((drive, rest)) = split(path) else { continue };
            let known = knowledge::command_name(command).and_then(|it| knowledge::command(Name::new(&it)));
            let bound = known.map(|it| it.bind(command)).unwrap_or_default();
            let defines = bound.contains(&(Role::DefinedItem, path.node()));
            if !rest.is_empty() {
                self.item_on(drive, path, rest, defines, command.node());
            } else if let Some(name) = bound.iter().find(|it| it.0 == Role::ItemName) {
                StringLiteral::cast(name.1)
                    .into_iter()
                    .for_each(|it| self.item_on(drive, it, it.content(), defines, command.node()));
            }
        }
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
            (true, true) => self.variable_name(literal, name, if defines { Role::Write } else { Role::Read }, reach),
            (true, false) => self.dynamic(name_kind(defines), literal.node(), whole, reach),
            (false, true) => {
                let definer = (defines && drive == Drive::Function).then_some(whole);
                self.function_item(name, tail(literal, name), form_of(literal), definer)
            }
            (false, false) => self.dynamic(DynamicKind::CommandName, literal.node(), whole, Reach::Plain),
        }
    }
}
