//! The tables that Pester gives to tests.

use pwsh_commands::{Trait, command_name, with_trait};
use pwsh_db::File;
use pwsh_syntax::ast::{Assignment, Command, Convert, Variable, View};
use pwsh_syntax::{Node, NodeKind, name};

use crate::bindings::Search;
use crate::bindings::evidence::{Evidence, Identity};
use crate::name::Name;
use crate::reasons::Doubt;
use crate::spellings::{Syntax, Word, find_words, whole};

impl Search<'_> {
    /// `New-PesterContainer -Data @{ Name = 1 }` gives the table to a test file's parameters.
    pub(in crate::bindings) fn data_for_test_file(&self, test: File, doubt: Option<Doubt>) -> Evidence {
        let (leaf, mut found) =
            (test.path(self.db).file_name().unwrap_or_default().to_string_lossy(), Evidence::default());
        for runner in with_trait(Trait::RunsTests) {
            let files = self.graph.files_naming(self.db, Name::new(runner)).map(|it| it.file);
            for file in files.filter(|&it| !self.scopes(it).sites_of(Name::new(runner)).is_empty()) {
                for key in self.spellings(file).of(Syntax::Key) {
                    let command = key.node.ancestors().find_map(Command::cast);
                    let call = command
                        .filter(|it| command_name(*it).is_some_and(|it| name::eq(&it, runner)))
                        .map(|it| it.text());
                    let doubt =
                        match call.filter(|it| it.to_lowercase().matches(".ps1").count() == 1 && !it.contains('*')) {
                            Some(call)
                                if find_words(call, whole(call), &leaf)
                                    .any(|it| !Word::at(call, it).before.ends_with(['.', '-'])) =>
                            {
                                doubt
                            }
                            Some(_) => continue,
                            None => doubt.or(Some(Doubt::DistantTable)),
                        };
                    found.claim(file, key.place.range, key.form(), doubt);
                }
            }
        }
        found
    }

    /// A table of test cases that is kept in a variable may also be read by its keys.
    pub(in crate::bindings) fn keys_of_test_cases(&self, identity: &Identity) -> Evidence {
        let mut found = Evidence::default();
        let mut keys: Vec<_> =
            identity.uses.iter().filter(|it| it.get(self.db).is_key()).map(|it| it.place(self.db)).collect();
        keys.dedup_by_key(|it| it.file);
        for key in keys {
            let tree = self.tree(key.file);
            let holder = tree
                .node_at(key.range.start())
                .ancestors()
                .take(8)
                .find_map(Assignment::cast)
                .and_then(Assignment::target);
            let Some(holder) = holder.map(Convert::strip).and_then(Variable::cast) else { continue };
            let reads_holder =
                |it: Node<'_>| it.descendants().take(4).filter_map(Variable::cast).any(|it| it.is(&holder.name()));
            for word in self
                .spellings(key.file)
                .iter()
                .filter(|it| matches!(it.syntax, Syntax::Value | Syntax::Member | Syntax::Index))
            {
                let is_statement = |it: &Node<'_>| {
                    it.kind() == NodeKind::Pipeline || it.parent().is_some_and(|it| it.kind() == NodeKind::Block)
                };
                if word.node.ancestors().find(is_statement).is_some_and(reads_holder)
                    || word.node.parent().is_some_and(reads_holder)
                {
                    found.claim(key.file, word.place.range, word.form(), Some(Doubt::DistantTable));
                }
            }
        }
        found
    }
}
