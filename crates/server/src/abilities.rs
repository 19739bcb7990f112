//! What the client can do: what it announces, and what is known of the editors that the protocol cannot describe.

use pwsh_syntax::{LineIndex, Unit};
use serde_json::Value;

/// A client's command that starts a rename at the `uri` and `position` of its argument.
pub(crate) const RENAME_COMMAND: &str = "pwsh-analyzer.rename";

/// An editor that departs from the protocol in a way that it does not announce.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Editor {
    Neovim,
    Helix,
    Eglot,
    Other,
}

/// A set of the kinds of symbols, or of completions.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Kinds(u32);

impl Kinds {
    /// A client that lists none knows the first 18.
    fn new(listed: &Value) -> Kinds {
        let bits = |all: &Vec<Value>| {
            all.iter().filter_map(|it| 1u32.checked_shl(it.as_u64()?.try_into().ok()?)).fold(0, |a, b| a | b)
        };
        Kinds(listed.as_array().map_or(0, bits))
    }

    /// `wanted`, or else one of the first 18.
    pub(crate) fn choose<K>(self, number: u32, wanted: K, older: K) -> K {
        if self.0 >> number & 1 == 1 { wanted } else { older }
    }
}

/// Read one by one, so that a capability in a shape of a later protocol spoils no other.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Abilities {
    pub(crate) editor: Editor,
    pub(crate) unit: Unit,
    pub(crate) configuration: bool,
    pub(crate) progress: bool,
    pub(crate) document_changes: bool,
    /// Whether it gives all lines of a file the same end.
    pub(crate) unifies_line_ends: bool,
    pub(crate) prepares_rename: bool,
    /// Whether it lets the user confirm single edits of a rename.
    pub(crate) annotations: bool,
    pub(crate) file_renames: bool,
    pub(crate) nested_symbols: bool,
    pub(crate) document_symbol_kinds: Kinds,
    pub(crate) workspace_symbol_kinds: Kinds,
    pub(crate) completion_kinds: Kinds,
    pub(crate) markdown_hover: bool,
    pub(crate) markdown_completion: bool,
    pub(crate) label_offsets: bool,
    pub(crate) snippets: bool,
    pub(crate) token_refresh: bool,
    pub(crate) lens_refresh: bool,
    pub(crate) hint_refresh: bool,
    pub(crate) asks_for_diagnostics: bool,
    /// Whether it can show code as unused.
    pub(crate) unused_tag: bool,
    /// Whether a code action may be more than a command.
    pub(crate) code_actions: bool,
    /// Whether it asks for a code action's edit when that is chosen.
    pub(crate) resolves_edits: bool,
    /// Whether it can show a code action greyed out, with the reason.
    pub(crate) disabled_actions: bool,
    /// Whether it has our command that starts a rename.
    pub(crate) starts_renames: bool,
}

impl Abilities {
    pub(crate) fn new(capabilities: &Value, name: &str) -> Abilities {
        let get = |path: &str| capabilities.pointer(path).unwrap_or(&Value::Null);
        let has = |path: &str| get(path) == true;
        let lists = |path: &str, item: &str| get(path).as_array().is_some_and(|it| it.iter().any(|it| it == item));
        let document_changes = has("/workspace/workspaceEdit/documentChanges");
        let signature = "/textDocument/signatureHelp/signatureInformation";
        let tags = get("/textDocument/publishDiagnostics/tagSupport/valueSet").as_array();
        Abilities {
            editor: match name.to_ascii_lowercase().as_str() {
                "neovim" => Editor::Neovim,
                "helix" => Editor::Helix,
                "eglot" => Editor::Eglot,
                _ => Editor::Other,
            },
            unit: if lists("/general/positionEncodings", "utf-8") { Unit::Utf8 } else { Unit::Utf16 },
            configuration: has("/workspace/configuration"),
            progress: has("/window/workDoneProgress"),
            document_changes,
            unifies_line_ends: has("/workspace/workspaceEdit/normalizesLineEndings"),
            prepares_rename: has("/textDocument/rename/prepareSupport"),
            annotations: document_changes
                && get("/workspace/workspaceEdit/changeAnnotationSupport").is_object()
                && has("/textDocument/rename/honorsChangeAnnotations"),
            file_renames: document_changes && lists("/workspace/workspaceEdit/resourceOperations", "rename"),
            nested_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            document_symbol_kinds: Kinds::new(get("/textDocument/documentSymbol/symbolKind/valueSet")),
            workspace_symbol_kinds: Kinds::new(get("/workspace/symbol/symbolKind/valueSet")),
            completion_kinds: Kinds::new(get("/textDocument/completion/completionItemKind/valueSet")),
            markdown_hover: lists("/textDocument/hover/contentFormat", "markdown"),
            markdown_completion: lists("/textDocument/completion/completionItem/documentationFormat", "markdown"),
            label_offsets: has(&format!("{signature}/parameterInformation/labelOffsetSupport")),
            unused_tag: tags.is_some_and(|it| it.contains(&1.into())),
            code_actions: get("/textDocument/codeAction/codeActionLiteralSupport").is_object(),
            resolves_edits: lists("/textDocument/codeAction/resolveSupport/properties", "edit"),
            disabled_actions: has("/textDocument/codeAction/disabledSupport"),
            starts_renames: lists("/experimental/commands", RENAME_COMMAND),
            snippets: has("/textDocument/completion/completionItem/snippetSupport"),
            lens_refresh: has("/workspace/codeLens/refreshSupport"),
            hint_refresh: has("/workspace/inlayHint/refreshSupport"),
            asks_for_diagnostics: get("/textDocument/diagnostic").is_object(),
            token_refresh: has("/workspace/semanticTokens/refreshSupport"),
        }
    }

    /// Helix handles no request while it waits for a rename.
    pub(crate) fn can_be_asked_during_a_rename(&self) -> bool {
        self.editor != Editor::Helix
    }

    /// The protocol says so, but the editors that are known by name take it for a character.
    pub(crate) fn ends_a_line_at_a_lone_return(&self) -> bool {
        self.editor == Editor::Other
    }

    /// The lines of a text, as the client counts them.
    pub(crate) fn line_index(&self, text: &str) -> LineIndex {
        if self.ends_a_line_at_a_lone_return() { LineIndex::new(text) } else { line_feed_index(text) }
    }
}

pub(crate) fn line_feed_index(text: &str) -> LineIndex {
    LineIndex::new(&text.replace('\r', " "))
}
