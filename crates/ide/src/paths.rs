//! The path that an expression spells, also where nothing loads it yet: in a half-typed string, or in a variable.

use std::path::{Path, PathBuf};

use pwsh_db::{Db, File, FileRange};
use pwsh_syntax::ast::{Assignment, Binary, Command, CommandParameter, StringLiteral, Variable, View};
use pwsh_syntax::{Node, NodeKind, TextRange, TextSize, Tree, name};

/// Variables may refer to each other, so each step spends one of these.
const MOST_STEPS: u32 = 64;

/// Reads no further than `end`. A relative path counts from the script's folder.
pub(crate) fn evaluate(db: &dyn Db, file: File, node: Node<'_>, end: TextSize) -> Option<PathBuf> {
    let text = Reader { db, steps: MOST_STEPS }.text(file, node, end)?.replace('\\', "/");
    Some(pwsh_vfs::normalize(&file.path(db).parent()?.join(text)))
}

/// The paths of the scripts and modules that a file names, whether or not the database has them.
pub fn named_paths(db: &dyn Db, file: File) -> Vec<PathBuf> {
    let tree = pwsh_db::parse(db, file);
    let may_name_script = |it: &Node<'_>| is_imported(*it) || it.text().to_ascii_lowercase().contains(".ps");
    expressions(&tree).filter(may_name_script).filter_map(|it| evaluate(db, file, it, it.end())).collect()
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
    piece.ancestors().take(MOST_STEPS as usize).take_while(builds).last().unwrap_or(piece)
}

/// The arguments of a `Join-Path`, in the order in which it joins them.
pub(crate) fn joined(node: Node<'_>) -> Option<Vec<Node<'_>>> {
    let command = Command::cast(node).filter(|it| it.name().is_some_and(|it| name::eq(&it, "Join-Path")))?;
    let mut parts: Vec<_> = command.elements().filter(|it| it.kind().is_expression()).collect();
    parts.sort_by_key(|part| {
        !part.previous_sibling().and_then(CommandParameter::cast).is_some_and(|it| name::starts_with("Path", it.name()))
    });
    Some(parts)
}

/// Where a variable is first set, in each file that sets it.
pub(crate) fn definitions(db: &dyn Db, file: File, variable: Variable<'_>) -> Vec<FileRange> {
    let symbol = pwsh_semantic::symbol_at(db, file, variable.name_range().start());
    symbol.map(|it| pwsh_semantic::definitions(db, &it)).unwrap_or_default()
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

struct Reader<'a> {
    db: &'a dyn Db,
    steps: u32,
}

impl Reader<'_> {
    fn text(&mut self, file: File, node: Node<'_>, end: TextSize) -> Option<String> {
        self.steps = self.steps.checked_sub(1)?;
        match node.kind() {
            NodeKind::String | NodeKind::ExpandableString => self.string(file, StringLiteral::cast(node)?, end),
            NodeKind::Variable => self.variable(file, Variable::cast(node)?),
            NodeKind::Paren | NodeKind::SubExpression => self.text(file, node.first_child()?, end),
            NodeKind::Binary if Binary::cast(node)?.operator()?.is("+") => self.join(file, node.children(), "", end),
            NodeKind::Command => match joined(node) {
                Some(parts) => self.join(file, parts.into_iter(), "/", end),
                None => Some(self.text(file, parent_of(Command::cast(node)?)?, end)? + "/.."),
            },
            _ => None,
        }
    }

    fn join<'t>(
        &mut self,
        file: File,
        parts: impl Iterator<Item = Node<'t>>,
        separator: &str,
        end: TextSize,
    ) -> Option<String> {
        let texts = parts.filter(|it| it.start() <= end).map(|it| self.text(file, it, end));
        Some(texts.collect::<Option<Vec<_>>>()?.join(separator))
    }

    fn string(&mut self, file: File, string: StringLiteral<'_>, end: TextSize) -> Option<String> {
        let (source, content) = (string.tree().text(), string.content_range());
        let literal = |from: TextSize, to: TextSize| source.get(from.into()..to.into()).map(|it| string.decode(it));
        let (mut text, mut read) = (String::new(), content.start());
        for part in string.children().take_while(|it| it.end() <= end) {
            text += &literal(read, part.start())?;
            text += &self.text(file, part, end)?;
            read = part.end();
        }
        Some(text + &literal(read, content.end().min(end))?)
    }

    fn variable(&mut self, file: File, variable: Variable<'_>) -> Option<String> {
        if variable.is("PSScriptRoot") {
            return Some(file.path(self.db).parent()?.to_string_lossy().into_owned());
        }
        let [place] = definitions(self.db, file, variable)[..] else { return None };
        let tree = pwsh_db::parse(self.db, place.file);
        let value = assigned(&tree, place.range)?;
        self.text(place.file, value, value.end())
    }
}

/// The path of which `Split-Path` gives the parent.
fn parent_of(command: Command<'_>) -> Option<Node<'_>> {
    let mut options = command.elements().filter_map(CommandParameter::cast);
    let gives_parent = name::eq(&command.name()?, "Split-Path")
        && options.all(|it| ["Path", "Parent"].iter().any(|full| name::eq(full, it.name())));
    command.elements().find(|it| gives_parent && it.kind().is_expression())
}
