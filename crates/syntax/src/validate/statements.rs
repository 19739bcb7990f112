use super::Errors;
use crate::ast::{Command, Switch, View};
use crate::parser::excerpt;
use crate::{Node, NodeKind, Token, chars, name};

pub(super) fn named_block(node: Node<'_>, errors: &mut Errors) {
    let Some(keyword) = node.first_token() else { return };
    let mut later = node.later_siblings().take(5).filter_map(Node::first_token);
    if let Some(repeat) = later.find(|it| it.is(keyword.text())) {
        errors.add(repeat, format_args!("there can be only one `{}` block", repeat.text()));
    }
}

pub(super) fn switch(node: Node<'_>, errors: &mut Errors) {
    let mut defaults =
        Switch::cast(node).into_iter().flat_map(Switch::clauses).filter(|(condition, _)| condition.is_none());
    if let Some(keyword) = defaults.nth(1).and_then(|(_, block)| block?.parent()?.first_token()) {
        errors.add(keyword, "a `switch` can have only one `default`");
    }
}

pub(super) fn catch(node: Node<'_>, errors: &mut Errors) {
    let is_last = node.next_sibling().is_none_or(|it| it.kind() != NodeKind::Catch);
    if let Some(keyword) = node.first_token().filter(|_| !is_last && node.child(NodeKind::TypeConstraint).is_none()) {
        errors.add(keyword, "a `catch` without a type must be the last one");
    }
}

pub(super) fn finally(node: Node<'_>, errors: &mut Errors) {
    // The end of the outermost loop in which the walk stands.
    let (mut next, mut loop_end) = (node.index() + 1, 0);
    while node.subtree().contains(&next) {
        let inner = node.tree().node(next);
        next += 1;
        match inner.kind() {
            NodeKind::ScriptBlock | NodeKind::Body | NodeKind::Trap | NodeKind::Finally => next = inner.subtree().end,
            kind if kind.is_loop() || kind == NodeKind::Switch => loop_end = inner.subtree().end.max(loop_end),
            NodeKind::Break | NodeKind::Continue if inner.index() < loop_end => {}
            NodeKind::Break | NodeKind::Continue | NodeKind::Return => {
                errors.add(inner, "control cannot leave a `finally` block");
            }
            _ => {}
        }
    }
}

/// A data section holds values, conditions and a few commands.
pub(super) fn data(node: Node<'_>, errors: &mut Errors) {
    use NodeKind as K;
    let supported = || node.children().filter(|it| it.kind().is_expression());
    let is_supported = |name: &str| {
        name::eq(name, "ConvertFrom-StringData")
            || supported().any(|it| it.kind() != K::String || name::eq(it.text().trim_matches(['"', '\'']), name))
    };
    let forbidden = node.child(K::Block).into_iter().flat_map(Node::descendants).find(|it| match it.kind() {
        K::Command => !Command::cast(*it).and_then(Command::name).is_some_and(|it| is_supported(&it)),
        K::Assignment | K::Member | K::Invoke | K::Index | K::ScriptBlock | K::Function | K::Class | K::Enum => true,
        K::Switch | K::Try | K::Trap | K::Data | K::Return | K::Throw | K::Exit | K::Break | K::Continue => true,
        kind => kind.is_loop() || kind.is_redirection(),
    });
    if let Some(forbidden) = forbidden {
        errors.add(forbidden, "a data section allows only values, `if`, and the commands that it lists");
    }
}

pub(super) fn redirection(node: Node<'_>, errors: &mut Errors) {
    let stream = |it: Node<'_>| it.text().chars().next().map(|it| if it == '>' { '1' } else { it });
    let later = node.later_siblings().filter(|it| it.kind().is_redirection());
    if let Some(repeat) = later.take(7).find(|&it| stream(it) == stream(node)) {
        errors.add(repeat, "this stream is already redirected");
    }
}

pub(super) fn requires(comment: Token<'_>, errors: &mut Errors) {
    let text = comment.text();
    let Some((_, rest)) = text.split_at_checked(9).filter(|(start, _)| start.eq_ignore_ascii_case("#requires")) else {
        return;
    };
    if !rest.starts_with(char::is_whitespace) {
        return;
    }
    let known = ["Version", "PSEdition", "Modules", "RunAsAdministrator", "Assembly", "PSSnapin", "ShellId"];
    let mut words = rest.split_whitespace().take_while(|it| !it.starts_with('#')).peekable();
    if words.peek().is_some_and(|it| chars::strip_dash(it).is_none()) {
        return errors.add(comment, "expected a parameter, such as -Version, after `#requires`");
    }
    while let Some(word) = words.next() {
        let Some(written) = chars::strip_dash(word).filter(|it| it.starts_with(char::is_alphabetic)) else { continue };
        let (written, attached) = written.split_once(':').unwrap_or((written, ""));
        let Some(parameter) = known.into_iter().find(|it| name::starts_with(it, written)) else {
            return errors.add(comment, format_args!("`#requires` has no parameter -{}", excerpt(written)));
        };
        let value = if attached.is_empty() { words.peek().copied().unwrap_or_default() } else { attached };
        let is_version = |it: &str| it.split('.').count() <= 4 && it.split('.').all(|it| it.parse::<u32>().is_ok());
        if parameter == "Version" && !is_version(value.trim_end_matches(';').trim_matches(['"', '\''])) {
            return errors.add(comment, "expected a version such as 5.1 after `#requires -Version`");
        } else if parameter != "RunAsAdministrator" && value.is_empty() {
            return errors.add(comment, format_args!("expected a value after `#requires -{parameter}`"));
        }
    }
}
