use pwsh_settings::AliasOptions;
use pwsh_syntax::{Node, TokenKind};

use crate::{Aspects, Definitions, Editor, EditorInfo, Edits, Script};

static INFO: EditorInfo = EditorInfo::new("PSAvoidUsingCmdletAliases", "Replaces a built-in alias with its command.")
    .changes(Aspects::ALIASES);

pub(super) struct Aliases(pub(super) AliasOptions);

impl Editor for Aliases {
    fn info(&self) -> &EditorInfo {
        &INFO
    }

    fn run(&self, script: &Script<'_>, edits: &mut Edits) {
        for command in script.commands() {
            let word = command.callee().and_then(Node::first_token).filter(|it| it.kind() == TokenKind::Word);
            if let Some(word) = word
                && let Some(alias) = pwsh_catalog::alias(word.text()).filter(|it| !it.is_windows_only())
                && !self.0.allow_list.iter().any(|it| it.eq_ignore_ascii_case(alias.name()))
                && !script.definitions().redefines(alias.name())
                && !command.is_resource()
                && !Definitions::is_query_text(command)
                // A data section may call only the names that it lists.
                && !script.nodes(&script.outline().data_sections).any(|it| it.contains(*command))
            {
                edits.replace(word, alias.target());
            }
        }
    }
}
