//! `$_` cannot be renamed, so its block starts by giving it the new name.

use pwsh_db::{Db, FileRange};
use pwsh_syntax::chars::is_name_char;
use pwsh_syntax::{NodeKind, TextRange};

use super::{Edit, Refusal, separator};

pub(super) fn assignment(db: &dyn Db, item: FileRange, new_name: &str) -> Result<Edit, Refusal> {
    let tree = pwsh_db::parse(db, item.file);
    let block = pwsh_semantic::item_block(tree.node_at(item.range.start()));
    let first = block.and_then(|it| it.children().find(|it| it.kind() != NodeKind::ParamBlock));
    let Some(first) = first.filter(|it| it.kind() != NodeKind::NamedBlock && it.start() <= item.range.start()) else {
        return Err(Refusal("no statement can stand before this `$_` to give it a name".to_owned()));
    };
    let variable = if new_name.chars().all(is_name_char) { format!("${new_name}") } else { format!("${{{new_name}}}") };
    let text = format!("{variable} = $_{}", separator(tree.text(), first.start(), "; "));
    Ok(Edit { file: item.file, range: TextRange::empty(first.start()), text, doubt: None })
}
