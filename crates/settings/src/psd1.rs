//! A `.psd1` file as data. Whatever would have to be run is an error.

use std::path::Path;

use pwsh_syntax::ast::{Hashtable, StringLiteral, Variable, View};
use pwsh_syntax::{Node, NodeKind};

use crate::value::MAX_DEPTH;
use crate::{Data, Entry, Place, Problem, Value};

pub(crate) fn parse(text: &str, path: &Path) -> Result<Vec<Entry>, Problem> {
    let (tree, file) = (pwsh_syntax::parse(text), Place::start_of(path, text));
    if let Some(error) = tree.errors().first() {
        return Err(Problem::new(&file.at(error.range.start().into()), &error.message));
    }
    let mut statements = tree.root().children();
    match (statements.next().and_then(Hashtable::cast), statements.next()) {
        (Some(table), None) => entries(table, &file, 0),
        (table, second) => {
            let offset = table.and(second).map_or(0, |it| it.start().into());
            Err(Problem::new(&file.at(offset), "a settings file holds one hashtable, `@{ ... }`, and nothing else"))
        }
    }
}

fn entries(table: Hashtable<'_>, file: &Place, depth: usize) -> Result<Vec<Entry>, Problem> {
    let entry = |(key, value): (Node<'_>, Option<Node<'_>>)| {
        let Value { place, data: Data::String(name) | Data::Number(name) } = read(key, file, depth)? else {
            return Err(Problem::new(&file.at(key.start().into()), "a key must be a name or a string"));
        };
        Ok(Entry { key: name, place, value: read(value.unwrap_or(key), file, depth + 1)? })
    };
    table.entries().map(entry).collect()
}

fn read(node: Node<'_>, file: &Place, depth: usize) -> Result<Value, Problem> {
    let (place, node) = (file.at(node.start().into()), node.without_parens());
    if depth > MAX_DEPTH {
        return Err(Problem::new(&place, format!("settings are nested more than {MAX_DEPTH} levels deep")));
    }
    let is = |name| Variable::cast(node).is_some_and(|it| it.is(name));
    let data = match node.kind() {
        NodeKind::Variable if is("true") || is("false") => Data::Bool(is("true")),
        NodeKind::Variable if is("null") => Data::Null,
        NodeKind::Number => Data::Number(node.text().to_owned()),
        NodeKind::Array | NodeKind::ArrayLiteral => {
            let mut items = Vec::new();
            for child in node.children() {
                match read(child, file, depth + 1)? {
                    Value { data: Data::List(inner), .. } => items.extend(inner),
                    item => items.push(item),
                }
            }
            Data::List(items)
        }
        _ if let Some(table) = Hashtable::cast(node) => Data::Table(entries(table, file, depth)?),
        _ if let Some(text) = StringLiteral::cast(node).and_then(StringLiteral::value) => Data::String(text.into()),
        _ => {
            let message = "a settings file holds only data: strings, numbers, `$true`, `$false`, lists and tables";
            return Err(Problem::new(&place, message));
        }
    };
    Ok(Value { place, data })
}
