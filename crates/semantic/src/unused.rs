//! Variables that nothing can read, functions that nothing names, and reads that nothing can have assigned.

use pwsh_commands::Trait;
use pwsh_db::{Db, File};
use pwsh_syntax::TextRange;

use crate::graph::{Entry, graph};
use crate::limits::CALLEES_OF_A_SHORTCUT;
use crate::name::Name;
use crate::pattern;
use crate::scopes::{Access, DynamicKind, Form, Reach, ScopeTree, Use, scope_tree};
use crate::spellings::{self, find_words};
use crate::summary::{DefinitionKind, FrameKind, Mode, SiteKey};
use crate::variables::{UseId, bindings, exporting_wildcard};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unused {
    /// The name in its first assignment.
    pub range: TextRange,
    pub is_parameter: bool,
}

pub(crate) fn unused_variables(db: &dyn Db, file: File) -> Vec<Unused> {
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
    let Some(entry) = graph.entry_for(file).filter(|_| write.reach == Reach::Plain && write.slot == 0) else {
        return false;
    };
    let mut calls = graph.outgoing(entry.frame_id(write.frame)).take(CALLEES_OF_A_SHORTCUT);
    calls.any(|call| {
        let is_function = graph.is(call.to, FrameKind::Function);
        let Some((callee, frame)) = graph.locate(call.to).filter(|_| is_function && call.mode == Mode::Child) else {
            return false;
        };
        let callee = scope_tree(db, callee.file);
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

pub(crate) fn unassigned_reads(db: &dyn Db, file: File) -> Vec<TextRange> {
    let (scopes, text) = (scope_tree(db, file), file.text(db));
    let is_candidate = |it: &Use| {
        let is_spelled = matches!(it.form, Form::Variable | Form::Braced | Form::Splat);
        it.is_exposed
            && it.access == Access::Read
            && is_spelled
            && !matches!(it.reach, Reach::Environment | Reach::Global)
    };
    let is_given = |read: &Use| {
        let mut around =
            std::iter::successors(Some(read.frame), |&it| (it != 0).then(|| scopes.summary.frames[it as usize].parent));
        pwsh_catalog::variable(&text[read.range]).is_some()
            || pwsh_commands::has_trait(&format!("${}", &text[read.range]), Trait::Given)
            || around.any(|it| scopes.summary.frames[it as usize].has_unknown_variables)
    };
    let reads = scopes.uses.iter().zip(0..).filter(|(read, _)| is_candidate(read) && !is_given(read));
    let is_unassigned = |&(read, index): &(&Use, u32)| {
        let id = UseId { file, index };
        !may_be_named_at_run_time(scopes, text, read) && !bindings(db, id).may_be_assigned(id)
    };
    let mut ranges: Vec<_> = reads.filter(is_unassigned).map(|(read, _)| read.range).collect();
    ranges.sort_by_key(|it| it.start());
    ranges
}

pub(crate) fn unused_functions(db: &dyn Db, file: File) -> Vec<TextRange> {
    let (graph, scopes) = (graph(db), scope_tree(db, file));
    // A build decides what its module exports, and a folder only suggests which module a file is of.
    let is_in_a_module = |entry: &Entry| {
        entry
            .module
            .is_some_and(|it| !graph.is_built(it) && (entry.is_dot_sourced || graph.modules[it].main == entry.id))
    };
    let Some(entry) = graph.entry_for(file).filter(|it| is_in_a_module(it) && !it.summary.is_test) else {
        return Vec::new();
    };
    let unused = entry.definitions().filter_map(|(def, definition)| {
        let DefinitionKind::Function(Some(local)) = definition.kind else { return None };
        let (frame, name, range) =
            (entry.frame_id(local), &*definition.spelling, scopes.definitions[def.index as usize].range);
        let is_its_own = |it: TextRange| it == range || scopes.frames[local as usize].contains_range(it);
        let is_unused = definition.host == 0
            && graph
                .incoming(frame)
                .iter()
                .all(|it| it.mode == Mode::Child && it.site == SiteKey::End || it.from == frame)
            && graph.definitions.of_frame(frame).len() == 1
            && graph.is_exported(def) == Some(false)
            && !file.text(db)[..range.start().into()].ends_with(':')
            && ![Trait::CalledByName, Trait::CalledByDsc].iter().any(|&it| pwsh_commands::has_trait(name, it))
            && spellings::ranges(db, file, name).all(is_its_own)
            && !pwsh_db::files(db).iter().any(|&it| it != file && spellings::spells(db, it, name));
        is_unused.then_some(range)
    });
    unused.collect()
}
