//! Tests see the variables of the code that calls `Invoke-Pester`.

use pwsh_commands::{Trait, with_trait};
use pwsh_db::File;
use rustc_hash::FxHashSet;

use super::Search;
use super::evidence::{Evidence, Identity};
use crate::name::Name;
use crate::scopes::Reach;
use crate::variables::{UseId, shared_bindings};

impl Search<'_> {
    pub(super) fn runs_tests(&self, file: File) -> bool {
        with_trait(Trait::RunsTests).any(|runner| !self.scopes(file).sites_of(Name::new(runner)).is_empty())
    }

    /// The reads in tests that nothing else assigns are one variable with the runners' own.
    pub(super) fn given_by_test_runners(&self, identity: &Identity) -> Evidence {
        let (db, graph, mut found) = (self.db, self.graph, Evidence::default());
        let is_of_a_test = |it: &UseId| self.scopes(it.file).summary.is_test && it.get(db).reach != Reach::Environment;
        let is_assigned = identity.uses.iter().any(|it| it.get(db).access.writes());
        let is_concerned = |it: &&UseId| {
            if is_assigned {
                it.get(db).access.writes() && it.get(db).reach != Reach::Environment && self.runs_tests(it.file)
            } else {
                is_of_a_test(it)
            }
        };
        let Some(&seed) = identity.uses.iter().find(is_concerned) else { return found };
        let (name, mut writes) = (seed.get(db).name, Vec::new());
        for runner in with_trait(Trait::RunsTests).map(Name::new) {
            for entry in graph.files_naming(db, runner).filter(|it| !it.summary.is_test) {
                let scopes = self.scopes(entry.file);
                let uses = scopes.sites_of(runner).iter().flat_map(|it| scopes.uses_in(name, it.frame));
                let own = uses.filter(|&it| scopes.uses[it].access.writes());
                writes.extend(own.map(|it| UseId { file: entry.file, index: it as u32 }));
            }
        }
        if writes.is_empty() || is_assigned && !writes.iter().any(|it| identity.uses.contains(it)) {
            return found;
        }
        let all = shared_bindings(db, seed.file, name);
        let assigned: FxHashSet<_> =
            all.uses.iter().filter(|it| it.access.writes() || it.is_given).map(|it| it.with_blocks).collect();
        let is_in_a_test = |id: &UseId| {
            id.frame(db, graph).is_some_and(|it| graph.is_in_a_test(it) && !self.gets_variables(id.get(db), it))
        };
        let free = all.uses.iter().filter(|it| !assigned.contains(&it.with_blocks)).map(|it| it.id);
        let reads: Vec<_> = free.filter(is_in_a_test).collect();
        if !reads.is_empty() && (is_assigned || reads.iter().any(|it| identity.uses.contains(it))) {
            reads.into_iter().chain(writes).for_each(|it| found.tie(it, None));
        }
        found
    }
}
