//! The paths that a file loads or runs, whether or not the workspace holds what they name.

use pwsh_db::{Db, File};

use crate::scopes::summary;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LoadPath {
    /// With `/` between folders, `*` for what is unknown, and `**` for any folders. It may be a module's name.
    pub pattern: Box<str>,
    /// The text spells its root, so it may be the place to which the workspace is deployed.
    pub is_rooted: bool,
}

/// Sorted, each once.
pub fn load_paths(db: &dyn Db, file: File) -> Vec<LoadPath> {
    let mut paths = Vec::new();
    for load in &summary(db, file).loads {
        paths.extend(load.patterns.iter().map(|it| LoadPath { pattern: it.clone(), is_rooted: load.is_rooted }));
    }
    paths.sort_unstable();
    paths.dedup();
    paths
}
