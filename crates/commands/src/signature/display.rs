//! A parameter set as `Get-Command -Syntax` prints it.

use std::ops::Range;

use super::{Membership, Parameter, SetId, Signature};

impl Signature {
    /// The line for one set, and the bytes of each parameter in it.
    pub fn syntax(&self, command: &str, set: SetId) -> (String, Vec<(Range<usize>, &Parameter)>) {
        let listed = self.parameters.iter().chain(self.optional_common_parameters().map(|it| -> &Parameter { it }));
        let mut members: Vec<_> = listed.filter_map(|it| Some((it, it.in_set(set)?))).collect();
        members.sort_by_key(|(_, it)| (it.position.unwrap_or(u32::MAX), !it.is_mandatory));
        let (mut line, mut parts) = (command.to_owned(), Vec::new());
        for (parameter, membership) in members {
            let start = line.len() + 1;
            line.extend([" ", &part(parameter, membership)]);
            parts.push((start..line.len(), parameter));
        }
        if self.is_advanced {
            line.push_str(" [<CommonParameters>]");
        }
        (line, parts)
    }
}

fn part(parameter: &Parameter, membership: Membership) -> String {
    let (name, type_name) = (&parameter.name, short_type(&parameter.type_name));
    let text = match membership.position {
        _ if parameter.is_switch => format!("-{name}"),
        Some(_) => format!("[-{name}] <{type_name}>"),
        None => format!("-{name} <{type_name}>"),
    };
    if membership.is_mandatory { text } else { format!("[{text}]") }
}

/// Without namespaces and `Nullable`.
fn short_type(full: &str) -> String {
    let full = full.strip_prefix("System.Nullable[").and_then(|it| it.strip_suffix(']')).unwrap_or(full);
    let words = full.split_inclusive(['[', ']', ',']).filter_map(|it| it.rsplit(['.', '+']).next());
    if full.is_empty() { "object".to_owned() } else { words.collect() }
}
