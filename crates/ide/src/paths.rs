//! The syntax of a path: which expression builds one, and from which parts.

use std::path::{Path, PathBuf};

use pwsh_db::{Db, File, FileRange};
use pwsh_semantic::Semantics;
use pwsh_syntax::ast::{Assignment, Command, StringLiteral, Variable, View};
use pwsh_syntax::{Node, NodeKind, TextRange, TextSize, Tree, name};

/// An expression is looked for this far above one of its pieces.
const MOST_STEPS: usize = 64;

/// Reads no further than `end`.
pub(crate) fn evaluate(db: &dyn Db, file: File, node: Node<'_>, end: Option<TextSize>) -> Option<PathBuf> {
    Semantics::new(db).paths(file, &[node], end).pop()?.map(|it| pwsh_vfs::normalize(&it))
}

/// Each expression that may be a path, once.
pub(crate) fn expressions(tree: &Tree) -> impl Iterator<Item = Node<'_>> {
    let mut last = None;
    let all = tree.nodes().filter(|it| StringLiteral::cast(*it).is_some()).map(whole);
    all.filter(move |it| last.replace(*it) != Some(*it))
}

/// By `using` or `Import-Module`.
pub(crate) fn is_imported(path: Node<'_>) -> bool {
    let command = || pwsh_catalog::resolve_command(&Command::cast(path.parent()?)?.name()?);
    path.parent().is_some_and(|it| it.kind() == NodeKind::Using)
        || command().is_some_and(|it| it.name() == "Import-Module")
}

/// The outermost expression that builds a path from this piece of it.
pub(crate) fn whole(piece: Node<'_>) -> Node<'_> {
    let builds = |it: &Node<'_>| matches!(it.kind(), NodeKind::Paren | NodeKind::Binary) || joined(*it).is_some();
    piece.ancestors().take(MOST_STEPS).take_while(builds).last().unwrap_or(piece)
}

/// The arguments of a `Join-Path`, in the order in which it joins them.
pub(crate) fn joined(node: Node<'_>) -> Option<Vec<Node<'_>>> {
    let command = Command::cast(node).filter(|it| it.name().is_some_and(|it| name::eq(&it, "Join-Path")))?;
    let binding = pwsh_commands::bind(command, pwsh_commands::Signature::built_in(pwsh_catalog::command("Join-Path")?));
    Some(["Path", "ChildPath", "AdditionalChildPath"].iter().flat_map(|it| binding.values(it)).collect())
}

/// Where a variable is first set, in each file that sets it.
pub(crate) fn definitions(db: &dyn Db, file: File, variable: Variable<'_>) -> Vec<FileRange> {
    let symbol = Semantics::new(db).symbol_at(file, variable.name_range().start());
    symbol.map(|it| Semantics::new(db).definitions(&it)).unwrap_or_default()
}

/// The value that is assigned to the variable at a name.
pub(crate) fn assigned(tree: &Tree, name: TextRange) -> Option<Node<'_>> {
    Assignment::cast(tree.node_at(name.start()).ancestors().find(|it| it.kind() != NodeKind::Convert)?)?.value()
}

/// Whatever the letter case, as on the systems that most scripts are written for.
pub(crate) fn below(path: &Path, folder: &Path) -> Option<PathBuf> {
    let mut rest = path.iter();
    let mut starts_with =
        |it: &std::ffi::OsStr| rest.next().is_some_and(|own| name::eq(&own.to_string_lossy(), &it.to_string_lossy()));
    folder.iter().all(&mut starts_with).then(|| rest.as_path().to_owned())
}
