//! Which names each kind of symbol can take.

use pwsh_semantic::{Extent, Form, SymbolKind};
use pwsh_syntax::ast::{Command, View};
use pwsh_syntax::chars::{is_name_char, strip_dash};

use super::Refusal;

/// They are commands at the start of most statements, and keywords in some places.
const SOFT_KEYWORDS: [&str; 14] = [
    "else",
    "elseif",
    "catch",
    "finally",
    "until",
    "in",
    "param",
    "begin",
    "process",
    "end",
    "clean",
    "dynamicparam",
    "parallel",
    "sequence",
];

pub(super) fn is_identifier(name: &str) -> bool {
    name.starts_with(|it: char| it.is_alphabetic() || it == '_') && name.chars().all(is_name_char)
}

/// The name without the `$`, `${ }` or `-` that a user may type with it.
pub(super) fn validate<'a>(typed: &'a str, kind: SymbolKind, extent: &Extent) -> Result<&'a str, Refusal> {
    let typed = typed.trim();
    let is_variable =
        matches!(kind, SymbolKind::Variable | SymbolKind::Environment | SymbolKind::Item | SymbolKind::Parameter);
    let mut name = typed;
    if is_variable || kind == SymbolKind::Member {
        let braced = name.strip_prefix("${").and_then(|it| it.strip_suffix('}'));
        name = braced.or(name.strip_prefix('$')).or(strip_dash(name).filter(|_| is_variable)).unwrap_or(name);
    }
    if kind == SymbolKind::Environment {
        name = name
            .split_once(':')
            .filter(|(qualifier, _)| qualifier.eq_ignore_ascii_case("env"))
            .map_or(name, |(_, rest)| rest);
    }
    let is_splatted = extent.occurrences.iter().any(|it| it.form == Form::Splat);
    let problem = match kind {
        _ if name.is_empty() => "it is empty",
        _ if name.contains(char::is_whitespace) => "it holds a blank",
        _ if is_variable && name.contains(':') => "give the name alone; each use keeps its own scope",
        SymbolKind::Function | SymbolKind::Alias if !is_command(name) => "it could not be called as a bare word",
        SymbolKind::Function | SymbolKind::Alias => return Ok(name),
        _ if is_identifier(name) => return Ok(name),
        _ if !is_variable || extent.parameters().len() > 0 => "use letters, digits and `_`, and no digit first",
        _ if is_splatted && !name.chars().all(is_name_char) => {
            "a variable that is splatted cannot have a name that needs braces"
        }
        _ if !name.chars().all(|it| is_name_char(it) || "-.".contains(it)) => "use letters, digits, `_`, `-` and `.`",
        _ => return Ok(name),
    };
    Err(Refusal(format!("`{}` cannot be the new name: {problem}", typed.escape_debug())))
}

fn is_command(name: &str) -> bool {
    let tree = pwsh_syntax::parse(name);
    let is_one_word = tree.errors().is_empty()
        && tree.token_count() == 1
        && tree.root().first_child().and_then(Command::cast).is_some();
    let is_plain = name.starts_with(is_name_char) && name.chars().all(|it| is_name_char(it) || "-.+".contains(it));
    is_one_word && is_plain && !SOFT_KEYWORDS.iter().any(|it| it.eq_ignore_ascii_case(name))
}
