//! What particular commands and methods do. The facts are in `data/commands.tsv`.

use std::sync::{LazyLock, OnceLock};

use pwsh_syntax::ast::{Access, Command, CommandParameter, View};
use pwsh_syntax::{Node, NodeKind};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::roles::{ArgumentRole, Trait};
use crate::{Argument, Membership, Parameter, Signature, Target, bind, command_name, wildcard};

const DATA: &str = include_str!("../data/commands.tsv");
const ROLES_HEADING: &str = "# command\tparameter\tposition\trole";
const TRAITS_HEADING: &str = "# command\ttraits";

struct Row {
    /// Of a method, the end of its receiver's text.
    parameter: &'static str,
    position: &'static str,
    role: ArgumentRole,
}

/// A command whose arguments have roles.
#[derive(Default)]
pub struct KnownCommand {
    name: &'static str,
    rows: Vec<Row>,
    signature: OnceLock<&'static Signature>,
}

#[derive(Default)]
struct Traits {
    /// Each with a bit for each trait.
    by_name: FxHashMap<u64, (&'static str, u32)>,
    by_pattern: Vec<(&'static str, u32)>,
}

/// A hash that is blind to the case of ASCII letters. No two names of the table have the same.
fn key(name: &str) -> u64 {
    name.bytes().fold(0, |hash, byte| hash.wrapping_mul(131).wrapping_add(u64::from(byte | 0x20)))
}

/// The rows from a heading to the next table. The formatter reads only the traits, and starts the sooner.
pub(crate) fn section(heading: &str) -> impl Iterator<Item = &'static str> + use<> {
    let (_, rest) = DATA.rsplit_once(heading).unwrap_or_else(|| panic!("commands.tsv lacks `{heading}`"));
    rest.lines().take_while(|it| !it.starts_with("# command\t")).filter(|it| !it.is_empty() && !it.starts_with('#'))
}

/// A method stands under the key of its name without the dot, in the second map.
static ROLES: LazyLock<[FxHashMap<u64, KnownCommand>; 2]> = LazyLock::new(|| {
    let mut maps = <[FxHashMap<u64, KnownCommand>; 2]>::default();
    for line in section(ROLES_HEADING) {
        let [written, parameter, position, role] = line.split('\t').collect::<SmallVec<[_; 4]>>()[..] else {
            panic!("commands.tsv: not four columns: {line}")
        };
        let role = ArgumentRole::named(role).unwrap_or_else(|| panic!("commands.tsv: no such role: {line}"));
        let name = written.trim_start_matches('.');
        let entry = maps[usize::from(name != written)].entry(key(name));
        entry.or_insert_with(|| KnownCommand { name, ..KnownCommand::default() }).rows.push(Row {
            parameter,
            position,
            role,
        });
    }
    maps
});

static TRAITS: LazyLock<Traits> = LazyLock::new(|| {
    let mut traits = Traits::default();
    for line in section(TRAITS_HEADING) {
        let mut words = line.split_ascii_whitespace();
        let name = words.next().unwrap_or_default();
        let bit =
            |word| 1 << Trait::named(word).unwrap_or_else(|| panic!("commands.tsv: no such trait: {line}")) as u32;
        let bits = words.fold(0, |bits, word| bits | bit(word));
        match name.as_bytes().contains(&b'*') {
            true => traits.by_pattern.push((name, bits)),
            false => traits.by_name.entry(key(name)).or_insert((name, 0)).1 |= bits,
        }
    }
    traits
});

static PROGRAMS: LazyLock<FxHashMap<u64, &str>> =
    LazyLock::new(|| include_str!("../data/programs.txt").lines().map(|it| (key(it), it)).collect());

fn entry(name: &str, is_method: bool) -> Option<&'static KnownCommand> {
    ROLES[usize::from(is_method)].get(&key(name)).filter(|it| it.name.eq_ignore_ascii_case(name))
}

fn through_alias(name: &str) -> &str {
    pwsh_catalog::alias(name).map_or(name, |it| it.target())
}

/// The command of this name or built-in alias, if any of its arguments has a role.
pub fn known(name: &str) -> Option<&'static KnownCommand> {
    entry(through_alias(name), false)
}

pub fn known_call(command: Command<'_>) -> Option<&'static KnownCommand> {
    known(&command_name(command)?)
}

/// `name` is a command's or a built-in alias's, or a variable's with its `$`.
pub fn has_trait(name: &str, wanted: Trait) -> bool {
    let (name, bit) = (through_alias(name), 1 << wanted as u32);
    TRAITS
        .by_name
        .get(&key(name))
        .is_some_and(|(spelling, bits)| bits & bit != 0 && spelling.eq_ignore_ascii_case(name))
        || TRAITS.by_pattern.iter().any(|&(pattern, bits)| bits & bit != 0 && wildcard::matches(pattern, name))
}

pub fn method_has_trait(method: &str, wanted: Trait) -> bool {
    has_trait(&format!(".{method}"), wanted)
}

/// Whether the name is that of a command or a program that most machines have, or that the table knows.
pub fn is_well_known(name: &str) -> bool {
    pwsh_catalog::resolve_command(name).is_some()
        || pwsh_catalog::pester_command(name).is_some()
        || has_trait(name, Trait::Pester)
        || has_trait(name, Trait::TestHook)
        || PROGRAMS.get(&key(name)).is_some_and(|it| it.eq_ignore_ascii_case(name))
}

/// The names, in no order, of those that the table gives a trait by name.
pub fn with_trait(wanted: Trait) -> impl Iterator<Item = &'static str> {
    TRAITS.by_name.values().filter(move |(_, bits)| bits & (1 << wanted as u32) != 0).map(|&(spelling, _)| spelling)
}

/// Arguments with their roles. A switch stands for itself.
pub type Arguments<'t> = SmallVec<[(ArgumentRole, Node<'t>); 4]>;

impl KnownCommand {
    /// In its usual spelling.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The catalog's, or else as much as the table tells.
    pub fn signature(&self) -> &'static Signature {
        self.signature.get_or_init(|| self.find_signature())
    }

    fn find_signature(&self) -> &'static Signature {
        let built_in = pwsh_catalog::command(self.name).map(Signature::built_in);
        let from_rows = || {
            let mut parameters = built_in.map_or(Vec::new(), |it| it.parameters().to_vec());
            for row in &self.rows {
                let place = parameters.iter().position(|it| *it.name == *row.parameter).unwrap_or_else(|| {
                    let is_switch = row.role == ArgumentRole::Switch;
                    parameters.push(Parameter { name: row.parameter.into(), is_switch, ..Parameter::default() });
                    parameters.len() - 1
                });
                let (position, takes_remaining) = (row.position.parse().ok(), row.position == "*");
                parameters[place].memberships =
                    [Membership { position, takes_remaining, ..Membership::default() }].into();
            }
            let mut signature = Signature::new(parameters, Vec::new());
            (signature.has_unlisted, signature.is_advanced) = (true, built_in.is_some());
            signature.supports_should_process = built_in.is_some_and(|it| it.supports_should_process);
            &*Box::leak(Box::new(signature))
        };
        built_in.filter(|it| !it.lacks_positions).unwrap_or_else(from_rows)
    }

    pub fn role(&self, parameter: &Parameter) -> ArgumentRole {
        self.rows.iter().find(|it| *it.parameter == *parameter.name).map_or(ArgumentRole::Other, |it| it.role)
    }

    /// The role of `-written`, and whether it takes a value.
    pub fn parameter(&self, written: &str) -> (ArgumentRole, bool) {
        self.signature().parameter(written).map_or((ArgumentRole::Other, true), |it| (self.role(it), !it.is_switch))
    }

    pub fn bind<'t>(&self, command: Command<'t>) -> Arguments<'t> {
        let binding = bind(command, self.signature());
        let with_role = |argument: &Argument<'t, '_>| {
            let node = argument.value.or(argument.flag.map(View::node))?;
            let role = match (argument.parameter().map_or(ArgumentRole::Other, |it| self.role(it)), argument.target) {
                // In `Invoke-Command $target { }`, only running it tells a session from a computer's name.
                (ArgumentRole::Session | ArgumentRole::MakesRemote, Target::Positional(_)) => match node.kind() {
                    NodeKind::Variable => ArgumentRole::Session,
                    _ => ArgumentRole::MakesRemote,
                },
                // A splat may have taken the positions before it.
                (ArgumentRole::Other, Target::Positional(_) | Target::Surplus)
                    if node.kind() == NodeKind::ScriptBlock =>
                {
                    self.rows.iter().find(|it| it.position == "*").map_or(ArgumentRole::Other, |it| it.role)
                }
                // In `Where-Object $test`, only running it tells a block from a property's name.
                (ArgumentRole::Other, Target::Positional(parameter)) => {
                    let position = parameter.in_set(binding.best_set).and_then(|it| it.position);
                    let rivals = binding.sets.iter().flat_map(|&it| binding.signature.positional(it));
                    let mut roles =
                        rivals.filter(|&(_, place)| Some(place) == position).map(|(parameter, _)| self.role(parameter));
                    roles.find(|it| *it != ArgumentRole::Other).unwrap_or(ArgumentRole::Other)
                }
                (role, _) => role,
            };
            Some((role, node))
        };
        let mut bound = binding.arguments.iter().filter_map(with_role).collect();
        self.adjust(&mut bound);
        bound
    }

    /// Roles that depend on the other arguments.
    fn adjust(&self, bound: &mut Arguments<'_>) {
        let has = |bound: &Arguments<'_>, role| bound.iter().any(|&(own_role, _)| own_role == role);
        let is_remote = has(bound, ArgumentRole::MakesRemote) || has(bound, ArgumentRole::Session);
        if is_remote || has(bound, ArgumentRole::MakesOnce) {
            for argument in bound.iter_mut().filter(|(role, _)| *role == ArgumentRole::Child) {
                argument.0 = if is_remote { ArgumentRole::Remote } else { ArgumentRole::Once };
            }
        }
        // In `Describe 'x' -Tag a { }`, an unknown switch may have taken the block as its value.
        let body =
            self.rows.iter().map(|it| it.role).find(|it| matches!(it, ArgumentRole::Describe | ArgumentRole::It));
        if let Some(role) =
            body.filter(|&it| !bound.iter().any(|(role, value)| *role == it && value.kind() == NodeKind::ScriptBlock))
            && let Some(block) = bound.iter_mut().rfind(|(_, argument)| argument.kind() == NodeKind::ScriptBlock)
        {
            block.0 = role;
        }
        // `Should -Invoke -Times 1 Name`, and `Should -Invoke -Exactly Name`.
        if bound
            .iter()
            .filter(|(role, _)| *role == ArgumentRole::Mocked)
            .all(|(_, argument)| argument.kind() == NodeKind::CommandParameter)
            && has(bound, ArgumentRole::Mocked)
        {
            let is_loose_word = |&(role, argument): &(ArgumentRole, Node<'_>)| {
                let is_switch = |it: CommandParameter<'_>| !self.parameter(it.name()).1;
                role == ArgumentRole::Other
                    && argument.kind() == NodeKind::String
                    && argument.previous_sibling().and_then(CommandParameter::cast).is_none_or(is_switch)
            };
            if let Some(name) = bound.iter_mut().find(|it| is_loose_word(it)) {
                name.0 = ArgumentRole::Mocked;
            }
        }
    }
}

/// The role of a method's argument, or with `None` of its receiver.
pub fn method_role(call: Access<'_>, position: Option<usize>) -> Option<ArgumentRole> {
    let method = call.name_node().filter(|it| it.kind() == NodeKind::String)?;
    role_in_method(call.target()?.text(), method.text(), position)
}

/// The role of the first argument of a type's constructor.
pub fn constructor_role(type_name: &str) -> Option<ArgumentRole> {
    role_in_method(&format!("[{type_name}]"), "new", Some(0))
}

fn role_in_method(receiver: &str, method: &str, position: Option<usize>) -> Option<ArgumentRole> {
    let (known, receiver) = (entry(method, true)?, receiver.as_bytes());
    let fits = |end: &str| {
        receiver.len().checked_sub(end.len()).is_some_and(|it| receiver[it..].eq_ignore_ascii_case(end.as_bytes()))
    };
    let takes = |row: &&Row| {
        position.map_or(row.position == "self", |it| row.position == "*" || row.position.parse() == Ok(it))
    };
    known.rows.iter().filter(|it| it.parameter == "-" || fits(it.parameter)).find(takes).map(|it| it.role)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_row_can_be_found_and_names_a_real_parameter() {
        let [roles, traits] = [ROLES_HEADING, TRAITS_HEADING].map(section);
        for name in roles.filter_map(|it| it.split('\t').next()) {
            assert!(name.strip_prefix('.').map_or_else(|| known(name), |it| entry(it, true)).is_some(), "{name}");
        }
        for (name, words) in traits.map(|it| it.split_once('\t').unwrap()) {
            assert!(words.split(' ').all(|it| has_trait(name, Trait::named(it).unwrap())), "{name}");
        }
        assert!(include_str!("../data/programs.txt").lines().all(is_well_known));
        for known in ROLES[0].values() {
            let Some(command) = pwsh_catalog::command(known.name) else { continue };
            for row in &known.rows {
                assert_eq!(command.parameter(row.parameter).map(|it| it.name()), Some(row.parameter), "{}", known.name);
            }
        }
    }
}
