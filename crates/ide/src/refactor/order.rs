//! Whether code may run earlier or later than it did.

use pwsh_commands::{Trait, has_trait, method_has_trait};
use pwsh_semantic::{Footprint, Runs};
use pwsh_syntax::ast::{Access, Assignment, Command, CommandParameter, TypeName, Variable, View};
use pwsh_syntax::{Node, NodeKind, TextRange, TokenKind};

use super::values::{is_a_place, is_cast_to, is_one_of, is_variable, operator, with_parens};
use super::{Attempt, Script, Stop, refuse, refuse_if};

/// Each block, clause or function has its own.
const BOUND_ANEW: [&str; 10] =
    ["_", "PSItem", "args", "input", "this", "foreach", "switch", "PSBoundParameters", "MyInvocation", "PSCmdlet"];

/// How often a part runs when the whole runs once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Times {
    Once,
    Perhaps,
    Often,
}

/// The way from the start of some code to a node in it.
pub(super) struct Way<'t> {
    /// What may run first. None holds another.
    pub(super) before: Vec<Node<'t>>,
    pub(super) times: Times,
    /// It leads into a block or a clause that has its own `$_`.
    binds_anew: bool,
}

impl<'t> Way<'t> {
    /// `None` where the node is part of a declaration.
    pub(super) fn to(node: Node<'t>, from: Node<'t>) -> Option<Self> {
        use NodeKind::*;
        let mut way = Self { before: Vec::new(), times: Times::Once, binds_anew: false };
        for child in node.self_and_ancestors().take_while(|it| *it != from) {
            let parent = child.parent()?;
            let is_first = parent.first_child() == Some(child);
            let earlier = parent.children().take_while(|it| *it != child);
            let is_lazy = || match parent.kind() {
                Binary => operator(parent).is_some_and(|it| ["and", "or", "??"].contains(&&*it)),
                Invoke | Index | Member => parent.own_tokens().any(|it| it.text().starts_with('?')),
                Assignment => parent.own_token(TokenKind::Assign).is_some_and(|it| it.text() == "??="),
                kind => matches!(kind, If | Ternary | PipelineChain),
            };
            let times = match parent.kind() {
                ParamBlock | ParameterList | Attribute | Property | EnumMember | BaseCall | Using => return None,
                Function | Method | Class | Trap | Data => return None,
                While | DoWhile | DoUntil | ScriptBlock => Times::Often,
                For | Switch if !is_first => Times::Often,
                ForEach if child.kind() == Block => Times::Often,
                Try => Times::Perhaps,
                Pipeline if parent.own_token(TokenKind::Background).is_some() => return None,
                _ if !is_first && is_lazy() => Times::Perhaps,
                _ => Times::Once,
            };
            way.times = way.times.max(times);
            way.binds_anew |= matches!(parent.kind(), ScriptBlock | SwitchClause | Catch)
                || parent.kind() == ForEach && times == Times::Often;
            match parent.kind() {
                // A block runs while the rest of its pipeline does.
                _ if times == Times::Often => {
                    let whole = if parent.kind() == ScriptBlock { super::text::statement_of(parent) } else { parent };
                    way.before = vec![if from.contains(whole) { whole } else { from }];
                }
                _ if way.before.iter().any(|it| it.contains(parent)) => {}
                // All arguments of a pipeline are worked out before its first command starts.
                Pipeline => way.before.extend(earlier.flat_map(|it| match it.kind() {
                    Command => it.children().collect(),
                    _ => vec![it],
                })),
                Assignment if is_first => way.before.extend(child.next_sibling()),
                Assignment if !self::Assignment::cast(parent).is_some_and(self::Assignment::is_compound) => {
                    let parts = earlier.flat_map(Node::descendants).filter(|it| matches!(it.kind(), Member | Index));
                    way.before.extend(parts.take(1).flat_map(Node::children));
                }
                ForEach => way.before.extend(earlier.filter(|it| !is_a_place(*it))),
                _ => way.before.extend(earlier),
            }
        }
        Some(way)
    }

    /// From the end of a statement to a node in one of those that follow it.
    pub(super) fn after(statement: Node<'t>, node: Node<'t>) -> Option<Self> {
        let last = statement.later_siblings().find(|it| it.contains(node))?;
        let mut way = Self::to(node, last)?;
        way.before.extend(statement.later_siblings().take_while(|it| *it != last));
        Some(way)
    }
}

/// What code does beside reading and assigning variables.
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
    reads_status: bool,
}

impl Effects {
    pub(super) fn can_be_repeated(self) -> bool {
        !(self.asks || self.shows || self.acts || self.assigns || self.sets_matches)
    }

    fn disturbs(self, other: Self) -> bool {
        self.acts && (other.looks || other.asks || other.shows || other.acts)
            || self.shows && (other.asks || other.shows)
            || self.sets_matches && (other.sets_matches || other.reads_matches || other.acts)
    }
}

impl<'a> Script<'a> {
    /// `about` is what the other side of the question does: where that cannot be disturbed, less need be known.
    fn effects_beside(self, nodes: &[Node<'_>], about: Option<Effects>) -> Effects {
        let mut effects = Effects::default();
        let minds_looks = about.is_none_or(|it| it.acts);
        // A block that is only written does nothing yet.
        let all = nodes.iter().filter(|it| it.kind() != NodeKind::ScriptBlock).flat_map(|it| it.descendants());
        for node in all {
            let is_output = node.parent().is_some_and(|it| {
                matches!(it.kind(), NodeKind::Script | NodeKind::Body | NodeKind::Block | NodeKind::ScriptBlock)
            });
            effects.shows |= about.is_some() && is_output && super::extract_function::may_output(self, node);
            match node.kind() {
                NodeKind::Command if !effects.acts => self.add_command(node, &mut effects),
                NodeKind::Invoke if !effects.acts => effects.acts = !self.changes_nothing(node),
                NodeKind::Function | NodeKind::FileRedirection | NodeKind::Trap => effects.acts = true,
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
        self.effects_beside(nodes, None)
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

    fn add_command(self, node: Node<'_>, effects: &mut Effects) {
        let Some(command) = Command::cast(node) else { return };
        let Runs::BuiltIn(built_in) = Runs::of(self.db, self.file, command) else { return effects.acts = true };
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
                method_has_trait(&name, Trait::ChangesNothing)
                    && !pwsh_semantic::Semantics::new(self.db).has_member(&name)
                    || self.is_simple(target)
                        && target.kind() != NodeKind::TypeExpression
                        && is_one_of(&name, &["Replace", "Insert", "Remove"])
            }
        }
    }

    /// Whether these values may run at the other end of a way.
    pub(super) fn check_move(self, values: &[Node<'_>], way: &Way<'_>) -> Attempt<()> {
        let own = self.effects(values);
        if !own.can_be_repeated() {
            refuse_if(way.times == Times::Perhaps, "It would run in one place and perhaps not in the other.")?;
            refuse_if(way.times == Times::Often, "It would run once in one place and repeatedly in the other.")?;
        }
        let bound = values.iter().flat_map(|it| it.descendants()).find(|it| is_variable(*it, &BOUND_ANEW));
        if let Some(variable) = bound.filter(|_| way.binds_anew) {
            return refuse(format!("{} means something else in the other place.", variable.text()));
        }
        let other = self.effects_beside(&way.before, Some(own));
        refuse_if(own.reads_status, STATUS)?;
        refuse_if(
            own.disturbs(other) || other.disturbs(own),
            "The code between the two places may change its value, or depend on it.",
        )?;
        let footprint = |nodes: &[Node<'_>]| {
            let run = nodes.iter().filter(|it| it.kind() != NodeKind::ScriptBlock);
            Footprint::new(self.db, self.file, run.map(|it| it.range()).collect()).ok_or(Stop::NotHere)
        };
        if way.before.is_empty() || values.iter().all(|it| is_constant(*it)) {
            return Ok(());
        }
        match footprint(values)?.clash(&footprint(&way.before)?) {
            Some(name) => refuse(format!("${name} may be assigned between the two places.")),
            None => Ok(()),
        }
    }

    /// The statement before which these values of a node can be worked out instead.
    pub(super) fn hoist(self, values: &[Node<'_>], node: Node<'a>) -> Attempt<(Node<'a>, Way<'a>)> {
        let is_alone = |it: Node<'_>| {
            matches!(it.kind(), NodeKind::SubExpression | NodeKind::Array) && it.children().nth(1).is_none()
        };
        let holds = |it: &Node<'_>| it.parent().is_some_and(|it| it.kind().holds_statements() && !is_alone(it));
        let statement = node.self_and_ancestors().find(holds).ok_or(Stop::NotHere)?;
        let way =
            Way::to(node, statement).filter(|_| !matches!(statement.kind(), NodeKind::ParamBlock | NodeKind::Using));
        let Some(way) = way else { return refuse("No statement can stand before this place.") };
        refuse_if(super::text::is_in_a_string(statement), "The new statement would stand inside a string.")?;
        refuse_if(reads_status(statement), STATUS)?;
        if !values.iter().all(|it| is_constant(*it)) {
            refuse_if(way.times == Times::Perhaps, "It runs only under a condition here, and would then always run.")?;
            refuse_if(way.times == Times::Often, "It runs at each turn of a loop here, and would then run only once.")?;
        }
        Ok((statement, way))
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

fn is_constant(node: Node<'_>) -> bool {
    matches!(node.without_parens().kind(), NodeKind::String | NodeKind::Number | NodeKind::CommandParameter)
        || is_variable(node, &["true", "false", "null"])
}

fn is_constant_member(member: Node<'_>) -> bool {
    let name = Access::cast(member).and_then(Access::name);
    name.is_some_and(|it| is_one_of(&it, &["MaxValue", "MinValue", "Empty", "PI", "NewLine", "UTF8"]))
}
