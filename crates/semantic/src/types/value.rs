//! What is known of a value.

use std::rc::Rc;

use pwsh_db::{File, FileRange};
use pwsh_syntax::TextRange;

use crate::graph::Def;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Type {
    /// One of the catalog, with its generic arguments. The value may be of a type that derives from it.
    DotNet(pwsh_catalog::Type, Rc<[Type]>),
    /// As `[string[]]`.
    Array(Rc<Type>),
    /// An `[object[]]`, with what is known of its items.
    List(Rc<Inferred>),
    Class(Rc<Class>),
    Record(Rc<Record>),
    /// No script's class, and not in the catalog. Its name is empty if that is not known either.
    Foreign(Rc<str>),
    /// `[object]` and its like, which say nothing.
    Any,
}

/// A class or an enum of a script.
#[derive(Debug, PartialEq, Eq)]
pub struct Class {
    pub name: Box<str>,
    pub(crate) def: Option<Def>,
    pub(super) file: Option<File>,
    pub(super) range: TextRange,
}

/// A table or an object of which some keys or properties are known.
#[derive(Debug, PartialEq, Eq)]
pub struct Record {
    /// `None` for a `[pscustomobject]`.
    pub table: Option<pwsh_catalog::Type>,
    pub fields: Vec<Field>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field {
    pub name: Box<str>,
    pub(super) value: FieldValue,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum FieldValue {
    /// The node that gives it, which is read only if someone asks.
    Written(Option<File>, u32),
    /// The member of the same name of another value.
    Selected(Rc<Inferred>),
    Known(Inferred),
}

/// What an answer rests on. The firmest comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ground {
    /// A literal, a cast, a declaration or a constructor, or one member of such a type, perhaps through variables.
    Shown,
    /// It follows for certain from more than that.
    Derived,
    /// It is likely, or only a part of the truth. Completion may use it, and a rename or a finding may not.
    Guess,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Inferred {
    /// It is one of these, or `$null`. With none, it is `$null` if that is certain, and else unknown.
    pub types: Vec<Type>,
    pub ground: Ground,
    /// It may also be an array of them, as a command's output may.
    pub may_be_many: bool,
}

impl Class {
    /// That of its name.
    pub fn place(&self) -> Option<FileRange> {
        Some(FileRange { file: self.file?, range: self.range })
    }
}

impl Type {
    pub(super) fn outside() -> Self {
        Self::Foreign("".into())
    }

    pub fn is(&self, name: &str) -> bool {
        matches!(self, Self::DotNet(own, _) if own.name() == name)
    }

    pub fn is_array(&self) -> bool {
        matches!(self, Self::Array(_) | Self::List(_))
    }

    pub fn in_catalog(&self) -> Option<pwsh_catalog::Type> {
        if let Self::DotNet(own, _) = self { Some(*own) } else { None }
    }
}

impl Inferred {
    pub const UNKNOWN: Self = Self { types: Vec::new(), ground: Ground::Guess, may_be_many: false };
    pub const NOTHING: Self = Self { types: Vec::new(), ground: Ground::Shown, may_be_many: false };

    pub fn of(one: Type) -> Self {
        match one {
            Type::Any => Self::UNKNOWN,
            _ if one.is("Void") => Self::NOTHING,
            _ => Self { types: vec![one], ..Self::NOTHING },
        }
    }

    /// By a name as the catalog writes it.
    pub(super) fn built_in(name: &str) -> Self {
        Self::of(Type::from_catalog(name, None))
    }

    pub fn is_certain(&self) -> bool {
        self.ground != Ground::Guess
    }

    pub(super) fn is_nothing(&self) -> bool {
        self.types.is_empty() && self.is_certain()
    }

    /// The one type that it surely has.
    pub fn certain(&self) -> Option<&Type> {
        let [only] = &self.types[..] else { return None };
        self.is_certain().then_some(only)
    }

    /// Whether it is surely one value, and no array.
    pub(super) fn is_single(&self) -> bool {
        let is_single = |it: &Type| match it {
            Type::DotNet(own, _) => own.item().is_none(),
            _ => matches!(it, Type::Class(_) | Type::Record(_)),
        };
        self.is_certain() && !self.may_be_many && self.types.iter().all(is_single)
    }

    pub(super) fn at_best(self, ground: Ground) -> Self {
        Self { ground: self.ground.max(ground), ..self }
    }

    pub(super) fn many_if(self, is_so: bool) -> Self {
        Self { may_be_many: self.may_be_many || is_so, ..self }
    }

    pub(super) fn or(mut self, other: Self) -> Self {
        for each in other.types {
            let (is_known, is_full) = (self.types.contains(&each), self.types.len() >= crate::limits::TYPES_OF_A_VALUE);
            let list = self.types.iter_mut().find_map(|it| if let Type::List(items) = it { Some(items) } else { None });
            match (list, &each) {
                (Some(items), Type::List(more)) => *items = Rc::new((**items).clone().or((**more).clone())),
                _ if is_known => {}
                _ if is_full => self.ground = Ground::Guess,
                _ => self.types.push(each),
            }
        }
        self.at_best(other.ground).many_if(other.may_be_many)
    }
}

/// It is any of them.
impl FromIterator<Inferred> for Inferred {
    fn from_iter<I: IntoIterator<Item = Inferred>>(all: I) -> Self {
        all.into_iter().fold(Self::NOTHING, Self::or)
    }
}
