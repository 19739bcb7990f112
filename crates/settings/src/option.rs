//! The types that an option can have, and how each is read and shown.

use crate::{Entry, Kind, Problem};

pub(crate) trait OptionValue: Sized {
    const KIND: Kind;
    fn read(entry: &Entry) -> Result<Self, Problem>;
    fn show(&self) -> String;
}

impl OptionValue for bool {
    const KIND: Kind = Kind::Bool;

    fn read(entry: &Entry) -> Result<Self, Problem> {
        entry.bool()
    }

    fn show(&self) -> String {
        format!("${self}")
    }
}

impl OptionValue for u8 {
    const KIND: Kind = Kind::Number(u8::MAX as u32);

    fn read(entry: &Entry) -> Result<Self, Problem> {
        entry.number(u8::MAX.into()).map(|it| it as u8)
    }

    fn show(&self) -> String {
        self.to_string()
    }
}

impl OptionValue for Vec<String> {
    const KIND: Kind = Kind::Strings;

    fn read(entry: &Entry) -> Result<Self, Problem> {
        entry.strings()
    }

    fn show(&self) -> String {
        format!("@({})", self.iter().map(|it| format!("'{}'", it.replace('\'', "''"))).collect::<Vec<_>>().join(", "))
    }
}

/// An enum whose variants have names in settings.
macro_rules! choice {
    ($(#[$doc:meta])* $type:ident { $($(#[$variant_doc:meta])* $variant:ident = $name:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum $type { $($(#[$variant_doc])* $variant,)* }

        impl $type {
            pub const ALL: &[Self] = &[$(Self::$variant),*];
            pub const NAMES: &[&str] = &[$($name),*];

            pub fn name(self) -> &'static str {
                Self::NAMES[self as usize]
            }

            /// Letter case does not matter.
            pub fn from_name(name: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|it| it.name().eq_ignore_ascii_case(name))
            }
        }

        impl $crate::option::OptionValue for $type {
            const KIND: $crate::Kind = $crate::Kind::Choice(Self::NAMES);

            fn read(entry: &$crate::Entry) -> Result<Self, $crate::Problem> {
                entry.choice(Self::NAMES).map(|index| Self::ALL[index])
            }

            fn show(&self) -> String {
                format!("'{}'", self.name())
            }
        }
    };
}
pub(crate) use choice;
