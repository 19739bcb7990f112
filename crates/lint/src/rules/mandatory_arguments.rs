use pwsh_syntax::ast::{CommandParameter, View};
use pwsh_syntax::{Node, NodeKind};

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::arguments;
use crate::rule::rule;

rule! {
    /// A built-in command that gets none of the parameters that it always needs.
    ///
    /// PowerShell stops to ask for them, or fails where nobody can answer.
    "PSUseCmdletCorrectly", Warning
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    for call in cx.calls.iter().filter(|it| it.is_surely_built_in() && !arguments::is_piped_to(it.command)) {
        let Some(command) = call.built_in.filter(|it| it.name().eq_ignore_ascii_case(&call.name)) else { continue };
        let is_given = |needed: &&pwsh_catalog::Parameter| {
            arguments::parameters(call.command).any(|it| command.resolve_parameter(it.name()) == Some(needed))
        };
        // What follows a switch is an argument by position.
        let takes_value =
            |it: CommandParameter<'_>| command.resolve_parameter(it.name()).is_none_or(|it| !it.is_switch());
        let is_named = |it: Node<'_>| it.previous_sibling().and_then(CommandParameter::cast).is_some_and(takes_value);
        if !call.command.elements().all(|it| it.kind() == NodeKind::CommandParameter || is_named(it)) {
            continue;
        }
        let mut needed = command
            .parameters()
            .iter()
            .filter(|it| it.is_mandatory() && is_always_needed(command, it.name()))
            .peekable();
        if let Some(first) = needed.peek().map(|it| it.name())
            && !needed.any(|it| is_given(&it))
            && !arguments::has_splat(call.command)
            && !cx.script.definitions().redefines(&call.name)
        {
            found.add(*call.command, format!("`{}` needs `-{first}`, and will stop to ask for it", call.name));
        }
    }
}

/// A mandatory parameter is `-Name` or `[-Name]` in a line of syntax, and an optional one `[-Name` or `[[-Name]`.
fn is_always_needed(command: &pwsh_catalog::Command, name: &str) -> bool {
    command.syntax().all(|line| {
        let mut words = line.split(' ').peekable();
        std::iter::from_fn(|| Some((words.next()?, words.peek().copied().unwrap_or_default()))).any(|(word, next)| {
            let positional =
                word.strip_prefix("[-").and_then(|it| it.strip_suffix(']')).filter(|_| next.starts_with('<'));
            positional.or(word.strip_prefix('-')) == Some(name)
        })
    })
}
