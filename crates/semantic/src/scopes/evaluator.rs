//! Evaluates expressions of a file on demand. A scope tree keeps no nodes, so this walks the file again.

use std::path::Path;

use pwsh_syntax::{Node, TextSize, Tree};

use super::ScopeTree;
use super::values::Values;
use crate::name::Name;
use crate::pattern::ANY;

pub(crate) struct Evaluator<'t> {
    values: Values<'t>,
    scopes: ScopeTree,
}

impl<'t> Evaluator<'t> {
    pub(crate) fn new(tree: &'t Tree, path: &Path) -> Self {
        let (scopes, values) = super::builder::build_with_values(tree, path);
        Self { values, scopes }
    }

    /// `None` unless it has one text, all of which is known.
    pub(crate) fn exact_text(&mut self, expression: Node<'t>, end: Option<TextSize>) -> Option<String> {
        (self.values.cut_at, self.values.unassigned) = (end, Some(Vec::new()));
        let text = self.values.evaluate(expression, self.scopes.frame_at(expression.start()));
        let [only] = &text.patterns[..] else { return None };
        let only = only.split(super::values::CUT).next()?;
        let written: usize = text.fragments.iter().map(|&it| expression.tree().text()[it].matches(ANY).count()).sum();
        (only.matches(ANY).count() <= written).then(|| only.to_owned())
    }

    /// The variables that the last expression needs, and that the file does not assign.
    pub(crate) fn take_unassigned(&mut self) -> Vec<Name> {
        self.values.unassigned.take().unwrap_or_default()
    }

    pub(crate) fn suppose(&mut self, variable: Name, text: String) {
        self.values.supposed.insert(variable, text);
    }
}
