//! The places of a function's or an alias's name that no source has claimed.

use pwsh_db::File;
use pwsh_syntax::TextRange;
use rustc_hash::FxHashSet;

use super::{Case, Judge, doubt_if};
use crate::bindings::evidence::Gap;
use crate::bindings::fate::Fate;
use crate::graph::Entry;
use crate::name::Name;
use crate::reasons::{Doubt, Reason, Verdict};
use crate::spellings::{Spelling, Syntax, Word};
use crate::summary::FrameKind;

pub(super) struct Commands<'a, 'db> {
    case: Case<'a, 'db>,
    /// The files that define it.
    homes: FxHashSet<File>,
    /// The calls that nothing is seen to define.
    undefined: FxHashSet<(File, TextRange)>,
    /// The other calls and definitions of the name.
    explained: FxHashSet<(File, TextRange)>,
    /// A name without a dash may be any word.
    is_distinct: bool,
    /// Nothing else has its name.
    is_alone: bool,
    /// For a name that a test keeps, and for one that it compares.
    is_the_only_source: [std::cell::OnceCell<bool>; 2],
    /// `New-Module -AsCustomObject` makes a method of it.
    may_be_a_method: bool,
}

impl<'a, 'db> Commands<'a, 'db> {
    pub(super) fn new(case: Case<'a, 'db>) -> Self {
        let (search, graph) = (case.search, case.search.graph);
        let homes = case.identity.defs.iter().map(|it| graph.entry(it.file));
        let home = homes.clone().min_by_key(|it| it.summary.is_test);
        let undefined = home.map(|it| search.undefined_calls(search.name, it)).unwrap_or_default();
        let undefined: FxHashSet<_> = undefined.into_iter().map(|(entry, site)| (entry.file, site.range)).collect();
        let name = Name::new(search.name);
        let calls = search.mentions(name).into_iter().map(|it| (it.entry.file, it.site.range));
        let definitions =
            graph.definitions.named(name).into_iter().map(|it| search.place_of(it)).map(|it| (it.file, it.range));
        let is_detached = |&def| {
            let place = search.place_of(def);
            search
                .frame_at(place.file, place.range.start())
                .is_some_and(|it| graph.around(it).any(|it| graph.is(it, FrameKind::Detached)))
        };
        Self {
            case,
            homes: homes.map(|it| it.file).collect(),
            explained: calls.chain(definitions).filter(|it| !undefined.contains(it)).collect(),
            undefined,
            is_distinct: search.name.contains('-'),
            is_alone: graph.definitions.named(name) == case.identity.defs && !pwsh_commands::is_well_known(search.name),
            is_the_only_source: Default::default(),
            may_be_a_method: case.identity.defs.iter().any(is_detached),
        }
    }

    /// Whether unknown names are called anywhere that a string of this file can get to.
    fn has_a_runner(&self, entry: &Entry) -> bool {
        self.case.gaps.iter().any(|gap| match *gap {
            Gap::Command(file) => self.is_distinct || file == entry.file || self.homes.contains(&file),
            _ => false,
        })
    }

    /// A test that keeps or compares a name can only have got the same text from the function itself, if no string of the
    /// product and no file's name has it.
    fn is_expected_by_a_test(&self, entry: &Entry, fate: Fate) -> bool {
        let (search, is_compared) = (self.case.search, fate.is_compared || fate.is_key);
        let is_of_tests = |it: &Entry| search.is_of_tests(it);
        let product = || search.graph.files.iter().filter(|it| !is_of_tests(it));
        // What is only shown counts where the test surely compares.
        let has_the_text = |it: &Entry| {
            let counts = |it: Spelling<'_>| match it.syntax {
                _ if self.explained.contains(&(it.place.file, it.place.range)) => false,
                Syntax::Value | Syntax::Key => is_compared || !search.fate(it.place.file, it.node).is_harmless(),
                syntax => is_compared && syntax == Syntax::Text,
            };
            (it.is_library() || self.homes.contains(&it.file)) && search.spellings(it.file).iter().any(counts)
        };
        let may_mean_the_file = || {
            (is_compared || ["BaseName", "Get-ChildItem", "Get-Content"].iter().any(|it| search.spells(entry.file, it)))
                && product().any(|it| it.subject == Name::new(search.name))
        };
        self.is_distinct
            && self.is_alone
            && is_of_tests(entry)
            && (is_compared || fate.is_lost)
            && !(fate.leaves && !is_compared
                || fate.is_run_in_part
                || self.homes.contains(&entry.file)
                || may_mean_the_file())
            && *self.is_the_only_source[usize::from(is_compared)].get_or_init(|| !product().any(has_the_text))
    }

    fn value(&self, entry: &Entry, spelling: Spelling<'_>, is_certain: bool) -> Verdict {
        let fate = self.case.search.fate(entry.file, spelling.node);
        if fate.names_a_command && crate::scopes::asks_for_no_function(spelling.node) {
            return Verdict::Other(Reason::AnotherDefinition);
        } else if is_certain && is_only_a_name(fate, self.is_alone) || self.is_expected_by_a_test(entry, fate) {
            return Verdict::Ours;
        } else if fate.is_run || fate.names_a_command {
            return Verdict::Unaccounted(Doubt::ComputedName);
        } else if fate.is_harmless() && self.is_distinct {
            return Verdict::Other(Reason::InText);
        }
        let is_used = self.is_distinct && (fate.leaves || fate.is_compared || fate.is_key)
            || fate.is_compared && is_beside_a_commands_name(spelling)
            || fate.is_lost && self.has_a_runner(entry);
        doubt_if(is_used, Doubt::NameAsText, spelling)
    }

    fn text(&self, entry: &Entry, spelling: Spelling<'_>) -> Verdict {
        let word = spelling.word();
        let is_path = (word.is_on_drive("function") || word.is_on_drive("alias")) && word.after.is_empty();
        let is_qualified = self.is_distinct
            && word.before.ends_with('\\')
            && word.after.is_empty()
            && !word.before.contains([' ', '/', ':']);
        let is_code = word.may_be_a_command() && word.starts_a_command() && !word.is_in_a_sentence();
        let fate = || self.case.search.fate(entry.file, spelling.node);
        if is_path || is_qualified {
            return doubt_if(!fate().is_harmless(), Doubt::NameAsText, spelling);
        }
        let may_be_run = |fate: Fate| match self.is_distinct {
            _ if spelling.is_in_prose() && !word.before.ends_with("$(") => fate.is_run,
            true => fate.is_run || fate.leaves || fate.is_lost && self.has_a_runner(entry),
            false => fate.is_run || fate.is_lost && word.before.ends_with("$(") && self.has_a_runner(entry),
        };
        doubt_if(is_code && may_be_run(fate()), Doubt::CodeInString, spelling)
    }
}

/// A name may be called far from where it is written, so that is certain only if nothing else has it.
fn is_only_a_name(fate: Fate, is_alone: bool) -> bool {
    let rest = Fate { names_a_command: false, is_run: fate.is_run && !is_alone, ..fate };
    !fate.is_harmless() && rest.is_harmless()
}

/// `(Get-PSCallStack)[1].Command -eq 'Name'`, and the same with `$MyInvocation`, a listing or a `switch`.
fn is_beside_a_commands_name(spelling: Spelling<'_>) -> bool {
    let statement = spelling
        .node
        .ancestors()
        .find(|it| it.kind().is_statement() && it.parent().is_none_or(|it| it.kind().holds_statements()));
    let head = statement.and_then(|it| it.text().lines().next()).unwrap_or_default().to_ascii_lowercase();
    ["invocationname", "mycommand", "callstack", "functionname", "get-command", "function:"]
        .iter()
        .any(|it| head.contains(it))
}

impl Judge for Commands<'_, '_> {
    fn may_be_at(&self, entry: &Entry, range: TextRange) -> bool {
        let word = Word::at(self.case.search.text(entry.file), range);
        let line =
            word.before.get(word.before.len().saturating_sub(200)..).and_then(|it| it.rsplit(['\n', '\r']).next());
        let is_a_comment =
            line.is_some_and(|it| it.trim_start().starts_with("# ") && word.before.len() > it.len() && it.len() < 199);
        !self.explained.contains(&(entry.file, range))
            && !is_a_comment
            && (word.may_be_a_command() || word.before.ends_with('.') && (self.may_be_a_method || self.is_distinct))
    }

    fn verdict(&self, entry: &Entry, spelling: Spelling<'_>) -> Verdict {
        let (search, key) = (self.case.search, (entry.file, spelling.place.range));
        if self.undefined.contains(&key) {
            return Verdict::Unaccounted(Doubt::NothingDefines);
        } else if self.explained.contains(&key) {
            return Verdict::Other(Reason::AnotherDefinition);
        } else if spelling.syntax == Syntax::Member && self.may_be_a_method {
            return Verdict::Unaccounted(Doubt::UnknownReceiver);
        } else if !Word::at(search.text(entry.file), spelling.place.range).may_be_a_command() {
            return Verdict::Other(Reason::AnotherKind);
        } else if !matches!(
            spelling.syntax,
            Syntax::Value | Syntax::Text | Syntax::Key | Syntax::Index | Syntax::Member
        ) {
            return Verdict::Other(Reason::of(spelling.syntax));
        }
        let frame = entry.frame_id(search.scopes(entry.file).frame_at(spelling.place.range.start()));
        let resolution = search.resolve(frame, Name::new(search.name));
        let is_ours = self.case.identity.has_any(&resolution.defs);
        let is_certain = is_ours && resolution.is_certain();
        if !is_ours && !resolution.defs.is_empty() {
            return Verdict::Other(Reason::AnotherDefinition);
        } else if !is_certain
            && !self.homes.contains(&entry.file)
            && (!is_ours || pwsh_commands::is_well_known(search.name))
        {
            return Verdict::Other(Reason::OutOfReach);
        }
        match spelling.syntax {
            Syntax::Value => self.value(entry, spelling, is_certain),
            Syntax::Text => self.text(entry, spelling),
            _ => doubt_if(self.is_distinct, Doubt::NameAsText, spelling),
        }
    }
}
