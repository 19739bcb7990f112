//! Our tree under the class names of PowerShell's own.

use crate::ast::{Variable, View};
use crate::{Node, NodeKind, TextRange, Token, TokenKind, Tree};

/// The nodes that `System.Management.Automation.Language` also has, and the comments.
pub fn powershell_nodes(tree: &Tree) -> impl Iterator<Item = (&'static str, TextRange)> {
    let comments = tree.tokens().filter(|it| it.kind().is_comment()).map(|it| ("Comment", it.range()));
    tree.nodes().filter_map(|it| Some((class_name(it)?, extent(it)))).chain(comments)
}

/// PowerShell ends `$job = work &` before the `&`.
fn extent(node: Node<'_>) -> TextRange {
    let ampersand =
        node.last_token().filter(|it| it.kind() == TokenKind::Background && node.kind() == NodeKind::Assignment);
    ampersand.and_then(Token::previous_solid).map_or(node.range(), |it| TextRange::new(node.start(), it.end()))
}

fn class_name(node: Node<'_>) -> Option<&'static str> {
    use NodeKind as K;
    Some(match node.kind() {
        K::Array => "ArrayExpressionAst",
        K::ArrayLiteral => "ArrayLiteralAst",
        K::Assignment => "AssignmentStatementAst",
        K::Attribute => "AttributeAst",
        K::Attributed => "AttributedExpressionAst",
        K::Binary => "BinaryExpressionAst",
        K::Break => "BreakStatementAst",
        K::Catch => "CatchClauseAst",
        K::Class | K::Enum => "TypeDefinitionAst",
        K::Command => "CommandAst",
        K::CommandParameter => "CommandParameterAst",
        K::Continue => "ContinueStatementAst",
        K::Convert => "ConvertExpressionAst",
        K::Data => "DataStatementAst",
        K::DoUntil => "DoUntilStatementAst",
        K::DoWhile => "DoWhileStatementAst",
        K::Exit => "ExitStatementAst",
        K::ExpandableString => "ExpandableStringExpressionAst",
        K::FileRedirection => "FileRedirectionAst",
        K::For => "ForStatementAst",
        K::ForEach => "ForEachStatementAst",
        K::Function => "FunctionDefinitionAst",
        K::Hashtable => "HashtableAst",
        K::If => "IfStatementAst",
        K::Index => "IndexExpressionAst",
        K::Invoke => "InvokeMemberExpressionAst",
        K::Member => "MemberExpressionAst",
        K::MergingRedirection => "MergingRedirectionAst",
        K::Method => "FunctionMemberAst",
        K::Number => "ConstantExpressionAst",
        K::Parameter => "ParameterAst",
        K::Paren => "ParenExpressionAst",
        K::PipelineChain => "PipelineChainAst",
        K::Property | K::EnumMember => "PropertyMemberAst",
        K::Return => "ReturnStatementAst",
        K::ScriptBlock => "ScriptBlockExpressionAst",
        K::String => "StringConstantExpressionAst",
        K::SubExpression => "SubExpressionAst",
        K::Switch => "SwitchStatementAst",
        K::Ternary => "TernaryExpressionAst",
        K::Throw => "ThrowStatementAst",
        K::Trap => "TrapStatementAst",
        K::Try => "TryStatementAst",
        K::TypeConstraint => "TypeConstraintAst",
        K::TypeExpression => "TypeExpressionAst",
        K::Unary => "UnaryExpressionAst",
        K::Using => "UsingStatementAst",
        K::While => "WhileStatementAst",
        K::Variable if is_property_name(node) => return None,
        K::Variable if Variable::cast(node)?.has_qualifier("using") => "UsingExpressionAst",
        K::Variable => "VariableExpressionAst",
        _ => return None,
    })
}

fn is_property_name(variable: Node<'_>) -> bool {
    variable
        .parent()
        .is_some_and(|it| it.kind() == NodeKind::Property && it.child(NodeKind::Variable) == Some(variable))
}
