//! What a rule reports.

use pwsh_format::{Span, TextEdit};
use pwsh_settings::Severity;
use pwsh_syntax::{TextRange, Tree};

/// The rule of a syntax error.
pub const PARSE_ERROR: &str = "ParseError";

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    pub rule: &'static str,
    pub severity: Severity,
    /// Empty, at the start, for a finding about the whole file.
    pub range: TextRange,
    pub message: String,
    /// What the second argument of a `SuppressMessageAttribute` names, such as a parameter. May be empty.
    pub id: String,
    /// Whether the range is unused code, which an editor greys out.
    pub is_unused: bool,
    pub fix: Option<Fix>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fix {
    pub title: String,
    pub edit: TextEdit,
    /// Whether `check --fix` and "fix all" apply it. The others need a person to look first.
    pub is_automatic: bool,
}

impl Finding {
    pub(crate) fn new(rule: &'static str, severity: Severity, place: impl Span, message: impl Into<String>) -> Self {
        let place = place.span();
        let range = TextRange::new((place.start as u32).into(), (place.end as u32).into());
        Self { rule, severity, range, message: message.into(), id: String::new(), is_unused: false, fix: None }
    }

    /// Whether `check --fix` repairs it.
    pub fn is_fixable(&self) -> bool {
        self.fix.as_ref().is_some_and(|it| it.is_automatic)
    }

    pub(crate) fn id(&mut self, id: impl Into<String>) -> &mut Self {
        self.id = id.into();
        self
    }

    pub(crate) fn fix(&mut self, title: impl Into<String>, place: impl Span, text: impl Into<String>) -> &mut Self {
        let edit = TextEdit { range: place.span(), text: text.into() };
        self.fix = Some(Fix { title: title.into(), edit, is_automatic: true });
        self
    }

    /// Keeps the fix from being applied unseen, unless the condition holds.
    pub(crate) fn automatic_if(&mut self, condition: bool) {
        self.fix.iter_mut().for_each(|it| it.is_automatic &= condition);
    }

    /// A fix that is never applied unseen.
    pub(crate) fn suggest(&mut self, title: impl Into<String>, place: impl Span, text: impl Into<String>) {
        self.fix(title, place, text).automatic_if(false);
    }
}

/// Where one rule puts its findings.
pub(crate) struct Findings<'a> {
    pub(crate) rule: &'static str,
    pub(crate) severity: Severity,
    pub(crate) all: &'a mut Vec<Finding>,
}

impl Findings<'_> {
    pub(crate) fn add(&mut self, place: impl Span, message: impl Into<String>) -> &mut Finding {
        self.all.push_mut(Finding::new(self.rule, self.severity, place, message))
    }
}

/// A tree's syntax errors.
pub fn syntax_findings(tree: &Tree) -> impl Iterator<Item = Finding> {
    tree.errors().iter().map(|it| Finding::new(PARSE_ERROR, Severity::ParseError, it.range, &it.message))
}
