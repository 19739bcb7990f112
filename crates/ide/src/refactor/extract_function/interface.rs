//! What goes into the new function as parameters, and what comes back as its output.

use pwsh_semantic::{Crossing, Flow, Home};
use pwsh_syntax::ast::{Convert, TypeName, View};
use pwsh_syntax::{Node, NodeKind, TextRange};

use super::super::arguments::is_plain_name;
use super::super::effects::sets_matches;
use super::super::values::{Origin, is_a_place, is_cast_to, is_changed, is_simple_type, operator, with_parens};
use super::super::{Attempt, Script, unused_name};
use super::{Selection, may_output};

pub(super) struct Input<'t> {
    pub(super) name: &'t str,
    pub(super) type_name: Option<&'t str>,
    pub(super) argument: String,
}

struct Output<'t> {
    name: &'t str,
    is_simple: bool,
    may_be_nothing: bool,
}

#[derive(Default)]
pub(super) struct Interface<'t> {
    pub(super) inputs: Vec<Input<'t>>,
    outputs: Vec<Output<'t>>,
    /// The variable for a table that brings the outputs back. A list would turn "no output" into `$null`.
    table: Option<String>,
}

impl<'t> Interface<'t> {
    /// `None` if the code must stay in its scope.
    pub(super) fn new(
        script: Script<'t>,
        selection: &Selection<'t>,
        flow: &Flow,
        home: &Home<'_>,
    ) -> Attempt<Option<Self>> {
        let is_seen =
            |first: Node<'_>| script.matches_may_be_read(first, TextRange::new(first.start(), selection.range.end()));
        if flow.needs_its_scope || selection.descendants().find(|it| sets_matches(*it)).is_some_and(is_seen) {
            return Ok(None);
        }
        let mut interface = Self::default();
        if flow.variables.iter().any(|it| interface.add(script, selection, it).is_none()) {
            return Ok(None);
        }
        let has_output = || {
            selection.is_value
                || selection.nodes.iter().any(|it| may_output(script, *it))
                || selection.descendants().any(|it| matches!(it.kind(), NodeKind::Return | NodeKind::Exit))
        };
        if !interface.outputs.is_empty() && has_output() {
            return Ok(None);
        }
        if interface.outputs.len() > 1 && interface.outputs.iter().any(|it| it.may_be_nothing) {
            interface.table = Some(unused_name("result", |it| home.has_room_for_variable(it))?);
        }
        Ok(Some(interface))
    }

    /// `None` if it can be neither passed nor left to be read from the caller's scope.
    fn add(&mut self, script: Script<'t>, selection: &Selection<'t>, variable: &Crossing) -> Option<()> {
        let name = &script.tree.text()[variable.name];
        let node = |it: &pwsh_semantic::Mention| script.tree.node_at(it.range.start());
        let (inside, outside): (Vec<_>, Vec<_>) =
            variable.mentions.iter().map(node).partition(|it| selection.range.contains_range(it.range()));
        let has_scope = |it: &Node<'_>, scopes: &[&str]| {
            pwsh_syntax::ast::Variable::cast(*it).is_some_and(|it| scopes.iter().any(|scope| it.has_qualifier(scope)))
        };
        let is_far = |it: &Node<'_>| has_scope(it, &["script", "global", "using"]);
        let is_by_reference = |it: &Node<'_>| with_parens(*it).parent().is_some_and(|it| is_cast_to(it, "ref"));
        let is_odd =
            |it: &Node<'_>| it.kind() != NodeKind::Variable || has_scope(it, &["local", "private", "variable"]);
        let is_private =
            |it: &Node<'_>| has_scope(it, &["private"]) || it.kind() != NodeKind::Variable && is_set_with_options(*it);
        if inside.iter().any(|it| is_odd(it) || is_by_reference(it)) || outside.iter().any(is_private) {
            return None;
        } else if inside.iter().all(is_far) {
            return Some(());
        }
        let can_be_passed = is_plain_name(name)
            && pwsh_catalog::variable(name).is_none()
            && !variable.is_written_by_callees
            && !inside.iter().any(|it| has_scope(it, &["script", "global"]))
            && !outside.iter().any(is_by_reference);
        // A parameter gets a copy of a struct, such as a point or a size.
        let is_copied = inside.iter().any(|it| is_changed(*it)) && !holds_a_table(script, inside[0]);
        let may_be_nothing = || outside.iter().any(|it| is_a_place(*it) && script.may_be_nothing(*it));
        let minds_nothing = variable.is_read_by_callees || inside.iter().any(|it| tells_nothing_from_null(*it));
        let is_only_piped = || !variable.is_read_by_callees && inside.iter().all(|it| is_piped(*it));
        let argument = match minds_nothing && may_be_nothing() {
            _ if is_copied || !can_be_passed => None,
            true => is_only_piped().then(|| format!("@(${name})")),
            false => Some(format!("${name}")),
        };
        if !variable.is_written {
            // Without a parameter, the function reads the caller's variable.
            let argument = argument.filter(|_| variable.is_assigned_before);
            self.inputs.extend(argument.map(|argument| Input { name, type_name: None, argument }));
            return Some(());
        }

        let constraints: Vec<_> = outside.iter().filter_map(|it| constraint(*it)).collect();
        let type_name = match constraints[..] {
            [] => None,
            [only] if variable.is_assigned_before => Some(simple_constraint(only)?),
            _ => return None,
        };
        let is_reassigned = outside.iter().any(|it| is_a_place(*it)) || variable.is_shared;
        let constrains = inside.iter().any(|it| constraint(*it).is_some());
        let is_constrained_late = constraint(inside.iter().copied().find(|it| is_a_place(*it))?).is_none();
        if !can_be_passed || variable.is_read_by_callees || constrains && (is_reassigned || is_constrained_late) {
            return None;
        }
        let is_kept =
            variable.is_output && inside.iter().any(|it| is_a_place(*it) && !is_always_assigned(selection, *it));
        let is_unsure = variable.is_output && !variable.is_assigned_after;
        // A variable without a value is not the same as one that holds `$null`.
        let may_have_none = || variable.is_shared || outside.iter().any(is_odd) || Flow::may_be_strict(script.db);
        let may_hold_a_value =
            variable.is_assigned_before || outside.iter().any(|it| is_a_place(*it)) || is_in_a_loop(selection);
        if (is_unsure || variable.is_input && !variable.is_assigned_before) && may_have_none() {
            return None;
        } else if type_name.is_some() || (variable.is_input || is_kept) && may_hold_a_value {
            let is_changed_by_passing = is_kept && may_be_nothing() || !variable.is_assigned_before && may_have_none();
            self.inputs.push(Input { name, type_name, argument: argument.filter(|_| !is_changed_by_passing)? });
        }
        if variable.is_output {
            let write = inside
                .iter()
                .copied()
                .rfind(|it| is_a_place(*it) && it.parent().is_none_or(|it| it.kind() != NodeKind::Unary));
            let sample = write.unwrap_or(inside[0]);
            if may_be_cut_short(selection, variable, &outside) {
                return None;
            }
            self.outputs.push(Output {
                name,
                is_simple: script.is_simple(sample),
                may_be_nothing: script.may_be_nothing(sample),
            });
        }
        Some(())
    }

    /// The function's last statement. The comma keeps a list from being unrolled.
    pub(super) fn result(&self) -> Option<String> {
        let entries: Vec<_> = self.outputs.iter().map(|it| format!("{0} = ${0}", it.name)).collect();
        match &self.outputs[..] {
            [] => None,
            _ if self.table.is_some() => Some(format!("return @{{ {} }}", entries.join("; "))),
            [only] if !only.is_simple => Some(format!("return , ${}", only.name)),
            _ => Some(format!("return {}", self.variables())),
        }
    }

    pub(super) fn call(&self, command: &str, separator: &str) -> String {
        match &self.table {
            _ if self.outputs.is_empty() => command.to_owned(),
            None => format!("{} = {command}", self.variables()),
            Some(table) => {
                let copies = self.outputs.iter().map(|it| format!("{separator}${0} = ${table}.{0}", it.name));
                format!("${table} = {command}{}", copies.collect::<String>())
            }
        }
    }

    fn variables(&self) -> String {
        self.outputs.iter().map(|it| format!("${}", it.name)).collect::<Vec<_>>().join(", ")
    }
}

/// After an error, nothing comes back, and the code that catches it would miss what was assigned before.
fn may_be_cut_short(selection: &Selection<'_>, variable: &Crossing, outside: &[Node<'_>]) -> bool {
    let first = selection.nodes[0];
    let is_one_assignment = selection.nodes.len() == 1
        && first.kind() == NodeKind::Assignment
        && first.descendants().filter(|it| is_a_place(*it)).count() == 1;
    let guard =
        first.ancestors().take_while(|it| it.kind() != NodeKind::Function).find(|it| it.kind() == NodeKind::Try);
    let is_skipped_too = |it: &Node<'_>| {
        first.parent().is_some_and(|block| block.contains(*it)) && it.start() > first.start()
            || is_a_place(*it) && it.start() < first.start()
    };
    let is_seen =
        variable.is_shared || !outside.iter().all(is_skipped_too) || variable.is_input && is_in_a_loop(selection);
    let throws = || selection.descendants().any(|it| it.kind() == NodeKind::Throw);
    !is_one_assignment && (guard.is_some() && is_seen || variable.is_shared && throws())
}

fn is_in_a_loop(selection: &Selection<'_>) -> bool {
    let repeats =
        |it: NodeKind| it.is_loop() || matches!(it, NodeKind::Switch | NodeKind::ScriptBlock | NodeKind::NamedBlock);
    selection.nodes[0].ancestors().any(|it| repeats(it.kind()))
}

fn is_always_assigned<'t>(selection: &Selection<'t>, target: Node<'t>) -> bool {
    selection
        .around(target)
        .all(|it| matches!(it.kind(), NodeKind::Assignment | NodeKind::ArrayLiteral | NodeKind::Convert))
}

/// The parameter or the cast that gives a variable a type or an attribute.
fn constraint(variable: Node<'_>) -> Option<Node<'_>> {
    let parent = variable.parent().filter(|_| is_a_place(variable))?;
    let is_idle =
        |it: Node<'_>| pwsh_syntax::ast::Attribute::cast(it).is_some_and(|it| it.is("Parameter") || it.is("Alias"));
    let has_any = parent.children().take_while(|it| *it != variable).any(|it| !is_idle(it));
    (Convert::cast(parent).is_some() || parent.kind() == NodeKind::Parameter && has_any).then_some(parent)
}

/// Its text, if it is one type to which a value can be converted again without a change.
fn simple_constraint(holder: Node<'_>) -> Option<&str> {
    let checks =
        |it: Node<'_>| pwsh_syntax::ast::Attribute::cast(it).is_some_and(|it| !it.is("Parameter") && !it.is("Alias"));
    let is_alone = !holder.children().any(checks) && holder.parent().and_then(Convert::cast).is_none();
    holder
        .child(NodeKind::TypeConstraint)
        .filter(|it| is_alone && TypeName::of(*it).is_some_and(is_simple_type))
        .map(Node::text)
}

fn is_set_with_options(name: Node<'_>) -> bool {
    name.parent().is_some_and(|it| it.children().any(|it| pwsh_syntax::name::starts_with(it.text(), "-op")))
}

fn holds_a_table(script: Script<'_>, variable: Node<'_>) -> bool {
    let is_table = |origin: &Origin<'_>| match *origin {
        Origin::Value(value) => {
            matches!(Convert::strip(value).kind(), NodeKind::Hashtable | NodeKind::Array | NodeKind::ArrayLiteral)
                && (value.kind() != NodeKind::Convert
                    || is_cast_to(value, "pscustomobject")
                    || is_cast_to(value, "ordered"))
        }
        Origin::Typed(name) => name.is_array() || name.is("hashtable"),
        _ => false,
    };
    script.origins(variable).is_some_and(|it| it.iter().all(is_table))
}

fn is_piped(read: Node<'_>) -> bool {
    read.parent().is_some_and(|it| it.kind() == NodeKind::Pipeline)
}

/// A parameter turns what a command without output has left into `$null`, which a pipeline, for one, takes as an object.
fn tells_nothing_from_null(read: Node<'_>) -> bool {
    use NodeKind::*;
    let read = with_parens(read);
    let Some(parent) = read.parent() else { return true };
    match parent.kind() {
        Binary => operator(parent).is_some_and(|it| match &*it {
            "+" => parent.first_child() != Some(read),
            word => {
                word.ends_with("match")
                    || word.ends_with("like")
                    || ["replace", "split", "is", "isnot", "as", "??"].contains(&word)
            }
        }),
        Assignment => parent.first_child() != Some(read),
        Member | Invoke | Index | ExpandableString | Command | CommandParameter | Arguments | If | While | ForEach
        | Unary => false,
        _ => true,
    }
}
