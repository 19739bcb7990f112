//! Functions that get their body at run time, as in `${function:Name} = $using:text`.

use pwsh_syntax::ast::{Command, StringLiteral, Variable, View};
use pwsh_syntax::{Node, NodeKind, TextRange};
use rustc_hash::FxHashMap;

use super::builder::Builder;
use super::named::form_of;
use super::{Form, Site};
use crate::limits::{BODIES_OF_A_COPY, STEPS_OF_A_COPY};
use crate::summary::{CallKind, Definition, DefinitionKind, LocalFrame};

/// A definition that has no body in its own text.
pub(super) struct Bodiless<'t> {
    index: usize,
    /// The assignment, command or call that makes it.
    definer: Node<'t>,
    frame: LocalFrame,
}

impl<'t> Builder<'t> {
    /// Defines a function without the keyword `function`.
    pub(super) fn define_by(
        &mut self,
        definer: Node<'t>,
        name: &str,
        range: TextRange,
        form: Form,
        scope: Option<&str>,
    ) {
        let body = definer.child(NodeKind::ScriptBlock).and_then(|it| self.frame_of(it));
        if body.is_none() {
            self.bodiless.push(Bodiless { index: self.summary.definitions.len(), definer, frame: self.frame() });
        }
        self.define(name, range, form, scope, DefinitionKind::Function(body));
    }

    /// The name in a `SessionStateFunctionEntry`. Nothing says which runspace gets it, so it counts as the file's.
    pub(super) fn function_entry(&mut self, name: Node<'t>, definer: Node<'t>) {
        if let Some(name) = StringLiteral::cast(name).filter(|it| it.kind() == NodeKind::String) {
            self.define_by(definer, name.content(), name.content_range(), form_of(name), Some("script"));
        }
    }

    /// Runs once all of the file's assignments are known.
    pub(super) fn find_bodies(&mut self) {
        if self.bodiless.is_empty() {
            return;
        }
        let mut taken: Vec<_> = self.out.sites.iter().filter(|it| it.kind == CallKind::Take).copied().collect();
        taken.sort_unstable_by_key(|it| it.range.start());
        let namesakes: FxHashMap<_, _> = taken.iter().rev().filter_map(|it| Some((it.command()?, *it))).collect();
        for Bodiless { index, definer, frame } in std::mem::take(&mut self.bodiless) {
            let mut bodies = self.bodies(definer, frame, &taken).into_iter();
            // A body also travels by ways that are not followed, such as `-ArgumentList`.
            let namesake = || namesakes.get(&self.summary.definitions[index].name).and_then(|it| copy_of(it, true));
            let Some(first) = bodies.next().or_else(namesake) else { continue };
            self.summary.definitions[index].kind = first;
            for kind in bodies {
                self.summary.definitions.push(Definition { kind, ..self.summary.definitions[index].clone() });
                self.out.definitions.push(self.out.definitions[index]);
            }
        }
    }

    /// The blocks, and the other functions, that a definer's value is made of.
    fn bodies(&mut self, definer: Node<'t>, frame: LocalFrame, taken: &[Site]) -> Vec<DefinitionKind> {
        let (mut bodies, mut pending) = (Vec::new(), vec![(definer, true)]);
        for _ in 0..STEPS_OF_A_COPY {
            let Some((node, is_certain)) = pending.pop().filter(|_| bodies.len() < BODIES_OF_A_COPY) else { break };
            let body = match node.kind() {
                NodeKind::Variable | NodeKind::String => site_in(taken, node).and_then(|it| copy_of(it, is_certain)),
                NodeKind::ScriptBlock if node.parent().is_some_and(|it| it.kind() != NodeKind::Command) => {
                    let Some(frame) = self.frame_of(node) else { continue };
                    Some(DefinitionKind::Function(Some(frame)))
                }
                _ => None,
            };
            match (body, Variable::cast(node)) {
                (Some(body), _) if bodies.contains(&body) => {}
                (Some(body), _) => bodies.push(body),
                (None, Some(variable)) => {
                    pending.extend(self.values.assigned_to(variable, frame).map(|it| (it, is_certain)))
                }
                _ => {
                    let is_certain = is_certain && !Command::cast(node).is_some_and(may_make_another_body);
                    pending.extend(node.children().take(STEPS_OF_A_COPY).map(|it| (it, is_certain)));
                }
            }
        }
        bodies
    }
}

fn copy_of(source: &Site, is_certain: bool) -> Option<DefinitionKind> {
    Some(DefinitionKind::Copy { source: source.command()?, seen_from: source.frame, is_certain })
}

/// `sites` is in the order of the text.
fn site_in<'a>(sites: &'a [Site], node: Node<'_>) -> Option<&'a Site> {
    sites
        .get(sites.partition_point(|it| it.range.start() < node.start()))
        .filter(|it| node.range().contains_range(it.range))
}

fn may_make_another_body(command: Command<'_>) -> bool {
    pwsh_commands::command_name(command).is_some_and(|it| pwsh_catalog::resolve_command(&it).is_none())
}
