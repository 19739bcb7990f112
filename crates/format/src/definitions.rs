//! What a command's name may stand for, as far as one script tells.

use pwsh_commands::{Trait, has_trait};
use pwsh_syntax::ast::{Attribute, Command, CommandParameter, Function, StringLiteral, Variable, View};
use pwsh_syntax::{NodeKind, name};
use rustc_hash::FxHashSet;

use crate::Script;

/// The names that a script defines as functions, or sets or removes as aliases.
#[derive(Debug, Default)]
pub struct Definitions {
    functions: FxHashSet<String>,
    aliases: FxHashSet<String>,
}

impl Definitions {
    pub(crate) fn of(script: &Script<'_>) -> Self {
        let (mut found, outline) = (Self::default(), script.outline());
        let functions = script.nodes(&outline.functions).filter_map(Function::cast).filter_map(Function::name);
        found.functions.extend(functions.map(|it| name::fold(it).into_owned()));
        for attribute in script.nodes(&outline.attributes).filter_map(Attribute::cast) {
            if attribute.parent().is_some_and(|it| it.kind() == NodeKind::ParamBlock) && attribute.is("Alias") {
                found.aliases.extend(attribute.strings().map(|it| name::fold(&it).into_owned()));
            }
        }
        script.commands().for_each(|it| found.add_command(it));
        for assignment in script.tree().nodes().filter(|it| it.kind() == NodeKind::Assignment) {
            if let Some(variable) = assignment.first_child().and_then(Variable::cast)
                && (variable.has_qualifier("alias") || variable.has_qualifier("function"))
            {
                found.add_alias(&variable.name());
            }
        }
        found
    }

    fn add_command(&mut self, command: Command<'_>) {
        let Some(called) = command.name().and_then(|it| pwsh_catalog::resolve_command(&it)).map(|it| it.name()) else {
            return;
        };
        let values = command.elements().flat_map(|it| std::iter::once(it).chain(it.children()));
        let words = values.filter_map(|it| StringLiteral::cast(it)?.value());
        if has_trait(called, Trait::DefinesAlias) {
            // Which word is the name is not worth working out: one name too many only costs an edit.
            words.filter(|it| pwsh_catalog::command(it).is_none()).for_each(|it| self.add_alias(&it));
        } else if has_trait(called, Trait::RemovesAlias) {
            words.for_each(|it| self.add_alias(&it));
        } else if has_trait(called, Trait::ChangesItem) {
            let is_on_drive = |path: &str| name::starts_with(path, "alias:") || name::starts_with(path, "function:");
            words.filter(|it| is_on_drive(it)).for_each(|it| self.add_alias(&it));
        }
    }

    /// Takes a name, or a path such as `Alias:\gl`.
    fn add_alias(&mut self, path: &str) {
        self.aliases.extend(path.rsplit([':', '\\', '/']).next().map(|it| name::fold(it).into_owned()));
    }

    pub fn has_function(&self, name: &str) -> bool {
        self.functions.contains(&*name::fold(name))
    }

    /// Whether the name may mean something other than the built-in command or alias.
    pub fn redefines(&self, name: &str) -> bool {
        let name = name::fold(name);
        self.functions.contains(&*name) || self.aliases.contains(&*name)
    }

    /// Whether it is the first word of `-Filter { Type -eq 'a' }`, which the command reads as the text of a query.
    pub fn is_query_text(command: Command<'_>) -> bool {
        let is_operator = command.elements().next().and_then(CommandParameter::cast).is_some_and(|it| {
            const COMPARISONS: &str = "eq ne gt ge lt le like notlike approx bor band recursivematch";
            COMPARISONS.split(' ').any(|word| name::eq(word, it.name()))
        });
        let block = command.ancestors().find(|it| it.kind() != NodeKind::Paren).filter(|_| is_operator);
        let flag =
            block.filter(|it| it.kind() == NodeKind::ScriptBlock).map(|it| it.previous_sibling().or(it.parent()));
        flag.flatten().and_then(CommandParameter::cast).is_some_and(|it| name::fold(it.name()).ends_with("filter"))
    }

    /// Whether a command may be a native program, which gets its arguments as they are written.
    pub(crate) fn may_be_program(&self, command: Command<'_>) -> bool {
        let Some(name) = command.name() else {
            return command.callee().is_none_or(|it| it.kind() != NodeKind::ScriptBlock);
        };
        let bare = name.rsplit(['\\', '/']).next().unwrap_or_default();
        if let Some((_, extension)) = bare.rsplit_once('.') {
            return !extension.eq_ignore_ascii_case("ps1") && !self.has_function(&name);
        } else if name.contains('/') || name.starts_with('.') || name.matches('\\').count() > 1 {
            // A path. `Module\Name` is none.
            return true;
        } else if self.aliases.contains(&*name::fold(bare)) && !self.has_function(bare) {
            return true;
        }
        // `update-alternatives` starts with a verb too, but programs are spelled in lower case.
        let is_verb_and_noun = bare.split_once('-').is_some_and(|(own_verb, _)| pwsh_catalog::verb(own_verb).is_some())
            && bare.contains(char::is_uppercase);
        !(is_verb_and_noun
            || self.has_function(bare)
            || pwsh_catalog::command(bare).is_some()
            || pwsh_catalog::alias(bare).is_some_and(|it| !it.is_windows_only())
            || has_trait(bare, Trait::Pester))
    }
}
