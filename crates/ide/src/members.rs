//! The members of the workspace's classes and enums.

use pwsh_db::{Db, File, FileRange};
use pwsh_syntax::ast::{Access, Member, TypeDefinition, TypeName, View};
use pwsh_syntax::{Node, NodeKind, TextRange, name};

use crate::doc::one_line;
use crate::help;
use crate::symbols::{OutlinedKind, searchable};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum MemberKind {
    Property,
    Method,
    EnumMember,
}

pub(crate) struct MemberInfo {
    /// That of a constructor is `new`.
    pub(crate) name: String,
    /// Of its name, or for a constructor that is not written, of its class's.
    pub(crate) place: FileRange,
    pub(crate) kind: MemberKind,
    pub(crate) is_static: bool,
    pub(crate) is_hidden: bool,
    /// Its declaration, without a body or a value.
    pub(crate) header: String,
    /// Within the header.
    pub(crate) parameters: Vec<std::ops::Range<usize>>,
    pub(crate) comment: Option<String>,
}

impl MemberInfo {
    pub(crate) fn of(file: File, member: Member<'_>) -> Option<MemberInfo> {
        let (own_name, is_constructor) = (member.name()?, member.is_constructor());
        let kind = match member.kind() {
            NodeKind::Method => MemberKind::Method,
            NodeKind::Property => MemberKind::Property,
            _ => MemberKind::EnumMember,
        };
        let mut header = if member.is_static() { "static " } else { "" }.to_owned();
        header.extend(member.type_name().map(|it| format!("[{}] ", it.text())));
        header.extend([if kind == MemberKind::Property { "$" } else { "" }, own_name]);
        let mut parameters = Vec::new();
        if kind == MemberKind::Method {
            header.push('(');
            for parameter in member.child(NodeKind::ParameterList).into_iter().flat_map(Node::children) {
                header.push_str(if parameters.is_empty() { "" } else { ", " });
                let start = header.len();
                header.push_str(&one_line(parameter.text()));
                parameters.push(start..header.len());
            }
            header.push(')');
        }
        Some(MemberInfo {
            name: if is_constructor { "new" } else { own_name }.to_owned(),
            place: FileRange { file, range: member.name_range()? },
            kind,
            is_static: is_constructor || kind == MemberKind::EnumMember || member.is_static(),
            is_hidden: member.own_tokens().any(|it| it.is("hidden")),
            header,
            parameters,
            comment: help::comment_above(member.node()),
        })
    }
}

/// The type that stands before `.` or `::`, as the place of its name.
pub(crate) fn receiver(db: &dyn Db, file: File, target: Node<'_>) -> Option<FileRange> {
    match TypeName::of(target).filter(|_| target.kind() == NodeKind::TypeExpression) {
        Some(name) => pwsh_semantic::find_type(db, file, name.name()).first().copied(),
        None => pwsh_semantic::type_of(db, file, target),
    }
}

/// The names that a member of the workspace can have. Finding a receiver's type is slow, and most names need none.
pub(crate) struct MemberNames<'db>(Vec<&'db str>);

impl<'db> MemberNames<'db> {
    pub(crate) fn new(db: &'db dyn Db) -> Self {
        let types = pwsh_semantic::declarations(db, |kind, _| kind.is_type()).into_iter();
        let mut files: Vec<_> = types.map(|it| it.place.file).collect();
        files.dedup();
        let items = files.into_iter().flat_map(|it| searchable(db, it));
        let members = items
            .filter(|it| matches!(it.kind, OutlinedKind::Method | OutlinedKind::Property | OutlinedKind::EnumMember));
        Self(members.map(|it| it.name.as_str()).chain(["new"]).collect())
    }

    pub(crate) fn has(&self, access: Access<'_>) -> bool {
        access.name().is_some_and(|wanted| self.0.iter().any(|it| name::eq(it, &wanted)))
    }
}

/// The member that the name in `$job.Name` or `[Job]::new(1)` means, if the type is known. Of overloads, it is the one
/// that takes so many arguments.
pub(crate) fn named_by(db: &dyn Db, file: File, name: Node<'_>) -> Option<MemberInfo> {
    let access =
        Access::cast(name.parent()?).filter(|it| it.name_node() == Some(name) && MemberNames::new(db).has(*it))?;
    let (wanted, given) = (access.name()?, access.arguments().count());
    let all = members(db, receiver(db, file, access.target()?)?).into_iter();
    let fitting = all.filter(|it| it.is_static == access.is_static() && name::eq(&it.name, &wanted));
    fitting.min_by_key(|it| ((it.kind == MemberKind::Method) != access.is_call(), it.parameters.len().abs_diff(given)))
}

/// A type's own members, then those that it inherits.
pub(crate) fn members(db: &dyn Db, type_name: FileRange) -> Vec<MemberInfo> {
    let (mut types, mut found) = (vec![type_name], Vec::new());
    let mut index = 0;
    while let Some(&FileRange { file, range }) = types.get(index) {
        let tree = pwsh_db::parse(db, file);
        if let Some(definition) = declaration(&tree, range).and_then(TypeDefinition::cast) {
            let own = definition.members().filter(|it| index == 0 || !it.is_constructor());
            found.extend(own.filter_map(|it| MemberInfo::of(file, it)));
            if index == 0 && definition.kind() == NodeKind::Class && !found.iter().any(|it| name::eq(&it.name, "new")) {
                let (name, header) = ("new".to_owned(), format!("{}()", type_name.text(db)));
                let kind = MemberKind::Method;
                found.push(MemberInfo {
                    name,
                    place: type_name,
                    kind,
                    is_static: true,
                    is_hidden: false,
                    header,
                    parameters: Vec::new(),
                    comment: None,
                });
            }
            let bases =
                definition.bases().filter_map(|it| pwsh_semantic::find_type(db, file, it.name()).first().copied());
            types.extend(bases.filter(|it| !types.contains(it)).collect::<Vec<_>>());
        }
        index += 1;
    }
    found
}

/// The function, type, member or parameter that declares a name, or else the node around the name.
pub(crate) fn declaration(tree: &pwsh_syntax::Tree, name: TextRange) -> Option<Node<'_>> {
    tree.node_at(name.start()).parent()
}
