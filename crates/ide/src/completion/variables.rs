//! Variables.

use pwsh_commands::ArgumentRole;
use pwsh_semantic::Semantics;
use pwsh_syntax::ast::{Command, Variable, View};
use pwsh_syntax::chars::is_variable_char;
use pwsh_syntax::{Node, NodeKind, TextRange, TextSize, name};
use rustc_hash::FxHashMap;

use super::{Candidates, Completion, CompletionKind, Habit, Site, commands, habits};
use crate::automatic;
use crate::callable::Callable;
use crate::doc::Block;
use crate::parameter::constant;

const QUALIFIERS: [&str; 4] = ["env:", "script:", "global:", "using:"];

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
            true => (!it.range.contains_inclusive(site.offset)).then(|| item(it.text(db)).likely(0.005)),
            false => Some(item(it.text(db)).detail(it.label(db)).likely(0.0005)),
        })
    };
    // What this or another file reads and does not assign may come from anywhere.
    let is_free = |it: &Habit<'_>| {
        if it.is_near { Semantics::new(db).may_be_given(site.file, site.offset, it.word) } else { it.is_seen }
    };
    let written = || {
        site.habits
            .words()
            .into_iter()
            .filter(is_free)
            .map(|it| item(it.word).fit(if it.is_near { 0.7 } else { 0.3 }).only_a_word())
    };
    let items: Vec<_> = match &*name::fold(&qualifier) {
        "" if variable.is_splat() => {
            visible_at(node.start()).chain(["PSBoundParameters", "args"].map(built_in)).collect()
        }
        "" => {
            let qualifiers = QUALIFIERS.map(|it| Completion::new(CompletionKind::Keyword, format!("${it}")));
            let mocked = mocked_parameters(site, node)
                .into_iter()
                .map(|it| item(&it).detail("a parameter of the mocked command").likely(0.02));
            let own = mocked.chain(visible_at(node.start())).chain(pwsh_catalog::variables().map(built_in));
            own.chain(qualifiers).chain(written()).collect()
        }
        "using:" | "local:" | "private:" | "variable:" => {
            visible_at(node.start()).chain(pwsh_catalog::variables().filter(is_word).map(built_in)).collect()
        }
        // The locals of a function are not in these scopes.
        "script:" => visible_at(TextSize::new(0)).collect(),
        "global:" => {
            visible_at(TextSize::new(0)).chain(pwsh_catalog::variables().filter(is_word).map(built_in)).collect()
        }
        // The script runs on another machine, so the server's own environment says nothing.
        "env:" => site.habits.words().into_iter().map(|it| item(it.word)).collect(),
        "function:" => {
            commands::defined(site, variable.name_range().start()).iter().map(|it| item(&it.label)).collect()
        }
        _ => return None,
    };
    let given = habits::destination(node).map(name::fold).unwrap_or_default();
    // `-Path $Path`, or `Path = $logPath`
    let likeness = |word: &str| match name::fold(word) {
        word if word == given && !word.is_empty() => 1.0,
        word if given.len() > 2 && word.len() > 2 && (word.contains(&*given) || given.contains(&*word)) => 0.1,
        _ => 0.0,
    };
    let own = own_variables(site);
    let rate = |it: Completion| {
        let likelihood = likeness(it.word()) + own.get(&*name::fold(it.word())).copied().unwrap_or(0.0);
        it.likely(likelihood)
    };
    Some((node.start(), items.into_iter().map(rate).collect()))
}

/// The likelihood of each variable that the cursor's own code has assigned. One that waits for its first read is next.
fn own_variables(site: &Site<'_>) -> FxHashMap<String, f32> {
    let assigned = Semantics::new(site.db).assigned_before(site.file, site.offset);
    let mut waiting = 0.0;
    let rate = |(name, is_read): (TextRange, bool)| {
        waiting += if is_read { 0.0 } else { 1.0 };
        (name::fold(&site.tree.text()[name]).into_owned(), 0.03 + if is_read { 0.0 } else { 0.5 / (1.0 + waiting) })
    };
    assigned.into_iter().map(rate).collect()
}

/// Inside `Mock Get-Item { }` and `-ParameterFilter { }`, those of the command are variables.
fn mocked_parameters(site: &Site<'_>, node: Node<'_>) -> Vec<String> {
    let mocked = node.ancestors().filter_map(Command::cast).find_map(|command| {
        let arguments = pwsh_commands::known_call(command)?.bind(command);
        arguments.iter().find(|(role, block)| *role == ArgumentRole::Mock && block.contains(node))?;
        let (_, name) = arguments.iter().find(|(role, _)| *role == ArgumentRole::Mocked)?;
        Callable::named(site.db, site.file, command.start(), &constant(*name)?)
    });
    mocked.iter().flat_map(|it| it.signature.parameters()).map(|it| it.name.to_string()).collect()
}

fn is_word(name: &&str) -> bool {
    name.starts_with(char::is_alphabetic)
}

/// With no `$`, as `Get-Variable` takes them.
pub(super) fn names(site: &Site<'_>) -> Vec<Completion> {
    let places = Semantics::new(site.db).visible_variables(site.file, site.offset).into_iter();
    places.map(|it| Completion::new(CompletionKind::Variable, it.text(site.db))).collect()
}
