//! Text of which only parts are known.

use pwsh_syntax::name::fold;

/// Stands for any text. PowerShell's own wildcard is the same, so one matcher serves both.
pub(crate) const ANY: char = '*';

/// Whether a pattern with `*` and `?` fits the whole text, in any letter case.
pub(crate) fn matches(pattern: &str, text: &str) -> bool {
    let (pattern, text) = (fold(pattern), fold(text));
    let (mut pattern, mut text) = (pattern.chars(), text.chars());
    let mut retry: Option<(std::str::Chars<'_>, std::str::Chars<'_>)> = None;
    loop {
        match (pattern.next(), text.clone().next()) {
            (Some(ANY), _) => retry = Some((pattern.clone(), text.clone())),
            (None, None) => return true,
            (Some(wanted), Some(found)) if wanted == found || wanted == '?' => drop(text.next()),
            _ => {
                let Some((after_star, from)) = &mut retry else { return false };
                if from.next().is_none() {
                    return false;
                }
                (pattern, text) = (after_star.clone(), from.clone());
            }
        }
    }
}

/// Whether nothing of it is known.
pub(crate) fn is_opaque(pattern: &str) -> bool {
    pattern.chars().all(|it| it == ANY)
}

#[cfg(test)]
mod tests {
    #[test]
    fn wildcards_match_as_in_powershell() {
        for (pattern, text, fits) in [
            ("Get-*", "get-item", true),
            ("*Size", "minSize", true),
            ("*Size", "sizes", false),
            ("a*b*c", "aXbXbc", true),
            ("a?c", "ac", false),
            ("*", "", true),
            ("GRÖ*", "größe", true),
        ] {
            assert_eq!(super::matches(pattern, text), fits, "{pattern} {text}");
        }
    }
}
