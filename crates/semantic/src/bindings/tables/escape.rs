//! Whether a table goes out of sight.

use pwsh_db::File;
use pwsh_syntax::ast::{Assignment, Convert, Variable, View};
use pwsh_syntax::{Node, NodeKind};

use super::is_member;
use crate::bindings::Search;
use crate::graph::{Edge, Passing};
use crate::scopes::Access;
use crate::scopes::usage::{Usage, bounded_usage, carrier, key_of};

impl Search<'_> {
    /// `table` is a literal, or a variable that gets a key. One that is only splatted, read by its keys or given to a
    /// built-in command is seen to go elsewhere.
    pub(in crate::bindings) fn table_escapes(&self, file: File, table: Node<'_>) -> bool {
        let holder = match (Variable::cast(table), bounded_usage(table)) {
            (Some(holder), _) | (_, Usage::Assigned(holder)) => holder,
            _ => {
                return table.kind() == NodeKind::Hashtable && self.goes_on(table) && !self.is_in_a_report(file, table);
            }
        };
        let Some(uses) = self.use_of(file, holder).map(|it| self.with_its_value(it)) else { return false };
        let (mut is_a_table, mut goes_on) = (table.kind() == NodeKind::Hashtable, false);
        for id in uses.iter().map(|it| it.id) {
            let tree = self.tree(id.file);
            let node = tree.node_at(id.get(self.db).range.start());
            match id.get(self.db).access {
                Access::Read => goes_on |= self.goes_on(node),
                Access::Parameter => {
                    let declared =
                        node.parent().and_then(|it| it.child(NodeKind::TypeConstraint)).map_or("", Node::text);
                    let is_declared_one =
                        ["hashtable]", "dictionary]"].iter().any(|it| declared.to_ascii_lowercase().ends_with(it));
                    (is_a_table, goes_on) = (is_a_table || is_declared_one, true);
                }
                _ => {
                    let value = carrier(node).parent().and_then(Assignment::cast).and_then(Assignment::value);
                    is_a_table |= value.is_some_and(|it| Convert::strip(it).kind() == NodeKind::Hashtable);
                }
            }
        }
        is_a_table && goes_on
    }

    /// A script that writes out one table after another writes a report, if all that runs it is a loop that splats nothing
    /// and runs nothing computed.
    pub(in crate::bindings) fn is_in_a_report(&self, file: File, value: Node<'_>) -> bool {
        use NodeKind::{Array, ArrayLiteral, Entry, ForEach, Hashtable, Script};
        let only_reads = |call: &Edge| {
            let Some((file, sites)) = self.sites_of_edge(call).filter(|_| call.arguments == Passing::Yes) else {
                return true;
            };
            let (tree, scopes) = (self.tree(file), self.scopes(file));
            let hands_on = |it: Node<'_>| Variable::cast(it).is_some_and(Variable::is_splat);
            sites.iter().all(|site| {
                let each = tree.node_at(site.range.start()).ancestors().take(2).find(|it| it.kind() == ForEach);
                each.is_some_and(|each| {
                    !each.descendants().any(hands_on)
                        && !scopes.dynamic.iter().any(|it| each.range().contains_range(it.range))
                })
            })
        };
        let holder = value.ancestors().find(|it| !matches!(it.kind(), Array | ArrayLiteral | Entry | Hashtable));
        holder
            .is_some_and(|it| it.kind() == Script && it.children().filter(|it| it.kind() == Hashtable).nth(2).is_some())
            && self.graph.entry_for(file).is_some_and(|it| self.graph.calls_of(it.top).all(only_reads))
    }

    fn goes_on(&self, table: Node<'_>) -> bool {
        let table = carrier(table);
        let views = ["Keys", "Values", "GetEnumerator", "Clone", "psobject"];
        match bounded_usage(table) {
            _ if Variable::cast(table).is_some_and(Variable::is_splat) => false,
            _ if table.parent().is_some_and(|it| is_member(it, &views)) => true,
            _ if let Some(key) = key_of(table) => key.kind() != NodeKind::String && !is_assigned_to(key),
            Usage::Inspected => false,
            Usage::Role(role) => {
                matches!(role, pwsh_commands::ArgumentRole::Stored | pwsh_commands::ArgumentRole::Later)
            }
            _ => true,
        }
    }
}

fn is_assigned_to(key: Node<'_>) -> bool {
    key.parent().is_some_and(|item| item.parent().and_then(Assignment::cast).and_then(Assignment::target) == Some(item))
}
