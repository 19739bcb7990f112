//! What each name in a workspace means. This is the one resolver: features ask [`Semantics`], and have no scope logic of
//! their own. `docs/architecture.md` has a glossary.
//!
//! Read it in this order:
//!
//! 1. `scopes`: each file's frames, and each use of a name in the order in which it runs.
//! 2. `summary`: what other files can know of a file. It holds no offsets.
//! 3. `graph`: loads, modules, and every way into every frame, from the summaries alone.
//! 4. `variables`: which uses of one name are one variable.
//! 5. `types`: what an expression gives, and how certain that is.
//! 6. `bindings`: for one symbol, the evidence, and a verdict on each of the `spellings` of its name.
//!
//! What particular commands do, and how arguments bind, is in `pwsh_commands`.

mod arguments;
mod bindings;
mod dump;
mod footprint;
mod graph;
mod index;
mod installed;
mod limits;
mod load_paths;
mod name;
mod paths;
mod pattern;
mod reasons;
mod scopes;
mod semantics;
mod sets;
mod spellings;
mod summary;
mod types;
mod unused;
mod variables;

pub use bindings::{
    Clash, Depth, Exporters, Extent, Obstacle, Occurrence, Place, Risk, Role, Symbol, SymbolKind, as_attribute,
    item_block,
};
pub use footprint::{Crossing, Flow, Footprint, Home, Mention, Runs, Sharing};
pub use load_paths::{LoadPath, load_paths};
use pwsh_db::Database;
pub use pwsh_modules::InstalledCommand;
pub use reasons::{Doubt, Reason, Verdict};
pub use scopes::Form;
pub use semantics::{Callee, Declaration, DeclarationKind, Load, Semantics};
pub use spellings::mentions_in;
pub use types::{Class, Field, Ground, Inferred, Record, Type, Types};
pub use unused::Unused;

/// Does the work of each file on all cores, and then that of the whole workspace.
pub fn warm_up(db: &Database) {
    db.par_map(pwsh_db::files(db), |db, &file| {
        scopes::summary(db, file);
        index::features(db, file);
    });
    let jobs: [fn(&Database); 2] = [|db| _ = graph::graph(db), |db| index::warm_up(db)];
    db.par_map(&jobs, |db, job| job(db));
}
