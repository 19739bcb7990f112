//! What each character is to PowerShell. Typographic dashes and quotes count as plain ones.

pub fn is_dash(c: char) -> bool {
    matches!(c, '-' | '–' | '—' | '―')
}

pub fn strip_dash(text: &str) -> Option<&str> {
    text.strip_prefix(is_dash)
}

pub fn is_single_quote(c: char) -> bool {
    matches!(c, '\'' | '‘' | '’' | '‚' | '‛')
}

pub fn is_double_quote(c: char) -> bool {
    matches!(c, '"' | '“' | '”' | '„')
}

/// White space that does not end a line.
pub fn is_blank(c: char) -> bool {
    c.is_whitespace() && !matches!(c, '\r' | '\n')
}

/// A letter or digit of a name. PowerShell tests UTF-16 units, so nothing beyond them is one.
pub fn is_name_char(c: char) -> bool {
    if c.is_ascii() {
        return c.is_ascii_alphanumeric() || c == '_';
    }
    // Superscripts, fractions, Roman and circled numbers are numeric, but not digits.
    let is_number_sign = matches!(c, '²' | '³' | '¹' | '¼'..='¾' | '\u{2070}' | '\u{2074}'..='\u{2089}')
        || matches!(c, '\u{2150}'..='\u{2182}' | '\u{2460}'..='\u{24ff}');
    c.is_alphanumeric() && c <= '\u{ffff}' && !is_number_sign
}

/// Whether `$name` would go on through this character.
pub fn is_variable_char(c: char) -> bool {
    is_name_char(c) || c == '?'
}

/// Whether a bare word stops before this character.
pub fn ends_word(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\0' | '&' | '(' | ')' | ',' | ';' | '{' | '}' | '|')
}

/// The ASCII character that plays the same part: `z` for any letter, and `~` for one with no part.
pub(crate) fn stand_in(c: char) -> u8 {
    match c {
        _ if c.is_ascii() => c as u8,
        _ if is_dash(c) => b'-',
        _ if is_single_quote(c) => b'\'',
        _ if is_double_quote(c) => b'"',
        _ if is_blank(c) => b' ',
        _ if is_name_char(c) => b'z',
        _ => b'~',
    }
}

pub(crate) const BLANK: u8 = 1;
pub(crate) const ENDS_WORD: u8 = 2;
pub(crate) const NAME: u8 = 4;
/// Needs no second look inside a bare word.
pub(crate) const PLAIN: u8 = 8;
/// May start a blank or a comment.
pub(crate) const TRIVIA: u8 = 16;

const CLASSES: [u8; 256] = {
    let mut classes = [TRIVIA; 256];
    let mut byte = 0u8;
    while byte < 128 {
        classes[byte as usize] = match byte {
            0 | b' ' | b'\t' | 0x0b | 0x0c => BLANK | ENDS_WORD | TRIVIA,
            b'\r' | b'\n' | b'&' | b'(' | b')' | b',' | b';' | b'{' | b'}' | b'|' => ENDS_WORD,
            b'\'' | b'"' | b'$' => 0,
            b'`' => TRIVIA,
            b'#' | b'<' => PLAIN | TRIVIA,
            b'_' | b'0'..=b'9' | b'a'..=b'z' | b'A'..=b'Z' => NAME | PLAIN,
            _ => PLAIN,
        };
        byte += 1;
    }
    classes
};

#[inline]
pub(crate) fn has(byte: u8, class: u8) -> bool {
    CLASSES[byte as usize] & class != 0
}
