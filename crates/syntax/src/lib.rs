//! Text in, tokens and a tree out. Parsing never fails, and the tokens, joined, are the text.
//!
//! ```
//! use pwsh_syntax::ast::{Command, View};
//!
//! let tree = pwsh_syntax::parse("Get-Item $path | Remove-Item");
//! let names: Vec<_> = tree.nodes().filter_map(Command::cast).filter_map(Command::name).collect();
//! assert_eq!(names, ["Get-Item", "Remove-Item"]);
//! ```

pub mod ast;
pub mod chars;
mod kinds;
mod line_index;
pub mod name;
mod parser;
mod powershell_ast;
mod repair;
mod reparse;
mod tree;
mod validate;

use std::sync::Arc;

pub use kinds::{NodeKind, TokenKind};
pub use line_index::{LineColumn, LineIndex, Unit};
pub use powershell_ast::powershell_nodes;
pub use reparse::{Difference, reparse};
pub use text_size::{TextRange, TextSize};
pub use tree::{Children, Node, SyntaxError, Token, Tree};

/// Deeper nesting is one error, and no tree. A flat chain (`1 + 2 + ...`) is not nesting, but its tree is as deep as
/// the chain is long: walk a tree with [`Node::descendants`], or recurse through [`with_stack`].
pub const MAX_DEPTH: u32 = 1000;

pub fn parse(text: &str) -> Tree {
    parse_shared(text.into())
}

/// Like [`parse`], without copying the text.
pub fn parse_shared(text: Arc<str>) -> Tree {
    let mut tree = repair::parse_and_repair(text);
    validate::validate(&mut tree);
    tree
}

/// Runs one step of a recursive walk, on a new piece of stack if little is left.
#[inline]
pub fn with_stack<R>(step: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(256 << 10, 4 << 20, step)
}
