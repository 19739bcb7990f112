//! Text of which only parts are known.

pub(crate) use pwsh_commands::wildcard::{is_pattern, matches, matches_path};

/// Stands for any text. PowerShell's own wildcard is the same, so one matcher serves both.
pub(crate) const ANY: char = '*';

/// Whether nothing of it is known.
pub(crate) fn is_opaque(pattern: &str) -> bool {
    pattern.chars().all(|it| it == ANY)
}
