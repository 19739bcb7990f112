//! The meaning of a `PSScriptAnalyzerSettings.psd1` file.

use std::path::Path;

use crate::option::OptionValue;
use crate::{Entry, FORMAT_RULES, FormatSettings, LintSettings, Problem, RULE_NAMES, RuleInfo, nearest, presets, psd1};

const KEYS: [&str; 7] = [
    "IncludeRules",
    "ExcludeRules",
    "Severity",
    "Rules",
    "CustomRulePath",
    "RecurseCustomRulePath",
    "IncludeDefaultRules",
];

/// A settings file or a preset.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    pub format: FormatSettings,
    pub lint: LintSettings,
    pub warnings: Vec<Problem>,
    /// The editors for which it says `Enable = $false`.
    pub(crate) turned_off: Vec<&'static str>,
}

impl Settings {
    /// A preset by its name, or else a file by its path.
    pub fn named(name: &Path) -> Result<Self, Problem> {
        let text = name.to_str().unwrap_or_default();
        if let Some(preset) = presets::named(text) {
            return Ok(preset);
        }
        if name.extension().is_none() && !name.exists() {
            let message = match nearest(text, presets::names()) {
                Some(nearest) => format!("is no file and no preset; did you mean `{nearest}`?"),
                None => format!("is no file and no preset ({})", presets::names().collect::<Vec<_>>().join(", ")),
            };
            return Err(Problem { path: Some(name.into()), position: None, message });
        }
        Self::read(name)
    }

    pub fn read(path: &Path) -> Result<Self, Problem> {
        Self::parse(&pwsh_vfs::read(path)?.text, path)
    }

    /// `path` is for messages.
    pub fn parse(text: &str, path: &Path) -> Result<Self, Problem> {
        let mut settings = Self::default();
        settings.lint.path = Some(path.into());
        for entry in psd1::parse(text, path)? {
            let lint = &mut settings.lint;
            match entry.key.to_ascii_lowercase().as_str() {
                "includerules" => lint.include_rules = entry.strings()?,
                "excluderules" => lint.exclude_rules = entry.strings()?,
                "severity" => {
                    lint.severities = entry.items().map(|it| OptionValue::read(&it)).collect::<Result<_, _>>()?
                }
                "rules" => lint.rules = entry.table()?.to_vec(),
                "customrulepath" => lint.custom_rule_paths = entry.strings()?,
                "includedefaultrules" => lint.include_default_rules = entry.bool()?,
                "recursecustomrulepath" => lint.recurse_custom_rule_paths = entry.bool()?,
                _ => settings.warnings.push(Problem::unknown(&entry.place, "a setting", &entry.key, KEYS.into_iter())),
            }
        }
        for entry in &settings.lint.rules {
            let options = entry.table()?;
            if let Some(rule) = FORMAT_RULES.iter().find(|it| entry.is(it.name)) {
                read_rule(rule, options, &mut settings.format, &mut settings.warnings)?;
                let is_off = options.iter().any(|it| it.is("Enable") && it.bool() == Ok(false));
                settings.turned_off.extend(is_off.then_some(rule.name));
            } else if settings.lint.custom_rule_paths.is_empty() && !RULE_NAMES.iter().any(|it| entry.is(it)) {
                settings.warnings.push(Problem::unknown(
                    &entry.place,
                    "a rule",
                    &entry.key,
                    RULE_NAMES.iter().copied(),
                ));
            }
        }
        Ok(settings)
    }
}

fn read_rule(
    rule: &RuleInfo,
    entries: &[Entry],
    settings: &mut FormatSettings,
    warnings: &mut Vec<Problem>,
) -> Result<(), Problem> {
    // PSScriptAnalyzer gives these two no `Enable`: naming them turns them on.
    *(rule.enable)(settings) = matches!(rule.name, "PSAvoidUsingCmdletAliases" | "PSAvoidTrailingWhitespace");
    for entry in entries {
        let name = if entry.is("Whitelist") { "AllowList" } else { &entry.key };
        if entry.is("Enable") {
            *(rule.enable)(settings) = entry.bool()?;
        } else if let Some(option) = rule.options.iter().find(|it| it.name.eq_ignore_ascii_case(name)) {
            (option.read)(settings, entry)?;
        } else {
            let known = rule.options.iter().map(|it| it.name).chain(["Enable"]);
            warnings.push(Problem::unknown(&entry.place, &format!("an option of {}", rule.name), &entry.key, known));
        }
    }
    Ok(())
}
