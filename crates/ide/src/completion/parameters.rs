//! The names of a command's parameters.

use pwsh_commands::Parameter;
use pwsh_syntax::ast::{Command, CommandParameter, View};
use pwsh_syntax::name;
use rustc_hash::FxHashSet;

use super::{Candidates, Completion, CompletionKind, Habit, Site};
use crate::callable::{Callable, Origin};
use crate::parameter::type_name;

pub(super) fn complete(site: &Site<'_>, command: Command<'_>) -> Candidates {
    let flags = command.elements().filter_map(CommandParameter::cast);
    let written = flags.filter(|it| !it.name_range().contains_inclusive(site.offset)).map(CommandParameter::name);
    let callable = Callable::of(site.db, site.file, command);
    let mut items = match &callable {
        Some(callable) => items(site, callable, callable.free_beside(written.clone()), "-"),
        None => Vec::new(),
    };
    // An alias is offered where the workspace writes it.
    for habit in site.habits.words().into_iter().filter(|it| it.is_specific) {
        let parameter = callable.as_ref().and_then(|it| it.signature.parameter(habit.word));
        let aliased = parameter.filter(|it| it.aliases.iter().any(|it| name::eq(it, habit.word)));
        let own = aliased.and_then(|it| items.iter().find(|item| item.label[1..] == *it.name));
        items.extend(own.cloned().map(|it| Completion { label: format!("-{}", habit.word), ..it.fit(0.5) }));
    }
    // Other calls tell of the parameters that nothing declares.
    if callable.is_none_or(|it| it.signature.has_unlisted && matches!(it.origin, Origin::Workspace(_))) {
        let is_given = |word: &str| written.clone().any(|it| name::eq(it, word));
        let used = site.habits.words().into_iter().filter(|it| !is_given(it.word));
        let item = |it: Habit<'_>| {
            Completion::new(CompletionKind::Parameter, format!("-{}", it.word)).fit(if it.is_specific {
                1.0
            } else {
                0.05
            })
        };
        let is_lost = items.is_empty();
        items.extend(used.filter(|it| it.is_specific || is_lost && it.is_seen).map(item).map(Completion::only_a_word));
    }
    Some((site.token.start(), items))
}

pub(super) fn items(site: &Site<'_>, callable: &Callable, parameters: Vec<&Parameter>, dash: &str) -> Vec<Completion> {
    // A variable in reach is often given to the parameter of its name.
    let variables: FxHashSet<_> =
        super::variables::names(site).into_iter().map(|it| name::fold(&it.label).into_owned()).collect();
    let item = |parameter: &Parameter| {
        site.db.unwind_if_revision_cancelled();
        let item = Completion::new(CompletionKind::Parameter, format!("{dash}{}", parameter.name));
        let doc = callable.notes(parameter).doc(parameter, '-').split_off(1);
        let likelihood = [
            (!parameter.is_common, 0.01),
            (parameter.is_mandatory(), 0.05),
            (variables.contains(&*name::fold(&parameter.name)), 0.05),
        ];
        let likelihood = likelihood.iter().filter(|(applies, _)| *applies).map(|(_, weight)| weight).sum();
        Completion { doc, ..item.detail(format!("[{}]", type_name(parameter))).likely(likelihood) }
    };
    parameters.into_iter().map(item).collect()
}
