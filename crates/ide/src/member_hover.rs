//! What hover says of the members and types of .NET, and of a variable's type.

use pwsh_db::{Db, File};
use pwsh_semantic::{Semantics, Type};
use pwsh_syntax::ast::{Access, TypeName, Variable, View};
use pwsh_syntax::{Node, NodeKind};

use crate::doc::{Block, Doc};
use crate::members::overloads;

const MOST_OVERLOADS: usize = 20;

/// For the name in `$value.Name` or `[Type]::Name`, unless a class of the workspace declares it.
pub(crate) fn member_doc(db: &dyn Db, file: File, name: Node<'_>) -> Option<Doc> {
    let access = Access::cast(name.parent()?).filter(|it| it.name_node() == Some(name))?;
    let (declarer, found) = overloads(db, file, access)?;
    let mut lines: Vec<_> = found.iter().take(MOST_OVERLOADS).map(|it| it.header.as_str()).collect();
    lines.extend((found.len() > MOST_OVERLOADS).then_some("…"));
    let own = declarer.in_catalog()?;
    Some(vec![Block::Code(lines.join("\n")), Block::Text(format!("A member of [{}]", own.full_name()))])
}

pub(crate) fn type_doc(db: &dyn Db, file: File, node: Node<'_>) -> Option<Doc> {
    let (written, types) = (TypeName::cast(node)?, Semantics::new(db).types(file, node.tree()));
    let accelerator = pwsh_catalog::accelerator(written.name()).map(|it| it.type_name().to_owned());
    let named = types.named(written.text().trim_end_matches("[]"));
    let mut doc = vec![Block::Code(format!("[{}]", accelerator.or_else(|| Some(named.in_catalog()?.full_name()))?))];
    if let Some(own) = named.in_catalog().filter(|it| it.kind() == pwsh_catalog::TypeKind::Enum) {
        doc.push(Block::Text(format!("Values: {}.", own.members().map(|it| it.name).collect::<Vec<_>>().join(", "))));
    }
    Some(doc)
}

/// What a variable holds at this place, where its declaration does not say so already.
pub(crate) fn held_type(db: &dyn Db, file: File, node: Node<'_>) -> Option<Block> {
    let is_declaration =
        |it: Node<'_>| matches!(it.kind(), NodeKind::Parameter | NodeKind::Property | NodeKind::Convert);
    let variable = Variable::cast(node).filter(|it| !it.parent().is_some_and(is_declaration))?;
    let assigned = variable.parent().filter(|it| it.kind() == NodeKind::Assignment && it.first_child() == Some(node));
    let found = Semantics::new(db).types(file, node.tree()).type_of(assigned.unwrap_or(node));
    let is_named = |it: &&Type| !matches!(it, Type::Foreign(name) if name.is_empty());
    let names: Vec<_> = found.types.iter().filter(is_named).map(|it| format!("[{it}]")).collect();
    let mut names = names.into_iter().fold(Vec::new(), |mut all, it| {
        all.extend((!all.contains(&it)).then_some(it));
        all
    });
    names.truncate(3);
    let is_sure = found.is_certain() && found.types.iter().all(|it| is_named(&it)) && found.types.len() <= 3;
    let text = format!("{} {}", if is_sure { "Holds" } else { "Likely holds" }, names.join(" or "));
    (!names.is_empty()).then(|| Block::Text(text + if found.may_be_many { ", or several" } else { "" }))
}
