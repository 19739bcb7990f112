//! What happens to a value, judged by where it stands. Script blocks and tables are followed by this.

use pwsh_syntax::ast::{
    Access, Assignment, Binary, Command, CommandParameter, Convert, ForEach, Hashtable, Index, Variable, View,
};
use pwsh_syntax::{Node, NodeKind};

use crate::limits::{ELEMENTS_OF_A_CALL, NODES_BEHIND};
use crate::summary::Element;
use pwsh_commands::{ArgumentRole, Signature, Trait};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Usage<'t> {
    /// It is what this command runs.
    Callee(Command<'t>),
    Role(ArgumentRole),
    /// It is this element of a command of which nothing is known here.
    Argument(Command<'t>, Node<'t>),
    Assigned(Variable<'t>),
    /// It is only tested or turned into text.
    Inspected,
    /// It goes into a table, a property or the output.
    Escapes,
}

/// The outermost node that has the same value, or is a list that holds it.
pub(crate) fn carrier(mut node: Node<'_>) -> Node<'_> {
    while let Some(parent) = node.parent() {
        let is_wrapper = matches!(
            parent.kind(),
            NodeKind::Paren | NodeKind::Convert | NodeKind::ArrayLiteral | NodeKind::Array | NodeKind::SubExpression
        );
        if !is_wrapper {
            break;
        }
        node = parent;
    }
    node
}

pub(crate) fn usage(value: Node<'_>) -> Usage<'_> {
    let node = carrier(value);
    let Some(parent) = node.parent() else { return Usage::Escapes };
    let is_first = parent.first_child() == Some(node);
    match parent.kind() {
        NodeKind::Command if is_first => Command::cast(parent).map_or(Usage::Escapes, Usage::Callee),
        NodeKind::Command => argument(parent, node, node),
        NodeKind::CommandParameter => parent.parent().map_or(Usage::Escapes, |it| argument(it, parent, node)),
        NodeKind::Assignment if !is_first => {
            let target = Assignment::cast(parent).and_then(Assignment::target).map(Convert::strip);
            target.and_then(Variable::cast).map_or(Usage::Escapes, Usage::Assigned)
        }
        NodeKind::ForEach => ForEach::cast(parent).and_then(ForEach::variable).map_or(Usage::Escapes, Usage::Assigned),
        NodeKind::Parameter => parent.children().find_map(Variable::cast).map_or(Usage::Escapes, Usage::Assigned),
        NodeKind::Invoke => match Access::cast(parent).and_then(|it| pwsh_commands::method_role(it, None)) {
            Some(role) => Usage::Role(role),
            None if is_text_of(parent) => pwsh_syntax::with_stack(|| usage(parent)),
            None => Usage::Escapes,
        },
        NodeKind::Arguments => method_argument(parent, node),
        NodeKind::Binary => match Binary::cast(parent).and_then(Binary::operator) {
            Some(it) if !is_first && ["-replace", "-ireplace", "-creplace"].iter().any(|word| it.is(word)) => {
                Usage::Role(ArgumentRole::Each)
            }
            Some(it) if it.is("+") && value.kind() == NodeKind::ScriptBlock => {
                let sum = parent.self_and_ancestors().take(16).take_while(|it| it.kind() == NodeKind::Binary).last();
                sum.map(usage).filter(|it| matches!(it, Usage::Role(ArgumentRole::Code))).unwrap_or(Usage::Escapes)
            }
            Some(it) if it.is("+") || it.is("??") => Usage::Escapes,
            _ if value.kind() == NodeKind::ScriptBlock => Usage::Role(ArgumentRole::Child),
            _ => Usage::Inspected,
        },
        NodeKind::If | NodeKind::While | NodeKind::Unary => Usage::Inspected,
        NodeKind::SwitchClause => Usage::Role(ArgumentRole::Child),
        NodeKind::Attribute | NodeKind::NamedArgument => Usage::Role(ArgumentRole::Later),
        NodeKind::Entry => table_value(parent),
        NodeKind::Pipeline if is_first => {
            let next = node.next_sibling().and_then(Command::cast).and_then(pwsh_commands::command_name);
            if next.is_some_and(|it| pwsh_syntax::name::starts_with(&it, "Should")) {
                Usage::Role(ArgumentRole::Child)
            } else {
                Usage::Escapes
            }
        }
        _ => Usage::Escapes,
    }
}

fn is_text_of(call: Node<'_>) -> bool {
    Access::cast(call).and_then(Access::name).is_some_and(|it| it.eq_ignore_ascii_case("ToString"))
}

fn argument<'t>(command: Node<'t>, element: Node<'t>, value: Node<'t>) -> Usage<'t> {
    let Some(command) = Command::cast(command) else { return Usage::Escapes };
    let Some(name) = pwsh_commands::command_name(command) else {
        // `& $module { }` runs the block inside the module.
        let is_first = command.elements().next() == Some(element);
        return if is_first && command.callee().is_some_and(is_module) {
            Usage::Role(ArgumentRole::InModule)
        } else {
            Usage::Argument(command, element)
        };
    };
    match pwsh_commands::known(&name) {
        Some(known) => Usage::Role(
            known
                .bind(command)
                .iter()
                .find(|(_, argument)| *argument == value)
                .map_or(ArgumentRole::Other, |(role, _)| *role),
        ),
        None if pwsh_catalog::resolve_command(&name).is_some() => Usage::Role(ArgumentRole::Child),
        None => Usage::Argument(command, element),
    }
}

pub(crate) fn is_made_a_module(value: Node<'_>) -> bool {
    let last = if value.kind() == NodeKind::Pipeline { value.first_child().unwrap_or(value) } else { value };
    let member = Access::cast(last).and_then(Access::name);
    let command = Command::cast(last).and_then(pwsh_commands::command_name);
    member.is_some_and(|it| it.eq_ignore_ascii_case("Module"))
        || command.is_some_and(|it| pwsh_commands::has_trait(&it, Trait::OutputsModule))
}

/// Whether a value is a module by how it is made, or by how its variable was last assigned or declared.
pub(super) fn is_module(value: Node<'_>) -> bool {
    let Some(variable) = Variable::cast(value) else { return is_made_a_module(value.without_parens()) };
    let earlier = (0..value.index()).rev().take(NODES_BEHIND).filter_map(|it| Variable::cast(value.tree().node(it)));
    let mut holders = earlier.filter(|it| it.is(&variable.name())).filter_map(|it| Some((it.node(), it.parent()?)));
    let evidence = holders.find_map(|(holder, parent)| match parent.kind() {
        NodeKind::Parameter | NodeKind::Convert => {
            let declared = parent.child(NodeKind::TypeConstraint).and_then(pwsh_syntax::ast::TypeName::of);
            Some(declared.is_some_and(|it| it.short_name().eq_ignore_ascii_case("PSModuleInfo")))
        }
        NodeKind::Assignment if parent.first_child() == Some(holder) => {
            Some(is_made_a_module(Assignment::cast(parent)?.value()?.without_parens()))
        }
        _ => None,
    });
    evidence == Some(true)
}

/// Like `usage`, but an argument among very many is not matched to a parameter.
pub(crate) fn bounded_usage(node: Node<'_>) -> Usage<'_> {
    let command = carrier(node).parent().filter(|it| it.kind() == NodeKind::Command);
    if command.is_some_and(|it| it.children().nth(ELEMENTS_OF_A_CALL).is_some()) { Usage::Escapes } else { usage(node) }
}

/// `Name` of `$table.Name`, `$table['Name']` and `$table.ContainsKey('Name')`.
pub(crate) fn key_of(table: Node<'_>) -> Option<Node<'_>> {
    let parent = table.parent().filter(|it| it.first_child() == Some(table))?;
    match Access::cast(parent) {
        Some(call) if call.is_call() => call.arguments().next(),
        Some(member) => member.name_node(),
        None => Index::cast(parent)?.key(),
    }
}

/// The command for which a word is the name of its input's member, as in `Sort-Object Name`.
pub(crate) fn selector_of(word: Node<'_>) -> Option<Command<'_>> {
    let is_expression = |it: &Node<'_>| it.kind() == NodeKind::Entry && pwsh_syntax::name::starts_with(it.text(), "e");
    let holder = carrier(word.parent().filter(is_expression).and_then(Node::parent).unwrap_or(word));
    let command = holder.ancestors().take(2).find_map(Command::cast).filter(|it| it.callee() != Some(holder))?;
    let selector = pwsh_catalog::resolve_command(&pwsh_commands::command_name(command)?)
        .filter(|it| pwsh_commands::has_trait(it.name(), Trait::SelectsMembers))?;
    let flag =
        holder.parent().and_then(CommandParameter::cast).or_else(|| CommandParameter::cast(holder.previous_sibling()?));
    let flag = flag.and_then(|it| Signature::built_in(selector).parameter(it.name()));
    let is_name = flag.map_or(command.elements().next() == Some(holder), |it| {
        it.name.ends_with("Property")
            || ["MemberName", "GroupBy"].contains(&&*it.name)
            || it.is_switch && selector.name() != "Where-Object"
    });
    is_name.then_some(command)
}

fn method_argument<'t>(arguments: Node<'t>, value: Node<'t>) -> Usage<'t> {
    let Some(call) = arguments.parent().and_then(Access::cast) else { return Usage::Escapes };
    let position = arguments.children().take(8).position(|it| it == value);
    match position.and_then(|it| pwsh_commands::method_role(call, Some(it))) {
        // The list's own method wins, and takes the block as a delegate.
        Some(ArgumentRole::Each) if call.target().is_some_and(is_new_list) => Usage::Role(ArgumentRole::Child),
        Some(ArgumentRole::Code) if call.name().is_some_and(|it| it.eq_ignore_ascii_case("InvokeScript")) => {
            let has_no_scope = call.arguments().next().and_then(Variable::cast).is_some_and(|it| it.is("false"));
            Usage::Role(if has_no_scope { ArgumentRole::Once } else { ArgumentRole::Child })
        }
        Some(ArgumentRole::Code) if call.is_static() => Usage::Role(ArgumentRole::Later),
        Some(role) => Usage::Role(role),
        None if call.is_static() && !call.name().is_some_and(|it| it.eq_ignore_ascii_case("new")) => {
            Usage::Role(ArgumentRole::Child)
        }
        None => Usage::Role(ArgumentRole::Later),
    }
}

fn is_new_list(receiver: Node<'_>) -> bool {
    let class = Access::cast(receiver).filter(|it| it.is_static()).and_then(Access::target);
    class.and_then(pwsh_syntax::ast::TypeName::of).is_some_and(|it| it.short_name().eq_ignore_ascii_case("List"))
}

/// A calculated property runs at once. Any other table keeps its values for later.
fn table_value(entry: Node<'_>) -> Usage<'_> {
    let is_resource = |table: Hashtable<'_>| !table.text().starts_with('@');
    match entry.parent().and_then(Hashtable::cast) {
        Some(table) if is_resource(table) => Usage::Role(ArgumentRole::Remote),
        Some(table) => match pwsh_syntax::with_stack(|| usage(table.node())) {
            Usage::Role(ArgumentRole::Child) => Usage::Role(ArgumentRole::Child),
            _ => Usage::Escapes,
        },
        None => Usage::Escapes,
    }
}

/// The shapes of a command's elements, and the index of one of them.
pub(crate) fn shapes(command: Command<'_>, element: Node<'_>) -> (Box<[Element]>, usize) {
    let index = command.elements().position(|it| it == element);
    (command.elements().map(Element::of).collect(), index.unwrap_or(usize::MAX))
}
