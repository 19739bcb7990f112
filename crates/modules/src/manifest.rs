//! A module's manifest. Unlike a settings file it may hold an `if`, and then each branch counts.

use std::path::{Path, PathBuf};

use pwsh_commands::wildcard;
use pwsh_syntax::ast::{Command, Hashtable, StringLiteral, View};
use pwsh_syntax::{Node, NodeKind};

use crate::definition::read_text;

/// The default is that of a module with no manifest, which exports everything.
#[derive(Debug, Default)]
pub(crate) struct Manifest {
    pub(crate) version: Box<str>,
    /// `RootModule`, and then `NestedModules`. They may lack their extension.
    pub(crate) parts: Vec<PathBuf>,
    pub(crate) required: Vec<Box<str>>,
    pub(crate) prefix: Box<str>,
    pub(crate) functions: Exported,
    pub(crate) cmdlets: Exported,
    pub(crate) aliases: Exported,
}

/// Names and wildcard patterns. With no list, everything.
#[derive(Debug, Default)]
pub(crate) struct Exported(pub(crate) Option<Vec<Box<str>>>);

impl Exported {
    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().flatten().map(|it| &**it).filter(|it| !it.is_empty() && !wildcard::is_pattern(it))
    }

    pub(crate) fn has_patterns(&self) -> bool {
        self.0.iter().flatten().any(|it| wildcard::is_pattern(it))
    }

    /// Whether it may hold more than its `names`.
    pub(crate) fn is_open(&self) -> bool {
        self.0.is_none() || self.has_patterns()
    }

    pub(crate) fn holds(&self, name: &str) -> bool {
        self.0.as_ref().is_none_or(|all| all.iter().any(|it| wildcard::matches(it, name)))
    }
}

impl Manifest {
    pub(crate) fn read(path: &Path) -> Option<Self> {
        let tree = pwsh_syntax::parse(&read_text(path)?);
        let table = tree.root().children().find_map(Hashtable::cast).filter(|_| tree.errors().is_empty());
        let Some(table) = table else {
            let cause = tree.errors().first().map_or("it holds no hashtable", |it| &it.message);
            tracing::warn!("{} is not a valid module manifest, and is skipped: {cause}", path.display());
            return None;
        };
        let list = |key| table.get(key).map(strings);
        let one = |key| list(key).and_then(|it| it.into_iter().next()).unwrap_or_default();
        let folder = path.parent()?;
        let parts = ["RootModule", "ModuleToProcess", "NestedModules"].into_iter().filter_map(list).flatten();
        Some(Self {
            version: one("ModuleVersion"),
            parts: parts.filter_map(|it| part(folder, &it)).collect(),
            required: list("RequiredModules").unwrap_or_default(),
            prefix: one("DefaultCommandPrefix"),
            functions: Exported(list("FunctionsToExport")),
            cmdlets: Exported(list("CmdletsToExport")),
            aliases: Exported(list("AliasesToExport")),
        })
    }

    /// Whether only the module's files can tell the names. A key that is left out beside a list of names is seldom meant
    /// to export anything.
    pub(crate) fn hides_names(&self) -> bool {
        let is_binary = |it: &PathBuf| crate::folders::has_extension(it, "dll");
        let lacks_names = self.functions.names().chain(self.cmdlets.names()).next().is_none();
        [&self.functions, &self.cmdlets, &self.aliases]
            .iter()
            .any(|it| it.has_patterns() || lacks_names && it.is_open())
            || self.cmdlets.is_open() && self.parts.iter().any(is_binary)
    }
}

/// A path that starts elsewhere is left out: it may name another machine.
fn part(folder: &Path, written: &str) -> Option<PathBuf> {
    let path = written.replace('\\', "/");
    let is_relative = !path.is_empty() && !path.starts_with('/') && !path.contains(':');
    is_relative.then(|| pwsh_vfs::normalize(&folder.join(path)))
}

/// The strings that a value may give. Of `@{ ModuleName = 'A' }` it is the name.
fn strings(value: Node<'_>) -> Vec<Box<str>> {
    let is_given = |node: &Node<'_>| {
        let Some(parent) = node.parent().filter(|_| *node != value) else { return true };
        match parent.kind() {
            NodeKind::Entry => parent.first_child().is_some_and(|key| {
                key != *node && key.text().trim_matches(['\'', '"']).eq_ignore_ascii_case("ModuleName")
            }),
            NodeKind::Binary => false,
            _ => Command::cast(parent).is_none_or(|it| it.callee() != Some(*node)),
        }
    };
    let text = |node: Node<'_>| {
        if node.kind() == NodeKind::Number {
            return Some(node.text().into());
        }
        let string = StringLiteral::cast(node)?;
        let beside = || {
            let (start, rest) = string.content().split_once(['/', '\\'])?;
            start.eq_ignore_ascii_case("$PSScriptRoot").then(|| rest.into())
        };
        string.value().map(Box::from).or_else(beside)
    };
    value.subtree().map(|it| value.tree().node(it)).filter(is_given).filter_map(text).collect()
}
