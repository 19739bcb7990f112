//! What a node's value is made of, told from the node alone.

use pwsh_syntax::ast::{Access, Command, Convert, ForEach, Variable, View};
use pwsh_syntax::{Node, NodeKind, TokenKind, name};

/// The items of a literal list, or the value itself.
pub(crate) fn list_items(value: Node<'_>) -> Vec<Node<'_>> {
    let (mut items, mut pending) = (Vec::new(), vec![value]);
    while let Some(node) = pending.pop() {
        match node.kind() {
            NodeKind::Paren | NodeKind::Array | NodeKind::ArrayLiteral => {
                let before = pending.len();
                pending.extend(node.children());
                pending[before..].reverse();
            }
            NodeKind::Convert => pending.extend(Convert::cast(node).and_then(Convert::operand)),
            _ => items.push(node),
        }
    }
    items
}

/// What `$_` stands for in the block around a node.
pub(crate) fn piped_into(item: Node<'_>) -> Option<Node<'_>> {
    let loops = item.ancestors().take_while(|it| it.kind() != NodeKind::ScriptBlock).filter_map(ForEach::cast);
    if let Some(items) =
        loops.filter(|it| it.variable().is_some_and(is_item)).filter_map(ForEach::items).find(|it| !it.contains(item))
    {
        return Some(items);
    }
    let block = item
        .ancestors()
        .find(|it| matches!(it.kind(), NodeKind::ScriptBlock | NodeKind::Switch | NodeKind::Catch | NodeKind::Body))?;
    let user = crate::scopes::usage::carrier(block).parent().filter(|_| block.kind() == NodeKind::ScriptBlock);
    match user.map(|it| (it, it.kind())) {
        Some((command, NodeKind::Command)) => Command::cast(command)?.input(),
        Some((flag, NodeKind::CommandParameter)) => Command::cast(flag.parent()?)?.input(),
        Some((arguments, NodeKind::Arguments)) => Access::cast(arguments.parent()?)?.target(),
        _ => block.first_child().filter(|_| block.kind() == NodeKind::Switch),
    }
}

pub(crate) fn is_item(variable: Variable<'_>) -> bool {
    variable.is("_") || variable.is("PSItem")
}

pub(crate) fn is_named(command: Command<'_>, wanted: &str) -> bool {
    let name = pwsh_commands::command_name(command);
    name.is_some_and(|it| name::eq(pwsh_catalog::alias(&it).map_or(&it, |it| it.target()), wanted))
}

/// Whether its output is some of its input.
pub(crate) fn is_filter(command: Command<'_>) -> bool {
    let selects_objects = || {
        command.elements().all(|it| {
            matches!(it.kind(), NodeKind::Number)
                || it.first_token().is_some_and(|it| it.kind() == TokenKind::Parameter)
        })
    };
    pwsh_commands::command_name(command)
        .is_some_and(|it| pwsh_commands::has_trait(&it, pwsh_commands::Trait::PassesInputOn))
        || is_named(command, "Select-Object") && selects_objects()
}
