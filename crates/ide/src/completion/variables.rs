//! Variables.

use pwsh_semantic::Semantics;
use pwsh_syntax::ast::{Variable, View};
use pwsh_syntax::chars::is_variable_char;
use pwsh_syntax::{Node, NodeKind, TextSize, name};

use super::{Candidates, Completion, CompletionKind, Site, commands};
use crate::automatic;
use crate::doc::Block;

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
    let built_in = |name: &str| Completion {
        doc: automatic::meaning(name).map(Block::Text).into_iter().collect(),
        ..item(name).detail("built-in")
    };
    let visible_at = |offset| {
        let places = Semantics::new(db).visible_variables(site.file, offset).into_iter();
        places.filter_map(|it| match it.file == site.file {
            true => (!it.range.contains_inclusive(site.offset)).then(|| item(it.text(db))),
            false => Some(item(it.text(db)).detail(it.label(db))),
        })
    };
    let items = match &*name::fold(&qualifier) {
        "" if variable.is_splat() => {
            visible_at(node.start()).chain(["PSBoundParameters", "args"].map(built_in)).collect()
        }
        "" => {
            let qualifiers = QUALIFIERS.map(|it| Completion::new(CompletionKind::Keyword, format!("${it}")));
            visible_at(node.start()).chain(pwsh_catalog::variables().map(built_in)).chain(qualifiers).collect()
        }
        "using:" | "local:" | "private:" | "variable:" => {
            visible_at(node.start()).chain(pwsh_catalog::variables().filter(is_word).map(built_in)).collect()
        }
        // The locals of a function are not in these scopes.
        "script:" => visible_at(TextSize::new(0)).collect(),
        "global:" => {
            visible_at(TextSize::new(0)).chain(pwsh_catalog::variables().filter(is_word).map(built_in)).collect()
        }
        "env:" => {
            let used = site.tree.nodes().filter_map(Variable::cast);
            let used = used.filter(|it| it.has_qualifier("env") && it.start() != node.start());
            used.map(|it| item(&it.name())).chain(ENVIRONMENT.map(item)).collect()
        }
        "function:" => {
            commands::defined(site, variable.name_range().start()).iter().map(|it| item(&it.label)).collect()
        }
        _ => return None,
    };
    Some((node.start(), items))
}

fn is_word(name: &&str) -> bool {
    name.starts_with(char::is_alphabetic)
}

/// With no `$`, as `Get-Variable` takes them.
pub(super) fn names(site: &Site<'_>) -> Vec<Completion> {
    let places = Semantics::new(site.db).visible_variables(site.file, site.offset).into_iter();
    places.map(|it| Completion::new(CompletionKind::Variable, it.text(site.db))).collect()
}
