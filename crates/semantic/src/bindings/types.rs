//! The names of classes and enums.

use pwsh_syntax::ast::{self, Binary, Convert, Member, StringLiteral, TypeName, View};
use pwsh_syntax::{Node, NodeKind};

use super::words::{find_words, form_of, whole};
use super::{Doubt, Role, Search};
use crate::graph::{Def, FileId, Graph};
use crate::name::{Name, Space};
use crate::scopes::Form;
use crate::scopes::usage::{Usage, usage};

/// The classes or enums that a name means in a file. It may have its module's before it.
pub(crate) fn find(graph: &Graph, file: FileId, name: &str) -> Vec<Def> {
    if let Some((module, class)) = name.rsplit_once('.') {
        let named = graph.definitions.named(Name::new(class).within(Space::Type)).into_iter();
        return named.filter(|it| graph.entry(it.file).subject == Name::new(module)).collect();
    }
    let resolution = graph.resolver().resolve(graph.entry(file).base, Name::new(name).within(Space::Type), false);
    let is_built_in = pwsh_catalog::accelerator(name).is_some() && resolution.way != crate::graph::Way::Scope;
    if is_built_in { Vec::new() } else { resolution.defs.to_vec() }
}

/// `[Name()]` means the class `NameAttribute`.
pub fn as_attribute(class: &str) -> Option<&str> {
    let (short, end) = class.split_at_checked(class.len().checked_sub("Attribute".len())?)?;
    (end.eq_ignore_ascii_case("Attribute") && !short.is_empty()).then_some(short)
}

impl Search<'_> {
    pub(super) fn type_name(&mut self, seeds: &[Def]) {
        let (graph, mut resolver) = (self.graph, self.graph.resolver());
        self.found.defs = seeds.to_vec();
        self.found.defs.sort_unstable();
        for (entry, id) in self.wanted_files() {
            let text = entry.file.text(self.db);
            let spellings = std::iter::once(self.name).chain(as_attribute(self.name));
            let words: Vec<_> = spellings.flat_map(|it| find_words(text, whole(text), it)).collect();
            let resolution = resolver.resolve(entry.base, graph.definition(seeds[0]).name, false);
            let is_home = seeds.iter().any(|it| it.file == id);
            if words.is_empty() || !self.is_ours(&resolution) && !is_home {
                continue;
            }
            let is_alone = is_home || resolution.is_certain() && resolution.defs.iter().all(|it| seeds.contains(it));
            let (tree, doubt) = (self.trees.get(entry.file), (!is_alone).then_some(Doubt::NoWayToDefinition));
            for word in words {
                let node = tree.node_at(word.start());
                let (literal, is_short) = (StringLiteral::cast(node), usize::from(word.len()) < self.name.len());
                let (role, form, doubt) = match node.parent().map(|it| (node.kind(), it.kind())) {
                    Some((NodeKind::TypeName, NodeKind::Attribute)) if is_short && node.range() == word => {
                        (Role::Read, Form::Attribute, doubt)
                    }
                    _ if is_short => continue,
                    Some((NodeKind::TypeName, _)) if TypeName::cast(node).is_some_and(|it| it.name_range() == word) => {
                        (Role::Read, Form::Key, doubt)
                    }
                    Some((NodeKind::TypeName, _))
                        if TypeName::cast(node).is_some_and(|it| {
                            it.name_range().end() == word.end()
                                && find(graph, id, it.name()).iter().any(|it| seeds.contains(it))
                        }) =>
                    {
                        (Role::Read, Form::Key, None)
                    }
                    Some((NodeKind::Name, NodeKind::Class | NodeKind::Enum)) if is_home => {
                        (Role::Definition, Form::Key, None)
                    }
                    Some((NodeKind::Name, NodeKind::Method))
                        if is_home && node.parent().and_then(Member::cast).is_some_and(Member::is_constructor) =>
                    {
                        (Role::Read, Form::Key, None)
                    }
                    _ if let Some(literal) = literal.filter(|it| names_a_type(*it)) => {
                        (Role::Read, form_of(literal), doubt)
                    }
                    _ if literal.is_some()
                        && text[..word.start().into()].ends_with('[')
                        && text[word.end().into()..].starts_with([']', '['])
                        && matches!(
                            usage(node),
                            Usage::Role(pwsh_commands::ArgumentRole::Code | pwsh_commands::ArgumentRole::Later)
                                | Usage::Assigned(_)
                        ) =>
                    {
                        (Role::Read, Form::Text, Some(Doubt::CodeInString))
                    }
                    _ if literal.is_some_and(|it| it.content_range() == word) && is_compared_with_a_type_name(node) => {
                        (Role::Read, Form::Text, Some(Doubt::ComputedName))
                    }
                    _ => continue,
                };
                self.add(entry.file, word, role, form, doubt);
            }
        }
    }
}

/// `New-Object Name`, `-is 'Name'`, `[type]'Name'`, `[OutputType('Name')]`, and a DSC resource in a configuration.
fn names_a_type(literal: StringLiteral<'_>) -> bool {
    let Some(parent) = literal.parent() else { return false };
    let is_test = |it: Binary<'_>| {
        it.right() == Some(literal.node())
            && it.operator().is_some_and(|it| it.is("-is") || it.is("-isnot") || it.is("-as"))
    };
    Binary::cast(parent).is_some_and(is_test)
        || Convert::cast(parent).and_then(Convert::type_name).is_some_and(|it| it.is("type"))
        || ast::Attribute::cast(parent).is_some_and(|it| it.is("OutputType"))
        || matches!(usage(literal.node()), Usage::Role(pwsh_commands::ArgumentRole::Type))
        || parent.first_child() == Some(literal.node()) && parent.children().any(is_resource_table)
}

/// `$x.GetType().Name -eq 'Name'`, and `Should -BeOfType Name`.
fn is_compared_with_a_type_name(literal: Node<'_>) -> bool {
    let statement = literal.ancestors().find(|it| {
        matches!(it.kind(), NodeKind::Binary | NodeKind::Pipeline | NodeKind::Switch) || it.kind().holds_statements()
    });
    let head = statement
        .filter(|it| !it.kind().holds_statements())
        .map_or("", |it| it.text().lines().next().unwrap_or_default());
    ["GetType", "BeOfType", "TypeNames", "PSTypeNames"]
        .iter()
        .any(|it| find_words(head, whole(head), it).next().is_some())
}

/// The `{ Name = 1 }` of a resource in a configuration.
pub(super) fn is_resource_table(node: Node<'_>) -> bool {
    node.kind() == NodeKind::Hashtable && !node.text().starts_with('@')
}
