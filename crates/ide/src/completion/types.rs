//! The names of types, and the options of attributes.

use pwsh_semantic::{DeclarationKind, Semantics, Type};
use pwsh_syntax::ast::{Attribute, View};
use pwsh_syntax::{Node, TextSize, name};

use super::{Candidates, Completion, CompletionKind, Site};
use crate::matching::Rank;

/// Their other properties are PowerShell's own business.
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

/// `start` is where the name begins.
pub(super) fn names(site: &Site<'_>, start: TextSize) -> Vec<Completion> {
    let own = Semantics::new(site.db).declarations(|kind, _| kind.is_type()).into_iter().map(|it| {
        let kind = if it.kind == DeclarationKind::Enum { CompletionKind::Enum } else { CompletionKind::Class };
        Completion::new(kind, it.place.text(site.db)).likely(if it.place.file == site.file { 0.02 } else { 0.002 })
    });
    let accelerators = pwsh_catalog::accelerators().iter();
    let short =
        accelerators.map(|it| Completion::new(CompletionKind::Class, it.name()).detail(it.type_name()).likely(1e-4));
    let (typed, query) = (site.typed_from(start), site.query_from(start));
    // `System.` may be written or not, and what is typed tells which.
    let spell = |word: &str| {
        let bare = if name::starts_with(word, "System.") { word.get("System.".len()..).unwrap_or(word) } else { word };
        let full = pwsh_catalog::find_type(bare, 0).filter(|it| name::eq(it.name(), bare)).map(|it| it.full_name());
        [word.to_owned(), bare.to_owned()]
            .into_iter()
            .chain(full)
            .find(|it| name::starts_with(it, typed))
            .unwrap_or_else(|| word.to_owned())
    };
    let habitual =
        site.habits.words().into_iter().map(|it| Completion::new(CompletionKind::Class, spell(it.word)).only_a_word());
    let mut items: Vec<_> = own.chain(short).chain(habitual).collect();
    let namespaces = site.types.namespaces();
    let is_open = |space: &str| {
        space.is_empty() || namespaces.iter().any(|it| name::eq(it, space) || name::eq(it, &format!("System.{space}")))
    };
    for found in pwsh_catalog::types().filter(|_| !typed.is_empty()) {
        let (space, short) = found.name().rsplit_once('.').unwrap_or(("", found.name()));
        let kind =
            if found.kind() == pwsh_catalog::TypeKind::Enum { CompletionKind::Enum } else { CompletionKind::Class };
        if name::starts_with(found.name(), typed) && !space.is_empty() {
            items.push(Completion::new(kind, found.name()).fit(0.5));
        } else if starts_full_name(found.name(), typed) {
            items.push(Completion::new(kind, found.full_name()).fit(0.5));
        }
        if query.rank(short).is_some_and(|it| it <= Rank::Part) {
            let item = Completion::new(kind, short).detail(found.full_name());
            items.push(if is_open(space) { item.likely(2e-5) } else { item.fit(0.2).text(found.full_name()) });
        }
    }
    items
}

fn starts_full_name(without_system: &str, typed: &str) -> bool {
    let (first, rest) = typed.split_at_checked("System.".len()).unwrap_or((typed, ""));
    name::starts_with("System.", first)
        && name::starts_with(without_system, rest)
        && !without_system.starts_with("Microsoft.")
}

pub(super) fn attribute_options(site: &Site<'_>, attribute: Node<'_>) -> Candidates {
    let attribute = Attribute::cast(attribute)?;
    let options: Vec<_> = match OPTIONS.iter().find(|(name, _)| attribute.is(name)) {
        Some((_, options)) => options.split_whitespace().collect(),
        None => {
            let written = attribute.type_name()?.name();
            let named = [written.to_owned(), format!("{written}Attribute")].map(|it| site.types.named(&it));
            let members = named.iter().find_map(Type::in_catalog)?.members();
            members.filter(|it| !it.is_method && !it.is_static).map(|it| it.name).collect()
        }
    };
    let free = options
        .into_iter()
        .filter(|option| !attribute.named().any(|(own_option, _)| name::eq(own_option.text(), option)));
    Some((site.token.start(), free.map(|it| Completion::new(CompletionKind::Property, it)).collect()))
}
