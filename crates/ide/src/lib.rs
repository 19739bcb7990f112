//! The features of an editor, one to a file: offsets in, plain data out. It knows nothing of LSP, and has no scope
//! logic of its own.

mod cursor;
mod folding;
mod matching;
mod regions;
mod rename;
mod selection;
mod semantic_tokens;
mod symbols;

pub use folding::{Fold, FoldKind, folds};
pub use rename::{Edit, Refusal, Rename, RenameOptions, prepare_rename, rename};
pub use selection::selection_steps;
pub use semantic_tokens::{Role, SemanticToken, semantic_tokens};
pub use symbols::{Outlined, OutlinedKind, SymbolMatch, outline, workspace_symbols};
