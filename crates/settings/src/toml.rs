//! TOML as settings data.

use std::path::Path;

use ::toml::Spanned;
use ::toml::de::{DeTable, DeValue};

use crate::{Data, Entry, Place, Problem, Value};

/// The keys at the top of a file, in the order in which they stand. `path` is for messages.
pub fn parse_toml(text: &str, path: &Path) -> Result<Vec<Entry>, Problem> {
    let file = Place::start_of(path, text);
    DeTable::parse(text).map(|it| entries(it.into_inner(), &file)).map_err(|error| {
        Problem::new(&file.at(error.span().map_or(0, |it| it.start)), format!("not valid TOML: {}", error.message()))
    })
}

fn entries(table: DeTable<'_>, file: &Place) -> Vec<Entry> {
    let mut pairs: Vec<_> = table.into_iter().collect();
    pairs.sort_by_key(|(key, _)| key.span().start);
    let entry = |(key, it): (Spanned<std::borrow::Cow<'_, str>>, _)| Entry {
        place: file.at(key.span().start),
        key: key.into_inner().into_owned(),
        value: value(it, file),
    };
    pairs.into_iter().map(entry).collect()
}

fn value(written: Spanned<DeValue<'_>>, file: &Place) -> Value {
    let place = file.at(written.span().start);
    let data = match written.into_inner() {
        DeValue::String(it) => Data::String(it.into_owned()),
        DeValue::Integer(it) => Data::Number(it.to_string()),
        DeValue::Float(it) => Data::Number(it.to_string()),
        DeValue::Datetime(it) => Data::Number(it.to_string()),
        DeValue::Boolean(it) => Data::Bool(it),
        DeValue::Array(it) => Data::List(it.into_iter().map(|it| value(it, file)).collect()),
        DeValue::Table(it) => Data::Table(entries(it, file)),
    };
    Value { place, data }
}
