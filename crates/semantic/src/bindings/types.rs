//! The names of classes and enums.

use pwsh_commands::ArgumentRole;
use pwsh_syntax::ast::{self, Binary, Convert, Member, TypeName, View};
use pwsh_syntax::{Node, NodeKind};

use super::evidence::{Evidence, Identity};
use super::{Role, Search};
use crate::graph::{Def, Entry, Way};
use crate::name::{Name, Space};
use crate::reasons::Doubt;
use crate::scopes::Form;
use crate::scopes::usage::{Usage, usage};
use crate::spellings::Syntax;

/// `[Name()]` means the class `NameAttribute`.
pub fn as_attribute(class: &str) -> Option<&str> {
    let (short, end) = class.split_at_checked(class.len().checked_sub("Attribute".len())?)?;
    (end.eq_ignore_ascii_case("Attribute") && !short.is_empty()).then_some(short)
}

impl Search<'_> {
    /// The classes or enums that a name means in a file. It may have its module's before it.
    pub(crate) fn find_type(&self, entry: &Entry, name: &str) -> Vec<Def> {
        if let Some((module, class)) = name.rsplit_once('.') {
            let named = self.graph.definitions.named(Name::new(class).within(Space::Type)).into_iter();
            return named.filter(|it| self.graph.entry(it.file).subject == Name::new(module)).collect();
        }
        let resolution = self.resolve(entry.top, Name::new(name).within(Space::Type));
        let is_built_in = pwsh_catalog::accelerator(name).is_some() && resolution.way != Way::Scope;
        if is_built_in { Vec::new() } else { resolution.defs.to_vec() }
    }

    pub(super) fn type_name(&self, seeds: &[Def]) -> (Identity, Evidence) {
        let mut identity = Identity { defs: seeds.to_vec(), ..Identity::default() };
        identity.defs.sort_unstable();
        let mut found: Evidence = self.wanted_files().iter().map(|it| self.type_in(it, &identity)).collect();
        found.risks.extend(seeds.iter().find_map(|&it| self.export_of(it)));
        (identity, found)
    }

    fn type_in(&self, entry: &Entry, identity: &Identity) -> Evidence {
        let (file, short, mut found) = (entry.file, as_attribute(self.name), Evidence::default());
        if !self.spells(file, self.name) && !short.is_some_and(|it| self.spells(file, it)) {
            return found;
        }
        let resolution = self.resolve(entry.top, self.graph.definition(identity.defs[0]).name);
        let is_home = identity.defs.binary_search_by_key(&entry.id, |it| it.file).is_ok();
        if !is_home && !identity.has_any(&resolution.defs) {
            return found;
        }
        let is_alone = is_home || resolution.is_certain() && resolution.defs.iter().all(|it| identity.has_any(&[*it]));
        let doubt = (!is_alone).then_some(Doubt::NoWayToDefinition);
        for word in short.map(|it| self.spellings_of(file, it, |_| true)).unwrap_or_default().of(Syntax::Type) {
            if word.node.range() == word.place.range
                && word.node.parent().is_some_and(|it| it.kind() == NodeKind::Attribute)
            {
                found.claim(file, word.place.range, Form::Attribute, doubt);
            }
        }
        for word in self.spellings(file).iter() {
            let (range, parent) = (word.place.range, word.node.parent());
            match (word.syntax, TypeName::cast(word.node)) {
                (Syntax::Type, Some(name)) if name.name_range() == range => found.claim(file, range, Form::Key, doubt),
                (Syntax::Type, Some(name))
                    if name.name_range().end() == range.end()
                        && identity.has_any(&self.find_type(entry, name.name())) =>
                {
                    found.claim(file, range, Form::Key, None);
                }
                (Syntax::Declaration, _) if is_home => match parent.map(Node::kind) {
                    Some(NodeKind::Class | NodeKind::Enum) => {
                        found.claim_as(Role::Definition, word.place, Form::Key, None)
                    }
                    _ if parent.and_then(Member::cast).is_some_and(Member::is_constructor) => {
                        found.claim(file, range, Form::Key, None)
                    }
                    _ => {}
                },
                (Syntax::Value | Syntax::Text | Syntax::Command, _) if names_a_type(word.node) => {
                    found.claim(file, range, word.form(), doubt)
                }
                _ => {}
            }
        }
        found
    }
}

/// `New-Object Name`, `-is 'Name'`, `[type]'Name'`, `[OutputType('Name')]`, and a DSC resource in a configuration.
fn names_a_type(literal: Node<'_>) -> bool {
    let Some(parent) = literal.parent() else { return false };
    let is_test = |it: Binary<'_>| {
        it.right() == Some(literal) && it.operator().is_some_and(|it| it.is("-is") || it.is("-isnot") || it.is("-as"))
    };
    Binary::cast(parent).is_some_and(is_test)
        || Convert::cast(parent).and_then(Convert::type_name).is_some_and(|it| it.is("type"))
        || ast::Attribute::cast(parent).is_some_and(|it| it.is("OutputType"))
        || matches!(usage(literal), Usage::Role(ArgumentRole::Type))
        || parent.first_child() == Some(literal) && parent.children().any(is_resource_table)
}

/// The `{ Name = 1 }` of a resource in a configuration.
pub(super) fn is_resource_table(node: Node<'_>) -> bool {
    node.kind() == NodeKind::Hashtable && !node.text().starts_with('@')
}
