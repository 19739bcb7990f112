//! The class or enum that an expression has, where declarations and constructors say.

use std::rc::Rc;

use pwsh_commands::{ArgumentRole, Trait};
use pwsh_db::File;
use pwsh_syntax::ast::{
    self, Access, Assignment, Binary, Command, Convert, ForEach, If, Member, Parameter, StringLiteral, TypeDefinition,
    TypeName, Variable, View,
};
use pwsh_syntax::{Node, NodeKind, name};

use super::Search;
use crate::graph::Def;
use crate::limits::STEPS_OF_A_TYPE;
use crate::scopes::values::{is_filter, is_item, piped_into};
use crate::variables::UseId;

/// A list has the type of its elements, whose members PowerShell lets it lend.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Type {
    Workspace(Def),
    /// Surely none of the workspace's.
    Other,
    Unknown,
}

pub(crate) struct Inference<'a, 'db> {
    search: &'a Search<'db>,
    fuel: u32,
    open: Vec<UseId>,
}

/// `None` is a value that says nothing, such as `$null` or an empty list.
fn common(types: impl IntoIterator<Item = Option<Type>>) -> Option<Type> {
    types.into_iter().flatten().reduce(|a, b| if a == b { a } else { Type::Unknown })
}

impl Search<'_> {
    pub(crate) fn type_of(&self, file: File, value: Node<'_>) -> Type {
        Inference::new(self).type_of(file, value)
    }

    /// The class, and then its bases in the workspace.
    pub(crate) fn ancestry(&self, class: Def) -> Rc<[Def]> {
        if let Some(known) = self.ancestries.borrow().get(&class) {
            return known.clone();
        }
        let (mut classes, mut seen) = (vec![class], rustc_hash::FxHashSet::from_iter([class]));
        while let Some(place) = classes.last().map(|&it| self.place_of(it)) {
            let tree = self.tree(place.file);
            let definition = tree.node_at(place.range.start()).parent().and_then(TypeDefinition::cast);
            match definition.and_then(|it| it.bases().next()).map(|it| self.named_type(place.file, it)) {
                Some(Type::Workspace(base)) if seen.insert(base) => classes.push(base),
                _ => break,
            }
        }
        self.ancestries.borrow_mut().entry(class).or_insert(classes.into()).clone()
    }

    pub(super) fn named_type(&self, file: File, written: TypeName<'_>) -> Type {
        let is_list = |it: &TypeName<'_>| {
            ["List", "Queue", "Stack", "HashSet", "IEnumerable", "IList", "Collection", "Nullable"]
                .iter()
                .any(|list| name::eq(it.short_name(), list))
        };
        let written =
            Some(written).filter(is_list).and_then(|it| it.children().find_map(TypeName::cast)).unwrap_or(written);
        self.type_by_name(file, written.name())
    }

    fn type_by_name(&self, file: File, written: &str) -> Type {
        let short = written.rsplit('.').next().unwrap_or(written);
        match self.graph.entry_for(file).map(|it| self.find_type(it, written)).as_deref() {
            Some([only]) => Type::Workspace(*only),
            Some([])
                if !["object", "psobject", "pscustomobject", "array", "ArrayList", "ref", "Enum"]
                    .iter()
                    .any(|it| name::eq(it, short)) =>
            {
                Type::Other
            }
            _ => Type::Unknown,
        }
    }
}

impl<'a, 'db> Inference<'a, 'db> {
    pub(super) fn new(search: &'a Search<'db>) -> Self {
        Self { search, fuel: STEPS_OF_A_TYPE, open: Vec::new() }
    }

    fn type_of(&mut self, file: File, value: Node<'_>) -> Type {
        self.infer(file, value).unwrap_or(Type::Unknown)
    }

    fn all<'t>(&mut self, file: File, values: impl IntoIterator<Item = Node<'t>>) -> Option<Type> {
        common(values.into_iter().map(|it| self.infer(file, it)).collect::<Vec<_>>())
    }

    fn infer(&mut self, file: File, node: Node<'_>) -> Option<Type> {
        let Some(fuel) = self.fuel.checked_sub(1) else { return Some(Type::Unknown) };
        self.fuel = fuel;
        pwsh_syntax::with_stack(|| match node.kind() {
            NodeKind::Paren
            | NodeKind::Array
            | NodeKind::SubExpression
            | NodeKind::ArrayLiteral
            | NodeKind::Block
            | NodeKind::Return => self.all(file, node.children()),
            NodeKind::If => self.all(file, If::cast(node)?.clauses().map(|(_, block)| block)),
            NodeKind::Ternary => self.all(file, node.children().skip(1)),
            NodeKind::Pipeline => self.all(file, node.children().last()),
            NodeKind::Assignment | NodeKind::Throw | NodeKind::ParamBlock => None,
            NodeKind::String
            | NodeKind::ExpandableString
            | NodeKind::Number
            | NodeKind::Hashtable
            | NodeKind::ScriptBlock => Some(Type::Other),
            NodeKind::TypeExpression => Some(self.search.named_type(file, TypeName::of(node)?)),
            NodeKind::Convert | NodeKind::Attributed => {
                match Convert::cast(node)?.type_name().map(|it| self.search.named_type(file, it)) {
                    None | Some(Type::Unknown) => self.all(file, Convert::cast(node)?.operand()),
                    known => known,
                }
            }
            NodeKind::Binary if Binary::cast(node)?.operator()?.is("-as") => self.all(file, node.children().skip(1)),
            NodeKind::Binary if Binary::cast(node)?.operator()?.is("+") => self.all(file, node.children()),
            NodeKind::Variable => self.variable(file, Variable::cast(node)?),
            NodeKind::Index => {
                Some(self.all(file, node.first_child()).filter(|it| *it != Type::Other).unwrap_or(Type::Unknown))
            }
            NodeKind::Member | NodeKind::Invoke => Some(self.member(file, Access::cast(node)?)),
            NodeKind::Command => self.command(file, Command::cast(node)?),
            _ => Some(Type::Unknown),
        })
    }

    fn variable(&mut self, file: File, variable: Variable<'_>) -> Option<Type> {
        if variable.is("null") {
            return None;
        } else if is_item(variable) {
            let is_error = super::item_block(variable.node())
                .and_then(Node::parent)
                .is_some_and(|it| matches!(it.kind(), NodeKind::Catch | NodeKind::Trap));
            return Some(if is_error {
                Type::Other
            } else {
                piped_into(variable.node()).map_or(Type::Unknown, |it| self.type_of(file, it))
            });
        } else if variable.is("this") {
            let class = variable.ancestors().find_map(TypeDefinition::cast).and_then(TypeDefinition::name);
            return Some(class.map_or(Type::Unknown, |it| self.search.type_by_name(file, it)));
        } else if variable.has_qualifier("env")
            || pwsh_catalog::variable(&variable.name()).is_some_and(|it| !["args", "input"].contains(&it))
        {
            return Some(Type::Other);
        }
        let Some(id) = self.search.use_of(file, variable) else { return Some(Type::Unknown) };
        let all = self.search.bindings(id);
        let writes = all.same_as(id).map(|it| it.id).filter(|it| it.get(self.search.db).access.writes());
        let writes: Vec<_> = writes.take(self.fuel as usize + 1).collect();
        let Some((&first, fuel)) = writes.first().zip(self.fuel.checked_sub(writes.len() as u32)) else {
            return Some(Type::Unknown);
        };
        self.fuel = fuel;
        if self.open.contains(&first) {
            return None;
        }
        self.open.push(first);
        let types: Vec<_> = writes.iter().map(|&it| self.written(it)).collect();
        self.open.pop();
        // A declared type binds every later assignment.
        let declared = types.iter().find(|&&(found, is_declared)| is_declared && found != Some(Type::Unknown));
        declared.map_or_else(|| common(types.iter().map(|&(found, _)| found)), |&(found, _)| found)
    }

    /// The type that a write gives its variable, and whether it declares it.
    fn written(&mut self, write: UseId) -> (Option<Type>, bool) {
        let (file, tree) = (write.file, self.search.tree(write.file));
        let variable = tree.node_at(write.get(self.search.db).range.start());
        let Some(parent) = variable.parent() else { return (Some(Type::Unknown), false) };
        let declared =
            Parameter::cast(parent).and_then(Parameter::type_name).or_else(|| Convert::cast(parent)?.type_name());
        let value = Assignment::cast(parent).and_then(Assignment::value).or_else(|| ForEach::cast(parent)?.items());
        match (declared, value) {
            (Some(declared), _) => (Some(self.search.named_type(file, declared)), true),
            (_, Some(value)) => (self.infer(file, value), false),
            _ => (Some(Type::Unknown), false),
        }
    }

    /// Visits the declarations of a member in a class and its bases, the nearest first, until one gives something.
    pub(super) fn with_member<R>(
        &mut self,
        class: Def,
        wanted: &str,
        mut visit: impl FnMut(&mut Self, File, Member<'_>) -> Option<R>,
    ) -> Option<R> {
        self.search.ancestry(class).iter().find_map(|&class| {
            let place = self.search.place_of(class);
            let tree = self.search.tree(place.file);
            let definition = tree.node_at(place.range.start()).parent().and_then(TypeDefinition::cast)?;
            definition
                .members()
                .filter(|it| it.name().is_some_and(|it| name::eq(it, wanted)))
                .find_map(|it| visit(self, place.file, it))
        })
    }

    fn member(&mut self, file: File, access: Access<'_>) -> Type {
        let Some((name, target)) = access.name().zip(access.target()) else { return Type::Unknown };
        let is = |names: &[&str]| names.iter().any(|it| name.eq_ignore_ascii_case(it));
        match self.type_of(file, target) {
            owner
                if access.is_static() && is(&["new"])
                    || is(&["Where", "Clone", "ToArray", "Peek", "Pop", "Dequeue"]) && owner != Type::Other =>
            {
                owner
            }
            Type::Workspace(class) => {
                let declared = self.with_member(class, &name, |this, file, member| match member.kind() {
                    NodeKind::EnumMember => Some(Type::Workspace(class)),
                    _ => Some(this.search.named_type(file, member.type_name()?)),
                });
                declared.unwrap_or(Type::Unknown)
            }
            // What .NET's own static members give is its own; a table's or an object's member may be anything.
            Type::Other if access.is_static() || is(&["Exception", "InvocationInfo", "MyCommand"]) => Type::Other,
            _ if is(&["ToString", "Length", "Count", "GetType", "FullName"]) => Type::Other,
            _ => Type::Unknown,
        }
    }

    fn command(&mut self, file: File, command: Command<'_>) -> Option<Type> {
        let Some(name) = pwsh_commands::command_name(command) else { return Some(Type::Unknown) };
        let class = pwsh_commands::known(&name)
            .and_then(|it| it.bind(command).into_iter().find(|&(role, _)| role == ArgumentRole::Type));
        if let Some(class) = class.and_then(|(_, name)| StringLiteral::cast(name)?.value()) {
            return Some(if name::eq(&class, "psobject") {
                Type::Other
            } else {
                self.search.type_by_name(file, &class)
            });
        } else if is_filter(command) {
            return self.all(file, command.input());
        }
        let (graph, targets) = (self.search.graph, self.search.callees(file, command));
        if targets.is_empty() {
            let is_its_own = pwsh_catalog::resolve_command(&name).is_some()
                && !pwsh_commands::has_trait(&name, Trait::OutputsAnyValue);
            return Some(if is_its_own { Type::Other } else { Type::Unknown });
        }
        common(
            targets
                .into_iter()
                .filter_map(|it| graph.locate(it))
                .map(|(entry, local)| self.output(entry.file, local))
                .collect::<Vec<_>>(),
        )
    }

    /// What a function says that it outputs, or else what its last statement gives.
    fn output(&mut self, file: File, frame: u32) -> Option<Type> {
        let tree = self.search.tree(file);
        let body = tree
            .token_before(self.search.scopes(file).frames[frame as usize].end())
            .and_then(|it| ast::ScriptBody::cast(it.parent()));
        let declared = body
            .into_iter()
            .flat_map(ast::ScriptBody::attributes)
            .filter(|it| it.is("OutputType"))
            .flat_map(ast::Attribute::positional);
        let declared: Vec<_> = declared.filter(|it| it.kind() == NodeKind::TypeExpression).collect();
        let returns = body.into_iter().flat_map(|it| it.descendants()).filter(|it| it.kind() == NodeKind::Return);
        let values = if declared.is_empty() {
            returns.chain(body.and_then(|it| it.statements().last())).collect()
        } else {
            declared
        };
        Some(self.all(file, values).unwrap_or(Type::Unknown))
    }
}
