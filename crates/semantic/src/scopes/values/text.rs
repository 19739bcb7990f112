//! The text that an expression may have, with `*` for each unknown part.

use super::paths::{join_path, leaf_of, parent_of, stem_of};
use super::shapes::{is_named, list_items};
use super::{CUT, Text, Values};
use crate::limits::{COMBINATIONS_OF_TEXTS, LENGTH_OF_A_TEXT, STEPS_OF_A_VALUE};
use crate::name::Name;
use crate::summary::LocalFrame;
use pwsh_syntax::ast::{Access, Binary, Command, Hashtable, StringLiteral, Variable, View};
use pwsh_syntax::{Node, NodeKind, TextRange};

pub(super) fn unknown() -> Vec<String> {
    vec!["*".to_owned()]
}

pub(super) fn combine(left: &[String], right: &[String], join: impl Fn(&str, &str) -> String) -> Vec<String> {
    if left.len() * right.len() > COMBINATIONS_OF_TEXTS && left.len().min(right.len()) > 1 {
        return unknown();
    }
    let joined = left.iter().flat_map(|a| right.iter().map(|b| join(a, b)).collect::<Vec<_>>());
    joined.map(|it| if it.len() > LENGTH_OF_A_TEXT { "*".to_owned() } else { it }).collect()
}

/// The text that a regular expression matches, if it is that simple. `[\\/]` counts as `/`.
pub(super) fn literal_of_regex(regex: &str) -> Option<String> {
    let plain = regex.replace("[\\\\/]", "/").replace("[/\\\\]", "/").replace("\\\\", "/").replace("\\.", ".");
    let plain = plain.trim_end_matches('$');
    (!plain.is_empty() && !plain.contains(['\\', '[', '(', '*', '+', '?', '|', '^', '{'])).then(|| plain.to_owned())
}

pub(super) fn replace_ignoring_case(text: &str, old: &str, new: &str) -> String {
    let (mut result, mut done) = (String::new(), 0);
    for (at, _) in text.to_ascii_lowercase().replace('\\', "/").match_indices(&old.to_ascii_lowercase()) {
        result += &text[done..at];
        result += new;
        done = at + old.len();
    }
    result + &text[done..]
}

pub(super) fn map(values: Vec<String>, change: fn(&str) -> String) -> Vec<String> {
    values.iter().map(|it| change(it)).collect()
}

impl<'t> Values<'t> {
    pub(in crate::scopes) fn evaluate(&mut self, value: Node<'t>, frame: LocalFrame) -> Text {
        self.fuel = STEPS_OF_A_VALUE;
        let mut patterns = self.text(value, frame);
        patterns.sort_unstable();
        patterns.dedup();
        Text { patterns, fragments: std::mem::take(&mut self.fragments) }
    }

    pub(in crate::scopes) fn single_pattern(&mut self, value: Node<'t>, frame: LocalFrame) -> Box<str> {
        match &self.evaluate(value, frame).patterns[..] {
            [only] => only.as_str().into(),
            _ => "*".into(),
        }
    }

    pub(super) fn text(&mut self, value: Node<'t>, frame: LocalFrame) -> Vec<String> {
        let Some(fuel) = self.fuel.checked_sub(1) else { return unknown() };
        self.fuel = fuel;
        let mut patterns = Vec::new();
        for source in self.sources(value, frame, false) {
            let known = source.and_then(|(node, frame)| pwsh_syntax::with_stack(|| self.text_of_source(node, frame)));
            patterns.extend(known.unwrap_or_else(unknown));
        }
        patterns
    }

    pub(super) fn text_of_source(&mut self, node: Node<'t>, frame: LocalFrame) -> Option<Vec<String>> {
        match node.kind() {
            NodeKind::ScriptBlock => Some(Vec::new()),
            NodeKind::String | NodeKind::ExpandableString => Some(self.string(StringLiteral::cast(node)?, frame)),
            NodeKind::Variable => {
                let name = Variable::cast(node)?.name();
                self.automatic(&name).or_else(|| self.supposed.get(&Name::new(&name)).cloned()).map(|it| vec![it])
            }
            NodeKind::Binary => self.operation(Binary::cast(node)?, frame),
            NodeKind::Member | NodeKind::Invoke => self.member(Access::cast(node)?, frame),
            NodeKind::Command => self.command(Command::cast(node)?, frame),
            _ => None,
        }
    }

    pub(super) fn string(&mut self, literal: StringLiteral<'t>, frame: LocalFrame) -> Vec<String> {
        let (content, text) = (literal.content_range(), literal.tree().text());
        let (mut patterns, mut from) = (vec![String::new()], content.start());
        for child in literal.children().map(Some).chain([None]) {
            let piece = TextRange::new(from, child.map_or(content.end(), Node::start).max(from));
            self.fragments.push(piece);
            let decoded = match self.cut_at.filter(|&it| piece.contains_inclusive(it)) {
                Some(end) => format!("{}{CUT}", literal.decode(&text[TextRange::new(piece.start(), end)])).into(),
                None => literal.decode(&text[piece]),
            };
            patterns.iter_mut().for_each(|it| it.push_str(&decoded));
            if let Some(child) = child {
                let values = Some(self.text(child, frame)).filter(|it| !it.is_empty()).unwrap_or_else(unknown);
                patterns = combine(&patterns, &values, |a, b| format!("{a}{b}"));
                from = child.end();
            }
        }
        patterns
    }

    pub(super) fn automatic(&self, text: &str) -> Option<String> {
        match &*text.to_ascii_lowercase() {
            "psscriptroot" | "myinvocation.psscriptroot" | "executioncontext.sessionstate.module.modulebase" => {
                Some(parent_of(&self.path))
            }
            "pscommandpath"
            | "myinvocation.mycommand.path"
            | "myinvocation.mycommand.definition"
            | "myinvocation.mycommand.source"
            | "myinvocation.invocationname" => Some(self.path.clone()),
            "myinvocation.mycommand.name" => Some(leaf_of(&self.path)),
            _ => None,
        }
    }

    pub(super) fn operation(&mut self, operation: Binary<'t>, frame: LocalFrame) -> Option<Vec<String>> {
        let (operator, right) = (operation.operator()?, operation.right()?);
        let mut left = self.text(operation.left()?, frame);
        if operator.is("+") {
            Some(combine(&left, &self.text(right, frame), |a, b| format!("{a}{b}")))
        } else if operator.is("-f") {
            for (index, item) in list_items(right).into_iter().enumerate() {
                left = combine(&left, &self.text(item, frame), |format, value| {
                    format.replace(&format!("{{{index}}}"), value)
                });
            }
            Some(left)
        } else if operator.is("-replace") || operator.is("-ireplace") {
            let parts: Option<Vec<_>> =
                list_items(right).into_iter().map(|it| StringLiteral::cast(it)?.value()).collect();
            let parts = parts?;
            let (old, new) = (literal_of_regex(parts.first()?)?, parts.get(1).map_or("", |it| it));
            Some(left.iter().map(|it| replace_ignoring_case(it, &old, new)).collect())
        } else {
            None
        }
    }

    pub(super) fn member(&mut self, access: Access<'t>, frame: LocalFrame) -> Option<Vec<String>> {
        let whole = access.text().get(1..).filter(|it| it.len() < 64).map(|it| it.rsplit(':').next().unwrap_or(it));
        if let Some(known) = whole.and_then(|it| self.automatic(it)) {
            return Some(vec![known]);
        }
        let (name, target) = (access.name()?.to_ascii_lowercase(), access.target()?);
        if matches!(&*name, "key" | "keys" | "get_keys" | "name")
            && let Some(keys) = self.keys(target, frame, name != "name")
        {
            return Some(keys);
        }
        let mut arguments = access.arguments();
        let subject = if access.is_static() { arguments.next()? } else { target };
        let change: fn(&str) -> String = match &*name {
            "fullname" | "path" | "providerpath" | "pspath" | "tostring" | "trim" | "trimend" | "getfullpath" => {
                str::to_owned
            }
            "directoryname" | "directory" | "parent" | "getdirectoryname" => parent_of,
            "name" | "getfilename" => leaf_of,
            "basename" | "getfilenamewithoutextension" => stem_of,
            "getfiles" | "enumeratefiles" => |it| join_path(it, "**/*.ps1"),
            "getcommand" | "getcmdlet" => return Some(self.text(arguments.next()?, frame)),
            "create" | "newscriptblock" => {
                return self.file_read_by(access.arguments().next()?.without_parens(), frame);
            }
            "combine" | "join" if target.text().to_ascii_lowercase().ends_with("path]") => {
                let first = self.text(subject, frame);
                return Some(arguments.fold(first, |path, part| combine(&path, &self.text(part, frame), join_path)));
            }
            "replace" if !access.is_static() => {
                let (old, new) = (
                    StringLiteral::cast(arguments.next()?)?.value()?,
                    StringLiteral::cast(arguments.next()?)?.value()?,
                );
                let slashed = |it: &str| it.replace('\\', "/");
                return Some(
                    self.text(subject, frame).iter().map(|it| slashed(it).replace(&slashed(&old), &new)).collect(),
                );
            }
            _ => return None,
        };
        Some(map(self.text(subject, frame), change))
    }

    /// The keys of tables that this file writes. Names that PowerShell itself lists, such as a command's parameters,
    /// follow a rename, so they have no text that matters.
    pub(super) fn keys(&mut self, table: Node<'t>, frame: LocalFrame, is_table: bool) -> Option<Vec<String>> {
        let (mut keys, mut pending) = (Vec::new(), vec![(table, frame)]);
        while let Some((table, frame)) = pending.pop() {
            self.fuel = self.fuel.checked_sub(1)?;
            for source in self.sources(table, frame, true) {
                let (node, frame) = source?;
                let member = Access::cast(node).and_then(Access::name).unwrap_or_default().to_ascii_lowercase();
                match &*member {
                    "getenumerator" | "where" | "values" | "get_values" => pending.push((node.first_child()?, frame)),
                    "parameters" | "boundparameters" => {}
                    _ if Variable::cast(node).is_some_and(|it| it.is("PSBoundParameters")) => {}
                    _ if Command::cast(node).is_some_and(|it| is_named(it, "Get-Variable")) => {}
                    _ => {
                        // An empty table is there to be filled.
                        let table = Hashtable::cast(node).filter(|it| is_table && it.first_child().is_some())?;
                        table.entries().for_each(|(key, _)| keys.extend(self.text(key, frame)));
                    }
                }
            }
        }
        Some(keys)
    }
}
