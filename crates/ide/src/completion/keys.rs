//! The keys of a table: the parameters that it is splatted into, the properties that it sets, or those that it has.

use pwsh_db::FileRange;
use pwsh_semantic::Semantics;
use pwsh_syntax::ast::{
    Access, Command, Convert, Function, Hashtable, Index, ScriptBody, StringLiteral, Variable, View,
};
use pwsh_syntax::{Node, NodeKind, TextSize, name};
use rustc_hash::FxHashSet;

use super::{Candidates, Completion, CompletionKind, Site, parameters, types};
use crate::callable::Callable;
use crate::members::{MemberInfo, MemberKind, members};
use crate::parameter::constant;
use crate::paths;

/// In `@{ }`.
pub(super) fn of_entry(site: &Site<'_>, entry: Node<'_>) -> Candidates {
    let table = Hashtable::cast(entry.parent()?)?;
    let taken: Vec<_> =
        table.entries().filter(|it| it.0.parent() != Some(entry)).filter_map(|it| constant(it.0)).collect();
    let mut items = Vec::new();
    for callable in splatted_into(site, table) {
        let free = callable.free_beside(taken.iter().map(String::as_str));
        items.extend(parameters::items(site, &callable, free, ""));
    }
    let taken: FxHashSet<_> = taken.iter().map(|it| name::fold(it)).collect();
    let free = properties(site, table).into_iter().filter(|it| !taken.contains(&name::fold(&it.name)));
    items.extend(free.map(types::member_item));
    Some((StringLiteral::cast(entry.first_child()?)?.content_range().start(), items))
}

pub(super) fn splatted_into(site: &Site<'_>, table: Hashtable<'_>) -> Vec<Callable> {
    let commands = site.original(table.node()).map(|it| Semantics::new(site.db).splat_targets(site.file, it));
    callables(site, commands.into_iter().flatten().filter_map(Command::cast))
}

/// Those that `[Invoice]@{ }` or `New-Object Invoice -Property @{ }` can set.
pub(super) fn properties(site: &Site<'_>, table: Hashtable<'_>) -> Vec<MemberInfo> {
    let written = table.parent().and_then(|parent| match Command::cast(parent) {
        Some(command) if name::eq(&command.name()?, "New-Object") => command.elements().find_map(constant),
        _ => Some(Convert::cast(parent)?.type_name()?.name().to_owned()),
    });
    let classes = written.map(|it| Semantics::new(site.db).find_type(site.file, &it)).unwrap_or_default();
    let all = classes.into_iter().take(1).flat_map(|it| members(site.db, it));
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
    let key = |name: String| Completion::new(CompletionKind::Property, name);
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
        items.extend(literal.into_iter().flat_map(Hashtable::entries).filter_map(|it| constant(it.0)).map(key));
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
