//! What happens to a value, judged by where it stands. Script blocks and tables are followed by this.

use pwsh_syntax::ast::{Access, Assignment, Binary, Command, Convert, ForEach, Hashtable, Variable, View};
use pwsh_syntax::{Node, NodeKind};

use crate::summary::Element;
use pwsh_commands::ArgumentRole;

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
        Some(known) => {
            Usage::Role(known.bind(command).iter().find(|it| it.1 == value).map_or(ArgumentRole::Other, |it| it.0))
        }
        None if pwsh_catalog::resolve_command(&name).is_some() => Usage::Role(ArgumentRole::Child),
        None => Usage::Argument(command, element),
    }
}

/// By its name, or by what was last assigned to it.
pub(super) fn is_module(value: Node<'_>) -> bool {
    let says = |node: Node<'_>, word| node.text().len() < 400 && node.text().to_ascii_lowercase().contains(word);
    let was_assigned_one = |variable: Variable<'_>| {
        let earlier = (0..value.index()).rev().take(500).filter_map(|it| Assignment::cast(value.tree().node(it)));
        let is_its =
            |it: &Assignment<'_>| it.target().and_then(Variable::cast).is_some_and(|it| it.is(&variable.name()));
        let last = earlier.filter(is_its).find_map(Assignment::value).and_then(Command::cast);
        last.and_then(Command::callee).is_some_and(|it| says(it, "-module"))
    };
    says(value, "module") || Variable::cast(value).is_some_and(was_assigned_one)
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
