//! What a rule sees.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell};
use std::path::Path;

use pwsh_commands::{Binding, Signature, bind};
use pwsh_db::{Db, File};
use pwsh_format::Script;
use pwsh_semantic::{Semantics, Types, Unused};
use pwsh_settings::{Entry, Settings};
use pwsh_syntax::ast::{Command, Function, Parameter, Variable, View};
use pwsh_syntax::{Node, NodeKind, Tree};
use pwsh_vfs::Encoding;
use rustc_hash::FxHashMap;

use crate::comments::Comments;

/// A script to lint.
#[derive(Clone, Copy)]
pub struct Document<'a> {
    pub tree: &'a Tree,
    pub path: &'a Path,
    /// Without it, the rules about encodings say nothing.
    pub encoding: Option<Encoding>,
    /// The file that the tree was parsed from. Without it, the rules that read other files say nothing.
    pub workspace: Option<(&'a dyn Db, File)>,
}

pub(crate) struct Context<'a> {
    pub(crate) document: Document<'a>,
    pub(crate) script: &'a Script<'a>,
    pub(crate) settings: &'a Settings,
    pub(crate) comments: Comments<'a>,
    /// Every command whose name is written out.
    pub(crate) calls: Vec<Call<'a>>,
    /// Those that each name may mean, as far as a rule has asked.
    pub(crate) signatures: Cell<FxHashMap<Cow<'a, str>, Option<Vec<&'a Signature>>>>,
    /// The indexes of the nodes, for each kind.
    by_kind: Vec<Vec<u32>>,
    /// For each kind, the place in `by_kind` of the nearest such node around each.
    outer_by_kind: Vec<OnceCell<Vec<Option<usize>>>>,
    unused: OnceCell<Vec<Unused>>,
    types: OnceCell<Types<'a>>,
}

pub(crate) struct Call<'a> {
    pub(crate) command: Command<'a>,
    pub(crate) name: Cow<'a, str>,
    /// What the name runs, through an alias or directly, if it is built in.
    pub(crate) built_in: Option<&'static pwsh_catalog::Command>,
}

impl<'a> Call<'a> {
    /// `None` unless the command is built in.
    pub(crate) fn bind(&self) -> Option<Binding<'a, 'static>> {
        Some(bind(self.command, Signature::built_in(self.built_in?)))
    }

    /// Whether it is built in everywhere: outside Windows, `sort` is a program.
    pub(crate) fn is_surely_built_in(&self) -> bool {
        self.built_in.is_some() && !pwsh_catalog::alias(&self.name).is_some_and(|it| it.is_windows_only())
    }

    pub(crate) fn runs(&self, built_in: &str) -> bool {
        self.built_in.is_some_and(|it| it.name() == built_in)
    }
}

impl<'a> Context<'a> {
    pub(crate) fn new(document: Document<'a>, script: &'a Script<'a>, settings: &'a Settings) -> Self {
        let mut counts = [0; NodeKind::Error as usize + 1];
        document.tree.nodes().for_each(|it| counts[it.kind() as usize] += 1);
        let mut by_kind = Vec::from(counts.map(Vec::with_capacity));
        for node in document.tree.nodes() {
            by_kind[node.kind() as usize].push(node.index());
        }
        let call = |command: Command<'a>| {
            let name = command.name()?;
            let unqualified = name
                .split_once('\\')
                .filter(|(module, _)| module.starts_with("Microsoft."))
                .map_or(&*name, |(_, command)| command);
            Some(Call { command, built_in: pwsh_catalog::resolve_command(unqualified), name })
        };
        Self {
            document,
            script,
            settings,
            comments: Comments::of(script),
            calls: script.commands().filter_map(call).collect(),
            signatures: Cell::default(),
            outer_by_kind: vec![OnceCell::new(); by_kind.len()],
            by_kind,
            unused: OnceCell::new(),
            types: OnceCell::new(),
        }
    }

    pub(crate) fn text(&self) -> &'a str {
        self.script.text()
    }

    /// In preorder.
    pub(crate) fn nodes(&self, kind: NodeKind) -> impl Iterator<Item = Node<'a>> + Clone {
        self.nodes_in(self.document.tree.root(), kind)
    }

    /// Those below a node, or the node itself. It costs nothing for the nodes of other kinds.
    pub(crate) fn nodes_in(&self, outer: Node<'a>, kind: NodeKind) -> impl Iterator<Item = Node<'a>> + Clone {
        let (all, range) = (&self.by_kind[kind as usize], outer.subtree());
        let (first, end) = (all.partition_point(|&it| it < range.start), all.partition_point(|&it| it < range.end));
        all[first..end].iter().map(move |&index| outer.tree().node(index))
    }

    /// The ancestors of one kind, innermost first. Walking all ancestors would cost the length of a chain such as
    /// `a && b && ...` for each of its links.
    pub(crate) fn around(&self, node: Node<'a>, kind: NodeKind) -> impl Iterator<Item = Node<'a>> {
        let all = &self.by_kind[kind as usize];
        let at = move |place: usize| node.tree().node(all[place]);
        let outer = self.outer_by_kind[kind as usize].get_or_init(|| {
            let mut open = Vec::new();
            let enter = |place: usize| {
                while open.pop_if(|it| !at(*it).subtree().contains(&all[place])).is_some() {}
                let nearest = open.last().copied();
                open.push(place);
                nearest
            };
            (0..all.len()).map(enter).collect()
        });
        let last_before = all.partition_point(|&it| it < node.index()).checked_sub(1);
        let candidates = std::iter::successors(last_before, |&place| outer[place]).map(at);
        candidates.filter(move |it| it.subtree().contains(&node.index()))
    }

    /// The innermost function around a node.
    pub(crate) fn function_around(&self, node: Node<'a>) -> Option<Function<'a>> {
        self.around(node, NodeKind::Function).find_map(Function::cast)
    }

    pub(crate) fn views<V: View<'a>>(&self, kind: NodeKind) -> impl Iterator<Item = V> + Clone {
        self.nodes(kind).filter_map(V::cast)
    }

    /// Each with its name, without any scope.
    pub(crate) fn functions(&self) -> impl Iterator<Item = (Function<'a>, &'a str)> + Clone {
        let functions = self.views::<Function<'a>>(NodeKind::Function);
        functions.filter(|it| !it.is_configuration()).filter_map(|it| Some((it, it.name()?)))
    }

    /// Each with its name.
    pub(crate) fn parameters(&self) -> impl Iterator<Item = (Parameter<'a>, Cow<'a, str>)> {
        self.views::<Parameter<'a>>(NodeKind::Parameter).filter_map(|it| Some((it, it.variable()?.name())))
    }

    /// The first write of each variable and parameter that nothing in the workspace can read.
    pub(crate) fn unused(&self) -> impl Iterator<Item = Variable<'a>> {
        let find =
            || self.document.workspace.map(|(db, file)| Semantics::new(db).unused_variables(file)).unwrap_or_default();
        self.unused
            .get_or_init(find)
            .iter()
            .filter_map(|it| Variable::cast(self.document.tree.node_at(it.range.start())))
    }

    /// What the script alone tells of its values.
    pub(crate) fn types(&self) -> &Types<'a> {
        let Document { tree, path, workspace, .. } = self.document;
        self.types.get_or_init(|| match workspace {
            Some((db, file)) => Semantics::new(db).local_types(file, tree),
            None => Types::in_script(tree, path),
        })
    }

    pub(crate) fn has_extension(&self, extension: &str) -> bool {
        self.document.path.extension().is_some_and(|it| it.eq_ignore_ascii_case(extension))
    }

    /// The value has been checked against the option's kind.
    pub(crate) fn option(&self, rule: &crate::rule::Rule, name: &str) -> Option<&'a Entry> {
        debug_assert!(rule.options.iter().any(|it| it.name == name), "{name} is not declared");
        self.settings.lint.option(rule.name, name)
    }

    pub(crate) fn strings_option(&self, rule: &crate::rule::Rule, name: &str) -> Option<Vec<String>> {
        self.option(rule, name)?.strings().ok()
    }
}
