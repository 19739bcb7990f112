//! The variables that lead into and out of a range, and what else ties it to its scope.

use pwsh_commands::{Trait, command_name, has_trait};
use pwsh_db::{Db, File};
use pwsh_syntax::ast::{Command, View};
use pwsh_syntax::{Node, NodeKind, TextRange};

use super::variable::{Mention, Scope};
use super::{Callees, Footprint, Source};
use crate::name::Name;
use crate::scopes::{Access, DynamicKind, Point, Reach, Use};
use crate::spellings::spells;
use crate::summary::{FrameKind, SiteKey};

/// Code that looks at its callers is seldom interested in more than the nearest.
const CALLERS_LOOKED_AT: u32 = 3;

/// A variable of the frame that a range uses.
#[derive(Debug)]
pub struct Crossing {
    /// As the range first spells it.
    pub name: TextRange,
    /// All of its frame, inside the range and outside.
    pub mentions: Vec<Mention>,
    pub is_written: bool,
    /// The range may read the value that it had before.
    pub is_input: bool,
    pub is_assigned_before: bool,
    pub is_assigned_after: bool,
    /// What the range assigns may be read afterwards.
    pub is_output: bool,
    /// Of one that is written: code outside its frame may use it.
    pub is_shared: bool,
    /// What the range runs may read it.
    pub is_read_by_callees: bool,
    /// What the range runs may assign it.
    pub is_written_by_callees: bool,
}

#[derive(Debug)]
pub struct Flow {
    /// In the order of the text.
    pub variables: Vec<Crossing>,
    /// It would do something else in a scope of its own, whatever is passed in and out.
    pub needs_its_scope: bool,
    /// It, or what it runs, looks at who has called it.
    pub reads_the_call_stack: bool,
    /// A variable whose meaning depends on whether PowerShell keeps it in a slot of the compiled frame: `+=` on one from
    /// outside starts from `$null` only then, and the type or `$private:` of a dot-sourced script counts only otherwise.
    pub depends_on_compiling: Option<TextRange>,
    /// Such a variable anywhere in its frame. A frame that dot-sources anything is compiled without slots.
    pub minds_a_dot: Option<TextRange>,
}

impl Flow {
    /// Of nodes that follow each other, and are at least one.
    pub fn new(db: &dyn Db, file: File, nodes: &[Node<'_>]) -> Option<Self> {
        let (source, range) = (Source::new(db, file)?, nodes.first()?.range().cover(nodes.last()?.range()));
        let (footprint, scopes) = (Footprint::of(source, vec![range]), source.scopes);
        let scope = Scope::new(source, scopes.frame_at(range.start()));
        let sites = scopes.sites.iter().filter(|it| it.frame == scope.frame && footprint.holds(it.range));
        let moments = footprint.uses.iter().filter_map(|it| scope.moment(it)).chain(sites.map(|it| it.at));
        let moments: Vec<_> = moments.collect();
        let (first, last) = (moments.iter().min_by_key(|it| it.step), moments.iter().map(|it| it.step).max());
        let mut span = Span { range, first: first.copied().unwrap_or(Point::START), last: last.unwrap_or(0) };
        // Its first step may be that of a loop of its own.
        let repeats = |it: NodeKind| {
            it.is_loop() || matches!(it, NodeKind::Switch | NodeKind::ScriptBlock | NodeKind::NamedBlock)
        };
        if !nodes[0].ancestors().any(|it| repeats(it.kind())) {
            span.first.in_loop = 0;
        }
        let names = footprint.uses.chunk_by(|a, b| a.name == b.name).filter(|it| it[0].reach != Reach::Environment);
        let mut variables: Vec<_> = names.filter_map(|it| crossing(&scope, &footprint, span, it)).collect();
        variables.sort_by_key(|it| it.name.start());
        let own = scopes.uses.iter().filter(|it| it.frame == scope.frame && it.reach == Reach::Plain);
        let mut updates = own.clone().filter(|it| it.access == Access::Update && it.is_exposed);
        let is_declared = |it: &&Use| scope.may_be_declared_elsewhere(it);
        let call_stack = SiteKey::Command(Name::ascii("Get-PSCallStack"));
        let has_a_caller = |it: &Use| matches!(it.reach, Reach::Caller(_) | Reach::Invoker);
        let is_automatic = |source: Source<'_>, it: &Use| pwsh_catalog::variable(&source.text[it.range]).is_some();
        let near = || footprint.callees.iter().filter(|it| it.depths.values().any(|&it| it <= CALLERS_LOOKED_AT));
        Some(Self {
            variables,
            needs_its_scope: nodes.iter().flat_map(|it| it.descendants()).any(acts_on_its_scope)
                || footprint.uses.iter().any(|it| has_a_caller(it))
                || scopes.dynamic.iter().any(|it| footprint.holds(it.range) && it.kind != DynamicKind::CommandName)
                || near().any(|it| it.reaches_up(|_| true))
                || footprint.callees.iter().any(Callees::has_a_dotted_block),
            reads_the_call_stack: scopes.sites_of(call_stack).iter().any(|it| footprint.holds(it.range))
                || footprint.uses.iter().any(|it| has_a_caller(it) && is_automatic(source, it))
                || near().any(|callees| {
                    let is_near = |frame| callees.depths.get(&frame).is_some_and(|&it| it < CALLERS_LOOKED_AT);
                    callees.source.scopes.sites_of(call_stack).iter().any(|it| is_near(it.frame))
                        || callees.reaches_up(|it| it.is_some_and(|it| is_automatic(callees.source, it)))
                }),
            depends_on_compiling: updates
                .find(|it| scope.is_shared(it.name, &source.text[it.range]))
                .or_else(|| footprint.uses.iter().copied().find(is_declared))
                .map(|it| it.range),
            minds_a_dot: own.filter(|it| it.access.writes()).find(is_declared).map(|it| it.range),
        })
    }

    /// Whether reading a variable that has no value may be an error.
    pub fn may_be_strict(db: &dyn Db) -> bool {
        pwsh_db::files(db).iter().any(|&it| spells(db, it, "Set-StrictMode"))
    }
}

impl Callees<'_> {
    /// Whether one counts scopes upwards, as `-Scope 1` does, as far as the code that runs it. A computed name has no use.
    fn reaches_up(&self, counts: impl Fn(Option<&Use>) -> bool) -> bool {
        let is_far_enough = |reach, frame| {
            let steps = match reach {
                Reach::Caller(steps) => u32::from(steps),
                Reach::Invoker => 1,
                _ => return false,
            };
            self.depths.get(&frame).is_some_and(|&it| it <= steps)
        };
        self.source.scopes.uses.iter().any(|it| is_far_enough(it.reach, it.frame) && counts(Some(it)))
            || self.source.scopes.dynamic.iter().any(|it| is_far_enough(it.reach, it.frame) && counts(None))
    }

    /// A module that dot-sources a block runs it in the scope that has called the module.
    fn has_a_dotted_block(&self) -> bool {
        let Source { graph, entry, .. } = self.source;
        let mut frames = self.depths.keys().map(|&it| entry.frame_id(it));
        frames.any(|it| graph.is(it, FrameKind::Value) && graph.shares_its_scope(it))
    }
}

fn acts_on_its_scope(node: Node<'_>) -> bool {
    let is_drive = |it: Node<'_>| {
        let text = it.text().trim_start_matches(['$', '{', '\'', '"']);
        ["function:", "alias:", "variable:"].iter().any(|drive| pwsh_syntax::name::starts_with(text, drive))
    };
    match node.kind() {
        NodeKind::Function | NodeKind::Data => true,
        NodeKind::Variable | NodeKind::String | NodeKind::ExpandableString => {
            // A closure copies the variables of its scope alone.
            is_drive(node) || node.text().eq_ignore_ascii_case("GetNewClosure")
        }
        _ => Command::cast(node).is_some_and(|command| {
            command.is_dot_sourced() && command.callee().is_none_or(|it| it.kind() != NodeKind::ScriptBlock)
                || command_name(command).is_some_and(|it| has_trait(&it, Trait::ActsOnScope))
        }),
    }
}

/// A range, and the first and last step of its frame that are taken in it.
#[derive(Clone, Copy)]
struct Span {
    range: TextRange,
    first: Point,
    last: u32,
}

fn crossing(scope: &Scope<'_>, footprint: &Footprint<'_>, span: Span, uses: &[&Use]) -> Option<Crossing> {
    let (scopes, key) = (scope.source.scopes, uses[0].name);
    let mentions = scope.mentions(key);
    let inside: Vec<_> = mentions.iter().filter(|it| span.range.contains_range(it.range)).collect();
    let name = inside.iter().map(|it| it.range).min_by_key(|it| it.start())?;
    let text = &scope.source.text[name];
    let is_written = inside.iter().any(|it| it.writes);
    let writes: Vec<_> = mentions.iter().filter(|it| it.holds_until > 0).collect();
    let is_assigned_since = |step: u32, read: &Mention| writes.iter().any(|it| it.at.step >= step && it.precedes(read));
    // The loops around the range, the innermost first.
    let loops =
        std::iter::successors(span.first.in_loop.checked_sub(1), |&it| scopes.loops[it as usize].outer.checked_sub(1));
    let loops: Vec<_> = loops.map(|it| scopes.loops[it as usize]).collect();
    let is_later = |read: &Mention| {
        let is_around = |it: &&crate::scopes::Loop| it.start < read.at.step && read.at.step <= it.end;
        match read.at.step > span.last {
            true => !is_assigned_since(span.last + 1, read),
            // It may be reached in the next turn of a loop, or in the next run of the frame.
            false => {
                !read.is_assigned || loops.iter().filter(is_around).any(|it| !is_assigned_since(it.start + 1, read))
            }
        }
    };
    let is_shared = is_written && scope.is_shared(key, text);
    let afar = footprint.touch_from_afar(key, text);
    // A block that is kept for later reads the variable then, and one that is dot-sourced assigns it.
    let kept = || uses.iter().filter(|it| scope.moment(it).is_none());
    let is_dotted = |it: &&&Use| scope.source.graph.shares_its_scope(scope.source.entry.frame_id(it.frame));
    Some(Crossing {
        name,
        is_written,
        is_input: inside.iter().any(|it| it.reads && !is_assigned_since(span.first.step, it)),
        is_assigned_before: scopes.is_assured(key, scope.frame, span.first.step),
        is_assigned_after: scopes.is_assured(key, scope.frame, span.last + 1),
        is_output: is_shared || is_written && mentions.iter().any(|it| it.reads && is_later(it)),
        is_shared,
        is_read_by_callees: afar.reads || kept().any(|it| it.is_exposed),
        is_written_by_callees: afar.writes
            || kept().any(|it| it.access.writes() && (it.reach != Reach::Plain || is_dotted(&it))),
        mentions,
    })
}
