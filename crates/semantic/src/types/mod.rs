//! The type of an expression. Nothing is kept: each question is answered on demand, within a limit on steps.

mod calls;
mod expressions;
mod lineage;
mod members;
mod names;
mod operators;
mod records;
mod value;
mod variables;

use std::path::Path;
use std::sync::Arc;

use pwsh_db::{Db, File};
use pwsh_syntax::{Node, Tree};

pub use self::value::{Class, Field, Ground, Inferred, Record, Type};
use crate::bindings::Search;
use crate::limits::STEPS_OF_A_TYPE;
use crate::scopes::{ScopeTree, scope_tree};

/// Answers for the expressions of one script.
pub struct Types<'a> {
    /// Without it, nothing is known of other files, nor of the functions that a call runs.
    search: Option<Search<'a>>,
    file: Option<File>,
    tree: &'a Tree,
    scopes: Arc<ScopeTree>,
}

impl<'a> Types<'a> {
    pub(crate) fn in_workspace(db: &'a dyn Db, file: File, tree: &'a Tree) -> Self {
        Self { search: Some(Search::new(db, "")), ..Self::in_file(db, file, tree) }
    }

    pub(crate) fn in_file(db: &'a dyn Db, file: File, tree: &'a Tree) -> Self {
        Self { search: None, file: Some(file), tree, scopes: scope_tree(db, file).clone() }
    }

    /// For a text that is in no workspace. It answers as [`crate::Semantics::local_types`] does.
    pub fn in_script(tree: &'a Tree, path: &Path) -> Self {
        Self { search: None, file: None, tree, scopes: Arc::new(crate::scopes::of_script(tree, path)) }
    }

    fn inference(&self) -> Inference<'_, 'a> {
        Inference::new(self.search.as_ref(), Source { file: self.file, tree: self.tree, scopes: &self.scopes })
    }

    /// What an expression or a statement gives. Of a variable that is being assigned: what the variable holds.
    pub fn type_of(&self, value: Node<'_>) -> Inferred {
        let mut inference = self.inference();
        inference.infer(inference.home, value)
    }

    /// The type whose static members follow `value::`.
    pub fn static_owner(&self, value: Node<'_>) -> Inferred {
        let mut inference = self.inference();
        inference.static_owner(inference.home, value)
    }

    /// What a name such as `List[string]` means in this script.
    pub fn named(&self, written: &str) -> Type {
        let inference = self.inference();
        inference.named(inference.home, written)
    }

    /// Each object that the pipeline takes out of a value.
    pub fn items(&self, value: &Inferred) -> Inferred {
        self.inference().items(value)
    }

    /// The type and then all that it inherits from, each once.
    pub fn lineage(&self, of: &Type) -> Vec<Type> {
        self.inference().lineage(of)
    }

    /// `None` unless it is an enum.
    pub fn enum_members(&self, of: &Type) -> Option<Vec<String>> {
        match of {
            Type::DotNet(own, _) if own.kind() == pwsh_catalog::TypeKind::Enum => {
                Some(own.members().map(|it| it.name.into()).collect())
            }
            Type::Class(class) if self.inference().is_enum(class) => self
                .inference()
                .with_definition(class, |_, it| it.members().filter_map(|it| Some(it.name()?.into())).collect()),
            _ => None,
        }
    }

    /// The namespaces that `using namespace` opens.
    pub fn namespaces(&self) -> Vec<String> {
        names::namespaces(self.tree).map(Into::into).collect()
    }
}

/// The script in which a node stands.
#[derive(Clone, Copy)]
pub(crate) struct Source<'s> {
    file: Option<File>,
    tree: &'s Tree,
    scopes: &'s ScopeTree,
}

/// One question.
pub(crate) struct Inference<'a, 'db> {
    search: Option<&'a Search<'db>>,
    home: Source<'a>,
    fuel: u32,
    /// The assignments and functions whose values are being found, as a file and a node. A circle adds nothing.
    open: Vec<(Option<File>, u32)>,
}

impl<'a, 'db> Inference<'a, 'db> {
    fn new(search: Option<&'a Search<'db>>, home: Source<'a>) -> Self {
        Self { search, home, fuel: STEPS_OF_A_TYPE, open: Vec::new() }
    }

    fn in_file<R>(&self, file: Option<File>, read: impl FnOnce(Source<'_>) -> R) -> R {
        Self::read(self.search, self.home, file, read)
    }

    fn infer_in<R>(&mut self, file: Option<File>, read: impl FnOnce(&mut Self, Source<'_>) -> R) -> R {
        Self::read(self.search, self.home, file, |source| read(self, source))
    }

    fn read<R>(
        search: Option<&Search<'_>>,
        home: Source<'_>,
        file: Option<File>,
        read: impl FnOnce(Source<'_>) -> R,
    ) -> R {
        match search.zip(file).filter(|_| file != home.file) {
            Some((search, other)) => {
                read(Source { file, tree: &search.tree(other), scopes: scope_tree(search.db, other) })
            }
            None => read(home),
        }
    }

    /// Whether so many steps were left.
    fn spend(&mut self, steps: u32) -> bool {
        let has_enough = self.fuel >= steps;
        self.fuel = self.fuel.saturating_sub(steps);
        has_enough
    }

    fn once(&mut self, source: Source<'_>, node: Node<'_>, find: impl FnOnce(&mut Self) -> Inferred) -> Inferred {
        if self.open.contains(&(source.file, node.index())) {
            return Inferred::NOTHING;
        }
        self.open.push((source.file, node.index()));
        let found = find(self);
        self.open.pop();
        found
    }
}

impl<'db> Search<'db> {
    /// For the sources of evidence, which have a search already.
    pub(crate) fn infer<R>(
        &self,
        file: File,
        tree: &Tree,
        ask: impl FnOnce(&mut Inference<'_, 'db>, Source<'_>) -> R,
    ) -> R {
        let home = Source { file: Some(file), tree, scopes: scope_tree(self.db, file) };
        ask(&mut Inference::new(Some(self), home), home)
    }
}
