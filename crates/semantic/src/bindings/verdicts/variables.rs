//! The places of a variable's or a parameter's name that no source has claimed. Each `$name` in code has been weighed
//! by the bindings and by `strays`, so what is left here is strings and keys.

use pwsh_db::File;
use pwsh_syntax::ast::{Assignment, Convert, Hashtable, StringLiteral, Variable, View};
use pwsh_syntax::{Node, NodeKind, TextRange};
use rustc_hash::FxHashSet;

use super::{Case, Judge, doubt_if};
use crate::bindings::SymbolKind;
use crate::bindings::evidence::Gap;
use crate::bindings::search::body_around;
use crate::graph::Entry;
use crate::index::{Feature, files_with};
use crate::limits::NODES_OF_A_TABLES_FUNCTION;
use crate::name::{Name, Space};
use crate::reasons::{Doubt, Reason, Verdict};
use crate::scopes::usage::{Usage, key_of, usage};
use crate::scopes::{Reach, Use};
use crate::spellings::{Spelling, Syntax, Word, holds_word};

pub(super) struct Variables<'a, 'db> {
    case: Case<'a, 'db>,
    is_environment: bool,
    /// It is a script's, a module's or a global one.
    is_wide: bool,
    /// The files that use it.
    homes: FxHashSet<File>,
    /// The files with a string that spells it as a variable.
    quoting: FxHashSet<File>,
}

impl<'a, 'db> Variables<'a, 'db> {
    pub(super) fn new(case: Case<'a, 'db>, kind: SymbolKind) -> Self {
        let (db, uses) = (case.search.db, &case.identity.uses);
        Self {
            case,
            is_environment: kind == SymbolKind::Environment,
            is_wide: uses.iter().map(|it| it.get(db)).any(|it| it.is_of_script_scope() || it.reach == Reach::Global),
            homes: uses.iter().map(|it| it.file).collect(),
            quoting: files_with(db, Feature::Quoted(Name::new(case.search.name))).collect(),
        }
    }

    fn has_gap(&self, entry: &Entry, file_of: impl Fn(Gap) -> Option<File>) -> bool {
        self.case.gaps.iter().filter_map(|&it| file_of(it)).any(|it| self.case.is_near(entry, it))
    }

    fn runs_unknown_text(&self, entry: &Entry) -> bool {
        self.has_gap(entry, |it| if let Gap::Text(file) = it { Some(file) } else { None })
    }

    fn takes_unknown_names(&self, entry: &Entry, must_write: bool) -> bool {
        self.has_gap(entry, |it| match it {
            Gap::Variable { file, is_written, .. } if is_written || !must_write => Some(file),
            _ => None,
        })
    }

    /// Whether any word of the file that goes out of sight may become a variable's name. Far from the variable, that holds
    /// only for a data file.
    fn takes_lost_names(&self, entry: &Entry, must_write: bool) -> bool {
        self.has_gap(entry, |it| match it {
            Gap::Variable { file, is_written, is_far } => {
                ((is_written || !must_write) && (!is_far || self.is_wide && self.case.is_data(entry))).then_some(file)
            }
            _ => None,
        })
    }

    /// A template is prose with variables in it, which `ExpandString` fills.
    fn is_only_prose(&self, entry: &Entry, spelling: Spelling<'_>) -> bool {
        let fills_templates = |gap| match gap {
            Gap::Text(file) => self.case.search.spells(file, "ExpandString").then_some(file),
            _ => None,
        };
        let word = spelling.word();
        match word.before.ends_with("`$") {
            // A build replaces `$name$` as text.
            _ if word.before == "$" && word.after == "$" => true,
            true => spelling.is_in_prose() || spelling.literal().is_some_and(|it| is_a_message(it.content())),
            false => spelling.is_in_prose() && !self.has_gap(entry, fills_templates),
        }
    }

    fn splats_unknown_tables(&self, entry: &Entry) -> bool {
        self.has_gap(entry, |it| if let Gap::Table(file) = it { Some(file) } else { None })
    }

    fn has_unknown_keys(&self, entry: &Entry) -> bool {
        self.case.gaps.binary_search(&Gap::Key(entry.file)).is_ok()
    }

    /// Whether the file can look the variable up in a listing, or by a path that it keeps.
    fn is_in_sight(&self, entry: &Entry) -> bool {
        self.is_environment
            || self.homes.contains(&entry.file)
            || self.is_wide && self.homes.iter().any(|&it| self.case.is_near(entry, it))
    }

    fn takes_any_word(&self, entry: &Entry) -> bool {
        self.takes_unknown_names(entry, false) || self.splats_unknown_tables(entry) || self.has_unknown_keys(entry)
    }

    fn lists_variables(&self, entry: &Entry) -> bool {
        self.is_in_sight(entry) && self.case.search.scopes(entry.file).lists_variables
    }

    fn use_at(&self, entry: &Entry, range: TextRange) -> Option<&'db Use> {
        let (scopes, name) = (self.case.search.scopes(entry.file), Name::new(self.case.search.name));
        let index = scopes.use_at(name, range).or_else(|| scopes.use_at(name.within(Space::Environment), range))?;
        Some(&scopes.uses[index])
    }

    fn text(&self, entry: &Entry, spelling: Spelling<'_>) -> Verdict {
        let (word, fate) = (spelling.word(), || self.case.search.fate(entry.file, spelling.node));
        let drive = if self.is_environment { "env" } else { "variable" };
        if !word.is_variable() {
            let is_path = word.is_on_drive(drive) && word.after.is_empty() && self.is_in_sight(entry);
            return doubt_if(is_path && !fate().is_harmless(), Doubt::NameAsText, spelling);
        }
        let can_see = match self.is_environment {
            true => word.is_on_drive("env"),
            false => !word.is_on_drive("env") && self.runs_unknown_text(entry) && !self.assigns_its_own(spelling),
        };
        let may_be_run = || Some(fate()).is_some_and(|it| it.is_lost || it.leaves || it.is_run && self.is_environment);
        doubt_if(
            can_see && (self.is_environment || !self.is_only_prose(entry, spelling)) && may_be_run(),
            Doubt::CodeInString,
            spelling,
        )
    }

    /// Whether a string, read as code, assigns or declares the variable before it reads it.
    fn assigns_its_own(&self, spelling: Spelling<'_>) -> bool {
        let Some(code) = spelling.literal().map(StringLiteral::content) else { return false };
        let words = crate::spellings::find_words(code, crate::spellings::whole(code), self.case.search.name);
        words.map(|it| Word::at(code, it)).find(|it| it.is_variable()).is_some_and(|first| {
            let next = first.after.trim_start();
            first.before.ends_with('$')
                && (next.starts_with('=') || next.starts_with("in ") || holds_word(first.before, "param"))
        })
    }

    fn value(&self, entry: &Entry, spelling: Spelling<'_>) -> Verdict {
        let takes_names = self.takes_unknown_names(entry, false);
        if !takes_names && !self.has_unknown_keys(entry) && !self.lists_variables(entry) {
            return Verdict::Other(Reason::PlainText);
        }
        let fate = self.case.search.fate(entry.file, spelling.node);
        if self.has_unknown_keys(entry)
            && fate.is_key
            && matches!(usage(spelling.node), Usage::Argument(..) | Usage::Assigned(_))
        {
            return Verdict::Unaccounted(Doubt::ComputedKey);
        }
        let is_picked = fate.is_compared && self.lists_variables(entry);
        doubt_if(
            is_picked || takes_names && fate.names_a_variable || fate.is_lost && self.takes_lost_names(entry, false),
            Doubt::NameAsText,
            spelling,
        )
    }

    fn key(&self, entry: &Entry, spelling: Spelling<'_>) -> Verdict {
        let search = self.case.search;
        let table = match (spelling.syntax, spelling.node.parent()) {
            (Syntax::Key, Some(entry)) => entry.parent(),
            (_, Some(access))
                if access
                    .parent()
                    .is_some_and(|it| it.kind() == NodeKind::Assignment && it.first_child() == Some(access)) =>
            {
                access.first_child()
            }
            _ => None,
        };
        let Some(table) = table else { return Verdict::Other(Reason::AnotherTable) };
        let is_for_variables = self.takes_lost_names(entry, true);
        let is_for_parameters =
            self.splats_unknown_tables(entry) && self.fits_a_command(table) && !self.stays_an_object(entry, table);
        let doubt = if is_for_parameters { Doubt::DistantTable } else { Doubt::NameAsText };
        doubt_if((is_for_variables || is_for_parameters) && search.table_escapes(entry.file, table), doubt, spelling)
    }

    /// An object cannot be splatted, unless its properties are copied into a table.
    fn stays_an_object(&self, entry: &Entry, table: Node<'_>) -> bool {
        let cast = table.parent().and_then(Convert::cast).and_then(Convert::type_name);
        let lists_properties = |file| ["psobject", "Get-Member"].iter().any(|it| self.case.search.spells(file, it));
        cast.is_some_and(|it| it.short_name().eq_ignore_ascii_case("pscustomobject"))
            && !self.has_gap(entry, |it| {
                if let Gap::Table(file) = it { lists_properties(file).then_some(file) } else { None }
            })
    }

    /// A key that is no parameter, or a text for a switch, would fail the call. A long table may have lost a few on its way.
    fn fits_a_command(&self, table: Node<'_>) -> bool {
        let entries = entries_of(table);
        let mut owners = self.case.identity.parameters.iter().filter_map(|it| self.case.search.graph.frame(it.frame));
        owners.any(|owner| {
            let fits = |(key, value): &&(StringLiteral<'_>, Option<Node<'_>>)| match owner
                .signature
                .parameter(key.content())
            {
                Some(parameter) => !parameter.is_switch || value.and_then(StringLiteral::cast).is_none(),
                None => pwsh_catalog::common_parameter(key.content()).is_some(),
            };
            4 * entries.iter().filter(fits).count() >= 3 * entries.len()
        })
    }
}

/// One line of several words, with no command at its start and no sign of code.
fn is_a_message(text: &str) -> bool {
    let starts_with_a_command = text
        .split_whitespace()
        .next()
        .is_some_and(|it| it.starts_with(|it: char| it.is_ascii_alphabetic()) && it.contains('-'));
    let has_words = text.split_whitespace().count() > 2 || !text.is_ascii();
    has_words && !starts_with_a_command && !text.contains(['\n', '=', '{', '|', ';', '&', '+'])
}

/// The keys of a literal with their values, or those that its function gives to the table in a variable.
fn entries_of<'t>(table: Node<'t>) -> Vec<(StringLiteral<'t>, Option<Node<'t>>)> {
    let of_literal = |it: Node<'t>| Hashtable::cast(Convert::strip(it)).into_iter().flat_map(Hashtable::entries);
    let mut entries: Vec<_> = of_literal(table).collect();
    if let Some(holder) = Variable::cast(table) {
        let is_holder = |it: Node<'_>| Variable::cast(it).is_some_and(|it| it.is(&holder.name()));
        for assignment in body_around(table).descendants().take(NODES_OF_A_TABLES_FUNCTION).filter_map(Assignment::cast)
        {
            match assignment.target().map(|it| (it, it.first_child().filter(|&it| is_holder(it)))) {
                Some((_, Some(table))) => entries.extend(key_of(table).map(|it| (it, assignment.value()))),
                Some((target, None)) if is_holder(target) => {
                    entries.extend(assignment.value().into_iter().flat_map(of_literal))
                }
                _ => {}
            }
        }
    }
    entries.into_iter().filter_map(|(key, value)| Some((StringLiteral::cast(key)?, value))).collect()
}

impl Judge for Variables<'_, '_> {
    fn may_be_in(&self, entry: &Entry) -> bool {
        self.is_environment
            || self.quoting.contains(&entry.file) && (self.is_in_sight(entry) || self.runs_unknown_text(entry))
            || self.takes_any_word(entry)
            || self.lists_variables(entry)
    }

    fn may_be_at(&self, entry: &Entry, range: TextRange) -> bool {
        let word = Word::at(self.case.search.text(entry.file), range);
        let may_be_a_key = word.after.trim_start_matches(['\'', '"', ']', ' ', '\t']).starts_with('=');
        let may_be_a_value =
            self.takes_unknown_names(entry, false) || self.has_unknown_keys(entry) || self.lists_variables(entry);
        let may_be_it = match word.is_variable() {
            true => self.quoting.contains(&entry.file),
            false => word.before.ends_with([':', '/', '\\']) || !word.is_argument() && (may_be_a_key || may_be_a_value),
        };
        may_be_it && self.use_at(entry, range).is_none()
    }

    fn verdict(&self, entry: &Entry, spelling: Spelling<'_>) -> Verdict {
        match (self.use_at(entry, spelling.place.range), spelling.syntax) {
            (Some(found), _) if !found.is_exposed && !found.is_of_script_scope() => Verdict::Other(Reason::OwnVariable),
            (Some(_), _) => Verdict::Other(Reason::AnotherVariable),
            (_, Syntax::Argument) if !self.case.identity.parameters.is_empty() => {
                Verdict::Other(Reason::AnotherCommand)
            }
            (_, Syntax::Text) => self.text(entry, spelling),
            (_, Syntax::Value) => self.value(entry, spelling),
            (_, Syntax::Key | Syntax::Member | Syntax::Index) => self.key(entry, spelling),
            (_, syntax) => Verdict::Other(Reason::of(syntax)),
        }
    }
}
