//! Scopes and flow within one file: each use of a name, in the order in which it runs.

mod blocks;
mod builder;
mod commands;
mod copies;
mod definitions;
mod drives;
mod evaluator;
mod flow;
mod loads;
mod named;
mod offset_free;
mod pester;
mod reflection;
mod statements;
mod strings;
pub(crate) mod usage;
pub(crate) mod values;
mod variables;

use std::sync::{Arc, OnceLock};

use pwsh_db::{Db, File};
use pwsh_syntax::{TextRange, TextSize};

pub(crate) use self::evaluator::Evaluator;
pub(crate) use self::named::asks_for_no_function;
pub(crate) use self::offset_free::{VariableFlow, variable_flow};
pub(crate) use self::reflection::Reflection;
use crate::name::Name;
use crate::summary::{CallKind, CallScope, LocalFrame, SiteKey, Summary};

/// Not compared: it holds offsets, so nearly every edit changes it.
#[salsa::tracked(returns(ref), no_eq)]
pub(crate) fn scope_tree(db: &dyn Db, file: File) -> Arc<ScopeTree> {
    Arc::new(builder::build_with_values(&pwsh_db::parse(db, file), file.path(db)).0)
}

pub(crate) fn of_script(tree: &pwsh_syntax::Tree, path: &std::path::Path) -> ScopeTree {
    builder::build_with_values(tree, path).0
}

/// The firewall between typing and the rest of the workspace.
#[salsa::tracked(returns(ref))]
pub(crate) fn summary(db: &dyn Db, file: File) -> Arc<Summary> {
    scope_tree(db, file).summary.clone()
}

#[derive(Debug, Default)]
pub(crate) struct ScopeTree {
    pub(crate) summary: Arc<Summary>,
    /// The text of each frame of the summary.
    pub(crate) frames: Vec<TextRange>,
    /// The name of each definition of the summary.
    pub(crate) definitions: Vec<Written>,
    /// The path of each load of the summary.
    pub(crate) loads: Vec<TextRange>,
    /// Sorted by name, frame and step.
    pub(crate) uses: Vec<Use>,
    /// Sorted likewise. Those of one name and frame do not overlap.
    pub(crate) assured: Vec<Assured>,
    /// Sorted by key, frame and step.
    pub(crate) sites: Vec<Site>,
    /// The names of `-Name` and `@name` at calls.
    pub(crate) arguments: Vec<TextRange>,
    pub(crate) loops: Vec<Loop>,
    pub(crate) dynamic: Vec<Dynamic>,
    pub(crate) reflections: Vec<Reflection>,
    /// The variables that its strings spell and do not expand. Sorted, each once.
    pub(crate) quoted_variables: Vec<Name>,
    /// It lists variables, as `Get-Variable` with no name does.
    pub(crate) lists_variables: bool,
    /// It makes or tests for a type whose name is computed.
    pub(crate) has_computed_types: bool,
    pub(crate) first_error: Option<TextRange>,
    /// The functions that `Export-ModuleMember` is given, where they are not written out.
    pub(crate) computed_exports: Option<TextRange>,
    /// Indexes into `frames` and `uses`, in the order of the text. Only a file that is asked often needs them.
    frames_by_start: OnceLock<Box<[LocalFrame]>>,
    uses_by_start: OnceLock<Box<[u32]>>,
}

/// A name in the text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Written {
    pub(crate) range: TextRange,
    pub(crate) form: Form,
}

/// A part of `ScopeTree::arguments`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Span {
    start: u32,
    end: u32,
}

/// A moment in the run of a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Point {
    pub(crate) step: u32,
    /// The innermost loop of the frame, counted from 1.
    pub(crate) in_loop: u32,
}

impl Point {
    pub(crate) const START: Self = Self { step: 0, in_loop: 0 };
    pub(crate) const END: Self = Self { step: u32::MAX - 1, in_loop: 0 };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Loop {
    pub(crate) start: u32,
    pub(crate) end: u32,
    pub(crate) outer: u32,
}

/// One use of a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Use {
    pub(crate) name: Name,
    pub(crate) frame: LocalFrame,
    pub(crate) at: Point,
    /// Just the name.
    pub(crate) range: TextRange,
    /// Of a write: each step before this one has surely passed through it.
    pub(crate) holds_until: u32,
    /// Of a write: 0 for the scope's variable, or the loop whose own variable it may be.
    pub(crate) slot: u32,
    pub(crate) access: Access,
    pub(crate) reach: Reach,
    pub(crate) form: Form,
    /// It may read a value from outside its frame.
    pub(crate) is_exposed: bool,
    /// No member or index follows it.
    pub(crate) is_whole: bool,
}

impl Use {
    pub(crate) fn is_of_script_scope(&self) -> bool {
        self.frame == 0 && self.reach == Reach::Plain || self.reach == Reach::Script
    }

    /// A key of a table of test cases is a write in each block that gets the table.
    pub(crate) fn is_key(&self) -> bool {
        self.access.writes() && matches!(self.form, Form::Key | Form::Text)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Access {
    Read,
    Write,
    /// Both, as `$x++`.
    Update,
    Parameter,
    /// `Remove-Variable`
    Remove,
    /// It is named in a list of exports.
    Export,
}

impl Access {
    pub(crate) fn reads(self) -> bool {
        matches!(self, Self::Read | Self::Update | Self::Remove | Self::Export)
    }

    pub(crate) fn writes(self) -> bool {
        matches!(self, Self::Write | Self::Update | Self::Parameter)
    }
}

/// Which scope a use means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reach {
    Plain,
    Local,
    Private,
    Script,
    Global,
    Using,
    /// `-Scope 1` and further up.
    Caller(u8),
    /// By way of `$PSCmdlet`: the caller's, even from inside a module.
    Invoker,
    /// It is put into some other runspace or block.
    Injected,
    Environment,
}

/// How a name is written, and so what a new name needs around it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// `$name`, perhaps with a scope or drive.
    Variable,
    /// `${name}`
    Braced,
    /// `@name`
    Splat,
    /// A bare word.
    Word,
    /// Inside quotes or a comment.
    Text,
    /// A bare key or member.
    Key,
    /// `-Name`, perhaps abbreviated.
    Argument,
    /// A class's name without its `Attribute`.
    Attribute,
    /// The place holds no name to replace.
    Place,
}

/// From the first step to before the second, a frame has surely assigned a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Assured {
    pub(crate) name: Name,
    pub(crate) frame: LocalFrame,
    pub(crate) from: u32,
    pub(crate) to: u32,
}

/// A place that names a command, or that runs another frame.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Site {
    pub(crate) key: SiteKey,
    pub(crate) frame: LocalFrame,
    pub(crate) at: Point,
    pub(crate) range: TextRange,
    pub(crate) arguments: Span,
    pub(crate) kind: CallKind,
    pub(crate) form: Form,
    pub(crate) scope: CallScope,
    /// Every run of the frame passes it.
    pub(crate) is_unconditional: bool,
    /// What is written here may run at any later time.
    pub(crate) is_open_ended: bool,
}

impl Site {
    pub(crate) fn command(&self) -> Option<Name> {
        match self.key {
            SiteKey::Command(name) => Some(name),
            _ => None,
        }
    }
}

/// A parameter of one of the file's frames.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ParameterOf {
    pub(crate) frame: LocalFrame,
    pub(crate) name: Name,
}

/// Code in a string, or a computed name.
#[derive(Debug)]
pub(crate) struct Dynamic {
    pub(crate) kind: DynamicKind,
    pub(crate) frame: LocalFrame,
    pub(crate) at: Point,
    pub(crate) reach: Reach,
    /// The whole command or call.
    pub(crate) range: TextRange,
    /// What the text may be, with `*` for unknown parts.
    pub(crate) patterns: Vec<String>,
    /// The literal text that flows into it.
    pub(crate) fragments: Vec<TextRange>,
    /// The text is just what callers give to this parameter.
    pub(crate) parameter: Option<ParameterOf>,
    /// It is run, and not only looked up.
    pub(crate) is_run: bool,
    /// Of a computed call.
    pub(crate) arguments: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DynamicKind {
    Code,
    CommandName,
    ReadName,
    WrittenName,
}

fn equal_range<T, K: Ord>(items: &[T], key: K, key_of: impl Fn(&T) -> K) -> std::ops::Range<usize> {
    let start = items.partition_point(|it| key_of(it) < key);
    // Most runs are empty or short, so look near the start first.
    let is_equal = |it: &T| key_of(it) == key;
    let mut reach = 1;
    while items.get(start + reach - 1).is_some_and(is_equal) {
        reach *= 2;
    }
    start..start + items[start..items.len().min(start + reach - 1)].partition_point(is_equal)
}

impl ScopeTree {
    /// Indexes into `uses`.
    pub(crate) fn uses_of(&self, name: Name) -> std::ops::Range<usize> {
        equal_range(&self.uses, name, |it| it.name)
    }

    pub(crate) fn uses_in(&self, name: Name, frame: LocalFrame) -> std::ops::Range<usize> {
        equal_range(&self.uses, (name, frame), |it| (it.name, it.frame))
    }

    pub(crate) fn sites_of(&self, key: impl Into<SiteKey>) -> &[Site] {
        &self.sites[equal_range(&self.sites, key.into(), |it| it.key)]
    }

    pub(crate) fn sites_in(&self, key: SiteKey, frame: LocalFrame) -> &[Site] {
        &self.sites[equal_range(&self.sites, (key, frame), |it| (it.key, it.frame))]
    }

    pub(crate) fn arguments_of(&self, site: &Site) -> &[TextRange] {
        self.arguments_in(site.arguments)
    }

    pub(crate) fn arguments_in(&self, span: Span) -> &[TextRange] {
        &self.arguments[span.start as usize..span.end as usize]
    }

    pub(crate) fn is_assured(&self, name: Name, frame: LocalFrame, step: u32) -> bool {
        let after = self.assured.partition_point(|it| (it.name, it.frame, it.from) <= (name, frame, step));
        self.assured[..after].last().is_some_and(|it| (it.name, it.frame) == (name, frame) && step < it.to)
    }

    /// The last step that can run between `since` and a point, by way of the loops around the point.
    pub(crate) fn horizon(&self, at: Point, since: u32) -> u32 {
        let (mut horizon, mut inner) = (at.step, at.in_loop);
        while let Some(found) = inner.checked_sub(1).map(|it| self.loops[it as usize]).filter(|it| it.start >= since) {
            (horizon, inner) = (found.end, found.outer);
        }
        horizon
    }

    /// The innermost frame around an offset.
    pub(crate) fn frame_at(&self, offset: TextSize) -> LocalFrame {
        let is_around = |it: &TextRange| it.start() < offset && offset < it.end();
        if self.frames.len() < INDEXED_FROM {
            return self.frames.iter().rposition(is_around).unwrap_or(0) as LocalFrame;
        }
        let range = |frame: LocalFrame| self.frames[frame as usize];
        let order = self.frames_by_start.get_or_init(|| in_text_order(&self.frames, |it| it.start()));
        let last = order[..order.partition_point(|&it| range(it).start() < offset)].last().copied();
        let outer = |&frame: &LocalFrame| (frame != 0).then(|| self.summary.frames[frame as usize].parent);
        std::iter::successors(last, outer).find(|&it| is_around(&range(it))).unwrap_or(0)
    }

    /// The use whose name has exactly this range, which must hold the name's text.
    pub(crate) fn use_at(&self, name: Name, range: TextRange) -> Option<usize> {
        let is_there = |&it: &usize| self.uses[it].range == range && self.uses[it].name == name;
        if self.uses_of(name).len() < INDEXED_FROM {
            return self.uses_of(name).find(is_there);
        }
        let start = |index: u32| self.uses[index as usize].range.start();
        let order = self.uses_by_start.get_or_init(|| in_text_order(&self.uses, |it| it.range.start()));
        let from = order.partition_point(|&it| start(it) < range.start());
        order[from..].iter().take_while(|&&it| start(it) == range.start()).map(|&it| it as usize).find(is_there)
    }
}

/// Fewer items are quicker to go through than to sort.
const INDEXED_FROM: usize = 64;

fn in_text_order<T>(items: &[T], start: impl Fn(&T) -> TextSize) -> Box<[u32]> {
    let mut order: Box<[u32]> = (0..items.len() as u32).collect();
    order.sort_by_key(|&it| start(&items[it as usize]));
    order
}
