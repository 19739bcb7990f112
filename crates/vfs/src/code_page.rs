//! The national encodings in which Windows PowerShell reads a script that has no byte-order mark.

use std::collections::VecDeque;
use std::fmt;

use encoding_rs::{DecoderResult, EncoderResult};
use rustc_hash::FxHashMap;

/// An encoding in which ASCII stands for itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CodePage(pub(crate) &'static encoding_rs::Encoding);

impl CodePage {
    pub const WINDOWS_1252: Self = Self(&encoding_rs::WINDOWS_1252_INIT);

    /// By a label of the WHATWG Encoding Standard, such as `shift_jis`.
    pub fn for_label(label: &str) -> Option<Self> {
        encoding_rs::Encoding::for_label(label.as_bytes()).filter(|it| it.is_ascii_compatible()).map(Self)
    }

    /// The error is the text before the fault.
    pub(crate) fn decode(self, bytes: &[u8]) -> Result<String, String> {
        let mut decoder = self.0.new_decoder_without_bom_handling();
        let mut text = String::with_capacity(decoder.max_utf8_buffer_length(bytes.len()).unwrap_or(0));
        let (result, _) = decoder.decode_to_string_without_replacement(bytes, &mut text, true);
        text.shrink_to_fit();
        if result == DecoderResult::InputEmpty { Ok(text) } else { Err(text) }
    }

    /// The error is the offset of a character that it cannot hold.
    pub(crate) fn encode(self, text: &str) -> Result<Vec<u8>, usize> {
        let mut encoder = self.0.new_encoder();
        let most = encoder.max_buffer_length_from_utf8_without_replacement(text.len()).unwrap_or(0);
        let mut bytes = Vec::with_capacity(most);
        match encoder.encode_from_utf8_to_vec_without_replacement(text, &mut bytes, true) {
            (EncoderResult::Unmappable(character), read) => Err(read - character.len_utf8()),
            _ => Ok(bytes),
        }
    }

    /// As [`encode`](Self::encode), with each character in the bytes that it has in `model`. Shift_JIS and Big5 have two
    /// spellings for some characters, and an encoder knows only one.
    pub(crate) fn encode_like(self, model: &[u8], text: &str) -> Result<Vec<u8>, usize> {
        let mut spellings = FxHashMap::<char, VecDeque<&[u8]>>::default();
        for (character, bytes) in self.characters(model).into_iter().filter(|(character, _)| !character.is_ascii()) {
            spellings.entry(character).or_default().push_back(bytes);
        }
        let mut bytes = Vec::with_capacity(text.len());
        for (at, character) in text.char_indices() {
            match spellings.get_mut(&character).and_then(VecDeque::pop_front) {
                Some(spelling) => bytes.extend(spelling),
                None if character.is_ascii() => bytes.push(character as u8),
                None => bytes.extend(self.encode(character.encode_utf8(&mut [0; 4])).map_err(|_| at)?),
            }
        }
        Ok(bytes)
    }

    /// Each character of valid bytes, with its own. Of a pair that one code stands for, the second has none.
    pub(crate) fn characters(self, bytes: &[u8]) -> Vec<(char, &[u8])> {
        let mut decoder = self.0.new_decoder_without_bom_handling();
        let (mut characters, mut decoded, mut start) = (Vec::new(), String::with_capacity(16), 0);
        for end in 1..=bytes.len() {
            let _ = decoder.decode_to_string_without_replacement(&bytes[end - 1..end], &mut decoded, false);
            for character in decoded.drain(..) {
                characters.push((character, &bytes[std::mem::replace(&mut start, end)..end]));
            }
        }
        characters
    }
}

impl fmt::Display for CodePage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.name())
    }
}
