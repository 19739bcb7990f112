//! `[Diagnostics.CodeAnalysis.SuppressMessageAttribute('Rule', 'Id')]`, which stops an editor as it does a lint rule.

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
                (scope, target) => ranges.extend(targets(owner, &scope, &target).map(Span::span)),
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

/// `target` is a regular expression in which `*` stands for anything.
fn targets<'t>(owner: Node<'t>, scope: &str, target: &str) -> impl Iterator<Item = Node<'t>> {
    let pattern = if target.trim().is_empty() { ".*".to_owned() } else { target.replace('*', ".*") };
    let pattern = RegexBuilder::new(&format!("^{pattern}$")).case_insensitive(true).build().ok();
    let (functions, classes) = (name::eq(scope, "Function"), name::eq(scope, "Class"));
    owner.descendants().filter(move |&node| {
        let is_of_scope = match node.kind() {
            NodeKind::Function | NodeKind::Method => functions,
            NodeKind::Class | NodeKind::Enum => classes,
            _ => false,
        };
        let name = is_of_scope.then(|| node.child(NodeKind::Name)).flatten();
        name.zip(pattern.as_ref()).is_some_and(|(name, pattern)| pattern.is_match(name.text()))
    })
}
