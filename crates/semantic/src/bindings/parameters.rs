//! What a variable that is a parameter brings with it.

use pwsh_db::FileRange;

use super::arguments::VisitedCalls;
use super::evidence::Evidence;
use super::parameter_names::VisitedNames;
use super::reflection::VisitedReflections;
use super::{Obstacle, Search};
use crate::graph::FrameId;
use crate::name::Name;
use crate::reasons::Doubt;
use crate::scopes::Access;
use crate::summary::FrameKind;
use crate::variables::UseId;

/// What has been gone through, for all the functions that come to share one parameter.
#[derive(Default)]
pub(super) struct Visited<'db> {
    pub(super) is_thorough: bool,
    pub(super) calls: VisitedCalls<'db>,
    pub(super) names: VisitedNames<'db>,
    pub(super) reflections: VisitedReflections<'db>,
}

impl<'db> Search<'db> {
    /// The function, script or block whose callers can name this use.
    pub(super) fn owner_of_parameter(&self, id: UseId) -> Option<FrameId> {
        let found = Some(id.get(self.db)).filter(|it| it.access == Access::Parameter)?;
        let frame = id.frame(self.db, self.graph)?;
        self.graph.frame(frame).filter(|it| it.has_parameter(found.name) && it.kind != FrameKind::Method).map(|_| frame)
    }

    pub(super) fn parameter(&self, id: UseId, doubt: Option<Doubt>, visited: &mut Visited<'db>) -> Evidence {
        let Some((frame, owner)) = self.owner_of_parameter(id).and_then(|it| Some((it, self.graph.frame(it)?))) else {
            return Evidence::default();
        };
        let (declared, signature, names) = (id.get(self.db), &*owner.signature, self.names_of(frame));
        let mut found = self.arguments_to(frame, signature, doubt, &mut visited.calls);
        let is_wanted = self.wants(id.file);
        if is_wanted {
            found.add(self.bound_parameters(frame, doubt));
        }
        match &owner.kind {
            FrameKind::File | FrameKind::Function => {
                if is_wanted {
                    found.add(self.parameter_in_help(id.file, declared.frame, names.first().copied(), doubt));
                    found.add(self.parameter_in_own_code(id, doubt));
                }
                found.add(self.parameter_by_command_name(frame, &names, doubt, &mut visited.names));
                found.add(self.reflected_parameter(frame, &names, doubt, &mut visited.reflections));
            }
            FrameKind::Value | FrameKind::Runspace if is_wanted => {
                found.add(self.added_parameters(id.file, self.tree(id.file).node_at(declared.range.start())))
            }
            FrameKind::InModule(_) => {
                let block = FileRange { file: id.file, range: self.scopes(id.file).frames[declared.frame as usize] };
                found.add(self.arguments_after_block(block, signature, doubt, &mut visited.calls));
            }
            FrameKind::Mock(command) => {
                let mocked = self.resolve(frame, Name::new(command));
                let targets = self.targets(&mocked).into_iter();
                targets.filter_map(|it| self.declaration(it.frame, declared.name)).for_each(|it| found.tie(it, doubt));
                found.obstacle =
                    found.obstacle.or((mocked.defs.is_empty() && doubt.is_none()).then_some(Obstacle::Undefined));
            }
            _ => {}
        }
        if declared.frame == 0 && self.graph.is_in_a_test(frame) {
            found.add(self.data_for_test_file(id.file, doubt));
        }
        if visited.is_thorough && doubt.is_none() {
            found.add(self.arguments_of_unknown_calls(frame, signature, &mut visited.calls));
        }
        found
    }
}
