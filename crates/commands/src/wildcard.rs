//! PowerShell's wildcards: `*`, `?`, `[a-z]`, and a backtick before a character that stands for itself.

use std::str::Chars;

use pwsh_syntax::name::fold_char;

/// Whether a text may fit more than itself.
pub fn is_pattern(text: &str) -> bool {
    text.contains(['*', '?']) || text.split_once('[').is_some_and(|(_, after)| after.contains(']'))
}

/// Whether a pattern fits the whole text, in any letter case. A `[` that nothing closes stands for itself.
pub fn matches(pattern: &str, text: &str) -> bool {
    fits(pattern, text, |wanted, rest, found| match wanted {
        '`' => fold_char(rest.next().unwrap_or('`')) == found,
        '[' => in_brackets(rest, found).unwrap_or(found == '['),
        _ => fold_char(wanted) == found,
    })
}

/// Like [`matches`], for a pattern that holds the names of real folders: brackets and backticks stand for themselves.
pub fn matches_path(pattern: &str, text: &str) -> bool {
    fits(pattern, text, |wanted, _, found| fold_char(wanted) == found)
}

/// `fits_one` is given a character of the pattern, the rest of the pattern, and a folded character of the text.
fn fits(pattern: &str, text: &str, fits_one: impl Fn(char, &mut Chars<'_>, char) -> bool) -> bool {
    let (mut pattern, mut text) = (pattern.chars(), text.chars());
    let mut retry: Option<(Chars<'_>, Chars<'_>)> = None;
    loop {
        match (pattern.next(), text.clone().next()) {
            (Some('*'), _) => retry = Some((pattern.clone(), text.clone())),
            (None, None) => return true,
            (Some(wanted), Some(found)) if wanted == '?' || fits_one(wanted, &mut pattern, fold_char(found)) => {
                text.next();
            }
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

/// Reads past the `]`. If there is none, it reads nothing and gives `None`.
fn in_brackets(pattern: &mut Chars<'_>, found: char) -> Option<bool> {
    let member = |first: char, rest: &mut Chars<'_>| if first == '`' { rest.next() } else { Some(first) };
    let (mut rest, mut is_in, mut is_first) = (pattern.clone(), false, true);
    loop {
        let next = rest.next()?;
        if next == ']' && !is_first {
            *pattern = rest;
            return Some(is_in);
        }
        let low = member(next, &mut rest)?;
        let is_range = rest.as_str().strip_prefix('-').is_some_and(|it| !it.starts_with(']'));
        let high = if is_range { member(rest.nth(1)?, &mut rest)? } else { low };
        is_in |= (fold_char(low)..=fold_char(high)).contains(&found);
        is_first = false;
    }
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
            ("[GS]et-*", "set-item", true),
            ("*[a-c]", "xB", true),
            ("*[a-c]", "xd", false),
            ("[a-]", "-", true),
            ("[]]", "]", true),
            ("[a`-c]", "b", false),
            ("a`*", "a*", true),
            ("a`*", "ab", false),
            ("`[a`]", "[a]", true),
        ] {
            assert_eq!(super::matches(pattern, text), fits, "{pattern} {text}");
        }
    }

    #[test]
    fn brackets_in_a_path_are_text() {
        assert!(super::matches_path("/[old]/*.ps1", "/[OLD]/a.ps1") && !super::matches_path("/[old]/*", "/o/a"));
    }
}
