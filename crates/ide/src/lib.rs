//! The features of an editor, one to a file: offsets in, plain data out. It knows nothing of LSP, and has no scope
//! logic of its own.

mod automatic;
mod call_hierarchy;
mod callable;
mod change;
mod command_hover;
mod completion;
mod cursor;
mod doc;
mod folding;
mod help;
mod hover;
mod ignore_comment;
mod inlay_hints;
mod installed;
mod layout;
mod lenses;
mod links;
mod matching;
mod member_hover;
mod members;
mod move_files;
mod navigation;
mod parameter;
mod paths;
mod quoting;
mod refactor;
mod regions;
mod rename;
mod selection;
mod semantic_tokens;
mod signature_help;
mod symbols;

pub use call_hierarchy::{Calls, Routine, RoutineKind, incoming_calls, outgoing_calls, routines_at};
pub use change::{Change, Edit, Move};
pub use command_hover::command_doc;
pub use completion::{Completion, CompletionKind, Completions, Snippet, completions, prepare_completion};
pub use doc::{Block, Doc};
pub use folding::{Fold, FoldKind, folds};
pub use hover::hover;
pub use ignore_comment::ignore_comment;
pub use inlay_hints::parameter_hints;
pub use installed::installed_definition;
pub use lenses::{Lens, lenses};
pub use links::links;
pub use move_files::move_files;
pub use navigation::{definitions, highlights, references};
pub use refactor::{Refactored, Refactoring, RefactoringKind, indent_of, refactor};
pub use rename::{
    Explained, Moves, Names, Refusal, Rename, RenameOptions, prepare_rename, rename, rename_symbol, round_trip,
};
pub use selection::selection_steps;
pub use semantic_tokens::{SemanticToken, TokenRole, semantic_tokens};
pub use signature_help::{Signature, signature_help};
pub use symbols::{Outlined, OutlinedKind, SymbolMatch, outline, workspace_symbols};
