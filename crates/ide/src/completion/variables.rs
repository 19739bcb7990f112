//! Variables.

use pwsh_syntax::ast::{Variable, View};
use pwsh_syntax::chars::is_variable_char;
use pwsh_syntax::{Node, NodeKind};

use super::{Candidates, Completion, CompletionKind, Site};

const QUALIFIERS: [&str; 4] = ["env:", "script:", "global:", "using:"];
/// The script runs on another machine, so the server's own environment says nothing.
const ENVIRONMENT: [&str; 16] = [
    "APPDATA",
    "COMPUTERNAME",
    "HOME",
    "LOCALAPPDATA",
    "PATH",
    "ProgramData",
    "ProgramFiles",
    "PSModulePath",
    "SystemDrive",
    "SystemRoot",
    "TEMP",
    "TMP",
    "USERDOMAIN",
    "USERNAME",
    "USERPROFILE",
    "windir",
];

pub(super) fn complete(site: &Site<'_>, node: Node<'_>) -> Candidates {
    let (variable, db) = (Variable::cast(node)?, site.db);
    // A name that is being declared is new.
    if node.parent().is_some_and(|it| {
        matches!(it.kind(), NodeKind::Parameter | NodeKind::Property) && it.child(NodeKind::Variable) == Some(node)
    }) {
        return None;
    }
    let sigil = if variable.is_splat() { '@' } else { '$' };
    let qualifier = variable.qualifier().map(|it| format!("{it}:")).unwrap_or_default();
    let item = |name: &str| {
        let label = format!("{sigil}{qualifier}{name}");
        let is_plain = name.chars().all(is_variable_char) || ["$", "^", "?"].contains(&name);
        let text = match variable.is_braced() {
            true if site.tree.text()[site.offset.into()..].starts_with('}') => format!("${{{qualifier}{name}"),
            false if is_plain => label.clone(),
            _ => format!("${{{qualifier}{name}}}"),
        };
        Completion::new(CompletionKind::Variable, label).text(text)
    };
    let mut items = Vec::new();
    if variable.has_qualifier("env") {
        let used = site
            .tree
            .nodes()
            .filter_map(Variable::cast)
            .filter(|it| it.has_qualifier("env") && it.start() != node.start());
        items.extend(used.map(|it| item(&it.name())).chain(ENVIRONMENT.map(item)));
        return Some((node.start(), items));
    }
    for place in pwsh_semantic::visible_variables(db, site.file, node.start()) {
        if place.file != site.file {
            items.push(item(place.text(db)).detail(place.label(db)));
        } else if !place.range.contains_inclusive(site.offset) {
            items.push(item(place.text(db)));
        }
    }
    items.extend(pwsh_catalog::variables().map(|it| item(it).detail("built-in")));
    if qualifier.is_empty() && !variable.is_splat() {
        items.extend(QUALIFIERS.map(|it| Completion::new(CompletionKind::Keyword, format!("${it}"))));
    }
    Some((node.start(), items))
}
