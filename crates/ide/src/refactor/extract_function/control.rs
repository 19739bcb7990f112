//! What means something else in another function, however that is called.

use pwsh_commands::{Trait, has_trait};
use pwsh_semantic::Runs;
use pwsh_syntax::ast::{Command, CommandParameter, Unary, View};
use pwsh_syntax::{Node, NodeKind, TokenKind, name};

use super::super::arguments::is_splat;
use super::super::effects::{STATUS, reads_status};
use super::super::text::{is_in_a_string, statement_of};
use super::super::values::{is_a_place, is_cast_to, is_variable};
use super::super::{Attempt, Script, Stop, refuse, refuse_if};
use super::Selection;

pub(super) fn check(selection: &Selection<'_>) -> Attempt<()> {
    use NodeKind::*;
    let (first, last) = (selection.nodes[0], selection.nodes[selection.nodes.len() - 1]);
    if selection.nodes.iter().any(|it| matches!(it.kind(), ParamBlock | NamedBlock | Using | Class | Enum | Function))
        && selection.nodes.len() == 1
    {
        return Err(Stop::NotHere);
    }
    let is_declaration = |it: Node<'_>| matches!(it.kind(), ParamBlock | ParameterList | Attribute | Using);
    let declares = |it: &Node<'_>| matches!(it.kind(), ParamBlock | NamedBlock | Using | Class | Enum);
    refuse_if(
        first.ancestors().any(is_declaration) || selection.nodes.iter().any(declares),
        "A declaration must stay where it is.",
    )?;
    refuse_if(
        first.ancestors().any(|it| matches!(it.kind(), Class | Enum)),
        "A method can rely on no function, and has no output.",
    )?;
    let mut holders =
        first.ancestors().take_while(|it| it.kind() != Function).filter(|it| it.kind().holds_statements());
    refuse_if(
        holders.any(|it| it.child(Trap).is_some()),
        "After an error, the trap would go on at another statement.",
    )?;
    let is_chained = |it: Node<'_>| it.kind() == PipelineChain || it.own_token(TokenKind::Background).is_some();
    let mut around = first.ancestors().take_while(|it| !matches!(it.kind(), Body | ScriptBlock));
    refuse_if(
        around.any(|it| matches!(it.kind(), PipelineChain | Pipeline) && is_chained(it)),
        "The code is part of a chain or a background job.",
    )?;
    let text = &first.tree().text()[selection.range];
    refuse_if(
        is_in_a_string(first) && (text.contains("\"\"") || text.contains("`\"") || text.contains(['\r', '\n'])),
        "Its text means something else outside the string.",
    )?;
    let next = last.self_and_ancestors().map(statement_of).find_map(Node::next_sibling);
    let is_condition = |it: &Node<'_>| it.kind() != Block && it.parent().is_some_and(|it| it.kind().is_loop());
    let mut conditions =
        first.ancestors().flat_map(|it| it.kind().is_loop().then(|| it.children())).flatten().filter(is_condition);
    refuse_if(
        reads_status(statement_of(first)) || next.is_some_and(reads_status) || conditions.any(reads_status),
        STATUS,
    )?;

    for node in selection.descendants() {
        let is_own = || !selection.around(node).any(|it| matches!(it.kind(), ScriptBlock | Body));
        match node.kind() {
            Return if is_own() && !ends_its_body(selection) => {
                return refuse("return would leave only the new function.");
            }
            Break | Continue if !has_its_loop(selection, node) => {
                return refuse(format!(
                    "The loop of {} is not selected.",
                    node.first_token().map_or("", |it| it.text())
                ));
            }
            Throw if node.first_child().is_none() && !selection.around(node).any(|it| it.kind() == Catch) => {
                return refuse("throw would no longer pass on the error that was caught.");
            }
            Variable
                if is_variable(node, &["PSCmdlet"])
                    || is_own() && is_variable(node, &["args", "input", "PSBoundParameters", "MyInvocation"]) =>
            {
                return refuse(format!("${} would be that of the new function.", &node.text()[1..]));
            }
            Variable if is_variable(node, &["_", "PSItem", "this"]) && is_a_place(node) => {
                return refuse(format!("{} is assigned.", node.text()));
            }
            // The block that is sent away is searched for these before it runs.
            Variable
                if name::starts_with(&node.text()[1..], "using:") || name::starts_with(node.text(), "${using:") =>
            {
                refuse_if(is_own(), "$using: must stay in the script block that is sent.")?;
            }
            _ => {}
        }
    }
    Ok(())
}

/// Whether nothing of its function or script block runs after it.
pub(super) fn ends_its_body(selection: &Selection<'_>) -> bool {
    let last = selection.nodes[selection.nodes.len() - 1];
    let is_body = |it: Node<'_>| matches!(it.kind(), NodeKind::Body | NodeKind::ScriptBlock | NodeKind::Script);
    let is_in_body =
        last.parent().is_some_and(|it| is_body(it) || it.parent().is_some_and(|it| it.kind() == NodeKind::NamedBlock));
    !selection.is_value && is_in_body && last.next_sibling().is_none()
}

fn has_its_loop<'t>(selection: &Selection<'t>, jump: Node<'t>) -> bool {
    let is_target = |it: Node<'_>| match jump.first_child() {
        Some(label) => it.own_token(TokenKind::Label).is_some_and(|it| name::eq(&it.text()[1..], label.text())),
        None => true,
    };
    let is_inside = |it: &Node<'_>| {
        it.children().any(|it| matches!(it.kind(), NodeKind::Block | NodeKind::SwitchClause) && it.contains(jump))
    };
    selection
        .around(jump)
        .filter(|it| it.kind().is_loop() || it.kind() == NodeKind::Switch)
        .filter(is_inside)
        .any(is_target)
}

/// Whether a statement may write to the output.
pub(in super::super) fn may_output(script: Script<'_>, statement: Node<'_>) -> bool {
    use NodeKind::*;
    let mut pending = vec![statement];
    while let Some(node) = pending.pop() {
        let is_silent = match node.kind() {
            Assignment | Function | Class | Enum | Throw | Exit | Break | Continue | ParamBlock | Using => true,
            Return => node.first_child().is_none(),
            Unary => self::Unary::cast(node).is_some_and(self::Unary::assigns),
            Command => is_silent(script, node),
            Pipeline => node.children().last().is_some_and(|it| is_silent(script, it)),
            If | While | DoWhile | DoUntil | For | ForEach | Switch | SwitchClause | Try | Catch | Finally
            | NamedBlock => {
                pending
                    .extend(node.children().filter(|it| matches!(it.kind(), Block | SwitchClause | Catch | Finally)));
                true
            }
            Block => {
                pending.extend(node.children());
                true
            }
            _ => is_cast_to(node, "void"),
        };
        if !is_silent {
            return true;
        }
    }
    false
}

fn is_silent(script: Script<'_>, node: Node<'_>) -> bool {
    let Some(command) = Command::cast(node) else { return false };
    let passes =
        |it: Node<'_>| is_splat(it) || CommandParameter::cast(it).is_some_and(|it| name::starts_with(it.name(), "pas"));
    matches!(Runs::of(script.db, script.file, command), Runs::BuiltIn(it) if has_trait(it.name(), Trait::OutputsNothing))
        && !command.elements().any(passes)
        && command.child(NodeKind::MergingRedirection).is_none()
}
