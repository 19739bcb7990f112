//! From a type's name to the type, and back.

use std::borrow::Cow;
use std::fmt;
use std::rc::Rc;

use pwsh_syntax::ast::{StringLiteral, TypeDefinition, Using, View};
use pwsh_syntax::{NodeKind, Tree, name};

use super::{Class, Inference, Source, Type};
use crate::limits::DEPTH_OF_A_TYPE_NAME;

/// They take any value as it is.
const LOOSE: [&str; 3] = ["Object", "Management.Automation.PSObject", "Management.Automation.PSCustomObject"];

/// The parts of a text between the commas that stand in no brackets.
fn split_list(text: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0_i32;
    text.split(move |it| {
        depth += i32::from(it == '[') - i32::from(it == ']');
        it == ',' && depth == 0
    })
}

/// `find` gets a plain name and its generic arguments.
fn parse(written: &str, depth: usize, find: &dyn Fn(&str, Vec<Type>) -> Type) -> Type {
    let mut text = written.trim();
    if let Some(inner) = text.strip_prefix('[').and_then(|it| it.strip_suffix(']')) {
        text = inner;
    }
    // An assembly's name may follow.
    let text = split_list(text).next().unwrap_or(text).trim();
    let Some(open) = text.strip_suffix(']').filter(|_| depth < DEPTH_OF_A_TYPE_NAME) else {
        return find(text, Vec::new());
    };
    if let Some(element) = open.trim_end_matches([',', ' ']).strip_suffix('[') {
        return Type::Array(Rc::new(parse(element, depth + 1, find)));
    }
    let (name, arguments) = open.split_once('[').unwrap_or((open, ""));
    find(name.trim(), split_list(arguments).map(|it| parse(it, depth + 1, find)).collect())
}

fn in_catalog(name: &str, arguments: &[Type]) -> Option<Type> {
    let found = pwsh_catalog::find_type(name, arguments.len())?;
    Some(match (found.name(), arguments) {
        ("Nullable", [inner]) => inner.clone(),
        (name, _) if LOOSE.contains(&name) => Type::Any,
        _ => Type::DotNet(found, arguments.into()),
    })
}

pub(super) fn namespaces(tree: &Tree) -> impl Iterator<Item = Cow<'_, str>> {
    let statements = tree.root().children().map_while(Using::cast);
    let opening = statements.filter(|it| it.keyword().is_some_and(|it| it.is("namespace")));
    opening.filter_map(|it| StringLiteral::cast(it.target()?)?.value())
}

impl Type {
    /// A name as the catalog writes it in a member of `owner`, which gives the generic parameters their types.
    pub fn from_catalog(written: &str, owner: Option<&Type>) -> Type {
        parse(written, 0, &|name, arguments| match owner {
            Some(Type::DotNet(owner, given)) if name.starts_with('!') => owner
                .generic_parameters()
                .zip(&**given)
                .find(|&(parameter, _)| parameter == name)
                .map_or(Type::Any, |(_, argument)| argument.clone()),
            _ if name.starts_with('!') => Type::Any,
            _ => in_catalog(name, &arguments).unwrap_or_else(|| Type::Foreign(name.into())),
        })
    }
}

impl Inference<'_, '_> {
    pub(crate) fn named(&self, source: Source<'_>, written: &str) -> Type {
        parse(written, 0, &|name, arguments| {
            let opened = || namespaces(source.tree).find_map(|it| in_catalog(&format!("{it}.{name}"), &arguments));
            (self.class_named(source, name))
                .or_else(|| in_catalog(name, &arguments).or_else(opened))
                .unwrap_or_else(|| Type::Foreign(name.into()))
        })
    }

    fn class_named(&self, source: Source<'_>, written: &str) -> Option<Type> {
        let class = match self.search.zip(source.file) {
            Some((search, file)) => {
                let found = search.find_type(search.graph.entry_for(file)?, written);
                let [def] = found[..] else { return (!found.is_empty()).then_some(Type::Any) };
                let place = search.place_of(def);
                Class { name: place.text(search.db).into(), def: Some(def), file: Some(place.file), range: place.range }
            }
            None => {
                let definitions = source.scopes.summary.definitions.iter().zip(&source.scopes.definitions);
                let mut types = definitions.filter(|(definition, _)| definition.kind.is_type());
                let (own, at) = types.find(|(definition, _)| name::eq(&definition.spelling, written))?;
                Class { name: (*own.spelling).into(), def: None, file: source.file, range: at.range }
            }
        };
        Some(Type::Class(Rc::new(class)))
    }

    pub(super) fn with_definition<R>(
        &self,
        class: &Class,
        read: impl FnOnce(Source<'_>, TypeDefinition<'_>) -> R,
    ) -> Option<R> {
        self.in_file(class.file, |source| {
            let definition = source.tree.node_at(class.range.start()).parent().and_then(TypeDefinition::cast)?;
            Some(read(source, definition))
        })
    }

    pub(super) fn is_enum(&self, class: &Class) -> bool {
        self.with_definition(class, |_, it| it.kind() == NodeKind::Enum).unwrap_or(false)
    }
}

/// As a script would write it. The alternate form has no namespaces.
impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Type::DotNet(own, arguments) => {
                let is_its_name =
                    |it: &&pwsh_catalog::Accelerator| it.type_name().strip_prefix("System.") == Some(own.name());
                let accelerators = pwsh_catalog::accelerators().iter().filter(is_its_name).map(|it| it.name());
                match accelerators.min_by_key(|it| it.len()).filter(|_| arguments.is_empty()) {
                    Some(short) => f.write_str(short)?,
                    None if f.alternate() => f.write_str(own.short_name())?,
                    None => f.write_str(&own.full_name())?,
                }
                for (index, argument) in arguments.iter().enumerate() {
                    f.write_str(if index == 0 { "[" } else { "," })?;
                    argument.fmt(f)?;
                }
                f.write_str(if arguments.is_empty() { "" } else { "]" })
            }
            Type::Array(element) => element.fmt(f).and_then(|()| f.write_str("[]")),
            Type::List(_) => f.write_str("object[]"),
            Type::Class(class) => f.write_str(&class.name),
            Type::Record(record) => match record.table {
                Some(table) => Type::DotNet(table, Rc::new([])).fmt(f),
                None => f.write_str("pscustomobject"),
            },
            Type::Foreign(name) if !name.is_empty() => f.write_str(name),
            Type::Foreign(_) | Type::Any => f.write_str("object"),
        }
    }
}
