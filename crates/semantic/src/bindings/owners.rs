//! Whose member a name is, as far as a rename may rely on the type of its receiver.

use std::rc::Rc;

use pwsh_db::File;
use pwsh_syntax::ast::{Member, TypeDefinition, TypeName, View};
use pwsh_syntax::{Node, NodeKind, name};

use super::Search;
use crate::graph::Def;
use crate::types::{Inference, Inferred, Type};

/// A list has the owner of its elements, whose members PowerShell lets it lend.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Owner {
    Workspace(Def),
    /// Surely none of the workspace's.
    Other,
    /// A type of .NET, from which a class of the workspace may derive.
    Base(pwsh_catalog::Type),
    Unknown,
}

fn owner(inference: &Inference<'_, '_>, value: &Inferred) -> Owner {
    let is_class = |it: &Type| matches!(it, Type::Class(_));
    let items = if value.types.iter().any(is_class) { value.clone() } else { inference.items(value) };
    let each = items.types.iter().map(|it| match it {
        Type::Class(class) => class.def.map_or(Owner::Unknown, Owner::Workspace),
        _ if it.is_array() || it.is("Enum") || it.is("Management.Automation.PSReference") => Owner::Unknown,
        Type::DotNet(own, _)
            if matches!(own.kind(), pwsh_catalog::TypeKind::Class | pwsh_catalog::TypeKind::Interface) =>
        {
            Owner::Base(*own)
        }
        _ => Owner::Other,
    });
    let common = each.reduce(|a, b| match (a, b) {
        (Owner::Other, Owner::Base(_)) => b,
        (Owner::Base(_), Owner::Other | Owner::Base(_)) => a,
        _ if a == b => a,
        _ => Owner::Unknown,
    });
    common.filter(|_| items.is_certain()).unwrap_or(Owner::Unknown)
}

impl Search<'_> {
    /// That of `[Name]` is `Name`.
    pub(crate) fn owner_of_value(&self, file: File, value: Node<'_>) -> Owner {
        let is_static = value
            .parent()
            .and_then(pwsh_syntax::ast::Access::cast)
            .is_some_and(|it| it.is_static() && it.target() == Some(value));
        self.infer(file, value.tree(), |inference, source| {
            match is_static || value.without_parens().kind() == NodeKind::TypeExpression {
                true => {
                    let named = inference.static_owner(source, value);
                    Some(owner(inference, &named)).filter(|it| !matches!(it, Owner::Base(_))).unwrap_or(Owner::Other)
                }
                false => {
                    let value = inference.infer(source, value);
                    owner(inference, &value)
                }
            }
        })
    }

    pub(super) fn named_owner(&self, file: File, written: TypeName<'_>) -> Owner {
        self.infer(file, written.tree(), |inference, source| {
            owner(inference, &Inferred::of(inference.named(source, written.text())))
        })
    }

    /// Whether a class of the workspace derives from a type of .NET.
    pub(super) fn derives_from(&self, class: Def, base: pwsh_catalog::Type) -> bool {
        let place = self.place_of(class);
        self.infer(place.file, &self.tree(place.file), |inference, source| {
            inference
                .lineage(&inference.named(source, place.text(self.db)))
                .iter()
                .any(|it| it.in_catalog() == Some(base))
        })
    }

    /// The class, and then its bases in the workspace.
    pub(crate) fn ancestry(&self, class: Def) -> Rc<[Def]> {
        if let Some(known) = self.ancestries.borrow().get(&class) {
            return known.clone();
        }
        let (mut classes, mut seen) = (vec![class], rustc_hash::FxHashSet::from_iter([class]));
        while let Some(place) = classes.last().map(|&it| self.place_of(it)) {
            let tree = self.tree(place.file);
            let definition = tree.node_at(place.range.start()).parent().and_then(TypeDefinition::cast);
            let named = |it: TypeName<'_>| Some(self.find_type(self.graph.entry_for(place.file)?, it.name()));
            match definition.and_then(|it| it.bases().next()).and_then(named).as_deref() {
                Some(&[base]) if seen.insert(base) => classes.push(base),
                _ => break,
            }
        }
        self.ancestries.borrow_mut().entry(class).or_insert(classes.into()).clone()
    }

    /// Visits the declarations of a member in a class and its bases, the nearest first, until one gives something.
    pub(super) fn with_member<R>(
        &self,
        class: Def,
        wanted: &str,
        mut visit: impl FnMut(File, Member<'_>) -> Option<R>,
    ) -> Option<R> {
        self.ancestry(class).iter().find_map(|&class| {
            let place = self.place_of(class);
            let tree = self.tree(place.file);
            let definition = tree.node_at(place.range.start()).parent().and_then(TypeDefinition::cast)?;
            let mut named = definition.members().filter(|it| it.name().is_some_and(|it| name::eq(it, wanted)));
            named.find_map(|it| visit(place.file, it))
        })
    }
}
