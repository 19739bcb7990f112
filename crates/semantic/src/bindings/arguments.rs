//! The calls that name one of a function's parameters.

use pwsh_db::{File, FileRange};
use pwsh_syntax::ast::{Command, CommandParameter, Variable, View};
use pwsh_syntax::{TextRange, name};
use rustc_hash::FxHashSet;

use super::Search;
use super::dispatch::Dispatch;
use super::evidence::Evidence;
use crate::graph::{Edge, Entry, FrameId, Passing};
use crate::index::{Feature, files_with};
use crate::name::Name;
use crate::pattern;
use crate::reasons::Doubt;
use crate::scopes::{DynamicKind, Form};
use crate::summary::{FrameKind, Mode, Signature, SiteKey};

/// What has been read already, each with whether that was in doubt.
#[derive(Default)]
pub(super) struct VisitedCalls<'db> {
    sites: FxHashSet<(FrameId, SiteKey, bool)>,
    /// The callees, and the relays to them, whose parameters have been tied.
    tied: FxHashSet<(FrameId, bool)>,
    splats: FxHashSet<(FileRange, *const Signature, bool)>,
    names: FxHashSet<Name>,
    computed: Option<Vec<ComputedCall<'db>>>,
}

#[derive(Clone, Copy)]
struct ComputedCall<'db> {
    entry: &'db Entry,
    patterns: &'db [String],
    arguments: &'db [TextRange],
}

impl<'db> Search<'db> {
    /// `signature` is the frame's own, or that of the function to which it hands its `@args`.
    pub(super) fn arguments_to(
        &self,
        frame: FrameId,
        signature: &Signature,
        doubt: Option<Doubt>,
        visited: &mut VisitedCalls<'db>,
    ) -> Evidence {
        let mut found = Evidence::default();
        for direct in self.graph.incoming(frame).iter().filter(|it| it.arguments != Passing::No) {
            let is_relay = self.graph.home(direct.from).is_none();
            if is_relay && !visited.sites.insert((direct.from, direct.site, doubt.is_some())) {
                continue;
            }
            for edge in self.graph.through_relay(direct).iter().filter(|it| it.arguments != Passing::No) {
                let is_a_guess = edge.arguments == Passing::Perhaps && !self.is_the_only_taker(frame, edge);
                let doubt = doubt.or(is_a_guess.then_some(Doubt::NoWayToDefinition));
                found.add(self.arguments_of_edge(edge, signature, doubt, visited));
            }
        }
        found
    }

    /// Whether a call may mean a few functions, and only this one, a library's, has the parameter.
    fn is_the_only_taker(&self, frame: FrameId, call: &Edge) -> bool {
        let graph = self.graph;
        let callees: Vec<_> =
            graph.outgoing_at(call.from, call.site).filter(|it| it.arguments != Passing::No).map(|it| it.to).collect();
        let lacks_it = |other| {
            graph.is(other, FrameKind::Function)
                && graph.frame(other).is_some_and(|it| it.signature.resolve(self.name).is_none())
        };
        callees.len() > 1
            && graph.is(frame, FrameKind::Function)
            && graph.home(frame).is_some_and(Entry::is_library)
            && callees.iter().all(|&it| it == frame || lacks_it(it))
    }

    fn arguments_of_edge(
        &self,
        edge: &Edge,
        signature: &Signature,
        doubt: Option<Doubt>,
        visited: &mut VisitedCalls<'db>,
    ) -> Evidence {
        let is_wanted = self.graph.home(edge.from).is_some_and(|it| self.wants(it.file));
        let is_new = is_wanted && visited.sites.insert((edge.from, edge.site, doubt.is_some()));
        let Some((file, sites)) = is_new.then(|| self.sites_of_edge(edge)).flatten() else {
            return Evidence::default();
        };
        let arguments = sites.iter().map(|it| self.scopes(file).arguments_of(it));
        let mut found: Evidence = arguments.map(|it| self.arguments_at(file, it, signature, doubt, visited)).collect();
        // One argument serves all that the call may run.
        if !found.claims.is_empty() && edge.arguments == Passing::Yes {
            let others = self.graph.outgoing_at(edge.from, edge.site).filter(|it| it.arguments != Passing::No);
            for other in others.map(|it| it.to).filter(|&it| visited.tied.insert((it, doubt.is_some()))) {
                let callees = if self.graph.home(other).is_some() {
                    vec![other]
                } else {
                    self.graph.callees(other, SiteKey::End)
                };
                let parameters = callees.into_iter().filter_map(|it| self.declaration(it, Name::new(self.name)));
                parameters.for_each(|it| found.tie(it, doubt));
            }
        }
        found
    }

    /// `& $module { param($Name) } -Name 1`
    pub(super) fn arguments_after_block(
        &self,
        block: FileRange,
        signature: &Signature,
        doubt: Option<Doubt>,
        visited: &mut VisitedCalls<'db>,
    ) -> Evidence {
        let tree = self.tree(block.file);
        let node = tree.token_at(block.range.start()).map(|it| it.parent());
        let node = node.filter(|it| it.parent().and_then(Command::cast).is_some_and(|it| it.name().is_none()));
        let argument = |it| {
            let splat = || Variable::cast(it).filter(|it| it.is_splat()).map(|it| it.range());
            CommandParameter::cast(it).map(CommandParameter::name_range).or_else(splat)
        };
        let arguments: Vec<_> = node.into_iter().flat_map(|it| it.later_siblings()).filter_map(argument).collect();
        self.arguments_at(block.file, &arguments, signature, doubt, visited)
    }

    fn arguments_at(
        &self,
        file: File,
        arguments: &[TextRange],
        signature: &Signature,
        doubt: Option<Doubt>,
        visited: &mut VisitedCalls<'db>,
    ) -> Evidence {
        let mut found = Evidence::default();
        let key = |splat| (splat, std::ptr::from_ref(signature), doubt.is_some());
        for place in arguments.iter().map(|&range| FileRange { file, range }) {
            let written = place.text(self.db);
            if self.names_parameter(signature, written) {
                found.claim(file, place.range, Form::Argument, doubt);
            } else if written.starts_with('@') && visited.splats.insert(key(place)) {
                let table = self.splatted_table(place, signature, doubt);
                // One trace serves all the calls that splat the same table.
                visited.splats.extend(table.splats.into_iter().map(key));
                found.add(table.evidence);
                for wrapper in table.wrappers {
                    found.add(pwsh_syntax::with_stack(|| self.arguments_to(wrapper, signature, doubt, visited)));
                }
            }
        }
        found
    }

    /// The calls that may be this command's, though the graph has no edge for them.
    pub(super) fn arguments_of_unknown_calls(
        &self,
        frame: FrameId,
        signature: &Signature,
        visited: &mut VisitedCalls<'db>,
    ) -> Evidence {
        let (names, mut found) = (self.names_of(frame), Evidence::default());
        let Some(home) = self.graph.home(frame) else { return found };
        let fits = |it: &str| {
            it.starts_with('@') || signature.resolve(it).is_some() || pwsh_catalog::common_parameter(it).is_some()
        };
        let mut add = |file, arguments: &[TextRange], doubt, visited: &mut _| {
            if arguments.iter().all(|it| fits(&self.text(file)[*it])) {
                found.add(self.arguments_at(file, arguments, signature, Some(doubt), visited));
            }
        };
        for spelling in names.iter().filter(|_| frame != home.top) {
            if visited.names.insert(Name::new(spelling)) {
                for (entry, site) in self.undefined_calls(spelling, home) {
                    add(entry.file, self.scopes(entry.file).arguments_of(site), Doubt::NothingDefines, visited);
                }
            }
        }
        let is_uncalled = self.graph.frame(frame).is_some_and(|it| it.is_closure)
            || self.graph.incoming(frame).iter().any(|it| it.mode == Mode::Hidden && it.arguments == Passing::No);
        let is_a_value =
            self.graph.incoming(frame).iter().any(|it| it.mode == Mode::Possible && self.graph.home(it.from).is_none());
        let calls = visited.computed.get_or_insert_with(|| self.computed_calls()).clone();
        let dispatch = if calls.is_empty() { Dispatch::default() } else { self.dispatch(&names) };
        for call in calls {
            let text = self.text(call.entry.file);
            let is_taken =
                || names.iter().any(|it| self.graph.named_in(Name::new(it)).binary_search(&call.entry.id).is_ok());
            let is_spelled_out = |it: &TextRange| text[*it].len() > 2 && !text[*it].starts_with('@');
            let is_near = || self.graph.are_related(call.entry.id, home.id);
            let may_reach = |pattern: &String| match pattern::is_opaque(pattern) {
                true => {
                    is_taken()
                        || dispatch.dispatchers.contains(&call.entry.id)
                        || (is_a_value || is_uncalled && call.arguments.iter().all(is_spelled_out)) && is_near()
                }
                false => names.iter().any(|it| pattern::matches(pattern, it)),
            };
            if call.patterns.iter().any(may_reach) {
                add(call.entry.file, call.arguments, Doubt::ComputedCall, visited);
            }
        }
        found.add(dispatch.keys);
        found
    }

    /// Those that have a splat, or an argument that may be the parameter.
    fn computed_calls(&self) -> Vec<ComputedCall<'db>> {
        let mut calls = Vec::new();
        for entry in files_with(self.db, Feature::Dynamic).filter_map(|it| self.graph.entry_for(it)) {
            let (scopes, text) = (self.scopes(entry.file), self.text(entry.file));
            let may_be_it = |it: &TextRange| text[*it].starts_with('@') || name::starts_with(self.name, &text[*it]);
            for call in scopes.dynamic.iter().filter(|it| it.kind == DynamicKind::CommandName) {
                let arguments = scopes.arguments_in(call.arguments);
                calls.extend(arguments.iter().any(may_be_it).then_some(ComputedCall {
                    entry,
                    patterns: &call.patterns,
                    arguments,
                }));
            }
        }
        calls
    }
}
