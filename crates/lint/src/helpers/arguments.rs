//! Parameters as they are written, for the rules that judge any command, known or not.

use pwsh_syntax::ast::{Command, CommandParameter, View};
use pwsh_syntax::{Node, NodeKind};

use crate::context::Context;

/// What follows a parameter, after a colon or a blank.
pub(crate) fn value(parameter: CommandParameter<'_>) -> Option<Node<'_>> {
    parameter.argument().or_else(|| parameter.next_sibling().filter(|it| it.kind().is_expression()))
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
