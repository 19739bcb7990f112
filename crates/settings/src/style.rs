//! The formatter's styles. A style is a few options that the same editors read.

use crate::FormatSettings;
use crate::option::choice;

choice!(Style {
    /// What the main branch of PSScriptAnalyzer gives.
    Compatible = "compatible",
    /// What the released `Invoke-Formatter` 1.25.0 gives.
    Released = "1.25",
    /// `Compatible`, less the faults that people report of both.
    Tidy = "tidy",
});

choice!(LetterCase {
    Lower = "lower",
    Upper = "upper",
    Pascal = "pascal",
});

/// What earns a line a step of indentation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Steps {
    /// The last bracket that each line above has left open.
    #[default]
    LastBracket,
    /// Every open bracket. A pipeline inside another keeps its step after its end.
    EveryBracket,
    /// A line stands one step inside the line on which its bracket or its statement starts.
    Structure,
}

/// The default is that of [`Style::Compatible`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct StyleOptions {
    pub steps: Steps,
    /// Tell a sign from a binary operator, and space both sides of a table's braces and `=`, and of a keyword.
    pub even_spacing: bool,
    /// Place `process` as `else` is placed, and join `else` to its brace across empty lines.
    pub places_every_keyword: bool,
    pub follows_editorconfig: bool,
    pub indent_regions: bool,
    pub keyword_case: Option<LetterCase>,
    pub operator_case: Option<LetterCase>,
}

impl From<Style> for StyleOptions {
    fn from(style: Style) -> Self {
        let steps = match style {
            Style::Compatible => Steps::LastBracket,
            Style::Released => Steps::EveryBracket,
            Style::Tidy => Steps::Structure,
        };
        let tidy = style == Style::Tidy;
        Self { steps, even_spacing: tidy, places_every_keyword: tidy, follows_editorconfig: tidy, ..Self::default() }
    }
}

/// What `.editorconfig` says of the ends of lines and of the file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Endings {
    pub line_end: Option<&'static str>,
    pub final_newline: Option<bool>,
}

impl FormatSettings {
    /// A letter case that the style states holds even where `PSUseCorrectCasing` is off.
    pub fn with_style(mut self, style: impl Into<StyleOptions>) -> Self {
        self.style = style.into();
        let (keywords, operators) = (self.style.keyword_case.is_some(), self.style.operator_case.is_some());
        let casing = &mut self.casing;
        if !casing.enable && (keywords || operators) {
            (casing.enable, casing.commands, casing.keywords, casing.operators) = (true, false, false, false);
        }
        casing.keywords |= keywords;
        casing.operators |= operators;
        self
    }
}
