//! Parameters that code asks a command for, as in `(Get-Command Name).Parameters['Path']`.

use pwsh_db::File;
use pwsh_syntax::ast::{StringLiteral, View};
use pwsh_syntax::{Node, name};

use super::Search;
use super::evidence::Evidence;
use crate::graph::{Entry, FrameId};
use crate::index::{Feature, files_with};
use crate::name::Name;
use crate::pattern;
use crate::reasons::Doubt;
use crate::scopes::usage::carrier;
use crate::scopes::values::list_items;
use crate::scopes::{Form, Reflection};
use crate::spellings::Syntax;
use crate::summary::{FrameKind, Signature};

/// The workspace's looks at parameters that no function has surely taken yet.
pub(super) type VisitedReflections<'db> = Option<Vec<(&'db Entry, &'db Reflection)>>;

impl<'db> Search<'db> {
    pub(super) fn reflected_parameter(
        &self,
        frame: FrameId,
        names: &[&str],
        doubt: Option<Doubt>,
        visited: &mut VisitedReflections<'db>,
    ) -> Evidence {
        let mut found = Evidence::default();
        let Some(signature) = self.graph.frame(frame).map(|it| &it.signature) else { return found };
        visited.get_or_insert_with(|| self.reflections()).retain(|&(entry, reflection)| {
            let Some(own) = self.reflects(entry, reflection, frame, names) else { return true };
            let doubt = doubt.or(own);
            let keys = reflection.keys.iter().filter(|&&it| name::eq(&self.text(entry.file)[it], self.name));
            // Such a parameter keeps its old name as an alias.
            let takes_property =
                signature.resolve(self.name).is_some_and(|it| it.memberships.iter().any(|it| it.takes_property));
            if takes_property && keys.clone().next().is_some() {
                let frame = self.scopes(entry.file).frames[reflection.frame as usize];
                for aliases in self.spellings_within(entry.file, frame, "Aliases").of(Syntax::Member) {
                    found.claim(entry.file, aliases.place.range, Form::Place, Some(Doubt::ReadsAliases));
                }
            }
            for key in keys.map(|&it| self.spellings_within(entry.file, it, self.name)) {
                key.iter().for_each(|it| found.claim(entry.file, it.place.range, it.form(), doubt));
            }
            // Of a command that may be any, only the keys count.
            if reflection.lists_all && own != Some(Doubt::AnyCommand) {
                found.add(self.listed_parameters(entry.file, reflection, signature, doubt));
            }
            doubt.is_some()
        });
        found
    }

    fn reflections(&self) -> Vec<(&'db Entry, &'db Reflection)> {
        let files = files_with(self.db, Feature::Reflection).filter(|&it| self.wants(it));
        let entries = files.filter_map(|it| self.graph.entry_for(it));
        entries.flat_map(|entry| self.scopes(entry.file).reflections.iter().map(move |it| (entry, it))).collect()
    }

    /// `None` if the look is at another command, and else the doubt that it is at this one.
    fn reflects(
        &self,
        entry: &Entry,
        reflection: &Reflection,
        frame: FrameId,
        names: &[&str],
    ) -> Option<Option<Doubt>> {
        let (graph, from) = (self.graph, entry.frame_id(reflection.frame));
        if reflection.commands.is_empty() {
            let own =
                graph.around(from).find(|&it| matches!(graph.kind(it), Some(FrameKind::Function | FrameKind::File)));
            return (own == Some(frame)).then_some(None);
        }
        let mut known = reflection.commands.iter().filter(|it| !pattern::is_opaque(it));
        let count = known.clone().count();
        let is_a_script = |it: &str| pwsh_commands::is_path(it) || it.to_ascii_lowercase().ends_with(".ps1");
        let fits = |it: &String, name: &str| match is_a_script(it) {
            true => pattern::matches_path(it.rsplit(['/', '\\']).next().unwrap_or(it), &format!("{name}.ps1")),
            false => pattern::matches(pwsh_commands::unqualified(it), name),
        };
        let fitting = known.find_map(|it| Some((it, *names.iter().find(|name| fits(it, name))?)));
        let (pattern, name) =
            fitting.or_else(|| Some((reflection.commands.first()?, *names.first()?)).filter(|_| count == 0))?;
        if is_a_script(pattern) {
            return graph.parent(frame).is_none().then_some((count > 1).then_some(Doubt::Wildcard));
        }
        let resolution = self.resolve(from, Name::new(name));
        self.targets(&resolution).iter().find(|it| it.frame == frame)?;
        match count {
            0 => (resolution.is_certain() && graph.parent(frame).is_some()).then_some(Some(Doubt::AnyCommand)),
            1 if !pattern::is_pattern(pattern) => Some((!resolution.is_certain()).then_some(Doubt::NoWayToDefinition)),
            _ => Some(Some(Doubt::Wildcard)),
        }
    }

    /// The strings beside a look at all parameters. One in a list that is mostly of the command's parameters is one too.
    fn listed_parameters(
        &self,
        file: File,
        reflection: &Reflection,
        signature: &Signature,
        doubt: Option<Doubt>,
    ) -> Evidence {
        let (scopes, mut found) = (self.scopes(file), Evidence::default());
        let own = &scopes.summary.frames[reflection.frame as usize];
        // A test compares what its `BeforeAll` has listed.
        let is_in_a_suite = scopes.summary.is_test && own.kind == FrameKind::Block;
        let frame = if is_in_a_suite { own.parent } else { reflection.frame };
        let is_parameter = |it: &Node<'_>| {
            StringLiteral::cast(*it).is_some_and(|it| {
                signature.parameter(it.content()).is_some_and(|found| name::eq(&found.name, it.content()))
            })
        };
        for value in self.spellings_within(file, scopes.frames[frame as usize], self.name).of(Syntax::Value) {
            let items = list_items(carrier(value.node));
            let is_in_a_list = items.len() > 1 && 2 * items.iter().filter(|it| is_parameter(it)).count() > items.len();
            let fate = self.fate(file, value.node);
            let is_near = scopes.frames[reflection.frame as usize].contains_range(value.place.range);
            if fate.is_compared || fate.is_key || is_near && fate.may_be_run() || is_in_a_list {
                let own = (!(is_in_a_list || is_near && fate.is_compared)).then_some(Doubt::NameAsText);
                found.claim(file, value.place.range, value.form(), doubt.or(own));
            }
        }
        found
    }
}
