//! What a rule is.

use pwsh_format::Aspects;
use pwsh_settings::{Kind, Severity};

use crate::context::Context;
use crate::finding::Findings;

pub(crate) struct Rule {
    pub(crate) name: &'static str,
    pub(crate) severity: Severity,
    /// Markdown. The first paragraph says what it reports.
    pub(crate) docs: &'static str,
    pub(crate) runs: Runs,
    pub(crate) options: &'static [RuleOption],
    /// What its automatic fixes change, if it has any.
    pub(crate) fixes: Option<Aspects>,
    /// Whether it reads other files.
    pub(crate) needs_workspace: bool,
    pub(crate) check: fn(&Context<'_>, &mut Findings<'_>),
}

/// When a rule runs without being asked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Runs {
    /// Even in an editor with no settings file.
    Always,
    ByDefault,
    WhenEnabled,
}

pub(crate) struct RuleOption {
    pub(crate) name: &'static str,
    pub(crate) kind: Kind,
    /// As a settings file spells it.
    pub(crate) default: &'static str,
    pub(crate) description: &'static str,
}

impl Rule {
    pub(crate) const USUAL: Self = Self {
        name: "",
        severity: Severity::Warning,
        docs: "",
        runs: Runs::ByDefault,
        options: &[],
        fixes: None,
        needs_workspace: false,
        check: |_, _| {},
    };
}

/// Declares the `RULE` of a file that has a function `check`. Its doc comment becomes the rule's reference.
macro_rules! rule {
    ($(#[doc = $doc:literal])+ $name:literal, $severity:ident $(, $field:ident: $value:expr)* $(,)?) => {
        pub(crate) static RULE: $crate::rule::Rule = $crate::rule::Rule {
            name: $name,
            severity: pwsh_settings::Severity::$severity,
            docs: concat!($($doc, "\n"),+),
            check,
            $($field: $value,)*
            ..$crate::rule::Rule::USUAL
        };
    };
}
pub(crate) use rule;
