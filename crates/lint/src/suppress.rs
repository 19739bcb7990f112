//! The edit behind "suppress here".

use pwsh_format::{Script, TextEdit};
use pwsh_syntax::ast::{Function, ScriptBody, View};
use pwsh_syntax::{Node, NodeKind, TextSize, Token, TokenKind, Tree};

use crate::{Finding, PARSE_ERROR};

/// Adds a `SuppressMessageAttribute` to the function or method around a finding, or else to the script, with a
/// `param()` if there is none. `None` where no attribute can stand, as in a data file.
pub fn suppress_here(tree: &Tree, finding: &Finding) -> Option<TextEdit> {
    let is_data =
        tree.root().first_child().is_some_and(|it| it.kind() == NodeKind::Hashtable && it.next_sibling().is_none());
    if finding.rule == PARSE_ERROR || is_data {
        return None;
    }
    let script = Script::new(tree, None);
    let quote = |text: &str| format!("'{}'", text.replace(['\'', '‘', '’', '‚', '‛'], "''"));
    let attribute = |target: String| {
        let (rule, id) = (quote(finding.rule), quote(&finding.id));
        format!("[Diagnostics.CodeAnalysis.SuppressMessageAttribute({rule}, {id}{target})]")
    };
    let holds_it = |it: &Node<'_>| it.range().contains_range(finding.range) && !finding.range.is_empty();
    let mut owners = tree.node_at(finding.range.start()).self_and_ancestors().filter(holds_it);
    let owner = owners.find(|it| matches!(it.kind(), NodeKind::Function | NodeKind::Method));
    let (body, attribute) = match (owner, owner.and_then(Function::cast)) {
        (Some(method), None) => return Some(insert_lines(&script, method.start(), &[&attribute(String::new())])),
        // Parameters after the name rule out `param()`, so the script names the function.
        (_, Some(function)) if function.child(NodeKind::ParameterList).is_some() => {
            let name = function.name_node()?.text().replace(|it: char| !it.is_alphanumeric() && it != '-', ".");
            (ScriptBody::cast(tree.root())?, attribute(format!(", Scope = 'Function', Target = {}", quote(&name))))
        }
        (_, Some(function)) => (function.body()?, attribute(String::new())),
        (None, None) => (ScriptBody::cast(tree.root())?, attribute(String::new())),
    };
    if let Some(parameters) = body.param_block() {
        return Some(insert_lines(&script, parameters.start(), &[&attribute]));
    }
    let first = body.children().find(|it| it.kind() != NodeKind::Using);
    let offset = match first {
        Some(first) if first.kind() == NodeKind::Function => start_of_comments(first.first_token()?),
        Some(first) => first.start(),
        None if body.kind() == NodeKind::Body => body.last_token()?.start(),
        None => body.children().last().map_or(Some(0.into()), |_| None)?,
    };
    Some(insert_lines(&script, offset, &[&attribute, "param()"]))
}

/// Help that stands right above a function must stay there.
fn start_of_comments(token: Token<'_>) -> TextSize {
    let (mut start, mut line_ends) = (token.start(), 0);
    for before in std::iter::successors(token.previous(), |it| it.previous()) {
        match before.kind() {
            TokenKind::Whitespace => {}
            TokenKind::Newline if line_ends < 2 => line_ends += 1,
            TokenKind::LineComment | TokenKind::BlockComment if !is_directive(before.text()) => {
                (start, line_ends) = (before.start(), 0);
            }
            _ => break,
        }
    }
    start
}

fn is_directive(comment: &str) -> bool {
    comment.starts_with("#!") || pwsh_syntax::name::starts_with(comment, "#requires")
}

fn insert_lines(script: &Script<'_>, offset: TextSize, lines: &[&str]) -> TextEdit {
    let text = lines.iter().flat_map(|line| [line, script.line_end(), script.indentation(offset)]).collect();
    TextEdit { range: offset.into()..offset.into(), text }
}
