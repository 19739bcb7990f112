//! Types: their names, and how a signature spells them (II.23.2).

use std::rc::Rc;

use super::tables::{
    self, ASSEMBLY_REF, EXPORTED_TYPE, Metadata, NESTED_CLASS, Row, TYPE_DEF, TYPE_REF, TYPE_SPEC, TYPE_TABLES,
};
use super::{Bytes, Neighbours};

/// Of nested classes, and of a type's arguments.
const MAX_DEPTH: usize = 16;
/// An assembly may say that a type has moved to another.
const MAX_FORWARDS: usize = 4;

pub(super) const STRING: u8 = 0x0E;
pub(super) const OBJECT: u8 = 0x1C;
pub(super) const ARRAY: u8 = 0x1D;
const VALUE_TYPE: u8 = 0x11;
const CLASS: u8 = 0x12;

/// Those with the codes from 2 up to `STRING`.
const PRIMITIVES: [&str; 13] =
    ["bool", "char", "sbyte", "byte", "short", "ushort", "int", "uint", "long", "ulong", "float", "double", "string"];

#[derive(Clone)]
pub(super) enum Type {
    /// By its code. What PowerShell has no name for is `OBJECT`.
    Primitive(u8),
    Class(Row),
    Value(Row),
    Array(Box<Type>),
    Generic(Row, Vec<Type>),
}

impl Type {
    pub(super) fn read(bytes: &mut Bytes<'_>) -> Option<Self> {
        Self::read_at(bytes, 0)
    }

    fn read_at(bytes: &mut Bytes<'_>, depth: usize) -> Option<Self> {
        let row = |bytes: &mut Bytes<'_>| tables::decode(TYPE_TABLES, bytes.compressed()?);
        let inner = |bytes: &mut Bytes<'_>| Self::read_at(bytes, depth + 1);
        Some(match bytes.u8().filter(|_| depth < MAX_DEPTH)? {
            CLASS => Self::Class(row(bytes)?),
            VALUE_TYPE => Self::Value(row(bytes)?),
            ARRAY => Self::Array(Box::new(inner(bytes)?)),
            0x15 => {
                let (_kind, generic, count) = (bytes.u8()?, row(bytes)?, bytes.compressed()?);
                Self::Generic(generic, (0..count).map(|_| inner(bytes)).collect::<Option<_>>()?)
            }
            // A modifier, such as `volatile`.
            0x1F | 0x20 => row(bytes).and_then(|_| inner(bytes))?,
            // A type parameter.
            0x13 | 0x1E => bytes.compressed().map(|_| Self::Primitive(OBJECT))?,
            code => Self::Primitive(code),
        })
    }

    /// As PowerShell prints it.
    pub(super) fn name(&self, metadata: &Metadata) -> Option<String> {
        Some(match self {
            Self::Primitive(code) => {
                PRIMITIVES.get(usize::from(*code).wrapping_sub(2)).unwrap_or(&"System.Object").to_string()
            }
            Self::Class(row) | Self::Value(row) => accelerated(metadata.type_name(*row)?),
            Self::Array(element) => element.name(metadata)? + "[]",
            Self::Generic(row, arguments) => {
                let arguments: Vec<_> = arguments.iter().map(|it| it.name(metadata)).collect::<Option<_>>()?;
                format!("{}[{}]", metadata.type_name(*row)?.split('`').next()?, arguments.join(","))
            }
        })
    }

    /// What may be the enum of `E`, `E[]` or `E?`.
    pub(super) fn value_type(&self) -> Option<Row> {
        match self {
            Self::Value(row) => Some(*row),
            Self::Array(element) => element.value_type(),
            Self::Generic(_, arguments) if arguments.len() == 1 => arguments[0].value_type(),
            _ => None,
        }
    }
}

/// Of `pscustomobject` and `psobject`, it is the one that spells the type.
fn accelerated(full: String) -> String {
    let names = pwsh_catalog::accelerators().iter().filter(|it| it.type_name() == full).map(|it| it.name());
    let best = names.min_by_key(|name| !full.rsplit('.').next().is_some_and(|it| it.eq_ignore_ascii_case(name)));
    best.map_or(full, str::to_owned)
}

/// An attribute names a type with its assembly: ``List`1[[System.String, mscorlib]], mscorlib`` is `List[System.String]`.
pub(super) fn without_assemblies(written: &str) -> String {
    // For each open bracket, whether it holds a list of arguments or else one argument with its assembly.
    let (mut name, mut open, mut is_skipping, mut in_arity) = (String::new(), Vec::new(), false, false);
    for c in written.chars() {
        in_arity = c == '`' || in_arity && c.is_ascii_digit();
        let in_list = open.last() == Some(&true);
        match c {
            '[' => {
                let is_argument = in_list && name.ends_with(['[', ',']);
                name.extend((!is_argument).then_some(c));
                open.push(!is_argument);
            }
            ']' => {
                name.extend(open.pop().filter(|it| *it).map(|_| c));
                is_skipping = false;
            }
            ',' if !in_list => is_skipping = true,
            _ if is_skipping || in_arity => {}
            _ => name.push(c),
        }
    }
    name
}

impl Metadata {
    /// The type that a nested one is declared in.
    fn outer(&self, row: Row) -> Option<Row> {
        match row.0 {
            TYPE_DEF => self.target(self.naming(NESTED_CLASS, 0, row).next()?, 1),
            _ => self.target(row, 0).filter(|it| it.0 == TYPE_REF),
        }
    }

    fn nesting(&self, row: Row) -> impl Iterator<Item = Row> {
        std::iter::successors(Some(row), |it| self.outer(*it)).take(MAX_DEPTH)
    }

    /// Of `Base<T>`, it is `Base`.
    fn without_arguments(&self, row: Row) -> Option<Row> {
        match row.0 {
            TYPE_DEF | TYPE_REF => Some(row),
            TYPE_SPEC => match Type::read(&mut self.blob(row, 0)?)? {
                Type::Generic(row, _) if row.0 != TYPE_SPEC => Some(row),
                _ => None,
            },
            _ => None,
        }
    }

    /// The one that a column names.
    fn assembly(&self, row: Row, column: usize, neighbours: &Neighbours<'_>) -> Option<Rc<Metadata>> {
        neighbours.get(self.text(self.target(row, column).filter(|it| it.0 == ASSEMBLY_REF)?, 6)?)
    }

    /// `Namespace.Outer+Inner`
    pub(super) fn type_name(&self, row: Row) -> Option<String> {
        let rows: Vec<_> = self.nesting(self.without_arguments(row)?).collect();
        let names: Vec<_> = rows.iter().rev().map(|it| self.text(*it, 1)).collect::<Option<_>>()?;
        let namespace = self.text(*rows.last()?, 2)?;
        Some([namespace, if namespace.is_empty() { "" } else { "." }, &names.join("+")].concat())
    }
}

/// A type in the assembly that defines it.
#[derive(Clone)]
pub(super) struct Class {
    pub(super) metadata: Rc<Metadata>,
    pub(super) row: Row,
}

impl Class {
    /// The type that a row of this one's assembly names.
    pub(super) fn resolve(&self, row: Row, neighbours: &Neighbours<'_>) -> Option<Class> {
        let row = self.metadata.without_arguments(row)?;
        if row.0 == TYPE_DEF {
            return Some(Class { metadata: self.metadata.clone(), row });
        }
        let outermost = self.metadata.nesting(row).last()?;
        let mut metadata = self.metadata.assembly(outermost, 0, neighbours)?;
        let (name, outer_name) = (self.metadata.type_name(row)?, [1, 2].map(|it| self.metadata.text(outermost, it)));
        for _ in 0..MAX_FORWARDS {
            let index = || metadata.rows(TYPE_DEF).filter_map(|it| Some((metadata.type_name(it)?, it.1))).collect();
            if let Some(&row) = metadata.types.get_or_init(index).get(&name) {
                return Some(Class { metadata, row: Row(TYPE_DEF, row) });
            }
            let is_it = |row: &Row| metadata.text(*row, 2) == outer_name[0] && metadata.text(*row, 3) == outer_name[1];
            let forward = metadata.rows(EXPORTED_TYPE).find(is_it)?;
            metadata = metadata.assembly(forward, 4, neighbours)?;
        }
        None
    }

    pub(super) fn base(&self) -> Option<Row> {
        self.metadata.target(self.row, 3)
    }
}

#[test]
fn assemblies_are_dropped_from_a_name() {
    for (written, name) in [
        ("A.B[], Lib, Version=1.0", "A.B[]"),
        ("Map`2[[A, Lib, Version=1.0],[List`1[[B[], Lib]], Lib]], Lib", "Map[A,List[B[]]]"),
        ("List`1[A]", "List[A]"),
    ] {
        assert_eq!(without_assemblies(written), name);
    }
}
