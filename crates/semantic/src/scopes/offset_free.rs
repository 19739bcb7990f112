//! The part of a scope tree that decides which uses are one variable.

use std::sync::Arc;

use pwsh_db::{Db, File};

use super::{ScopeTree, Site, Use, scope_tree};

/// A scope tree whose offsets must not be read: two that differ only in those are equal. It shares the tree's memory.
pub(crate) struct VariableFlow(Arc<ScopeTree>);

/// The firewall between typing in a comment or a string and the variables that files share.
#[salsa::tracked(returns(ref))]
pub(crate) fn variable_flow(db: &dyn Db, file: File) -> VariableFlow {
    VariableFlow(scope_tree(db, file).clone())
}

impl std::ops::Deref for VariableFlow {
    type Target = ScopeTree;

    fn deref(&self) -> &ScopeTree {
        &self.0
    }
}

impl PartialEq for VariableFlow {
    fn eq(&self, other: &Self) -> bool {
        let of_use = |it: &Use| Use { range: Default::default(), ..*it };
        let of_site = |it: &Site| (it.key, it.frame, it.at, it.is_unconditional, it.is_open_ended);
        self.uses.iter().map(of_use).eq(other.uses.iter().map(of_use))
            && self.sites.iter().map(of_site).eq(other.sites.iter().map(of_site))
            && self.assured == other.assured
            && self.loops == other.loops
    }
}
