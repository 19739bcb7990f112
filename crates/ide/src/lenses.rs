//! What an editor offers on the line above a function or a Pester block.

use pwsh_commands::{Trait, has_trait, unqualified};
use pwsh_syntax::ast::{Command, Function, View};
use pwsh_syntax::{Node, TextRange, Tree, name};

use crate::symbols;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Lens {
    /// A function's name. Counting its references takes the workspace, so that is left until the lens is in view.
    References(TextRange),
    /// A `Describe`, `Context` or `It`. Pester picks a block by the line of its keyword.
    Test { keyword: TextRange, title: String, is_group: bool },
}

/// In the order of the text.
pub fn lenses(tree: &Tree) -> Vec<Lens> {
    let function = |node| Function::cast(node)?.name_range().filter(|it| !it.is_empty()).map(Lens::References);
    tree.nodes().filter_map(|it| function(it).or_else(|| test(it))).collect()
}

fn test(node: Node<'_>) -> Option<Lens> {
    let command = Command::cast(node)?;
    let keyword = command.callee()?;
    let word = unqualified(keyword.text());
    // `InModuleScope` has a title in the outline, but is no block of Pester's own.
    if !has_trait(word, Trait::TitledTest) || name::eq(word, "InModuleScope") {
        return None;
    }
    Some(Lens::Test { keyword: keyword.range(), title: symbols::test(command)?.name, is_group: !name::eq(word, "It") })
}
