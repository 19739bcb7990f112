use super::{Variable, View, nth, present, view};
use crate::{Node, NodeKind, Token, TokenKind};

view!(Assignment: Assignment);

impl<'t> Assignment<'t> {
    pub fn target(self) -> Option<Node<'t>> {
        nth(self.0, 0)
    }

    pub fn operator(self) -> Option<Token<'t>> {
        self.own_token(TokenKind::Assign)
    }

    /// Whether it also reads its target, as `+=` does.
    pub fn is_compound(self) -> bool {
        self.operator().is_some_and(|it| it.text() != "=")
    }

    pub fn value(self) -> Option<Node<'t>> {
        nth(self.0, 1)
    }
}

view!(If: If);

impl<'t> If<'t> {
    /// Each condition and its block. That of `else` has no condition.
    pub fn clauses(self) -> impl Iterator<Item = (Option<Node<'t>>, Node<'t>)> + Clone {
        let mut children = self.children();
        std::iter::from_fn(move || {
            let first = children.next()?;
            Some(children.next().map_or((None, first), |block| (Some(first), block)))
        })
    }
}

view!(ForEach: ForEach);

impl<'t> ForEach<'t> {
    fn part(self, index: usize) -> Option<Node<'t>> {
        nth(self.0, self.children().count().saturating_sub(3) + index)
    }

    pub fn variable(self) -> Option<Variable<'t>> {
        Variable::cast(self.part(0)?)
    }

    pub fn items(self) -> Option<Node<'t>> {
        self.part(1)
    }

    pub fn block(self) -> Option<Node<'t>> {
        self.part(2)
    }
}

view!(Switch: Switch);

impl<'t> Switch<'t> {
    /// The value, or the file.
    pub fn subject(self) -> Option<Node<'t>> {
        nth(self.0, 0)
    }

    /// Each condition and its block. That of `default` has no condition.
    pub fn clauses(self) -> impl Iterator<Item = (Option<Node<'t>>, Option<Node<'t>>)> + Clone {
        let clauses = self.children().filter(|it| it.kind() == NodeKind::SwitchClause);
        clauses.map(|it| (it.first_child().filter(|it| it.kind().is_expression()), it.child(NodeKind::Block)))
    }
}

view!(Using: Using);

impl<'t> Using<'t> {
    /// `namespace`, `module` or `assembly`.
    pub fn keyword(self) -> Option<Token<'t>> {
        self.own_tokens().nth(1)
    }

    pub fn target(self) -> Option<Node<'t>> {
        present(self.first_child())
    }
}
