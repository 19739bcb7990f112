//! What code does beside reading and assigning variables, as far as its text tells.

use pwsh_commands::{Trait, has_trait, method_has_trait};
use pwsh_semantic::{Runs, Semantics};
use pwsh_syntax::ast::{Access, Command, CommandParameter, Function, TypeName, Variable, View};
use pwsh_syntax::{Node, NodeKind, TextRange, TokenKind};

use super::Script;
use super::values::{is_a_place, is_cast_to, is_one_of, is_variable, operator, with_parens};

/// The functions of the same file through which a call is followed, and the nodes of each.
const CALLS: u32 = 2;
const NODES_OF_A_CALLEE: usize = 200;

/// Each block, clause or function has its own.
pub(super) const BOUND_ANEW: [&str; 10] =
    ["_", "PSItem", "args", "input", "this", "foreach", "switch", "PSBoundParameters", "MyInvocation", "PSCmdlet"];

#[derive(Clone, Copy, Default)]
pub(super) struct Effects {
    /// It looks into objects that can be changed.
    looks: bool,
    /// It asks the computer, so it may answer differently or fail each time.
    asks: bool,
    /// It shows something, or leaves.
    shows: bool,
    /// It may change anything.
    acts: bool,
    assigns: bool,
    sets_matches: bool,
    reads_matches: bool,
    pub(super) reads_status: bool,
}

impl Effects {
    pub(super) fn can_be_repeated(self) -> bool {
        !(self.asks || self.shows || self.acts || self.assigns || self.sets_matches)
    }

    pub(super) fn disturbs(self, other: Self) -> bool {
        self.acts && (other.looks || other.asks || other.shows || other.acts)
            || self.shows && (other.asks || other.shows)
            || self.sets_matches && (other.sets_matches || other.reads_matches || other.acts)
    }
}

impl Script<'_> {
    pub(super) fn effects_beside(self, nodes: &[Node<'_>], other: Effects) -> Effects {
        self.gather(nodes, Some(other), CALLS)
    }

    /// `about` is what the other side of the question does: where that cannot be disturbed, less need be known.
    fn gather(self, nodes: &[Node<'_>], about: Option<Effects>, calls: u32) -> Effects {
        let mut effects = Effects::default();
        let minds_looks = about.is_none_or(|it| it.acts);
        // A block that is only written does nothing yet.
        let all = nodes.iter().filter(|it| it.kind() != NodeKind::ScriptBlock).flat_map(|it| it.descendants());
        for node in all {
            let is_output = node.parent().is_some_and(|it| {
                matches!(it.kind(), NodeKind::Script | NodeKind::Body | NodeKind::Block | NodeKind::ScriptBlock)
            });
            effects.shows = effects.shows
                || about.is_some_and(|it| !it.can_be_repeated())
                    && is_output
                    && super::extract_function::may_output(self, node);
            match node.kind() {
                NodeKind::Command if !effects.acts => self.add_command(node, calls, &mut effects),
                NodeKind::Invoke if !effects.acts => effects.acts = !self.changes_nothing(node),
                NodeKind::Function | NodeKind::FileRedirection | NodeKind::Trap => effects.acts = true,
                NodeKind::Return if calls < CALLS => {}
                NodeKind::Return | NodeKind::Throw | NodeKind::Exit | NodeKind::Break | NodeKind::Continue => {
                    effects.shows = true;
                }
                NodeKind::Member | NodeKind::Index if is_a_place(node) => effects.acts = true,
                // Such as `[datetime]::Now`.
                NodeKind::Member if Access::cast(node).is_some_and(Access::is_static) => {
                    effects.asks |= !is_constant_member(node);
                }
                NodeKind::Binary | NodeKind::Switch if sets_matches(node) => effects.sets_matches = true,
                NodeKind::Variable => self.add_variable(node, minds_looks, &mut effects),
                _ => {}
            }
        }
        effects.sets_matches = effects.sets_matches && self.matches_may_be_read(nodes[0], TextRange::default());
        effects
    }

    pub(super) fn effects(self, nodes: &[Node<'_>]) -> Effects {
        self.gather(nodes, None, CALLS)
    }

    /// Whether anything outside a range may read the `$Matches` that is set at a node.
    pub(super) fn matches_may_be_read(self, node: Node<'_>, apart_from: TextRange) -> bool {
        let Ok(home) = self.home(node.start()) else { return true };
        let around = node.ancestors().find(|it| it.range().contains_range(home.range())).unwrap_or(self.tree.root());
        around.descendants().any(|it| is_variable(it, &["Matches"]) && !apart_from.contains_range(it.range()))
            || home.shows_variable("Matches")
    }

    fn add_variable(self, node: Node<'_>, minds_looks: bool, effects: &mut Effects) {
        let Some(variable) = Variable::cast(node) else { return };
        let is_fixed = is_variable(node, &["true", "false", "null", "PSScriptRoot", "PSCommandPath", "Matches"]);
        let is_of_powershell =
            variable.qualifier().is_some_and(|it| !is_one_of(it, &["script", "global", "local", "private", "using"]))
                || pwsh_catalog::variable(&variable.name()).is_some() && !is_fixed && !is_variable(node, &BOUND_ANEW);
        let is_written = is_a_place(node) && !variable.is("null");
        effects.assigns |= is_written;
        effects.acts |= is_written && (is_of_powershell || node.parent().is_some_and(|it| is_cast_to(it, "ref")));
        // Going through an enumerator uses it up.
        effects.acts |= is_variable(node, &["input"]);
        effects.reads_matches |= variable.is("Matches");
        effects.reads_status |= variable.is("?");
        if minds_looks && !effects.looks && !is_written {
            let is_handed_on = with_parens(node).parent().is_some_and(|it| {
                use NodeKind::*;
                matches!(it.kind(), Command | CommandParameter | Entry | Assignment | ArrayLiteral | Arguments)
            });
            let is_by_reference = || {
                let mut casts = self.tree.nodes().filter(|it| is_cast_to(*it, "ref"));
                casts.any(|it| it.children().any(|it| is_variable(it, &[&variable.name()])))
            };
            effects.looks = is_of_powershell
                || (variable.is_splat() || !is_handed_on) && !self.is_simple(node)
                || is_by_reference();
        }
    }

    fn add_command(self, node: Node<'_>, calls: u32, effects: &mut Effects) {
        let Some(command) = Command::cast(node) else { return };
        let Runs::BuiltIn(built_in) = Runs::of(self.db, self.file, command) else {
            return self.add_function(command, calls, effects);
        };
        let name = built_in.name();
        let is_harmless = |it: Node<'_>| match CommandParameter::cast(it) {
            Some(flag) => !pwsh_commands::names_a_variable(flag.name()),
            // A word may be a method's name there, and a variable may hold a block.
            None if name == "ForEach-Object" => it.kind() == NodeKind::ScriptBlock,
            None if has_trait(name, Trait::SelectsMembers) => it.kind() != NodeKind::Variable || self.is_simple(it),
            None => !Variable::cast(it).is_some_and(Variable::is_splat),
        };
        effects.looks = true;
        match () {
            () if !command.elements().all(is_harmless) => effects.acts = true,
            () if has_trait(name, Trait::ChangesNothing) => {
                effects.asks |= !["Join-Path", "Split-Path"].contains(&name)
            }
            () if has_trait(name, Trait::ShowsText) => effects.shows = true,
            () => effects.acts = true,
        }
    }

    /// A short function of the same file does what its text does. Its own variables are nobody's business.
    fn add_function(self, command: Command<'_>, calls: u32, effects: &mut Effects) {
        let function = || {
            let callees =
                Semantics::new(self.db).resolve_command(self.file, command.callee()?.start(), &command.name()?);
            let [callee] = callees[..] else { return None };
            let name = callee.name.filter(|_| callee.is_certain && callee.file == self.file)?;
            self.tree.node_at(name.start()).parent().and_then(Function::cast)
        };
        let is_plain = |it: Node<'_>| {
            !it.text().starts_with('@')
                && CommandParameter::cast(it).is_none_or(|it| !pwsh_commands::names_a_variable(it.name()))
        };
        let is_followed = calls > 0 && command.operator().is_none() && command.elements().all(is_plain);
        let function = is_followed.then(function).flatten().filter(|it| it.subtree().len() <= NODES_OF_A_CALLEE);
        let Some(function) = function else { return effects.acts = true };
        let inner = self.gather(&function.children().collect::<Vec<_>>(), None, calls - 1);
        let mut variables = function.descendants().filter_map(Variable::cast);
        effects.acts |= inner.acts || variables.any(|it| it.qualifier().is_some() && is_a_place(it.node()));
        effects.reads_matches |= inner.reads_matches;
        effects.shows |= inner.shows;
        (effects.looks, effects.asks) = (true, true);
    }

    fn changes_nothing(self, call: Node<'_>) -> bool {
        let Some((call, name)) = Access::cast(call).and_then(|it| Some((it, it.name()?))) else { return false };
        let Some(target) = call.target() else { return false };
        let class = TypeName::of(target).filter(|_| call.is_static());
        match class {
            Some(class) => {
                is_one_of(class.short_name(), &["math", "string", "path", "regex"])
                    && !name.contains("Temp")
                    && !name.contains("Random")
            }
            None => {
                method_has_trait(&name, Trait::ChangesNothing) && !Semantics::new(self.db).has_member(&name)
                    || self.is_simple(target)
                        && target.kind() != NodeKind::TypeExpression
                        && is_one_of(&name, &["Replace", "Insert", "Remove"])
            }
        }
    }
}

pub(super) const STATUS: &str = "$? would tell of another statement.";

pub(super) fn reads_status(node: Node<'_>) -> bool {
    node.descendants().any(|it| is_variable(it, &["?"]))
}

pub(super) fn sets_matches(node: Node<'_>) -> bool {
    let is_regex =
        |it: pwsh_syntax::Token<'_>| it.kind() == TokenKind::Parameter && it.text()[1..].starts_with(['r', 'R']);
    operator(node).is_some_and(|it| it.ends_with("match"))
        || node.kind() == NodeKind::Switch && node.own_tokens().any(is_regex)
}

fn is_constant_member(member: Node<'_>) -> bool {
    let name = Access::cast(member).and_then(Access::name);
    name.is_some_and(|it| is_one_of(&it, &["MaxValue", "MinValue", "Empty", "PI", "NewLine", "UTF8"]))
}
