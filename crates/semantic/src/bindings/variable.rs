//! A variable: its uses, the parameters among them, and the variables that those bring with them.

use pwsh_commands::{Trait, has_trait};
use pwsh_db::FileRange;
use pwsh_syntax::NodeKind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::evidence::{Declared, Evidence, Identity};
use super::parameters::Visited;
use super::{Obstacle, Risk, Role, Search};
use crate::graph::FrameId;
use crate::reasons::Doubt;
use crate::scopes::{Access, Form, Reach};
use crate::spellings::Syntax;
use crate::summary::FrameKind;
use crate::variables::{Tie, UseId, exporting_wildcard};

impl<'db> Search<'db> {
    pub(super) fn variable(&self, seed: UseId, is_thorough: bool) -> (Identity, Evidence) {
        let (mut identity, mut found) = (Identity::default(), Evidence::default());
        let mut joining = Joining { visited: Visited { is_thorough, ..Visited::default() }, ..Joining::default() };
        found.tie(seed, None);
        self.join(&mut joining, &mut identity, &mut found);
        found.ties.extend(self.variables_named_by(&found.claims));
        self.join(&mut joining, &mut identity, &mut found);
        let is_environment = seed.get(self.db).reach == Reach::Environment;
        found.add(self.given_by_test_runners(&identity));
        self.join(&mut joining, &mut identity, &mut found);
        if is_thorough && !is_environment {
            found.add(self.strays(&identity));
            self.join(&mut joining, &mut identity, &mut found);
        }
        let is_automatic = !is_environment && pwsh_catalog::variable(self.name).is_some();
        if is_automatic && (identity.parameters.is_empty() || is_preference(self.name)) {
            found.obstacle = Some(Obstacle::BuiltIn);
        } else if !is_environment && has_trait(&format!("${}", self.name), Trait::CalledByName) {
            found.obstacle = Some(Obstacle::LookedUpByName);
        }
        found.add(self.in_suppressions(&identity));
        if is_thorough {
            found.risks.extend(is_environment.then_some(Risk::Environment));
            found.risks.extend(self.export_of_variable(&identity).into_iter().chain(self.reach_of(seed, &identity)));
            found.risks.extend(self.schema_of(&identity));
            found.add(self.variable_in_strings(&identity, seed.get(self.db).name, is_environment));
            found.add(self.keys_of_test_cases(&identity));
            found.add(self.parameter_in_command_lines(&identity));
        }
        (identity, found)
    }

    /// Takes in the variables of the evidence's ties, and those that their parameters tie in turn, the certain first.
    fn join(&self, joining: &mut Joining<'db>, identity: &mut Identity, found: &mut Evidence) {
        let (db, mut certain, mut doubtful) = (self.db, Vec::new(), Vec::new());
        loop {
            for tie in found.ties.drain(..) {
                if tie.doubt.is_none() { certain.push(tie) } else { doubtful.push(tie) }
            }
            let Some(outer) = certain.pop().or_else(|| doubtful.pop()) else { return };
            if joining.has(outer) {
                continue;
            }
            for inner in self.bindings(outer.id).same_as(outer.id) {
                let tie @ Tie { id, doubt } = Tie { doubt: outer.doubt.or(inner.doubt), ..inner };
                if joining.has(tie) {
                    continue;
                }
                joining.seen.insert(id, doubt);
                let role = match id.get(db).access {
                    Access::Parameter => Role::Definition,
                    Access::Write | Access::Update => Role::Write,
                    Access::Read | Access::Remove | Access::Export => Role::Read,
                };
                found.claim_as(role, id.place(db), id.get(db).form, doubt);
                identity.uses.extend(doubt.is_none().then_some(id));
                if let Some(frame) = self.owner_of_parameter(id) {
                    identity.parameters.extend(doubt.is_none().then_some(Declared { place: id.place(db), frame }));
                    found.add(self.parameter(id, doubt, &mut joining.visited));
                }
            }
        }
    }

    /// `[SuppressMessage('Rule', 'Name')]` on a function or script that assigns the variable.
    fn in_suppressions(&self, identity: &Identity) -> Evidence {
        let mut found = Evidence::default();
        let writes = identity.uses.iter().filter(|it| self.wants(it.file) && it.get(self.db).access.writes());
        let writes: Vec<_> = writes.map(|it| it.place(self.db)).collect();
        for writes in writes.chunk_by(|a, b| a.file == b.file) {
            let (file, text) = (writes[0].file, self.text(writes[0].file));
            if !["SuppressMessageAttribute", "SuppressMessage"].iter().any(|it| self.spells(file, it)) {
                continue;
            }
            let quoted = self.spellings_of(file, self.name, |it| text[..it.start().into()].ends_with(['\'', '"']));
            for id in quoted.of(Syntax::Value) {
                let attribute = id.node.parent().filter(|it| pwsh_commands::is_suppression(*it));
                let owner = attribute.and_then(|it| it.ancestors().find(|it| it.kind() != NodeKind::ParamBlock));
                if owner.is_some_and(|owner| writes.iter().any(|it| owner.range().contains_range(it.range))) {
                    found.claim(file, id.place.range, Form::Text, None);
                }
            }
        }
        found
    }

    fn export_of_variable(&self, identity: &Identity) -> Option<Risk> {
        let (db, graph) = (self.db, self.graph);
        let is_exported = |it: &&UseId| {
            it.get(db).access == Access::Export || exporting_wildcard(db, graph, **it, self.name).is_some()
        };
        let by_itself = identity.uses.iter().find(is_exported).and_then(|it| graph.entry_for(it.file));
        let mut functions = identity.parameters.iter().filter_map(|it| graph.definitions.of_frame(it.frame).first());
        by_itself
            .map(|it| Risk::Exported(self.module_name(it)))
            .or_else(|| functions.find_map(|&it| self.export_of(it)))
    }

    fn schema_of(&self, identity: &Identity) -> Option<Risk> {
        let mut functions = identity.parameters.iter().flat_map(|it| self.names_of(it.frame));
        functions.any(|it| has_trait(it, Trait::CalledByDsc)).then_some(Risk::InSchema)
    }

    /// A rename that goes further than its user would think, and the read that takes it there.
    fn reach_of(&self, seed: UseId, identity: &Identity) -> Option<Risk> {
        let (db, graph) = (self.db, self.graph);
        let owners: FxHashSet<FrameId> = identity.parameters.iter().map(|it| it.frame).collect();
        let open = identity.uses.iter().filter(|it| it.get(db).is_exposed && it.get(db).reach != Reach::Environment);
        let reads = open.filter_map(|it| Some((it.place(db), it.frame(db, graph)?)));
        let callers = |&(_, frame): &(FileRange, FrameId)| graph.incoming(frame).len();
        let shared = reads.clone().filter(|(_, frame)| !owners.contains(frame)).max_by_key(callers);
        if let Some((read, _)) = shared.filter(|it| owners.len() > 1 && callers(it) > 1) {
            return Some(Risk::SharedRead { functions: owners.len(), read });
        }
        let is_local = |it: &&UseId| it.get(db).reach == Reach::Plain && it.get(db).access.writes();
        let own = seed.frame(db, graph).filter(|&it| graph.is(it, FrameKind::Function))?;
        identity.uses.iter().filter(is_local).find(|it| it.frame(db, graph) == Some(own))?;
        let others: FxHashSet<_> = identity.uses.iter().map(|it| it.file).filter(|&it| it != seed.file).collect();
        let (read, _) = reads.max_by_key(|it| (it.0.file == seed.file, callers(it))).filter(|_| !others.is_empty())?;
        Some(Risk::OtherFiles { files: others.len(), read })
    }
}

#[derive(Default)]
struct Joining<'db> {
    seen: FxHashMap<UseId, Option<Doubt>>,
    visited: Visited<'db>,
}

impl Joining<'_> {
    /// Whether the use has been taken in at least as surely.
    fn has(&self, tie: Tie) -> bool {
        self.seen.get(&tie.id).is_some_and(|it| it.is_none() || tie.doubt.is_some())
    }
}

/// PowerShell reads these by name, even where they are parameters.
fn is_preference(name: &str) -> bool {
    pwsh_catalog::variable(name).is_some_and(|it| {
        it.ends_with("Preference") || it.starts_with("PS") || ["OFS", "OutputEncoding", "ErrorView"].contains(&it)
    })
}
