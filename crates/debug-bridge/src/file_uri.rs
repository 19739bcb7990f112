//! `file://` URIs, which an editor may send in place of paths. Either side may be Windows, whatever this one is.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b':').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

fn has_drive(path: &str) -> bool {
    matches!(path.as_bytes(), [b'a'..=b'z' | b'A'..=b'Z', b':'] | [b'a'..=b'z' | b'A'..=b'Z', b':', b'/' | b'\\', ..])
}

pub(crate) fn is_windows(path: &str) -> bool {
    has_drive(path) || path.starts_with(r"\\")
}

/// `None` if the text is no `file://` URI.
pub(crate) fn to_path(uri: &str) -> Option<String> {
    let (_, rest) = uri.split_at_checked("file://".len()).filter(|(start, _)| start.eq_ignore_ascii_case("file://"))?;
    let rest = percent_decode_str(rest).decode_utf8().ok()?;
    let rest = rest.strip_prefix("localhost").filter(|it| it.starts_with('/')).unwrap_or(&rest);
    Some(match rest.strip_prefix('/') {
        Some(path) if has_drive(path) => path.replace('/', "\\"),
        Some(_) => rest.to_owned(),
        None => format!(r"\\{}", rest.replace('/', "\\")),
    })
}

pub(crate) fn from_path(path: &str) -> String {
    let rest = match path.strip_prefix(r"\\") {
        Some(share) => share.replace('\\', "/"),
        None if has_drive(path) => format!("/{}", path.replace('\\', "/")),
        None => path.to_owned(),
    };
    format!("file://{}", utf8_percent_encode(&rest, ESCAPED))
}
