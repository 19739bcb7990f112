//! What an operator gives.

use std::rc::Rc;

use pwsh_syntax::ast::{Binary, Unary};
use pwsh_syntax::{Node, chars};

use super::{Ground, Inference, Inferred, Source, Type};

const TESTS: [&str; 9] = ["and", "or", "xor", "is", "isnot", "contains", "notcontains", "in", "notin"];
/// On a collection, they filter it.
const COMPARISONS: [&str; 10] = ["eq", "ne", "gt", "ge", "lt", "le", "like", "notlike", "match", "notmatch"];

fn is_number(of: &Type) -> bool {
    ["Int32", "Int64", "Double", "Decimal", "Single", "Byte", "UInt32", "UInt64"].iter().any(|it| of.is(it))
}

impl Inference<'_, '_> {
    pub(super) fn unary(&mut self, source: Source<'_>, unary: Unary<'_>) -> Option<Inferred> {
        let operator = unary.operator()?;
        Some(match () {
            () if operator.is("!") || operator.is("-not") => Inferred::built_in("Boolean"),
            () if operator.is("-join") => Inferred::built_in("String").at_best(Ground::Derived),
            () if operator.is("-split") => Inferred::built_in("String[]").at_best(Ground::Derived),
            () => arithmetic(&self.infer(source, unary.operand()?)),
        })
    }

    pub(super) fn binary(&mut self, source: Source<'_>, binary: Binary<'_>) -> Option<Inferred> {
        let (written, left) = (binary.operator()?.text().to_ascii_lowercase(), binary.left()?);
        let word = chars::strip_dash(&written).filter(|it| !it.is_empty());
        // Most words have a `c` and an `i` form.
        let is = |names: &[&str]| {
            word.is_some_and(|it| {
                names.contains(&it) || it.strip_prefix(['c', 'i']).is_some_and(|it| names.contains(&it))
            })
        };
        let found = match () {
            () if is(&TESTS) => return Some(Inferred::built_in("Boolean")),
            () if is(&["as"]) => {
                let wanted = binary.right().filter(|it| it.kind() == pwsh_syntax::NodeKind::TypeExpression)?;
                return Some(Inferred::of(self.named(source, wanted.first_child()?.text())));
            }
            () if is(&["f", "join"]) => Inferred::built_in("String"),
            () if is(&["split"]) => Inferred::built_in("String[]"),
            () if is(&["replace"]) => Inferred::built_in("String").many_if(!self.infer(source, left).is_single()),
            () if is(&COMPARISONS) => match self.infer(source, left) {
                value if value.is_single() => Inferred::built_in("Boolean"),
                value => Inferred::built_in("Boolean").or(self.items(&value).many_if(true)),
            },
            () if written == ".." => Inferred::of(Type::List(Rc::new(arithmetic(&self.infer(source, left))))),
            () if written == "??" => self.any_of(source, binary.children()),
            () => {
                let left = self.infer(source, left);
                self.combined(source, left, word.unwrap_or(&written), binary.right()?)
            }
        };
        Some(found.at_best(Ground::Derived))
    }

    /// Arithmetic, in which the left operand decides.
    pub(super) fn combined(&mut self, source: Source<'_>, left: Inferred, operator: &str, right: Node<'_>) -> Inferred {
        let is_all =
            |name: &str| !left.may_be_many && !left.types.is_empty() && left.types.iter().all(|it| it.is(name));
        if is_all("String") && matches!(operator, "+" | "*")
            || operator.starts_with('b') && !left.types.iter().any(is_number)
        {
            return left;
        } else if is_all("DateTime") || is_all("TimeSpan") {
            let is_between = operator != "+" && self.infer(source, right).types.iter().any(|it| it.is("DateTime"));
            return if is_between { Inferred::built_in("TimeSpan") } else { left }.at_best(Ground::Guess);
        } else if operator != "+" || !left.types.is_empty() && !left.may_be_many && left.types.iter().all(is_number) {
            return arithmetic(&left);
        }
        let right = self.infer(source, right);
        let is_table = |it: &Type| matches!(it, Type::Record(record) if record.table.is_some());
        match () {
            // It may run again and again.
            () if left.is_nothing() => right.many_if(true),
            () if !left.types.is_empty() && left.types.iter().all(Type::is_array) => {
                let items = self.items(&left).or(self.items(&right));
                Inferred::of(Type::List(Rc::new(items))).at_best(left.ground)
            }
            () if left.types.iter().any(is_table) => left.or(right),
            () => self.items(&left).or(self.items(&right)).many_if(true),
        }
    }
}

/// A number may grow into another kind.
fn arithmetic(operand: &Inferred) -> Inferred {
    let numbers = operand.types.iter().filter(|it| is_number(it)).cloned().chain([Type::outside()]);
    numbers.map(Inferred::of).collect::<Inferred>().at_best(Ground::Derived)
}
