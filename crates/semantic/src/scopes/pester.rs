//! Pester. A `Describe` body runs during discovery, and its tests later, in a chain of scopes of their own.

use pwsh_syntax::ast::{self, StringLiteral, Variable, View};
use pwsh_syntax::{Node, NodeKind, TextRange, TextSize, chars};
use rustc_hash::FxHashMap;

use super::builder::Builder;
use super::{Access, Form, Reach};
use crate::limits::SHARED_FROM;
use crate::name::Name;
use crate::summary::{FrameKind, LocalFrame, Mode, SiteKey};
use pwsh_commands::{ArgumentRole, Arguments};

#[derive(Default)]
pub(super) struct Suites {
    all: Vec<Suite>,
    pub(super) current: Option<usize>,
    /// The blocks, with their own `$_`, in which `$_.Key` means a key of the test cases.
    in_cases: bool,
    /// The walk is in a block that serves all tests of its suite.
    in_setup: bool,
}

/// A `Describe` or `Context`, or whatever holds the outermost ones.
#[derive(Default)]
struct Suite {
    outer: Option<usize>,
    /// The scope that `BeforeAll` fills.
    run: LocalFrame,
    before_each: Vec<LocalFrame>,
    after_each: Vec<LocalFrame>,
    tests: Vec<LocalFrame>,
    /// Mocks that any of its tests may call.
    mocks: Vec<LocalFrame>,
}

impl<'t> Builder<'t> {
    pub(super) fn outside_suite(&mut self, visit: impl FnOnce(&mut Self)) {
        let outer = (
            self.suites.current.take(),
            std::mem::take(&mut self.suites.in_cases),
            std::mem::take(&mut self.suites.in_setup),
        );
        visit(self);
        (self.suites.current, self.suites.in_cases, self.suites.in_setup) = outer;
    }

    fn new_suite(&mut self, outer: Option<usize>) -> usize {
        let run = self.new_frame(FrameKind::Block, TextRange::default());
        self.link(outer.map_or(self.frame(), |it| self.suites.all[it].run), run, SiteKey::End, Mode::Child);
        self.suites.all.push(Suite { outer, run, ..Suite::default() });
        self.suites.all.len() - 1
    }

    fn suite(&mut self) -> usize {
        let suite = self.suites.current.unwrap_or_else(|| self.new_suite(None));
        *self.suites.current.insert(suite)
    }

    /// Gives whether the role is one of Pester's.
    pub(super) fn pester_block(&mut self, role: ArgumentRole, block: Node<'t>, bound: &Arguments<'t>) -> bool {
        let find = |role| {
            bound
                .iter()
                .find(|(own_role, argument)| *own_role == role && argument.kind() != NodeKind::CommandParameter)
                .map(|(_, argument)| *argument)
        };
        let outer = (self.suites.in_cases, self.suites.in_setup);
        match role {
            ArgumentRole::Describe | ArgumentRole::It => {
                self.summary.is_test = true;
                (self.suites.in_cases, self.suites.in_setup) = (outer.0 || find(ArgumentRole::Cases).is_some(), false);
                let keys = self.case_keys(find(ArgumentRole::Cases));
                let first = self.summary.frames.len();
                if role == ArgumentRole::It {
                    self.test(block, &keys, find(ArgumentRole::Title))
                } else {
                    self.describe(block, &keys, find(ArgumentRole::Title))
                }
                if find(ArgumentRole::Cases).is_some_and(|it| !self.is_written_out(it)) {
                    let own = self.out.frames[first..].iter().position(|it| *it == block.range());
                    own.into_iter().for_each(|it| self.summary.frames[first + it].has_unknown_variables = true);
                }
            }
            ArgumentRole::BeforeAll | ArgumentRole::AfterAll | ArgumentRole::BeforeEach | ArgumentRole::AfterEach => {
                self.setup(role, block)
            }
            ArgumentRole::Mock => self.mock(block, find(ArgumentRole::Mocked)),
            ArgumentRole::InModule => {
                let module =
                    find(ArgumentRole::Module).map_or("*".into(), |it| self.values.single_pattern(it, self.flow.frame));
                let keys = self.case_keys(find(ArgumentRole::Cases));
                let frame = self.new_frame(FrameKind::InModule(module), block.range());
                self.outside_suite(|it| {
                    it.in_frame(frame, |it| {
                        it.define_keys(&keys);
                        it.body(block);
                    })
                });
            }
            _ => return false,
        }
        (self.suites.in_cases, self.suites.in_setup) = outer;
        true
    }

    fn is_written_out(&mut self, cases: Node<'t>) -> bool {
        let sources: Vec<_> = self.values.all_sources(cases, self.flow.frame).collect();
        !sources.is_empty()
            && sources.iter().all(|it| matches!(it.kind(), NodeKind::Hashtable | NodeKind::String | NodeKind::Number))
    }

    /// Each key of the tables, and whether all of them have it.
    fn case_keys(&mut self, cases: Option<Node<'t>>) -> Vec<(StringLiteral<'t>, bool)> {
        let tables = cases.map(|it| self.values.tables(it, self.flow.frame)).unwrap_or_default();
        let keys: Vec<_> =
            tables.iter().flat_map(|it| it.entries()).filter_map(|(key, _)| StringLiteral::cast(key)).collect();
        let mut counts = FxHashMap::<Name, usize>::default();
        keys.iter().for_each(|it| *counts.entry(Name::new(it.content())).or_default() += 1);
        keys.into_iter().map(|it| (it, counts[&Name::new(it.content())] >= tables.len())).collect()
    }

    fn define_keys(&mut self, keys: &[(StringLiteral<'t>, bool)]) {
        for &(key, is_in_all) in keys {
            let write = |it: &mut Self| {
                it.record(
                    Name::new(key.content()),
                    key.node(),
                    key.content_range(),
                    Access::Write,
                    Reach::Plain,
                    key_form(key),
                )
            };
            if is_in_all { write(self) } else { drop(self.branch(write)) }
        }
    }

    fn describe(&mut self, block: Node<'t>, keys: &[(StringLiteral<'t>, bool)], title: Option<Node<'t>>) {
        let outer = self.suite();
        let body = self.written_frame(FrameKind::Block, block, Some(Mode::Child), false);
        self.in_frame(body, |it| {
            let suite = it.new_suite(Some(outer));
            it.in_frame(it.suites.all[suite].run, |it| {
                it.define_keys(keys);
                it.start_site();
                it.title(title);
            });
            it.suites.current = Some(suite);
            it.define_keys(keys);
            it.body(block);
        });
    }

    fn test(&mut self, block: Node<'t>, keys: &[(StringLiteral<'t>, bool)], title: Option<Node<'t>>) {
        let suite = self.suite();
        let frame = self.new_frame(FrameKind::Block, block.range());
        self.link(self.suites.all[suite].run, frame, SiteKey::End, Mode::Child);
        self.suites.all[suite].tests.push(frame);
        self.in_frame(frame, |it| {
            it.define_keys(keys);
            it.start_site();
            it.title(title);
            it.body(block);
        });
    }

    fn setup(&mut self, role: ArgumentRole, block: Node<'t>) {
        let (suite, host) = (self.suite(), self.host);
        let frame = self.new_frame(FrameKind::Block, block.range());
        let run = self.suites.all[suite].run;
        match role {
            ArgumentRole::BeforeAll => self.link(run, frame, SiteKey::Start, Mode::Dot),
            ArgumentRole::AfterAll => self.link(run, frame, SiteKey::End, Mode::Child),
            ArgumentRole::BeforeEach => self.suites.all[suite].before_each.push(frame),
            _ => self.suites.all[suite].after_each.push(frame),
        }
        self.suites.in_setup = true;
        self.in_frame(frame, |it| {
            // Its functions are there for the tests beside it.
            it.host = host;
            it.body(block);
        });
    }

    fn mock(&mut self, block: Node<'t>, command: Option<Node<'t>>) {
        let name = command.map(|it| self.values.single_pattern(it, self.flow.frame)).unwrap_or_default();
        let frame = self.written_frame(
            FrameKind::Mock(pwsh_commands::unqualified(&name).into()),
            block,
            Some(Mode::Child),
            true,
        );
        self.summary.frames[frame as usize].has_unknown_variables = true;
        if let Some(suite) = self.suites.current.filter(|_| self.suites.in_setup) {
            self.suites.all[suite].mocks.push(frame);
        }
        self.in_frame(frame, |it| it.body(block));
    }

    /// `<name>`, `<name.Property>` and `<_.name>`.
    fn title(&mut self, title: Option<Node<'t>>) {
        let Some(title) = title.and_then(StringLiteral::cast) else { return };
        let text = title.content();
        for (at, _) in text.match_indices('<') {
            let rest = &text[at + 1..];
            let inner = rest.strip_prefix("_.").unwrap_or(rest);
            let name = &inner[..inner.find(|it| !chars::is_name_char(it)).unwrap_or(inner.len())];
            if !name.is_empty() && name != "_" && inner[name.len()..].starts_with(['>', '.', '[']) {
                let start = title.content_range().end() - TextSize::of(inner);
                self.record(
                    Name::new(name),
                    title.node(),
                    TextRange::at(start, TextSize::of(name)),
                    Access::Read,
                    Reach::Plain,
                    Form::Text,
                );
            }
        }
    }

    /// Among test cases, `$_.Key` is the same key that defines `$Key`.
    pub(super) fn item(&mut self, variable: Variable<'t>, is_item: bool) {
        if !is_item || !self.suites.in_cases {
            return;
        }
        let access = variable.parent().and_then(ast::Access::cast).filter(|it| !it.is_call());
        let key = access.and_then(ast::Access::name_node).or_else(|| ast::Index::cast(variable.parent()?)?.key());
        let owner = variable
            .ancestors()
            .find(|it| matches!(it.kind(), NodeKind::ScriptBlock | NodeKind::Catch | NodeKind::SwitchClause));
        let is_own = owner.is_some_and(|it| it.range() == self.out.frames[self.frame() as usize])
            && super::values::piped_into(variable.node()).is_none();
        if let Some(key) = key.filter(|it| is_own && it.kind() == NodeKind::String).and_then(StringLiteral::cast) {
            self.record(
                Name::new(key.content()),
                key.node(),
                key.content_range(),
                Access::Read,
                Reach::Plain,
                key_form(key),
            );
        }
    }

    /// Each test runs the `BeforeEach` blocks around it in its own scope, and may call the mocks around it.
    pub(super) fn link_suites(&mut self) {
        let mut suites = std::mem::take(&mut self.suites.all);
        for suite in &mut suites {
            self.through_relay(&mut suite.before_each, SiteKey::Start, Mode::Dot);
            self.through_relay(&mut suite.after_each, SiteKey::End, Mode::Child);
            self.through_relay(&mut suite.mocks, SiteKey::End, Mode::Child);
        }
        for suite in &suites {
            for around in std::iter::successors(Some(suite), |it| Some(&suites[it.outer?])) {
                for &test in &suite.tests {
                    around.before_each.iter().for_each(|&it| self.link(test, it, SiteKey::Start, Mode::Dot));
                    around
                        .after_each
                        .iter()
                        .chain(&around.mocks)
                        .for_each(|&it| self.link(test, it, SiteKey::End, Mode::Child));
                }
            }
        }
    }

    /// One frame between many tests and many blocks keeps the links from multiplying.
    fn through_relay(&mut self, blocks: &mut Vec<LocalFrame>, site: SiteKey, mode: Mode) {
        if blocks.len() >= SHARED_FROM / 2 {
            let relay = self.new_frame(FrameKind::Relay, TextRange::default());
            std::mem::replace(blocks, vec![relay]).into_iter().for_each(|it| self.link(relay, it, site, mode));
        }
    }
}

fn key_form(key: StringLiteral<'_>) -> Form {
    if key.quotes() == ast::Quotes::Bare { Form::Key } else { Form::Text }
}
