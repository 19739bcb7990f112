//! Eight bytes at a time. A loop over each byte of a name ends at a place that the processor cannot predict.

const fn each(byte: u8) -> u64 {
    u64::from_le_bytes([byte; 8])
}

/// The top bit of each byte that is in the range. All bytes must be ASCII.
const fn within(bytes: u64, low: u8, high: u8) -> u64 {
    (bytes + each(0x80 - low)) & !(bytes + each(0x7f - high)) & each(0x80)
}

/// How many bytes at the start are surely passed over, where `stops` sets a bit in each byte that may not be.
#[inline]
fn skip(bytes: &[u8], stops: impl Fn(u64) -> u64) -> usize {
    let mut length = 0;
    while let Some(&eight) = bytes[length..].first_chunk() {
        match stops(u64::from_le_bytes(eight)) {
            0 => length += 8,
            found => return length + found.trailing_zeros() as usize / 8,
        }
    }
    length
}

/// ASCII letters. Like the others here, it may stop short near the end.
#[inline]
pub(super) fn letters(bytes: &[u8]) -> usize {
    skip(bytes, |it| (it | !within(it & each(0x7f) | each(0x20), b'a', b'z')) & each(0x80))
}

#[inline]
pub(super) fn spaces(bytes: &[u8]) -> usize {
    skip(bytes, |it| it ^ each(b' '))
}

/// ASCII that means nothing between double quotes.
#[inline]
pub(super) fn plain_text(bytes: &[u8]) -> usize {
    skip(bytes, |it| {
        let ascii = it & each(0x7f);
        it & each(0x80) | within(ascii, b'"', b'$') | within(ascii, b'`', b'`')
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_byte_stops_a_run_or_not_at_each_place() {
        for (byte, place) in (0..=255u8).flat_map(|byte| (0..16).map(move |place| (byte, place))) {
            let run = |filler, skip: fn(&[u8]) -> usize| {
                let mut bytes = [filler; 16];
                bytes[place] = byte;
                skip(&bytes)
            };
            let expected = |passes| if passes { 16 } else { place };
            assert_eq!(run(b'Z', letters), expected(byte.is_ascii_alphabetic()));
            assert_eq!(run(b' ', spaces), expected(byte == b' '));
            assert_eq!(run(b'~', plain_text), expected(byte.is_ascii() && !b"\"#$`".contains(&byte)));
        }
    }
}
