//! The tables that Pester gives to tests.

use crate::bindings::variables::UseId;
use crate::bindings::words::{find_words, form_of, whole};
use crate::bindings::{Doubt, Role, Search};
use crate::name::Name;
use crate::scopes::scope_tree;
use pwsh_commands::{Trait, command_name, with_trait};
use pwsh_db::File;
use pwsh_syntax::ast::{Assignment, Command, Convert, StringLiteral, Variable, View};
use pwsh_syntax::{Node, NodeKind, name};

impl Search<'_> {
    /// `New-PesterContainer -Data @{ Name = 1 }` gives the table to a test file's parameters.
    pub(in crate::bindings) fn data_for_test_file(&mut self, test: File, doubt: Option<Doubt>) {
        let leaf = test.path(self.db).file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        for runner in with_trait(Trait::RunsTests) {
            let (db, called) = (self.db, Name::new(runner));
            let files = self.graph.files_naming(db, called).map(|it| it.0.file);
            for file in files.filter(|&it| !scope_tree(db, it).sites_of(called).is_empty()) {
                let tree = self.trees.get(file);
                let words = find_words(tree.text(), tree.root().range(), self.name);
                for key in words.filter_map(|it| StringLiteral::cast(tree.node_at(it.start()))) {
                    let is_key = key
                        .parent()
                        .is_some_and(|it| it.kind() == NodeKind::Entry && it.first_child() == Some(key.node()));
                    let command = key.ancestors().find_map(Command::cast);
                    let is_runner = |it| command_name(it).is_some_and(|it| name::eq(&it, runner));
                    let doubt = match command.map(|it| (is_runner(it), it.text().to_lowercase())) {
                        _ if !is_key || !name::eq(key.content(), self.name) => continue,
                        Some((true, call)) if call.matches(".ps1").count() == 1 && !call.contains('*') => {
                            let is_named = find_words(&call, whole(&call), &leaf)
                                .any(|it| !call[..it.start().into()].ends_with(['.', '-']));
                            if is_named { doubt } else { continue }
                        }
                        _ => doubt.or(Some(Doubt::DistantTable)),
                    };
                    self.add(file, key.content_range(), Role::Read, form_of(key), doubt);
                }
            }
        }
    }

    /// A table of test cases that is kept in a variable may also be read by its keys.
    pub(in crate::bindings) fn keys_of_test_cases(&mut self) {
        let is_key = |it: &&UseId| it.get(self.db).is_key();
        let mut files: Vec<_> =
            self.found.uses.iter().filter(is_key).map(|it| (it.file, it.get(self.db).range)).collect();
        files.dedup_by_key(|it| it.0);
        for (file, key) in files {
            let tree = self.trees.get(file);
            let holder =
                tree.node_at(key.start()).ancestors().take(8).find_map(Assignment::cast).and_then(Assignment::target);
            let Some(holder) = holder.map(Convert::strip).and_then(Variable::cast) else { continue };
            for word in find_words(tree.text(), tree.root().range(), self.name) {
                let literal = StringLiteral::cast(tree.node_at(word.start())).filter(|it| it.content_range() == word);
                let statement = literal.and_then(|it| {
                    it.ancestors().find(|it| {
                        it.kind() == NodeKind::Pipeline || it.parent().is_some_and(|it| it.kind() == NodeKind::Block)
                    })
                });
                let reads_holder = |it: Node<'_>| {
                    it.descendants().take(4).filter_map(Variable::cast).any(|it| name::eq(&it.name(), &holder.name()))
                };
                let is_key = literal.and_then(|it| it.parent()).is_some_and(|it| it.kind() == NodeKind::Entry);
                if let Some(literal) = literal.filter(|it| {
                    !is_key && (statement.is_some_and(reads_holder) || it.parent().is_some_and(reads_holder))
                }) {
                    self.add(file, word, Role::Read, form_of(literal), Some(Doubt::DistantTable));
                }
            }
        }
    }
}
