//! The formatter's settings, under PSScriptAnalyzer's rule and option names.

use crate::option::{OptionValue, choice};
use crate::{Entry, Kind, Problem};

/// An editor's name and options, for readers and for the generated reference.
#[derive(Debug)]
pub struct RuleInfo {
    pub name: &'static str,
    pub options: &'static [OptionInfo],
    pub(crate) enable: fn(&mut FormatSettings) -> &mut bool,
}

impl RuleInfo {
    /// Whether the editor runs under these settings, to read or to set.
    pub fn enabled<'s>(&self, settings: &'s mut FormatSettings) -> &'s mut bool {
        (self.enable)(settings)
    }
}

#[derive(Debug)]
pub struct OptionInfo {
    pub name: &'static str,
    pub description: &'static str,
    pub kind: Kind,
    /// The value that it has in these settings, as a settings file would spell it.
    pub show: fn(&FormatSettings) -> String,
    pub(crate) read: fn(&mut FormatSettings, &Entry) -> Result<(), Problem>,
}

choice!(IndentKind {
    Space = "space",
    Tab = "tab",
});

choice!(PipelineIndentation {
    /// One step for all the lines after the first.
    First = "IncreaseIndentationForFirstPipeline",
    /// One more step after each pipe that ends a line.
    Every = "IncreaseIndentationAfterEveryPipeline",
    /// The later lines stand under the first.
    Flat = "NoIndentation",
    /// The later lines are left as they are.
    Untouched = "None",
});

choice!(Preset {
    CodeFormatting = "CodeFormatting",
    Allman = "CodeFormattingAllman",
    Otbs = "CodeFormattingOTBS",
    Stroustrup = "CodeFormattingStroustrup",
});

macro_rules! rules {
    ($($field:ident: $type:ident = $name:literal {
        $(#[doc = $doc:literal] $option_name:ident => $option:ident: $option_type:ty = $default:expr,)*
    })*) => {
        /// Which editors run, and how. In the default value none does; see [`Preset`].
        #[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub struct FormatSettings {
            $(pub $field: $type,)*
            /// Set it with [`with_style`](Self::with_style).
            pub style: crate::StyleOptions,
            pub endings: crate::Endings,
        }

        $(
            #[doc = concat!("The options of `", $name, "`.")]
            #[derive(Clone, Debug, PartialEq, Eq, Hash)]
            #[non_exhaustive]
            pub struct $type {
                pub enable: bool,
                $(#[doc = $doc] pub $option: $option_type,)*
            }

            impl Default for $type {
                fn default() -> Self {
                    Self { enable: false, $($option: $default,)* }
                }
            }
        )*

        /// The editors, in their order of priority.
        pub static FORMAT_RULES: &[RuleInfo] = &[$(RuleInfo {
            name: $name,
            enable: |settings| &mut settings.$field.enable,
            options: &[$(OptionInfo {
                name: stringify!($option_name),
                description: $doc.trim_ascii(),
                kind: <$option_type>::KIND,
                show: |settings| settings.$field.$option.show(),
                read: |settings, entry| OptionValue::read(entry).map(|value| settings.$field.$option = value),
            }),*],
        }),*];
    };
}

rules! {
    close_brace: CloseBraceOptions = "PSPlaceCloseBrace" {
        /// Start a new line for `else`, `elseif`, `catch` and `finally`. If off, they follow the brace.
        NewLineAfter => new_line_after: bool = true,
        /// Leave a block alone that opens and closes on one line.
        IgnoreOneLineBlock => ignore_one_line_block: bool = true,
        /// Remove empty lines before the brace.
        NoEmptyLineBefore => no_empty_line_before: bool = false,
    }
    open_brace: OpenBraceOptions = "PSPlaceOpenBrace" {
        /// Put the brace on the line of its keyword. If off, it gets a line of its own.
        OnSameLine => on_same_line: bool = true,
        /// End the line after the brace.
        NewLineAfter => new_line_after: bool = true,
        /// Leave a block alone that opens and closes on one line.
        IgnoreOneLineBlock => ignore_one_line_block: bool = true,
    }
    whitespace: WhitespaceOptions = "PSUseConsistentWhitespace" {
        /// One space before `{`.
        CheckOpenBrace => open_brace: bool = true,
        /// One space after `{` and before `}`.
        CheckInnerBrace => inner_brace: bool = true,
        /// One space between `if`, `elseif`, `switch`, `for`, `foreach` or `while` and `(`.
        CheckOpenParen => open_paren: bool = true,
        /// One space on each side of an assignment or a binary operator.
        CheckOperator => operator: bool = true,
        /// One space after `,` and `;`.
        CheckSeparator => separator: bool = true,
        /// Add a missing space beside a pipe.
        CheckPipe => pipe: bool = true,
        /// Remove extra spaces beside a pipe.
        CheckPipeForRedundantWhitespace => redundant_at_pipe: bool = false,
        /// Remove extra spaces between a command's arguments.
        CheckParameter => parameter: bool = false,
        /// Leave the spaces around `=` alone in a hashtable of several lines.
        IgnoreAssignmentOperatorInsideHashTable => ignore_assignment_in_hashtable: bool = false,
    }
    indentation: IndentationOptions = "PSUseConsistentIndentation" {
        /// What to indent with.
        Kind => kind: IndentKind = IndentKind::Space,
        /// The spaces in one step. With tabs, a step is one tab.
        IndentationSize => size: u8 = 4,
        /// The later lines of a pipeline: one step in, a step after each pipe, no step, or left as written.
        PipelineIndentation => pipeline: PipelineIndentation = PipelineIndentation::First,
    }
    alignment: AlignmentOptions = "PSAlignAssignmentStatement" {
        /// Align the entries of a hashtable, and the properties of a DSC resource.
        CheckHashtable => hashtables: bool = true,
        /// Include an entry that has a comment before its `=`.
        AlignHashtableKvpWithInterveningComment => commented_entries: bool = true,
        /// Align the members of an enum.
        CheckEnums => enums: bool = true,
        /// Include a member that has a comment before its `=`.
        AlignEnumMemberWithInterveningComment => commented_members: bool = true,
        /// Count members without a value when looking for the longest name.
        IncludeValuelessEnumMembers => valueless_members: bool = true,
    }
    casing: CasingOptions = "PSUseCorrectCasing" {
        /// Spell built-in commands and their parameters as PowerShell does.
        CheckCommands => commands: bool = true,
        /// Write keywords in lower case.
        CheckKeyword => keywords: bool = true,
        /// Write operators in lower case.
        CheckOperator => operators: bool = true,
    }
    aliases: AliasOptions = "PSAvoidUsingCmdletAliases" {
        /// Aliases to keep. The old name `Whitelist` works too.
        AllowList => allow_list: Vec<String> = Vec::new(),
    }
    constant_strings: ConstantStringOptions = "PSAvoidUsingDoubleQuotesForConstantString" {}
    semicolons: SemicolonOptions = "PSAvoidSemicolonsAsLineTerminators" {}
    exclaim: ExclaimOptions = "PSAvoidExclaimOperator" {}
    trailing_whitespace: TrailingWhitespaceOptions = "PSAvoidTrailingWhitespace" {}
}

impl FormatSettings {
    /// Whether one of the six editors of the presets runs. A file that enables none only chooses lint rules.
    pub fn has_layout_editor(&self) -> bool {
        self.close_brace.enable
            || self.open_brace.enable
            || self.whitespace.enable
            || self.indentation.enable
            || self.alignment.enable
            || self.casing.enable
    }
}

impl From<Preset> for FormatSettings {
    fn from(preset: Preset) -> Self {
        let mut settings = Self::default();
        for rule in &FORMAT_RULES[..6] {
            *(rule.enable)(&mut settings) = true;
        }
        settings.whitespace.ignore_assignment_in_hashtable = true;
        settings.open_brace.on_same_line = preset != Preset::Allman;
        settings.close_brace.new_line_after = preset != Preset::Otbs;
        settings
    }
}
