//! The edits that keep scripts loading each other when files or folders move.
//!
//! A path is some base, such as `$PSScriptRoot`, and then literal text. The bindings say which file it leads to, so the
//! base follows from the literal text, and only that text is rewritten.

use std::path::{Path, PathBuf};

use pwsh_db::{Db, File};
use pwsh_semantic::Semantics;
use pwsh_syntax::ast::{StringLiteral, Variable, View};
use pwsh_syntax::{Node, NodeKind, TextRange, Tree, name};

use crate::quoting::escape;
use crate::{Change, Edit, paths};

/// How many variables and nested `Join-Path`s are followed.
const DEEPEST: u32 = 16;

type Rewrite = (TextRange, String);

/// Each move is an old and a new path, of a file or a folder. A path that may have to change, and is too computed to
/// rewrite, gets an uncertain edit that changes nothing.
pub fn move_files(db: &dyn Db, moves: &[(PathBuf, PathBuf)]) -> Change {
    let is_moved = |file: File| after(moves, file.path(db)) != file.path(db);
    let moved = pwsh_db::files(db).iter().filter(|it| is_moved(**it));
    let mut loaders: Vec<File> =
        moved.flat_map(|it| Semantics::new(db).loaders(*it).into_iter().chain([*it])).collect();
    loaders.sort_by_key(|it| it.path(db));
    loaders.dedup();
    let mut result = Vec::new();
    for file in loaders {
        let (tree, mut edits, mut left) = (pwsh_db::parse(db, file), Vec::new(), Vec::new());
        for pwsh_semantic::Load { path: range, target } in
            Semantics::new(db).loads(file).into_iter().filter(|it| is_moved(file) || is_moved(it.target))
        {
            let load = Load { db, moves, file, target: target.path(db) };
            let node = tree.node_at(range.start()).self_and_ancestors().find(|it| it.range().contains_range(range));
            match node.and_then(|it| load.rewrite(it, 0)) {
                Some(found) => edits.extend(found),
                None if load.may_break() => left.push((range, load)),
                None => {}
            }
        }
        edits.extend(rewrite_listed_folders(&tree, &mut left));
        result.extend(edits.into_iter().map(|(range, text)| Edit::certain(file, range, text)));
        let doubt = "this computed path may name the file that moves, and cannot be rewritten";
        let unchanged = |&(range, _): &(TextRange, _)| Edit {
            file,
            range,
            text: tree.text()[range].to_owned(),
            doubt: Some(doubt.to_owned()),
        };
        let is_apart =
            |it: &Edit| !result.iter().any(|other| other.file == file && other.range.intersect(it.range).is_some());
        result.extend(left.iter().map(unchanged).filter(is_apart).collect::<Vec<_>>());
    }
    Change::new(db, result)
}

/// A loop loads what a path such as `$PSScriptRoot/Public/*.ps1` lists. This rewrites the paths of the folders that hold
/// the targets which are left, and takes out the loads that this mends.
fn rewrite_listed_folders(tree: &Tree, left: &mut Vec<(TextRange, Load<'_>)>) -> Vec<Rewrite> {
    let Some(&(_, Load { db, moves, file, .. })) = left.first() else { return Vec::new() };
    let expressions = paths::expressions(tree).filter(|it| it.descendants().any(|it| it.kind() == NodeKind::Variable));
    let (mut edits, mut mended) = (Vec::new(), Vec::new());
    let expressions: Vec<_> = expressions.collect();
    for (&expression, path) in expressions.iter().zip(Semantics::new(db).paths(file, &expressions, None)) {
        let Some(path) = path.map(|it| pwsh_vfs::normalize(&it)) else { continue };
        let is_pattern = |it: &Path| it.file_name().is_some_and(|it| it.to_string_lossy().contains('*'));
        let Some(folder) = path.ancestors().find(|it| !is_pattern(it)) else { continue };
        let moves_along = |target: &Path| {
            paths::below(target, folder).is_some_and(|rest| after(moves, folder).join(rest) == after(moves, target))
        };
        let held: Vec<_> = left.iter().map(|(_, load)| load.target).filter(|it| moves_along(it)).collect();
        let rewrite = || Load { db, moves, file, target: &path }.rewrite(expression, 0);
        if let Some(found) = (!held.is_empty()).then(rewrite).flatten().filter(|it| !it.is_empty()) {
            edits.extend(found);
            mended.extend(held);
        }
    }
    left.retain(|(_, load)| !mended.contains(&load.target));
    edits
}

fn after(moves: &[(PathBuf, PathBuf)], path: &Path) -> PathBuf {
    let moved = moves.iter().filter(|(from, _)| from.components().count() <= path.components().count());
    let mut moved = moved.filter_map(|(old, new)| {
        Some(new.components().chain(pwsh_vfs::relative_to(path, old)?.components()).collect())
    });
    moved.next().unwrap_or_else(|| path.to_owned())
}

/// The names that lead from a folder to a path. `None` across drives.
fn route(from: &Path, to: &Path) -> Option<Vec<String>> {
    let (up, below) =
        from.ancestors().enumerate().find_map(|(up, folder)| Some((up, pwsh_vfs::relative_to(to, folder)?)))?;
    let names = below.iter().map(|it| it.to_string_lossy().into_owned());
    Some(std::iter::repeat_n("..".to_owned(), up).chain(names).collect())
}

fn follow(from: &Path, route: &[String]) -> PathBuf {
    pwsh_vfs::normalize(&route.iter().fold(from.to_owned(), |path, name| path.join(name)))
}

fn leads(from: &Path, route: &[String], to: &Path) -> bool {
    name::eq(&follow(from, route).to_string_lossy(), &to.to_string_lossy())
}

/// Literal text of a path, within one string.
struct Piece<'t> {
    string: StringLiteral<'t>,
    range: TextRange,
}

impl Piece<'_> {
    fn written(&self) -> &str {
        &self.string.tree().text()[self.range]
    }

    fn names(&self) -> Vec<String> {
        let text = self.string.decode(&self.string.tree().text()[self.range]);
        text.split(['/', '\\']).filter(|it| !matches!(*it, "" | ".")).map(str::to_owned).collect()
    }
}

struct Load<'a> {
    db: &'a dyn Db,
    moves: &'a [(PathBuf, PathBuf)],
    file: File,
    target: &'a Path,
}

impl Load<'_> {
    /// A loop over a folder survives a new name within it.
    fn may_break(&self) -> bool {
        let (loader, new_target) = (self.file.path(self.db), after(self.moves, self.target));
        let between = |loader: &Path, target: &Path| route(loader.parent()?, target.parent()?);
        let is_named = self
            .target
            .file_name()
            .is_some_and(|it| name::fold(self.file.text(self.db)).contains(&*name::fold(&it.to_string_lossy())));
        between(loader, self.target) != between(&after(self.moves, loader), &new_target)
            || is_named && self.target.file_name() != new_target.file_name()
    }

    fn rewrite(&self, expression: Node<'_>, depth: u32) -> Option<Vec<Rewrite>> {
        let mut pieces = Vec::new();
        let base_node = self.gather(expression, &mut pieces, 0);
        pieces.reverse();
        let names: Vec<_> = pieces.iter().flat_map(Piece::names).collect();
        let first = pieces.first()?.written();
        let is_absolute = base_node.is_none() && (first.starts_with(['/', '\\']) || first.get(1..2) == Some(":"));
        let (target, new_target) = self.named_target(names.last()?)?;
        if is_absolute {
            let [piece] = &pieces[..] else { return None };
            let text = escape(&new_target.to_string_lossy(), piece.string.quotes());
            return Some(if target == new_target { Vec::new() } else { vec![(piece.range, text)] });
        }
        let folder = self.file.path(self.db).parent()?;
        // `Import-Module Name` is no path.
        let is_manifest = self.file.path(self.db).extension().is_some_and(|it| it.eq_ignore_ascii_case("psd1"));
        if base_node.is_none() && !is_manifest && !first.contains(['/', '\\']) && target != self.target {
            return (target.file_name() == new_target.file_name()).then(Vec::new);
        }
        // The script's own folder or one above it, or else one on the way to the target.
        let base = folder.ancestors().chain(target.ancestors()).find(|it| leads(it, &names, &target))?.to_owned();
        // A variable that spells the base goes on naming the same folder.
        let value = base_node.and_then(|it| self.value_of(it)).filter(|_| depth < DEEPEST);
        let base_edits = value.and_then(|it| Load { target: &base, ..*self }.rewrite(it, depth + 1));
        let new_base = match base_node {
            _ if base_edits.is_some() => after(self.moves, &base),
            Some(node) if self.is_set_elsewhere(node) => after(self.moves, &base),
            _ => follow(after(self.moves, self.file.path(self.db)).parent()?, &route(folder, &base)?),
        };
        // The base names a folder that will be gone.
        if new_base == base && after(self.moves, &base) != base && !folder.starts_with(&base) {
            return None;
        }
        let new_names = route(&new_base, &new_target)?;
        let own = if leads(&new_base, &names, &new_target) { Vec::new() } else { respell(&pieces, &new_names) };
        Some([base_edits.unwrap_or_default(), own].concat())
    }

    /// Collects the literal pieces from the last to the first, and gives what stands before them.
    fn gather<'t>(&self, node: Node<'t>, pieces: &mut Vec<Piece<'t>>, depth: u32) -> Option<Node<'t>> {
        let node = node.without_parens();
        if let Some(string) = StringLiteral::cast(node) {
            let (content, expanded) = (string.content_range(), node.children().last());
            let range = TextRange::new(expanded.map_or(content.start(), Node::end), content.end());
            pieces.extend(Some(Piece { string, range }).filter(|it| !it.names().is_empty()));
            return expanded;
        }
        let parts: Vec<_> = match node.kind() {
            NodeKind::Command => paths::joined(node).unwrap_or_default(),
            NodeKind::Binary => node.children().collect(),
            NodeKind::Variable if pieces.is_empty() => self.value_of(node).into_iter().collect(),
            _ => Vec::new(),
        };
        if parts.is_empty() || depth > DEEPEST {
            return Some(node);
        }
        parts.into_iter().rev().find_map(|it| self.gather(it, pieces, depth + 1))
    }

    /// The value of a variable that this file assigns once.
    fn value_of<'t>(&self, variable: Node<'t>) -> Option<Node<'t>> {
        let [place] = paths::definitions(self.db, self.file, Variable::cast(variable)?)[..] else { return None };
        (place.file == self.file).then(|| paths::assigned(variable.tree(), place.range))?
    }

    fn is_set_elsewhere(&self, base: Node<'_>) -> bool {
        base.descendants()
            .filter_map(Variable::cast)
            .flat_map(|it| paths::definitions(self.db, self.file, it))
            .any(|it| it.file != self.file)
    }

    /// What the last name stands for, before and after: the file, the file without its extension, or a module's folder.
    fn named_target(&self, last: &str) -> Option<(PathBuf, PathBuf)> {
        let (old, new) = (self.target.to_owned(), after(self.moves, self.target));
        let is_named = |path: &Path| path.file_name().is_some_and(|it| name::eq(&it.to_string_lossy(), last));
        let keeps_shape = |path: &Path| path.parent().and_then(Path::file_name) == path.file_stem();
        if is_named(&old) {
            Some((old, new))
        } else if is_named(old.parent()?) && keeps_shape(&old) {
            Some((old.parent()?.to_owned(), if keeps_shape(&new) { new.parent()?.to_owned() } else { new }))
        } else {
            Some((old.with_extension(""), new.with_extension(""))).filter(|(from, _)| is_named(from))
        }
    }
}

/// Spreads the names over the pieces, which keep their slashes and their leading `./`.
fn respell(pieces: &[Piece<'_>], mut names: &[String]) -> Vec<Rewrite> {
    let slash = pieces.iter().find_map(|it| it.written().matches(['/', '\\']).next()).unwrap_or("/");
    let mut edits = Vec::new();
    for (index, piece) in pieces.iter().enumerate() {
        let share = if index + 1 == pieces.len() {
            names.len()
        } else {
            piece.names().len().min(names.len().saturating_sub(1))
        };
        let own = names.split_off(..share).unwrap_or_default();
        let (written, quotes) = (piece.written(), piece.string.quotes());
        let lead = match written.as_bytes() {
            [b'/' | b'\\', ..] => slash.to_owned(),
            _ if own.first().is_some_and(|it| it == "..") => String::new(),
            [b'.', b'/' | b'\\', ..] | [b'.', b'.', b'/' | b'\\', ..] if index == 0 => format!(".{slash}"),
            _ => String::new(),
        };
        let body = if own.is_empty() { ".".to_owned() } else { escape(&own.join(slash), quotes) };
        let text = format!("{lead}{body}{}", if written.ends_with(['/', '\\']) { slash } else { "" });
        if piece.names() != own {
            edits.push((piece.range, text));
        }
    }
    edits
}
