//! Parameters and their values, in a call or in a table that is splatted into one.

use pwsh_syntax::ast::{Command, Convert, Hashtable, Quotes, StringLiteral, View};
use pwsh_syntax::{Node, NodeKind, name};

use super::{Candidates, Completion, CompletionKind, Site, types};
use crate::callable::{Callable, Origin, Parameter, constant};
use crate::members::{MemberKind, members};
use crate::quoting::{escape, single_quoted};

pub(super) fn parameters(site: &Site<'_>, command: Command<'_>) -> Candidates {
    let callable = Callable::of(site.db, site.file, command)?;
    let named = callable.named_in(command, site.offset);
    let free = callable.parameters.iter().filter(|it| !named.iter().any(|used| used.name == it.name));
    Some((site.token.start(), free.map(|it| item(it, "-")).collect()))
}

fn item(parameter: &Parameter, dash: &str) -> Completion {
    let item = Completion::new(CompletionKind::Parameter, format!("{dash}{}", parameter.name));
    Completion { doc: parameter.doc('-').split_off(1), ..item.detail(format!("[{}]", parameter.type_name)) }
}

pub(super) fn keys(site: &Site<'_>, entry: Node<'_>) -> Candidates {
    let table = Hashtable::cast(entry.parent()?)?;
    let mut items: Vec<_> =
        splatted_into(site, table).iter().flat_map(|it| &it.parameters).map(|it| item(it, "")).collect();
    // `[Invoice]@{ }` sets properties.
    let cast = table.parent().and_then(Convert::cast).and_then(Convert::type_name);
    if let Some(&class) =
        cast.map(|it| pwsh_semantic::find_type(site.db, site.file, it.name())).unwrap_or_default().first()
    {
        let properties =
            members(site.db, class).into_iter().filter(|it| it.kind == MemberKind::Property && !it.is_static);
        items.extend(properties.map(types::member_item));
    }
    let taken: Vec<_> =
        table.entries().filter(|it| it.0.parent() != Some(entry)).filter_map(|it| constant(it.0)).collect();
    items.retain(|it| !taken.iter().any(|key| name::eq(key, &it.label)));
    Some((StringLiteral::cast(entry.first_child()?)?.content_range().start(), items))
}

fn splatted_into(site: &Site<'_>, table: Hashtable<'_>) -> Vec<Callable> {
    let commands = site.original(table.node()).map(|it| pwsh_semantic::splat_targets(site.db, site.file, it));
    commands.into_iter().flatten().filter_map(|it| Callable::of(site.db, site.file, Command::cast(it)?)).collect()
}

pub(super) fn values(site: &Site<'_>, node: Node<'_>) -> Candidates {
    let string = StringLiteral::cast(node)?;
    // Where a statement is due, a bare word is a command, so the value needs quotes there.
    let word_as_command = node.parent().filter(|it| Command::cast(*it).and_then(Command::callee) == Some(node));
    let is_list =
        |it: &Node<'_>| matches!(it.kind(), NodeKind::ArrayLiteral | NodeKind::Array | NodeKind::CommandParameter);
    let holder = word_as_command.unwrap_or(node).ancestors().find(|it| !is_list(it))?;
    let values = match Command::cast(holder) {
        Some(command) => {
            let callable = Callable::of(site.db, site.file, command)?;
            values_of(site, &callable, callable.parameter_at(command, site.offset)?)
        }
        None => {
            let key = constant(holder.first_child().filter(|_| holder.kind() == NodeKind::Entry)?)?;
            let callables = splatted_into(site, Hashtable::cast(holder.parent()?)?);
            callables.iter().find_map(|it| Some(values_of(site, it, it.parameter(&key)?)))?
        }
    };
    let items = values.into_iter().map(|value| {
        let is_word = value.starts_with(char::is_alphanumeric) && escape(&value, Quotes::Bare) == value;
        let text = match string.quotes() {
            Quotes::Bare if !is_word || word_as_command.is_some() => single_quoted(&value),
            quotes => escape(&value, quotes),
        };
        Completion::new(CompletionKind::Value, value).text(text)
    });
    Some((string.content_range().start(), items.collect::<Vec<_>>())).filter(|it| !it.1.is_empty())
}

fn values_of(site: &Site<'_>, callable: &Callable, parameter: &Parameter) -> Vec<String> {
    match callable.origin {
        Origin::Workspace(place) if parameter.values.is_empty() => {
            let type_name = parameter.type_name.trim_end_matches("[]");
            let own = pwsh_semantic::find_type(site.db, place.file, type_name).first().map(|it| members(site.db, *it));
            let own =
                own.map(|it| it.into_iter().filter(|it| it.kind == MemberKind::EnumMember).map(|it| it.name).collect());
            own.unwrap_or_else(|| types::built_in_enum(type_name))
        }
        _ => parameter.values.clone(),
    }
}
