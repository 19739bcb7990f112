//! Questions that several rules ask.

pub(crate) mod arguments;
pub(crate) mod callees;
pub(crate) mod dsc;
pub(crate) mod functions;
pub(crate) mod manifest;
pub(crate) mod parameter_sets;
pub(crate) mod platforms;
pub(crate) mod types;
pub(crate) mod typos;
pub(crate) mod unassigned;

use std::borrow::Cow;
use std::ops::Range;

use pwsh_format::{Edits, FormatSettings, built_in_editors};
use pwsh_syntax::ast::{StringLiteral, View};
use pwsh_syntax::{Node, NodeKind};

use crate::context::Context;

pub(crate) fn is_one_of(name: &str, names: &[impl AsRef<str>]) -> bool {
    names.iter().any(|it| it.as_ref().eq_ignore_ascii_case(name))
}

/// Whether a name holds one of these lower-case words.
pub(crate) fn mentions(name: &str, words: &[&str]) -> bool {
    words.iter().any(|word| name.as_bytes().windows(word.len()).any(|it| it.eq_ignore_ascii_case(word.as_bytes())))
}

/// The value of a string or bare word that expands nothing.
pub(crate) fn constant(node: Node<'_>) -> Option<Cow<'_, str>> {
    StringLiteral::cast(node)?.value()
}

/// A node and all below it, but for what lies in script blocks and functions.
pub(crate) fn same_scope(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let (Range { start: mut next, end }, tree) = (node.subtree(), node.tree());
    std::iter::from_fn(move || {
        let current = (next < end).then(|| tree.node(next))?;
        let is_nested = current != node && matches!(current.kind(), NodeKind::ScriptBlock | NodeKind::Body);
        next = if is_nested { current.subtree().end } else { next + 1 };
        Some(current)
    })
}

/// Each line, without its end.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = Range<usize>> {
    let mut start = 0;
    let ends = memchr::memchr2_iter(b'\n', b'\r', text.as_bytes()).chain([text.len()]);
    ends.map(move |end| std::mem::replace(&mut start, end + 1)..end).filter(|it| !it.is_empty())
}

/// Whether PowerShell itself gives a variable of this name its value, or reads it.
pub(crate) fn is_built_in_variable(name: &str) -> bool {
    pwsh_catalog::variable(name).is_some() || is_one_of(name, &["OFS", "LastExitCode", "PSModuleAutoLoadingPreference"])
}

/// The edits that the formatter would make under these settings, even where the script tells it not to.
pub(crate) fn proposals(cx: &Context<'_>, settings: &FormatSettings) -> Edits {
    let mut edits = Edits::default();
    built_in_editors(settings).iter().for_each(|it| it.run(cx.script, &mut edits));
    edits
}
