//! JSON as settings data: a file with comments and trailing commas, or a value that an editor sent.

use std::path::Path;

use jsonc_parser::ast;
use jsonc_parser::common::Ranged;

use crate::{Data, Entry, Place, Problem, Value};

pub(crate) fn parse(text: &str, path: &Path) -> Result<Value, Problem> {
    let file = Place::start_of(path, text);
    match jsonc_parser::parse_to_ast(text, &Default::default(), &Default::default()) {
        Ok(parsed) => {
            Ok(parsed.value.map_or(Value { place: file.clone(), data: Data::Null }, |it| from_ast(it, &file)))
        }
        Err(error) => Err(Problem::new(&file.at(error.range().start), format!("not valid JSON: {}", error.kind()))),
    }
}

fn from_ast(value: ast::Value<'_>, file: &Place) -> Value {
    let place = file.at(value.start());
    let entry = |it: ast::ObjectProp<'_>| Entry {
        place: file.at(it.range.start),
        key: it.name.into_string(),
        value: from_ast(it.value, file),
    };
    let data = match value {
        ast::Value::NullKeyword(_) => Data::Null,
        ast::Value::BooleanLit(it) => Data::Bool(it.value),
        ast::Value::NumberLit(it) => Data::Number(it.value.to_owned()),
        ast::Value::StringLit(it) => Data::String(it.value.into_owned()),
        ast::Value::Array(it) => Data::List(it.elements.into_iter().map(|it| from_ast(it, file)).collect()),
        ast::Value::Object(it) => Data::Table(it.properties.into_iter().map(entry).collect()),
    };
    Value { place, data }
}

pub(crate) fn from_serde(value: &serde_json::Value) -> Value {
    use serde_json::Value as Json;
    let entry =
        |(key, value): (&String, &Json)| Entry { key: key.clone(), place: Place::default(), value: from_serde(value) };
    let data = match value {
        Json::Null => Data::Null,
        Json::Bool(it) => Data::Bool(*it),
        Json::Number(it) => Data::Number(it.to_string()),
        Json::String(it) => Data::String(it.clone()),
        Json::Array(it) => Data::List(it.iter().map(from_serde).collect()),
        Json::Object(it) => Data::Table(it.iter().map(entry).collect()),
    };
    Value { place: Place::default(), data }
}
