use super::Errors;
use crate::ast::{Assignment, Convert, Hashtable, StringLiteral, Unary, Variable, View};
use crate::parser::excerpt;
use crate::{Node, NodeKind, chars};

pub(super) fn splat(node: Node<'_>, errors: &mut Errors) {
    let parent = node.parent().map(Node::kind);
    if !matches!(parent, Some(NodeKind::Command | NodeKind::CommandParameter)) {
        let name = excerpt(&node.text()[1..]);
        errors.add(node, format_args!("`@{name}` can only be a command's argument; here, write `${name}`"));
    }
}

pub(super) fn number(node: Node<'_>, errors: &mut Errors) {
    let text = node.text();
    if text.len() < 19 && text.bytes().all(|it| it.is_ascii_digit()) {
        return;
    }
    if fits(&text.to_ascii_lowercase()) == Some(false) {
        errors.add(node, format_args!("`{}` is too large for its type", excerpt(text)));
    }
}

fn fits(number: &str) -> Option<bool> {
    let is_negative = chars::strip_dash(number).is_some();
    let number = number.trim_start_matches(|it| it == '+' || chars::is_dash(it));
    let power = ["kb", "mb", "gb", "tb", "pb"].iter().position(|it| number.ends_with(it));
    let number = &number[..number.len() - power.map_or(0, |_| 2)];
    let multiplier = 1024f64.powi(power.map_or(0, |it| it as i32 + 1));
    let radix =
        [("0x", 16), ("0b", 2)].into_iter().find_map(|(prefix, radix)| Some((number.strip_prefix(prefix)?, radix)));
    let digits = radix.map_or(number, |(digits, _)| digits);
    let is_suffix = |it| "ulsyn".contains(it) || it == 'd' && !matches!(radix, Some((_, 16)));
    let (digits, suffix) = digits.split_at(digits.trim_end_matches(is_suffix).len());
    let bits = match suffix.trim_start_matches('u') {
        "y" => 8,
        "s" => 16,
        "d" => 97,
        "n" => return Some(true),
        "" if suffix.is_empty() && radix.is_none() => return Some(digits.parse::<f64>().ok()?.is_finite()),
        _ => 64,
    };
    let is_unsigned = suffix.starts_with('u');
    let value = match (radix, digits.parse::<u128>()) {
        (Some((_, radix)), _) => {
            u128::from_str_radix(digits, radix).unwrap_or(u128::MAX).saturating_mul(multiplier as u128)
        }
        (None, Ok(whole)) => whole.saturating_mul(multiplier as u128),
        (None, Err(_)) => (digits.parse::<f64>().ok()? * multiplier).round_ties_even() as u128,
    };
    Some(match (is_unsigned, is_negative) {
        _ if suffix.is_empty() && radix.is_some() => true,
        (true, true) => value == 0,
        // In these bases, the top bit is the sign.
        _ if is_unsigned || radix.is_some() => value < 1 << bits,
        _ => value < (1 << (bits - 1)) + u128::from(is_negative),
    })
}

pub(super) fn assignment(node: Node<'_>, errors: &mut Errors) {
    let Some(target) = node.first_child() else { return };
    if let Some(variable) = Variable::cast(target) {
        if variable.has_qualifier("using") {
            errors.add(target, "a `$using:` variable cannot be assigned to");
        }
        return;
    }
    let is_compound = Assignment::cast(node).is_some_and(|it| it.is_compound());
    check_target(target, !is_compound, errors);
}

pub(super) fn unary(node: Node<'_>, errors: &mut Errors) {
    if let Some(operand) = Unary::cast(node).filter(|it| it.assigns()).and_then(Unary::operand) {
        check_target(operand, false, errors);
    }
}

fn check_target(target: Node<'_>, may_be_list: bool, errors: &mut Errors) {
    let mut pending = vec![target];
    while let Some(node) = pending.pop() {
        match node.kind() {
            NodeKind::Member | NodeKind::Index
                if node.own_tokens().next().is_some_and(|it| it.text().starts_with('?')) =>
            {
                errors.add(node, "nothing can be assigned through `?.` or `?[`");
            }
            NodeKind::Variable | NodeKind::Member | NodeKind::Index | NodeKind::Invoke => {}
            NodeKind::Paren => pending.extend(node.first_child()),
            NodeKind::ArrayLiteral if may_be_list => pending.extend(node.children()),
            NodeKind::Convert | NodeKind::Attributed => {
                let cast = Convert::cast(node);
                if cast.and_then(Convert::type_name).is_some_and(|it| it.is("void")) {
                    errors.add(node, "nothing can be assigned to `[void]`");
                }
                pending.extend(cast.and_then(Convert::operand));
            }
            _ => errors.add(node, "expected a variable, property or element to assign to"),
        }
    }
}

pub(super) fn attributed(node: Node<'_>, errors: &mut Errors) {
    if matches!(Convert::strip(node).kind(), NodeKind::TypeExpression | NodeKind::Number | NodeKind::String) {
        errors.add(node, "expected a variable after the attribute");
    }
}

pub(super) fn convert(node: Node<'_>, errors: &mut Errors) {
    let Some((cast, name)) = Convert::cast(node).and_then(|it| Some((it, it.type_name()?))) else { return };
    let Some(operand) = cast.operand() else { return };
    if name.text().eq_ignore_ascii_case("ordered") && operand.kind() != NodeKind::Hashtable {
        errors.add(node, "`[ordered]` can only stand directly before `@{ }`");
    } else if name.is("ref") {
        let is_ref = |it: Convert<'_>| it.type_name().is_some_and(|it| it.is("ref"));
        let outer = node.parent().and_then(Convert::cast).filter(|it| it.kind() == NodeKind::Convert);
        let is_target =
            node.parent().is_some_and(|it| it.kind() == NodeKind::Assignment && it.first_child() == Some(node));
        let inner = Convert::cast(operand).filter(|it| it.kind() == NodeKind::Convert);
        if outer.is_some() || inner.is_some_and(|it| is_target || is_ref(it)) {
            errors.add(node, "`[ref]` cannot be combined with other types this way");
        }
    }
}

pub(super) fn hashtable(node: Node<'_>, errors: &mut Errors) {
    if node.children().nth(1).is_none() {
        return;
    }
    let keys = Hashtable::cast(node).into_iter().flat_map(Hashtable::entries).map(|(key, _)| key);
    errors.add_repeats("key", keys.filter_map(|it| Some((StringLiteral::cast(it)?.value()?, it.range()))));
}
