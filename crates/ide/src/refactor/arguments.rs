//! The call at the cursor, for the refactorings that rewrite its arguments.

use pwsh_commands::{Binding, Signature, Target, bind};
use pwsh_semantic::Runs;
use pwsh_syntax::ast::{Command, View};
use pwsh_syntax::{Node, NodeKind, TextRange};

use super::values::may_be_a_program;
use super::{Attempt, Script, Stop, refuse, refuse_if};

pub(super) struct Call<'t> {
    pub(super) command: Command<'t>,
    pub(super) runs: Runs<'t>,
}

impl<'t> Call<'t> {
    /// The innermost of the cursor's statement that has an element to work on.
    pub(super) fn at(script: Script<'t>, range: TextRange, is_wanted: impl Fn(Node<'_>) -> bool) -> Attempt<Self> {
        let around =
            script.nodes_at(range).take_while(|it| it.kind() != NodeKind::ScriptBlock && it.kind() != NodeKind::Block);
        let command = around.filter_map(Command::cast).find(|it| it.elements().any(&is_wanted)).ok_or(Stop::NotHere)?;
        if command.is_resource() || command.elements().any(|it| it.text() == "--" || it.text() == "--%") {
            return Err(Stop::NotHere);
        }
        refuse_if(may_be_a_program(script, command), "The command may be a program, which has no named parameters.")?;
        Ok(Self { command, runs: Runs::of(script.db, script.file, command) })
    }

    pub(super) fn signature(&self) -> Attempt<&'t Signature> {
        self.runs.signature().map_or_else(|| refuse("The command's parameters are not known."), Ok)
    }

    /// Only if each name is known to mean one parameter.
    pub(super) fn binding(&self) -> Attempt<Binding<'t, 't>> {
        let binding = bind(self.command, self.signature()?);
        let mut arguments = binding.arguments.iter();
        if let Some(flag) =
            arguments.find(|it| matches!(it.target, Target::UnknownName | Target::AmbiguousName)).and_then(|it| it.flag)
        {
            return refuse(format!("-{} is not known to be a parameter of the command.", flag.name()));
        }
        refuse_if(!binding.problems().is_empty(), "The arguments do not fit the command's parameters.")?;
        Ok(binding)
    }

    pub(super) fn minds_order(&self) -> bool {
        matches!(self.runs, Runs::Declared { minds_order: true, .. })
    }
}

pub(super) const ORDER: &str = "The command goes through $PSBoundParameters, whose order would change.";

pub(super) fn is_splat(element: Node<'_>) -> bool {
    element.kind() == NodeKind::Variable && element.text().starts_with('@')
}

/// Whether it can be a key, and follow a dash, as it is.
pub(super) fn is_plain_name(name: &str) -> bool {
    name.starts_with(|it: char| it.is_alphabetic() || it == '_') && name.chars().all(pwsh_syntax::chars::is_name_char)
}
