//! Types, their members, and the options of attributes.

use pwsh_semantic::DeclarationKind;
use pwsh_syntax::ast::{Access, Attribute, TypeName, View};
use pwsh_syntax::{Node, name};

use super::{Candidates, Completion, CompletionKind, Site};
use crate::doc::Block;
use crate::members::{self, MemberInfo, MemberKind};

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

pub(super) fn names(site: &Site<'_>) -> Candidates {
    let own = pwsh_semantic::declarations(site.db).into_iter().filter_map(|it| match it.kind {
        DeclarationKind::Class => Some(Completion::new(CompletionKind::Class, it.place.text(site.db))),
        DeclarationKind::Enum => Some(Completion::new(CompletionKind::Enum, it.place.text(site.db))),
        _ => None,
    });
    let accelerators = pwsh_catalog::accelerators().iter();
    let short = accelerators.clone().map(|it| Completion::new(CompletionKind::Class, it.name()).detail(it.type_name()));
    let used =
        site.tree.nodes().filter_map(TypeName::cast).filter(|it| it.start() != site.token.start()).map(TypeName::name);
    let full =
        used.chain(accelerators.map(|it| it.type_name())).filter(|it| !it.is_empty() && !it.contains(['`', '[']));
    Some((
        site.token.start(),
        own.chain(short).chain(full.map(|it| Completion::new(CompletionKind::Class, it))).collect(),
    ))
}

pub(super) fn members(site: &Site<'_>, access: Access<'_>) -> Candidates {
    let target = site.original(access.target()?)?;
    let items = match members::receiver(site.db, site.file, target) {
        Some(class) => {
            let sees_hidden = target.text().eq_ignore_ascii_case("$this");
            let all = members::members(site.db, class).into_iter();
            all.filter(|it| it.is_static == access.is_static() && (sees_hidden || !it.is_hidden))
                .map(member_item)
                .collect()
        }
        None => {
            let values = built_in_enum(TypeName::of(target).filter(|_| access.is_static())?.name());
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

/// The catalog knows the enums that built-in commands take. Only a primitive type has no namespace there.
pub(super) fn built_in_enum(written: &str) -> Vec<String> {
    let is_it = |full: &str| {
        full.strip_prefix("System.").is_some_and(|short| name::eq(written, full) || name::eq(written, short))
    };
    let parameters = pwsh_catalog::commands().iter().flat_map(|it| it.parameters());
    let fitting = pwsh_catalog::common_parameters().iter().chain(parameters).filter(|it| is_it(it.type_name()));
    // A `ValidateSet` may narrow an enum.
    fitting.max_by_key(|it| it.values().count()).into_iter().flat_map(|it| it.values()).map(str::to_owned).collect()
}

pub(super) fn attribute_options(site: &Site<'_>, attribute: Node<'_>) -> Candidates {
    let attribute = Attribute::cast(attribute)?;
    let options = OPTIONS.iter().find(|it| attribute.is(it.0))?.1.split_whitespace();
    let free = options.filter(|option| !attribute.named().any(|it| name::eq(it.0.text(), option)));
    Some((site.token.start(), free.map(|it| Completion::new(CompletionKind::Property, it)).collect()))
}
