use super::Errors;
use crate::ast::{Attribute, Member, Parameter, ScriptBody, StringLiteral, TypeDefinition, Using, Variable, View};
use crate::{Node, NodeKind, chars};

pub(super) fn attribute(node: Node<'_>, errors: &mut Errors) {
    let Some(attribute) = Attribute::cast(node) else { return };
    if attribute.named().nth(1).is_some() {
        errors.add_repeats("argument", attribute.named().map(|(name, _)| (name.text().into(), name.range())));
    }
    for argument in attribute.positional().chain(attribute.named().filter_map(|(_, value)| value)) {
        if !is_constant(argument) {
            errors.add(argument, "an attribute's argument must be a constant or a script block");
        }
    }
}

fn is_constant(value: Node<'_>) -> bool {
    let mut next = value.index();
    while value.subtree().contains(&next) {
        let node = value.tree().node(next);
        next += 1;
        match node.kind() {
            NodeKind::ScriptBlock => next = node.subtree().end,
            NodeKind::Variable
                if Variable::cast(node).is_some_and(|it| it.is("true") || it.is("false") || it.is("null")) => {}
            NodeKind::Member if node.first_child().is_some_and(|it| it.kind() == NodeKind::TypeExpression) => {}
            NodeKind::String | NodeKind::Number | NodeKind::Unary | NodeKind::Binary | NodeKind::Ternary => {}
            NodeKind::Paren | NodeKind::ArrayLiteral | NodeKind::SubExpression | NodeKind::Convert => {}
            NodeKind::TypeExpression | NodeKind::TypeConstraint | NodeKind::TypeName => {}
            _ => return false,
        }
    }
    true
}

pub(super) fn parameters(list: Node<'_>, errors: &mut Errors) {
    let variables = list.children().filter_map(Parameter::cast).filter_map(Parameter::variable);
    errors.add_repeats("parameter", variables.map(|it| (it.name(), it.range())));
    for parameter in list.children().filter_map(Parameter::cast) {
        if parameter.type_name().is_some_and(|it| it.text().eq_ignore_ascii_case("ordered")) {
            errors.add(parameter.node(), "`[ordered]` can only stand directly before `@{ }`");
        }
    }
    if list.kind() == NodeKind::ParamBlock {
        let owner = list.parent().filter(|it| it.kind() == NodeKind::Body).and_then(Node::parent);
        if owner.and_then(|it| it.child(NodeKind::ParameterList)).is_some_and(|it| it.first_child().is_some()) {
            errors.add(list, "parameters belong either after the name or in `param( )`, not in both");
        }
    }
}

pub(super) fn type_definition(node: Node<'_>, errors: &mut Errors) {
    let Some(definition) = TypeDefinition::cast(node) else { return };
    if let Some(stray) = node.child(NodeKind::TypeConstraint) {
        errors.add(stray, "expected an attribute, with parentheses, before a class or enum");
    }
    definition.members().for_each(|it| member(it, errors));
}

/// The types of one script, function or script block need different names.
pub(super) fn type_names(scope: Node<'_>, errors: &mut Errors) {
    let names = scope.children().filter_map(TypeDefinition::cast).filter_map(TypeDefinition::name_node);
    errors.add_repeats("type", names.map(|it| (it.text().into(), it.range())));
}

fn member(member: Member<'_>, errors: &mut Errors) {
    let mut types = member.children().filter(|it| it.kind() == NodeKind::TypeConstraint);
    match (types.next(), types.next()) {
        (_, Some(second)) => errors.add(second, "a member can have only one type"),
        (Some(first), _) if member.is_constructor() => errors.add(first, "a constructor has no return type"),
        _ => {}
    }
    if let Some(call) = member.child(NodeKind::BaseCall).filter(|_| !member.is_constructor() || member.is_static()) {
        errors.add(call, "only an instance constructor can call `base`");
    }
    let parameters = member.child(NodeKind::ParameterList).into_iter().flat_map(Node::children);
    for second in parameters.filter_map(|it| it.children().filter(|it| it.kind() == NodeKind::TypeConstraint).nth(1)) {
        errors.add(second, "a method's parameter can have only one type");
    }
    if let Some(block) = member.body().and_then(ScriptBody::param_block) {
        errors.add(block, "a method's parameters belong after its name");
    }
    if let Some((keyword, _)) = member.body().and_then(|it| it.named_blocks().next()) {
        errors.add(keyword, "a method cannot have named blocks");
    }
}

pub(super) fn using(node: Node<'_>, errors: &mut Errors) {
    let Some((keyword, target)) = Using::cast(node).and_then(|it| it.keyword().zip(it.target())) else { return };
    let is_namespace =
        |it: StringLiteral<'_>| it.content().split('.').all(|it| !it.is_empty() && it.chars().all(chars::is_name_char));
    let is_valid = match target.kind() {
        NodeKind::Hashtable => keyword.is("module"),
        NodeKind::String => !keyword.is("namespace") || StringLiteral::cast(target).is_some_and(is_namespace),
        _ => false,
    };
    if !is_valid {
        errors.add(target, format_args!("expected the constant name of a {}", keyword.text().to_ascii_lowercase()));
    }
}
