//! Between URIs and paths. Files are keyed by path, because clients spell one file's URI in many ways.

use std::path::{Component, Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode, utf8_percent_encode};

/// As VS Code does, all but these are encoded in a path.
const IN_PATH: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~').remove(b'/');

/// The normalized path of a `file:` URI.
pub(crate) fn to_path(uri: &Uri) -> Option<PathBuf> {
    let bytes = path_bytes(uri.as_str(), cfg!(windows))?;
    #[cfg(unix)]
    let path = <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes);
    #[cfg(not(unix))]
    let path = String::from_utf8(bytes).ok()?;
    Some(pwsh_vfs::normalize(path.as_ref()))
}

/// The path under which the database knows a document. One with no file gets a path that no file has.
pub(crate) fn document_path(uri: &Uri) -> PathBuf {
    to_path(uri).unwrap_or_else(|| {
        let (scheme, rest) = uri.as_str().split_once(':').unwrap_or(("", uri.as_str()));
        let rest = percent_decode_str(rest).decode_utf8_lossy().replace("..", "%2E%2E");
        let path = PathBuf::from(format!("/<{scheme}>/{rest}"));
        pwsh_vfs::normalize(&if pwsh_vfs::is_script(&path) { path } else { path.with_added_extension("ps1") })
    })
}

pub(crate) fn is_made_up(path: &Path) -> bool {
    let top = path.components().find(|it| matches!(it, Component::Normal(_)));
    top.is_some_and(|it| matches!(it.as_os_str().as_encoded_bytes(), [b'<', .., b'>']))
}

fn path_bytes(uri: &str, is_windows: bool) -> Option<Vec<u8>> {
    let (_, rest) = uri.split_once(':').filter(|(scheme, _)| scheme.eq_ignore_ascii_case("file"))?;
    let rest: Vec<u8> = percent_decode_str(rest).collect();
    let is_local = |prefix: &[u8]| rest.get(..prefix.len()).is_some_and(|it| it.eq_ignore_ascii_case(prefix));
    let path = [&b"///"[..], b"//localhost/"]
        .into_iter()
        .find(|it| is_local(it))
        .map_or(&rest[..], |it| &rest[it.len() - 1..]);
    match path {
        // On Windows, `localhost` with no drive after it is a server like any other.
        _ if is_windows && is_local(b"//localhost/") && path.get(2) != Some(&b':') => Some(rest.clone()),
        [b'/', _, b':', ..] if is_windows => Some(path[1..].to_vec()),
        [b'/', b'/', _, b':', ..] if is_windows => Some(path[2..].to_vec()),
        [b'/', b'/', ..] if !is_windows => None,
        [b'/', ..] => Some(path.to_vec()),
        _ => None,
    }
}

pub(crate) fn from_path(path: &Path) -> Option<Uri> {
    spell(path.as_os_str().as_encoded_bytes(), cfg!(windows)).parse().ok()
}

fn spell(path: &[u8], is_windows: bool) -> String {
    match path {
        [drive, b':', rest @ ..] if is_windows => format!("file:///{}:{}", char::from(*drive), encode(rest, true)),
        _ if is_windows => format!("file:{}", encode(path, true)),
        _ => format!("file://{}", encode(path, false)),
    }
}

/// The URI of a file in a folder, in the client's spelling of the folder.
pub(crate) fn join(folder: &Uri, below: &Path) -> Option<Uri> {
    let folder = folder.as_str();
    let below = encode(below.as_os_str().as_encoded_bytes(), cfg!(windows));
    format!("{}/{below}", folder.strip_suffix('/').unwrap_or(folder)).parse().ok()
}

fn encode(path: &[u8], is_windows: bool) -> String {
    let encoded = percent_encode(path, IN_PATH).to_string();
    if is_windows { encoded.replace("%5C", "/") } else { encoded }
}

/// A spelling of the same URI that `Uri` takes.
pub(crate) fn strict(uri: &str) -> String {
    const ILLEGAL: &AsciiSet = &IN_PATH.remove(b':');
    let mut pieces = uri.split('%');
    let first = utf8_percent_encode(pieces.next().unwrap_or_default(), ILLEGAL).to_string();
    pieces.fold(first, |strict, piece| {
        let is_escape = piece.as_bytes().get(..2).is_some_and(|it| it.iter().all(u8::is_ascii_hexdigit));
        format!("{strict}{}{}", if is_escape { "%" } else { "%25" }, utf8_percent_encode(piece, ILLEGAL))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_each_clients_spelling() {
        for (uri, is_windows, path) in [
            ("file:///c%3A/My%20jobs/a.ps1", true, Some("c:/My jobs/a.ps1")),
            ("file:///C:/a.ps1", true, Some("C:/a.ps1")),
            ("file://C:/a.ps1", true, Some("C:/a.ps1")),
            ("file://server/share/a.ps1", true, Some("//server/share/a.ps1")),
            ("file:////server/share/a.ps1", true, Some("//server/share/a.ps1")),
            ("file://server/share/a.ps1", false, None),
            ("FILE://localhost/%C3%A9%5b1%5D", false, Some("/é[1]")),
            ("file://localhost/C$/a", true, Some("//localhost/C$/a")),
            ("file://localhost/C:/a", true, Some("C:/a")),
            ("file:/a", false, Some("/a")),
            ("untitled:Untitled-1", false, None),
            ("git:/a.ps1", false, None),
        ] {
            assert_eq!(path_bytes(uri, is_windows).as_deref(), path.map(str::as_bytes), "{uri}");
        }
    }

    #[test]
    fn spells_paths() {
        assert_eq!(spell(br"C:\My jobs\#1.ps1", true), "file:///C:/My%20jobs/%231.ps1");
        assert_eq!(spell(br"\\server\share\a.ps1", true), "file://server/share/a.ps1");
        assert_eq!(spell(br"/a\b%", false), "file:///a%5Cb%25");
        assert_eq!(strict("file:///é [1]%20100%"), "file:///%C3%A9%20%5B1%5D%20100%25");
    }
}
