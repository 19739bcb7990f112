//! The names of the parameters that arguments reach by position.

use pwsh_commands::{Target, bind};
use pwsh_db::{Db, File};
use pwsh_semantic::Semantics;
use pwsh_syntax::ast::{Command, CommandParameter, Variable, View};
use pwsh_syntax::{Node, NodeKind, TextRange, TextSize, name};
use rustc_hash::FxHashMap;

use crate::callable::Callable;

/// Where each such argument in a range starts, and its parameter, in the order of the text.
pub fn parameter_hints(db: &dyn Db, file: File, range: TextRange) -> Vec<(TextSize, String)> {
    let (tree, mut hints) = (pwsh_db::parse(db, file), Vec::new());
    // A closed file is parsed anew each time, so each callee is looked at once.
    let mut callables = FxHashMap::default();
    for command in tree.nodes().filter(|it| it.range().intersect(range).is_some()).filter_map(Command::cast) {
        db.unwind_if_revision_cancelled();
        let has_values = command.elements().any(|it| CommandParameter::cast(it).is_none());
        let Some(callee) = command.callee().filter(|_| has_values) else { continue };
        let written = command.name().unwrap_or(callee.text().into());
        let definition = match Semantics::new(db).resolve_command(file, callee.start(), &written)[..] {
            [] => None,
            [only] => Some((only.file, only.name)),
            // They may take different parameters.
            _ => continue,
        };
        let key = (name::fold(&written).into_owned(), definition);
        let Some(callable) = callables.entry(key).or_insert_with(|| Callable::of(db, file, command)) else { continue };
        let binding = bind(command, &callable.signature);
        // A splat may fill any position.
        if binding.has_splat || binding.sets.is_empty() || reads_as_a_sentence(&callable.name) {
            continue;
        }
        let mut has_rest = false;
        for argument in &binding.arguments {
            let parameter = match argument.target {
                Target::Positional(it) => it,
                Target::Remaining(it) if !std::mem::replace(&mut has_rest, true) => it,
                _ => continue,
            };
            let value = argument.value.filter(|it| range.contains_inclusive(it.start()));
            let value = value.filter(|it| !speaks_for_itself(*it, &parameter.name));
            hints.extend(value.map(|it| (it.start(), parameter.name.to_string())));
        }
    }
    hints.sort();
    hints
}

fn speaks_for_itself(value: Node<'_>, parameter: &str) -> bool {
    value.kind() == NodeKind::ScriptBlock || Variable::cast(value).is_some_and(|it| name::eq(&it.name(), parameter))
}

/// As `Where-Object Name -eq 1` and `It 'works'` do.
fn reads_as_a_sentence(command: &str) -> bool {
    command == "Where-Object" || pwsh_catalog::pester_command(command).is_some()
}
