//! Which parameter stands in which parameter set, as it is written.

use std::borrow::Cow;

use pwsh_syntax::Node;
use pwsh_syntax::ast::{Attribute, Parameter, View};

use super::constant;

/// One `[Parameter()]`.
pub(crate) struct Membership<'a> {
    pub(crate) attribute: Attribute<'a>,
    pub(crate) parameter: Parameter<'a>,
    /// Its name, and where that stands. `None` stands for every set.
    pub(crate) set: Option<(Cow<'a, str>, Node<'a>)>,
}

impl Membership<'_> {
    pub(crate) fn set_name(&self) -> &str {
        self.set.as_ref().map_or(EVERY_SET, |(set, _)| set)
    }
}

pub(crate) const EVERY_SET: &str = "__AllParameterSets";

pub(crate) fn set_named_by<'a>(attribute: Attribute<'a>, option: &str) -> Option<(Cow<'a, str>, Node<'a>)> {
    attribute.value(option).map(|it| (constant(it).unwrap_or(it.text().into()), it))
}

pub(crate) fn memberships(param_block: Node<'_>) -> impl Iterator<Item = Membership<'_>> {
    param_block.children().filter_map(Parameter::cast).flat_map(|parameter| {
        let attributes = parameter.attributes().filter(|it| it.is("Parameter"));
        attributes.map(move |attribute| Membership {
            attribute,
            parameter,
            set: set_named_by(attribute, "ParameterSetName"),
        })
    })
}
