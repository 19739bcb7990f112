//! What the client can do.

use pwsh_syntax::Unit;
use serde_json::Value;

/// Read one by one, so that a capability in a shape of a later protocol spoils no other.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Abilities {
    pub(crate) unit: Unit,
    pub(crate) configuration: bool,
    pub(crate) progress: bool,
    pub(crate) document_changes: bool,
    /// Whether it lets the user confirm single edits of a rename.
    pub(crate) annotations: bool,
    pub(crate) file_renames: bool,
    pub(crate) nested_symbols: bool,
    pub(crate) markdown_hover: bool,
    pub(crate) markdown_completion: bool,
    pub(crate) label_offsets: bool,
    pub(crate) token_refresh: bool,
    /// Whether it asks for a code action's edit when that is chosen.
    pub(crate) resolves_edits: bool,
}

impl Abilities {
    pub(crate) fn new(capabilities: &Value) -> Abilities {
        let get = |path: &str| capabilities.pointer(path).unwrap_or(&Value::Null);
        let has = |path: &str| get(path) == true;
        let lists = |path: &str, item: &str| get(path).as_array().is_some_and(|it| it.iter().any(|it| it == item));
        let document_changes = has("/workspace/workspaceEdit/documentChanges");
        let signature = "/textDocument/signatureHelp/signatureInformation";
        Abilities {
            unit: if lists("/general/positionEncodings", "utf-8") { Unit::Utf8 } else { Unit::Utf16 },
            configuration: has("/workspace/configuration"),
            progress: has("/window/workDoneProgress"),
            document_changes,
            annotations: document_changes && get("/workspace/workspaceEdit/changeAnnotationSupport").is_object(),
            file_renames: document_changes && lists("/workspace/workspaceEdit/resourceOperations", "rename"),
            nested_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            markdown_hover: lists("/textDocument/hover/contentFormat", "markdown"),
            markdown_completion: lists("/textDocument/completion/completionItem/documentationFormat", "markdown"),
            label_offsets: has(&format!("{signature}/parameterInformation/labelOffsetSupport")),
            resolves_edits: lists("/textDocument/codeAction/resolveSupport/properties", "edit"),
            token_refresh: has("/workspace/semanticTokens/refreshSupport"),
        }
    }
}
