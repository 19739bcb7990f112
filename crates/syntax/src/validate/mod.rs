//! What the grammar allows, and PowerShell still refuses to run.

mod declarations;
mod expressions;
mod statements;

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use crate::parser::{MAX_ERRORS, excerpt};
use crate::{NodeKind, SyntaxError, TextRange, TokenKind, Tree, name};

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
    let errors = &mut Errors::default();
    // After a syntax error the tree is a guess, and so would these be.
    if !tree.errors.is_empty() {
        return;
    }
    for node in tree.nodes() {
        match node.kind() {
            NodeKind::Variable => expressions::variable(node, errors),
            NodeKind::Number => expressions::number(node, errors),
            NodeKind::Assignment => expressions::assignment(node, errors),
            NodeKind::Unary => expressions::unary(node, errors),
            NodeKind::Convert => expressions::convert(node, errors),
            NodeKind::Hashtable => expressions::hashtable(node, errors),
            NodeKind::Attribute => declarations::attribute(node, errors),
            NodeKind::ParamBlock | NodeKind::ParameterList => declarations::parameters(node, errors),
            NodeKind::Class | NodeKind::Enum => declarations::type_definition(node, errors),
            NodeKind::Script | NodeKind::Body | NodeKind::ScriptBlock => declarations::type_names(node, errors),
            NodeKind::Attributed => expressions::attributed(node, errors),
            NodeKind::Using => declarations::using(node, errors),
            NodeKind::NamedBlock => statements::named_block(node, errors),
            NodeKind::Switch => statements::switch(node, errors),
            NodeKind::Catch => statements::catch(node, errors),
            NodeKind::Finally => statements::finally(node, errors),
            NodeKind::Data => statements::data(node, errors),
            NodeKind::FileRedirection | NodeKind::MergingRedirection => statements::redirection(node, errors),
            _ => {}
        }
    }
    for comment in tree.tokens().filter(|it| it.kind() == TokenKind::LineComment) {
        statements::requires(comment, errors);
    }
    errors.0.sort_by_key(|it| it.range.start());
    tree.errors = std::mem::take(&mut errors.0);
}
