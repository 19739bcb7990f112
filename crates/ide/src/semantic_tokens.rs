//! What each name in a file is, for colouring. Strings and comments are left to the editor's grammar, which also
//! colours the escapes and keywords inside them.

use pwsh_db::{Database, File};
use pwsh_semantic::{DeclarationKind, Semantics};
use pwsh_syntax::ast::{Access, Command, Member, TypeName, Variable, View};
use pwsh_syntax::{Node, NodeKind, TextRange, TokenKind};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenRole {
    Function,
    Parameter,
    Variable,
    /// One that the workspace does not define.
    Type,
    Class,
    Enum,
    EnumMember,
    Property,
    Method,
    Attribute,
    Keyword,
    Operator,
    Number,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SemanticToken {
    pub range: TextRange,
    pub role: TokenRole,
    pub is_declaration: bool,
    pub is_built_in: bool,
}

/// Those that touch a range, in order.
pub fn semantic_tokens(db: &Database, file: File, within: TextRange) -> Vec<SemanticToken> {
    let tree = pwsh_db::parse(db, file);
    let touches = |range: TextRange| !range.is_empty() && range.intersect(within).is_some();
    let mut tokens: Vec<_> = tree.nodes().filter(|it| touches(it.range())).filter_map(name).collect();
    let parameters = Semantics::new(db).parameter_uses(file);
    let mut types = FxHashMap::default();
    let mut enum_end = None;
    for token in &mut tokens {
        match token.role {
            TokenRole::Variable if parameters.binary_search_by(|it| it.ordering(token.range)).is_ok() => {
                token.role = TokenRole::Parameter
            }
            TokenRole::Type => {
                let name = &tree.text()[token.range];
                token.role = *types.entry(name).or_insert_with(|| type_role(db, file, name));
                enum_end = (token.role == TokenRole::Enum).then(|| token.range.end());
            }
            TokenRole::Property
                if enum_end.is_some_and(|it| tree.text().get(it.into()..token.range.start().into()) == Some("]::")) =>
            {
                token.role = TokenRole::EnumMember;
            }
            _ => {}
        }
    }
    tokens.extend(tree.tokens().filter_map(|token| {
        let role = match token.kind() {
            TokenKind::Keyword => TokenRole::Keyword,
            TokenKind::Operator | TokenKind::Chain => TokenRole::Operator,
            TokenKind::Parameter => TokenRole::Parameter,
            TokenKind::Number => TokenRole::Number,
            _ => return None,
        };
        Some(SemanticToken { range: token.range(), role, is_declaration: false, is_built_in: false })
    }));
    tokens.retain(|it| touches(it.range));
    tokens.sort_by_key(|it| it.range.start());
    tokens.dedup_by(|next, kept| next.range.start() < kept.range.end());
    tokens
}

fn type_role(db: &Database, file: File, name: &str) -> TokenRole {
    let Some(place) = Semantics::new(db).find_type(file, name).first().copied() else { return TokenRole::Type };
    let enums = Semantics::new(db).declarations(|kind, _| kind == DeclarationKind::Enum);
    if enums.iter().any(|it| it.place == place) { TokenRole::Enum } else { TokenRole::Class }
}

fn name(node: Node<'_>) -> Option<SemanticToken> {
    let parent = node.parent()?;
    let used = |role| SemanticToken { range: node.range(), role, is_declaration: false, is_built_in: false };
    let declared = |role| SemanticToken { is_declaration: true, ..used(role) };
    Some(match (node.kind(), parent.kind()) {
        (NodeKind::Name, NodeKind::Function) => declared(TokenRole::Function),
        (NodeKind::Name, NodeKind::Class) => declared(TokenRole::Class),
        (NodeKind::Name, NodeKind::Enum) => declared(TokenRole::Enum),
        (NodeKind::Name, NodeKind::EnumMember) => declared(TokenRole::EnumMember),
        (NodeKind::Name, NodeKind::Method) => {
            declared(if Member::cast(parent)?.is_constructor() { TokenRole::Class } else { TokenRole::Method })
        }
        (NodeKind::Name, NodeKind::NamedArgument) => used(TokenRole::Property),
        (NodeKind::Variable, kind @ (NodeKind::Parameter | NodeKind::Property))
            if parent.child(NodeKind::Variable) == Some(node) =>
        {
            declared(if kind == NodeKind::Parameter { TokenRole::Parameter } else { TokenRole::Property })
        }
        (NodeKind::Variable, _) => {
            let variable = Variable::cast(node)?;
            // Grammars colour these as constants.
            if ["true", "false", "null"].iter().any(|it| variable.is(it)) {
                return None;
            }
            SemanticToken {
                is_built_in: pwsh_catalog::variable(&variable.name()).is_some(),
                ..used(TokenRole::Variable)
            }
        }
        (NodeKind::TypeName, kind) => {
            let name = TypeName::cast(node)?;
            SemanticToken {
                range: name.name_range(),
                ..used(if kind == NodeKind::Attribute { TokenRole::Attribute } else { TokenRole::Type })
            }
        }
        (NodeKind::String, _) if node.first_token()?.kind() != TokenKind::Word => return None,
        (NodeKind::String, NodeKind::Command) if Command::cast(parent)?.callee() == Some(node) => SemanticToken {
            is_built_in: pwsh_catalog::resolve_command(node.text()).is_some(),
            ..used(TokenRole::Function)
        },
        (NodeKind::String, NodeKind::Member | NodeKind::Invoke) => {
            used(if Access::cast(parent)?.is_call() { TokenRole::Method } else { TokenRole::Property })
        }
        (NodeKind::String, NodeKind::Entry) if parent.first_child() == Some(node) => used(TokenRole::Property),
        _ => return None,
    })
}
