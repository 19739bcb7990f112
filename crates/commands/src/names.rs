//! What the spelling of a command or of a parameter tells.

use pwsh_syntax::Node;
use pwsh_syntax::ast::{Access, Attribute, Command, Index, StringLiteral, View};

/// The name under which a command is known, without any `Module\` before it. A table of commands, as in
/// `& $safe['Get-Item']`, is taken to hold each under its own name.
pub fn command_name(command: Command<'_>) -> Option<std::borrow::Cow<'_, str>> {
    let callee = command.callee()?;
    let key = Index::cast(callee)
        .and_then(Index::key)
        .or_else(|| Access::cast(callee).filter(|it| !it.is_call())?.name_node());
    let name = match key {
        Some(key) => StringLiteral::cast(key)?.value().filter(|it| it.contains('-'))?,
        None => StringLiteral::cast(callee)?.value()?,
    };
    Some(match (unqualified(&name).len(), name) {
        (length, std::borrow::Cow::Borrowed(name)) => name[name.len() - length..].into(),
        (length, name) => name[name.len() - length..].to_owned().into(),
    })
}

/// `Name` of `Module\Name` or `script:Name`. A path stays whole.
pub fn unqualified(name: &str) -> &str {
    let is_scope = |word: &str| ["script", "global", "local", "private"].iter().any(|it| it.eq_ignore_ascii_case(word));
    if let Some((_, rest)) = name.split_once(':').filter(|(scope, rest)| is_scope(scope) && !is_path(rest)) {
        return rest;
    }
    match name.split_once('\\') {
        Some((module, rest))
            if !is_path(rest)
                && !module.contains([':', '/'])
                && module.starts_with(|it| it != '.')
                && !rest.contains('.') =>
        {
            rest
        }
        _ => name,
    }
}

pub fn may_be_powershell(program: &str) -> bool {
    let program = program.to_ascii_lowercase();
    program.contains("pwsh") || program.contains("powershell") || program.starts_with(['$', '('])
}

pub fn looks_like_a_program(name: &str) -> bool {
    let is_capitalized = name.starts_with(char::is_uppercase) && !name.contains('.');
    !name.contains('-') && !is_capitalized && pwsh_catalog::alias(name).is_none()
}

pub fn is_path(name: &str) -> bool {
    name.bytes().any(|it| it == b'/' || it == b'\\')
}

/// Whether `-written` is a common parameter that names a variable, such as `-OutVariable`.
pub fn names_a_variable(written: &str) -> bool {
    const PARAMETERS: [&str; 5] =
        ["OutVariable", "ErrorVariable", "WarningVariable", "InformationVariable", "PipelineVariable"];
    match written.as_bytes() {
        [first, b'v' | b'V'] => b"oewip".contains(&first.to_ascii_lowercase()),
        [b'o' | b'O' | b'e' | b'E' | b'w' | b'W' | b'i' | b'I' | b'p' | b'P', ..] => PARAMETERS.iter().any(|it| {
            written.len() > it.len() - "Variable".len()
                && it.get(..written.len()).is_some_and(|it| it.eq_ignore_ascii_case(written))
        }),
        _ => false,
    }
}

/// An attribute that turns a lint rule off, which may name a function or a variable.
pub fn is_suppression(node: Node<'_>) -> bool {
    Attribute::cast(node).is_some_and(|it| it.is("SuppressMessage"))
}
