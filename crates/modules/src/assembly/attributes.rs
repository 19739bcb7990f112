//! Custom attributes and their arguments (II.23.3).

use super::Bytes;
use super::tables::{CUSTOM_ATTRIBUTE, MEMBER_REF, Metadata, Row, TYPE_DEF};
use super::types::{ARRAY, OBJECT, STRING, Type};

const INT: u8 = 0x08;
const MAX_DEPTH: usize = 4;

pub(super) enum Value<'m> {
    Null,
    /// Also a `bool`, and a member of an enum.
    Integer(i128),
    Real(f64),
    /// Also the name of a type.
    Text(&'m str),
    List(Vec<Value<'m>>),
}

pub(super) struct Attribute<'m> {
    metadata: &'m Metadata,
    row: Row,
    class: Row,
    signature: (Row, usize),
    /// Without its namespace and `Attribute`.
    pub(super) name: &'m str,
}

#[derive(Default)]
pub(super) struct Arguments<'m> {
    /// With the items of a `params` array in its place.
    positional: Vec<Value<'m>>,
    named: Vec<(&'m str, Value<'m>)>,
}

impl Metadata {
    pub(super) fn attributes(&self, owner: Row) -> impl Iterator<Item = Attribute<'_>> {
        self.naming(CUSTOM_ATTRIBUTE, 0, owner).filter_map(|row| {
            let constructor = self.target(row, 1)?;
            let (class, column) = match constructor.0 {
                MEMBER_REF => (self.target(constructor, 0)?, 2),
                _ => (Row(TYPE_DEF, self.count_below(TYPE_DEF, 5, constructor.1 + 1)), 4),
            };
            let name = self.text(class, 1)?;
            let name = name.strip_suffix("Attribute").unwrap_or(name);
            Some(Attribute { metadata: self, row, class, signature: (constructor, column), name })
        })
    }
}

impl<'m> Attribute<'m> {
    /// Its name, if it is one of PowerShell's.
    pub(super) fn of_powershell(&self) -> Option<&'m str> {
        (self.metadata.text(self.class, 2)? == "System.Management.Automation").then_some(self.name)
    }

    pub(super) fn arguments(&self) -> Option<Arguments<'m>> {
        let (mut signature, mut bytes) =
            (self.metadata.blob(self.signature.0, self.signature.1)?, self.metadata.blob(self.row, 2)?);
        let (_convention, count, _void) = (signature.u8()?, signature.compressed()?, signature.u8()?);
        bytes.u16().filter(|it| *it == 1)?;
        let mut arguments = Arguments::default();
        for _ in 0..count {
            match value(&Type::read(&mut signature)?, &mut bytes, 0)? {
                Value::List(items) => arguments.positional.extend(items),
                one => arguments.positional.push(one),
            }
        }
        for _ in 0..bytes.u16()? {
            let (_is_field, kind) = (bytes.u8()?, tagged_type(&mut bytes, 0)?);
            arguments.named.push((text(&mut bytes)?, value(&kind, &mut bytes, 0)?));
        }
        Some(arguments)
    }
}

impl<'m> Arguments<'m> {
    /// The positional ones, as text.
    pub(super) fn texts(&self) -> impl Iterator<Item = Box<str>> {
        self.positional.iter().filter_map(|it| match it {
            Value::Text(text) => Some((*text).into()),
            Value::Integer(number) => Some(number.to_string().into()),
            Value::Real(number) => Some(number.to_string().into()),
            Value::Null | Value::List(_) => None,
        })
    }

    fn get(&self, name: &str) -> Option<&Value<'m>> {
        self.named.iter().find(|(key, _)| *key == name).map(|(_, value)| value)
    }

    pub(super) fn text(&self, name: &str) -> Option<&'m str> {
        if let Some(Value::Text(text)) = self.get(name) { Some(text) } else { None }
    }

    pub(super) fn integer(&self, name: &str) -> Option<i128> {
        if let Some(Value::Integer(number)) = self.get(name) { Some(*number) } else { None }
    }

    pub(super) fn is_on(&self, name: &str) -> bool {
        self.integer(name).is_some_and(|it| it != 0)
    }
}

impl Attribute<'_> {
    /// Whether its first argument is a type, as in `[ValidateSet(typeof(Names))]`.
    pub(super) fn takes_a_type(&self) -> bool {
        let first = self.metadata.blob(self.signature.0, self.signature.1).and_then(|mut it| {
            it.take(3)?;
            Type::read(&mut it)
        });
        matches!(first, Some(Type::Class(_)))
    }
}

fn text<'m>(bytes: &mut Bytes<'m>) -> Option<&'m str> {
    str::from_utf8(bytes.counted()?).ok()
}

/// The type that stands before a named or boxed value.
fn tagged_type(bytes: &mut Bytes<'_>, depth: usize) -> Option<Type> {
    Some(match bytes.u8().filter(|_| depth < MAX_DEPTH)? {
        ARRAY => Type::Array(Box::new(tagged_type(bytes, depth + 1)?)),
        // `System.Type`, a boxed value, and an enum with its name.
        0x50 => Type::Primitive(STRING),
        0x51 => Type::Primitive(OBJECT),
        0x55 => text(bytes).map(|_| Type::Primitive(INT))?,
        code => Type::Primitive(code),
    })
}

fn value<'m>(kind: &Type, bytes: &mut Bytes<'m>, depth: usize) -> Option<Value<'m>> {
    let code = match kind {
        _ if depth > MAX_DEPTH => return None,
        Type::Primitive(code) => *code,
        // The only class that an attribute can take is `System.Type`. All of PowerShell's enums are of `int`.
        Type::Class(_) => STRING,
        Type::Value(_) => INT,
        Type::Array(element) => {
            let Some(count) = Some(bytes.u32()?).filter(|it| *it != u32::MAX) else { return Some(Value::Null) };
            return (0..count).map(|_| value(element, bytes, depth + 1)).collect::<Option<_>>().map(Value::List);
        }
        Type::Generic(..) => return None,
    };
    Some(match code {
        0x02 | 0x05 => Value::Integer(bytes.u8()?.into()),
        0x04 => Value::Integer(bytes.u8()?.cast_signed().into()),
        0x03 | 0x07 => Value::Integer(bytes.u16()?.into()),
        0x06 => Value::Integer(bytes.u16()?.cast_signed().into()),
        INT => Value::Integer(bytes.u32()?.cast_signed().into()),
        0x09 => Value::Integer(bytes.u32()?.into()),
        0x0A => Value::Integer(bytes.u64()?.cast_signed().into()),
        0x0B => Value::Integer(bytes.u64()?.into()),
        0x0C => Value::Real(f32::from_bits(bytes.u32()?).into()),
        0x0D => Value::Real(f64::from_bits(bytes.u64()?)),
        STRING if bytes.0.first() == Some(&0xFF) => bytes.u8().map(|_| Value::Null)?,
        STRING => Value::Text(text(bytes)?),
        OBJECT => value(&tagged_type(bytes, 0)?, bytes, depth + 1)?,
        _ => return None,
    })
}
