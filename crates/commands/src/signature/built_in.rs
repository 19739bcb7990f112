//! The signatures of the commands that PowerShell ships.

use std::sync::{LazyLock, OnceLock};

use super::{Membership, Parameter, Signature, Validation};

pub(super) static COMMON: LazyLock<Vec<Parameter>> = LazyLock::new(|| {
    pwsh_catalog::common_parameters()
        .iter()
        .map(|it| Parameter { is_common: true, ..Parameter::built_in(it) })
        .collect()
});

/// Those of `SupportsShouldProcess`, `SupportsTransactions` and `SupportsPaging`.
pub(super) static OPTIONAL_COMMON: LazyLock<[Vec<Parameter>; 3]> = LazyLock::new(|| {
    let common = |name: &str, type_name: &'static str, alias: Option<&str>| Parameter {
        name: name.into(),
        type_name: type_name.into(),
        aliases: alias.into_iter().map(Box::from).collect(),
        is_switch: type_name == "switch",
        is_common: true,
        ..Parameter::default()
    };
    [
        vec![common("WhatIf", "switch", Some("wi")), common("Confirm", "switch", Some("cf"))],
        vec![common("UseTransaction", "switch", Some("usetx"))],
        vec![
            common("IncludeTotalCount", "switch", None),
            common("Skip", "ulong", None),
            common("First", "ulong", None),
        ],
    ]
});

impl Parameter {
    fn built_in(parameter: &pwsh_catalog::Parameter) -> Self {
        let values: Box<[_]> = parameter.values().map(Box::from).collect();
        let values = (!values.is_empty()).then_some(Validation::Set(values));
        let range = parameter.range().map(|(least, most)| Validation::Range(least.into(), most.into()));
        let membership = |it: &pwsh_catalog::Membership| Membership {
            set: it.set.map(u32::from),
            position: it.position.map(u32::from),
            is_mandatory: it.is_mandatory,
            takes_input: it.takes_input,
            takes_property: it.takes_property,
            takes_remaining: it.takes_remaining,
        };
        Self {
            name: parameter.name().into(),
            type_name: parameter.type_name().into(),
            aliases: parameter.aliases().map(Box::from).collect(),
            validation: values.into_iter().chain(range).collect(),
            memberships: parameter.memberships().iter().map(membership).collect(),
            is_switch: parameter.is_switch(),
            is_common: false,
            is_dynamic: parameter.is_dynamic(),
        }
    }
}

impl Signature {
    /// It is made when it is first asked for.
    pub fn built_in(command: &'static pwsh_catalog::Command) -> &'static Self {
        static MADE: LazyLock<Vec<OnceLock<Box<Signature>>>> = LazyLock::new(|| {
            pwsh_catalog::commands().iter().chain(pwsh_catalog::pester_commands()).map(|_| OnceLock::new()).collect()
        });
        MADE[command.index()].get_or_init(|| Box::new(Self::from_catalog(command)))
    }

    fn from_catalog(command: &pwsh_catalog::Command) -> Self {
        let supports_should_process = ["WhatIf", "Confirm"].iter().all(|it| command.parameter(it).is_some());
        let is_added = |name| supports_should_process && matches!(name, "WhatIf" | "Confirm");
        let own = command.parameters().iter().filter(|it| !is_added(it.name())).map(Parameter::built_in);
        Self {
            default_set: command.default_set().map(u32::from),
            is_advanced: command.is_advanced(),
            // The aliases of a Windows-only command's parameters are not recorded.
            has_unlisted: command.has_dynamic_parameters() || command.is_windows_only(),
            lacks_positions: command.is_windows_only(),
            supports_should_process,
            ..Self::new(own.collect(), command.set_names().map(Box::from).collect())
        }
    }
}
