//! Names that differ by one slip of a finger.

/// Shorter names are often one letter apart on purpose.
const SHORTEST: usize = 5;

/// One letter is missing, added or wrong, or two are swapped. A digit, or an `s` at the end, makes another name.
pub(crate) fn is_slip(written: &str, meant: &str) -> bool {
    let (a, b) = (written.as_bytes(), meant.as_bytes());
    if a.len().abs_diff(b.len()) > 1 || a.len().max(b.len()) < SHORTEST {
        return false;
    }
    let same = a.iter().zip(b).take_while(|(a, b)| a.eq_ignore_ascii_case(b)).count();
    let (a, b) = if a.len() <= b.len() { (&a[same..], &b[same..]) } else { (&b[same..], &a[same..]) };
    match (a, b) {
        (_, []) | ([], [b's' | b'S']) => false,
        (_, [first, ..]) if !first.is_ascii_alphabetic() => false,
        (_, [_, rest @ ..]) if a.len() < b.len() => a.eq_ignore_ascii_case(rest),
        ([a1, a2, rest @ ..], [b1, b2, other @ ..]) if [*a1, *a2].eq_ignore_ascii_case(&[*b2, *b1]) => {
            rest.eq_ignore_ascii_case(other)
        }
        ([first, rest @ ..], [_, other @ ..]) => first.is_ascii_alphabetic() && rest.eq_ignore_ascii_case(other),
        _ => false,
    }
}

/// Two neighbouring letters are swapped, or one is doubled or not doubled. Hardly any two real names differ so.
pub(crate) fn is_stumble(written: &str, meant: &str) -> bool {
    let letters = |name: &str| {
        let mut letters = name.to_ascii_lowercase().into_bytes();
        letters.dedup();
        letters
    };
    let sorted = |name: &str| {
        let mut letters = name.to_ascii_lowercase().into_bytes();
        letters.sort_unstable();
        letters
    };
    is_slip(written, meant) && (letters(written) == letters(meant) || sorted(written) == sorted(meant))
}
