//! The hash of the lookup tables. The build script includes this file too.

/// FNV-1a, blind to the case of ASCII letters.
pub(crate) fn hash(name: &str) -> usize {
    name.bytes().fold(0x811c_9dc5_u32, |hash, byte| (hash ^ u32::from(byte | 0x20)).wrapping_mul(0x0100_0193)) as usize
}
