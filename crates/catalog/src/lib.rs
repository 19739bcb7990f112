//! What PowerShell ships: commands, parameters, aliases, verbs, variables and types. Pester's commands are here
//! too, apart from the rest, since tests are edited where it is not installed.
//!
//! Everything is a static table, built from `data/`. Lookups ignore case and allocate nothing. Lists are sorted by
//! name, except parameters, which keep PowerShell's order.

mod hash;
#[cfg(test)]
mod tests;
mod types;

pub use types::{Member, MethodParameter, Type, TypeKind, find_type, is_member_name, types};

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
    help_uri: Text,
    outputs: Text,
    index: u16,
    sets: Text,
    default_set: Option<u8>,
    parameters: (u16, u16),
    is_advanced: bool,
    has_dynamic_parameters: bool,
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

    /// The address of its online help.
    pub fn help_uri(&self) -> Option<&'static str> {
        Some(self.help_uri.get()).filter(|it| !it.is_empty())
    }

    /// The types that it declares as its output in a parameter set. Many commands declare more than they give.
    pub fn outputs(&self, set: &str) -> impl Iterator<Item = &'static str> {
        let rows = self.outputs.get().lines().map(|it| it.split_once('\t').unwrap_or((it, "")));
        rows.filter(move |(_, sets)| sets.is_empty() || sets.split(',').any(|it| it.eq_ignore_ascii_case(set)))
            .map(|(output, _)| output)
    }

    /// Of such a command's parameters, only the names and types are known.
    pub fn is_windows_only(&self) -> bool {
        self.windows_only
    }

    /// Its place in [`commands`], followed by [`pester_commands`].
    pub fn index(&self) -> usize {
        self.index.into()
    }

    /// Whether it has the common parameters.
    pub fn is_advanced(&self) -> bool {
        self.is_advanced
    }

    /// Whether it may have more parameters than those recorded, as it does on another provider's drive.
    pub fn has_dynamic_parameters(&self) -> bool {
        self.has_dynamic_parameters
    }

    /// Empty if it names no parameter set.
    pub fn set_names(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.sets.get().split_terminator(',')
    }

    /// A place in `set_names`.
    pub fn default_set(&self) -> Option<u8> {
        self.default_set
    }

    /// Its own parameters, without the common ones.
    pub fn parameters(&self) -> &'static [Parameter] {
        &PARAMETERS[usize::from(self.parameters.0)..usize::from(self.parameters.1)]
    }

    /// The own or common parameter with exactly this name, given without its dash.
    pub fn parameter(&self, name: &str) -> Option<&'static Parameter> {
        self.parameters().iter().chain(&COMMON_PARAMETERS).find(|it| it.name.is(name))
    }
}

/// How a parameter stands in one parameter set.
#[derive(Debug, PartialEq, Eq)]
pub struct Membership {
    /// A place in the command's `set_names`. `None` stands for every set.
    pub set: Option<u8>,
    pub position: Option<u8>,
    pub is_mandatory: bool,
    pub takes_input: bool,
    pub takes_property: bool,
    pub takes_remaining: bool,
}

/// A parameter of a built-in command. `pwsh_commands::Signature` is the view that binds arguments.
#[derive(Debug, PartialEq, Eq)]
pub struct Parameter {
    name: Text,
    type_name: Text,
    aliases: Text,
    values: Text,
    range: Text,
    memberships: (u16, u16),
    is_dynamic: bool,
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

    /// The bounds of its `ValidateRange`.
    pub fn range(&self) -> Option<(&'static str, &'static str)> {
        self.range.get().split_once(',')
    }

    /// With none, it is optional and has no position in every set.
    pub fn memberships(&self) -> &'static [Membership] {
        &MEMBERSHIPS[usize::from(self.memberships.0)..usize::from(self.memberships.1)]
    }

    /// Whether the file system provider adds it.
    pub fn is_dynamic(&self) -> bool {
        self.is_dynamic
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
    &COMMANDS[..SHIPPED_COMMANDS]
}

pub fn pester_commands() -> &'static [Command] {
    &COMMANDS[SHIPPED_COMMANDS..]
}

pub fn pester_command(name: &str) -> Option<&'static Command> {
    find(&COMMANDS, &COMMANDS_SLOTS, name, |it| it.name).filter(|it| it.index() >= SHIPPED_COMMANDS)
}

pub fn command(name: &str) -> Option<&'static Command> {
    find(&COMMANDS, &COMMANDS_SLOTS, name, |it| it.name).filter(|it| it.index() < SHIPPED_COMMANDS)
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
