//! Moves a call's named arguments into a hash table, and splats that.

use pwsh_commands::{Argument, Parameter};
use pwsh_syntax::{Node, NodeKind, TextRange, name};

use super::arguments::{Call, ORDER, is_plain_name, is_splat};
use super::extract_variable::{noun, variable_name};
use super::text::{Layout, has_comment, is_read_by_a_string, moved};
use super::values::{as_expression, is_number_type};
use super::{Attempt, Plan, Script, refuse, refuse_if, unused_name};
use crate::quoting::single_quoted;

pub(super) fn plan(script: Script<'_>, range: TextRange) -> Attempt<Plan> {
    let call = Call::at(script, range, |it| it.kind() == NodeKind::CommandParameter)?;
    let (command, binding) = (call.command, call.binding()?);
    refuse_if(command.elements().any(is_splat), "The call has a splat already, whose keys may be the same.")?;
    refuse_if(is_read_by_a_string(*command), "Its quotes mean something else outside the string.")?;
    let named: Vec<_> = binding.arguments.iter().filter(|it| it.flag.is_some()).collect();
    let movable: Vec<_> = named.iter().filter(|it| entry(script, it, "").is_some()).collect();
    let Some(first) = movable.first().and_then(|it| it.flag) else {
        return refuse("Its named arguments would not be the same in a hash table.");
    };
    refuse_if(call.minds_order() && movable.len() < named.len(), ORDER)?;

    let values: Vec<_> = movable.iter().filter_map(|it| it.value).collect();
    let (statement, mut way) = script.hoist(&values, *first)?;
    // The values keep their order, and pass the arguments that stay.
    let last = values.last().map_or(first.start(), |it| it.start());
    let stays = |it: &Node<'_>| {
        it.start() > first.start() && it.start() < last && !values.iter().any(|value| it.contains(*value))
    };
    way.before.extend(command.children().filter(stays));
    script.check_move(&values, &way)?;

    let home = script.home(statement.start())?;
    let stem = noun(command).and_then(|it| variable_name(&format!("{it}Params")));
    let table = unused_name(stem.as_deref().unwrap_or("params"), |it| home.has_room_for_variable(it))?;
    let layout = Layout::at(script.tree, statement.start());
    let inner = format!("{}{}", layout.indentation, layout.step);
    let entries: Vec<_> = movable.iter().filter_map(|it| entry(script, it, &inner)).collect();
    let entries = match layout.starts_line {
        true => format!("{}{}{}", layout.new_line(1), entries.join(&layout.new_line(1)), layout.new_line(0)),
        false => format!(" {} ", entries.join("; ")),
    };
    let ordered = if call.minds_order() { "[ordered]" } else { "" };
    let assignment = format!("${table} = {ordered}@{{{entries}}}{}", layout.separator());
    let mut edits = vec![(TextRange::empty(statement.start()), assignment)];
    for argument in movable {
        let Some(flag) = argument.flag else { continue };
        let start = flag.previous_sibling().map_or(flag.start(), Node::end);
        let before_value = TextRange::new(start, argument.value.map_or(flag.end(), Node::start));
        refuse_if(has_comment(script.tree, before_value), "A comment would be lost.")?;
        let range = TextRange::new(start, argument.value.map_or(flag.end(), Node::end));
        // In `-Name(1)2`, nothing else parts two arguments.
        let is_joined = flag.parent().into_iter().flat_map(Node::children).any(|it| it.start() == range.end());
        let splat = if flag == first { format!(" @{table}") } else { String::new() };
        edits.push((range, splat + if is_joined { " " } else { "" }));
    }
    Ok(Plan { edits, new_name: Some(table), title: None })
}

/// `None` for an argument that must stay in the call.
fn entry(script: Script<'_>, argument: &Argument<'_, '_>, indentation: &str) -> Option<String> {
    // Tools, and this one too, look for a variable that such a parameter names in the call alone.
    let parameter =
        argument.parameter().filter(|it| !pwsh_commands::names_a_variable(&it.name) && is_plain_name(&it.name))?;
    let value = match argument.value {
        None => "$true".to_owned(),
        Some(value) if value.kind() == NodeKind::Number => {
            as_expression(value).ok().or_else(|| number(value, parameter))?
        }
        Some(value) => match as_expression(value).ok()? {
            text if text == value.text() => moved(script.tree, value.range(), indentation, &[]),
            text => text,
        },
    };
    Some(format!("{} = {value}", parameter.name))
}

/// One such as `2kb` or `007`, which a parameter takes by its type as a number or as text.
fn number(value: Node<'_>, parameter: &Parameter) -> Option<String> {
    let is_text = name::eq(parameter.type_name.trim_start_matches("System."), "string");
    is_text
        .then(|| single_quoted(value.text()))
        .or_else(|| is_number_type(&parameter.type_name).then(|| value.text().to_owned()))
}
