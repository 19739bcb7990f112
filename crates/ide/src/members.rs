//! The members of a type, as an editor shows them.

use pwsh_db::{Db, File, FileRange};
use pwsh_semantic::{Semantics, Type};
use pwsh_syntax::ast::{Access, Member, TypeDefinition, View};
use pwsh_syntax::{Node, NodeKind, TextRange, name};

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
    /// Of its name, or for a constructor that is not written, of its class's. `None` outside the workspace.
    pub(crate) place: Option<FileRange>,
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
            place: Some(FileRange { file, range: member.name_range()? }),
            kind,
            is_static: is_constructor || kind == MemberKind::EnumMember || member.is_static(),
            is_hidden: member.own_tokens().any(|it| it.is("hidden")),
            header,
            parameters,
            comment: help::comment_above(member.node()),
        })
    }
}

impl MemberInfo {
    fn plain(name: &str, kind: MemberKind, header: String) -> MemberInfo {
        let (parameters, is_static) = (Vec::new(), false);
        MemberInfo {
            name: name.to_owned(),
            place: None,
            kind,
            is_static,
            is_hidden: false,
            header,
            parameters,
            comment: None,
        }
    }

    fn of_dotnet(member: pwsh_catalog::Member, owner: &Type) -> MemberInfo {
        let short = |written: &str| format!("[{:#}]", Type::from_catalog(written, Some(owner)));
        let result = if member.result.is_empty() { format!("[{owner:#}]") } else { short(member.result) };
        let kind = match () {
            () if member.is_method => MemberKind::Method,
            () if member.result.is_empty() => MemberKind::EnumMember,
            () => MemberKind::Property,
        };
        let prefix = if member.is_static && kind != MemberKind::EnumMember { "static " } else { "" };
        let mut found = MemberInfo {
            is_static: member.is_static,
            ..Self::plain(member.name, kind, format!("{prefix}{result} {}", member.name))
        };
        if member.is_method {
            found.header.push('(');
            for parameter in member.parameters() {
                found.header.push_str(if found.parameters.is_empty() { "" } else { ", " });
                let start = found.header.len();
                let marks = [(parameter.is_reference, "[ref]"), (parameter.takes_remaining, "params ")];
                found.header.extend(marks.iter().filter(|(is_marked, _)| *is_marked).map(|&(_, mark)| mark));
                found.header.extend([
                    short(parameter.type_name).as_str(),
                    " $",
                    parameter.name,
                    if parameter.is_optional { " = …" } else { "" },
                ]);
                found.parameters.push(start..found.header.len());
            }
            found.header.push(')');
        }
        found
    }
}

/// Those of a type's own members whose names are wanted. Of a method of .NET, it gives only the first overload.
pub(crate) fn declared_by(db: &dyn Db, owner: &Type, is_wanted: impl Fn(&str) -> bool) -> Vec<MemberInfo> {
    match owner {
        Type::DotNet(own, _) => {
            let mut seen = rustc_hash::FxHashSet::default();
            let firsts = own.members().filter(|it| is_wanted(it.name) && seen.insert((it.name, it.is_static)));
            firsts.map(|it| MemberInfo::of_dotnet(it, owner)).collect()
        }
        Type::Class(class) => {
            class.place().into_iter().flat_map(|it| own_members(db, it)).filter(|it| is_wanted(&it.name)).collect()
        }
        Type::Record(record) => {
            let fields = record.fields.iter().filter(|it| is_wanted(&it.name));
            fields.map(|it| MemberInfo::plain(&it.name, MemberKind::Property, String::new())).collect()
        }
        _ => Vec::new(),
    }
}

/// Each form of the member that `$value.Name` or `[Type]::Name` means, and the nearest type that declares one.
pub(crate) fn overloads(db: &dyn Db, file: File, access: Access<'_>) -> Option<(Type, Vec<MemberInfo>)> {
    let (types, wanted, target) = (Semantics::new(db).types(file, access.tree()), access.name()?, access.target()?);
    let owner = if access.is_static() { types.static_owner(target) } else { types.type_of(target) };
    owner.types.iter().chain(&types.items(&owner).types).find_map(|owner| {
        let (mut nearest, mut found) = (None, Vec::<MemberInfo>::new());
        // A constructor is not inherited, and an interface repeats what its class has.
        for declarer in types.lineage(owner).into_iter().take(if name::eq(&wanted, "new") { 1 } else { usize::MAX }) {
            let mut own = match declarer.in_catalog() {
                Some(own) if own.kind() == pwsh_catalog::TypeKind::Interface && !found.is_empty() => break,
                Some(own) => own.members_named(&wanted).map(|it| MemberInfo::of_dotnet(it, &declarer)).collect(),
                None => declared_by(db, &declarer, |it| name::eq(it, &wanted)),
            };
            own.retain(|it| it.is_static == access.is_static() && found.iter().all(|other| other.header != it.header));
            found.extend(own);
            nearest = nearest.or((!found.is_empty()).then_some(declarer));
        }
        Some((nearest?, found))
    })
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
    let with_class =
        |class| own_members(db, class).into_iter().filter(move |it| class == type_name || it.name != "new");
    Semantics::new(db).ancestry(type_name).into_iter().flat_map(with_class).collect()
}

fn own_members(db: &dyn Db, class: FileRange) -> Vec<MemberInfo> {
    let tree = pwsh_db::parse(db, class.file);
    let Some(definition) = declaration(&tree, class.range).and_then(TypeDefinition::cast) else { return Vec::new() };
    let lacks_constructor = definition.kind() == NodeKind::Class && !definition.members().any(Member::is_constructor);
    let own = definition.members().filter_map(|it| MemberInfo::of(class.file, it));
    own.chain(lacks_constructor.then(|| default_constructor(db, class))).collect()
}

fn default_constructor(db: &dyn Db, class: FileRange) -> MemberInfo {
    MemberInfo {
        name: "new".to_owned(),
        place: Some(class),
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
