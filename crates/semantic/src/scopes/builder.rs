//! The walk over a file's tree. The other modules here add what each kind of node means.

use std::path::Path;
use std::sync::Arc;

use pwsh_syntax::ast::{Access, Assignment, Command, Function, ScriptBody, TypeDefinition, Unary, Variable, View};
use pwsh_syntax::{Node, NodeKind, TextRange, Tree};
use rustc_hash::{FxHashMap, FxHashSet};

use super::copies::Bodiless;
use super::flow::{Flow, Outer};
use super::loads::Pending;
use super::pester::Suites;
use super::strings::Spelled;
use super::values::Values;
use super::{Form, Point, ScopeTree, Site, Span};
use crate::name::{Name, Space};
use crate::summary::{
    Call, CallKind, CallScope, Frame, FrameKind, Link, LocalFrame, Mode, Signature, SiteKey, Summary,
};

thread_local!(static NO_SIGNATURE: Arc<Signature> = Arc::default());

pub(super) struct Builder<'t> {
    pub(super) tree: &'t Tree,
    pub(super) out: ScopeTree,
    pub(super) summary: Summary,
    pub(super) flow: Flow,
    pub(super) values: Values<'t>,
    pub(super) suites: Suites,
    /// The frame whose scope gets the functions that are defined here.
    pub(super) host: LocalFrame,
    /// Paths and computed names, which are evaluated once all assignments are known.
    pub(super) pending: Vec<Pending<'t>>,
    /// The frame of each script block that has one, by the block's index.
    pub(super) block_frames: FxHashMap<u32, LocalFrame>,
    /// The block around this place on which `GetNewClosure` is called.
    pub(super) closure: Option<LocalFrame>,
    pub(super) bodiless: Vec<Bodiless<'t>>,
    /// The node of each use, in the order of `out.uses` before it is sorted.
    pub(super) use_nodes: Vec<Node<'t>>,
    /// The variables that may hold a script block.
    pub(super) block_holders: FxHashSet<Name>,
    /// The scope of each remote session, under the name that the file has for it.
    pub(super) sessions: FxHashMap<Name, LocalFrame>,
    pub(super) spelled: Vec<Spelled>,
    /// Each `$value.Parameters`, with its frame.
    pub(super) parameter_tables: Vec<(Node<'t>, LocalFrame)>,
    /// Those of the pipeline that the walk is in.
    pub(super) pipeline_variables: Vec<Name>,
    /// The parameter whose attributes the walk is in, if nothing assigns it later, and its frame.
    pub(super) validated: Option<(Name, LocalFrame)>,
    /// Where commands with blocks are keywords, and run them in a child scope.
    pub(super) in_configuration: bool,
}

pub(super) fn build_with_values<'t>(tree: &'t Tree, path: &Path) -> (ScopeTree, Values<'t>) {
    let mut builder = Builder {
        tree,
        out: ScopeTree::default(),
        summary: Summary::default(),
        flow: Flow::default(),
        values: Values::new(path),
        suites: Suites::default(),
        host: 0,
        pending: Vec::new(),
        block_frames: FxHashMap::default(),
        closure: None,
        bodiless: Vec::new(),
        use_nodes: Vec::new(),
        block_holders: FxHashSet::default(),
        sessions: FxHashMap::default(),
        spelled: Vec::new(),
        parameter_tables: Vec::new(),
        pipeline_variables: Vec::new(),
        validated: None,
        in_configuration: false,
    };
    let file = builder.new_frame(FrameKind::File, tree.root().range());
    builder.in_frame(file, |it| it.body(tree.root()));
    if path.extension().is_some_and(|it| it.eq_ignore_ascii_case("psd1")) {
        builder.manifest();
    }
    builder.requirements();
    builder.link_suites();
    builder.evaluate_pending();
    builder.find_bodies();
    builder.find_reflections();
    builder.trace_block_holders();
    builder.add_spelled_commands();
    builder.summary.only_defines = super::definitions::only_defines(tree.root());
    builder.summary.is_test |= path.to_string_lossy().to_ascii_lowercase().ends_with(".tests.ps1");
    builder.finish()
}

impl<'t> Builder<'t> {
    /// Visits a node and all below it. It loops where it can, since a flat chain makes a tree of any depth.
    pub(super) fn walk(&mut self, node: Node<'t>) {
        let std::ops::Range { start: mut next, end } = node.subtree();
        while next < end {
            let node = self.tree.node(next);
            next = if self.visit(node) { node.subtree().end } else { next + 1 };
        }
    }

    pub(super) fn walk_all(&mut self, nodes: impl IntoIterator<Item = Node<'t>>) {
        nodes.into_iter().for_each(|it| self.walk(it));
    }

    /// Gives whether it has visited the node's children too.
    #[inline]
    fn visit(&mut self, node: Node<'t>) -> bool {
        match node.kind() {
            NodeKind::Variable => Variable::cast(node).into_iter().for_each(|it| self.read(it)),
            NodeKind::Unary if !Unary::cast(node).is_some_and(Unary::assigns) => return false,
            NodeKind::Arguments => {
                node.parent().and_then(Access::cast).into_iter().for_each(|it| self.method_call(it));
                return false;
            }
            NodeKind::String | NodeKind::ExpandableString => {
                self.string(node);
                return false;
            }
            NodeKind::TypeName if node.text().eq_ignore_ascii_case("type") => self.type_name(node),
            NodeKind::Invoke => return self.invoke_with_context(node),
            NodeKind::FileRedirection => {
                self.redirection(node);
                return false;
            }
            NodeKind::Member => {
                self.key_of_exports(node);
                self.note_reflection(node);
                return false;
            }
            NodeKind::NamedArgument => {
                self.target_of_suppression(node);
                return false;
            }
            NodeKind::Entry => {
                self.table_entry(node);
                return false;
            }
            kind if kind.is_statement()
                || matches!(kind, NodeKind::Unary | NodeKind::ScriptBlock | NodeKind::PipelineChain) =>
            {
                return pwsh_syntax::with_stack(|| self.visit_nested(node));
            }
            _ => return false,
        }
        true
    }

    fn visit_nested(&mut self, node: Node<'t>) -> bool {
        if let Some(command) = Command::cast(node) {
            self.command(command);
        } else if let Some(assignment) = Assignment::cast(node) {
            self.assignment(assignment);
        } else if let Some(increment) = Unary::cast(node) {
            increment.operand().into_iter().for_each(|it| self.assign(it, super::Access::Update, None));
        } else if let Some(block) = ScriptBody::cast(node) {
            self.script_block(block.node());
        } else if let Some(function) = Function::cast(node) {
            self.function(function);
        } else if let Some(definition) = TypeDefinition::cast(node) {
            self.type_definition(definition);
        } else {
            return self.statement(node);
        }
        true
    }

    pub(super) fn frame(&self) -> LocalFrame {
        self.flow.frame
    }

    pub(super) fn new_frame(&mut self, kind: FrameKind, range: TextRange) -> LocalFrame {
        self.summary.frames.push(Frame {
            kind,
            parent: self.frame(),
            signature: NO_SIGNATURE.with(Arc::clone),
            parameter_names: Box::default(),
            runs_computed: false,
            runs_opaque: false,
            dots_computed: false,
            is_closure: false,
            has_unknown_variables: false,
        });
        self.out.frames.push(range);
        self.values.parents.push(self.frame());
        self.out.frames.len() as LocalFrame - 1
    }

    pub(super) fn in_frame(&mut self, frame: LocalFrame, visit: impl FnOnce(&mut Self)) {
        let outer: Outer = self.flow.enter_frame(frame);
        let host = std::mem::replace(&mut self.host, frame);
        let suite = self.suites.current;
        visit(self);
        (self.host, self.suites.current) = (host, suite);
        self.flow.leave_frame(outer, &mut self.out);
    }

    /// Records a site here, with no name in the text and no arguments.
    pub(super) fn site(&mut self, key: SiteKey, range: TextRange) -> &mut Site {
        let at = self.flow.next_point();
        self.site_at(key, self.frame(), at, range)
    }

    pub(super) fn site_at(&mut self, key: SiteKey, frame: LocalFrame, at: Point, range: TextRange) -> &mut Site {
        self.out.sites.push_mut(Site {
            key,
            frame,
            at,
            range,
            arguments: Span::default(),
            kind: CallKind::Run,
            form: Form::Place,
            scope: CallScope::Any,
            is_unconditional: self.flow.is_unconditional(),
            is_open_ended: false,
        })
    }

    /// Records a place that names a command.
    pub(super) fn mention(&mut self, spelling: &str, range: TextRange, form: Form, kind: CallKind) -> &mut Site {
        let is_own = self.flow.is_assured(Name::new(spelling).within(Space::Function));
        self.mention_in(if is_own { CallScope::Own } else { CallScope::Any }, spelling, range, form, kind)
    }

    pub(super) fn mention_in(
        &mut self,
        scope: CallScope,
        spelling: &str,
        range: TextRange,
        form: Form,
        kind: CallKind,
    ) -> &mut Site {
        let name = Name::new(spelling);
        let is_built_in = pwsh_catalog::command(spelling).is_some() || pwsh_catalog::alias(spelling).is_some();
        self.summary.calls.push(Call { name, frame: self.frame(), kind, scope, is_built_in });
        let site = self.site(name.into(), range);
        (site.kind, site.form, site.scope) = (kind, form, scope);
        site
    }

    pub(super) fn link(&mut self, from: LocalFrame, to: LocalFrame, site: SiteKey, mode: Mode) {
        self.summary.links.push(Link { from, to, site, mode });
    }

    fn finish(self) -> (ScopeTree, Values<'t>) {
        let Self { mut out, mut summary, tree, values, .. } = self;
        summary.calls.sort_unstable();
        summary.calls.dedup();
        summary.calls.shrink_to_fit();
        summary.frames.shrink_to_fit();
        out.uses.sort_unstable_by_key(|it| (it.name, it.frame, it.at.step));
        summary.computed_names.sort_unstable();
        summary.computed_names.dedup();
        out.quoted_variables.sort_unstable();
        out.quoted_variables.dedup();
        out.quoted_variables.shrink_to_fit();
        out.sites.sort_unstable_by_key(|it| (it.key, it.frame, it.at.step));
        out.assured.sort_unstable();
        out.uses.shrink_to_fit();
        out.sites.shrink_to_fit();
        out.assured.shrink_to_fit();
        out.arguments.shrink_to_fit();
        out.first_error = tree.errors().first().map(|it| it.range);
        out.summary = Arc::new(summary);
        (out, values)
    }
}
