//! The types of .NET and PowerShell. `data/types.tsv` is read where it lies, so a page costs memory only once it is used.

use std::cmp::Ordering;

const TABLE: &str = include_str!("../data/types.tsv");

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TypeKind {
    Class,
    /// Nothing derives from it. Every structure is so.
    Sealed,
    /// It has no objects, as `[math]`.
    Static,
    Interface,
    Enum,
}

/// A type, without its generic arguments. The types that it names have no `System.`, and `!T` is a generic parameter.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Type(u32);

/// A property, a field, or one overload of a method. A constructor is the static method `new`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Member {
    pub name: &'static str,
    pub is_static: bool,
    pub is_method: bool,
    /// Empty for a constructor and for an enum's value, which have their owner's type.
    pub result: &'static str,
    parameters: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MethodParameter {
    pub name: &'static str,
    pub type_name: &'static str,
    /// It takes a `[ref]`.
    pub is_reference: bool,
    pub is_optional: bool,
    /// It takes all further arguments.
    pub takes_remaining: bool,
}

impl std::fmt::Debug for Type {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.column(0))
    }
}

/// Up to the end of the column, or of a type's name.
fn word_at(start: u32) -> impl Iterator<Item = u8> {
    TABLE.as_bytes()[start as usize..].iter().copied().take_while(|it| !matches!(it, b'\t' | b'[' | b'\n' | b'\r'))
}

fn compare(start: u32, name: &str) -> Ordering {
    word_at(start).map(|it| it.to_ascii_lowercase()).cmp(name.bytes().map(|it| it.to_ascii_lowercase()))
}

impl Type {
    fn column(self, index: usize) -> &'static str {
        TABLE[self.0 as usize..].lines().next().and_then(|it| it.split('\t').nth(index)).unwrap_or_default()
    }

    /// With its namespace, but no `System.`.
    pub fn name(self) -> &'static str {
        &TABLE[self.0 as usize..][..word_at(self.0).count()]
    }

    pub fn short_name(self) -> &'static str {
        self.name().rsplit('.').next().unwrap_or_default()
    }

    pub fn full_name(self) -> String {
        [if self.name().starts_with("Microsoft.") { "" } else { "System." }, self.name()].concat()
    }

    /// Each with its `!`.
    pub fn generic_parameters(self) -> impl Iterator<Item = &'static str> + Clone {
        self.column(0)[self.name().len()..].trim_matches(['[', ']']).split_terminator(',')
    }

    pub fn kind(self) -> TypeKind {
        match self.column(1) {
            "sealed" => TypeKind::Sealed,
            "static" => TypeKind::Static,
            "interface" => TypeKind::Interface,
            "enum" => TypeKind::Enum,
            _ => TypeKind::Class,
        }
    }

    /// Its base class, then the interfaces that it adds.
    pub fn bases(self) -> impl Iterator<Item = &'static str> {
        self.column(2).split_terminator(' ')
    }

    /// What the pipeline and `foreach` take out of it. `None` if they take it whole.
    pub fn item(self) -> Option<&'static str> {
        Some(self.column(3)).filter(|it| !it.is_empty())
    }

    /// What an index gives.
    pub fn indexed(self) -> Option<&'static str> {
        Some(self.column(4)).filter(|it| !it.is_empty())
    }

    fn rows(self) -> impl Iterator<Item = &'static str> {
        TABLE[self.0 as usize..].lines().skip(1).take_while(|it| !it.starts_with("type"))
    }

    /// Those that it does not inherit, with those that PowerShell adds.
    pub fn members(self) -> impl Iterator<Item = Member> {
        self.rows().filter(|it| !it.starts_with('u')).map(Member::of_row)
    }

    /// The overloads of one of [`Self::members`].
    pub fn members_named(self, name: &str) -> impl Iterator<Item = Member> {
        self.rows_named(name).filter(|it| !it.starts_with('u')).map(Member::of_row)
    }

    /// Also one that no script can call, since it takes a pointer or a span.
    pub fn declares(self, name: &str) -> bool {
        self.rows_named(name).next().is_some()
    }

    fn rows_named(self, name: &str) -> impl Iterator<Item = &'static str> {
        self.rows().filter(move |row| {
            let (row, end) = (row.as_bytes(), name.len() + 2);
            row.get(end).is_none_or(|it| *it == b'\t')
                && row.get(2..end).is_some_and(|it| it.eq_ignore_ascii_case(name.as_bytes()))
        })
    }
}

impl Member {
    fn of_row(row: &'static str) -> Member {
        let mut columns = row.split('\t');
        let [letter, name, result, parameters] = std::array::from_fn(|_| columns.next().unwrap_or_default());
        Member {
            name,
            is_static: matches!(letter, "P" | "M"),
            is_method: matches!(letter, "m" | "M"),
            result,
            parameters,
        }
    }

    pub fn parameters(self) -> impl Iterator<Item = MethodParameter> + Clone {
        self.parameters.split_terminator(", ").map(|written| {
            let (type_name, name) = written.rsplit_once(' ').unwrap_or((written, ""));
            MethodParameter {
                name: name.trim_end_matches('?'),
                type_name: type_name.rsplit(' ').next().unwrap_or_default(),
                is_reference: type_name.starts_with("ref "),
                is_optional: name.ends_with('?'),
                takes_remaining: type_name.starts_with("params "),
            }
        })
    }

    /// Whether it can be called with so many arguments.
    pub fn takes(self, count: usize) -> bool {
        let least = self.parameters().filter(|it| !it.is_optional && !it.takes_remaining).count();
        least <= count && (count <= self.parameters().count() || self.parameters().any(|it| it.takes_remaining))
    }
}

/// Sorted by name.
pub fn types() -> impl Iterator<Item = Type> + Clone {
    crate::TYPES.iter().map(|&it| Type(it))
}

/// By an accelerator or a name with its namespace, as in brackets, and by the number of its generic arguments.
pub fn find_type(written: &str, generic_count: usize) -> Option<Type> {
    let name = crate::accelerator(written).map_or(written, |it| it.type_name());
    let name = name.split('`').next().unwrap_or(name);
    let name = name
        .split_at_checked(7)
        .filter(|(start, _)| start.eq_ignore_ascii_case("System."))
        .map_or(name, |(_, rest)| rest);
    let from = crate::TYPES.partition_point(|&it| compare(it, name).is_lt());
    let named = crate::TYPES[from..].iter().take_while(|&&it| compare(it, name).is_eq());
    named.map(|&it| Type(it)).find(|it| it.generic_parameters().count() == generic_count)
}

/// Whether any type has a member of this name.
pub fn is_member_name(name: &str) -> bool {
    crate::MEMBER_NAMES.binary_search_by(|&it| compare(it, name)).is_ok()
}
