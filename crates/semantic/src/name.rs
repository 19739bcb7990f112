//! Names as numbers.

use pwsh_syntax::name::fold;

/// A 64-bit hash of a name's folded spelling. Unlike an interned name, it needs no table and no lock, and the names
/// that a user passes through while typing leave nothing behind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Name(u64);

impl Name {
    pub(crate) fn new(text: &str) -> Self {
        if text.is_ascii() { Self::ascii(text) } else { Self::ascii(&fold(text)) }
    }

    /// For constants. It folds only ASCII letters.
    pub(crate) const fn ascii(text: &str) -> Self {
        Self(0xcbf2_9ce4_8422_2325).followed_by(text)
    }

    /// The name with more ASCII text at its end.
    pub(crate) const fn followed_by(self, text: &str) -> Self {
        let (bytes, mut hash, mut at) = (text.as_bytes(), self.0, 0);
        while at < bytes.len() {
            hash = (hash ^ bytes[at].to_ascii_lowercase() as u64).wrapping_mul(0x0000_0100_0000_01b3);
            at += 1;
        }
        Self(hash)
    }

    /// The same name in another namespace.
    pub(crate) const fn within(self, space: Space) -> Self {
        Self((self.0.rotate_left(23) ^ (space as u64 + 1)).wrapping_mul(0x9e37_79b9_7f4a_7c15))
    }

    /// A name for something that has only a number.
    pub(crate) const fn numbered(space: Space, number: u32) -> Self {
        Self(number as u64).within(space).within(space)
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Space {
    Environment,
    Function,
    Type,
    /// A constructor goes by its class's name.
    Method,
    /// The places that run the block in a variable.
    Run,
    /// The place where a block is written.
    Block,
    Load,
    /// In the index: variables that some use looks for, or puts, beyond its own frame.
    Reaching,
    Marker,
}

/// The site at which a frame has run to its end.
pub(crate) const END: Name = Name::numbered(Space::Marker, 0);
/// The site at which a frame has its parameters, and has run nothing.
pub(crate) const START: Name = Name::numbered(Space::Marker, 1);
/// The sites that run code of unknown origin.
pub(crate) const COMPUTED: Name = Name::numbered(Space::Marker, 2);
/// In the index: files that could not be read or parsed whole.
pub(crate) const BROKEN: Name = Name::numbered(Space::Marker, 3);
/// In the index: files with code in strings, or with computed names.
pub(crate) const DYNAMIC: Name = Name::numbered(Space::Marker, 4);
/// A site that no frame records: at any moment of its run.
pub(crate) const ANYWHERE: Name = Name::numbered(Space::Marker, 5);
/// Those of the `COMPUTED` sites that run anything but a parameter of their own frame.
pub(crate) const OPAQUE: Name = Name::numbered(Space::Marker, 6);

/// It holds the arguments that no parameter takes.
pub(crate) const ARGS: Name = Name::ascii("args");
