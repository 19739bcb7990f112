//! The keys of a table: the parameters that it is splatted into, the properties that it sets, or those that it has.

use pwsh_db::FileRange;
use pwsh_semantic::{Inferred, Semantics, Type};
use pwsh_syntax::ast::{
    Access, Command, Convert, Function, Hashtable, Index, ScriptBody, StringLiteral, Variable, View,
};
use pwsh_syntax::{Node, NodeKind, TextSize, TokenKind, chars, name};
use rustc_hash::FxHashSet;

use super::{Candidates, Completion, CompletionKind, Site, members, parameters};
use crate::callable::Callable;
use crate::members::{MemberInfo, MemberKind, declared_by};
use crate::parameter::constant;
use crate::paths;
use crate::quoting::single_quoted;

const MANIFEST_KEYS: &str = "RootModule ModuleVersion GUID Author CompanyName Copyright Description PowerShellVersion \
    CompatiblePSEditions RequiredModules RequiredAssemblies ScriptsToProcess TypesToProcess FormatsToProcess NestedModules \
    FunctionsToExport CmdletsToExport VariablesToExport AliasesToExport DscResourcesToExport ModuleList FileList PrivateData \
    HelpInfoURI DefaultCommandPrefix PowerShellHostName PowerShellHostVersion DotNetFrameworkVersion ClrVersion ProcessorArchitecture";

/// In `@{ }`.
pub(super) fn of_entry(site: &Site<'_>, entry: Node<'_>) -> Candidates {
    let table = Hashtable::cast(entry.parent()?)?;
    let taken: Vec<_> =
        table.entries().filter(|(key, _)| key.parent() != Some(entry)).filter_map(|(key, _)| constant(key)).collect();
    let (mut items, mut has_unlisted) = (Vec::new(), false);
    for callable in splatted_into(site, table) {
        has_unlisted |= callable.signature.has_unlisted;
        let free = callable.free_beside(taken.iter().map(String::as_str));
        items.extend(parameters::items(site, &callable, free, ""));
    }
    let taken: FxHashSet<_> = taken.iter().map(|it| name::fold(it)).collect();
    let free = properties(site, table).into_iter().filter(|it| !taken.contains(&name::fold(&it.name)));
    items.extend(free.map(|it| members::item(it).likely(0.05)));
    let is_closed = !items.is_empty();
    let fixed =
        fixed_keys(site, table).split_whitespace().map(|it| Completion::new(CompletionKind::Property, it).likely(0.02));
    let habitual =
        site.habits.words().into_iter().filter(|it| !is_closed || it.is_specific && it.is_near && has_unlisted);
    let others = fixed.chain(habitual.map(|it| Completion::new(CompletionKind::Property, it.word).only_a_word()));
    let is_bare = entry.first_token()?.kind() == TokenKind::Word;
    let quote = |it: Completion| match is_bare && !it.label.chars().all(chars::is_name_char) {
        true => Completion { text: Some(single_quoted(&it.label)), ..it },
        false => it,
    };
    items.extend(others.filter(|it| !taken.contains(&name::fold(&it.label))).map(quote));
    Some((StringLiteral::cast(entry.first_child()?)?.content_range().start(), items))
}

/// Those of a manifest, and of a calculated property.
fn fixed_keys(site: &Site<'_>, table: Hashtable<'_>) -> &'static str {
    let is_manifest = || {
        site.file.path(site.db).extension().is_some_and(|it| it.eq_ignore_ascii_case("psd1"))
            && (table.get("ModuleVersion").is_some() || table.entries().count() == 1)
    };
    let selects = |it: Command<'_>| {
        it.name().is_some_and(|it| pwsh_commands::has_trait(&it, pwsh_commands::Trait::SelectsMembers))
    };
    match table.ancestors().find(|it| it.kind() != NodeKind::ArrayLiteral) {
        Some(parent) if parent.kind() == NodeKind::Script && is_manifest() => MANIFEST_KEYS,
        Some(parent) if Command::cast(parent).is_some_and(selects) => "Name Expression Label",
        _ => "",
    }
}

pub(super) fn splatted_into(site: &Site<'_>, table: Hashtable<'_>) -> Vec<Callable> {
    let commands = site.original(table.node()).map(|it| Semantics::new(site.db).splat_targets(site.file, it));
    callables(site, commands.into_iter().flatten().filter_map(Command::cast))
}

/// Those that `[Invoice]@{ }` or `New-Object Invoice -Property @{ }` can set.
pub(super) fn properties(site: &Site<'_>, table: Hashtable<'_>) -> Vec<MemberInfo> {
    let written = table.parent().and_then(|parent| match Command::cast(parent) {
        Some(command) if name::eq(&command.name()?, "New-Object") => command.elements().find_map(constant),
        _ => Some(Convert::cast(parent)?.type_name()?.text().to_owned()),
    });
    let named = written
        .map(|it| site.types.named(&it))
        .filter(|it| !matches!(it, Type::Any) && site.types.items(&Inferred::of(it.clone())).types == [it.clone()]);
    let lineage =
        named.map(|it| site.types.lineage(&it)).filter(|all| !all.iter().any(|it| it.is("Collections.IDictionary")));
    let all = lineage.into_iter().flatten().flat_map(|it| declared_by(site.db, &it, |_| true));
    all.filter(|it| it.kind == MemberKind::Property && !it.is_static).collect()
}

/// The table of which a string is a key: in `$table['key']`, `$table.key` or `$table.Add('key', 1)`.
pub(super) fn table_of(key: Node<'_>) -> Option<Variable<'_>> {
    let parent = key.parent()?;
    let takes_key = |call: &Access<'_>| {
        call.name().is_some_and(|it| ["Add", "ContainsKey", "Contains", "Remove"].iter().any(|own| name::eq(own, &it)))
    };
    Variable::cast(match parent.kind() {
        NodeKind::Index => Index::cast(parent)?.target()?,
        NodeKind::Member => Access::cast(parent).filter(|it| !it.is_static())?.target()?,
        NodeKind::Arguments if parent.first_child() == Some(key) => {
            Access::cast(parent.parent()?).filter(takes_key)?.target()?
        }
        _ => return None,
    })
}

pub(super) fn of_variable(site: &Site<'_>, table: Variable<'_>) -> Vec<Completion> {
    let key = |name: String| Completion::new(CompletionKind::Property, name).likely(0.03);
    if table.is("PSBoundParameters") {
        let parameters = match table.ancestors().find_map(Function::cast) {
            Some(function) => function.parameters().collect(),
            None => {
                ScriptBody::cast(table.tree().root()).into_iter().flat_map(ScriptBody::parameters).collect::<Vec<_>>()
            }
        };
        return parameters.into_iter().filter_map(|it| Some(key(it.variable()?.name().into_owned()))).collect();
    }
    let uses = uses(site, table);
    let mut items: Vec<_> = calls_with(site, &uses)
        .iter()
        .flat_map(|it| parameters::items(site, it, it.signature.all_parameters().collect(), ""))
        .collect();
    for FileRange { file, range } in paths::definitions(site.db, site.file, table) {
        let tree = pwsh_db::parse(site.db, file);
        let literal = paths::assigned(&tree, range).map(Convert::strip).and_then(Hashtable::cast);
        items.extend(literal.into_iter().flat_map(Hashtable::entries).filter_map(|(key, _)| constant(key)).map(key));
    }
    let accessed = uses.iter().filter_map(|it| it.next_sibling()).filter(|it| !it.range().contains(site.offset));
    items.extend(accessed.filter(|it| table_of(*it).is_some()).filter_map(constant).map(key));
    items
}

/// The commands into which a variable is splatted.
pub(super) fn splats_of(site: &Site<'_>, table: Variable<'_>) -> Vec<Callable> {
    calls_with(site, &uses(site, table))
}

fn calls_with(site: &Site<'_>, uses: &[Variable<'_>]) -> Vec<Callable> {
    let commands = uses.iter().filter(|it| it.is_splat()).filter_map(|it| Command::cast(it.parent()?));
    callables(site, commands)
}

/// One for each name that is called.
fn callables<'t>(site: &Site<'_>, commands: impl Iterator<Item = Command<'t>>) -> Vec<Callable> {
    let mut seen = FxHashSet::default();
    let firsts = commands.filter(|it| seen.insert(it.callee().map(|it| name::fold(it.text()))));
    firsts.filter_map(|it| Callable::of(site.db, site.file, it)).collect()
}

/// A variable's places in the file.
fn uses<'a>(site: &Site<'a>, variable: Variable<'_>) -> Vec<Variable<'a>> {
    let symbol = Semantics::new(site.db).symbol_at(site.file, variable.name_range().start());
    let places = symbol.iter().flat_map(|it| Semantics::new(site.db).occurrences_in_file(it));
    let past_letter = |start: TextSize| start + TextSize::new(u32::from(start >= site.offset));
    places.filter_map(|it| Variable::cast(site.marked().node_at(past_letter(it.place.range.start())))).collect()
}
