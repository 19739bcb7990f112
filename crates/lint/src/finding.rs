//! What a rule reports.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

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
    /// At least one, sorted and apart. They are applied all or none.
    pub edits: Vec<TextEdit>,
    /// Whether `check --fix` and "fix all" apply it. The others need a person to look first.
    pub is_automatic: bool,
}

impl Fix {
    /// From the start of its first edit to the end of its last.
    pub(crate) fn span(&self) -> Range<usize> {
        self.edits[0].range.start..self.edits[self.edits.len() - 1].range.end
    }

    /// What stands in its span afterwards. The formatter may drop any one edit, so it is given a fix as one.
    pub(crate) fn replacement(&self, text: &str) -> String {
        let kept = self.edits.windows(2).map(|it| &text[it[0].range.end..it[1].range.start]).chain([""]);
        self.edits.iter().zip(kept).flat_map(|(edit, kept)| [&edit.text, kept]).collect()
    }
}

impl Finding {
    pub(crate) fn new(rule: &'static str, severity: Severity, place: impl Span, message: impl Into<String>) -> Self {
        let place = place.span();
        let range = TextRange::new((place.start as u32).into(), (place.end as u32).into());
        Self { rule, severity, range, message: message.into(), id: String::new(), is_unused: false, fix: None }
    }

    /// Whether it may only mean that a name is not typed to its end yet.
    pub fn may_be_half_typed(&self) -> bool {
        const RULES: [&str; 10] = [
            "FormatArguments",
            "InvalidArgument",
            "MissingFile",
            "MisspeltCommand",
            "MisspeltVariable",
            "StaleHelp",
            "UndefinedExport",
            "UnknownMember",
            "UnknownParameter",
            "UnusedFunction",
        ];
        RULES.contains(&self.rule)
    }

    /// One of a custom rule. Its correction is offered, and never applied unseen.
    pub fn custom(
        rule: &str,
        severity: Severity,
        place: Range<usize>,
        message: &str,
        id: &str,
        correction: Option<TextEdit>,
    ) -> Self {
        let text = correction.as_ref().map_or("", |it| it.text.trim());
        let is_short = (1..=60).contains(&text.len()) && !text.contains(['\r', '\n']);
        let title = if is_short { format!("Replace with `{text}`") } else { "Apply the rule's correction".to_owned() };
        let mut finding = Self::new(intern(rule), severity, place, message);
        finding.id(id).fix_with(title, correction.into_iter().collect()).automatic_if(false);
        finding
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
        self.fix_with(title, vec![TextEdit { range: place.span(), text: text.into() }])
    }

    /// The edits must not overlap.
    pub(crate) fn fix_with(&mut self, title: impl Into<String>, mut edits: Vec<TextEdit>) -> &mut Self {
        edits.sort_by_key(|it| (it.range.start, it.range.end));
        self.fix = (!edits.is_empty()).then(|| Fix { title: title.into(), edits, is_automatic: true });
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

/// A team has a few dozen names, which are kept for good.
fn intern(name: &str) -> &'static str {
    static NAMES: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());
    let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
    let name = names.get(name).copied().unwrap_or_else(|| name.to_owned().leak());
    names.insert(name);
    name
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
