//! What tells a finding from the others of its rule in a file, and outlives formatting and edits elsewhere.
//!
//! Baselines store it. Any change to what it gives needs a new version of their format.

use pwsh_lint::Finding;
use pwsh_syntax::{Node, NodeKind, TextRange, Token, TokenKind, Tree};

const TOKENS: usize = 24;
const BYTES_OF_A_TOKEN: usize = 100;
/// A flat chain makes a tree as deep as it is long.
const ANCESTORS: usize = 200;

/// A hash of the name of the function around a finding, and of the first words of its statement. The words
/// themselves are not stored, since they may hold a password.
pub fn fingerprint(tree: &Tree, finding: &Finding) -> u32 {
    let mut hash = Fnv(0x811C_9DC5);
    let Some(token) = anchor(tree, finding.range) else { return hash.0 };
    let around = token.parent().self_and_ancestors().take(ANCESTORS);
    let function = around.clone().find(|it| matches!(it.kind(), NodeKind::Function | NodeKind::Method));
    hash.add(function.and_then(|it| it.child(NodeKind::Name)).map_or("", Node::text));
    let statement = around.clone().find(|it| is_statement(*it)).unwrap_or(token.parent());
    let head = match statement.kind() {
        NodeKind::Parameter | NodeKind::Property => statement.child(NodeKind::Variable),
        NodeKind::Function | NodeKind::Method | NodeKind::Class | NodeKind::Enum => statement.child(NodeKind::Name),
        NodeKind::ParamBlock => None,
        _ => Some(statement),
    };
    let words = head.into_iter().flat_map(Node::tokens).filter(|it| is_code(*it));
    for word in words.take_while(|it| !matches!(it.kind(), TokenKind::LBrace | TokenKind::AtBrace)).take(TOKENS) {
        hash.add(match word.kind() {
            TokenKind::Word => pwsh_catalog::alias(word.text()).map_or(word.text(), |it| it.target()),
            TokenKind::Operator if word.text() == "!" => "-not",
            _ => word.text(),
        });
    }
    hash.0
}

/// The code at a finding's start or, for one in blanks or a comment, the nearest on its line.
fn anchor(tree: &Tree, range: TextRange) -> Option<Token<'_>> {
    let token = tree.token_at(range.start()).filter(|_| range != TextRange::default())?;
    match token.previous() {
        _ if !token.kind().is_trivia() => Some(token),
        Some(before) if !before.kind().is_trivia() => Some(before),
        _ => token.next_solid(),
    }
}

fn is_statement(node: Node<'_>) -> bool {
    use NodeKind::*;
    matches!(node.kind(), Command | Parameter | Property | Method | Entry | Catch)
        || node.parent().is_some_and(|it| it.kind().holds_statements())
}

fn is_code(token: Token<'_>) -> bool {
    !token.kind().is_trivia() && token.kind() != TokenKind::Semicolon
}

/// FNV-1a, which unlike the standard hashers is the same in every release.
struct Fnv(u32);

impl Fnv {
    /// Without what a formatter or git may change: letter case, quotes and line ends.
    fn add(&mut self, word: &str) {
        let kept = word.bytes().filter(|it| !matches!(it, b'\'' | b'"' | b'\r' | b'\n')).take(BYTES_OF_A_TOKEN);
        for byte in kept.chain([0]) {
            self.0 = (self.0 ^ u32::from(byte.to_ascii_lowercase())).wrapping_mul(0x0100_0193);
        }
    }
}
