//! Typed views of nodes. A view is a [`Node`] of a known kind, and dereferences to it.
//!
//! Text may be half typed, so most parts are optional. A `Missing` node reads as `None`.

mod commands;
mod declarations;
mod expressions;
mod statements;
mod strings;
mod variables;

pub use commands::{Command, CommandParameter};
pub use declarations::{Attribute, Function, Member, Parameter, ScriptBody, TypeDefinition, TypeName};
pub use expressions::{Access, Binary, Convert, Hashtable, Index, Unary};
pub use statements::{Assignment, ForEach, If, Switch, Using};
pub use strings::{Quotes, StringLiteral};
pub use variables::Variable;

use crate::{Node, NodeKind};

pub trait View<'t>: Copy {
    fn cast(node: Node<'t>) -> Option<Self>;
    fn node(self) -> Node<'t>;
}

macro_rules! view {
    ($(#[$doc:meta])* $name:ident: $($kind:ident)|+) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub struct $name<'t>(crate::Node<'t>);

        impl<'t> crate::ast::View<'t> for $name<'t> {
            #[inline]
            fn cast(node: crate::Node<'t>) -> Option<Self> {
                matches!(node.kind(), $(crate::NodeKind::$kind)|+).then_some(Self(node))
            }

            fn node(self) -> crate::Node<'t> {
                self.0
            }
        }

        impl<'t> std::ops::Deref for $name<'t> {
            type Target = crate::Node<'t>;

            fn deref(&self) -> &Self::Target {
                &self.0
            }
        }
    };
}
use view;

fn present(node: Option<Node<'_>>) -> Option<Node<'_>> {
    node.filter(|it| it.kind() != NodeKind::Missing)
}

fn nth(node: Node<'_>, index: usize) -> Option<Node<'_>> {
    present(node.children().nth(index))
}
