//! The names of a command's parameters.

use pwsh_commands::Parameter;
use pwsh_syntax::ast::{Command, CommandParameter, View};
use pwsh_syntax::name;

use super::{Candidates, Completion, CompletionKind, Site};
use crate::callable::Callable;
use crate::parameter::type_name;

pub(super) fn complete(site: &Site<'_>, command: Command<'_>) -> Candidates {
    let items = match Callable::of(site.db, site.file, command) {
        Some(callable) => {
            let written = command.elements().filter_map(CommandParameter::cast);
            let others =
                written.filter(|it| !it.name_range().contains_inclusive(site.offset)).map(CommandParameter::name);
            items(site, &callable, callable.free_beside(others), "-")
        }
        None => used_elsewhere(site, &command.name()?),
    };
    Some((site.token.start(), items))
}

pub(super) fn items(site: &Site<'_>, callable: &Callable, parameters: Vec<&Parameter>, dash: &str) -> Vec<Completion> {
    let item = |parameter: &Parameter| {
        site.db.unwind_if_revision_cancelled();
        let item = Completion::new(CompletionKind::Parameter, format!("{dash}{}", parameter.name));
        let doc = callable.notes(parameter).doc(parameter, '-').split_off(1);
        Completion { doc, ..item.detail(format!("[{}]", type_name(parameter))) }
    };
    parameters.into_iter().map(item).collect()
}

/// Those that the file gives to a command of which nothing else is known.
fn used_elsewhere(site: &Site<'_>, command: &str) -> Vec<Completion> {
    let calls = site.marked().nodes().filter_map(Command::cast);
    let calls = calls.filter(|it| it.name().is_some_and(|it| name::eq(&it, command)));
    let written = calls.flat_map(Command::elements).filter_map(CommandParameter::cast);
    let others = written.filter(|it| !it.range().contains(site.offset));
    others.map(|it| Completion::new(CompletionKind::Parameter, format!("-{}", it.name()))).collect()
}
