//! `[Diagnostics.CodeAnalysis.SuppressMessageAttribute('Rule', 'Id')]`, which stops an editor as it does a lint rule.

use std::borrow::Cow;
use std::cell::LazyCell;
use std::ops::Range;

use pwsh_syntax::ast::{Attribute, Function, StringLiteral, View};
use pwsh_syntax::{Node, NodeKind, name};
use regex_lite::RegexBuilder;
use rustc_hash::FxHashMap;

use crate::{Script, Span};

/// For each rule and id, folded, the ranges in which it is off: sorted and apart. An empty id stands for every one.
#[derive(Debug, Default)]
pub struct Suppressions(FxHashMap<String, FxHashMap<String, Vec<Range<usize>>>>);

impl Suppressions {
    pub(crate) fn of(script: &Script<'_>) -> Self {
        let mut found = Self::default();
        let defined = LazyCell::new(|| Defined::of(script));
        let attributes = script.nodes(&script.outline().attributes).filter_map(Attribute::cast);
        for attribute in attributes.filter(|it| it.is("SuppressMessage")) {
            let argument = |position, name| {
                let value = attribute.value(name).or_else(|| attribute.positional().nth(position));
                value.and_then(StringLiteral::cast).and_then(StringLiteral::value).unwrap_or_default()
            };
            let (rule, id) = (argument(0, "RuleName"), argument(1, "RuleSuppressionId"));
            let ids = found.0.entry(name::fold(&rule).into_owned()).or_default();
            let ranges = ids.entry(name::fold(id.trim()).into_owned()).or_default();
            let Some(owner) = owner(attribute) else { continue };
            match (argument(2, "Scope"), argument(3, "Target")) {
                (scope, _) if scope.is_empty() => ranges.push(owner.span()),
                (scope, target) => ranges.extend(defined.targets(owner, &scope, &target).map(Span::span)),
            }
        }
        for ranges in found.0.values_mut().flat_map(|it| it.values_mut()) {
            ranges.sort_unstable_by_key(|it| (it.start, std::cmp::Reverse(it.end)));
            ranges.dedup_by(|inner, outer| inner.end <= outer.end);
        }
        found
    }

    /// Whether a finding is suppressed. One about the whole file has no range, and any attribute suppresses it.
    pub fn covers(&self, rule: &str, range: Option<Range<usize>>, id: &str) -> bool {
        if self.0.is_empty() {
            return false;
        }
        let Some(ids) = self.0.get(&*name::fold(rule)) else { return false };
        let covers = |ranges: &Vec<Range<usize>>| {
            let Some(range) = &range else { return true };
            ranges[..ranges.partition_point(|it| it.start <= range.start)].last().is_some_and(|it| range.end <= it.end)
        };
        ids.get("").is_some_and(covers) || ids.get(&*name::fold(id)).is_some_and(covers)
    }
}

/// The function, script, block, class, method or parameter that an attribute stands on. One that stands anywhere in a
/// DSC configuration covers all of it.
fn owner(attribute: Attribute<'_>) -> Option<Node<'_>> {
    let configuration = attribute.ancestors().filter_map(Function::cast).find(|it| it.is_configuration());
    let nearest = || attribute.ancestors().find(|it| !matches!(it.kind(), NodeKind::ParamBlock | NodeKind::Body));
    configuration.map(|it| *it).or_else(nearest)
}

/// A script's functions, methods, classes and enums with their folded names, sorted by those.
struct Defined<'t>(Vec<(Cow<'t, str>, Node<'t>)>);

impl<'t> Defined<'t> {
    fn of(script: &Script<'t>) -> Self {
        let kinds = [NodeKind::Function, NodeKind::Method, NodeKind::Class, NodeKind::Enum];
        let nodes = script.tree().nodes().filter(|it| kinds.contains(&it.kind()));
        let mut named: Vec<_> =
            nodes.filter_map(|it| Some((name::fold(it.child(NodeKind::Name)?.text()), it))).collect();
        named.sort_by(|a, b| a.0.cmp(&b.0));
        Self(named)
    }

    /// `target` is a regular expression in which `*` stands for anything. Most are plain names, which are looked up.
    fn targets(&self, owner: Node<'t>, scope: &str, target: &str) -> impl Iterator<Item = Node<'t>> {
        let is_plain = !target.is_empty() && target.chars().all(|it| it.is_alphanumeric() || matches!(it, '-' | '_'));
        let (candidates, pattern) = if is_plain {
            let name = name::fold(target);
            (
                &self.0
                    [self.0.partition_point(|(key, _)| *key < name)..self.0.partition_point(|(key, _)| *key <= name)],
                None,
            )
        } else {
            let pattern = if target.trim().is_empty() { ".*".to_owned() } else { target.replace('*', ".*") };
            (&self.0[..], RegexBuilder::new(&format!("^{pattern}$")).case_insensitive(true).build().ok())
        };
        let (functions, classes) = (name::eq(scope, "Function"), name::eq(scope, "Class"));
        candidates.iter().map(|&(_, node)| node).filter(move |&node| {
            let is_of_scope =
                if matches!(node.kind(), NodeKind::Function | NodeKind::Method) { functions } else { classes };
            let fits = || {
                node.child(NodeKind::Name)
                    .zip(pattern.as_ref())
                    .is_some_and(|(word, pattern)| pattern.is_match(word.text()))
            };
            is_of_scope && owner.contains(node) && (is_plain || fits())
        })
    }
}
