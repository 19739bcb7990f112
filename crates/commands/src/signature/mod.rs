//! What a command takes. It holds no offsets, so two are equal if their declarations mean the same.

mod built_in;
mod declared;
mod display;

use std::borrow::Cow;

use pwsh_syntax::name;
use smallvec::SmallVec;

/// A parameter set's place in [`Signature::set_names`]. A command that names no set has the one set 0.
pub type SetId = u32;

/// Up to this many parameters, reading all is as fast as an index.
const MAX_UNINDEXED: usize = 64;
/// More names than one parameter has.
const MAX_FITTING: usize = 256;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Signature {
    parameters: Box<[Parameter]>,
    set_names: Box<[Box<str>]>,
    pub default_set: Option<SetId>,
    /// It has the common parameters, and no `$args`.
    pub is_advanced: bool,
    /// It may have parameters that are not listed: it makes them as it runs, or only some are known.
    pub has_unlisted: bool,
    /// Nothing is known of its positions and parameter sets.
    pub lacks_positions: bool,
    pub supports_should_process: bool,
    pub supports_paging: bool,
    pub supports_transactions: bool,
    takes_remaining: bool,
    /// Each name and alias in the order of `name::cmp`, as a parameter's place and a place in its spellings.
    index: Box<[(u32, u32)]>,
    /// Sorted.
    slots: Box<[Slot]>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Parameter {
    pub name: Box<str>,
    /// As it is written. Empty if it has none.
    pub type_name: Cow<'static, str>,
    pub aliases: Box<[Box<str>]>,
    pub validation: Box<[Validation]>,
    /// One for each `[Parameter()]`. With none, it is optional and has no position in every set.
    pub memberships: SmallVec<[Membership; 1]>,
    pub is_switch: bool,
    /// PowerShell adds it, as it does `-Verbose` and `-WhatIf`.
    pub is_common: bool,
    /// A provider adds it, as the file system adds `-File` to `Get-ChildItem`.
    pub is_dynamic: bool,
}

/// How a parameter stands in one parameter set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Membership {
    /// `None` stands for every set.
    pub set: Option<SetId>,
    pub position: Option<u32>,
    pub is_mandatory: bool,
    /// `ValueFromPipeline`
    pub takes_input: bool,
    /// `ValueFromPipelineByPropertyName`
    pub takes_property: bool,
    /// `ValueFromRemainingArguments`
    pub takes_remaining: bool,
}

/// Bounds are as they are written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Validation {
    /// The constants of a `ValidateSet`, or the members of a built-in command's enum.
    Set(Box<[Box<str>]>),
    Range(Box<str>, Box<str>),
    Length(Box<str>, Box<str>),
    Count(Box<str>, Box<str>),
    Pattern(Box<str>),
    NotNull,
    NotNullOrEmpty,
    /// One that takes running code to tell, such as `ValidateScript`.
    Other,
}

/// A way for an argument without a name to reach a parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Slot {
    set: Option<SetId>,
    /// `REMAINING` for the remaining arguments.
    position: u32,
    parameter: u32,
}

pub(crate) const REMAINING: u32 = u32::MAX;

/// What `-Name` means to a command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lookup<'s> {
    Found(&'s Parameter),
    /// It is the start of several names.
    Ambiguous,
    Unknown,
}

impl Parameter {
    /// Its name, then its aliases.
    pub fn spellings(&self) -> impl Iterator<Item = &str> + Clone {
        std::iter::once(&self.name).chain(&self.aliases).map(|it| &**it)
    }

    /// `None` if it is not in the set.
    pub fn in_set(&self, set: SetId) -> Option<Membership> {
        let find = |set| self.memberships.iter().find(|it| it.set == set).copied();
        find(Some(set)).or_else(|| find(None)).or_else(|| self.memberships.is_empty().then(Membership::default))
    }

    /// In any set.
    pub fn is_mandatory(&self) -> bool {
        self.memberships.iter().any(|it| it.is_mandatory)
    }

    /// Whether it takes whole objects from the pipeline, in any set.
    pub fn takes_input(&self) -> bool {
        self.memberships.iter().any(|it| it.takes_input)
    }

    /// The only values that it takes. Empty if there is no such list.
    pub fn values(&self) -> &[Box<str>] {
        let list =
            self.validation.iter().find_map(|it| if let Validation::Set(values) = it { Some(values) } else { None });
        list.map_or(&[], |it| it)
    }
}

impl Signature {
    /// A simple function's. The other facts are fields.
    pub fn new(parameters: Vec<Parameter>, set_names: Vec<Box<str>>) -> Self {
        let mut signature = Self { parameters: parameters.into(), set_names: set_names.into(), ..Self::default() };
        signature.build_indexes();
        signature
    }

    fn build_indexes(&mut self) {
        let (mut index, mut slots) = (Vec::new(), Vec::new());
        for (parameter, declared) in (0..).zip(&self.parameters) {
            if self.parameters.len() > MAX_UNINDEXED {
                index.extend((0..=declared.aliases.len() as u32).map(|it| (parameter, it)));
            }
            for membership in &declared.memberships {
                let position = if membership.takes_remaining { Some(REMAINING) } else { membership.position };
                slots.extend(position.map(|position| Slot { set: membership.set, position, parameter }));
            }
        }
        index.sort_by(|&a, &b| name::cmp(self.spelling(a), self.spelling(b)));
        slots.sort_unstable();
        self.takes_remaining = slots.iter().any(|it| it.position == REMAINING);
        (self.index, self.slots) = (index.into(), slots.into());
    }

    fn spelling(&self, (parameter, place): (u32, u32)) -> &str {
        let parameter = &self.parameters[parameter as usize];
        place.checked_sub(1).map_or(&parameter.name, |it| &parameter.aliases[it as usize])
    }

    /// What it would be if a parameter had another name.
    pub fn with_renamed(&self, old_name: &str, new_name: &str) -> Self {
        let mut renamed = self.clone();
        renamed
            .parameters
            .iter_mut()
            .filter(|it| name::eq(&it.name, old_name))
            .for_each(|it| it.name = new_name.into());
        renamed.build_indexes();
        renamed
    }

    /// Its own, in the order of their declaration.
    pub fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    /// Those that PowerShell adds for an option of `CmdletBinding`, such as `-WhatIf`.
    pub fn optional_common_parameters(&self) -> impl Iterator<Item = &'static Parameter> + Clone + use<> {
        let groups = [self.supports_should_process, self.supports_transactions, self.supports_paging];
        groups
            .into_iter()
            .zip(&*built_in::OPTIONAL_COMMON)
            .filter(|&(is_supported, _)| is_supported)
            .flat_map(|(_, parameters)| parameters)
    }

    fn common_parameters(&self) -> impl Iterator<Item = &'static Parameter> + Clone + use<> {
        self.optional_common_parameters().chain(if self.is_advanced { &built_in::COMMON[..] } else { &[] })
    }

    /// Its own, then those that PowerShell adds.
    pub fn all_parameters(&self) -> impl Iterator<Item = &Parameter> + Clone {
        self.parameters.iter().chain(self.common_parameters().map(|it| -> &Parameter { it }))
    }

    /// Empty if it names none.
    pub fn set_names(&self) -> &[Box<str>] {
        &self.set_names
    }

    /// There is always one.
    pub fn sets(&self) -> std::ops::Range<SetId> {
        0..self.set_names.len().max(1) as SetId
    }

    /// Whether a name that fits none of its parameters is an error.
    pub fn is_closed(&self) -> bool {
        self.is_advanced && !self.has_unlisted && !self.takes_remaining
    }

    /// What `-written` means: a name, an alias, or the start of only one. As in PowerShell, the start of an own
    /// parameter wins over the common ones, and both win over a provider's.
    pub fn lookup<'s>(&'s self, written: &str) -> Lookup<'s> {
        // What it is the start of, in the order in which they win.
        let mut starts = [Lookup::Unknown; 3];
        let mut is_whole = |parameter: &'s Parameter, spelling: &str| {
            let start = &mut starts[if parameter.is_dynamic { 2 } else { usize::from(parameter.is_common) }];
            *start = match *start {
                Lookup::Unknown => Lookup::Found(parameter),
                Lookup::Found(it) if std::ptr::eq(it, parameter) => *start,
                _ => Lookup::Ambiguous,
            };
            name::eq(spelling, written)
        };
        let from = self.index.partition_point(|&it| name::cmp(self.spelling(it), written).is_lt());
        // Whole names come first, and no more than a few are needed to tell that the rest is ambiguous.
        for &entry in self.index[from..].iter().take(MAX_FITTING) {
            let (parameter, spelling) = (&self.parameters[entry.0 as usize], self.spelling(entry));
            if !name::starts_with(spelling, written) {
                break;
            } else if is_whole(parameter, spelling) {
                return Lookup::Found(parameter);
            }
        }
        let unindexed = if self.index.is_empty() { &self.parameters[..] } else { &[] };
        let mut is_named = |parameter: &&'s Parameter| {
            let mut fits = |spelling: &str| name::starts_with(spelling, written) && is_whole(parameter, spelling);
            fits(&parameter.name) || parameter.aliases.iter().any(|it| fits(it))
        };
        let whole = unindexed
            .iter()
            .find(&mut is_named)
            .or_else(|| self.common_parameters().map(|it| -> &'s Parameter { it }).find(is_named));
        whole
            .map(Lookup::Found)
            .or(starts.into_iter().find(|it| !matches!(it, Lookup::Unknown)))
            .unwrap_or(Lookup::Unknown)
    }

    /// The own or common parameter that `-written` means.
    pub fn parameter(&self, written: &str) -> Option<&Parameter> {
        if let Lookup::Found(parameter) = self.lookup(written) { Some(parameter) } else { None }
    }

    /// The own parameter that `-written` means.
    pub fn resolve(&self, written: &str) -> Option<&Parameter> {
        self.parameter(written).filter(|it| !it.is_common)
    }

    fn slots_of(&self, set: Option<SetId>) -> &[Slot] {
        let slots = &self.slots[self.slots.partition_point(|it| it.set < set)..];
        &slots[..slots.partition_point(|it| it.set == set)]
    }

    /// The parameters of a set that take arguments without names, in their order, each with its position or `REMAINING`.
    pub(crate) fn positional(&self, set: SetId) -> impl Iterator<Item = (&Parameter, u32)> {
        let parameter = |slot: &Slot| &self.parameters[slot.parameter as usize];
        let holds = move |slot: &&Slot| parameter(slot).memberships.iter().all(|it| it.set != Some(set));
        let mut shared = self.slots_of(None).iter().filter(holds).peekable();
        let mut own = self.slots_of(Some(set)).iter().peekable();
        std::iter::from_fn(move || {
            let limit = own.peek().map_or(REMAINING, |it| it.position);
            let slot = shared.next_if(|it| it.position <= limit).or_else(|| own.next())?;
            Some((parameter(slot), slot.position))
        })
    }
}
