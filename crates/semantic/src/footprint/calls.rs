//! What a call is certain to run.

use pwsh_commands::{Signature, is_path, unqualified};
use pwsh_db::{Db, File};
use pwsh_syntax::ast::Command;
use pwsh_syntax::name;

use super::Source;
use crate::Semantics;
use crate::graph::{FrameId, Way};
use crate::name::Name;
use crate::summary::{CallScope, DefinitionKind};

#[derive(Clone, Copy)]
pub enum Runs<'db> {
    BuiltIn(&'static pwsh_catalog::Command),
    /// Functions or scripts that all take the same, or a command of an installed module.
    Declared {
        signature: &'db Signature,
        /// One may go through `$PSBoundParameters`, whose order is that of the arguments.
        minds_order: bool,
    },
    /// A program, a command that nothing is seen to define, or one of several.
    Unknown,
}

impl<'db> Runs<'db> {
    pub fn of(db: &'db dyn Db, file: File, command: Command<'_>) -> Self {
        let installed = || {
            let definition = Semantics::new(db).installed_command(file, &command.name()?)?.definition()?;
            Some(Self::Declared { signature: &definition.signature, minds_order: false })
        };
        installed().or_else(|| Source::new(db, file)?.runs(command)).unwrap_or(Self::Unknown)
    }

    pub fn signature(self) -> Option<&'db Signature> {
        match self {
            Self::BuiltIn(command) => Some(Signature::built_in(command)),
            Self::Declared { signature, .. } => Some(signature),
            Self::Unknown => None,
        }
    }
}

impl<'db> Source<'db> {
    fn runs(self, command: Command<'_>) -> Option<Runs<'db>> {
        let (graph, callee) = (self.graph, command.callee()?);
        let written = command.name().unwrap_or(callee.text().into());
        let word = unqualified(&written);
        if is_path(word) {
            let loads = self.scopes.loads.iter().zip(self.entry.loads());
            let (_, (load, targets)) = loads.into_iter().find(|&(path, _)| callee.range().contains_range(*path))?;
            return self.declared(targets.iter().map(|&it| graph.entry(it).top).filter(|_| !load.is_partial).collect());
        }
        let (key, built_in) = (Name::new(word), pwsh_catalog::resolve_command(word));
        let site = self.scopes.sites_of(key).iter().find(|it| callee.range().contains_range(it.range));
        let frame = self.entry.frame_id(self.scopes.frame_at(callee.start()));
        let mut resolver = graph.resolver();
        let resolution = resolver.resolve_in(frame, key, site.map_or(CallScope::Any, |it| it.scope));
        let is_stand_in = |it: &crate::graph::Def| it.file != self.entry.id && graph.entry(it.file).summary.is_test;
        if resolution.defs.iter().all(is_stand_in) || built_in.is_some() && !resolution.is_certain() {
            return built_in.map(Runs::BuiltIn);
        }
        let is_plain = |&it: &crate::graph::Def| {
            let definition = graph.definition(it);
            !matches!(definition.kind, DefinitionKind::Function(None) | DefinitionKind::Copy { .. })
                && !(built_in.is_some() && (definition.is_conditional || resolution.way != Way::Scope))
        };
        let targets = resolver.targets(&resolution);
        let is_sure = resolution.defs.iter().all(is_plain) && targets.iter().all(|it| it.way.is_certain());
        self.declared(targets.iter().filter(|_| is_sure).map(|it| it.frame).collect())
    }

    fn declared(self, frames: Vec<FrameId>) -> Option<Runs<'db>> {
        let of = |&frame: &FrameId| self.graph.frame(frame).map(|it| &*it.signature);
        let signature = of(frames.first()?).filter(|first| frames.iter().all(|it| of(it) == Some(first)))?;
        let mut homes = frames.iter().filter_map(|&it| self.graph.locate(it));
        let minds_order = homes.any(|(entry, frame)| {
            let Source { scopes, text, .. } = Source::of(self.db, self.graph, entry);
            let uses =
                ["PSBoundParameters", "MyInvocation"].map(|it| &scopes.uses[scopes.uses_in(Name::ascii(it), frame)]);
            let follows = |found: &crate::scopes::Use, word| name::starts_with(&text[found.range.end().into()..], word);
            let is_listed = |it: &crate::scopes::Use| {
                it.is_whole && it.form != crate::Form::Splat
                    || [".Keys", ".Values", ".GetEnumerator"].iter().any(|word| follows(it, word))
            };
            uses[0].iter().any(is_listed) || uses[1].iter().any(|it| follows(it, ".BoundParameters"))
        });
        Some(Runs::Declared { signature, minds_order })
    }
}
