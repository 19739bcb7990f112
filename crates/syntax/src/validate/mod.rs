//! What the grammar allows, and PowerShell still refuses to run.

mod declarations;
mod expressions;
mod statements;

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use crate::parser::{MAX_ERRORS, excerpt};
use crate::{Node, NodeKind, SyntaxError, TextRange, Token, TokenKind, Tree, name};

#[derive(Default)]
struct Errors(Vec<SyntaxError>);

impl Errors {
    fn add(&mut self, place: impl Into<TextRange>, message: impl ToString) {
        if self.0.len() < MAX_ERRORS {
            self.0.push(SyntaxError { range: place.into(), message: message.to_string() });
        }
    }

    /// Reports each name that has come before.
    fn add_repeats<'t>(&mut self, what: &str, names: impl Iterator<Item = (Cow<'t, str>, TextRange)>) {
        const FEW: usize = 32;
        let (mut few, mut many) = (Vec::<Cow<'t, str>>::new(), FxHashSet::default());
        for (name, range) in names {
            if few.iter().any(|it| name::eq(it, &name))
                || few.len() == FEW && !many.insert(name::fold(&name).into_owned())
            {
                self.add(range, format_args!("the {what} `{}` is given twice", excerpt(&name)));
            } else if few.len() < FEW {
                few.push(name);
            }
        }
    }
}

pub(crate) fn validate(tree: &mut Tree) {
    // After a syntax error the tree is a guess, and so would these be.
    if tree.errors.is_empty() {
        tree.errors = errors_in(tree, tree.nodes(), tree.tokens());
    }
}

/// No check of a node or a token below the root may look beyond its top-level statement: `reparse` counts on that.
pub(crate) fn errors_in<'t>(
    tree: &'t Tree,
    nodes: impl Iterator<Item = Node<'t>>,
    tokens: impl Iterator<Item = Token<'t>>,
) -> Vec<SyntaxError> {
    let errors = &mut Errors::default();
    for node in nodes {
        if let Some(check) = check_for(node.kind()) {
            check(node, errors);
        }
    }
    let bytes = tree.text().as_bytes();
    for token in tokens.filter(|it| matches!(bytes.get(usize::from(it.start())), Some(b'#' | b'@'))) {
        match token.kind() {
            TokenKind::LineComment => statements::requires(token, errors),
            TokenKind::Variable => expressions::splat(token.parent(), errors),
            _ => {}
        }
    }
    errors.0.sort_by_key(|it| it.range.start());
    std::mem::take(&mut errors.0)
}

fn check_for(kind: NodeKind) -> Option<fn(Node<'_>, &mut Errors)> {
    Some(match kind {
        NodeKind::Number => expressions::number,
        NodeKind::Assignment => expressions::assignment,
        NodeKind::Unary => expressions::unary,
        NodeKind::Convert => expressions::convert,
        NodeKind::Hashtable => expressions::hashtable,
        NodeKind::Attribute => declarations::attribute,
        NodeKind::ParamBlock | NodeKind::ParameterList => declarations::parameters,
        NodeKind::Class | NodeKind::Enum => declarations::type_definition,
        NodeKind::Script | NodeKind::Body | NodeKind::ScriptBlock => declarations::type_names,
        NodeKind::Attributed => expressions::attributed,
        NodeKind::Using => declarations::using,
        NodeKind::NamedBlock => statements::named_block,
        NodeKind::Switch => statements::switch,
        NodeKind::Catch => statements::catch,
        NodeKind::Finally => statements::finally,
        NodeKind::Data => statements::data,
        NodeKind::FileRedirection | NodeKind::MergingRedirection => statements::redirection,
        _ => return None,
    })
}
