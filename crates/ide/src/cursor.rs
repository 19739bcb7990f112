//! What a cursor points at.

use pwsh_syntax::{TextSize, Token, TokenKind, Tree};

/// The token after the cursor, unless only the one before it is a name.
pub(crate) fn token_at(tree: &Tree, offset: TextSize) -> Option<Token<'_>> {
    let is_name = |it: &Token<'_>| {
        use TokenKind::*;
        matches!(it.kind(), Word | Variable | Parameter | TypeName | Keyword | Number | String)
    };
    let after = tree.token_at(offset);
    after.filter(is_name).or(tree.token_before(offset).filter(is_name)).or(after)
}
