//! A call in a syntax tree, with each argument given to its parameter.

use pwsh_syntax::Node;
use pwsh_syntax::ast::{Command, CommandParameter, View};
use smallvec::SmallVec;

use crate::binder::{Element, Named, Target};
use crate::signature::{Parameter, SetId, Signature};

/// A name with its value, a switch, or a value alone.
#[derive(Clone, Copy, Debug)]
pub struct Argument<'t, 's> {
    pub flag: Option<CommandParameter<'t>>,
    pub value: Option<Node<'t>>,
    pub target: Target<'s>,
}

impl<'t, 's> Argument<'t, 's> {
    pub fn parameter(&self) -> Option<&'s Parameter> {
        self.target.parameter()
    }

    /// Whether it goes to the parameter of this full name.
    pub fn is_for(&self, name: &str) -> bool {
        self.parameter().is_some_and(|it| pwsh_syntax::name::eq(&it.name, name))
    }
}

/// Why PowerShell will refuse a call.
#[derive(Clone, Copy, Debug)]
pub enum Problem<'t, 's> {
    Unknown(CommandParameter<'t>),
    Ambiguous(CommandParameter<'t>),
    /// The parameter has been named before.
    Duplicate(CommandParameter<'t>, &'s Parameter),
    MissingValue(CommandParameter<'t>, &'s Parameter),
    /// No position is left for this value.
    Surplus(Node<'t>),
    /// No parameter set has all the parameters that are named.
    Conflict,
}

#[derive(Debug)]
pub struct Binding<'t, 's> {
    pub signature: &'s Signature,
    /// In the order of the text, without splats.
    pub arguments: SmallVec<[Argument<'t, 's>; 4]>,
    /// The parameter sets that fit, the likeliest first.
    pub sets: SmallVec<[SetId; 4]>,
    /// The set by which values without names were placed: the first of `sets`, or else the nearest miss.
    pub best_set: SetId,
    /// It may then give any other parameter too, and take a position from a value.
    pub has_splat: bool,
    pub has_input: bool,
    has_conflict: bool,
}

pub fn bind<'t, 's>(call: Command<'t>, signature: &'s Signature) -> Binding<'t, 's> {
    let elements: SmallVec<[Element<&str>; 8]> = call.elements().map(Element::of).collect();
    let placement = signature.place(&elements);
    let mut arguments = SmallVec::<[Argument<'t, 's>; 4]>::new();
    for (node, target) in call.elements().zip(placement.targets) {
        match target {
            Target::Nothing => {}
            Target::AfterName(_) => arguments.last_mut().into_iter().for_each(|it| it.value = Some(node)),
            Target::Named(_) | Target::UnknownName | Target::AmbiguousName => {
                let flag = CommandParameter::cast(node);
                arguments.push(Argument { flag, value: flag.and_then(CommandParameter::argument), target });
            }
            _ => arguments.push(Argument { flag: None, value: Some(node), target }),
        }
    }
    Binding {
        signature,
        arguments,
        sets: placement.sets,
        best_set: placement.best_set,
        has_splat: elements.contains(&Element::Splat),
        has_input: call.input().is_some(),
        has_conflict: placement.has_conflict,
    }
}

impl<'t, 's> Binding<'t, 's> {
    /// Whether the call's text gives the parameter of this full name.
    pub fn has(&self, name: &str) -> bool {
        self.arguments.iter().any(|it| it.is_for(name))
    }

    /// Several only for the parameter that takes the remaining arguments.
    pub fn values(&self, name: &str) -> impl Iterator<Item = Node<'t>> {
        self.arguments.iter().filter(move |it| it.is_for(name)).filter_map(|it| it.value)
    }

    pub fn value(&self, name: &str) -> Option<Node<'t>> {
        self.values(name).next()
    }

    /// The mandatory parameters of a set that neither the call's text nor its input can give.
    pub fn missing(&self, set: SetId) -> Vec<&'s Parameter> {
        let mut given = Named::default();
        self.arguments.iter().filter_map(Argument::parameter).for_each(|it| _ = given.insert(it));
        let is_needed = |parameter: &&Parameter| {
            let membership = parameter.in_set(set).filter(|it| it.is_mandatory);
            membership.is_some_and(|it| !(self.has_input && (it.takes_input || it.takes_property)))
        };
        self.signature.parameters().iter().filter(is_needed).filter(|it| !given.contains(it)).collect()
    }

    /// Only what is certain, whatever a splat holds.
    pub fn problems(&self) -> Vec<Problem<'t, 's>> {
        let (mut named, is_closed) = (Named::default(), self.signature.is_closed());
        let problem = |argument: &Argument<'t, 's>| match (argument.target, argument.flag) {
            (Target::UnknownName, Some(flag)) if is_closed => Some(Problem::Unknown(flag)),
            (Target::AmbiguousName, Some(flag)) if !self.signature.lacks_positions => Some(Problem::Ambiguous(flag)),
            (Target::Named(it), Some(flag)) if !named.insert(it) => Some(Problem::Duplicate(flag, it)),
            (Target::Named(it), Some(flag)) if !it.is_switch && argument.value.is_none() && !self.has_splat => {
                Some(Problem::MissingValue(flag, it))
            }
            (Target::Surplus, _) if is_closed => argument.value.map(Problem::Surplus),
            _ => None,
        };
        self.arguments.iter().filter_map(problem).chain(self.has_conflict.then_some(Problem::Conflict)).collect()
    }
}
