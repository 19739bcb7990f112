use std::borrow::Cow;

use super::{StringLiteral, TypeName, View, nth, view};
use crate::{Node, NodeKind, Token, TokenKind};

view!(Binary: Binary);

impl<'t> Binary<'t> {
    pub fn left(self) -> Option<Node<'t>> {
        nth(self.0, 0)
    }

    pub fn operator(self) -> Option<Token<'t>> {
        self.own_token(TokenKind::Operator)
    }

    pub fn right(self) -> Option<Node<'t>> {
        nth(self.0, 1)
    }
}

view!(Unary: Unary);

impl<'t> Unary<'t> {
    pub fn operator(self) -> Option<Token<'t>> {
        self.own_token(TokenKind::Operator)
    }

    pub fn operand(self) -> Option<Node<'t>> {
        nth(self.0, 0)
    }

    /// Whether it is `++` or `--`.
    pub fn assigns(self) -> bool {
        self.operator().is_some_and(|it| it.is("++") || it.is("--"))
    }
}

view! {
    /// A cast, or an attribute before a value.
    Convert: Convert | Attributed
}

impl<'t> Convert<'t> {
    /// `None` for an attribute.
    pub fn type_name(self) -> Option<TypeName<'t>> {
        self.first_child().filter(|it| it.kind() == NodeKind::TypeConstraint).and_then(TypeName::of)
    }

    pub fn operand(self) -> Option<Node<'t>> {
        nth(self.0, 1)
    }

    /// What stands after any casts and attributes.
    pub fn strip(mut node: Node<'t>) -> Node<'t> {
        while let Some(inner) = Self::cast(node).and_then(Self::operand) {
            node = inner;
        }
        node
    }
}

view! {
    /// The use of a property or a method.
    Access: Member | Invoke
}

impl<'t> Access<'t> {
    pub fn target(self) -> Option<Node<'t>> {
        nth(self.0, 0)
    }

    pub fn is_static(self) -> bool {
        self.own_token(TokenKind::Access).is_some_and(|it| it.text() == "::")
    }

    pub fn name_node(self) -> Option<Node<'t>> {
        nth(self.0, 1)
    }

    /// Unless it is computed.
    pub fn name(self) -> Option<Cow<'t, str>> {
        StringLiteral::cast(self.name_node()?)?.value()
    }

    pub fn is_call(self) -> bool {
        self.kind() == NodeKind::Invoke
    }

    pub fn arguments(self) -> impl Iterator<Item = Node<'t>> + Clone {
        self.child(NodeKind::Arguments).into_iter().flat_map(Node::children)
    }
}

view!(Index: Index);

impl<'t> Index<'t> {
    pub fn target(self) -> Option<Node<'t>> {
        nth(self.0, 0)
    }

    /// What stands in the brackets.
    pub fn key(self) -> Option<Node<'t>> {
        nth(self.0, 1)
    }
}

view!(Hashtable: Hashtable);

impl<'t> Hashtable<'t> {
    /// Each key, and its value.
    pub fn entries(self) -> impl Iterator<Item = (Node<'t>, Option<Node<'t>>)> + Clone {
        let entries = self.children().filter(|it| it.kind() == NodeKind::Entry);
        entries.filter_map(|it| Some((it.first_child()?, nth(it, 1))))
    }

    /// The value of a constant key.
    pub fn get(self, key: &str) -> Option<Node<'t>> {
        let is_key =
            |it| StringLiteral::cast(it).and_then(StringLiteral::value).is_some_and(|it| crate::name::eq(&it, key));
        self.entries().find(|&(key, _)| is_key(key))?.1
    }
}
