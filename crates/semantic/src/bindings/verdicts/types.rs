//! The places of a type's or a member's name that no source has claimed.

use pwsh_syntax::NodeKind;
use pwsh_syntax::ast::{Hashtable, StringLiteral, View};

use super::{Case, Judge, doubt_if};
use crate::graph::Entry;
use crate::name::Name;
use crate::reasons::{Doubt, Reason, Verdict};
use crate::spellings::{Spelling, Syntax, Word};
use crate::summary::DefinitionKind;

pub(super) struct Types<'a, 'db>(pub(super) Case<'a, 'db>);

/// Whether it is all the text of an XML element.
fn fills_an_element(case: &Case<'_, '_>, spelling: Spelling<'_>) -> bool {
    let word = Word::at(case.search.text(spelling.place.file), spelling.place.range);
    word.before.trim_end().ends_with('>') && word.after.trim_start().starts_with('<')
}

fn can_get_one(case: &Case<'_, '_>, entry: &Entry) -> bool {
    let graph = case.search.graph;
    case.identity.defs.iter().any(|&def| {
        case.is_near(entry, graph.entry(def.file).file)
            || case.search.spells(entry.file, &graph.definition(def).spelling)
    })
}

impl Judge for Types<'_, '_> {
    fn verdict(&self, entry: &Entry, spelling: Spelling<'_>) -> Verdict {
        let (search, fate) = (self.0.search, || self.0.search.fate(entry.file, spelling.node));
        let found = search.find_type(entry, search.name);
        let is_another = !found.is_empty() && !self.0.identity.has_any(&found);
        match spelling.syntax {
            Syntax::Markup => doubt_if(!is_another && fills_an_element(&self.0, spelling), Doubt::InMarkup, spelling),
            Syntax::Type | Syntax::Declaration => Verdict::Other(Reason::AnotherDefinition),
            Syntax::Value | Syntax::Text if is_another => Verdict::Other(Reason::AnotherDefinition),
            Syntax::Value => {
                let statement =
                    spelling.node.ancestors().find(|it| it.kind().is_statement() && !is_inside_an_expression(*it));
                let head = statement.and_then(|it| it.text().lines().next()).unwrap_or_default().to_ascii_lowercase();
                let is_about_types = head.replace(&search.name.to_ascii_lowercase(), "").contains("type");
                let fate = fate();
                let may_be_computed = fate.is_lost && search.scopes(entry.file).has_computed_types;
                doubt_if(
                    fate.names_a_type || may_be_computed || is_about_types && !fate.is_harmless(),
                    Doubt::NameAsText,
                    spelling,
                )
            }
            Syntax::Text => {
                let word = spelling.word();
                let is_in_brackets = word.before.ends_with(['[', ',']) && word.after.starts_with([']', '[', ',']);
                let may_be_used =
                    || Some(fate()).is_some_and(|it| it.is_run || it.names_a_type || it.leaves || it.is_lost);
                doubt_if(is_in_brackets && may_be_used(), Doubt::CodeInString, spelling)
            }
            syntax => Verdict::Other(Reason::of(syntax)),
        }
    }
}

fn is_inside_an_expression(statement: pwsh_syntax::Node<'_>) -> bool {
    statement.parent().is_some_and(|it| !it.kind().holds_statements())
}

pub(super) struct Members<'a, 'db> {
    case: Case<'a, 'db>,
    is_of_an_enum: bool,
}

impl<'a, 'db> Members<'a, 'db> {
    pub(super) fn new(case: Case<'a, 'db>) -> Self {
        let is_enum = |&it| case.search.graph.definition(it).kind == DefinitionKind::Enum;
        Self { case, is_of_an_enum: case.identity.defs.iter().any(is_enum) }
    }

    /// Whether all keys of a table are members of classes in the file that has this one.
    fn has_the_shape(&self, table: Hashtable<'_>) -> bool {
        let graph = self.case.search.graph;
        let is_member = |key: &str| {
            self.case.identity.defs.iter().any(|it| graph.entry(it.file).summary.members.contains(&Name::new(key)))
        };
        table.entries().all(|(key, _)| StringLiteral::cast(key).is_some_and(|it| is_member(it.content())))
    }
}

impl Judge for Members<'_, '_> {
    fn verdict(&self, entry: &Entry, spelling: Spelling<'_>) -> Verdict {
        let (search, fate) = (self.case.search, || self.case.search.fate(entry.file, spelling.node));
        match spelling.syntax {
            Syntax::Markup => doubt_if(fills_an_element(&self.case, spelling), Doubt::InMarkup, spelling),
            Syntax::Declaration | Syntax::Variable => Verdict::Other(Reason::AnotherDefinition),
            Syntax::Value | Syntax::Key if !can_get_one(&self.case, entry) => Verdict::Other(Reason::OutOfReach),
            // Where it is converted at once, the type has been seen to be another.
            Syntax::Value if self.is_of_an_enum => {
                let is_kept =
                    matches!(crate::scopes::usage::usage(spelling.node), crate::scopes::usage::Usage::Assigned(_));
                doubt_if(
                    is_kept && search.may_be_converted(entry.file, spelling.node, self.case.identity),
                    Doubt::UnknownType,
                    spelling,
                )
            }
            Syntax::Value => doubt_if(fate().is_key, Doubt::NameAsText, spelling),
            Syntax::Key if !self.is_of_an_enum => {
                let table =
                    spelling.node.ancestors().find(|it| it.kind() == NodeKind::Hashtable).and_then(Hashtable::cast);
                let may_fill_one = table.is_some_and(|it| {
                    it.entries().count() > 1 && self.has_the_shape(it) && search.table_escapes(entry.file, it.node())
                });
                doubt_if(may_fill_one, Doubt::DistantObject, spelling)
            }
            syntax => Verdict::Other(Reason::of(syntax)),
        }
    }
}
