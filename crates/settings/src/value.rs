//! Data read from any source of settings, each piece with its place.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use crate::{Problem, nearest};

/// Deeper data is no settings file.
pub(crate) const MAX_DEPTH: usize = 64;

/// Where a key or a value was written. The default is nowhere: an editor sent it.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Place {
    file: Option<Arc<(Arc<Path>, pwsh_syntax::LineIndex, String)>>,
    offset: usize,
}

impl Place {
    pub(crate) fn start_of(path: &Path, text: &str) -> Self {
        Self { file: Some(Arc::new((path.into(), pwsh_syntax::LineIndex::new(text), text.to_owned()))), offset: 0 }
    }

    pub(crate) fn at(&self, offset: usize) -> Self {
        Self { file: self.file.clone(), offset }
    }

    pub(crate) fn path(&self) -> Option<Arc<Path>> {
        self.file.as_ref().map(|file| file.0.clone())
    }

    pub(crate) fn position(&self) -> Option<(u32, u32)> {
        let (_, lines, text) = &**self.file.as_ref()?;
        let position = lines.position(text, (self.offset as u32).into(), pwsh_syntax::Unit::Char);
        Some((position.line + 1, position.column + 1))
    }
}

impl fmt::Debug for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.position().fmt(f)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Value {
    pub place: Place,
    pub data: Data,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Data {
    Null,
    Bool(bool),
    /// As written.
    Number(String),
    String(String),
    List(Vec<Value>),
    Table(Vec<Entry>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    pub key: String,
    pub place: Place,
    pub value: Value,
}

/// As PowerShell spells it.
impl fmt::Display for Data {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => f.write_str("$null"),
            Self::Bool(value) => write!(f, "${value}"),
            Self::Number(text) => f.write_str(text),
            Self::String(text) => write!(f, "'{}'", text.replace('\'', "''")),
            Self::List(items) => {
                write!(f, "@({})", items.iter().map(|it| it.data.to_string()).collect::<Vec<_>>().join(", "))
            }
            Self::Table(entries) => {
                let entries: Vec<_> = entries.iter().map(|it| format!("{} = {}", it.key, it.value.data)).collect();
                write!(f, "@{{ {} }}", entries.join("; "))
            }
        }
    }
}

/// The values that a setting takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Bool,
    /// From 0 up to this.
    Number(u32),
    String,
    Strings,
    Choice(&'static [&'static str]),
}

/// The readers take an entry, not a value, so that an error can name the key.
impl Entry {
    pub fn is(&self, key: &str) -> bool {
        self.key.eq_ignore_ascii_case(key)
    }

    pub fn bool(&self) -> Result<bool, Problem> {
        match &self.value.data {
            Data::Bool(value) => Ok(*value),
            _ if !self.place.path().is_some_and(|it| pwsh_vfs::is_script(&it)) => Err(self.wrong("`true` or `false`")),
            // PSScriptAnalyzer converts these, so settings files that work there hold them.
            Data::Number(text) if text == "0" || text == "1" => Ok(text == "1"),
            Data::String(text) if let Ok(value) = text.to_ascii_lowercase().parse() => Ok(value),
            _ => Err(self.wrong("`$true` or `$false`")),
        }
    }

    pub fn number(&self, max: u32) -> Result<u32, Problem> {
        let number = match &self.value.data {
            Data::Number(text) | Data::String(text) => text.parse().ok().filter(|&it| it <= max),
            _ => None,
        };
        number.ok_or_else(|| self.wrong(&format!("a whole number from 0 to {max}")))
    }

    pub fn string(&self) -> Result<&str, Problem> {
        match &self.value.data {
            Data::String(text) => Ok(text),
            _ => Err(self.wrong("a string")),
        }
    }

    /// One string counts as a list of one.
    pub fn strings(&self) -> Result<Vec<String>, Problem> {
        self.items().map(|item| item.string().map(str::to_owned)).collect()
    }

    /// The index of the choice, whatever its letter case.
    pub fn choice(&self, choices: &[&str]) -> Result<usize, Problem> {
        let text = self.string().unwrap_or_default();
        choices.iter().position(|it| it.eq_ignore_ascii_case(text)).ok_or_else(|| {
            let mut problem = self.wrong(&format!("one of `{}`", choices.join("`, `")));
            problem.message.extend(nearest(text, choices.iter().copied()).map(|it| format!("; did you mean `{it}`?")));
            problem
        })
    }

    pub fn table(&self) -> Result<&[Entry], Problem> {
        match &self.value.data {
            Data::Table(entries) => Ok(entries),
            _ => Err(self.wrong("a table")),
        }
    }

    /// Each item of a list, under this entry's key.
    pub fn items(&self) -> impl Iterator<Item = Entry> {
        let items = match &self.value.data {
            Data::List(items) => items.as_slice(),
            Data::Null => &[],
            _ => std::slice::from_ref(&self.value),
        };
        items.iter().map(|value| Entry { key: self.key.clone(), place: self.place.clone(), value: value.clone() })
    }

    pub fn check(&self, kind: Kind) -> Result<(), Problem> {
        match kind {
            Kind::Bool => self.bool().map(drop),
            Kind::Number(max) => self.number(max).map(drop),
            Kind::String => self.string().map(drop),
            Kind::Strings => self.strings().map(drop),
            Kind::Choice(choices) => self.choice(choices).map(drop),
        }
    }

    fn wrong(&self, wanted: &str) -> Problem {
        let found = match &self.value.data {
            Data::Null => "null".to_owned(),
            Data::Bool(value) => value.to_string(),
            Data::Number(text) => text.clone(),
            Data::String(text) => format!("{text:?}"),
            Data::List(_) => "a list".to_owned(),
            Data::Table(_) => "a table".to_owned(),
        };
        Problem::new(&self.value.place, format!("`{}` must be {wanted}, not {found}", self.key))
    }
}
