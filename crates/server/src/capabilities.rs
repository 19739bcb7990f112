//! What the server can do: its answer to `initialize`.

use pwsh_syntax::Unit;
use serde_json::{Value, json};

use crate::abilities::Abilities;
use crate::handlers::semantic_tokens;

pub(crate) fn initialize_result(abilities: &Abilities) -> Value {
    let moves = json!({"filters": [
        {"scheme": "file", "pattern": {"glob": "**/*.{ps1,psm1,psd1}", "matches": "file", "options": {"ignoreCase": true}}},
        {"scheme": "file", "pattern": {"glob": "**", "matches": "folder"}},
    ]});
    // Options go only to a client that says it takes them. Each of our actions is an edit, which no command can carry.
    let kinds = ["quickfix", "refactor.extract", "refactor.inline", "refactor.rewrite", "source.fixAll.pwsh-analyzer"];
    let actions = json!({"codeActionKinds": kinds, "resolveProvider": true});
    let actions = if abilities.code_actions { actions } else { json!(false) };
    let rename = if abilities.prepares_rename { json!({"prepareProvider": true}) } else { json!(true) };
    let mut result = json!({
        "serverInfo": {"name": "pwsh-analyzer", "version": env!("CARGO_PKG_VERSION")},
        "capabilities": {
            "positionEncoding": if abilities.unit == Unit::Utf8 { "utf-8" } else { "utf-16" },
            "textDocumentSync": {"openClose": true, "change": 2, "save": {"includeText": false}},
            "callHierarchyProvider": true,
            "codeActionProvider": actions,
            "codeLensProvider": {"resolveProvider": true},
            "completionProvider": {"triggerCharacters": ["$", "@", "-", ".", ":", "[", "/", "\\", " ", "#"], "resolveProvider": true},
            "definitionProvider": true,
            "documentFormattingProvider": true,
            "documentHighlightProvider": true,
            "documentLinkProvider": {},
            "documentOnTypeFormattingProvider": {"firstTriggerCharacter": "}", "moreTriggerCharacter": ["\n", ";"]},
            "documentRangeFormattingProvider": true,
            "documentSymbolProvider": true,
            "foldingRangeProvider": true,
            "hoverProvider": true,
            "inlayHintProvider": true,
            "referencesProvider": true,
            "renameProvider": rename,
            "selectionRangeProvider": true,
            "semanticTokensProvider": {"legend": semantic_tokens::legend(), "full": true, "range": true},
            "signatureHelpProvider": {"triggerCharacters": [" ", "(", ","]},
            "workspaceSymbolProvider": true,
            "workspace": {
                "workspaceFolders": {"supported": true, "changeNotifications": true},
                "fileOperations": {"willRename": moves, "didRename": moves},
            },
        },
    });
    if abilities.asks_for_diagnostics {
        // An open file's answer is always empty, so no change elsewhere is a reason to ask for it again.
        result["capabilities"]["diagnosticProvider"] =
            json!({"interFileDependencies": false, "workspaceDiagnostics": true});
    }
    result
}
