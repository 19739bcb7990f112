//! What each name in a workspace means. This is the one resolver: no feature has scope logic of its own.
//!
//! Read it in this order:
//!
//! 1. `scopes`: each file's frames, and each use of a name in the order in which it runs.
//! 2. `summary`: what other files can know of a file. It holds no offsets.
//! 3. `graph`: loads, modules, and every way into every frame, from the summaries alone.
//! 4. `bindings`: for one name at a time, the places that mean the same thing.
//!
//! What particular commands do, and how arguments bind, is in `pwsh_commands`.

mod arguments;
mod bindings;
mod graph;
mod index;
mod load_paths;
mod lookup;
mod name;
mod pattern;
mod scopes;
mod sets;
mod summary;
mod unused;

pub use arguments::{UnknownParameter, unknown_parameters};
pub use bindings::{
    Clash, Doubt, Extent, Obstacle, Occurrence, Risk, Role, Symbol, SymbolKind, as_attribute, definitions, extent,
    item_block, occurrences, occurrences_in_file, symbol_at, symbol_at_token,
};
pub use load_paths::{LoadPath, load_paths};
pub use lookup::{
    Callee, Declaration, DeclarationKind, declarations, find_type, loaders, loads, parameter_uses, resolve_command,
    splat_targets, type_of, visible_variables,
};
use pwsh_db::Database;
pub use scopes::Form;
pub use unused::{Unused, unassigned_reads, unused_variables};

/// Does the work of each file on all cores, and then that of the whole workspace.
pub fn warm_up(db: &Database) {
    db.par_map(pwsh_db::files(db), |db, &file| {
        scopes::summary(db, file);
        index::shared_names(db, file);
    });
    graph::graph(db);
}
