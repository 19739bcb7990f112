//! Names the selected expression, before its statement.

use pwsh_syntax::ast::{Access, Command, CommandParameter, View};
use pwsh_syntax::{Node, NodeKind, TextRange, chars};

use super::text::{Layout, fitting, moved};
use super::values::{as_expression, check_is_a_value, is_argument};
use super::{Attempt, Plan, Script, Stop, refuse, unused_name};

pub(super) fn plan(script: Script<'_>, range: TextRange) -> Attempt<Plan> {
    let node = script.node_of(script.code_in(range)?).ok_or(Stop::NotHere)?;
    if !node.kind().is_expression() && !matches!(node.kind(), NodeKind::Command | NodeKind::Pipeline) {
        return Err(Stop::NotHere);
    }
    check_is_a_value(script, node)?;
    // In `($a + $b) * 2`, the parentheses go with what they hold.
    let is_idle = |it: &Node<'_>| it.kind() == NodeKind::Paren && check_is_a_value(script, *it).is_ok();
    let node = node.parent().filter(is_idle).unwrap_or(node);
    let (statement, way) = script.hoist(&[node], node)?;
    script.check_move(&[node], &way)?;
    let home = script.home(statement.start())?;
    let name = unused_name(&suggestion(node), |it| home.has_room_for_variable(it))?;
    let Some(variable) = fitting(node, &[format!("${name}"), format!("(${name})")]) else {
        return refuse("A variable cannot stand here.");
    };
    let layout = Layout::at(script.tree, statement.start());
    let is_plain = |it: &Node<'_>| !matches!(it.kind(), NodeKind::Assignment | NodeKind::Unary);
    let value = match Some(node.without_parens()).filter(is_plain).unwrap_or(node) {
        value if is_argument(value) && !value.text().contains(['\r', '\n']) => as_expression(value)?,
        value if is_argument(value) && value.kind() == NodeKind::ArrayLiteral => as_expression(value)?,
        value => moved(script.tree, value.range(), layout.indentation, &[]),
    };
    let assignment = format!("${name} = {value}{}", layout.separator());
    let edits = vec![(TextRange::empty(statement.start()), assignment), (node.range(), variable)];
    Ok(Plan { edits, new_name: Some(name), title: None })
}

/// The parameter that it is given to, its last member, or the noun of its command.
fn suggestion(node: Node<'_>) -> String {
    let value = node.without_parens();
    let flag = node.previous_sibling().and_then(CommandParameter::cast).filter(|it| it.argument().is_none());
    let member = || Access::cast(value).filter(|it| !it.is_call())?.name().map(String::from);
    let first = if value.kind() == NodeKind::Pipeline { value.first_child() } else { Some(value) };
    let word = flag.map(|it| it.name().to_owned()).or_else(member).or_else(|| noun(Command::cast(first?)?));
    word.and_then(|it| variable_name(&it)).unwrap_or_else(|| "value".to_owned())
}

pub(super) fn noun(command: Command<'_>) -> Option<String> {
    Some(pwsh_commands::command_name(command)?.split_once('-')?.1.to_owned())
}

/// `ADUser` gives `adUser`.
pub(super) fn variable_name(word: &str) -> Option<String> {
    let capitals = word.bytes().take_while(u8::is_ascii_uppercase).count();
    let (start, rest) = word.split_at(if capitals > 1 && capitals < word.len() { capitals - 1 } else { capitals });
    let name = start.to_ascii_lowercase() + rest;
    let is_a_name = name.starts_with(char::is_alphabetic) && name.chars().all(chars::is_name_char);
    (is_a_name && pwsh_catalog::variable(&name).is_none()).then_some(name)
}
