//! Which code page a script is in, where nothing says so, and whether a wrong guess would matter.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use pwsh_syntax::ast::{Hashtable, View};
use pwsh_syntax::{TokenKind, Tree, name};
use rustc_hash::FxHashMap;

use crate::CodePage;

/// A country for each of the code pages of Windows. The detector takes a country's own unless the text speaks against it.
const COUNTRIES: [&str; 14] = ["de", "cz", "ru", "gr", "tr", "il", "sa", "lt", "vn", "th", "jp", "kr", "cn", "tw"];
/// The detector is slow, and sure long before this many bytes.
const SAMPLE: usize = 64 << 10;

pub(crate) struct Guess {
    /// The one to read it in comes first.
    pub(crate) readings: Vec<(CodePage, Tree)>,
    /// Whether the first is Windows-1252, and nothing in the text points elsewhere.
    pub(crate) is_western: bool,
}

impl Guess {
    pub(crate) fn of(bytes: &[u8]) -> Self {
        let sample = sample(bytes);
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(&sample, true);
        let guess = |country: Option<&str>| CodePage(detector.guess(country.map(str::as_bytes), Utf8Detection::Deny));
        let best = guess(None);
        let mut pages = vec![best];
        for page in COUNTRIES.map(Some).map(guess) {
            if !pages.contains(&page) && !splits_latin_words(page, &sample) {
                pages.push(page);
            }
        }
        pages.sort_by_key(|it| *it != CodePage::WINDOWS_1252);

        let read = |page: CodePage| Some((page, page.decode(bytes).ok()?));
        let is_text = |(_, text): &(CodePage, String)| !text.contains(|it| matches!(it, '\u{80}'..='\u{9F}'));
        let mut texts: Vec<_> = pages.into_iter().filter_map(read).filter(is_text).collect();
        if texts.is_empty() {
            // It gives every byte a character of its own.
            texts.extend(read(CodePage::WINDOWS_1252));
        }
        let mut readings: Vec<_> = texts.into_iter().map(|(page, text)| (page, pwsh_syntax::parse(&text))).collect();
        // A script runs where it was written.
        if readings.iter().any(|(_, tree)| tree.errors().is_empty()) {
            readings.retain(|(_, tree)| tree.errors().is_empty());
        }
        Self { is_western: best == CodePage::WINDOWS_1252 && readings[0].0 == best, readings }
    }

    /// Another likely code page in which the script means something else.
    pub(crate) fn conflict(&self) -> Option<CodePage> {
        let (first, others) = self.readings.split_first().filter(|(_, others)| !others.is_empty())?;
        let wanted = Shape::of(first.0, &first.1);
        others.iter().find(|(page, tree)| Shape::of(*page, tree) != wanted).map(|&(page, _)| page)
    }
}

/// The lines that are not ASCII. No code page has a line feed inside a character.
fn sample(bytes: &[u8]) -> Vec<u8> {
    let mut sample = Vec::new();
    for line in bytes.split_inclusive(|it| *it == b'\n').filter(|it| !it.is_ascii()) {
        let start = line.iter().position(|it| !it.is_ascii()).unwrap_or(0).saturating_sub(80);
        // Nor is a blank, or anything else below the digits, part of one.
        let end =
            line.iter().skip(start + SAMPLE).position(|it| *it < b'0').map_or(line.len(), |it| start + SAMPLE + it);
        sample.extend(&line[start..end]);
        if sample.len() > SAMPLE {
            break;
        }
    }
    sample
}

/// Read with two bytes to a character, `Größe` and `–Path` have a lone ideograph inside a word, which real text seldom has.
fn splits_latin_words(page: CodePage, sample: &[u8]) -> bool {
    if page.0.is_single_byte() {
        return false;
    }
    let characters = page.characters(sample);
    let is_letter = |at: Option<usize>| {
        at.and_then(|it| characters.get(it)).is_some_and(|(character, _)| character.is_ascii_alphabetic())
    };
    let (mut runs, mut inside_words, mut start) = (0, 0, 0usize);
    for run in characters.chunk_by(|a, b| a.0.is_ascii() == b.0.is_ascii()) {
        if !run[0].0.is_ascii() {
            let takes_a_letter = run[0].1.last().is_some_and(u8::is_ascii_alphabetic);
            let signs = [is_letter(start.checked_sub(1)), takes_a_letter, is_letter(Some(start + 1))];
            inside_words += usize::from(run.len() == 1 && signs.iter().filter(|it| **it).count() >= 2);
            runs += 1;
        }
        start += run.len();
    }
    inside_words * 2 >= runs
}

/// All of a reading that a result can depend on.
#[derive(PartialEq)]
struct Shape {
    /// The kind, the length in the file, and the number of the first token that is equal but for letter case.
    tokens: Vec<(TokenKind, usize, usize)>,
    /// In characters, by which a table's values are aligned.
    key_widths: Vec<usize>,
}

impl Shape {
    fn of(page: CodePage, tree: &Tree) -> Self {
        let mut first_of = FxHashMap::default();
        let tokens = tree.tokens().enumerate().map(|(number, token)| match token.text() {
            text if text.is_ascii() => (token.kind(), text.len(), 0),
            text => {
                // What an encoder does not know, a decoder has made of two bytes.
                let length = |it: char| page.encode(it.encode_utf8(&mut [0; 4])).map_or(2, |it| it.len());
                let length = page.encode(text).map_or_else(|_| text.chars().map(length).sum(), |it| it.len());
                let is_prose = token.kind() == TokenKind::LineComment || text.contains(' ');
                let first = if is_prose { 0 } else { *first_of.entry(name::fold(text)).or_insert(number) };
                (token.kind(), length, first)
            }
        });
        let tokens = tokens.collect();
        let tables = tree.nodes().filter_map(Hashtable::cast).filter(|it| it.entries().nth(1).is_some());
        let key_widths = tables.flat_map(Hashtable::entries).map(|(key, _)| key.text().chars().count()).collect();
        Self { tokens, key_widths }
    }
}
