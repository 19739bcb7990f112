//! The keys of `pwsh-analyzer.toml`. The reader and the JSON schema both follow from these tables.

use std::path::PathBuf;

use pwsh_settings::{Entry, LetterCase, Preset, Problem, RULE_NAMES, Severity, Style, nearest};
use pwsh_vfs::{CodePage, Patterns, normalize};
use serde_json::{Map, Value, json};

use crate::ProjectFile;

struct Key {
    name: &'static str,
    description: &'static str,
    shape: Shape,
}

type Read = fn(&mut ProjectFile, &Entry) -> Result<(), Problem>;

enum Shape {
    /// Its schema, and its reader.
    Value(fn() -> Value, Read),
    Table(&'static [Key]),
}

const fn key(name: &'static str, description: &'static str, schema: fn() -> Value, read: Read) -> Key {
    Key { name, description, shape: Shape::Value(schema, read) }
}

const SEVERITIES: &[&str] = &["Information", "Warning", "Error"];

#[rustfmt::skip]
const KEYS: &[Key] = &[
    key("exclude", "Scripts that are neither formatted nor checked, as patterns of .gitignore. A rename still reaches them.",
        strings, exclude),
    key("encoding", "The code page of scripts that have no byte-order mark and are not UTF-8, such as shift_jis.",
        string, encoding),
    key("module-paths", "Folders of modules that the scripts use.",
        strings, |file, entry| entry.strings().map(|all| file.module_paths = all.iter().map(|it| path(file, it)).collect())),
    Key { name: "format", description: "How scripts are formatted.", shape: Shape::Table(FORMAT) },
    Key { name: "lint", description: "Which rules run, and which findings are shown.", shape: Shape::Table(LINT) },
];

#[rustfmt::skip]
const FORMAT: &[Key] = &[
    key("style", "compatible follows the main branch of PSScriptAnalyzer, 1.25 its release, and tidy mends the faults of both.",
        || json!({ "enum": Style::NAMES, "default": "compatible" }), style),
    key("preset", "The brace style, where neither PSScriptAnalyzerSettings.psd1 nor an editor's settings state one.",
        || json!({ "enum": Preset::NAMES, "default": "CodeFormatting" }),
        |file, entry| entry.choice(Preset::NAMES).map(|it| file.preset = Some(Preset::ALL[it]))),
    key("indent-regions", "In the tidy style, indent the lines between #region and #endregion.",
        || json!({ "type": "boolean", "default": false }), |file, entry| entry.bool().map(|it| file.indent_regions = it)),
    key("keyword-case", "In the tidy style, write elseif, ELSEIF or ElseIf.",
        letter_cases, |file, entry| letter_case(entry).map(|it| file.keyword_case = it)),
    key("operator-case", "In the tidy style, write -notlike, -NOTLIKE or -NotLike.",
        letter_cases, |file, entry| letter_case(entry).map(|it| file.operator_case = it)),
];

#[rustfmt::skip]
const LINT: &[Key] = &[
    key("select", "Run only these rules, in place of IncludeRules. * stands for anything.",
        rule_list, |file, entry| rules(entry).map(|it| file.rules.select = it)),
    key("extend-select", "Also run these rules, even if they are off by default.",
        rule_list, |file, entry| rules(entry).map(|it| file.rules.extend_select = it)),
    key("ignore", "Do not run these rules.",
        rule_list, |file, entry| rules(entry).map(|it| file.rules.ignore = it)),
    key("baseline", "The file of findings that were there before. check --write-baseline writes it.",
        string, |file, entry| entry.string().map(|it| file.baseline_path = Some(path(file, it)))),
    key("severity", "Another severity for a rule.",
        || json!({ "type": "object", "additionalProperties": { "enum": SEVERITIES } }), severities),
    key("per-file-ignores", "For each pattern of .gitignore, the rules that do not run on its scripts.",
        || json!({ "type": "object", "additionalProperties": rule_list() }), per_file_ignores),
];

pub(crate) fn read(file: &mut ProjectFile, entries: &[Entry]) -> Result<(), Problem> {
    read_table(file, entries, KEYS, "this file")?;
    file.rules.is_stated = entries.iter().any(|it| it.key == "lint");
    let mut format = entries.iter().filter(|it| it.key == "format").flat_map(|it| it.table().unwrap_or_default());
    match format.find(|it| !["style", "preset"].contains(&&*it.key) && file.style != Some(Style::Tidy)) {
        Some(option) => Err(Problem::new(&option.place, format!("`{}` needs `style = \"tidy\"`", option.key))),
        None => Ok(()),
    }
}

fn read_table(file: &mut ProjectFile, entries: &[Entry], keys: &[Key], table: &str) -> Result<(), Problem> {
    for entry in entries {
        let names = || keys.iter().map(|it| it.name);
        match keys.iter().find(|it| it.name == entry.key).map(|it| &it.shape) {
            Some(Shape::Value(_, read)) => read(file, entry)?,
            Some(Shape::Table(inner)) => read_table(file, entry.table()?, inner, &format!("`[{}]`", entry.key))?,
            None => {
                let hint = home_of(&entry.key)
                    .or_else(|| nearest(&entry.key, names()).map(|it| format!("did you mean `{it}`?")));
                let hint =
                    hint.unwrap_or_else(|| format!("the keys are `{}`", names().collect::<Vec<_>>().join("`, `")));
                return Err(Problem::new(&entry.place, format!("`{}` is not a key of {table}; {hint}", entry.key)));
            }
        }
    }
    Ok(())
}

/// In TOML, a key that is added at the end of a file lands in its last table.
fn home_of(name: &str) -> Option<String> {
    KEYS.iter().find_map(|key| match key.shape {
        Shape::Table(inner) => {
            inner.iter().any(|it| it.name == name).then(|| format!("it belongs under `[{}]`", key.name))
        }
        Shape::Value(..) => (key.name == name).then(|| "it belongs above the first table".to_owned()),
    })
}

fn path(file: &ProjectFile, written: &str) -> PathBuf {
    normalize(&file.folder.join(written.replace('\\', "/")))
}

fn not_a_pattern(pattern: &str) -> String {
    format!("`{pattern}` is not a valid pattern of `.gitignore`")
}

fn exclude(file: &mut ProjectFile, entry: &Entry) -> Result<(), Problem> {
    let patterns = entry.strings()?;
    file.exclude = Some(Patterns::new(&file.folder, &patterns).map_err(|index| {
        let place = entry.items().nth(index).map(|it| it.value.place).unwrap_or_default();
        Problem::new(&place, not_a_pattern(&patterns[index]))
    })?);
    Ok(())
}

fn encoding(file: &mut ProjectFile, entry: &Entry) -> Result<(), Problem> {
    let label = entry.string()?;
    let message = format!(
        "`{label}` is not a code page; write a label such as `windows-1251`, `ibm866`, `shift_jis`, `gbk`, `big5` or `euc-kr`"
    );
    file.encoding = Some(CodePage::for_label(label).ok_or_else(|| Problem::new(&entry.value.place, message))?);
    Ok(())
}

fn style(file: &mut ProjectFile, entry: &Entry) -> Result<(), Problem> {
    if matches!(entry.value.data, pwsh_settings::Data::Number(_)) {
        return Err(Problem::new(&entry.value.place, "`style` needs quotes, as in `style = \"1.25\"`"));
    }
    entry.choice(Style::NAMES).map(|it| file.style = Some(Style::ALL[it]))
}

fn letter_case(entry: &Entry) -> Result<Option<LetterCase>, Problem> {
    entry.choice(LetterCase::NAMES).map(|it| Some(LetterCase::ALL[it]))
}

fn rules(entry: &Entry) -> Result<Vec<String>, Problem> {
    let rule = |item: Entry| {
        pwsh_lint::validate_name(item.string()?).map_err(|it| Problem::new(&item.value.place, it))?;
        item.string().map(str::to_owned)
    };
    entry.items().map(rule).collect()
}

fn severities(file: &mut ProjectFile, table: &Entry) -> Result<(), Problem> {
    for entry in table.table()? {
        pwsh_lint::validate_name(&entry.key).map_err(|it| Problem::new(&entry.place, it))?;
        file.rules.severities.push((entry.key.clone(), Severity::ALL[entry.choice(SEVERITIES)?]));
    }
    Ok(())
}

fn per_file_ignores(file: &mut ProjectFile, table: &Entry) -> Result<(), Problem> {
    for entry in table.table()? {
        let pattern = Patterns::new(&file.folder, std::slice::from_ref(&entry.key));
        let pattern = pattern.map_err(|_| Problem::new(&entry.place, not_a_pattern(&entry.key)))?;
        file.per_file_ignores.push((pattern, rules(entry)?));
    }
    Ok(())
}

fn string() -> Value {
    json!({ "type": "string" })
}

fn strings() -> Value {
    json!({ "type": "array", "items": string() })
}

fn letter_cases() -> Value {
    json!({ "enum": LetterCase::NAMES })
}

fn rule_list() -> Value {
    json!({ "type": "array", "items": { "$ref": "#/definitions/rule" } })
}

/// The JSON schema of the file, for editors that complete and check TOML.
pub fn schema() -> String {
    let mut schema = table_schema(KEYS);
    schema["$schema"] = "http://json-schema.org/draft-07/schema#".into();
    schema["title"] = crate::PROJECT_FILE_NAME.into();
    // Any string, since a pattern or a custom rule may stand there. The list is for completion.
    schema["definitions"] = json!({ "rule": { "anyOf": [{ "enum": RULE_NAMES }, string()] } });
    format!("{schema:#}\n")
}

fn table_schema(keys: &[Key]) -> Value {
    let property = |key: &Key| {
        let mut schema = match key.shape {
            Shape::Value(schema, _) => schema(),
            Shape::Table(inner) => table_schema(inner),
        };
        schema["description"] = key.description.into();
        (key.name.to_owned(), schema)
    };
    json!({ "type": "object", "additionalProperties": false, "properties": keys.iter().map(property).collect::<Map<_, _>>() })
}
