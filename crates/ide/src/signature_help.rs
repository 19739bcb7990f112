//! The parameters of the command or method that is being called.

use std::ops::Range;

use pwsh_db::{Db, File};
use pwsh_syntax::ast::{Access, Command, View};
use pwsh_syntax::{Node, NodeKind, TextSize, TokenKind};

use crate::callable::Callable;
use crate::members::{MemberKind, overloads};

#[derive(Debug)]
pub struct Signature {
    pub label: String,
    pub help: Option<String>,
    /// The bytes of each in the label, and its help.
    pub parameters: Vec<(Range<usize>, Option<String>)>,
    pub active_parameter: Option<usize>,
}

/// One for each parameter set or overload, and the index of the one that fits best.
pub fn signature_help(db: &dyn Db, file: File, offset: TextSize) -> Option<(Vec<Signature>, usize)> {
    let tree = pwsh_db::parse(db, file);
    // Blanks after a command are not part of its node, but the next argument goes there.
    let mut before = std::iter::successors(tree.token_before(offset), |it| it.previous());
    let token = before.find(|it| !matches!(it.kind(), TokenKind::Whitespace | TokenKind::LineContinuation))?;
    let token = if token.kind() == TokenKind::Newline {
        token.previous_solid().filter(|it| it.parent().kind() == NodeKind::Arguments)?
    } else {
        token
    };
    let is_closed = |node: Node<'_>| {
        node.end() <= offset
            && node.own_tokens().last().is_some_and(|it| matches!(it.kind(), TokenKind::RParen | TokenKind::RBrace))
    };
    for node in token.parent().self_and_ancestors().filter(|it| !is_closed(*it) && !token.kind().is_comment()) {
        match node.kind() {
            NodeKind::Command => return of_command(db, file, Command::cast(node)?, offset),
            NodeKind::Arguments => return of_method(db, file, node, offset),
            NodeKind::Array => {}
            kind if kind.holds_statements() || kind.is_redirection() => break,
            _ => {}
        }
    }
    None
}

fn of_command(db: &dyn Db, file: File, command: Command<'_>, offset: TextSize) -> Option<(Vec<Signature>, usize)> {
    command.callee().filter(|it| it.end() < offset)?;
    let callable = Callable::of(db, file, command)?.with_help(db);
    let (active, best) = callable.parameter_at(command, offset);
    let describe = |set| {
        db.unwind_if_revision_cancelled();
        let (label, parts) = callable.signature.syntax(&callable.name, set);
        let active_parameter =
            active.and_then(|active| parts.iter().position(|&(_, parameter)| std::ptr::eq(parameter, active)));
        let parameters = parts.into_iter().map(|(range, it)| (range, callable.notes(it).help.clone())).collect();
        Signature { label, help: callable.synopsis.clone(), parameters, active_parameter }
    };
    let mut sets: Vec<_> = callable.sets().collect();
    let best = sets.iter().position(|it| *it == best).unwrap_or_else(|| {
        sets.push(best);
        sets.len() - 1
    });
    Some((sets.into_iter().map(describe).collect(), best))
}

fn of_method(db: &dyn Db, file: File, arguments: Node<'_>, offset: TextSize) -> Option<(Vec<Signature>, usize)> {
    let commas: Vec<_> = arguments.own_tokens().filter(|it| it.kind() == TokenKind::Comma).collect();
    let (active, given) = (commas.iter().filter(|it| it.start() < offset).count(), commas.len() + 1);
    let (_, mut overloads) = overloads(db, file, Access::cast(arguments.parent()?)?)?;
    overloads.retain(|it| it.kind == MemberKind::Method);
    let best = (0..overloads.len())
        .min_by_key(|it| overloads[*it].parameters.len().checked_sub(given).unwrap_or(usize::MAX))?;
    let signatures = overloads.into_iter().map(|it| Signature {
        active_parameter: (active < it.parameters.len()).then_some(active),
        parameters: it.parameters.into_iter().map(|it| (it, None)).collect(),
        label: it.header,
        help: it.comment,
    });
    Some((signatures.collect(), best))
}
