//! What a type inherits from, and what it holds.

use std::rc::Rc;

use super::{Ground, Inference, Inferred, Type};
use crate::limits::BASES_OF_A_TYPE;

impl Inference<'_, '_> {
    /// Classes come before interfaces.
    pub(crate) fn lineage(&self, of: &Type) -> Vec<Type> {
        let (mut found, mut next) = (vec![of.clone()], 0);
        while let Some(derived) = found.get(next).filter(|_| next < BASES_OF_A_TYPE) {
            for base in self.bases(derived) {
                found.extend((!found.contains(&base)).then_some(base));
            }
            next += 1;
        }
        found.retain(|it| *it != Type::Any);
        found.extend(pwsh_catalog::find_type("Object", 0).map(|it| Type::DotNet(it, Rc::new([]))));
        let is_interface =
            |it: &Type| it != of && it.in_catalog().is_some_and(|it| it.kind() == pwsh_catalog::TypeKind::Interface);
        found.sort_by_key(is_interface);
        found
    }

    fn bases(&self, of: &Type) -> Vec<Type> {
        match of {
            Type::DotNet(own, _) => own.bases().map(|it| Type::from_catalog(it, Some(of))).collect(),
            Type::Array(_) | Type::List(_) => vec![Type::from_catalog("Array", None)],
            Type::Class(class) if self.is_enum(class) => vec![Type::from_catalog("Enum", None)],
            Type::Class(class) => self
                .with_definition(class, |source, it| it.bases().map(|it| self.named(source, it.text())).collect())
                .unwrap_or_default(),
            Type::Record(record) => record.table.map(|it| Type::DotNet(it, Rc::new([]))).into_iter().collect(),
            Type::Foreign(_) | Type::Any => Vec::new(),
        }
    }

    /// `None` if the pipeline takes it whole.
    pub(super) fn items_of(&self, of: &Type) -> Option<Inferred> {
        match of {
            Type::Array(element) => Some(Inferred::of((**element).clone())),
            Type::List(items) => Some(Inferred { may_be_many: false, ..(**items).clone() }),
            Type::DotNet(own, _) => Some(Inferred::of(Type::from_catalog(own.item()?, Some(of)))),
            Type::Class(_) => {
                self.lineage(of).iter().filter(|it| it.in_catalog().is_some()).find_map(|it| self.items_of(it))
            }
            _ => None,
        }
    }

    pub(crate) fn items(&self, value: &Inferred) -> Inferred {
        let each = value.types.iter().map(|it| self.items_of(it).unwrap_or_else(|| Inferred::of(it.clone())));
        each.collect::<Inferred>().at_best(value.ground)
    }

    /// What `value[1]` gives.
    pub(super) fn indexed(&self, value: &Inferred) -> Inferred {
        let by_indexer = |of: &Type| {
            let own = self
                .lineage(of)
                .into_iter()
                .find_map(|it| Some(Type::from_catalog(it.in_catalog()?.indexed()?, Some(&it))));
            own.map(Inferred::of)
        };
        let index = |of: &Type| match of {
            Type::Array(_) | Type::List(_) => self.items_of(of).unwrap_or(Inferred::UNKNOWN),
            Type::Foreign(_) => Inferred::UNKNOWN,
            // The first of a command's lines, unless there is only one: then its first character.
            _ if value.may_be_many => {
                Inferred::of(of.clone()).at_best(by_indexer(of).map_or(Ground::Shown, |_| Ground::Guess))
            }
            _ => by_indexer(of).unwrap_or_else(|| Inferred::of(of.clone())),
        };
        value.types.iter().map(index).collect::<Inferred>().at_best(value.ground)
    }
}
