//! Reads and writes of variables, and parameters.

use pwsh_syntax::ast::{self, Assignment, Binary, ScriptBody, Variable, View};
use pwsh_syntax::{Node, NodeKind, TextRange, TextSize};

use super::builder::Builder;
use super::values::Origin;
use super::{Access, Form, Reach, Use};
use crate::name::{Name, Space};
use crate::summary::{FrameKind, Signature, SiteKey};

/// They are everywhere, and mean the same wherever they stand.
const CONSTANTS: [Name; 5] =
    [Name::ascii("true"), Name::ascii("false"), Name::ascii("null"), Name::ascii("this"), Name::ascii("PSItem")];
const ITEM: Name = Name::ascii("_");

pub(super) fn scope_named(word: &str) -> Option<Reach> {
    let scopes = [
        ("script", Reach::Script),
        ("global", Reach::Global),
        ("local", Reach::Local),
        ("private", Reach::Private),
        ("using", Reach::Using),
        ("variable", Reach::Plain),
        ("env", Reach::Environment),
        ("workflow", Reach::Plain),
    ];
    scopes.into_iter().find(|(spelling, _)| spelling.eq_ignore_ascii_case(word)).map(|(_, reach)| reach)
}

impl<'t> Builder<'t> {
    #[inline]
    pub(super) fn read(&mut self, variable: Variable<'t>) {
        self.variable(variable, Access::Read, None);
    }

    fn variable(&mut self, variable: Variable<'t>, access: Access, origin: Option<Origin<'t>>) {
        let form = match variable.text().as_bytes() {
            [b'@', ..] => Form::Splat,
            [_, b'{', ..] => Form::Braced,
            _ => Form::Variable,
        };
        let qualifier = variable.qualifier();
        let (mut range, mut text) = match (form, qualifier) {
            (Form::Variable, None) => {
                (TextRange::new(variable.start() + TextSize::of('$'), variable.end()), variable.text()[1..].into())
            }
            _ => (variable.name_range(), variable.name()),
        };
        let mut reach = match qualifier {
            None => Reach::Plain,
            Some(qualifier) => match scope_named(qualifier) {
                Some(reach) => reach,
                None if qualifier.eq_ignore_ascii_case("function") => {
                    return self.function_item(&text, range, form, variable.parent().filter(|_| access.writes()));
                }
                None if qualifier.eq_ignore_ascii_case("alias") => {
                    return match origin {
                        Some(Origin::Value(target)) => self.alias_item(&text, range, form, target),
                        _ => self.function_item(&text, range, form, None),
                    };
                }
                None => return,
            },
        };
        let prefixed = qualifier.and_then(|_| text.split_once(':'));
        if let Some((_, name)) = prefixed.filter(|it| reach == Reach::Using && it.0.eq_ignore_ascii_case("function")) {
            return self.function_from_outside(
                name,
                TextRange::new(range.end() - TextSize::of(name), range.end()),
                form,
            );
        }
        // `$using:script:x` and `$variable:global:x`
        if let Some((inner, rest)) = prefixed
            && let Some(inner_reach) = scope_named(inner).filter(|_| reach != Reach::Environment)
        {
            range = TextRange::new(range.start() + TextSize::new(inner.len() as u32 + 1), range.end());
            (reach, text) = (inner_reach, rest.to_owned().into());
        }
        let name = Name::new(&text);
        if name == ITEM || CONSTANTS.contains(&name) {
            return self.item(variable, name == ITEM || name == CONSTANTS[4]);
        }
        if let Some((_, owner)) = self.validated.filter(|&(parameter, _)| parameter == name && reach == Reach::Plain)
            && access == Access::Read
        {
            // A parameter is validated before it is a variable.
            let block = std::mem::replace(&mut self.flow.frame, owner);
            self.record(name, variable.node(), range, access, Reach::Caller(1), form);
            self.flow.frame = block;
            return;
        }
        if access.writes() {
            self.values.assigned(name, self.frame(), variable.node(), origin);
        }
        self.record(name, variable.node(), range, access, reach, form);
    }

    /// `${using:function:Name}` means the function of the frame that sends the block.
    fn function_from_outside(&mut self, name: &str, range: TextRange, form: Form) {
        let (frames, inner) = (&self.summary.frames, self.frame());
        let mut around = std::iter::successors(Some(inner), |&it| (it != 0).then(|| frames[it as usize].parent));
        self.flow.frame = around
            .find(|&it| frames[it as usize].kind == FrameKind::Runspace)
            .map_or(inner, |it| frames[it as usize].parent);
        self.function_item(name, range, form, None);
        self.flow.frame = inner;
    }

    pub(super) fn record(
        &mut self,
        name: Name,
        node: Node<'t>,
        range: TextRange,
        access: Access,
        reach: Reach,
        form: Form,
    ) {
        let name = if reach == Reach::Environment { name.within(Space::Environment) } else { name };
        let is_own = matches!(reach, Reach::Plain | Reach::Local | Reach::Private)
            || reach == Reach::Script && self.frame() == 0;
        let is_exposed = access.reads() && !(is_own && self.flow.is_assured(name));
        let (frame, at) = (self.frame(), self.flow.next_point());
        let slot = if access.writes() && reach == Reach::Plain { self.flow.slot_of(name) } else { 0 };
        let holds_until = if self.flow.is_unconditional() && !is_own { u32::MAX } else { 0 };
        let is_whole = !matches!(self.tree.text().as_bytes().get(usize::from(range.end())), Some(b'.' | b'['));
        let found = Use { name, frame, at, range, holds_until, slot, access, reach, form, is_exposed, is_whole };
        self.out.uses.push(match self.closure {
            // A closure's script scope holds the copies of its maker's variables, and outlives each call.
            Some(frame) if reach == Reach::Script => {
                let access = if access.writes() { Access::Update } else { access };
                Use { frame, access, reach: Reach::Plain, holds_until: 0, is_exposed: true, ..found }
            }
            _ => found,
        });
        self.use_nodes.push(node);
        if access.writes() && is_own {
            self.flow.assure(name, Some(self.out.uses.len() - 1));
        }
    }

    pub(super) fn assignment(&mut self, assignment: Assignment<'t>) {
        self.walk_all(assignment.value());
        let Some(target) = assignment.target() else { return };
        let access = if assignment.is_compound() { Access::Update } else { Access::Write };
        let origin = assignment.value().map(Origin::Value);
        if may_be_skipped(assignment.node()) {
            self.branch(|it| it.assign(target, access, origin));
        } else {
            self.assign(target, access, origin);
        }
    }

    pub(super) fn assign(&mut self, target: Node<'t>, access: Access, origin: Option<Origin<'t>>) {
        match target.kind() {
            NodeKind::Variable => Variable::cast(target).into_iter().for_each(|it| self.variable(it, access, origin)),
            NodeKind::ArrayLiteral | NodeKind::Paren | NodeKind::Convert | NodeKind::Attributed => {
                let origin = origin.filter(|_| target.kind() != NodeKind::ArrayLiteral);
                target.children().for_each(|part| pwsh_syntax::with_stack(|| self.assign(part, access, origin)));
            }
            _ => self.walk(target),
        }
    }

    pub(super) fn parameters(&mut self, body: ScriptBody<'t>) {
        if body.parameters().next().is_none() && body.param_block().is_none() {
            return;
        }
        for parameter in body.parameters() {
            self.walk_all(parameter.default());
            let Some(variable) = parameter.variable() else { continue };
            if parameter
                .type_name()
                .is_none_or(|it| it.short_name().eq_ignore_ascii_case("scriptblock") || it.is("object"))
            {
                self.block_holders.insert(Name::new(&variable.name()));
            }
            self.variable(variable, Access::Parameter, Some(Origin::Parameter(parameter.default())));
        }
        self.walk_all(body.attributes().map(View::node));
        body.parameters().for_each(|it| self.attributes_of(it, body));
        // A block that runs in its writer's frame gives that frame no parameters.
        let frame = self.frame() as usize;
        if self.out.frames[frame] == body.range() || body.kind() == NodeKind::Body {
            self.summary.frames[frame].declare(Signature::declared(body));
        }
    }

    fn attributes_of(&mut self, parameter: ast::Parameter<'t>, body: ScriptBody<'t>) {
        for attribute in parameter.attributes() {
            let is_only_validated_once = |own: &Variable<'_>| {
                let is_own = |it: Node<'_>| Variable::cast(it).is_some_and(|it| it.is(&own.name()));
                attribute.is("ValidateScript")
                    && attribute.descendants().any(is_own)
                    && !body.descendants().filter_map(Assignment::cast).filter_map(Assignment::target).any(is_own)
            };
            let validated =
                parameter.variable().filter(is_only_validated_once).map(|it| (Name::new(&it.name()), self.frame()));
            let outer = std::mem::replace(&mut self.validated, validated);
            self.walk(attribute.node());
            self.validated = outer;
        }
    }

    /// Marks the moment at which a frame has its given variables.
    pub(super) fn start_site(&mut self) {
        self.site(SiteKey::Start, TextRange::default());
    }
}

/// Whether an assignment in parentheses stands where `-and`, `-or` or `?` may skip it.
fn may_be_skipped(assignment: Node<'_>) -> bool {
    let mut expressions = assignment
        .ancestors()
        .take(crate::limits::NODES_BEHIND)
        .take_while(|it| it.kind().is_expression() && !it.kind().holds_statements());
    expressions.any(|outer| {
        let is_lazy = Binary::cast(outer)
            .and_then(Binary::operator)
            .is_some_and(|it| it.is("-and") || it.is("-or") || it.is("??"));
        (is_lazy || outer.kind() == NodeKind::Ternary) && !outer.first_child().is_some_and(|it| it.contains(assignment))
    })
}
