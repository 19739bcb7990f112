//! Properties, methods and enum members, which bind by their receiver's type, and also as plain words.

use pwsh_commands::{Trait, method_has_trait};
use pwsh_db::{File, FileRange};
use pwsh_syntax::ast::{Access, Assignment, Attribute, Member, Parameter, TypeDefinition, View};
use pwsh_syntax::{Node, NodeKind, name};

use super::evidence::{Evidence, Identity};
use super::owners::Owner;
use super::{Obstacle, Role, Search};
use crate::graph::{Def, Entry};
use crate::name::Name;
use crate::reasons::Doubt;
use crate::scopes::Form;
use crate::scopes::usage::selector_of;
use crate::spellings::{Spelling, Syntax};

/// The value in `$value.PSObject.Properties['Name']` and `$value.ForEach('Name')`.
fn asked_by_name(word: Node<'_>) -> Option<Node<'_>> {
    let parent = word.parent().filter(|it| it.first_child() != Some(word) || it.kind() == NodeKind::Arguments)?;
    let is = |access: &Access<'_>, names: &[&str]| {
        access.name().is_some_and(|it| names.iter().any(|name| name::eq(&it, name)))
    };
    match parent.kind() {
        NodeKind::Arguments => Access::cast(parent.parent()?).filter(|it| is(it, &["ForEach"]))?.target(),
        NodeKind::Index => {
            let list =
                Access::cast(parent.first_child()?).filter(|it| is(it, &["Properties", "Members", "Methods"]))?;
            Access::cast(list.target()?).filter(|it| is(it, &["PSObject"]))?.target()
        }
        _ => None,
    }
}

/// Whether a word is the name or an alias of a parameter that is `ValueFromPipelineByPropertyName`.
fn takes_a_property(word: Node<'_>) -> bool {
    let is_alias = word.parent().and_then(Attribute::cast).is_some_and(|it| it.is("Alias"));
    let parameter = word.ancestors().nth(usize::from(is_alias)).and_then(Parameter::cast);
    parameter.is_some_and(|it| {
        (is_alias || it.variable().is_some_and(|it| it.node() == word))
            && it.has_option("ValueFromPipelineByPropertyName")
    })
}

/// A class or an enum that has a member, and where it declares it first.
#[derive(Clone, Copy)]
pub(super) struct Declarer {
    pub(super) class: Def,
    pub(super) place: FileRange,
}

#[derive(Clone, Copy)]
struct Shape {
    /// The most basic class that has the member.
    root: Def,
    kind: NodeKind,
    is_static: bool,
}

impl<'db> Search<'db> {
    pub(super) fn declarers(&self, wanted: &str) -> Vec<Declarer> {
        let (mut found, key) = (Vec::new(), Name::new(wanted));
        for entry in self.graph.files.iter().filter(|it| it.summary.members.contains(&key)) {
            let tree = self.tree(entry.file);
            for (class, _) in entry.definitions().filter(|(_, it)| it.kind.is_type()) {
                let definition =
                    tree.node_at(self.place_of(class).range.start()).parent().and_then(TypeDefinition::cast);
                let mut members =
                    definition.into_iter().flat_map(TypeDefinition::members).filter(|it| !it.is_constructor());
                let range =
                    members.find(|it| it.name().is_some_and(|it| name::eq(it, wanted))).and_then(Member::name_range);
                found.extend(range.map(|range| Declarer { class, place: FileRange { file: entry.file, range } }));
            }
        }
        found
    }

    pub(super) fn member(&self, owner: Def) -> (Identity, Evidence) {
        // Overrides go with what they override.
        let declarers: Vec<_> = self.declarers(self.name).into_iter().map(|it| it.class).collect();
        let root =
            self.ancestry(owner).iter().copied().rfind(|it| declarers.binary_search(it).is_ok()).unwrap_or(owner);
        let defs = declarers.into_iter().filter(|&it| self.ancestry(it).contains(&root)).collect();
        let identity = Identity { defs, ..Identity::default() };
        let shape = self.with_member(owner, self.name, |_, it| {
            Some(Shape { root, kind: it.kind(), is_static: it.is_static() || it.kind() == NodeKind::EnumMember })
        });
        let Some(shape) = shape else { return (identity, Evidence::default()) };
        let home = self.graph.entry(root.file);
        let can_get_one = |it: &&Entry| {
            self.graph.are_related(it.id, root.file)
                || home.is_library()
                || self.spells(it.file, &self.graph.definition(root).spelling)
        };
        let mut found = Evidence::default();
        for entry in self.wanted_files().iter().filter(can_get_one) {
            self.spellings(entry.file).iter().for_each(|it| found.add(self.member_at(entry, it, shape, &identity)));
        }
        found.obstacle = (shape.kind == NodeKind::Method && self.is_called_by_the_platform(root))
            .then_some(Obstacle::LookedUpByName);
        found.risks.extend(self.export_of(root));
        (identity, found)
    }

    fn member_at(&self, entry: &Entry, word: Spelling<'_>, shape: Shape, identity: &Identity) -> Evidence {
        let (node, file, mut found) = (word.node, entry.file, Evidence::default());
        if let Some(member) =
            node.parent().and_then(Member::cast).filter(|it| it.name_range() == Some(word.place.range))
        {
            let class =
                member.parent().and_then(TypeDefinition::cast).and_then(TypeDefinition::name).unwrap_or_default();
            if identity
                .has_any(&self.find_type(entry, class).into_iter().filter(|it| it.file == entry.id).collect::<Vec<_>>())
            {
                found.claim_as(Role::Definition, word.place, Form::Key, None);
            }
        } else if shape.kind == NodeKind::Property && !shape.is_static && takes_a_property(node) {
            found.claim(file, word.place.range, Form::Place, Some(Doubt::BoundByName));
        } else if word.literal().is_some_and(|it| it.content().split(',').any(|it| name::eq(it.trim(), self.name))) {
            let doubt = match self.owner_of(file, node, shape) {
                Some((Owner::Workspace(class), _)) if self.ancestry(class).contains(&shape.root) => None,
                // A variable of the base's type may hold the derived one.
                Some((Owner::Workspace(class), doubt)) if self.ancestry(shape.root).contains(&class) => Some(doubt),
                Some((Owner::Base(base), doubt)) if !shape.is_static && self.derives_from(shape.root, base) => {
                    Some(doubt)
                }
                Some((Owner::Unknown, doubt)) => Some(doubt),
                _ if self.may_fill_one(file, word, shape.root) => Some(Doubt::DistantObject),
                _ => return found,
            };
            let is_assigned = node
                .parent()
                .is_some_and(|it| it.parent().and_then(Assignment::cast).and_then(Assignment::target) == Some(it));
            found.claim_as(if is_assigned { Role::Write } else { Role::Read }, word.place, word.form(), doubt);
        }
        found
    }

    /// The declaration that the name in `$job.Name` or `[Job]::new(1)` means, if the type is known. Of overloads, it is
    /// the one that takes so many arguments. For a constructor that is not written, it is the class.
    pub(crate) fn overload_of(&self, file: File, word: Node<'_>) -> Option<FileRange> {
        let access = Access::cast(word.parent()?).filter(|it| it.name_node() == Some(word))?;
        let (wanted, given) = (access.name()?, access.arguments().count());
        let is_new = access.is_static() && name::eq(&wanted, "new");
        // Finding a receiver's type is slow, and most names need none.
        Some(()).filter(|()| is_new || self.graph.has_member(Name::new(&wanted)))?;
        let Owner::Workspace(class) = self.owner_of_value(file, access.target()?) else { return None };
        let (declared_as, mut fitting) =
            (if is_new { &self.graph.definition(class).spelling } else { &*wanted }, Vec::new());
        self.with_member(class, declared_as, |file, member| {
            let is_static = is_new || member.is_static() || member.kind() == NodeKind::EnumMember;
            let count = member.body().map_or(0, |it| it.parameters().count());
            let misfit = ((member.kind() == NodeKind::Method) != access.is_call(), count.abs_diff(given));
            fitting.extend(
                member
                    .name_range()
                    .filter(|_| is_static == access.is_static())
                    .map(|range| (misfit, FileRange { file, range })),
            );
            None::<()>
        });
        fitting
            .into_iter()
            .min_by_key(|&(misfit, _)| misfit)
            .map(|(_, place)| place)
            .or(is_new.then(|| self.place_of(class)))
    }

    fn is_called_by_the_platform(&self, class: Def) -> bool {
        let (mut has_outside_base, mut is_resource) = (false, false);
        for place in self.ancestry(class).iter().map(|&it| self.place_of(it)) {
            let tree = self.tree(place.file);
            let Some(class) = tree.node_at(place.range.start()).parent().and_then(TypeDefinition::cast) else {
                continue;
            };
            has_outside_base |= class.bases().any(|it| {
                self.graph.entry_for(place.file).is_some_and(|entry| self.find_type(entry, it.name()).is_empty())
            });
            is_resource |= class.children().filter_map(Attribute::cast).any(|it| it.is("DscResource"));
        }
        let has = |wanted| method_has_trait(self.name, wanted);
        has(Trait::CalledByName)
            || is_resource && has(Trait::CalledByDsc)
            || has_outside_base && has(Trait::CalledByBase)
    }

    /// A key of a table, or a member of an object, that becomes a value of this class.
    fn may_fill_one(&self, file: File, key: Spelling<'_>, class: Def) -> bool {
        let table = key.node.parent().and_then(|parent| match key.syntax {
            Syntax::Key => parent.parent(),
            Syntax::Member | Syntax::Index => parent.first_child().filter(|it| it.kind() == NodeKind::Variable),
            _ => None,
        });
        match table.and_then(|it| self.later_class(file, it)) {
            Some(Owner::Workspace(found)) => self.ancestry(found).contains(&class),
            filled => filled == Some(Owner::Unknown),
        }
    }

    /// The type whose member a word would be, if it stands where a member's name can.
    fn owner_of(&self, file: File, word: Node<'_>, shape: Shape) -> Option<(Owner, Doubt)> {
        let parent = word.parent()?;
        if let Some(value) = asked_by_name(word).filter(|_| !shape.is_static) {
            return Some((self.owner_of_value(file, value), Doubt::UnknownReceiver));
        } else if let Some(access) = Access::cast(parent).filter(|it| it.name_node() == Some(word)) {
            let fits = access.is_static() == shape.is_static && (shape.kind == NodeKind::Method || !access.is_call());
            let owner = self.owner_of_value(file, access.target().filter(|_| fits)?);
            return (owner != Owner::Unknown || access.is_call() == (shape.kind == NodeKind::Method))
                .then_some((owner, Doubt::UnknownReceiver));
        } else if shape.kind == NodeKind::EnumMember {
            return Some((self.expected_type(file, word)?, Doubt::UnknownType));
        } else if shape.is_static {
            return None;
        } else if parent.kind() == NodeKind::Entry && parent.first_child() == Some(word) {
            let class = self
                .expected_type(file, parent.parent()?)
                .filter(|it| *it != Owner::Unknown && shape.kind == NodeKind::Property);
            return Some((class?, Doubt::UnknownType));
        }
        Some((
            selector_of(word)?.input().map_or(Owner::Unknown, |it| self.owner_of_value(file, it)),
            Doubt::UnknownType,
        ))
    }
}
