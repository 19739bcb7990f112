//! The members of the workspace's classes and enums.

use pwsh_db::{Db, File, FileRange};
use pwsh_semantic::Semantics;
use pwsh_syntax::ast::{Member, TypeDefinition, View};
use pwsh_syntax::{Node, NodeKind, TextRange};

use crate::doc::one_line;
use crate::help;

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

/// The member that the name in `$job.Name` or `[Job]::new(1)` means, if the type is known.
pub(crate) fn named_by(db: &dyn Db, file: File, name: Node<'_>) -> Option<MemberInfo> {
    let place = Semantics::new(db).member_named_by(file, name)?;
    let tree = pwsh_db::parse(db, place.file);
    match declaration(&tree, place.range).and_then(Member::cast) {
        Some(member) => MemberInfo::of(place.file, member),
        None => Some(default_constructor(db, place)),
    }
}

/// A type's own members, then those that it inherits.
pub(crate) fn members(db: &dyn Db, type_name: FileRange) -> Vec<MemberInfo> {
    let mut found = Vec::new();
    for class @ FileRange { file, range } in Semantics::new(db).ancestry(type_name) {
        let tree = pwsh_db::parse(db, file);
        let Some(definition) = declaration(&tree, range).and_then(TypeDefinition::cast) else { continue };
        let own = definition.members().filter(|it| class == type_name || !it.is_constructor());
        found.extend(own.filter_map(|it| MemberInfo::of(file, it)));
        if class == type_name
            && definition.kind() == NodeKind::Class
            && !definition.members().any(Member::is_constructor)
        {
            found.push(default_constructor(db, class));
        }
    }
    found
}

fn default_constructor(db: &dyn Db, class: FileRange) -> MemberInfo {
    MemberInfo {
        name: "new".to_owned(),
        place: class,
        kind: MemberKind::Method,
        is_static: true,
        is_hidden: false,
        header: format!("{}()", class.text(db)),
        parameters: Vec::new(),
        comment: None,
    }
}

/// The function, type, member or parameter that declares a name, or else the node around the name.
pub(crate) fn declaration(tree: &pwsh_syntax::Tree, name: TextRange) -> Option<Node<'_>> {
    tree.node_at(name.start()).parent()
}
