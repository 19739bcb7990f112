//! Tables of Pester's test cases.

use crate::bindings::variables::UseId;
use crate::bindings::words::{find_words, form_of};
use crate::bindings::{Doubt, Role, Search};
use pwsh_syntax::ast::{Assignment, Convert, StringLiteral, Variable, View};
use pwsh_syntax::{Node, NodeKind, name};

impl Search<'_> {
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
