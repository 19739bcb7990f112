use std::borrow::Cow;

use super::{StringLiteral, View, nth, view};
use crate::{Node, NodeKind, TextRange, TextSize, Token, TokenKind, chars};

view!(Command: Command);

impl<'t> Command<'t> {
    /// The `&` or `.` before it.
    pub fn operator(self) -> Option<Token<'t>> {
        self.first_token().filter(|it| it.kind() == TokenKind::Invoke)
    }

    pub fn is_dot_sourced(self) -> bool {
        self.operator().is_some_and(|it| it.text() == ".")
    }

    /// What is run: a word, or after an operator any value.
    pub fn callee(self) -> Option<Node<'t>> {
        nth(self.0, 0)
    }

    /// Its name, unless that is computed.
    pub fn name(self) -> Option<Cow<'t, str>> {
        StringLiteral::cast(self.callee()?)?.value()
    }

    /// Its parameters and arguments.
    pub fn elements(self) -> impl Iterator<Item = Node<'t>> + Clone {
        self.children().skip(1).filter(|it| !it.kind().is_redirection())
    }

    /// Whether it is no call, but a DSC resource (`Group Admins { Ensure = 'Present' }`) or a property of one.
    pub fn is_resource(self) -> bool {
        let is_body = |it: Node<'_>| {
            it.kind() == NodeKind::Hashtable && it.first_token().is_some_and(|it| it.kind() == TokenKind::LBrace)
        };
        self.elements().next().is_some_and(|it| it.text() == "=") || self.elements().take(2).any(is_body)
    }

    /// What is piped into it.
    pub fn input(self) -> Option<Node<'t>> {
        self.parent().filter(|it| it.kind() == NodeKind::Pipeline).and_then(|_| self.previous_sibling())
    }
}

view!(CommandParameter: CommandParameter);

impl<'t> CommandParameter<'t> {
    /// Without its dash and colon.
    pub fn name(self) -> &'t str {
        &self.tree().text()[self.name_range()]
    }

    pub fn name_range(self) -> TextRange {
        let text = self.first_token().map_or("", Token::text);
        let name = chars::strip_dash(text).unwrap_or(text);
        let start = self.start() + TextSize::of(text) - TextSize::of(name);
        TextRange::at(start, TextSize::of(name.strip_suffix(':').unwrap_or(name)))
    }

    /// The value of `-Name:value`.
    pub fn argument(self) -> Option<Node<'t>> {
        nth(self.0, 0)
    }
}
