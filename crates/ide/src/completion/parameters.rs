//! The names of a command's parameters.

use pwsh_syntax::ast::{Command, CommandParameter, View};
use pwsh_syntax::name;

use super::{Candidates, Completion, CompletionKind, Site};
use crate::callable::Callable;
use crate::parameter::Parameter;

pub(super) fn complete(site: &Site<'_>, command: Command<'_>) -> Candidates {
    let items = match Callable::of(site.db, site.file, command) {
        Some(callable) => {
            let free = callable.free_beside(&callable.named_in(command, site.offset));
            free.into_iter().map(|it| item(it, "-")).collect()
        }
        None => used_elsewhere(site, &command.name()?),
    };
    Some((site.token.start(), items))
}

pub(super) fn item(parameter: &Parameter, dash: &str) -> Completion {
    let item = Completion::new(CompletionKind::Parameter, format!("{dash}{}", parameter.name));
    Completion { doc: parameter.doc('-').split_off(1), ..item.detail(format!("[{}]", parameter.type_name)) }
}

/// Those that the file gives to a command of which nothing else is known.
fn used_elsewhere(site: &Site<'_>, command: &str) -> Vec<Completion> {
    let calls = site.marked().nodes().filter_map(Command::cast);
    let calls = calls.filter(|it| it.name().is_some_and(|it| name::eq(&it, command)));
    let written = calls.flat_map(Command::elements).filter_map(CommandParameter::cast);
    let others = written.filter(|it| !it.range().contains(site.offset));
    others.map(|it| Completion::new(CompletionKind::Parameter, format!("-{}", it.name()))).collect()
}
