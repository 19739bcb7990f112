//! The settings that an editor sends, or that `.vscode/settings.json` holds.

use std::collections::BTreeMap;
use std::path::Path;

use crate::option::{OptionValue, choice};
use crate::{Data, Entry, FormatSettings, IndentKind, Kind, PipelineIndentation, Place, Problem, Value, json};

choice!(
    /// What a rename does with edits that it cannot be certain of.
    Uncertain {
        Ask = "ask",
        Include = "include",
        Skip = "skip",
        Refuse = "refuse",
    }
);

/// One key. The reference and the VS Code manifest are generated from these.
#[derive(Debug)]
pub struct ClientSetting {
    pub key: &'static str,
    pub kind: Kind,
    /// As JSON: what holds when no source sets the key. That of a formatting key is the one of Microsoft's extension,
    /// and holds once any other is set.
    pub default: &'static str,
    pub description: &'static str,
    format: Option<Apply>,
}

type Apply = fn(&mut FormatSettings, &Entry) -> Result<(), Problem>;

const FORMATTING: &str = "powershell.codeFormatting.";
/// VS Code's own keys, from which it makes the indentation of a formatting request.
const INDENTATION: [&str; 3] = ["editor.indentSize", "editor.tabSize", "editor.insertSpaces"];
const BRACE_STYLES: &[&str] = &["Custom", "Allman", "OTBS", "Stroustrup"];

macro_rules! formatting {
    ($name:literal, $default:literal, $description:literal, $($rule:ident.$option:ident),+) => {
        ClientSetting {
            key: concat!("powershell.codeFormatting.", $name),
            kind: Kind::Bool,
            default: stringify!($default),
            description: $description,
            format: Some(|settings, entry| entry.bool().map(|value| { $(settings.$rule.$option = value;)+ })),
        }
    };
}

const fn setting(key: &'static str, kind: Kind, default: &'static str, description: &'static str) -> ClientSetting {
    ClientSetting { key, kind, default, description, format: None }
}

/// Formatting keys apply in this order, so a later one wins.
#[rustfmt::skip]
pub static CLIENT_SETTINGS: &[ClientSetting] = &[
    formatting!("openBraceOnSameLine", true, "Put `{` on the line of its keyword.", open_brace.on_same_line),
    formatting!("newLineAfterOpenBrace", true, "End the line after `{`.", open_brace.new_line_after),
    formatting!("newLineAfterCloseBrace", true, "Start a new line for `else`, `catch` and the like.",
        close_brace.new_line_after),
    ClientSetting {
        format: Some(apply_brace_style),
        ..setting("powershell.codeFormatting.preset", Kind::Choice(BRACE_STYLES), "\"Custom\"",
            "A brace style. Any but `Custom` overrides `openBraceOnSameLine` and the two `newLineAfter` settings.")
    },
    formatting!("ignoreOneLineBlock", true, "Leave a block alone that opens and closes on one line.",
        open_brace.ignore_one_line_block, close_brace.ignore_one_line_block),
    ClientSetting {
        format: Some(|settings, entry| OptionValue::read(entry).map(|value| settings.indentation.pipeline = value)),
        ..setting("powershell.codeFormatting.pipelineIndentationStyle", PipelineIndentation::KIND,
            "\"NoIndentation\"", "How the later lines of a pipeline are indented.")
    },
    formatting!("whitespaceBeforeOpenBrace", true, "One space before `{`.", whitespace.open_brace),
    formatting!("whitespaceBeforeOpenParen", true, "One space between a keyword and `(`.", whitespace.open_paren),
    formatting!("whitespaceAroundOperator", true, "One space on each side of an operator.", whitespace.operator),
    formatting!("whitespaceAfterSeparator", true, "One space after `,` and `;`.", whitespace.separator),
    formatting!("whitespaceInsideBrace", true, "One space after `{` and before `}`.", whitespace.inner_brace),
    formatting!("whitespaceBetweenParameters", false, "Remove extra spaces between arguments.", whitespace.parameter),
    formatting!("whitespaceAroundPipe", true, "The old name of `addWhitespaceAroundPipe`.", whitespace.pipe),
    formatting!("addWhitespaceAroundPipe", true, "Add a missing space beside a pipe.", whitespace.pipe),
    formatting!("trimWhitespaceAroundPipe", false, "Remove extra spaces beside a pipe.", whitespace.redundant_at_pipe),
    formatting!("alignPropertyValuePairs", true, "Align the `=` of a hashtable's entries.",
        alignment.hashtables, whitespace.ignore_assignment_in_hashtable),
    formatting!("alignEnumMemberValues", true, "Align the `=` of an enum's members.", alignment.enums),
    formatting!("useCorrectCasing", false, "Correct the case of keywords, operators and built-in commands.",
        casing.enable),
    formatting!("autoCorrectAliases", false, "Replace built-in aliases with their commands.", aliases.enable),
    formatting!("useConstantStrings", false, "Put constant strings in single quotes.", constant_strings.enable),
    formatting!("avoidSemicolonsAsLineTerminators", false, "Remove a `;` that ends a line.", semicolons.enable),
    setting("powershell.scriptAnalysis.enable", Kind::Bool, "true", "Show the findings of lint rules."),
    setting("powershell.scriptAnalysis.settingsPath", Kind::String, "\"\"",
        "A settings file for lint rules, used where no `PSScriptAnalyzerSettings.psd1` is found."),
    setting("powershell.rename.acceptDisclaimer", Kind::Bool, "false",
        "Means `skip` for `pwsh-analyzer.rename.uncertain`, unless that is set."),
    setting("powershell.rename.createParameterAlias", Kind::Bool, "false",
        "Stands for `pwsh-analyzer.rename.createParameterAlias`, unless that is set."),
    setting("powershell.rename.createFunctionAlias", Kind::Bool, "false",
        "Stands for `pwsh-analyzer.rename.createFunctionAlias`, unless that is set."),
    setting("pwsh-analyzer.rename.uncertain", Uncertain::KIND, "\"ask\"",
        "What a rename does with edits that it cannot be certain of."),
    setting("pwsh-analyzer.rename.createParameterAlias", Kind::Bool, "false",
        "Keep a renamed parameter's old name as an alias."),
    setting("pwsh-analyzer.rename.createFunctionAlias", Kind::Bool, "false",
        "Keep a renamed function's old name as an alias."),
    setting("pwsh-analyzer.rename.offerFileRename", Kind::Bool, "true",
        "When a function is renamed, also rename the file that is named after it."),
    setting("pwsh-analyzer.lint.enable", Kind::Bool, "true",
        "Show the findings of lint rules. If it is not set, `powershell.scriptAnalysis.enable` stands for it."),
    setting("pwsh-analyzer.lint.closedFiles", Kind::Bool, "true",
        "Also show the syntax errors and findings of files that are not open, in an editor that asks for them."),
    setting("pwsh-analyzer.exclude", Kind::Strings, "[]",
        "Files and folders to hide from the search for symbols, as patterns of `.gitignore`. They load last, and a rename still reaches them."),
];

fn apply_brace_style(settings: &mut FormatSettings, entry: &Entry) -> Result<(), Problem> {
    let style = BRACE_STYLES[entry.choice(BRACE_STYLES)?];
    if style != "Custom" {
        settings.open_brace.on_same_line = style != "Allman";
        settings.open_brace.new_line_after = true;
        settings.close_brace.new_line_after = style != "OTBS";
    }
    Ok(())
}

/// The keys that a user set. A wrong value is in `errors`; it stops formatting if it is a formatting key, and
/// otherwise counts as not set.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ClientSettings {
    entries: BTreeMap<&'static str, Entry>,
    pub warnings: Vec<Problem>,
    pub errors: Vec<Problem>,
}

impl ClientSettings {
    /// From an object with the sections `powershell` and `pwsh-analyzer`. Keys may be nested, dotted, or both.
    pub fn from_json(value: &serde_json::Value) -> Self {
        Self::from_value(json::from_serde(value))
    }

    /// From the text of a `.vscode/settings.json`. `path` is for messages.
    pub fn parse(text: &str, path: &Path) -> Result<Self, Problem> {
        json::parse(text, path).map(Self::from_value)
    }

    fn from_value(value: Value) -> Self {
        let mut settings = Self::default();
        if let Data::Table(mut entries) = value.data {
            // What is set for the language wins, wherever it stands, and most of all what is set for it alone.
            entries.sort_by_key(|it| (it.key.contains("[powershell]"), it.key == "[powershell]"));
            settings.add("", entries);
        }
        settings
    }

    fn add(&mut self, prefix: &str, entries: Vec<Entry>) {
        for mut entry in entries {
            entry.key.insert_str(0, prefix);
            match (CLIENT_SETTINGS.iter().find(|it| entry.is(it.key)), &mut entry.value.data) {
                (_, Data::Null) => {}
                (Some(setting), _) => {
                    self.errors.extend(entry.check(setting.kind).err());
                    self.entries.insert(setting.key, entry);
                }
                (None, _) if let Some(key) = INDENTATION.iter().find(|it| **it == entry.key) => {
                    self.entries.insert(key, entry);
                }
                (None, Data::Table(inner)) => {
                    let prefix = if entry.key.contains("[powershell]") { String::new() } else { entry.key + "." };
                    self.add(&prefix, std::mem::take(inner));
                }
                // The rest of the section `powershell` belongs to another extension.
                (None, _) if entry.key.starts_with(FORMATTING) => self.warn_of(&entry, FORMATTING),
                (None, _) if entry.key.starts_with("pwsh-analyzer.rename.") => self.warn_of(&entry, "pwsh-analyzer."),
                (None, _) => {}
            }
        }
    }

    fn warn_of(&mut self, entry: &Entry, section: &str) {
        let known = CLIENT_SETTINGS.iter().filter_map(|it| it.key.strip_prefix(section));
        let what = format!("a key of `{section}*`");
        self.warnings.push(Problem::unknown(&entry.place, &what, &entry.key[section.len()..], known));
    }

    /// A key of [`CLIENT_SETTINGS`], if the user set it.
    pub fn get(&self, key: &str) -> Option<&Entry> {
        debug_assert!(CLIENT_SETTINGS.iter().any(|it| it.key == key), "{key} is not defined");
        self.entries.get(key)
    }

    fn flag(&self, keys: &[&str]) -> Option<bool> {
        keys.iter().find_map(|key| self.get(key)?.bool().ok())
    }

    pub fn rename_uncertain(&self) -> Uncertain {
        let accepted = self.flag(&["powershell.rename.acceptDisclaimer"]) == Some(true);
        let set = self.get("pwsh-analyzer.rename.uncertain").and_then(|it| Uncertain::read(it).ok());
        set.unwrap_or(if accepted { Uncertain::Skip } else { Uncertain::Ask })
    }

    pub fn create_parameter_alias(&self) -> bool {
        self.flag(&["pwsh-analyzer.rename.createParameterAlias", "powershell.rename.createParameterAlias"])
            == Some(true)
    }

    pub fn create_function_alias(&self) -> bool {
        self.flag(&["pwsh-analyzer.rename.createFunctionAlias", "powershell.rename.createFunctionAlias"]) == Some(true)
    }

    pub fn offer_file_rename(&self) -> bool {
        self.flag(&["pwsh-analyzer.rename.offerFileRename"]) != Some(false)
    }

    pub fn script_analysis_enabled(&self) -> bool {
        self.flag(&["pwsh-analyzer.lint.enable", "powershell.scriptAnalysis.enable"]) != Some(false)
    }

    pub fn checks_closed_files(&self) -> bool {
        self.flag(&["pwsh-analyzer.lint.closedFiles"]) != Some(false)
    }

    /// With `/` for either slash, and without a leading `${workspaceFolder}`.
    pub(crate) fn script_analysis_path(&self) -> Option<(String, Place)> {
        let value = self.get("powershell.scriptAnalysis.settingsPath")?;
        let path = value.string().ok().filter(|it| !it.is_empty())?;
        Some((path.replace('\\', "/").replace("${workspaceFolder}/", ""), value.place.clone()))
    }

    pub fn exclude(&self) -> Vec<String> {
        self.get("pwsh-analyzer.exclude").and_then(|it| it.strings().ok()).unwrap_or_default()
    }

    /// As in VS Code, a wrong value counts as not set.
    pub(crate) fn apply_indentation(&self, settings: &mut FormatSettings) {
        let [indent_size, tab_size, insert_spaces] = INDENTATION.map(|it| self.entries.get(it));
        let size = [indent_size, tab_size].into_iter().find_map(|it| u8::read(it?).ok().filter(|it| *it > 0));
        settings.indentation.size = size.unwrap_or(settings.indentation.size);
        if insert_spaces.is_some_and(|it| it.bool() == Ok(false)) {
            settings.indentation.kind = IndentKind::Tab;
        }
    }

    /// Applies the formatting keys of several layers, of which the first that sets a key wins.
    pub(crate) fn apply(layers: &[&Self], settings: &mut FormatSettings) -> Result<(), Problem> {
        // Whoever sets one such key has teammates with Microsoft's extension, which would undo any other default.
        if layers.iter().flat_map(|it| it.entries.keys()).any(|it| it.starts_with(FORMATTING)) {
            for (apply, default) in CLIENT_SETTINGS.iter().filter_map(|it| Some((it.format?, it.default))) {
                let value = json::from_serde(&serde_json::from_str(default).unwrap_or_default());
                apply(settings, &Entry { key: String::new(), place: Place::default(), value })?;
            }
        }
        for setting in CLIENT_SETTINGS {
            if let Some(apply) = setting.format
                && let Some(entry) = layers.iter().find_map(|it| it.entries.get(setting.key))
            {
                apply(settings, entry)?;
            }
        }
        Ok(())
    }
}
