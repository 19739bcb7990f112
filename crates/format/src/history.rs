//! From the rounds of a run back to the text that it started with.

use std::ops::Range;

use crate::round::{Round, splice};

/// One replacement in the original text. Offsets are bytes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TextEdit {
    pub range: Range<usize>,
    pub text: String,
}

impl TextEdit {
    /// Applies edits that are sorted and do not overlap.
    pub fn apply(edits: &[Self], text: &str) -> String {
        splice(text, edits.iter().map(|it| (it.range.clone(), it.text.as_str())))
    }
}

/// One edit as an editor made it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    pub editor: &'static str,
    /// Where it falls in the original text, in bytes.
    pub offset: usize,
    pub old: String,
    pub new: String,
}

/// A stretch that differs between two texts.
#[derive(Clone)]
struct Difference {
    old: Range<usize>,
    new: Range<usize>,
}

/// The differences between the first and the third of three texts. Stretches that touch in the second are joined.
fn compose(first: &[Difference], second: &[Difference]) -> Vec<Difference> {
    let (mut first, mut second) = (first.iter().peekable(), second.iter().peekable());
    // What to add to an offset in the second text to get one in the first, and in the third.
    let (mut back, mut forward) = (0_isize, 0_isize);
    let mut composed = Vec::new();
    while let Some(start) =
        first.peek().map(|it| it.new.start).into_iter().chain(second.peek().map(|it| it.old.start)).min()
    {
        let (old_start, new_start) = (start.wrapping_add_signed(back), start.wrapping_add_signed(forward));
        let mut end = start;
        loop {
            if let Some(it) = first.next_if(|it| it.new.start <= end) {
                (end, back) = (end.max(it.new.end), it.old.end as isize - it.new.end as isize);
            } else if let Some(it) = second.next_if(|it| it.old.start <= end) {
                (end, forward) = (end.max(it.old.end), it.new.end as isize - it.old.end as isize);
            } else {
                break;
            }
        }
        composed.push(Difference {
            old: old_start..end.wrapping_add_signed(back),
            new: new_start..end.wrapping_add_signed(forward),
        });
    }
    composed
}

fn differences(round: &Round) -> Vec<Difference> {
    let mut shift = 0_isize;
    let difference = |(_, old, text): (usize, Range<usize>, &str)| {
        let start = old.start.wrapping_add_signed(shift);
        shift += text.len() as isize - old.len() as isize;
        Difference { old, new: start..start + text.len() }
    };
    round.edits().map(difference).collect()
}

fn all_differences(rounds: &[Round]) -> Vec<Difference> {
    rounds.iter().fold(Vec::new(), |so_far, round| compose(&so_far, &differences(round)))
}

fn offset_before(differences: &[Difference], offset: usize) -> usize {
    match differences[..differences.partition_point(|it| it.new.start <= offset)].last() {
        Some(before) => before.old.end + offset.saturating_sub(before.new.end),
        None => offset,
    }
}

/// Where an offset into the result of these rounds was in the original text.
pub(crate) fn original_offset(rounds: &[Round], offset: usize) -> usize {
    offset_before(&all_differences(rounds), offset)
}

/// Sorted, apart from each other, and without the text that stays.
pub(crate) fn minimal_edits(original: &str, result: &str, rounds: &[Round]) -> Vec<TextEdit> {
    all_differences(rounds)
        .into_iter()
        .filter_map(|it| trim(it.old.start, &original[it.old], &result[it.new]))
        .collect()
}

fn trim(start: usize, old: &str, new: &str) -> Option<TextEdit> {
    fn common(a: impl Iterator<Item = char>, b: impl Iterator<Item = char>) -> usize {
        a.zip(b).take_while(|(a, b)| a == b).map(|(a, _)| a.len_utf8()).sum()
    }
    // No position of an editor lies between `\r` and `\n`.
    let splits = |at: usize| old[..at].ends_with('\r') && old[at..].starts_with('\n');
    let mut prefix = common(old.chars(), new.chars());
    prefix -= usize::from(splits(prefix));
    let mut suffix = common(old[prefix..].chars().rev(), new[prefix..].chars().rev());
    suffix -= usize::from(suffix > 0 && splits(old.len() - suffix));
    let range = start + prefix..start + old.len() - suffix;
    (old != new).then(|| TextEdit { range, text: new[prefix..new.len() - suffix].to_owned() })
}

/// In the order of the original text.
pub(crate) fn explanations(original: &str, rounds: &[Round], names: &[&'static str]) -> Vec<Explanation> {
    let (mut text, mut so_far, mut all) = (original.to_owned(), Vec::<Difference>::new(), Vec::new());
    for round in rounds {
        all.extend(round.edits().map(|(editor, range, new)| {
            let offset = offset_before(&so_far, range.start);
            Explanation { editor: names[editor], offset, old: text[range].to_owned(), new: new.to_owned() }
        }));
        text = round.apply(&text);
        so_far = compose(&so_far, &differences(round));
    }
    all.sort_by_key(|it| it.offset);
    all
}
