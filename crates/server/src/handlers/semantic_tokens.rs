//! Semantic tokens.

use lsp_types::{
    Position, Range, SemanticToken, SemanticTokens, SemanticTokensParams, SemanticTokensRangeParams,
    SemanticTokensRangeResult, SemanticTokensResult, Uri,
};
use pwsh_ide::TokenRole;
use pwsh_syntax::{TextRange, TextSize};
use serde_json::{Value, json};

use crate::Result;
use crate::context::Snapshot;

const TYPES: [(TokenRole, &str); 13] = [
    (TokenRole::Function, "function"),
    (TokenRole::Parameter, "parameter"),
    (TokenRole::Variable, "variable"),
    (TokenRole::Type, "type"),
    (TokenRole::Class, "class"),
    (TokenRole::Enum, "enum"),
    (TokenRole::EnumMember, "enumMember"),
    (TokenRole::Property, "property"),
    (TokenRole::Method, "method"),
    (TokenRole::Attribute, "decorator"),
    (TokenRole::Keyword, "keyword"),
    (TokenRole::Operator, "operator"),
    (TokenRole::Number, "number"),
];

pub(crate) fn legend() -> Value {
    json!({"tokenTypes": TYPES.map(|(_, name)| name), "tokenModifiers": ["declaration", "defaultLibrary"]})
}

pub(crate) fn full(snapshot: &Snapshot, params: SemanticTokensParams) -> Result<Option<SemanticTokensResult>> {
    Ok(Some(tokens(snapshot, &params.text_document.uri, None)?.into()))
}

pub(crate) fn range(
    snapshot: &Snapshot,
    params: SemanticTokensRangeParams,
) -> Result<Option<SemanticTokensRangeResult>> {
    Ok(Some(tokens(snapshot, &params.text_document.uri, Some(params.range))?.into()))
}

fn tokens(snapshot: &Snapshot, uri: &Uri, within: Option<Range>) -> Result<SemanticTokens> {
    let file = snapshot.file(uri)?;
    let lines = snapshot.lines(file);
    let within = within.map_or(TextRange::up_to(TextSize::of(lines.text)), |it| lines.text_range(it));
    let mut previous = Position::default();
    let data = pwsh_ide::semantic_tokens(&snapshot.db, file, within).into_iter().filter_map(|token| {
        let Range { start, end } = Some(lines.range(token.range)).filter(|it| it.start.line == it.end.line)?;
        let before = std::mem::replace(&mut previous, start);
        Some(SemanticToken {
            delta_line: start.line - before.line,
            delta_start: start.character - if start.line == before.line { before.character } else { 0 },
            length: end.character - start.character,
            token_type: TYPES.iter().position(|&(role, _)| role == token.role).unwrap_or_default() as u32,
            token_modifiers_bitset: u32::from(token.is_declaration) | u32::from(token.is_built_in) << 1,
        })
    });
    Ok(SemanticTokens { result_id: None, data: data.collect() })
}
