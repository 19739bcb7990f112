//! The arguments of a command.

use pwsh_syntax::ast::{Command, CommandParameter, Variable, View};
use pwsh_syntax::{Node, NodeKind};

use crate::context::Context;

pub(crate) fn parameters(command: Command<'_>) -> impl Iterator<Item = CommandParameter<'_>> {
    command.elements().filter_map(CommandParameter::cast)
}

/// The parameter that is written with exactly this name.
pub(crate) fn parameter<'t>(command: Command<'t>, name: &str) -> Option<CommandParameter<'t>> {
    parameters(command).find(|it| it.name().eq_ignore_ascii_case(name))
}

/// What follows a parameter, after a colon or a blank.
pub(crate) fn value(parameter: CommandParameter<'_>) -> Option<Node<'_>> {
    parameter.argument().or_else(|| parameter.next_sibling().filter(|it| it.kind().is_expression()))
}

/// The arguments that no parameter stands before.
pub(crate) fn positional(command: Command<'_>) -> impl Iterator<Item = Node<'_>> {
    let mut follows_parameter = false;
    command.elements().filter(move |it| {
        let is_parameter = it.kind() == NodeKind::CommandParameter;
        !std::mem::replace(&mut follows_parameter, is_parameter) && !is_parameter
    })
}

pub(crate) fn has_splat(command: Command<'_>) -> bool {
    command.elements().filter_map(Variable::cast).any(Variable::is_splat)
}

/// Whether something is piped into it.
pub(crate) fn is_piped_to(command: Command<'_>) -> bool {
    command.parent().is_some_and(|it| it.kind() == NodeKind::Pipeline && it.first_child() != Some(*command))
}

/// Each command of the script that is given a parameter of exactly this name, with its value.
pub(crate) fn uses<'a>(cx: &Context<'a>, name: &str) -> impl Iterator<Item = (Command<'a>, Option<Node<'a>>)> {
    let is_named = move |it: &CommandParameter<'_>| {
        it.range().len() > (name.len() as u32).into() && it.name().eq_ignore_ascii_case(name)
    };
    cx.views(NodeKind::CommandParameter)
        .filter(is_named)
        .filter_map(|it| Some((Command::cast(it.parent()?)?, value(it))))
}
