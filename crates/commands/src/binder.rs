//! PowerShell's rules for matching arguments to parameters, on the shapes of a call's elements. It needs no tree.
//!
//! Names are bound first, and rule out the parameter sets that lack them. The other arguments are then tried in each
//! set that is left, since what a value holds is seldom known before it runs.

use pwsh_syntax::ast::{CommandParameter, Variable, View};
use pwsh_syntax::{Node, NodeKind};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::signature::{Lookup, Parameter, REMAINING, SetId, Signature};

/// The shape of one element of a call.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Element<Text = Box<str>> {
    /// `-Name`
    Flag(Text),
    /// `-Name:value`
    Attached(Text),
    Value(Literal),
    /// `@table`
    Splat,
    /// `--`, after which nothing is a name.
    EndOfNames,
    /// What is piped into it.
    Input,
}

/// What the text of a value tells of its type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Literal {
    Block,
    Text,
    Number,
    Table,
    Unknown,
}

/// Where one element of a call goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target<'s> {
    /// It names this parameter.
    Named(&'s Parameter),
    /// It is the value of the name before it, which may fit no parameter.
    AfterName(Option<&'s Parameter>),
    Positional(&'s Parameter),
    /// To the parameter with `ValueFromRemainingArguments`.
    Remaining(&'s Parameter),
    Piped(&'s Parameter),
    /// A name that fits no parameter.
    UnknownName,
    /// A name that is the start of several.
    AmbiguousName,
    /// A value for which no position is left. A simple function has it in `$args`.
    Surplus,
    /// A splat, `--`, or input that nothing takes.
    Nothing,
}

impl<'s> Target<'s> {
    pub fn parameter(self) -> Option<&'s Parameter> {
        match self {
            Self::Named(it) | Self::Positional(it) | Self::Remaining(it) | Self::Piped(it) => Some(it),
            Self::AfterName(it) => it,
            _ => None,
        }
    }
}

impl<'t, Text: From<&'t str>> Element<Text> {
    pub fn of(node: Node<'t>) -> Self {
        match CommandParameter::cast(node) {
            _ if node.range().len() == 2.into() && node.text() == "--" => Self::EndOfNames,
            Some(it) if it.argument().is_some() => Self::Attached(it.name().into()),
            Some(it) => Self::Flag(it.name().into()),
            None if Variable::cast(node).is_some_and(Variable::is_splat) => Self::Splat,
            None => Self::Value(Literal::of(node)),
        }
    }
}

/// How well a value suits a parameter's type. The best comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Exact,
    Converted,
    Never,
}

impl Literal {
    fn of(value: Node<'_>) -> Self {
        let value = value.without_parens();
        let item = if value.kind() == NodeKind::ArrayLiteral { value.first_child().unwrap_or(value) } else { value };
        match item.kind() {
            NodeKind::ScriptBlock => Self::Block,
            NodeKind::String | NodeKind::ExpandableString => Self::Text,
            NodeKind::Number => Self::Number,
            NodeKind::Hashtable => Self::Table,
            _ => Self::Unknown,
        }
    }

    fn fit(self, parameter: &Parameter) -> Fit {
        if self == Self::Unknown {
            return Fit::Exact;
        }
        let short = parameter.type_name.strip_suffix("[]").unwrap_or(&parameter.type_name).as_bytes();
        let short = short.rsplit(|&it| it == b'.').next().unwrap_or_default();
        let is = |names: &[&str]| names.iter().any(|it| it.as_bytes().eq_ignore_ascii_case(short));
        let wanted = match () {
            () if is(&["", "object", "psobject"]) => return Fit::Exact,
            () if is(&["scriptblock"]) => Self::Block,
            () if is(&["string"]) => Self::Text,
            () if is(&["int", "int32", "long", "int64", "double"]) => Self::Number,
            () if is(&["hashtable", "IDictionary"]) => Self::Table,
            () => Self::Unknown,
        };
        match wanted {
            _ if wanted == self => Fit::Exact,
            // A block that is given to a parameter of another type may be run for each input.
            Self::Block | Self::Table if self != Self::Block => Fit::Never,
            _ => Fit::Converted,
        }
    }
}

/// Where the elements of a call go.
pub struct Placement<'s> {
    /// One for each element.
    pub targets: SmallVec<[Target<'s>; 8]>,
    /// Those that fit, the likeliest first.
    pub sets: SmallVec<[SetId; 4]>,
    /// The one by which values were placed, even if none fits.
    pub best_set: SetId,
    /// No set has all the parameters that are named.
    pub has_conflict: bool,
}

/// The parameters that a call names.
#[derive(Default)]
pub(crate) struct Named<'s> {
    few: SmallVec<[&'s Parameter; 16]>,
    more: FxHashSet<*const Parameter>,
}

impl<'s> Named<'s> {
    pub(crate) fn contains(&self, parameter: &Parameter) -> bool {
        self.few.iter().any(|it| std::ptr::eq(*it, parameter)) || self.more.contains(&std::ptr::from_ref(parameter))
    }

    /// Whether it is new.
    pub(crate) fn insert(&mut self, parameter: &'s Parameter) -> bool {
        let is_new = !self.contains(parameter);
        if is_new && self.few.len() < self.few.inline_size() {
            self.few.push(parameter);
        } else if is_new {
            self.more.insert(parameter);
        }
        is_new
    }
}

impl Signature {
    /// The own parameter that gets one element of a call.
    pub fn receiver(&self, elements: &[Element], index: usize) -> Option<&Parameter> {
        self.place(elements).targets.get(index)?.parameter().filter(|it| !it.is_common)
    }

    pub fn place<Text: AsRef<str>>(&self, elements: &[Element<Text>]) -> Placement<'_> {
        let (mut targets, values) = self.bind_names(elements);
        let (mut named, mut sets): (_, SmallVec<[SetId; 4]>) = (Named::default(), self.sets().collect());
        let mut has_conflict = false;
        for parameter in targets.iter().filter_map(|it| it.parameter()).filter(|it| named.insert(it)) {
            if sets.iter().any(|&it| parameter.in_set(it).is_some()) {
                sets.retain(|it| parameter.in_set(*it).is_some());
            } else {
                has_conflict = true;
            }
        }
        if values.is_empty() && !elements.iter().any(|it| matches!(it, Element::Input)) {
            sets.sort_by_key(|&it| Some(it) != self.default_set);
            let best_set = sets[0];
            sets.retain(|_| !has_conflict);
            return Placement { targets, sets, best_set, has_conflict };
        }
        let places = |set| {
            let mut free = self.positional(set).filter(|(parameter, _)| !named.contains(parameter)).peekable();
            values
                .iter()
                .map(move |_| free.next_if(|&(_, position)| position != REMAINING).or_else(|| free.peek().copied()))
        };
        // A set that cannot take all values comes last. Each value then goes to the lowest position that any set has
        // left, and to the type that suits it best.
        let rank = |set| {
            let suits = |(place, value): (Option<(&Parameter, u32)>, &(usize, Literal))| {
                place.map_or((REMAINING, Fit::Never), |(parameter, position)| (position, value.1.fit(parameter)))
            };
            let fits: SmallVec<[_; 4]> = places(set).zip(&values).map(suits).collect();
            (fits.iter().filter(|it| it.1 == Fit::Never).count(), fits, Some(set) != self.default_set, set)
        };
        let mut ranked: SmallVec<[_; 4]> = sets.into_iter().map(rank).collect();
        ranked.sort_unstable();
        let best_set = ranked[0].3;
        for (place, value) in places(best_set).zip(&values) {
            targets[value.0] = match place {
                Some((parameter, REMAINING)) => Target::Remaining(parameter),
                Some((parameter, _)) => Target::Positional(parameter),
                None => Target::Surplus,
            };
        }
        if let Some(input) = elements.iter().position(|it| matches!(it, Element::Input)) {
            targets.iter().filter_map(|it| it.parameter()).for_each(|it| _ = named.insert(it));
            let takers = self.parameters().iter().filter(|it| it.takes_input() && !named.contains(it));
            let taker = takers.min_by_key(|it| !it.in_set(best_set).is_some_and(|it| it.takes_input));
            targets[input] = taker.map_or(Target::Nothing, Target::Piped);
        }
        let is_bound = !has_conflict && (ranked[0].0 == 0 || !self.is_advanced || self.lacks_positions);
        let sets = ranked.iter().filter(|it| is_bound && it.1 == ranked[0].1).map(|it| it.3).collect();
        Placement { targets, sets, best_set, has_conflict }
    }

    /// Also the values that no name takes, with their places in the call.
    fn bind_names<Text: AsRef<str>>(&self, elements: &[Element<Text>]) -> (SmallVec<[Target<'_>; 8]>, Values) {
        let (mut targets, mut values) = (SmallVec::new(), Values::new());
        let (mut awaiting, mut has_names) = (None, true);
        for (at, element) in elements.iter().enumerate() {
            let mut value = |literal| {
                values.push((at, literal));
                Target::Surplus
            };
            let taker = awaiting.take();
            targets.push(match element {
                Element::Flag(written) | Element::Attached(written) if has_names => {
                    let target = match self.lookup(written.as_ref()) {
                        Lookup::Found(parameter) => Target::Named(parameter),
                        Lookup::Ambiguous => Target::AmbiguousName,
                        Lookup::Unknown => Target::UnknownName,
                    };
                    match (taker, target) {
                        // In `-Pattern -x`, a word that names no parameter is the value.
                        (Some(taker @ Target::AfterName(Some(_))), Target::UnknownName) if !self.has_unlisted => taker,
                        _ => {
                            let is_switch = target.parameter().is_some_and(|it| it.is_switch);
                            awaiting = (matches!(element, Element::Flag(_)) && !is_switch)
                                .then_some(Target::AfterName(target.parameter()));
                            target
                        }
                    }
                }
                Element::Flag(_) | Element::Attached(_) => taker.unwrap_or_else(|| value(Literal::Text)),
                Element::EndOfNames if !has_names => taker.unwrap_or_else(|| value(Literal::Text)),
                Element::Value(literal) => taker.unwrap_or_else(|| value(*literal)),
                Element::EndOfNames => {
                    (awaiting, has_names) = (taker, false);
                    Target::Nothing
                }
                Element::Splat | Element::Input => Target::Nothing,
            });
        }
        (targets, values)
    }
}

type Values = SmallVec<[(usize, Literal); 4]>;
