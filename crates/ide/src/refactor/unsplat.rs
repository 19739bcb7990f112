//! Writes the entries of a splatted hash table as named arguments, and removes the table.

use pwsh_commands::Parameter;
use pwsh_semantic::Sharing;
use pwsh_syntax::ast::{CommandParameter, Convert, Hashtable, StringLiteral, Variable, View};
use pwsh_syntax::{Node, NodeKind, TextRange, name};

use super::arguments::{Call, ORDER, is_plain_name, is_splat};
use super::inline_variable::{Definition, makes_an_object};
use super::order::{Times, Way};
use super::text::{has_comment, is_in_a_string, moved, removal};
use super::values::{is_cast_to, is_plain_number, is_variable};
use super::{Attempt, Plan, Script, Stop, refuse, refuse_if};
use crate::layout::Line;

pub(super) fn plan(script: Script<'_>, range: TextRange) -> Attempt<Plan> {
    let range = splat_of_variable(script, range).unwrap_or(range);
    let call = Call::at(script, range, is_splat)?;
    let splats: Vec<_> = call.command.elements().filter(|it| is_splat(*it)).collect();
    refuse_if(splats.len() > 1, "The call has another splat, whose keys may be the same.")?;
    let (splat, not_literal) = (splats[0], "The variable is not assigned a hash table that is written out.");
    let Definition { statement, value, reads } =
        match Definition::of(script, Variable::cast(splat).ok_or(Stop::NotHere)?) {
            Err(Stop::NotHere) => return refuse(not_literal),
            other => other?,
        };
    refuse_if(reads != [splat], "The hash table is also used or changed elsewhere.")?;
    let is_plain = statement.target().is_some_and(|it| it.kind() == NodeKind::Variable || is_cast_to(it, "hashtable"));
    let literal =
        if is_cast_to(value, "ordered") { Convert::cast(value).and_then(Convert::operand) } else { Some(value) };
    let Some(table) = literal.and_then(Hashtable::cast).filter(|_| is_plain) else { return refuse(not_literal) };
    refuse_if(is_in_a_string(splat), "The call stands inside a string.")?;

    let values: Vec<_> = table.entries().filter_map(|(_, value)| value).collect();
    let Some(way) = Way::after(statement.node(), splat) else {
        return refuse("It may be splatted without this assignment.");
    };
    script.check_move(&values, &way)?;
    let is_shared = way.times == Times::Often && values.iter().any(|it| makes_an_object(script, *it));
    refuse_if(is_shared, "The calls share one object, and would each get their own.")?;
    let gaps = values
        .iter()
        .scan(table.start(), |from, it| Some(TextRange::new(std::mem::replace(from, it.end()), it.start())));
    let mut gaps = gaps.chain([TextRange::new(values.last().map_or(table.start(), |it| it.end()), table.end())]);
    refuse_if(gaps.any(|it| has_comment(script.tree, it)), "A comment would be lost.")?;

    let signature = call.runs.signature();
    let full_name = |written: &str| {
        name::fold(signature.and_then(|it| it.parameter(written)).map_or(written, |it| &it.name)).into_owned()
    };
    let mut given: Vec<_> =
        call.command.elements().filter_map(CommandParameter::cast).map(|it| full_name(it.name())).collect();
    refuse_if(call.minds_order() && !given.is_empty(), ORDER)?;
    let flag_before = splat.previous_sibling().and_then(CommandParameter::cast).filter(|it| it.argument().is_none());
    let awaits_value =
        |flag: CommandParameter<'_>| signature.and_then(|it| it.parameter(flag.name())).is_some_and(|it| !it.is_switch);
    refuse_if(flag_before.is_some_and(awaits_value), "The arguments do not fit the command's parameters.")?;
    let mut arguments = Vec::new();
    for (key, value) in table.entries() {
        let key = StringLiteral::cast(key).and_then(StringLiteral::value).filter(|it| is_plain_name(it));
        let Some((key, value)) = key.zip(value) else { return refuse("A key of the hash table is not a plain name.") };
        let (parameter, full) = (signature.and_then(|it| it.parameter(&key)), full_name(&key));
        // Of an unknown command, one may be short for the other.
        if given.iter().any(|it| *it == full || signature.is_none() && full.starts_with(it)) {
            return refuse(format!("The call gives -{key} twice."));
        } else if parameter.is_none() && signature.is_some_and(|it| !it.has_unlisted) {
            return refuse(format!("-{key} is not a parameter of the command."));
        }
        given.extend(signature.map(|_| full));
        arguments.push(argument(script, &key, parameter, value, splat));
    }
    let before = splat.previous_sibling().filter(|_| arguments.is_empty()).map_or(splat.start(), Node::end);
    let edits = vec![removal(statement.node()), (TextRange::new(before, splat.end()), arguments.join(" "))];
    Ok(Plan { edits, ..Plan::default() })
}

/// From the cursor on a table's variable to its splat.
fn splat_of_variable(script: Script<'_>, range: TextRange) -> Option<TextRange> {
    let variable = script.nodes_at(range).next().and_then(Variable::cast)?;
    variable.parent().filter(|it| it.kind() == NodeKind::Assignment)?;
    let mentions = Sharing::new(script.db, script.file, variable)?.mentions;
    mentions.iter().map(|it| script.tree.node_at(it.range.start())).find(|it| is_splat(*it)).map(Node::range)
}

fn argument(script: Script<'_>, key: &str, parameter: Option<&Parameter>, value: Node<'_>, splat: Node<'_>) -> String {
    use NodeKind::*;
    let text = moved(script.tree, value.range(), Line::at(script.tree.text(), splat.start()).indentation, &[]);
    let is_quoted = |it: Node<'_>| matches!(it.kind(), String | ExpandableString);
    let is_word =
        |it: Node<'_>| is_quoted(it) || it.kind() == Variable || it.kind() == Number && is_plain_number(it.text());
    let is_access = |it: &Node<'_>| matches!(it.kind(), Member | Index | Invoke);
    let start = std::iter::successors(Some(value), |it| it.first_child()).find(|it| !is_access(it));
    let text = match value.kind() {
        Paren | Array | SubExpression | Hashtable | ScriptBlock => text,
        ArrayLiteral if value.children().all(is_word) && value.children().nth(1).is_some() => text,
        _ if is_word(value)
            || start.is_some_and(|it| matches!(it.kind(), Variable | Paren)) && !text.contains(['\r', '\n']) =>
        {
            text
        }
        kind if kind.is_expression() || matches!(kind, Command | Pipeline | Assignment) => format!("({text})"),
        _ => format!("$({text})"),
    };
    // No switch takes text, and with a colon any parameter takes its value.
    match parameter.map_or(!is_quoted(value), |it| it.is_switch) {
        true if parameter.is_some() && is_variable(value, &["true"]) => format!("-{key}"),
        true => format!("-{key}:{text}"),
        false => format!("-{key} {text}"),
    }
}
