//! One module for each feature: LSP's parameters in, a call of `ide`, `format` or `lint`, and LSP's result out.

pub(crate) mod call_hierarchy;
pub(crate) mod closed_files;
pub(crate) mod code_actions;
pub(crate) mod completion;
pub(crate) mod diagnostics;
mod edits;
pub(crate) mod formatting;
pub(crate) mod hover;
pub(crate) mod inlay_hints;
pub(crate) mod lenses;
pub(crate) mod links;
mod markup;
pub(crate) mod navigation;
pub(crate) mod ranges;
mod refactorings;
pub(crate) mod rename;
mod saving;
pub(crate) mod semantic_tokens;
pub(crate) mod symbols;
