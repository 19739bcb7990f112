//! Names that stand in strings, which may come to be run or looked up.

use pwsh_commands::ArgumentRole;
use pwsh_syntax::ast::{Quotes, StringLiteral, View};
use pwsh_syntax::{Node, NodeKind, TextRange, chars, name};

use super::builder::Builder;
use super::usage::{Usage, bounded_usage};
use crate::name::Name;
use crate::pattern::ANY;
use crate::summary::{Call, CallKind, CallScope, ComputedName, LocalFrame};

/// A string that has the shape of a command's name.
pub(super) struct Spelled {
    name: Name,
    frame: LocalFrame,
    range: TextRange,
}

fn is_verb_and_noun(text: &str) -> bool {
    let is_word = |it: &str| it.starts_with(char::is_alphabetic) && it.chars().all(chars::is_name_char);
    text.len() < 100 && text.split_once('-').is_some_and(|(verb, noun)| is_word(verb) && is_word(noun))
}

/// The name at the start of a text, without a brace or a scope before it.
fn leading_variable(text: &str) -> &str {
    let text = text.strip_prefix('{').unwrap_or(text);
    let (first, rest) = text.split_at(text.find(|it| !chars::is_name_char(it)).unwrap_or(text.len()));
    match rest.strip_prefix(':').filter(|_| super::variables::scope_named(first).is_some()) {
        Some(rest) => &rest[..rest.find(|it| !chars::is_name_char(it)).unwrap_or(rest.len())],
        None => first,
    }
}

impl<'t> Builder<'t> {
    pub(super) fn string(&mut self, node: Node<'t>) {
        let Some(literal) = StringLiteral::cast(node) else { return };
        let content = literal.content();
        if node.kind() == NodeKind::String && is_verb_and_noun(content) {
            let is_first = |parent: Node<'_>| parent.first_child() == Some(node);
            let is_value = !node.parent().is_some_and(|it| it.kind() == NodeKind::Command && is_first(it))
                && !matches!(bounded_usage(node), Usage::Inspected | Usage::Role(ArgumentRole::Title));
            let (name, frame) = (Name::new(content), self.frame());
            self.spelled.extend(is_value.then_some(Spelled { name, frame, range: literal.content_range() }));
        } else if literal.quotes() != Quotes::Bare {
            let dollars = memchr::memchr_iter(b'$', content.as_bytes());
            let unexpanded = dollars.filter(|&at| node.kind() == NodeKind::String || content[..at].ends_with('`'));
            let on_drive =
                name::starts_with(content, "variable:").then(|| content[9..].trim_start_matches(['/', '\\']));
            let names = unexpanded.map(|at| &content[at + 1..]).chain(on_drive).map(leading_variable);
            self.out.quoted_variables.extend(names.filter(|it| !it.is_empty()).map(Name::new));
        }
    }

    /// `$name -as [type]` and `[type]$name`
    pub(super) fn type_name(&mut self, name: Node<'t>) {
        let operand = name.parent().filter(|it| it.kind() == NodeKind::TypeExpression).and_then(Node::previous_sibling);
        let operand =
            operand.or_else(|| name.parent().filter(|it| it.kind() == NodeKind::TypeConstraint)?.next_sibling());
        self.out.has_computed_types |= operand.is_some_and(|it| it.kind() != NodeKind::String);
    }

    /// Runs once all sites are known. What a site has explained is no mere value.
    pub(super) fn add_spelled_commands(&mut self) {
        let mut explained: Vec<_> =
            self.out.sites.iter().filter(|_| !self.spelled.is_empty()).map(|it| it.range.end()).collect();
        explained.sort_unstable();
        for Spelled { name, frame, range } in std::mem::take(&mut self.spelled) {
            if explained.binary_search(&range.end()).is_err() && !self.summary.is_manifest {
                let is_built_in = pwsh_catalog::command(&self.tree.text()[range]).is_some();
                self.summary.calls.push(Call {
                    name,
                    frame,
                    kind: CallKind::Value,
                    scope: CallScope::Any,
                    is_built_in,
                });
            }
        }
    }

    /// Records what is known of the command that a computed call, or a string of code, starts with.
    pub(super) fn add_computed_names(&mut self, frame: LocalFrame, patterns: &[String]) {
        let is_name = |it: &&str| {
            it.contains(char::is_alphabetic) && it.chars().all(|it| chars::is_name_char(it) || it == '-' || it == ANY)
        };
        for pattern in patterns.iter().filter_map(|it| it.split_whitespace().next()).filter(is_name) {
            self.summary.computed_names.push(ComputedName { frame, pattern: pattern.into() });
        }
    }
}
