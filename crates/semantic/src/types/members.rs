//! What a property or a method gives.

use pwsh_syntax::ast::{Access, TypeName};
use pwsh_syntax::{Node, NodeKind, name};

use super::{Class, Ground, Inference, Inferred, Source, Type};

#[derive(Clone, Copy)]
pub(super) struct Wanted<'n> {
    pub(super) name: &'n str,
    /// `None` for a property.
    pub(super) arguments: Option<usize>,
    pub(super) is_static: bool,
}

impl Wanted<'_> {
    fn is(&self, names: &[&str]) -> bool {
        names.iter().any(|it| name::eq(it, self.name))
    }
}

impl Inference<'_, '_> {
    pub(super) fn access(&mut self, source: Source<'_>, access: Access<'_>) -> Inferred {
        let Some((name, target)) = access.name().zip(access.target()) else { return Inferred::UNKNOWN };
        let arguments = access.is_call().then(|| access.arguments().count());
        let wanted = Wanted { name: &name, arguments, is_static: access.is_static() };
        if wanted.is(&["Exception"])
            && let Some(caught) = self.caught(source, target)
        {
            return caught;
        }
        let owner = if wanted.is_static { self.static_owner(source, target) } else { self.infer(source, target) };
        let is_direct = matches!(target.kind(), NodeKind::Variable | NodeKind::TypeExpression);
        self.member(&owner, wanted).at_best(if is_direct { Ground::Shown } else { Ground::Derived })
    }

    pub(crate) fn static_owner(&mut self, source: Source<'_>, target: Node<'_>) -> Inferred {
        let mut target = target.without_parens();
        if target.kind() == NodeKind::Variable {
            target =
                self.only_value(source, target).filter(|it| it.kind() == NodeKind::TypeExpression).unwrap_or(target);
        }
        match TypeName::of(target).filter(|_| target.kind() == NodeKind::TypeExpression) {
            Some(written) => match self.named(source, written.text()) {
                Type::Any => Inferred::of(
                    pwsh_catalog::find_type(written.name(), 0).map_or(Type::Any, |it| Type::DotNet(it, [].into())),
                ),
                named => Inferred { types: vec![named], ..Inferred::NOTHING },
            },
            None => Some(self.infer(source, target))
                .filter(|it| !it.types.iter().any(|it| it.is("Type")))
                .unwrap_or(Inferred::UNKNOWN),
        }
    }

    pub(super) fn member(&mut self, owner: &Inferred, wanted: Wanted<'_>) -> Inferred {
        if let Some(common) = of_any_value(wanted).filter(|it| it.is_certain() && !owner.is_certain()) {
            return common;
        } else if owner.types.is_empty() {
            return of_any_value(wanted).unwrap_or(Inferred::UNKNOWN);
        } else if wanted.arguments.is_some() && wanted.is(&["Where", "PSWhere"]) {
            return self.items(owner).many_if(true).at_best(Ground::Derived);
        } else if owner.may_be_many && wanted.is(&["Count"]) {
            return Inferred::built_in("Int32").at_best(Ground::Derived);
        }
        let found: Vec<_> = owner.types.iter().map(|it| self.member_of_type(it, wanted)).collect();
        found.into_iter().collect::<Inferred>().at_best(owner.ground).many_if(owner.may_be_many)
    }

    fn member_of_type(&mut self, owner: &Type, wanted: Wanted<'_>) -> Inferred {
        if !self.spend(1) {
            return Inferred::UNKNOWN;
        } else if wanted.is_static && wanted.is(&["new"]) {
            let is_loose = owner.is("Object") || owner.is("Management.Automation.PSObject");
            return if is_loose { Inferred::UNKNOWN } else { Inferred::of(owner.clone()) };
        } else if wanted.arguments == Some(0) && wanted.is(&["Clone"]) && !matches!(owner, Type::Foreign(_)) {
            return Inferred::of(owner.clone()).at_best(Ground::Derived);
        }
        let lineage = self.lineage(owner);
        let declared = lineage.iter().find_map(|declarer| match declarer {
            Type::Record(record) if wanted.arguments.is_none() => self.field(record, wanted.name),
            Type::Class(class) => self.of_class(class, declarer, wanted),
            Type::DotNet(own, _) => of_catalog(*own, declarer, wanted),
            _ => None,
        });
        if let Some(declared) = declared.or_else(|| of_any_value(wanted).filter(|_| !wanted.is_static)) {
            return declared;
        }
        let is_table = lineage.iter().any(|it| it.is("Collections.IDictionary"));
        match self.items_of(owner) {
            // What .NET's own static members give is its own.
            _ if wanted.is_static && !matches!(owner, Type::Class(_)) => {
                Inferred::of(Type::outside()).at_best(Ground::Derived)
            }
            // An array lends the members of its items.
            Some(items) => self.member(&items, wanted).many_if(true).at_best(Ground::Derived),
            None if is_table && wanted.arguments.is_none() => {
                self.indexed(&Inferred::of(owner.clone())).at_best(Ground::Derived)
            }
            None => Inferred::UNKNOWN,
        }
    }

    fn of_class(&self, class: &Class, itself: &Type, wanted: Wanted<'_>) -> Option<Inferred> {
        self.with_definition(class, |source, definition| {
            let named = definition.members().filter(|it| it.name().is_some_and(|it| name::eq(it, wanted.name)));
            let mut fitting = named
                .filter(|it| it.body().map(|it| it.parameters().count()) == wanted.arguments)
                .map(|member| match (member.kind(), member.type_name()) {
                    (NodeKind::EnumMember, _) => Inferred::of(itself.clone()),
                    (_, Some(declared)) => Inferred::of(self.named(source, declared.text())),
                    (NodeKind::Method, None) => Inferred::NOTHING,
                    _ => Inferred::UNKNOWN,
                })
                .peekable();
            fitting.peek()?;
            Some(fitting.collect())
        })?
    }
}

fn of_catalog(own: pwsh_catalog::Type, owner: &Type, wanted: Wanted<'_>) -> Option<Inferred> {
    let fits = |it: &pwsh_catalog::Member| {
        it.is_static == wanted.is_static
            && wanted.arguments.map_or(!it.is_method, |count| it.is_method && it.takes(count))
    };
    let mut results: Vec<_> = own.members_named(wanted.name).filter(fits).map(|it| it.result).collect();
    results.dedup();
    let result =
        |it: &&str| Inferred::of(if it.is_empty() { owner.clone() } else { Type::from_catalog(it, Some(owner)) });
    (!results.is_empty()).then(|| results.iter().map(result).collect())
}

/// Members that nearly every value has, or that hardly any but a string has.
fn of_any_value(wanted: Wanted<'_>) -> Option<Inferred> {
    let (name, ground) = match wanted.arguments {
        None if wanted.is(&["Count", "Length"]) => ("Int32", Ground::Derived),
        None if wanted.is(&["PSObject"]) => {
            return Some(
                Inferred::of(Type::DotNet(pwsh_catalog::find_type("psobject", 0)?, [].into())).at_best(Ground::Derived),
            );
        }
        Some(_) if wanted.is(&["ToString"]) => ("String", Ground::Derived),
        Some(0) if wanted.is(&["GetType"]) => ("Type", Ground::Derived),
        Some(_) if wanted.is(&["Trim", "TrimStart", "TrimEnd", "ToLower", "ToUpper", "Substring", "Replace"]) => {
            ("String", Ground::Guess)
        }
        Some(_) if wanted.is(&["Split"]) => ("String[]", Ground::Guess),
        _ => return None,
    };
    Some(Inferred::built_in(name).at_best(ground))
}
