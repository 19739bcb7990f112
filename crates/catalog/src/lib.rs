//! What PowerShell ships: commands, parameters, aliases, verbs, variables and type accelerators.
//!
//! Everything is a static table, built from `data/`. Lookups ignore case and allocate nothing. Lists are sorted by
//! name, except parameters, which keep PowerShell's order.

mod hash;
#[cfg(test)]
mod tests;

include!(concat!(env!("OUT_DIR"), "/tables.rs"));

/// A start and a length in `POOL`.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Text(u32, u32);

impl Text {
    fn get(self) -> &'static str {
        &POOL[self.0 as usize..][..self.1 as usize]
    }

    fn is(self, name: &str) -> bool {
        self.1 as usize == name.len() && self.get().eq_ignore_ascii_case(name)
    }
}

impl std::fmt::Debug for Text {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.get().fmt(f)
    }
}

fn find<T>(rows: &'static [T], slots: &[u16], name: &str, key: impl Fn(&T) -> Text) -> Option<&'static T> {
    (hash::hash(name)..)
        .map_while(|slot| slots[slot & (slots.len() - 1)].checked_sub(1))
        .map(|index| &rows[usize::from(index)])
        .find(|row| key(row).is(name))
}

/// A built-in cmdlet or function.
#[derive(Debug, PartialEq, Eq)]
pub struct Command {
    name: Text,
    module: Text,
    syntax: Text,
    parameters: (u16, u16),
    windows_only: bool,
}

impl Command {
    pub fn name(&self) -> &'static str {
        self.name.get()
    }

    /// Empty for a function that the engine itself defines, such as `prompt`.
    pub fn module(&self) -> &'static str {
        self.module.get()
    }

    /// Of such a command's parameters, only the names and types are known.
    pub fn is_windows_only(&self) -> bool {
        self.windows_only
    }

    /// A line for each parameter set, without the command's name. A Windows-only command has none.
    pub fn syntax(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.syntax.get().lines()
    }

    /// Its own parameters, without the common ones.
    pub fn parameters(&self) -> &'static [Parameter] {
        &PARAMETERS[usize::from(self.parameters.0)..usize::from(self.parameters.1)]
    }

    /// Its own parameters, then the common ones.
    pub fn all_parameters(&self) -> impl Iterator<Item = &'static Parameter> + Clone + use<> {
        self.parameters().iter().chain(&COMMON_PARAMETERS)
    }

    /// The own or common parameter with exactly this name, given without its dash.
    pub fn parameter(&self, name: &str) -> Option<&'static Parameter> {
        self.all_parameters().find(|it| it.name.is(name))
    }

    /// The parameter that `-written` binds to: by name, by alias, or by a prefix that fits only one.
    /// As in PowerShell, a prefix of one own parameter wins over the common ones.
    pub fn resolve_parameter(&self, written: &str) -> Option<&'static Parameter> {
        if let Some(exact) = self.all_parameters().find(|it| it.is_named(written)) {
            return Some(exact);
        }
        let starts = |name: &str| name.get(..written.len()).is_some_and(|it| it.eq_ignore_ascii_case(written));
        let fits = |it: &&Parameter| starts(it.name()) || it.aliases().any(starts);
        let group = if self.parameters().iter().any(|it| fits(&it)) { self.parameters() } else { &COMMON_PARAMETERS };
        let mut fitting = group.iter().filter(fits);
        fitting.next().filter(|_| fitting.next().is_none())
    }
}

/// A parameter of a built-in command. A fact holds if it does in any parameter set.
#[derive(Debug, PartialEq, Eq)]
pub struct Parameter {
    name: Text,
    type_name: Text,
    aliases: Text,
    values: Text,
    positions: Text,
    mandatory: bool,
}

impl Parameter {
    pub fn name(&self) -> &'static str {
        self.name.get()
    }

    /// As PowerShell prints it: `string[]`, `switch`, `System.Text.Encoding`.
    pub fn type_name(&self) -> &'static str {
        self.type_name.get()
    }

    pub fn is_switch(&self) -> bool {
        self.type_name.is("switch")
    }

    pub fn aliases(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.aliases.get().split_terminator(',')
    }

    /// Whether this is its whole name or one of its aliases.
    pub fn is_named(&self, name: &str) -> bool {
        self.name.is(name) || self.aliases().any(|it| it.eq_ignore_ascii_case(name))
    }

    /// The members of its enum or `ValidateSet`.
    pub fn values(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.values.get().split_terminator(',')
    }

    /// The positions that it has in the command's parameter sets, from 0.
    pub fn positions(&self) -> impl Iterator<Item = u32> + use<> {
        self.positions.get().split_terminator(',').filter_map(|it| it.parse().ok())
    }

    pub fn is_mandatory(&self) -> bool {
        self.mandatory
    }
}

/// A built-in alias.
#[derive(Debug, PartialEq, Eq)]
pub struct Alias {
    name: Text,
    target: Text,
    windows_only: bool,
}

impl Alias {
    pub fn name(&self) -> &'static str {
        self.name.get()
    }

    /// The command that it stands for. A few (`mkdir`) are not in the catalog.
    pub fn target(&self) -> &'static str {
        self.target.get()
    }

    /// Elsewhere the name (`curl`, `sort`) may be a program.
    pub fn is_windows_only(&self) -> bool {
        self.windows_only
    }
}

/// A short name for a type.
#[derive(Debug, PartialEq, Eq)]
pub struct Accelerator {
    name: Text,
    type_name: Text,
}

impl Accelerator {
    pub fn name(&self) -> &'static str {
        self.name.get()
    }

    pub fn type_name(&self) -> &'static str {
        self.type_name.get()
    }
}

pub fn commands() -> &'static [Command] {
    &COMMANDS
}

pub fn command(name: &str) -> Option<&'static Command> {
    find(&COMMANDS, &COMMANDS_SLOTS, name, |it| it.name)
}

/// The command that a name runs, through an alias (a Windows-only one too) or directly.
pub fn resolve_command(name: &str) -> Option<&'static Command> {
    command(alias(name).map_or(name, |it| it.target()))
}

pub fn aliases() -> &'static [Alias] {
    &ALIASES
}

pub fn alias(name: &str) -> Option<&'static Alias> {
    find(&ALIASES, &ALIASES_SLOTS, name, |it| it.name)
}

/// `-Verbose`, `-ErrorAction` and the like. `-WhatIf` and `-Confirm` are a command's own.
pub fn common_parameters() -> &'static [Parameter] {
    &COMMON_PARAMETERS
}

/// By name or alias, without the dash.
pub fn common_parameter(name: &str) -> Option<&'static Parameter> {
    COMMON_PARAMETERS.iter().find(|it| it.is_named(name))
}

/// The approved verbs.
pub fn verbs() -> impl Iterator<Item = &'static str> {
    VERBS.iter().map(|it| it.get())
}

/// The usual spelling of an approved verb.
pub fn verb(name: &str) -> Option<&'static str> {
    find(&VERBS, &VERBS_SLOTS, name, |it| *it).map(|it| it.get())
}

/// The automatic and preference variables, without `$`.
pub fn variables() -> impl Iterator<Item = &'static str> {
    VARIABLES.iter().map(|it| it.get())
}

/// The usual spelling of an automatic or preference variable, given without `$`.
pub fn variable(name: &str) -> Option<&'static str> {
    find(&VARIABLES, &VARIABLES_SLOTS, name, |it| *it).map(|it| it.get())
}

pub fn accelerators() -> &'static [Accelerator] {
    &ACCELERATORS
}

pub fn accelerator(name: &str) -> Option<&'static Accelerator> {
    find(&ACCELERATORS, &ACCELERATORS_SLOTS, name, |it| it.name)
}
