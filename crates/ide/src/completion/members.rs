//! The members of a value or of a type.

use pwsh_semantic::{Inferred, Type};
use pwsh_syntax::ast::Access;
use pwsh_syntax::chars;

use super::{Candidates, Completion, CompletionKind, Site, keys};
use crate::doc::Block;
use crate::members::{self, MemberInfo, MemberKind};
use crate::quoting::single_quoted;

/// PowerShell gives these to every value.
const INTRINSIC: [(&str, CompletionKind); 5] = [
    ("Count", CompletionKind::Property),
    ("Length", CompletionKind::Property),
    ("PSObject", CompletionKind::Property),
    ("Where", CompletionKind::Method),
    ("ForEach", CompletionKind::Method),
];

pub(super) fn complete(site: &Site<'_>, access: Access<'_>) -> Candidates {
    let (target, is_static) = (site.original(access.target()?), access.is_static());
    let owner = target
        .map_or(Inferred::UNKNOWN, |it| if is_static { site.types.static_owner(it) } else { site.types.type_of(it) });
    let sees_hidden = target.is_some_and(|it| it.text().eq_ignore_ascii_case("$this"));
    let mut items = of_value(site, &owner, is_static, sees_hidden);
    if !is_static {
        let table = access.name_node().and_then(keys::table_of);
        items.extend(
            table.filter(|_| may_be_a_table(site, &owner)).into_iter().flat_map(|it| keys::of_variable(site, it)),
        );
        let is_all = |it: &Type| matches!(it, Type::Class(_) | Type::Record(_));
        let intrinsic = INTRINSIC.iter().filter(|_| !owner.certain().is_some_and(is_all) || owner.may_be_many);
        items.extend(intrinsic.map(|&(name, kind)| Completion::new(kind, name).fit(0.3)));
    }
    let is_unlisted = is_static && owner.types.iter().all(|it| matches!(it, Type::Foreign(_)));
    items.extend(is_unlisted.then(|| Completion::new(CompletionKind::Method, "new")));
    items.extend(habitual(site, &owner, is_static));
    let is_word = |key: &str| key.chars().all(chars::is_name_char);
    let quote = |it: Completion| Completion { text: (!is_word(&it.label)).then(|| single_quoted(&it.label)), ..it };
    Some((site.token.start(), items.into_iter().map(quote).collect()))
}

fn may_be_a_table(site: &Site<'_>, value: &Inferred) -> bool {
    let mut lineages = value.types.iter().flat_map(|it| site.types.lineage(it));
    !value.is_certain() || lineages.any(|it| it.is("Collections.IDictionary"))
}

/// What is written after like receivers. Of one whose members are not all known, also what is written after any.
pub(super) fn habitual(site: &Site<'_>, owner: &Inferred, is_static: bool) -> Vec<Completion> {
    let is_open = |it: &Type| match it {
        Type::DotNet(..) => site
            .types
            .lineage(it)
            .iter()
            .any(|it| it.is("Collections.IDictionary") || it.is("Xml.XmlNode") || it.is("Data.DataRow")),
        Type::Class(_) | Type::Array(_) => false,
        _ => true,
    };
    let is_unknown = owner.types.iter().all(|it| matches!(it, Type::Foreign(_) | Type::List(_)));
    let is_closed = owner.is_certain() && !owner.types.is_empty() && !owner.types.iter().any(is_open);
    let may_have_any = owner.types.iter().all(is_open);
    let is_exact = owner.types.iter().all(|it| {
        it.in_catalog().is_none_or(|it| {
            it.kind() != pwsh_catalog::TypeKind::Class && it.kind() != pwsh_catalog::TypeKind::Interface
        })
    });
    let fit = |it: &super::Habit<'_>| match () {
        () if is_closed && (is_exact || is_static) => None,
        () if is_unknown && (it.is_specific || !is_static) => Some(1.0),
        () if it.is_specific => Some(0.5),
        () => (may_have_any && it.is_seen && !is_static).then_some(0.2),
    };
    let habits = site.habits.words().into_iter();
    habits
        .filter_map(|it| Some(Completion::new(CompletionKind::Property, it.word).fit(fit(&it)?).only_a_word()))
        .collect()
}

/// Also those that an array lends from its items.
pub(super) fn of_value(site: &Site<'_>, value: &Inferred, is_static: bool, sees_hidden: bool) -> Vec<Completion> {
    let lent = if is_static { Inferred::NOTHING } else { site.types.items(value) };
    let lent = lent.types.iter().filter(|it| !value.types.contains(it) && value.types.iter().any(Type::is_array));
    let (query, mut items) = (site.query_from(site.token.start()), Vec::new());
    for (owner, fit) in value.types.iter().map(|it| (it, 1.0)).chain(lent.map(|it| (it, 0.5))) {
        for declarer in site.types.lineage(owner) {
            let is_plumbing = declarer != *owner
                && declarer.in_catalog().is_some_and(|it| {
                    it.kind() == pwsh_catalog::TypeKind::Interface
                        || ["Object", "ValueType", "Enum"].contains(&it.name())
                });
            let is_wanted = |name: &str| {
                (name != "new" || declarer == *owner) && query.rank(name.trim_matches(['\'', '"'])).is_some()
            };
            let mut found = members::declared_by(site.db, &declarer, is_wanted);
            found.retain(|it| it.is_static == is_static && (sees_hidden || !it.is_hidden));
            // Of a class of the workspace, the few own members are what the user looks for.
            if is_plumbing
                && !matches!(owner, Type::DotNet(..))
                && declarer.is("Object")
                && site.typed_from(site.token.start()).is_empty()
            {
                continue;
            }
            let is_own = !matches!(declarer, Type::DotNet(..));
            let rate = |it: Completion| {
                it.fit(if is_plumbing { fit * 0.3 } else { fit }).likely(if is_own {
                    0.05
                } else if is_plumbing {
                    0.0
                } else {
                    0.004
                })
            };
            items.extend(found.into_iter().map(item).map(rate));
        }
    }
    items
}

pub(super) fn item(member: MemberInfo) -> Completion {
    let kind = match member.kind {
        MemberKind::Property => CompletionKind::Property,
        MemberKind::Method => CompletionKind::Method,
        MemberKind::EnumMember => CompletionKind::EnumMember,
    };
    Completion {
        doc: member.comment.map(Block::Text).into_iter().collect(),
        ..Completion::new(kind, member.name).detail(member.header)
    }
}
