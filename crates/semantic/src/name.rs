//! Names as numbers.

use pwsh_syntax::name::fold;

/// A 64-bit hash of a name's folded spelling. Unlike an interned name, it needs no table and no lock, and the names
/// that a user passes through while typing leave nothing behind. It is packed so that an enum around it stays small.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(Rust, packed(4))]
pub(crate) struct Name(u64);

impl Name {
    pub(crate) fn new(text: &str) -> Self {
        if text.is_ascii() { Self::ascii(text) } else { Self::ascii(&fold(text)) }
    }

    /// For constants. It folds only ASCII letters.
    pub(crate) const fn ascii(text: &str) -> Self {
        let (bytes, mut hash, mut at) = (text.as_bytes(), 0xcbf2_9ce4_8422_2325_u64, 0);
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

    pub(crate) const fn bits(self) -> u64 {
        self.0
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Space {
    Environment,
    Function,
    Type,
    /// A constructor goes by its class's name.
    Method,
}

/// It holds the arguments that no parameter takes.
pub(crate) const ARGS: Name = Name::ascii("args");
