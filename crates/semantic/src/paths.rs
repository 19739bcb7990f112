//! The path that an expression spells, by the evaluation that loads get, and with the variables of other files.

use std::path::PathBuf;

use pwsh_db::{Db, File};
use pwsh_syntax::ast::{Assignment, View};
use pwsh_syntax::{Node, NodeKind, TextSize};

use crate::Semantics;
use crate::limits::FILES_OF_A_PATH;
use crate::name::Name;
use crate::scopes::Evaluator;

pub(crate) fn evaluate(
    semantics: Semantics<'_>,
    db: &dyn Db,
    file: File,
    expressions: &[Node<'_>],
    end: Option<TextSize>,
) -> Vec<Option<PathBuf>> {
    let texts = texts(semantics, db, file, expressions, end, FILES_OF_A_PATH);
    texts.into_iter().map(|it| Some(file.path(db).parent()?.join(it?.replace('\\', "/")))).collect()
}

fn texts(
    semantics: Semantics<'_>,
    db: &dyn Db,
    file: File,
    expressions: &[Node<'_>],
    end: Option<TextSize>,
    depth: usize,
) -> Vec<Option<String>> {
    let Some(first) = expressions.first() else { return Vec::new() };
    let mut evaluator = Evaluator::new(first.tree(), file.path(db));
    let mut text = |&expression: &Node<'_>| {
        let expression = first.tree().node(expression.index());
        evaluator.exact_text(expression, end).or_else(|| {
            let wanted = evaluator.take_unassigned();
            let visible = if wanted.is_empty() || depth == 0 {
                Vec::new()
            } else {
                semantics.visible_variables(file, expression.start())
            };
            for place in visible.into_iter().filter(|it| it.file != file && wanted.contains(&Name::new(it.text(db)))) {
                let tree = pwsh_db::parse(db, place.file);
                let assignment =
                    tree.node_at(place.range.start()).ancestors().find(|it| it.kind() != NodeKind::Convert);
                let value = assignment.and_then(Assignment::cast).and_then(Assignment::value)?;
                evaluator.suppose(
                    Name::new(place.text(db)),
                    texts(semantics, db, place.file, &[value], None, depth - 1).pop()??,
                );
            }
            evaluator.exact_text(expression, end)
        })
    };
    expressions.iter().map(&mut text).collect()
}
