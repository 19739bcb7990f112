//! Literals, casts, and statements that stand for a value.

use std::rc::Rc;

use pwsh_syntax::ast::{
    Access, Assignment, Binary, Command, Convert, Hashtable, Index, StringLiteral, Unary, Variable, View,
};
use pwsh_syntax::{Node, NodeKind};

use super::{Ground, Inference, Inferred, Source, Type};

impl Inference<'_, '_> {
    pub(crate) fn infer(&mut self, source: Source<'_>, node: Node<'_>) -> Inferred {
        if !self.spend(1) {
            return Inferred::UNKNOWN;
        }
        pwsh_syntax::with_stack(|| self.of_node(source, node)).unwrap_or(Inferred::UNKNOWN)
    }

    pub(super) fn any_of<'t>(&mut self, source: Source<'_>, nodes: impl IntoIterator<Item = Node<'t>>) -> Inferred {
        let mut found = Inferred::NOTHING;
        for node in nodes {
            found = found.or(self.infer(source, node));
            if self.fuel == 0 {
                return found.at_best(Ground::Guess);
            }
        }
        found
    }

    fn of_node(&mut self, source: Source<'_>, node: Node<'_>) -> Option<Inferred> {
        let list = |items: Inferred| Inferred::of(Type::List(Rc::new(items)));
        Some(match node.kind() {
            NodeKind::String | NodeKind::ExpandableString => Inferred::built_in("String"),
            NodeKind::Number => of_number(node.text()),
            NodeKind::ScriptBlock => Inferred::built_in("Management.Automation.ScriptBlock"),
            NodeKind::TypeExpression => Inferred::built_in("Type"),
            NodeKind::Hashtable => self.table(source, Hashtable::cast(node)?, Some("hashtable")),
            NodeKind::ArrayLiteral => list(self.any_of(source, node.children())),
            NodeKind::Array => list(self.output_of_all(source, node.children())),
            NodeKind::Paren => self.infer(source, node.first_child()?),
            NodeKind::Assignment => self.infer(source, Assignment::cast(node)?.value()?),
            NodeKind::Ternary => self.any_of(source, node.children().skip(1)).at_best(Ground::Derived),
            NodeKind::Convert | NodeKind::Attributed => self.cast(source, Convert::cast(node)?)?,
            NodeKind::Binary => self.binary(source, Binary::cast(node)?)?,
            NodeKind::Unary => self.unary(source, Unary::cast(node)?)?,
            NodeKind::Variable => self.variable(source, Variable::cast(node)?),
            NodeKind::Index => self.index(source, Index::cast(node)?)?,
            NodeKind::Member | NodeKind::Invoke => self.access(source, Access::cast(node)?),
            NodeKind::Command => self.command(source, Command::cast(node)?),
            NodeKind::Pipeline => self.infer(source, node.children().last()?).at_best(Ground::Derived),
            NodeKind::SubExpression => self.output_of_all(source, node.children()).at_best(Ground::Derived),
            NodeKind::Missing | NodeKind::Error => return None,
            _ => self.output(source, node).at_best(Ground::Derived),
        })
    }

    fn cast(&mut self, source: Source<'_>, cast: Convert<'_>) -> Option<Inferred> {
        let Some(written) = cast.type_name() else { return Some(self.infer(source, cast.operand()?)) };
        let table = cast.operand().map(Node::without_parens).and_then(Hashtable::cast);
        match (self.named(source, written.text()), table) {
            (_, Some(table)) if written.is("ordered") => Some(self.table(source, table, Some("ordered"))),
            (Type::Any, Some(table)) if written.short_name().eq_ignore_ascii_case("pscustomobject") => {
                Some(self.table(source, table, None))
            }
            (Type::Any, _) if written.short_name().eq_ignore_ascii_case("pscustomobject") => {
                let given = self.infer(source, cast.operand()?);
                Some(Self::as_object(given))
            }
            (declared, _) => Some(self.converted(source, declared, cast.operand())),
        }
    }

    /// A cast or a constraint. Where the type takes a value as it is, more may be known of the value.
    pub(super) fn converted(&mut self, source: Source<'_>, declared: Type, value: Option<Node<'_>>) -> Inferred {
        let is_table = declared.is("Collections.Hashtable") || declared.is("Collections.IDictionary");
        let is_list = declared.is("Array") || declared == Type::Array(Rc::new(Type::Any));
        let Some(value) = value.filter(|_| is_table || is_list || declared == Type::Any) else {
            return Inferred::of(declared);
        };
        let given = self.infer(source, value);
        match given.certain() {
            _ if declared == Type::Any => given.at_best(Ground::Derived),
            _ if is_list => Inferred::of(Type::List(Rc::new(self.items(&given)))),
            Some(Type::Record(record)) if record.table == declared.in_catalog() => {
                Inferred { ground: Ground::Shown, ..given }
            }
            _ => Inferred::of(declared),
        }
    }

    fn index(&mut self, source: Source<'_>, index: Index<'_>) -> Option<Inferred> {
        let (target, key) = (self.infer(source, index.target()?), index.key()?);
        let by_key = |this: &mut Self| {
            let (wanted, mut found) = (StringLiteral::cast(key)?.value()?, None::<Inferred>);
            for each in &target.types {
                let Type::Record(record) = each else { continue };
                found = found.into_iter().chain(this.field(record, &wanted)).reduce(Inferred::or);
            }
            found
        };
        let is_slice = matches!(key.without_parens().kind(), NodeKind::ArrayLiteral | NodeKind::Array)
            || Binary::cast(key.without_parens()).and_then(Binary::operator).is_some_and(|it| it.is(".."));
        let is_shown = index.target()?.kind() == NodeKind::Variable && matches!(target.certain(), Some(Type::Array(_)));
        let found = by_key(self).unwrap_or_else(|| self.indexed(&target));
        Some(found.many_if(is_slice).at_best(if is_shown { Ground::Shown } else { Ground::Derived }))
    }

    /// The last come first, since they are the likeliest to matter when the steps run out.
    pub(super) fn output_of_all<'t>(
        &mut self,
        source: Source<'_>,
        statements: impl Iterator<Item = Node<'t>>,
    ) -> Inferred {
        let (mut found, mut count) = (Inferred::NOTHING, 0);
        for statement in statements.collect::<Vec<_>>().into_iter().rev() {
            if self.fuel == 0 {
                return found.at_best(Ground::Guess);
            }
            let output = self.output(source, statement);
            count += usize::from(!output.is_nothing() && statement.kind() != NodeKind::Return);
            found = found.or(output);
        }
        found.many_if(count > 1)
    }

    /// The objects that a statement writes to the pipeline.
    fn output(&mut self, source: Source<'_>, statement: Node<'_>) -> Inferred {
        use NodeKind::*;
        let blocks = statement.children().filter(|it| matches!(it.kind(), Block | SwitchClause | Catch | Finally));
        pwsh_syntax::with_stack(|| match statement.kind() {
            Block | Return => self.output_of_all(source, statement.children()),
            NamedBlock if statement.first_token().is_some_and(|it| it.is("dynamicparam")) => Inferred::NOTHING,
            If | Try | Catch | Finally | SwitchClause | Switch | Data => {
                blocks.map(|it| self.output(source, it)).collect()
            }
            NamedBlock | While | DoWhile | DoUntil | For | ForEach => self.output_of_all(source, blocks).many_if(true),
            Assignment | Function | Class | Enum | Using | ParamBlock | Throw | Exit | Break | Continue | Trap => {
                Inferred::NOTHING
            }
            Unary if pwsh_syntax::ast::Unary::cast(statement).is_some_and(|it| it.assigns()) => Inferred::NOTHING,
            _ if is_sent_to_a_file(statement) => Inferred::NOTHING,
            Command | Pipeline => self.infer(source, statement),
            kind if kind.is_expression() => {
                let value = self.infer(source, statement);
                self.items(&value).many_if(!value.is_single())
            }
            _ => Inferred::UNKNOWN,
        })
    }
}

fn is_sent_to_a_file(statement: Node<'_>) -> bool {
    let last = if statement.kind() == NodeKind::Pipeline { statement.children().last() } else { Some(statement) };
    let mut redirections =
        last.into_iter().flat_map(Node::children).filter(|it| it.kind() == NodeKind::FileRedirection);
    redirections.any(|it| it.text().starts_with(['>', '1', '*']))
}

fn of_number(text: &str) -> Inferred {
    let is_plain = |it: &str| it.bytes().all(|it| it.is_ascii_digit() || b"+-.eE".contains(&it));
    match (text.parse::<i32>(), text.parse::<i64>()) {
        (Ok(_), _) => Inferred::built_in("Int32"),
        (_, Ok(_)) => Inferred::built_in("Int64"),
        _ if is_plain(text) && text.contains(['.', 'e', 'E']) => Inferred::built_in("Double"),
        // A suffix or a multiplier may make it any kind of number.
        _ => Inferred::built_in("Int32").or(Inferred::of(Type::outside())),
    }
}
