//! Commands in strings of code, and behind computed names.

use crate::scopes::usage::is_made_a_module;
use pwsh_db::{File, FileRange};
use pwsh_syntax::ast::{Assignment, Variable, View};
use pwsh_syntax::{NodeKind, TextRange};

use super::Computed;
use crate::bindings::evidence::{Evidence, Gap, Identity};
use crate::bindings::{Risk, Search};
use crate::name::Name;
use crate::pattern;
use crate::reasons::Doubt;
use crate::scopes::{DynamicKind, Form, Written};
use crate::spellings::Word;

impl<'db> Search<'db> {
    /// `is_unused` if nothing is seen to call or to export the function, so that unknown code may be its only caller.
    pub(in crate::bindings) fn command_in_strings(&self, identity: &Identity, key: Name, is_unused: bool) -> Evidence {
        let mut found = Evidence::default();
        for computed @ Computed { entry, site, .. } in self.all_computed() {
            let (places, doubt) = match site.kind {
                DynamicKind::Code => (self.command_in_code(computed), Doubt::CodeInString),
                DynamicKind::CommandName => self.computed_command(computed),
                _ => continue,
            };
            let is_unknown =
                computed.is_opaque() || site.patterns.iter().any(|it| it.trim_start().starts_with(pattern::ANY));
            if places.is_empty() && !is_unknown {
                continue;
            }
            let resolution = self.resolve(computed.frame(), key);
            let is_ours = identity.has_any(&resolution.defs);
            // A dispatcher gets its names from callers, which see functions that it is not known to.
            if is_unknown && (is_ours || resolution.defs.is_empty()) {
                found.gaps.push(Gap::Command(entry.file));
            }
            if is_ours && (resolution.is_certain() || places.iter().any(|it| it.form != Form::Place)) {
                let is_specific = is_unused && computed.is_opaque() && site.is_run && found.risks.is_empty();
                found
                    .risks
                    .extend(is_specific.then_some(Risk::OpaqueCode(FileRange { file: entry.file, range: site.range })));
                // A name that is only looked up is judged by where else its string goes.
                let places = places
                    .into_iter()
                    .filter(|it| site.is_run || it.form != Form::Text || !self.is_a_whole_string(computed, *it));
                for Written { range, form } in places {
                    let is_sure =
                        form == Form::Text && resolution.is_certain() && self.follows_a_module(entry.file, range);
                    found.claim(entry.file, range, form, (!is_sure).then_some(doubt));
                }
            }
        }
        found
    }

    /// `& $module Name`, where each assignment of the variable, in whatever file, gives it a module.
    fn follows_a_module(&self, file: File, word: TextRange) -> bool {
        let tree = self.tree(file);
        let callee = tree.node_at(word.start()).previous_sibling().filter(|it| it.previous_sibling().is_none());
        let holder =
            callee.filter(|it| it.parent().is_some_and(|it| it.kind() == NodeKind::Command)).and_then(Variable::cast);
        let Some(uses) = holder.and_then(|it| self.use_of(file, it)).map(|it| self.with_its_value(it)) else {
            return false;
        };
        let mut writes =
            uses.iter().filter(|it| it.id.get(self.db).access.writes()).map(|it| self.node_of(it.id)).peekable();
        writes.peek().is_some()
            && writes.all(|write| {
                let tree = self.tree(write.file);
                let value =
                    tree.node(write.index).ancestors().take(3).find_map(Assignment::cast).and_then(Assignment::value);
                value.is_some_and(|it| is_made_a_module(it.without_parens()))
            })
    }

    fn is_a_whole_string(&self, computed: Computed<'_>, place: Written) -> bool {
        let word = Word::at(computed.text, place.range);
        word.before.ends_with(['\'', '"']) && word.after.starts_with(['\'', '"'])
    }

    fn command_in_code(&self, code: Computed<'db>) -> Vec<Written> {
        let is_command = |&(word, piece): &(_, _)| {
            Word::at(code.text, word).may_be_a_command()
                && (self.name.contains('-') || Word::within(code.text, piece, word).starts_a_command())
        };
        let mut places: Vec<_> =
            code.words(self.name).filter(is_command).map(|(range, _)| Written { range, form: Form::Text }).collect();
        let may_be_it =
            |it: &str| it.contains(pattern::ANY) && it.contains(char::is_alphabetic) && pattern::matches(it, self.name);
        if code.site.patterns.iter().filter_map(|it| it.split_whitespace().next()).any(may_be_it) {
            places.push(Written { range: code.site.range, form: Form::Place });
        }
        places
    }

    fn computed_command(&self, computed @ Computed { text, site, .. }: Computed<'_>) -> (Vec<Written>, Doubt) {
        match site.fragments[..] {
            [only] if site.patterns == [&text[only]] && text[only].contains(pattern::ANY) => {
                let fits = pattern::matches(&text[only], self.name) && !pattern::is_opaque(&text[only]);
                (fits.then_some(Written { range: only, form: Form::Place }).into_iter().collect(), Doubt::Wildcard)
            }
            _ => (computed.spellings(self.name, false), Doubt::ComputedName),
        }
    }
}
