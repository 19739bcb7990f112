//! Types, their members, and the options of attributes.

use pwsh_semantic::{DeclarationKind, Semantics};
use pwsh_syntax::ast::{Access, Attribute, TypeName, View};
use pwsh_syntax::{Node, chars, name};

use super::{Candidates, Completion, CompletionKind, Site, dotnet, keys};
use crate::doc::Block;
use crate::members::{self, MemberInfo, MemberKind};
use crate::quoting::single_quoted;

const OPTIONS: [(&str, &str); 2] = [
    (
        "CmdletBinding",
        "SupportsShouldProcess ConfirmImpact DefaultParameterSetName PositionalBinding SupportsPaging HelpUri",
    ),
    (
        "Parameter",
        "Mandatory Position ParameterSetName ValueFromPipeline ValueFromPipelineByPropertyName ValueFromRemainingArguments \
         HelpMessage DontShow",
    ),
];

pub(super) fn names(site: &Site<'_>) -> Vec<Completion> {
    let own = Semantics::new(site.db).declarations(|kind, _| kind.is_type()).into_iter().map(|it| {
        let kind = if it.kind == DeclarationKind::Enum { CompletionKind::Enum } else { CompletionKind::Class };
        Completion::new(kind, it.place.text(site.db))
    });
    let accelerators = pwsh_catalog::accelerators().iter();
    let short = accelerators.clone().map(|it| Completion::new(CompletionKind::Class, it.name()).detail(it.type_name()));
    let used =
        site.tree.nodes().filter_map(TypeName::cast).filter(|it| it.start() != site.token.start()).map(TypeName::name);
    let full =
        used.chain(accelerators.map(|it| it.type_name())).filter(|it| !it.is_empty() && !it.contains(['`', '[']));
    let full = full.map(str::to_owned).chain(dotnet::type_names());
    own.chain(short).chain(full.map(|it| Completion::new(CompletionKind::Class, it))).collect()
}

pub(super) fn members(site: &Site<'_>, access: Access<'_>) -> Candidates {
    let target = site.original(access.target()?)?;
    let items = match Semantics::new(site.db).type_of(site.file, target) {
        Some(class) => {
            let sees_hidden = target.text().eq_ignore_ascii_case("$this");
            let all = members::members(site.db, class).into_iter();
            all.filter(|it| it.is_static == access.is_static() && (sees_hidden || !it.is_hidden))
                .map(member_item)
                .collect()
        }
        None if !access.is_static() => {
            let keys = keys::of_variable(site, keys::table_of(access.name_node()?)?).into_iter();
            let is_word = |key: &str| key.chars().all(chars::is_name_char);
            keys.map(|it| Completion { text: (!is_word(&it.label)).then(|| single_quoted(&it.label)), ..it }).collect()
        }
        None => {
            let values = dotnet::enum_members(TypeName::of(target)?.name());
            values.into_iter().map(|it| Completion::new(CompletionKind::EnumMember, it)).collect()
        }
    };
    Some((site.token.start(), items))
}

pub(super) fn member_item(member: MemberInfo) -> Completion {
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

pub(super) fn attribute_options(site: &Site<'_>, attribute: Node<'_>) -> Candidates {
    let attribute = Attribute::cast(attribute)?;
    let options = OPTIONS.iter().find(|it| attribute.is(it.0))?.1.split_whitespace();
    let free = options.filter(|option| !attribute.named().any(|it| name::eq(it.0.text(), option)));
    Some((site.token.start(), free.map(|it| Completion::new(CompletionKind::Property, it)).collect()))
}
