//! Finding a name in text. Nothing else in the resolver scans a file for one.

use pwsh_db::{Db, File};
use pwsh_syntax::{TextRange, TextSize, chars, name};

use crate::name::Name;

/// The words of a text, as a Bloom filter of about a thirtieth of its size. A list of all their places would take more
/// memory than the text does.
#[derive(PartialEq, Eq)]
pub(crate) struct Words(Box<[u64]>);

/// Made when a search first needs it.
#[salsa::tracked(returns(ref), no_eq)]
pub(crate) fn words(db: &dyn Db, file: File) -> Words {
    let text: &str = file.text(db);
    let mut words = Words(vec![0; (text.len() / 256).next_power_of_two().max(2)].into());
    for run in ascii_runs(text) {
        words.add(run);
        // The letter of an escape is no part of the word in "`nWord".
        let start = run.as_ptr().addr() - text.as_ptr().addr();
        if text.as_bytes()[..start].ends_with(b"`") {
            words.add(&run[1..]);
        }
    }
    words
}

fn ascii_runs(text: &str) -> impl Iterator<Item = &str> {
    text.split(|it: char| !it.is_ascii_alphanumeric() && it != '_').filter(|it| !it.is_empty())
}

impl Words {
    fn bits(&self, word: Name) -> [usize; 2] {
        let hash = word.bits().wrapping_mul(0x9e37_79b9_7f4a_7c15);
        [hash >> 40, hash >> 16].map(|it| it as usize & (self.0.len() * 64 - 1))
    }

    fn add(&mut self, run: &str) {
        self.bits(Name::ascii(run)).into_iter().for_each(|it| self.0[it / 64] |= 1 << (it % 64));
    }

    pub(crate) fn may_hold(&self, name: &str) -> bool {
        ascii_runs(name).flat_map(|it| self.bits(Name::ascii(it))).all(|it| self.0[it / 64] & 1 << (it % 64) != 0)
    }
}

/// Where a name stands in a part of a text as a whole word, in any letter case.
pub(crate) fn find_words<'a>(text: &'a str, within: TextRange, word: &'a str) -> impl Iterator<Item = TextRange> + 'a {
    let part = &text[within];
    // The rarest letter is the fastest to look for. Beyond ASCII, the first byte of either case will do.
    let rarity = |&(_, byte): &(usize, u8)| {
        b"-etaoinsrlcdhumpgfbywvkxjqz".iter().position(|&letter| letter == byte.to_ascii_lowercase())
    };
    let (offset, a, b) = match word.bytes().enumerate().filter(|(_, byte)| byte.is_ascii()).max_by_key(rarity) {
        Some((offset, byte)) => (offset, byte.to_ascii_lowercase(), byte.to_ascii_uppercase()),
        None => (0, word.to_lowercase().bytes().next().unwrap_or(0), word.to_uppercase().bytes().next().unwrap_or(0)),
    };
    memchr::memchr2_iter(a, b, part.as_bytes()).filter_map(move |at| {
        let start = at.checked_sub(offset)?;
        let is_whole = name::eq(part.get(start..start + word.len())?, word)
            && (!part[..start].ends_with(chars::is_name_char) || ends_with_an_escape(&part[..start]))
            && !part[start + word.len()..].starts_with(chars::is_name_char);
        is_whole.then(|| TextRange::at(within.start() + TextSize::new(start as u32), TextSize::of(word)))
    })
}

fn ends_with_an_escape(text: &str) -> bool {
    matches!(text.as_bytes(), [.., b'`', b'n' | b'r' | b't'])
}

pub(crate) fn holds_word(text: &str, word: &str) -> bool {
    find_words(text, whole(text), word).next().is_some()
}

/// Whether a text is for people: one of its lines, though no comment, has five plain words in a row outside quotes.
pub(crate) fn is_prose(text: &str) -> bool {
    let is_plain = |word: &&str| {
        Some(word.trim_end_matches(['.', ',', ':']))
            .is_some_and(|it| !it.is_empty() && it.chars().all(char::is_alphabetic))
    };
    let code = text.lines().filter_map(|line| line.split(['#', '"', '\'']).next());
    !text.contains("<#")
        && code
            .into_iter()
            .any(|it| it.split_whitespace().collect::<Vec<_>>().windows(5).any(|it| it.iter().all(is_plain)))
}

pub(crate) fn whole(text: &str) -> TextRange {
    TextRange::up_to(TextSize::of(text))
}

/// A word, with the text around it.
#[derive(Clone, Copy)]
pub(crate) struct Word<'a> {
    pub(crate) before: &'a str,
    pub(crate) after: &'a str,
}

impl<'a> Word<'a> {
    pub(crate) fn at(text: &'a str, word: TextRange) -> Self {
        Self::within(text, whole(text), word)
    }

    pub(crate) fn within(text: &'a str, part: TextRange, word: TextRange) -> Self {
        let before = &text[TextRange::new(part.start().min(word.start()), word.start())];
        Self { before, after: &text[TextRange::new(word.end(), part.end().max(word.end()))] }
    }

    /// Whether it is neither a variable, a member or a script, nor a part of a longer command's name.
    pub(crate) fn may_be_a_command(self) -> bool {
        !self.before.ends_with(['-', '$', '@', '.'])
            && !self.after.starts_with('-')
            && !name::starts_with(self.after, ".ps")
    }

    /// Whether it follows `$`, `${` or `@`, perhaps with a scope between.
    pub(crate) fn is_variable(self) -> bool {
        let unscoped = |it: &'a str| it.trim_end_matches(|it: char| it.is_ascii_alphabetic());
        let before = self.before.strip_suffix(':').map_or(self.before, unscoped);
        before.ends_with(['$', '@']) || before.ends_with("${")
    }

    /// Whether it follows `drive:`, with or without a slash.
    pub(crate) fn is_on_drive(self, drive: &str) -> bool {
        let before = self.before.trim_end_matches(['/', '\\']).strip_suffix(':').unwrap_or_default();
        before
            .len()
            .checked_sub(drive.len())
            .and_then(|it| before.get(it..))
            .is_some_and(|it| it.eq_ignore_ascii_case(drive))
    }

    pub(crate) fn is_argument(self) -> bool {
        self.before.strip_suffix('-').is_some_and(|it| !it.ends_with(chars::is_name_char))
    }

    /// Whether it stands where a command does. In prose, a name without a dash may be any word.
    pub(crate) fn starts_a_command(self) -> bool {
        let before = self.before.trim_end_matches([' ', '\t']);
        let flag = before.get(before.len().saturating_sub(8)..).and_then(|it| it.rsplit_once('-'));
        before.is_empty()
            || before.ends_with(['\n', '\r', '>', '|', '=', '(', '{', ';', '&', '.'])
            || before.ends_with("return")
            || ends_with_an_escape(before)
            || flag.is_some_and(|(_, flag)| name::eq(flag, "c") || name::eq(flag, "Command"))
            || before.trim_start() == "#"
    }

    /// Whether a sentence goes on after it, where a call would have its arguments.
    pub(crate) fn is_in_a_sentence(self) -> bool {
        let is_plain = |word: &str| word.trim_end_matches(['.', ',', ':', '!']).chars().all(char::is_alphabetic);
        let line = self.after[..self.after.floor_char_boundary(200)].split(['\r', '\n']).next().unwrap_or_default();
        line.starts_with([':', ',', '.', '!', ']'])
            || line.starts_with("'s")
            || line.starts_with(" - ")
            || line.split_whitespace().take(2).filter(|it| is_plain(it)).count() == 2
    }
}
