//! The type of an expression, where the text alone tells it.

use std::cell::RefCell;

use pwsh_syntax::ast::{
    Access, Assignment, Binary, Command, Convert, Parameter, TypeDefinition, TypeName, Unary, Variable, View,
};
use pwsh_syntax::{Node, NodeKind, name};
use rustc_hash::FxHashMap;

use super::{constant, is_one_of, same_scope};
use crate::context::Context;

pub(crate) const OBJECT: &str = "Object";

/// One spelling for a type: accelerators expanded, and no `System.` in front. Compare it without regard to case.
pub(crate) fn canonical(written: &str) -> String {
    let (name, suffix) = written.split_at(written.find('[').unwrap_or(written.len()));
    let name = match pwsh_catalog::accelerator(name) {
        _ if name.eq_ignore_ascii_case("ordered") => "Collections.Specialized.OrderedDictionary",
        Some(accelerator) => accelerator.type_name(),
        None => name,
    };
    let short = if name::starts_with(name, "System.") { name.get("System.".len()..).unwrap_or(name) } else { name };
    match suffix
        .strip_prefix('[')
        .and_then(|it| it.strip_suffix(']'))
        .filter(|it| !it.contains(['[', ']']) && !it.is_empty())
    {
        Some(arguments) => {
            let arguments: Vec<_> = arguments.split(',').map(|it| canonical(it.trim())).collect();
            format!("{short}[{}]", arguments.join(","))
        }
        None => format!("{short}{suffix}"),
    }
}

/// Whether a canonical name is of a type that is known to be .NET's, and not a class of some script.
pub(crate) fn is_from_dotnet(name: &str) -> bool {
    let name = name.split('[').next().unwrap_or(name);
    let is_accelerated =
        |it: &pwsh_catalog::Accelerator| it.type_name().strip_prefix("System.").is_some_and(|it| name::eq(it, name));
    if name.contains('.') { !name.contains(',') } else { pwsh_catalog::accelerators().iter().any(is_accelerated) }
}

/// Whether a parameter is declared as one of these types, or an array of one. The names are canonical.
pub(crate) fn is_declared_as(parameter: Parameter<'_>, types: &[&str]) -> bool {
    let mut declared = parameter.children().filter(|it| it.kind() == NodeKind::TypeConstraint).filter_map(TypeName::of);
    declared.any(|it| is_one_of(&canonical(it.name()), types))
}

/// For each function or script, and each folded name in it, the parameters and assignments in the order of the text.
type Writes<'t> = FxHashMap<u32, FxHashMap<String, Vec<Node<'t>>>>;

pub(crate) struct Types<'c, 't> {
    cx: &'c Context<'t>,
    writes: RefCell<Writes<'t>>,
}

/// How many variables are followed from one expression, and how many earlier assignments of each are compared.
const MAX_STEPS: usize = 4;
const MAX_WRITES: usize = 8;

impl<'c, 't> Types<'c, 't> {
    pub(crate) fn new(cx: &'c Context<'t>) -> Self {
        Self { cx, writes: RefCell::default() }
    }

    /// Canonical. `None` if it could be anything.
    pub(crate) fn of(&self, node: Node<'t>) -> Option<String> {
        self.infer(node, MAX_STEPS).filter(|it| !it.eq_ignore_ascii_case(OBJECT))
    }

    fn infer(&self, node: Node<'t>, steps: usize) -> Option<String> {
        let known = match node.kind() {
            NodeKind::String | NodeKind::ExpandableString => "String",
            NodeKind::Number if node.text().contains('.') => "Double",
            NodeKind::Number => "Int32",
            NodeKind::Array | NodeKind::ArrayLiteral => "Object[]",
            NodeKind::Hashtable => "Collections.Hashtable",
            NodeKind::ScriptBlock => "Management.Automation.ScriptBlock",
            NodeKind::Unary if Unary::cast(node)?.operator().is_some_and(|it| it.is("!") || it.is("-not")) => "Boolean",
            NodeKind::Binary if ["-and", "-or", "-xor", "-is"].iter().any(|it| operator_is(node, it)) => "Boolean",
            NodeKind::Convert => return Some(canonical(Convert::cast(node)?.type_name()?.text())),
            NodeKind::Invoke => return constructed(Access::cast(node)?).or_else(|| self.of_own_member(node)),
            NodeKind::Member => return self.of_own_member(node),
            NodeKind::Variable => return self.of_variable(Variable::cast(node)?, steps.checked_sub(1)?),
            _ => return None,
        };
        Some(known.to_owned())
    }

    /// The declared type of `$this.Name` or `$this.Name()`.
    fn of_own_member(&self, node: Node<'t>) -> Option<String> {
        let access =
            Access::cast(node).filter(|it| it.target().and_then(Variable::cast).is_some_and(|it| it.is("this")))?;
        let (class, wanted) = (self.cx.around(node, NodeKind::Class).find_map(TypeDefinition::cast)?, access.name()?);
        let mut members = class.members().filter(|it| it.name().is_some_and(|it| name::eq(it, &wanted)));
        Some(canonical(members.next().filter(|_| members.next().is_none())?.type_name()?.text()))
    }

    /// The type that all the writes give which may reach this read.
    fn of_variable(&self, variable: Variable<'t>, steps: usize) -> Option<String> {
        if variable.is("true") || variable.is("false") {
            return Some("Boolean".to_owned());
        }
        let mut found: Option<String> = None;
        for write in self.writes_before(variable)? {
            let written = self.written_type(write, steps)?;
            if !found.get_or_insert_with(|| written.clone()).eq_ignore_ascii_case(&written) {
                return None;
            } else if write.kind() == NodeKind::Parameter || write.parent().is_some_and(|it| it.contains(*variable)) {
                break;
            }
        }
        found
    }

    /// Nearest first.
    fn writes_before(&self, variable: Variable<'t>) -> Option<Vec<Node<'t>>> {
        let nearest = |kind| self.cx.around(*variable, kind).next();
        let scopes = [NodeKind::Body, NodeKind::ScriptBlock, NodeKind::Script].into_iter().filter_map(nearest);
        let body = scopes.max_by_key(|it| it.index())?;
        let mut bodies = self.writes.borrow_mut();
        let writes =
            bodies.entry(body.index()).or_insert_with(|| writes_in(body)).get(&*name::fold(variable.text()))?;
        // An array that is being filled stands for its items, whatever they are.
        let adds_variable = |it: Assignment<'_>| it.is_compound() && it.value().and_then(Variable::cast).is_some();
        if writes.iter().rev().take(MAX_WRITES).filter_map(|&it| Assignment::cast(it)).any(adds_variable) {
            return None;
        }
        let before = &writes[..writes.partition_point(|it| it.start() < variable.start())];
        Some(before.iter().rev().take(MAX_WRITES).filter(|it| !it.contains(*variable)).copied().collect())
    }

    fn written_type(&self, write: Node<'t>, steps: usize) -> Option<String> {
        if let Some(parameter) = Parameter::cast(write) {
            return Some(canonical(parameter.type_name()?.text()));
        }
        let assignment = Assignment::cast(write)?;
        if let Some(declared) = Convert::cast(assignment.target()?).and_then(Convert::type_name) {
            return Some(canonical(declared.text()));
        }
        let value = assignment.value()?;
        match (Command::cast(value), Binary::cast(value)) {
            (Some(command), _) => created(command),
            (_, Some(cast)) if operator_is(value, "-as") => Some(canonical(TypeName::of(cast.right()?)?.text())),
            _ => self.infer(value, steps),
        }
    }
}

fn writes_in(body: Node<'_>) -> FxHashMap<String, Vec<Node<'_>>> {
    let mut writes = FxHashMap::<_, Vec<_>>::default();
    let list = body.parent().and_then(|it| it.child(NodeKind::ParameterList)).into_iter().flat_map(Node::children);
    for node in list.chain(same_scope(body)) {
        let target = match node.kind() {
            NodeKind::Parameter | NodeKind::ForEach => node.child(NodeKind::Variable),
            NodeKind::Assignment => node.first_child().map(Convert::strip).filter(|it| it.kind() == NodeKind::Variable),
            _ => None,
        };
        if let Some(target) = target {
            writes.entry(name::fold(target.text()).into_owned()).or_default().push(node);
        }
    }
    writes
}

pub(crate) fn operator_is(node: Node<'_>, operator: &str) -> bool {
    Binary::cast(node).and_then(Binary::operator).is_some_and(|it| it.is(operator))
}

/// The type of `[Type]::new()`.
fn constructed(call: Access<'_>) -> Option<String> {
    let target = call.target().filter(|it| it.kind() == NodeKind::TypeExpression)?;
    call.name().filter(|it| it.eq_ignore_ascii_case("new"))?;
    Some(canonical(TypeName::of(target)?.text())).filter(|it| is_from_dotnet(it))
}

/// The type of `New-Object System.Type`.
fn created(command: Command<'_>) -> Option<String> {
    command.name().filter(|it| it.eq_ignore_ascii_case("New-Object"))?;
    let name = constant(command.elements().find(|it| !it.text().eq_ignore_ascii_case("-TypeName"))?)?;
    // A collection or a table stands for its items, whatever they are.
    let holds_items = |name: &str| ["Collections.", "Data."].iter().any(|it| name::starts_with(name, it));
    Some(canonical(&name)).filter(|it| is_from_dotnet(it) && !holds_items(it))
}
