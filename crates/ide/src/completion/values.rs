//! The values that a parameter, a variable or a property allows, where one is given to it or compared with it.

use pwsh_commands::{ArgumentRole, Parameter, Trait, has_trait};
use pwsh_db::{File, FileRange};
use pwsh_semantic::{Inferred, Semantics, Type};
use pwsh_syntax::ast::{self, Access, Attribute, Command, Hashtable, Quotes, StringLiteral, TypeName, Variable, View};
use pwsh_syntax::{Node, NodeKind, TokenKind, name};

use super::{Completion, CompletionKind, Site, commands, habits, keys, members, types, variables};
use crate::callable::{Callable, Origin};
use crate::members::{declaration, named_by};
use crate::parameter::constant;
use crate::paths;
use crate::quoting::{escape, single_quoted};

/// PowerShell turns these names into an encoding.
const ENCODINGS: &str = "utf8 utf8BOM utf8NoBOM ascii ansi oem unicode bigendianunicode utf32 bigendianutf32";

/// What is written in place of a string or a bare word.
pub(super) fn complete(site: &Site<'_>, string: StringLiteral<'_>) -> Vec<Completion> {
    // Where a statement is due, a bare word is a command.
    let as_command = string.parent().filter(|it| Command::cast(*it).and_then(Command::callee) == Some(string.node()));
    // What has a dash there is a command, and no reason to look up a variable.
    if as_command.is_some() && string.text().contains('-') {
        return Vec::new();
    }
    let node = as_command.unwrap_or(string.node());
    let is_list = |it: &Node<'_>| {
        matches!(it.kind(), NodeKind::ArrayLiteral | NodeKind::Array | NodeKind::Paren | NodeKind::CommandParameter)
    };
    let Some(holder) = node.ancestors().find(|it| !is_list(it)) else { return Vec::new() };
    let takes_words = as_command.is_none() && matches!(holder.kind(), NodeKind::Command | NodeKind::SwitchClause);
    let mut items = match keys::table_of(node) {
        Some(table) => keys::of_variable(site, table),
        None => in_holder(site, string, holder).unwrap_or_default(),
    };
    if items.is_empty() && as_command.is_none() {
        let used = site.habits.words().into_iter().filter(|it| it.is_specific);
        items.extend(used.map(|it| Completion::new(CompletionKind::Value, it.word).only_a_word()));
    }
    let spell = |item: Completion| {
        let value = &item.label;
        let is_word = value.starts_with(char::is_alphanumeric) && escape(value, Quotes::Bare) == *value;
        let text = match (item.kind, string.quotes()) {
            (CompletionKind::Keyword, quotes) => return (quotes == Quotes::Bare).then_some(item),
            (_, Quotes::Bare) if !is_word || !takes_words => single_quoted(value),
            (_, quotes) => escape(value, quotes),
        };
        Some(item.text(text))
    };
    items.into_iter().filter_map(spell).collect()
}

/// After `-eq`, a bare word is no operand, so it stands apart from the comparison.
pub(super) fn after_operator(site: &Site<'_>) -> Option<Vec<Completion>> {
    let operator = site.token.previous_solid().filter(|it| it.kind() == TokenKind::Operator)?;
    let quote = |it: Completion| {
        let text = if it.kind == CompletionKind::Keyword { it.label.clone() } else { single_quoted(&it.label) };
        it.text(text)
    };
    Some(of_expression(site, operator.parent().first_child()?)?.into_iter().map(quote).collect())
}

fn in_holder(site: &Site<'_>, string: StringLiteral<'_>, holder: Node<'_>) -> Option<Vec<Completion>> {
    let left = holder.first_child().filter(|it| it.end() < string.start());
    match holder.kind() {
        NodeKind::Command => argument(site, Command::cast(holder)?, string),
        NodeKind::Entry => entry(site, Hashtable::cast(holder.parent()?)?, &constant(left?)?, string),
        NodeKind::Assignment | NodeKind::Binary => of_expression(site, left?),
        NodeKind::Convert | NodeKind::Parameter | NodeKind::Property => of_declaration(site, site.file, holder),
        NodeKind::Arguments => method_argument(site, holder, string.node()),
        NodeKind::SwitchClause => {
            let mut items = of_expression(site, ast::Switch::cast(holder.parent()?)?.subject()?).unwrap_or_default();
            items.push(Completion::new(CompletionKind::Keyword, "default"));
            Some(items)
        }
        NodeKind::NamedArgument => match &*name::fold(left?.text()) {
            "confirmimpact" => Some(of_type(site, site.file, "System.Management.Automation.ConfirmImpact")),
            "parametersetname" | "defaultparametersetname" => parameter_sets(site, holder),
            _ => None,
        },
        _ => None,
    }
}

fn argument(site: &Site<'_>, command: Command<'_>, string: StringLiteral<'_>) -> Option<Vec<Completion>> {
    let start = string.content_range().start();
    let role = pwsh_commands::known_call(command)
        .and_then(|it| it.bind(command).into_iter().find(|&(_, argument)| argument == string.node()));
    if role.is_some_and(|(role, _)| role == ArgumentRole::Mocked) {
        return Some(commands::names(site, start));
    }
    let Some(callable) = Callable::of(site.db, site.file, command) else {
        let common = pwsh_catalog::common_parameter(habits::destination(string.node())?)?;
        return Some(items(common.values().map(str::to_owned)));
    };
    let parameter = callable.parameter_at(command, site.offset).0?;
    Some(match (callable.name.as_str(), &*parameter.name) {
        ("Get-Command" | "Get-Help", "Name") | ("Set-Alias" | "New-Alias", "Value") => commands::names(site, start),
        ("Export-ModuleMember", "Function" | "Alias") => commands::defined(site, start),
        ("New-Object", "TypeName") => types::names(site, start),
        ("Import-Module" | "Get-Module" | "Remove-Module", "Name") => modules(site),
        ("Get-Variable" | "Set-Variable" | "Clear-Variable" | "Remove-Variable", "Name") => variables::names(site),
        (name, parameter)
            if has_trait(name, Trait::SelectsMembers)
                && (parameter.ends_with("Property") || ["MemberName", "GroupBy"].contains(&parameter)) =>
        {
            let input = site.types.items(&site.types.type_of(site.original(command.input()?)?));
            let mut items = members::of_value(site, &input, false, false);
            items.retain(|it| it.kind == CompletionKind::Property || parameter == "MemberName");
            items
        }
        _ => of_parameter(site, &callable, parameter),
    })
}

/// The members of the enums that a method of .NET takes at this position.
fn method_argument(site: &Site<'_>, arguments: Node<'_>, value: Node<'_>) -> Option<Vec<Completion>> {
    let (call, position) = (Access::cast(arguments.parent()?)?, arguments.children().position(|it| it == value)?);
    let (target, wanted) = (site.original(call.target()?)?, call.name()?);
    let owner = if call.is_static() { site.types.static_owner(target) } else { site.types.type_of(target) };
    let declarers = owner.types.iter().flat_map(|it| site.types.lineage(it)).filter_map(|it| it.in_catalog());
    let parameters = declarers.flat_map(|it| it.members_named(&wanted)).filter_map(|it| it.parameters().nth(position));
    Some(enum_members(site, &parameters.map(|it| Inferred::of(Type::from_catalog(it.type_name, None))).collect()))
}

fn entry(site: &Site<'_>, table: Hashtable<'_>, key: &str, string: StringLiteral<'_>) -> Option<Vec<Completion>> {
    if ["FunctionsToExport", "AliasesToExport"].iter().any(|it| name::eq(it, key)) {
        return Some(commands::defined(site, string.content_range().start()));
    }
    of_key(site, &keys::splatted_into(site, table), key)
        .or_else(|| of_name(site, keys::properties(site, table).iter().find(|it| name::eq(&it.name, key))?.place?))
}

fn of_key(site: &Site<'_>, callables: &[Callable], key: &str) -> Option<Vec<Completion>> {
    callables.iter().find_map(|it| Some(of_parameter(site, it, it.signature.parameter(key)?)))
}

/// Of what stands before the cursor.
fn of_expression(site: &Site<'_>, node: Node<'_>) -> Option<Vec<Completion>> {
    let by_type = || Some(enum_members(site, &site.types.type_of(site.original(node)?))).filter(|it| !it.is_empty());
    match node.kind() {
        NodeKind::Convert => of_declaration(site, site.file, node),
        NodeKind::Variable => of_variable(site, Variable::cast(node)?).filter(|it| !it.is_empty()).or_else(by_type),
        NodeKind::Member if name::eq(node.text(), "$PSCmdlet.ParameterSetName") => parameter_sets(site, node),
        NodeKind::Member | NodeKind::Index => {
            let splatted = node
                .children()
                .nth(1)
                .and_then(|key| of_key(site, &keys::splats_of(site, keys::table_of(key)?), &constant(key)?));
            let declared = || {
                let name = Access::cast(site.original(node)?)?.name_node()?;
                of_name(site, named_by(site.db, site.file, name)?.place?)
            };
            splatted.or_else(declared).or_else(by_type)
        }
        _ => by_type(),
    }
}

fn of_variable(site: &Site<'_>, variable: Variable<'_>) -> Option<Vec<Completion>> {
    if let Some(type_name) = pwsh_commands::automatic_type(&variable.name()) {
        return Some(of_type(site, site.file, type_name));
    }
    of_name(site, *paths::definitions(site.db, site.file, variable).first()?)
}

fn of_name(site: &Site<'_>, declared: FileRange) -> Option<Vec<Completion>> {
    of_declaration(site, declared.file, declaration(&pwsh_db::parse(site.db, declared.file), declared.range)?)
}

/// By its `ValidateSet`, or else by its type.
fn of_declaration(site: &Site<'_>, file: File, node: Node<'_>) -> Option<Vec<Completion>> {
    let mut sets = node.children().filter_map(Attribute::cast).filter(|it| it.is("ValidateSet"));
    if let Some(set) = sets.next() {
        return Some(items(set.positional().filter_map(constant)));
    }
    Some(of_type(site, file, TypeName::of(node.child(NodeKind::TypeConstraint)?)?.text()))
}

fn of_parameter(site: &Site<'_>, callable: &Callable, parameter: &Parameter) -> Vec<Completion> {
    let values = callable.notes(parameter).values(parameter);
    match callable.origin {
        _ if !values.is_empty() && !parameter.is_switch => items(values.into_iter()),
        Origin::Workspace(place) => of_type(site, place.file, &parameter.type_name),
        _ if parameter.type_name.ends_with("Text.Encoding") => items(ENCODINGS.split_whitespace().map(str::to_owned)),
        _ => of_type(site, site.file, &parameter.type_name),
    }
}

fn of_type(site: &Site<'_>, file: File, written: &str) -> Vec<Completion> {
    // An array, a list or a `Nullable` takes what its element takes.
    let written = written.trim_end_matches(['[', ']']).rsplit('[').next().unwrap_or(written);
    if ["bool", "boolean", "switch"].iter().any(|it| name::eq(it, written)) {
        return ["$true", "$false"].map(|it| Completion::new(CompletionKind::Keyword, it)).into();
    }
    let tree = pwsh_db::parse(site.db, file);
    enum_members(site, &Inferred::of(Semantics::new(site.db).types(file, &tree).named(written)))
}

fn enum_members(site: &Site<'_>, value: &Inferred) -> Vec<Completion> {
    items(site.types.items(value).types.iter().filter_map(|it| site.types.enum_members(it)).flatten())
}

/// Those that the function or script around a node names.
fn parameter_sets(site: &Site<'_>, node: Node<'_>) -> Option<Vec<Completion>> {
    let block = node.ancestors().find_map(|it| it.child(NodeKind::ParamBlock))?;
    let attributes = block.descendants().filter_map(Attribute::cast);
    let names = attributes.filter_map(|it| it.value("ParameterSetName").or(it.value("DefaultParameterSetName")));
    Some(items(names.filter(|it| !it.range().contains(site.offset)).filter_map(constant)))
}

/// The workspace's, then those that PowerShell ships.
fn modules(site: &Site<'_>) -> Vec<Completion> {
    let paths = pwsh_db::files(site.db).iter().map(|it| it.path(site.db));
    let own = paths.filter(|it| it.extension().is_some_and(|it| it.eq_ignore_ascii_case("psm1")));
    let mut shipped: Vec<_> =
        pwsh_catalog::commands().iter().map(|it| it.module()).filter(|it| !it.is_empty()).collect();
    shipped.sort_unstable();
    shipped.dedup();
    items(own.filter_map(|it| it.file_stem()?.to_str()).chain(shipped).map(str::to_owned))
}

fn items(values: impl Iterator<Item = String>) -> Vec<Completion> {
    values.map(|it| Completion::new(CompletionKind::Value, it)).collect()
}
