//! Variables that nothing can read, and reads that nothing can have assigned.

use pwsh_db::{Db, File};
use pwsh_syntax::TextRange;

use crate::bindings::variables::{UseId, bindings, exporting_wildcard};
use crate::bindings::words::find_words;
use crate::graph::graph;
use crate::name::Name;
use crate::pattern;
use crate::scopes::{Access, DynamicKind, Form, Reach, ScopeTree, Use, scope_tree};
use crate::summary::{FrameKind, Mode};

/// Past so many, the bindings are the quicker way.
const MAX_CALLEES: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unused {
    /// The name in its first assignment.
    pub range: TextRange,
    pub is_parameter: bool,
}

/// The variables of this file's scopes that no read in the workspace can reach, in the order of the text.
pub fn unused_variables(db: &dyn Db, file: File) -> Vec<Unused> {
    let (scopes, text) = (scope_tree(db, file), file.text(db));
    let (mut unused, mut start) = (Vec::new(), 0);
    for uses in scopes.uses.chunk_by(|a, b| (a.name, a.frame) == (b.name, b.frame)) {
        let first = uses
            .iter()
            .position(|it| it.access.writes() && matches!(it.reach, Reach::Plain | Reach::Local | Reach::Private));
        start += uses.len();
        let Some(first) =
            first.filter(|_| !uses.iter().any(|it| it.access == Access::Read && it.reach == Reach::Plain))
        else {
            continue;
        };
        let (write, id) = (&uses[first], UseId { file, index: (start - uses.len() + first) as u32 });
        let is_parameter = write.access == Access::Parameter;
        let is_used = !matches!(write.form, Form::Variable | Form::Braced)
            || pwsh_catalog::variable(&text[write.range]).is_some()
            || is_parameter && reads_bound_parameters(scopes, write)
            || may_be_named_at_run_time(scopes, text, write)
            || exporting_wildcard(db, graph(db), id, &text[write.range]).is_some()
            || is_read_by_a_callee(db, file, write)
            || bindings(db, id).may_be_read(id);
        unused.extend((!is_used).then_some(Unused { range: write.range, is_parameter }));
    }
    unused.sort_by_key(|it| it.range.start());
    unused
}

/// The commonest way to be read from afar. Finding it here spares each keystroke a look at the helper's other callers.
fn is_read_by_a_callee(db: &dyn Db, file: File, write: &Use) -> bool {
    let (graph, scopes) = (graph(db), scope_tree(db, file));
    let Some(id) = graph.id(file).filter(|_| write.reach == Reach::Plain && write.slot == 0) else { return false };
    let mut calls = graph.outgoing(graph.frame_id(id, write.frame)).take(MAX_CALLEES);
    calls.any(|call| {
        let is_function = graph.frame(call.to).is_some_and(|it| it.kind == FrameKind::Function);
        let Some((callee, frame)) = graph.locate(call.to).filter(|_| is_function && call.mode == Mode::Child) else {
            return false;
        };
        let callee = scope_tree(db, graph.entry(callee).file);
        let is_open_read = |it: &Use| it.is_exposed && it.access == Access::Read && it.reach == Reach::Plain;
        callee.uses[callee.uses_in(write.name, frame)].iter().any(is_open_read)
            && scopes.sites_in(call.site, write.frame).last().is_some_and(|it| write.at.step < it.at.step)
    })
}

fn reads_bound_parameters(scopes: &ScopeTree, parameter: &Use) -> bool {
    let within = scopes.frames[parameter.frame as usize];
    scopes.uses[scopes.uses_of(Name::ascii("PSBoundParameters"))]
        .iter()
        .take(1000)
        .any(|it| within.contains_range(it.range))
}

/// By code in a string or a computed name, in the variable's frame or inside it.
fn may_be_named_at_run_time(scopes: &ScopeTree, text: &str, variable: &Use) -> bool {
    let (within, name) = (scopes.frames[variable.frame as usize], &text[variable.range]);
    scopes.dynamic.iter().take(1000).filter(|it| within.contains_range(it.range)).any(|site| match site.kind {
        DynamicKind::Code => site.fragments.iter().any(|&it| find_words(text, it, name).next().is_some()),
        DynamicKind::ReadName => {
            site.reach != Reach::Environment && site.patterns.iter().any(|it| pattern::matches(it, name))
        }
        DynamicKind::WrittenName if !variable.access.writes() => {
            site.patterns.iter().any(|it| pattern::matches(it, name))
        }
        DynamicKind::CommandName | DynamicKind::WrittenName => false,
    })
}

/// The reads that no assignment in the workspace can reach, in the order of the text.
pub fn unassigned_reads(db: &dyn Db, file: File) -> Vec<TextRange> {
    let (scopes, text) = (scope_tree(db, file), file.text(db));
    let is_candidate = |it: &Use| {
        let is_spelled = matches!(it.form, Form::Variable | Form::Braced | Form::Splat);
        it.is_exposed
            && it.access == Access::Read
            && is_spelled
            && !matches!(it.reach, Reach::Environment | Reach::Global)
    };
    let reads = scopes
        .uses
        .iter()
        .zip(0..)
        .filter(|it| is_candidate(it.0) && pwsh_catalog::variable(&text[it.0.range]).is_none());
    let is_unassigned = |&(read, index): &(&Use, u32)| {
        let id = UseId { file, index };
        !may_be_named_at_run_time(scopes, text, read) && !bindings(db, id).may_be_assigned(id)
    };
    let mut ranges: Vec<_> = reads.filter(is_unassigned).map(|it| it.0.range).collect();
    ranges.sort_by_key(|it| it.start());
    ranges
}
