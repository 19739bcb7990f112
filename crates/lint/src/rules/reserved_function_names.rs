use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::{functions, is_one_of};
use crate::rule::rule;

rule! {
    /// A function that is named like a keyword.
    ///
    /// A call of it is read as the keyword.
    "PSAvoidReservedWordsAsFunctionNames", Warning
}

#[rustfmt::skip]
const RESERVED: &[&str] = &[
    "begin", "break", "catch", "class", "configuration", "continue", "data", "define", "do", "dynamicparam", "else",
    "elseif", "end", "enum", "exit", "filter", "finally", "for", "foreach", "from", "function", "if", "parallel",
    "param", "process", "return", "sequence", "switch", "throw", "trap", "try", "type", "until", "using", "var",
    "while", "workflow",
];

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    for (function, name) in cx.functions().filter(|(_, name)| is_one_of(name, RESERVED)) {
        found.add(functions::name_range(function), format!("`{name}` is a reserved word; choose another name"));
    }
}
