//! The nodes that editors work on, gathered in one walk of the tree.

use std::ops::Range;

use pwsh_syntax::ast::{Function, View};
use pwsh_syntax::{Node, NodeKind, Token, TokenKind, Tree};

/// Indexes of nodes, in preorder. Like `Invoke-Formatter`, the editors lay out no braces or lines inside strings.
#[derive(Default)]
pub(crate) struct Outline {
    /// The tokens of each outermost `$( )` inside a string.
    pub(crate) embedded: Vec<Range<u32>>,
    pub(crate) braces: Vec<Braces>,
    /// Hashtables and enums.
    pub(crate) tables: Vec<u32>,
    /// Those inside strings too.
    pub(crate) commands: Vec<u32>,
    pub(crate) functions: Vec<u32>,
    pub(crate) attributes: Vec<u32>,
    pub(crate) data_sections: Vec<u32>,
    /// The braces of `$row.{Group Name}`. Their text is a member's name, so nothing inside is in any other list.
    pub(crate) member_names: Vec<u32>,
}

/// A pair of braces, as indexes of tokens.
#[derive(Clone, Copy)]
pub(crate) struct Braces {
    pub(crate) open: u32,
    pub(crate) close: u32,
    pub(crate) role: BraceKind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum BraceKind {
    /// They belong to a statement, which finds them on any line.
    Syntax,
    /// A script block, whose line decides whose argument it is.
    Value,
    Table,
}

impl Outline {
    pub(crate) fn of(tree: &Tree) -> Self {
        let (mut outline, mut embedded_end, mut name_end) = (Self::default(), 0, 0);
        for node in tree.nodes() {
            match node.kind() {
                _ if node.index() < name_end => {}
                NodeKind::ScriptBlock if is_member_name(node) => {
                    outline.member_names.push(node.index());
                    name_end = node.subtree().end;
                }
                NodeKind::Command => outline.commands.push(node.index()),
                NodeKind::Function => outline.functions.push(node.index()),
                NodeKind::Attribute => outline.attributes.push(node.index()),
                NodeKind::Data => outline.data_sections.push(node.index()),
                _ if node.index() < embedded_end => {}
                NodeKind::SubExpression if node.parent().is_some_and(|it| it.kind() == NodeKind::ExpandableString) => {
                    outline.embedded.push(node.token_range());
                    embedded_end = node.subtree().end;
                }
                NodeKind::Block | NodeKind::Switch | NodeKind::Class => outline.add_braces(node, BraceKind::Syntax),
                // PowerShell takes the body of a configuration for a script block.
                NodeKind::Body if node.parent().and_then(Function::cast).is_some_and(Function::is_configuration) => {
                    outline.add_braces(node, BraceKind::Value);
                }
                NodeKind::Body => outline.add_braces(node, BraceKind::Syntax),
                NodeKind::ScriptBlock => outline.add_braces(node, BraceKind::Value),
                kind @ (NodeKind::Hashtable | NodeKind::Enum) => {
                    outline.tables.push(node.index());
                    outline.add_braces(node, if kind == NodeKind::Enum { BraceKind::Syntax } else { BraceKind::Table });
                }
                _ => {}
            }
        }
        outline
    }

    fn add_braces(&mut self, node: Node<'_>, role: BraceKind) {
        let first = node.first_token().filter(|it| matches!(it.kind(), TokenKind::LBrace | TokenKind::AtBrace));
        if let Some(open) = first.or_else(|| node.own_token(TokenKind::LBrace))
            && let Some(close) = node.last_token().filter(|it| it.kind() == TokenKind::RBrace)
        {
            self.braces.push(Braces { open: open.index(), close: close.index(), role });
        }
    }
}

fn is_member_name(block: Node<'_>) -> bool {
    block.first_token().and_then(Token::previous_solid).is_some_and(|it| it.kind() == TokenKind::Access)
}
