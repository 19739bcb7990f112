use std::borrow::Cow;

use super::{StringLiteral, Variable, View, nth, present, view};
use crate::{Node, NodeKind, TextRange, TextSize, Token, TokenKind, name};

view! {
    /// The file, a function's or method's braces, or a script block.
    ScriptBody: Script | Body | ScriptBlock
}

impl<'t> ScriptBody<'t> {
    pub fn param_block(self) -> Option<Node<'t>> {
        self.children().find(|it| it.kind() != NodeKind::Using).filter(|it| it.kind() == NodeKind::ParamBlock)
    }

    /// Those before `param`.
    pub fn attributes(self) -> impl Iterator<Item = Attribute<'t>> + Clone {
        self.param_block().into_iter().flat_map(Node::children).filter_map(Attribute::cast)
    }

    /// Those of `param( )`, or those after the name of its function or method.
    pub fn parameters(self) -> impl Iterator<Item = Parameter<'t>> + Clone {
        let owner = self.parent().filter(|_| self.kind() == NodeKind::Body);
        let lists = owner.and_then(|it| it.child(NodeKind::ParameterList)).into_iter().chain(self.param_block());
        lists.flat_map(Node::children).filter_map(Parameter::cast)
    }

    /// Each with its keyword.
    pub fn named_blocks(self) -> impl Iterator<Item = (Token<'t>, Node<'t>)> + Clone {
        let blocks = self.children().filter(|it| it.kind() == NodeKind::NamedBlock);
        blocks.filter_map(|it| it.first_token().zip(nth(it, 0)))
    }

    /// Those outside named blocks.
    pub fn statements(self) -> impl Iterator<Item = Node<'t>> + Clone {
        self.children().filter(|it| !matches!(it.kind(), NodeKind::Using | NodeKind::ParamBlock | NodeKind::NamedBlock))
    }
}

view! {
    /// Also a filter, workflow or configuration.
    Function: Function
}

impl<'t> Function<'t> {
    pub fn keyword(self) -> Option<Token<'t>> {
        self.own_token(TokenKind::Keyword)
    }

    pub fn is_configuration(self) -> bool {
        self.keyword().is_some_and(|it| it.is("configuration"))
    }

    /// With any `global:` before it.
    pub fn name_node(self) -> Option<Node<'t>> {
        self.child(NodeKind::Name)
    }

    /// The `global` of `function global:Name`.
    pub fn scope(self) -> Option<&'t str> {
        let (scope, _) = self.name_node()?.text().split_once(':')?;
        ["global", "script", "local", "private"].iter().any(|it| scope.eq_ignore_ascii_case(it)).then_some(scope)
    }

    /// Without its scope.
    pub fn name_range(self) -> Option<TextRange> {
        let node = self.name_node()?;
        let prefix = self.scope().map_or(0.into(), |it| TextSize::of(it) + TextSize::of(':'));
        Some(TextRange::new(node.start() + prefix, node.end()))
    }

    pub fn name(self) -> Option<&'t str> {
        Some(&self.tree().text()[self.name_range()?])
    }

    pub fn body(self) -> Option<ScriptBody<'t>> {
        self.child(NodeKind::Body).and_then(ScriptBody::cast)
    }

    pub fn parameters(self) -> impl Iterator<Item = Parameter<'t>> + Clone {
        self.body().into_iter().flat_map(ScriptBody::parameters)
    }
}

fn declared_type(node: Node<'_>) -> Option<TypeName<'_>> {
    node.child(NodeKind::TypeConstraint).and_then(TypeName::of)
}

view!(Parameter: Parameter);

impl<'t> Parameter<'t> {
    pub fn attributes(self) -> impl Iterator<Item = Attribute<'t>> + Clone {
        self.children().filter_map(Attribute::cast)
    }

    pub fn type_name(self) -> Option<TypeName<'t>> {
        declared_type(self.0)
    }

    pub fn is_switch(self) -> bool {
        self.type_name().is_some_and(|it| it.is("switch") || it.is("System.Management.Automation.SwitchParameter"))
    }

    pub fn variable(self) -> Option<Variable<'t>> {
        self.children().find_map(Variable::cast)
    }

    pub fn default(self) -> Option<Node<'t>> {
        present(self.variable()?.next_sibling())
    }

    /// Whether any `[Parameter()]` turns on this option, such as `Mandatory`.
    pub fn has_option(self, option: &str) -> bool {
        self.attributes().any(|it| it.is("Parameter") && it.is_on(option))
    }
}

view!(Attribute: Attribute);

impl<'t> Attribute<'t> {
    pub fn type_name(self) -> Option<TypeName<'t>> {
        TypeName::of(self.0)
    }

    /// Whether it has this short name, with or without a namespace and the suffix `Attribute`.
    pub fn is(self, short: &str) -> bool {
        let name = self.type_name().map_or("", TypeName::short_name);
        name::starts_with(name, short)
            && name.get(short.len()..).is_some_and(|it| it.is_empty() || it.eq_ignore_ascii_case("Attribute"))
    }

    pub fn positional(self) -> impl Iterator<Item = Node<'t>> + Clone {
        self.children().filter(|it| it.kind().is_expression())
    }

    /// Its positional arguments that are constant strings.
    pub fn strings(self) -> impl Iterator<Item = Cow<'t, str>> + Clone {
        self.positional().filter_map(|it| StringLiteral::cast(it)?.value())
    }

    /// Each name, with its value if it has one.
    pub fn named(self) -> impl Iterator<Item = (Node<'t>, Option<Node<'t>>)> + Clone {
        let arguments = self.children().filter(|it| it.kind() == NodeKind::NamedArgument);
        arguments.filter_map(|it| Some((it.first_child()?, nth(it, 1))))
    }

    pub fn value(self, name: &str) -> Option<Node<'t>> {
        self.named().find(|(option, _)| option.text().eq_ignore_ascii_case(name))?.1
    }

    /// Whether it names this option, and does not set it to `$false` or 0.
    pub fn is_on(self, option: &str) -> bool {
        let is_off = |value: Node<'_>| value.text().eq_ignore_ascii_case("$false") || value.text() == "0";
        self.named().any(|(name, value)| name.text().eq_ignore_ascii_case(option) && !value.is_some_and(is_off))
    }
}

view!(TypeName: TypeName);

impl<'t> TypeName<'t> {
    /// The name in a `TypeConstraint`, `TypeExpression` or `Attribute`.
    pub fn of(brackets: Node<'t>) -> Option<Self> {
        Self::cast(brackets.first_child()?)
    }

    /// Without generic arguments, array brackets and assembly.
    pub fn name(self) -> &'t str {
        self.first_token().map_or("", Token::text)
    }

    pub fn name_range(self) -> TextRange {
        TextRange::at(self.start(), TextSize::of(self.name()))
    }

    /// Also without its namespace.
    pub fn short_name(self) -> &'t str {
        self.name().rsplit('.').next().unwrap_or_default()
    }

    /// Whether it is exactly this type, and no array of it. `System.` and its like may be left out of either.
    pub fn is(self, full: &str) -> bool {
        let (text, full) = (self.text().as_bytes(), full.as_bytes());
        let (short, long) = if text.len() < full.len() { (text, full) } else { (full, text) };
        let (namespace, rest) = long.split_at(long.len() - short.len());
        rest.eq_ignore_ascii_case(short)
            && (namespace.is_empty()
                || namespace.ends_with(b".") && name::starts_with(&String::from_utf8_lossy(namespace), "System."))
    }

    pub fn is_array(self) -> bool {
        let last = self.last_token().filter(|it| it.kind() == TokenKind::RBracket).and_then(Token::previous_solid);
        last.is_some_and(|it| matches!(it.kind(), TokenKind::LBracket | TokenKind::Comma))
    }
}

view! {
    /// A class or an enum.
    TypeDefinition: Class | Enum
}

impl<'t> TypeDefinition<'t> {
    pub fn name_node(self) -> Option<Node<'t>> {
        self.child(NodeKind::Name)
    }

    pub fn name(self) -> Option<&'t str> {
        self.name_node().map(Node::text)
    }

    pub fn bases(self) -> impl Iterator<Item = TypeName<'t>> + Clone {
        self.children().filter_map(TypeName::cast)
    }

    pub fn members(self) -> impl Iterator<Item = Member<'t>> + Clone {
        self.children().filter_map(Member::cast)
    }
}

view! {
    /// What a class or an enum declares.
    Member: Property | Method | EnumMember
}

impl<'t> Member<'t> {
    /// Without a property's `$`.
    pub fn name_range(self) -> Option<TextRange> {
        match self.kind() {
            NodeKind::Property => self.children().find_map(Variable::cast).map(Variable::name_range),
            _ => self.child(NodeKind::Name).map(Node::range),
        }
    }

    pub fn name(self) -> Option<&'t str> {
        Some(&self.tree().text()[self.name_range()?])
    }

    /// A property's type, or the one that a method returns.
    pub fn type_name(self) -> Option<TypeName<'t>> {
        declared_type(self.0)
    }

    pub fn is_static(self) -> bool {
        self.own_tokens().any(|it| it.kind() == TokenKind::Keyword && it.is("static"))
    }

    pub fn is_constructor(self) -> bool {
        let class = self.parent().and_then(TypeDefinition::cast).and_then(TypeDefinition::name);
        self.kind() == NodeKind::Method && self.name().zip(class).is_some_and(|(a, b)| name::eq(a, b))
    }

    pub fn body(self) -> Option<ScriptBody<'t>> {
        self.child(NodeKind::Body).and_then(ScriptBody::cast)
    }

    /// What follows `=`.
    pub fn value(self) -> Option<Node<'t>> {
        let assign = self.own_token(TokenKind::Assign)?;
        present(self.children().find(|it| it.start() >= assign.end()))
    }
}
